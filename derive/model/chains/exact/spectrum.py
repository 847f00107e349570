"""The roots of a characteristic polynomial, inside and outside the unit circle.

No root crosses the circle while the chain is stable, so a few sample points tell the two kinds
apart. That only proposes a solution: an obligation says where its roots lie.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_poly

from derive.check.polynomials.polynomial import Ratio
from derive.core.functions import And, root, sqrt
from derive.core.statement import Point
from derive.core.term import Term, symbol
from derive.model.chains.exact.field import Field, Polynomial, Uncovered, over, places
from derive.model.chains.exact.writing import plain, short

Z = symbol("z_tail")  # of generating functions; no author would take this name
_Y = symbol("y_tail")
_CLOSE = 1e-12


def divided(field: Field, top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    """The quotient and the remainder."""
    rest, quotient = list(top), list[Ratio]()
    while len(rest) >= len(bottom):
        quotient.append(times := over(rest.pop(), bottom[-1]))
        for k, c in enumerate(reversed(bottom[:-1]), 1):
            rest[-k] -= times * c
    return quotient[::-1], rest


def within_circle(field: Field, polynomial: Polynomial) -> Term:
    """Every root lies strictly inside the unit circle, by the test of Schur and Cohn."""
    tests = []
    while len(polynomial) > 1:
        ratio = field.simplest(over(polynomial[0], polynomial[-1]))
        tests.append(abs(plain(field, ratio)) < 1)
        pairs = zip(polynomial[1:], reversed(polynomial[:-1]), strict=True)
        polynomial = [c - ratio * mirrored for c, mirrored in pairs]
    return And(*tests)


class Spectrum:
    def __init__(self, field: Field, samples: Sequence[Point]) -> None:
        self.field, self.samples = field, samples

    def factors(self, x: Ratio) -> Iterator[tuple[Polynomial, int]]:
        """The irreducible factors that hold `Z`, with their powers."""
        field = self.field
        for factor, times in field.factors(x)[1]:
            if field.depends(factor, Z):
                yield field.polynomial(field.whole(factor), Z), times

    def split(self, factor: Polynomial, closed: bool) -> tuple[Polynomial, Polynomial]:
        """The parts of an irreducible polynomial with its roots in the disc, and outside it."""
        one, degree = self.field.one, len(factor) - 1
        edge = 1 + _CLOSE if closed else 1 - _CLOSE
        counts = {sum(abs(x) < edge for x in found) for found in self._numeric(factor)}
        if counts == {degree}:
            return factor, [one]
        if counts == {0}:
            return [one], factor
        if counts == {1}:
            inner = [-self._least(factor), one]
            return inner, divided(self.field, factor, inner)[0]
        if counts == {degree - 1}:
            outer, inner = self.split(factor[::-1], not closed)
            return inner[::-1], outer[::-1]
        raise Uncovered(
            f"the chain's characteristic polynomial has a factor of degree {degree} with several "
            "roots on each side of the unit circle; covered is at most one on one of the sides"
        )

    def roots(self, factor: Polynomial) -> list[Ratio]:
        """All the roots, in closed form."""
        field = self.field
        if len(factor) <= 2:
            return [-over(factor[0], c) for c in factor[1:]]
        rational = not any(k in field.relations for c in factor for k in places(c.top * c.bottom))
        if len(factor) > 3 or not rational or any(x.imag for r in self._numeric(factor) for x in r):
            kind = f"of degree {len(factor) - 1}" if len(factor) > 3 or rational else "with a root"
            raise Uncovered(
                f"a formula in a symbolic level or threshold needs all the roots of a polynomial "
                f"{kind}; covered are real roots of degree 1 or 2, and levels that are numbers"
            )
        first = self._least(factor)
        return [first, -over(factor[1], factor[2]) - first]

    def _numeric(self, factor: Polynomial) -> Iterator[list[complex]]:
        for point in self.samples:
            values = [fmpq(*self.field.at(c, point).as_integer_ratio()) for c in factor]
            if values[-1]:
                yield [complex(x) for x, k in fmpq_poly(values).complex_roots() for _ in range(k)]

    def _least(self, factor: Polynomial) -> Ratio:
        """The root of least size, as a new variable. Past degree 2 it is alone in the disc."""
        field = self.field
        if field.at(factor[-1], self.samples[0]) < 0:
            factor = [-c for c in factor]
        if len(factor) == 3:
            c, b, a = factor
            radical = sqrt(short(field, b * b - field.number(4) * a * c))
            middle = short(field, -b)
            top = middle - radical if field.at(b, self.samples[0]) < 0 else radical + middle
            meaning = top / short(field, a + a)
        else:
            meaning = root(short(field, field.horner(factor, field.atom(_Y))), _Y, -1, 1)
        value = field.atom(meaning)
        field.relations[field.place(meaning)] = field.horner(factor, value).top
        return value
