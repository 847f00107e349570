from fractions import Fraction as F

import mpmath
import pytest

from derive import (
    BirthDeath,
    Eq,
    InputError,
    Min,
    Paper,
    diff,
    exp,
    holds,
    log,
    maximize,
    sqrt,
    value,
    verify,
)
from derive.core.derivation import derivations
from derive.model.roots.search import sign_change
from derive.run.crosscheck.numeric import evaluate


def solved(objective, over="x", positive="", real="", assume=()):
    """A paper whose one definition is the maximiser of a function of its symbols."""
    paper = Paper("maximum")
    for declare, names in ((paper.positive, positive), (paper.real, real)):
        if names:
            declare(names)
    paper.assume(*assume)
    span = paper.read(over) if isinstance(over, str) else (paper.read("x"), *over)
    f = objective(paper.scope) if callable(objective) else paper.read(objective)
    return paper, paper.define("best", maximize(f, over=span))


def confirmed(paper):
    results = verify(paper, jobs=1)
    return bool(paper.claims) and all(results[id].verdict == "proved" for id in paper.claims)


def is_at(best, at, expected):
    """Both the closed form and the direct search find the expected point."""
    with mpmath.workdps(40):
        direct = list(derivations(best))[-1].route(lambda term: evaluate(term, at))
    return float(value(best, at)) == pytest.approx(expected, abs=1e-9) == float(direct)


def test_the_sample_paper_is_proved():
    paper = Paper("toll", title="Tolls in an unobservable M/M/1 queue")
    x, mu, R, C = paper.positive("x mu R C")
    paper.assume(x < mu, C < R * mu)
    queue = BirthDeath(arrival=x, service=mu)
    W = paper.define("W", queue.mean_sojourn, "Mean time in the system")
    best = paper.define("x^*", maximize(x * (R - C * W), over=x), "Best joining rate")
    paper.claim("eq-3", Eq(best, mu - sqrt(C * mu / R)))
    paper.claim("proposition-1", diff(best, R) > 0, "A larger reward admits more customers")
    assert confirmed(paper)
    assert not holds(Eq(best, best), mu=1, R=1, C=2), "it was derived only for C < R mu"


def test_the_unstable_root_is_dropped_and_the_corner_kept():
    def profit(s):
        return s["x"] * (s["R"] - s["C"] * BirthDeath(s["x"], s["mu"]).mean_sojourn)

    paper, best = solved(profit, positive="x mu R C")
    assert is_at(best, {"mu": 1, "R": 4, "C": 1}, 0.5)
    assert is_at(best, {"mu": 1, "R": 1, "C": 4}, 0)
    paper.claim("positive", paper.read("best > 0 <-> R*mu > C"))
    assert confirmed(paper)


def test_a_slack_constraint_is_a_regime_of_its_own():
    paper, best = solved("R*x - x^2", positive="R mu", real="x", assume=["x <= mu"])
    assert is_at(best, {"R": 3, "mu": 2}, 1.5)
    assert is_at(best, {"R": 5, "mu": 2}, 2)
    assert confirmed(paper)


def test_a_bound_and_stability_may_each_be_the_tighter_one():
    def profit(s):
        return s["x"] * (9 - BirthDeath(s["x"] * s["a"], 1).mean_sojourn)

    paper, best = solved(profit, over=(0, 1), positive="x a")
    assert is_at(best, {"a": F(1, 2)}, 1)
    assert is_at(best, {"a": 2}, 1 / 3)
    assert confirmed(paper)


@pytest.mark.parametrize("over", [(0, 1), "x"])
def test_the_root_of_a_quintic_stays_implicit(over):
    paper, best = solved("x - x^6/6 - t*x^2/2", over, positive="x t")
    assert any(term.op == "root" for term in best.walk())
    assert is_at(best, {"t": 1}, 0.754877666246693)
    assert confirmed(paper)


@pytest.mark.parametrize(("over", "angle"), [("x", 8), ((0, 2), 2)])
def test_the_higher_of_two_peaks_is_a_real_root_of_the_cubic(over, angle):
    paper, best = solved("3*x^2/2 - x - x^4/4", over, real="x")
    assert is_at(best, {}, float(2 * mpmath.cos(angle * mpmath.pi / 9)))
    assert confirmed(paper)


def test_the_least_root_of_the_cubic_is_found_between_0_and_1():
    _, best = solved("x^4/4 - 3*x^2/2 + x", (0, 1), real="x")
    assert is_at(best, {}, 0.347296355333861)


@pytest.mark.parametrize(
    ("objective", "a", "expected"),
    [("(x - a)^2", 0.25, 1), ("(x - a)^2", 0.75, 0), ("a*x", -1, 0), ("a*x", 2, 1)],
)
def test_a_convex_objective_peaks_at_the_better_end(objective, a, expected):
    paper, best = solved(objective, (0, 1), real="x a")
    assert is_at(best, {"a": F(a)}, expected)
    assert confirmed(paper)


def test_a_maximum_may_sit_at_a_kink():
    paper, best = solved(lambda s: s["x"] * Min(s["c"], s["a"] - s["x"]), positive="x a c")
    assert is_at(best, {"a": 10, "c": 2}, 8)
    assert is_at(best, {"a": 10, "c": 7}, 5)
    assert confirmed(paper)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x, a: a * log(x) - x, 3),
        (lambda x, a: a * sqrt(x) - x, 2.25),
        (lambda x, a: x * exp(-a * x), 1 / 3),
    ],
)
def test_objectives_need_not_be_rational(function, expected):
    paper, best = solved(lambda s: function(s["x"], s["a"]), positive="x a")
    assert is_at(best, {"a": 3}, expected)
    assert confirmed(paper)


@pytest.mark.parametrize(
    ("objective", "over"),
    [("x^3 - 3*a^2*x", "x"), ("x^4 - a*x", (0, None)), ("x + a/x", (0, 3)), ("exp(x) - a*x", "x")],
)
def test_an_objective_with_no_maximum_is_refused(objective, over):
    with pytest.raises(InputError, match="no maximum|pole"):
        solved(objective, over, real="x", positive="a")


@pytest.mark.parametrize("objective", ["exp(x) - a*x", "x^4 - a*x", "x^2 - a*sqrt(x)"])
def test_a_trough_is_not_taken_for_a_peak(objective):
    paper, best = solved(objective, (0, 2), positive="x a")
    assert [value(best, a=a) for a in (2, 9)] == [2, 0]
    assert confirmed(paper)


def test_a_corner_is_kept_where_the_stationary_point_does_not_exist():
    _, best = solved("a*x - exp(x)", (0, 2), real="x a")
    assert [float(value(best, a=a)) for a in (-1, 2, 9)] == pytest.approx([0, mpmath.log(2), 2])


@pytest.mark.parametrize(
    ("objective", "expected"), [("x*(a*log(3/x))", 3 / mpmath.e), ("x^2/x*(a - x)", 1)]
)
def test_an_end_is_left_out_where_the_objective_as_written_is_undefined(objective, expected):
    paper, best = solved(objective, positive="x a")
    assert float(value(best.subs({paper.scope["a"]: 2}))) == pytest.approx(float(expected))
    assert confirmed(paper)


def test_an_objective_may_hold_an_optimum_whose_condition_is_undefined_at_an_end():
    paper = Paper("nested")
    x, y = paper.positive("x y")
    inner = paper.define("r", maximize(x * (2 - 1 / y), over=(x, 0, 1)))
    assert value(paper.define("best", maximize(inner * y * (4 - y), over=y))) == 2
    assert confirmed(paper)


def test_the_search_stays_inside_its_bracket():
    with mpmath.workdps(40):
        low, high = mpmath.mpf("0.01"), mpmath.mpf("0.99")
        found = sign_change(lambda t: 4 - 1 / (1 - t) ** 2, low, high, mpmath.mpf(10) ** -35)
        assert abs(found - 0.5) < 1e-34


def test_a_tiny_slope_is_not_taken_for_a_stationary_point():
    _, best = solved("-exp(-x)", (30, 40), real="x")
    assert is_at(best, {}, 40)


@pytest.mark.parametrize(
    ("objective", "options", "cause"),
    [
        ("x*(4 - 1/(a - x))", {}, "pole"),
        ("a*x", {}, "only approached"),
        ("a", {}, "does not depend"),
        ("x", {"over": (2, 1)}, "lies between"),
        ("x", {"over": "2*x"}, "symbol"),
        ("-x^2", {"over": (float("inf"), 1)}, "cannot bound"),
        ("-x^2", {"over": (0, float("-inf"))}, "cannot bound"),
        ("x", {"assume": ["x^2 < a"]}, "cannot be read as a bound"),
        ("floor(x) - x^2", {}, "inside `floor`"),
    ],
)
def test_bad_input_is_refused_with_its_cause(objective, options, cause):
    with pytest.raises(InputError, match=cause):
        solved(objective, positive="x a", **options)


def test_a_maximum_is_kept_where_the_leading_coefficient_vanishes():
    paper, best = solved("R*x - x^2 - c*x^3", positive="R x", real="c", assume=["c >= 0"])
    assert [value(best, R=5, c=c) for c in (0, 1)] == [F(5, 2), 1]
    assert confirmed(paper)
