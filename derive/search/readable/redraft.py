"""A found proof, with each step of algebra that will be told replaced by a readable one."""

from collections.abc import Container, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from derive.check.format_1 import as_saved
from derive.check.goal import unfolded
from derive.check.polynomials.atoms import RingFull
from derive.check.replay import Trust, confirm, contradiction
from derive.core.errors import DeriveError, Rejected
from derive.core.proof import (
    Algebra,
    Apart,
    Cases,
    Expand,
    Induction,
    Interval,
    Keep,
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
from derive.core.readable.routine import (
    MOST_ITEMS,
    are_plain_equations,
    is_evident,
    is_plain,
    worth_telling,
)
from derive.core.statement import Finding, Statement, Verdict
from derive.core.term import FALSE, Term
from derive.search.base.budget import Budget, Exhausted
from derive.search.readable.drafts import Drafter, Stage
from derive.search.readable.setting import Setting
from derive.search.readable.settling import apart, following, pruned

WORK, STEP = 500_000, 160_000  # units for a whole proof, and for one step of it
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
    goal = unfolded(statement) if finding.verdict == Verdict.PROVED else contradiction(statement)
    proof = _Editor(terms, trust, deadline).edited(goal, finding.proof)
    if proof == finding.proof:
        return finding
    proposal = replace(finding.proposal, proof=as_saved(proof))
    try:
        return replace(confirm(statement, proposal, trust), note=finding.note)
    except Rejected:
        return finding


class _Editor:
    def __init__(self, written: Container[Term], trust: Trust, deadline: float) -> None:
        self.written, self.trust = written, trust
        self.drafting, self.pruning = Budget(WORK, deadline), Budget(PRUNING, deadline)

    def edited(
        self, goal: Statement, proof: Proof, prepared: bool = False, twin: Term | None = None
    ) -> Proof:
        """A step is `prepared` if others come before it. Then a routine one is left as it is."""
        if prepared and goal.claim is not FALSE and is_evident(goal, proof):
            if is_evident(goal, fewer := self._pruned(goal, proof)):
                return fewer
            proof = fewer  # it only looked linear in the side of a hypothesis that it does without
        whole = isinstance(proof, Algebra) or (isinstance(proof, Parts) and goal.claim.op == "<->")
        if whole and (draft := self._draft(goal, proof, twin, Stage.EARLY)):
            return draft
        if isinstance(proof, Algebra):
            # Hypotheses that the step does without would lead the longer drafts astray.
            fewer = self._pruned(goal, proof)
            kept = fewer if isinstance(fewer, Keep) else None
            goal, proof = (following(goal, kept)[0], kept.then[0]) if kept else (goal, proof)
            again = kept and not is_plain(goal, proof)
            proof = self._draft(goal, proof, twin, Stage.BOTH if again else Stage.LATE) or proof
            return kept.followed_by([proof]) if kept else proof
        goals, proofs = following(goal, proof, self.trust), list(proof.then)
        places = list(_told_places(proof))
        if isinstance(proof, Parts):
            hard = [k for k in places if not is_evident(goals[k], proofs[k])]
            pairs = [(goals[k], proofs[k]) for k in hard]
            told = (
                []
                if are_plain_equations(pairs)
                else [hard[k] for k in worth_telling([proofs[k] for k in hard])]
            )
            places = [
                k for k in places if k in told or (k not in hard and len(places) <= MOST_ITEMS)
            ]
        elif len(places) > MOST_ITEMS:
            return proof
        prepared = prepared or not isinstance(proof, Keep | Suppose | Let | Put)
        for k in places:
            proofs[k] = self.edited(goals[k], proofs[k], prepared, _twin(goals[k].claim, goals))
        return proof.followed_by(proofs)

    def _pruned(self, goal: Statement, proof: Proof) -> Proof:
        with suppress(Exhausted):
            return pruned(goal, proof, self.pruning, sparing=not is_plain(goal, proof))
        return proof

    def _draft(
        self, goal: Statement, proof: Proof, twin: Term | None, stage: Stage
    ) -> Proof | None:
        whole, draft = self.drafting, None
        if whole.units <= 0 or has(proof, Solver):
            return None
        with suppress(Exhausted, RingFull, DeriveError), apart(whole, STEP) as part:
            draft = Drafter(Setting(goal), proof, part, self.written, stage).best(twin)
        return draft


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
