from fractions import Fraction

import pytest

from derive import Eq, Max, Paper, Sum, parse, sqrt

x, y, i = map(parse, "xyi")


def stated(statement, printed):
    paper = Paper("printed")
    paper.positive("x y")
    paper.define("W", 1 / (x + y), of=x)
    return paper.claim("c", statement, printed=printed).statement.claim


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        (x < -1, "x < -1"),
        (x > 2, "2 < x"),
        (x < 0.5, r"x < \frac{1}{2}"),
        (x**2 / 2 < Fraction(-7, 2), r"\frac{1}{2} x^2 < -(7/2)"),
        (Eq(x - 2 * y, 1), "1 = -2y + x"),
        (-(x * y) / 3 > x * (y * x), "-x*y/3 > x*y*x"),
        ((x > 1) & (x < 2) & (y > 3), "y > 3 and (1 < x < 2)"),
        (sqrt(x) < Max(x, y), "x^(1/2) < max(y, x)"),
        (Sum(i * x, (i, 1, 3)) < 1, "sum(x*k, (k, 1, 3)) < 1"),
        (x * x < 1, "x^2 < 1"),
        (~Eq(x, 1), "x != 1"),
    ],
)
def test_the_statement_spelled_another_way_is_the_statement(statement, printed):
    assert stated(statement, printed) is statement


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        (x < 1, "1 < x"),
        (x < 1, "x <= 1"),
        (x - y < 1, "y - x < 1"),
        (x / y < 1, "x < y"),
        (x / y < 1, "y/x < 1"),
        (x * x < 1, "x < 1"),
        (1 / (1 / x) < 1, "x < 1"),
        ("W < 1", "1/(x + y) < 1"),
        ("W(1) < 1", "W(2) < 1"),
    ],
)
def test_another_formula_is_claimed_to_be_equivalent(statement, printed):
    assert stated(statement, printed).op == "<->"


def test_a_printed_part_is_found_however_it_is_spelled():
    assert stated(x > y * 0.5, r"\frac{y}{2}") is (x > y * 0.5)
