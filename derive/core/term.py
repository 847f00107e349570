"""Terms: expressions and formulas exactly as written, with nothing cancelled.

    num sym oo                  `value` is a Fraction, a name, nothing
    + *  (any arity)  neg / ^   `a - b` is `+(a, neg(b))`
    sqrt exp log abs floor ceil min max
    diff(f, x)  sum(f, i, a, b)  limit(f, x, a)     a limit's `value` is its side: -1, 0 or 1
    root(P, y, a, b)            the least root y of the polynomial P strictly between a and b
    if(c, t, u)                 t where c holds, u where it fails
    guard(c, t)                 t where c holds, undefined elsewhere
    soft(t)                     t where t is defined, unknown elsewhere
    name(t, v1, ...)            t with the parameters of the `Label` in `value` set to v1, ...
    = != < <= > >=  and or (any arity)  not -> <->  true false
    defined(t)                  never undefined itself
    entails(h1, ..., c)         if every h is defined and true, so is c

Terms are interned, so `==` and `is` both compare structure, in constant time.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias
from weakref import WeakValueDictionary

from derive.core import limits
from derive.core.errors import InputError

COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
CONNECTIVES = ("and", "or", "not", "->", "<->", "entails")
FORMULAS = frozenset((*COMPARISONS, *CONNECTIVES, "true", "false", "defined"))
TOTAL = ("num", "sym", "+", "*", "neg", "abs", "min", "max", "exp", "floor", "ceil")  # no domain
BINDERS = ("sum", "limit", "root")


@dataclass(frozen=True)
class Label:
    """What a `name` term is called, and which of its symbols are set.

    The first `positional` parameters print as `W(x)`, the others as `W(mu=1)`. An empty name
    prints as the term itself. `source` is the derivation behind the term, if there is one.
    """

    name: str
    parameters: tuple[str, ...] = ()
    positional: int = 0
    source: Any = None


class Term:
    """An expression or a formula. Arithmetic, comparisons, `&`, `|` and `~` build new terms."""

    __slots__ = ("__weakref__", "args", "depth", "free", "op", "value")
    _interned: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()
    __array_ufunc__ = None  # makes NumPy scalars defer to the reflected operators

    op: str
    args: tuple[Term, ...]
    value: Any
    free: frozenset[str]
    depth: int

    def __new__(cls, op: str, args: tuple[Term, ...] = (), value: Any = None) -> Term:
        # A Fraction hashes slowly, and not at all once Python is shutting down.
        key = (op, args, value.as_integer_ratio() if op == "num" else value)
        term = cls._interned.get(key)
        if term is None:
            term = super().__new__(cls)
            term.op, term.args, term.value = op, args, value
            term.free = _free_symbols(op, args, value)
            term.depth = 1 + max((a.depth for a in args), default=0)
            if term.depth > limits.TERM_DEPTH:
                raise InputError(f"a term is nested more than {limits.TERM_DEPTH} levels deep")
            cls._interned[key] = term
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        value = replace(self.value, source=None) if self.op == "name" else self.value
        return Term, (self.op, self.args, value)

    @property
    def is_formula(self) -> bool:
        return self.args[0].is_formula if self.op == "name" else self.op in FORMULAS

    def walk(self) -> Iterator[Term]:
        """Every distinct subterm once, children before parents, left to right."""
        seen: set[Term] = set()
        stack = [(self, False)]
        while stack:
            term, expanded = stack.pop()
            if expanded:
                yield term
            elif term not in seen:
                seen.add(term)
                stack.append((term, True))
                stack.extend((a, False) for a in reversed(term.args))

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Term:
        """Set symbols, all at once: `W.subs({x: 0})` or `W.subs(x=0)`."""
        pairs = {**(values or {}), **named}
        return substitute(self, {symbol_of(k): as_term(v) for k, v in pairs.items()})

    def __call__(self, *values: Any, **named: Any) -> Term:
        """A definition at given arguments: `W(0)`, or `W(mu=1)` for any of its symbols."""
        count = self.value.positional if self.op == "name" else 0
        if values and len(values) != count:
            raise InputError(f"{self} takes {count} arguments by position, not {len(values)}")
        term = self.subs(named)
        if not values:
            return term
        given = tuple(as_term(v) for v in values)
        return Term("name", (term.args[0], *given, *term.args[1 + count :]), term.value)

    def __add__(self, other: Any) -> Term:
        return _chain("+", self, other)

    def __radd__(self, other: Any) -> Term:
        return self if type(other) is int and other == 0 else _chain("+", other, self)

    def __sub__(self, other: Any) -> Term:
        return _chain("+", self, apply("neg", other))

    def __rsub__(self, other: Any) -> Term:
        return _chain("+", other, apply("neg", self))

    def __mul__(self, other: Any) -> Term:
        return _chain("*", self, other)

    def __rmul__(self, other: Any) -> Term:
        return _chain("*", other, self)

    def __truediv__(self, other: Any) -> Term:
        return apply("/", self, other)

    def __rtruediv__(self, other: Any) -> Term:
        return apply("/", other, self)

    def __pow__(self, other: Any) -> Term:
        return apply("^", self, other)

    def __rpow__(self, other: Any) -> Term:
        return apply("^", other, self)

    def __xor__(self, other: Any) -> Term:
        raise InputError("in Python a power is written **; ^ works only inside text")

    __rxor__ = __xor__

    def __neg__(self) -> Term:
        return apply("neg", self)

    def __pos__(self) -> Term:
        return self

    def __abs__(self) -> Term:
        return apply("abs", self)

    def __lt__(self, other: Any) -> Term:
        return apply("<", self, other)

    def __le__(self, other: Any) -> Term:
        return apply("<=", self, other)

    def __gt__(self, other: Any) -> Term:
        return apply(">", self, other)

    def __ge__(self, other: Any) -> Term:
        return apply(">=", self, other)

    def __and__(self, other: Any) -> Term:
        return _chain("and", self, other)

    def __or__(self, other: Any) -> Term:
        return _chain("or", self, other)

    def __rand__(self, other: Any) -> Term:
        if isinstance(other, numbers.Number) and not isinstance(other, bool):
            raise InputError("bracket each comparison beside & and |, as in (x > 0) & (y > 0)")
        return NotImplemented

    __ror__ = __rand__

    def __invert__(self) -> Term:
        return apply("not", self)

    def __bool__(self) -> bool:
        raise InputError(
            f"Python cannot decide `{self}`: write (a < b) & (b < c) for a chain, "
            "Min and Max for min and max, or give the statement as text"
        )

    def __repr__(self) -> str:
        from derive.core.text import to_text

        return to_text(self)

    def _repr_latex_(self) -> str:
        from derive.convert.latex import to_latex

        return f"$\\displaystyle {to_latex(self)}$"

    def _sympy_(self) -> Any:
        from derive.convert.sympy_bridge import to_sympy

        return to_sympy(self, conditions=True)


# What `as_term` accepts. SymPy's expressions and NumPy's scalars count as `SupportsFloat`.
TermLike: TypeAlias = Term | int | float | Fraction | Decimal | SupportsFloat


def _free_symbols(op: str, args: tuple[Term, ...], value: Any) -> frozenset[str]:
    if op == "sym":
        return frozenset((value,))
    if op in BINDERS:
        return (args[0].free - args[1].free).union(*(a.free for a in args[2:]))
    if op == "name":
        return args[0].free.difference(value.parameters).union(*(a.free for a in args[1:]))
    return frozenset().union(*(a.free for a in args))


def number(value: int | Fraction) -> Term:
    return Term("num", (), Fraction(value))


def symbol(name: str) -> Term:
    return Term("sym", (), name)


ZERO, ONE, INFINITY = number(0), number(1), Term("oo")
TRUE, FALSE = Term("true"), Term("false")


def symbol_of(key: Any) -> str:
    """The name of a symbol given as a term or a string."""
    if isinstance(key, str):
        return key
    term = as_term(key)
    if term.op != "sym":
        raise InputError(f"expected a symbol, found `{term}`")
    return str(term.value)


def as_term(value: Any) -> Term:
    """A term for a Python number, a SymPy expression or a term."""
    if isinstance(value, Term):
        return value
    if isinstance(value, bool):
        raise InputError(f"expected a formula, found Python's {value}: write Eq(a, b) for a == b")
    if type(value).__module__.startswith(("sympy", "derive.convert.sympy")):
        from derive.convert.sympy_bridge import from_sympy

        return from_sympy(value)
    if isinstance(value, numbers.Rational):
        return number(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal) and value.is_finite():
        return number(Fraction(value))
    if isinstance(value, float) and not math.isnan(value):
        return _from_float(float(value))
    raise InputError(f"expected a number or an expression, found {repr(value)[:60]}")


def _from_float(value: float) -> Term:
    """0.1 is 1/10 and Python's 1/3 is a third. A float that shows rounding is refused."""
    if math.isinf(value):
        return INFINITY if value > 0 else -INFINITY
    written = Decimal(repr(value))
    if len(written.normalize().as_tuple().digits) <= 14:
        return number(Fraction(written))
    simple = Fraction(value).limit_denominator(10_000)
    if abs(value) < 1e6 and float(simple) == value:
        return number(simple)
    raise InputError(f"the float {value!r} has been rounded: write it as text or a Fraction")


def apply(op: str, *args: Any, value: Any = None) -> Term:
    """The term `op(args)`, after checking that formulas and expressions are in their places."""
    terms = tuple(as_term(a) for a in args)
    for place, term in enumerate(terms):
        wanted = op in CONNECTIVES or (op in ("if", "guard") and place == 0)
        if term.is_formula != wanted and (op, place) != ("name", 0):
            kind = "a formula" if wanted else "an expression"
            raise InputError(f"`{op}` needs {kind}, found `{term}`")
    if (op in BINDERS or op == "diff") and terms[1].op != "sym":
        raise InputError(f"`{op}` needs a symbol as its variable, found `{terms[1]}`")
    return Term(op, terms, value)


def _chain(op: str, left: Any, right: Any) -> Term:
    left = as_term(left)
    return apply(op, *(left.args if left.op == op else (left,)), right)


def fresh(name: str, taken: frozenset[str] | set[str]) -> str:
    """`name`, or `name` with the first number that makes it new."""
    candidates = (name, *(f"{name}{k}" for k in range(1, len(taken) + 2)))
    return next(c for c in candidates if c not in taken)


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Set free symbols simultaneously. A derivative is taken first and evaluated afterwards."""
    values = {k: v for k, v in values.items() if v is not symbol(k)}
    done: dict[Term, Term] = {}

    def visit(t: Term) -> Term:
        if t.free.isdisjoint(values):
            return t
        if t not in done:
            done[t] = rebuild(t)
        return done[t]

    def rebuild(t: Term) -> Term:
        if t.op == "sym":
            return values[t.value]
        if t.op == "diff":
            t = Term("name", (t,), Label(""))
        if t.op == "name":
            body, label = t.args[0], t.value
            added = tuple(sorted(body.free.intersection(values).difference(label.parameters)))
            args = (body, *map(visit, t.args[1:]), *(values[k] for k in added))
            return Term("name", args, replace(label, parameters=label.parameters + added))
        if t.op in BINDERS:
            body, bound = t.args[0], t.args[1].value
            inner = {k: v for k, v in values.items() if k != bound and k in body.free}
            taken = (body.free - {bound}).union(*(v.free for v in inner.values()))
            renamed = symbol(fresh(bound, taken))
            body = substitute(body, {**inner, bound: renamed})
            return Term(t.op, (body, renamed, *map(visit, t.args[2:])), t.value)
        return Term(t.op, tuple(map(visit, t.args)), t.value)

    return visit(term)


def rewrite(term: Term, old: Term, new: Term) -> Term:
    """Put `new` for `old`, wherever the symbols of both mean what they mean outside."""
    symbols = old.free | new.free
    done = {old: new}

    def visit(t: Term) -> Term:
        if t.depth < old.depth or not old.free <= t.free:
            return t
        if t not in done:
            bound = t.args[1].free if t.op in BINDERS or t.op == "diff" else frozenset()
            if t.op == "name":
                bound = frozenset(t.value.parameters)
            kept = 0 if bound.isdisjoint(symbols) else 1 if t.op == "name" else 2
            done[t] = Term(t.op, t.args[:kept] + tuple(map(visit, t.args[kept:])), t.value)
        return done[t]

    return visit(term)
