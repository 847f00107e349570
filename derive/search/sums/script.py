"""A proof that gathers facts one step after another, and ends in algebra."""

from collections.abc import Callable

from derive.check.rules import subgoals
from derive.core.errors import DeriveError
from derive.core.proof import Axioms, Instance, Keep, Parts, Proof
from derive.core.statement import Statement
from derive.core.term import Term
from derive.search.methods.prover import Attempt, Prover
from derive.search.sums.terms import opaque


class Script:
    """`goal` is what is left to prove, with all that the steps so far have added. `briefly`
    settles their other subgoals, many of which are guesses.
    """

    def __init__(self, prover: Prover, goal: Statement, briefly: Attempt | None = None) -> None:
        self.prover, self.goal, self.briefly = prover, goal, briefly or prover.at_depth(0)
        self.steps: list[Proof] = []  # each lacks the proof of its last subgoal

    def take(self, step: Proof, *attempts: Attempt) -> bool:
        """Take a step, if its other subgoals are settled; the last attempt serves the rest too."""
        *sides, rest = subgoals(self.goal, step, {})
        proofs = []
        for place, side in enumerate(sides):
            assert isinstance(side, Statement)
            if (proof := attempts[min(place, len(attempts) - 1)](side)) is None:
                return False
            proofs.append(proof)
        assert isinstance(rest, Statement)
        self.goal, self.steps = rest, [*self.steps, step.followed_by(proofs)]
        return True

    def cite(self, axiom: str, *arguments: Term) -> None:
        instance = Instance(axiom, arguments)
        earlier = self.steps[-1] if self.steps else None
        self.take(Axioms((instance,)))
        if isinstance(earlier, Axioms):
            self.steps[-2:] = [Axioms(tuple(dict.fromkeys((*earlier.instances, instance))))]

    def tries(self, method: Callable[..., bool], *arguments: object) -> bool:
        """Run a method on this script, and take its steps back if it fails."""
        before = self.goal, self.steps
        try:
            if method(self, *arguments):
                return True
        except DeriveError:  # too large, or not of a shape that the method can treat
            pass
        self.goal, self.steps = before
        return False

    def apart(self, goal: Statement) -> Proof | None:
        """Prove a step's subgoal, without what is assumed of sums that it does not mention."""
        if goal.claim.op == "and":
            return self.prover.apply(goal, Parts(), self.apart)
        own = {t.args[0] for t in opaque(goal.claim)}
        kept = [k for k, a in enumerate(goal.assumptions) if own >= {t.args[0] for t in opaque(a)}]
        if len(kept) == len(goal.assumptions):
            return self.briefly(goal)
        return self.prover.apply(goal, Keep(tuple(kept)), self.briefly)

    def ending(self, proof: Proof | None) -> Proof | None:
        for step in reversed(self.steps):
            proof = proof and step.followed_by((*step.then, proof))
        return proof
