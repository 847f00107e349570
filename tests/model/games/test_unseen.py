"""Models that are not in the gallery, against formulas of the literature or a grid."""

import math

import pytest

from derive import (
    BirthDeath,
    Eq,
    Integral,
    Paper,
    equilibria,
    exp,
    joining_equilibrium,
    maximize,
    oo,
    simplify,
    value,
    verify,
)


def unobservable(name):
    paper = Paper(name)
    lam, mu, R, C = paper.positive("lambda mu R C")
    x = paper.nonnegative("x")
    return paper, lam, mu, R, C, x, paper.define("W", BirthDeath(x, mu).mean_sojourn, of=x)


def test_a_quadratic_waiting_cost_is_integrated_over_the_stay():
    paper, lam, mu, R, C, x, W = unobservable("quadratic")
    t = paper.positive("t")
    cost = simplify(Integral(C * t**2 * exp(-t / W) / W, (t, 0, oo)), context=paper.context)
    assert value(cost, C=3, mu=5, x=1) == 2 * 3 / 4**2


def test_a_power_cost_has_a_closed_equilibrium_and_an_implicit_optimum():
    paper, lam, mu, R, C, x, W = unobservable("power")
    a = paper.positive("a")
    paper.assume(R * mu**a > C)
    x_e = paper.define("E", equilibria(R - C * W**a, over=(x, 0, lam))).points[0]
    x_s = paper.define("x_s", maximize(x * (R - C * W**a), over=(x, 0, lam)))
    paper.claim("closed", x_e, printed="min(lambda, mu - (C/R)^(1/a))")
    best = max((k / 1000 for k in range(3000)), key=lambda t: t * (4 - (3 - t) ** -1.5))
    assert float(value(x_s, {lam: 9, mu: 3, R: 4, C: 1, a: 1.5})) == pytest.approx(best, abs=1e-3)
    assert verify(paper)


def test_a_deadline_gives_an_implicit_equilibrium_with_both_corners():
    paper, lam, mu, R, C, x, W = unobservable("deadline")
    gain = R * (1 - exp(-1 / W)) - C * W
    x_e = paper.define("x_e", joining_equilibrium(gain, over=(x, 0, lam)))
    found = float(value(x_e, {lam: 9, mu: 3, R: 2, C: 1}))
    assert 2 * (1 - math.exp(found - 3)) == pytest.approx(1 / (3 - found))
    assert [value(x_e, {lam: 1, mu: 3, R: 2, C: cost}) for cost in (1, 9)] == [1, 0]
    assert verify(paper)


def test_an_unknown_delay_has_one_equilibrium():
    paper = Paper("general")
    lam, R = paper.positive("lambda R")
    x = paper.nonnegative("x")
    W = paper.function("W", x, "diff(W, x) > 0")
    E = paper.define("E", equilibria(R - W, over=(x, 0, lam)))
    paper.claim("one", Eq(E.count, 1))
    assert [value(E.points[0], {lam: 2, R: r, W: 1 + x**3}) for r in (1, 2, 20)] == [0, 1, 2]
    assert verify(paper)


def test_a_gain_may_hold_defined_parameters():
    paper, lam, mu, R, C, x, W = unobservable("named")
    nu = paper.define("nu", R / C)
    E = paper.define("E", equilibria(nu - W - 1 / x, over=(x, 0, lam)))
    assert [value(E.points[k], {lam: 9, mu: 4, R: 4, C: 3}) for k in range(3)] == [0, 1, 3]


def test_a_leader_over_a_square_root_reply_agrees_with_a_grid():
    paper, lam, mu, R, C, x, W = unobservable("stackelberg")
    y = paper.nonnegative("y")
    paper.assume(y < mu - C / R)
    reply = paper.define("r", maximize(x * (R - C * W(x + y)), over=x), of=y)
    lead = paper.define("lead", maximize(y * (R - C * W(y + reply)), over=y))
    best = max((k / 1000 for k in range(2500)), key=lambda t: t * (2 - math.sqrt(2 / (3 - t))))
    assert float(value(lead, mu=3, R=2, C=1)) == pytest.approx(best, abs=1e-3)


def test_of_two_classes_in_one_queue_a_planner_admits_one():
    paper, lam, mu, R, C, x, W = unobservable("classes")
    y = paper.nonnegative("y")
    best = maximize(x * (R - W(x + y)) + y * (4 - C * W(x + y)), over=[x, y])
    point = [paper.define(f"{v}_s", best[v]) for v in (x, y)]
    assert [value(t, mu=4, R=1, C=1) for t in point] == [0, 3]


def test_a_best_batch_and_a_quadratic_threshold_have_closed_forms():
    paper = Paper("batch")
    K, R = paper.positive("K R")
    N, n, k = paper.integer("N", least=1), *paper.integer("n k", least=0)
    paper.assume(R >= 2)
    batch = paper.define("batch", maximize(-N - K / N, over=N))
    top = paper.define("T", equilibria(R - (n + 1) * (n + 2), over=k, sees=n)).points[0]
    paper.claim("bracket", (batch * (batch - 1) <= K) & (K < batch * (batch + 1)))
    paper.claim("bound", (top + 1) ** 2 <= R)
    assert [value(batch, K=cost, R=2) for cost in (1, 2, 11, 12)] == [1, 2, 3, 4]
    assert [value(top, R=reward) for reward in (2, 5, 6, 12)] == [0, 0, 1, 2]
    assert verify(paper)
