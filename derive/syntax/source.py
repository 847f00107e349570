"""The text being read, its spelling, and the place reached."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NoReturn

from derive.core import limits
from derive.core.errors import InputError, ParseError, brief
from derive.core.term import Term

_compiled = cache(re.compile)
_LOOKALIKES = str.maketrans("−–‐‑µ∗⋆′’∆∣\u2126\ufeff\u200b\u2061\u2062", "----μ**''Δ|Ω    ")
# What Python makes of \rho, \theta, \nu, \frac and the like in a string that is not raw.
_UNESCAPED = re.compile(
    r"[\a\b\f\v][A-Za-z]|(?:\r(?:ho|ight|ightarrow|floor|ceil|[vV]ert|brace|brack|angle|m)"
    r"|\t(?:heta|au|ilde|imes|frac|binom|ext[a-z]*|o|op|ag|anh?)"
    r"|(?<!\r)\n(?:u|e|eq|eg|ot|otin|otag|onumber|abla|[lg]eq|less|gtr|mid))(?![A-Za-z])"
)
_RAW = re.compile(r"\\[abfnrtv]|\\\\")  # would not have survived in such a string
_ENDS_SIDE = re.compile(r"[^-+/^=<>≤≥≠−·×(\[{,&$\s]\s*\Z")
_ENDS_SIGN = re.compile(r"(?:\\(?:[lg]eq?|cdot|times|left.)|\b(?:and|or|not)|(?<!\^)\*)\s*\Z")
_STARTS_SIDE = re.compile(r"\s*(?![\s^_*/=<>≤≥≠)\]},]|\.?\s*\$?\s*\Z|\\(?:[lg]eq?|cdot|times)\b)")


@dataclass(slots=True)
class Token:
    type: str
    value: str
    start: int
    text: str = ""
    gap: str = ""  # the spacing and layout that come before it
    number: Fraction = Fraction(0)  # of a NUMBER
    variables: tuple["Token", ...] = ()  # of a derivative, in the order that they are taken


class Source:
    """`latex` text has a backslash or a dollar sign, and there each letter is a symbol.
    `typeset` text is LaTeX, or has braces or Unicode. The rest is plain."""

    def __init__(self, text: str, scope: Mapping[str, Term] | None = None) -> None:
        if not isinstance(text, str):
            raise InputError(f"expected text, found {brief(text)}")
        if len(text) > limits.TEXT_LENGTH:
            raise ParseError(
                f"the text has {len(text)} characters; the limit is {limits.TEXT_LENGTH}"
            )
        self.notes: dict[str, None] = dict.fromkeys(refuse_unescaped(text))
        self.typed, self.scope, self.position = text, scope or {}, 0
        italics = {ord(c): plain for c in set(text) if (plain := _upright(c))}
        self.text = text.translate(italics).translate(_LOOKALIKES)
        self.latex = "\\" in text or "$" in text or bool(italics)
        self.braced = self.latex or "{" in text
        self.typeset = self.braced or not text.lstrip("\ufeff").isascii()
        self.spellings: dict[str, str] = {}

    def peek(self, pattern: str) -> re.Match[str] | None:
        return _compiled(pattern).match(self.text, self.position)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := _compiled(pattern).match(self.text, self.position):
            self.position = match.end()
        return match

    def fail(self, cause: str, position: int | None = None) -> NoReturn:
        raise ParseError(cause, self.typed, self.position if position is None else position)

    def note(self, text: str) -> None:
        """Tell the author how something was read."""
        self.notes[text] = None

    def span(self, tokens: Iterable[Token]) -> str:
        """What was typed, from the first of these tokens to the last."""
        places = [place for t in tokens for place in (t.start, t.start + len(t.text))]
        return " ".join(self.typed[min(places) : max(places)].split())

    def check_nesting(self, depth: int) -> None:
        if depth > limits.NESTING:
            self.fail(f"brackets are nested more than {limits.NESTING} deep")


def refuse_unescaped(text: str) -> list[str]:
    """The first letter of such a command has become white space, so the rest would be misread.

    Where the rest of the text is evidently raw, a line break or a tab is real, and is only noted.
    """
    notes, raw = [], _RAW.search(text)
    for match in _UNESCAPED.finditer(text):
        escape = "\\" + "abtnvfr"[ord(match[0][0]) - 7]
        if match[0] == "\ne" and not _is_between_sides(text, match):
            continue
        if not (raw and match[0][0] in "\n\t"):
            cause = (
                f'`{escape}` has become a control character: write LaTeX in a raw string, r"..."'
            )
            raise ParseError(cause, text, match.start())
        rest = match[0][1:]
        notes.append(f"`{rest}` after white space is read as it stands, not as `{escape}{rest}`")
    return notes


def _is_between_sides(text: str, match: re.Match[str]) -> bool:
    """Whether a relation could stand in this place."""
    before = text[max(match.start() - 200, 0) : match.start()]
    left = _ENDS_SIDE.search(before) and not _ENDS_SIGN.search(before)
    return bool(left and _STARTS_SIDE.match(text, match.end()))


def _upright(character: str) -> str | None:
    """The ordinary letter for a mathematical italic one, as copied from a PDF."""
    if character == "ℎ" or unicodedata.name(character, "").startswith("MATHEMATICAL ITALIC"):
        return chr(int(unicodedata.decomposition(character).split()[1], 16))
    return None


def quoted(text: str) -> str:
    """A short piece of the user's text, safe for a terminal."""
    shown = "".join(c if c.isprintable() else f"U+{ord(c):04X}" for c in " ".join(text.split(" ")))
    return f"`{shown[:30]}...`" if len(shown) > 33 else f"`{shown}`"
