"""The facts about exp, log and powers that a certificate may use without proof."""

from collections.abc import Callable
from math import factorial

from derive.check.meaning.series import is_integer
from derive.core.errors import Rejected
from derive.core.functions import And, Eq, Implies, Ne, Sum, defined, exp, log, total
from derive.core.term import INFINITY, Term, apply, substitute


def entails(*parts: Term) -> Term:
    return apply("entails", *parts)


def _same_order(x: Term, y: Term, u: Term, v: Term) -> Term:
    """u and v compare as x and y do."""
    return And(entails(x < y, u < v), entails(Eq(x, y), Eq(u, v)), entails(x > y, u > v))


def _above(u: Term, v: Term, strictly: Term) -> Term:
    return And(u >= v, Implies(strictly, u > v))


def exp_taylor(x: Term, degree: int) -> Term:
    return total(x**k / factorial(k) for k in range(degree + 1))


def _bernoulli(b: Term, e: Term) -> Term:
    power, tangent, apart = b**e, 1 + e * (b - 1), And(Ne(b, 1), Ne(e, 0), Ne(e, 1))
    return And(
        entails(b > 0, e >= 1, _above(power, tangent, apart)),
        entails(b > 0, e <= 0, _above(power, tangent, apart)),
        entails(b > 0, e >= 0, e <= 1, _above(tangent, power, apart)),
    )


def _last_term(term: Term) -> Term:
    if term.op != "sum" or term.args[3] is INFINITY:
        raise Rejected("only a finite sum has a last term")
    body, index, low, high = term.args
    split = Sum(body, (index, low, high - 1)) + substitute(body, {index.value: high})
    empty = entails(is_integer(low), is_integer(high), high < low, Eq(term, 0))
    return And(empty, entails(high >= low, defined(split), Eq(term, split)))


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
}


def instance(name: str, arguments: list[Term]) -> Term:
    """A formula that is true at every point."""
    if name == "last term":
        return _last_term(*arguments)
    if name not in AXIOMS:
        raise Rejected(f"unknown axiom {str(name)[:40]!r}")
    return entails(*map(defined, arguments), AXIOMS[name](*arguments))
