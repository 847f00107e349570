"""Prose as plain text, wrapped for a terminal. Formulas are in the statement language."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from derive.core.term import Term
from derive.core.text import Level, Printed, TextPrinter
from derive.report import formulas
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
)

TOO_LONG = "[a formula too long to print]"
_TIE = "\0"  # a space at which no line ends; users' text cannot hold it
_OPERATORS = ("<?->", "and|or", "[<>!]?=|[<>]", "[-+]")  # from the loosest


class _Printer(TextPrinter):
    hidden = ("soft", "guard")

    def __init__(self, decimals: tuple[tuple[Fraction, str], ...] = ()) -> None:
        super().__init__()
        self.decimals = dict(decimals)

    def number(self, term: Term) -> Printed:
        text = self.decimals.get(term.value) or formulas.short_decimal(term.value)
        if text is None:
            return super().number(term)
        return Printed(text, Level.SIGNED if term.value < 0 else Level.ATOM)


def formula(term: Term, decimals: tuple[tuple[Fraction, str], ...] = ()) -> str:
    return (
        TOO_LONG
        if formulas.too_long(term)
        else _Printer(decimals or formulas.decimals(term)).text(term)
    )


def printable(text: str) -> str:
    """Text that cannot move the cursor or change a terminal's state."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def inline(piece: Piece) -> str:
    if isinstance(piece, Written):
        return formula(piece.term, piece.decimals)
    if isinstance(piece, (Term, Display)):
        return formula(piece if isinstance(piece, Term) else piece.term)
    if isinstance(piece, (Digits, Code, Handwritten, Lead)):
        return printable(piece.text)
    if isinstance(piece, Item):
        return f" {piece.label} {one_line(piece.body)}"
    return printable(
        piece.id if isinstance(piece, Ref) else piece if isinstance(piece, str) else " "
    )


def one_line(prose: Prose) -> str:
    return " ".join("".join(map(inline, prose)).split())


def write(prose: Prose, width: int = 80) -> str:
    return re.sub(r"\n{3,}", "\n\n", "\n".join(_lines(prose, max(width, 30)))).strip("\n")


def _lines(prose: Prose, width: int) -> Iterator[str]:
    rest, text = merged(prose), ""
    while rest:
        piece = rest.pop(0)
        if isinstance(piece, Term) and len(formula(piece)) > 0.7 * width:
            piece = Display(piece)
        if not isinstance(piece, (Display, Item, Break)):
            words = inline(piece)
            if isinstance(piece, str):
                words = _TIE.join(map(printable, piece.split("\xa0")))
            whole = isinstance(piece, (Term, Written)) and len(words) < width / 2
            text += words.replace(" ", _TIE) if whole else words
            continue
        yield from wrapped(text, width)
        text = ""
        if isinstance(piece, Display):
            yield from _display(piece.term, leading_mark(rest), width)
        elif isinstance(piece, Item):
            indent = "  " if width > 40 else ""
            first, *others = _lines([piece.label, " ", *piece.body], width - len(indent))
            yield from (first, *(line and indent + line for line in others))
        else:
            yield ""
    yield from wrapped(text, width)


def _display(term: Term, mark: str, width: int) -> Iterator[str]:
    term = formulas.shown(term)
    rows = [formula(term)]
    if term.op == "=" and formulas.shown(term.args[1]).op == "if" and rows != [TOO_LONG]:
        rows, value = [f"{formula(term.args[0])} ="], formulas.shown(term.args[1])
        while value.op == "if":
            rows.append(f"{_TIE * 2}{formula(value.args[1])}{_TIE * 3}if {formula(value.args[0])},")
            value = formulas.shown(value.args[2])
        rows.append(f"{_TIE * 2}{formula(value)}{_TIE * 3}otherwise")
    rows[-1] += mark
    for row in rows:
        first, *others = _broken(row, width - 8)
        yield from ("    " + first, *("        " + line for line in others))


def _broken(row: str, width: int, level: int = 0) -> list[str]:
    """A formula's lines, which end at its loosest operators outside brackets if they can."""
    if len(row) <= width or level == len(_OPERATORS):
        return wrapped(re.sub(r" ([-+=<>]|[<>!]=|<?->|and|or|if) ", rf" \1{_TIE}", row), width)
    cuts, depth = [0], 0
    for match in re.finditer(rf"[()]| (?=(?:{_OPERATORS[level]}) )", row):
        depth += (match[0] == "(") - (match[0] == ")")
        cuts += [match.end()] * (match[0] == " " and not depth and match.start() > 8)
    lines: list[str] = []
    for start, end in pairwise([*cuts, len(row) + 1]):
        piece = row[start : end - 1]
        if lines and len(lines[-1]) + 1 + len(piece) <= width:
            lines[-1] += " " + piece.replace(_TIE, " ")
        else:
            lines += _broken(piece, width, level + 1)
    return lines


def wrapped(text: str, width: int) -> list[str]:
    """Lines that end at spaces; a word longer than a line is cut after an operator."""
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and len(lines[-1]) + 1 + len(word) <= width:
            lines[-1] += " " + word
            continue
        while len(word) > width:
            cut = max(word.rfind(mark, width // 2, width) for mark in "*/") + 1 or width
            lines.append(word[:cut])
            word = word[cut:]
        lines.append(word)
    return [line.replace(_TIE, " ").rstrip() for line in lines]
