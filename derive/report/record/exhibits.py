"""A paper's tables and figures, computed once. A mistake in one is its author's."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import SupportsFloat

from derive.core.errors import DeriveError, InputError, brief
from derive.core.functions import constant
from derive.core.term import INFINITY, Term, as_term, number
from derive.paper.arguments import reading
from derive.paper.exhibits import Figure, Table
from derive.report.numbers import rounded, value_at
from derive.report.prose import Digits, Prose, read, sentence
from derive.report.sampling import Plot, plot
from derive.run.mistakes import authors_code, call
from derive.run.returned import native

_NUMERAL = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?")


@dataclass(frozen=True, eq=False)
class Tabled:
    name: str
    declared: Table
    scope: Mapping[str, Term]

    @property
    def caption(self) -> Prose:
        return sentence(self.declared.caption, self.scope)

    @cached_property
    def cells(self) -> list[list[Prose]]:
        """The head, and the rows under it."""
        with authors_code(f"table {self.declared.id!r}"):
            return [[_cell(value, self.scope) for value in row] for row in _rows(self.declared)]


@dataclass(frozen=True, eq=False)
class Drawn:
    name: str
    declared: Figure
    scope: Mapping[str, Term]

    @property
    def caption(self) -> Prose:
        return sentence(self.declared.caption, self.scope)

    @cached_property
    def plot(self) -> Plot:
        return plot(self.declared)

    @property
    def heights(self) -> list[Fraction]:
        return [self.plot.base + Fraction(y) for y in self.plot.heights]

    @property
    def styles(self) -> dict[str, int]:
        """The curves that have points, each with its dashes. Jumps show best when solid."""
        drawn = [name for name, strokes in self.plot.curves.items() if strokes]
        order = sorted(drawn, key=lambda name: not self.plot.steps[name])
        return {name: order.index(name) for name in drawn}

    @property
    def labels(self) -> dict[str, list[Fraction]]:
        return {name: _label_place(name, place) for name, place in self.declared.labels.items()}

    def words(self, text: str) -> Prose:
        return read(str(text), self.scope)


def _rows(declared: Table) -> list[list[object]]:
    given = call(declared.rows) if callable(declared.rows) else declared.rows
    rows = [_items(row, "a row is a list of cells") for row in _items(given, "give a list of rows")]
    for row in rows:
        if len(row) != len(declared.columns):
            raise InputError(f"it has {len(declared.columns)} columns but a row of {len(row)}")
    return [list(declared.columns), *rows]


def _items(given: object, advice: str) -> list[object]:
    given = native(given)
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{advice}, not {brief(given)}")
    return list(given)


def _cell(value: object, scope: Mapping[str, Term]) -> Prose:
    value = native(value)
    if value is None:
        return []
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    if isinstance(value, str):
        return [Digits(value.lstrip("+"))] if _NUMERAL.fullmatch(value) else read(value, scope)
    if isinstance(value, numbers.Rational) or hasattr(value, "free_symbols"):
        value = as_term(value)
    if isinstance(value, Term) and value.op == "name" and not value.free and not value.is_formula:
        with suppress(DeriveError, OverflowError):
            found, is_exact = value_at(value, {})
            value = number(found) if is_exact else float(found)
    if isinstance(value, Term):
        exact = constant(value) if value.op == "num" else None
        if exact is None or exact.denominator < 1000 and abs(exact.numerator) < 10**12:
            return [value if exact is None else number(exact)]
        return [Digits(rounded(exact))]
    try:
        real = float(value if isinstance(value, SupportsFloat) else "")
    except (TypeError, ValueError, DeriveError):
        return [str(value)]
    if not math.isfinite(real):
        return [] if math.isnan(real) else [INFINITY if real > 0 else -INFINITY]
    return [Digits(rounded(Fraction(real)))]


def _label_place(name: str, place: object) -> list[Fraction]:
    advice = f"the label {name!r} needs a place (x, y)"
    values = [native(value) for value in _items(place, advice)]
    if len(values) != 2:
        raise InputError(f"{advice}, not {brief(place)}")
    return [
        Fraction(repr(v)) if isinstance(v, float) and math.isfinite(v) else reading.fraction(v)
        for v in values
    ]
