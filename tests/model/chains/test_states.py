from fractions import Fraction as F

import pytest
import sympy

from derive import MG1, BirthDeath, InputError, MarkovChain, exp, parse, sqrt, value

lam, mu, n, K, z = map(parse, ["lambda", "mu", "n", "K", "z"])


def test_a_branch_is_kept_though_its_reward_is_undefined_at_many_points():
    queue, at = BirthDeath(lam, mu, capacity=3), {"lambda": 4, "mu": 8}
    for reward, size in ((sqrt(mu - lam), 2), (BirthDeath(lam, mu).mean_sojourn, F(1, 4))):
        mean = queue.expectation(lambda k, reward=reward: reward if k == 0 else 0)
        assert float(value(mean, at)) == pytest.approx(size * F(8, 15))


def test_a_tiny_difference_between_branches_counts():
    tiny = F(1, 10**30)
    queue = BirthDeath(1, 1, capacity=3)
    assert value(queue.expectation(lambda k: 1 + tiny if k == 2 else 1)) == 1 + tiny / 4


@pytest.mark.parametrize("room", [250, None])
@pytest.mark.parametrize(
    "reward",
    [
        lambda k: 1 if k == 250 else 0,
        lambda k: 0 if 250 - k != 0 else 1,
        lambda k: {250: 1}.get(k, 0),
        lambda k: int(k in (249, 250)),
        lambda k: int(k / 2 == 125),
        lambda k: int(str(k) == "250"),
    ],
)
def test_a_branch_in_a_far_state_is_never_dropped(reward, room):
    with pytest.raises(InputError, match="the function"):
        BirthDeath(1, 2, capacity=room).expectation(reward)


def test_a_dict_reaches_a_far_state():
    assert value(BirthDeath(1, 1, capacity=250).expectation({0: 0, 250: 1})) == F(1, 251)


@pytest.mark.parametrize(
    ("reward", "mean"),
    [
        (lambda k: 0 if k == 0 else k, 1),
        (lambda k: (k + 1) * (2 - k) / 2, 0),
        (lambda k: z**k, F(2, 3)),
        (lambda k: (k + 1) * BirthDeath(z, 1).mean_sojourn, 4),
        (lambda k: 0.1 * k**2 + k / 3, 0.3 + 1 / 3),
        (lambda k: 0.5**k, F(2, 3)),
        (lambda k: exp(-k), 1 / (2 - 1 / 2.718281828459045)),
        (lambda k: sympy.Rational(1, 2) ** k, F(2, 3)),
    ],
)
def test_a_formula_in_the_state_is_summed_over_an_endless_queue(reward, mean):
    found = BirthDeath(1, 2).expectation(reward).subs({z: F(1, 2)})
    assert float(value(found)) == pytest.approx(mean)


def test_a_range_may_end_past_the_capacity():
    queue = BirthDeath(1, 1, capacity=3)
    assert value(queue.expectation(lambda k: [5, 1, 2, 3][k], 1, 9)) == F(3, 2)
    assert value(queue.expectation(1, low=4)) == 0


@pytest.mark.parametrize("state", [n, (n, "up"), ((0, n + 1),), sympy.Symbol("n"), frozenset([n])])
def test_a_symbol_is_no_state_of_a_markov_chain(state):
    with pytest.raises(InputError, match="BirthDeath"):
        MarkovChain({(0, state): lam, (state, 0): mu})


def test_a_number_is_one_state_however_it_is_written():
    chain = MarkovChain({(0, parse("1")): 1, (1, parse("1 - 1")): 3})
    assert value(chain.probability(parse("1"))) == F(1, 4)
    halves = MarkovChain({(0, 0.5): 1, (0.5, 0): 3})
    assert value(halves.expectation(lambda state: state == 0.5)) == F(1, 4)


@pytest.mark.parametrize("state", [n, n + 1])
@pytest.mark.parametrize("rates", [(lam, n * mu), (lam / (n + 1), mu), ({0: 1, 1: n}, mu)])
def test_a_symbol_in_a_rate_is_not_also_the_state(rates, state):
    with pytest.raises(InputError, match="as a function"):
        BirthDeath(*rates, capacity=2).probability(state)


def test_an_integer_parameter_may_be_in_a_rate_or_be_the_state():
    assert value(BirthDeath(1, n, capacity=1).probability(1), n=3) == F(1, 4)
    assert value(BirthDeath(1, n, capacity=n).probability(n), n=2) == F(1, 7)
    assert value(BirthDeath(1, mu).probability(parse("floor(mu)")), mu=2) == F(1, 8)


def test_rates_may_have_many_digits():
    rate = F("0.9876543211")
    load = 1 / (2 * rate)
    wait = BirthDeath(lam, 0.9876543211, servers=2).mean_wait
    assert value(wait, {lam: 1}) == load**2 / (1 - load**2) / rate
    first, second = MG1([lam, mu], rate, 1).static_priority()
    assert value(second, {lam: 0.25, mu: 0.25}) == F(1, 4) / (1 - rate / 4) / (1 - rate / 2)


TWO = MarkovChain({("up", "down"): 1, ("down", "up"): 3})


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: BirthDeath(1, {0: 1, 5: 2}, capacity=3), "from state 5 on has no effect"),
        (lambda: BirthDeath(1, {0: 1, K + 1: 2}, capacity=K), r"K \+ 1 on has no effect"),
        (lambda: BirthDeath({0: 1, 3: 2}, 1, capacity=3), "from state 3 on has no effect"),
        (lambda: BirthDeath({0: 1, 3: 0, 5: 1}, 2), "from state 5 on has no effect"),
        (lambda: BirthDeath({0: 1, 2: 1, parse("2"): 3}, 4), "twice for state 2"),
        (lambda: BirthDeath(1, 1, capacity=3).expectation({0: 0, 4: 1}), "state 4"),
        (lambda: BirthDeath(1, 1, capacity=3).expectation(lambda k: int(k == 7)), "state 7"),
        (lambda: BirthDeath(1, 2, context="x > 0"), "paper.context"),
        (lambda: TWO.expectation({"dwon": 1}), "did you mean 'down'"),
        (lambda: TWO.expectation(lambda state: state == "dwon"), "did you mean 'down'"),
        (lambda: MarkovChain({(0, 1): 1}).expectation(lambda k: k == n), "state is `n`"),
        (lambda: MarkovChain({(0, 1): 1}).expectation(lambda k: k == 2), "state 2"),
        (lambda: MG1([1], 0, 1), "mean 0"),
        (lambda: MG1([lam], 1, 2).delay_dependent([1], continued=True), "no effect"),
    ],
)
def test_what_has_no_effect_is_named(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
