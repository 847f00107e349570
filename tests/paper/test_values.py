from fractions import Fraction

import pytest
from mpmath import mp

from derive import InputError, holds, parse, root, value


def test_rational_arithmetic_is_exact():
    assert value("floor(a/b) + sqrt(9/4)", a=0.3, b="0.1") == Fraction(9, 2)
    assert value(r"\frac{1}{\lambda}", {"λ": 3}) == Fraction(1, 3)
    assert value("sqrt(2)^2 - 2") == 0


@pytest.mark.parametrize("digits", [5, 30, 1000])
def test_every_digit_asked_for_is_right_whatever_cancels(digits):
    found = value("sqrt(x + 1) - sqrt(x)", x=10**200, digits=digits)
    with mp.workdps(digits + 10):
        expected = 1 / (mp.sqrt(10**200 + 1) + mp.mpf(10) ** 100)
        assert abs(found / expected - 1) < mp.mpf(10) ** -digits


def test_a_vast_power_of_a_number_near_one_has_a_value():
    found = value("rho^n", rho=1 - Fraction(1, 10**40), n=10**40)
    with mp.workdps(40):
        assert abs(found * mp.e - 1) < 1e-30


def test_an_exact_tie_is_recognised():
    y = parse("y")
    assert holds(r"x^3 + 1 = 3*x", x=root(y**3 - 3 * y + 1, y, 0, 1))
    assert not holds("sqrt(2) + sqrt(3) > sqrt(5 + 2*sqrt(6))")
    assert holds("sqrt(2) + sqrt(3) + 1e-300 > sqrt(5 + 2*sqrt(6))")


def test_an_undefined_formula_does_not_hold_and_nor_does_its_negation():
    assert not holds("1/x > 0", x=0)
    assert not holds("not 1/x > 0", x=0)


@pytest.mark.parametrize(
    ("text", "at", "cause"),
    [
        ("1/x", {"x": 0}, "undefined here: division by zero"),
        ("x + y", {"x": 0}, "`y` needs a value"),
        ("x", {"x": "y"}, "must be a number"),
        ("limit(sin(t), t, oo)", {}, "does not converge"),
        ("x > 0", {"x": 1}, "expression"),
    ],
)
def test_a_term_without_a_certain_value_is_an_error(text, at, cause):
    with pytest.raises(InputError, match=cause):
        value(text, at)
