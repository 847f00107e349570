"""Proving a goal from earlier claims, without looking into more definitions than it needs.

Named terms are first taken for unknown numbers, and are then opened one name at a time. At each
level z3 is asked which instances and assumptions suffice. The proof cites those alone, names the
unopened terms, and is left to the ordinary search.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from derive.core.errors import DeriveError
from derive.core.proof import Proof
from derive.core.statement import Statement
from derive.core.term import Term, substitute
from derive.core.unknowns import has
from derive.search.methods.prover import Attempt, Effort, Prover
from derive.search.recall.level import Enough, Lacking, Level
from derive.search.recall.matching import Instance, Names

ALONE = 10_000  # units of work for a first try without any of this
LEVELS = 8
PATIENCE = 4  # z3's count on levels that fail, for each unit of work: few late ones succeed
LARGEST = 150  # parts of an instance that a sketch would have to look into


class Recall:
    """The attempts on the goals of one statement. `written` are its terms, with their names."""

    def __init__(self, prover: Prover, written: Sequence[Term]) -> None:
        self.prover, self.written = prover, written
        self.names = Names(prover.trust.theorems)
        self._heard: dict[object, Enough | Lacking] = {}

    def prove(
        self, goal: Statement, values: Mapping[str, Term], depth: int | None = None
    ) -> Proof | None:
        """`values` are the symbols that have been set on the way to this goal."""
        prover = self.prover
        for term in self.written:
            self.names.learn(substitute(term, values))
        if not self.names.occur_in([goal.claim, *goal.assumptions]):
            return prover.prove(goal, depth)
        # Instances of a `forall` take more than a first try has, and less than the levels would.
        if has(("forall",), *goal.assumptions) and (proof := prover.prove(goal, depth)):
            return proof
        effort = prover.effort
        if proof := self._trying(ALONE, Effort(ALONE, ALONE), prover.prove, goal)[0]:
            return proof
        modest = replace(effort, solver=0) if effort.depth < 2 else effort  # a certificate first
        spare = 0.7 * effort.work  # for all the tries on which z3 has no advice
        patience = PATIENCE * effort.work
        for level in islice(self._levels(goal), LEVELS):
            if isinstance(advice := level.advice(goal), Enough):
                proof, _ = self._trying(3 * effort.work, modest, level.advised(*advice), goal)
                # The next round will do better on the same advice than this one does without it.
                return proof if proof or not effort.depth else prover.prove(goal, depth)
            if advice.rough and spare > 0 and (near := level.near(goal)):
                proof, spare = self._trying(spare, modest, level.advised(None, near), goal)
                if proof:
                    return self._pruned(goal, level, near, proof, modest)
            if (patience := patience - advice.effort) < 0:
                break
        return prover.prove(goal, depth)

    def _trying(
        self, units: float, effort: Effort, attempt: Attempt, goal: Statement
    ) -> tuple[Proof | None, float]:
        """A proof found within so many units of work, and the units left."""
        prover = self.prover
        whole, usual, prover.effort = prover.budget, prover.effort, effort
        try:
            with suppress(DeriveError), whole.limited(units) as prover.budget:
                return attempt(goal), prover.budget.units
            return None, 0
        finally:
            prover.budget, prover.effort = whole, usual

    def _pruned(
        self, goal: Statement, level: Level, cited: list[Instance], proof: Proof, effort: Effort
    ) -> Proof:
        """Try without each instance in turn."""
        for instance in cited[::-1]:
            fewer = [other for other in cited if other is not instance]
            shorter, _ = self._trying(effort.work / 2, effort, level.advised(None, fewer), goal)
            if shorter:
                proof, cited = shorter, fewer
        return proof

    def _levels(self, goal: Statement) -> Iterator[Level]:
        """Names that no fact speaks of are opened at once, and then the deepest."""
        terms = [goal.claim, *goal.assumptions]
        level = Level(self.prover, self.names, self._heard, self.names.unguarded(terms))

        def shown(terms: list[Term]) -> list[Term]:
            return [t for t in level.visible(terms) if self.names.of.get(t)]

        while True:
            found = self.names.instances(terms, shown)
            small = [i for i in found if len(level.visible([i.claim])) <= LARGEST]
            told = level.closed([*goal.assumptions, *(instance.claim for instance in small)])
            closed = level.closed(terms)
            silent = self._called(closed, level) - self._called(told, level)
            if not silent:
                yield replace(level, instances=tuple(small))
            if not closed:
                return
            deepest = max(closed, key=lambda term: term.depth)
            level = replace(level, opened=level.opened | (silent or self._called([deepest], level)))

    def _called(self, terms: list[Term], level: Level) -> frozenset[str]:
        names = (name.value.name for term in terms for name in self.names.of[term])
        return frozenset(names) - level.opened
