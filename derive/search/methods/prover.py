"""The state that tactics share: what is proved so far, and how hard to try in this round."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from derive.check.replay import Trust, subgoals
from derive.core.errors import DeriveError
from derive.core.proof import HOLE, Algebra, Proof, Step
from derive.core.statement import Point, Statement
from derive.search.algebra.polynomials import Problem, point_of, problem
from derive.search.algebra.solver import STRATEGIES
from derive.search.base.budget import Budget

QUICK = 4_000  # units of work for a question that only steers the search
GLIMPSE = 1_200
Attempt = Callable[[Statement], Proof | None]


@dataclass(frozen=True)
class Effort:
    """`work` is for one polynomial problem, `total` for the round, and `guess` for one guess such
    as an induction; `depth` guesses may be nested. `solver` is z3's count, or None for no limit.
    """

    work: int
    total: float
    depth: int = 0
    guess: float = 0
    solver: int | None = 0
    oracle: int = 0  # z3's count for a question that only steers the search


def postponed(goal: Statement) -> Proof:
    """An attempt that leaves a hole, to see whether a step's other subgoals can be settled."""
    return HOLE


class Prover:
    def __init__(self, tactics: Sequence[Tactic], theorems: Mapping[str, Statement]) -> None:
        self.tactics, self.trust = tactics, Trust(theorems)
        self.effort, self.budget = Effort(0, 0), Budget(0)
        self.suspects: list[Point] = []  # points that may be counterexamples
        self.remarks: dict[str, None] = {}  # why a hint did not help
        self._proofs: dict[Statement, Proof] = {}
        self._failures: dict[tuple[Statement, int], Effort] = {}
        self._problems: dict[Statement, Problem | None] = {}

    def prove(self, goal: Statement, depth: int | None = None) -> Proof | None:
        """The first tactic to answer decides: with a proof, or with False to give up."""
        depth = self.effort.depth if depth is None else depth
        if goal not in self._proofs and self._failures.get((goal, depth)) != self.effort:
            self._failures[goal, depth] = self.effort
            self.budget.spend(20)
            for tactic in self.tactics:
                try:
                    outcome = tactic(self, goal, depth)
                except DeriveError:  # too large, or not of a shape that the tactic can treat
                    continue
                if isinstance(outcome, Step):
                    self._proofs[goal] = outcome
                if outcome is not None:
                    break
        return self._proofs.get(goal)

    def guess(self, attempt: Callable[[], Proof | None], share: float = 1) -> Proof | None:
        """A guess gets a limited allowance, so that a wrong one does not starve the others."""
        whole = self.budget
        try:
            with whole.limited(share * min(self.effort.guess, 0.8 * whole.units)) as self.budget:
                return attempt()
            return None
        finally:
            self.budget = whole

    def at_depth(self, depth: int) -> Attempt:
        return lambda goal: self.prove(goal, depth)

    def apply(self, goal: Statement, step: Proof, *attempts: Attempt) -> Proof | None:
        """Take a step, and settle each subgoal by its attempt; the last serves the rest too."""
        try:
            goals = subgoals(goal, step, self.trust)
        except DeriveError:
            return None
        proofs = []
        for place, sub in enumerate(goals):
            assert isinstance(sub, Statement)
            if (proof := attempts[min(place, len(attempts) - 1)](sub)) is None:
                return None
            proofs.append(proof)
        return step.followed_by(proofs)

    def problem(self, goal: Statement) -> Problem | None:
        if goal not in self._problems:
            self._problems[goal] = problem(goal, self.budget)
        return self._problems[goal]

    def algebra(self, goal: Statement, share: float = 1, solver: bool = True) -> Proof | None:
        """Prove a goal from its polynomial facts alone."""
        found = self.problem(goal)
        if found is None:
            return None
        found.work(self.budget, max(QUICK, share * self.effort.work))
        if solver and self.effort.solver is None:
            found.ask(self.budget, "default", None, self.budget.seconds * share * 0.8)
        elif solver and self.effort.solver:
            for strategy in STRATEGIES:
                allowance = int(share * self.effort.solver)
                found.ask(self.budget, strategy, allowance, 0.2 + allowance / 100_000)
        return found.proof and Algebra(then=(found.proof,))

    def relaxed(self, goal: Statement, share: float) -> Proof | None:
        """Algebra for a goal whose polynomial facts may well be met, which z3 is quick to see."""
        found = self.problem(goal)
        if found is None or not self.effort.oracle:
            return self.algebra(goal, share, solver=False)
        found.work(self.budget, GLIMPSE)
        found.consult(self.budget, self.effort.oracle, "nlsat")
        if found.reserve is None:
            return self.algebra(goal, share, solver=False)
        return self.algebra(goal, 0.5, solver=self.effort.solver != 0)

    def quickly(self, goal: Statement) -> Proof | None:
        return self.algebra(goal, 0, solver=False)

    def suspect(self, goal: Statement) -> bool:
        """Whether the goal's polynomial facts can be met. The point is kept to be replayed."""
        found = self.problem(goal)
        model = found and (found.model or found.search.root.model)
        if model and (point := point_of(model, goal.symbols)) is not None:
            self.suspects.append(point)
        return bool(found and found.model)


Tactic = Callable[[Prover, Statement, int], Proof | bool | None]
