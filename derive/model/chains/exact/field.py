"""Rational functions of a model's symbols, of powers such as `mu^k`, and of irrational roots.

A power is kept as a product of powers of irreducible polynomials, each a variable of its own, so
that equal expressions cancel. A root is a variable together with the polynomial that it annuls.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache, reduce

from flint import fmpq, fmpz

from derive.check.polynomials.polynomial import (
    Ratio,
    Raw,
    Ring,
    coefficients,
    composed,
    over_rationals,
)
from derive.core.errors import InputError
from derive.core.functions import constant
from derive.core.term import Term, number
from derive.model.base.factoring import irreducible

MAX_TERMS = 20_000  # of one polynomial
Polynomial = list[Ratio]  # its coefficients, the constant first


class Uncovered(InputError):
    """The model may be sound, but no method here solves it."""


class TooHard(InputError):
    """Deriving has passed its limit of size."""


def limit_size(terms: int) -> None:
    if terms > MAX_TERMS:
        raise TooHard(
            f"solving the chain takes more than {MAX_TERMS} terms: put numbers for some of its "
            "symbols, or use fewer states"
        )


@lru_cache(maxsize=8)
def _ring(size: int) -> Ring:
    return Ring((), size)


def over(a: Ratio, b: Ratio) -> Ratio:
    if b.top.is_zero():
        raise ZeroDivisionError
    return a * b**-1


def size(x: Ratio) -> int:
    return len(x.top) + len(x.bottom)


def places(raw: Raw) -> list[int]:
    """The variables that occur."""
    return [k for k, degree in enumerate(raw.degrees()) if degree > 0]


class Field:
    def __init__(self, variables: int) -> None:
        self.ring = _ring(variables)
        self.zero, self.one = self.number(0), self.number(1)
        self.meanings: list[Term] = []  # of the variables
        self.powers: dict[int, tuple[Ratio, Term]] = {}  # a base and a symbol
        self.relations: dict[int, Raw] = {}
        self.written: dict[tuple[str, str, bool], Term] = {}  # what has been made a term
        self._places: dict[object, int] = {}
        self._read: dict[Term, Ratio] = {}

    def number(self, value: Fraction | int) -> Ratio:
        return self.ring.number(value)

    def whole(self, raw: Raw) -> Ratio:
        return Ratio(raw, self.ring.one)

    def sum(self, parts: Iterable[Ratio]) -> Ratio:
        return reduce(Ratio.__add__, parts, self.zero)

    def product(self, parts: Iterable[Ratio]) -> Ratio:
        return reduce(Ratio.__mul__, parts, self.one)

    def place(self, meaning: Term, key: object = None) -> int:
        """The variable that stands for a term."""
        if (key := key or meaning) not in self._places:
            if len(self.meanings) == len(self.ring.names):
                raise TooHard("the chain has too many symbols: put numbers for some of them")
            self._places[key] = len(self.meanings)
            self.meanings.append(meaning)
        return self._places[key]

    def atom(self, meaning: Term) -> Ratio:
        return self.ring.variable(self.place(meaning))

    def read(self, term: Term) -> Ratio:
        if term not in self._read:
            self._read[term] = self._computed(term)
        return self._read[term]

    def _computed(self, term: Term) -> Ratio:
        if (fixed := constant(term)) is not None:
            return self.number(fixed)
        if not term.operator.rational or not term.args:
            return self.atom(term)
        args = list(map(self.read, term.args))
        match term.op:
            case "+":
                return self.sum(args)
            case "*":
                return self.product(args)
            case "neg":
                return -args[0]
            case "/":
                return over(*args)
            case "^":
                return self.power(*args)
        raise Uncovered(f"`{term.op}` is not covered in a chain")

    def power(self, base: Ratio, exponent: Ratio) -> Ratio:
        """For an exponent that is a whole number plus whole multiples of symbols."""
        if not exponent.bottom.is_one() or exponent.top.total_degree() > 1:
            raise Uncovered("an exponent must be linear in the level, with whole coefficients")
        result = self.one
        for monomial, times in exponent.top.terms():
            if base.top.is_zero() and (times < 0 or any(monomial)):
                raise ZeroDivisionError
            varying = self._power(base, monomial.index(1)) if any(monomial) else base
            result *= varying ** int(times)
        return result

    def _power(self, base: Ratio, exponent: int) -> Ratio:
        content, factors = self.factors(base)
        numbers = [(-1, 1)] if content < 0 else []
        for whole, sign in ((abs(content.numerator), 1), (content.denominator, -1)):
            numbers += [(int(prime), sign * int(k)) for prime, k in fmpz(whole).factor()]
        result, symbol = self.one, self.meanings[exponent]
        for factor, times in (*((self.ring.one * p, k) for p, k in numbers), *factors):
            place = self.place(symbol, (str(factor), exponent))
            self.powers[place] = self.whole(factor), symbol
            result *= self.ring.variable(place) ** times
        return result

    def factors(self, x: Ratio) -> tuple[Fraction, list[tuple[Raw, int]]]:
        (p, above), (q, below) = irreducible(x.top), irreducible(x.bottom)
        found = [(f, int(k)) for f, k in above] + [(f, -int(k)) for f, k in below]
        return Fraction(p, q), found

    def depends(self, raw: Raw, variable: Term) -> bool:
        return any(variable.value in self.meanings[k].free for k in places(raw))

    def poles(self, values: Iterable[Ratio]) -> list[Raw]:
        """The irreducible polynomials that these values divide by, with a power as its base."""
        found: dict[str, Raw] = {}
        for bottom in {str(x.bottom): x.bottom for x in values}.values():
            for factor, _ in irreducible(bottom)[1]:
                if len(factor) == 1 and (place := places(factor)[0]) in self.powers:
                    factor = self.powers[place][0].top
                if not factor.is_constant():
                    found[str(factor)] = factor
        return list(found.values())

    def polynomial(self, x: Ratio, variable: Term) -> Polynomial:
        """The coefficients, if the divisor does not hold the variable."""
        found = coefficients(x.top, self.place(variable))
        return [Ratio.reduced(c, x.bottom) for c in found]

    def horner(self, polynomial: Polynomial, at: Ratio) -> Ratio:
        return reduce(lambda value, c: value * at + c, reversed(polynomial), self.zero)

    def setting(self, x: Ratio, place: int, value: Ratio) -> Ratio:
        """`x` with a value for one variable."""
        sides = [composed(raw, place, value.top, value.bottom) for raw in (x.top, x.bottom)]
        excess = max(0, int(x.top.degrees()[place])) - int(x.bottom.degrees()[place])
        return over(*map(self.whole, sides)) * self.whole(value.bottom) ** -excess

    def at(self, x: Ratio, point: Mapping[str, Term]) -> Fraction:
        """The value of a rational function of symbols."""
        given = [point.get(m.value, number(0)) if m.op == "sym" else None for m in self.meanings]
        values = [fmpq(*v.value.as_integer_ratio()) if v is not None else fmpq(0) for v in given]
        values += [fmpq(0)] * (len(self.ring.names) - len(values))
        found = over_rationals(x.top)(*values) / over_rationals(x.bottom)(*values)
        return Fraction(int(found.p), int(found.q))

    def is_zero(self, x: Ratio) -> bool:
        top = x.top
        for place in self.relations:
            top = self._remainder(top, place).top
        return bool(top.is_zero())

    def _remainder(self, raw: Raw, place: int) -> Ratio:
        """The same value, of a lower degree in a root than the root's polynomial."""
        relation, scale = self.relations[place], self.ring.one
        degree = relation.degrees()[place]
        while (excess := raw.degrees()[place] - degree) >= 0:
            leading, own = (coefficients(p, place)[-1] for p in (relation, raw))
            raw = raw * leading - relation * own * self.ring.context.gen(place) ** excess
            scale *= leading
            limit_size(len(raw))
        return Ratio.reduced(raw, scale)

    def simplest(self, x: Ratio) -> Ratio:
        """The shortest of a few forms that are equal because of the roots' polynomials."""
        if self.is_zero(x):
            return self.zero
        for place in self.relations:
            if place in places(x.top) + places(x.bottom):
                x = min(self._forms(x, place), key=size)
        return x

    def _forms(self, x: Ratio, place: int) -> Iterator[Ratio]:
        yield x
        yield over(self._remainder(x.top, place), self._remainder(x.bottom, place))
        relation = self.relations[place]
        for other in places(relation):
            if other != place and relation.degrees()[other] == 1:
                rest, slope = coefficients(relation, other)
                yield self.setting(x, other, Ratio.reduced(-rest, slope))

    def common_divisor(self, values: Iterable[Ratio]) -> Ratio:
        """The least polynomial whose products with the values are polynomials."""
        bottoms = (x.bottom for x in values)
        return self.whole(reduce(lambda a, b: a * (b / a.gcd(b)), bottoms, self.ring.one))

    def factorial(self, whole: int) -> Ratio:
        if whole < 0:
            raise ZeroDivisionError
        return self.number(math.factorial(whole))
