"""Unfolding names, abbreviations, short sums and derivatives, so that no rule meets one."""

import hashlib
from functools import lru_cache

from derive.check.meaning.series import closed_form, is_integer
from derive.check.polynomials.formula import NEG, POS, SIGNS
from derive.check.polynomials.formula import ZERO as EQUAL
from derive.core import limits, notation
from derive.core.errors import InputError, Rejected
from derive.core.functions import And, Ne, constant, defined, guard, log, product, soft, total
from derive.core.operators import COMPARISONS
from derive.core.term import (
    FALSE,
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Term,
    apply,
    number,
    substitute,
    symbol,
)

UNKNOWN = soft(guard(FALSE, ZERO))
NESTED_TERMS = 10 * limits.SUM_TERMS  # in all, of sums inside sums
INDEXED = ("sum", "product")
INFINITIES = {INFINITY: 1, -INFINITY: -1}


@lru_cache(maxsize=1 << 16)
def unfold(term: Term) -> Term:
    """The same term without `name`, `diff` and any operator that has a `means`, and with sums
    between numbers written out.
    """
    if term.operator.means:
        return unfold(notation.meaning(term))
    if term.operator.since is None:
        raise InputError(f"`{term.op}` is not part of the statement language")
    if not term.args:
        return term
    args = tuple(map(unfold, term.args))
    if term.op == "name":
        return unfold(substitute(args[0], dict(zip(term.value.parameters, args[1:], strict=True))))
    if term.op == "diff":
        slope = derivative(args[0], args[1].value)
        return guard(
            defined(args[0]), soft(guard(TRUE if term.value is None else term.value, slope))
        )
    if term.op in INDEXED and (written := _written_out(*args)) is not None:
        return total(written) if term.op == "sum" else product(written)
    if term.op in COMPARISONS and all(arg in INFINITIES for arg in args):
        gap = INFINITIES[args[0]] - INFINITIES[args[1]]
        return TRUE if SIGNS[term.op] & (POS if gap > 0 else NEG if gap else EQUAL) else FALSE
    if term.op in COMPARISONS and any(arg in INFINITIES for arg in args):
        other = next(arg for arg in args if arg not in INFINITIES)
        if finite(other):
            # A finite number compares with an infinity as it does with itself plus or minus one.
            return Term(
                term.op, tuple(other + INFINITIES[a] if a in INFINITIES else a for a in args)
            )
    return Term(term.op, args, term.value)


def _written_out(body: Term, index: Term, *bounds: Term) -> list[Term] | None:
    low, high = map(constant, bounds)
    if low is None or high is None or not low.denominator == high.denominator == 1:
        return None
    count = high - low + 1
    size = sum(limits.SUM_TERMS // 10 if t.op in INDEXED else 1 for t in body.walk())
    if count > limits.SUM_TERMS or count * size > 50 * limits.SUM_TERMS:
        return None
    nested, parts, terms = any(t.op in INDEXED for t in body.walk()), 0, []
    for i in range(int(low), int(high) + 1):
        terms.append(unfold(substitute(body, {index.value: number(i)})))
        parts += sum(1 for _ in terms[-1].walk()) if nested else 0
        if parts > NESTED_TERMS:
            raise InputError(f"written out, nested sums have more than {NESTED_TERMS} parts")
    return terms


@lru_cache(maxsize=1 << 16)
def finite(term: Term) -> bool:
    """Any value that an unfolded term has is a real number. That of a limit may be infinite."""
    parts = term.args[:3] if term.op == "sum" and term.args[3] is INFINITY else term.args
    return term.operator.finite and all(map(finite, parts))


@lru_cache(maxsize=1 << 16)
def marked(term: Term) -> Term:
    """The term, with a condition on each derivative that always holds and tells which it is.

    Where the rules give no formula, different derivatives can unfold to one term. So only a
    marked one stands for the true derivative there; an unmarked one may be read as undefined.
    """
    if term.operator.means:
        return marked(notation.meaning(term))
    args = tuple(map(marked, term.args))
    if term.op != "diff":
        return Term(term.op, args, term.value)
    code = int.from_bytes(hashlib.sha256(notation.write(term).encode()).digest())
    names = map(symbol, sorted(term.free))
    return Term("diff", args, And(*map(defined, (number(code), *names))))


@lru_cache(maxsize=1 << 12)
def to_prove(formula: Term) -> Term:
    """A formula unfolded as a claim. It needs marks only if being undefined can make it true."""
    lenient = (t.operator.lenient or t.operator.means for t in formula.walk())
    return unfold(marked(formula) if marked(formula) is not formula and any(lenient) else formula)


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
    if op == "root":
        slope = substitute(derivative(u, args[1].value), {args[1].value: term})
        shift = ZERO if args[1].value == x else substitute(d(u), {args[1].value: term})
        ends = And(_clear_of_end(term), defined(d(args[2])), defined(d(args[3])))
        return guard(ends, -shift / slope)
    if op == "sum" and args[3] is not INFINITY and x not in args[2].free | args[3].free:
        return Term("sum", (d(u), *args[1:]))
    if op == "product" and x not in args[2].free | args[3].free:
        return term * Term("sum", (d(u) / u, *args[1:]))
    closed = closed_form(term) if op == "sum" else None
    return UNKNOWN if closed is None else d(closed)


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


def _settled(condition: Term, x: str) -> Term:
    """Holds only where a defined condition keeps its truth value when `x` moves a little."""
    if x not in condition.free:
        return TRUE
    if condition.op == "defined":
        return condition & defined(derivative(condition.args[0], x))
    if condition.op in COMPARISONS:
        left, right = condition.args
        return Ne(left, right) & defined(derivative(left - right, x))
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
