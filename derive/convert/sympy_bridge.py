"""Terms to SymPy and back. SymPy cancels as it builds, so only terms keep a domain."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import sympy
from sympy import Basic, Expr
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef

from derive.core import functions
from derive.core.errors import InputError
from derive.core.names import GREEK, LETTERS
from derive.core.term import (
    FALSE,
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Term,
    apply,
    as_term,
    fresh,
    number,
    substitute,
    symbol,
)
from derive.core.text import TextPrinter
from derive.core.unknowns import CALLS, function, name_of, places_of, sequence


class Root(sympy.Function):
    """`Root(P, y, a, b)`: the least root `y` of `P` strictly between `a` and `b`."""

    nargs = 4
    is_real = True

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        polynomial, y, low, high = self.args
        return (polynomial.free_symbols - {y}) | low.free_symbols | high.free_symbols

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_subs(self, old: Basic, new: Basic) -> Basic:
        polynomial, y, low, high = self.args
        if y in new.free_symbols:
            polynomial, y, low, high = _renamed(self, new.free_symbols).args
        if y not in old.free_symbols:
            polynomial = polynomial._subs(old, new)
        return Root(polynomial, y, low._subs(old, new), high._subs(old, new))

    def _eval_derivative(self, x: Basic) -> Basic:
        polynomial, y = self.args[:2]
        if x == y:
            return sympy.S.Zero
        return (-polynomial.diff(x) / polynomial.diff(y)).subs(y, self)

    def _eval_evalf(self, prec: int) -> Expr | None:
        polynomial, y, low, high = self.args
        poly = None if self.free_symbols else polynomial.as_poly(y)
        if poly is None or not (poly.domain.is_ZZ or poly.domain.is_QQ):
            return None
        return next((r._eval_evalf(prec) for r in poly.real_roots() if low < r < high), None)


def _renamed(binder: Basic, clashing: set[sympy.Symbol]) -> Basic:
    """A sum, limit or root whose variable is none of the `clashing` symbols."""
    taken = {s.name for s in clashing | binder.atoms(sympy.Symbol)}
    body, *rest = binder.args
    if isinstance(binder, ExprWithLimits):
        body, rest = (binder.func(body, *rest[:-1]) if rest[1:] else body), list(rest[-1])
    old, *rest = rest
    if old not in clashing:
        return binder
    new = sympy.Symbol(fresh(old.name, taken), real=True)
    if isinstance(binder, ExprWithLimits):
        return binder.func(body.subs(old, new), (new, *rest))
    return binder.func(body.subs(old, new), new, *rest)


_SHARED = {
    "exp": sympy.exp,
    "log": sympy.log,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "atan": sympy.atan,
    "acos": sympy.acos,
    "factorial": sympy.factorial,
    "binomial": sympy.binomial,
    "abs": sympy.Abs,
    "floor": sympy.floor,
    "ceil": sympy.ceiling,
    "min": sympy.Min,
    "max": sympy.Max,
    "root": Root,
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "->": sympy.Implies,
}
_TO_SYMPY = {
    **_SHARED,
    "oo": lambda: sympy.oo,
    "true": lambda: sympy.true,
    "false": lambda: sympy.false,
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "sqrt": sympy.sqrt,
    "diff": sympy.diff,
    "<->": sympy.Equivalent,
    "neg": lambda t: -t,
    "/": lambda top, bottom: top / bottom,
    "soft": lambda t: t,
    "if": lambda c, t, u: sympy.Piecewise((t, c), (u, True)),
    "guard": lambda c, t: sympy.Piecewise((t, c)),
    "entails": lambda *parts: sympy.Implies(sympy.And(*parts[:-1]), parts[-1]),
    # SymPy gives a sum with reversed bounds the opposite sign, where ours is 0.
    "sum": lambda f, i, a, b: sympy.S.Zero if (b - a).is_negative else sympy.Sum(f, (i, a, b)),
    "product": lambda f, i, a, b: (
        sympy.S.One if (b - a).is_negative else sympy.Product(f, (i, a, b))
    ),
    "integral": lambda f, x, a, b: sympy.Integral(f, (x, a, b)),
    "pi": lambda: sympy.pi,
}
_RANGING = {
    sympy.Sum: functions.Sum,
    sympy.Product: functions.Product,
    sympy.Integral: functions.Integral,
}
_FROM_SYMPY = {kind: op for op, kind in _SHARED.items()}


def to_sympy(term: Term, conditions: bool = False) -> Basic:
    """The term in real symbols, with definitions unfolded and derivatives carried out.

    Guards are dropped, or with `conditions` kept as a `Piecewise` with no default branch.
    """
    done: dict[Term, Basic] = {}

    def visit(t: Term) -> Basic:
        if t not in done:
            done[t] = convert(t)
        return done[t]

    def convert(t: Term) -> Basic:
        if t.op == "num":
            return sympy.Rational(t.value.numerator, t.value.denominator)
        if t.op == "sym":
            return sympy.Symbol(t.value, real=True)
        if t.op == "guard" and not conditions:
            return visit(t.args[1])
        if t.op == "name":
            values = dict(zip(t.value.parameters, t.args[1:], strict=True))
            if t.args[0].op != "diff":
                return visit(substitute(t.args[0], values))
            return _set(visit(t.args[0]), {visit(symbol(k)): visit(v) for k, v in values.items()})
        args = list(map(visit, t.args))
        if t.op in CALLS and args:
            return _unknown(t, args)
        if t.op == "limit":
            return sympy.Limit(*args, dir={1: "+", -1: "-"}.get(t.value, "+-"))
        with suppress(TypeError, ValueError):
            if t.op in _TO_SYMPY:
                return _TO_SYMPY[t.op](*args)
        raise InputError(f"SymPy cannot express `{str(t)[:60]}`")

    return visit(term)


def _unknown(call: Term, args: list[Basic]) -> Basic:
    if call.op == "entry":
        return sympy.IndexedBase(call.value, real=True)[tuple(args)]
    spare = [sympy.Dummy("t", real=True) for _ in args]
    slope = sympy.Function(name_of(call), real=True)(*spare)
    for place in places_of(call):
        slope = slope.diff(spare[place])
    return slope.subs(dict(zip(spare, args, strict=True)))


def _set(expr: Basic, values: dict[Basic, Basic]) -> Basic:
    incoming = set().union(*(v.free_symbols for v in values.values()))
    binders = (ExprWithLimits, sympy.Limit, Root)
    expr = expr.replace(lambda e: isinstance(e, binders), lambda e: _renamed(e, incoming))
    spare = {k: sympy.Dummy(real=True) for k in values}
    return expr.subs(spare).subs({spare[k]: v for k, v in values.items()})


def from_sympy(expr: object) -> Term:
    """The expression as a term that reads well: `lambda/(mu - lambda)`, `1 - rho`."""
    if not isinstance(expr, sympy.Basic):
        if type(expr).__module__.startswith("sympy"):
            raise InputError(f"SymPy's {type(expr).__name__} is not a number or an expression")
        return as_term(expr)
    return _Reader(expr).read(expr)


def _identifier(name: str) -> str:
    """The canonical form of a SymPy name, which may be simple LaTeX or hold Greek letters."""
    text = "".join(LETTERS.get(c, c) for c in name)
    text = re.sub(r"\\([A-Za-z]+)", lambda m: m[1] if m[1] in GREEK else m[0], text)
    text = re.sub(r"_\{(\w+)\}", r"_\1", text)
    text = re.sub(r"(\^\*|\^\{\*\})$", "_star", text)
    if not (text.isascii() and text.isidentifier()):
        raise InputError(f"the SymPy symbol {name[:40]!r} needs a name such as `lambda_s`")
    return text


_COUNTS = frozenset("ijklmnKMN")  # letters that usually count, as in n + 1 and K - 1


class _Reader:
    def __init__(self, expr: Basic) -> None:
        self.done: dict[Basic, Term] = {}
        self.printer = TextPrinter()
        dummies = expr.atoms(sympy.Dummy)
        taken = {s.name for s in expr.atoms(sympy.Symbol) - dummies}
        for dummy in sorted(dummies, key=lambda d: d.dummy_index):
            name = fresh(re.sub(r"^Dummy_\d+$", "t", _identifier(dummy.name)), taken)
            taken.add(name)
            self.done[dummy] = symbol(name)

    def read(self, e: Basic) -> Term:
        if e not in self.done:
            self.done[e] = self.convert(e)
        return self.done[e]

    def convert(self, e: Basic) -> Term:
        if e.is_Symbol and isinstance(e, sympy.Symbol):
            return symbol(_identifier(e.name))
        if e.is_Rational:
            return number(Fraction(int(e.p), int(e.q)))
        if e.is_Float:
            return as_term(float(e) if e._prec <= 53 and float(e) else Decimal(str(e)))
        if e in _CONSTANTS:
            return _CONSTANTS[e]
        if e.is_Add:
            return self.addition(e.args)
        if e.is_Mul or e.is_Pow:
            negative, size = self.product(e, leading=True)
            return _minus(size) if negative else size
        if type(e) in _FROM_SYMPY:
            return apply(_FROM_SYMPY[type(e)], *map(self.read, e.args))
        return self.compound(e)

    def compound(self, e: Basic) -> Term:
        read = self.read
        if isinstance(e, sympy.Piecewise):
            pieces = e.args[:-1] if e.args[-1].expr is sympy.nan else e.args
            return functions.Piecewise(*((read(t), read(c)) for t, c in pieces))
        if isinstance(e, AppliedUndef):
            return function(_identifier(e.name))(*map(read, e.args))
        if isinstance(e, sympy.Indexed):
            return sequence(_identifier(e.base.name))(*map(read, e.indices))
        if isinstance(e, sympy.Derivative):
            term = read(e.expr)
            for x, order in e.variable_count:
                term = functions.diff(term, read(x), int(order) if order.is_Integer else order)
            return term
        if isinstance(e, sympy.Subs):
            return read(e.expr).subs(
                dict(zip(map(read, e.variables), map(read, e.point), strict=True))
            )
        if type(e) in _RANGING and all(len(span) == 3 for span in e.limits):
            term = read(e.function)
            for x, low, high in e.limits:
                term = _RANGING[type(e)](term, (read(x), read(low), read(high)))
            return term
        if isinstance(e, sympy.Limit):
            f, x, point, side = e.args
            both = point.is_infinite or str(side) == "+-"
            return functions.limit(read(f), read(x), read(point), "" if both else str(side))
        if isinstance(e, sympy.Equivalent):
            first, *rest = map(read, e.args)
            return functions.And(*(functions.Iff(first, other) for other in rest))
        if isinstance(e, sympy.ITE):
            c, t, u = map(read, e.args)
            return (c & t) | (~c & u)
        if isinstance(e, sympy.sign | sympy.Heaviside):
            x = read(e.args[0])
            below, at = (number(-1), ZERO) if isinstance(e, sympy.sign) else (ZERO, read(e.args[1]))
            return functions.Piecewise((ONE, x > 0), (below, x < 0), (at, True))
        what = str(e) if e.is_Atom else type(e).__name__
        raise InputError(f"SymPy's `{what[:40]}` is not part of the statement language")

    def addition(self, parts: Iterable[Expr]) -> Term:
        """Positive terms first, in rising degree; a constant follows a count."""
        signed = [(*self.product(part, leading=False), part) for part in parts]
        counting = all(t.free <= _COUNTS and _degree(t) <= 1 for _, t, _ in signed)
        signed.sort(key=lambda s: (s[0], counting and not s[1].free, *self.rank(s[1])))
        terms = [-size if negative else size for negative, size, _ in signed]
        if signed[0][0]:
            terms[0] = self.read(signed[0][2])
        return apply("+", *terms)

    def rank(self, term: Term) -> tuple[bool, Fraction, list[str], str]:
        return term.depth > 4, _degree(term), sorted(term.free), self.printer.text(term)

    def product(self, e: Expr, leading: bool) -> tuple[bool, Term]:
        """The sign and the size of a product, as one fraction. Differences are turned to
        their usual order, and one of them takes up the minus sign of a `leading` product."""
        coefficient, powers = Fraction(1), []
        for factor in sympy.Mul.make_args(e):
            if factor.is_Rational or factor.is_Float:
                coefficient *= functions.constant(self.read(factor)) or 0
                continue
            if factor is sympy.S.NegativeInfinity:
                coefficient, factor = -coefficient, sympy.oo
            base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
            if base.is_Add and exponent.is_Integer and _orientation(base) < 0:
                base, coefficient = -base, -coefficient if exponent.is_odd else coefficient
            powers.append((base, exponent))
        odd = [(b, n) for b, n in powers if b.is_Add and n.is_odd and n.is_Integer]
        differences = [(b, n) for b, n in odd if any(map(_is_negative, b.args))]
        if leading and coefficient < 0 and differences:
            turned = min(differences, key=lambda p: (_orientation(p[0]), bool(p[1] < 0)))
            powers[powers.index(turned)] = (-turned[0], turned[1])
            coefficient = -coefficient
        if not powers:
            return coefficient < 0, number(abs(coefficient))
        top, bottom = [number(abs(coefficient.numerator))], [number(coefficient.denominator)]
        for base, exponent in sorted(powers, key=self.place):
            below = exponent.is_Number and exponent.is_negative
            (bottom if below else top).append(self.power(base, -exponent if below else exponent))
        size, divisor = functions.product(top), functions.product(bottom)
        return coefficient < 0, size if divisor is ONE else size / divisor

    def place(self, power: tuple[Expr, Expr]) -> tuple[int, int, str]:
        """Numbers, then symbols, then brackets, then functions."""
        base = self.read(power[0])
        kind = {"num": 0, "sym": 1, "+": 2}.get(base.op, 3)
        kind = 3 if kind and power[1].is_Rational and not power[1].is_Integer else kind
        text = self.printer.text(base)
        return kind, len(text) * (kind > 1), text

    def power(self, base: Expr, exponent: Expr) -> Term:
        term = self.read(base)
        if exponent is sympy.S.Half:
            return functions.sqrt(term)
        return term if exponent is sympy.S.One else term ** self.read(exponent)


_CONSTANTS = {
    sympy.true: TRUE,
    sympy.false: FALSE,
    sympy.oo: INFINITY,
    -sympy.oo: -INFINITY,
    sympy.E: functions.exp(1),
    sympy.pi: functions.pi(),
}


def _minus(size: Term) -> Term:
    return number(-size.value) if size.op == "num" else -size


def _is_negative(e: Expr) -> bool:
    return bool(e.as_coeff_Mul()[0].is_negative)


def _orientation(e: Expr) -> int:
    """Positive for a sum in its usual order (`1 - rho`, `n - 1`, `mu - lambda`), negative for
    the reverse, and 0 where there is no custom. It affects only how a term looks."""
    negative = {_is_negative(part) for part in e.args}
    if len(negative) == 1:
        return -3 if True in negative else 3
    rates = {s for s in e.free_symbols if s.name.startswith("mu")}
    negative = {_is_negative(part) for part in e.args if part.free_symbols & rates}
    if constant := e.as_coeff_Add()[0]:
        counting = all(s.name in _COUNTS for s in e.free_symbols)
        return 2 if bool(constant > 0) != counting else -2
    return 0 if len(negative) != 1 else -1 if True in negative else 1


def _degree(term: Term) -> Fraction:
    """The degree of a monomial; anything else counts as high."""
    if not term.free:
        return Fraction(0)
    if term.op == "*":
        return sum(map(_degree, term.args), Fraction(0))
    if term.op == "/" and not term.args[1].free:
        return _degree(term.args[0])
    if term.op == "^" and term.args[1].op == "num":
        return _degree(term.args[0]) * term.args[1].value
    return Fraction(1 if term.op == "sym" else 1000)
