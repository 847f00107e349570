"""Integer polynomials in several variables, and their quotients, on FLINT."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from derive.core import limits
from derive.core.errors import DeriveError, Rejected

Raw: TypeAlias = fmpz_mpoly


class TooLarge(DeriveError):
    """The work would pass a limit in `derive.core.limits`."""


class Poly:
    """A polynomial that remembers its factors. Like terms, polynomials are interned."""

    _interned: WeakValueDictionary[tuple[int, str], Poly] = WeakValueDictionary()
    _recent: deque[Poly] = deque(maxlen=20_000)  # kept alive, for the next goal will need them

    raw: Raw
    degrees: tuple[int, ...]
    variables: tuple[int, ...]
    mask: int  # three bits for each of its variables
    readings: dict[int, int]  # its signs, by those of its variables

    def __new__(cls, raw: Raw) -> Poly:
        key = (raw.context().nvars(), raw.str())
        poly = cls._interned.get(key)
        if poly is None:
            poly = super().__new__(cls)
            poly.raw, poly.degrees, poly.readings = raw, tuple(map(int, raw.degrees())), {}
            poly.variables = tuple([i for i, d in enumerate(poly.degrees) if d > 0])
            poly.mask = sum([7 << 3 * i for i in poly.variables])
            cls._interned[key] = poly
            if len(key[1]) < 5_000:
                cls._recent.append(poly)
        return poly

    @cached_property
    def linear_parts(self) -> list[tuple[int, Poly, Poly]]:
        """`(v, a, b)` for each variable v in which this is `a*v + b`."""
        return [(v, *as_line(self, v)) for v in self.variables if self.degrees[v] == 1]

    @property
    def is_linear(self) -> bool:
        return len(self.raw) <= len(self.variables) + 1 and self.raw.total_degree() == 1

    @cached_property
    def is_variable(self) -> bool:
        return len(self.raw) == 1 and sum(self.degrees) == 1

    @cached_property
    def level(self) -> tuple[Poly, fmpq] | None:
        """`(d, t)` if this is a positive multiple of `d - t`, where d is a linear form."""
        if not self.is_linear or self.raw.leading_coefficient() < 0:
            return None
        constant = self.raw.subs(dict.fromkeys(self.variables, 0)).leading_coefficient()
        scale, direction = (self.raw - constant).primitive()
        return Poly(direction), fmpq(-constant, scale)

    @cached_property
    def factors(self) -> tuple[int, list[tuple[Poly, int]]]:
        """The constant and the irreducible factors with their powers, in a fixed order."""
        if self.is_linear and self.raw.content() == 1:
            return (1, [(self, 1)]) if self.raw.leading_coefficient() > 0 else (-1, [(-self, 1)])
        content, factors = self._factored()
        if len({factor._size for factor, _ in factors}) == len(factors):
            factors.sort(key=lambda pair: pair[0]._size)
        else:
            factors.sort(key=lambda p: (p[0]._size, p[0].raw.coeffs(), p[0].raw.monoms()))
        for factor, _ in factors:
            factor.__dict__["factors"] = (1, [(factor, 1)])
        return content, factors

    @cached_property
    def whole(self) -> Ratio:
        """Always the same ratio, so that arithmetic on it is remembered."""
        return Ratio(self.raw, self.raw**0)

    @cached_property
    def is_irreducible(self) -> bool:
        return self.factors == (1, [(self, 1)])

    @property
    def _size(self) -> tuple[int, tuple[int, ...]]:
        return len(self.raw), self.degrees

    def _factored(self) -> tuple[int, list[tuple[Poly, int]]]:
        """`a*v + b` is irreducible but for what a and b share, which is far quicker to find."""
        raw = self.raw
        if 1 in self.degrees:
            v = self.degrees.index(1)
            shared = raw.derivative(v).gcd(raw.subs({v: 0}))
            shared = -shared if raw.leading_coefficient() < 0 else shared
            if shared.is_constant():
                rest = self if shared.is_one() else Poly(raw / shared)
                return int(shared.leading_coefficient()), [(rest, 1)]
            content, factors = Poly(shared).factors
            return content, [*factors, (Poly(raw / shared), 1)]
        try:
            content, found = raw.factor()
        except OverflowError:  # python-flint cannot sort integer factors with long coefficients
            content, found = _factored_over_rationals(raw)
        return int(content), [(Poly(factor), int(power)) for factor, power in found]

    def __neg__(self) -> Poly:
        return _negated(self)


@lru_cache(maxsize=1 << 12)
def _negated(poly: Poly) -> Poly:
    return Poly(-poly.raw)


@lru_cache(maxsize=1 << 13)
def as_line(poly: Poly, variable: int) -> tuple[Poly, Poly]:
    """The a and b of `a*variable + b`."""
    return Poly(poly.raw.derivative(variable)), Poly(poly.raw.subs({variable: 0}))


def over_rationals(raw: Raw) -> fmpq_mpoly:
    return fmpq_mpoly(raw, fmpq_mpoly_ctx.get(raw.context().names(), "lex"))


def _factored_over_rationals(raw: Raw) -> tuple[int, list[tuple[Raw, int]]]:
    content, found = over_rationals(raw).factor()
    whole = [(raw.context().from_dict({m: c.p for m, c in f.terms()}), k) for f, k in found]
    if content.q != 1 or math.prod((f**k for f, k in whole), start=content.p) != raw:
        raise TooLarge("a polynomial could not be factored")
    return content.p, whole


def coefficients(raw: Raw, variable: int) -> list[Raw]:
    """The coefficients of the powers of one variable, the constant first."""
    found = [raw.subs({variable: 0})]
    while not (raw := raw.derivative(variable)).is_zero():
        raw = raw / len(found) if found[1:] else raw
        found.append(raw.subs({variable: 0}))
    return found


def composed(raw: Raw, variable: int, top: Raw, bottom: Raw) -> Raw:
    """`raw` at `variable = top/bottom`, times `bottom` to the power of its degree."""
    result, *lower = reversed(coefficients(raw, variable))
    scale = bottom**0
    for coefficient in lower:
        scale = times(scale, bottom)
        result = times(result, top) + times(coefficient, scale)
    return result


def times(a: Raw, b: Raw) -> Raw:
    if len(a) * len(b) > limits.POLYNOMIAL_TERMS:
        dense = math.prod(int(p + q) + 1 for p, q in zip(a.degrees(), b.degrees(), strict=True))
        if dense > limits.POLYNOMIAL_TERMS or max(len(a), len(b)) > limits.POLYNOMIAL_TERMS // 20:
            raise TooLarge(f"a product has more than {limits.POLYNOMIAL_TERMS} terms")
    return a * b


def power(raw: Raw, exponent: int) -> Raw:
    if exponent > 1 and not raw.is_zero():
        degrees = [int(d) * exponent for d in raw.degrees()]
        if exponent > 100 * limits.EXPONENT or max(degrees) > 10 * limits.EXPONENT:
            raise TooLarge("a power has too high a degree")
        terms = min(math.prod(d + 1 for d in degrees), math.comb(len(raw) + exponent - 1, exponent))
        bits = exponent * sum(abs(c) for c in raw.coeffs()).bit_length()
        if terms > limits.POLYNOMIAL_TERMS or terms * bits > limits.POLYNOMIAL_BITS:
            raise TooLarge(f"a power with exponent {exponent} is too large to expand")
    return raw**exponent


@dataclass(eq=False)
class Ratio:
    """A quotient in lowest terms. Whoever holds one knows where `bottom` is not zero.

    Arithmetic is remembered, since one term is translated for goal after goal.
    """

    top: Raw
    bottom: Raw

    @staticmethod
    def reduced(top: Raw, bottom: Raw) -> Ratio:
        _, top, bottom = _cancelled(top, bottom)
        return Ratio(-top, -bottom) if bottom.leading_coefficient() < 0 else Ratio(top, bottom)

    @cached_property
    def key(self) -> tuple[Poly, Poly]:
        return Poly(self.top), Poly(self.bottom)

    @cached_property
    def constant(self) -> Fraction | None:
        if not (self.top.is_constant() and self.bottom.is_constant()):
            return None
        return Fraction(int(self.top.leading_coefficient()), int(self.bottom.leading_coefficient()))

    def __add__(self, other: Ratio) -> Ratio:
        return _sum(self, other)

    def __neg__(self) -> Ratio:
        return _opposite(self)

    def __sub__(self, other: Ratio) -> Ratio:
        return _sum(self, _opposite(other))

    def __mul__(self, other: Ratio) -> Ratio:
        return _product(self, other)

    def __pow__(self, exponent: int) -> Ratio:
        return _raised(self, exponent)


def _cancelled(a: Raw, b: Raw) -> tuple[Raw, Raw, Raw]:
    """What two polynomials share, and what is left of each."""
    common = b if b.is_one() else a if a.is_one() else a.gcd(b)
    return (common, a, b) if common.is_one() else (common, a / common, b / common)


@lru_cache(maxsize=1 << 13)
def _sum(a: Ratio, b: Ratio) -> Ratio:
    """Only what the two bottoms share can cancel."""
    if a.bottom == b.bottom:
        return Ratio.reduced(a.top + b.top, a.bottom)
    common, mine, theirs = _cancelled(a.bottom, b.bottom)
    part = Ratio.reduced(times(a.top, theirs) + times(b.top, mine), common)
    return Ratio(part.top, times(times(mine, theirs), part.bottom))


@lru_cache(maxsize=1 << 12)
def _opposite(a: Ratio) -> Ratio:
    return Ratio(-a.top, a.bottom)


@lru_cache(maxsize=1 << 13)
def _product(a: Ratio, b: Ratio) -> Ratio:
    one, other = Ratio.reduced(a.top, b.bottom), Ratio.reduced(b.top, a.bottom)
    return Ratio(times(one.top, other.top), times(one.bottom, other.bottom))


@lru_cache(maxsize=1 << 12)
def _raised(a: Ratio, exponent: int) -> Ratio:
    top, bottom = (a.top, a.bottom) if exponent >= 0 else (a.bottom, a.top)
    if bottom.leading_coefficient() < 0:
        top, bottom = -top, -bottom
    return Ratio(power(top, abs(exponent)), power(bottom, abs(exponent)))


class Ring:
    """Polynomials in the symbols of a statement, then spare variables `@1`, `@2`, ..."""

    def __init__(self, symbols: Sequence[str], spare: int) -> None:
        self.names = [*symbols, *(f"@{k + 1}" for k in range(spare))]
        self.context = fmpz_mpoly_ctx.get(("x", len(self.names)), "lex")
        self.one = self.context.constant(1)
        self.polys = list(map(Poly, self.context.gens()))  # the variables
        self.read = lru_cache(maxsize=256)(self._read)
        self.number = lru_cache(maxsize=256)(self._number)
        self._variables = [Ratio(poly.raw, self.one) for poly in self.polys]
        self._places = {name: place for place, name in enumerate(self.names)}

    def place(self, name: str) -> int:
        if name not in self._places:
            raise Rejected(f"unknown variable {str(name)[:40]!r}")
        return self._places[name]

    def variable(self, place: int) -> Ratio:
        return self._variables[place]

    def _number(self, value: Fraction | int) -> Ratio:
        return Ratio(self.one * value.numerator, self.one * value.denominator)

    def write(self, raw: Raw) -> str:
        """The expanded form, such as `2*mu^2 - lambda*@1 + 1`."""
        return re.sub(r"x(\d+)", lambda match: self.names[int(match[1])], str(raw))

    def _read(self, text: str) -> Raw:
        terms: dict[tuple[int, ...], fmpz] = {}
        for monomial in text.replace(" - ", " + -").split(" + "):
            coefficient = fmpz(-1 if monomial.startswith("-") else 1)
            powers = [0] * len(self.names)
            for factor in monomial.removeprefix("-").split("*"):
                name, _, exponent = factor.partition("^")
                if factor.isascii() and factor.isdigit():
                    coefficient *= fmpz(factor)
                elif not exponent or re.fullmatch(r"[0-9]{1,5}", exponent):
                    powers[self.place(name)] += int(exponent or 1)
                else:
                    raise Rejected(f"bad exponent {exponent[:40]!r} in a polynomial")
            terms[tuple(powers)] = terms.get(tuple(powers), 0) + coefficient
        return self.context.from_dict(terms)
