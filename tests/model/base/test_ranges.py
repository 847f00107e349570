"""Optima and equilibria whose parameters hold a floor or a symbolic power."""

from fractions import Fraction

import pytest

from derive import InputError, Paper, floor, joining_equilibrium, maximize, simplify, value, verify

POINT = {"a": Fraction(1, 2), "b": Fraction(5, 2)}  # t = 1/4


def model():
    paper = Paper("ranges")
    a, b = paper.positive("a b")
    p = paper.probability("p")
    paper.assume(a < 1)
    t = paper.define("t", a ** paper.define("n", floor(b)))
    return paper, p, t


def test_a_denominator_that_needs_the_range_of_a_power_is_no_pole():
    paper, p, t = model()
    share = paper.define("share", joining_equilibrium(1 / (2 - t + p * (1 - t)) - t * 2, over=p))
    assert value(share, POINT) == Fraction(1, 3) and not verify(paper).unexpected


def test_a_ratio_of_quadratics_peaks_where_a_grid_says():
    paper, p, t = model()
    gain = p * (1 - p) / (1 + t * p)
    best = value(paper.define("best", maximize(gain, over=(p, 0, 1))), POINT)
    grid = max(range(1001), key=lambda k: k * (1000 - k) / (4000 + k)) / 1000
    assert abs(best - grid) < 0.001 and not verify(paper).unexpected


def test_a_true_pole_is_still_refused():
    paper, p, t = model()
    with pytest.raises(InputError, match="has a pole"):
        paper.define("best", maximize(p / (2 * p - t), over=(p, 0, 1)))


def test_a_simplified_term_has_the_same_value_and_the_names_asked_for():
    paper, p, t = model()
    idle = paper.define("idle", 1 - p * t)
    short = paper.define("short", simplify(1 / (1 - p * t) + p * t, p=idle))
    assert "idle" in str(short.args[0]) and "p" not in str(short.args[0])
    assert value(short, POINT, p=1) == Fraction(19, 12)
    with pytest.raises(InputError, match="not linear in `a`"):
        simplify(p * t, a=t)
