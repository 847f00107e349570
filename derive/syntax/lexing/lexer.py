"""Plain text, Unicode or LaTeX to the tokens of the grammar."""

import re
import unicodedata

from derive.syntax.lexing import constructs
from derive.syntax.lexing.scanner import BREAK, Scanner
from derive.syntax.numerals import NUMERAL
from derive.syntax.source import Source, Token
from derive.syntax.vocabulary import CIRCULAR, CLOSING, OPENING, OPERATORS, TEXT

_LEXEME = r"(?s)\\not\s*=|\\[A-Za-z]+|\\.|<->|<=>|->|\*\*|[<>=!:]=|=[<>]|<>|&&|."
_OPENS_INTERVAL = r"\s*(?:\\(?:left|[bB]igg?l?)\s*)?[(\[]"
_RAISED = "[⁰¹²³⁴-⁹⁺⁻ⁿⁱᵏʲᵐ]+"
_PI = r"(?:pi|π|\\pi)\(\s*\)|\\mathrm\s*\{\s*\\pi\s*\}|\\uppi(?![A-Za-z])"


class Lexer(Scanner):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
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
        elif self.open and self.open[-1].type == "CASES" and constructs.in_cases(self):
            pass
        elif source.take(rf"{TEXT}\{{\s*(?:if and only if|iff)\s*\}}"):
            self.emit("IFF", "<->", start)
        elif source.take(_PI):
            self.emit("CONSTANT", "pi", start)
        elif (
            self.is_integrating()
            and constructs.differential(self)
            or (self.quantifies and constructs.quantifier(self))
            or (self.indexes and constructs.entry(self))
        ):
            pass
        elif symbol := self.symbols.symbol(len(self.open)):
            self.name(symbol, start)
        elif match := source.take(_RAISED):
            constructs.raised(self, match)
        elif match := source.take("[¼-¾⅐-⅞]"):
            self.emit("FRACTION", "", start)
            for part in unicodedata.normalize("NFKC", match[0]).split("⁄"):
                self.emit("LBRACE", "", start)
                self.number(part, None, start)
                self.emit("RBRACE", "", start)
        elif match := source.take(_LEXEME):
            self.lexeme("".join(match[0].split()), start)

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
            constructs.fraction(self, start)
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
            constructs.bounds(self, self.emit("SUM", op, start), f"a {op}", "_{i=0}^{n}")
        elif text in (r"\int", "∫"):
            head = self.emit("INTEGRAL", "integral", start)
            constructs.bounds(self, head, "an integral", "_{a}^{b}")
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
        broken = kind in ("RELATION", "TIMES") and re.search(BREAK, self.gap)
        if broken and self.last() == kind and self.tokens[-1].value == value:
            self.gap = ""
        else:
            self.emit(kind, value, start)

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
