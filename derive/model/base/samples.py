"""A quick search for an exact point at which a formula fails. Finding none proves nothing."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from derive.check.goal import unfolded
from derive.core.errors import DeriveError
from derive.core.functions import Not, constant
from derive.core.statement import Point, Statement
from derive.core.term import ONE, Term
from derive.search.base.budget import Budget
from derive.search.context import Context
from derive.search.points import witnesses
from derive.search.points.points import claimless, points

_ALGEBRA, _SCREENING = 12_000, 30_000  # units of work
_TRIED = 12
STEERING, GUARDING = 10, 45  # rounds of a screen: to choose a method, or where a proof is lacking
_LARGEST = 10_000  # of an integer: as a power, a larger one takes seconds to evaluate exactly


@lru_cache(maxsize=1024)
def counterexample(context: Context, claim: Term, screen: int = 0) -> Point | None:
    """The point is sought by algebra, or among thousands in floating point, from the best of which
    so many rounds descend as `screen` says.
    """
    statement = Statement(claim, context.assumptions, context.integers)

    def candidates(budget: Budget) -> Iterator[Point]:
        if screen:
            return witnesses.screened(unfolded(statement), [], budget, False, screen)
        return points(claimless(statement, [Not(claim)]), budget, 6)

    def is_small(point: Point) -> bool:
        whole = (value for name, value in point.items() if name in context.integers)
        return all(-_LARGEST <= (constant(value) or 0) <= _LARGEST for value in whole)

    with (
        suppress(DeriveError),
        Budget(math.inf).limited(_SCREENING if screen else _ALGEBRA) as budget,
    ):
        tried = filter(is_small, islice(candidates(budget), _TRIED))
        return next((point for point in tried if witnesses.breaks(statement, point)), None)
    return None


def described(point: Point, rival: Term, variable: Term | None = None) -> str:
    """A point in words: the value of a `rival` under the name of its variable, then the rest."""
    others = ", ".join(f"{name} = {point[name]}" for name in sorted(point) if name != rival.value)
    own = f"{rival if variable is None else variable} = {point.get(rival.value, ONE)}"
    return own + (f" at {others}" if others else "")
