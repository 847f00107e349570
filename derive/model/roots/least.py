"""The range of an integer, and the least one in it at which an inequality holds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import sympy
from sympy import Expr

from derive.check.meaning.series import is_integer
from derive.core.errors import InputError
from derive.core.functions import And, Max, Min, ceil, conjuncts, constant, first, floor, log, sqrt
from derive.core.operators import STRICTER
from derive.core.term import Term, number
from derive.model.base.algebra import joined, linked, proves, sign_in
from derive.model.base.factoring import degree, unsettled
from derive.model.base.interval import Span, bound
from derive.model.base.regime import Regime, regimes
from derive.model.base.symbolic import Algebra, derivative, spelled
from derive.model.roots.pieces import settled, values
from derive.model.roots.signs import sampled, seen_sign
from derive.search.context import Context


@dataclass(frozen=True)
class Range:
    """Of an integer `n`, both ends included. `context` is about the parameters alone."""

    n: Term
    low: Term | None
    high: Term | None
    context: Context
    bounds: tuple[Term, ...] = ()  # as they were given, with those that the others imply

    def holds(self, n: Term) -> tuple[Term, ...]:
        above = () if self.low is None else (n >= self.low,)
        return above if self.high is None else (*above, n <= self.high)

    def bearing(self, *terms: Term) -> tuple[Term, ...]:
        """The assumptions that bear on some terms."""
        names = frozenset().union(*(term.free for term in (*terms, *self.bounds)))
        return linked(self.context.assumptions, names)


def integer_range(span: Span, context: Context, own: Iterable[Term] = ()) -> Range:
    """Where an integer meets its bounds, the assumptions and a term's `own` conditions."""
    n, low, high = span
    if n.value not in context.integers:
        raise InputError(f"`{n}` must be declared with paper.integer")
    given = [*([] if low is None else [n >= low]), *([] if high is None else [n <= high])]
    conditions = dict.fromkeys((*given, *conjuncts(And(*context.assumptions)), *own))
    known = Context(tuple(c for c in conditions if n.value not in c.free), context.integers)
    found = {c: bound(c, n, Algebra(n), known) for c in conditions if n.value in c.free}
    ends: dict[int, list[Term]] = {-1: [], 1: []}
    for condition, end in found.items():
        if end is not None:
            value = _rounded(*end, condition.op not in STRICTER, known)
            side = ends[end[1]]
            if not any(proves(known, (other - value) * end[1] <= 0) for other in side):
                side[:] = [
                    *(o for o in side if not proves(known, (value - o) * end[1] <= 0)),
                    value,
                ]
    low, high = Max(*ends[-1]) if ends[-1] else None, Min(*ends[1]) if ends[1] else None
    whole = Range(n, low, high, known, tuple(found))
    for condition in (c for c, end in found.items() if end is None):
        if not proves(known.assuming(*whole.holds(n)), condition):
            raise InputError(f"`{condition}` cannot be read as a bound on `{n}`")
    if low is None or high is None or proves(known, low <= high):
        return whole
    if proves(known, low > high):
        raise InputError(f"no integer `{n}` lies between {low} and {high}")
    return replace(whole, context=known.assuming(low <= high))


def _rounded(value: Term, side: int, strict: bool, known: Context) -> Term:
    """The last integer that a bound admits."""
    if not proves(known, is_integer(value)):
        value = (floor if (side > 0) != strict else ceil)(value)
    return shifted(value, -side * strict)


def shifted(term: Term, by: int) -> Term:
    """`term + by`, with the numbers in it added up."""
    if (fixed := constant(term)) is not None:
        return number(fixed + by)
    if term.op in ("min", "max") and by:
        return Term(term.op, tuple(shifted(arg, by) for arg in term.args))
    algebra = Algebra()
    return algebra.term(algebra.expr(term) + by) if by and term.op == "+" else _plus(term, by)


def _plus(term: Term, by: int) -> Term:
    return term + by if by > 0 else term - -by if by else term


def sign_of(f: Term, whole: Range) -> Term | None:
    """A product of fewer factors with the sign of `f` over the range, if one can be found.

    It has a branch for each regime of the parameters, as for a load below, at and above 1.
    Factors are dropped on the word of numbers, so an obligation must confirm it.
    """
    n, algebra = whole.n, Algebra(whole.n)
    formula, known = spelled(f, n), whole.context.assuming(*whole.holds(n))
    if any(t.operator.binds or t.op == "factorial" for t in values(formula) if n.value in t.free):
        return None

    def compute(regime: Regime) -> Term:
        smooth = settled(formula, regime, n.free)
        for power in (t for t in values(smooth) if t.op == "^" and n.value in t.args[1].free):
            regime.sign(algebra.expr(power.args[0]) - 1)
        expr = algebra.expr(smooth).replace(
            lambda e: e.is_Pow and e.exp.is_Add,
            lambda e: sympy.Mul(*(e.base**k for k in e.exp.args)),
        )
        floats = sampled(regime.context, formula.free)
        sign, powers = unsettled(expr, lambda factor: seen_sign(floats, algebra.term(factor)))
        return algebra.tidy(sympy.Mul(sign, *(g ** (2 - k % 2) for g, k in powers)))

    cases = regimes(compute, known, algebra)
    return None if any(n.value in c.free for given, _ in cases for c in given) else joined(cases)


def falls_past(f: Term, whole: Range) -> Term | None:
    """The point beyond which `f` is negative, if it has the sign of a falling line or parabola, or
    of a line in one power `b^n` that falls through 0.
    """
    n, algebra = whole.n, Algebra(whole.n)
    powers = [t for t in values(spelled(f, n)) if t.op == "^" and n.value in t.args[1].free]
    x, bases = algebra.expr(n), {t.args[0] for t in powers}
    if len(bases) > 1 or any(sign_in(whole.context, base - 1) == 0 for base in bases):
        return None
    if (sign := sign_of(f, whole)) is None:
        return None
    g, y, rising = algebra.expr(sign), x, 1
    for base in bases:
        y, b, rising = sympy.Dummy(), algebra.expr(base), sign_in(whole.context, base - 1)
        g = g.replace(lambda e: e.is_Pow and e.exp.has(x), partial(_in_power, x, b, y))
    if not bases and g.is_polynomial(x) and degree(g, x) == 2:
        return _upper_root(sympy.Poly(g, x), whole, algebra)
    if not g.is_polynomial(y) or degree(g, y) != 1 or (bases and g.has(x)):
        return None
    if sign_in(whole.context, algebra.term(derivative(g, y))) != -rising:
        return None
    zero = algebra.tidy(-g.subs(y, 0) / derivative(g, y))
    for base in bases:
        return log(zero) / log(base) if proves(whole.context, And(zero > 0, base > 0)) else None
    return zero


def _upper_root(parabola: sympy.Poly, whole: Range, algebra: Algebra) -> Term | None:
    """If it opens downwards, has real roots, and has its vertex before the range."""
    a, b, c = parabola.all_coeffs()
    vertex, square = algebra.tidy(-b / (2 * a)), algebra.tidy((b**2 - 4 * a * c) / (4 * a**2))
    if whole.low is None:
        return None
    falls = And(algebra.term(a) < 0, square >= 0, vertex <= whole.low)
    return sqrt(square) + vertex if proves(whole.context, falls) else None


def _in_power(n: Expr, base: Expr, y: Expr, power: Expr) -> Expr:
    """A power with `y` for `base^n`."""
    rest = sympy.expand(power.exp - n)
    return y * base**rest if sympy.cancel(power.base - base) == 0 else power


def least(negative: Term, whole: Range) -> Term:
    """The least integer in the range at which `a < b`, or else the one after the range."""
    assert whole.low is not None
    if (zero := falls_past(negative.args[0] - negative.args[1], whole)) is None:
        ended = negative if whole.high is None else (whole.n > whole.high) | negative
        return first(ended, whole.n, whole.low)
    algebra = Algebra()
    point = floor(algebra.tidy(algebra.expr(zero) + 1))
    if not proves(whole.context, point >= whole.low):
        point = Max(whole.low, point)
    if whole.high is None or proves(whole.context, point <= whole.high + 1):
        return point
    return Min(shifted(whole.high, 1), point)
