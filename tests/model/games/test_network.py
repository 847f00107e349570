from fractions import Fraction

import mpmath
import numpy as np
import pytest

from derive import Carrier, InputError, Network, NetworkGame, Paper
from derive.model.pricing import Server, compete_on
from derive.run.run import verify_papers

AB, BC, AC = ("a", "b"), ("b", "c"), ("a", "c")
LINE = Network([AB, BC], ["abc"])
DIAMOND = Network(["ab", "bd", "ac", "cd"], ["abd", "acd"])
DEMAND = {AB: 2, BC: 1, AC: 1}


def line(first, second):
    return {AB: [Server(rate) for rate in first], BC: [Server(rate) for rate in second]}


def best_profit(servers, outcome, firm):
    """Over a grid of the firm's flows, each sold at the highest prices that hold it."""
    grids = np.meshgrid(*(np.linspace(0, size, 61) for size in DEMAND.values()))
    flows, profit = dict(zip(DEMAND, grids, strict=True)), 0
    saving = {}
    for edge, pair in servers.items():
        own, rival = float(pair[firm].rate), float(pair[1 - firm].rate)
        load = flows[edge] + flows[AC]
        rest = DEMAND[edge] + DEMAND[AC] - load
        saving[edge] = rest / (rival * (rival - rest)) - load / (own * (own - load))
    for trip, flow in flows.items():
        price = float(outcome.prices[trip][1 - firm]) + sum(saving[e] for e in LINE.path(trip))
        profit = profit + flow * price
    return profit.max()


def test_a_trip_follows_its_route():
    assert LINE.users(DEMAND) == {AB: [AB, AC], BC: [BC, AC]}
    assert DIAMOND.path(("a", "c", "d")) == (("a", "c"), ("c", "d"))


def test_with_linear_delays_a_trip_costs_the_sum_of_its_edge_tolls():
    paper = Paper("line")
    a, b, c = paper.positive("a b c")

    def carrier(price, flow, slopes):
        prices, flows = (paper.real(f"{n}_1 {n}_2 {n}_3") for n in (price, flow))
        delays = {AB: lambda t: slopes[0] * t, BC: lambda t: slopes[1] * t}
        return Carrier(*(dict(zip(DEMAND, s, strict=True)) for s in (prices, flows)), delays)

    first = carrier("p", "x", (a, b))
    game = NetworkGame(LINE, first, carrier("q", "y", (a, c)), DEMAND)
    price = game.reply(0).prices[first.prices[AC]]
    toll = "2*a*(x_1 + x_3) + (b + c)*(x_2 + x_3)"
    paper.claim("toll", price, printed=toll, assume=game.served)
    alike = game.reply(0).at({c: b, first.flows[AB]: 0})[first.prices[AC]]
    assert str(alike.without_derivations()) == "2*a*x_3 + 2*b*(x_2 + x_3)"
    paper.claim("alike", alike, printed=price.subs({c: b, first.flows[AB]: 0}))
    results = verify_papers([paper], jobs=1)[0].results
    assert {result.verdict for result in results.values()} == {"proved"}
    assert results["toll"].routes == 1


def test_unequal_firms_balance_every_trip_and_beat_a_grid_of_deviations():
    servers = line((5, 4), (3, 6))
    outcome = compete_on(LINE, servers, DEMAND)
    assert outcome.nash is True
    with mpmath.workdps(50):
        for trip, size in DEMAND.items():
            costs = list(outcome.prices[trip])
            for edge in LINE.path(trip):
                for firm, server in enumerate(servers[edge]):
                    load = outcome.flows[edge][firm] + outcome.flows[AC][firm]
                    costs[firm] += load / (int(server.rate) * (int(server.rate) - load))
            assert abs(costs[0] - costs[1]) < 1e-30 and abs(sum(outcome.flows[trip]) - size) < 1e-30
    for firm, profit in enumerate(outcome.profits):
        assert float(profit) * 0.999 < best_profit(servers, outcome, firm) <= profit + 1e-12


def test_an_edge_that_the_rival_cannot_carry_gives_a_surcharge_that_pays():
    outcome = compete_on(LINE, line((5, 5), (Fraction(3, 2),) * 2), DEMAND)
    move = outcome.deviation
    assert outcome.nash is False and move.edge == BC
    assert move.least_profit == move.amount * (2 - Fraction(3, 2)) > outcome.profits[move.firm]


def test_three_firms_are_decided_only_if_they_are_alike():
    assert compete_on(LINE, line((2, 2, 2), (1, 1, 1)), DEMAND).nash is True
    assert compete_on(LINE, line((5, 4, 4), (5, 4, 4)), DEMAND).nash is None


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: Network([AB], ["abc"]), "needs the edge b-c"),
        (lambda: Network([AB, AB], []), "given twice"),
        (lambda: LINE.path(("c", "a")), "no route serves"),
        (lambda: DIAMOND.path(("a", "d")), "a-b-d or a-c-d"),
        (lambda: LINE.users([AC, ("a", "b", "c")]), "the same trip"),
        (lambda: compete_on(LINE, line((5, 5), (1, 1)), DEMAND), "on the edge b-c"),
        (lambda: compete_on(LINE, line((9, 4), (4, 9)), {AC: 1}), "edge by edge"),
    ],
)
def test_bad_networks_name_their_cause(work, cause):
    with pytest.raises(InputError, match=cause):
        work()
