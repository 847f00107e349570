"""Where a function of one variable passes from positive to negative, with its corner cases.

What is found here is a proposal. The callers state the obligations that confirm it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy
from sympy import Expr

from derive.convert.sympy_bridge import from_sympy
from derive.core.errors import InputError
from derive.core.functions import Max, Min, Ne, Piecewise, defined, guard, root, sqrt
from derive.core.term import FALSE, TRUE, Term, substitute
from derive.model.base.algebra import opposite, proves, sign_in
from derive.model.base.factoring import degree, factors, square_part, unsettled
from derive.model.base.interval import End, Interval
from derive.model.base.samples import counterexample
from derive.model.base.symbolic import Algebra, derivative, factored
from derive.search.context import Context


@dataclass(frozen=True)
class Crossing:
    """`point` covers every regime. `interior` is the zero, if some regime has one: it exists
    where `regime` holds, and lies below `wall`.
    """

    point: Term
    interior: Term | None = None
    regime: tuple[Term, ...] = ()
    wall: End | None = None


def essential(expr: Expr, interval: Interval, what: str, touching: bool = False) -> Expr:
    """A product with the sign of `expr` inside the interval, free of factors of known sign.

    A square is dropped too, unless the points matter at which `expr` is only `touching` 0.
    """
    algebra = interval.algebra
    sign_of = algebra.signs(interval.inside)
    expr = expr.replace(sympy.Abs, lambda inner: sign_of(inner) * inner or abs(inner))
    sign, powers = unsettled(expr, sign_of)
    kept = []
    for factor, power in powers:
        if power < 0 and _vanishes(factor, interval):
            factor = _sampled_sign(factor, interval, what)
        touches = touching and power > 0 and power % 2 == 0
        touches = touches and not proves(interval.inside, Ne(algebra.term(factor), 0))
        kept += [factor] * (2 if touches else power % 2)
    return sympy.Mul(sign, *kept)


def _sampled_sign(factor: Expr, interval: Interval, what: str) -> Expr:
    """The one sign that a denominator is seen to take. The obligations will show if it has two."""
    term = interval.algebra.term(factor)
    seen = [s for s in (1, -1) if counterexample(interval.inside, s * term < 0) is not None]
    if len(seen) != 1:
        pole = f"{what} has a pole where `{term}` is 0"
        raise InputError(f"{pole}: keep `{interval.x}` on one side of it")
    return sympy.Integer(seen[0])


def _vanishes(factor: Expr, interval: Interval) -> bool:
    """A linear factor that is not shown to keep clear of 0."""
    x = interval.algebra.expr(interval.x)
    linear = factor.has(x) and not derivative(factor, x).has(x)
    return linear and not proves(interval.inside, Ne(interval.algebra.term(factor), 0))


def value_at(g: Expr, end: End | None, side: int, interval: Interval) -> Expr:
    """An expression with the sign of a polynomial at an end, or far out if the side has none."""
    x = interval.algebra.expr(interval.x)
    if end is not None:
        return g.subs(x, interval.algebra.expr(end.value))
    poly = sympy.Poly(g, x)
    return poly.LC() * side ** max(poly.degree(), 0)


def compared(expr: Expr, relation: str, interval: Interval) -> Term:
    """`expr > 0` or `expr < 0` in the parameters, made short by their known signs."""
    sign, powers = unsettled(expr, interval.algebra.signs(interval.context))
    return interval.algebra.sign(sympy.Mul(sign, *(f ** (2 - n % 2) for f, n in powers)), relation)


def crossing(g: Expr, interval: Interval, what: str) -> Crossing:
    """For a `g` that is positive, then negative, on the interval; either part may be missing."""
    x, low, high = interval.algebra.expr(interval.x), interval.edge(-1), interval.edge(1)
    if not g.is_polynomial(x):
        return _clamped(solved(g, interval), interval)
    starts_above = compared(value_at(g, low, -1, interval), ">", interval)
    if proves(interval.context, opposite(starts_above)):
        return Crossing(_attained(low, -1, interval, what))
    if low is not None and low.closed and not proves(interval.context, starts_above):
        rest = crossing(g, interval.assuming(starts_above), what)
        point = Piecewise((low.value, opposite(starts_above)), (rest.point, True))
        return replace(rest, point=point, regime=(starts_above, *rest.regime))
    if not g.has(x):
        return Crossing(_attained(high, 1, interval, what))
    # A bound at which g is surely negative brackets the zero, even if other bounds cut it off.
    uppers = [*interval.side(1), *(end for end in interval.spare if end.side > 0)]

    def negative_at(end: End) -> bool:
        return proves(interval.context, compared(value_at(g, end, 1, interval), "<", interval))

    for wall in uppers:
        if negative_at(wall):
            if _rises_again(g, wall, interval) and all(map(negative_at, interval.side(1))):
                zero = _zero(g, low, high, interval)
                return Crossing(zero, zero, (), high)
            zero = _zero(g, low, wall, interval)
            caps = (end.value for end in interval.side(1) if end is not wall)
            return Crossing(Min(*caps, zero), zero, (), wall)
    ends_below = _ends_below(g, high, interval)
    if proves(interval.context, opposite(ends_below)):
        return Crossing(_attained(high, 1, interval, what))
    zero = _zero(g, low, high, interval.assuming(ends_below))
    if high is None or not high.closed:
        return Crossing(guard(ends_below, zero), zero, (ends_below,), high)
    point = Piecewise((high.value, opposite(ends_below)), (zero, True))
    return Crossing(point, zero, (ends_below,), high)


def _rises_again(g: Expr, wall: End, interval: Interval) -> bool:
    """Between a nearer bound and the wall, a cubic or higher is seen to have further zeros."""
    x, algebra = interval.x, interval.algebra
    caps = [end for end in interval.side(1) if end is not wall]
    if degree(g, algebra.expr(x)) < 3:
        return False
    for cap in caps:
        past = algebra.term(value_at(g, cap, 1, interval)) < 0, cap.value < x, x < wall.value
        if counterexample(interval.context.assuming(*past), algebra.term(g) < 0) is not None:
            return True
    return False


def _ends_below(g: Expr, high: End | None, interval: Interval) -> Term:
    """Far out, the first coefficient that is not 0 decides."""
    last = value_at(g, high, 1, interval)
    below, x = compared(last, "<", interval), interval.algebra.expr(interval.x)
    if high is not None or (highest := degree(g, x)) < 2:
        return below
    flat = interval.algebra.sign(last, "=")
    if proves(interval.context, opposite(flat)):
        return below
    return below | (flat & _ends_below(sympy.expand(g - last * x**highest), None, interval))


def _clamped(zero: Term, interval: Interval) -> Crossing:
    point = zero
    for end in interval.ends:
        if end.closed and not proves(interval.context, end.admits(zero)):
            point = (Min if end.side > 0 else Max)(end.value, point)
    return Crossing(point, zero)


def _attained(end: End | None, side: int, interval: Interval, what: str) -> Term:
    if end is None or not end.closed:
        place = end.value if end else "oo" if side > 0 else "-oo"
        raise InputError(f"{what} is only approached, as `{interval.x}` tends to {place}")
    return end.value


def _zero(g: Expr, low: End | None, high: End | None, interval: Interval) -> Term:
    """The zero between ends at which g is positive and negative."""
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    poly = sympy.Poly(g, x)
    if poly.degree() == 1:
        return algebra.tidy(-poly.TC() / poly.LC())
    if poly.degree() == 2:
        if sign_in(interval.context, algebra.term(poly.LC())) or low is None:
            return quadratic_root(poly, -1, interval)
        forms = [_root_after(g, algebra.expr(low.value), sympy.S.One, interval)]
        lows = (algebra.expr(end.value) for end in interval.side(-1) if end.value is not low.value)
        starts = [*(origin[1:] for origin in _origins(interval)), *((s, sympy.S.One) for s in lows)]
        for start, slope in starts:
            before = compared(g.subs(x, start), ">", interval), algebra.term(start) <= low.value
            if all(proves(interval.context, condition) for condition in before):
                forms.append(_root_after(g, start, slope, interval))
        return min(forms, key=lambda form: len(str(form)))
    first = -reach(poly, interval) if low is None else low.value
    last = reach(poly, interval) if high is None else high.value
    return root(readable(g, interval), interval.x, first, last)


def _origins(interval: Interval) -> Iterator[tuple[Term, Expr, Expr]]:
    """Each definition that is linear in the variable and rises, with its zero and its slope."""
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    for name in interval.names:
        slope = derivative(line := algebra.expr(name), x)
        if not slope.has(x) and sign_in(interval.context, algebra.term(slope)) > 0:
            yield name, factored(-line.subs(x, 0) / slope), slope


def _root_after(g: Expr, start: Expr, slope: Expr, interval: Interval) -> Term:
    """The first root of a quadratic that is positive at `start`, solved for `slope*(x - start)`.

    This form stays right where the equation degenerates to a linear one.
    """
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    a, b, c = map(factored, sympy.Poly(g.subs(x, start + x / slope), x).all_coeffs())
    radicals = (
        _square_root(b**2 - 4 * a * c, algebra, interval.context),
        algebra.expr(sqrt(algebra.term(b**2 + factored(-4 * a * c)))),
    )
    steps = [algebra.tidy(2 * c / (r - b)) for r in radicals]
    steps += [algebra.tidy(2 * c) / algebra.term(r - b) for r in radicals]
    step = min(steps, key=lambda form: len(str(form)))
    if slope == 1:
        return step if start == 0 else algebra.term(start) + step
    return (step + algebra.term(factored(slope * start))) / algebra.term(slope)


def reach(poly: sympy.Poly, interval: Interval) -> Term:
    """Cauchy's bound on the size of the roots."""
    algebra, sizes = interval.algebra, []
    for ratio in (c / poly.LC() for c in poly.all_coeffs()[1:] if c != 0):
        sign = sign_in(interval.context, term := algebra.tidy(ratio))
        sizes.append(sign * ratio if sign else algebra.expr(abs(term)))
    return algebra.tidy(1 + sympy.Add(*sizes))


@lru_cache(maxsize=256)
def _grouped(g: Expr) -> list[Term]:
    """By the powers of each symbol. Every regime of a problem asks for the same ones."""
    return [from_sympy(sympy.collect(g, s, func=factored)) for s in sorted(g.free_symbols, key=str)]


def readable(g: Expr, interval: Interval) -> Term:
    """A polynomial grouped by powers of the variable, or by a parameter if that is shorter."""
    expanded, algebra = sympy.expand(g), interval.algebra
    forms = list(map(algebra.unveiled, _grouped(expanded)))
    x, stand_in = algebra.expr(interval.x), sympy.Symbol("named0x")
    for name, start, slope in _origins(interval) if g.is_polynomial(x) else ():
        moved = sympy.collect(sympy.expand(g.subs(x, start + stand_in / slope)), stand_in, factored)
        forms.append(substitute(algebra.term(moved), {stand_in.name: name}))
    return min(forms or [algebra.term(expanded)], key=lambda form: len(str(form)))


def quadratic_root(poly: sympy.Poly, slope: int, interval: Interval) -> Term:
    """The root at which a quadratic falls (`slope` -1) or rises (1)."""
    algebra, (a, b, _) = interval.algebra, poly.all_coeffs()
    if sign := sign_in(interval.context, algebra.term(a)):
        spread = sign * _square_root(poly.discriminant() / (2 * a) ** 2, algebra, interval.context)
    else:
        spread = _square_root(poly.discriminant(), algebra, interval.context) / (2 * a)
    return algebra.tidy(factored(-b / (2 * a)) + slope * spread)


def _square_root(expr: Expr, algebra: Algebra, context: Context) -> Expr:
    """With the squares of known sign taken out. The radical travels as one symbol."""
    outside, inside = square_part(expr, algebra.signs(context))
    if inside in (0, 1):
        return outside * inside
    return outside * algebra.expr(Term("sqrt", (algebra.tidy(inside),)))


class Unsolved(InputError):
    """An equation has no closed form that was found."""


def solved(g: Expr, interval: Interval) -> Term:
    algebra = interval.algebra
    try:
        (solution,) = sympy.solve(g, algebra.expr(interval.x), check=False)
        return algebra.term(solution)
    except (NotImplementedError, ValueError):
        raise Unsolved(f"`{algebra.term(g)} = 0` cannot be solved for `{interval.x}`") from None


def zeros(g: Expr, interval: Interval, falling: bool = False) -> Iterator[tuple[Term, Term]]:
    """Every real zero of `g`, with the condition under which it exists.

    With `falling`, a zero at which `g` surely rises may be left out.
    """
    algebra = interval.algebra
    x = algebra.expr(interval.x)
    for factor, power in factors(g)[1]:
        if power < 0 or not factor.has(x):
            continue
        if not factor.is_polynomial(x):
            if not sign_in(interval.inside, algebra.term(factor)):
                yield (zero := solved(factor, interval)), defined(zero)
            continue
        poly = sympy.Poly(factor, x)
        proper, scale = algebra.sign(poly.LC(), "!="), factored(g / factor)
        known = falling and scale.is_number
        if poly.degree() > 1 and not proves(interval.context, proper):
            lower = zeros((poly - poly.LC() * x ** poly.degree()).as_expr(), interval)
            yield from ((zero, opposite(proper) & exists) for zero, exists in lower)
        if poly.degree() == 1:
            yield algebra.tidy(-poly.TC() / poly.LC()), proper
        elif poly.degree() == 2:
            real = opposite(compared(poly.discriminant(), "<", interval))
            slopes = (-int(sympy.sign(scale)),) if known else (-1, 1)
            for slope in slopes if real is not FALSE else ():
                yield quadratic_root(poly, slope, interval), proper & real
        elif poly.free_symbols == {x}:
            for (a, b), _ in poly.intervals(eps=sympy.Rational(1, 8)):
                if not known or g.subs(x, a) > 0:
                    yield root(algebra.term(factor), interval.x, a, b), TRUE
        else:
            raise InputError(f"the roots of `{algebra.term(factor)}` cannot be told apart")
