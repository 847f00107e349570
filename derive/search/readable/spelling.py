"""The checker's polynomials as terms: in the author's letters, and factored."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest

from derive.check.polynomials.atoms import Atom
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    RELATIONS,
    ZERO,
    All,
    Formula,
    Sign,
    flipped,
)
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.functions import (
    And,
    Or,
    exp,
    log,
    product,
    root,
    sqrt,
    total,
)
from derive.core.term import FALSE, INFINITY, ONE, TRUE, Term, apply, number, symbol
from derive.search.base.shapes import CIRCULAR
from derive.search.readable.products import Product, grouped, weight
from derive.search.readable.samples import Samples

Letters = Sequence[Term]  # what each variable of the ring is called
SHORT = 36  # the weight of a polynomial whose terms are put on the two sides of a comparison
FLAG = symbol("flag")  # no term stands for a flag, so a draft that shows one is not proved


def expanded(raw: Raw, letters: Letters) -> Term:
    """Positive terms lead: `mu - lambda`, never `-lambda + mu`."""
    found = sorted(raw.terms(), key=lambda term: [-k for k in term[0]])
    if len(found) <= 6:
        found.sort(key=lambda term: term[1] < 0)
    elif found[0][1] < 0:
        found.insert(0, found.pop(next((k for k, (_, c) in enumerate(found) if c > 0), 0)))
    monomials = []
    for powers, c in found:
        factors = [raised_term(x, int(k)) for x, k in zip(letters, powers, strict=True) if k]
        monomial = product([number(abs(int(c))), *factors])
        monomials.append(monomial if c > 0 else -monomial)
    return total(monomials)


def raised_term(base: Term, exponent: int) -> Term:
    """A power, in which a square root is squared away."""
    if exponent % 2 == 0 and base.op == "sqrt":
        return raised_term(base.args[0], exponent // 2)
    return base if exponent == 1 else base**exponent


def is_flipped(factor: Poly, signs: int) -> bool:
    """Whether a factor with these signs is shown negated, so that it reads as positive."""
    return len(factor.raw) > 1 and bool(signs & NEG) and not signs & POS


class Speller:
    """Of the `facts` it only asks which way round a factor is best written."""

    def __init__(self, letters: Letters, facts: Facts) -> None:
        self.letters, self._facts = letters, facts
        self._spelt: dict[tuple[Poly, bool], Term] = {}

    @cached_property
    def _samples(self) -> Samples:
        return Samples(self._facts)

    def polynomial(self, raw: Raw) -> Term:
        if not (groups := grouped(Poly(raw))):
            return expanded(raw, self.letters)
        terms = [self.factored(Ratio(group.raw, raw**0), lambda _: ANY) for group in groups]
        return total(sorted(terms, key=lambda term: term.op == "neg"))

    def factored(self, value: Ratio, signs: Callable[[Poly], int]) -> Term:
        return number(0) if value.top.is_zero() else self.product(Product.of(value), signs)

    def product(self, value: Product, signs: Callable[[Poly], int]) -> Term:
        scale, factors = value.scale, value.factors
        leanings = [self._leaning(factor, signs(factor)) for factor, _ in factors]
        flips = [is_flipped(factor, s) for (factor, _), s in zip(factors, leanings, strict=True)]
        scale *= (-1) ** sum(p % 2 for (_, p), flip in zip(factors, flips, strict=True) if flip)
        for place, (factor, power) in enumerate(factors):
            mixed = leanings[place] & NEG and leanings[place] & POS and min(factor.raw.coeffs()) < 0
            if scale < 0 and power % 2 and mixed:
                scale, flips[place] = -scale, True
        above, below = [number(abs(scale.numerator))], [number(scale.denominator)]
        for (factor, power), flip in zip(factors, flips, strict=True):
            if (factor, flip) not in self._spelt:
                self._spelt[factor, flip] = self.polynomial(-factor.raw if flip else factor.raw)
            (above if power > 0 else below).append(
                raised_term(self._spelt[factor, flip], abs(power))
            )
        term = product(above) if product(below) is ONE else product(above) / product(below)
        return term if scale > 0 else -term

    def _leaning(self, factor: Poly, signs: int) -> int:
        """The signs, or if they are mixed the sign at a few points."""
        if not (signs & NEG and signs & POS) or not 1 < len(factor.raw) <= 200:
            return signs
        below, above = map(self._samples.is_negative, (factor, -factor))
        return signs if below == above else NEG if below else POS

    def sign(self, factor: Poly, signs: int) -> Term:
        """`mu - lambda > 0`, with the factor as it stands in a factored form."""
        if is_flipped(factor, signs):
            factor, signs = -factor, flipped(signs)
        return apply(RELATIONS[signs], self.polynomial(factor.raw), 0)

    def comparison(self, raw: Raw, signs: int) -> Term:
        """`lambda < mu` if it is short, and a polynomial against 0 if not."""
        if raw.is_constant() or len(raw) > 4 or weight(raw) > SHORT:
            return apply(RELATIONS[signs], self.polynomial(raw), 0)
        left = raw.context().from_dict({powers: c for powers, c in raw.terms() if c > 0})
        right = left - raw
        if left.is_constant():
            left, right, signs = right, left, flipped(signs)
        return apply(RELATIONS[signs], expanded(left, self.letters), expanded(right, self.letters))

    def formula(self, formula: Formula) -> Term:
        if isinstance(formula, bool):
            return TRUE if formula else FALSE
        if not isinstance(formula, Sign):
            parts = [self.formula(part) for part in formula.parts]
            return And(*parts) if isinstance(formula, All) else Or(*parts)
        if formula.signs not in RELATIONS:
            return TRUE if formula.signs else FALSE
        constants = [(p, k) for p, k in formula.factors if not p.variables and not p.raw.is_zero()]
        if 0 < len(constants) < len(formula.factors):
            turns = sum(k for p, k in constants if p.raw.leading_coefficient() < 0) % 2
            kept = tuple(factor for factor in formula.factors if factor not in constants)
            formula = Sign(kept, flipped(formula.signs) if turns else formula.signs)
        if len(formula.factors) == 1 and formula.factors[0][1] == 1:
            return self.comparison(formula.factors[0][0].raw, formula.signs)
        bases = [raised_term(self.polynomial(p.raw), k) for p, k in formula.factors]
        return apply(RELATIONS[formula.signs], product(bases), 0)

    def length(self, term: Term) -> int:
        """The size of a term of ours, if each atom in it goes by a name."""
        return 1 if term in self.letters else 1 + sum(map(self.length, term.args))


def meaning(atom: Atom, meanings: Letters, possible: Callable[[Raw], int]) -> Term:
    """What a spare variable stands for, given what the earlier variables stand for."""

    def plain(value: Ratio) -> Term:
        top = expanded(value.top, meanings)
        return top if value.bottom.is_one() else top / expanded(value.bottom, meanings)

    first = atom.arguments[0]
    if atom.kind in ("root", "log"):
        signs = possible(first.top)
        size = plain(first if signs & POS or signs == ZERO else -first)
        size = abs(size) if signs & POS and signs & NEG else size
        if atom.kind == "log":
            return log(size)
        order = int(str(atom.detail))
        return size if order == 1 else sqrt(size) if order == 2 else size ** Fraction(1, order)
    arguments = [plain(argument) for argument in atom.arguments]
    if atom.kind == "exp":
        return _exponential(arguments[0])
    if atom.kind in ("floor", "factorial", *CIRCULAR):
        return apply(atom.kind, *arguments[: atom.kind != "pi"])
    if atom.kind == "parity":
        return number(-1) ** arguments[0]
    if atom.kind == "zero":
        low, high, *coefficients = arguments
        taken = frozenset().union(*(argument.free for argument in arguments))
        y = symbol(next(name for name in ("y", "z", "xi", "y_0") if name not in taken))
        powers = [
            product([c, raised_term(y, k) if k else ONE])
            for k, c in enumerate(coefficients)
            if c is not number(0)
        ]
        return root(total(reversed(powers)), y, low, high)
    if isinstance(atom.detail, Term) and atom.kind == "call":
        return Term(atom.detail.op, tuple(arguments), atom.detail.value)
    if not isinstance(atom.detail, tuple):  # a flag: a formula holds, or a derivative exists
        return FLAG
    if atom.kind.startswith("first"):
        least = apply("first", *atom.detail[:2], arguments[0])
        return least if atom.kind == "first" else apply("if", apply("defined", least), 1, 0)
    body, index, *infinite = atom.detail
    op = "sum" if atom.kind == "flag" else atom.kind.removesuffix(" flag")
    ends = [a if far is None else far for a, far in zip_longest(arguments, infinite)]
    series = apply(op, body, index, *[*ends, INFINITY][:2])
    return series if atom.kind == op else apply("if", apply("defined", series), 1, 0)


def _exponential(argument: Term) -> Term:
    """exp(n*log(b)) is b^n."""
    top, bottom = argument.args if argument.op == "/" else (argument, ONE)
    factors = list(top.args) if top.op == "*" else [top]
    logs = [factor for factor in factors if factor.op == "log"]
    if len(logs) != 1:
        return exp(argument)
    exponent = product(factor for factor in factors if factor is not logs[0])
    return logs[0].args[0] ** (exponent if bottom is ONE else exponent / bottom)
