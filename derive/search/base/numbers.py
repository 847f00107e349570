"""Numbers that a reader can check on paper, and exact values as terms."""

from fractions import Fraction

from flint import arb, fmpq, fmpz_poly

from derive.check.meaning.values import Value
from derive.check.polynomials.algebraic import Algebraic, rational, real_roots, separator
from derive.core.functions import product, root, sqrt, total
from derive.core.term import Term, number, symbol


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator strictly between two others."""
    (a, b), (c, d) = low.as_integer_ratio(), high.as_integer_ratio()
    if a < 0:
        return Fraction(0) if c > 0 else -simplest(-high, -low)
    # The continued fraction of both, as far as they agree. `d` is 0 if the upper end is infinite.
    top, bottom, earlier_top, earlier_bottom = 1, 0, 0, 1
    while ((whole := a // b) + 1) * d >= c:
        a, b, c, d = d, c - whole * d, b, a - whole * b
        top, earlier_top = whole * top + earlier_top, top
        bottom, earlier_bottom = whole * bottom + earlier_bottom, bottom
    return Fraction((whole + 1) * top + earlier_top, (whole + 1) * bottom + earlier_bottom)


def nearby(value: Fraction, tolerance: float) -> Fraction:
    """A simple fraction, whose distances from 0 and from 1 are right to a relative tolerance."""
    margin = max(min(abs(value), abs(value - 1)), abs(value) / 1000) * Fraction(tolerance)
    return (
        value if value.denominator == 1 or not margin else simplest(value - margin, value + margin)
    )


def midpoint(ball: arb) -> Fraction:
    middle = rational(ball)
    return Fraction(int(middle.p), int(middle.q))


def signed_sum(parts: list[tuple[Fraction | int, list[Term]]]) -> Term:
    """A sum of numbers times products, written as a person would."""
    terms = [(c, product([number(c if c > 0 else -c), *factors])) for c, factors in parts if c]
    terms.sort(key=lambda pair: pair[0] < 0)
    return total(-term if c < 0 else term for c, term in terms)


def exact_term(value: Value) -> Term:
    if isinstance(value, fmpq):
        return number(Fraction(int(value.p), int(value.q)))
    if value.degree == 2:
        return _quadratic(value)
    roots = [None, *real_roots(fmpz_poly(list(value.coefficients))), None]
    low, high = (_beside(value, roots[value.index + 1 + side], side) for side in (-1, 1))
    y = symbol("y")
    powers = [[], [y], *([y**k] for k in range(2, value.degree + 1))]
    return root(signed_sum(list(zip(value.coefficients, powers, strict=True))[::-1]), y, low, high)


def _quadratic(value: Algebraic) -> Term:
    c, b, a = value.coefficients
    inside, outside = b * b - 4 * a * c, 1
    for prime in (2, 3, 5, 7, 11, 13):
        while inside % prime**2 == 0:
            inside, outside = inside // prime**2, outside * prime
    size = Fraction(outside if value.index else -outside, 2 * a)
    return signed_sum([(Fraction(-b, 2 * a), []), (size, [sqrt(inside)])])


def _beside(value: Algebraic, neighbour: Algebraic | None, side: int) -> Term:
    """A simple number between a root and its neighbour."""
    far = separator(*(value, neighbour)[::side])
    near = separator(*(value, far)[::side])
    ends = sorted(exact_term(end.plain).value for end in (near, far))
    return number(simplest(*ends))
