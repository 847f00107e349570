"""Values at which a `forall` is sampled, and the root of a monotone term."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from flint import fmpq
from mpmath import mp, mpf

from derive.core.unknowns import INTEGER
from derive.run.crosscheck import intervals, jets
from derive.run.crosscheck.intervals import Imprecise, Real, Undefined, Unknown
from derive.run.crosscheck.jets import Number

_WHOLE = tuple(map(fmpq, (0, 1, 2, 3, -1, 5, -4, 8)))
_REAL = (*_WHOLE, *map(fmpq, ("1/2", "1/7", "-2/3", "9/10", "7/3", "1/100", "25")))
_SHARES = (fmpq(1, 2**80), fmpq(1, 2**20), *(fmpq(k, 13) for k in range(1, 7)))


def samples(variables: Sequence[tuple[str, str]]) -> Iterator[dict[str, fmpq]]:
    rng = random.Random(0)
    for k in range(len(_REAL) * len(variables)):
        pools = ((x, _WHOLE if kind == INTEGER else _REAL) for x, kind in variables)
        yield {x: rng.choice(pool) if variables[1:] else pool[k % len(pool)] for x, pool in pools}


def monotone_root(
    f: Callable[[Real], Real], tangent: Callable[[Number], list[Number]], low: Real, high: Real
) -> Number:
    """`tangent` gives the value and the slope, with their derivatives in the other symbols.

    Nothing is said of a term that does not look monotone, or shows no change of sign.
    """

    def height(x: mpf) -> mpf:
        return intervals.middle(f(intervals.between(x, x)))

    a, b = intervals.middle(low), intervals.middle(high)
    shares = map(intervals.middle, (*_SHARES, *(1 - s for s in reversed(_SHARES))))
    try:
        points = [(x, height(x)) for x in (a + (b - a) * share for share in shares) if a < x < b]
        rises = {v > u for (_, u), (_, v) in pairwise(points) if u != v}
        ends = [(p, q) for p, q in pairwise(points) if p[1] * q[1] <= 0]
        if len(rises) != 1 or not ends:
            raise Unknown("the term of a root is not seen to be monotone, and to change sign")
        found: Number = _enclosed(f, _approximate(height, *ends[0]))
        line = tangent(found)
        for _ in range(sum(map(jets.total_order, line)).bit_length()):
            value, *slope = tangent(found)
            if not slope or not intervals.sign(jets.base(slope[0])):
                raise Unknown("the root may have no derivative here")
            found -= value * jets.inverse(slope[0])
    except Undefined as error:
        raise Unknown(f"the term of a root is undefined between its ends: {error}") from None
    return found


def _approximate(f: Callable[[mpf], mpf], left: tuple[mpf, mpf], right: tuple[mpf, mpf]) -> mpf:
    """The Illinois method, with a bisection in every fourth step."""
    (a, u), (b, v) = left, right
    for step in range(2 * mp.prec):
        x = (a + b) / 2 if step % 4 == 3 and step < 100 else b - v * (b - a) / (v - u)
        if not u or not v or abs(x - b) <= mp.ldexp(abs(x), 6 - mp.prec):
            return x
        w = f(x)
        (a, u), (b, v) = (b, v) if w * v < 0 else (a, u / 2), (x, w)
    return b


def _enclosed(f: Callable[[Real], Real], x: mpf) -> Real:
    guess = intervals.exactly(x)
    with suppress(Unknown, Undefined):
        simple = intervals.simplified(guess, 999) if isinstance(guess, fmpq) else None
        if simple is not None and intervals.sign(f(simple)) == 0:
            return simple
    for lost in (12, 32, mp.prec // 4, mp.prec // 2):
        radius = mp.ldexp(abs(x) or 1, lost - mp.prec)
        signs = {intervals.sign(f(intervals.between(end, end))) for end in (x - radius, x + radius)}
        if signs == {-1, 1}:
            return intervals.between(x - radius, x + radius)
    raise Imprecise("a root cannot be enclosed")
