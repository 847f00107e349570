"""The facts that the checker takes for granted, against mpmath and plain sums."""

from fractions import Fraction
from inspect import signature
from itertools import product

import mpmath
import pytest

from derive.check import axioms
from derive.check.analysis import vanishing
from derive.check.known_series import SERIES
from derive.check.meaning import unfolding
from derive.check.meaning.evaluate import decided, meets
from derive.check.meaning.series import closed_form
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import ball
from derive.check.polynomials.algebraic import Undecided
from derive.core.errors import InputError
from derive.core.term import number, symbol
from derive.syntax import parse

GRID = [Fraction(text) for text in ("-2", "-1/2", "0", "1/3", "1", "3/2", "5")]


def at(term, **values):
    point = {name: number(Fraction(value)) for name, value in values.items()}
    return float(decided(point, lambda evaluation: ball(evaluation.value(unfold(term))), 1024))


TESTED_APART = (*SERIES, "Taylor", "Gamma", "least integer", "none before")


@pytest.mark.parametrize("name", [name for name in axioms.AXIOMS if name not in TESTED_APART])
def test_each_axiom_holds_on_a_grid(name):
    count = len(signature(axioms.AXIOMS[name]).parameters)
    for values in product(GRID, repeat=count):
        assert meets(axioms.instance(name, list(map(number, values))), {}), values


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("x^3/(1 + x^2)", lambda x: x**3 / (1 + x**2)),
        ("sqrt(x)*log(x) - exp(-x^2)", lambda x: x**0.5 * mpmath.log(x) - mpmath.exp(-(x**2))),
        ("x^x + 2^x", lambda x: x**x + 2**x),
        (
            "max(x, 1/x) + abs(x - 2) + floor(x)*x",
            lambda x: max(x, 1 / x) + abs(x - 2) + int(x) * x,
        ),
        ("sum(i*(x/2)^i, (i, 0, oo))", lambda x: x / 2 / (1 - x / 2) ** 2),
        ("root(y^3 + y - x, y, 0, 9)", lambda x: mpmath.findroot(lambda y: y**3 + y - x, 1)),
    ],
)
@pytest.mark.parametrize("x", [0.25, 1.5])
def test_a_derivative_is_the_slope(text, function, x):
    slope = (function(x + 1e-6) - function(x - 1e-6)) / 2e-6
    assert at(parse(f"diff({text}, x)"), x=x) == pytest.approx(float(slope), rel=1e-6)


@pytest.mark.parametrize("text", ["abs(x)", "max(x, 0)", "floor(x)", "sqrt(x)", "x^(1/3)"])
def test_no_derivative_is_given_at_a_kink_or_an_end(text):
    with pytest.raises(Undecided):
        at(parse(f"diff({text}, x)"), x=0)


@pytest.mark.parametrize("r", GRID)
def test_the_closed_form_of_a_finite_sum_is_the_sum(r):
    closed = closed_form(parse("sum((i^2 - 3)*r^(i - a) + 2^i, (i, a, b))"))
    for a, b in product((-1, 0, 2), (1, 2, 5)):
        total = sum((i**2 - 3) * r ** (i - a) + Fraction(2) ** i for i in range(a, b + 1))
        assert at(closed, r=r, a=a, b=b) == pytest.approx(float(total))


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [
        ("power", ["1/2", "3"]),
        ("decay", ["5", "9/10", "y"]),
        ("decay", ["2", "-2", "floor(-y)"]),
        ("fraction", ["y^2/7"]),
        ("exp remainder", ["1/y", "2"]),
        ("log remainder", ["-1/y", "3"]),
        ("quotient", ["2^t - 1", "log(1 + t)", "t", "1"]),
        ("quotient", ["exp(t) - 1 - t - t^2/2", "t^2*(sqrt(1 + t) - 1)", "t", "3"]),
    ],
)
def test_a_vanishing_term_vanishes(kind, arguments):
    term, condition = vanishing(kind, symbol("y"), [parse(text) for text in arguments])
    assert meets(condition, {})
    assert abs(at(term, y=10**4 if kind == "decay" else 10**18)) < 1e-3


@pytest.mark.parametrize(
    "arguments",
    ["1 + t, t, t, 1", "t, 1 + t, t, 1", "t, t^2, t, 1", "t, t^2, t, 2", "sqrt(t), t, t, 1"],
)
def test_a_quotient_needs_zero_over_zero_up_to_its_order(arguments):
    _, condition = vanishing("quotient", symbol("y"), list(map(parse, arguments.split(","))))
    assert not meets(condition, {})


def test_nested_sums_share_one_limit():
    nested = parse("sum(sum(sum(1/(i + j + k), (k, 1, n)), (j, 1, n)), (i, 1, n))")
    expected = sum(1 / sum(indices) for indices in product(range(1, 11), repeat=3))
    assert at(nested, n=10) == pytest.approx(expected)
    with pytest.raises(Undecided, match="nested sums"):
        at(nested, n=5000)


def test_nested_sums_are_not_written_out_without_end(monkeypatch):
    monkeypatch.setattr(unfolding, "NESTED_TERMS", 1000)
    triangle = "sum(sum(sum(1/(i + j + k), (k, 1, j)), (j, 1, i)), (i, 1, {}))"
    assert at(parse(triangle.format(2))) == pytest.approx(1 / 3 + 1 / 4 + 1 / 5 + 1 / 6)
    with pytest.raises(InputError, match="nested sums"):
        unfold(parse(triangle.format(150)))
