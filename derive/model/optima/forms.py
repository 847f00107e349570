"""Shorter forms of terms and conditions that hold square roots."""

from collections.abc import Sequence

import sympy
from sympy import Expr

from derive.core.functions import And, conjuncts
from derive.core.operators import COMPARISONS
from derive.core.term import Term
from derive.model.base.algebra import proves, shortened
from derive.model.base.factoring import factors, unsettled
from derive.model.base.symbolic import Algebra, factored
from derive.search.context import Context


def rationalised(term: Term) -> Term:
    """The term as `a + b*sqrt(d)` if that is shorter, and has a value wherever the term has."""
    if any(t.op in ("exp", "log") for t in term.walk()):
        return term
    algebra = Algebra()
    expr = algebra.expr(term)
    forms = [term, algebra.tidy(expr)]
    if (split := _split(expr, term, algebra)) is not None:
        a, b, radical = split
        forms += [algebra.term(factored(a) + factored(b) * radical), algebra.tidy(a + b * radical)]
    return min(forms, key=lambda form: len(str(form)))


def _split(expr: Expr, term: Term, algebra: Algebra) -> tuple[Expr, Expr, Expr] | None:
    """Only the radical itself is cleared from a denominator, since a conjugate might vanish."""
    radicals = [t for t in term.walk() if t.op == "sqrt"]
    if len(radicals) != 1 or not expr.has(s := algebra.expr(radicals[0])):
        return None
    if any(power < 0 and factor != s and factor.has(s) for factor, power in factors(expr)[1]):
        return None
    square, mirrored = algebra.expr(radicals[0].args[0]), expr.subs(s, -s)
    a, b = (
        factored(part).subs(s**2, square)
        for part in ((expr + mirrored) / 2, (expr - mirrored) / (2 * s))
    )
    return None if a.has(s) or b.has(s) else (a, b, s)


def plain(conditions: Sequence[Term], known: Context) -> Term:
    """A conjunction without the factors and the parts that are settled, and without fractions."""
    algebra, kept = Algebra(), list[Term]()
    for c in conditions:
        context = known.assuming(*kept)
        if c.op in COMPARISONS:
            gap = algebra.expr(rationalised(c.args[0] - c.args[1]))
            sign, powers = unsettled(gap, algebra.signs(context))
            short = algebra.sign(sympy.Mul(sign, *(f ** (2 - n % 2) for f, n in powers)), c.op)
            c = short if len(str(short)) < 1.3 * len(str(c)) else c
        kept += conjuncts(shortened(c, context))
    for c in [c for c in kept if c.op == "!="]:
        others = [other for other in kept if other is not c]
        if all(t.op != "/" for other in others for t in other.walk()):
            kept = others if proves(known.assuming(*others), c) else kept
    return And(*kept)
