"""Direct numerical search in one variable: the routes of `maximize` and of equilibria."""

from collections.abc import Callable
from itertools import pairwise

import mpmath
from mpmath import mpf

from derive.core.derivation import Route
from derive.core.term import Term
from derive.model.base.algebra import Evaluate
from derive.model.base.interval import Interval
from derive.model.base.numeric import function_of

Function = Callable[[mpf], mpf]
_CELLS = 12


def sign_change(g: Function, low: mpf, high: mpf, tolerance: mpf) -> mpf:
    """Where g passes from positive at `low` to not positive at `high`, by Ridders' method.

    The answer is always bracketed to the tolerance: a small value of g is never trusted.
    """
    above, below, last = g(low), g(high), low
    while high - low > tolerance:
        middle = (low + high) / 2
        value = g(middle)
        guess = middle + (middle - low) * value / (mpmath.sqrt(value**2 - above * below) or 1)
        settled = abs(guess - last) < tolerance
        probes = (guess - tolerance / 3, guess + tolerance / 3) if settled else (guess,)
        for t in (middle, *probes):
            if low < t < high:
                found = value if t is middle else g(t)
                if found > 0:
                    low, above = t, found
                else:
                    high, below = t, found
        last = guess
    return (low + high) / 2


def route(
    term: Term, interval: Interval, find: Callable[..., mpf], *extra: Term, also: Term | None = None
) -> Route:
    """`find(f, grid, ends, small, *extra)` runs at over twice the precision, on the term as a
    plain function, points inside the interval, and its ends (None where one is excluded).
    The function has a second argument if the term varies `also` with another symbol.
    """
    variables = (interval.x,) if also is None else (interval.x, also)

    def solve(evaluate: Evaluate) -> mpf:
        function, small = function_of(term, variables, evaluate), mpmath.mpf(10) ** -mpmath.mp.dps
        (low, first), (high, last) = (_end(interval, side, evaluate) for side in (-1, 1))
        ends = [low if first else None, high if last else None]
        if low is not None and high is not None and low >= high:
            return low if low == high else None
        more = list(map(evaluate, extra))
        with mpmath.workdps(2 * mpmath.mp.dps + 30):
            grid = _grid(low, high, small)
            try:
                return find(function, grid, ends, small, *more)
            except (ZeroDivisionError, TypeError):  # a pole, or a complex value
                return None

    return solve


def _end(interval: Interval, side: int, evaluate: Evaluate) -> tuple[mpf, bool]:
    """The tightest bound on one side, and whether it is included."""
    bounds = [(side * evaluate(end.value), end.closed) for end in interval.side(side)]
    return (side * min(bounds)[0], min(bounds)[1]) if bounds else (None, False)


def _grid(low: mpf, high: mpf, small: mpf) -> list[mpf]:
    if low is not None and high is not None:
        gap = min(1000 * small * (abs(low) + abs(high)), (high - low) / 100)
        return [low + gap, *mpmath.linspace(low, high, _CELLS + 1)[1:-1], high - gap]
    start = high if low is None else low
    steps = [mpmath.mpf(10) ** k for k in range(-6, 40, 2)]
    if start is None:
        return [*(-step for step in reversed(steps)), *steps]
    steps = [(1 + abs(start)) * step for step in (1000 * small, *steps)]
    return sorted(start + step if high is None else start - step for step in steps)


def maximiser(f: Function, grid: list[mpf], ends: list[mpf], small: mpf, *proposed: mpf) -> mpf:
    """The best of the ends and of the local maxima, or None if there is no clear winner.

    A grid can miss a narrow peak, so it must do clearly better than a `proposed` point elsewhere.
    """

    def slope(t: mpf) -> mpf:
        step = (abs(t) + grid[1] - grid[0]) * small / 10**6
        return (f(t + step) - f(t - step)) / step

    slopes = list(map(slope, grid))
    outward = (slopes[0] <= 0, slopes[-1] >= 0)
    found = [end for end, leaning in zip(ends, outward, strict=True) if leaning and end is not None]
    for (a, rising), (b, falling) in pairwise(zip(grid, slopes, strict=True)):
        if rising > 0 >= falling:
            found.append(sign_change(slope, a, b, small * (abs(a) + abs(b)) / 1000))
    heights = sorted(((f(t), t) for t in found), reverse=True)
    if not heights:
        return None
    (top, best), rough = heights[0], mpmath.sqrt(small)
    rivals = [*found, *grid[1:-1], *proposed]
    apart = (t for t in rivals if abs(t - best) > mpmath.sqrt(rough) * 100 * (abs(t) + abs(best)))
    return None if any(f(t) >= top - rough * abs(top) for t in apart) else best


def indifference(f: Function, grid: list[mpf], ends: list[mpf], small: mpf) -> mpf:
    """The first point at which f stops being positive, or the end that it is pushed to."""
    if f(grid[0]) <= 0:
        return ends[0]
    for a, b in pairwise(grid):
        if f(b) <= 0:
            return sign_change(f, a, b, small * (abs(a) + abs(b)) / 1000)
    return ends[1]
