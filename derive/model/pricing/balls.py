"""Exact numbers to Arb balls and back, and a root finder that never leaves its bracket."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

import mpmath
from flint import arb, fmpq
from mpmath import mpf

Ball: TypeAlias = arb  # a comparison of two is true only if it is certain


class Imprecise(Exception):
    """The working precision does not settle a question. More may."""


def ball(value: Ball | Fraction | mpf | int) -> Ball:
    if isinstance(value, Fraction):
        return arb(fmpq(value.numerator, value.denominator))
    return arb(value)


def middle(value: Ball) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def bits_for(digits: int) -> int:
    return digits * 10 // 3 + 24


def rounded(value: Ball | Fraction, digits: int) -> Fraction | mpf:
    """An mpmath number that is right to the digits. A fraction stays one, and 0 becomes one."""
    if isinstance(value, Fraction):
        return value
    if value.is_zero():
        return Fraction(0)
    if not value.is_finite() or value.rel_accuracy_bits() < bits_for(digits):
        raise Imprecise
    mantissa, exponent = value.mid().man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))


def crossing(rising: Callable[[Ball], Ball], guess: Ball, bits: int) -> Ball:
    """Roughly where a function of a positive number goes from negative to positive.

    The bracket grows from the guess by squared factors, and shrinks by the Illinois rule with
    bisection as a safeguard, to a relative width of 2^-bits. Callers confirm what it returns.
    """
    low = high = guess.mid()
    f_low = f_high = rising(low).mid()
    factor = arb(2)
    for _ in range(24):
        if f_low > 0:
            high, f_high, low = low, f_low, (low / factor).mid()
            f_low = rising(low).mid()
        elif f_high < 0:
            low, f_low, high = high, f_high, (high * factor).mid()
            f_high = rising(high).mid()
        factor *= factor
        if f_low <= 0 <= f_high:
            break
    else:
        raise Imprecise

    tolerance, moved, width, stalled = arb(2) ** -bits, 0, high - low, 0
    while high - low > 4 * tolerance * low and f_low < 0 < f_high:
        if high > 4 * low or stalled > 3:
            trial = (low * high).sqrt().mid()
        else:
            trial = ((low * f_high - high * f_low) / (f_high - f_low)).mid()
            trial = trial.max(low * (1 + tolerance)).min(high * (1 - tolerance)).mid()
        value = rising(trial).mid()
        if value < 0:
            low, f_low, f_high, moved = trial, value, f_high / 2 if moved < 0 else f_high, -1
        else:
            high, f_high, f_low, moved = trial, value, f_low / 2 if moved > 0 else f_low, 1
        width, stalled = (high - low, 0) if 2 * (high - low) < width else (width, stalled + 1)
    return low if f_low == 0 else high
