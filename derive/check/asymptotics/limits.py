"""Rules on limits: the value by expansion, and no value if two paths give different ones."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from derive.check.asymptotics.germs import Nowhere, Unclear
from derive.check.asymptotics.reading import Reading
from derive.check.goal import expression, formula, new_symbol, rewritten, subgoal
from derive.check.meaning.calculus import INFINITIES, UNDEFINED, finite
from derive.check.meaning.unfolding import unfold
from derive.core.errors import Rejected
from derive.core.functions import And, Eq, Ne, defined, floor, limit
from derive.core.proof import Apart, Expand
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, Term, fresh, rewrite, substitute, symbol

LONGEST = 16  # terms of an expansion


@dataclass(frozen=True)
class Approach:
    """How a limit's variable nears its point from one side."""

    point: Term
    side: int

    def at(self, large: Term) -> Term:
        if self.point in INFINITIES:
            return large if self.side > 0 else -large
        return self.point + self.side / large


def approaches(term: Term) -> list[Approach]:
    if term.op != "limit":
        raise Rejected("the rule needs a limit")
    if (point := term.args[2]) in INFINITIES:
        return [Approach(point, INFINITIES[point])]
    if not finite(point):
        raise Rejected("the point of a limit may be infinite")
    return [Approach(point, side) for side in ([term.value] if term.value else [1, -1])]


def reading_along(
    goal: Statement,
    approach: Approach,
    t: Term,
    terms: Iterable[Term],
    holds: Callable[[Term], bool],
    length: int,
) -> tuple[Reading, list[Term]]:
    """Terms in `t` as terms in a growing variable, and what reads them as germs."""
    terms = list(terms)
    taken = {*goal.symbols, *goal.integers, *approach.point.free}.union(*(u.free for u in terms))
    y = symbol(fresh("y", taken))
    moved = [unfold(substitute(u, {t.value: approach.at(y)})) for u in terms]
    whole = all(y.value not in rewrite(u, floor(y), ONE).free for u in moved)
    reading = Reading(y, whole, taken | {y.value}, holds, length)
    if approach.point not in INFINITIES:
        reading.germ(approach.point)
    return reading, moved


def value_along(reading: Reading, body: Term) -> Term:
    """UNDEFINED if the function has no values on this side."""
    try:
        value = reading.germs.limit(reading.germ(body))
    except Nowhere:
        return UNDEFINED
    if not value.free.isdisjoint(reading.phases.values()):
        raise Unclear("the function oscillates")
    return value


def expand(goal: Statement, step: Expand) -> list[Statement]:
    """A limit is read off an expansion, given some facts about the constants in it.

    The function may first be replaced by one that equals it under conditions that hold nearby.
    """
    term, value, body = map(expression, (step.limit, step.value, step.function))
    facts, nearby = list(map(formula, step.facts)), list(map(formula, step.nearby))
    sides, t = approaches(term), new_symbol(goal, step.variable, term, value)
    if not 1 <= step.length <= LONGEST:
        raise Rejected(f"an expansion has from 1 to {LONGEST} terms")
    needed, values = dict.fromkeys(facts), dict[Term, None]()
    for side in sides:
        reading, (moved, *conditions) = reading_along(
            goal, side, t, (body, *nearby), facts.__contains__, step.length
        )
        if not all(map(reading.truth, conditions)):
            raise Rejected("a condition fails near the point of the limit")
        values[value_along(reading, moved)] = None
        needed |= {defined(c): None for c in reading.constants if c.args}
    for found in [v for v in values if v is not UNDEFINED] or [UNDEFINED]:
        if found is not value:
            if UNDEFINED in (found, value) or not finite(found) or not finite(value):
                raise Rejected("the expansion gives another limit")
            needed[Eq(found, value)] = None
    own = unfold(substitute(term.args[0], {term.args[1].value: t}))
    same = subgoal(goal, And() if own is body else Eq(own, body), *nearby)
    return [subgoal(goal, And(*needed)), same, rewritten(goal, term, value)]


def apart(goal: Statement, step: Apart) -> list[Statement]:
    """A limit does not exist if the function has different limits along two paths to its point."""
    term = expression(step.limit)
    sides = {approach.side: approach for approach in approaches(term)}
    y, claims = new_symbol(goal, step.variable, term), []
    for path in step.paths:
        large, value = expression(path.large), expression(path.value)
        if path.side not in sides or y.value in value.free:
            raise Rejected("a path comes from the wrong side, or its limit varies")
        along = substitute(term.args[0], {term.args[1].value: sides[path.side].at(large)})
        grows = [] if large is y else [defined(large), Eq(limit(large, y, INFINITY), INFINITY)]
        claims += [*grows, Eq(limit(along, y, INFINITY), value)]
    differ = Ne(*(path.value for path in step.paths))
    return [subgoal(goal, And(*claims, differ)), rewritten(goal, term, UNDEFINED)]
