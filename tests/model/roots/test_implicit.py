"""Zeros and optima with no closed form."""

import math

import pytest

from derive import (
    BirthDeath,
    Eq,
    Integral,
    Paper,
    diff,
    exp,
    log,
    maximize,
    oo,
    simplify,
    solve_for,
    value,
    verify,
)
from derive.core.errors import InputError
from derive.paper.solver import Request, Solver, audited


def test_an_equation_with_an_integral_has_a_closed_solution():
    paper = Paper("tail")
    x, lam, v, t, u = paper.positive("x lambda v t u")
    joining = Eq(x, lam * Integral(exp(-u / v) / v, (u, t, oo)))
    least = paper.define("least", solve_for(joining, t, context=paper.context))
    assert value(least, {x: 1, lam: 4, v: 3}) == pytest.approx(3 * math.log(4))
    assert verify(paper)


def test_a_root_on_an_endless_range_is_shown_to_exist():
    paper = Paper("endless")
    x, c = paper.positive("x c")
    found = paper.define("y", solve_for(Eq(exp(-x), c * x), x, between=(0, oo)))
    paper.claim("small", found < 1 / c)
    assert value(found, c=1) == pytest.approx(0.5671432904097838)  # the omega constant
    assert verify(paper)


def test_an_optimum_on_an_endless_range_has_no_closed_form():
    paper = Paper("effort")
    x, R = paper.positive("x R")
    best = paper.define("best", maximize(R * log(1 + x) - exp(x) + x, over=x))
    found = float(value(best, R=2))
    assert 2 / (1 + found) == pytest.approx(math.exp(found) - 1)
    assert verify(paper)


def test_an_unknown_function_has_its_optimum_on_an_endless_range():
    paper = Paper("general")
    x, a, b, c = paper.positive("x a b c")
    V = paper.function("V", of=x, assume="diff(V, x, 2) < 0")
    paper.assume(a < b, diff(V, x).subs(x=a) > c, diff(V, x).subs(x=b) < c)
    best = paper.define("best", maximize(V - c * x, over=x))
    assert value(best, V="2*sqrt(x)", c="1/3") == 9
    assert verify(paper)


def test_an_equation_with_two_solutions_is_not_taken_to_have_one():
    paper = Paper("twice")
    x = paper.positive("x")
    paper.define("y", solve_for(Eq(exp(x), 3 * x), x, between=(0, 2)))
    assert verify(paper, "y-unique")["y-unique"].verdict == "refuted"


def test_an_equation_with_no_closed_form_asks_for_a_range():
    x = Paper("range").positive("x")
    with pytest.raises(InputError, match="between"):
        solve_for(Eq(exp(-x), x), x)


def test_a_solver_refuses_a_body_that_breaks_the_hypotheses():
    paper = Paper("bodies")
    x, c = paper.positive("x c")
    V = paper.function("V", of=x, assume="diff(V, x, 2) < 0")
    paper.assume(x < 4, diff(V, x).subs(x=1) > c, diff(V, x).subs(x=3) < c)
    best = paper.define("best", maximize(V - c * x, over=x))

    def solved(body):
        return audited(Solver((), lambda _: {"x": value(best, V=body, c=1)})).run(Request({}))["x"]

    assert solved("3*log(x)") == 3
    with pytest.raises(InputError, match="best-optimal` is refuted"):
        solved("x^2/2")


def test_a_cubic_optimum_ignores_the_zeros_past_stability():
    paper = Paper("crowded")
    x, lam, mu, v, C = paper.positive("x lambda mu v C")
    revenue = x * (v * (1 - x / lam) - C * BirthDeath(x, mu).mean_sojourn)
    best = paper.define("best", maximize(revenue, over=(x, 0, lam)))
    # The slope is 400*(1 - 2*x/100) - 196*2/(2 - x)^2, and it has two more zeros above 2.
    assert value(best, {lam: 100, mu: 2, v: 400, C: 196}) == 1


def test_simplify_works_out_an_integral_under_the_assumptions():
    paper = Paper("mean")
    u, v = paper.positive("u v")
    mean = simplify(Integral(u * exp(-u / v) / v, (u, 0, oo)), context=paper.context)
    assert "integral" not in str(mean)
    assert value(mean, v=3) == 3
