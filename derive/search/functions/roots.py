"""Implicit functions: a root is shown to exist, and is then a symbol that meets its equation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from derive.check.goal import subgoal, unknown
from derive.check.meaning.calculus import is_implicit
from derive.check.rules import subgoals
from derive.core.functions import Eq, conjuncts
from derive.core.proof import Cases, Crossing, Given, Keep, Lemma, Near, Proof, Root
from derive.core.statement import Statement
from derive.core.term import ONE, Term, substitute, symbol
from derive.core.unknowns import CALLS, has
from derive.search.base.shapes import gap, new_name, subterms
from derive.search.functions.matching import present
from derive.search.functions.slopes import T, mean_value
from derive.search.functions.tactic import grounded
from derive.search.methods.prover import Attempt, Prover
from derive.search.sums.script import Script

SIDE_WORK = 50_000  # for one sign of a root's term, which is only a guess


def implicit(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    formulas = (goal.claim, *goal.assumptions)
    if not has(("root", "near"), *formulas):
        return None
    terms, rest = subterms(*formulas), prover.at_depth(depth)
    roots = list(filter(is_implicit, terms))
    for root in roots:
        step = Root(new_name(root.args[1].value, goal, root), root)
        script = Script(prover, goal)
        if script.take(step, _existence(prover)):
            return script.ending(rest(script.goal))
    for condition in _guarding(terms, roots):
        if unknown(goal, conjuncts(condition)) and ~condition not in goal.assumptions:
            return prover.apply(goal, Cases((condition, ~condition)), prover.at_depth(0), rest)
    if goal.claim.op == "near":
        return _near(prover, goal, rest)
    for near in (t for t in terms if t.op == "near" and t not in goal.assumptions):
        script = Script(prover, goal)
        if script.take(Lemma(near), prover.at_depth(min(depth, 1))):
            return script.ending(rest(script.goal))
    return None


def _guarding(terms: list[Term], roots: list[Term]) -> Iterator[Term]:
    """Conditions of branches that hold a root, which may exist only in its own branch."""
    for term in terms:
        if term.op == "if" and not has(("root",), term.args[0]) and {*roots} & {*subterms(term)}:
            yield term.args[0]


def _near(prover: Prover, goal: Statement, rest: Attempt) -> Proof | None:
    """Nearby, the strict inequalities that are assumed of the centre still hold."""
    _, x, centre = goal.claim.args
    t = symbol(new_name(x.value, goal))
    strict = [gap(a) for a in goal.assumptions if a.op in ("<", ">") and not has(CALLS, a)]
    margins = [t, -t, *(substitute(m, {centre.value: t}) for m in strict if centre.op == "sym")]

    def holds(margin: Term) -> bool:
        side = subgoals(goal, Near(t.value, (margin,)), {})[0]
        return t.value in margin.free and isinstance(side, Statement) and bool(prover.quickly(side))

    step = Near(t.value, tuple(filter(holds, dict.fromkeys(margins))))
    return prover.apply(goal, step, prover.at_depth(0), rest)


def _existence(prover: Prover) -> Attempt:
    def attempt(goal: Statement) -> Proof | None:
        if not unknown(goal, conjuncts(goal.claim)):
            return Given()
        root = goal.claim.args[0]
        # What is assumed of other roots would have each side goal name them.
        apart = Script(prover, goal)
        kept = (k for k, a in enumerate(goal.assumptions) if not any(map(is_implicit, a.walk())))
        if len(places := tuple(kept)) < len(goal.assumptions):
            if proof := prover.quickly(goal):
                return proof
            apart.take(Keep(places))
        return apart.ending(_crossing(prover, apart.goal, root))

    return attempt


def _crossing(prover: Prover, goal: Statement, root: Term) -> Proof | None:
    """Try each end, its limit, and the points inside at which something is known."""
    body, y, low, high = root.args
    t = new_name("t", goal, root)
    named = (arg for call in present(*goal.assumptions) for arg in call.args)
    options = dict.fromkeys((*named, *map(symbol, sorted(body.free - y.free)), ONE))
    inside = [p for p in options if prover.quickly(subgoal(goal, (low < p) & (p < high)))][:4]
    known: dict[Statement, Proof | None] = {}

    def briefly(sub: Statement) -> Proof | None:
        if sub not in known:
            known[sub] = _signed(prover, sub)
        return known[sub]

    def holds(step: Crossing, *places: int) -> bool:
        sides = subgoals(goal, step, {})
        return all(isinstance(side := sides[k], Statement) and briefly(side) for k in places)

    def before(start: Term, sub: Statement) -> Proof | None:
        """Up to a point inside, the sign is kept by monotonicity."""
        step = mean_value(sub, (substitute(sub.claim.args[0], {t: T}), symbol(t), start))
        return prover.quickly(sub) or prover.apply(sub, step, briefly) or briefly(sub)

    ways = [Crossing(root, t, rising, low, high, (False, False)) for rising in (False, True)]
    if not holds(ways[0], 3):
        return None
    starts = [replace(way, start=p) for p in (low, *inside) for way in ways]
    starts += [replace(way, limits=(True, False)) for way in ways]
    for start in (s for s in starts if holds(s, 1)):
        stops = [replace(start, stop=q) for q in (high, *inside)]
        stops.append(replace(start, limits=(start.limits[0], True)))
        for step in (s for s in stops if holds(s, 0, 2)):
            kept = partial(before, step.start)
            if proof := prover.apply(goal, step, *[briefly] * 4, kept, lambda _: Given()):
                return proof
    return None


def _signed(prover: Prover, goal: Statement) -> Proof | None:
    """A side goal of a crossing, within its allowance. An end that is a minimum has three cases."""
    whole, limit = prover.budget, next((t for t in goal.claim.args if t.op == "limit"), None)
    plain = prover.at_depth(0)
    try:
        with whole.limited(
            SIDE_WORK * (3 if limit is not None else 1 + prover.effort.depth)
        ) as prover.budget:
            if limit is not None and limit.args[2].op in ("min", "max"):
                a, b = limit.args[2].args[:2]
                return prover.apply(goal, Cases((a < b, Eq(a, b), a > b)), prover.quickly, plain)
            if goal.claim.op == "and" and not has(CALLS, goal.claim):  # the order of the points
                return prover.quickly(goal)
            by_instances = has(CALLS, goal.claim) and not has(("limit", "exp", "log"), goal.claim)
            return grounded(prover)(goal) if by_instances else plain(goal)
        return None
    finally:
        prover.budget = whole
