"""Forward-mode derivatives: truncated Taylor series, nested for several variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from flint import fmpq

from derive.run.crosscheck import intervals
from derive.run.crosscheck.intervals import ONE, ZERO, Real


class Jet:
    """A series up to the power `order`, whose coefficients are numbers of a lower `level`.

    Missing coefficients are zero.
    """

    __slots__ = ("level", "order", "parts")

    def __init__(self, level: int, order: int, parts: Iterable[Number]) -> None:
        self.level, self.order = level, order
        self.parts = list(map(intervals.fitted, parts))

    def like(self, parts: Iterable[Number]) -> Jet:
        return Jet(self.level, self.order, parts)

    def __add__(self, other: Number) -> Jet:
        if isinstance(other, Jet) and other.level > self.level:
            return other.__add__(self)
        a, b = sorted((self.parts, coefficients(other, self.level)), key=len)
        return self.like([*(x + y for x, y in zip(a, b, strict=False)), *b[len(a) :]])

    __radd__ = __add__

    def __mul__(self, other: Number | int) -> Jet:
        if isinstance(other, Jet) and other.level > self.level:
            return other.__mul__(self)
        if not isinstance(other, Jet) or other.level < self.level:
            return self.like([part * other for part in self.parts])
        a, b = self.parts, other.parts
        count = min(len(a) + len(b) - 1, self.order + 1)
        return self.like([_convolved(a, b, k) for k in range(count)])

    __rmul__ = __mul__

    def __neg__(self) -> Jet:
        return self.like(-part for part in self.parts)

    def __sub__(self, other: Number) -> Jet:
        return self + -other

    def __rsub__(self, other: Number) -> Jet:
        return -self + other

    def continued(self, first: Number, following: Callable[[list[Number], int], Number]) -> Jet:
        """The series whose coefficient k follows from the earlier ones."""
        parts = [first]
        for k in range(1, self.order + 1):
            parts.append(intervals.fitted(following(parts, k)))
        return self.like(parts)


Number: TypeAlias = Real | Jet
Value: TypeAlias = Number | float  # a float is infinite


def _convolved(a: list[Number], b: list[Number], k: int) -> Number:
    terms = [a[j] * b[k - j] for j in range(max(0, k - len(b) + 1), min(k + 1, len(a)))]
    return sum(terms[1:], terms[0]) if terms else ZERO


def level_of(x: Number) -> int:
    return x.level if isinstance(x, Jet) else 0


def coefficients(x: Number, level: int) -> list[Number]:
    return x.parts if isinstance(x, Jet) and x.level == level else [x]


def base(x: Number) -> Real:
    """The value itself, without its derivatives."""
    while isinstance(x, Jet):
        x = x.parts[0]
    return x


def reals(x: Number) -> list[Real]:
    return [r for part in x.parts for r in reals(part)] if isinstance(x, Jet) else [x]


def total_order(x: Number) -> int:
    return x.order + max(map(total_order, x.parts)) if isinstance(x, Jet) else 0


def across(numbers: list[Number], combine: Callable[[list[Real]], Real]) -> Number:
    """Apply a linear operation on sequences, such as a limit, to each coefficient in turn."""
    top = max(numbers, key=level_of)
    if not isinstance(top, Jet):
        return combine(list(map(base, numbers)))
    rows = [coefficients(x, top.level) for x in numbers]
    columns = ([r[k] if k < len(r) else ZERO for r in rows] for k in range(max(map(len, rows))))
    return top.like(across(column, combine) for column in columns)


def inverse(x: Number) -> Number:
    if not isinstance(x, Jet):
        return intervals.inverse(x)
    first = inverse(x.parts[0])
    return x.continued(first, lambda done, k: -first * _convolved(x.parts, done, k))


def exp(x: Number) -> Number:
    if not isinstance(x, Jet):
        return intervals.exp(x)
    slopes = [k * part for k, part in enumerate(x.parts)]
    return x.continued(exp(x.parts[0]), lambda done, k: _convolved(slopes, done, k) * fmpq(1, k))


def log(x: Number) -> Number:
    if not isinstance(x, Jet):
        return intervals.log(x)
    slopes, reciprocal = (
        [k * part for k, part in enumerate(x.parts)],
        coefficients(inverse(x), x.level),
    )
    return x.continued(log(x.parts[0]), lambda _, k: _convolved(slopes, reciprocal, k) * fmpq(1, k))


def turn(x: Number) -> tuple[Number, Number]:
    """The cosine and the sine."""
    if not isinstance(x, Jet):
        return intervals.turn(x)
    slopes = [k * part for k, part in enumerate(x.parts)]
    cosine, sine = ([first] for first in turn(x.parts[0]))
    for k in range(1, x.order + 1):
        falling, rising = (_convolved(slopes, done, k) * fmpq(1, k) for done in (sine, cosine))
        cosine, sine = [*cosine, -falling], [*sine, rising]
    return x.like(cosine), x.like(sine)


def atan(x: Number) -> Number:
    if not isinstance(x, Jet):
        return intervals.atan(x)
    slopes = [k * part for k, part in enumerate(x.parts)]
    outer = coefficients(inverse(whole_power(x, 2) + ONE), x.level)
    return x.continued(atan(x.parts[0]), lambda _, k: _convolved(slopes, outer, k) * fmpq(1, k))


def power(x: Number, y: Number) -> Number:
    """Of a positive base."""
    if not isinstance(x, Jet) and not isinstance(y, Jet):
        return intervals.power(x, y)
    if not isinstance(x, Jet) or level_of(y) >= x.level:
        return exp(log(x) * y)
    scale = inverse(x.parts[0])

    def following(done: list[Number], k: int) -> Number:
        weighted = [part * (y * j + fmpq(j - k)) for j, part in enumerate(x.parts[: k + 1])]
        return _convolved(weighted, done, k) * scale * fmpq(1, k)

    return x.continued(power(x.parts[0], y), following)


def whole_power(x: Number, n: int) -> Number:
    if not isinstance(x, Jet):
        return intervals.whole_power(x, n)
    if n < 0:
        return whole_power(inverse(x), -n)
    # The binomial series about the constant term, whose length does not grow with n.
    rest = x.like([ZERO, *x.parts[1:]])
    result = whole_power(x.parts[0], n)
    factor: Number = ONE
    for k in range(1, min(n, x.order) + 1):
        factor = factor * rest * fmpq(n - k + 1, k)
        result = result + factor * whole_power(x.parts[0], n - k)
    return result
