"""Arithmetic on expansions in powers of one small quantity, with a bound on what is left out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cmp_to_key

from derive.check.polynomials.polynomial import Ratio, Ring

Power = tuple[Ratio, Ratio]  # an exponent, and its coefficient


@dataclass(frozen=True)
class Series:
    """The sum of `c*w^e`, in rising order of `e`, as `w` falls to 0. A coefficient may vary, but
    more slowly than any power of `w`. What is left out is O(w^k) for every k below `error`; with
    no `error`, nothing is left out.
    """

    powers: tuple[Power, ...]
    error: Ratio | None = None

    @property
    def least(self) -> Ratio | None:
        """No part of it has a lower exponent. None if it is exactly 0."""
        return self.powers[0][0] if self.powers else self.error

    def scaled(self, exponent: Ratio, coefficient: Ratio) -> "Series":
        powers = tuple((e + exponent, c * coefficient) for e, c in self.powers)
        return Series(powers, self.error and self.error + exponent)


class Expansions:
    """Keeps `length` terms of each series. `sign` is that of a constant."""

    def __init__(self, ring: Ring, sign: Callable[[Ratio], int], length: int) -> None:
        self.number, self.sign, self.length = ring.number, sign, length
        self._rising = cmp_to_key(self._order)

    def _order(self, a: Ratio, b: Ratio) -> int:
        return self.sign(a - b)

    def constant(self, value: Ratio) -> Series:
        return self.collected([(self.number(0), value)], [])

    def collected(self, powers: Iterable[Power], errors: Iterable[Ratio | None]) -> Series:
        error = min(filter(None, errors), key=self._rising, default=None)
        merged: list[Power] = []
        for e, c in sorted(powers, key=lambda power: self._rising(power[0])):
            if error and self.sign(e - error) >= 0:
                break
            if merged and not self.sign(e - merged[-1][0]):
                c += merged.pop()[1]
            if not c.top.is_zero():
                merged.append((e, c))
        if len(merged) > self.length:
            error = merged[self.length][0]
        return Series(tuple(merged[: self.length]), error)

    def total(self, parts: list[Series]) -> Series:
        return self.collected((p for s in parts for p in s.powers), (s.error for s in parts))

    def times(self, a: Series, b: Series) -> Series:
        errors = (s.error + t.least for s, t in ((a, b), (b, a)) if s.error and t.least)
        return self.collected(((e + f, c * d) for e, c in a.powers for f, d in b.powers), errors)

    def power(self, base: Series, times: int) -> Series:
        if times == 1:
            return base
        half = self.power(base, times // 2)
        return self.times(self.times(half, half), base) if times % 2 else self.times(half, half)

    def composed(self, coefficient: Callable[[int], Fraction], small: Series) -> Series:
        """An analytic function, given by its Taylor coefficients, of a series that tends to 0."""
        parts, power = [], self.constant(self.number(1))
        for k in range(self.length + 1):
            parts.append(self.times(power, self.constant(self.number(coefficient(k)))))
            power = self.times(power, small)
        return self.total([*parts, Series((), power.least)])
