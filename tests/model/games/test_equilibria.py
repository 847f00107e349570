"""Sets of equilibria against scans of the payoff that share no code with them."""

import math
import random
from fractions import Fraction as F
from itertools import pairwise

import pytest

from derive import (
    BirthDeath,
    Eq,
    InputError,
    Min,
    Paper,
    Piecewise,
    equilibria,
    floor,
    guard,
    holds,
    log,
    value,
    verify,
)


def members(found, at):
    return [float(value(found.points[k], at)) for k in range(int(value(found.count, at)))]


def scanned(gain, top, closed):
    """The equilibria and the stable ones, from the signs of the gain on a fine grid."""
    grid = [top * (k + 1e-6) / (4000 + 2e-6) for k in range(4001)]
    found = [(0, True)] * (gain(grid[0]) < 0)
    signs = [(t, gain(t) > 0) for t in grid]
    found += [(a, before) for (a, before), (_, after) in pairwise(signs) if before != after]
    found += [(top, True)] * (closed and signs[-1][1])
    return [t for t, _ in found], [t for t, stable in found if stable]


def all_proved(paper):
    results = verify(paper, timeout=60)
    return {id: str(r.verdict) for id, r in results.items() if r.verdict != "proved"} == {}


GAINS = {
    "falls": lambda x, mu, a: a - 1 / (mu - x),
    "quadratic": lambda x, mu, a: a - 1 / (mu - x) - 1 / (2 * x),
    "cubic": lambda x, mu, a: a - 1 / (mu - x) - 1 / (x * (2 + x)),
}


@pytest.mark.parametrize("kind", GAINS)
def test_joining_rates_are_those_of_a_scan_and_are_proved_complete(kind):
    paper = Paper("crowd")
    x, lam, mu, a = paper.positive("x lambda mu a")
    gain = guard(x < mu, GAINS[kind](x, mu, a))
    found = paper.define("E", equilibria(gain, over=(x, 0, lam)))
    rng = random.Random(kind)
    for _ in range(12):
        at = {name: F(rng.randint(5, 400), 97) for name in ("lambda", "mu", "a")}
        top, rate, reward = (float(v) for v in (min(at["lambda"], at["mu"]), at["mu"], at["a"]))
        points, stable = scanned(
            lambda t, rate=rate, reward=reward: GAINS[kind](t, rate, reward), top, top < rate
        )
        assert members(found, at) == pytest.approx(points, abs=2e-3)
        assert members(found.stable, at) == pytest.approx(stable, abs=2e-3)
    assert all_proved(paper)


@pytest.mark.parametrize(
    ("price", "points", "stable"),
    [
        (0.5, [1], [1]),
        (1, [0, 1], [1]),
        (1.5, [0, 0.5, 1], [0, 1]),
        (2, [0, 1], [0]),
        (3, [0], [0]),
    ],
)
def test_an_end_at_which_customers_are_indifferent_is_stable_only_if_it_draws(
    price, points, stable
):
    paper = Paper("follow")
    q, P = paper.probability("q"), paper.positive("P")
    found = equilibria(1 + q - P, over=q, context=paper.context)
    assert (members(found, {P: price}), members(found.stable, {P: price})) == (points, stable)


def test_a_gain_that_only_touches_zero_gives_one_unstable_point():
    paper = Paper("touch")
    q, a = paper.probability("q"), paper.positive("a")
    found = equilibria(q * (1 - q) - a, over=q, context=paper.context)
    assert members(found, {a: 0.25}) == [0, 0.5]
    assert holds(found.has(0.5) & ~found.stable.has(0.5), a=0.25)
    assert value(found.points[-1], a=F(3, 16)) == F(3, 4)


def test_a_gain_with_a_kink_is_followed_along_each_branch():
    paper = Paper("kink")
    q, a = paper.probability("q"), paper.positive("a")
    found = paper.define("E", equilibria(Min(q, 1 - q) - a, over=q))
    assert [members(found, {a: cost}) for cost in (0.25, 0.5, 1)] == [
        [0, 0.25, 0.75],
        [0, 0.5],
        [0],
    ]
    assert all_proved(paper)


def test_thresholds_are_those_against_which_nobody_deviates():
    paper = Paper("threshold")
    (n, k), (R, a) = paper.integer("n k", least=0), paper.positive("R a")
    gain = R - n - Piecewise((0, n <= k), (a, True))
    found = paper.define("K", equilibria(gain, over=k, sees=n))
    plain = paper.define("J", equilibria(R - n, over=k, sees=n))
    paper.claim("plain", plain.points[0], printed=floor(R))
    for reward, extra in ((5, 2), (5.5, 0.25), (0.5, 3)):
        brute = [t for t in range(20) if reward >= t and reward - t - 1 - extra < 0]
        assert members(found, {R: reward, a: extra}) == brute
    assert all_proved(paper)


THRESHOLD_GAINS = {
    "a power": lambda n, k, R, joins: R * F(2, 3) ** (n + 1) - F(1, 4),
    "not linear": lambda n, k, R, joins: R - n * n - joins(0, 3),
    "joiners feel the threshold": lambda n, k, R, joins: R - n - joins((k - n) * 2, 3),
}


@pytest.mark.parametrize("kind", THRESHOLD_GAINS)
def test_thresholds_with_no_closed_form_are_listed_and_proved(kind):
    paper, gain = Paper("threshold"), THRESHOLD_GAINS[kind]
    (n, k), R = paper.integer("n k", least=0), paper.positive("R")
    payoff = gain(n, k, R, lambda a, b: Piecewise((a, n <= k), (b, True)))
    found = paper.define("K", equilibria(payoff, over=k, sees=n))
    for reward in (0.5, 2, 3, 4.5, 6, 10):
        brute = [
            t
            for t in range(15)
            if all(gain(i, t, reward, lambda a, b: a) >= 0 for i in range(t + 1))
            and gain(t + 1, t, reward, lambda a, b: b) < 0
        ]
        assert members(found, {R: reward}) == brute
        assert not brute or value(found.points[-1], R=reward) == brute[-1]
    assert all_proved(paper)


def test_a_stationary_point_that_a_far_deviation_beats_is_no_equilibrium():
    # Against y the payoff is convex in x, so a best reply is at an end.
    paper = Paper("game")
    (x, y), c = paper.probability("x y"), paper.positive("c")
    found = paper.define("N", equilibria(x**2 + x * y - c * x, over=x, against=y))
    assert [members(found, {c: cost}) for cost in (0.5, 1.5, 2.5)] == [[1], [0, 1], [0]]
    assert all_proved(paper)


def test_cournot_firms_meet_at_a_third_of_the_margin():
    paper = Paper("cournot")
    (x, y), (a, c) = paper.nonnegative("x y"), paper.positive("a c")
    found = paper.define("N", equilibria(x * (a - x - y - c), over=x, against=y))
    paper.claim("one", Eq(found.count, 1))
    paper.claim("third", found.points[0], printed="max(0, (a - c)/3)")
    assert all_proved(paper)


def test_a_set_that_cannot_be_given_says_why():
    paper = Paper("bad")
    (q, r), a, n = paper.probability("q r"), paper.positive("a"), paper.integer("n")
    refusals = {
        "give the set to paper.define": lambda: equilibria(a - q, over=q).count,
        "does not depend on `q`": lambda: paper.define("A", equilibria(a, over=q)),
        "continuum": lambda: paper.define("B", equilibria(Min(q - 0.5, 0), over=q)),
        "give one of them": lambda: equilibria(a - q, over=q, sees=n, against=r),
        "paper.integer": lambda: paper.define("C", equilibria(a - n, over=q, sees=n)),
    }
    for message, attempt in refusals.items():
        with pytest.raises(InputError, match=message):
            attempt()


def test_a_gain_with_a_logarithm_has_an_implicit_equilibrium():
    paper = Paper("values")
    x, v = paper.positive("x v")
    found = paper.define("E", equilibria(v * log(2 / x) - x, over=(x, 0, 2)))
    (point,) = members(found, {v: 3})
    assert 3 * math.log(2 / point) == pytest.approx(point)
    assert all_proved(paper)


def test_a_gain_that_only_touches_zero_has_an_unstable_equilibrium_there():
    paper = Paper("touching")
    x, a = paper.positive("x a")
    E = paper.define("E", equilibria((x - a) ** 2 * (x + 1), over=(x, 0, 2)))
    assert all(result.verdict == "proved" for result in verify(paper).values())
    assert [value(E.points[i], a=1) for i in range(2)] == [1, 2]
    assert (value(E.count, a=3), value(E.stable.count, a=1)) == (1, 1)


def test_with_a_symbolic_number_of_servers_the_equilibrium_is_that_of_each_number():
    paper = Paper("servers")
    x, c = paper.positive("x"), paper.integer("c", least=1)
    E = paper.define("E", equilibria(1 - BirthDeath(x, 2, servers=c).mean_sojourn, over=(x, 0, 9)))
    assert float(value(E.points[0], c=1)) == pytest.approx(1)  # where 1/(2 - x) = 1
    assert float(value(E.points[0], c=2)) == pytest.approx(8**0.5)  # and 8/(16 - x^2) = 1
