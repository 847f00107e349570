"""Implicit functions: a root is shown to exist, and is then a symbol that meets its equation."""

from dataclasses import replace
from functools import partial

from derive.check.goal import subgoal, unknown
from derive.check.meaning.calculus import is_implicit
from derive.check.rules import subgoals
from derive.core.functions import Eq, conjuncts
from derive.core.proof import Cases, Crossing, Given, Keep, Lemma, Monotone, Near, Proof, Root
from derive.core.statement import Statement
from derive.core.term import ONE, Term, substitute, symbol
from derive.core.unknowns import CALLS, has
from derive.search.base.shapes import gap, new_name, solved, subterms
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
    roots, conditions = _live(goal, _roots(prover, goal))
    for condition in conditions:
        return prover.apply(goal, Cases((condition, ~condition)), prover.at_depth(0), rest)
    script = Script(prover, goal)
    named = [step for root in roots if (step := _named(prover, script, root))]
    if named:
        if len(named) == 2 and not prover.quickly(script.goal):
            _ordered(prover, script, *named)
        return script.ending(_focused(prover, rest, script.goal) or rest(script.goal))
    if goal.claim.op == "near":
        return _near(prover, goal, rest)
    for near in (t for t in terms if t.op == "near" and t not in goal.assumptions):
        script = Script(prover, goal)
        if script.take(Lemma(near), prover.at_depth(min(depth, 1))):
            return script.ending(rest(script.goal))
    return None


def _roots(prover: Prover, goal: Statement) -> list[Term]:
    """Algebra can treat the root of a polynomial, but with several it does better on names."""
    roots = [t for t in subterms(goal.claim, *goal.assumptions) if t.op == "root"]
    claimed = [t for t in subterms(goal.claim) if t.op == "root" and t.free]
    return roots if prover.effort.depth and claimed[1:] else list(filter(is_implicit, roots))


def _named(prover: Prover, script: Script, root: Term) -> Root | None:
    """Give a name to a root, if it is shown to exist."""
    goal = script.goal
    parts = [t for formula in (goal.claim, *goal.assumptions) for t in formula.walk()]
    bound = (t.args[1] for t in parts if t.operator.binds)  # under its own name it would stay
    step = Root(new_name(root.args[1].value, goal, *bound), root)
    return step if root in parts and script.take(step, _existence(prover)) else None


def _ordered(prover: Prover, script: Script, first: Root, second: Root) -> None:
    """Two roots are compared by the slope of one's term, and its value at the other root."""
    a, b, (body, y, *_) = symbol(first.variable), symbol(second.variable), first.value.args
    plain = grounded(prover) if has(CALLS, body) else prover.quickly

    def by_bounds(goal: Statement) -> Proof | None:
        bounds = (k for k, formula in enumerate(goal.assumptions) if formula.op != "=")
        return prover.apply(
            goal, Keep(tuple(bounds)), plain if has(CALLS, body) else prover.algebra
        )

    def between(low: Term, high: Term) -> Attempt:
        def attempt(goal: Statement) -> Proof | None:
            t = symbol(new_name("t", goal, body))
            f = substitute(body, {y.value: t})
            steps = (Monotone(g, t.value, low, high, True) for g in (-f, f))
            proofs = (prover.apply(goal, step, by_bounds, by_bounds, plain) for step in steps)
            return prover.quickly(goal) or next(filter(None, proofs), None)

        return attempt

    def by_slope(goal: Statement) -> Proof | None:
        step = Cases((Eq(a, b), a < b, a > b))
        return prover.apply(goal, step, prover.quickly, plain, between(a, b), between(b, a))

    orders = (a < b, a > b, Eq(a, b))
    any(script.take(Lemma(order), partial(_focused, prover, by_slope)) for order in orders)


def _focused(prover: Prover, rest: Attempt, goal: Statement) -> Proof | None:
    """Without what is assumed of a function at other points, which may only bracket a root."""

    def is_aside(formula: Term) -> bool:
        points = () if has(("forall",), formula) else present(formula)
        return formula.op != "=" and any(not call.free <= goal.claim.free | own for call in points)

    equations = (a for a in goal.assumptions if a.op == "=")
    own = frozenset().union(*(call.free for call in present(*equations)))
    kept = tuple(k for k, a in enumerate(goal.assumptions) if not is_aside(a))
    return prover.apply(goal, Keep(kept), rest) if len(kept) < len(goal.assumptions) else rest(goal)


def _live(goal: Statement, roots: list[Term]) -> tuple[list[Term], list[Term]]:
    """The roots in branches that are taken, and the open conditions of those that may be.

    A root may exist only in its own branch.
    """
    seen, conditions = set[Term](), []
    waiting = [*goal.assumptions, goal.claim] if roots else []
    while waiting:
        if (term := waiting.pop()) in seen or not has(("root",), term):
            continue
        seen.add(term)
        parts = term.args
        if term.op == "if" and not has(("root",), condition := term.args[0]):
            if ~condition in goal.assumptions or not unknown(goal, conjuncts(condition)):
                parts = (term.args[2 if ~condition in goal.assumptions else 1],)
            elif not {*roots}.isdisjoint(subterms(term)):
                conditions.append(condition)
        waiting += parts
    return [root for root in roots if root in seen], conditions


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
        if not is_implicit(root := goal.claim.args[0]):
            facts = (k for k, a in enumerate(goal.assumptions) if _is_about(a, root))
            return prover.apply(goal, Keep(tuple(facts)), prover.quickly)
        # What is assumed of other roots would have each side goal name them.
        apart = Script(prover, goal)
        kept = (k for k, a in enumerate(goal.assumptions) if not any(map(is_implicit, a.walk())))
        if len(places := tuple(kept)) < len(goal.assumptions):
            if proof := prover.quickly(goal):
                return proof
            apart.take(Keep(places))
        return apart.ending(_crossing(prover, apart.goal, root))

    return attempt


def _is_about(formula: Term, root: Term) -> bool:
    """It holds no other root."""
    return all(t is root for t in formula.walk() if t.op == "root")


def _crossing(prover: Prover, goal: Statement, root: Term) -> Proof | None:
    """Try each end, its limit, and the points inside at which something is known."""
    body, y, low, high = root.args
    t = new_name("t", goal, root)
    points = [arg for call in present(*goal.assumptions) for arg in call.args]
    moving = dict.fromkeys(a for call in present(body) for a in call.args if y.value in a.free)
    named = (p for point in points for a in moving if (p := _preimage(a, y, point)) is not None)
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


def _preimage(argument: Term, y: Term, point: Term) -> Term | None:
    """The `y` at which a call's argument is at a point, if it is a ratio of linear terms."""
    top, bottom = argument.args if argument.op == "/" else (argument, ONE)
    return point if argument is y else solved(Eq(top, point * bottom), y.value)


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
