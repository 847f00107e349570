"""A found proof, with each step of algebra that will be told replaced by a readable one."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from derive.check.format_1 import as_saved
from derive.check.goal import unfolded
from derive.check.replay import Trust, confirm, contradiction
from derive.core.proof import (
    Algebra,
    Apart,
    Cases,
    Expand,
    Induction,
    Interval,
    Keep,
    Lemma,
    Let,
    Monotone,
    OnFunctions,
    OnIntegrals,
    Parts,
    Proof,
    Put,
    Solver,
    Squeeze,
    Suppose,
    Use,
    has,
)
from derive.core.readable.argument import is_mirrored
from derive.core.readable.routine import MOST_ITEMS, are_plain_equations, is_evident
from derive.core.statement import Finding, Statement, Verdict
from derive.core.term import FALSE, Term
from derive.search.base.budget import Budget, Exhausted
from derive.search.readable.drafts import Drafter
from derive.search.readable.settling import following, pruned

WORK, STEP = 150_000, 50_000  # units for a whole proof, and for one step of it
PRUNING = 40_000  # and for finding the hypotheses that its steps take


def readable(
    statement: Statement, finding: Finding, trust: Trust, written: Iterable[Term], deadline: float
) -> Finding:
    """The finding with the same verdict, and the most readable proof that the checker accepts.

    `written` has the author's own formulas. Raises `OutOfTime` at the deadline.
    """
    if finding.proof is None or finding.verdict == Verdict.REFUTED:
        return finding
    terms = {part for term in written for part in term.walk()}
    drafter = Drafter(Budget(WORK, deadline), terms)
    goal = unfolded(statement) if finding.verdict == Verdict.PROVED else contradiction(statement)
    proof = _Editor(drafter, trust).edited(goal, finding.proof)
    if proof == finding.proof:
        return finding
    proposal = replace(finding.proposal, proof=as_saved(proof))
    return replace(confirm(statement, proposal, trust), note=finding.note)


class _Editor:
    def __init__(self, drafter: Drafter, trust: Trust) -> None:
        self.drafter, self.trust = drafter, trust
        self.pruning = Budget(PRUNING, drafter.budget.deadline)

    def edited(
        self, goal: Statement, proof: Proof, prepared: bool = False, twin: Term | None = None
    ) -> Proof:
        """A step is `prepared` if others come before it. Then a routine one is left as it is."""
        if prepared and goal.claim is not FALSE and is_evident(goal, proof):
            if is_evident(goal, fewer := self._pruned(goal, proof)):
                return fewer
            proof = fewer  # it only looked linear in the side of a hypothesis that it does without
        whole = isinstance(proof, Algebra) or (isinstance(proof, Parts) and goal.claim.op == "<->")
        draft = self._draft(goal, proof, twin) if whole else None
        if draft is not None and not _only_opens(goal, draft):
            return draft
        if isinstance(proof, Algebra):
            if not isinstance(fewer := self._pruned(goal, proof), Keep):
                return draft or proof
            # Hypotheses that the step does without may have led the drafts astray.
            return fewer.followed_by([self._draft(following(goal, fewer)[0], proof, twin) or proof])
        goals, proofs = following(goal, proof, self.trust), list(proof.then)
        places = _told_places(proof)
        hard = [(goals[k], proofs[k]) for k in places if not is_evident(goals[k], proofs[k])]
        if len(hard) > MOST_ITEMS or (isinstance(proof, Parts) and are_plain_equations(hard)):
            return proof
        prepared = prepared or not isinstance(proof, Keep | Suppose | Let | Put)
        for k in places:
            proofs[k] = self.edited(goals[k], proofs[k], prepared, _twin(goals[k].claim, goals))
        return proof.followed_by(proofs)

    def _pruned(self, goal: Statement, proof: Proof) -> Proof:
        with suppress(Exhausted):
            return pruned(goal, proof, self.pruning)
        return proof

    def _draft(self, goal: Statement, proof: Proof, twin: Term | None) -> Proof | None:
        whole = self.drafter.budget
        if whole.units <= 0 or has(proof, Solver):
            return None
        # A step is never cut short by those before it, so the whole is charged only afterwards.
        own, draft = Budget(math.inf, whole.deadline), None
        with own.limited(STEP) as part:
            draft = replace(self.drafter, budget=part).best(goal, proof, twin)
        whole.units -= STEP - part.units
        return draft


def _only_opens(goal: Statement, draft: Proof) -> bool:
    """Whether a draft factors an inequality, and leaves its sign to the found proof."""
    rest = draft.then[-1] if isinstance(draft, Lemma) and goal.claim.op != "=" else None
    return isinstance(rest, Keep) and rest.assumptions == tuple(range(len(goal.assumptions)))


def _told_places(step: Proof) -> range:
    """The subgoals whose proofs a reader is shown. The others are side conditions."""
    count = len(step.then)
    if isinstance(step, OnFunctions | Use | Squeeze | Expand | Apart | OnIntegrals):
        return range(count - 1, count)
    return range(isinstance(step, Suppose | Let | Cases | Induction | Monotone | Interval), count)


def _twin(claim: Term, goals: Sequence[Statement]) -> Term | None:
    """The first of two claims that mirror each other, if this is one of them."""
    pair = [g.claim for g in goals if g.claim is claim or is_mirrored(g.claim, claim)]
    return pair[0] if len(pair) == 2 and is_mirrored(*pair) else None
