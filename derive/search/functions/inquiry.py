"""From a statement about unknown functions, or with a quantifier, to a proposal."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from derive.check.goal import unfolded
from derive.check.replay import contradiction
from derive.core.errors import DeriveError
from derive.core.proof import Proof
from derive.core.statement import Point, Proposal, Statement, Verdict
from derive.core.unknowns import has
from derive.search.base.budget import Budget
from derive.search.functions.examples import Examples
from derive.search.methods.prover import Attempt, Effort, Prover

CANDIDATES = (4, 14, 40, 100, 100, 300)  # that have been tried, by the end of each round


@dataclass
class GeneralInquiry:
    """Looks for a proof and for bodies in turn. `argue` follows the hints, and `scale` is how
    much more work they are allowed.
    """

    statement: Statement
    prover: Prover
    argue: Attempt
    explore: Callable[[Prover, Statement], Point | None]
    budget: Budget
    scale: float
    proof: Proof | None = None

    def run(self, witness: Point, rounds: Sequence[Effort]) -> Proposal | None:
        prover, goal = self.prover, unfolded(self.statement)
        # Bodies get a prover of their own, which may always guess and cites no earlier claim.
        helper = Prover(prover.tactics, {})
        examples = Examples(self.statement, helper, partial(self.explore, helper), witness)
        slow = has(("root",), goal.claim)  # to evaluate, so that a proof gets three rounds first
        for place, (effort, count) in enumerate(zip(rounds, CANDIDATES, strict=False)):
            prover.effort, prover.remarks = effort, {}
            helper.effort = replace(
                effort, depth=max(effort.depth, 1), guess=max(effort.guess, 20_000)
            )
            found = None
            if not examples.inside:
                found = examples.again(self.budget, not self.proof)
            if not (found or place or self.scale > 1 or slow):  # most false claims fail for a line
                found = examples.search(1, self.budget, refuting=True)
            if not (found or self.proof):
                self.proof = self._within(self.scale * effort.total, self.argue, goal)
            count = 0 if slow and not (place > 1 or self.proof) else count
            if found := found or examples.search(count, self.budget, not self.proof):
                return found
            if self.proof and (inside := examples.inside):
                return Proposal(Verdict.PROVED, self.proof, inside.point, inside.support)
            if not examples.inside:
                clash = self._within(effort.total / 4, prover.prove, contradiction(self.statement))
                if clash:
                    return Proposal(Verdict.VACUOUS, clash)
        return None

    def _within(self, units: float, attempt: Attempt, goal: Statement) -> Proof | None:
        with suppress(DeriveError), self.budget.limited(units) as self.prover.budget:
            return attempt(goal)
        return None
