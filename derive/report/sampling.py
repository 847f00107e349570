"""The points of a figure's curves, from the derived formulas, with gaps where a curve jumps."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

import numpy as np

from derive.check.meaning.calculus import unfold
from derive.core.errors import DeriveError, InputError
from derive.core.term import Term, number
from derive.paper.exhibits import Curve, Figure
from derive.report.numbers import value_at
from derive.search.points.floats import Floats

GRID = 24  # intervals that a curve starts with
HALVINGS = 7  # of an interval in which the curve is not straight
STRAIGHT = 0.002  # of the figure's height
JUMP = 0.012  # of the figure's height, within an interval that cannot be halved again

Sample = tuple[Fraction, float | None]
Stroke = list[tuple[float, float]]
Function = Callable[[list[Fraction]], list[float | None]]


@dataclass(frozen=True)
class Plot:
    """Each curve is a list of strokes; `steps` are the vertical gaps between them."""

    curves: dict[str, list[Stroke]]
    steps: dict[str, list[Stroke]]
    marks: dict[str, float]
    heights: tuple[float, float]


def plot(figure: Figure) -> Plot:
    low, high = figure.span
    jumps = sorted({x for term in figure.jumps if low < (x := _place(figure, term)) < high})
    margin = (high - low) / 10**6
    ends = [low, *jumps, high]
    grids = []
    for a, b in pairwise(ends):
        parts = max(1, math.ceil(GRID * (b - a) / (high - low)))
        inner = [a + (b - a) * k / parts for k in range(1, parts)]
        grids.append([a + margin * (a != low), *inner, b - margin * (b != high)])
    functions = {name: _function(figure, name, curve) for name, curve in figure.curves.items()}
    rough = {}
    for name, f in functions.items():
        found = iter(f([x for grid in grids for x in grid]))
        rough[name] = [[(x, next(found)) for x in grid] for grid in grids]
    values = [y for runs in rough.values() for run in runs for _, y in run if y is not None]
    bottom, top = map(float, figure.y_span or _span(values))
    curves, steps = {}, {}
    for name, runs in rough.items():
        strokes = _strokes(functions[name], runs, bottom, top)
        curves[name] = strokes
        steps[name] = [
            [before[-1], after[0]]
            for before, after in pairwise(strokes)
            if after[0][0] - before[-1][0] < float(high - low) / 1000
            and abs(after[0][1] - before[-1][1]) > STRAIGHT * (top - bottom)
        ]
    if figure.y_span is None:
        drawn = [y for strokes in curves.values() for stroke in strokes for _, y in stroke]
        reach = (top - bottom) / 2
        bottom, top = _span([y for y in drawn if bottom - reach <= y <= top + reach])
    marks = {label: float(_place(figure, term)) for label, term in figure.marks.items()}
    return Plot(curves, steps, {k: x for k, x in marks.items() if low <= x <= high}, (bottom, top))


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values, default=0.0), max(values, default=1.0)
    room = (high - low) * 0.06 if high - low > 1e-4 * abs(high) else abs(high) / 2 or 1.0
    return low - room, high + room


def _place(figure: Figure, term: Term) -> Fraction:
    try:
        value, exact = value_at(term, {})
    except (DeriveError, OverflowError) as error:
        raise InputError(f"figure {figure.id!r}: a mark or a jump has no value: {error}") from None
    return value if exact else value.limit_denominator(10**14)


def _function(figure: Figure, name: str, curve: Curve) -> Function:
    """The curve at many places. It has no value where it is undefined."""
    if isinstance(curve, Term):
        return _Formula(unfold(curve), figure.x.value, figure.span)

    def at(x: Fraction) -> float | None:
        try:
            found = curve(x)
            y = value_at(found, {})[0] if isinstance(found, Term) else found
            return float(y) if y is not None and math.isfinite(y) else None
        except (DeriveError, ArithmeticError):
            return None
        except (TypeError, ValueError) as error:
            cause = f"the curve {name!r} fails at {x}: {error}"
            raise InputError(f"figure {figure.id!r}: {cause}") from None

    return lambda places: list(map(at, places))


class _Formula:
    """Floats draw a formula if they agree with the checker's arithmetic at a few places.

    Wherever they give no number, the checker decides.
    """

    def __init__(self, term: Term, name: str, span: tuple[Fraction, Fraction]) -> None:
        self.term, self.name = term, name
        probes = [span[0] + (span[1] - span[0]) * Fraction(k, 17) for k in (2, 8, 15)]
        pairs = zip(self._floats(probes), map(self._exact, probes), strict=True)
        self.trusted = all(
            math.isnan(rough) or (y is not None and math.isclose(rough, y, rel_tol=1e-7))
            for rough, y in pairs
        )

    def __call__(self, places: list[Fraction]) -> list[float | None]:
        rough = self._floats(places) if self.trusted else [math.nan] * len(places)
        pairs = zip(places, rough, strict=True)
        return [y if math.isfinite(y) else self._exact(x) for x, y in pairs]

    def _floats(self, places: list[Fraction]) -> list[float]:
        values = Floats({self.name: np.array(places, dtype=float)}, len(places))(self.term)
        return list(map(float, values))

    def _exact(self, x: Fraction) -> float | None:
        try:
            return float(value_at(self.term, {self.name: number(x)})[0])
        except (DeriveError, ArithmeticError):
            return None


def _strokes(f: Function, runs: list[list[Sample]], bottom: float, top: float) -> list[Stroke]:
    """Halve each interval until the curve is straight in it, or is found to jump or to end."""
    height = top - bottom
    low, high = bottom - height, top + height
    samples = [sample for run in runs for sample in run]
    samples += [((a[-1][0] + b[0][0]) / 2, None) for a, b in pairwise(runs)]
    intervals = [pair for run in runs for pair in pairwise(run)]
    for halvings in reversed(range(HALVINGS + 1)):
        intervals = [pair for pair in intervals if _is_in_sight(pair, low, high)]
        places = [(a + b) / 2 for (a, _), (b, _) in intervals]
        bent = []
        for (left, right), x, w in zip(intervals, places, f(places) if places else [], strict=True):
            u, v = left[1], right[1]
            if u is None or v is None or w is None:
                bend = rise = math.inf
            else:
                bend, rise = abs(w - (u + v) / 2), abs(v - u)
            jumps = not halvings and rise > JUMP * height and bend > 0.45 * rise
            samples.append((x, None if jumps else w))
            if bend > STRAIGHT * height:
                bent += [(left, (x, w)), ((x, w), right)]
        intervals = bent
    strokes: list[Stroke] = [[]]
    for x, y in sorted(samples, key=lambda sample: sample[0]):
        if y is None:
            strokes.append([])
        else:
            strokes[-1].append((float(x), min(max(y, low), high)))
    return [stroke for stroke in strokes if stroke]


def _is_in_sight(ends: tuple[Sample, Sample], low: float, high: float) -> bool:
    known = [y for _, y in ends if y is not None]
    return bool(known) and min(known) <= high and max(known) >= low
