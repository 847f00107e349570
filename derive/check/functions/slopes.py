"""Rules that pass between the values of a function and its derivative, and rules on roots."""

from derive.check.axioms import entails
from derive.check.goal import assuming, expression, new_symbol, rewritten, subgoal
from derive.check.meaning.calculus import continuous, derivative, finite
from derive.core.errors import Rejected
from derive.core.functions import And, Eq, defined, limit
from derive.core.proof import Crossing, MeanValue, Near, Root, Slope
from derive.core.statement import Statement
from derive.core.term import Term, substitute


def mean_value(goal: Statement, step: MeanValue) -> list[Statement]:
    """Between two points, in either order, a function's slope somewhere is that of its chord."""
    f, (a, b) = expression(step.function), _points(step.low, step.high)
    t = new_symbol(goal, step.variable, a, b)
    slope, between = derivative(f, t.value), ((a <= t) & (t <= b)) | ((b <= t) & (t <= a))
    where = _inside(t, a, b) | (Eq(a, t) & Eq(t, b))
    chord = Eq(_at(f, t, b) - _at(f, t, a), slope * (b - a))
    exists = And(defined(a), defined(b))
    return [
        subgoal(goal, defined(f) & defined(slope), between),
        subgoal(goal, exists),
        assuming(goal, where, chord),
    ]


def slope(goal: Statement, step: Slope) -> list[Statement]:
    """A function that is no smaller on the way from a point does not fall in that direction."""
    f, (a, b) = expression(step.function), _points(step.point, step.toward)
    t = new_symbol(goal, step.variable, a, b)
    start, rate = _at(f, t, a), _at(derivative(f, t.value), t, a)
    return [
        subgoal(goal, f >= start, _inside(t, a, b)),
        assuming(goal, entails(*map(defined, (a, b, rate)), rate * (b - a) >= 0)),
    ]


def near(goal: Statement, step: Near) -> list[Statement]:
    """What holds wherever some continuous margins are positive holds near any such point."""
    if goal.claim.op != "near":
        raise Rejected("the claim is not about the values near a point")
    body, x, centre = goal.claim.args
    t = new_symbol(goal, step.variable)
    margins = _points(centre, *step.margins)[1:]
    rough = (m for m in margins if not all(map(_is_continuous, m.walk())))
    around = And(*(m > 0 for m in margins), *(defined(derivative(m, t.value)) for m in rough))
    return [
        subgoal(goal, defined(centre) & _at(around, t, centre)),
        subgoal(goal, _at(body, x, t), *(m > 0 for m in margins)),
    ]


def root(goal: Statement, step: Root) -> list[Statement]:
    """A root that exists has a new name, lies between its ends and meets its equation."""
    term = _root(step.value)
    body, y, low, high = term.args
    x = new_symbol(goal, step.variable, term)
    named = assuming(rewritten(goal, term, x), low < x, x < high, Eq(_at(body, y, x), 0))
    return [subgoal(goal, defined(term)), named]


def crossing(goal: Statement, step: Crossing) -> list[Statement]:
    """A continuous function that keeps one sign up to a point, and has the other at a later one,
    has a least root. At either point its limit from the inside may stand for its value.
    """
    term, (p, q) = _root(step.root), _points(step.start, step.stop)
    body, y, low, high = term.args
    t = new_symbol(goal, step.variable, term, p, q)
    f = _at(-body if step.rising else body, y, t)
    unbroken = continuous(f, t.free)
    first, last = (
        limit(f, t, point, side) if by_limit else _at(unbroken, t, point)
        for point, side, by_limit in zip((p, q), "+-", step.limits, strict=True)
    )
    return [
        subgoal(goal, And(low <= p, p < q, q <= high)),
        subgoal(goal, first > 0),
        subgoal(goal, last < 0),
        subgoal(goal, defined(unbroken), low < t, t < high),
        subgoal(goal, f > 0, low < t, t < p),
        assuming(goal, defined(term)),
    ]


def _root(given: Term) -> Term:
    if (term := expression(given)).op != "root" or not finite(term):
        raise Rejected("expected a root between finite ends")
    return term


def _points(*given: Term) -> list[Term]:
    if not all(map(finite, points := list(map(expression, given)))):
        raise Rejected("a point may be infinite")
    return points


def _is_continuous(term: Term) -> bool:
    return term.operator.total and term.operator.continuous


def _at(term: Term, x: Term, value: Term) -> Term:
    return substitute(term, {x.value: value})


def _inside(t: Term, a: Term, b: Term) -> Term:
    return ((a < t) & (t < b)) | ((b < t) & (t < a))
