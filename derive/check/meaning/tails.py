"""The tail of a series whose terms come to have a rational ratio, or are a power of the index."""

from dataclasses import dataclass
from functools import lru_cache

from flint import arb, ctx, fmpq, fmpq_poly

from derive.check.meaning.series import polynomial
from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.polynomial import Poly, coefficients
from derive.core import limits
from derive.core.functions import defined, total
from derive.core.term import ONE, Term, substitute

ORDER = 24  # of the expansion of a tail in powers of 1/t
_T = fmpq_poly([0, 1])


def _far(poly: fmpq_poly, start: int) -> arb:
    """Holds `poly(t)/t^degree` for every `t >= start`."""
    inverse, found = arb(0).union(1 / arb(start)), arb(0)
    for coefficient in poly.coeffs():
        found = found * inverse + coefficient
    return found


@dataclass(frozen=True)
class Recurrence:
    """If f(start) is defined, so are all later terms, and f(t + 1) = f(t)*top(t)/bottom(t) there.

    `bottom` has no zero from `start` on. Nor has `top`, unless it is 0.
    """

    top: fmpq_poly
    bottom: fmpq_poly
    start: int

    @property
    def converges(self) -> bool:
        """Gauss's test, and Leibniz's. It is exact, unless the terms are 0."""
        degree = self.bottom.degree()
        if self.top.degree() != degree:
            return bool(self.top.degree() < degree)
        ratio = self.top[degree] / self.bottom[degree]
        if abs(ratio) != 1 or degree == 0:
            return bool(abs(ratio) < 1)
        decay = (self.bottom[degree - 1] - ratio * self.top[degree - 1]) / self.bottom[degree]
        return bool(decay > max(ratio, 0))  # the terms are of the order of 1/t^decay

    def tail(self) -> arb:
        """The sum from `start` on, over its first term, if it converges."""
        shrinking, far = self.bottom**2 - self.top**2, max(self.start, min(2 * ctx.prec, 2048))
        while not _far(shrinking, far) > 0:
            if (far := 2 * far) > self.start + limits.SUM_TERMS:
                raise Undecided("the terms of a series are slow to fall")
        total, term = arb(0), arb(1)
        for t in range(self.start, far):
            total, term = total + term, term * (self.top(t) / self.bottom(t))
        return total + term * self._rest(far)

    def _rest(self, far: int) -> arb:
        """Find R with R(t)*f(t) - R(t + 1)*f(t + 1) = (1 - e(t))*f(t), where e is small.

        R*f tends to 0 and |f| falls, so the sum over f(far) is R(far), to within the sum of |e|.
        """
        here, after = _T**ORDER, (_T + 1) ** ORDER
        error = whole = here * after * self.bottom
        found = fmpq(0)
        for j in reversed(range(ORDER + 2)):
            step = _T**j * after * self.bottom - (_T + 1) ** j * here * self.top
            share = error[step.degree()] / step[step.degree()]
            error, found = error - share * step, found + share * fmpq(far) ** (j - ORDER)
        gap = whole.degree() - error.degree()
        if gap < 2:
            raise Undecided("the tail of a series has no expansion")
        size = _far(error, far) / _far(whole, far) / arb(far) ** (gap - 2) / (far - 1)
        return found + size.union(-size)


@lru_cache(maxsize=256)
def recurrence(body: Term, index: Term, start: int) -> Recurrence | None:
    """That of a term whose only symbol is the index, if its normal form shows one."""

    def work(translation: Translation) -> Recurrence | None:
        following = substitute(body, {index.value: index + 1})
        cases = [translation.cases(term) for term in (body, following)]
        values = [
            found[0][1]
            for found in cases
            if len(found) == 1 and translation.facts.simplified(found[0][0]) is True
        ]
        if translation.facts.impossible or len(values) < 2:
            return None
        now, later = values
        if now is None or later is None or (now.top.is_zero() and not later.top.is_zero()):
            return None
        ratio = later if later.top.is_zero() else later * now**-1
        if any(set(Poly(raw).variables) - {0} for raw in (ratio.top, ratio.bottom)):
            return None
        top, bottom = (
            fmpq_poly([c.leading_coefficient() for c in coefficients(raw, 0)])
            for raw in (ratio.top, ratio.bottom)
        )
        clear = all(p.is_zero() or not _far(p, start).contains(0) for p in (top, bottom))
        return Recurrence(top, bottom, start) if clear else None

    return translated([index.value], index.free, work, (index >= start, defined(body)))


def power_law(term: Term, name: str) -> tuple[Term, Term] | None:
    """A line in the index and an exponent. Where the line is positive, the term is a constant
    times that power of it; and if it is defined at one such place, it is at all.
    """
    if (line := polynomial(term, name)) is not None and len(line) == 2:
        return term, ONE
    op, args = term.op, term.args
    if op not in ("*", "/", "neg", "sqrt", "^") or (op == "^" and name in args[1].free):
        return None
    lines, exponents = set(), []
    for place, arg in enumerate(args):
        if name in arg.free:
            if (found := power_law(arg, name)) is None:
                return None
            lines.add(found[0])
            exponents.append(-found[1] if op == "/" and place else found[1])
    power = args[1] if op == "^" else ONE / 2 if op == "sqrt" else ONE
    return (lines.pop(), total(exponents) * power) if len(lines) == 1 else None
