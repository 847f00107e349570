"""Equilibria found by scanning the payoff with mpmath: the routes of a set's count and points."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import mpmath
from mpmath import mpf

from derive.core.functions import And, Or, Piecewise
from derive.core.term import ZERO, Term
from derive.model.base.algebra import Case, Evaluate
from derive.model.base.interval import End, Interval
from derive.model.games.sets import Listing, Member
from derive.model.roots import search
from derive.model.roots.search import Function

Found = list[tuple[mpf, bool]]  # points, each with whether it is stable
Cases = Sequence[Case[Sequence[Member]]]


def joining(gain: Term, interval: Interval, ends: Sequence[End], cases: Cases) -> Listing:
    counted = [Piecewise((1, _binds(ends, side, interval)), (0, True)) for side in (-1, 1)]

    def find(f: Function, grid: list[mpf], _: object, small: mpf, *more: mpf) -> Found | None:
        found = _crossings(f, grid, more[:2], more[2:], small)
        rough = mpmath.sqrt(small) * max(abs(f(t)) for t in grid[1:-1])
        # At a jump the sign changes with no zero.
        jumps = (t for t, _ in found or () if grid[0] < t < grid[-1] and abs(f(t)) > rough)
        return None if any(True for _ in jumps) else found

    return partial(_listed, search.route(gain, interval, find, *counted, *_proposed(cases)))


def nash(payoff: Term, y: Term, interval: Interval, cases: Cases) -> Listing:
    def find(
        f: Callable[[mpf, mpf], mpf], grid: list[mpf], ends: list[mpf], small: mpf, *more: mpf
    ) -> Found | None:
        def slope(t: mpf) -> mpf:
            step = (abs(t) or 1) * small / 10**6
            return (f(t + step, t) - f(t - step, t)) / step

        found = _crossings(slope, grid, [end is not None for end in ends], more, small)
        # A grid cannot clear a candidate, so one that is not proposed leaves the scan unsure.
        near = mpmath.sqrt(small)
        kept = [
            (t, stable)
            for t, stable in found or ()
            if all(f(z, t) <= f(t, t) + near * (1 + abs(f(t, t))) for z in grid)
        ]
        known = all(any(abs(t - p) <= near * (1 + abs(p)) for p in more) for t, _ in kept)
        return kept if found is not None and (known or len(kept) == len(found) == 1) else None

    return partial(_listed, search.route(payoff, interval, find, *_proposed(cases), also=y))


def _binds(ends: Sequence[End], side: int, interval: Interval) -> Term:
    """That the end on one side is one at which an equilibrium may lie."""
    walls = [end for end in interval.side(side) if end not in ends]
    own = (end for end in ends if end.side == side)
    return Or(*(And(*(wall.admits(end.value) for wall in walls)) for end in own))


def _proposed(cases: Cases) -> list[Term]:
    held = ((And(*given, m.where), m.value) for given, own in cases for m in own)
    return [Piecewise((value, where), (ZERO, True)) for where, value in held]


def _listed(
    route: Callable[[Evaluate], Found | mpf | None], evaluate: Evaluate, stable: bool
) -> list[mpf] | None:
    found = route(evaluate)
    return [t for t, falls in found if falls or not stable] if isinstance(found, list) else None


def _crossings(
    f: Function, grid: list[mpf], counted: Sequence[mpf], proposed: Sequence[mpf], small: mpf
) -> Found | None:
    """Where `f` changes sign, and the `counted` ends that it points to. None at a tie.

    The grid is refined beside each `proposed` point, which can reveal a zero but never hide one.
    """
    near = mpmath.root(small, 3)
    inner = [p for p in proposed if grid[0] < p * (1 - near) and p * (1 + near) < grid[-1] and p]
    points = [*grid, *(p * (1 + side * near) for p in inner for side in (-1, 1))]
    points += [a + (b - a) * k / 7 for a, b in pairwise(grid) for k in range(1, 7)]
    heights = [(t, f(t)) for t in sorted(points)]
    scale = sorted(abs(height) for _, height in heights)[len(heights) // 2]
    touches = (p for p in inner if f(p * (1 - near)) * f(p * (1 + near)) > 0)
    tied = (*(height for _, height in heights), *map(f, touches))
    if any(abs(height) <= mpmath.sqrt(small) * scale for height in tied):
        return None
    found = [(grid[0], True)] if counted[0] and heights[0][1] < 0 else []
    for (a, before), (b, after) in pairwise(heights):
        if (before > 0) != (after > 0):
            falling = f if before > 0 else lambda t: -f(t)
            zero = search.sign_change(falling, a, b, small * (abs(a) + abs(b)) / 1000)
            found.append((zero, before > 0))
    return found + [(grid[-1], True)] * bool(counted[1] and heights[-1][1] > 0)
