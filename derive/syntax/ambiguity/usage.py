"""How each name is used, in one text or in all that belong together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from derive.syntax.source import Token
from derive.syntax.vocabulary import ENDS_OPERAND, GROUPING, STARTS_OPERAND

Spelling = tuple[str | Fraction, ...]  # of some tokens, without spacing, sizes and braces
_OPENS = ("OPEN", "LBRACE", "WITHIN", "CASES", "INTEGRAL")
_CLOSES = ("CLOSE", "RBRACE", "END", "DIFFERENTIAL")


def spelling(tokens: Iterable[Token]) -> Spelling:
    shown = (t for t in tokens if t.type not in ("LBRACE", "RBRACE"))
    return tuple(t.number if t.type == "NUMBER" else t.value or t.type for t in shown)


def outermost(tokens: Iterable[Token]) -> Iterator[Token]:
    """The tokens, without what stands inside their brackets."""
    depth = 0
    for token in tokens:
        depth -= token.type in _CLOSES
        if depth == 0:
            yield token
        depth += token.type in _OPENS


@dataclass(frozen=True)
class Bracket:
    tokens: Sequence[Token]  # from the opening to the closing one
    raised: bool

    @property
    def shape(self) -> str:
        """What it holds: one `lone` name or number, a `list`, a `sum`, or something `other`."""
        kinds = [token.type for token in outermost(self.tokens[1:-1])]
        if "COMMA" in kinds:
            return "list"
        if kinds in (["NAME"], ["NUMBER"]):
            return "lone"
        opening = self.tokens[1]
        if len(kinds) == 2 and (opening.type == "LBRACE" or opening.value in GROUPING):
            return Bracket(self.tokens[1:-1], self.raised).shape
        pairs = zip(kinds, kinds[1:], strict=False)
        return "sum" if any(a in ENDS_OPERAND and b == "SIGN" for a, b in pairs) else "other"


@dataclass(frozen=True)
class Use:
    """A name with what comes after it: a power, then a factor with no sign before it."""

    token: Token
    power: Sequence[Token] = ()
    factor: Token | None = None  # the first token of that factor
    bracket: Bracket | None = None  # that factor, if it is one
    is_exponent: bool = False

    @property
    def name(self) -> str:
        return self.token.value


class Line:
    """The tokens of one text, with their brackets paired."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = tokens
        self._closing: dict[int, int] = {}
        opened = []
        for place, token in enumerate(tokens):
            if token.type in _OPENS:
                opened.append(place)
            elif token.type in _CLOSES:
                self._closing[opened.pop()] = place

    def kind(self, place: int) -> str:
        return self.tokens[place].type if 0 <= place < len(self.tokens) else ""

    def after(self, place: int) -> int:
        """The place after the token, the bracket or the call that starts here."""
        place += self.kind(place) == "FUNCTION"
        return self._closing.get(place, place) + 1

    def bracket(self, place: int) -> Bracket | None:
        """The bracket that opens here, perhaps inside braces."""
        end = self.after(place)
        while self.kind(place) == "LBRACE" and self.after(place + 1) == self.after(place) - 1:
            place += 1
        if self.kind(place) != "OPEN" or self.tokens[place].value not in GROUPING:
            return None
        return Bracket(self.tokens[place : self.after(place)], self.kind(end) in ("CARET", "BANG"))

    def uses(self) -> Iterator[Use]:
        for place, token in enumerate(self.tokens):
            if token.type == "FUNCTION":
                yield Use(token, bracket=self.bracket(place + 1))
            elif token.type == "NAME":
                yield self._use(place)
            yield from map(Use, token.variables)

    def _use(self, place: int) -> Use:
        token, start = self.tokens[place], place - 1
        while self.kind(start) == "SIGN":
            start -= 1
        braced = self.kind(start) == "LBRACE" and self.kind(place + 1) == "RBRACE"
        if self.kind(start - braced) == "CARET":
            return Use(token, is_exponent=True)
        end = place + 1
        while self.kind(end) == "CARET":
            end += 1
            while self.kind(end) == "SIGN":
                end += 1
            end = self.after(end)
        factor = self.tokens[end] if self.kind(end) in STARTS_OPERAND else None
        return Use(token, self.tokens[place + 2 : end], factor, self.bracket(end))


class Usage:
    """Every use of each name. `numbers` are known for numbers already, as a paper's symbols are."""

    def __init__(self, uses: Iterable[Use], numbers: Iterable[str] = ()) -> None:
        self.alone = set(numbers)  # names that stand somewhere with no bracket after them
        self.unraised = set(numbers)  # that stand somewhere but as an exponent
        self.last = set(numbers)  # that stand somewhere with no factor after them
        self.arguments: set[str] = set()  # that have a bracket which cannot be a factor
        self.varied: set[str] = set()  # that come before two different brackets
        self.factors: dict[str, set[Spelling]] = defaultdict(set)
        seen: dict[tuple[str, Spelling], Spelling] = {}
        for use in uses:
            if not use.is_exponent:
                self.unraised.add(use.name)
            if use.bracket:
                inside = spelling(use.bracket.tokens[1:-1])
                if seen.setdefault((use.name, spelling(use.power)), inside) != inside:
                    self.varied.add(use.name)
                if use.bracket.shape == "lone":
                    self.arguments.add(use.name)
                self.factors[use.name].add(inside)
                continue
            self.alone.add(use.name)
            if use.factor:
                self.factors[use.name].add(spelling([use.factor]))
            else:
                self.last.add(use.name)
