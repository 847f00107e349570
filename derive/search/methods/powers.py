"""Tactics for polynomial goals whose degree is what makes them hard."""

from functools import lru_cache
from itertools import permutations
from math import comb

from derive.check.goal import subgoal, unknown
from derive.core.functions import And, Eq, constant
from derive.core.proof import Algebra, Given, Lemma, Proof
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term, number
from derive.search.algebra.lowering import lowered
from derive.search.base.shapes import new_name, special, subterms
from derive.search.methods.prover import Attempt, Prover
from derive.search.methods.structure import hidden
from derive.search.sums.script import Script

MANY_TERMS = 1_500  # of a power, multiplied out
HIGH, FEW = 200, 6  # an exponent; powers, and how far apart their exponents are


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

    return prover.apply(goal, Lemma(And(*known)), prover.at_depth(0), _forgetting(prover, bases))


@lru_cache(maxsize=1 << 16)
def _high(term: Term) -> tuple[Term, ...]:
    """The powers with a large whole exponent, outside binders."""
    exponent = constant(term.args[1]) if term.op == "^" and term.args[0].free else None
    if exponent is not None and exponent.denominator == 1 and exponent >= HIGH:
        return (term,)
    parts = () if term.operator.binds else term.args
    return tuple(dict.fromkeys(power for part in parts for power in _high(part)))


def high_powers(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    """Take a few close powers of one base, as in a long queue's formulas, for multiples of a
    symbol of which only Bernoulli's bounds and the order with 1 are known.
    """
    if not 0 < len(powers := _high(goal.claim)) <= FEW or goal.claim.op == "defined":
        return None
    least = min(powers, key=lambda power: constant(power.args[1]) or 0)
    base, exponent = least.args
    gaps = [constant(power.args[1] - exponent) or 0 for power in powers]
    if any(power.args[0] is not base for power in powers) or max(gaps) > FEW or base.op == "+":
        return None
    facts = [
        Eq(power, least * base ** number(gap)) for power, gap in zip(powers, gaps, strict=True)
    ]
    script, below = Script(prover, goal), number(-(constant(exponent) or 0))
    facts.append(Eq(least * base**below, 1))
    if not all(script.take(Lemma(fact), prover.quickly) for fact in (least > 0, *facts)):
        return None
    script.cite("power against one", base, exponent)
    script.cite("Bernoulli", base, exponent)
    script.cite("Bernoulli", base, below)
    proof = script.ending(_forgetting(prover, [*powers, base**below])(script.goal))
    # Factoring such powers of a quotient takes seconds, so that waits for a later round.
    return False if proof is None and base.op == "/" and prover.effort.depth < 2 else proof


def _forgetting(prover: Prover, terms: list[Term]) -> Attempt:
    if not terms:
        return lambda sub: prover.algebra(sub, 0.3, solver=False)
    rest = _forgetting(prover, terms[1:])

    def exists(sub: Statement) -> Proof | None:
        return prover.quickly(sub) if unknown(sub, [sub.claim]) else Given()

    return lambda sub: hidden(prover, sub, new_name("w", sub), terms[0], exists, rest)


def fewer_variables(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    effort = prover.effort
    if not effort.solver or depth < effort.depth or len(goal.symbols) != 3 or special(goal):
        return None
    problem = prover.problem(goal)
    proof = lowered(problem, prover.budget, 30 * effort.solver) if problem else None
    return proof and Algebra(then=(proof,))
