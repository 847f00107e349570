"""Terms as text and as LaTeX."""

import math
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive.convert.latex import to_latex
from derive.core.functions import Sum, constant, diff, limit, oo
from derive.core.names import latex_name
from derive.core.term import COMPARISONS, apply, number, symbol
from derive.core.text import to_text
from derive.syntax import parse

NAMES = "x a d e f E lambda mu Delta C_W lambda_s__1 p_star G_tilde S_hat_p n_e x_prime cost"
NUMBERS = [
    0,
    1,
    2,
    3,
    -1,
    Fraction(1, 2),
    Fraction(-2, 3),
    Fraction(231, 100),
    Fraction(25, 10**12),
]
symbols = st.sampled_from([symbol(name) for name in NAMES.split()])
leaves = symbols | st.sampled_from([number(value) for value in NUMBERS])
PRIME = 2**61 - 1


def applied(ops, *parts):
    return st.builds(apply, st.sampled_from(ops), *parts)


def larger(e):
    return st.one_of(
        applied(["+", "*", "/", "min", "max"], e, e),
        applied(["+", "*"], e, e, e),
        applied(["^"], e, leaves | applied(["+", "*", "/"], symbols, e)),
        applied(["neg", "neg", "sqrt", "log", "abs", "floor", "ceil"], e),
        applied(["exp"], symbols | applied(["*", "/"], e, symbols)),
        applied(["if"], applied(COMPARISONS, e, e), e, e),
        st.builds(diff, applied(["+", "*", "/"], e, e), symbols, st.sampled_from([1, 2])),
        st.builds(Sum, e, st.tuples(st.just(symbol("i")), leaves, e | st.just(oo))),
        st.builds(limit, e, symbols, leaves, st.sampled_from(["", "+", "-"])),
    )


expressions = st.recursive(leaves, larger, max_leaves=8)
formulas = st.recursive(
    applied(COMPARISONS, expressions, expressions),
    lambda f: applied(["and", "or", "->", "<->"], f, f) | applied(["not"], f),
    max_leaves=3,
)


def meaning(term):
    """A value modulo a prime, with arithmetic carried out and every other operation opaque.

    Terms that differ only in grouping, as `-(a*b)` and `(-a)*b` do, get the same value.
    """
    if (exact := constant(term)) is not None:
        return exact.numerator * pow(exact.denominator, -1, PRIME) % PRIME
    if term.op in ("and", "or"):
        flat = (a.args if a.op == term.op else (a,) for a in term.args)
        regrouped = apply(term.op, *(part for parts in flat for part in parts))
        if regrouped is not term:
            return meaning(regrouped)
    values = [meaning(arg) for arg in term.args]
    if term.op in ("+", "*", "neg"):
        return {"+": sum(values), "*": math.prod(values), "neg": -values[0]}[term.op] % PRIME
    if term.op == "/":
        return values[0] * pow(values[1], PRIME - 2, PRIME) % PRIME
    return random.Random(repr((term.op, term.value, values))).randrange(PRIME)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(expressions | formulas)
def test_printed_text_and_latex_read_back_with_the_same_meaning(term):
    assert meaning(parse(to_text(term))) == meaning(term)
    assert meaning(parse(f"${to_latex(term)}$")) == meaning(term)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("mu - lambda", r"\mu - \lambda"),
        ("a - (b - c)", "a - (b - c)"),
        ("lambda/(mu*(mu - lambda))", r"\frac{\lambda}{\mu (\mu - \lambda)}"),
        ("(a/b)^2", r"\left(\frac{a}{b}\right)^{2}"),
        ("(-x)^2", "(-x)^{2}"),
        ("2*3", r"2 \cdot 3"),
        ("p_star^2", "(p^{*})^{2}"),
        ("0 < rho <= 1", r"0 < \rho \le 1"),
        ("4.62", "4.62"),
        ("2.5e-11", r"2.5 \times 10^{-11}"),
        ("sum(rho^n, (n, 0, oo))", r"\sum_{n=0}^{\infty} \rho^{n}"),
    ],
)
def test_a_term_prints_in_the_order_and_the_form_it_was_given(text, latex):
    assert (to_text(parse(text)), to_latex(parse(text))) == (text, latex)


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("S_hat_p", r"\hat{S}_{p}"),
        ("K_t_star", "K_{t}^{*}"),
        ("lambda_s__1", r"\lambda_{s}^{(1)}"),
        ("lambda_eff", r"\lambda_{\mathrm{eff}}"),
        ("mu2", r"\mu_{2}"),
        ("_x", r"\mathrm{\_x}"),
        (r"\input{x}", r"\mathrm{?input?x?}"),
    ],
)
def test_any_name_is_typeset_as_one_symbol(name, latex):
    assert latex_name(name) == latex


def test_a_number_longer_than_python_will_convert_is_printed():
    assert to_text(number(10**5000)) == "1" + "0" * 5000
