"""The functions of the statement language, for terms built in Python."""

from collections.abc import Iterable
from fractions import Fraction

from derive.core import limits
from derive.core.errors import InputError
from derive.core.term import FALSE, INFINITY, ONE, TRUE, ZERO, Term, TermLike, apply, as_term

oo = INFINITY
ENDLESS_PRODUCT = "a product has a last factor: write the limit of the product up to n"


def sqrt(x: TermLike) -> Term:
    return apply("sqrt", x)


def exp(x: TermLike) -> Term:
    return apply("exp", x)


def log(x: TermLike) -> Term:
    return apply("log", x)


def floor(x: TermLike) -> Term:
    return apply("floor", x)


def ceil(x: TermLike) -> Term:
    return apply("ceil", x)


def sin(x: TermLike) -> Term:
    return apply("sin", x)


def cos(x: TermLike) -> Term:
    return apply("cos", x)


def atan(x: TermLike) -> Term:
    return apply("atan", x)


def acos(x: TermLike) -> Term:
    return apply("acos", x)


def pi() -> Term:
    """The constant. A symbol may be called `pi` too, and is then like any other."""
    return apply("pi")


def factorial(n: TermLike) -> Term:
    """Defined on the natural numbers, from 0."""
    return apply("factorial", n)


def binomial(n: TermLike, k: TermLike) -> Term:
    """Defined for a natural number `n` and an integer `k`; it is 0 unless `0 <= k <= n`."""
    return apply("binomial", n, k)


def Min(first: TermLike, *others: TermLike) -> Term:
    return apply("min", first, *others) if others else as_term(first)


def Max(first: TermLike, *others: TermLike) -> Term:
    return apply("max", first, *others) if others else as_term(first)


def diff(f: TermLike, x: TermLike, order: int = 1) -> Term:
    """The derivative, undefined wherever `f` is."""
    if not isinstance(order, int) or not 1 <= order <= limits.DERIVATIVE_ORDER:
        raise InputError(f"a derivative's order is 1 to {limits.DERIVATIVE_ORDER}, not {order}")
    for _ in range(order):
        f, x = as_term(f), as_term(x)
        own = f.op in ("call", "partial") and [a for a in f.args if a.free & x.free] == [x]
        f = partial(f, f.args.index(x)) if own and x.op == "sym" else apply("diff", f, x)
    return as_term(f)


def partial(call: Term, place: int) -> Term:
    """An unknown function's derivative in one argument, defined where it is smooth nearby."""
    name, *places = call.value.split("@")
    return Term("partial", call.args, "@".join((name, *sorted((*places, str(place))))))


def Sum(f: TermLike, span: tuple[TermLike, TermLike, TermLike]) -> Term:
    """`Sum(f, (i, a, b))`: the bounds are integers, `b` may be `oo`, and `b < a` gives 0."""
    index, low, high = span
    return apply("sum", f, index, low, high)


def Product(f: TermLike, span: tuple[TermLike, TermLike, TermLike]) -> Term:
    """`Product(f, (i, a, b))`: the bounds are integers, and `b < a` gives 1."""
    index, low, high = span
    if as_term(high) is INFINITY:
        raise InputError(ENDLESS_PRODUCT)
    return apply("product", f, index, low, high)


def Integral(f: TermLike, span: tuple[TermLike, TermLike, TermLike]) -> Term:
    """`Integral(f, (x, a, b))`: the bounds may be infinite. It is undefined if it diverges."""
    x, low, high = span
    return apply("integral", f, x, low, high)


def limit(f: TermLike, x: TermLike, point: TermLike, side: str = "") -> Term:
    """The limit through the points where `f` is defined; `side` is "+", "-" or both."""
    if side not in ("", "+", "-"):
        raise InputError(f'the side of a limit is "+" or "-", not {side!r}')
    if (side, as_term(point)) in (("+", INFINITY), ("-", -INFINITY)):
        raise InputError(f'a limit at {as_term(point)} has no side "{side}"')
    return apply("limit", f, x, point, value={"": 0, "+": 1, "-": -1}[side])


def root(polynomial: TermLike, x: TermLike, low: TermLike, high: TermLike) -> Term:
    """The least root of a polynomial, or of another term in `x`, strictly between the ends."""
    return apply("root", polynomial, x, low, high)


def first(condition: TermLike, n: TermLike, low: TermLike) -> Term:
    """The least integer `n >= low` at which a formula is defined and true, if there is one."""
    return apply("first", condition, n, low)


def Piecewise(*pieces: tuple[TermLike, TermLike]) -> Term:
    """The first `(value, condition)` whose condition holds; the last condition may be `True`."""
    (value, condition), *rest = pieces
    if condition is True and rest:
        raise InputError(f"the piece `{rest[0][0]}` follows the condition True, so it never counts")
    if condition is True or condition is TRUE:
        return as_term(value)
    return apply("if", condition, value, Piecewise(*rest)) if rest else guard(condition, value)


def guard(condition: TermLike, value: TermLike) -> Term:
    """`value` where the condition holds, undefined elsewhere."""
    return as_term(value) if condition is TRUE else apply("guard", condition, value)


def soft(value: TermLike) -> Term:
    """`value` where it is defined. Elsewhere nothing is known, so nothing is refuted."""
    return apply("soft", value)


def defined(x: TermLike) -> Term:
    return apply("defined", x)


def Eq(left: TermLike, right: TermLike) -> Term:
    return apply("=", left, right)


def Ne(left: TermLike, right: TermLike) -> Term:
    return apply("!=", left, right)


def And(*parts: TermLike) -> Term:
    return _joined("and", parts, TRUE)


def Or(*parts: TermLike) -> Term:
    return _joined("or", parts, FALSE)


def Not(part: TermLike) -> Term:
    return apply("not", part)


def Implies(condition: TermLike, conclusion: TermLike) -> Term:
    return apply("->", condition, conclusion)


def Iff(left: TermLike, right: TermLike) -> Term:
    return apply("<->", left, right)


def total(parts: Iterable[TermLike]) -> Term:
    """A sum without its zeros."""
    return _joined("+", parts, ZERO)


def product(parts: Iterable[TermLike]) -> Term:
    """A product without its ones."""
    return _joined("*", parts, ONE)


def _joined(op: str, parts: Iterable[TermLike], neutral: Term) -> Term:
    kept = [t for t in map(as_term, parts) if t is not neutral]
    return apply(op, *kept) if len(kept) > 1 else kept[0] if kept else neutral


def conjuncts(formula: Term) -> list[Term]:
    if formula.op == "and":
        return [part for arg in formula.args for part in conjuncts(arg)]
    return [] if formula is TRUE else [formula]


def constant(term: Term) -> Fraction | None:
    """The value of plain arithmetic on numbers, or None for anything else."""
    if term.op == "num":
        return Fraction(term.value)
    if term.free or not term.operator.rational:
        return None
    values = [v for v in map(constant, term.args) if v is not None]
    if len(values) < len(term.args):
        return None
    result = values[0]
    for value in values[1:]:
        if term.op == "/" and value == 0:
            return None
        if term.op == "^":
            bits = max(result.numerator.bit_length(), result.denominator.bit_length())
            if value.denominator != 1 or bits * abs(value) > 100_000 or (value < 0 and not result):
                return None
            result **= value.numerator
        elif term.op == "+":
            result += value
        elif term.op in ("*", "/"):
            result = result * value if term.op == "*" else result / value
        else:
            return None
    return -result if term.op == "neg" else result
