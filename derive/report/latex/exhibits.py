"""A paper's tables and figures, as the templates need them."""

import math
import re
from fractions import Fraction

from derive.core.term import Term
from derive.report.latex.axes import Axis
from derive.report.latex.measure import width
from derive.report.latex.text import escape
from derive.report.latex.writer import Writer
from derive.report.prose import Digits, Prose
from derive.report.record.exhibits import Drawn, Tabled
from derive.report.sampling import Stroke
from derive.run.mistakes import authors_code

GAP = 10  # points between two columns
SMALL = 0.93  # tables are set in a smaller type
NARROWEST = 70  # points, of a column whose text is wrapped


def table(tabled: Tabled, writer: Writer) -> dict[str, object]:
    """A table too wide for the page is cut into parts, which all repeat its first column."""
    cells, count = tabled.cells, len(tabled.declared.columns)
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
    return {"name": escape(tabled.name), "caption": writer.line(tabled.caption), "parts": parts}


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


def figure(drawn: Drawn, writer: Writer) -> dict[str, object]:
    with authors_code(f"figure {drawn.declared.id!r}"):
        return _figure(drawn, writer)


def _figure(drawn: Drawn, writer: Writer) -> dict[str, object]:
    def text(words: str) -> str:
        return writer.line(drawn.words(words), 0.6 * writer.room)

    declared = drawn.declared
    across = Axis.between(*declared.span)
    found, up = drawn.plot, Axis.between(*drawn.heights)

    def path(strokes: list[Stroke]) -> str:
        """pgfplots lifts the pen at `nan`."""
        pairs = []
        for stroke in strokes:
            pairs += [f"({across(x)},{up(found.base + Fraction(y))})" for x, y in stroke]
            pairs.append(f"({across(stroke[-1][0])},nan)")
        pairs = pairs[:-1]
        return "\n".join(" ".join(pairs[k : k + 5]) for k in range(0, len(pairs), 5))

    curves = [
        {
            "legend": text(name),
            "path": path(found.curves[name]),
            "steps": path(found.steps[name]),
            "style": style,
        }
        for name, style in drawn.styles.items()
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
    return {
        "name": escape(drawn.name),
        "caption": writer.line(drawn.caption),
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
            for name, (x, y) in drawn.labels.items()
            if x in across and y in up
        ],
    }
