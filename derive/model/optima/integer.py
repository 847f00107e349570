"""The largest maximiser of a function of an integer."""

from collections.abc import Sequence
from functools import partial

import mpmath
from mpmath import mpf

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Iff, Implies, Piecewise, defined, first
from derive.core.term import TRUE, Term, number, substitute
from derive.model.base.algebra import Evaluate, proves, unused
from derive.model.base.inputs import restricted
from derive.model.base.interval import Span, unbroken
from derive.model.base.samples import STEERING, counterexample, described
from derive.model.base.solution import Solution, surely
from derive.model.base.symbolic import guards
from derive.model.roots.least import Range, integer_range, least, shifted, sign_of
from derive.search.base import hints
from derive.search.base.hints import Hint
from derive.search.context import Context

_SCANNED = 60  # integers that the route will try


def over_integers(f: Term, span: Span, context: Context, by: Sequence[Hint]) -> Term:
    whole = integer_range(span, context, guards(f))
    n, low, high = whole.n, whole.low, whole.high
    if low is None:
        raise InputError(f"the integer `{n}` needs a lower bound: declare it with `least`")
    given = whole.bearing(f)
    m = unused("j i l", f.free.union(context.integers, *(c.free for c in context.assumptions)))

    def at(k: Term) -> Term:
        return substitute(f, {n.value: k})

    last = None if high is None else shifted(high, -1)
    stepping, change = Range(n, low, last, whole.context), at(n + 1) - f
    few = high is not None and proves(whole.context, high <= low + 1)  # too few to have a shape
    sign = None if few else sign_of(change, stepping)

    def falls(k: Term) -> Term:
        return substitute(at(n + 1) < f if sign is None else sign < 0, {n.value: k})

    chosen = (*context.assumptions, *Range(*span, context).holds(n))
    lemmas = list(unbroken(f, [n], chosen, context.integers))
    steps = [Step(f"One more unit of ${n}$ changes the objective by", change)]
    if sign is not None:
        text, inside = "A step has this sign.", (*given, *stepping.holds(n))
        lemmas.append(Obligation("step", Iff(at(n + 1) < f, falls(n)), text, inside))
        steps.append(Step("That has the sign of", sign))
    inside = (*given, *whole.holds(n), *whole.holds(n + 2)[1:])
    stays = Implies(falls(n), falls(n + 1))
    flaw = {} if few else counterexample(Context(inside, context.integers), stays, screen=STEERING)
    if flaw is None:
        best = least(falls(n), stepping)
        text = "Once the objective falls it keeps falling, so it is largest where it first falls."
        only = Obligation("peak", stays, text, inside, by=tuple(by))
        steps.append(Step("Once this is negative it stays so, and the peak is where it first is."))
    elif high is None:
        raise InputError(
            f"the objective has no value, or rises again after it has fallen, at "
            f"{described(flaw, n)}. Covered is a single peak, or any shape if `{n}` is bounded"
        )
    else:
        best = first((n >= high) | (first((m > high) | (at(m) >= f), m, n + 1) > high), n, low)
        best = Piecewise((low, at(high) < at(low)), (high, True)) if few else best
        text = "Every value exists, so the first that is above all later ones is the greatest."
        only = Obligation("values", defined(f), text, (*given, *whole.holds(n)), by=tuple(by))
        steps.append(Step("Take the first point that beats all later ones."))
    onward = falls(m) if high is None else (m >= high) | falls(m)
    # A least integer is by its definition where the objective first falls; a closed form is not.
    closed = flaw is None and best.op != "first"
    solution = Solution(
        m,
        And(onward, (m <= low) | ~surely(falls(m - 1))) if closed else TRUE,
        best,
        And(*whole.holds(m)),
        lemmas=lemmas,
        only=only,
        steps=steps,
        assume=given,
        integers=m.value,
        name="optimal",
        by=_feasible(best, high) if best.op == "first" else (),
        text="The maximiser is feasible" + ", and no neighbour is better" * closed + ".",
    )
    value = restricted(best, And(*given), [f], [n], And(*whole.holds(n)), context.integers)
    return solution.carried(value, partial(_scanned, f, whole, best))


def _feasible(best: Term, high: Term | None) -> list[Hint]:
    """That a least integer lies in its range, with no look into its condition."""
    capped = [] if high is None else [hints.axiom("none before", best, high)]
    return [hints.SUPPOSE, hints.axiom("least integer", best), *capped, hints.hide(least0x=best)]


def _scanned(f: Term, whole: Range, proposed: Term, evaluate: Evaluate) -> mpf | None:
    """The best of the integers up to well past the proposed one. None at a near tie."""
    assert whole.low is not None
    low, reach = (int(mpmath.nint(evaluate(t))) for t in (whole.low, proposed))
    last = reach + 5 if whole.high is None else min(reach + 5, int(evaluate(whole.high)))
    if last - low > _SCANNED:
        return None
    heights = sorted((evaluate(f.subs({whole.n: number(k)})), k) for k in range(low, last + 1))
    top, best = heights[-1]
    tied = len(heights) > 1 and top - heights[-2][0] <= abs(top) * mpf(10) ** -(mpmath.mp.dps // 2)
    return None if tied else mpf(best)
