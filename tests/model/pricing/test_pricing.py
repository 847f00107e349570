import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import ctx

from derive import InputError
from derive.model.pricing import Server, best_response, compete, split
from derive.model.pricing.balls import ball
from derive.model.pricing.deviations import Deviations, Market
from derive.model.pricing.servers import Queue

TINY = Fraction(1, 10**30)
MIXED = [Server(9, Fraction(1, 2)), Server(7), Server(8, 3)]  # M/D/1, M/M/1 and a bursty one


def exponential(*rates):
    return [Server(rate) for rate in rates]


def wait(server, x):
    rate, k = mpmath.mpmathify(server.rate), mpmath.mpmathify(server.variability)
    return k * x / (rate * (rate - x))


def profit_curve(servers, demand, prices, firm, offers):
    """The firm's profit at each offer, by bisection on the customers' cost in floats."""
    rates = np.array([float(s.rate) for s in servers])[:, None]
    k = np.array([float(s.variability) for s in servers])[:, None]
    posted = np.tile(np.array([float(p) for p in prices])[:, None], len(offers))
    posted[firm] = offers
    low, high = np.zeros(len(offers)), posted.max(axis=0) + 1e9
    for _ in range(110):
        cost = (low + high) / 2
        waits = np.maximum(cost - posted, 0)
        flows = rates * rates * waits / (k + rates * waits)
        over = flows.sum(axis=0) > float(demand)
        low, high = np.where(over, low, cost), np.where(over, cost, high)
    return offers * flows[firm]


def best_gain(servers, demand, outcome):
    """The largest relative gain that a grid of prices offers any firm."""
    grid = np.geomspace(1e-2, 1e4, 1500)
    return (
        max(
            profit_curve(servers, demand, outcome.prices, i, float(price) * grid).max()
            / float(profit)
            for i, (price, profit) in enumerate(zip(outcome.prices, outcome.profits, strict=True))
        )
        - 1
    )


def random_market(rng):
    servers = [
        Server(Fraction(rng.randint(1, 300), 10), rng.choice([1, 1, Fraction(1, 2), 2]))
        for _ in range(rng.randint(2, 5))
    ]
    rates = sorted(server.rate for server in servers)
    return servers, sum(rates[:-1]) * Fraction(rng.choice([30, 80, 97, 99, 100, 101]), 100)


def test_a_firm_that_is_too_dear_gets_exactly_no_customers():
    # At a cost of 2 the first two carry 1 and 4/3, and the third, priced at 2, none.
    servers = [Server(2, 2), Server(2, 1), Server(5)]
    first, second, third = split(servers, Fraction(7, 3), [1, 1, 2], digits=40)
    with mpmath.workdps(50):
        assert abs(first - 1) < 1e-40 and abs(second - mpmath.mpf(4) / 3) < 1e-40
    assert third == 0 and isinstance(third, Fraction)
    assert 0 < split(servers, Fraction(7, 3), [1, 1, 2 - TINY])[2] < 1e-28


def test_one_firm_may_take_every_customer():
    first, second = split(exponential(5, 5), 1, [0, 1])
    assert abs(first - 1) < 1e-30 and second == 0


@pytest.mark.parametrize(
    ("servers", "demand"),
    [
        (MIXED, 12),
        (exponential(8, 6, 5), TINY),
        (exponential(8, 6, 5), 19 - TINY),
        (exponential(11, 6, 5), 22 - TINY),
        (exponential(10, 1), 2 - TINY),
        (exponential(10**20, 10, TINY), 7),
        ([Server(10, 50), Server(9, Fraction(1, 2)), Server(3)], 8),
        (exponential(*range(1, 51)), 1200),
    ],
)
def test_thirty_digits_agree_with_a_root_of_the_raw_conditions(servers, demand):
    found, close = compete(servers, demand), compete(servers, demand, digits=250)
    with mpmath.workdps(300):
        flows = close.flows
        slopes = [
            mpmath.diff(lambda x, s=s: wait(s, x), x) for s, x in zip(servers, flows, strict=True)
        ]
        total = sum(1 / slope for slope in slopes)
        prices = [x * (d + 1 / (total - 1 / d)) for x, d in zip(flows, slopes, strict=True)]
        costs = [p + wait(s, x) for p, s, x in zip(prices, servers, flows, strict=True)]
        assert max(costs) / min(costs) - 1 < 1e-150
        assert abs(sum(flows) / mpmath.mpmathify(demand) - 1) < 1e-200
        for rough, right in zip((*found.prices, *found.flows), (*prices, *flows), strict=True):
            assert abs(rough / right - 1) < 1e-31


def test_firms_that_are_alike_get_exact_prices():
    outcome = compete([Server(6, Fraction(1, 2))] * 3, 12)
    assert outcome.prices == (Fraction(3, 4),) * 3 and outcome.flows == (4, 4, 4)
    assert outcome.nash is True
    assert compete([Server(6, Fraction(1, 2))] * 3, 12 + TINY).nash is False


def test_the_verdict_agrees_with_a_grid_search_and_deviations_replay():
    rng, seen = random.Random(3), set()
    for _ in range(40):
        servers, demand = random_market(rng)
        outcome = compete(servers, demand)
        seen.add((outcome.nash, outcome.reason[:4]))
        if outcome.nash:
            assert best_gain(servers, demand, outcome) < 1e-6
        else:
            move = outcome.deviation
            offer = np.array([float(move.price)])
            replayed = profit_curve(servers, demand, outcome.prices, move.firm, offer)[0]
            assert replayed == pytest.approx(float(move.profit), rel=1e-6)
            assert replayed > outcome.profits[move.firm]
    assert seen == {(True, "ever"), (True, "ball"), (False, "the "), (False, "firm")}


def test_no_bound_of_the_search_is_below_a_profit_that_is_reached():
    rng = random.Random(5)
    with ctx.workprec(200):
        for _ in range(150):
            servers, demand = random_market(rng)
            prices = [ball(Fraction(rng.randint(0, 40), 20)) for _ in servers]
            market = Market(list(map(Queue, servers)), demand, prices)
            firm = rng.randrange(len(servers))
            if market.captive(firm) > 0:
                continue
            search = Deviations(market, firm)
            for _ in range(8):
                low = Fraction(rng.randint(0, 300), 100)
                step = Fraction(1, rng.choice([8, 80, 800]))
                costs = [low + step * n for n in range(9)]
                profits = [search.offer(cost).profit for cost in costs]
                ceilings = search._ceiling(low, costs[-1]), search._tail(low)
                assert not any(ceiling < profit for ceiling in ceilings for profit in profits)
                flows = list(map(search.flow, costs[::4]))
                if (
                    search._concave(low, costs[-1])
                    and 0 < flows[2]
                    and flows[0] < search.queue.rate
                ):
                    a, b, c = profits[::4]
                    assert not (a - b) / (flows[0] - flows[1]) > (b - c) / (flows[1] - flows[2])


def test_the_verdict_flips_where_a_distant_peak_overtakes_the_stationary_one():
    servers = exponential(30, 12, 1)
    verdicts = []
    for demand in (Fraction(12), Fraction(1299, 100)):
        outcome = compete(servers, demand)
        verdicts.append(outcome.nash)
        assert outcome.nash == (best_gain(servers, demand, outcome) < 1e-6)
    assert verdicts == [True, False]


def test_a_nearly_flat_profit_is_still_decided():
    assert compete(exponential(10**9, 5, Fraction(5001, 1000)), 10).nash is True


def test_given_prices_a_hair_from_equilibrium_are_refuted():
    servers, price = exponential(10, 10), Fraction(2, 5)
    assert compete(servers, 10, [price, price]).nash is True
    outcome = compete(servers, 10, [price, price + TINY])
    assert outcome.nash is False and 0 < outcome.deviation.gain < 1e-58


def test_the_best_response_is_the_highest_of_several_peaks():
    prices, offers = [0, Fraction(1, 10), 3], np.linspace(0.01, 6, 6000)
    price, profit = best_response(MIXED, 6, prices, 0, digits=20)
    curve = profit_curve(MIXED, 6, prices, 0, offers)
    assert curve.max() <= profit * (1 + 1e-9) and curve.max() == pytest.approx(float(profit), 1e-3)
    assert offers[curve.argmax()] == pytest.approx(float(price), abs=2e-3)
    assert best_response(MIXED, 16, prices, 0) == (mpmath.inf, mpmath.inf)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((exponential(3), 1), "2 to 10000 firms"),
        ((exponential(3, 4), 7), "demand < total capacity"),
        ((exponential(3, 4), 0), "demand > 0"),
        ((exponential(10, 1), 2), "no equilibrium"),
        ((exponential(3, 4), 1, [1]), "as many prices"),
        ((exponential(3, 4), 1, [1, -1]), "must be >= 0"),
        ((exponential(10**200, 4), 1), "within a factor"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        compete(*arguments)


def test_a_float_is_the_decimal_that_was_typed():
    assert compete([Server(2.8)] * 2, 2.2).prices == (Fraction(220, 289),) * 2
    assert compete([Server(3)] * 2, 1, [0.1, 0.1]).prices == (Fraction(1, 10),) * 2
