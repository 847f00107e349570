"""Antiderivatives and substitutions for one piece of a range."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from derive.check.integration import Rewriting, rewriting
from derive.check.meaning.calculus import INFINITIES, UNDEFINED, continuous, derivative
from derive.check.meaning.series import polynomial
from derive.check.meaning.unfolding import unfold
from derive.core.errors import Rejected
from derive.core.functions import (
    Integral,
    Ne,
    constant,
    defined,
    exp,
    limit,
    log,
    product,
    sqrt,
    total,
)
from derive.core.proof import Antiderivative, Cut, Share, Substitution
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, ZERO, Term, substitute, symbol
from derive.search.analysis import algebra_system
from derive.search.analysis.asking import tidied
from derive.search.analysis.asymptotics import body_in
from derive.search.analysis.exponentials import Exponentials, Monomial, OtherKind
from derive.search.analysis.pieces import Range
from derive.search.base.shapes import new_name, subterms

MOST_GUESSES = 10  # at an antiderivative


def is_error_function(term: Term) -> bool:
    f, x, a, b = term.args
    return f is exp(-(x**2)) and a is ZERO and b not in INFINITIES and b.op != "neg"


def gamma_power(term: Term) -> Term | None:
    """The power in Euler's integral."""
    f, u, a, b = term.args
    power = f.args[0].args[-1] if f.op == "*" and f.args[0].op == "^" else None
    euler = power is not None and (f, a, b) == (u**power * exp(-u), ZERO, INFINITY)
    return power if euler else None


class Integration:
    """Ways to integrate a function `f` that has one formula throughout its range. `closed`
    gives a term with the values of the integrals and limits in it.
    """

    def __init__(self, span: Range, term: Term, f: Term, closed: Callable[[Term], Term]) -> None:
        self.span, self.term, self.f, self.closed = span, term, f, closed
        self.prover, self.goal, self.t = span.prover, span.goal, span.t
        self.u = symbol(new_name("u", span.region, term, f))
        self.sums = Exponentials(span.region, span.t)

    def steps(self) -> Iterator[Rewriting | None]:
        for f in dict.fromkeys((self.f, self.sums.tidy(self.f))):
            with suppress(OtherKind):
                primitive, left = self.sums.by_parts(self.sums.monomials(f))
                if primitive is not ZERO or len(left) != 1:
                    yield self._by(primitive, tuple(self.sums.shares(left)))
                else:
                    yield self._by_chain_rule()
                    yield self._useful(self._standardised(left[0]))
                return
        yield self._by_chain_rule()
        yield self._beta()
        yield from (self._useful(self._substituted(*way)) for way in self._unwrappings())
        yield self._from_sympy()
        yield self._bounded()

    def _useful(self, step: Rewriting | None) -> Rewriting | None:
        """A substitution must lead to a value, or to the integrals of Gauss and Euler."""
        if isinstance(step, Substitution):
            value = self.closed(rewriting(self.goal, step)[1])
            left = (t for t in subterms(value) if t.op == "integral")
            if not all(is_error_function(t) or gamma_power(t) is not None for t in left):
                return None
        return step

    def _by(self, primitive: Term, shares: tuple[Share, ...] = ()) -> Antiderivative | None:
        span, t, ends, attained = self.span, self.t, [], []
        primitive = span.resolved(unfold(primitive)) if span.upward else unfold(primitive)
        for end, side in ((span.a, "+"), (span.b, "-")):
            value = substitute(primitive, {t.value: end})
            attained.append(end not in INFINITIES and self._reaches(primitive, value))
            if not attained[-1]:
                way = limit(primitive, t, end, "" if end in INFINITIES else side)
                value = self.closed(way)
            ends.append(value)
        if not all(attained) and not span.outside(span.a < span.b):
            return None
        rest = (s.factor * Integral(s.function, (t, span.a, span.b)) for s in shares)
        value = self.closed(total(rest))
        if UNDEFINED in set(value.walk()):
            return None
        if any(end in INFINITIES or end is UNDEFINED for end in ends):
            value = UNDEFINED
        elif any(end.op == "limit" for end in ends):
            return None
        else:
            value = tidied(self.goal, total([ends[1], -ends[0], value]))
        return Antiderivative(
            self.term, t.value, primitive, (attained[0], attained[1]), shares, value, span.upward
        )

    def _reaches(self, primitive: Term, value: Term) -> bool:
        with suppress(Rejected):
            return continuous(primitive, self.t.free) is primitive and self.span.outside(
                defined(value)
            )
        return False

    def _by_chain_rule(self) -> Antiderivative | None:
        """The integrand is a multiple of the derivative of exp, log or a power of a part of it."""
        t, guesses = self.t.value, []
        for part in (u for u in subterms(self.f) if t in u.free and u.args):
            u, v = part.args[0], part.args[-1]
            if part.op == "exp":
                guesses += [part, *map(exp, u.args if u.op == "+" else ())]
            elif part.op == "sqrt" or (part.op == "^" and t not in v.free):
                power = ONE / 2 if part.op == "sqrt" else v
                guesses += [u ** self.sums.tidy(1 + side * power) for side in (1, -1)]
            elif part.op == "/" and t in v.free:
                guesses.append(log(abs(v)))
        for guess in map(self.span.resolved, guesses[:MOST_GUESSES]):
            slope = _inner_forms(self.sums, derivative(guess, t))
            if t not in (factor := self.sums.tidy(self.f / slope)).free:
                return self._by(product([factor, guess]))
        return None

    def _from_sympy(self) -> Antiderivative | None:
        if any(t.operator.binds or t.operator.rounds for t in self.f.walk()):
            return None
        if any(len(t.args) > 3 and _degree(t, self.t) > 2 for t in self._divisors()):
            return None  # its roots would take long to find, and could not be written
        positive = frozenset(s for s in sorted(self.f.free) if self.span.throughout(symbol(s) > 0))
        found = algebra_system.antiderivative(self.f, self.t, positive, self.prover.budget.deadline)
        return None if found is None else self._by(found)

    def _divisors(self) -> list[Term]:
        below = (t.args[1] for t in subterms(self.sums.tidy(self.f)) if t.op == "/")
        return [t for t in subterms(*below) if t.op == "+"]

    def _standardised(self, m: Monomial) -> Rewriting | None:
        """One monomial, as a multiple of the integral of Gauss or of Euler."""
        t, u, tidy = self.t, self.u, self.sums.tidy
        line = [tidy(c) for c in polynomial(m.exponent, t.value) or ()]
        if len(line) == 3 and m.power is ZERO and self.span.outside(line[2] < 0):
            centre, width = tidy(-line[1] / (2 * line[2])), tidy(1 / sqrt(-line[2]))
            height = exp(substitute(m.exponent, {t.value: centre}))
            if centre is not ZERO:  # a step of its own keeps radicals out of the long exponent
                share = Share(tidy(m.factor * height), exp(tidy(line[2] * u**2)))
                return self._substituted(centre + u, t - centre, share=share)
            share = Share(tidy(m.factor * width), exp(-(u**2)))
            return self._substituted(width * u, t / width, share=share)
        inner = self.sums.monomials(m.exponent)
        if len(inner) != 1 or inner[0].exponent is not ZERO:
            return self._from_sympy() if len(line) < 3 else None
        rate, k = -inner[0].factor, inner[0].power
        if not self.span.outside((rate > 0) & Ne(k, 0)) or not self.span.throughout(t > 0):
            return None
        if constant(tidy((m.power + 1) / k)) == ONE.value / 2 and k is not tidy(2 * ONE):
            return self._substituted(u ** tidy(2 / k), t ** tidy(k / 2))
        shape = tidy((m.power + 1) / k - 1)
        share = Share(tidy(m.factor / (k * rate ** (shape + 1))), u**shape * exp(-u))
        if substitute(share.function, {u.value: t}) is body_in(self.term, t):
            return None
        path = tidy(u / rate) if k is ONE else tidy(u / rate) ** tidy(1 / k)
        return self._substituted(path, rate * t**k, share=share)

    def _beta(self) -> Rewriting | None:
        """Powers of the distances from the two ends, with exponents that hold a symbol."""
        t, u, a, b = self.t, self.u, self.span.a, self.span.b
        powers = [p for p in subterms(self.f) if p.op == "^" and t.value in p.args[0].free]
        if a is not ZERO or b is not ONE or not any(p.args[1].free for p in powers):
            return None
        slope = derivative(self.f, t.value) / self.f * t * (1 - t)
        m, n = (substitute(self.sums.tidy(slope), {t.value: end}) for end in (a, b))
        kernel = t ** self.sums.tidy(m) * (1 - t) ** self.sums.tidy(-n)
        factor = self.sums.tidy(self.f / kernel)
        if t.value in factor.free or kernel is body_in(self.term, t):
            return None
        return self._substituted(u, t, share=Share(factor, substitute(kernel, {t.value: u})))

    def _unwrappings(self) -> Iterator[tuple[Term, Term]]:
        """Paths with their inverses, which make a logarithm or a linear term the variable."""
        t, u = self.t, self.u
        for part in subterms(self.f):
            inner = part.args[-1] if part.op == "/" else part.args[0] if part.args else t
            line = polynomial(inner, t.value) if part.op in ("log", "^", "sqrt", "/") else None
            if line and len(line) == 2 and (part.op == "log" or inner is not t):
                back = self.sums.tidy(((exp(u) if part.op == "log" else u) - line[0]) / line[1])
                if part.op == "log" or self.span.throughout(inner > 0):
                    yield back, log(inner) if part.op == "log" else inner

    def _bounded(self) -> Rewriting | None:
        """A rational function of numbers, on a bounded range, where quadrature can take it."""
        a, b, u = self.span.a, self.span.b, self.u
        if self.term.free or not all(t.operator.rational for t in self.f.walk()):
            return None
        if a in INFINITIES and b in INFINITIES:
            return Cut(self.term, (ZERO,), downward=False)
        if a not in INFINITIES and b not in INFINITIES:
            return None
        path, ends = (
            (a + u / (1 - u), (ZERO, ONE)) if b in INFINITIES else (b + 1 - 1 / u, (ZERO, ONE))
        )
        moved = substitute(self.f, {self.t.value: path}) * derivative(path, u.value)
        return Substitution(self.term, u.value, path, *ends, Share(ONE, tidied(self.goal, moved)))

    def _substituted(
        self, path: Term, inverse: Term, share: Share | None = None
    ) -> Substitution | None:
        """Without a `share`, only if the new integrand is a sum of monomials."""
        span, t, u, ends = self.span, self.t, self.u, []
        if not span.outside(span.a < span.b):
            return None
        for end, side in ((span.a, "+"), (span.b, "-")):
            way = limit(inverse, t, end, "" if end in INFINITIES else side)
            ends.append(self.closed(way))
        if not span.outside(ends[0] < ends[1]):  # the new variable must rise with the old
            path, ends = substitute(path, {u.value: -u}), [_negated(self.goal, end) for end in ends]
            if share or not span.outside(ends[0] < ends[1]):
                return None
        if share is None:
            sums = Exponentials(Range(self.prover, self.goal, u, *ends).region, u)
            moved = substitute(self.f, {t.value: path}) * derivative(path, u.value)
            try:
                share = Share(ONE, sums.written(sums.monomials(_inner_forms(sums, moved))))
            except OtherKind:
                return None
        return Substitution(self.term, u.value, path, ends[0], ends[1], share)


def _degree(term: Term, t: Term) -> int:
    return len(polynomial(term, t.value) or ()) - 1


def _negated(goal: Statement, end: Term) -> Term:
    return INFINITY if end is -INFINITY else tidied(goal, -end)


def _inner_forms(sums: Exponentials, term: Term) -> Term:
    """Without the conditions that a derivative carries."""
    if term.op in ("guard", "soft") and sums.t.value in term.free:
        return _inner_forms(sums, term.args[-1])
    return Term(term.op, tuple(_inner_forms(sums, arg) for arg in term.args), term.value)
