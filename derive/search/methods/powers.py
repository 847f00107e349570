"""Tactics for polynomial goals whose degree is what makes them hard."""

from functools import lru_cache
from itertools import permutations
from math import comb

from derive.check.goal import subgoal
from derive.core.functions import And, constant
from derive.core.proof import Algebra, Lemma, Proof
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term
from derive.search.algebra.lowering import lowered
from derive.search.base.shapes import new_name, special, subterms
from derive.search.methods.prover import Attempt, Prover
from derive.search.methods.structure import hidden

MANY_TERMS = 1_500  # of a power, multiplied out


def _is_vast(term: Term) -> bool:
    exponent = constant(term.args[1]) if term.op == "^" and term.args[0].op == "+" else None
    count = len(term.args[0].args) if exponent and exponent.denominator == 1 else 0
    return count > 2 and comb(abs(int(exponent or 0)) + count - 1, count - 1) > MANY_TERMS


@lru_cache(maxsize=1 << 16)
def _has_vast(term: Term) -> bool:
    return _is_vast(term) or any(map(_has_vast, term.args))


def vast_powers(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Forget all about the bases of high powers, but how they compare with 0, 1 and each other."""
    if not _has_vast(goal.claim):
        return None
    powers = [t for t in subterms(goal.claim) if t.op == "^"]
    bases = list(dict.fromkeys(t.args[0] for t in powers if t.args[0].op == "+"))[:4]
    known = []
    for low, high in permutations([ZERO, ONE, *bases], 2):
        options = (low < high, low <= high) if low.free or high.free else ()
        known += [c for c in options if prover.quickly(subgoal(goal, c))][:1]

    def naming(terms: list[Term]) -> Attempt:
        if not terms:
            return lambda sub: prover.algebra(sub, 0.3, solver=False)
        return lambda sub: hidden(
            prover, sub, new_name("w", sub), terms[0], prover.quickly, naming(terms[1:])
        )

    return prover.apply(goal, Lemma(And(*known)), prover.at_depth(0), naming(bases))


def fewer_variables(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    effort = prover.effort
    if not effort.solver or depth < effort.depth or len(goal.symbols) != 3 or special(goal):
        return None
    problem = prover.problem(goal)
    proof = lowered(problem, prover.budget, 30 * effort.solver) if problem else None
    return proof and Algebra(then=(proof,))
