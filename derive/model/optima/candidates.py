"""The best of the ends, the stationary points and the kinks of a function of one variable."""

from sympy import Expr

from derive.core.errors import InputError
from derive.core.functions import And, Implies, Piecewise, conjuncts
from derive.core.term import COMPARISONS, TRUE, Term, rewrite
from derive.model.base.algebra import proves
from derive.model.base.interval import Interval
from derive.model.roots.crossing import zeros
from derive.model.roots.pieces import values

MAX_BRANCHES = 16


def rises(slope: Expr, interval: Interval) -> bool:
    """The slope never falls, so no point inside the interval beats both ends."""
    algebra = interval.algebra
    return proves(interval.inside, algebra.term(slope.diff(algebra.expr(interval.x))) >= 0)


def branches_of(f: Term, x: Term) -> tuple[list[Term], list[Term]]:
    """The smooth formulas that a term can take, and differences that vanish where it switches."""
    branches, seams, waiting = [], [], [f]
    while waiting:
        term = waiting.pop(0)
        varying = [t for t in values(term) if x.value in t.free]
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
        seams += [branch for gap in gaps for branch in branches_of(gap, x)[0]]
        waiting += [rewrite(term, kink, option) for option in options]
        if len(branches) + len(waiting) > MAX_BRANCHES:
            raise InputError(f"the objective has more than {MAX_BRANCHES} branches in `{x}`")
    return list(dict.fromkeys(branches)), seams


def best_candidate(f: Term, slopes: list[Expr], seams: list[Term], interval: Interval) -> Term:
    """Compare the ends, the stationary points and the points where the formula changes."""
    x, context = interval.x, interval.context
    found = [(end.value, TRUE) for end in interval.ends if end.closed]
    turning = (slope for slope in slopes if not rises(slope, interval))
    found += [zero for slope in turning for zero in zeros(slope, interval, falling=True)]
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
