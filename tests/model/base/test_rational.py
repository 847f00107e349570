from fractions import Fraction

import pytest

from derive import InputError, RationalFunction, value

X, Y = RationalFunction.of("x", "y")


@pytest.mark.parametrize(
    "function",
    [
        lambda x, y: (1 - x**3) / (1 - x) - y,
        lambda x, y: Fraction(2, 3) / (x + y) ** -2 + 1 / x * -y,
        lambda x, y: (3 - x) / (2 * y - 5) / 4,
        lambda x, y: x / x - 1,
    ],
)
def test_symbols_compute_what_numbers_do(function):
    x, y = Fraction(-2, 7), Fraction(5, 3)
    found = function(X, Y)
    assert found.subs(x=x).subs(y=y).constant == function(x, y)
    assert value(found.term, {"x": x, "y": y}) == function(x, y)


def test_equal_functions_are_one_key():
    assert len({(X**2 - 1) / (X - 1), 1 + X, X + Y - Y + 1}) == 1
    assert {X / X / 2: "half"}[Fraction(1, 2)] == "half" and X != Y and X.constant is None
    assert X and not X - X


def test_a_pole_is_a_division_by_zero():
    for divide in (lambda: X / (Y - Y), lambda: (1 / (X - 2)).subs(x=2)):
        with pytest.raises(ZeroDivisionError):
            divide()


def test_what_is_inexact_or_foreign_is_refused():
    (other,) = RationalFunction.of("z")
    for mistake in (lambda: X + 0.1, lambda: X * other, lambda: X**0.5, lambda: X.subs(z=1)):
        with pytest.raises(InputError):
            mistake()
