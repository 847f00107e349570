"""Numbers written with digits that are all correct."""

from dataclasses import dataclass
from fractions import Fraction

import mpmath
from flint import fmpz

from derive.check.meaning.unfolding import unfold
from derive.core import limits
from derive.core.errors import InputError
from derive.core.notation import write_number
from derive.core.term import INFINITY, Term
from derive.paper.values import holds, value

_GUARD_DIGITS = 10
_PATIENT_DIGITS = 1000  # a second try, whose working precision outlasts a deep cancellation


@dataclass(frozen=True)
class Number:
    """A `decimal`, rounded unless it ends sooner, and the `exact` fraction if that is short."""

    decimal: str
    exact: str = ""

    def __str__(self) -> str:
        return self.exact or self.decimal


def of_fraction(number: Fraction, digits: int) -> Number:
    if number == 0:
        return Number("0", "0")
    size = abs(number)
    exponent = len(str(fmpz(size.numerator))) - len(str(fmpz(size.denominator)))
    exponent -= size < Fraction(10) ** exponent
    scaled = size * Fraction(10) ** (digits - 1 - exponent)
    text = str(fmpz(round(scaled)))
    exponent += len(text) - digits  # 9.99 may have become 10.0
    if scaled.denominator == 1:
        decimal = _placed(text.rstrip("0"), exponent, max(digits, 16))
    else:
        decimal = _placed(text[:digits], exponent, digits)
    exact = write_number(number)
    return Number("-" * (number < 0) + decimal, exact if len(exact) <= max(digits, 30) else "")


def of_mpf(number: mpmath.mpf, digits: int) -> Number:
    """An mpmath number is an approximation, so it is never shown as a fraction."""
    if not number or not mpmath.isfinite(number):
        return Number(str(number).lstrip("+") if number else "0")
    written = mpmath.nstr(number, digits, strip_zeros=False, min_fixed=0, max_fixed=0)
    text, _, exponent = written.lstrip("-").replace(".", "").partition("e")
    return Number("-" * (number < 0) + _placed(text, int(exponent or 0), digits))


def of_term(term: Term, digits: int) -> Number | bool:
    """The value of a term without symbols, from exact arithmetic or rigorous enclosures."""
    if term.is_formula:
        return holds(term)
    term = unfold(term)
    while term.op in ("if", "guard") and INFINITY in term.walk():  # only a whole term may be oo
        condition = term.args[0]
        if holds(condition):
            term = term.args[1]
        elif term.op == "if" and holds(~condition):
            term = term.args[2]
        else:
            break
    try:
        found = value(term, digits=min(digits + _GUARD_DIGITS, limits.DIGITS))
    except InputError:
        if digits >= _PATIENT_DIGITS:
            raise
        found = value(term, digits=_PATIENT_DIGITS + _GUARD_DIGITS)
    return of_fraction(found, digits) if isinstance(found, Fraction) else of_mpf(found, digits)


def _placed(text: str, exponent: int, longest: int) -> str:
    """Significant digits, of which the first is worth 10^exponent, with their point."""
    point, suffix = exponent + 1, ""
    if not -6 <= exponent < longest:
        point, suffix = 1, f"e{exponent}"
    elif point <= 0:
        point, text = 1, "0" * -exponent + text
    return f"{text[:point].ljust(point, '0')}.{text[point:]}".rstrip(".") + suffix
