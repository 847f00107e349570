"""Choosing instances of the axioms about sin, cos, atan and acos."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product

from derive.check.goal import subgoal
from derive.check.meaning.evaluate import decided
from derive.check.meaning.values import ball
from derive.core.errors import DeriveError
from derive.core.functions import acos, pi
from derive.core.statement import Statement
from derive.core.term import Term, number, rewrite, symbol
from derive.search.base.numbers import midpoint
from derive.search.base.shapes import CIRCULAR, comparisons, new_name, solved, special
from derive.search.methods.prover import Prover

Choice = tuple[str, tuple[Term, ...]]  # an axiom and its arguments
MAX_TERMS = 5
_ORDERS = {"sin": "sin increases", "cos": "cos decreases"}
_UNDONE_BY = {"atan": "sin increases", "acos": "cos decreases"}


def groups(prover: Prover, goal: Statement) -> Iterator[list[Choice]]:
    """Small groups of facts, the likeliest first."""
    terms = [t for t in special(goal) if t.op in CIRCULAR and t.args][:MAX_TERMS]
    varying = [t for t in terms if t.free]
    values = [choice for t in terms if not t.free and t.op in _UNDONE_BY for choice in _value(t)]
    angles = (
        t.args[0] + pi() / 2 if t.op == "cos" else t.args[0] for t in varying if t.op in _ORDERS
    )
    signs: list[Choice] = [("sine sign", (_near_zero(prover, goal, u),)) for u in angles]
    if values:
        yield values
    yield from ([*values, *signs, choice] for choice in _solved(goal, varying))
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


def _near_zero(prover: Prover, goal: Statement, angle: Term) -> Term:
    """The angle less some half turns, if that is seen to bring it within one of 0."""
    for turns in (0, 1, -1, 2, -2, 3, 4) if goal.assumptions else ():
        rest = angle - turns * pi() if turns else angle
        if prover.quickly(subgoal(goal, (-pi() <= rest) & (rest <= pi()))):
            return rest
    return angle


def _angle(term: Term) -> Term | None:
    """The simple multiple of pi that a constant seems to be."""
    with suppress(DeriveError):
        share = decided({}, lambda at: midpoint(ball(at.value(term / pi()))))
        if abs(share - (near := share.limit_denominator(12))) < 1e-20:
            return number(near) * pi()
    return None


def _value(term: Term) -> list[Choice]:
    angle = _angle(term)
    return [] if angle is None else [(_UNDONE_BY[term.op], (term, angle))]


def _solved(goal: Statement, terms: list[Term]) -> Iterator[Choice]:
    """A function that the claim compares with something is undone."""
    z = symbol(new_name("z", goal))
    for term, part in product(terms, comparisons(goal.claim)):
        if (other := solved(rewrite(part, term, z), z.value)) is None:
            continue
        if term.op in _UNDONE_BY:
            yield _UNDONE_BY[term.op], (term, other)
        elif not other.free and (angle := _angle(acos(other))) is not None:
            yield _ORDERS[term.op], (term.args[0], angle if term.op == "cos" else pi() / 2 - angle)
