"""Points at which a claim may fail and that floats miss: irrational, or just inside a bound."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from derive.check.meaning.calculus import derivative
from derive.check.meaning.unfolding import unfold
from derive.core.functions import constant
from derive.core.statement import Point, Statement
from derive.core.term import Term, number, substitute, symbol
from derive.search.analysis.asking import crossings, tidied
from derive.search.base.budget import Budget
from derive.search.base.shapes import bounds, comparisons, gap, is_transcendental, subterms

MOST = 6  # places for one term and one symbol


def contacts(goal: Statement, inside: list[Point], budget: Budget) -> Iterator[Point]:
    """Move one symbol to where the two sides meet or touch, or to where a divisor vanishes."""
    terms = subterms(goal.claim)
    if not any(map(is_transcendental, terms)) or any(t.operator.binds for t in terms):
        return
    alone = Statement(goal.claim)
    for start in inside[:2]:
        for name in sorted(goal.claim.free - goal.integers)[:4]:
            others = {k: unfold(v) for k, v in start.items() if k != name}
            for end in (c for c in map(constant, bounds(goal, name)) if c is not None):
                steps = (
                    side * (abs(end) or Fraction(1)) / 10**k for k in (5, 15) for side in (1, -1)
                )
                yield from ({**start, name: number(end + step)} for step in steps)
            for term in _telling(goal.claim, terms, name):
                budget.spend(300)
                places = crossings(alone, unfold(substitute(term, others)), symbol(name))
                yield from ({**start, name: tidied(alone, p)} for p in islice(places, MOST))


def _telling(claim: Term, terms: list[Term], name: str) -> Iterator[Term]:
    for part in islice(comparisons(claim), 3):
        if part.op in ("<", ">", "!="):
            yield from (derivative(gap(part), name), gap(part))
    yield from (t.args[1] for t in terms if t.op == "/" and name in t.args[1].free)
