"""Running text with formulas in it, before it is set for a terminal or for LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from derive.core.errors import InputError
from derive.core.term import Term
from derive.report.handwritten import is_safe


@dataclass(frozen=True)
class Written:
    """A formula from an author's sentence, with its decimals as they were typed."""

    term: Term
    decimals: tuple[tuple[Fraction, str], ...] = ()


@dataclass(frozen=True)
class Handwritten:
    """An author's own LaTeX, known to be harmless."""

    text: str


@dataclass(frozen=True)
class Digits:
    """A rounded number, such as `4.62` or `1.5e-12`."""

    text: str


@dataclass(frozen=True)
class Ref:
    """The name of a claim or of an equation, which links to it."""

    id: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Lead:
    """A word that opens a part of a paragraph."""

    text: str


@dataclass(frozen=True)
class Display:
    """A formula on lines of its own. It takes the punctuation that follows it along."""

    term: Term
    tag: str = ""  # its number


@dataclass(frozen=True)
class Item:
    """A labelled and indented part of an argument: a case, a step."""

    label: str
    body: Prose


@dataclass(frozen=True)
class Break:
    """The end of a paragraph."""


Piece = str | Term | Written | Handwritten | Digits | Ref | Code | Lead | Display | Item | Break
Prose = list[Piece]

_MARKED = re.compile(r"\$([^$]+)\$|`([^`]+)`")
_DECIMAL = re.compile(r"(?<![\w.])[0-9]{1,30}\.[0-9]{1,30}(?![\w.])")


def say(sentence: str, *values: Piece | Prose) -> Prose:
    """A sentence of ours, with a value in the place of each `{}`."""
    first, *rest = sentence.split("{}")
    prose: Prose = [first]
    for value, text in zip(values, rest, strict=True):
        prose += [*value, text] if isinstance(value, list) else [value, text]
    return prose


def listed(items: Iterable[Piece | Prose], last: str = " and ", between: str = ", ") -> Prose:
    """`a, b and c`."""
    found = list(items)
    prose: Prose = []
    for place, item in enumerate(found):
        prose += say(
            "{}{}", "" if not place else last if place == len(found) - 1 else between, item
        )
    return prose


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def terms(prose: Prose) -> Iterator[Term]:
    for piece in prose:
        if isinstance(piece, Item):
            yield from terms(piece.body)
        elif isinstance(piece, (Term, Display, Written)):
            yield piece if isinstance(piece, Term) else piece.term


def merged(prose: Prose) -> Prose:
    """The same prose with neighbouring strings joined, and no empty ones."""
    result: Prose = []
    for piece in prose:
        if isinstance(piece, str) and result and isinstance(result[-1], str):
            result[-1] += piece
        elif not isinstance(piece, str) or piece:
            result.append(piece)
    return result


def capitalised(prose: Prose) -> Prose:
    first, *rest = merged(prose) or [""]
    return [first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest]


def leading_mark(prose: Prose) -> str:
    """Take the punctuation mark off the front of merged prose, for the display before it."""
    if prose and isinstance(prose[0], str) and prose[0][:1] in tuple(".,;:"):
        mark, prose[0] = prose[0][0], prose[0][1:]
        return mark
    return ""


def read(text: str, scope: Mapping[str, Term]) -> Prose:
    """An author's text. `$...$` is a formula if it parses; everything else stays text."""
    prose: Prose = []
    position = 0
    while match := _MARKED.search(text, position):
        found: Prose | None = [Code(match[2])] if match[2] else _formulas(match[1], scope)
        if found is None and is_safe(match[1]):
            found = [Handwritten(match[1])]
        if found is None:  # its closing dollar may open the next formula
            prose.append(text[position : match.end() - 1])
            position = match.end() - 1
        else:
            prose += [text[position : match.start()], *found]
            position = match.end()
    return merged([*prose, text[position:]])


def sentence(text: str, scope: Mapping[str, Term]) -> Prose:
    """An author's text, ended with a full stop if it has none."""
    text = text.strip()
    return read(text + "." * (bool(text) and text[-1] not in ".?!:"), scope)


def _formulas(text: str, scope: Mapping[str, Term]) -> Prose | None:
    """One formula, or a list such as `a, b` or `(i, j)`."""
    from derive.syntax import parse

    if text in scope and scope[text].op == "sym":
        return [Written(scope[text])]
    decimals = tuple((Fraction(digits), digits) for digits in _DECIMAL.findall(text))
    try:
        return [Written(parse(text, scope), decimals)]
    except InputError:
        if "," not in text:
            return None
    bracketed = re.fullmatch(r"\s*([(\[])(.*)([)\]])\s*", text)
    left, inner, right = bracketed.groups() if bracketed else ("", text, "")
    try:
        parts = [Written(parse(part, scope), decimals) for part in _top_level(inner)]
    except InputError:
        return None
    return [left, *listed(parts, ", "), right]


def _top_level(text: str) -> list[str]:
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return parts


_NUMBERED = re.compile(
    r"(eq|equation|lemma|theorem|proposition|corollary|observation|remark|example|table|figure"
    r"|fig|definition|algorithm|conjecture|claim|section)-([A-Z]?\.?[0-9]+(?:\.[0-9]+)*[a-z]?)(?:-(.+))?"
)


def title_of(id: str) -> str:
    """`theorem-3.2` is Theorem 3.2 and `eq-5` is Equation (5). Other ids stay as they are."""
    match = _NUMBERED.fullmatch(id)
    if match is None:
        return id
    kind, place, rest = match.groups()
    kind = "figure" if kind == "fig" else kind
    name = f"Equation ({place})" if kind.startswith("eq") else f"{kind.capitalize()} {place}"
    if rest and re.fullmatch(r"[0-9]+", rest):
        return id
    return (
        f"{name}, {rest.replace('-corrected', ',-corrected').replace('-', ' ')}" if rest else name
    )
