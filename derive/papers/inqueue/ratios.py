"""Rational functions of rho and nu, fast enough to solve hundreds of small systems."""

from __future__ import annotations

from functools import cache, reduce
from operator import mul

from flint import fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from derive import Min, Term
from derive.papers.inqueue.model import nu, rho

_RING = fmpz_mpoly_ctx.get(("rho", "nu"), "lex")
_ONE = _RING.constant(1)


class Ratio:
    """In lowest terms, so that equal functions give the same `term`."""

    def __init__(self, top: fmpz_mpoly, bottom: fmpz_mpoly = _ONE) -> None:
        if not bottom.is_one():
            common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash((*self.top.coeffs(), *self.bottom.coeffs()))

    def __add__(self, other: Ratio | int) -> Ratio:
        if isinstance(other, int):
            return Ratio(self.top + other * self.bottom, self.bottom) if other else self
        return Ratio(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __mul__(self, other: Ratio | int) -> Ratio:
        if isinstance(other, int):
            return self if other == 1 else Ratio(self.top * other, self.bottom)
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Ratio | int) -> Ratio:
        return self + other * -1

    def __rsub__(self, other: Ratio | int) -> Ratio:
        return self * -1 + other

    def __truediv__(self, other: Ratio | int) -> Ratio:
        return self * (self**0 * other) ** -1

    def __rtruediv__(self, other: Ratio | int) -> Ratio:
        return self**-1 * other

    def __pow__(self, n: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if n >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(n), bottom ** abs(n))

    def at(self, traffic: fmpq) -> fmpq:
        """Its value where nu = 1."""
        top, bottom = (
            sum((c * traffic**power for (power, _), c in side.terms()), fmpq(0))
            for side in (self.top, self.bottom)
        )
        return top / bottom

    def affine(self) -> tuple[Ratio, Ratio]:
        """The constant and the slope of a function that is affine in nu."""
        constant = Ratio(self.top.subs({"nu": 0}), self.bottom)
        return constant, Ratio(self.top.derivative("nu"), self.bottom)


@cache
def term(function: Ratio) -> Term:
    top = _factored(function.top)
    return top if function.bottom.is_one() else top / _factored(function.bottom)


def _factored(polynomial: fmpz_mpoly) -> Term:
    content, factors = polynomial.factor()
    factors.sort(key=lambda pair: (len(pair[0]), pair[0].total_degree(), str(pair[0])))
    return _product(int(content), [(_ascending(f), int(power)) for f, power in factors])


def _ascending(polynomial: fmpz_mpoly) -> Term:
    terms = sorted(polynomial.terms(), key=lambda pair: pair[0][::-1])
    parts = [(c > 0, _product(abs(int(c)), list(zip((rho, nu), p, strict=True)))) for p, c in terms]
    first, *others = (part if positive else -part for positive, part in parts)
    return sum(others, first)


def _product(number: int, powers: list[tuple[Term, int]]) -> Term:
    parts = [base if n == 1 else base ** int(n) for base, n in powers if n]
    return reduce(mul, parts if number == 1 and parts else [Min(number), *parts])


RHO, NU = map(Ratio, _RING.gens())
