"""A maximiser with no closed form, as the root of a derivative: of unknown functions, say."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

import mpmath
from mpmath import mpf

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import Eq, Implies, diff
from derive.core.term import Term, number
from derive.model.base.algebra import Evaluate
from derive.model.base.interval import Interval, Span
from derive.model.base.numeric import function_of
from derive.model.base.samples import STEERING, counterexample, described
from derive.model.roots.implicit import Descent
from derive.search.base.hints import Hint


def stationary_point(f: Term, interval: Interval, span: Span, by: Sequence[Hint]) -> Term:
    x, slope = interval.x, diff(f, interval.x)
    descent = Descent(f, slope, 1, interval, span).uncapped()
    interval = descent.interval
    inside = interval.holds(x, strictly=True)
    shape, text = diff(f, x, 2) < 0, "The objective is strictly concave"
    bend = diff(descent.shown, x) < 0
    if not descent.is_opaque and counterexample(interval.inside, bend, screen=STEERING) is not None:
        shape, text = Implies(Eq(slope, 0), shape), "Each stationary point is a peak"
        inside = interval.holds(x)
        level = interval.context.assuming(*inside, Eq(descent.shown, 0))
        if flaw := counterexample(level, bend, screen=STEERING):
            raise InputError(
                f"the objective has no closed form, and a trough at {described(flaw, x)}"
            )
    text += ", so a point that meets the first-order condition is the only maximiser."
    where = f"On {interval}, the maximum is where the derivative vanishes:"
    return descent.solved(
        Obligation("optimal", shape, text, (*interval.conditions, *inside), by=tuple(by)),
        [Step(where, Eq(descent.shown, 0))],
        "feasible",
        "The maximiser exists, and meets the first-order condition.",
        partial(_corrected, descent),
    )


def _corrected(descent: Descent, evaluate: Evaluate) -> mpf | None:
    """The vertex of the parabola through three values of the objective around the point."""
    f, x, start = descent.f, descent.interval.x, evaluate(descent.point)
    cut = any(evaluate(cap) <= start for cap in descent.caps)
    if cut or any(start == evaluate(end) for end, _ in descent.corners):
        return None
    step = (abs(start) or 1) * mpf(10) ** -(mpmath.mp.dps // 3)
    places = (start + k * step for k in (-1, 0, 1))
    if descent.is_opaque:
        exact = (number(Fraction(mpmath.nstr(place, mpmath.mp.dps))) for place in places)
        below, at, above = (evaluate(f.subs({x: place})) for place in exact)
    else:
        below, at, above = map(function_of(f, (x,), evaluate), places)
    bend = above - 2 * at + below
    return start - step * (above - below) / (2 * bend) if bend < 0 else None
