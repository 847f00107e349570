"""Declared functions and sequences, primes and quantifiers, in each spelling."""

import pytest
import sympy

from derive import InputError, diff, parse
from derive.convert.latex import to_latex
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core import notation
from derive.core.term import symbol
from derive.core.unknowns import function
from derive.syntax import Reader, declared

x, mu = symbol("x"), symbol("mu")
SCOPE = declared(["f", "g", "c_H", "phi"], ["p", "pi"]) | {"W": function("W")(x, mu)}

READINGS = {
    "f(x + 1) > g(x, 2)": "f(x + 1) > g(x, 2)",
    r"f\left(x\right) \phi(t)^2": "f(x)*phi(t)^2",
    "f'(x) + f′′(2x)": "f'(x) + f''(2*x)",
    r"f^{\prime}(x) + f^{(4)}(0)": "f'(x) + f''''(0)",
    "diff(f(x), x, 2)": "f''(x)",
    r"\frac{d f(x)}{dx}": "f'(x)",
    r"c_H'(q)": "c_H'(q)",
    "diff(f(x^2), x)": "diff(f(x^2), x)",
    "diff(g(x, x), x)": "diff(g(x, x), x)",
    "at(diff(g(x, y), y), x=1)": "g_2(1, y)",
    "g_21(a, b)": "g_12(a, b)",
    "W + W(1, 2) + W(mu=3)": "W(x, mu) + W(1, 2) + W(x, 3)",
    r"W_{x\mu} + W_x(a, b)": "W_12(x, mu) + W_1(a, b)",
    r"\frac{\partial W}{\partial \mu}": "W_2(x, mu)",
    "p[n + 1] - p[i, j]": "p[n + 1] - p[i, j]",
    r"p_{n+1} \le 2 p_n^2 + \pi_{i,j}": "p[n + 1] <= 2*p[n]^2 + pi[i, j]",
    "pₙ₊₁ = p₀": "p[n + 1] = p[0]",
    r"\sum_{i=0}^{n} p_i": "sum(p[i], (i, 0, n))",
    "forall(s, forall(t, f(s) < f(t)))": "forall(s, t, f(s) < f(t))",
    "forall(t > 0, f(t) > 0)": "forall(t, t > 0 -> f(t) > 0)",
    "forall(t in R, n in Z, g(t, n) > 0)": "forall(t in R, n in Z, g(t, n) > 0)",
    r"\forall s, t > 0: f(s) > t": "forall(s, t, s > 0 and t > 0 -> f(s) > t)",
    r"\forall m, n \in \mathbb{Z} \colon p_m > n": "forall(m in Z, n in Z, p[m] > n)",
    r"f(t) > 0, \quad \forall t \in (0, 1]": "forall(t, 0 < t <= 1 -> f(t) > 0)",
    r"f(t) > 0 \text{ for all } t": "forall(t, f(t) > 0)",
    "x > 0 ∧ (∀ n ∈ ℤ: p[n] > x)": "x > 0 and forall(n in Z, p[n] > x)",
    "increasing(f) and decreasing(p, 0, oo)": "increasing(f) and decreasing(p, 0, oo)",
    "convex(f, -oo, t) or concave(g, s, 1)": "convex(f, -oo, t) or concave(g, s, 1)",
    "smooth(f, 0, 1)": "smooth(f, 0, 1)",
}


@pytest.mark.parametrize("typed", READINGS)
def test_each_spelling_is_read_and_printed_so_that_it_reads_back(typed):
    term = parse(typed, SCOPE)
    assert str(term) == READINGS[typed]
    assert str(parse(str(term), SCOPE)) == str(parse(f"${to_latex(term)}$", SCOPE)) == str(term)
    assert notation.read(notation.write(term)) is term


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("f + 1", r"needs its argument, as in f\(x\)"),
        ("f' > 0", r"needs its argument, as in f'\(x\)"),
        ("p_n > 0", r"write p\[n\]"),
        ("p(n) > 0", r"write p\[n\]"),
        ("$p_{ij}$", "put a comma between two indices"),
        ("g'(x, y)", "write g_1 for"),
        ("f_1(x)", "not a known function"),
        ("g_3(x, y)", "has only 2 arguments"),
        ("W(1)", "takes 2 arguments, not 1"),
        ("h(x)", "declare the function"),
        ("convex(x)", "name of a declared function"),
        ("convex(W)", "function of one argument"),
        ("convex(f, 0)", "for an interval"),
        ("smooth(p)", "has no derivative"),
        ("forall(t, t, f(t) > 0)", "quantified twice"),
        ("forall(t + 1, f(t) > 0)", "expected a symbol"),
        (r"\forall t, f(t) > 0", "put a colon"),
        (r"\forall n \in \mathbb{N}: p_n > 0", "may start at 0 or at 1"),
        ("forall(t, n in Z)", "only `forall` takes such a range"),
    ],
)
def test_a_misuse_is_refused_with_its_cause(typed, message):
    with pytest.raises(InputError, match=message):
        parse(typed, SCOPE)


def test_a_range_with_two_symbols_says_which_is_quantified():
    reader = Reader(SCOPE)
    reader.formula(r"\forall s < t: f(s) < f(t)")
    assert reader.notes == ["`s < t` quantifies only `s`"]


def test_a_shape_at_other_ends_does_not_capture_them():
    moved = parse("increasing(f, a, oo)", SCOPE).subs(a=symbol("s"))
    assert moved.free == {"s"}


def test_sympy_has_the_same_functions_and_derivatives():
    f, t = sympy.Function("f"), sympy.Symbol("t")
    assert str(from_sympy(f(t**2).diff(t) + sympy.IndexedBase("p")[1])) == "p[1] + 2*t*f'(t^2)"
    chain = to_sympy(diff(parse("g(x^2, x)", SCOPE), x))
    assert sympy.simplify(chain - to_sympy(parse("2*x*g_1(x^2, x) + g_2(x^2, x)", SCOPE))) == 0


def test_the_derivative_of_a_declared_function_gets_no_note():
    reader = Reader({"V": function("V")(symbol("x"))})
    reader.formula("V' > 0 and V'' < V")
    assert not reader.notes
