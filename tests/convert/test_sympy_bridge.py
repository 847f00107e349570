"""Terms to SymPy and back."""

import random
from fractions import Fraction

import pytest
import sympy

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.errors import InputError
from derive.core.functions import constant
from derive.core.term import apply, number, symbol
from derive.syntax import parse

x, mu, lam, rho = sympy.symbols("x mu lambda rho", real=True)


def rational_function(chance, depth):
    if depth == 0:
        return chance.choice(
            [*map(symbol, ("x", "mu", "n")), *map(number, (1, -2, Fraction(3, 5)))]
        )
    left, right = (rational_function(chance, chance.randrange(depth)) for _ in range(2))
    if chance.random() < 0.2:
        return left ** chance.choice([-3, -2, 2, 3])
    return apply(chance.choice("++*/"), left, chance.choice([right, -right]))


def test_a_round_trip_through_sympy_keeps_the_value():
    chance, compared = random.Random(0), 0
    point = {"x": Fraction(17, 7), "mu": Fraction(-31, 11), "n": Fraction(53, 13)}
    for _ in range(400):
        term = rational_function(chance, 5)
        if (value := constant(term.subs(point))) is not None:
            assert constant(from_sympy(to_sympy(term)).subs(point)) == value, term
            compared += 1
    assert compared > 300


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (-lam / (lam - mu), "lambda/(mu - lambda)"),
        (-rho + 1, "1 - rho"),
        (sympy.Float(0.1) * x, "x/10"),
        (sympy.Symbol(r"\lambda_{s}") ** sympy.S.Half, "sqrt(lambda_s)"),
        (sympy.Piecewise((x, x > 0), (0, True)), "if(x > 0, x, 0)"),
    ],
)
def test_sympys_expressions_read_as_a_paper_would_write_them(expression, text):
    assert str(from_sympy(expression)) == text


def test_names_that_sympy_reserves_stay_plain_symbols():
    assert {s.name for s in to_sympy(parse("E*I^2 + N + pi")).free_symbols} == {"E", "I", "N", "pi"}


def test_a_guard_survives_only_when_conditions_are_asked_for():
    term = parse("guard(x > 0, 1/x)")
    assert to_sympy(term) == 1 / x
    assert from_sympy(to_sympy(term, conditions=True)) is term


def test_a_sum_with_reversed_bounds_is_zero():
    assert to_sympy(parse("sum(i, (i, 5, 2))")).doit() == 0


def test_a_derivative_is_taken_before_its_point_is_set():
    assert to_sympy(parse("at(diff(x^3, x), x=2)")) == 12


def test_an_implicit_root_has_a_value_and_a_derivative():
    root = to_sympy(parse("root(y^2 - x, y, 0, 9)"))
    assert abs(root.subs(x, 2).evalf(30) - sympy.sqrt(2).evalf(30)) < 1e-28
    assert abs(root.diff(x).subs(x, 4).evalf(30) - 0.25) < 1e-28


@pytest.mark.parametrize("expression", [sympy.erf(x), sympy.I * x, sympy.nan, sympy.eye(2)])
def test_what_the_language_lacks_is_refused(expression):
    with pytest.raises(InputError, match="SymPy's"):
        from_sympy(expression)


@pytest.mark.parametrize("left", [sympy.Integer(2), sympy.Rational(1, 2), sympy.sqrt(2), x + 1])
def test_sympy_on_the_left_of_a_term_cancels_nothing_in_it(left):
    term = parse("y/y")
    for result in (left + term, left - term, left * term, left / term, left**term):
        assert term in result.walk()
