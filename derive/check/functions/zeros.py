"""The least zero of any term in an open interval, by subdivision in ball arithmetic."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import TypeAlias

from flint import arb, ctx, fmpq

from derive.check.meaning.calculus import derivative
from derive.check.polynomials.algebraic import Undecided
from derive.core import limits
from derive.core.functions import constant
from derive.core.term import Term

Number: TypeAlias = fmpq | arb
# Where a piece may be split. A zero is less likely there than in the middle.
_CUTS = fmpq(15, 31), fmpq(5, 17), fmpq(12, 17)


@dataclass(frozen=True)
class Curve:
    """Terms as functions of one variable. `value` is None where one is surely undefined, and may
    raise `Undecided`.
    """

    variable: str
    value: Callable[[Term, Number], Number | None]

    def sign(self, term: Term, at: Number) -> int | None:
        with suppress(Undecided):
            found = self.value(term, at)
            if found is not None and (found > 0 or found < 0 or found == 0):
                return int(found > 0) - int(found < 0)
        return None


@dataclass(frozen=True)
class Piece:
    """A part of the interval, with its own ends but for those that are the interval's."""

    curve: Curve
    left: Number
    right: Number
    first: bool = True
    last: bool = True
    _signs: dict[Term, int | None] = field(default_factory=dict)
    _defined: dict[Term, bool] = field(default_factory=dict)

    @property
    def ball(self) -> arb:
        return arb(self.left).union(arb(self.right))

    def halves(self, term: Term) -> list["Piece"]:
        """A cut at which the sign of the term is blurred would leave neither half clear."""
        for share in _CUTS:
            cut = self.left + (self.right - self.left) * share
            if not (isinstance(there := self.curve.value(term, cut), arb) and there.contains(0)):
                break
        else:
            raise Undecided("a root is not isolated at this precision")
        return [
            Piece(self.curve, cut, self.right, False, self.last),
            Piece(self.curve, self.left, cut, self.first, False),
        ]

    def sign(self, term: Term) -> int | None:
        """The one sign that a term has throughout. Next to a pole at an end no ball can show it,
        but the signs of the term's parts may.
        """
        if term not in self._signs:
            self._signs[term] = self._sign(term)
        return self._signs[term]

    def _sign(self, term: Term) -> int | None:
        found = self.curve.sign(term, self.ball)
        if found is not None or self.first == self.last or not term.args and term.op != "sym":
            return found
        op, args = term.op, term.args
        if op in ("guard", "if"):
            return self.sign(args[1]) if self.holds(args[0]) else None
        if op in ("soft", "neg", "sqrt", "*", "/", "+"):
            signs = [s for s in map(self.sign, args) if s is not None]
            if len(signs) == len(args) and (op != "/" or signs[1]):
                if op == "+" and min(signs) * max(signs) >= 0:
                    return min(signs) or max(signs)
                if op != "+" and (op != "sqrt" or signs[0] >= 0):
                    return prod(signs) * (-1 if op == "neg" else 1)
        elif op == "exp" and self.defined(args[0]):
            return 1
        elif op == "^" and (base := self.sign(args[0])) and self.defined(args[1]):
            power = constant(args[1])
            if base > 0 or (power is not None and power.denominator == 1):
                return -1 if base < 0 and power and power % 2 else 1
        if self.curve.sign(term, self.left if self.first else self.right) == 0:
            return (self._slope(term) or 0) * (1 if self.first else -1) or None
        return None

    def _slope(self, term: Term) -> int | None:
        """The sign of a derivative that exists at the ends too."""
        with suppress(Undecided):
            if self.curve.value(term, self.ball) is not None:
                return self.curve.sign(derivative(term, self.curve.variable), self.ball)
        return None

    def defined(self, term: Term) -> bool:
        if term not in self._defined:
            self._defined[term] = self._is_defined(term)
        return self._defined[term]

    def _is_defined(self, term: Term) -> bool:
        with suppress(Undecided):
            return self.curve.value(term, self.ball) is not None
        op, args = term.op, term.args
        if op in ("guard", "if"):
            return self.holds(args[0]) and self.defined(args[1])
        if op == "log":
            return self.sign(args[0]) == 1
        if op == "/":
            return self.defined(args[0]) and bool(self.sign(args[1]))
        if term.operator.total or op == "soft":
            return all(map(self.defined, args))
        return self.sign(term) is not None

    def holds(self, condition: Term) -> bool:
        op, args = condition.op, condition.args
        if op in ("and", "or"):
            return all(map(self.holds, args if op == "and" else args[:1]))
        if op == "defined":
            return self.defined(args[0])
        return bool(condition.operator.signs) and (
            self.sign(args[0] - args[1]) in condition.operator.signs
        )

    def is_void(self, term: Term) -> bool:
        """The term is surely undefined, or surely not zero."""
        with suppress(Undecided):
            if self.curve.value(term, self.ball) is None:
                return True
        return bool(self.sign(term))

    def end_signs(self, term: Term) -> tuple[int | None, int | None]:
        """At an end of the interval, a value counts only if the term is continuous there."""
        left, right = (self.curve.sign(term, end) for end in (self.left, self.right))
        if self._slope(term) is None:
            return None if self.first else left, None if self.last else right
        return left, right


def _pieces(whole: Piece, term: Term, is_clear: Callable[[Piece], bool]) -> Iterator[Piece]:
    """From the left, each piece that is not clear; it is then split."""
    stack = [whole]
    for _ in range(limits.ROOT_PIECES):
        if not stack:
            return
        if not is_clear(piece := stack.pop()):
            yield piece
            stack += piece.halves(term)
    raise Undecided(f"a root is not isolated in {limits.ROOT_PIECES} pieces of its interval")


def is_steep(curve: Curve, term: Term, slope: Term, low: Number, high: Number) -> bool:
    """Strictly between the ends, the term is defined and its slope is not zero. Never False."""

    def is_clear(piece: Piece) -> bool:
        return bool(piece.sign(slope)) and piece.defined(term)

    deque(_pieces(Piece(curve, low, high), slope, is_clear), 0)  # raises unless all are clear
    return True


def least_zero(curve: Curve, term: Term, low: Number, high: Number) -> Number | None:
    """None if there surely is none. The caller knows that `low < high`."""
    slope = derivative(term, curve.variable)

    def course(piece: Piece) -> tuple[int | None, int | None]:
        """The signs at the ends of a strictly monotone piece, as if the term were rising."""
        if not (way := piece.sign(slope)) or not piece.defined(term):
            return None, None
        left, right = (None if s is None else s * way for s in piece.end_signs(term))
        return left, right

    def is_clear(piece: Piece) -> bool:
        if piece.is_void(term):
            return True
        left, right = course(piece)
        return left in (1, *[0] * piece.first) or right in (-1, *[0] * piece.last)

    for piece in _pieces(Piece(curve, low, high), term, is_clear):
        left, right = course(piece)
        if right == 0:
            return piece.right
        if (left, right) == (-1, 1) and not (piece.first or piece.last):
            return _refined(curve, term, slope, piece)
    return None


def _refined(curve: Curve, term: Term, slope: Term, piece: Piece) -> Number:
    """The one zero in a piece, by bisection and Newton's method. A simple fraction is exact."""
    low, high = arb(piece.left).lower(), arb(piece.right).upper()
    final = curve.sign(term, piece.right)
    for _ in range(ctx.prec):
        middle = ((low + high) / 2).mid()
        if not (low < middle < high and piece.left < middle < piece.right):
            break
        if side := curve.sign(term, middle):
            low, high = (low, middle) if side == final else (middle, high)
        with suppress(Undecided):
            height, rate = curve.value(term, middle), curve.value(slope, low.union(high))
            if height is not None and rate is not None and (rate > 0 or rate < 0):
                step = middle - arb(height) / rate
                low, high = low.max(step.lower()), high.min(step.upper())
        if not side:
            break
    mantissa, exponent = map(int, low.mid().man_exp())
    if abs(exponent) < 100 * ctx.prec:
        simple = (mantissa * Fraction(2) ** exponent).limit_denominator(10**6)
        guess = fmpq(simple.numerator, simple.denominator)
        if piece.left < guess < piece.right and curve.sign(term, guess) == 0:
            return guess
    return low.union(high)
