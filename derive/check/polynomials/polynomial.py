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

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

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
    readings: dict[tuple[int, ...], int]

    def __new__(cls, raw: Raw) -> Poly:
        key = (raw.context().nvars(), str(raw))
        poly = cls._interned.get(key)
        if poly is None:
            poly = super().__new__(cls)
            poly.raw, poly.degrees, poly.readings = raw, tuple(map(int, raw.degrees())), {}
            poly.variables = tuple(i for i, d in enumerate(poly.degrees) if d > 0)
            cls._interned[key] = poly
            if len(key[1]) < 5_000:
                cls._recent.append(poly)
        return poly

    @cached_property
    def linear_parts(self) -> list[tuple[int, Poly, Poly]]:
        """`(v, a, b)` for each variable v in which this is `a*v + b`."""
        linear = (v for v in self.variables if self.degrees[v] == 1)
        return [(v, Poly(self.raw.derivative(v)), Poly(self.raw.subs({v: 0}))) for v in linear]

    @cached_property
    def is_variable(self) -> bool:
        return len(self.raw) == 1 and sum(self.degrees) == 1

    @cached_property
    def level(self) -> tuple[Poly, Fraction] | None:
        """`(d, t)` if this is a positive multiple of `d - t`, where d is a linear form."""
        if self.raw.total_degree() != 1 or self.raw.leading_coefficient() < 0:
            return None
        constant = self.raw.subs(dict.fromkeys(self.variables, 0)).leading_coefficient()
        scale, direction = (self.raw - constant).primitive()
        return Poly(direction), Fraction(-int(constant), int(scale))

    @cached_property
    def factors(self) -> tuple[int, list[tuple[Poly, int]]]:
        """The constant and the irreducible factors with their powers, in a fixed order."""
        if self.raw.total_degree() == 1 and self.raw.content() == 1:
            return (1, [(self, 1)]) if self.raw.leading_coefficient() > 0 else (-1, [(-self, 1)])
        try:
            content, found = self.raw.factor()
        except OverflowError:  # python-flint cannot sort integer factors with long coefficients
            content, found = _factored_over_rationals(self.raw)
        if len(found) > 1:
            found.sort(
                key=lambda pair: (
                    len(pair[0]),
                    pair[0].degrees(),
                    pair[0].coeffs(),
                    pair[0].monoms(),
                )
            )
        factors = [(Poly(raw), int(power)) for raw, power in found]
        for factor, _ in factors:
            factor.__dict__["factors"] = (1, [(factor, 1)])
        return int(content), factors

    def __neg__(self) -> Poly:
        return Poly(-self.raw)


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
    x = raw.context().gen(variable)
    found = [raw.subs({variable: 0})]
    while not (raw := (raw - found[-1]) / x).is_zero():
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


@dataclass(eq=False, slots=True)
class Ratio:
    """A quotient in lowest terms. Whoever holds one knows where `bottom` is not zero."""

    top: Raw
    bottom: Raw

    @staticmethod
    def reduced(top: Raw, bottom: Raw) -> Ratio:
        if bottom.is_one():
            return Ratio(top, bottom)
        common = top.gcd(bottom)
        if bottom.leading_coefficient() < 0:
            common = -common
        return Ratio(top / common, bottom / common)

    @property
    def key(self) -> tuple[Poly, Poly]:
        return Poly(self.top), Poly(self.bottom)

    @property
    def constant(self) -> Fraction | None:
        if not (self.top.is_constant() and self.bottom.is_constant()):
            return None
        return Fraction(int(self.top.leading_coefficient()), int(self.bottom.leading_coefficient()))

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom == other.bottom:
            return Ratio.reduced(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = times(self.top, theirs) + times(other.top, mine)
        return Ratio.reduced(top, times(self.bottom, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio.reduced(times(self.top, other.top), times(self.bottom, other.bottom))

    def __pow__(self, exponent: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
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
        self._places = {name: place for place, name in enumerate(self.names)}

    def place(self, name: str) -> int:
        if name not in self._places:
            raise Rejected(f"unknown variable {str(name)[:40]!r}")
        return self._places[name]

    def variable(self, place: int) -> Ratio:
        return Ratio(self.context.gen(place), self.one)

    def number(self, value: Fraction | int) -> Ratio:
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
