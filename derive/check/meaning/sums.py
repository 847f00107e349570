"""The value at a point of a sum, a series or a product."""

from contextlib import suppress
from fractions import Fraction
from functools import reduce

from flint import fmpq

from derive.check.meaning.series import closed_form, moments, summand_parts
from derive.check.meaning.tails import power_law, recurrence
from derive.check.meaning.unfolding import NESTED_TERMS, unfold
from derive.check.meaning.values import (
    EXACT_BITS,
    Evaluator,
    TooLong,
    Undefined,
    Value,
    add,
    ball,
    multiply,
    negated,
    sign,
    subtract,
)
from derive.check.polynomials.algebraic import Undecided
from derive.core import limits
from derive.core.functions import soft
from derive.core.term import INFINITY, ONE, Term, number, substitute, symbol


def indexed(here: Evaluator, term: Term) -> Value:
    body, index, low, high = term.args
    first, summed = here.integer(low, f"a bound of a {term.op}"), term.op == "sum"
    if high is INFINITY and summed:
        with suppress(Undecided):  # a first term that is undefined settles it
            here.at(index, fmpq(first), 1).value(body)
        return _series(here, term, first)
    last = here.integer(high, f"a bound of a {term.op}")
    count = last - first + 1
    closed = closed_form(term) if summed and count > min(201, here.room) else None
    if closed is not None:
        return here.value(closed)
    if count > limits.SUM_TERMS:
        raise TooLong(f"a {term.op} has more than {limits.SUM_TERMS} terms")
    if count > here.room:
        raise TooLong(f"nested sums have more than {NESTED_TERMS} terms")
    places = map(fmpq, range(first, last + 1))
    terms = (here.at(index, i, here.room // count).value(body) for i in places)
    return reduce(add, terms, fmpq(0)) if summed else reduce(_times, terms, fmpq(1))


def _times(a: Value, b: Value) -> Value:
    """For a long product, which goes on in balls once its exact value is long too."""
    long = isinstance(a, fmpq) and a.height_bits() > EXACT_BITS // 10
    return multiply(ball(a) if long else a, b)


def _series(here: Evaluator, term: Term, first: int) -> Value:
    found = summand_parts(term)
    if found is None:
        return _recurrent(here, term, first)
    groups: list[tuple[Term, int, Value]] = []
    for (ratio, k), c in found.items():
        value = here.value(soft(c))
        here.value(soft(ratio))
        twins = [g for g in groups if g[1] == k and here.order(g[0], ratio) == 0]
        groups = [g for g in groups if g not in twins]
        groups.append((ratio, k, reduce(add, (g[2] for g in twins), value)))
    result = fmpq(0)
    for ratio, k, value in groups:
        if here.order(abs(ratio), ONE) < 0:
            result = add(result, multiply(value, here.value(moments(ratio, k)[k])))
        elif sign(value):
            raise Undefined("the series diverges", term)
    return result


def _recurrent(here: Evaluator, term: Term, first: int) -> Value:
    """Some first terms, and then a tail in which each is a rational multiple of the last."""
    body, index, low, _ = term.args
    values = {}
    for name in body.free - index.free:
        if not isinstance(value := here.value(symbol(name)), fmpq):
            raise Undecided("a series has an irrational parameter")
        values[name] = number(Fraction(int(value.p), int(value.q)))
    closed = unfold(substitute(body, values))
    for start in (max(first, 0) + lead for lead in (8, 64, 512, 4096)):
        lead = here.at(index, fmpq(start)).value(closed)
        if law := recurrence(closed, index, start):
            head = here.value(Term("sum", (closed, index, low, number(start - 1))))
            if lead == 0 or law.converges:
                return head if lead == 0 else add(head, multiply(lead, law.tail()))
            sign(lead)  # it must surely not be 0
            raise Undefined("the series diverges", term)
    if (power := power_law(closed, index.value)) is not None:
        return _zeta(here, term, first, *power)
    if body.op != "+":
        raise Undecided("the terms of a series have no rational ratio")
    parts = (soft(Term("sum", (part, *term.args[1:]))) for part in body.args)
    return reduce(add, map(here.value, parts))


def _zeta(here: Evaluator, term: Term, first: int, line: Term, exponent: Term) -> Value:
    """Hurwitz's function gives the sum of a power of a rising line."""
    now, later = (here.at(term.args[1], fmpq(first + k)) for k in (0, 1))
    start, s = now.value(line), negated(now.value(exponent))
    slope, lead = subtract(later.value(line), start), now.value(term.args[0])
    if min(sign(start), sign(slope)) <= 0 or not sign(lead):
        raise Undecided("the terms of a series have no rational ratio")
    if sign(subtract(s, fmpq(1))) <= 0:
        raise Undefined("the series diverges", term)
    a = ball(start) / ball(slope)
    return ball(lead) * a ** ball(s) * ball(s).zeta(a)
