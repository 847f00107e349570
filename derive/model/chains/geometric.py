"""Powers and sums of j^k * r^j, with a number of terms that may be symbolic or infinite."""

from collections.abc import Callable
from math import comb

import sympy
from sympy import Expr

from derive.core.term import Term
from derive.model.base.symbolic import Algebra, factored

Holds = Callable[[Term], bool]
_WRITTEN_OUT = 6  # terms; a polynomial needs no special case for the ratio 1


def power(algebra: Algebra, ratio: Expr, count: Expr) -> Expr:
    """ratio^count for a count >= 0. A long or symbolic power travels as one symbol."""
    count = sympy.expand(count)
    if ratio == 1 or (count.is_Integer and (count <= 12 or ratio.is_number and count <= 200)):
        return ratio**count
    return algebra.expr(algebra.term(ratio) ** algebra.term(count))


def is_flat(algebra: Algebra, ratio: Expr, count: Expr, holds: Holds) -> bool:
    """The ratio is 1, over a finite range that is too long to be written out."""
    if count is None or (count.is_Integer and count <= _WRITTEN_OUT):
        return False
    return holds(algebra.sign(sympy.numer(factored(1 - ratio)), "="))


def geometric_sum(algebra: Algebra, ratio: Expr, degree: int, count: Expr, holds: Holds) -> Expr:
    """The sum of j^degree * ratio^j over 0 <= j < count, or over all j >= 0 for no count."""
    if count is not None and count.is_Integer and count <= _WRITTEN_OUT:
        return sympy.Add(*(j**degree * ratio**j for j in range(count)))
    if is_flat(algebra, ratio, count, holds):
        j = sympy.Dummy()
        return factored(sympy.summation(j**degree, (j, 0, count - 1)))
    # Shifting j by one relates each infinite sum to those of lower degree.
    sums = [factored(1 / (1 - ratio))]
    for k in range(1, degree + 1):
        sums.append(factored(ratio * sum(comb(k, m) * sums[m] for m in range(k)) / (1 - ratio)))
    if count is None:
        return sums[degree]
    if degree == 0:
        return (1 - power(algebra, ratio, count)) * sums[0]
    tail = sum(comb(degree, m) * count ** (degree - m) * sums[m] for m in range(degree + 1))
    return sums[degree] - power(algebra, ratio, count) * tail
