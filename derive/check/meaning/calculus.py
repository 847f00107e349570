"""Derivatives and continuity of unfolded terms, with the conditions under which they hold."""

from functools import lru_cache

from derive.check.meaning.series import closed_form, is_integer, polynomial
from derive.core.errors import Rejected
from derive.core.functions import (
    And,
    Implies,
    Integral,
    Ne,
    constant,
    cos,
    defined,
    guard,
    limit,
    log,
    partial,
    product,
    sin,
    soft,
    sqrt,
    total,
)
from derive.core.operators import COMPARISONS
from derive.core.term import (
    FALSE,
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Term,
    apply,
    fresh,
    number,
    substitute,
    symbol,
)
from derive.core.unknowns import REAL

UNDEFINED = guard(FALSE, ZERO)
UNKNOWN = soft(UNDEFINED)
INFINITIES = {INFINITY: 1, -INFINITY: -1}


@lru_cache(maxsize=1 << 16)
def finite(term: Term) -> bool:
    """Any value that an unfolded term has is a real number. That of a limit may be infinite."""
    parts = term.args[:3] if term.op == "sum" and term.args[3] is INFINITY else term.args
    if term.op == "integral":
        parts = (parts[0], *(end for end in parts[2:] if end not in INFINITIES))
    return term.operator.finite and all(map(finite, parts))


@lru_cache(maxsize=1 << 16)
def derivative(term: Term, x: str, right: bool = False) -> Term:
    """Where an unfolded term and this result are defined, the term is defined nearby and the
    result is its derivative. With `right` it is the derivative from the right, which min, max
    and abs have even at a tie, and the caller vouches that the term is defined nearby.
    """
    if x not in term.free:
        return ZERO
    op, args = term.op, term.args

    def d(t: Term) -> Term:
        return derivative(t, x, right)

    if op == "sym":
        return ONE
    u = args[0]  # any other term with a free symbol has arguments
    if op == "+":
        return total(map(d, args))
    if op == "*":
        varying = [k for k, arg in enumerate(args) if x in arg.free]
        return total(product((*args[:k], d(args[k]), *args[k + 1 :])) for k in varying)
    if op == "neg":
        return -d(u)
    if op == "/":
        if x not in args[1].free:
            return d(u) / args[1]
        return total((d(u), -product((term, d(args[1]))))) / args[1]
    if op == "^":
        return _power_rule(term, x, d(u), d(args[1]))
    if op == "sqrt":
        return d(u) / (2 * term)
    if op == "exp":
        return product((term, d(u)))
    if op == "log":
        return d(u) / u
    if op in ("sin", "cos"):
        return product((cos(u), d(u))) if op == "sin" else -product((sin(u), d(u)))
    if op in ("atan", "acos"):
        return d(u) / (1 + u**2) if op == "atan" else -d(u) / sqrt(1 - u**2)
    if op == "integral":
        return _leibniz(term, x, right)
    if term.operator.rounds:
        return guard(defined(d(u)) & Ne(term, u), ZERO)
    if op == "abs":
        return d(Term("max", (u, -u)))
    if op in ("min", "max"):
        v = Term(op, args[1:]) if len(args) > 2 else args[-1]
        first, second = (u < v, u > v) if op == "min" else (u > v, u < v)
        tie = Term(op, (d(u), d(v))) if right else UNKNOWN
        choice = apply("if", first, d(u), apply("if", second, d(v), tie))
        return guard(defined(d(u)) & defined(d(v)), choice)
    if op == "soft":
        return guard(defined(u), d(u))
    if op == "guard":
        return d(args[1]) if right else guard(_settled(u, x), d(args[1]))
    if op == "if":
        return guard(_settled(u, x), apply("if", u, d(args[1]), d(args[2])))
    if op in ("call", "partial"):
        varying = [k for k, arg in enumerate(args) if x in arg.free]
        return total(product((partial(term, k), d(args[k]))) for k in varying)
    if op == "root":
        return _root_rule(term, x, right)
    if op == "sum" and args[3] is not INFINITY and x not in args[2].free | args[3].free:
        termwise = Term("sum", (d(u), *args[1:]))
        return termwise if finite(args[3]) else guard(is_integer(args[3]), termwise)
    if op == "product" and x not in args[2].free | args[3].free:
        return term * Term("sum", (d(u) / u, *args[1:]))
    closed = closed_form(term) if op == "sum" else None
    return UNKNOWN if closed is None else d(closed)


def is_implicit(term: Term) -> bool:
    """It is the root of a term that is not written as a polynomial."""
    return term.op == "root" and polynomial(term.args[0], term.args[1].value) is None


def _root_rule(term: Term, x: str, right: bool = False) -> Term:
    """A polynomial's root has a rule of its own, also if it is one only at some points."""
    body, y, low, high = term.args
    whole = _whole_powers(body, y.value, x) if is_implicit(term) else TRUE
    if whole is None:
        return _implicit_rule(term, x)
    slope = substitute(derivative(body, y.value), {y.value: term})
    shift = ZERO if y.value == x else substitute(derivative(body, x, right), {y.value: term})
    ends = (defined(derivative(end, x, right)) for end in (low, high))
    plain = guard(And(_clear_of_end(term), *ends), -shift / slope)
    return plain if whole is TRUE else apply("if", whole, plain, _implicit_rule(term, x))


def _whole_powers(term: Term, y: str, x: str) -> Term | None:
    """Where this holds, the term is a polynomial in `y` of a degree that `x` does not move."""
    if y not in term.free or term.op == "sym":
        return TRUE
    op, args = term.op, term.args
    fixed = args[1:] if op in ("/", "^") else args[2:] if op == "sum" else ()
    if op not in ("+", "*", "neg", "/", "^", "sum") or not all(map(finite, fixed)):
        return None
    if any(y in t.free or (x in t.free and op != "/") for t in fixed):
        return None
    inner = [_whole_powers(arg, y, x) for arg in (args[:1] if fixed else args)]
    if None in inner:
        return None
    whole = And(*(condition for condition in inner if condition is not None))
    if op == "sum":
        return defined(Term("sum", (guard(whole, ZERO), *args[1:])))
    if op == "^" and constant(args[1]) is not None:
        return whole if is_natural(args[1]) else None
    return And(whole, args[1] >= 0, is_integer(args[1])) if op == "^" else whole


def _implicit_rule(term: Term, x: str) -> Term:
    """No smaller root can enter if, for all values near `x`, the slope is never 0 on the way."""
    body, y, low, high = term.args
    if any(map(is_implicit, body.walk())):  # it might be smooth in each symbol but not in both
        inner = (t for t in body.walk() if is_implicit(t))
        if any(not t.free <= term.free or y.value in t.free for t in inner):
            return UNKNOWN
    try:
        ends = [continuous(end, frozenset((x,))) for end in (low, high)]
    except Rejected:
        return UNKNOWN
    t, s = (symbol(fresh(stem, term.free | {x, y.value})) for stem in (x, y.value))
    if t is s:
        s = symbol(fresh(y.value, term.free | {x, y.value, t.value}))
    slope = derivative(body, y.value)
    start, stop = (substitute(end, {x: t}) for end in ends)
    steep = Ne(substitute(slope, {x: t, y.value: s}), 0) & defined(
        substitute(body, {x: t, y.value: s})
    )
    way = Term("forall", (Implies((start < s) & (s <= term), steep), s), REAL)
    steady = Term("near", (And(defined(start), defined(stop), way), t, symbol(x)))
    shift = ZERO if y.value == x else derivative(body, x)
    if not finite(slope + shift):  # an integral with both derivatives need not be smooth either
        return UNKNOWN
    return guard(steady, substitute(-shift / slope, {y.value: term}))


def _power_rule(term: Term, x: str, base_slope: Term, exponent_slope: Term) -> Term:
    base, exponent = term.args
    if x in exponent.free:
        return term * (exponent_slope * log(base) + exponent * base_slope / base)
    fixed = constant(exponent)
    if fixed is not None and fixed.denominator == 1:
        lower = base ** number(fixed - 1) if fixed not in (0, 1) else ONE
        return product((number(fixed), lower, base_slope))
    inside = Ne(base, 0) | is_integer(exponent)
    return guard(inside, product((exponent, base ** (exponent - 1), base_slope)))


def _leibniz(term: Term, x: str, right: bool) -> Term:
    """The derivative passes under the integral sign if the range is bounded and the integrand has
    no singular point. For any other it is left as a limit.
    """
    f, t, a, b = term.args
    parts, conditions = [], []

    def at(end: Term, u: Term) -> Term:
        return substitute(u, {t.value: end})

    if x in f.free - t.free:
        if not (finite(a) and finite(b) and _is_entire(f, t.value)):
            slope = _quotient(term, symbol(x), everywhere=True)
            return guard(_is_real(slope), slope)
        parts.append(Integral(derivative(f, x), (t, a, b)))
        conditions += [defined(at(a, f)), defined(at(a, derivative(f, x)))]
    for end, side in ((b, ONE), (a, -ONE)):
        if x in end.free:
            parts.append(product((side, at(end, f), derivative(end, x, right))))
            conditions.append(defined(at(end, derivative(f, t.value))))
    return guard(And(*conditions), total(parts))


def is_natural(term: Term) -> bool:
    """It is plain arithmetic with the value 0, 1, 2, ..."""
    value = constant(term)
    return value is not None and value >= 0 and value.denominator == 1


def _is_entire(term: Term, t: str) -> bool:
    if t not in term.free:
        return True
    op, args = term.op, term.args
    if op == "/":
        return t not in args[1].free and _is_entire(args[0], t)
    if op == "^":
        return is_natural(args[1]) and _is_entire(args[0], t)
    smooth = op in ("sym", "+", "*", "neg", "exp", "sin", "cos", "atan")
    return smooth and all(_is_entire(arg, t) for arg in args)


def _quotient(f: Term, x: Term, everywhere: bool = False) -> Term:
    """The limit of the difference quotient. With `everywhere`, it is finite only if the function
    is defined on both sides.
    """
    h = symbol(fresh("h", f.free | x.free))
    quotient = (substitute(f, {x.value: x + h}) - f) / h
    return limit(apply("if", defined(quotient), quotient, 1 / h) if everywhere else quotient, h, 0)


def _is_real(term: Term) -> Term:
    return (term > -INFINITY) & (term < INFINITY)


@lru_cache(maxsize=1 << 12)
def with_quotients(term: Term) -> Term:
    """The same term, in which each derivative is seen to need a limit of difference quotients."""
    same = Term(term.op, tuple(map(with_quotients, term.args)), term.value)
    return (
        guard(_is_real(_quotient(term.args[0], term.args[1])), same) if term.op == "diff" else same
    )


def _settled(condition: Term, x: str) -> Term:
    """Holds only where a defined condition keeps its truth value when `x` moves a little."""
    if x not in condition.free:
        return TRUE
    if condition.op == "defined":
        return condition & defined(derivative(condition.args[0], x))
    if condition.op in COMPARISONS:
        left, right = condition.args
        return Ne(left, right) & defined(derivative(left - right, x))
    if condition.op == "near":
        t = symbol(fresh(x, condition.free))
        return Term("near", (substitute(condition, {x: t}), t, symbol(x)))
    if condition.operator.connective:
        return And(*(_settled(part, x) for part in condition.args))
    return FALSE


def _clear_of_end(term: Term) -> Term:
    """No smaller root can enter through the lower end."""
    body, variable, low, _ = term.args
    return Ne(substitute(body, {variable.value: low}), 0)


def continuous(term: Term, symbols: frozenset[str]) -> Term:
    """The same unfolded term on a domain, perhaps smaller, where it is continuous in `symbols`."""
    done: dict[Term, Term] = {}

    def visit(t: Term) -> Term:
        if t.free.isdisjoint(symbols) or t.op == "sym":
            return t
        if t not in done:
            done[t] = restricted(t)
        return done[t]

    def restricted(t: Term) -> Term:
        op, args = t.op, t.args
        if op == "integral" and symbols.isdisjoint(args[0].free - args[1].free):
            f, x, a, b = args
            same = Term(op, (f, x, visit(a), visit(b)))
            if symbols.isdisjoint(a.free) or symbols.isdisjoint(b.free):
                return same
            # That of 1/t from x to 2*x jumps at 0, where both ends close in on a pole.
            regular = defined(substitute(f + derivative(f, x.value), {x.value: a}))
            return guard(Ne(a, b) | regular, same)
        if op in ("call", "partial"):
            return guard(defined(partial(t, 0)), Term(op, tuple(map(visit, args)), t.value))
        if is_implicit(t) and len(moving := [*t.free & symbols]) == 1:
            return guard(defined(_root_rule(t, moving[0])), t)
        if is_implicit(t):
            raise Rejected("a root is not known to be continuous in several symbols")
        # A condition or a bound variable needs a case of its own below.
        plain = t.operator.strict or op in ("if", "guard", "soft", "root")
        if not (t.operator.continuous and plain) or (op == "if" and args[0].free & symbols):
            raise Rejected(f"`{op}` is not known to be continuous")
        if op == "guard":
            return guard(args[0], visit(args[1]))
        same = Term(op, tuple(map(visit, args)), t.value)
        if op == "^" and args[1].free & symbols:
            return guard(args[0] > 0, same)
        if op == "root":
            slope = substitute(derivative(args[0], args[1].value), {args[1].value: t})
            return guard(_clear_of_end(t) & Ne(slope, 0), same)
        return same

    return visit(term)
