"""Terms: expressions and formulas exactly as written, with nothing cancelled.

`operators.py` has the table of what they are built from.
Terms are interned, so `==` and `is` both compare structure, in constant time.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NoReturn, SupportsFloat, TypeAlias, TypeVar
from weakref import WeakValueDictionary

from derive.core import limits, settings
from derive.core.errors import InputError, brief
from derive.core.operators import COMPARISONS as COMPARISONS
from derive.core.operators import OPERATORS, Holds, Operator, Sort

Value = TypeVar("Value")


@dataclass(frozen=True)
class Label:
    """What a `name` term is called, and which of its symbols are set.

    The first `positional` parameters print as `W(x)`, the others as `W(mu=1)`. An empty name
    prints as the term itself. `source` is the derivation behind the term, if there is one.
    """

    name: str
    parameters: tuple[str, ...] = ()
    positional: int = 0
    source: object = None


class Term:
    """An expression or a formula. Arithmetic, comparisons, `&`, `|` and `~` build new terms."""

    __slots__ = ("__weakref__", "args", "depth", "free", "is_formula", "op", "operator", "value")
    _interned: WeakValueDictionary[tuple[object, ...], Term] = WeakValueDictionary()
    __array_ufunc__ = None  # makes NumPy scalars defer to the reflected operators
    _op_priority = 100  # and SymPy, which would cancel factors and drop derivations

    op: str
    operator: Operator  # the row of `op`
    args: tuple[Term, ...]
    value: Any  # what `operator.holds` says
    is_formula: bool
    free: frozenset[str]
    depth: int

    def __new__(cls, op: str, args: tuple[Term, ...] = (), value: object = None) -> Term:
        # A Fraction hashes slowly, and not at all once Python is shutting down.
        plain = value.as_integer_ratio() if type(value) is Fraction else value
        key = (op, args, type(value), plain)
        try:
            term = cls._interned.get(key)
        except TypeError:  # unhashable, so it fits no row, and `_row` will say why
            term = None
        if term is None:
            row = _row(op, args, value)
            depth = 1 + max([a.depth for a in args]) if args else 1
            if depth > limits.TERM_DEPTH and not limits.is_printing.get():
                raise InputError(f"a term is nested more than {limits.TERM_DEPTH} levels deep")
            either = row.gives is _EITHER
            term, put = object.__new__(cls), object.__setattr__
            put(term, "op", op)
            put(term, "operator", row)
            put(term, "args", args)
            put(term, "value", value)
            put(term, "is_formula", args[0].is_formula if either else row.gives is _FORMULA)
            put(term, "depth", depth)
            put(term, "free", _free_symbols(term))
            cls._interned[key] = term
        return term

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a term cannot be changed, so neither can its `{name}`")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[object, ...]:
        if self.op == "name" and self.value.source is not None:
            raise InputError(
                f"`{str(self)[:60]}` cannot be pickled without losing what its derivation must "
                "prove; `term.without_derivations()` gives the bare formula"
            )
        return Term, (self.op, self.args, self.value)

    def __copy__(self) -> Term:
        return self

    def __deepcopy__(self, memo: object) -> Term:
        return self

    def without_derivations(self) -> Term:
        """The same formula and names, resting on nothing. Only such a term can be pickled."""
        bare: dict[Term, Term] = {}
        for t in self.walk():
            value = replace(t.value, source=None) if t.op == "name" else t.value
            bare[t] = Term(t.op, tuple(bare[arg] for arg in t.args), value)
        return bare[self]

    @property
    def bound(self) -> frozenset[str]:
        """The symbols that mean something else in the first argument than they do outside."""
        if self.operator.binds:
            return self.args[1].free
        return frozenset(self.value.parameters if self.op == "name" else ())

    def walk(self) -> Iterator[Term]:
        """Every distinct subterm once, children before parents, left to right."""
        return iter(_subterms(self))

    def subs(self, values: Mapping[Any, TermLike] | None = None, /, **named: TermLike) -> Term:
        """Set symbols, all at once: `W.subs({x: 0})` or `W.subs(x=0)`."""
        given = settings_of(self, values, named)
        return substitute(self, {name: as_term(value) for name, value in given.items()})

    def __call__(self, *values: TermLike, **named: TermLike) -> Term:
        """A definition at given arguments: `W(0)`, or `W(mu=1)` for any of its symbols."""
        if values and self.op in ("call", "entry", "partial"):
            return self._applied(values, named)
        count = self.value.positional if self.op == "name" else 0
        if values and len(values) != count:
            raise InputError(f"{self} takes {count} arguments by position, not {len(values)}")
        term = self.subs(**named)
        if not values:
            return term
        elsewhere = frozenset().union(*(a.free for a in self.args[1 + count :]))
        for name in settings_of(self, None, named):
            if name in self.value.parameters[:count] and name not in elsewhere:
                raise InputError(f"`{name}` is set twice in {self}: by position and by name")
        given = tuple(as_term(v) for v in values)
        return Term("name", (term.args[0], *given, *term.args[1 + count :]), term.value)

    def _applied(self, values: tuple[TermLike, ...], named: Mapping[str, TermLike]) -> Term:
        """An unknown function at other arguments than its own symbols."""
        if named or any(arg.op != "sym" for arg in self.args):
            raise InputError(f"give `{self}` its arguments once, and all by position")
        if self.args and len(values) != len(self.args):
            raise InputError(f"{self} takes {len(self.args)} arguments, not {len(values)}")
        return apply(self.op, *values, value=self.value)

    def __add__(self, other: TermLike) -> Term:
        return _chain("+", self, other)

    def __radd__(self, other: TermLike) -> Term:
        return self if type(other) is int and other == 0 else _chain("+", other, self)

    def __sub__(self, other: TermLike) -> Term:
        return _chain("+", self, apply("neg", other))

    def __rsub__(self, other: TermLike) -> Term:
        return _chain("+", other, apply("neg", self))

    def __mul__(self, other: TermLike) -> Term:
        return _chain("*", self, other)

    def __rmul__(self, other: TermLike) -> Term:
        return _chain("*", other, self)

    def __truediv__(self, other: TermLike) -> Term:
        return apply("/", self, other)

    def __rtruediv__(self, other: TermLike) -> Term:
        return apply("/", other, self)

    def __pow__(self, other: TermLike) -> Term:
        return apply("^", self, other)

    def __rpow__(self, other: TermLike) -> Term:
        return apply("^", other, self)

    def __xor__(self, other: TermLike) -> Term:
        raise InputError("in Python a power is written **; ^ works only inside text")

    __rxor__ = __xor__

    def __neg__(self) -> Term:
        return apply("neg", self)

    def __pos__(self) -> Term:
        return self

    def __abs__(self) -> Term:
        return apply("abs", self)

    def __lt__(self, other: TermLike) -> Term:
        return apply("<", self, other)

    def __le__(self, other: TermLike) -> Term:
        return apply("<=", self, other)

    def __gt__(self, other: TermLike) -> Term:
        return apply(">", self, other)

    def __ge__(self, other: TermLike) -> Term:
        return apply(">=", self, other)

    def __and__(self, other: TermLike) -> Term:
        return _chain("and", self, other)

    def __or__(self, other: TermLike) -> Term:
        return _chain("or", self, other)

    def __rand__(self, other: TermLike) -> Term:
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

    def _sympy_(self) -> object:
        from derive.convert.sympy_bridge import to_sympy

        return to_sympy(self, conditions=True)


# What `as_term` accepts. SymPy's expressions and NumPy's scalars count as `SupportsFloat`.
TermLike: TypeAlias = Term | int | float | Fraction | Decimal | SupportsFloat


# Looking up a member of an enum is slow, and terms are built by the million.
_NUMBER, _FORMULA, _EITHER, _NOTHING = Sort.NUMBER, Sort.FORMULA, Sort.EITHER, Holds.NOTHING


def _row(op: object, args: object, value: object) -> Operator:
    """The row of the table that these parts of a term fit."""
    row = OPERATORS.get(op) if isinstance(op, str) else None
    if row is None:
        raise InputError(f"unknown operation {brief(op)}")
    if type(args) is not tuple:
        raise InputError(f"`{op}` needs a tuple of terms, found {brief(args, 60)}")
    sorts, further = row.takes, len(args) - len(row.takes)
    if further:
        if further < 0 or row.rest is None:
            count = f"{'at least ' * bool(row.rest)}{len(sorts)} argument{'s' * (len(sorts) != 1)}"
            raise InputError(f"`{op}` takes {count}, not {len(args)}")
        sorts += (row.rest,) * further
    for place, arg in enumerate(args):
        if type(arg) is not Term:
            raise InputError(f"`{op}` needs terms as its arguments, found {brief(arg, 60)}")
        sort = sorts[place]
        if sort is (_FORMULA if arg.is_formula else _NUMBER) or sort is _EITHER:
            continue
        if sort not in (Sort.BOUND, Sort.VARIABLE) or arg.op != "sym":
            raise InputError(f"`{op}` needs {sort.value}, found `{arg}`")
    if not (value is None if row.holds is _NOTHING else _is_held(row.holds, value, further)):
        raise InputError(f"`{op}` needs {row.holds.value}, found {brief(value, 60)}")
    return row


def _is_held(holds: Holds, value: object, further: int) -> bool:
    match value:
        case Fraction():
            return holds is Holds.FRACTION and type(value) is Fraction
        case str():
            # The checker's spare variables are @1, @2, ...
            return holds is Holds.NAME and value.replace("@", "_").isidentifier()
        case int():
            return holds is Holds.SIDE and type(value) is int and abs(value) <= 1
        case Label(parameters=tuple(names), positional=count):
            return holds is Holds.LABEL and 0 <= count <= len({*names}) == len(names) == further
        case None | Term(is_formula=True):
            return holds is Holds.MARK
    return False


def _free_symbols(term: Term) -> frozenset[str]:
    if not term.args:
        return frozenset((term.value,) if term.op == "sym" else ())
    free, others = term.args[0].free, term.args[1:]
    if term.operator.binds or term.op == "name":
        free, others = free - term.bound, others[term.operator.binds :]
    for arg in others:
        if not arg.free <= free:
            free |= arg.free
    return free


@lru_cache(maxsize=2048)
def _subterms(whole: Term) -> list[Term]:
    found, seen = [], {whole}
    stack = [(whole, iter(whole.args))]
    while stack:
        for arg in stack[-1][1]:
            if arg not in seen:
                seen.add(arg)
                stack.append((arg, iter(arg.args)))
                break
        else:
            found.append(stack.pop()[0])
    return found


def number(value: int | Fraction) -> Term:
    return Term("num", (), Fraction(value))


@lru_cache(maxsize=1024)
def symbol(name: str) -> Term:
    return Term("sym", (), name)


ZERO, ONE, INFINITY = number(0), number(1), Term("oo")
TRUE, FALSE = Term("true"), Term("false")


def symbol_of(key: object) -> str:
    """The name of a symbol given as a term or a string."""
    if isinstance(key, str):
        return key
    term = as_term(key)
    if term.op != "sym":
        raise InputError(f"expected a symbol, found `{term}`")
    return str(term.value)


def settings_of(
    term: Term, values: Mapping[Any, Value] | None, named: Mapping[str, Value]
) -> dict[str, Value]:
    """Values by the names of the symbols that they set. Keywords override the dict.

    A name that the term lacks must be declared, unless a dict gives a whole point.
    """
    if not isinstance(values, Mapping | None):
        raise InputError(f"expected a dict from symbols to values, found {brief(values)}")
    found: dict[str, Value] = {}
    for group in (values or {}, named):
        own = {settings.spelled(symbol_of(key), term.free): v for key, v in group.items()}
        if len(own) < len(group):
            raise InputError(f"a symbol is set twice among {', '.join(map(str, group))[:80]}")
        found |= own
    typed = (key for key in (*(values or ()), *named) if isinstance(key, str))
    if idle := [key for key in typed if settings.spelled(key, term.free) not in term.free]:
        whole = term.free.issubset(found)
        _refuse_idle(term, idle, [key for key in idle if whole and key not in named])
    return found


def _refuse_idle(term: Term, idle: list[str], excused: list[str]) -> None:
    definitions = _definitions(term)
    parts = [t.args[0] for t in definitions] or list(map(symbol, term.free))
    known = settings.declared_beside(parts).union(excused)
    inside = {t.value.name: t.args[0].free for t in definitions}
    if not known.difference(inside).issuperset(idle):
        settings.refuse_idle(str(term), idle, term.free, inside, known)


@lru_cache(maxsize=1024)
def _definitions(term: Term) -> list[Term]:
    return [t for t in term.walk() if t.op == "name" and t.value.name]


def as_term(value: object) -> Term:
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
    if isinstance(own := getattr(value, "_term_", None), Term):
        return own  # a stand-in for a term, which watches how it is used
    raise InputError(f"expected a number or an expression, found {brief(value, 60)}")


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


def apply(op: str, *args: TermLike, value: object = None) -> Term:
    """The term `op(args)`, of anything that can become a term."""
    return Term(op, tuple(map(as_term, args)), value)


def _chain(op: str, left: TermLike, right: TermLike) -> Term:
    left = as_term(left)
    return apply(op, *(left.args if left.op == op else (left,)), right)


def fresh(name: str, taken: frozenset[str] | set[str]) -> str:
    """`name`, or `name` with the first number that makes it new."""
    candidates = (name, *(f"{name}{k}" for k in range(1, len(taken) + 2)))
    return next(c for c in candidates if c not in taken)


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """Set free symbols simultaneously. A derivative is taken first and evaluated afterwards."""
    moved = [(k, v) for k, v in values.items() if k in term.free and v is not symbol(k)]
    return _substituted(term, frozenset(moved)) if moved else term


@lru_cache(maxsize=1 << 13)
def _substituted(term: Term, values: frozenset[tuple[str, Term]]) -> Term:
    return _set(term, dict(values), {})


def _set(term: Term, values: Mapping[str, Term], done: dict[Term, Term]) -> Term:
    if term.free.isdisjoint(values):
        return term
    if term.op == "sym":
        return values[term.value]
    if term in done:
        return done[term]
    t, held = term, term.value
    if t.operator.has_variable and not t.operator.binds:
        t = Term("name", (t,), Label(""))
    if t.op == "name":
        body, label = t.args[0], t.value
        added = tuple(sorted(body.free.intersection(values).difference(label.parameters)))
        args = (body, *[_set(a, values, done) for a in t.args[1:]], *[values[k] for k in added])
        held = replace(label, parameters=label.parameters + added) if added else label
    elif t.operator.binds:
        body, bound = t.args[0], t.args[1].value
        inner = {k: v for k, v in values.items() if k != bound and k in body.free}
        taken = (body.free - {bound}).union(*(v.free for v in inner.values()))
        renamed = symbol(fresh(bound, taken))
        body = substitute(body, {**inner, bound: renamed})
        args = (body, renamed, *[_set(arg, values, done) for arg in t.args[2:]])
    else:
        args = tuple([_set(arg, values, done) for arg in t.args])
    done[term] = Term(t.op, args, held)
    return done[term]


@lru_cache(maxsize=1 << 13)
def rewrite(term: Term, old: Term, new: Term) -> Term:
    """Put `new` for `old`, wherever the symbols of both mean what they mean outside."""
    return _rewritten(term, old, old.free | new.free, {old: new})


def _rewritten(t: Term, old: Term, symbols: frozenset[str], done: dict[Term, Term]) -> Term:
    if t.depth < old.depth or not old.free <= t.free:
        return t
    if t not in done:
        variable = t.operator.has_variable
        fixed = t.args[1].free if variable else t.bound
        kept = 0 if fixed.isdisjoint(symbols) else 1 + variable
        rest = tuple([_rewritten(arg, old, symbols, done) for arg in t.args[kept:]])
        done[t] = Term(t.op, t.args[:kept] + rest, t.value)
    return done[t]
