"""The values of terms at a point, exact where that is short and rounded where it is not."""

from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from derive.check.meaning.evaluate import Evaluation, decided
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import ball
from derive.core.statement import Point
from derive.core.term import Term, number
from derive.core.text import decimal
from derive.report.prose import Digits, Prose, say


def value_at(term: Term, point: Point, bits: int = 128) -> tuple[Fraction, bool]:
    """The value, and whether it is exact. Raises the checker's `Undefined` or `Undecided`."""
    return _value(unfold(term), tuple(point.items()), bits)


@lru_cache(maxsize=256)  # a counterexample is told in the findings and again at its claim
def _value(term: Term, point: tuple[tuple[str, Term], ...], bits: int) -> tuple[Fraction, bool]:
    return decided(dict(point), lambda evaluation: _fraction(evaluation, term), bits)


def _fraction(evaluation: Evaluation, term: Term) -> tuple[Fraction, bool]:
    value = evaluation.value(term)
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q)), True
    enclosure = ball(value)
    mantissa, exponent = (0, 0) if enclosure.contains(0) else enclosure.mid().man_exp()
    if abs(exponent) > 1_000_000:
        raise OverflowError("a number is too large or too small to write")
    return int(mantissa) * Fraction(2) ** int(exponent), False


def rounded(value: Fraction, digits: int = 6) -> str:
    """So many significant digits, with an exponent only far from 1."""
    result = Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))
    result = result.normalize(Context(prec=digits))
    return f"{result:f}" if -5 <= result.adjusted() < max(digits, 9) else f"{result:e}"


def separating(a: Fraction, b: Fraction) -> int:
    """Enough digits to tell two numbers apart, if a line can hold them."""
    return next((n for n in range(6, 40, 2) if rounded(a, n - 1) != rounded(b, n - 1)), 6)


def amount(value: Fraction, exact: bool, digits: int = 6) -> Prose:
    """`3/2`, `22/7 (about 3.14286)` or `about 1.41421`."""
    text = rounded(value, digits)
    if exact and max(abs(value.numerator), value.denominator) < 10**7:
        if value.denominator < 10 or Fraction(text) == value or decimal(value):
            return [number(value)]
        return say("{} (about {})", number(value), Digits(text))
    return [Digits(text)] if exact and Fraction(text) == value else say("about {}", Digits(text))
