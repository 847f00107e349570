"""The maximum of a smooth function of one variable that rises and then falls."""

from collections.abc import Sequence

import sympy
from sympy import Expr

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Ne, defined
from derive.core.term import Term
from derive.model.base.algebra import proves
from derive.model.base.factoring import degree
from derive.model.base.inputs import integral
from derive.model.base.interval import Interval, failure
from derive.model.base.solution import Solution
from derive.model.base.symbolic import derivative
from derive.model.roots import search
from derive.model.roots.crossing import Crossing, compared, crossing, essential, readable, value_at
from derive.model.roots.sides import Sides
from derive.search.base.hints import Hint


def single_peak(f: Term, interval: Interval, by: Sequence[Hint]) -> Term | None:
    """None if the objective may have another shape, so that candidates must be compared."""
    algebra, x, y = interval.algebra, interval.x, interval.rival
    unknown = algebra.expr(x)
    slope = essential(derivative(algebra.expr(f), unknown), interval, "the objective")

    def beats(point: Term) -> Term:
        return Implies(Ne(y, point), f.subs({x: y}) < f.subs({x: point}))

    if slope.is_polynomial(unknown) and _falls_once(slope, interval):
        found = crossing(slope, interval, "the maximum")
    elif not _hard(slope, unknown) or proves(
        interval.inside, algebra.term(derivative(slope, unknown)) >= 0
    ):
        return None
    else:
        try:
            found = crossing(slope, interval, "the maximum")
        except InputError:
            return None
        if failure(And(*interval.holds(found.point), beats(found.point)), f, interval):
            return None
    given, sides = interval.conditions, Sides(slope, found, interval, f)
    text, rivals = "Every other feasible point does worse.", (*given, *interval.holds(y))
    solution = Solution(
        x,
        And(*interval.holds(x)) if interval.ends else defined(f),
        found.point,
        only=Obligation(
            "optimal", beats(found.point), text, rivals, by=tuple(by) or sides.as_peak()
        ),
        lemmas=interval.owed,
        inputs=[f, *(end.value for end in interval.ends)],
        steps=_peak(slope, found, interval),
        assume=given,
        everywhere=True,
        name="feasible",
        text="The maximiser is feasible.",
        by=sides.at_point(),
    )
    inputs = (f, *(end.value for end in (*interval.ends, *interval.spare)))
    value = integral(
        interval.guarded(found.point, inputs), (*inputs, *given), interval.context.integers
    )
    return solution.carried(value, search.route(f, interval, search.maximiser))


def _hard(slope: Expr, x: Expr) -> bool:
    """Its zeros may be past comparing, so that only a single peak could be found."""
    high = (f for f in sympy.Mul.make_args(slope) if f.is_polynomial(x) and degree(f, x) > 2)
    return not slope.is_polynomial(x) or any(factor.free_symbols != {x} for factor in high)


def _falls_once(slope: Expr, interval: Interval) -> bool:
    """A polynomial is shown to change its sign at most once, from positive to negative."""
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    if not slope.has(x):
        return slope.is_number and slope != 0
    if proves(interval.inside, algebra.term(derivative(slope, x)) < 0):
        return True
    if degree(slope, x) != 2:
        return False
    # A quadratic that ends below 0 and is convex, or starts above and is concave, falls once.
    bend = sympy.Poly(slope, x).LC()
    first, last = (value_at(slope, interval.edge(side), side, interval) for side in (-1, 1))
    starts, ends, convex, concave = (
        proves(interval.context, compared(value, relation, interval))
        for value, relation in ((first, ">"), (last, "<"), (bend, ">="), (bend, "<="))
    )
    if (starts and ends) or (ends and convex) or (starts and concave):
        return True
    level = interval.inside.assuming(Eq(algebra.term(slope), 0))
    return proves(level, algebra.term(derivative(slope, x)) < 0)


def _peak(slope: Expr, found: Crossing, interval: Interval) -> list[Step]:
    x = interval.x
    steps = [
        Step(f"On {interval}, the derivative in ${x}$ has the sign of", readable(slope, interval))
    ]
    if found.interior is None:
        return [*steps, Step("This keeps its sign, so the maximum is at an end.")]
    if found.interior.op == "root":
        low, high = found.interior.args[2:]
        text = f"It is positive at ${low}$ and negative at ${high}$; its root is left implicit."
        steps.append(Step(text))
    else:
        steps.append(Step("It passes from positive to negative at", Eq(x, found.interior)))
    if found.point is not found.interior:
        steps.append(Step("Where that point is not feasible, the maximum is at the nearer end."))
    return steps
