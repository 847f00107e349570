"""Quantities that an equation with exp or log defines: solve it for a parameter instead."""

from functools import partial

from derive.core.functions import Eq
from derive.core.operators import INEQUALITIES, OPPOSITE
from derive.core.proof import Cases, Keep, Lemma, Proof, Put
from derive.core.statement import Statement
from derive.core.term import Term, symbol
from derive.search.base.shapes import is_transcendental, subterms
from derive.search.base.solving import solution
from derive.search.methods.prover import Prover


def inversion(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """The conditions on the parameters become the transcendental part, so one of them is
    shown to fail wherever the claim does.
    """
    if not depth or goal.claim.op not in INEQUALITIES or _is_hard(goal.claim):
        return None
    return prover.guess(partial(_inverted, prover, goal, depth=depth, solved=False))


def _inverted(prover: Prover, goal: Statement, depth: int, solved: bool) -> Proof | None:
    for equation in goal.assumptions:
        if equation.op == "=" and _is_hard(equation):
            names = sorted(equation.free - goal.integers)
            for name in sorted(names, key=lambda name: name in goal.claim.free):
                if (value := solution(goal, equation, name)) is not None:
                    return _eliminating(prover, goal, equation, symbol(name), value, depth)
            return None
    if not solved:
        return None
    return prover.prove(goal, depth) if _is_hard(goal.claim) else _contraposed(prover, goal, depth)


def _eliminating(
    prover: Prover, goal: Statement, equation: Term, x: Term, value: Term, depth: int
) -> Proof | None:
    def put(sub: Statement) -> Proof | None:
        return prover.apply(sub, Put(x.value, value), tidied)

    def tidied(sub: Statement) -> Proof | None:
        kept = [k for k, a in enumerate(sub.assumptions) if a is not Eq(value, value)]
        step = Keep(tuple(kept))
        return prover.apply(sub, step, lambda g: _inverted(prover, g, depth, solved=True))

    def without(sub: Statement) -> Proof | None:
        kept = [k for k, a in enumerate(sub.assumptions) if a is not equation]
        return prover.apply(sub, Keep(tuple(kept)), put)

    if equation is Eq(x, value) or equation is Eq(value, x):
        return put(goal)
    return prover.apply(goal, Lemma(Eq(x, value)), prover.at_depth(0), without)


def _contraposed(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    hard = [a for a in goal.assumptions if a.op in INEQUALITIES and _is_hard(a)]
    hard.sort(key=lambda a: -len(a.free & goal.claim.free))

    def denying(condition: Term, sub: Statement) -> Proof | None:
        def alone(g: Statement) -> Proof | None:
            kept = [k for k, a in enumerate(g.assumptions) if not _is_hard(a)]
            return prover.apply(g, Keep(tuple(kept)), prover.at_depth(depth))

        step = Lemma(Term(OPPOSITE[condition.op], condition.args))
        return prover.apply(sub, step, alone, prover.algebra)

    failure = Term(OPPOSITE[goal.claim.op], goal.claim.args)
    step = Cases((goal.claim, failure))
    for condition in hard[:3]:
        attempts = prover.algebra, prover.at_depth(0), partial(denying, condition)
        if proof := prover.apply(goal, step, *attempts):
            return proof
    return None


def _is_hard(formula: Term) -> bool:
    return any(t.free and is_transcendental(t) for t in subterms(formula))
