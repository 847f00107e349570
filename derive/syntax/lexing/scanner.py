"""The list of tokens as it grows: spacing, brackets, names, numbers and arguments."""

import re
from abc import ABC, abstractmethod
from typing import NoReturn

from derive.core.errors import InputError
from derive.syntax.numerals import numeral
from derive.syntax.source import Source, Token, quoted
from derive.syntax.symbols import Symbol, SymbolReader
from derive.syntax.vocabulary import (
    ADVICE,
    CLOSING,
    ENDS_OPERAND,
    FUNCTIONS,
    OPENING,
    OPERATORS,
    PROSE,
    TEXT,
)

TOKENS = 50_000
_ENVIRONMENT = r"(?:equation|align|aligned|eqnarray|gather|gathered|multline|split|displaymath)"
_SPACE = (
    r"\s+|~|\\[,;:!>\s]|\\(?:q?quad|displaystyle|textstyle|nonumber|notag|(?:no)?limits|thinspace"
    r"|enspace|[bB]igg?[lrm]?)(?![A-Za-z])|\\(?:label|tag\*?|hspace\*?)\{[^{}]*\}|\{\}(?![_^])"
    rf"|{TEXT}\{{\s*\}}|\$|\\[][()]|\\(?:begin|end)\{{{_ENVIRONMENT}\*?\}}"
)
BREAK = r"\\\\(?:\[[0-9.]+[a-z]{2}\])?"
_SPACED_WORD = re.compile(r"\\(?:text[a-z]*|[mh]box)\s*\{(?:\s[^}]*|[^}]*\s)\}")


class Scanner(ABC):
    """Brackets are matched here, so that an error points at the one left open."""

    def __init__(self, source: Source) -> None:
        self.source, self.symbols = source, SymbolReader(source)
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        self.gap = ""
        self.bar_in_product = False

    @abstractmethod
    def step(self) -> None:
        """Take whatever comes next."""

    def until(self, depth: int) -> None:
        """Read on until only `depth` brackets are open, or to the end."""
        while len(self.open) > depth and self.skip():
            self.step()
            if len(self.tokens) > TOKENS:
                self.source.fail(f"the text has more than {TOKENS} symbols, numbers and signs")
        if self.open and len(self.open) > depth:
            self.unclosed()

    def unclosed(self) -> NoReturn:
        last = self.open[-1]
        cause = "needs a differential, such as dx" if last.type == "INTEGRAL" else "is never closed"
        self.source.fail(f"this `{last.text}` {cause}", last.start)

    def skip(self) -> bool:
        """Pass over spacing and layout, and say whether any text is left."""
        in_cases = self.open and self.open[-1].type == "CASES"
        layout = _SPACE if in_cases else rf"{BREAK}(?:\s*&&)?|&(?!&)|{_SPACE}"
        while match := self.source.take(layout if self.source.latex else r"\s+"):
            self.gap += match[0]
        return self.source.position < len(self.source.text)

    def emit(self, kind: str, value: str, start: int) -> Token:
        token = Token(kind, value, start, self.source.text[start : self.source.position], self.gap)
        self.tokens.append(token)
        self.gap = ""
        return token

    def last(self) -> str:
        return self.tokens[-1].type if self.tokens else ""

    def drop_punctuation(self) -> None:
        if self.last() in ("STOP", "COMMA"):
            self.tokens.pop()

    def number(self, digits: str, exponent: str | None, start: int) -> None:
        if self.last() == "COMMA" and not self.gap and re.match("0[0-9]", digits):
            self.source.fail("write 1000 or 0.05 with no comma, or a space in a list", start - 1)
        try:
            self.emit("NUMBER", "", start).number = numeral(digits, exponent)
        except InputError as error:
            self.source.fail(str(error), start)

    def name(self, symbol: Symbol, start: int) -> None:
        source, name = self.source, symbol.name
        if name in OPERATORS:
            self.emit(*OPERATORS[name], start)
        elif symbol.upright and name == "e":
            self.emit("CONSTANT", "e", start)
        elif symbol.upright and self.is_prose(name, start):
            source.fail(f"`{name}` is not understood: write conditions with `and` and `->`", start)
        elif symbol.upright and re.fullmatch("d[txyz]", name) and name not in source.scope:
            source.fail(
                rf"write \mathrm{{d}}{name[1]} in a derivative, or d_{name[1]} for a symbol", start
            )
        else:
            self.emit("NAME", name, start)
        if symbol.power_at is not None:
            end, source.position = source.position, symbol.power_at
            self.emit("CARET", "", symbol.power_at)
            self.argument("an exponent")
            source.position = end

    def is_prose(self, word: str, start: int) -> bool:
        """Text with a space of its own is part of a sentence."""
        spaced = _SPACED_WORD.match(self.source.text, start)
        return (word in PROSE or bool(spaced)) and word not in self.source.scope

    def refuse(self, text: str, start: int) -> NoReturn:
        advice = f": {ADVICE[text]}" if text in ADVICE else ""
        if re.fullmatch(TEXT, text):
            advice = ": it may hold one name, `and`, `or` or `not`"
        self.source.fail(f"{quoted(text)} is not understood here{advice}", start)

    def push(self, token: Token) -> None:
        self.open.append(token)
        self.source.check_nesting(len(self.open))

    def bracket(self, text: str, start: int, side: str = "") -> None:
        source, inner = self.source, self.open[-1].value if self.open else None
        if text in ("|", r"\vert"):
            text = r"\lvert" if self.bar_opens(side, start) else r"\rvert"
        if text == "{":
            self.push(self.emit("LBRACE", "{", start))
        elif text in OPENING or (text, side) == (".", "left"):
            self.push(self.emit("OPEN", OPENING.get(text, "at"), start))
        elif text != "}" and text not in CLOSING:
            self.refuse(source.text[start : source.position], start)
        elif inner is None:
            source.fail("this bracket closes nothing", start)
        elif self.open[-1].type == "WITHIN" and text in (")", "]"):
            self.open.pop()
            self.emit("CLOSE", "<" if text == ")" else "<=", start)
        elif (inner, text) == ("at", r"\rvert") and source.take(r"\s*_\s*(?=\{)"):
            self.open.pop()
            self.emit("CLOSE", inner, start)
            self.emit("AT", "", start)
        elif CLOSING.get(text, "{") != inner:
            self.unclosed()
        else:
            if text == ")" and self.last() == "SIGN" and self.tokens[-2].type in ENDS_OPERAND:
                self.tokens[-1].type = "SIDE"
            self.open.pop()
            self.emit("RBRACE" if text == "}" else "CLOSE", inner, start)

    def bar_opens(self, side: str, start: int) -> bool:
        if side or self.last() not in ENDS_OPERAND:
            return side != "right"
        if self.open and self.open[-1].value in ("abs", "at"):
            self.bar_in_product = bool(self.source.peek(r"\s*[\w(]"))
            return False
        if self.bar_in_product:
            self.source.fail("these bars can be paired in two ways: write abs(...)", start)
        return True

    def argument(self, what: str) -> None:
        """One LaTeX argument, as a block: a group in braces, or a single character or command."""
        source = self.source
        self.skip()
        start = source.position
        if source.take(r"\{"):
            self.bracket("{", start)
            self.until(len(self.open) - 1)
            return
        self.push(self.emit("LBRACE", "{", start))
        if (word := source.peek("[A-Za-z]{2,}")) and (word[0] in FUNCTIONS or len(word[0]) > 2):
            source.fail(f"put braces around {what}")
        if digit := source.take("[0-9]"):
            self.number(digit[0], None, start)
        elif letter := source.take("[A-Za-z]"):
            self.emit("NAME", letter[0], start)
        elif symbol := self.symbols.base(len(self.open)):
            self.name(symbol, start)
        elif source.peek(r"∞|\\(?:infty|[dt]?frac|sqrt)(?![A-Za-z])"):
            self.step()
        else:
            source.fail(f"expected {what}, in braces")
        self.open.pop()
        self.emit("RBRACE", "", start)

    def detached(self, what: str) -> list[Token]:
        """The tokens of one argument, kept out of the list."""
        mark = len(self.tokens)
        self.argument(what)
        tokens, self.tokens[mark:] = self.tokens[mark:], []
        return tokens

    def is_integrating(self) -> bool:
        return bool(self.open) and self.open[-1].type == "INTEGRAL"
