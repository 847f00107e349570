"""The least root of a polynomial in an interval, by bracketing between its turning points."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, pairwise
from typing import TypeVar

from flint import fmpq
from mpmath import mp, mpf

from derive.run.crosscheck import intervals, jets
from derive.run.crosscheck.intervals import (
    ZERO,
    Ends,
    Imprecise,
    Interval,
    Real,
    Undefined,
    Unknown,
)
from derive.run.crosscheck.jets import Number

Kind = TypeVar("Kind", Real, Number)
Order = Callable[[Number, Number], int]


def least_root(coefficients: list[Number], low: Real, high: Real, order: Order) -> Number:
    """Coefficients come constant first. If they carry derivatives, so does the root."""
    plain = list(map(jets.base, coefficients))
    roots = _roots(plain, low, high, order) if order(low, high) < 0 else iter(())
    found: Number | None = next(roots, None)
    if found is None:
        raise Undefined("no least root lies in the interval")
    if not any(map(jets.level_of, coefficients)):
        return found
    if not order(_at(_slope(plain), found), ZERO) or not order(_at(plain, low), ZERO):
        raise Unknown("the root may have no derivative here")
    # Each step of Newton's method doubles the number of correct Taylor coefficients.
    for _ in range(sum(map(jets.total_order, coefficients)).bit_length()):
        found -= _at(coefficients, found) * jets.inverse(_at(_slope(coefficients), found))
    return found


def _at(coefficients: Sequence[Kind], x: Kind) -> Kind:
    result = coefficients[-1]
    for c in coefficients[-2::-1]:
        result = intervals.fitted(result * x + c)
    return result


def _slope(coefficients: Sequence[Kind]) -> list[Kind]:
    return [c * k for k, c in enumerate(coefficients)][1:] or [ZERO]


def _roots(coefficients: list[Real], low: Real, high: Real, order: Order) -> Iterator[Real]:
    """The roots strictly between the ends, from the left."""
    signs = [s for s in map(intervals.sign, coefficients) if s != 0]
    if len(coefficients) < 2 or not signs:
        return
    # By Descartes' rule, one change of sign allows one positive root at most.
    single = None not in signs and sum(a != b for a, b in pairwise(signs)) < 2
    simple = single and intervals.sign(low) in (0, 1) and intervals.sign(_at(coefficients, low))
    turns = () if simple else _roots(_slope(coefficients), low, high, order)
    left, left_sign = low, _side(coefficients, low, order)
    for right in chain(turns, [high]):
        right_sign = _side(coefficients, right, order)
        if left_sign * right_sign < 0:
            yield _refined(coefficients, left, right, right_sign)
        elif right_sign == 0 and right is not high:
            yield right
        left, left_sign = right, right_sign


def _side(coefficients: list[Real], x: Real, order: Order) -> int:
    return order(_at([ZERO, *coefficients[1:]], x), -coefficients[0])


def _refined(coefficients: list[Real], left: Real, right: Real, rising: int) -> Real:
    """The one root between two points, in an interval at whose ends the signs differ."""
    if len(coefficients) == 2:
        return -coefficients[0] * intervals.inverse(coefficients[1])
    low, high = intervals.bounds(left)[1], intervals.bounds(right)[0]
    key = tuple(c.ends if isinstance(c, Interval) else c for c in coefficients)
    return _bracketed(key, low, high, rising, mp.prec)


@lru_cache(maxsize=512)
def _bracketed(key: tuple[fmpq | Ends, ...], low: mpf, high: mpf, rising: int, bits: int) -> Real:
    """Claim after claim meets the same root at the same point."""
    coefficients = [Interval(c) if isinstance(c, tuple) else c for c in key]
    x = _approximate(list(map(intervals.middle, coefficients)), low, high, rising)
    guess = intervals.exactly(x)
    if not isinstance(guess, Interval):
        guess = intervals.simplified(guess, 1 << 32)
        if low < intervals.middle(guess) < high and intervals.sign(_at(coefficients, guess)) == 0:
            return guess
    for lost in (8, 32, bits // 4, bits // 2):
        radius = mp.ldexp(abs(x) or 1, lost - bits)
        ends = max(low, x - radius), min(high, x + radius)
        signs = [intervals.sign(_at(coefficients, intervals.between(end, end))) for end in ends]
        if signs == [-rising, rising]:
            return intervals.between(*ends)
    raise Imprecise("a root is too close to another")


def _approximate(coefficients: list[mpf], low: mpf, high: mpf, rising: int) -> mpf:
    """Machine floats do the long way, where they can, and mpmath the last few steps."""
    start = (low + high) / 2
    with suppress(ArithmeticError):
        floats = list(map(float, coefficients))
        rough = _newton(floats, float(low), float(high), float(start), rising, 50)
        start = mp.mpf(rough) if low < rough < high else start
    return _newton(coefficients, low, high, start, rising, mp.prec - 4)


def _newton(coefficients: list[mpf], low: mpf, high: mpf, x: mpf, rising: int, bits: int) -> mpf:
    """Newton's method, with bisection whenever it leaves the bracket or gains too little."""
    last, tolerance = high - low, type(x)(2) ** -bits
    for _ in range(4 * bits):
        value, slope = coefficients[-1], 0
        for c in coefficients[-2::-1]:
            value, slope = value * x + c, slope * x + value
        low, high = (low, x) if value * rising > 0 else (x, high)
        step = value / slope if slope else 2 * last
        if not value or min(abs(step), high - low) <= tolerance * abs(x):
            break
        if not low < x - step < high or 2 * abs(step) > last:
            step = x - ((low * high) ** 0.5 if 0 < 4 * low < high else (low + high) / 2)
        x, last = x - step, abs(step)
    return x
