"""The global maximum of a function of one variable, with its regimes."""

from dataclasses import dataclass

import sympy
from sympy import Expr

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Ne, defined
from derive.core.term import TRUE, Term, TermLike
from derive.model.base.algebra import Pending, Unread, built_on, expression, proves
from derive.model.base.inputs import integral
from derive.model.base.interval import Interval, Over, Span, failure, feasible, read_span
from derive.model.base.limited import untied
from derive.model.base.symbolic import spelled
from derive.model.optima.candidates import best_candidate, branches_of, rises
from derive.model.roots import search
from derive.model.roots.crossing import (
    Crossing,
    compared,
    crossing,
    essential,
    readable,
    value_at,
)
from derive.model.roots.sides import Sides
from derive.search.context import Context


def maximize(objective: TermLike | str, over: Over) -> Pending:
    """The point at which the objective is largest. Give it to `paper.define`.

    `over` is a symbol, or `(symbol, low, high)`. The paper's assumptions and the objective's own
    conditions, such as stability, bound it further; an end is included if the objective is
    defined there. A root of degree three or more stays implicit. That no feasible point does
    better is an obligation, which the engine must prove.
    """
    if Unread.needed(objective, over):
        return Unread(maximize, objective, over)
    return _Maximum(expression(objective, "the objective"), read_span(over))


@dataclass(frozen=True, repr=False)
class _Maximum(Pending):
    objective: Term
    span: Span

    def resolve(self, context: Context) -> Term:
        f, x = self.objective, self.span[0]
        if x.value not in f.free:
            raise InputError(f"the objective `{f}` does not depend on `{x}`")
        interval = feasible(f, self.span, context)
        slopes, seams = _slopes(f, interval)
        proposal = _proposal(f, slopes, seams, interval)
        point, single = proposal.found.point, proposal.single
        y, given, inside = interval.rival, interval.conditions, And(*interval.holds(point))
        sides = Sides(slopes[0], proposal.found, interval, f)
        obligations = [
            Obligation(
                "feasible", inside, "The maximiser is feasible.", given, by=sides.at_point()
            ),
            Obligation(
                "optimal",
                proposal.beats(f, interval),
                f"Every other feasible point does {'worse' if single else 'no better'}.",
                (*given, *interval.holds(y)),
                by=sides.as_peak(),
            ),
        ]
        steps = _peak(slopes[0], proposal.found, interval) if single else [_compared(interval)]
        route = search.route(f, interval, search.maximiser, *([] if single else [point]))
        inputs = (f, *(t for t in self.span if t is not None))
        value = integral(interval.guarded(point, inputs), (*inputs, *given), context.integers)
        if not single:
            value = untied(value, {x: point}, And(*interval.holds(x)), f < f.subs({x: point}))
        return built_on(
            value, inputs, steps, (*interval.owed, *obligations[inside is TRUE :]), route
        )


@dataclass(frozen=True)
class _Proposal:
    """A `single` peak, or else the best of several candidates."""

    found: Crossing
    single: bool

    def beats(self, f: Term, interval: Interval) -> Term:
        y, point = interval.rival, self.found.point
        rival, best = f.subs({interval.x: y}), f.subs({interval.x: point})
        return Implies(Ne(y, point), rival < best) if self.single else rival <= best

    def flaw(self, f: Term, interval: Interval, *given: Term) -> str:
        """A place at which it is seen to be wrong, or else nothing."""
        right = And(*interval.holds(self.found.point), self.beats(f, interval))
        return failure(right, f, interval, *given)


def _slopes(f: Term, interval: Interval) -> tuple[list[Expr], list[Term]]:
    """The derivative of each branch, and differences that vanish where the branch changes."""
    algebra, (branches, seams) = interval.algebra, branches_of(spelled(f, interval.x), interval.x)
    slopes = [algebra.expr(branch).diff(algebra.expr(interval.x)) for branch in branches]
    return [essential(slopes[0], interval, "the objective")] if len(slopes) == 1 else slopes, seams


def _proposal(f: Term, slopes: list[Expr], seams: list[Term], interval: Interval) -> _Proposal:
    """Unless the objective is shown to have one peak, what is proposed is tried on numbers."""
    x, slope = interval.algebra.expr(interval.x), slopes[0]

    def peak() -> _Proposal:
        return _Proposal(crossing(slope, interval, "the maximum"), single=True)

    def best() -> _Proposal:
        return _Proposal(Crossing(best_candidate(f, slopes, seams, interval)), single=False)

    if len(slopes) == 1 and slope.is_polynomial(x) and _falls_once(slope, interval):
        return peak()
    hopeful = len(slopes) == 1 and _hard(slope, x) and not rises(slope, interval)
    partial, causes = [], []
    for method in (peak, best) if hopeful else (best,):
        try:
            proposal = method()
        except InputError as error:
            causes.append(str(error))
            continue
        if not proposal.flaw(f, interval):
            return proposal
        if place := proposal.flaw(f, interval, defined(proposal.found.point)):
            causes.append(
                f"no maximum over `{interval.x}` was found: the best candidate fails against "
                f"{place}. Bound `{interval.x}`, or assume more"
            )
        else:
            partial.append(proposal)  # right wherever it has a value
    if not partial:
        raise InputError(causes[0])
    return partial[-1]


def _hard(slope: Expr, x: Expr) -> bool:
    """Its zeros may be past comparing, so that only a single peak could be found."""
    high = (f for f in sympy.Mul.make_args(slope) if f.is_polynomial(x) and sympy.degree(f, x) > 2)
    return not slope.is_polynomial(x) or any(factor.free_symbols != {x} for factor in high)


def _falls_once(slope: Expr, interval: Interval) -> bool:
    """A polynomial is shown to change its sign at most once, from positive to negative."""
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    if not slope.has(x):
        return slope.is_number and slope != 0
    if proves(interval.inside, algebra.term(slope.diff(x)) < 0):
        return True
    if sympy.degree(slope, x) != 2:
        return False
    # A quadratic that ends below 0 and is convex, or starts above and is concave, falls once.
    bend = sympy.Poly(slope, x).LC()
    first, last = (value_at(slope, interval.edge(side), side, interval) for side in (-1, 1))
    starts, ends, convex, concave = (
        proves(interval.context, compared(value, relation, interval))
        for value, relation in ((first, ">"), (last, "<"), (bend, ">="), (bend, "<="))
    )
    return (starts and ends) or (ends and convex) or (starts and concave)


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


def _compared(interval: Interval) -> Step:
    return Step(
        f"On {interval}, the maximum is at an end, at a stationary point or where the formula "
        "changes. The values at these points are compared."
    )
