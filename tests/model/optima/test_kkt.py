from fractions import Fraction as F

import mpmath
import pytest

from derive import Eq, InputError, Paper, holds, log, parse, sqrt, value, verify
from derive.model.optima.program.kkt import Program
from derive.model.optima.program.newton import stationary_routes
from derive.model.roots.equation import solve_for
from derive.run.crosscheck.numeric import evaluate


def setting(parameters, variables):
    paper = Paper("program")
    declared = [paper.positive(name) for name in parameters.split()]
    return paper, *declared, *(paper.real(name) for name in variables.split())


def verdicts(paper):
    results = verify(paper, jobs=1)
    return {id: str(results[id].verdict) for id in paper.claims}


def all_proved(paper):
    return set(verdicts(paper).values()) == {"proved"}


def test_the_slack_case_is_kept_beside_the_binding_one():
    paper, R, mu, x = setting("R mu", "x")
    program = Program(R * x - x**2, x, [x <= mu], context=paper.context)
    slack, binding = program.regimes()
    assert (str(slack.region), str(binding.region)) == ("R <= 2*mu", "2*mu <= R")
    best = program.optimum()
    point = paper.define("x_star", best.point[x])
    assert [value(point, {"R": r, "mu": 2}) for r in (3, 4, 7)] == [F(3, 2), 2, 2]
    assert [value(best.multipliers[x <= mu], {"R": r, "mu": 2}) for r in (3, 7)] == [0, 3]
    assert all_proved(paper)
    for check in ("kkt", "covered", "optimal"):
        assert any(check in id for id in paper.claims)


def test_a_variable_declared_positive_does_not_lose_its_corner():
    paper = Paper("corner")
    R, C, x = paper.positive("R C x")
    best = Program((R - C) * x - x**2, x, [x >= 0], context=paper.context).optimum()
    assert [value(best.point[x], {"R": r, "C": 2}) for r in (1, 4)] == [0, 1]


def test_the_unstable_root_is_dropped_from_a_queue_with_a_corner():
    paper, R, C, mu, x = setting("R C mu", "x")
    program = Program(x * (R - C / (mu - x)), x, [x >= 0, x < mu], context=paper.context)
    assert len(program.regimes()) == 2
    point = paper.define("x_star", program.optimum().point[x])
    paper.claim("rate", Eq(point, mu - sqrt(C * mu / R)), assume=C < R * mu)
    paper.claim("closed", Eq(point, 0), assume=C >= R * mu)
    assert all_proved(paper)


def test_newtons_method_gives_the_digits_that_a_slightly_wrong_point_lacks():
    _, x = setting("", "x")
    route = stationary_routes(x - x**3 / 6, {x: parse("1.41421")})[x]
    with mpmath.workdps(50):
        assert abs(route(evaluate) - mpmath.sqrt(2)) < 1e-48


def test_two_goods_share_a_budget_in_three_regimes():
    paper, p, q, m, x, y = setting("p q m", "x y")
    budget = x + y <= m
    program = Program(p * x + q * y - x**2 - y**2, [x, y], [budget, x >= 0], context=paper.context)
    best = program.optimum()
    assert len(best.regimes) == 3
    for at, expected in (((2, 4, 5), (1, 2, 0)), ((4, 6, 3), (1, 2, 2)), ((1, 9, 2), (0, 2, 5))):
        found = (best.point[x], best.point[y], best.multipliers[budget])
        assert tuple(value(t, {p: at[0], q: at[1], m: at[2]}) for t in found) == expected
    paper.define("best", best.value)
    assert all_proved(paper)


def test_a_minimum_on_a_line_has_a_multiplier_of_either_sign():
    paper, k, m, x, y = setting("k m", "x y")
    line = Eq(x + y, m)
    best = Program(x**2 + k * y**2, [x, y], [line], minimize=True, context=paper.context).optimum()
    paper.claim("least", Eq(best.value, k * m**2 / (1 + k)))
    assert value(best.multipliers[line], {k: 1, m: 1}) == -1
    assert all_proved(paper)


def test_conditions_that_are_linear_in_no_variable_are_solved():
    paper, B, x, y = setting("B", "x y")
    best = Program(x * y, [x, y], [Eq(x**2 + y**2, B)], context=paper.context).optimum()
    paper.claim("half", Eq(best.value, B / 2))
    assert all_proved(paper)


def test_a_logarithm_has_its_stationary_point():
    paper, p, x = setting("p", "x")
    best = Program(log(1 + x) - p * x, x, [x >= 0], context=paper.context).optimum()
    assert [value(best.point[x], {p: price}) for price in (F(1, 4), 2)] == [3, 0]


def test_a_cubic_condition_keeps_its_root_implicit():
    paper, t, x = setting("t", "x")
    program = Program(x - t * x**2 / 2 - x**4 / 4, x, [x > 0, x < 1], context=paper.context)
    assert str(program.stationarity().equations[0]) == "x^3 + t*x - 1"
    point = paper.define("x_star", program.optimum().point[x])
    assert value(point, {t: F(7, 4)}) == F(1, 2)
    assert all_proved(paper)


def test_a_stationary_minimum_is_not_called_a_maximum():
    paper, R, x = setting("R", "x")
    best = Program((x - R) ** 2, x, context=paper.context).optimum()
    paper.claim("point", Eq(best.point[x], R))
    found = verdicts(paper)
    assert found["point-kkt"] == "proved"
    assert found["point-optimal"] == "refuted"
    assert found["point"] != "proved"


def test_of_several_kkt_points_the_best_is_taken():
    paper, R, x = setting("R", "x")
    best = Program((x - R) ** 2, x, [x >= 0, x <= 2], context=paper.context).optimum()
    point = paper.define("x_star", best.point[x])
    assert [value(point, {R: r}) for r in (F(1, 2), F(3, 2), 3)] == [2, 0, 0]
    assert all_proved(paper)


def test_the_square_root_rule_holds_at_equal_loads_too():
    paper, a, b, B, x, y = setting("a b B", "x y")
    paper.assume(a + b < B)
    cost, limits = a / (x - a) + b / (y - b), [x + y <= B, x > a, y > b]
    best = Program(cost, [x, y], limits, minimize=True, context=paper.context).optimum().point[x]
    assert value(best, a=1, b=1, B=3) == F(3, 2)
    paper.claim("rule", best, printed=a + (B - a - b) * sqrt(a) / (sqrt(a) + sqrt(b)))
    assert all_proved(paper)


def test_a_gap_between_the_regimes_refutes_no_claim():
    paper, R, mu, x = setting("R mu", "x")
    program = Program(R * x - x**2, x, x <= mu, context=paper.context)
    paper.claim("true", program.optimum([program.regime()]).point[x] <= mu)
    found = verdicts(paper)
    assert (found["true-covered"], found["true"]) == ("refuted", "open")


def test_a_region_that_is_too_wide_fails_the_kkt_conditions():
    paper, R, mu, x = setting("R mu", "x")
    program = Program(R * x - x**2, x, [x <= mu], context=paper.context)
    paper.define("r", program.regime([x <= mu], where=mu <= R).point[x])
    assert [id for id, verdict in verdicts(paper).items() if verdict != "proved"] == ["r-kkt"]


@pytest.mark.parametrize(("known", "verdict"), [("R/2", "proved"), ("R", "refuted")])
def test_a_known_value_is_checked_against_the_kkt_conditions(known, verdict):
    paper, R, x = setting("R", "x")
    program = Program(R * x - x**2, x, context=paper.context)
    paper.define("r", program.regime(known={x: paper.read(known)}).point[x])
    assert verdicts(paper)["r-kkt"] == verdict
    with pytest.raises(InputError, match="`R` in `known`"):
        program.regime(known={R: x})


def test_regimes_are_written_with_the_known_roots_and_in_their_order():
    paper, R, K, x = setting("R K", "x")
    slope = paper.define("D", x**3 + x - R, of=x)
    top = paper.define("top", solve_for(Eq(slope, 0), x, (0, R), context=paper.context))
    cap = paper.define("cap", solve_for(Eq(2 * x, K), x))
    profit = R * x - x**2 / 2 - x**4 / 4
    program = Program(profit, x, [x > 0, 2 * x <= K], context=paper.context)
    regimes = program.regimes(known=[cap, top])
    assert [str(regime.region) for regime in regimes] == ["D(cap) <= 0", "2*top <= K"]
    best = paper.define("best", program.optimum(regimes, unique=True).point[x])
    assert [value(best, R=2, K=most) for most in (1, 2, 5)] == [F(1, 2), 1, 1]
    assert all_proved(paper)


def test_a_known_value_that_solves_no_regime_is_refused():
    paper, R, x = setting("R", "x")
    with pytest.raises(InputError, match="`R` in `known`"):
        Program(R * x - x**2, x, context=paper.context).regimes(known=[R])


def test_an_equation_is_solved_between_two_ends():
    paper, t, x = setting("t", "x")
    found = solve_for(Eq(x / (1 - x) ** 2, t), x, between=(0, 1), context=paper.context)
    assert holds(Eq(paper.define("r", found), F(1, 2)), {t: 2})
    assert all_proved(paper)


def test_bad_input_names_its_cause():
    paper, R, x = setting("R", "x")
    for make, cause in (
        (lambda: Program(x, x + 1), "over symbols"),
        (lambda: Program(x, x, [(x < 1) | (x > 2)]), "equation or an inequality"),
        (lambda: Program(x, x, [x < R]).regime([x < R]), "can be active"),
        (lambda: Program(x, x, [x < R]).optimum(), "no KKT point"),
        (lambda: Program(x**3 - 3 * x, x).regime(), "2 KKT points"),
        (lambda: Program(x, x, [x <= k for k in range(11)]).regimes(), "more than 10"),
        (lambda: solve_for(Eq(x**2, 4), x), "2 candidates"),
    ):
        with pytest.raises(InputError, match=cause):
            make()


def test_a_variable_without_effect_is_named():
    x, y = Paper("unused").real("x y")
    with pytest.raises(InputError, match="depends on `y`"):
        Program(-(x**2), (x, y))
    with pytest.raises(InputError, match="`x` is given twice"):
        Program(-(x**2), (x, x))


def test_the_equation_that_stationarity_leaves_is_derived_step_by_step():
    paper, t, x, y = setting("t", "x y")
    budget = x**2 + y <= t
    found = Program(x * y, (x, y), [x > 0, budget], context=paper.context).stationarity(budget)
    paper.claim("left", paper.define("E", found.equations[0]), printed="2*x^2 - y")
    assert "u_1 = y/(2*x)" in [str(step.formula) for step in paper.derivation("E").steps]
    assert "E-stationary" in paper.claims and all_proved(paper)


@pytest.mark.parametrize(("height", "verdict"), [("R*x - x^2", "proved"), ("x^2 - R*x", "open")])
def test_a_unique_optimum_needs_its_kkt_conditions_to_suffice(height, verdict):
    paper, R, mu, x = setting("R mu", "x")
    program = Program(paper.read(height), x, [x <= mu], context=paper.context)
    best = paper.define("x_star", program.optimum(unique=True).point[x])
    paper.claim("feasible", best <= mu)
    assert verdicts(paper)["feasible"] == verdict
