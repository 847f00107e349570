"""Real roots of cubics: isolated exactly, and in closed form without complex numbers.

With x = h + y a cubic becomes y^3 + p y + q. Where p < 0, put m = sqrt(-p/3) and y = 2 m w; then
4 w^3 - 3 w = z with z = -q/(2 m^3), the identity for the cosine of a triple angle (Viete).
"""

from fractions import Fraction
from itertools import pairwise

import mpmath
import sympy
from flint import fmpq, fmpq_poly
from mpmath import mpf
from sympy import Expr

from derive.check.polynomials.algebraic import real_roots, separator
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.errors import InputError
from derive.core.functions import root
from derive.core.term import Term, number


def isolate(polynomial: Term, x: Term) -> list[Term]:
    """The distinct real roots of a polynomial with rational coefficients, in increasing order.

    Each is a rational number, or the only root between two rational numbers.
    """
    coefficients = _coefficients(polynomial, x)
    if not all(c.is_Rational for c in coefficients) or not any(coefficients):
        raise InputError(f"`{polynomial}` needs rational coefficients, not all 0, to isolate roots")
    scale = sympy.lcm([c.q for c in coefficients])
    roots = real_roots(fmpq_poly([int(c * scale) for c in coefficients[::-1]]).numer())
    if not roots:
        return []
    gaps = [_fraction(separator(a, b).plain) for a, b in pairwise([None, *roots, None])]
    found = []
    for place, own in enumerate(roots):
        if own.degree == 1:
            found.append(number(_fraction(own.plain)))
        else:
            minimal = sympy.Poly(own.coefficients[::-1], to_sympy(x))
            found.append(
                root(from_sympy(minimal.as_expr()), x, *_short(minimal, *gaps[place:][:2]))
            )
    return found


def closed_form(a: mpf, b: mpf, c: mpf, d: mpf) -> list[mpf]:
    """The real roots of a x^3 + b x^2 + c x + d in increasing order, in real arithmetic.

    Three roots are h + 2 m cos((arccos z - 2 pi k)/3) for k = 2, 1, 0, and a single one takes the
    hyperbolic form. The coefficients are taken as exact, and the digits that cancel are added.
    """
    a, b, c, d = map(_exact, (a, b, c, d))
    if not a:
        raise InputError("the leading coefficient of a cubic is 0")
    shift, p = -b / (3 * a), c / a - b**2 / (3 * a**2)
    q = d / a - b * c / (3 * a**2) + 2 * b**3 / (27 * a**3)
    discriminant = 4 * p**3 + 27 * q**2
    if not discriminant:
        repeated = {shift + 3 * q / p, shift - 3 * q / (2 * p)} if p else {shift}
        return [_rounded(r) for r in sorted(repeated)]
    sizes = [abs(mpmath.mag(_rounded(t))) for t in (b / a, c / a, d / a, discriminant) if t]
    with mpmath.extraprec(40 + 4 * sum(sizes)):
        m = mpmath.sqrt(_rounded(abs(p) / 3))
        z = -_rounded(q) / (2 * m**3) if p else None
        if z is None:
            found = [-mpmath.sign(_rounded(q)) * mpmath.cbrt(_rounded(abs(q)))]
        elif discriminant < 0:
            found = [
                2 * m * mpmath.cos((mpmath.acos(z) - 2 * mpmath.pi * k) / 3) for k in (2, 1, 0)
            ]
        elif p < 0:
            found = [2 * m * mpmath.sign(z) * mpmath.cosh(mpmath.acosh(abs(z)) / 3)]
        else:
            found = [2 * m * mpmath.sinh(mpmath.asinh(z) / 3)]
        roots = [_rounded(shift) + y for y in found]
    zero = min(roots, key=abs) if not d else None
    return [mpmath.mpf(0) if r is zero else +r for r in roots]


def _coefficients(polynomial: Term, x: Term) -> list[Expr]:
    poly = to_sympy(polynomial).as_poly(to_sympy(x))
    if poly is None:
        raise InputError(f"`{polynomial}` is not a polynomial in `{x}`")
    return list(poly.all_coeffs())


def _short(minimal: sympy.Poly, low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """Ends with the fewest decimals that still hold the one root in (low, high)."""
    step = Fraction(1)
    while True:
        while high - low > step:
            middle = round((low + high) / 2 / step) * step
            middle = middle if low < middle < high else (low + high) / 2
            same = minimal.eval(middle) * minimal.eval(low) > 0
            low, high = (middle, high) if same else (low, middle)
        ends = low // step * step, -(-high // step) * step
        if minimal.count_roots(*ends) == 1:
            return ends
        step /= 10


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _exact(value: mpf | Fraction | int) -> Fraction:
    if isinstance(value, int | Fraction):
        return Fraction(value)
    return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))


def _rounded(value: Fraction) -> mpf:
    return mpmath.mpf(value.numerator) / value.denominator
