"""The tactic for sums and products: gather what is known of them, and leave the rest to algebra."""

from collections.abc import Iterator

from derive.core.operators import INEQUALITIES
from derive.core.proof import Proof
from derive.core.statement import Statement
from derive.core.term import INFINITY, Term
from derive.search.base.shapes import subterms
from derive.search.methods.prover import Prover
from derive.search.methods.transcendental import likely_axioms
from derive.search.sums import factorials, finite, series
from derive.search.sums.script import Script
from derive.search.sums.terms import opaque

MAX_SUMS = 10


def _is_plain(goal: Statement) -> bool:
    """Its sums are finite and have no factorial, so the rules of the first format may do."""
    parts = [part for whole in opaque(goal.claim) for part in whole.walk()]
    return not any(part.op in ("oo", "product", "factorial") for part in parts)


def summation(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    return None if _is_plain(goal) else _gathered(prover, goal)


def plain_summation(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    wanted = prover.effort.depth and opaque(goal.claim) and _is_plain(goal)
    return prover.guess(lambda: _gathered(prover, goal)) if wanted else None


def _gathered(prover: Prover, goal: Statement) -> Proof | None:
    script, tried = Script(prover, goal), {goal}
    for _ in _stages(script):
        if script.goal not in tried:
            tried.add(script.goal)
            if proof := factorials.in_range(prover, script.goal, script.algebra):
                return script.ending(proof)
    if script.steps and any(t.op in ("exp", "log", "^") for t in subterms(script.goal.claim)):
        return script.ending(likely_axioms(prover, script.goal, 0))
    return None


def _stages(script: Script) -> Iterator[None]:
    """Adds facts, the cheapest first, and pauses where they may be enough."""
    goal = script.goal
    wholes = opaque(goal.claim, *goal.assumptions)[:MAX_SUMS]
    endless = [t for t in wholes if t.args[3] is INFINITY]
    if goal.claim.op == "defined":
        for whole in opaque(goal.claim):
            script.tries(series.converges if whole in endless else finite.signed, whole)
        yield
        return
    yield from _series(script, endless)
    groups = finite.levelled(
        script,
        [
            t
            for t in opaque(goal.claim, *script.goal.assumptions)[:MAX_SUMS]
            if t.args[3] is not INFINITY
        ],
    )
    yield
    unrelated: list[Term] = []
    for group in groups:
        kept: list[Term] = []
        for whole in sorted(group, key=lambda t: sum(1 for _ in t.walk())):
            if whole.op == "product" or not script.tries(finite.related, whole, kept):
                kept = [*kept, whole]
        unrelated += group
    yield
    for whole in unrelated:
        script.tries(finite.signed, whole)
    yield
    if goal.claim.op in INEQUALITIES:
        for whole in unrelated:
            script.tries(series.completed, whole)
        yield


def _series(script: Script, endless: list[Term]) -> Iterator[None]:
    left: list[Term] = []
    for whole in sorted(endless, key=lambda t: sum(1 for _ in t.walk())):
        known = script.tries(series.summed, whole)
        known = known or (bool(left) and script.tries(series.related, whole, left))
        if not known and script.tries(series.converges, whole):
            left = [*left, whole]
    yield
    for method in (series.positive, series.bounded):
        for whole in left:
            script.tries(method, whole)
        yield
