"""The facts about elementary functions that a certificate may use without proof."""

import math
from collections.abc import Callable

from derive.check.known_series import SERIES
from derive.check.meaning.calculus import finite
from derive.check.meaning.series import is_integer
from derive.check.meaning.taylor import taylor
from derive.core.errors import Rejected
from derive.core.functions import (
    And,
    Eq,
    Implies,
    Integral,
    Ne,
    Sum,
    atan,
    cos,
    defined,
    exp,
    factorial,
    log,
    pi,
    sin,
    total,
)
from derive.core.term import INFINITY, Term, apply, fresh, substitute, symbol

_JOINS = {"sum": ("+", 0), "product": ("*", 1)}


def entails(*parts: Term) -> Term:
    return apply("entails", *parts)


def _same_order(x: Term, y: Term, u: Term, v: Term) -> Term:
    """u and v compare as x and y do."""
    return And(entails(x < y, u < v), entails(Eq(x, y), Eq(u, v)), entails(x > y, u > v))


def _above(u: Term, v: Term, strictly: Term) -> Term:
    return And(u >= v, Implies(strictly, u > v))


def exp_taylor(x: Term, degree: int) -> Term:
    return total(x**k / math.factorial(k) for k in range(degree + 1))


def _bernoulli(b: Term, e: Term) -> Term:
    power, tangent, apart = b**e, 1 + e * (b - 1), And(Ne(b, 1), Ne(e, 0), Ne(e, 1))
    return And(
        entails(b > 0, e >= 1, _above(power, tangent, apart)),
        entails(b > 0, e <= 0, _above(power, tangent, apart)),
        entails(b > 0, e >= 0, e <= 1, _above(tangent, power, apart)),
    )


def _last_term(term: Term) -> Term:
    if term.op not in _JOINS or term.args[3] is INFINITY:
        raise Rejected("only a finite sum or product has a last term")
    (body, index, low, high), (join, neutral) = term.args, _JOINS[term.op]
    others = Term(term.op, (body, index, low, high - 1))
    split = apply(join, others, substitute(body, {index.value: high}))
    empty = entails(is_integer(low), is_integer(high), high < low, Eq(term, neutral))
    return And(empty, entails(high >= low, defined(split), Eq(term, split)))


def _split(term: Term, middle: Term) -> Term:
    """A sum or a product is its part up to `middle`, and the rest."""
    if term.op not in _JOINS:
        raise Rejected("only a sum or a product can be split")
    body, index, low, high = term.args
    head, tail = (
        Term(term.op, (body, index, *ends)) for ends in ((low, middle), (middle + 1, high))
    )
    split = apply(_JOINS[term.op][0], head, tail)
    inside = [is_integer(middle), middle >= low - 1, *[middle <= high] * (high is not INFINITY)]
    return And(*(entails(*inside, defined(side), Eq(term, split)) for side in (term, split)))


def in_pairs(series: Term) -> Term:
    if series.op != "sum" or series.args[3] is not INFINITY:
        raise Rejected("only a series is summed in pairs")
    body, index, low, _ = series.args
    k = symbol(fresh(index.value, series.free))
    first, second = (substitute(body, {index.value: low + 2 * k + j}) for j in (0, 1))
    return Sum(first + second, (k, 0, INFINITY))


def _factorial_order(m: Term, n: Term) -> Term:
    u, v = factorial(m), factorial(n)
    parts = entails(m < n, n * u <= v), entails(Eq(m, n), Eq(u, v)), entails(m > n, u >= m * v)
    return entails(defined(u), defined(v), And(*parts))


def _on(low: Term, high: Term, x: Term, y: Term, u: Term, v: Term) -> Term:
    return entails(low <= x, x <= high, low <= y, y <= high, _same_order(x, y, u, v))


def _sine_sign(x: Term) -> Term:
    within = entails(-pi() < x, x < pi(), _same_order(x, 0 * x, sin(x), 0 * x))
    return And(within, *(entails(Eq(x, end), Eq(sin(x), 0)) for end in (-pi(), pi())))


def _taylor(term: Term, degree: Term) -> Term:
    polynomial, following = taylor(term, degree)
    return _same_order(following, 0 * following, term, polynomial)


def _gamma(r: Term, s: Term) -> Term:
    u = symbol(fresh("u", r.free | s.free))
    first, second = (Integral(u**p * exp(-u), (u, 0, INFINITY)) for p in (r, s))
    return entails(r > -1, (first > 0) & entails(Eq(s, r + 1), Eq(second, s * first)))


def _first(term: Term) -> tuple[Term, str, Term]:
    if term.op != "first" or not finite(term.args[2]):
        raise Rejected("only `first`, from a finite bound, gives a least integer")
    return term.args[0], term.args[1].value, term.args[2]


def _least(term: Term) -> Term:
    condition, n, low = _first(term)
    return And(is_integer(term), term >= low, substitute(condition, {n: term}))


def _none_before(term: Term, t: Term) -> Term:
    condition, n, low = _first(term)
    return entails(is_integer(t), t >= low, substitute(condition, {n: t}), term <= t)


AXIOMS: dict[str, Callable[..., Term]] = {
    "exp increases": lambda x, y: _same_order(x, y, exp(x), exp(y)),
    "log increases": lambda x, y: entails(x > 0, y > 0, _same_order(x, y, log(x), log(y))),
    "power against one": lambda b, e: entails(b > 0, _same_order((b - 1) * e, 0 * e, b**e, b**0)),
    "exp tangent": lambda x, a: _above(exp(x), exp(a) * (1 + x - a), Ne(x, a)),
    "log tangent": lambda x, a: entails(x > 0, a > 0, _above(log(a) + x / a - 1, log(x), Ne(x, a))),
    "exp Taylor 2": lambda x: _same_order(x, 0 * x, exp(x), exp_taylor(x, 2)),
    "exp Taylor 3": lambda x: _above(exp(x), exp_taylor(x, 3), Ne(x, 0)),
    "logarithmic mean": lambda x: entails(
        x > 0, _same_order(x, x**0, log(x), 2 * (x - 1) / (x + 1))
    ),
    "Bernoulli": _bernoulli,
    "factorial increases": _factorial_order,
    **SERIES,
    "sine sign": _sine_sign,
    "sin increases": lambda x, y: _on(-pi() / 2, pi() / 2, x, y, sin(x), sin(y)),
    "cos decreases": lambda x, y: _on(0 * x, pi(), x, y, cos(y), cos(x)),
    "atan increases": lambda x, y: _same_order(x, y, atan(x), atan(y)),
    "Taylor": _taylor,
    "Gamma": _gamma,
    "least integer": _least,
    "none before": _none_before,
}


def instance(name: str, arguments: list[Term]) -> Term:
    """A formula that is true at every point."""
    if name == "last term":
        return _last_term(*arguments)
    if name == "pairs":
        return entails(*map(defined, arguments), Eq(arguments[0], in_pairs(*arguments)))
    if name == "split":
        return _split(*arguments)
    if name == "none before":  # it also shows that the least integer exists
        return _none_before(*arguments)
    if name not in AXIOMS:
        raise Rejected(f"unknown axiom {str(name)[:40]!r}")
    return entails(*map(defined, arguments), AXIOMS[name](*arguments))
