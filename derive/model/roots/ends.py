"""The sign of a function just inside an end of an interval."""

from functools import partial

import sympy
from sympy import Expr

from derive.core.errors import InputError
from derive.core.functions import And, Ne, Or
from derive.core.term import FALSE, TRUE, Term
from derive.model.base.algebra import proves
from derive.model.base.interval import End, Interval
from derive.model.base.symbolic import derivative


def limiting(g: Expr, point: Term | None, side: int, interval: Interval) -> Expr:
    """An expression with the sign of the limit of `g` at an end, or far out if there is none."""
    x = interval.algebra.expr(interval.x)
    if g.is_polynomial(x) and point is None:
        poly = sympy.Poly(g, x)
        return poly.LC() * side ** max(poly.degree(), 0)
    there = side * sympy.oo if point is None else interval.algebra.expr(point)
    found, infinite = g.subs(x, there), False
    if point is None or is_singular(found):
        found = _limit(g, there, side, interval)
        infinite = found.has(sympy.oo, -sympy.oo)
        found = found.replace(sympy.sign, lambda a: a).xreplace({sympy.oo: 1, -sympy.oo: -1})
    if sympy.S(found).has(sympy.Limit, sympy.zoo, sympy.nan, sympy.I, sympy.AccumBounds):
        raise InputError(f"`{interval.algebra.term(g)}` has no known limit at an end of the range")
    if infinite and not proves(interval.context, Ne(scale := interval.algebra.term(found), 0)):
        raise InputError(
            f"`{interval.algebra.term(g)}` is unbounded at an end of the range, unless `{scale}` "
            "is 0: assume that it is not"
        )
    return sympy.S(found)


def is_singular(value: Expr) -> bool:
    """A value that substitution gave is none, or is a power of 0."""
    unbounded = value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)
    return bool(unbounded or any(power.base == 0 for power in value.atoms(sympy.Pow)))


def _limit(g: Expr, there: Expr, side: int, interval: Interval) -> Expr:
    """SymPy is told the signs of the parameters and of the exponents."""
    x, sign = interval.algebra.expr(interval.x), interval.algebra.signs(interval.context)
    g = sympy.powsimp(g)
    exponents = {t.exp for t in g.atoms(sympy.Pow) if t.exp.free_symbols and not t.exp.has(x)}
    signs = {part: sign(part) for part in (*exponents, *g.free_symbols - {x})}
    known = {part: s * sympy.Dummy(positive=True) for part, s in signs.items() if s}
    try:
        found = sympy.limit(g.xreplace(known), x, there.xreplace(known), "-" if side > 0 else "+")
    except NotImplementedError:
        return sympy.nan
    return found.xreplace({abs(new): signs[part] * part for part, new in known.items()})


def ends_below(g: Expr, wall: End, interval: Interval) -> bool:
    """Whether `g` is shown to have a negative limit at an upper end."""
    try:
        last = limiting(g, wall.value, 1, interval)
    except InputError:
        return False
    return proves(interval.context, interval.algebra.term(last) < 0)


def near(g: Expr, point: Term, side: int, relation: str, interval: Interval, depth: int) -> Term:
    """How `g` compares with 0 just inside an end, by its value and then `depth` derivatives."""
    x = interval.algebra.expr(interval.x)
    compared = partial(
        interval.algebra.compared, limiting(g, point, side, interval), interval.context
    )
    if not depth or not g.has(x):
        return compared(relation)
    strict, tied = compared(relation[0]), compared("=")
    if tied is FALSE:
        return strict
    later = near(-side * derivative(g, x), point, side, relation, interval, depth - 1)
    if later is TRUE:
        return compared(f"{relation[0]}=")
    return strict if later is FALSE else Or(strict, And(tied, later))
