"""Tactics for integers: a few cases written out, induction, and sums term by term."""

import math
from functools import partial

from derive.check.goal import subgoal
from derive.check.meaning.evaluate import meets
from derive.check.summation import term_at
from derive.core.functions import Eq, constant
from derive.core.operators import INEQUALITIES
from derive.core.proof import Cases, Induction, Lemma, Proof, StrongInduction, Termwise
from derive.core.statement import Statement
from derive.core.term import INFINITY, Term, number, substitute, symbol
from derive.core.unknowns import CALLS, has, has_calls
from derive.search.base.shapes import bounds, is_opaque_sum, new_name, special, subterms
from derive.search.methods.prover import Attempt, Prover, postponed

MAX_CASES = 60


def _counters(goal: Statement) -> list[Term]:
    """Integer symbols in exponents, factorials, calls, and the bounds of sums and products."""
    places = [t.args[1:] for t in special(goal) if t.op in ("^", "sum", "product")]
    places += [t.args for t in special(goal) if t.op in ("exp", "log", "factorial", *CALLS)]
    names = frozenset().union(*(arg.free for args in places for arg in args))
    return [symbol(name) for name in sorted(names & goal.integers & set(goal.symbols))]


def _ends(prover: Prover, goal: Statement, n: Term, side: int) -> list[Term]:
    """Integers that bound `n` from below (side 1) or above (-1), the tightest first."""
    found = []
    for bound in bounds(goal, n.value):
        if (fixed := constant(bound)) is not None:
            whole = math.ceil(fixed) if side > 0 else math.floor(fixed)
            options = [number(whole + side), number(whole)]
        else:
            options = [bound + side, bound] if bound.free <= goal.integers else []
        holding = (e for e in options if prover.quickly(subgoal(goal, side * (n - e) >= 0)))
        found += [end for end in [next(holding, None)] if end is not None]
    return sorted(found, key=lambda end: -side * end.value if end.op == "num" else -math.inf)


def _first(prover: Prover, goal: Statement, n: Term, values: range, rest: Attempt) -> Proof | None:
    step = Cases((*(Eq(n, k) for k in values), n >= values.stop))
    each = [prover.at_depth(max(prover.effort.depth - 1, 0))] * len(values)
    return prover.apply(goal, step, prover.algebra, *each, rest)


def enumeration(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    for n in _counters(goal):
        lows, highs = (
            [e.value for e in _ends(prover, goal, n, s) if e.op == "num"] for s in (1, -1)
        )
        if lows and highs and 0 < highs[0] - lows[0] < MAX_CASES:
            return _first(prover, goal, n, range(int(lows[0]), int(highs[0]) + 1), prover.quickly)
    return None


def natural_induction(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Induction comes first where the integer only counts terms or factors."""
    whole = _capped(goal) if depth else None
    last = term_at(whole, whole.args[3]) if whole is not None and whole.op == "sum" else None
    if last is not None and prover.quickly(subgoal(goal, last > 0)):
        return None  # a fixed bound on a sum that grows needs `strengthening`
    return _induction(prover, goal, depth) if _only_counts(goal) else None


def late_induction(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    return _induction(prover, goal, depth) if depth > 1 and not _only_counts(goal) else None


def strong_induction(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """For a recurrence of several steps, or one that moves other symbols too."""
    counters = _counters(goal) if depth and has_calls(goal.claim) else []
    for n in counters:
        for base in _ends(prover, goal, n, 1)[:1]:
            others = tuple(sorted(goal.claim.free - n.free - base.free))
            for varying in dict.fromkeys(((), others)):
                step, rest = StrongInduction(n.value, base, varying), prover.at_depth(0)
                if proof := prover.guess(partial(prover.apply, goal, step, prover.algebra, rest)):
                    return proof
    return None


def _only_counts(goal: Statement) -> bool:
    terms = special(goal)
    plain = (t.op == "^" and t.args[0].free.isdisjoint(goal.integers) for t in terms)
    return any(is_opaque_sum(t) or t.op in ("factorial", *CALLS) for t in terms) or all(plain)


def _induction(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """From a lower bound; or from a little later, with the first cases written out."""
    counters = _counters(goal) if depth else []
    if has(["factorial"], goal.claim):  # a length is by far the likeliest
        lengths = [t.args[3] for t in subterms(goal.claim) if is_opaque_sum(t)]
        counters = [n for n in counters if any(n.value in t.free for t in lengths)] or counters
    for n in counters:

        def upward(base: Term, n: Term = n) -> Attempt:
            step = Induction(n.value, base)
            return lambda g: prover.apply(g, step, prover.algebra, prover.at_depth(depth - 1))

        for base in _ends(prover, goal, n, 1)[:2]:
            if proof := prover.guess(partial(upward(base), goal), 1 / len(counters) ** 2):
                return proof
            for delay in (1, 3) if base.op == "num" and depth > 1 else ():
                values = range(int(base.value), int(base.value) + delay)
                later = partial(_first, prover, goal, n, values, upward(number(values.stop)))
                if proof := prover.guess(later, 0.3 / len(counters) ** 2):
                    return proof
    return None


def _capped(goal: Statement) -> Term | None:
    """The sum or product up to n on which the claim puts a bound that is free of n."""
    if goal.claim.op not in INEQUALITIES:
        return None
    whole, bound = goal.claim.args if goal.claim.op in ("<", "<=") else goal.claim.args[::-1]
    counted = is_opaque_sum(whole) and whole.args[3].op == "sym"
    return whole if counted and whole.args[3].free.isdisjoint(bound.free) else None


def strengthening(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """A fixed bound on a growing sum or product is carried by induction once it has a tail."""
    if not depth or (whole := _capped(goal)) is None:
        return None
    bound = goal.claim.args[goal.claim.args[0] is whole]
    body, index, _, n = whole.args
    last = substitute(body if whole.op == "sum" else body - 1, {index.value: n})
    ratios = [t.args[0] for t in subterms(body) if t.op == "^" and t.args[1] is index]
    for tail in (*(last * r / (1 - r) for r in ratios), n * last, last, 2 * n * last):
        stronger = whole + tail <= bound if whole.op == "sum" else whole <= bound * (1 - tail)
        if proof := prover.guess(partial(_carried, prover, goal, n, stronger)):
            return proof
    return None


def _carried(prover: Prover, goal: Statement, n: Term, stronger: Term) -> Proof | None:
    """By the stronger claim, from the first value at which that holds."""

    def by_lemma(sub: Statement) -> Proof | None:
        return prover.apply(
            sub, Lemma(stronger), partial(_induction, prover, depth=1), prover.at_depth(0)
        )

    bases = [int(end.value) for end in _ends(prover, goal, n, 1) if end.op == "num"]
    if stronger.free != n.free or not bases:
        return by_lemma(goal)
    values = range(bases[0], bases[0] + MAX_CASES // 2)
    start = next((k for k in values if meets(stronger, {n.value: number(k)})), None)
    if start is None:
        return None
    return (
        by_lemma(goal)
        if start == values.start
        else _first(prover, goal, n, range(values.start, start), by_lemma)
    )


def termwise(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Assume that each finite sum is positive, or at least zero, if its terms are."""
    sums = [t for t in special(goal) if t.op == "sum" and t.args[3] is not INFINITY]
    sums += [t for t in goal.claim.args if t.op == "sum" and t.args[3] is not INFINITY]

    def signing(terms: list[Term], sub: Statement) -> Proof | None:
        if not terms:
            return None if sub == goal else prover.algebra(sub, 0.3)
        index, each = new_name("i", sub, terms[0]), prover.at_depth(0)
        for strict in (True, False):
            step = Termwise(terms[0], index, strict)
            if prover.apply(sub, step, each, postponed):
                return prover.apply(sub, step, each, lambda g: signing(terms[1:], g))
        return signing(terms[1:], sub)

    return signing(list(dict.fromkeys(sums))[:4], goal)
