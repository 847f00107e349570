"""One look at a fixed sample of points, which spares most false questions their search."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from zlib import crc32

import numpy as np

from derive.core.statement import Point, Statement
from derive.core.term import number
from derive.search.points.floats import Array, Floats

ROWS = 512


def glimpsed(goal: Statement) -> Iterator[Point]:
    """Points at which floating point suggests that an unfolded goal fails."""
    floats = _sample(goal.integers)
    floats.points = columns = {name: _column(name, name in goal.integers) for name in goal.symbols}
    failing = ~(floats(goal.claim) > 0)
    for assumption in goal.assumptions:
        if failing.any():
            failing &= floats(assumption) > 0
    for row in np.flatnonzero(failing):
        yield {name: number(Fraction(column[row])) for name, column in columns.items()}


@lru_cache(maxsize=4)
def _samples(integers: frozenset[str]) -> list[Floats]:
    return [Floats({}, ROWS)]


def _sample(integers: frozenset[str]) -> Floats:
    """Questions share most of their terms, so the values of those are kept."""
    held = _samples(integers)
    if held[0].size > 2000:
        held[0] = Floats({}, ROWS)
    return held[0]


@lru_cache(maxsize=512)
def _column(name: str, whole: bool) -> Array:
    """Short binary fractions, half of them below 1. Only later rows have 0 or negative values."""
    random = np.random.default_rng(crc32(name.encode()))
    sizes = np.exp(random.normal(size=ROWS) * np.linspace(0.7, 2, ROWS))
    values = np.floor(3 * sizes) % 40 if whole else np.ceil(256 * sizes) / 256
    signs = random.choice((1, -1, 0), ROWS, p=(0.8, 0.12, 0.08))
    return np.where(np.arange(ROWS) < ROWS // 2, values, values * signs)
