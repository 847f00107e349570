"""The terms of a sum as normal forms: the ratio of one to the next, and what telescopes."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from derive.check.meaning.translate import Translation, translated
from derive.check.meaning.unfolding import INDEXED, unfold
from derive.check.polynomials.formula import NEG, POS
from derive.check.polynomials.polynomial import Poly, Ratio, coefficients
from derive.check.summation import term_at
from derive.core.errors import DeriveError
from derive.core.functions import product
from derive.core.proof import Estimate
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term, substitute, symbol
from derive.core.unknowns import has
from derive.search.base.budget import Budget
from derive.search.base.shapes import (
    generic,
    is_opaque_sum,
    is_rational,
    new_name,
    plain_assumptions,
    ratio_term,
    subterms,
)
from derive.search.sums.gosper import separated, shifted, telescoped

Result = TypeVar("Result")


class Irregular(DeriveError):
    """A sum is not of the kind that a method treats."""


def opaque(*terms: Term) -> list[Term]:
    """The products, and the sums with no closed form, that stand outside all binders."""
    return list(filter(is_opaque_sum, subterms(*(t for t in terms if has(INDEXED, t)))))


def factors(term: Term) -> list[Term]:
    """Terms whose product it is where it is defined."""
    if term.op in ("guard", "soft"):
        return factors(term.args[-1])
    if term.op == "/":
        return [*factors(term.args[0]), *(1 / t for t in factors(term.args[1]))]
    if term.op == "neg":
        return [-ONE, *factors(term.args[0])]
    return [t for arg in term.args for t in factors(arg)] if term.op == "*" else [term]


class Summand:
    """The term of a sum at a new index `i`. Its `core` lacks the factors that are rational in `i`.

    Only the usual case of each term is looked at, so whatever is found here is a guess.
    """

    def __init__(self, goal: Statement, series: Term, *others: Term) -> None:
        self.goal, self.series, self.low = goal, series, series.args[2]
        self.name = new_name(series.args[1].value, goal, series, *others)
        self.i = symbol(self.name)
        self.term = term_at(series, self.i)
        varying = {t: [u for u in t.walk() if self.name in u.free] for t in factors(self.term)}
        kept = [
            t for t in factors(self.term) if not (varying[t] and all(map(is_rational, varying[t])))
        ]
        above = product(t for t in kept if t.op != "/")
        below = product(t.args[1] for t in kept if t.op == "/")
        self.core = above if below is ONE else above / below

    def at(self, term: Term, place: Term) -> Term:
        return unfold(substitute(term, {self.name: place}))

    def normally(self, work: Callable[["Forms"], Result]) -> Result:
        symbols = sorted(self.term.free.union(self.goal.symbols, self.low.free, self.i.free))
        given = [a for a in plain_assumptions(self.goal) if not opaque(a)] + [self.i > self.low]
        integers = self.goal.integers | self.i.free
        return translated(symbols, integers, lambda t: work(Forms(self, t)), tuple(given))

    def ratio(self, term: Term) -> tuple[Term, Term]:
        """Polynomials in `i` whose quotient leads from the term at `i` to the next."""

        def work(forms: Forms) -> tuple[Term, Term]:
            step = forms.step(term)
            return forms.term(Ratio(step.top, forms.one)), forms.term(Ratio(step.bottom, forms.one))

        return self.normally(work)

    def related(self, others: Sequence[Term], budget: Budget) -> Estimate | None:
        """The sum as multiples of others of the same length, and a rest that telescopes."""

        def work(forms: Forms) -> Estimate | None:
            shares = {self.series: forms.quotient(self.term, self.core)}
            for other in others:
                aligned = term_at(other, self.i + other.args[2] - self.low)
                try:
                    shares[other] = forms.quotient(unfold(aligned), self.core)
                except Irregular:
                    continue
            found = telescoped(forms.step(self.core), list(shares.values()), forms.place, budget)
            if found is None:
                return None
            pairs = zip(map(forms.term, found[0]), list(shares)[1:], strict=True)
            rest = forms.term(found[1])
            multiples = tuple(pair for pair in pairs if pair[0] is not ZERO)
            return Estimate("=", multiples, rest if rest is ZERO else product((rest, self.core)))

        return self.normally(work)


class Forms:
    """Normal forms in one translation, where a base of unknown sign is taken to be positive."""

    def __init__(self, summand: Summand, translation: Translation) -> None:
        self.summand, self.translation = summand, translation
        self.place, self.one = translation.ring.place(summand.name), translation.ring.one
        for power in subterms(summand.term):
            if power.op == "^" and summand.name in power.args[1].free:
                base = self.value(power.args[0])
                signs = translation.facts.possible(base.top * base.bottom)
                if signs & POS and signs & NEG:
                    translation.assume(power.args[0] > 0)

    def value(self, term: Term) -> Ratio:
        if (value := generic(self.translation, term)) is None:
            raise Irregular
        return value

    def term(self, value: Ratio) -> Term:
        return ratio_term(self.translation, value)

    def quotient(self, top: Term, bottom: Term) -> Ratio:
        if (divisor := self.value(bottom)).top.is_zero():
            raise Irregular
        found = self.value(top) * divisor**-1
        if any(v != self.place and self._varies(v) for v in _variables(found)):
            raise Irregular
        return found

    def step(self, term: Term) -> Ratio:
        # A product is written with its last factor only above its bare bound, so go well past.
        ahead, i = 3 * any(t.op == "product" for t in subterms(term)), self.summand.i
        found = self.quotient(*(self.summand.at(term, i + (ahead + k)) for k in (1, 0)))
        return Ratio(*(shifted(raw, self.place, -ahead) for raw in (found.top, found.bottom)))

    def expanded(self, value: Ratio) -> tuple[list[Ratio], list[Ratio]]:
        """The coefficients of the powers of `i` above and below, the highest first."""
        top, bottom = (coefficients(raw, self.place)[::-1] for raw in (value.top, value.bottom))
        return [Ratio(c, self.one) for c in top], [Ratio(c, self.one) for c in bottom]

    def _varies(self, place: int) -> bool:
        if (atom := self.translation.atoms.atoms.get(place)) is None:
            return place == self.place
        if (
            isinstance(atom.detail, tuple)
            and self.summand.name in atom.detail[0].free - atom.detail[1].free
        ):
            return True
        return any(self._varies(v) for argument in atom.arguments for v in _variables(argument))


def collapsed(goal: Statement, whole: Term, budget: Budget) -> Term:
    """A guess at the closed form of a sum or a product that telescopes."""
    summand, (low, high) = Summand(goal, whole), whole.args[2:]
    if whole.op == "sum":
        if (estimate := summand.related([], budget)) is None:
            raise Irregular
        return summand.at(estimate.rest, low) - summand.at(estimate.rest, high + 1)

    def growth(forms: Forms) -> Term:
        """g, where the factor is g(i + 1)/g(i)."""
        a, b, above = separated(forms.value(summand.term), forms.place)
        b, a, below = separated(Ratio.reduced(b, a), forms.place)
        if a != b:
            raise Irregular
        return forms.term(Ratio.reduced(above, below))

    g = summand.normally(growth)
    return summand.at(g, high + 1) / summand.at(g, low)


def _variables(value: Ratio) -> tuple[int, ...]:
    return Poly(value.top).variables + Poly(value.bottom).variables
