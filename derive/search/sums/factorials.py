"""Tactics for factorials and binomials, whose formulas change at the ends of a range."""

from functools import partial
from itertools import combinations

from derive.check.goal import subgoal
from derive.check.meaning.translate import Translation, translated
from derive.core.functions import And, Eq, constant
from derive.core.operators import INEQUALITIES
from derive.core.proof import Axioms, Cases, Instance, Keep, Lemma, Proof, Put
from derive.core.statement import Statement
from derive.core.term import ZERO, Term, substitute, symbol
from derive.core.unknowns import has, is_whole
from derive.search.base.shapes import comparisons, gap, normal_form, solved, subterms
from derive.search.methods.prover import Attempt, Prover
from derive.search.sums.terms import opaque


def _plain(goal: Statement) -> Statement:
    """The goal under its comparisons of polynomials alone."""
    kept = (
        a for a in goal.assumptions if all(t.operator.rational for s in a.args for t in s.walk())
    )
    return Statement(goal.claim, tuple(kept), goal.integers)


def _factorials(goal: Statement) -> list[Term]:
    formulas = [f for f in (goal.claim, *goal.assumptions) if has(["factorial"], f)]
    return [t for t in subterms(*formulas) if t.op == "factorial"]


def _numbers(goal: Statement) -> list[Term]:
    """What the factorials are of, without the constants by which they are shifted."""
    found = []
    for u in (t.args[0] for t in _factorials(goal) if t.free):
        if all(t.operator.rational for t in u.walk()) and u.free <= goal.integers:
            shift = constant(substitute(u, dict.fromkeys(u.free, ZERO))) or 0
            found.append(normal_form(_plain(goal), u - shift))
    return [u for u in dict.fromkeys(found) if u.free]


def _unsettled(goal: Statement, conditions: list[Term]) -> list[Term]:
    """Those that the translation does not see at once to be true or false."""

    def work(translation: Translation) -> list[Term]:
        return [c for c in conditions if not isinstance(translation.holds(c, True, False), bool)]

    return translated(goal.symbols, goal.integers, work, _plain(goal).assumptions)


def in_range(prover: Prover, goal: Statement, rest: Attempt) -> Proof | None:
    """First say how large each factorial's number is, so that its formula has fewer cases."""
    plain, known = _plain(goal), []
    for u in _numbers(goal):
        options = _unsettled(goal, [u >= k for k in (2, 1, 0, -1)])
        known += [c for c in options if prover.quickly(subgoal(plain, c))][:1]
    if not known:
        return rest(goal)
    fewer = Keep(tuple(map(goal.assumptions.index, plain.assumptions)))
    return prover.apply(
        goal, Lemma(And(*known)), lambda g: prover.apply(g, fewer, prover.at_depth(0)), rest
    )


def ranges(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    if not has(["factorial"], goal.claim) or opaque(goal.claim):
        return None
    return in_range(prover, goal, lambda sub: prover.algebra(sub, 0.2, solver=False))


def order(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Use that the factorial increases."""
    numbers = [t.args[0] for t in _factorials(goal)]
    if not 0 < len(numbers) <= 3 or not any(u.free for u in numbers):
        return None
    pairs = combinations([*numbers, ZERO], 2)
    step = Axioms(tuple(Instance("factorial increases", pair) for pair in pairs))
    return prover.apply(goal, step, lambda sub: prover.algebra(sub, 0.1, solver=False))


def edges(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Take apart the points where a binomial coefficient is about to become 0."""
    if not prover.effort.depth or not _numbers(goal):
        return None
    branches = [t.args[0] for t in subterms(goal.claim) if t.op == "if"]
    conditions = [c for t in branches for c in comparisons(t) if c.op in INEQUALITIES]
    for condition in _unsettled(goal, [c for c in conditions if c.free <= goal.integers]):
        for name in sorted(condition.free):
            value = solved(condition, name)
            if value is not None and is_whole(
                value := normal_form(_plain(goal), value), goal.integers
            ):
                return prover.guess(
                    partial(_at_edge, prover, goal, gap(condition), Put(name, value))
                )
    return None


def _at_edge(prover: Prover, goal: Statement, margin: Term, put: Put) -> Proof | None:
    step, rest = (
        Cases((Eq(symbol(put.variable), put.value), margin > 0, margin < 0)),
        prover.at_depth(0),
    )
    return prover.apply(goal, step, prover.quickly, lambda sub: prover.apply(sub, put, rest), rest)
