"""New variables for what is not a rational function: radicals, exp, log, floor and roots.

An atom stands for a real number at every point. Where its argument is undefined the number is
arbitrary, and what is assumed about it can still be met.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpz

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import NEG, POS, ZERO, Formula, every, negation, sign_of, some
from derive.check.polynomials.polynomial import Poly, Ratio

MAX_ORDER = 12  # of a radical; a finer power stays inside `exp`
MAX_POWER = 64  # of an `exp` atom


class RingFull(Exception):
    """Start again with more spare variables."""


@dataclass(frozen=True)
class Atom:
    """`root`: |f|^(1/order). `log`: log|f|. `exp`, `floor`: of the argument. `parity`: (-1)^u.
    `zero`: the least root between two ends; the ends, then the coefficients, are its arguments.
    `call`: an unknown function or one of its derivatives, at its arguments.
    `sum` and `flag`: a sum with no closed form, and a number that is positive if it is defined;
    likewise `product` and `product flag`. `factorial`: u! for a natural u, and elsewhere 1.
    `integral` and `integral flag` are as for a sum. `angles.py` has the circular functions.
    """

    kind: str
    arguments: tuple[Ratio, ...]
    detail: object = None  # the order of a root, or the terms of a sum


class Atoms:
    def __init__(self, facts: Facts, symbols: int) -> None:
        self.facts, self.ring = facts, facts.ring
        self.symbols = symbols
        self.atoms: dict[int, Atom] = {}
        self._places: dict[object, int] = {}

    def copy(self, facts: Facts) -> Atoms:
        twin = Atoms(facts, self.symbols)
        twin.atoms, twin._places = dict(self.atoms), dict(self._places)
        return twin

    def atom(self, kind: str, *arguments: Ratio, detail: object = None) -> Ratio:
        key = (kind, tuple(a.key for a in arguments), detail)
        if key not in self._places:
            place = self.symbols + len(self.atoms)
            if place == len(self.ring.names):
                raise RingFull
            self._places[key], self.atoms[place] = place, Atom(kind, arguments, detail)
            if kind in ("first", "floor", "parity", "factorial"):
                self.facts.integers |= {place}
            self.facts.assume(self._definition(self.atoms[place], self.ring.variable(place)))
        return self.ring.variable(self._places[key])

    def _definition(self, atom: Atom, value: Ratio) -> Formula:
        one, u = self.ring.number(1), atom.arguments[0]
        undefined = [sign_of(a.bottom, ZERO) for a in atom.arguments]
        if atom.kind == "root":
            assert isinstance(atom.detail, int)
            raised = value**atom.detail
            above = every((sign_of(u, POS | ZERO), sign_of(raised - u, ZERO)))
            below = every((sign_of(u, NEG), sign_of(raised + u, ZERO)))
            strict = some((sign_of(u, ZERO), sign_of(value, POS)))
            if not self.facts.possible(u.top) & POS:
                above, below = False, sign_of(raised + u, ZERO)
            return every((sign_of(value, POS | ZERO), strict, some((above, below))))
        if atom.kind in ("exp", "factorial"):
            return sign_of(value, POS)
        if atom.kind == "parity":
            return sign_of(value * value - one, ZERO)
        if atom.kind == "floor":
            bounds = sign_of(u - value, POS | ZERO), sign_of(u - value - one, NEG)
            return some((*undefined, every(bounds)))
        if atom.kind == "zero":
            low, high, *coefficients = atom.arguments
            inside = sign_of(value - low, POS), sign_of(high - value, POS)
            vanishes = sign_of(_horner(coefficients, value), ZERO)
            unbracketed = negation(self.brackets(low, high, *coefficients))
            return some((*undefined, unbracketed, every((*inside, vanishes))))
        return True

    def brackets(self, low: Ratio, high: Ratio, *coefficients: Ratio) -> Formula:
        """The polynomial changes sign between the ends, so it has a root there."""
        a, b = (_horner(list(coefficients), end) for end in (low, high))
        rising = every((sign_of(a, NEG), sign_of(b, POS)))
        falling = every((sign_of(a, POS), sign_of(b, NEG)))
        return every((sign_of(high - low, POS), some((rising, falling))))

    def is_integer(self, u: Ratio) -> bool:
        return u.bottom.is_one() and self.facts.integers.issuperset(Poly(u.top).variables)

    def floor(self, u: Ratio) -> Ratio:
        if (fixed := u.constant) is not None:
            return self.ring.number(fixed.numerator // fixed.denominator)
        return u if self.is_integer(u) else self.atom("floor", u)

    def parity(self, u: Ratio) -> Ratio:
        """(-1)^u for a polynomial in integers."""
        result = self.ring.number(1)
        for coefficient, monomial in self.monomials(u):
            if coefficient % 2:
                odd = monomial.constant is not None
                result = -result if odd else result * self.atom("parity", monomial)
        return result

    def magnitude(self, u: Ratio, exponent: Fraction) -> Ratio:
        """|u|^exponent, where u is not zero or the exponent is positive."""
        if u.top.is_zero():
            return u
        result = self.ring.number(1)
        for factor, times in self._factors(u):
            power = exponent * times
            whole, rest = divmod(power.numerator, power.denominator)
            signs = self.facts.possible(factor.top)
            if whole % 2 and signs & NEG:
                result *= (self.atom("root", factor, detail=1) if signs & POS else -factor) ** whole
            else:
                result *= factor**whole
            if rest:
                result *= self.atom("root", factor, detail=power.denominator) ** rest
        return result

    def log(self, u: Ratio) -> Ratio:
        """log|u|, where u is not zero."""
        result = self.ring.number(0)
        for factor, times in self._factors(u):
            inner = self.atom_of(factor)
            if inner and inner.kind == "exp":
                value = inner.arguments[0]
            elif inner and inner.kind == "root" and isinstance(inner.detail, int):
                value = self.log(inner.arguments[0]) * self.ring.number(Fraction(1, inner.detail))
            else:
                value = self.atom("log", factor)
            result += self.ring.number(times) * value
        return result

    def exp(self, u: Ratio) -> Ratio:
        result = self.ring.number(1)
        for coefficient, monomial in self.monomials(u):
            inner = self.atom_of(monomial)
            if coefficient.denominator > MAX_ORDER or abs(coefficient) > MAX_POWER:
                own = self.atom("exp", self.ring.number(abs(coefficient)) * monomial)
                result *= own ** (1 if coefficient > 0 else -1)
            elif inner and inner.kind == "log":
                result *= self.magnitude(inner.arguments[0], coefficient)
            else:
                result *= self.magnitude(self.atom("exp", monomial), coefficient)
        return result

    def atom_of(self, u: Ratio) -> Atom | None:
        poly = Poly(u.top)
        plain = u.bottom.is_one() and poly.is_variable and u.top.leading_coefficient() == 1
        return self.atoms.get(poly.variables[0]) if plain else None

    def _factors(self, u: Ratio) -> list[tuple[Ratio, int]]:
        """Irreducible polynomials and primes, with powers, whose product is u or -u."""
        found = []
        for raw, side in ((u.top, 1), (u.bottom, -1)):
            content, factors = Poly(raw).factors
            size = abs(content)
            primes = sorted(fmpz(size).factor()) if size < 1 << 64 else [(size, 1)]
            found += [(self.ring.number(int(p)), side * int(times)) for p, times in primes]
            found += [(Ratio(f.raw, self.ring.one), side * times) for f, times in factors]
        return found

    def monomials(self, u: Ratio) -> list[tuple[Fraction, Ratio]]:
        """u as a sum of numbers times monomials, some of them over u's denominator."""
        content, bottom = u.bottom.primitive()
        quotient, remainder = divmod(u.top, bottom)
        return [
            (Fraction(int(c), int(content)), Ratio.reduced(self.ring.context.term(1, powers), over))
            for raw, over in ((quotient, self.ring.one), (remainder, bottom))
            for powers, c in raw.terms()
        ]


def _horner(coefficients: list[Ratio], point: Ratio) -> Ratio:
    result = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        result = result * point + coefficient
    return result
