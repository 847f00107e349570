"""From text to a term: the lexer, then the LALR grammar, then the builder."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.resources import files
from typing import NoReturn, cast

import lark

from derive.core.errors import ParseError
from derive.core.term import Term
from derive.syntax.ambiguity.functions import Applications, mark_calls
from derive.syntax.ambiguity.lookalikes import note_lookalikes
from derive.syntax.ambiguity.usage import Line, Usage
from derive.syntax.builder import Builder
from derive.syntax.lexing.lexer import Lexer
from derive.syntax.pieces import Piece
from derive.syntax.source import Source, Token, quoted
from derive.syntax.symbols import SymbolReader
from derive.syntax.vocabulary import ADVICE, OPERATORS

Scope = Mapping[str, Term]

_UNEXPECTED = {
    "COMMA": "join conditions with `and`, and write decimals with a point",
    "COLON": r"write \forall t > 0: formula, in brackets if it is part of another",
    "FORALL": r"write \forall t > 0: formula, in brackets if it is part of another",
    "PARTIAL": ADVICE["∂"],
    "SIDE": "a side belongs to a limit's point; write max(x, 0) for a positive part",
    "IFF": "a chain of equivalences needs brackets, or `and`",
}


class Reader:
    """Reads texts that belong together, such as a claim and its assumptions.

    Whether a name is a function or a factor is decided from its uses in all that is given as
    `together`; terms among them show which names are numbers. A name in `scope` stands for its
    term. `notes` says how each thing was read that is commonly meant in another way.

    >>> reader = Reader(together=["$MR > 0$"])
    >>> reader.formula("$MR > 0$"), reader.notes[0].split(";")[0]
    (M*R > 0, '`MR` is read as the product `M*R`')
    """

    def __init__(self, scope: Scope | None = None, together: Iterable[object] = ()) -> None:
        self.scope = scope or {}
        self.notes: list[str] = []
        self._numbers = set(self.scope)
        self._lines: dict[str, tuple[Source, Line]] = {}
        self._usage: Usage | None = None
        for given in together:
            if isinstance(given, Term):
                self._numbers.update(given.free)
            elif isinstance(given, str):
                with suppress(ParseError):  # raised when that text is read
                    self._lexed(given)

    def term(self, text: str) -> Term:
        builder, piece = self._read(text)
        return builder.any_term(piece)

    def formula(self, text: str) -> Term:
        builder, piece = self._read(text)
        return builder.formula(piece)

    def expression(self, text: str) -> Term:
        builder, piece = self._read(text)
        return builder.expression(piece)

    def _lexed(self, text: str) -> tuple[Source, Line]:
        source = Source(text, self.scope)
        if text not in self._lines:
            line = Line(Lexer(source).run())
            mark_calls(source, line)
            self._lines[text], self._usage = (source, line), None
        return self._lines[text]

    def _read(self, text: str) -> tuple[Builder, Piece]:
        source, line = self._lexed(text)
        tree, uses = _parsed(source, line.tokens), list(line.uses())
        if self._usage is None:
            every = (use for _, line in self._lines.values() for use in line.uses())
            self._usage = Usage(every, self._numbers)
        applications = Applications(source, Usage(uses), self._usage)
        for use in uses:
            applications.check(use)
        note_lookalikes(source, line, uses, self._usage)
        builder = Builder(source, self._usage)
        piece = builder.build(tree)
        self.notes = list(dict.fromkeys((*self.notes, *source.notes)))
        return builder, piece


def parse(text: str, scope: Scope | None = None) -> Term:
    """The formula or expression as written. A name in `scope` stands for its term.

    >>> parse(r"\\frac{\\lambda}{\\mu(\\mu - \\lambda)} \\ge 0")
    lambda/(mu*(mu - lambda)) >= 0
    """
    return Reader(scope).term(text)


def parse_formula(text: str, scope: Scope | None = None) -> Term:
    return Reader(scope).formula(text)


def parse_expression(text: str, scope: Scope | None = None) -> Term:
    return Reader(scope).expression(text)


def symbol_name(text: str) -> str:
    """The canonical name of one symbol, however it is typed: `x^*` is `x_star`."""
    source = Source(text)
    source.take(r"[\s$]*")
    symbol = SymbolReader(source, alone=True).symbol()
    if symbol is None or symbol.power_at is not None or symbol.name in OPERATORS:
        source.fail(f"{quoted(text)} is not a symbol", 0)
    while source.take(r"\*"):
        symbol.marks.append("star")
    source.take(r"[\s$]*")
    if source.position < len(text):
        source.fail(f"{quoted(text)} is not one symbol")
    return symbol.name


@cache
def _grammar() -> lark.Lark:
    rules = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(rules, parser="lalr", maybe_placeholders=False)


def _parsed(source: Source, tokens: Sequence[Token]) -> lark.Tree[Token]:
    if not tokens:
        source.fail("the statement is empty", 0)
    parser = _grammar().parse_interactive("")
    for place, token in enumerate([*tokens, Token("$END", "", len(source.text.rstrip()))]):
        try:
            tree: lark.Tree[Token] = parser.feed_token(cast(lark.Token, token))  # it reads `type`
        except lark.UnexpectedToken:
            _unexpected(source, token, tokens[:place])
    return tree


def _unexpected(source: Source, token: Token, before: Sequence[Token]) -> NoReturn:
    previous = before[-1] if before else None
    kinds = [t.type for t in before]
    if token.type in ("$END", "CLOSE") and kinds[:1] == ["FORALL"] and "COLON" not in kinds:
        source.fail(r"put a colon after the variables, as in \forall t > 0: formula", 0)
    if previous and token.type in ("$END", "CLOSE", "RBRACE"):
        source.fail(f"something is missing after {quoted(previous.text)}", token.start)
    advice = _UNEXPECTED.get(token.type)
    if previous and previous.type == "BARE":
        advice = f"the argument comes directly after {quoted(previous.text)}"
    source.fail(f"unexpected {quoted(token.text)}" + (f": {advice}" if advice else ""), token.start)
