"""Papers and derivations as Markdown with formulas, for Jupyter."""

import re
from collections.abc import Iterable, Mapping

from derive.convert.latex import to_latex
from derive.core.derivation import Step
from derive.core.errors import InputError
from derive.core.statement import Statement
from derive.core.term import Term
from derive.syntax import parse


def escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|#$&]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))


def inline(term: Term) -> str:
    return f"${to_latex(term)}$"


def display(term: Term) -> str:
    return f"$${to_latex(term)}$$"


def prose(text: str, scope: Mapping[str, Term]) -> str:
    """An author's text, in which `$...$` is a formula if it parses."""
    pieces = []
    for place, piece in enumerate(re.split(r"\$([^$]+)\$", text)):
        try:
            pieces.append(inline(parse(piece, scope)) if place % 2 else _spaced(piece))
        except InputError:
            pieces.append(escaped(f"${piece}$"))
    return "".join(pieces)


def _spaced(text: str) -> str:
    return escaped(f".{text}.")[1:-1]


def steps(given: Iterable[Step], scope: Mapping[str, Term]) -> list[str]:
    paragraphs = []
    for step in given:
        paragraphs.append(prose(step.text, scope))
        if step.formula is not None:
            paragraphs.append(display(step.formula))
    return paragraphs


def statement(given: Statement) -> list[str]:
    assumed = ", ".join(map(inline, given.assumptions))
    return [display(given.claim), *([f"for {assumed}."] if assumed else [])]


def table(columns: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = list(columns)
    lines = (head, [":--"] * len(head), *rows)
    # A bar inside a formula would end the cell.
    cells = ([cell.replace("|", r"\vert ") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
