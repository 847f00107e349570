"""Choosing instances of the axioms about sin, cos, atan and acos."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from derive.check.meaning.evaluate import ball, decided
from derive.core.errors import DeriveError
from derive.core.functions import pi
from derive.core.statement import Statement
from derive.core.term import Term, number, rewrite, symbol
from derive.search.base.numbers import midpoint
from derive.search.base.shapes import CIRCULAR, comparisons, new_name, solved, special

Choice = tuple[str, tuple[Term, ...]]  # an axiom and its arguments
MAX_TERMS = 5
_ORDERS = {"sin": "sin increases", "cos": "cos decreases"}
_UNDONE_BY = {"atan": "sin increases", "acos": "cos decreases"}
_LANDMARKS = [Fraction(*pair) for pair in ((1, 3), (2, 3), (1, 4), (1, 6), (3, 4), (5, 6))]


def groups(goal: Statement) -> Iterator[list[Choice]]:
    """Small groups of facts, the likeliest first."""
    terms = [t for t in special(goal) if t.op in CIRCULAR and t.args][:MAX_TERMS]
    if not terms:
        return
    values = [choice for t in terms if not t.free for choice in _value(t)]
    varying = [t for t in terms if t.free]
    angles = list(dict.fromkeys(t.args[0] for t in varying if t.op in _ORDERS))
    signs: list[Choice] = [("sine sign", (v,)) for u in angles for v in (u, u + pi() / 2)]
    yield from [values] if values else ()
    yield from ([*values, choice] for choice in _solved(goal, varying))
    if signs:
        yield signs
    for a, b in combinations(varying, 2):
        if a.op == b.op == "atan":
            yield [("atan increases", (a.args[0], b.args[0]))]
        elif a.op == b.op:
            yield [
                (_ORDERS[a.op], (*a.args, *b.args))
                if a.op in _ORDERS
                else ("cos decreases", (a, b))
            ]
    smooth = [t for t in varying if t.op != "acos"]
    for degree in (2, 3, 4, 5, 7) if smooth else ():
        yield [*signs, *(("Taylor", (t, number(degree))) for t in smooth)]
    for t in (t for t in varying if t.op in _ORDERS):
        for k in _LANDMARKS:
            yield [(_ORDERS[t.op], (t.args[0], number(k) * pi()))]
    for turns in (1, -1, 2, -2) if signs else ():
        yield [(name, (u - turns * pi(),)) for name, (u,) in signs]


def _value(term: Term) -> list[Choice]:
    """A constant inverse function that seems to be a simple multiple of pi."""
    with suppress(DeriveError):
        share = decided({}, lambda at: midpoint(ball(at.value(term / pi()))))
        near = share.limit_denominator(12)
        if term.op in _UNDONE_BY and abs(share - near) < 1e-20:
            return [(_UNDONE_BY[term.op], (term, number(near) * pi()))]
    return []


def _solved(goal: Statement, terms: list[Term]) -> Iterator[Choice]:
    """An inverse function is compared with an angle by undoing it."""
    z = symbol(new_name("z", goal))
    for term in (t for t in terms if t.op in _UNDONE_BY):
        for part in comparisons(goal.claim):
            if (other := solved(rewrite(part, term, z), z.value)) is not None:
                yield _UNDONE_BY[term.op], (term, other)
