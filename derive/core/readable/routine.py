"""Steps that a reader takes unaided: linear inequalities that follow from linear ones."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from derive.core.functions import conjuncts
from derive.core.proof import (
    Algebra,
    Chart,
    Combine,
    Evaluate,
    Forget,
    Given,
    Keep,
    Parts,
    Proof,
    Reduce,
    Signs,
    Solve,
    Split,
    Suppose,
    has,
    steps,
)
from derive.core.readable.appearance import positively, shown, size
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, FALSE, ZERO, Term

MOST_ITEMS = 12  # parts or cases that are told one by one
LONG_LIST = 8
_LOGIC = (Parts, Suppose, Keep, Given, Evaluate, Algebra, Signs, Forget)
_REDUCING = (Algebra, Chart, Solve, Reduce, Forget, Signs)
_UNKNOWNS = ("sym", "num", "true", "false", "root", "floor", "call", "entry", "partial")
_NONLINEAR = re.compile(r"\^|[^\W\d]\w*\*|@\d+\*")


def is_routine(goal: Statement, proof: Proof) -> bool:
    """Any side of a hypothesis counts as an unknown, however involved it is."""
    if isinstance(proof, Keep):
        kept = tuple(goal.assumptions[k] for k in proof.assumptions)
        goal = replace(goal, assumptions=kept)
        return _is_bracket(goal) or is_routine(goal, proof.then[0])
    if not all(map(_is_linear_step, steps(proof))):
        return False
    if is_linear(goal.claim):
        return True
    known = {side for assumption in goal.assumptions for side in _sides(assumption)}

    def is_known(claim: Term) -> bool:
        if claim.op in COMPARISONS:
            left, right = claim.args
            return left is right or all(s in known or is_linear(s) for s in claim.args)
        return claim.operator.connective and all(map(is_known, claim.args))

    def is_given(claim: Term) -> bool:
        return claim in goal.assumptions or (claim.op == "=" and claim.args[0] is claim.args[1])

    return is_known(goal.claim) or (goal.claim.op == "or" and any(map(is_given, goal.claim.args)))


def _is_bracket(goal: Statement) -> bool:
    """Such as `1 - p*q > 0`, from a few bounds on its letters."""
    claim = goal.claim
    if claim.op not in (">", ">=") or claim.args[1] is not ZERO or size(claim) > 9:
        return False
    bounds = (a for a in goal.assumptions if not a.free.isdisjoint(claim.free))
    return all(map(is_linear, bounds)) and not any(t.op in ("^", "/") for t in claim.walk())


def is_evident(goal: Statement, step: Proof) -> bool:
    """A hypothesis, a term's being defined, or a few symbols that the signs settle at once."""
    if isinstance(step, Given) or goal.claim.op == "defined" or is_routine(goal, step):
        return True
    return is_at_once(step) and size(goal.claim) <= 6


def is_plain(goal: Statement, step: Proof) -> bool:
    """A step of algebra that a sentence explains: a few sums of known facts, an equation whose
    sides reduce to the same, or signs that are read off.
    """
    if is_reduction(goal, step) or only_adds(step):
        return True
    return is_routine(goal, step) and not (goal.claim is FALSE and has(step, Chart))


def is_reduction(goal: Statement, step: Proof) -> bool:
    return goal.claim.op == "=" and all(isinstance(move, _REDUCING) for move in steps(step))


def only_adds(proof: Proof) -> bool:
    """A few substitutions and sums of known facts, with no cases and no products of facts."""
    moves = [step for step in steps(proof) if not isinstance(step, Algebra | Forget | Signs)]
    single = all(is_plain_sum(step) for step in moves if isinstance(step, Combine))
    return single and len(moves) <= 3 and all(isinstance(s, Solve | Combine) for s in moves)


def is_involved(proof: Proof) -> bool:
    """Whether a sign takes more than one move, not counting substitutions."""
    return sum(isinstance(step, Chart | Combine | Split) for step in steps(proof)) > 1


def unkept(step: Proof) -> Proof:
    """The step that follows the forgetting of hypotheses."""
    return unkept(step.then[0]) if isinstance(step, Keep) else step


def are_plain_equations(parts: Sequence[tuple[Statement, Proof]]) -> bool:
    """Several equations whose sides reduce to the same, which share a sentence."""
    at_once = (goal.claim.op == "=" and is_at_once(p) for goal, p in parts)
    return len(parts) > 2 and all(at_once)


def worth_telling(proofs: Sequence[Proof]) -> list[int]:
    """The places of the parts that are told. In a long list, the first of each kind is."""
    kinds: dict[object, int] = {}
    for place, proof in enumerate(map(unkept, proofs)):
        alike = len(proofs) > LONG_LIST and isinstance(proof, Algebra)
        kinds.setdefault(tuple(map(type, steps(proof))) if alike else place, place)
    return list(kinds.values())[:MOST_ITEMS]


def is_at_once(proof: Proof) -> bool:
    """The signs of the factors settle it."""
    return unkept(proof) == Algebra(then=(Signs(),))


def is_idle(condition: Term, goal: Statement) -> bool:
    """A case that is the claim, or that plainly denies a hypothesis or the claim's premise."""
    premises = conjuncts(goal.claim.args[0]) if goal.claim.op == "->" else []
    known = (*goal.assumptions, *premises)
    if condition.op == "not" and all(part in known for part in conjuncts(condition.args[0])):
        return True
    denied = (_excludes(a, b) for a in conjuncts(condition) for b in known)
    return is_the_claim(condition, goal) or any(denied)


def is_the_claim(condition: Term, goal: Statement) -> bool:
    return _relation(condition) == _relation(goal.claim)


def _excludes(first: Term, second: Term) -> bool:
    (subject, outcomes), (other, allowed) = _relation(first), _relation(second)
    return subject == other and outcomes.isdisjoint(allowed)


def _relation(formula: Term) -> tuple[frozenset[Term], frozenset[object]]:
    """What a formula is about, and the outcomes that it allows: of a comparison, the side that
    is the larger, or `None` for a tie.
    """
    formula = positively(formula)
    if formula.op not in COMPARISONS:
        denied = formula.op == "not"
        return frozenset(formula.args if denied else [formula]), frozenset([not denied])
    left, right = formula.args
    larger = {">": left, "<": right, "=": None}
    marks = "<>" if formula.op == "!=" else formula.op
    return frozenset(formula.args), frozenset(larger[mark] for mark in marks)


def _sides(formula: Term) -> list[Term]:
    if formula.operator.connective:
        return [side for part in formula.args for side in _sides(part)]
    return list(formula.args) if formula.op in COMPARISONS else []


@lru_cache(maxsize=1 << 12)
def is_linear(term: Term) -> bool:
    term = shown(term)
    if term.op in _UNKNOWNS or not term.free:
        return True
    scaled = term.op == "*" and sum(bool(a.free) for a in term.args) == 1
    scaled = scaled or (term.op == "/" and not term.args[1].free)
    row = term.operator
    linear = term.op in ("+", "neg", *COMPARISONS) or row.connective or row.branching
    return (scaled or linear) and all(map(is_linear, term.args))


def is_plain_sum(step: Combine) -> bool:
    """Whether it adds up multiples of facts, and multiplies no two."""
    powers = ([k for text, k in p if not text.lstrip("-").isdigit()] for p in step.products)
    return all(sum(own) <= 1 for own in powers)


def _is_linear_step(step: Proof) -> bool:
    if isinstance(step, Combine):
        factors = (text for product in step.products for text, _ in product)
        return is_plain_sum(step) and not any(map(_NONLINEAR.search, factors))
    if isinstance(step, Split | Solve | Chart):
        texts = (step.top, step.bottom) if isinstance(step, Chart) else (step.polynomial,)
        return not any(map(_NONLINEAR.search, texts))
    return isinstance(step, _LOGIC)
