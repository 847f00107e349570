"""Integrands that are sums of `c * t^p * exp(g(t))`: what densities and their moments give.

Integration by parts lowers each power, and a substitution brings `g` to `-t` or `-t^2`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from math import floor

from derive.check.meaning.series import polynomial
from derive.core.errors import DeriveError
from derive.core.functions import constant, exp, log, product, total
from derive.core.proof import Share
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term, number, substitute
from derive.search.analysis.asking import tidied

MOST_TERMS = 60
HIGHEST = 40  # power that is lowered by parts


class OtherKind(DeriveError):
    """The function is not such a sum."""


@dataclass(frozen=True)
class Monomial:
    factor: Term
    power: Term = ZERO
    exponent: Term = ZERO


def _signed(term: Term) -> tuple[int, Term]:
    """The sign with which a normal form is written, and the rest of it."""
    if term.op == "neg":
        return -1, term.args[0]
    if term.op == "/" and term.args[0].op == "neg":
        return -1, term.args[0].args[0] / term.args[1]
    return (-1, number(-term.value)) if term.op == "num" and term.value < 0 else (1, term)


class Exponentials:
    def __init__(self, region: Statement, t: Term) -> None:
        self.region, self.t = region, t

    def tidy(self, term: Term) -> Term:
        return term if not term.args else tidied(self.region, term)

    def term(self, m: Monomial) -> Term:
        power = ONE if m.power is ZERO else self.t if m.power is ONE else self.t**m.power
        factors = [power, ONE if m.exponent is ZERO else exp(m.exponent)]
        sign, size = _signed(m.factor)
        top, bottom = size.args if size.op == "/" else (size, ONE)
        if size.op == "num":
            top, bottom = map(number, size.value.as_integer_ratio())
        whole = product([top, *factors]) if bottom is ONE else product([top, *factors]) / bottom
        return whole if sign > 0 else -whole

    def written(self, monomials: list[Monomial]) -> Term:
        return total(map(self.term, monomials))

    def monomials(self, f: Term) -> list[Monomial]:
        op, args = f.op, f.args
        if self.t.value not in f.free:
            return [Monomial(f)]
        if op == "sym":
            return [Monomial(ONE, ONE)]
        if op == "+":
            return self._collected([m for arg in args for m in self.monomials(arg)])
        if op == "*":
            return reduce(self._times, map(self.monomials, args))
        if op == "neg":
            return self._times([Monomial(-ONE)], self.monomials(args[0]))
        if op == "/":
            return self._times(self.monomials(args[0]), self._raised(args[1], -ONE))
        if op == "exp":
            return self._exponential(args[0])
        if op == "^" and self.t.value in args[1].free:
            return self._exponential(args[1] * log(args[0]))
        if op in ("^", "sqrt"):
            return self._raised(args[0], args[1] if op == "^" else ONE / 2)
        if op == "log" and len(found := self.monomials(args[0])) == 1 and found[0].power is ZERO:
            return self.monomials(self.tidy(log(found[0].factor) + found[0].exponent))
        raise OtherKind

    def _exponential(self, exponent: Term) -> list[Monomial]:
        parts = self.monomials(exponent)
        fixed = [m for m in parts if m.power is m.exponent is ZERO]
        varying = self.written([m for m in parts if m not in fixed])
        return [Monomial(exp(self.written(fixed)) if fixed else ONE, ZERO, varying)]

    def _raised(self, base: Term, power: Term) -> list[Monomial]:
        parts, times = self.monomials(base), constant(power)
        if len(parts) == 1:
            (m,) = parts
            return self._collected([Monomial(m.factor**power, m.power * power, m.exponent * power)])
        if times not in range(1, 13):
            raise OtherKind
        return reduce(self._times, [parts] * int(times or 0))

    def _times(self, left: list[Monomial], right: list[Monomial]) -> list[Monomial]:
        if len(left) * len(right) > MOST_TERMS:
            raise OtherKind
        return self._collected(
            [
                Monomial(a.factor * b.factor, a.power + b.power, a.exponent + b.exponent)
                for a in left
                for b in right
            ]
        )

    def _exponent(self, term: Term) -> Term:
        """One spelling for each sum of monomials."""
        parts = self._collected(self.monomials(term)) if self.t.value in term.free else []
        return self.written(sorted(parts, key=lambda m: str(self.term(m))))

    def _collected(self, monomials: list[Monomial]) -> list[Monomial]:
        groups: dict[tuple[Term, Term], list[Term]] = {}
        for m in monomials:
            groups.setdefault((self.tidy(m.power), self._exponent(m.exponent)), []).append(m.factor)
        found = (Monomial(self.tidy(total(factors)), *key) for key, factors in groups.items())
        return [m for m in found if m.factor is not ZERO]

    def by_parts(self, monomials: list[Monomial]) -> tuple[Term, list[Monomial]]:
        """A function, and the monomials that its derivative leaves over."""
        logs, found, left = [], [], []
        while monomials:
            m, *monomials = sorted(monomials, key=lambda m: -self._height(m.power))
            line = [self.tidy(c) for c in polynomial(m.exponent, self.t.value) or ()]
            degree = len(line) - 1
            if m.exponent is ZERO and constant(m.power) == -1:
                logs.append(product([m.factor, log(abs(self.t))]))
            elif m.exponent is ZERO:
                found.append(Monomial(m.factor / (m.power + 1), m.power + 1))
            elif degree > 0 and self._lowers(m.power, degree):
                c, p = m.factor / (degree * line[-1]), m.power - (degree - 1)
                found.append(Monomial(c, p, m.exponent))
                lower = [
                    Monomial(-c * k * line[k], p + (k - 1), m.exponent) for k in range(1, degree)
                ]
                monomials = self._collected(
                    [*monomials, *lower, Monomial(-c * p, p - 1, m.exponent)]
                )
            else:
                left.append(m)
        return total([self.written(self._collected(found)), *logs]), left

    def _height(self, power: Term) -> int:
        """The whole part of a power's constant term."""
        value = constant(substitute(power, dict.fromkeys(power.free, ZERO)))
        return 0 if value is None else floor(value)

    def _lowers(self, power: Term, degree: int) -> bool:
        """A power with a symbol is kept, since a lower one might diverge."""
        return not power.free and degree - 1 <= self._height(power) <= HIGHEST

    def shares(self, left: list[Monomial]) -> Iterator[Share]:
        return (Share(m.factor, self.term(Monomial(ONE, m.power, m.exponent))) for m in left)
