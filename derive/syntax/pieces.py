"""Parsed pieces: a term, with how and where it was written."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from derive.core.errors import InputError, ParseError
from derive.core.term import INFINITY, Term, apply
from derive.syntax.ambiguity.usage import Usage
from derive.syntax.sizes import Sizes
from derive.syntax.source import Source, Token, quoted


@dataclass(slots=True)
class Piece:
    """`shape` is the rule that made it, or for a leaf `number`, `name` or `constant`."""

    term: Term
    token: Token  # the first one
    shape: str
    parts: tuple["Piece", ...] = ()
    split: Token | None = None  # after wide spacing, where a second statement may begin

    @property
    def inside(self) -> "Piece":
        """What is left without brackets."""
        piece = self
        while piece.shape in ("group", "block"):
            piece = piece.parts[0]
        return piece

    @property
    def is_infinite(self) -> bool:
        return self.term is INFINITY or self.term is -INFINITY


class Assembler:
    """Builds terms from pieces, and refuses a piece of the wrong kind at its place."""

    def __init__(self, source: Source, usage: Usage) -> None:
        self.source, self.usage, self.sizes = source, usage, Sizes()

    def fail(self, cause: str, at: Piece | Token) -> NoReturn:
        self.source.fail(cause, (at if isinstance(at, Token) else at.token).start)

    def make(self, at: Piece | Token, op: str, *args: Term, value: int | None = None) -> Term:
        return self.measured(at, lambda: apply(op, *args, value=value))

    def measured(self, at: Piece | Token, build: Callable[[], Term]) -> Term:
        try:
            term = build()
            self.sizes.check(term)
        except ParseError:
            raise
        except InputError as error:
            self.fail(str(error), at)
        return term

    def any_term(self, piece: Piece, infinite: bool = False) -> Term:
        if piece.shape == "list":
            self.fail("a list in brackets is not an expression", piece)
        if piece.shape == "member":
            self.fail("only `forall` takes such a range; a symbol is declared an integer", piece)
        if piece.shape == "function":
            example = "[n]" if piece.term.op == "entry" else "(x)"
            self.fail(f"this needs its argument, as in {piece.term}{example}", piece)
        if piece.shape == "sided":
            self.fail("something is missing after this sign", piece.parts[1])
        if piece.is_infinite and not infinite:
            self.fail("infinity is only for a bound, a limit's point or a limit", piece)
        return piece.term

    def expression(self, piece: Piece, infinite: bool = False) -> Term:
        if self.any_term(piece, infinite).is_formula:
            self.fail("expected an expression here, found a formula", piece)
        return piece.term

    def formula(self, piece: Piece) -> Term:
        if not self.any_term(piece).is_formula:
            found = quoted(str(piece.term))
            self.fail(f"expected a formula such as `x > 0`, found the expression {found}", piece)
        return piece.term

    def variable(self, piece: Piece) -> Term:
        if piece.term.op != "sym" or piece.inside.shape != "name":
            self.fail(f"expected a symbol as the variable, found {quoted(str(piece.term))}", piece)
        return piece.term

    def setting(self, piece: Piece) -> tuple[Piece, Piece] | None:
        """The two sides of `name = value`."""
        if piece.shape == "chain" and piece.term.op == "=" and piece.parts[0].shape == "name":
            return piece.parts[0], piece.parts[1]
        return None
