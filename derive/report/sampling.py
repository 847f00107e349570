"""The points of a figure's curves, from the derived formulas, with gaps where a curve jumps."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from derive.core.errors import DeriveError, InputError
from derive.core.term import Term
from derive.paper.exhibits import Figure
from derive.report.curves import Function, sampler
from derive.report.numbers import value_at

GRID = 24  # intervals that a curve starts with
HALVINGS = 7  # of an interval in which the curve is not straight
STRAIGHT = 0.002  # of the figure's height
JUMP = 0.012  # of the figure's height, within an interval that cannot be halved again
FLAT = 1e-4  # of their size: heights that differ by less are sampled again, exactly
NOISE = 1e-25  # of their size: exact heights that differ by less are drawn as one
FLOAT_NOISE = 1e-12  # the same for a Python function, which may round

Sample = tuple[Fraction, float | None]
Stroke = list[tuple[Fraction, float]]


@dataclass(frozen=True)
class Plot:
    """Each curve is a list of strokes; `steps` are the vertical gaps between them.

    Heights are measured from `base`, so that floats can tell close ones apart.
    """

    curves: dict[str, list[Stroke]]
    steps: dict[str, list[Stroke]]
    marks: dict[str, Fraction]
    heights: tuple[float, float]
    base: Fraction


class _Survey:
    """Every curve on the starting grids. From a `base` other than 0, no float is trusted."""

    def __init__(self, figure: Figure, grids: list[list[Fraction]], base: Fraction) -> None:
        self.base = base
        self.functions: dict[str, Function] = {}
        self.runs: dict[str, list[list[Sample]]] = {}
        self.values: list[float] = []
        for name, curve in figure.curves.items():
            self.functions[name] = sampler(figure, name, curve, base)
            found = self.functions[name]([x for grid in grids for x in grid])
            self.values += [y for y in found if y is not None]
            heights = iter(found)
            self.runs[name] = [[(x, next(heights)) for x in grid] for grid in grids]

    @property
    def spread(self) -> float:
        return max(self.values, default=0) - min(self.values, default=0)


def plot(figure: Figure) -> Plot:
    low, high = figure.span
    survey = _survey(figure)
    if figure.y_span is None:
        bottom, top = _span(survey.values)
    else:
        bottom, top = (float(y - survey.base) for y in figure.y_span)
    if not 1e-300 < top - bottom < 1e300:
        raise InputError("the vertical axis must rise by between 1e-300 and 1e300")
    curves, steps = {}, {}
    for name, runs in survey.runs.items():
        strokes = _strokes(survey.functions[name], runs, bottom, top)
        curves[name] = strokes
        steps[name] = [
            [before[-1], after[0]]
            for before, after in pairwise(strokes)
            if after[0][0] - before[-1][0] < (high - low) / 1000
            and abs(after[0][1] - before[-1][1]) > STRAIGHT * (top - bottom)
        ]
    if figure.y_span is None:
        drawn = [y for strokes in curves.values() for stroke in strokes for _, y in stroke]
        reach = (top - bottom) / 2
        bottom, top = _span([y for y in drawn if bottom - reach <= y <= top + reach])
    places = {label: _place(figure, term) for label, term in figure.marks.items()}
    marks = {label: x for label, x in places.items() if low <= x <= high}
    return Plot(curves, steps, marks, (bottom, top), survey.base)


def _survey(figure: Figure) -> _Survey:
    grids = _grids(figure)
    if figure.y_span is not None:
        bottom, top = figure.y_span
        if max(abs(bottom), abs(top)) > 1e300:
            raise InputError("y_span must lie between -1e300 and 1e300")
        return _Survey(figure, grids, bottom if top - bottom < FLAT * abs(top) else Fraction(0))
    rough = _Survey(figure, grids, Fraction(0))
    size = max(map(abs, rough.values), default=0)
    if rough.spread >= FLAT * size:
        return rough
    fine = _Survey(figure, grids, Fraction(rough.values[0]))
    exact = all(isinstance(curve, Term) for curve in figure.curves.values())
    if fine.spread <= (NOISE if exact else FLOAT_NOISE) * size:
        return rough
    return _Survey(figure, grids, fine.base + Fraction(fine.values[0]))


def _grids(figure: Figure) -> list[list[Fraction]]:
    """The places at which sampling starts, for each stretch between declared jumps."""
    low, high = figure.span
    jumps = sorted({x for term in figure.jumps if low < (x := _place(figure, term)) < high})
    margin = (high - low) / 10**6
    grids = []
    for a, b in pairwise([low, *jumps, high]):
        parts = max(1, math.ceil(GRID * (b - a) / (high - low)))
        inner = [a + (b - a) * k / parts for k in range(1, parts)]
        grids.append([a + margin * (a != low), *inner, b - margin * (b != high)])
    return grids


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values, default=0.0), max(values, default=1.0)
    room = (high - low) * 0.06 if high - low > FLAT * abs(high) else abs(high) / 2 or 1.0
    return low - room, high + room


def _place(figure: Figure, term: Term) -> Fraction:
    try:
        value, exact = value_at(term, {})
    except (DeriveError, OverflowError) as error:
        raise InputError(f"a mark or a jump has no value: {error}") from None
    finest = max(10**14, 10**9 // (figure.span[1] - figure.span[0]))
    return value if exact else value.limit_denominator(finest)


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
            strokes[-1].append((x, min(max(y, low), high)))
    return [stroke for stroke in strokes if stroke]


def _is_in_sight(ends: tuple[Sample, Sample], low: float, high: float) -> bool:
    known = [y for _, y in ends if y is not None]
    return bool(known) and min(known) <= high and max(known) >= low
