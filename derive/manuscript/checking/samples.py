"""Values at fixed random points, which say what is worth asking the checker."""

import zlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from derive.core.notation import meaning
from derive.core.term import Term
from derive.core.unknowns import CALLS, has, name_of, places_of
from derive.search.points.floats import Array, Floats

Mask = NDArray[np.bool_]
POINTS = 96
REMEMBERED = 10_000
TERMS = 150  # of a series
LARGEST = 1_000_000  # numbers in an array, under sums inside sums
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(56)


@lru_cache(maxsize=1 << 13)
def _uniform(name: str) -> Array:
    return np.random.default_rng(zlib.crc32(name.encode())).random(POINTS)


class Samples(Floats):
    """Every symbol is positive, and an unknown function is a random sum of two decays.

    Each binder adds an axis in front of those of the points.
    """

    def __init__(self, integers: frozenset[str], bound: dict[str, Array] | None = None) -> None:
        super().__init__(bound or {}, POINTS)
        self.integers = integers

    def _value(self, term: Term) -> Array:
        if term.op == "sym" and term.value not in self.points:
            drawn = _uniform(term.value)
            return np.floor(2 + 8 * drawn) if term.value in self.integers else 0.15 * 20**drawn
        if term.operator.means:
            return self(meaning(term))
        if term.op in CALLS:
            return self._decay(term, "a") + self._decay(term, "b")
        if term.op == "integral":
            return self._integral(term)
        if term.op in ("sum", "product"):
            return self._accumulated(term)
        if term.op == "limit":
            return self._limit(term)
        return self._unknown(term) if term.op == "root" else super()._value(term)

    def _decay(self, call: Term, part: str) -> Array:
        name = f"{part} {name_of(call)}"
        rates = [0.3 + 0.4 * _uniform(f"{name} {place}") for place in range(len(call.args))]
        value = 0.2 + 2 * _uniform(name)
        for rate, argument in zip(rates, call.args, strict=True):
            value = value * np.exp(-rate * self(argument))
        for place in places_of(call):
            value = -value * rates[place]
        return value

    def _at(self, binder: Term, values: Array) -> Array:
        inner = Samples(self.integers, {**self.points, binder.args[1].value: values})
        return inner(binder.args[0]) + 0 * values

    def _axis(self, term: Term, size: int) -> tuple[int, ...] | None:
        """The shape of a new axis of this size, if there is room for it."""
        arrays = (*map(self, term.args[2:]), *self.points.values())
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        return (-1, *[1] * len(shape)) if np.prod(shape) * size <= LARGEST else None

    def _integral(self, term: Term) -> Array:
        """By Gauss's rule, with an infinite range mapped onto a finite one."""
        if (axis := self._axis(term, len(_NODES))) is None:
            return self._unknown(term)
        low, high, t = self(term.args[2]), self(term.args[3]), _NODES.reshape(axis)
        below, above = np.isinf(low).any(), np.isinf(high).any()
        if below and above:
            x, slope = 2 * t / (1 - t * t), 2 * (1 + t * t) / (1 - t * t) ** 2
        elif below or above:
            reach, slope = 2 * (1 + t) / (1 - t), 4 / (1 - t) ** 2
            x = low + reach if above else high - reach
        else:
            x, slope = (low + high + (high - low) * t) / 2, (high - low) / 2
        values = np.nan_to_num(self._at(term, x), nan=0 if above else np.nan)
        return np.sum(values * slope * _WEIGHTS.reshape(axis), axis=0)

    def _accumulated(self, term: Term) -> Array:
        low, high = self(term.args[2]), self(term.args[3])
        endless = np.isinf(high)
        counts = np.where(endless, TERMS, high - low + 1)
        size = int(np.max(np.where(counts <= TERMS, counts, 1), initial=1))
        if (axis := self._axis(term, size)) is None:
            return self._unknown(term)
        steps = np.arange(float(size)).reshape(axis)
        join = np.add if term.op == "sum" else np.multiply
        terms = np.where(steps < counts, self._at(term, low + steps), join.identity)
        value = join.reduce(terms, axis=0)
        settled = ~endless | (np.abs(terms[-1]) < 1e-11 * np.abs(value))
        return np.where(settled & (counts <= TERMS), value, np.nan)

    def _limit(self, term: Term) -> Array:
        if has(CALLS, term.args[0]):  # linear in its body, and otherwise unknown
            return self._at(term, self._full(3)) * (
                1 + np.exp(-np.abs(self(term.args[2]))) + _uniform("limit")
            )
        point, side = self(term.args[2]), term.value or 1
        near, nearer = (
            self._at(term, np.where(np.isinf(point), np.sign(point) / h, point + side * h))
            for h in (2e-5, 1e-5)
        )
        value = 2 * nearer - near
        return np.where(
            np.abs(near - nearer) < 1e-2, np.where(np.abs(value) < 1e-7, 0, value), np.nan
        )


@lru_cache(maxsize=32)
def _shared(integers: frozenset[str]) -> Samples:
    return Samples(integers)


def samples(integers: frozenset[str]) -> Samples:
    """Neighbouring steps share many terms, so they share their values, up to a number."""
    if len(_shared(integers)._values) > REMEMBERED:
        _shared.cache_clear()
    return _shared(integers)


def agreement(at: Samples, formula: Term, among: Mask | None = None) -> float | None:
    """The share of the points at which a comparison holds, of those where both sides have a
    value. None if there are too few."""
    left, right = map(at, formula.args)
    with np.errstate(all="ignore"):
        gap = (left - right) / (np.abs(left) + np.abs(right) + 1e-8)
    known = np.isfinite(gap) & (True if among is None else among)
    if known.sum() < 3:
        return None
    signs = np.where(np.abs(gap) < 1e-7, 0, np.sign(gap))[known]
    return float(np.isin(signs, formula.operator.signs).mean())
