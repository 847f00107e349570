"""Notation that takes several tokens: quantifiers, scripts, fractions, integrals and cases."""

import re
import unicodedata
from itertools import pairwise

from derive.syntax.lexing.derivatives import as_derivative
from derive.syntax.lexing.scanner import BREAK, Scanner
from derive.syntax.numerals import numeral
from derive.syntax.source import Token
from derive.syntax.symbols import LOWERED
from derive.syntax.vocabulary import (
    OPERATORS,
    TEXT,
)

_MEMBER = r"(?:∈|\\in|in(?=\s))\s*(?:\\math(?:bb|bf)\s*\{\s*([ZRN])\s*\}|([ZRNℤℝℕ])(?!\w))"
_DIFFERENTIAL = (
    rf"(?:(d)|{TEXT}\{{\s*d\s*\}}|\\mathrm\s+d|\{{\s*\\rm\s+d\s*\}})(?:\s|\\[,!])*"
    r"(?=[A-Za-z](?![A-Za-z])|[^\x00-\x7f]|\\)"
)


def quantifier(scanner: Scanner) -> bool:
    """Take a piece of a `forall`, if one comes next."""
    source, start = scanner.source, scanner.source.position
    if source.take(rf"∀|\\forall(?![A-Za-z])|{TEXT}\{{\s*for all\s*\}}"):
        scanner.drop_punctuation()
        scanner.emit("FORALL", "", start)
    elif source.take(r":(?!=)|\\colon(?![A-Za-z])"):
        scanner.emit("COLON", "", start)
    elif match := source.take(_MEMBER):
        numbers = unicodedata.normalize("NFKC", match[1] or match[2])
        if numbers == "N":
            source.fail("this may start at 0 or at 1: write the integers, and a bound", start)
        scanner.emit("MEMBER", numbers, start)
    return source.position > start


def entry(scanner: Scanner) -> bool:
    """Take a declared sequence with a subscript, as if that stood in square brackets."""
    source, start = scanner.source, scanner.source.position
    base = scanner.symbols.base(len(scanner.open))
    term = source.scope.get(base.name) if base else None
    if term is None or term.op != "entry" or not source.peek(rf"\s*_|{LOWERED}"):
        source.position = start
        return False
    scanner.emit("NAME", term.value, start)
    mark = len(scanner.tokens)
    if lowered := source.take(LOWERED):
        scripted(scanner, lowered)
    elif source.take(r"\s*_(?![0-9]{2})"):
        scanner.argument("a subscript")
    else:
        source.fail("put braces around the subscript, or a space after it")
    first, *inside, last = scanner.tokens[mark:]
    if any(a.type == b.type == "NAME" for a, b in pairwise(inside)):
        source.fail(r"put a comma between two indices, or \cdot for a product", first.start)
    first.type, first.value, last.type = "OPEN", "[", "CLOSE"
    return True


def raised(scanner: Scanner, match: re.Match[str]) -> None:
    text = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
    if text in "+-":
        scanner.emit("SIDE", text, match.start())
        return
    scanner.emit("CARET", "", match.start())
    scripted(scanner, match)


def scripted(scanner: Scanner, match: re.Match[str]) -> None:
    """Raised or lowered characters, as a block."""
    text = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
    scanner.emit("LBRACE", "", match.start())
    for part in re.finditer("([0-9]+)|.", text):
        scanner.source.position = match.start() + part.end()
        start = match.start() + part.start()
        if part[1]:
            scanner.number(part[1], None, start)
        else:
            scanner.emit("SIGN" if part[0] in "+-" else "NAME", part[0], start)
    scanner.emit("RBRACE", "", match.start())


def fraction(scanner: Scanner, start: int) -> None:
    head = scanner.emit("FRACTION", "", start)
    top, bottom = scanner.detached("a numerator"), scanner.detached("a denominator")
    if tokens := as_derivative(scanner.source, head, top, bottom):
        scanner.tokens[-1:] = tokens
    elif scanner.is_integrating() and [t.value for t in top[-3:-2]] == ["d"]:
        _integrated_fraction(scanner, top, bottom)
    else:
        scanner.tokens += top + bottom


def differential(scanner: Scanner) -> bool:
    """Take the `dx` that ends an integral, if it comes next."""
    source, start = scanner.source, scanner.source.position
    match = source.take(_DIFFERENTIAL)
    is_factor = match and match[1] and "d" in source.scope and "\\," not in scanner.gap
    place = source.position
    symbol = scanner.symbols.symbol(len(scanner.open)) if match and not is_factor else None
    if symbol is None or symbol.name in OPERATORS or symbol.power_at is not None:
        source.position = start
        return False
    if source.peek(r"(?:\\left)?\("):
        source.fail("a differential is of a symbol: write the density, and then dx", start)
    scanner.open.pop()
    variable = Token("NAME", symbol.name, place, source.text[place : source.position])
    scanner.emit("DIFFERENTIAL", "", start).variables = (variable,)
    return True


def _integrated_fraction(scanner: Scanner, top: list[Token], bottom: list[Token]) -> None:
    r"""In `\int_a^b \frac{dx}{x}` the numerator holds the differential."""
    *rest, d, x, brace = top
    if x.type != "NAME" or (d.text == "d" and "d" in scanner.source.scope):
        scanner.tokens += top + bottom
        return
    one = [] if rest[1:] else [Token("NUMBER", "", d.start, number=numeral("1", None))]
    scanner.open.pop()
    scanner.tokens += [*rest, *one, brace, *bottom]
    scanner.tokens.append(Token("DIFFERENTIAL", "", d.start, d.text, variables=(x,)))


def bounds(scanner: Scanner, head: Token, what: str, example: str) -> None:
    bounds: dict[str, list[Token]] = {}
    while scanner.skip() and len(bounds) < 2 and (script := scanner.source.take("[_^]")):
        bounds[script[0]] = scanner.detached("a bound")
    if len(bounds) < 2:
        scanner.source.fail(f"{what} needs both bounds, as in {head.text}{example}", head.start)
    scanner.tokens += bounds["_"] + bounds["^"]


def in_cases(scanner: Scanner) -> bool:
    """Take a piece of the layout of `cases`, if one comes next."""
    source, start = scanner.source, scanner.source.position
    if source.take(rf"{TEXT}\{{\s*(?:otherwise|else)[\s.,;]*\}}"):
        scanner.emit("OTHERWISE", "", start)
    elif scanner.last() == "COLUMN" and source.take(rf"{TEXT}\{{\s*(?:if|for|when)\s*\}}"):
        pass
    elif match := source.take(rf"(&)|(?:{BREAK}\s*)?(\\end\{{d?cases\}})|{BREAK}"):
        scanner.drop_punctuation()
        scanner.emit("COLUMN" if match[1] else "END" if match[2] else "ROW", "", start)
        if match[2]:
            scanner.open.pop()
    return source.position > start
