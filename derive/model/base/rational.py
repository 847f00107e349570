"""Quotients of polynomials as Python numbers, for an algorithm of one's own to run on symbols."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import sympy

from derive.check.polynomials.polynomial import Ratio, Raw, Ring, composed
from derive.core.errors import InputError, brief
from derive.core.term import Term, TermLike, as_term, symbol_of
from derive.model.base.algebra import exact
from derive.model.base.factoring import tidy


class RationalFunction:
    """Always in lowest terms, so that equal functions are `==`. Whatever cancels is forgotten:
    a result is only a proposal, for an obligation to confirm.
    """

    __slots__ = ("_ratio", "_ring")

    def __init__(self, ring: Ring, ratio: Ratio) -> None:
        self._ring, self._ratio = ring, ratio

    @staticmethod
    def of(*symbols: Term | str) -> tuple[RationalFunction, ...]:
        """Each symbol, as a function of them all."""
        ring = _ring(tuple(dict.fromkeys(names := list(map(symbol_of, symbols)))))
        return tuple(RationalFunction(ring, ring.variable(ring.place(name))) for name in names)

    @property
    def constant(self) -> Fraction | None:
        return self._ratio.constant

    @property
    def term(self) -> Term:
        """Factored."""
        return _term(self)

    def subs(self, **numbers: TermLike) -> RationalFunction:
        found = self
        for name, given in numbers.items():
            if name not in self._ring.names:
                raise InputError(f"`{name}` is none of the symbols {', '.join(self._ring.names)}")
            found = _setting(found, self._ring.place(name), exact(given, f"`{name}`"))
        return found

    def _other(self, other: Operand) -> Ratio:
        if isinstance(other, int | Fraction):
            return self._ring.number(other)
        if not isinstance(other, RationalFunction) or other._ring is not self._ring:
            names = ", ".join(self._ring.names)
            raise InputError(f"{brief(other)} is neither exact nor a rational function of {names}")
        return other._ratio

    def __add__(self, other: Operand) -> RationalFunction:
        return RationalFunction(self._ring, self._ratio + self._other(other))

    def __mul__(self, other: Operand) -> RationalFunction:
        return RationalFunction(self._ring, self._ratio * self._other(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self._ring, -self._ratio)

    def __sub__(self, other: Operand) -> RationalFunction:
        return RationalFunction(self._ring, self._ratio - self._other(other))

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __truediv__(self, other: Operand) -> RationalFunction:
        return self * RationalFunction(self._ring, self._other(other)) ** -1

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        return self**-1 * other

    def __pow__(self, exponent: int) -> RationalFunction:
        if not isinstance(exponent, int):
            raise InputError(f"a rational function has whole powers, not {brief(exponent)}")
        if exponent < 0 and self == 0:
            raise ZeroDivisionError("division by a rational function that is 0")
        return RationalFunction(self._ring, self._ratio**exponent)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalFunction) and other._ring is self._ring:
            return self._ratio.key == other._ratio.key
        return isinstance(other, int | Fraction) and self.constant == other

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        return hash(self._ratio.key if self.constant is None else self.constant)

    def __repr__(self) -> str:
        return str(self.term)


Operand = RationalFunction | Fraction | int


@lru_cache(maxsize=64)
def _ring(names: tuple[str, ...]) -> Ring:
    return Ring(names, 0)


def _setting(function: RationalFunction, place: int, value: Fraction) -> RationalFunction:
    ring, at = function._ring, function._ring.number(value)

    def side(raw: Raw) -> RationalFunction:
        scale = at.bottom ** max(0, int(raw.degrees()[place]))
        return RationalFunction(ring, Ratio.reduced(composed(raw, place, at.top, at.bottom), scale))

    return side(function._ratio.top) / side(function._ratio.bottom)


@lru_cache(maxsize=4096)
def _term(function: RationalFunction) -> Term:
    if function.constant is not None:
        return as_term(function.constant)
    symbols = sympy.symbols(function._ring.names)
    top, bottom = (
        sympy.Add(*(int(c) * sympy.prod(map(sympy.Pow, symbols, m)) for m, c in raw.terms()))
        for raw in (function._ratio.top, function._ratio.bottom)
    )
    return tidy(top / bottom)
