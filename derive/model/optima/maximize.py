"""The global maximum of a function of one variable, with its regimes."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Ne, Piecewise, conjuncts
from derive.core.term import COMPARISONS, TRUE, Term, TermLike, rewrite
from derive.model.base.algebra import Pending, Unread, built_on, expression, proves
from derive.model.base.interval import Interval, Over, Span, feasible, read_span
from derive.model.base.limited import untied
from derive.model.base.symbolic import spelled
from derive.model.roots import search
from derive.model.roots.crossing import (
    Crossing,
    compared,
    crossing,
    essential,
    readable,
    value_at,
    zeros,
)
from derive.model.roots.sides import Sides
from derive.search.context import Context

MAX_BRANCHES = 16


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
        algebra, (branches, seams) = interval.algebra, _branches(spelled(f, x), x)
        slopes = [algebra.expr(branch).diff(algebra.expr(x)) for branch in branches]
        if len(slopes) == 1:
            slopes = [essential(slopes[0], interval, "the objective")]
        single = len(slopes) == 1 and _one_peak(slopes[0], interval)
        if single:
            found = crossing(slopes[0], interval, "the maximum")
            steps = _peak(slopes[0], found, interval)
        else:
            found, steps = Crossing(_best(f, slopes, seams, interval)), [_compared(interval)]
        point = found.point
        y, given = interval.rival, interval.conditions
        rival, best = f.subs({x: y}), f.subs({x: point})
        inside = And(*interval.holds(point))
        obligations = [
            Obligation("feasible", inside, "The maximiser is feasible.", given),
            Obligation(
                "optimal",
                Implies(Ne(y, point), rival < best) if single else rival <= best,
                f"Every other feasible point does {'worse' if single else 'no better'}.",
                (*given, *interval.holds(y)),
                by=Sides(slopes[0], found, interval, f).against_rival(),
            ),
        ]
        route = search.route(f, interval, search.maximiser, *([] if single else [point]))
        value, inputs = interval.guarded(point), (f, *(t for t in self.span if t is not None))
        if not single:
            value = untied(value, {x: point}, And(*interval.holds(x)), f < best)
        return built_on(value, inputs, steps, obligations[inside is TRUE :], route)


def _one_peak(slope: Expr, interval: Interval) -> bool:
    """Whether to look for a single change of the slope's sign, from positive to negative."""
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    if not slope.has(x):
        return slope.is_number and slope != 0
    hard = [f for f in sympy.Mul.make_args(slope) if f.is_polynomial(x) and sympy.degree(f, x) > 2]
    if any(factor.free_symbols != {x} for factor in hard):
        return True  # its roots could not be compared in any case
    if proves(interval.inside, algebra.term(slope.diff(x)) < 0):
        return True
    if not slope.is_polynomial(x):
        return True
    if sympy.degree(slope, x) != 2:
        return False
    # A quadratic that ends below 0 and is convex, or starts above and is concave, falls once.
    bend = sympy.Poly(slope, x).LC()
    first, last = (value_at(slope, interval.edge(side), side, interval) for side in (-1, 1))
    starts, ends, convex, concave = (
        proves(interval.context, compared(value, relation, interval))
        for value, relation in ((first, ">"), (last, "<"), (bend, ">"), (bend, "<"))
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


def _branches(f: Term, x: Term) -> tuple[list[Term], list[Term]]:
    """The smooth formulas that a term can take, and differences that vanish where it switches."""
    branches, seams, waiting = [], [], [f]
    while waiting:
        term = waiting.pop(0)
        varying = [t for t in _values(term) if x.value in t.free]
        for part in varying:
            if part.operator.binds or not part.operator.continuous:
                raise InputError(f"`{x}` occurs inside `{part.op}`, which cannot be maximised")
        kink = next((t for t in varying if t.operator.branching), None)
        if kink is None:
            branches.append(term)
            continue
        args = kink.args
        if kink.op == "if":
            tests = (t for t in args[0].walk() if t.op in COMPARISONS)
            gaps, options = [t.args[0] - t.args[1] for t in tests], args[1:]
        else:
            options = (args[0], -args[0]) if kink.op == "abs" else args
            gaps = [a - b for k, a in enumerate(options) for b in options[:k]]
        seams += [branch for gap in gaps for branch in _branches(gap, x)[0]]
        waiting += [rewrite(term, kink, option) for option in options]
        if len(branches) + len(waiting) > MAX_BRANCHES:
            raise InputError(f"the objective has more than {MAX_BRANCHES} branches in `{x}`")
    return list(dict.fromkeys(branches)), seams


def _values(term: Term) -> Iterator[Term]:
    """The subterms that make up a value, outermost first, without the guards' conditions."""
    yield term
    for arg in () if term.op == "name" else term.args[term.op in ("guard", "if") :]:
        yield from _values(arg)


def _best(f: Term, slopes: list[Expr], seams: list[Term], interval: Interval) -> Term:
    """Compare the ends, the stationary points and the points where the formula changes."""
    x, context = interval.x, interval.context
    found = [(end.value, TRUE) for end in interval.ends if end.closed]
    found += [zero for slope in slopes for zero in zeros(slope, interval, falling=True)]
    found += [zero for seam in seams for zero in zeros(interval.algebra.expr(seam), interval)]
    candidates: list[tuple[Term, Term]] = []
    for point, exists in dict.fromkeys(found):
        where = And(*conjuncts(exists), *interval.holds(point))
        if not proves(context, ~where):
            candidates.append(
                (point, And(*(c for c in conjuncts(where) if not proves(context, c))))
            )

    def beats(point: Term, other: tuple[Term, Term]) -> Term:
        wins = f.subs({x: point}) >= f.subs({x: other[0]})
        return wins if other[1] is TRUE else Implies(other[1], wins)

    for candidate in candidates[::-1]:
        sure = [point for point, where in candidates if where is TRUE and point is not candidate[0]]
        if any(proves(context, beats(point, candidate)) for point in sure):
            candidates.remove(candidate)
    if not candidates:
        raise InputError(f"the objective has no maximum over `{x}`: bound it")
    pieces = []
    for k, (point, where) in enumerate(candidates):
        wins = (beats(point, other) for other in candidates[k + 1 :])
        known = context.assuming(*conjuncts(where))
        pieces.append((point, And(where, *(c for c in wins if not proves(known, c)))))
    return Piecewise(*pieces)


def _compared(interval: Interval) -> Step:
    return Step(
        f"On {interval}, the maximum is at an end, at a stationary point or where the formula "
        "changes. The values at these points are compared."
    )
