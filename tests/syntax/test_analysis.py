"""Integrals, products, factorials and trigonometry, as they are typed and printed."""

import pytest

from derive import InputError, parse
from derive.convert.latex import to_latex
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.term import symbol

READINGS = {
    "n! + 2n!": "factorial(n) + 2*factorial(n)",
    r"\frac{n!}{k!(n-k)!}": "factorial(n)/(factorial(k)*factorial(n - k))",
    r"$c(n-1)!\,(n!)^2$": "c*factorial(n - 1)*factorial(n)^2",
    r"\rho^n/n! + \log n!": "rho^n/factorial(n) + log(factorial(n))",
    r"\binom{n}{k}^2 p^k + {n \choose 2}": "binomial(n, k)^2*p^k + binomial(n, 2)",
    r"\binom nk \tbinom{n}{2}": "binomial(n, k)*binomial(n, 2)",
    r"\prod_{i=1}^n (1 + i) + 1": "product(1 + i, (i, 1, n)) + 1",
    "∏_{i=1}^{n} i": "product(i, (i, 1, n))",
    r"\int_0^1 x + 1\,dx + 2": "integral(x + 1, (x, 0, 1)) + 2",
    r"\int_{-\infty}^\infty \mathrm{e}^{-|t|} \mathrm{d}t": "integral(exp(-abs(t)), (t, -oo, oo))",
    r"\int_0^1 \int_0^y x y \,dx\,dy": "integral(integral(x*y, (x, 0, y)), (y, 0, 1))",
    r"\int_a^b \frac{d\lambda}{\lambda}": "integral(1/lambda, (lambda, a, b))",
    r"\int\limits_0^1 \frac{x\,dx}{1+x}": "integral(x/(1 + x), (x, 0, 1))",
    r"\int_0^1 \frac{d}{dx} x^2 \, dx": "integral(diff(x^2, x), (x, 0, 1))",
    r"\int_0^1 dx": "integral(1, (x, 0, 1))",
    "∫_0^1 θ² dθ": "integral(theta^2, (theta, 0, 1))",
    r"\sin^2 x + \cos^{2}(x)": "sin(x)^2 + cos(x)^2",
    r"\sin x \cos x + \arctan x": "sin(x)*cos(x) + atan(x)",
    r"\tan x + \arcsin(x)": "sin(x)/cos(x) + pi()/2 - acos(x)",
    r"2\mathrm{\pi} + \uppi^2 + \pi() + \pi": "2*pi() + pi()^2 + pi() + pi",
    r"\pi(1-\rho)": "pi*(1 - rho)",
    "3!=7": "3 != 7",
    "product + integral + sin": "product + integral + sin",
}
REFUSALS = {
    "n!!": "unexpected `!`",
    "$2^n!$": "what this is the factorial of",
    "$n!=6$": "put a space",
    "factorial(10^9)": "up to 10000",
    "product(i, (i, 1, oo))": "has a last factor",
    "product(x_i, (i, 1, n))": "does not vary",
    r"\int x\,dx": "needs both bounds",
    r"\int_0^1 x": "needs a differential",
    r"(\int_0^1 x) dx": "needs a differential",
    r"\int_0^1 dx\, x^2": "outside the integral",
    r"\int_0^1 dx/(1+x)": "outside the integral",
    r"\int_0^1 dx \cdot a \cdot x": "outside the integral",
    r"\prod_{i=1}^n i / n!": "reaches this",
    r"\prod_{i=1}^n i \prod_{j=1}^m j": "reaches this",
    r"\prod_{i=1}^n i \times \prod_{i=1}^m i": "reaches this",
    r"\forall t: t^2 > a \iff a < 0": "may end at the arrow",
    r"\forall t > 0: t > a \implies a \le 0": "may end at the arrow",
    r"\int_0^1 x\,dF(x)": "write the density",
    r"\int_0^1 x\,dx^2": "unexpected",
    r"\sin^{-1} x": "an inverse",
    r"\sin 2x": "how far",
    "$sin x$": "word or a product",
}


@pytest.mark.parametrize("text", READINGS)
def test_notation_is_read_as_meant_and_printed_so_that_it_reads_back(text):
    term = parse(text)
    assert str(term) == READINGS[text]
    assert str(parse(str(term))) == str(parse(f"${to_latex(term)}$")) == str(term)
    assert to_sympy(from_sympy(to_sympy(term))) == to_sympy(term)


@pytest.mark.parametrize("text", REFUSALS)
def test_doubtful_notation_is_refused(text):
    with pytest.raises(InputError, match=REFUSALS[text]):
        parse(text)


def test_a_declared_name_is_not_taken_for_a_newer_function():
    scope = {name: symbol(name) for name in ("product", "d")}
    assert str(parse("product(1 - product)", scope)) == "product*(1 - product)"
    assert str(parse(r"\int_0^1 d x \, dx", scope)) == "integral(d*x, (x, 0, 1))"
