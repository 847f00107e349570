"""From a statement about unknown functions, or with a quantifier, to a proposal."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from derive.check.goal import unfolded
from derive.check.replay import contradiction
from derive.core.errors import DeriveError
from derive.core.proof import Proof
from derive.core.statement import Point, Proposal, Statement, Verdict
from derive.search.base.budget import Budget, Exhausted
from derive.search.functions.candidates import Explore
from derive.search.functions.examples import Examples
from derive.search.methods.prover import Attempt, Effort, Prover

CANDIDATES = (2, 10, 30, 80, 80, 200)  # that have been tried, by the end of each round


@dataclass
class GeneralInquiry:
    """Looks for a proof and for bodies in turn. `argue` follows the hints, and `scale` is how
    much more work they are allowed.
    """

    statement: Statement
    prover: Prover
    argue: Attempt
    explore: Explore
    budget: Budget
    scale: float
    proof: Proof | None = None

    def run(self, witness: Point, rounds: Sequence[Effort]) -> Proposal | None:
        prover, goal = self.prover, unfolded(self.statement)
        # Bodies get a prover of their own, which may always guess and cites no earlier claim.
        helper = Prover(prover.tactics, {})
        examples = Examples(self.statement, helper, self.explore, witness)

        def argued() -> None:
            self.proof = self.proof or self.argue(goal)

        def vacuous() -> Proposal | None:
            proof = None if examples.inside else prover.prove(contradiction(self.statement))
            return Proposal(Verdict.VACUOUS, proof) if proof else None

        def searched(start: int, stop: int) -> Proposal | None:
            found = examples.search(start, stop, refuting=self.proof is None)
            if self.proof and examples.inside:
                point, support = examples.inside.point, examples.inside.support
                return Proposal(Verdict.PROVED, self.proof, point, support)
            return found

        done = 0
        for effort, count in zip(rounds, CANDIDATES, strict=False):
            prover.effort, prover.remarks = effort, {}
            helper.effort = replace(
                effort, depth=max(effort.depth, 1), guess=max(effort.guess, 20_000)
            )
            again = partial(searched, 0, 1 if witness else 0)  # an author's bodies get more effort
            for stage in (again, argued, partial(searched, done, count), vacuous):
                prover.budget = helper.budget = self.budget.part(self.scale * effort.total)
                with suppress(Exhausted, DeriveError):
                    if proposal := stage():
                        return proposal
            done = count
        return None
