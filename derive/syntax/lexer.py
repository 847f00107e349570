"""Plain text, Unicode or LaTeX to the tokens of the grammar."""

import re
import unicodedata
from itertools import pairwise
from typing import NoReturn

from derive.core.errors import InputError
from derive.syntax.derivatives import as_derivative
from derive.syntax.numerals import NUMERAL, numeral
from derive.syntax.source import Source, Token, quoted
from derive.syntax.symbols import LOWERED, Symbol, SymbolReader
from derive.syntax.vocabulary import (
    ADVICE,
    CIRCULAR,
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
_BREAK = r"\\\\(?:\[[0-9.]+[a-z]{2}\])?"
_LEXEME = r"(?s)\\not\s*=|\\[A-Za-z]+|\\.|<->|<=>|->|\*\*|[<>=!:]=|=[<>]|<>|&&|."
_OPENS_INTERVAL = r"\s*(?:\\(?:left|[bB]igg?l?)\s*)?[(\[]"
_MEMBER = r"(?:∈|\\in|in(?=\s))\s*(?:\\math(?:bb|bf)\s*\{\s*([ZRN])\s*\}|([ZRNℤℝℕ])(?!\w))"
_RAISED = "[⁰¹²³⁴-⁹⁺⁻ⁿⁱᵏʲᵐ]+"
_PI = r"(?:pi|π|\\pi)\(\s*\)|\\mathrm\s*\{\s*\\pi\s*\}|\\uppi(?![A-Za-z])"
_DIFFERENTIAL = (
    rf"(?:(d)|{TEXT}\{{\s*d\s*\}}|\\mathrm\s+d|\{{\s*\\rm\s+d\s*\}})(?:\s|\\[,!])*"
    r"(?=[A-Za-z](?![A-Za-z])|[^\x00-\x7f]|\\)"
)
_SPACED_WORD = re.compile(r"\\(?:text[a-z]*|[mh]box)\s*\{(?:\s[^}]*|[^}]*\s)\}")


class Lexer:
    """Brackets are matched here, so that an error points at the one left open."""

    def __init__(self, source: Source) -> None:
        self.source, self.symbols = source, SymbolReader(source)
        self.tokens: list[Token] = []
        self.open: list[Token] = []
        self.gap = ""
        self.bar_in_product = False
        self.quantifies = bool(re.search(r"(?i)for\s*all|∀", source.text))
        self.indexes = any(term.op == "entry" for term in source.scope.values())

    def run(self) -> list[Token]:
        source = self.source
        for left, right in ((r"\$", r"\$"), (r"\\\(", r"\\\)"), (r"\\\[", r"\\\]")):
            found = list(re.finditer(rf"(?<!\\)(?:{left}|{right})", source.text))
            if len(found) % 2:
                source.fail(f"this `{found[-1][0]}` has no partner", found[-1].start())
        self.until(-1)
        self.drop_punctuation()
        return self.tokens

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
        layout = _SPACE if in_cases else rf"{_BREAK}(?:\s*&&)?|&(?!&)|{_SPACE}"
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

    def step(self) -> None:
        source, start = self.source, self.source.position
        if source.text[start] in "+-*/^()<>=,":
            match = source.take(_LEXEME)
            assert match
            self.lexeme(match[0], start)
        elif match := source.take(NUMERAL):
            if source.latex and match[2] and match[1].isdigit() and match[1] != "1":
                advice = r"write \times 10^{n}, or put a space before e"
                source.fail(f"in LaTeX `e` is a symbol: {advice}", match.end(1))
            self.number(match[1], match[2], start)
        elif self.open and self.open[-1].type == "CASES" and self.in_cases():
            pass
        elif source.take(rf"{TEXT}\{{\s*(?:if and only if|iff)\s*\}}"):
            self.emit("IFF", "<->", start)
        elif source.take(_PI):
            self.emit("CONSTANT", "pi", start)
        elif (
            self.is_integrating()
            and self.differential()
            or (self.quantifies and self.quantifier())
            or (self.indexes and self.entry())
        ):
            pass
        elif symbol := self.symbols.symbol(len(self.open)):
            self.name(symbol, start)
        elif match := source.take(_RAISED):
            self.raised(match)
        elif match := source.take("[¼-¾⅐-⅞]"):
            self.emit("FRACTION", "", start)
            for part in unicodedata.normalize("NFKC", match[0]).split("⁄"):
                self.emit("LBRACE", "", start)
                self.number(part, None, start)
                self.emit("RBRACE", "", start)
        elif match := source.take(_LEXEME):
            self.lexeme("".join(match[0].split()), start)

    def quantifier(self) -> bool:
        """Take a piece of a `forall`, if one comes next."""
        source, start = self.source, self.source.position
        if source.take(rf"∀|\\forall(?![A-Za-z])|{TEXT}\{{\s*for all\s*\}}"):
            self.drop_punctuation()
            self.emit("FORALL", "", start)
        elif source.take(r":(?!=)|\\colon(?![A-Za-z])"):
            self.emit("COLON", "", start)
        elif match := source.take(_MEMBER):
            numbers = unicodedata.normalize("NFKC", match[1] or match[2])
            if numbers == "N":
                source.fail("this may start at 0 or at 1: write the integers, and a bound", start)
            self.emit("MEMBER", numbers, start)
        return source.position > start

    def entry(self) -> bool:
        """Take a declared sequence with a subscript, as if that stood in square brackets."""
        source, start = self.source, self.source.position
        base = self.symbols.base(len(self.open))
        term = source.scope.get(base.name) if base else None
        if term is None or term.op != "entry" or not source.peek(rf"\s*_|{LOWERED}"):
            source.position = start
            return False
        self.emit("NAME", term.value, start)
        mark = len(self.tokens)
        if lowered := source.take(LOWERED):
            self.scripted(lowered)
        elif source.take(r"\s*_(?![0-9]{2})"):
            self.argument("a subscript")
        else:
            source.fail("put braces around the subscript, or a space after it")
        first, *inside, last = self.tokens[mark:]
        if any(a.type == b.type == "NAME" for a, b in pairwise(inside)):
            source.fail(r"put a comma between two indices, or \cdot for a product", first.start)
        first.type, first.value, last.type = "OPEN", "[", "CLOSE"
        return True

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

    def raised(self, match: re.Match[str]) -> None:
        text = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
        if text in "+-":
            self.emit("SIDE", text, match.start())
            return
        self.emit("CARET", "", match.start())
        self.scripted(match)

    def scripted(self, match: re.Match[str]) -> None:
        """Raised or lowered characters, as a block."""
        text = unicodedata.normalize("NFKC", match[0]).replace("−", "-")
        self.emit("LBRACE", "", match.start())
        for part in re.finditer("([0-9]+)|.", text):
            self.source.position = match.start() + part.end()
            start = match.start() + part.start()
            if part[1]:
                self.number(part[1], None, start)
            else:
                self.emit("SIGN" if part[0] in "+-" else "NAME", part[0], start)
        self.emit("RBRACE", "", match.start())

    def lexeme(self, text: str, start: int) -> None:
        source = self.source
        if text in (r"\left", r"\right"):
            match = source.take(r"\s*(\\[A-Za-z]+|\\.|.)")
            self.bracket(match[1] if match else text, start, side=text[1:])
        elif text in OPENING or text in CLOSING or text in ("{", "}", "|", r"\vert"):
            self.bracket(text, start)
        elif text in ("^", "**"):
            self.caret(text, start)
        elif text in (r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac"):
            self.fraction(start)
        elif text == r"\sqrt":
            self.emit("SQRT", "", start)
            if source.take(r"\s*(?=\[)"):
                self.step()
                self.until(len(self.open) - 1)
            self.argument(r"the argument of \sqrt")
        elif text in (r"\binom", r"\dbinom", r"\tbinom"):
            self.emit("BINOMIAL", "", start)
            self.argument("the upper number")
            self.argument("the lower number")
        elif text in (r"\sum", "∑", r"\prod", "∏"):
            op = "sum" if text in (r"\sum", "∑") else "product"
            self.bounds(self.emit("SUM", op, start), f"a {op}", "_{i=0}^{n}")
        elif text in (r"\int", "∫"):
            self.bounds(head := self.emit("INTEGRAL", "integral", start), "an integral", "_{a}^{b}")
            self.push(head)
        elif text[1:] in CIRCULAR and source.take(r"\s*\^"):
            self.emit("RAISED", "", start)
            self.argument("an exponent")
            self.emit(*OPERATORS[text], start).text = text
        elif text == r"\lim" or (text == r"\log" and source.peek(r"\s*_")):
            self.emit("LIMIT" if text == r"\lim" else "BASE", "", start)
            if not (self.skip() and source.take("_")):
                source.fail(r"write a limit as \lim_{x \to a}", start)
            self.argument("a subscript")
            if text == r"\log":
                self.emit("BARE", "log", start)
        elif text == r"\begin" and source.take(r"\{d?cases\}"):
            self.push(self.emit("CASES", "cases", start))
        elif text in ("∈", r"\in") and source.take(_OPENS_INTERVAL):
            strict = source.text[source.position - 1] == "("
            self.push(self.emit("WITHIN", "<" if strict else "<=", start))
        elif text in OPERATORS:
            self.operator(*OPERATORS[text], start)
        else:
            self.refuse(text, start)

    def operator(self, kind: str, value: str, start: int) -> None:
        """A relation or a product sign that is repeated after a line break counts once."""
        broken = kind in ("RELATION", "TIMES") and re.search(_BREAK, self.gap)
        if broken and self.last() == kind and self.tokens[-1].value == value:
            self.gap = ""
        else:
            self.emit(kind, value, start)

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

    def caret(self, text: str, start: int) -> None:
        source = self.source
        if side := source.take(r"\s*(?:\{\s*([-+])\s*\}|([-+])(?=\s*[)}]))"):
            self.emit("SIDE", side[1] or side[2], start)
            return
        if source.braced and source.peek(r"\s*\+"):
            source.fail("write max(x, 0) for a positive part", start)
        self.emit("CARET", "", start)
        if text == "^" and source.braced and source.peek(r"\s*[0-9]\.?[0-9]"):
            source.fail("LaTeX raises only the first digit: put braces around the exponent", start)
        if text == "^" and source.latex and not source.peek(r"\s*[-(]"):
            self.argument("an exponent")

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

    def fraction(self, start: int) -> None:
        head = self.emit("FRACTION", "", start)
        top, bottom = self.detached("a numerator"), self.detached("a denominator")
        if tokens := as_derivative(self.source, head, top, bottom):
            self.tokens[-1:] = tokens
        elif self.is_integrating() and [t.value for t in top[-3:-2]] == ["d"]:
            self.integrated_fraction(top, bottom)
        else:
            self.tokens += top + bottom

    def is_integrating(self) -> bool:
        return bool(self.open) and self.open[-1].type == "INTEGRAL"

    def differential(self) -> bool:
        """Take the `dx` that ends an integral, if it comes next."""
        source, start = self.source, self.source.position
        match = source.take(_DIFFERENTIAL)
        is_factor = match and match[1] and "d" in source.scope and "\\," not in self.gap
        place = source.position
        symbol = self.symbols.symbol(len(self.open)) if match and not is_factor else None
        if symbol is None or symbol.name in OPERATORS or symbol.power_at is not None:
            source.position = start
            return False
        if source.peek(r"(?:\\left)?\("):
            source.fail("a differential is of a symbol: write the density, and then dx", start)
        self.open.pop()
        variable = Token("NAME", symbol.name, place, source.text[place : source.position])
        self.emit("DIFFERENTIAL", "", start).variables = (variable,)
        return True

    def integrated_fraction(self, top: list[Token], bottom: list[Token]) -> None:
        r"""In `\int_a^b \frac{dx}{x}` the numerator holds the differential."""
        *rest, d, x, brace = top
        if x.type != "NAME" or (d.text == "d" and "d" in self.source.scope):
            self.tokens += top + bottom
            return
        one = [] if rest[1:] else [Token("NUMBER", "", d.start, number=numeral("1", None))]
        self.open.pop()
        self.tokens += [*rest, *one, brace, *bottom]
        self.tokens.append(Token("DIFFERENTIAL", "", d.start, d.text, variables=(x,)))

    def bounds(self, head: Token, what: str, example: str) -> None:
        bounds: dict[str, list[Token]] = {}
        while self.skip() and len(bounds) < 2 and (script := self.source.take("[_^]")):
            bounds[script[0]] = self.detached("a bound")
        if len(bounds) < 2:
            self.source.fail(f"{what} needs both bounds, as in {head.text}{example}", head.start)
        self.tokens += bounds["_"] + bounds["^"]

    def in_cases(self) -> bool:
        """Take a piece of the layout of `cases`, if one comes next."""
        source, start = self.source, self.source.position
        if source.take(rf"{TEXT}\{{\s*(?:otherwise|else)[\s.,;]*\}}"):
            self.emit("OTHERWISE", "", start)
        elif self.last() == "COLUMN" and source.take(rf"{TEXT}\{{\s*(?:if|for|when)\s*\}}"):
            pass
        elif match := source.take(rf"(&)|(?:{_BREAK}\s*)?(\\end\{{d?cases\}})|{_BREAK}"):
            self.drop_punctuation()
            self.emit("COLUMN" if match[1] else "END" if match[2] else "ROW", "", start)
            if match[2]:
                self.open.pop()
        return source.position > start
