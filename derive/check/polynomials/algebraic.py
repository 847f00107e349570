"""Exact real algebraic numbers: a minimal polynomial, and which of its real roots is meant."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cmp_to_key, lru_cache

from flint import arb, ctx, fmpq, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from derive.core.errors import DeriveError

MAX_DEGREE = 256  # of a sum or product of two algebraic numbers


class Undecided(DeriveError):
    """The value exists or not, but this computation cannot tell."""


def _precisions() -> Iterator[int]:
    yield from (64 << k for k in range(12))
    raise Undecided("two algebraic numbers are too close to tell apart")


@lru_cache(maxsize=1024)
def _enclosures(coefficients: tuple[int, ...], precision: int) -> list[arb]:
    """Disjoint balls around the real roots, in increasing order."""
    with ctx.workprec(precision):
        roots = fmpz_poly(list(coefficients)).complex_roots()
        return sorted((z.real for z, _ in roots if z.imag.is_zero()), key=lambda ball: ball.mid())


@dataclass(frozen=True)
class Algebraic:
    coefficients: tuple[int, ...]  # irreducible, primitive, constant first, leading one positive
    index: int

    @staticmethod
    def of(value: fmpq | Algebraic) -> Algebraic:
        return (
            value if isinstance(value, Algebraic) else Algebraic((-int(value.p), int(value.q)), 0)
        )

    @property
    def plain(self) -> fmpq | Algebraic:
        """An fmpq if the number is rational, or else the number itself."""
        return fmpq(-self.coefficients[0], self.coefficients[1]) if self.degree == 1 else self

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def ball(self) -> arb:
        if self.degree == 1:
            return arb(self.plain)
        return _enclosures(self.coefficients, ctx.prec)[self.index]

    def plus(self, other: Algebraic) -> Algebraic:
        return self._with(other, lambda z, y: (z - y, z**0), lambda: self.ball() + other.ball())

    def times(self, other: Algebraic) -> Algebraic:
        if other.coefficients == (0, 1):
            return other
        return self._with(other, lambda z, y: (z, y), lambda: self.ball() * other.ball())

    def inverse(self) -> Algebraic:
        return _select(fmpz_poly(list(self.coefficients[::-1])), lambda: 1 / self.ball())

    def root(self, order: int) -> Algebraic:
        """The positive root of a positive number."""
        if self.degree * order > MAX_DEGREE:
            raise Undecided("an algebraic number has too high a degree")
        spread = fmpz_poly(list(self.coefficients))(fmpz_poly([0] * order + [1]))
        return _select(spread, lambda: self.ball().root(order))

    def _with(
        self,
        other: Algebraic,
        solved: Callable[..., tuple[fmpz_mpoly, fmpz_mpoly]],
        ball: Callable[[], arb],
    ) -> Algebraic:
        """The number z, where y is `other` and `solved(z, y)` gives this number as a quotient."""
        if self.degree * other.degree > MAX_DEGREE:
            raise Undecided("an algebraic number has too high a degree")
        z, y = fmpz_mpoly_ctx.get(("z", "y"), "lex").gens()
        top, bottom = solved(z, y)
        mine: fmpz_mpoly = sum(
            c * top**k * bottom ** (self.degree - k) for k, c in enumerate(self.coefficients)
        )
        theirs = sum(c * y**k for k, c in enumerate(other.coefficients))
        terms = mine.resultant(theirs, "y").to_dict()
        return _select(fmpz_poly([terms.get((k, 0), 0) for k in range(max(terms)[0] + 1)]), ball)


def _unordered_roots(*polys: fmpz_poly) -> list[Algebraic]:
    factors = dict.fromkeys(tuple(map(int, f.coeffs())) for p in polys for f, _ in p.factor()[1])
    counts = {f: 1 if len(f) == 2 else len(_enclosures(f, 64)) for f in factors}
    return [Algebraic(f, index) for f, count in counts.items() for index in range(count)]


def _select(poly: fmpz_poly, ball: Callable[[], arb]) -> Algebraic:
    """The root of `poly` that lies in `ball()` at every precision."""
    candidates = _unordered_roots(poly)
    precisions = _precisions()
    while len(candidates) != 1:
        with ctx.workprec(next(precisions)):
            target = ball()
            candidates = [c for c in candidates if not (c.ball() < target or c.ball() > target)]
    return candidates[0]


def _strict_sign(ball: Callable[[], arb]) -> int:
    """The sign of a number that is known not to be zero."""
    precisions = _precisions()
    while True:
        with ctx.workprec(next(precisions)):
            value = ball()
        if value > 0 or value < 0:
            return 1 if value > 0 else -1


def order(a: Algebraic, b: Algebraic) -> int:
    return 0 if a == b else _strict_sign(lambda: a.ball() - b.ball())


def compare(point: Algebraic, poly: fmpz_poly) -> int:
    """The sign of an integer polynomial at a point."""
    if point.degree == 1:
        value = poly(point.plain)
        return int(value > 0) - int(value < 0)
    if poly.gcd(fmpz_poly(list(point.coefficients))).degree() > 0:
        return 0
    return _strict_sign(lambda: poly(point.ball()))


def real_roots(*polys: fmpz_poly) -> list[Algebraic]:
    """The distinct real roots of non-zero integer polynomials, in increasing order."""
    return sorted(_unordered_roots(*polys), key=cmp_to_key(order))


def rational(ball: arb) -> fmpq:
    """The midpoint of a ball, exactly."""
    mantissa, exponent = ball.mid().man_exp()
    return mantissa * fmpq(2) ** exponent


def separator(low: Algebraic | None, high: Algebraic | None) -> Algebraic:
    """A rational strictly between two numbers; None stands for an infinite end."""
    precisions = _precisions()
    while True:
        with ctx.workprec(next(precisions)):
            a = rational(low.ball().upper()) if low else None
            b = rational(high.ball().lower()) if high else None
        if a is None or b is None:
            return Algebraic.of(a + 1 if a is not None else b - 1 if b is not None else fmpq(0))
        if a < b:
            return Algebraic.of((a + b) / 2)
