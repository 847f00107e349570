"""Reading one symbol, with its accents and scripts, into its canonical name."""

import re
import unicodedata
from dataclasses import dataclass, field

from derive.core.names import ACCENTS, GREEK, LETTERS
from derive.syntax.ambiguity.superscripts import is_label
from derive.syntax.source import Source, quoted
from derive.syntax.vocabulary import (
    FUNCTIONS,
    OPERATORS,
    PROSE,
    TEXT,
    UNKNOWN_FUNCTIONS,
    YIELDING,
    is_word,
)

_VARIANTS = {"ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "ϱ": "rho"}
_GREEK = {
    **LETTERS,
    **_VARIANTS,
    **{f"\\{name}": name for name in GREEK},
    **{f"\\var{name}": name for name in (*_VARIANTS.values(), *filter(str.istitle, GREEK))},
}
_ACCENTS = {
    **{command: accent for accent, command in ACCENTS.items()},
    **{"widetilde": "tilde", "widehat": "hat", "overline": "bar", "mathbf": "bf", "bm": "bf"},
}
_COMBINING = dict(zip("\u0303\u0302\u0304\u0305\u030c\u0307\u0308\u20d7", (
    "tilde", "hat", "bar", "bar", "check", "dot", "ddot", "vec"), strict=True))  # fmt: skip
LOWERED = "[₀-₉₊₋ₐₑₒₓₕ-ₜᵢᵣᵤᵥⱼ]+"
_COMMAND_OR_LETTER = r"\\[A-Za-z]+|[^\x00-\x7f]"
_WORD = r"\s*((?:[A-Za-z0-9_]|\\_)+)\s*"
_UNBRACED = r"\\rm\s+([A-Za-z0-9]+)|\\mathrm\s+([A-Za-z0-9])"  # \mathrm dx is \mathrm{d}x
_UPRIGHT = rf"{TEXT}\{{{_WORD}\}}|\{{\s*\\rm\b{_WORD}\}}|{_UNBRACED}"
_SHORT_PROSE = r"(?<=[\w})] )(?:as|on|by|to|of) [\w\\(]"  # a product, but for the spaces
_MARK = r"\s*(\*|\\ast|\\star|\\prime|\\dagger|†)(?![a-z])"
_MARKS = {"*": "star", r"\ast": "star", "†": "dagger"}


@dataclass
class Symbol:
    base: str
    upright: bool = False
    accents: list[str] = field(default_factory=list)
    subscript: str = ""
    marks: list[str] = field(default_factory=list)
    label: str = ""
    power_at: int | None = None  # an exponent typed before the subscript, as in \sigma^2_s

    @property
    def name(self) -> str:
        parts = filter(None, (self.base, *self.accents, self.subscript, *self.marks))
        return "_".join(parts) + (f"__{self.label}" if self.label else "")


class SymbolReader:
    """With `alone`, the text is known to be one symbol, so a word is never split."""

    def __init__(self, source: Source, alone: bool = False) -> None:
        self.source, self.alone = source, alone

    def symbol(self, depth: int = 0) -> Symbol | None:
        symbol = self.base(depth)
        while symbol and (self.subscript(symbol, depth) or self.superscript(symbol)):
            pass
        return symbol

    def base(self, depth: int = 0) -> Symbol | None:
        """A letter or a word with its accents; None, and nothing consumed, if there is none."""
        source, start = self.source, self.source.position
        if source.peek("[A-Za-z]" if source.latex else "[A-Za-z_]"):
            return self.accented(Symbol(self.word()))
        if word := self.upright():
            if not word.isidentifier():
                source.fail(f"{quoted(word)} is not a name", start)
            return Symbol(word, upright=True)
        if source.take(r"\{\s*"):
            source.check_nesting(depth)
            symbol = self.symbol(depth + 1)
            if symbol and symbol.power_at is None and source.take(r"\s*\}"):
                return symbol
        elif letter := self.greek():
            digits = None if source.latex else source.take("[0-9]+")
            return self.accented(Symbol(letter + (digits[0] if digits else "")))
        elif (command := source.take(r"\\([a-z]+)\s*")) and command[1] in _ACCENTS:
            source.check_nesting(depth)
            letter_only = source.take("[A-Za-z]")
            symbol = Symbol(letter_only[0]) if letter_only else self.base(depth + 1)
            if symbol is None:
                source.fail(f"\\{command[1]} goes over one symbol", start)
            symbol.accents.append(_ACCENTS[command[1]])
            return symbol
        elif not command and (character := source.take(r"[^\x00-\x7f]")):
            plain, *marks = list(unicodedata.normalize("NFD", character[0]))
            if plain.isascii() and plain.isalpha() and marks and set(marks) <= set(_COMBINING):
                return Symbol(plain, accents=[_COMBINING[m] for m in marks])
        source.position = start
        return None

    def accented(self, symbol: Symbol) -> Symbol:
        while mark := self.source.take(f"[{''.join(_COMBINING)}]"):
            if is_word(symbol.base) or "_" in symbol.base:
                self.source.fail("an accent goes over a single letter", mark.start())
            symbol.accents.append(_COMBINING[mark[0]])
        return symbol

    def greek(self) -> str | None:
        source = self.source
        match = source.peek(_COMMAND_OR_LETTER)
        if match is None or match[0] not in _GREEK:
            return None
        name, typed = _GREEK[match[0]], match[0]
        earlier = source.spellings.setdefault(name + typed[0] * typed.isascii(), typed)
        if earlier != typed:
            source.fail(f"`{earlier}` and `{typed}` are both read as {name}: rename one")
        source.position = match.end()
        return name

    def upright(self) -> str | None:
        match = self.source.take(_UPRIGHT)
        return match and (match[1] or match[2] or match[3] or match[4]).replace("\\", "")

    def word(self) -> str:
        """A whole identifier in plain text; in LaTeX, one letter unless it spells a name."""
        source, start = self.source, self.source.position
        whole = source.peek(r"[A-Za-z0-9_]+?(?=_[{\\α-ωΑ-Ω]|[^A-Za-z0-9_]|\Z)")
        run = source.peek("[A-Za-z]*")
        assert whole and run
        word, letters = whole[0], run[0]
        known = self.alone or word in source.scope or letters in source.scope
        known = known or letters in FUNCTIONS or letters in OPERATORS
        called = letters in YIELDING and source.peek(r"[A-Za-z]+\s*(?:\\left)?\(")
        known = known or bool(called)
        if source.latex and word not in source.scope:
            word = letters
            if len(word) > 1 and not (known or (word in GREEK and len(word) > 2)):
                if _reads_as_word(word) or source.peek(_SHORT_PROSE):
                    self.ambiguous(word)
                word = word[0]
        elif source.braced and is_word(word) and not known:
            self.ambiguous(word)
        if source.latex and len(word) > 1 and not self.alone and set(word) <= set(source.scope):
            self.ambiguous(word)
        source.position = start + len(word)
        return word

    def ambiguous(self, word: str) -> None:
        word = word if len(word) < 20 else "word"
        one = f"\\{word}" if word in GREEK else f"\\mathrm{{{word}}}"
        self.source.fail(
            f"`{word}` may be a word or a product: write {one} for one symbol, "
            "or put spaces between the letters"
        )

    def subscript(self, symbol: Symbol, depth: int) -> bool:
        source, start = self.source, self.source.position
        if lowered := source.take(LOWERED):
            text = unicodedata.normalize("NFKC", lowered[0])
            text = text.replace("+", "_plus_").replace("−", "_minus_")
        elif source.take(r"\s*_\s*" if source.latex else "_"):
            text = self.indices(depth) if source.take(r"\{") else self.index()
        else:
            return False
        if symbol.subscript:
            source.fail("a symbol has only one subscript: write x_{a,b}", start)
        symbol.subscript = text
        return True

    def index(self) -> str:
        """A subscript without braces."""
        source = self.source
        if source.latex and not self.alone and source.peek(r"[0-9]{2}|[A-Za-z][A-Za-z0-9](?!_)"):
            source.fail("put braces around the subscript, or a space after it")
        plain = source.take("[A-Za-z0-9]" if source.latex and not self.alone else "[A-Za-z0-9_]+")
        text = plain[0] if plain else self.index_word()
        return text or source.fail("a subscript is missing here")

    def index_word(self) -> str | None:
        operator = self.source.take(r"\\(min|max|inf|sup)(?:ty)?(?![a-z])")
        return operator[0][1:] if operator else self.greek() or self.upright()

    def indices(self, depth: int) -> str:
        """A subscript up to its closing brace. Commas and signs separate its parts."""
        source, start, text = self.source, self.source.position - 1, ""
        source.check_nesting(depth)
        while not source.take(r"(?:\s|\\[,;!])*\}"):
            source.take(r"(?:\s|\\[,;!])*")
            if piece := source.take("[A-Za-z0-9]+"):
                text += piece[0]
            elif piece := source.take("[-+,_]"):
                text += {"+": "_plus_", "-": "_minus_"}.get(piece[0], "_")
            elif word := self.index_word():
                text += f"_{word}_"
            elif source.take(r"\{"):
                text += self.indices(depth + 1)
            elif source.peek(r"\Z"):
                source.fail("this `{` is never closed", start)
            else:
                source.fail("a subscript holds only letters, digits, commas, + and -")
        return re.sub("_+", "_", text).strip("_") or source.fail("the subscript is empty", start)

    def superscript(self, symbol: Symbol) -> bool:
        """Take a superscript that is part of the name; a power is left to the grammar."""
        source, start = self.source, self.source.position
        if source.take("'"):
            symbol.marks.append("prime")
            return True
        if raised := source.take("⁽([⁰¹²³⁴-⁹ⁿⁱ]+)⁾"):
            return self.labelled(symbol, unicodedata.normalize("NFKC", raised[1]), start)
        if (symbol.upright and symbol.name == "e") or not source.take(r"\s*\^\s*"):
            return False
        if source.peek(r"\*\*"):
            source.fail("write ^{**} for two stars, or ^{*}* for a star and a product")
        if mark := source.take(r"(\*)") or source.take(_MARK):
            symbol.marks.append(_MARKS.get(mark[1], mark[1][1:]))
            return True
        after = source.position
        if letter := self.raised_letter(symbol):
            return self.labelled(symbol, letter, start)
        braces = source.take(r"\{\s*")
        marks = []
        while braces and (mark := source.take(_MARK)):
            marks.append(_MARKS.get(mark[1], mark[1][1:]))
        label = self.label(bool(braces))
        if (marks or label) and (not braces or source.take(r"\s*\}")):
            symbol.marks += marks
            return self.labelled(symbol, label, start) if label else True
        source.position = after
        if marks:
            source.fail("put the power outside the name, as in (x^*)^2")
        power = r"(?:[0-9]|\{(?:[^{}]|\{[^{}]*\})*\})\s*(?=_)"
        if source.braced and symbol.power_at is None and source.take(power):
            symbol.power_at = after
            return True
        source.position = start
        return False

    def raised_letter(self, symbol: Symbol) -> str | None:
        """The e of q^e, if that name is being declared or has been. Otherwise it is a power."""
        source = self.source
        end = "" if source.latex else "(?![A-Za-z0-9_])"
        match = source.peek(rf"\{{\s*([A-Za-z])\s*\}}|([A-Za-z]){end}")
        if match is None:
            return None
        letter = match[1] or match[2]
        if not (self.alone or is_label(source, symbol.name, letter)):
            return None
        source.position = match.end()
        return letter

    def label(self, braces: bool) -> str | None:
        """`(1)` in braces, or an upright word."""
        source = self.source
        if braces and source.take(r"\s*(?:\\left)?\(\s*"):
            plain = source.take("[0-9]+|[A-Za-z]+")
            label = plain[0] if plain else self.greek() or self.upright()
            return label if source.take(r"\s*(?:\\right)?\)") else None
        word = self.upright()
        return word if word and word.isalnum() and word not in source.scope else None

    def labelled(self, symbol: Symbol, label: str, start: int) -> bool:
        if symbol.label:
            self.source.fail("a symbol has only one label above it", start)
        symbol.label = label
        return True


def _reads_as_word(letters: str) -> bool:
    if letters in GREEK or letters in PROSE or letters in UNKNOWN_FUNCTIONS:
        return True
    if letters.startswith("ln"):
        return True
    repeats = len(set(letters)) < len(letters)
    return repeats or (len(letters) > 3 and bool(re.search("(?=[a-z]{3}).{0,2}[aeiou]", letters)))
