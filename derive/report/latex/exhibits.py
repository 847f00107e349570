"""A paper's tables and figures, as the templates need them."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import SupportsFloat

from derive.core.errors import DeriveError, InputError, brief
from derive.core.functions import constant
from derive.core.term import INFINITY, Term, as_term, number
from derive.paper import reading
from derive.paper.exhibits import Figure, Table
from derive.report.latex.axes import Axis
from derive.report.latex.measure import width
from derive.report.latex.writer import Writer
from derive.report.numbers import rounded, value_at
from derive.report.prose import Digits, Prose, read, sentence
from derive.report.sampling import Stroke, plot
from derive.run.mistakes import authors_code, call
from derive.run.returned import native

GAP = 10  # points between two columns
SMALL = 0.93  # tables are set in a smaller type
NARROWEST = 70  # points, of a column whose text is wrapped
_NUMERAL = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?")


def table(declared: Table, writer: Writer, scope: Mapping[str, Term]) -> dict[str, object]:
    """A table too wide for the page is cut into parts, which all repeat its first column."""
    count = len(declared.columns)
    with authors_code(f"table {declared.id!r}"):
        cells = [[_cell(value, scope) for value in row] for row in _rows(declared)]
    natural = [max(_width(writer.line(row[k], math.inf)) for row in cells) for k in range(count)]
    wraps = [any(_has_words(row[k]) for row in cells) for k in range(count)]
    least = [
        min(
            size, _least([row[k] for row in cells], writer) if wraps[k] else size, 0.6 * writer.room
        )
        for k, size in enumerate(natural)
    ]
    if count > 1:
        least[0] = min(least[0], 0.3 * writer.room)
    groups = [[0]] if count else []
    for k in range(1, count):
        if len(groups[-1]) > 1 and sum(least[j] + GAP for j in [*groups[-1], k]) > writer.room:
            groups.append([0])
        groups[-1].append(k)
    parts = []
    for group in groups:
        spare = writer.room - sum(least[k] + GAP for k in group)
        wanted = sum(natural[k] - least[k] for k in group)
        share = min(1.0, max(0.0, spare) / wanted) if wanted else 0.0
        sizes = {k: least[k] + share * (natural[k] - least[k]) for k in group}
        columns = "".join(
            _column(sizes[k], natural[k], writer.room, [row[k] for row in cells[1:]]) for k in group
        )
        room = {k: math.inf if sizes[k] >= natural[k] else sizes[k] for k in group}
        head, *body = ([writer.line(row[k], room[k]) for k in group] for row in cells)
        short = len(body) <= 20 and sum(len(cell) for row in (head, *body) for cell in row) < 2500
        parts.append({"columns": columns, "head": head, "rows": body, "short": short})
    return {"caption": writer.line(sentence(declared.caption, scope)), "parts": parts}


def _rows(declared: Table) -> list[list[object]]:
    """The head, and the rows under it."""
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


def _has_words(cell: Prose) -> bool:
    return any(isinstance(piece, str) and " " in piece for piece in cell)


def _least(column: list[Prose], writer: Writer) -> float:
    """The width of the widest word or formula, or a decent width for text."""
    pieces = [
        p
        for cell in column
        for piece in cell
        for p in (piece.split() if isinstance(piece, str) else [piece])
    ]
    body = any(_has_words(cell) for cell in column[1:])
    widest = [_width(writer.line([piece], math.inf)) + 4 for piece in pieces]
    whole = [] if body else [_width(writer.line(cell, math.inf)) for cell in column[1:]]
    return max([NARROWEST * body, *widest, *whole])


def _width(latex: str) -> float:
    """A little more than the width of a line of text and formulas."""
    total = 0.0
    for place, part in enumerate(latex.split("$")):
        plain = re.sub(r"\\(allowbreak|ensuremath|text[a-z]+)|[{}]", "", part)
        plain = re.sub(r"\\[A-Za-z]+", "M", plain)
        letters = sum(
            9.5 if c in "MWmw%&" else 7.5 if c.isupper() else 3.6 if c in " .,;:ijlft()" else 5.3
            for c in plain
        )
        total += 1.04 * width(part) if place % 2 else letters
    return SMALL * total


def _column(size: float, natural: float, room: float, body: list[Prose]) -> str:
    if size < natural:
        return rf">{{\raggedright\arraybackslash}}p{{{size / room:.3f}\linewidth}}"
    pieces = [piece for cell in body for piece in cell]
    numeric = [isinstance(p, Digits) or (isinstance(p, Term) and p.op == "num") for p in pieces]
    return "r" if sum(numeric) > 0.7 * len(numeric) else "l"


def figure(declared: Figure, writer: Writer, scope: Mapping[str, Term]) -> dict[str, object]:
    with authors_code(f"figure {declared.id!r}"):
        return _figure(declared, writer, scope)


def _figure(declared: Figure, writer: Writer, scope: Mapping[str, Term]) -> dict[str, object]:
    def text(words: str) -> str:
        return writer.line(read(str(words), scope), 0.6 * writer.room)

    across = Axis.between(*declared.span)
    found = plot(declared)
    up = Axis.between(*(found.base + Fraction(y) for y in found.heights))

    def path(strokes: list[Stroke]) -> str:
        """pgfplots lifts the pen at `nan`."""
        pairs = []
        for stroke in strokes:
            pairs += [f"({across(x)},{up(found.base + Fraction(y))})" for x, y in stroke]
            pairs.append(f"({across(stroke[-1][0])},nan)")
        pairs = pairs[:-1]
        return "\n".join(" ".join(pairs[k : k + 5]) for k in range(0, len(pairs), 5))

    drawn = [name for name, strokes in found.curves.items() if strokes]
    styles = sorted(drawn, key=lambda name: not found.steps[name])  # jumps show best when solid
    curves = [
        {
            "legend": text(name),
            "path": path(found.curves[name]),
            "steps": path(found.steps[name]),
            "style": styles.index(name),
        }
        for name in drawn
    ]
    marks, ends = [], [-math.inf] * 3  # a label that would touch the one before it goes higher
    for name, x in sorted(found.marks.items(), key=lambda mark: mark[1]):
        share = (x - across.low) / (across.high - across.low)
        middle, half = 0.7 * writer.room * share, _width(text(name)) / 2
        level = next((k for k, end in enumerate(ends) if end < middle - half), 0)
        ends[level] = middle + half + 3
        marks.append({"label": text(name), "x": across(x), "lift": 11 * level})
    alone = len(declared.curves) == 1 and not declared.y
    widest = max((_width(str(curve["legend"])) for curve in curves), default=0) + 40
    x_title = writer.line([declared.x])
    y_title = str(curves[0]["legend"]) if alone and curves else text(declared.y)
    places = {name: _label_place(name, place) for name, place in declared.labels.items()}
    return {
        "caption": writer.line(sentence(declared.caption, scope)),
        # `x` and `y` are true of the coordinates, even in a template that ignores the ticks.
        "x": across.titled(x_title),
        "y": up.titled(y_title),
        "ticked": [
            {"name": name, "title": title, "ticks": axis.ticks()}
            for name, title, axis in (("x", x_title, across), ("y", y_title, up))
            if axis.ticks()
        ],
        "shifted": bool(up.origin),
        "limits": [across(across.low), across(across.high), up(up.low), up(up.high)],
        "curves": curves,
        "legend_columns": 0
        if len(declared.curves) == 1
        else max(1, int(0.8 * writer.room // widest)),
        "marks": marks,
        "labels": [
            {"label": text(name), "x": across(x, 8), "y": up(y, 8)}
            for name, (x, y) in places.items()
            if x in across and y in up
        ],
    }


def _label_place(name: str, place: object) -> list[Fraction]:
    advice = f"the label {name!r} needs a place (x, y)"
    values = [native(value) for value in _items(place, advice)]
    if len(values) != 2:
        raise InputError(f"{advice}, not {brief(place)}")
    return [
        Fraction(repr(v)) if isinstance(v, float) and math.isfinite(v) else reading.fraction(v)
        for v in values
    ]
