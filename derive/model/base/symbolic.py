"""Computing on terms with SymPy, without losing the names that the author has defined."""

from functools import lru_cache

import sympy
from sympy import Expr

from derive.check.meaning.unfolding import unfold
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.functions import conjuncts, constant, defined
from derive.core.operators import TURNED
from derive.core.term import Term, apply, substitute, symbol
from derive.model.base.algebra import sign_in
from derive.model.base.factoring import SignOf, comparison, decided, factors, scaled, tidy
from derive.search.context import Context


class Algebra:
    """Terms as SymPy expressions and back.

    A definition, or anything but a rational function, travels as a single symbol, so results
    come back in the author's own names. Only what depends on `variable` is opened up.
    """

    def __init__(self, variable: Term | None = None) -> None:
        self._varying = variable.free if variable is not None else frozenset()
        self._symbols: dict[Term, Term] = {}

    def expr(self, term: Term) -> Expr:
        return to_sympy(self._veiled(term))

    def term(self, expr: Expr) -> Term:
        return self.unveiled(from_sympy(expr))

    def tidy(self, expr: Expr) -> Term:
        """The expression as it stands or factored, whichever is shorter to read."""
        forms = (self.unveiled(tidy(sympy.S.One * expr)), self.term(expr))
        return min(forms, key=lambda form: len(str(form)))

    def sign(self, expr: Expr, relation: str) -> Term:
        """`expr > 0`, or another relation, with the negative terms moved across."""
        expr = sympy.expand(expr)
        if expr.is_Rational:
            return decided(expr, relation)
        lower = -sympy.Add(*(e for e in sympy.Add.make_args(expr) if e.as_coeff_Mul()[0] < 0))
        sides = self.tidy(expr + lower), self.tidy(lower)
        if not sides[0].free:
            return apply(TURNED[relation], *sides[::-1])
        return apply(relation, *sides)

    def compared(self, expr: Expr, context: Context, relation: str) -> Term:
        """An expression against 0, without its factors of known sign."""
        return self.unveiled(comparison(expr, relation, self.signs(context)))

    def signs(self, context: Context) -> SignOf:
        return lambda factor: sign_in(context, self.term(factor))

    def unveiled(self, term: Term) -> Term:
        return substitute(term, {s.value: t for t, s in self._symbols.items()})

    def _veiled(self, term: Term) -> Term:
        op, args = term.op, term.args
        if not args:
            return term
        if op in ("guard", "soft"):
            return self._veiled(args[-1])
        varies = not self._varying.isdisjoint(term.free)
        if op == "name" and (varies or not term.value.name):
            return self._veiled(opened(term))
        if op == "integral" and varies:
            return unfold(term)  # a part that holds its variable is no constant
        if op == "diff" and varies:
            return self._veiled(unfold(term))
        power = constant(args[1]) if op == "^" else None
        whole = power is not None and power.denominator == 1 and abs(power) <= 12
        if varies or whole or term.is_formula or op in ("+", "*", "neg", "/"):
            return Term(op, tuple(map(self._veiled, args)), term.value)
        if term not in self._symbols:
            self._symbols[term] = symbol(f"veiled{len(self._symbols)}x")
        return self._symbols[term]


def spelled(term: Term, x: Term) -> Term:
    """The term without the names and derivatives that depend on `x`."""
    if x.value not in term.free or not term.args:
        return term
    if term.op in ("name", "diff"):
        return spelled(opened(term) if term.op == "name" else unfold(term), x)
    return Term(term.op, tuple(spelled(arg, x) for arg in term.args), term.value)


def guards(term: Term) -> list[Term]:
    """The conditions that a term passes through, whichever branch it takes."""
    if term.op == "name":
        return guards(opened(term))
    if term.op == "integral":
        fixed = (c for c in guards(term.args[0]) if c.free.isdisjoint(term.args[1].free))
        return list(dict.fromkeys((*(c for end in term.args[2:] for c in guards(end)), *fixed)))
    if term.op in ("if", "soft") or term.operator.binds:
        return []
    own = conjuncts(term.args[0]) if term.op == "guard" else []
    inner = (c for arg in term.args[term.op == "guard" :] for c in guards(arg))
    return list(dict.fromkeys((*own, *inner)))


def inherited(*inputs: Term) -> tuple[Term, ...]:
    """That the inputs have values: computing with SymPy drops their conditions."""
    partial = (
        term
        for term in inputs
        if any(t.op == "guard" or (t.op == "name" and t.value.source) for t in term.walk())
    )
    return tuple(dict.fromkeys(c for term in partial for c in (*guards(term), defined(term))))


def opened(name: Term) -> Term:
    """What a `name` term stands for, one level down."""
    body = name.args[0]
    if body.op == "diff":
        return unfold(name)
    return substitute(body, dict(zip(name.value.parameters, name.args[1:], strict=True)))


def factored(expr: Expr) -> Expr:
    """A rational function in lowest terms, as a product."""
    content, powers = factors(sympy.S.One * expr)
    return scaled(content, sympy.Mul(*(base**times for base, times in powers)))


@lru_cache(maxsize=4096)
def derivative(expr: Expr, x: Expr, order: int = 1) -> Expr:
    """As `expr.diff`, which at every level asks whether the result is 0, and so is far slower."""
    if order != 1:
        return derivative(derivative(expr, x), x, order - 1) if order else expr
    if not expr.has(x):
        return sympy.S.Zero
    parts = expr.args
    if expr.is_Add:
        return sympy.Add(*(derivative(part, x) for part in parts))
    if expr.is_Mul:
        slopes = ((k, derivative(part, x)) for k, part in enumerate(parts))
        return sympy.Add(*(sympy.Mul(*parts[:k], d, *parts[k + 1 :]) for k, d in slopes if d != 0))
    if expr.is_Pow and expr.exp.is_Rational:
        return expr * (derivative(expr.base, x) * expr.exp / expr.base)
    return sympy.S.One if expr == x else expr.diff(x)
