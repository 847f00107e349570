"""Short searches for a proof that nobody will read, so that z3 may come first and not last."""

import time
from collections.abc import Mapping
from contextlib import suppress

from derive.check.goal import unfolded
from derive.check.replay import Trust, replay
from derive.core.errors import DeriveError
from derive.core.proof import Algebra, Proof
from derive.core.statement import Statement
from derive.search.base.budget import Budget, Exhausted, OutOfTime
from derive.search.base.hints import Hint
from derive.search.base.shapes import special
from derive.search.methods.guided import Guide
from derive.search.methods.prover import Effort, Prover
from derive.search.recall.recall import Recall
from derive.search.tactics import TACTICS

BRIEF = Effort(4_000, 4_000)
HASTY = Effort(8_000, 100_000, oracle=50_000)
_OWN = 500  # units of our own work on a problem, before z3 is asked


def hastily(
    statement: Statement,
    effort: Effort,
    seconds: float,
    hints: tuple[Hint, ...] = (),
    theorems: Mapping[str, Statement] | None = None,
) -> bool:
    """Whether a proof is found and replayed. The assumptions may be impossible."""
    trust, goal = Trust(theorems or {}, lambda query: True), unfolded(statement)
    prover = (_Hasty if effort.oracle else Prover)(TACTICS, trust.theorems)
    prover.effort, prover.budget = effort, Budget(effort.total, time.monotonic() + seconds)
    with suppress(Exhausted, OutOfTime, DeriveError):
        proof = Guide(prover, Recall(prover, ())).following(hints)(goal)
        return bool(proof and replay(goal, proof, trust))
    return False


class _Hasty(Prover):
    """z3 sees a goal before any tactic takes it apart, and each part that axioms have helped."""

    _inside = False

    def prove(self, goal: Statement, depth: int | None = None) -> Proof | None:
        if self._inside:
            return super().prove(goal, depth)
        self._inside = True
        try:
            whole = None if special(goal) else self._solved(goal, 3 * self.effort.oracle)
            return whole or super().prove(goal, depth)
        finally:
            self._inside = False

    def relaxed(self, goal: Statement, share: float) -> Proof | None:
        return self._solved(goal, self.effort.oracle) or self.algebra(goal, share, solver=False)

    def _solved(self, goal: Statement, count: int) -> Proof | None:
        with suppress(DeriveError):
            if (problem := self.problem(goal)) is not None:
                problem.work(self.budget, _OWN)
                problem.ask(self.budget, "nlsat", count, self.budget.seconds / 2)
                return problem.proof and Algebra(then=(problem.proof,))
        return None
