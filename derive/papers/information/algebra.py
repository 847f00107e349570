"""SymPy on this paper's terms, in which rho, f and rho^n_e each count as a single symbol.

Signs and roots are chosen at one typical point. Claims then confirm each choice everywhere.
"""

from collections.abc import Callable

import sympy
from mpmath import mpf
from sympy import Expr

from derive import Paper, Term, sqrt
from derive.model.base.algebra import Evaluate
from derive.model.base.factoring import factors, square_part
from derive.model.base.interval import feasible, read_span
from derive.model.base.symbolic import Algebra, factored
from derive.model.roots import search

_algebra = Algebra()
expr, tidy = _algebra.expr, _algebra.tidy


def typical(expression: Expr) -> Expr:
    return expression.xreplace(dict.fromkeys(expression.free_symbols, sympy.S.Half))


def numerator(ratio: Expr) -> Expr:
    """The numerator of a rational function over a positive denominator."""
    top, bottom = sympy.fraction(factored(ratio))
    return top if typical(bottom) > 0 else -top


def linear_root(expression: Expr, x: Term) -> Expr:
    slope, rest = sympy.Poly(numerator(expression), expr(x)).all_coeffs()
    return -rest / slope


def essential(ratio: Expr, x: Term) -> Expr:
    """The factors of the numerator that hold `x`, for a ratio whose other factors keep a sign."""
    kept = sympy.Mul(*(base**n for base, n in factors(ratio)[1] if n > 0 and base.has(expr(x))))
    return kept if typical(ratio / kept) > 0 else -kept


def squares(ratio: Expr) -> Expr:
    """The positive square root of the factors that are squares."""
    return square_part(ratio, lambda factor: 1 if typical(factor) > 0 else -1)[0]


def falling_root(quadratic: Expr, x: Term, radical: Callable[[Term], Term] = sqrt) -> Expr:
    """Where a quadratic passes from positive to negative."""
    a, b, c = sympy.Poly(quadratic, expr(x)).all_coeffs()
    discriminant = b**2 - 4 * a * c
    outside = squares(discriminant)
    return -(b + outside * expr(radical(tidy(discriminant / outside**2)))) / (2 * a)


def peak(ratio: Expr, x: Term) -> Expr:
    """The local maximum of a ratio of quadratics: the lower level that it touches."""
    level = sympy.Dummy()
    a, b, c = sympy.Poly(numerator(ratio - level), expr(x)).all_coeffs()
    touching = (base for base, _ in factors(b**2 - 4 * a * c)[1] if base.has(level))
    return min((-base.subs(level, 0) / base.diff(level) for base in touching), key=typical)


def route(
    paper: Paper, term: Term, share: Term, find: Callable[..., mpf]
) -> Callable[[Evaluate], mpf | None]:
    """A direct numerical search over the shares from 0 to 1, for the cross-check."""
    return search.route(term, feasible(share, read_span((share, 0, 1)), paper.context), find)
