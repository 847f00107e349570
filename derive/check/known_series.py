"""The series whose sums a certificate may use without proof. Each formula holds one series."""

from collections.abc import Callable

from derive.check.meaning.series import is_integer
from derive.core.functions import Eq, Product, Sum, cos, exp, factorial, log, pi, sin
from derive.core.term import INFINITY, Term, apply, fresh, symbol


def _index(stem: str, *arguments: Term) -> Term:
    return symbol(fresh(stem, frozenset().union(*(a.free for a in arguments))))


def _exponential(x: Term) -> Term:
    k = _index("k", x)
    return apply("entails", Eq(Sum(x**k / factorial(k), (k, 0, INFINITY)), exp(x)))


def _logarithmic(x: Term) -> Term:
    k = _index("k", x)
    return apply("entails", x >= -1, x < 1, Eq(Sum(x**k / k, (k, 1, INFINITY)), -log(1 - x)))


def _binomial(x: Term, r: Term) -> Term:
    j, k = _index("j", x, r), _index("k", x, r)
    series = Sum(Product((r + j - 1) / j, (j, 1, k)) * x**k, (k, 0, INFINITY))
    return apply("entails", x > -1, x < 1, Eq(series, (1 - x) ** -r))


def _squares() -> Term:
    k = symbol("k")
    return apply("entails", Eq(Sum(1 / k**2, (k, 1, INFINITY)), pi() ** 2 / 6))


def _digamma(p: Term, q: Term) -> Term:
    """Gauss's formula for the digamma function at p/q."""
    j, k = _index("j", p, q), _index("k", p, q)
    series = Sum(1 / (k + p / q) - 1 / (k + 1), (k, 0, INFINITY))
    waves = Sum(cos(2 * pi() * j * p / q) * log(sin(pi() * j / q) ** 2), (j, 1, q - 1))
    value = log(2 * q) + pi() / 2 * cos(pi() * p / q) / sin(pi() * p / q) - waves / 2
    return apply("entails", is_integer(p), is_integer(q), p > 0, p < q, Eq(series, value))


def _powers(a: Term, p: Term) -> Term:
    """The terms are convex, so their sum lies between the trapezoid and the midpoint rules."""
    k = _index("k", a, p)
    series = Sum((k + a) ** -p, (k, 0, INFINITY))
    lower, upper = a ** (1 - p) / (p - 1) + a**-p / 2, ((2 * a - 1) / 2) ** (1 - p) / (p - 1)
    return apply("entails", 2 * a > 1, p > 1, (lower < series) & (series < upper))


SERIES: dict[str, Callable[..., Term]] = {
    "exponential series": _exponential,
    "logarithmic series": _logarithmic,
    "binomial series": _binomial,
    "inverse squares": _squares,
    "digamma": _digamma,
    "power tail": _powers,
}
