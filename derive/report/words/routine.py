"""Steps that a reader takes unaided: linear inequalities that follow from linear ones."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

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
    Signs,
    Solve,
    Split,
    Suppose,
    has,
    steps,
)
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, Term
from derive.report import formulas
from derive.report.prose import Prose, listed, say

ASSUMED = "by assumption"
_LOGIC = (Parts, Suppose, Keep, Given, Evaluate, Algebra, Signs, Forget)
_UNKNOWNS = ("sym", "num", "true", "false", "root", "floor")
_NONLINEAR = re.compile(r"\^|[^\W\d]\w*\*|@\d+\*")


def is_routine(goal: Statement, proof: Proof) -> bool:
    """Any side of a hypothesis counts as an unknown, however involved it is."""
    if not all(map(_is_linear_step, steps(proof))):
        return False
    if _is_linear(goal.claim):
        return True
    known = {side for assumption in goal.assumptions for side in _sides(assumption)}

    def is_plain(claim: Term) -> bool:
        if claim.op in COMPARISONS:
            left, right = claim.args
            return left is right or all(s in known or _is_linear(s) for s in claim.args)
        return claim.operator.connective and all(map(is_plain, claim.args))

    def is_given(claim: Term) -> bool:
        return claim in goal.assumptions or (claim.op == "=" and claim.args[0] is claim.args[1])

    return is_plain(goal.claim) or (goal.claim.op == "or" and any(map(is_given, goal.claim.args)))


def is_evident(goal: Statement, step: Proof) -> bool:
    """A hypothesis, a term's being defined, or a few symbols that the signs settle at once."""
    if isinstance(step, Given) or goal.claim.op == "defined" or is_routine(goal, step):
        return True
    at_once = step == Algebra(then=(Signs(),))
    return at_once and formulas.size(goal.claim) <= 6


def is_mirrored(first: Term, second: Term) -> bool:
    """Equivalences between comparisons, which differ only in that `<` and `>` are swapped."""
    return first.op == second.op == "<->" and all(
        {a.op, b.op} == {"<", ">"} and a.args == b.args
        for a, b in zip(first.args, second.args, strict=True)
    )


def _sides(formula: Term) -> list[Term]:
    if formula.operator.connective:
        return [side for part in formula.args for side in _sides(part)]
    return list(formula.args) if formula.op in COMPARISONS else []


@lru_cache(maxsize=1 << 12)
def _is_linear(term: Term) -> bool:
    term = formulas.shown(term)
    if term.op in _UNKNOWNS or not term.free:
        return True
    scaled = term.op == "*" and sum(bool(a.free) for a in term.args) == 1
    scaled = scaled or (term.op == "/" and not term.args[1].free)
    row = term.operator
    linear = term.op in ("+", "neg", *COMPARISONS) or row.connective or row.branching
    return (scaled or linear) and all(map(_is_linear, term.args))


def _is_linear_step(step: Proof) -> bool:
    if isinstance(step, Combine):
        products = [[f for f in p if not f[0].lstrip("-").isdigit()] for p in step.products]
        single = all(sum(power for _, power in factors) <= 1 for factors in products)
        return single and not any(_NONLINEAR.search(f[0]) for p in products for f in p)
    if isinstance(step, Split | Solve | Chart):
        texts = (step.top, step.bottom) if isinstance(step, Chart) else (step.polynomial,)
        return not any(map(_NONLINEAR.search, texts))
    return isinstance(step, _LOGIC)


def routinely(goal: Statement, proof: Proof, origins: Mapping[Term, Prose]) -> Prose:
    """The step in a sentence."""
    direct = not has(proof, Combine, Chart, Split)
    text = "This follows at once from {}. " if direct else "This follows by combining {}. "
    conclusion = goal.claim.args[1] if goal.claim.op == "->" else goal.claim
    if any(term.operator.branching for term in conclusion.walk()) and _is_linear(conclusion):
        text = text.replace(". ", ", whichever branch applies. ")
    return say(text, facts(goal.assumptions, origins))


def agreement(goal: Statement, origins: Mapping[Term, Prose]) -> Prose:
    """An equation inside a longer proof, whose sides reduce to the same."""
    equations = [a for a in goal.assumptions if a.op == "="]
    return say("Given {}, the two sides reduce to the same. ", facts(equations, origins))


def facts(assumptions: Iterable[Term], origins: Mapping[Term, Prose]) -> Prose:
    """Where these come from: the lemmas and steps by name, if they are few."""
    sources: list[Prose] = []
    for why in (origins.get(assumption, []) for assumption in assumptions):
        lead = str(why[0]) if why else ""
        if lead.startswith("by ") and lead != ASSUMED and [lead[3:], *why[1:]] not in sources:
            sources.append([lead[3:], *why[1:]])
    return ["the facts above"] if len(sources) > 2 else listed([*sources, ["the hypotheses"]])
