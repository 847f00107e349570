"""The tactic for sums and products: gather what is known of them, and leave the rest to algebra."""

from collections.abc import Iterator
from functools import partial

from derive.check.goal import subgoal, unknown
from derive.core.functions import Eq, Ne
from derive.core.operators import INEQUALITIES
from derive.core.proof import Cases, Given, Proof
from derive.core.statement import Statement
from derive.core.term import INFINITY, Term, symbol
from derive.core.unknowns import has
from derive.search.base.shapes import is_transcendental, solved, special, subterms
from derive.search.methods.prover import Prover
from derive.search.methods.transcendental import likely_axioms
from derive.search.sums import factorials, finite, series
from derive.search.sums.elimination import eliminating
from derive.search.sums.script import Script
from derive.search.sums.terms import opaque

MAX_SUMS = 10


def _is_plain(goal: Statement) -> bool:
    """Its sums are finite and have no factorial, so the rules of the first format may do."""
    return not has(("oo", "product", "factorial"), *opaque(goal.claim))


def summation(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    return None if _is_plain(goal) else _gathered(prover, goal)


def plain_summation(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    wanted = prover.effort.depth and opaque(goal.claim) and _is_plain(goal)
    return prover.guess(lambda: _gathered(prover, goal)) if wanted else None


def bases(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Take each sign of the base of a power in a sum, since at 0 its terms have no ratio."""
    if not depth or _is_plain(goal):
        return None
    for whole in opaque(goal.claim):
        body, index = whole.args[:2]
        for base in (
            t.args[0] for t in subterms(body) if t.op == "^" and index.free <= t.args[1].free
        ):
            name = min(base.free, default=index.value)
            zero = None if index.value in base.free else solved(Eq(base, 0), name)
            if zero is not None and not prover.quickly(subgoal(goal, Ne(base, 0))):
                step = Cases((Eq(symbol(name), zero), base > 0, base < 0))
                return prover.apply(goal, step, prover.quickly, prover.at_depth(depth))
    return None


def _by_algebra(prover: Prover, goal: Statement) -> Proof | None:
    return factorials.in_range(prover, goal, partial(eliminating, prover))


def _briefly(prover: Prover, goal: Statement) -> Proof | None:
    if not unknown(goal, [goal.claim]):
        return Given()
    if proof := _by_algebra(prover, goal):
        return proof
    if opaque(goal.claim):
        return _gathered(prover, goal)
    return _by_axioms(prover, goal)


def _by_axioms(prover: Prover, goal: Statement, final: bool = False) -> Proof | None:
    attempt = partial(likely_axioms, prover, goal, 0)
    if has(["log"], goal.claim):  # it may be a divisor, which algebra does not know to be nonzero
        return attempt()
    if goal.claim.op in INEQUALITIES and any(map(is_transcendental, special(goal))):
        return attempt() if final else prover.guess(attempt, 0.1)
    return None


def _gathered(prover: Prover, goal: Statement) -> Proof | None:
    script, tried = Script(prover, goal, partial(_briefly, prover)), {goal}
    for _ in _stages(script):
        if script.goal not in tried:
            tried.add(script.goal)
            if proof := _by_algebra(prover, script.goal):
                return script.ending(proof)
    return script.ending(_by_axioms(prover, script.goal, True)) if script.steps else None


def _size(term: Term) -> int:
    return sum(1 for _ in term.walk())


def _stages(script: Script) -> Iterator[None]:
    """Adds facts, the cheapest first, and pauses where they may be enough."""
    goal = script.goal
    if goal.claim.op == "defined":
        for whole in opaque(goal.claim):
            script.tries(series.converges if whole.args[3] is INFINITY else finite.signed, whole)
        yield
        return
    wholes = opaque(goal.claim, *goal.assumptions)[:MAX_SUMS]
    yield from _series(script, [t for t in wholes if t.args[3] is INFINITY])
    wholes = [t for t in opaque(goal.claim, *script.goal.assumptions) if t.args[3] is not INFINITY]
    groups = finite.levelled(script, wholes[:MAX_SUMS])
    yield
    left: list[Term] = []
    for group in groups:
        kept: list[Term] = []
        for whole in sorted(group, key=_size):
            methods = (finite.related, finite.lone) if whole.op == "sum" else ()
            if not any(script.tries(method, whole, kept) for method in methods):
                kept = [*kept, whole]
        left += kept
    yield
    for whole in left:
        script.tries(finite.signed, whole)
    yield
    if goal.claim.op in INEQUALITIES and len(left) == 1:
        script.tries(series.completed, left[0])
        yield


def _series(script: Script, endless: list[Term]) -> Iterator[None]:
    left: list[Term] = []
    for whole in sorted(endless, key=_size):
        known = script.tries(series.summed, whole)
        known = known or (bool(left) and script.tries(series.related, whole, left))
        if not known and script.tries(series.converges, whole):
            left = [*left, whole]
    yield
    for method in (series.positive, series.bounded)[: 1 + (script.goal.claim.op in INEQUALITIES)]:
        for whole in left:
            script.tries(method, whole)
        yield
