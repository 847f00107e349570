"""Looking for counterexamples in floating point: many scales, boundaries, then local descent."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from derive.check.meaning.unfolding import unfold
from derive.core.functions import And, constant
from derive.core.statement import Point, Statement
from derive.core.term import Term, number, substitute
from derive.core.unknowns import has
from derive.search.base.budget import Budget
from derive.search.base.numbers import nearby
from derive.search.base.shapes import bounds, comparisons, solved, subterms
from derive.search.base.solving import solution
from derive.search.points.floats import TIE, Array, Floats

GRID = np.array(
    [1, 2, 1 / 2, 0, 3, 1 / 3, 4, 1 / 4, 3 / 2, 2 / 3, 3 / 4, 5, 10, 1 / 10, 9 / 10, -1]
)
WHOLE = np.array([1, 2, 0, 3, 4, 5, 6, 7, 8, 10, 12, 20, -1, 30, 50, 100])
SURVIVORS = 24


class Screen:
    """A goal on a face: some symbols are tied to the others by equations."""

    def __init__(self, goal: Statement, equations: list[Term], budget: Budget, seed: int = 0):
        self.goal, self.budget, self.random = goal, budget, np.random.default_rng(seed)
        self.tied: dict[str, Term] = {}
        for equation in equations:
            equation = unfold(substitute(equation, self.tied))
            names = sorted(equation.free - goal.integers, key=lambda n: _uses(goal, n))
            for name, way in ((n, way) for way in (solved, partial(solution, goal)) for n in names):
                if (value := way(equation, name)) is not None:
                    self.tied = {
                        k: unfold(substitute(t, {name: value})) for k, t in self.tied.items()
                    }
                    self.tied[name] = value
                    break
        self.names = [name for name in goal.symbols if name not in self.tied]
        self.whole = np.array([name in goal.integers for name in self.names], dtype=bool)
        self.assumed = And(*goal.assumptions)
        self._size = len(subterms(goal.claim, self.assumed))

    def floats(self, rows: Array) -> Floats:
        self.budget.spend(self._size * (1 + len(rows) / 800) + 10)
        columns = dict(zip(self.names, rows.T, strict=True))
        loose = Floats(columns, len(rows))
        return Floats(
            columns | {name: loose(value) for name, value in self.tied.items()}, len(rows)
        )

    def grid(self, count: int) -> Array:
        """Small numbers, the simplest points first."""
        reach = np.minimum(2 + np.arange(count) * 24 // count, len(GRID))[:, None]
        picks = (self.random.random((count, len(self.names))) * reach).astype(int)
        picks = picks[np.argsort(picks.sum(axis=1), kind="stable")]
        return np.where(self.whole, WHOLE[picks], GRID[picks])

    def scattered(self, count: int) -> Array:
        random, shape = self.random, (count, len(self.names))
        spread = random.choice([0.3, 1, 2, 5], (count, 1))
        rows = 10 ** (spread * random.normal(size=shape))
        kind = random.random(shape)
        rows = np.where(kind < 0.3, 1 / (1 + rows), rows)
        rows = np.where(kind > 0.9, self.grid(count), rows)
        signed = random.random((count, 1)) < 0.15
        return self._rounded(np.where(signed & (random.random(shape) < 0.4), -rows, rows))

    def near_bounds(self, count: int) -> Iterator[Array]:
        """Rows with one symbol next to a bound of its own, which a scale such as 1 would miss."""
        for place, name in enumerate(self.names):
            for bound in map(constant, bounds(self.goal, name)):
                if bound and bound != 1 and abs(bound) < 1e100 and not self.whole[place]:
                    rows, random = self.scattered(count), self.random
                    step = random.choice((-1, 1), count) * 10 ** random.uniform(-5, 0, count)
                    rows[:, place] = float(bound) * (1 + step)
                    yield rows

    def _rounded(self, rows: Array) -> Array:
        return np.where(self.whole, np.round(np.clip(rows, -1e9, 1e9)), rows)

    def moved(self, rows: Array) -> Array:
        """Stretch each coordinate away from 0, from 1 or from another, all by related factors."""
        random, (count, width) = self.random, rows.shape
        other = rows[np.arange(count)[:, None], random.integers(0, width, (count, width))]
        kind = random.random(rows.shape)
        centre = np.where(kind < 0.55, 0, np.where(kind < 0.85, 1, other))
        step = 10 ** random.uniform(-4, 0.5, (count, 1))
        related = random.integers(-1, 2, rows.shape)
        own = random.random((count, 1)) < 0.4
        factors = np.exp(step * np.where(own, random.normal(size=rows.shape), related))
        jumps = self.whole * (random.random(rows.shape) < 0.2) * related
        return self._rounded(np.clip(centre + (rows - centre) * factors + jumps, -1e15, 1e15))

    def scores(self, rows: Array) -> Array:
        """Negative at a counterexample, above 2 where an assumption fails, NaN if undefined."""
        floats = self.floats(rows)
        missed = sum(np.nan_to_num(np.minimum(floats(a), 0), nan=-1) for a in self.goal.assumptions)
        return np.where(missed < 0, 3 - missed, floats(self.goal.claim))

    def feasible(self, count: int) -> Array:
        rows = np.vstack([self.scattered(8 * count), self.grid(count)])
        for _ in range(12):
            scores = np.nan_to_num(self.scores(rows), nan=0)
            if (scores < 2).sum() >= count / 4:
                break
            best = rows[np.argsort(np.maximum(scores, 2), kind="stable")[:SURVIVORS]]
            rows = np.vstack([best, self.moved(np.repeat(best, 20, axis=0))])
        return rows[np.nan_to_num(self.scores(rows), nan=0) < 2][:count]

    def suspects(self, seeds: list[Point], count: int, rounds: int) -> Iterator[tuple[Array, bool]]:
        """Rows to replay exactly, each with whether it is a near miss that is worth polishing."""
        rows = self.grid(count // 2)
        scores = self.scores(rows)
        for chosen in (scores < 0, np.isnan(scores), scores == TIE):
            yield from ((row, False) for row in _distinct(rows[chosen], 4))
        if not self.names:
            return
        closed = Floats({}, 1)
        known = [[closed(unfold(seed[name]))[0] for name in self.names] for seed in seeds]
        rows = np.vstack([rows[scores < 2][:SURVIVORS], *known, self.scattered(count)])
        rows = np.vstack([rows, *self.near_bounds(count // 4)])
        best, lowest = rows[:0], scores[:0]
        for _ in range(rounds):
            scores = self.scores(rows)
            if (failing := np.flatnonzero(scores < -1e-11)).size:
                mildest = failing[np.argsort(_wildness(rows[failing]), kind="stable")]
                yield from ((row, False) for row in rows[mildest[:2]])
            # Rounding makes extreme points look tight, and a tie gives no direction.
            merit = np.where((scores <= TIE) | np.isnan(scores), 1.5, scores)
            merit = merit + 1e-9 * np.exp(np.minimum(_wildness(rows), 40) / 2) * (scores < 2)
            if not len(best):
                tame = np.argsort(merit + 0.02 * _wildness(rows), kind="stable")[
                    : 4 * SURVIVORS : 4
                ]
                best, lowest = rows[tame], merit[tame]
            else:
                merit = merit.reshape(len(best), -1)
                places = merit.argmin(axis=1) + merit.shape[1] * np.arange(len(best))
                better = merit.min(axis=1) < lowest
                best[better], lowest[better] = rows[places[better]], merit.min(axis=1)[better]
            rows = self.moved(np.repeat(best, 30, axis=0))
        close = best[self.scores(best) < 1e-5]
        yield from ((row, True) for row in close[np.argsort(_wildness(close), kind="stable")][:2])

    def long_sums(self) -> Iterator[Point]:
        """Points with more terms than floating point is given time for."""
        counts: tuple[int, ...] = (300, 2000, 9000)
        if has(("factorial", "product", "sin", "cos"), self.goal.claim):  # their terms are costly
            counts = () if self.goal.claim.op == "=" else (300,)
        for row in self.feasible(20)[:1]:
            yield from (self.exact(np.where(self.whole, n, row), 0.1) for n in counts)

    def point(self, values: dict[str, Term]) -> Point:
        return values | {name: unfold(substitute(t, values)) for name, t in self.tied.items()}

    def exact(self, row: Array, tolerance: float) -> Point:
        values = zip(self.names, row.tolist(), strict=True)
        return self.point({name: number(nearby(Fraction(x), tolerance)) for name, x in values})


def _wildness(rows: Array) -> Array:
    with np.errstate(all="ignore"):
        sizes = np.abs(np.log(np.abs(rows))) + np.maximum(0, -np.log(np.abs(rows - 1)))
    return np.where(np.isfinite(sizes), sizes, 0).max(axis=1, initial=0)


def _distinct(rows: Array, count: int) -> list[Array]:
    return [np.array(row) for row in dict.fromkeys(map(tuple, rows[:200].tolist()))][:count]


def _uses(goal: Statement, name: str) -> tuple[int, str]:
    return sum(name in a.free for a in goal.assumptions), name


def faces(goal: Statement) -> Iterator[list[Term]]:
    """Equations that pick out the whole region, each closed boundary, each pole and each jump."""
    equations = [a for a in goal.assumptions if a.op == "="]
    yield equations
    tight = [a for a in goal.assumptions if a.op in ("<=", ">=")]
    terms = subterms(goal.claim)
    tight += [t.args[1] <= 0 for t in terms if t.op == "/" and t.args[1].op != "sym"]
    rounded = [t.args[0] for t in terms if t.operator.rounds]
    tight += [u <= k for u in rounded for k in (1, 2)] + list(comparisons(goal.claim))
    yield from ([*equations, edge] for edge in dict.fromkeys(tight) if edge.free)
