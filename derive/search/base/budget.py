"""Work is counted, not timed, so that the same statement always gets the same proof."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Exhausted(Exception):
    """A budget is spent. Whoever made that budget catches this."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget


class OutOfTime(Exception):
    """The deadline has passed, and the whole search ends."""


class Budget:
    """Units of work; about 100 000 of them take a second."""

    def __init__(self, units: float, deadline: float = math.inf, whole: Budget | None = None):
        self.units, self.deadline, self.whole = units, deadline, whole

    def part(self, units: float) -> Budget:
        """A budget whose spending also comes out of this one."""
        return Budget(units, self.deadline, self)

    @contextmanager
    def limited(self, units: float) -> Iterator[Budget]:
        """A part of the budget, for a block that simply ends when the part is spent."""
        part = self.part(units)
        try:
            yield part
        except Exhausted as error:
            if error.budget is not part:
                raise

    def spend(self, units: float) -> None:
        if self.whole is not None:
            self.whole.spend(units)
        elif time.monotonic() > self.deadline:
            raise OutOfTime
        self.units -= units
        if self.units < 0:
            raise Exhausted(self)

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()
