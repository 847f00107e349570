"""Real numbers as rationals, Arb balls or algebraic numbers, and arithmetic that mixes them."""

from collections.abc import Callable
from typing import Protocol, Self, TypeAlias

from flint import arb, fmpq

from derive.check.polynomials.algebraic import Algebraic, Undecided, order
from derive.core.errors import DeriveError
from derive.core.term import Term

Value: TypeAlias = fmpq | arb | Algebraic  # an Algebraic is irrational
EXACT_BITS = 2_000_000  # a larger rational power becomes a ball


class Undefined(DeriveError):
    """The term certainly has no value; `term` is the part at fault."""

    def __init__(self, cause: str, term: Term) -> None:
        super().__init__(cause, term)
        self.cause, self.term = cause, term

    def __str__(self) -> str:
        return self.cause


class TooLong(Undecided):
    """A sum has too many terms, or an integral no bound: no higher precision would mend it."""


class Evaluator(Protocol):
    """What an operator that binds a variable needs of `evaluate.Evaluation`."""

    exact: bool
    room: int

    def at(self, x: Term, value: Value, room: int | None = None) -> Self: ...
    def value(self, term: Term) -> Value: ...
    def integer(self, term: Term, what: str) -> int: ...
    def order(self, left: Term, right: Term) -> int: ...
    def meets(self, formula: Term) -> bool: ...


def ball(value: Value) -> arb:
    return value.ball() if isinstance(value, Algebraic) else arb(value)


def sign(value: Value) -> int:
    if isinstance(value, Algebraic):
        return order(value, Algebraic.of(fmpq(0)))
    if value > 0 or value < 0 or value == 0:
        return int(value > 0) - int(value < 0)
    raise Undecided("a number is too close to zero to tell its sign")


def is_less(a: Value, b: Value) -> bool:
    """Algebraic numbers are compared as they are, since their difference is dear."""
    if isinstance(a, arb) or isinstance(b, arb) or isinstance(a, fmpq) and isinstance(b, fmpq):
        return sign(subtract(a, b)) < 0
    return order(Algebraic.of(a), Algebraic.of(b)) < 0


def _binary(
    a: Value, b: Value, exact: Callable[..., Algebraic], plain: Callable[..., Value]
) -> Value:
    if isinstance(a, arb) or isinstance(b, arb):
        return plain(ball(a), ball(b))
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return plain(a, b)
    return exact(Algebraic.of(a), Algebraic.of(b)).plain


def add(a: Value, b: Value) -> Value:
    return _binary(a, b, Algebraic.plus, lambda x, y: x + y)


def multiply(a: Value, b: Value) -> Value:
    return _binary(a, b, Algebraic.times, lambda x, y: x * y)


def negated(a: Value) -> Value:
    return multiply(a, fmpq(-1))


def subtract(a: Value, b: Value) -> Value:
    return add(a, negated(b))


def integer_power(base: Value, exponent: int) -> Value:
    if isinstance(base, Algebraic) and abs(exponent) <= 1000:
        if exponent < 0:
            return integer_power(base.inverse(), -exponent)
        if exponent < 2:
            return base if exponent else fmpq(1)
        half = integer_power(base, exponent // 2)
        return multiply(multiply(half, half), base if exponent % 2 else fmpq(1))
    if isinstance(base, fmpq):
        if base in (0, 1, -1):
            return base ** (0 if exponent == 0 else 2 - exponent % 2)
        if base.height_bits() * abs(exponent) <= EXACT_BITS:
            return base**exponent
    return ball(base) ** exponent if exponent else fmpq(1)


def power(term: Term, base: Value, exponent: Value, exact: bool) -> Value:
    """With `exact`, a radical is an algebraic number."""
    if isinstance(exponent, fmpq) and exponent.q == 1 and (exponent >= 0 or sign(base)):
        return integer_power(base, int(exponent.p))
    if sign(base) == 0:
        if sign(exponent) < 0:
            raise Undefined("division by zero", term)
        return fmpq(0 if sign(exponent) else 1)
    if sign(base) < 0:
        if isinstance(exponent, arb) and exponent.contains_integer():
            raise Undecided("an exponent may be an integer")
        raise Undefined("root of a negative number", term)
    if isinstance(exponent, fmpq) and exponent.q <= 64 and not isinstance(base, arb):
        degree = int(exponent.q)
        if isinstance(base, fmpq):
            root = fmpq(base.p.root(degree), base.q.root(degree))
            if root**degree == base:
                return integer_power(root, int(exponent.p))
        if exact:
            return integer_power(Algebraic.of(base).root(degree).plain, int(exponent.p))
    return base if base == 1 else (ball(base).log() * ball(exponent)).exp()


def rounded(op: str, u: Value) -> fmpq:
    """By `floor` or `ceil`."""
    if isinstance(u, fmpq):
        return fmpq(getattr(u, op)())
    near = getattr(ball(u), op)()
    whole = near.unique_fmpz() if abs(near) < arb(2) ** EXACT_BITS else None
    if whole is None:
        raise Undecided("a number is too close to an integer to round")
    return fmpq(whole)


def extreme(op: str, u: Value, v: Value) -> Value:
    """By `min` or `max`."""
    try:
        return u if is_less(u, v) == (op == "min") else v
    except Undecided:
        return getattr(ball(u), op)(ball(v))
