"""Prose as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from derive.core.term import Term
from derive.report import formulas
from derive.report.latex.layout import Layout
from derive.report.latex.measure import width
from derive.report.latex.printer import printer
from derive.report.latex.text import escape
from derive.report.prose import (
    Break,
    Code,
    Digits,
    Display,
    Handwritten,
    Item,
    Lead,
    Piece,
    Prose,
    Ref,
    Written,
    leading_mark,
    merged,
    title_of,
)

TOO_LONG = "a formula too long to print"
TAG = 30  # points for an equation's number
ITEM_INDENT = 12  # points; the `deriveitem` environment has the same


@dataclass(frozen=True)
class Writer:
    """`room` is the width of a line in points, and `labels` holds the claims that can be linked.

    With `macros`, the text uses the commands of `macros.tex.j2`; without, it needs only amsmath.
    """

    room: float = 340
    labels: Mapping[str, str] = field(default_factory=dict)
    taken: frozenset[str] = frozenset()
    macros: bool = False
    names: Mapping[str, str] = field(default_factory=dict)  # where they are not the ids
    links: Mapping[str, str] = field(default_factory=dict)  # into another document

    def write(self, prose: Prose, proof: bool = False, beside: float = 0) -> str:
        """An opening formula of at most `beside` points stays on the line of what precedes it."""
        text = self._passage(prose, Layout(self.taken), self.room, beside).strip()
        if proof:  # the mark goes inside the last item, and on the line of a last display
            text = re.sub(r"(\s*\\end\{deriveitem\})*$", r"\\deriveqed\g<0>", text, count=1)
            text = re.sub(
                r"(\s*)(\\\]|\\end\{align\*\})\\deriveqed", r" \\tag*{$\\square$}\1\2", text
            )
        return re.sub(r"\n{3,}", "\n\n", re.sub(r" *\n *", "\n", text)).strip()

    def line(self, prose: Prose, room: float | None = None) -> str:
        """Prose with no displays, for a heading or a cell that is `room` points wide."""
        pieces = (self._inline(piece, room or self.room) for piece in merged(prose))
        return "".join(pieces).strip()

    def _passage(self, prose: Prose, layout: Layout, room: float, beside: float) -> str:
        rest, text = merged(prose), ""
        while rest:
            piece = rest.pop(0)
            if isinstance(piece, (Term, Written, Display)) and not _is_numbered(piece):
                term = piece if isinstance(piece, Term) else piece.term
                wanted = isinstance(piece, Display) and not _runs_on(text, term, room)
                if wanted or needs_display(term, room):
                    piece = Display(term)
                    if not text.strip() and _fits_beside(term, beside):
                        shown = printer(formulas.decimals(term)).text(term)
                        text += rf"$\displaystyle {{{shown}}}${leading_mark(rest)}"
                        continue
                elif isinstance(piece, Display):
                    piece = term
            alone = self.macros and not text and rest == [". "] and _is_numbered(piece)
            if alone and isinstance(piece, Display) and _fits_beside(piece.term, 0.4 * room):
                shown = printer(formulas.decimals(piece.term)).text(piece.term)
                number = rf"\nobreak\hfill\penalty50\quad\null\nobreak\hfill({piece.tag})"
                return rf"\quad$\displaystyle {{{shown}}}$.{number}"
            if isinstance(piece, Display) and not formulas.too_long(piece.term):
                if text.rstrip().endswith((r"\]", r"\end{align*}")):
                    text += r"\vspace{-\baselineskip}"  # or an empty line would part the two
                rows = layout.rows(piece.term, room - TAG * bool(piece.tag))
                text += self._display(rows, leading_mark(rest), piece.tag)
            elif isinstance(piece, Item):
                body = self._passage(piece.body, layout, room - ITEM_INDENT, room - 90).strip()
                if self.macros:
                    label = escape(piece.label)
                    text += f"\n\\begin{{deriveitem}}{{{label}}}\n{body}\n\\end{{deriveitem}}\n"
                else:
                    text += f"\n\n\\emph{{{escape(piece.label)}}} {body}\n\n"
            else:
                text += "\n\n" if isinstance(piece, Break) else self._inline(piece, room)
        return text

    def _display(self, rows: list[list[str]], mark: str, tag: str) -> str:
        main, *named = rows
        if not named:
            return self._lines([main], [mark], tag)
        marks = [","] * (len(named) - 1) + [mark]
        return self._lines([main], [","], tag) + "where" + self._lines(named, marks)

    def _lines(self, rows: list[list[str]], marks: list[str], tag: str = "") -> str:
        def fitted(line: str) -> str:
            return (
                rf"\derivefit{{{line}}}" if self.macros and width(line) > 0.5 * self.room else line
            )

        number = tag and rf" \tag{{{tag}}}"
        if len(rows) == 1 and len(rows[0]) == 1:
            return f"\n\\[ {fitted(rows[0][0] + marks[0])}{number} \\]\n"
        lines = [
            "&" + r"\qquad " * (place > 0) + fitted(line + mark * (place == len(row) - 1))
            for row, mark in zip(rows, marks, strict=True)
            for place, line in enumerate(row)
        ]
        end = " \\\\" + "*" * (len(lines) <= 4) + "\n"  # a short display stays on one page
        return "\n\\begin{align*}\n" + end.join(lines) + number + "\n\\end{align*}\n"

    def _inline(self, piece: Piece, room: float) -> str:
        if isinstance(piece, str):
            return escape(piece)
        if isinstance(piece, Ref):
            return self.reference(piece.id)
        if isinstance(piece, Code):
            return r"\texttt{" + escape(piece.text).replace("/", r"/\allowbreak{}") + "}"
        if isinstance(piece, Lead):
            return rf"\emph{{{escape(piece.text)}}}"
        if isinstance(piece, Digits):
            return "$" + re.sub(r"e\+?(-?\d+)", r" \\times 10^{\1}", piece.text) + "$"
        if isinstance(piece, Item):
            return f" {escape(piece.label)} {self.line(piece.body, room)}"
        if isinstance(piece, Break):
            return " "
        if isinstance(piece, Handwritten):
            text = piece.text
        elif formulas.too_long(term := piece if isinstance(piece, Term) else piece.term):
            return f"{{[}}{TOO_LONG}{{]}}"
        else:
            decimals = piece.decimals if isinstance(piece, Written) else formulas.decimals(term)
            text = printer(decimals, inline=True).script(term)
            if width(text) > room:
                rows = Layout(self.taken).rows(term, room)
                main, *named = (" ".join(self._maths(line, room) for line in row) for row in rows)
                return f"{main} (where {'; '.join(named)})" if named else main
        return self._maths(text, room)

    def _maths(self, text: str, room: float) -> str:
        if (
            self.macros
            and width(text) < min(75, room / 2)
            and re.search(r"[=<>+-]|\\[lgn]e\b", text)
        ):
            return f"${{{text}}}$"  # too short to be worth breaking
        wide = self.macros and width(text) > 0.8 * room
        return rf"\deriveshrink{{${text}$}}" if wide else f"${text}$"

    def reference(self, id: str) -> str:
        title = self.names.get(id) or title_of(id)
        name = re.sub(r" (?=[(0-9]|[AS][0-9])", "~", escape(title), count=1)
        if title == id:
            name = rf"\textsf{{{name}}}"
        if id in self.links:
            return rf"\href{{{self.links[id]}}}{{{name}}}"
        return rf"\hyperref[{self.labels[id]}]{{{name}}}" if id in self.labels else name


def _is_numbered(piece: Piece) -> bool:
    return isinstance(piece, Display) and bool(piece.tag)


def _fits_beside(term: Term, room: float) -> bool:
    """Whether a formula that opens an item can share the line of its label."""
    if formulas.too_long(term):
        return False
    text = printer().text(term)
    return r"\begin" not in text and width(text) < room


def _runs_on(before: str, term: Term, room: float) -> bool:
    """Whether a display is so short and flat that it reads better inside its sentence."""
    if formulas.size(term) > 40 or not before.strip() or before.rstrip().endswith((".", "$,")):
        return False
    text = printer(inline=True).script(term)
    share = 0.22 if re.search(r"\)/|/\(", text) else 0.3
    return not re.search(r"\\(frac|sum|lim|left)", text) and width(text) < share * room


def needs_display(term: Term, room: float) -> bool:
    if formulas.too_long(term):
        return False
    text = printer(inline=True).script(term)
    nested = re.search(r"\\frac\{[^{}]*\\frac|\\begin", text) is not None
    share = 0.35 if re.search(r"\\frac|\\left|\)/\(", text) else 0.6
    return nested or width(text) > share * room
