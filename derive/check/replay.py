"""Replaying evidence. Nothing is proved, refuted or vacuous unless it passes here."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TypeVar, final

from derive.check import format_1, rules
from derive.check.axioms import entails
from derive.check.functions.bodies import with_bodies
from derive.check.goal import at, unfolded
from derive.check.meaning.calculus import with_quotients
from derive.check.meaning.evaluate import meets
from derive.check.meaning.series import is_integer
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials import algebra
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.facts import Facts
from derive.core import limits
from derive.core.errors import DeriveError, InputError, Rejected
from derive.core.functions import And, defined
from derive.core.proof import Fails, Proof, Signs, Solver, cited, has
from derive.core.statement import (
    Evidence,
    Finding,
    Issued,
    Point,
    Proposal,
    Seal,
    Statement,
    Verdict,
)
from derive.core.term import FALSE, Term, symbol
from derive.core.unknowns import has_calls, operators

Goal = Statement | Facts
ELUSIVE = ("forall", "limit", "integral")  # evaluation may never settle a formula with one
T = TypeVar("T", bound=Issued)


@dataclass(frozen=True)
class Trust:
    """What a proof may lean on: earlier theorems, and a judge of SMT-LIB queries."""

    theorems: Mapping[str, Statement] = field(default_factory=dict)
    unsatisfiable: Callable[[str], bool] | None = None


@final
@dataclass(frozen=True, init=False, eq=False)
class Checked(Issued):
    """A step that `replay` has accepted, with the goal that it settled and its subgoals' proofs."""

    goal: Goal
    step: Proof
    trust: Trust

    @cached_property
    def children(self) -> tuple[Checked, ...]:
        """Worked out again when they are asked for: most of a proof is never printed."""
        pairs = zip(subgoals(self.goal, self.step, self.trust), self.step.then, strict=True)
        return tuple(_issue(Checked, goal=g, step=p, trust=self.trust) for g, p in pairs)


def subgoals(goal: Goal, step: Proof, trust: Trust) -> Sequence[Goal]:
    """What a step leaves to be proved. Its `then` is not looked at."""
    if isinstance(goal, Statement):
        return rules.subgoals(goal, step, trust.theorems)
    if goal.impossible and not isinstance(step, Signs):
        raise Rejected("the proof goes on after its contradiction")
    return algebra.subgoals(goal, step, trust.unsatisfiable)


def replay(goal: Goal, proof: Proof, trust: Trust, depth: int = 0) -> Checked:
    if depth > limits.PROOF_DEPTH:
        raise InputError(f"a proof is nested more than {limits.PROOF_DEPTH} steps deep")
    try:
        pairs = list(zip(subgoals(goal, proof, trust), proof.then, strict=True))
    except Rejected:
        raise
    except DeriveError as error:
        raise Rejected(str(error)) from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Rejected(f"a step is malformed ({type(error).__name__}: {error})"[:200]) from None
    children = tuple([replay(g, p, trust, depth + 1) for g, p in pairs])
    return _issue(Checked, goal=goal, step=proof, trust=trust, children=children)


def admits(statement: Statement, point: Point) -> bool:
    """The point gives every symbol a value and meets the assumptions. May raise `Undecided`."""
    numbers = {name: value for name, value in point.items() if value.op != "body"}
    if sorted(numbers) != statement.symbols or any(t.free or t.is_formula for t in point.values()):
        return False
    for formula in (statement.claim, *statement.assumptions):
        if has_calls(formula):
            with_bodies(unfold(formula), point)  # each function has a body that fits
    whole = [is_integer(symbol(name)) for name in point if name in statement.integers]
    conditions = [*map(defined, numbers.values()), *whole, *statement.assumptions]
    return all(meets(condition, point) for condition in conditions)


def unevaluated(statement: Statement, point: Point) -> tuple[Statement, Statement | None]:
    """The statement without the assumptions that only a proof can show to hold at a point, and
    the goal of that proof, if there are any.
    """
    owed = [a for a in statement.assumptions if not operators(a).isdisjoint(ELUSIVE)]
    if not owed:
        return statement, None
    rest = tuple(a for a in statement.assumptions if a not in owed)
    # They stay in the claim, which is not evaluated, so that the point must give their symbols.
    plain = Statement(And(statement.claim, *owed), rest, statement.integers)
    return plain, _at(And(*owed), point)


def _at(claim: Term, point: Point) -> Statement:
    values = {name: unfold(term) for name, term in point.items() if term.op != "body"}
    goal = at(unfolded(Statement(claim)), values)
    return Statement(with_bodies(goal.claim, point))


def negation_at(statement: Statement, point: Point) -> Statement:
    """The goal that a refutation proves when evaluation alone cannot decide the claim."""
    return _at(~statement.claim, point)


def failure_at(statement: Statement, point: Point) -> Statement:
    """Likewise, for a claim that may be undefined there."""
    claim = entails(with_quotients(statement.claim))
    return negation_at(Statement(claim), point)


def contradiction(statement: Statement) -> Statement:
    return unfolded(Statement(FALSE, statement.assumptions, statement.integers))


def confirm(statement: Statement, proposal: Proposal, trust: Trust) -> Finding:
    """The one source of `proved`, `refuted` and `vacuous`. Raises `Rejected` unless the evidence
    establishes the verdict. The finding is labelled by its own steps alone.
    """
    verdict, proof, point = proposal.verdict, proposal.proof, proposal.point
    checked(statement, proposal, trust)
    asked = any(part and has(part, Solver) for part in (proof, proposal.support))
    evidence = Evidence.SOLVER if asked else Evidence.CERTIFICATE
    evidence = Evidence.WITNESS if verdict == Verdict.REFUTED else evidence
    sealed = Proposal(verdict, proof, dict(point), proposal.support)
    theorems = {id: _digest(trust.theorems[id]) for id in cited(proof) if id in trust.theorems}
    seal = _issue(Seal, statement=_digest(statement), proposal=sealed, theorems=theorems)
    return Finding(verdict, evidence, proof, dict(point), seal=seal, support=proposal.support)


def is_about(finding: Finding, statement: Statement) -> bool:
    """Whether the checker confirmed the finding for this very statement."""
    return finding.seal is not None and finding.seal.statement == _digest(statement)


def opened(finding: Finding, statement: Statement, theorems: Mapping[str, Statement]) -> Checked:
    """The proof that `confirm` accepted, to be read without replaying what is not looked at."""
    seal = finding.seal
    if not (seal and finding.proof and seal.proposal == finding.proposal):
        raise Rejected("it has not been confirmed")
    if not is_about(finding, statement):
        raise Rejected("it was confirmed for another statement")
    if any(id not in theorems or _digest(theorems[id]) != d for id, d in seal.theorems.items()):
        raise Rejected("it was confirmed from other theorems")
    trust = Trust(theorems, lambda query: True)
    return _issue(Checked, goal=_goal(statement, seal.proposal), step=finding.proof, trust=trust)


def checked(statement: Statement, proposal: Proposal, trust: Trust) -> Checked | None:
    """The proposal's proof, replayed; None for a witness that needs none. Raises `Rejected`."""
    verdict, proof = proposal.verdict, proposal.proof
    if not verdict.needs_evidence:
        raise Rejected(f"no evidence establishes the verdict `{verdict}`")
    try:
        if verdict != Verdict.VACUOUS:
            _admit(statement, proposal, trust)
        elif proposal.support:
            raise Rejected("a contradiction has no point to support")
        if verdict == Verdict.REFUTED and proof is None:
            if meets(statement.claim, proposal.point):
                raise Rejected("the claim holds at the witness")
            return None
    except Undecided as error:
        raise Rejected(f"the point cannot be replayed: {error}") from None
    if proof is None:
        raise Rejected("the proof is missing")
    # The label `witness` would not show that a step is z3's word.
    trust = Trust(trust.theorems) if verdict == Verdict.REFUTED else trust
    return replay(_goal(statement, proposal), proof, trust)


def _goal(statement: Statement, proposal: Proposal) -> Statement:
    if proposal.verdict == Verdict.REFUTED:
        failure = isinstance(proposal.proof, Fails)
        return (failure_at if failure else negation_at)(statement, proposal.point)
    return unfolded(statement) if proposal.verdict == Verdict.PROVED else contradiction(statement)


def _admit(statement: Statement, proposal: Proposal, trust: Trust) -> None:
    point, support = proposal.point, proposal.support
    plain, owed = unevaluated(statement, point) if support else (statement, None)
    if not admits(plain, point):
        raise Rejected("the point does not meet the assumptions")
    if support and owed is None:
        raise Rejected("no assumption needs the point's support")
    if support and owed:
        judge = None if proposal.verdict == Verdict.REFUTED else trust.unsatisfiable
        replay(owed, support, Trust({}, judge))


@lru_cache(maxsize=1024)
def _digest(statement: Statement) -> str:
    """Unlike the statement's terms, this stays the same when it is pickled."""
    return format_1.digest(format_1.write_statement(statement))


def _issue(kind: type[T], **values: object) -> T:
    issued = object.__new__(kind)
    vars(issued).update(values)
    return issued
