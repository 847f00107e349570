"""A maximiser with no closed form, as the root of a derivative: of unknown functions, say."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import mpmath
import sympy
from mpmath import mpf

from derive.core.derivation import Obligation, Step, derived
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Or, Piecewise, defined, diff, root
from derive.core.term import FALSE, INFINITY, Term, number
from derive.core.unknowns import CALLS
from derive.model.base.algebra import Evaluate, shortened
from derive.model.base.inputs import carrying
from derive.model.base.interval import Interval, Span
from derive.model.base.limited import Limited
from derive.model.base.samples import counterexample, described
from derive.model.base.solution import Solution
from derive.model.base.symbolic import factored
from derive.search.base import hints
from derive.search.base.hints import Hint


def is_opaque(formula: Term, x: Term) -> bool:
    """Whether `x` occurs in an unknown function, an integral or a sum."""
    inside = (t for t in formula.walk() if x.value in t.free)
    return any(t.op in (*CALLS, "integral", "sum") for t in inside)


def stationary_point(f: Term, interval: Interval, span: Span, by: Sequence[Hint]) -> Term:
    """Of what is opaque nothing may be known at an end, so only a given bound can be a corner."""
    x, algebra, slope = interval.x, interval.algebra, diff(f, interval.x)
    calls = any(t.op in CALLS for t in f.walk())
    shown, formula = slope, algebra.expr(f).diff(algebra.expr(x)) if not calls else None
    opaque = formula is None or formula.has(sympy.Integral, sympy.Sum)
    if not opaque:
        shown = algebra.term(_separated(formula, algebra.expr(x)))
    corners = [e for e in interval.ends if e.closed and (not opaque or e.value in span[1:])]
    pieces = []
    for end in corners:
        others = (o.admits(end.value) for o in interval.side(end.side) if o is not end)
        there = shown.subs({x: end.value})
        there = (
            there
            if opaque
            else algebra.tidy(algebra.expr(shown).subs(algebra.expr(x), algebra.expr(end.value)))
        )
        rests = And(*others, there >= 0 if end.side > 0 else there <= 0)
        if (rests := shortened(rests, interval.context)) is not FALSE:
            pieces.append((end.value, rests))
    low, high = interval.edge(-1), interval.edge(1)
    zero = root(shown, x, low.value if low else -INFINITY, high.value if high else INFINITY)
    point, inside = Piecewise(*pieces, (zero, True)), interval.holds(x, strictly=True)
    shape, text = diff(f, x, 2) < 0, "The objective is strictly concave"
    if not opaque and counterexample(interval.inside, shape, screen=True) is not None:
        shape, text = Implies(Eq(slope, 0), shape), "Each stationary point is a peak"
        inside = interval.holds(x)
        if flaw := counterexample(interval.context.assuming(*inside, Eq(slope, 0)), shape, True):
            raise InputError(
                f"the objective has no closed form, and a trough at {described(flaw, x)}"
            )
    text += ", so a point that meets the first-order condition is the only maximiser."
    at_ends = (And(Eq(x, value), holds) for value, holds in pieces)
    solution = Solution(
        x,
        Or(*at_ends, And(*interval.holds(x, strictly=True), Eq(shown, 0))),
        point,
        only=Obligation("optimal", shape, text, (*interval.conditions, *inside), by=tuple(by)),
        lemmas=[*interval.owed, *_same(slope, shown, interval)],
        inputs=[f],
        steps=Step(f"On {interval}, the maximum is where the derivative vanishes:", Eq(shown, 0)),
        assume=interval.conditions,
        everywhere=True,
        name="feasible",
        text="The maximiser exists, and meets the first-order condition.",
        by=[] if opaque else hints.lemma(defined(point)),
    )
    route = partial(_corrected, f, x, point, [end.value for end in corners])
    if not opaque:
        return solution.carried(interval.guarded(point, [f]), route)
    value = carrying(point, [f], [x], And(*interval.holds(x)))
    return solution.carried(derived(value, Limited(contextual=True)), route)


def _separated(slope: sympy.Expr, x: sympy.Expr) -> sympy.Expr:
    """As a sum in which `x` occurs seldom, and all poles share one fraction."""
    whole = (sympy.expand_mul(part, deep=False) for part in sympy.Add.make_args(slope))
    parts = sympy.Add.make_args(sympy.Add(*whole))
    rational = [part for part in parts if part.has(x) and part.is_rational_function(x)]
    return sympy.Add(
        *(part for part in parts if part not in rational), factored(sympy.Add(*rational))
    )


def _same(slope: Term, shown: Term, interval: Interval) -> list[Obligation]:
    given = (*interval.conditions, *interval.holds(interval.x, strictly=True))
    return [Obligation("slope", Eq(slope, shown), "This is the derivative.", given)] * (
        slope is not shown
    )


def _corrected(f: Term, x: Term, point: Term, ends: list[Term], evaluate: Evaluate) -> mpf | None:
    """The vertex of the parabola through three values of the objective around the point."""
    start = evaluate(point)
    if any(start == evaluate(end) for end in ends):
        return None
    digits = mpmath.mp.dps // 3
    centre = Fraction(mpmath.nstr(start, mpmath.mp.dps))
    step = (abs(centre) or 1) * Fraction(1, 10**digits)
    below, at, above = (evaluate(f.subs({x: number(centre + k * step)})) for k in (-1, 0, 1))
    bend = above - 2 * at + below
    return (
        start - mpf(step.numerator) / step.denominator * (above - below) / (2 * bend)
        if bend < 0
        else None
    )
