from fractions import Fraction as F

import ciw
import mpmath
import numpy as np
import pytest

from derive import (
    BirthDeath,
    Eq,
    InputError,
    Paper,
    Sum,
    diff,
    floor,
    holds,
    oo,
    parse,
    value,
    verify,
)
from derive.core.derivation import derivations
from derive.run.crosscheck.numeric import evaluate

lam, mu, p, z, n, K, i = map(parse, ["lambda", "mu", "p", "z", "n", "K", "i"])


def dense_law(up, down, size):
    """The law of a chain on 0..size-1, from its whole generator."""
    generator = np.zeros((size, size))
    for k in range(size - 1):
        generator[k, k + 1], generator[k + 1, k] = up(k), down(k + 1)
    system = (generator - np.diag(generator.sum(axis=1))).T
    system[-1] = 1
    return np.linalg.solve(system, np.eye(size)[-1])


def agrees(term, at, expected):
    """Both the closed form and its route give the expected number."""
    route = list(derivations(term))[-1].route
    with mpmath.workdps(40):
        direct = route(lambda t: evaluate(t, at))
    closed = float(value(term, at))
    return closed == pytest.approx(expected, abs=1e-10) == float(direct)


def test_the_mm1_queue_has_the_textbook_means():
    queue, at = BirthDeath(arrival=lam, service=mu), {"lambda": 3, "mu": 4}
    means = (queue.mean_number, queue.mean_queue, queue.mean_sojourn, queue.mean_wait)
    assert [value(mean, at) for mean in means] == [3, F(9, 4), 1, F(3, 4)]
    assert value(queue.throughput, at) == 3
    assert value(queue.probability(2), at) == F(9, 64)


@pytest.mark.parametrize("rate", [4, 5])
def test_an_unstable_queue_has_no_mean(rate):
    sojourn = BirthDeath(arrival=lam, service=mu).mean_sojourn
    assert not holds(Eq(sojourn, sojourn), {"lambda": rate, "mu": 4})


@pytest.mark.parametrize("threshold", [0, 1, 4])
@pytest.mark.parametrize(("rate", "informed"), [(2, 0), (2, F(1, 3)), (2, 1), (3, F(1, 3)), (4, 1)])
def test_a_symbolic_threshold_is_right_at_its_edges(threshold, informed, rate):
    queue = BirthDeath(arrival={0: lam, n: (1 - p) * lam}, service=mu)
    at = {"lambda": rate, "mu": 3, "p": informed, "n": threshold}
    law = dense_law(lambda k: rate * (1 if k < threshold else 1 - informed), lambda k: 3, 120)
    states = np.arange(120)
    for state in (0, 1, 5):
        assert agrees(queue.probability(i), {**at, "i": state}, law[state])
    assert agrees(queue.mean_number, at, law @ states)
    assert agrees(
        queue.expectation(lambda k: k + 1, 0, n - 1), at, (law * (states + 1))[:threshold].sum()
    )
    assert agrees(queue.expectation(lambda k: k**2, n), at, (law * states**2)[threshold:].sum())


@pytest.mark.parametrize("rate", [1, 2, 5])
@pytest.mark.parametrize("room", [1, 2, 24])
def test_a_finite_queue_is_right_below_at_and_above_a_load_of_one(rate, room):
    law = dense_law(lambda k: rate, lambda k: 2, room + 1)
    mean, entering = law @ np.arange(room + 1), rate * (1 - law[-1])
    at = {"lambda": rate, "mu": 2, "K": room}
    for capacity in (K, room):
        queue = BirthDeath(lam, mu, capacity=capacity)
        assert agrees(queue.probability(capacity), at, law[-1])
        assert agrees(queue.probability(room + 1), at, 0)
        assert agrees(queue.throughput, at, entering)
        assert agrees(queue.mean_sojourn, at, mean / entering)


def test_three_servers_wait_as_erlang_c_says():
    # With an offered load of 2, an arrival waits with probability 4/9.
    queue = BirthDeath(lam, mu, servers=3)
    assert value(queue.mean_wait, {"lambda": 2, "mu": 1}) == F(4, 9)
    by_hand = BirthDeath(lam, {0: lambda k: k * mu, 3: 3 * mu})
    assert value(by_hand.mean_number, {"lambda": 2, "mu": 1}) == 2 + F(8, 9)


def test_rates_may_be_any_function_of_the_state_in_a_finite_queue():
    queue = BirthDeath(lambda k: (4 - k) * lam, mu, capacity=4)
    law = dense_law(lambda k: 4 - k, lambda k: 3, 5)
    at = {"lambda": 1, "mu": 3}
    assert agrees(
        queue.expectation(lambda k: 7 if k == 2 else F(1, k + 1)),
        at,
        law @ [1, 1 / 2, 7, 1 / 4, 1 / 5],
    )


@pytest.mark.parametrize(("arrivals", "services"), [(2, 5), (5, 2), (3, 3), (0, 1)])
def test_two_symbolic_thresholds_may_come_in_either_order(arrivals, services):
    queue = BirthDeath({0: 3, n: 1}, {0: 2, K: 4})
    law = dense_law(lambda k: 3 if k < arrivals else 1, lambda k: 2 if k < services else 4, 80)
    assert agrees(queue.mean_number, {"n": arrivals, "K": services}, law @ np.arange(80))


def test_a_function_that_tests_the_state_is_not_mistaken_for_its_last_branch():
    def bonus(k):
        return 8 if k == 2 else 0

    assert value(BirthDeath(1, 1, capacity=3).expectation(bonus)) == 2
    with pytest.raises(InputError, match="polynomial"):
        BirthDeath(1, 2).expectation(bonus)


def test_a_sum_over_no_states_is_zero():
    assert value(BirthDeath(1, 2).expectation(lambda k: k, low=5, high=2)) == 0


def test_a_generating_function_is_defined_only_where_it_converges():
    transform = BirthDeath(1, 2).expectation(lambda k: z**k)
    assert agrees(transform, {"z": F(3, 2)}, 2)
    assert not holds(Eq(transform, transform), z=3)


@pytest.mark.parametrize("early", [False, True])
@pytest.mark.parametrize("room", [None, 1, 3])
def test_a_queue_in_slots_matches_its_transition_matrix(early, room):
    size = 60 if room is None else room + 1
    matrix = np.zeros((size, size))
    for k in range(size):
        comes = 0.3 if k < size - 1 else 0
        for arrived, chance in ((1, comes), (0, 1 - comes)):
            goes = 0.6 if k + early * arrived > 0 else 0
            for left, odds in ((1, goes), (0, 1 - goes)):
                if chance * odds:
                    matrix[k, k + arrived - left] += chance * odds
    law = np.linalg.matrix_power(matrix, 2**12)[0]
    queue = BirthDeath.slotted(lam, mu, early=early, capacity=room)
    assert agrees(queue.mean_number, {"lambda": F(3, 10), "mu": F(3, 5)}, law @ np.arange(size))


def test_the_route_keeps_its_digits_in_heavy_traffic():
    route = list(derivations(BirthDeath(lam, mu).mean_number))[-1].route
    with mpmath.workdps(50):
        found = route(lambda t: evaluate(t, {"lambda": 10**12 - 1, "mu": 10**12}))
        assert abs(found - (10**12 - 1)) < 1e-20


@pytest.mark.parametrize(
    ("options", "balking"),
    [({"servers": 2}, 0), ({"capacity": 3}, 0), ({}, 0.6)],
)
def test_the_law_matches_a_simulation(options, balking):
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1.2)],
        service_distributions=[ciw.dists.Exponential(1)],
        number_of_servers=[options.get("servers", 1)],
        queue_capacities=[options.get("capacity", float("inf")) - 1],
        baulking_functions=[lambda present, **_: balking if present >= 2 else 0],
    )
    ciw.seed(7)
    simulation = ciw.Simulation(network, tracker=ciw.trackers.SystemPopulation())
    simulation.simulate_until_max_time(8000)
    shares = simulation.statetracker.state_probabilities()
    queue = BirthDeath({0: 1.2, 2: F(6, 5) * (1 - F(str(balking)))}, 1, **options)
    for state in range(5):
        assert shares.get(state, 0) == pytest.approx(value(queue.probability(state)), abs=0.025)


def test_the_engine_confirms_the_derivation_and_sees_its_conditions():
    paper = Paper("threshold")
    lam, mu, R = paper.positive("lambda mu R")
    n_e = paper.define("n_e", floor(R * mu))
    i = paper.integer("i", least=0)
    plain = BirthDeath(lam, mu)
    paper.claim("unstable", plain.mean_sojourn > 0)
    paper.claim("mass", Eq(Sum(plain.probability(i), (i, 0, oo)), 1), assume=lam < mu)
    paper.claim("slower", diff(plain.mean_sojourn, lam) > 0, assume=lam < mu)
    paper.assume(lam < mu)
    queue = BirthDeath({0: lam, n_e: lam / 2}, mu, context=paper.context)
    paper.claim("emptier", paper.define("E", queue.probability(0)) > 1 - lam / mu)
    results = verify(paper, jobs=1)
    assert results.unexpected == ["unstable"]
    assert results["unstable"].witness["lambda"] >= results["unstable"].witness["mu"]
    assert {results[id].verdict for id in paper.claims if id != "unstable"} == {"proved"}


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: BirthDeath(2, 1).mean_number, "unstable"),
        (lambda: BirthDeath(-1, 1), "negative"),
        (lambda: BirthDeath(1, 0).mean_number, "none ever leaves"),
        (lambda: BirthDeath({1: lam}, mu), "begin at state 0"),
        (lambda: BirthDeath({0: 1, n: 2, n - 1: 3}, mu), "out of order"),
        (lambda: BirthDeath(lam, mu, capacity=2.5), "whole number"),
        (lambda: BirthDeath(lam, mu, servers=0), "servers"),
        (lambda: BirthDeath(lam, lambda k: k * mu), "constant from some state on"),
        (lambda: BirthDeath(lam, mu).expectation(lambda k: 1 / (k + 1)), "polynomial"),
        (lambda: BirthDeath("lambda", mu), "paper.read"),
        (lambda: BirthDeath.slotted(0.5, 1.5), "cannot exceed 1"),
        (lambda: BirthDeath.slotted(lam, mu, servers=2), "several servers"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_the_wait_in_slots_is_the_same_for_early_and_late_arrivals():
    p, mu = F(1, 4), F(1, 2)
    for early in (False, True):
        wait = BirthDeath.slotted(p, mu, early=early).mean_wait
        assert value(wait) == p * (1 - mu) / (mu * (mu - p))


def test_a_symbol_called_state_is_not_the_state():
    assert value(BirthDeath(1, 2).expectation(parse("state")), state=7) == 7


def test_a_function_cannot_compare_the_state_with_a_symbol():
    n = parse("n")
    with pytest.raises(InputError, match="whether the state is `n`"):
        BirthDeath(lambda k: 0 if k == n else 1, 1, capacity=3)
    with pytest.raises(InputError, match="whether the state is `n`"):
        BirthDeath(1, 2).expectation(lambda k: 0 if n != k else 1)


def test_a_printed_mean_with_a_long_capacity_is_proved_and_a_slip_in_it_is_not():
    paper = Paper("long")
    a, m = paper.positive("a m")
    L = paper.define("L", BirthDeath(a, m, capacity=210).mean_number)
    for id, last in (("right", 211), ("slip", 210)):
        printed = f"a/(m - a) - {last}*(a/m)^211/(1 - (a/m)^211)"
        paper.claim(id, L, printed=printed, assume="a != m")
    paper.claim("bounds", (L > 0) & (L < 210))
    results = verify(paper, jobs=1)
    verdicts = [results[id].verdict for id in ("right", "slip", "bounds")]
    assert verdicts == ["proved", "refuted", "proved"]
