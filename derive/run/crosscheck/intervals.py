"""Real numbers for the cross-check: exact while they fit the working precision, and intervals of
mpmath floats after that. Rounding can therefore leave a question open, but not answer it wrongly.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias, TypeVar

from flint import fmpq
from mpmath import libmp, mp, mpf

from derive.core.errors import InputError

Ends = tuple[tuple[int, ...], tuple[int, ...]]  # two raw mpmath floats
Other = TypeVar("Other")


class Undefined(InputError):
    """The term has no value at this point."""


class Unknown(InputError):
    """The value cannot be computed at this point, whatever the precision."""


class Kink(Unknown):
    """A derivative is wanted where the function may have none."""


class Imprecise(Unknown):
    """The value cannot be computed at this precision."""


class Interval:
    """Arithmetic rounds outward at the current precision."""

    __slots__ = ("ends",)

    def __init__(self, ends: Ends) -> None:
        self.ends = ends

    def __add__(self, other: Real | int) -> Interval:
        return _binary(libmp.mpi_add, self, other)

    __radd__ = __add__

    def __sub__(self, other: Real | int) -> Interval:
        return _binary(libmp.mpi_sub, self, other)

    def __rsub__(self, other: Real | int) -> Interval:
        return _binary(libmp.mpi_sub, other, self)

    def __mul__(self, other: Real | int) -> Real:
        if isinstance(other, (int, fmpq)) and not other:
            return ZERO
        return _binary(libmp.mpi_mul, self, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Real) -> Real:
        return self * inverse(other) if isinstance(other, _REALS) else NotImplemented

    def __rtruediv__(self, other: Real) -> Real:
        return inverse(self) * other

    def __neg__(self) -> Interval:
        return Interval(libmp.mpi_neg(self.ends))


Real: TypeAlias = fmpq | Interval
ZERO, ONE = fmpq(0), fmpq(1)
SMALL = 64  # bits of a number that stays exact at any precision
_REALS = (Interval, fmpq, int)


def _ends(x: Real | int) -> Ends:
    if isinstance(x, Interval):
        return x.ends
    top, bottom = int(x.numerator), int(x.denominator)
    if bottom == 1:
        return (libmp.from_int(top),) * 2
    return (
        libmp.from_rational(top, bottom, mp.prec, libmp.round_floor),
        libmp.from_rational(top, bottom, mp.prec, libmp.round_ceiling),
    )


def _binary(operation: Callable[[Ends, Ends, int], Ends], x: Real | int, y: Real | int) -> Interval:
    if not isinstance(x, _REALS) or not isinstance(y, _REALS):
        return NotImplemented
    return Interval(operation(_ends(x), _ends(y), mp.prec))


def between(low: mpf, high: mpf) -> Interval:
    """The interval between two mpmath floats."""
    return Interval((low._mpf_, high._mpf_))


def exactly(x: mpf) -> Real:
    """An mpmath float as a number of ours."""
    if abs(x._mpf_[2]) > 4 * mp.prec:
        return between(x, x)
    return fmpq(*map(int, libmp.to_rational(x._mpf_)))


def simplified(x: fmpq, most: int) -> fmpq:
    """The nearest number with at most this denominator."""
    return fmpq(*Fraction(int(x.p), int(x.q)).limit_denominator(most).as_integer_ratio())


def bits(x: fmpq) -> int:
    return int(x.p.bit_length() + x.q.bit_length())


def scale(x: Real) -> int:
    """How many bits it takes to tell a number from 0, from 1 and from infinity."""
    if not isinstance(x, Interval):
        return bits(x)
    return max((abs(int(mp.mag(size(y)))) for y in (x, x - 1) if sign(y)), default=0)


def fitted(x: Other) -> Other | Interval:
    """An exact number that has outgrown the precision becomes an interval."""
    exact: fmpq = x
    if type(exact) is fmpq and exact.height_bits() > SMALL and bits(exact) > 4 * mp.prec:
        return Interval(_ends(exact))
    return x


def bounds(x: Real) -> tuple[mpf, mpf]:
    low, high = _ends(x)
    return mp.make_mpf(low), mp.make_mpf(high)


def middle(x: Real) -> mpf:
    if isinstance(x, Interval):
        return mp.make_mpf(libmp.mpi_mid(x.ends, mp.prec))
    return mp.make_mpf(libmp.from_rational(int(x.p), int(x.q), mp.prec, "n"))


def size(x: Real) -> mpf:
    """An upper bound on the absolute value."""
    return max(map(abs, bounds(x)))


def widened(x: Real, radius: mpf) -> Real:
    return x + between(-radius, radius) if radius else x


def sign(x: Real) -> int | None:
    """None if the interval does not tell."""
    if not isinstance(x, Interval):
        return (1 if x.p > 0 else -1) if x else 0
    low, high = map(libmp.mpf_sign, x.ends)
    return low if low == high else None


def inverse(x: Real) -> Real:
    if not sign(x):
        raise Imprecise("a divisor is too close to zero")
    return _binary(libmp.mpi_div, 1, x) if isinstance(x, Interval) else ONE / x


def exp(x: Real) -> Real:
    if sign(x) == 0:
        return ONE
    if size(x) > mp.ldexp(1, 4 * mp.prec):
        raise Unknown("an exponential is too large")
    ends = _ends(x)
    if size(x) > 1 << 32:  # mpmath would take them for integers, and raise e to them, slowly
        hair = mp.ldexp(1, -2 * mp.prec)
        ends = libmp.mpi_add(ends, between(-hair, hair).ends)
    return Interval(libmp.mpi_exp(ends, mp.prec))


def log(x: Real) -> Real:
    """Of a positive number."""
    return ZERO if x == 1 else Interval(libmp.mpi_log(_ends(x), mp.prec))


def pi() -> Interval:
    return Interval(libmp.libmpi.mpi_pi(mp.prec))


def turn(x: Real) -> tuple[Real, Real]:
    """The cosine and the sine."""
    if size(x) > mp.ldexp(1, mp.prec):
        raise Unknown("an angle is too large")
    cosine, sine = libmp.mpi_cos_sin(_ends(x), mp.prec)
    return (ONE, ZERO) if sign(x) == 0 else (Interval(cosine), Interval(sine))


def atan(x: Real) -> Real:
    return ZERO if sign(x) == 0 else Interval(libmp.mpi_atan(_ends(x), mp.prec))


def whole_power(x: Real, n: int) -> Real:
    if n < 0:
        return whole_power(inverse(x), -n)
    if not isinstance(x, Interval) and bits(x) * n <= 4 * mp.prec:
        return x**n
    if x in (0, 1, -1):
        return x if n % 2 else x * x
    if n.bit_length() > 64 and (side := sign(x)):
        return exp(log(x * side) * n) * (side if n % 2 else 1)
    return Interval(libmp.mpi_pow_int(_ends(x), n, mp.prec)) if n else ONE


def power(x: Real, y: Real) -> Real:
    """Of a positive base."""
    if y != fmpq(1, 2):
        return exp(log(x) * y)
    if not isinstance(x, Interval):
        root = fmpq(x.p.isqrt(), x.q.isqrt())
        if root * root == x:
            return root
    return Interval(libmp.mpi_sqrt(_ends(x), mp.prec))
