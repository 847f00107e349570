"""Equilibria and optima on chains with an irrational ratio, against generators solved by NumPy."""

from itertools import pairwise

import numpy as np
import pytest

from derive import MarkovChain, Paper, equilibria, joining_equilibrium, maximize, value, verify

TOP = 120


def law(moves):
    """`moves(level, phase)` gives the rates to other states; there are two phases."""
    matrix = np.zeros((2 * TOP, 2 * TOP))
    for source in range(2 * TOP):
        for (level, phase), rate in moves(*divmod(source, 2)).items():
            if 0 <= level < TOP:
                matrix[2 * level + phase, source] += rate
                matrix[source, source] -= rate
    matrix[-1] = 1
    return np.linalg.solve(matrix, np.eye(2 * TOP)[-1]).reshape(TOP, 2)


def mean_level(moves):
    return law(moves).sum(axis=1) @ np.arange(TOP)


def model():
    paper = Paper("radical")
    return paper, *paper.positive("lambda x mu nu R C"), paper.integer("n", least=0)


def members(found, at):
    return [float(value(found.points[k], at)) for k in range(int(value(found.count, at)))]


def proved(paper):
    return {result.verdict for result in verify(paper, jobs=1).values()} == {"proved"}


@pytest.mark.parametrize("size", [2, 3])
def test_service_in_batches_has_a_stable_and_an_unstable_positive_equilibrium(size):
    paper, lam, x, mu, _, R, C, n = model()
    stay = MarkovChain({(n, n + 1): x, (n + size, n): mu}, level=n).expectation(n) / x
    found = paper.define("E", equilibria(R - C * stay, over=(x, 0, lam)))
    at = {lam: 7, mu: 2, R: 1.5, C: 1}
    zero, low, high = members(found, at)
    for rate in (low, high):
        moves = lambda i, p, x=rate: {(i + 1, 0): x, (i - size, 0): 2}  # noqa: E731
        assert mean_level(moves) / rate == pytest.approx(1.5)
    assert members(found.stable, at) == [zero, high]
    assert members(found, at | {lam: 2}) == pytest.approx([0, low, 2])
    assert members(found, at | {R: 0.5}) == [0]
    assert proved(paper)


def test_with_catastrophes_the_equilibrium_and_the_optimum_have_closed_forms():
    paper, lam, x, mu, nu, R, C, n = model()
    q = paper.probability("q")
    paper.assume(R * mu > C)
    queue = MarkovChain({(n, n + 1): x, (n + 1, n): mu, (n, 0): nu}, level=n)
    welfare = paper.define("S", R * mu * queue.probability(n >= 1) - C * queue.expectation(n), of=x)
    best = paper.define("x_s", maximize(welfare, over=(x, 0, lam)))
    share = paper.define("q_e", joining_equilibrium(welfare(q * lam) / (q * lam), over=q))
    paper.claim("share", share, printed="min(1, (R*mu - C)*(C + R*nu)/(R*C*lambda))")

    def brute(rate):
        moves = lambda i, p: {(i + 1, 0): rate, (0, 0): 1} | {(i - 1, 0): 2 + (i == 1)}  # noqa: E731
        return 6 * (1 - law(moves)[0].sum()) - mean_level(moves)

    at = {lam: 8, mu: 2, nu: 1, R: 3, C: 1}
    peak = float(value(best, at))
    assert brute(peak) > max(brute(peak - 0.01), brute(peak + 0.01))
    assert brute(8 * float(value(share, at))) == pytest.approx(0, abs=1e-6)
    assert value(best, at | {lam: 2}) == 2
    assert proved(paper)


def test_working_vacations_have_the_equilibria_of_a_scan():
    paper, lam, x, mu, nu, R, C, n = model()
    slow, fast, theta = (n, "slow"), (n, "fast"), paper.positive("theta")
    paper.assume(nu < mu)
    rates = {(slow, (n + 1, "slow")): x, (fast, (n + 1, "fast")): x, (slow, fast): {1: theta}}
    rates |= {((n + 1, "slow"), slow): nu, (fast, (n - 1, "fast")): {2: mu}}
    queue = MarkovChain(rates | {((1, "fast"), (0, "slow")): mu}, level=n)
    found = paper.define("E", equilibria(R - C * queue.expectation(n) / x, over=(x, 0, lam)))

    def stay(x):
        def moves(i, fast):
            down = {(i - 1, int(i > 1)): 4} if fast else {(i - 1, 0): 1, (i, 1): (i > 0) / 2}
            return {(i + 1, fast): x} | down

        return mean_level(moves) / x

    grid = [(rate, stay(rate)) for rate in np.arange(0.1, 3.55, 0.1)]
    for reward in (1, 2):
        crossings = [a for (a, u), (_, v) in pairwise(grid) if (u < reward) != (v < reward)]
        at = {lam: 9, mu: 4, nu: 1, theta: 0.5, R: reward, C: 1}
        assert members(found, at) == pytest.approx([a + 0.05 for a in crossings], abs=0.051)


def test_a_share_of_batches_may_be_zero_within_the_range_of_an_equilibrium():
    paper, lam, x, mu, _, R, C, n = model()
    p = paper.probability("p")
    queue = MarkovChain({(n, n + 1): x * p, (n, n + 2): x * (1 - p), (n + 1, n): mu}, level=n)
    stay = queue.expectation(n) / (x * (2 - p))
    found = paper.define("E", equilibria(R - C * stay, over=(x, 0, lam)))
    assert members(found, {lam: 5, mu: 2, R: 1, C: 1, p: 1}) == [1]
