"""Replaying a finding. Nothing is proved, refuted or vacuous unless it passes here."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from derive.check import rules
from derive.check.goal import at, unfolded
from derive.check.meaning.calculus import unfold
from derive.check.meaning.evaluate import meets
from derive.check.meaning.series import is_integer
from derive.check.meaning.translate import counterexample
from derive.check.polynomials import algebra
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.facts import Facts
from derive.core import limits
from derive.core.errors import DeriveError, InputError, Rejected
from derive.core.functions import defined
from derive.core.statement import Finding, Point, Proof, Statement, Verdict
from derive.core.term import FALSE, symbol

Goal = Statement | Facts


@dataclass(frozen=True)
class Trust:
    """What a proof may lean on: earlier theorems, and a judge of SMT-LIB queries."""

    theorems: Mapping[str, Statement] = field(default_factory=dict)
    unsatisfiable: Callable[[str], bool] | None = None


@dataclass(frozen=True)
class Node:
    """A checked step, with the goal that it settled."""

    goal: Goal
    step: Proof
    children: tuple[Node, ...]


def subgoals(goal: Goal, step: Proof, trust: Trust) -> Sequence[Goal]:
    rule = step["rule"]
    if isinstance(goal, Statement):
        if rule == "algebra":
            return [counterexample(goal).facts]
        return (
            rules.use(goal, step, trust.theorems)
            if rule == "use"
            else rules.RULES[rule](goal, step)
        )
    if goal.impossible and rule != "signs":
        raise Rejected("the proof goes on after its contradiction")
    if rule != "solver":
        return algebra.RULES[rule](goal, step)
    if step["query"] != algebra.query(goal, step["integers"]):
        raise Rejected("the saved query is not the one that the statement leads to")
    if trust.unsatisfiable is None or not trust.unsatisfiable(step["query"]):
        raise Rejected("the solver did not confirm the saved query")
    return []


def replay(goal: Goal, proof: Proof, trust: Trust, depth: int = 0) -> Node:
    if depth > limits.PROOF_DEPTH:
        raise InputError(f"a proof is nested more than {limits.PROOF_DEPTH} steps deep")
    try:
        pairs = list(zip(subgoals(goal, proof, trust), proof.get("then", []), strict=True))
    except Rejected:
        raise
    except DeriveError as error:
        raise Rejected(str(error)) from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Rejected(f"a step is malformed ({type(error).__name__}: {error})"[:200]) from None
    return Node(goal, proof, tuple([replay(g, p, trust, depth + 1) for g, p in pairs]))


def steps(proof: Proof) -> Iterator[Proof]:
    stack = [proof]
    while stack:
        step = stack.pop()
        yield step
        stack.extend(reversed(step.get("then", [])))


def admits(statement: Statement, point: Point) -> bool:
    """The point gives every symbol a value and meets the assumptions. May raise `Undecided`."""
    if sorted(point) != statement.symbols or any(t.free or t.is_formula for t in point.values()):
        return False
    whole = [is_integer(symbol(name)) for name in point if name in statement.integers]
    conditions = [*map(defined, point.values()), *whole, *statement.assumptions]
    return all(meets(condition, point) for condition in conditions)


def negation_at(statement: Statement, point: Point) -> Statement:
    """The goal that a refutation proves when evaluation alone cannot decide the claim."""
    values = {name: unfold(term) for name, term in point.items()}
    return at(unfolded(Statement(~statement.claim)), values)


def contradiction(statement: Statement) -> Statement:
    return unfolded(Statement(FALSE, statement.assumptions, statement.integers))


def confirm(statement: Statement, finding: Finding, trust: Trust) -> Node | None:
    """Raise `Rejected` unless the evidence establishes the verdict. Returns the checked proof."""
    verdict, proof = finding.verdict, finding.proof
    if verdict in (Verdict.CHECKED, Verdict.OPEN):
        return None
    try:
        if verdict != Verdict.VACUOUS and not admits(statement, finding.point):
            raise Rejected("the point does not meet the assumptions")
        if verdict == Verdict.REFUTED and proof is None:
            if meets(statement.claim, finding.point):
                raise Rejected("the claim holds at the witness")
            return None
    except Undecided as error:
        raise Rejected(f"the point cannot be replayed: {error}") from None
    if proof is None:
        raise Rejected("the proof is missing")
    if verdict == Verdict.REFUTED:
        # The label `witness` would not show that a step is z3's word.
        return replay(negation_at(statement, finding.point), proof, Trust(trust.theorems))
    goal = unfolded(statement) if verdict == Verdict.PROVED else contradiction(statement)
    return replay(goal, proof, trust)
