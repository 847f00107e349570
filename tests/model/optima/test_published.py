"""Optima of published models that are not in the gallery, against chains solved by numbers."""

import numpy as np
import pytest

from derive import BirthDeath, MarkovChain, Paper, Piecewise, maximize, value, verify


def all_proved(paper):
    return all(result.verdict == "proved" for result in verify(paper, timeout=60).values())


def test_a_planner_of_a_retrial_queue_has_one_peak_that_is_proved():
    """Wang and Zhang (2013): everyone in the orbit retries."""
    paper = Paper("retrials")
    lam, mu, theta, R, C = paper.positive("lambda mu theta R C")
    q, n = paper.probability("q"), paper.integer("n", least=0)
    idle, busy = (n, "idle"), (n, "busy")
    rates = {(idle, busy): lam, (busy, (n + 1, "busy")): lam * q, (busy, idle): mu}
    chain = MarkovChain(rates | {(idle, (n - 1, "busy")): n * theta}, level=n)
    working = chain.probability("busy")
    best = paper.define("q_s", maximize((R * mu - C) * working - C * chain.expectation(n), over=q))
    assert all_proved(paper)

    def welfare(q):  # with lambda = 1, mu = 2, theta = 3, R = 3 and C = 1
        weight, mass, gain = 1.0, 2.0, 0.0  # of (0, busy), and of (0, idle)
        for k in range(200):
            waiting = weight * q / (3 * (k + 1))  # of (k + 1, idle)
            mass, gain = mass + weight + waiting, gain + (5 - k) * weight - (k + 1) * waiting
            weight = waiting * (1 + 3 * (k + 1)) / 2
        return gain / mass

    scanned = max(np.linspace(0, 1, 201), key=welfare)
    found = value(best, {lam: 1, mu: 2, theta: 3, R: 3, C: 1})
    assert 0 < scanned < 1 and float(found) == pytest.approx(scanned, abs=0.005)


def test_welfare_with_two_peaks_and_a_quartic_slope_is_largest_at_the_higher():
    """Dimitrakopoulos and Burnetas (2016): the server speeds up once somebody waits."""
    paper = Paper("switch")
    x, slow, R = paper.positive("x s R")
    n = paper.integer("n", least=0)
    paper.assume(slow < 1)
    chain = MarkovChain({(n, n + 1): x, (n, n - 1): {1: slow, 2: 1}}, level=n)
    best = paper.define("x_s", maximize(R * x - chain.expectation(n), over=x))
    rates, levels = np.linspace(0, 0.9, 901), np.arange(400)
    for s, reward in ((0.125, 5), (0.125, 3), (0.75, 3)):
        weights = rates[:, None] ** levels / np.where(levels > 0, s, 1)
        scanned = rates[np.argmax(reward * rates - weights @ levels / weights.sum(axis=1))]
        assert float(value(best, s=s, R=reward)) == pytest.approx(scanned, abs=0.001)


def test_a_firm_that_serves_nobody_may_have_any_speed():
    """Anand, Pac and Veeraraghavan (2011): a faster service is worth less."""
    paper = Paper("speed")
    x, mu, V, c = paper.positive("x mu V c")
    best = maximize(x * (V - mu - c * BirthDeath(x, mu).mean_sojourn), over=[x, mu])
    flow, revenue = paper.define("x_m", best[x]), paper.define("revenue", best.value)
    assert all_proved(paper)
    assert (value(flow, V=6, c=1), value(revenue, V=6, c=1)) == (2, 4)  # at mu = 3
    assert (value(flow, V=1, c=1), value(revenue, V=1, c=1)) == (0, 0)


def test_a_server_that_takes_pairs_stays_shut_unless_its_best_rate_pays():
    """Bountali and Economou (2017). The law's ratio holds a square root of the rate."""
    paper = Paper("pairs")
    x, R = paper.positive("x R")
    n = paper.integer("n", least=0)
    L = MarkovChain({(n, n + 1): x, (n + 2, n): 1}, level=n).expectation(n)
    best = paper.define("x_s", maximize(Piecewise((R * x - L, x > 0), (0, True)), over=x))
    ratios = np.linspace(0, 0.99, 9901)  # the law falls by r, where x = r + r^2
    rates, means = ratios + ratios**2, (1 + ratios) / (2 * (1 - ratios))
    assert float(value(best, R=4)) == pytest.approx(rates[np.argmax(4 * rates - means)], abs=0.001)
    assert max(1.25 * rates - means) < 0 == value(best, R=1.25)
