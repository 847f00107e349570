"""Chains with a level against generators that are written out here and solved with NumPy."""

from fractions import Fraction as F

import ciw
import mpmath
import numpy as np
import pytest

from derive import (
    BirthDeath,
    Eq,
    InputError,
    MarkovChain,
    Max,
    Min,
    Paper,
    defined,
    holds,
    oo,
    parse,
    value,
    verify,
)
from derive.core.derivation import derivations
from derive.run.crosscheck.numeric import evaluate

lam, mu, theta, nu, n, k, z = map(parse, ["lambda", "mu", "theta", "nu", "n", "k", "z"])
a, b = (n, "a"), (n, "b")
AT = {"lambda": 1, "mu": 3, "theta": F(3, 4), "nu": F(1, 2), "k": 3}
ARRIVALS = {(a, (n + 1, "a")): lam, (b, (n + 1, "b")): lam}
SETUP = {(a, b): {1: theta}, (b, (n - 1, "b")): {2: mu}, ((1, "b"), (0, "a")): mu}
TOP = 90


def setup(i, phase, mu, theta, **_):
    if phase == "a":
        return {(i, "b"): theta * (i > 0)}
    return {(i - 1, "b" if i > 1 else "a"): mu}


# Each model as the toolkit takes it, and as a function from a state to its moves.
MODELS = {
    "working vacations": (
        ARRIVALS | SETUP | {((n + 1, "a"), a): nu},
        lambda i, p, lam, nu, **r: (
            {(i + 1, p): lam, (i - 1, "a"): nu * (p == "a" and i > 0)} | setup(i, p, **r)
        ),
    ),
    "a threshold with a setup": (
        SETUP | dict.fromkeys(ARRIVALS, {0: lam, k + 1: 0}),
        lambda i, p, lam, k, **r: {(i + 1, p): lam * (i <= k)} | setup(i, p, **r),
    ),
    "a server that waits for k": (
        ARRIVALS | SETUP | {(a, b): {k + 1: theta}},
        lambda i, p, lam, k, **r: (
            {(i + 1, p): lam} | (setup(i, p, **r) if p == "b" or i > k else {})
        ),
    ),
    "catastrophes": (
        {
            (a, (n + 1, "a")): lam,
            ((n + 1, "a"), a): mu,
            (a, (0, "b")): nu,
            ((0, "b"), (0, "a")): theta,
        },
        lambda i, p, lam, mu, theta, nu, k: (
            {(i + 1, p): lam, (i - 1, p): mu * (i > 0), (0, "b"): nu}
            if p == "a"
            else {(0, "a"): theta}
        ),
    ),
    "arrivals in pairs": (
        {(a, (n + 2, "a")): lam / 2, (a, (n + 1, "a")): nu, ((n + 1, "a"), a): mu},
        lambda i, p, lam, mu, nu, **_: {
            (i + 2, p): lam / 2,
            (i + 1, p): nu,
            (i - 1, p): mu * (i > 0),
        },
    ),
    "service in pairs": (
        {(a, (n + 1, "a")): lam, ((n + 2, "a"), a): mu, ((1, "a"), (0, "a")): mu},
        lambda i, p, lam, mu, **_: {(i + 1, p): lam, (max(i - 2, 0), p): mu},
    ),
    "retrials": (
        {(a, b): lam, (b, a): mu, (b, (n + 1, "b")): lam, (a, (n - 1, "b")): n * theta},
        lambda i, p, lam, mu, theta, **_: (
            {(i, "b"): lam, (i - 1, "b"): i * theta}
            if p == "a"
            else {(i, "a"): mu, (i + 1, p): lam}
        ),
    ),
    "machines": (
        {(a, (n + 1, "a")): (k + 1 - n) * lam, (a, (n - 1, "a")): Min(n, 2) * mu},
        lambda i, p, lam, mu, k, **_: {(i + 1, p): (k + 1 - i) * lam, (i - 1, p): min(i, 2) * mu},
    ),
    "abandonment": (
        {(a, (n + 1, "a")): lam, (a, (n - 1, "a")): Min(n, k) * mu + Max(n - k, 0) * theta},
        lambda i, p, lam, mu, theta, k, **_: {
            (i + 1, p): lam,
            (i - 1, p): min(i, k) * mu + max(i - k, 0) * theta,
        },
    ),
}


def brute_law(moves, at):
    rates = {
        name.replace("lambda", "lam"): v if name == "k" else float(v) for name, v in at.items()
    }
    states, flows = [(0, "a")], []
    for state in states:
        for target, rate in moves(*state, **rates).items():
            if rate and target[0] <= TOP:
                states += [target] * (target not in states)
                flows.append((states.index(state), states.index(target), rate))
    matrix = np.zeros((len(states), len(states)))
    for source, target, rate in flows:
        matrix[target, source] += rate
        matrix[source, source] -= rate
    matrix[-1] = 1
    return dict(zip(states, np.linalg.solve(matrix, np.eye(len(states))[-1]), strict=True))


def at_point(term, at):
    return float(value(term, {name: at[name] for name in term.free}))


def routed(term, at):
    with mpmath.workdps(30):
        return float(list(derivations(term))[-1].route(lambda part: evaluate(part, at)))


@pytest.mark.parametrize("name", MODELS)
def test_means_and_probabilities_are_those_of_the_generator(name):
    rates, moves = MODELS[name]
    chain = MarkovChain(rates, level=n)
    mean, level = chain.expectation(n**2), chain.probability(n)
    given = chain.expectation(n, given="a")
    # At the last two points, two ratios of the law coincide in some of the models.
    changes = [{}, {"k": 0}, {"k": 1}, {"theta": 2}, {"theta": F(5, 3)}]
    for at in [AT | change for change in changes]:
        law = brute_law(moves, at)
        assert at_point(mean, at) == pytest.approx(sum(i * i * p for (i, _), p in law.items()))
        inside = {i: p for (i, phase), p in law.items() if phase == "a"}
        expected = sum(i * p for i, p in inside.items()) / sum(inside.values())
        assert at_point(given, at) == pytest.approx(expected)
        for i in (0, 1, 2, 3, 4, 8):
            expected = law.get((i, "a"), 0) + law.get((i, "b"), 0)
            assert at_point(level, at | {"n": i}) == pytest.approx(expected, abs=1e-12)
    assert routed(mean, AT) == pytest.approx(at_point(mean, AT))


@pytest.mark.parametrize("name", list(MODELS)[:-3])
def test_the_obligations_of_a_mean_are_proved(name):
    paper = Paper("chain")
    paper.positive("lambda mu theta nu")
    paper.integer("n", least=0)
    paper.integer("k", least=1)
    paper.define("L", MarkovChain(MODELS[name][0], level=n).expectation(n))
    results = verify(paper, timeout=60)
    assert {"L-balance", "L-unique", "L-sum"} <= set(paper.claims)
    assert {id for id in paper.claims if results[id].verdict != "proved"} == set()


def test_a_generating_function_is_defined_only_where_it_converges():
    mean = MarkovChain({(n, n + 1): 1, (n + 1, n): 2}, level=n).expectation(z**n)
    assert value(mean, z=F(3, 2)) == 2
    assert not holds(defined(mean), z=3)


def test_a_tail_from_a_symbolic_level_is_geometric():
    tail = MarkovChain({(n, n + 1): 1, (n + 1, n): 2}, level=n).probability(n >= k)
    assert [value(tail, k=i) for i in range(6)] == [F(1, 2**i) for i in range(6)]


def test_a_rate_may_be_zero_while_the_law_is_unique():
    rates = {("idle", "one"): 1, ("idle", "two"): 1, ("one", "idle"): mu, ("two", "idle"): nu}
    rates |= {("one", 0): 2, ("two", 0): 2, (0, "two"): mu, (0, "one"): nu}
    chain = MarkovChain(rates | {(n, n + 1): 2, (n + 1, n): mu + nu}, level=n)
    assert value(chain.expectation({"one": mu, n: mu}), mu=3, nu=0) == 2


def test_a_pre_empted_customer_waits_for_busy_periods():
    tagged = MarkovChain({(n, n + 1): nu, (n + 1, n): mu, (0, "out"): mu}, level=n)
    stay = MarkovChain({(n, n + 1): lam, (n + 1, n): mu}, level=n).expectation(tagged.passage)
    assert value(stay, {lam: 2, mu: 3, nu: F(2, 3)}) == F(9, 7)
    assert not holds(defined(tagged.passage(n)), n=0, mu=1, nu=1)


def test_an_exit_with_a_cost_gives_a_geometric_term():
    paper = Paper("exit")
    paper.positive("lambda nu")
    paper.integer("n", least=0)
    chain = MarkovChain({(n + 1, n): 1, (0, "out"): 1, (n, "out"): lam}, level=n)
    cost = chain.passage(n, reward=1 + lam * (n + 1 + nu))
    paper.claim("cost", cost, printed="n + 1 + nu - nu/(1 + lambda)^(n + 1)")
    assert verify(paper)["cost"].verdict == "proved"
    at = {"lambda": 2, "nu": 5, "n": 3}
    assert routed(cost, at) == pytest.approx(9 - 5 / 81)


def test_a_walk_between_two_exits_takes_the_gamblers_time():
    rates = {(n, n + 1): {0: lam, k: 0}, (n + 1, n): 1, (0, "out"): 1, (k, "out"): lam}
    time = MarkovChain(rates, level=n).passage(n)
    for top in range(6):
        for i in range(top + 1):
            assert value(time, {lam: 1, k: top, n: i}) == F((i + 1) * (top + 1 - i), 2)
            wins = F(1 - F(1, 2) ** (i + 1), 1 - F(1, 2) ** (top + 2))
            assert value(time, {lam: 2, k: top, n: i}) == (top + 2) * wins - (i + 1)


@pytest.mark.parametrize("own", [0, 1])
def test_a_passage_with_rates_that_vary_is_a_sum(own):
    paper = Paper("patience")
    paper.positive("mu theta")
    paper.integer("n", least=0)
    rates = {(n + 1, n): mu + (n + 1) * theta, (0, "out"): mu, (n, "out"): own * theta}
    wait = paper.define("T", MarkovChain(rates, level=n).passage(n))
    for i in range(6):
        expected = F(i + 1, 3 + 2 * (i + 1)) if own else sum(F(1, 3 + 2 * j) for j in range(i + 1))
        assert value(wait, mu=3, theta=2, n=i) == expected
    assert verify(paper, "T-first-step", jobs=1)["T-first-step"].verdict == "proved"


def test_one_who_is_as_impatient_as_those_ahead_has_a_rational_stay():
    leaving = {(n + 1, n): mu + (n + 1) * theta, (0, "out"): mu, (n, "out"): theta}
    stay = MarkovChain(leaving, level=n).passage(n)
    assert "sum" not in str(stay) and "product" not in str(stay)
    assert [value(stay, mu=2, theta=1, n=i) for i in (0, 1, 5)] == [F(1, 3), F(1, 2), F(3, 4)]


def test_a_queue_with_no_servers_loses_everybody():
    assert at_point(BirthDeath(lam, mu, servers=k, capacity=k).probability(k), AT | {"k": 0}) == 1


def test_a_test_of_the_level_is_refused_where_a_state_has_none():
    chain = MarkovChain({(n, n + 1): lam, (n, "down"): nu, ("down", 0): theta}, level=n)
    with pytest.raises(InputError, match=r"list the states, as in \[n\]"):
        chain.probability(n >= 2)


def test_a_finite_chain_has_passages_and_conditional_means():
    assert value(MarkovChain({("x", "y"): 2, ("y", "x"): 1, ("y", "out"): 1}).passage("x")) == 2
    cycle = MarkovChain({(0, 1): 1, (1, 2): 2, (2, 0): 4})
    assert value(cycle.expectation(lambda state: state, given=[1, 2])) == F(4, 3)


def test_symbolic_servers_agree_with_each_number_of_them():
    many = BirthDeath(lam, mu, servers=k).mean_wait
    for count in range(1, 7):
        assert value(many, {lam: 3, mu: 4, k: count}) == value(
            BirthDeath(3, 4, servers=count).mean_wait
        )
    assert holds(Eq(BirthDeath(lam, mu, servers=oo).mean_sojourn, 1 / mu), {lam: 3, mu: 4})


def simulated(horizon, **network):
    ciw.seed(1)
    run = ciw.Simulation(ciw.create_network(**network))
    run.simulate_until_max_time(horizon)
    return run.get_all_records()


def test_the_stay_with_batches_and_two_stages_is_that_of_a_simulation():
    records = simulated(
        6000,
        arrival_distributions=[ciw.dists.Exponential(0.5)],
        batching_distributions=[ciw.dists.Deterministic(2)],
        service_distributions=[ciw.dists.Erlang(5, 2)],
        number_of_servers=[1],
    )
    rates = {(a, (n + 2, "a")): 0.5, (b, (n + 2, "b")): 0.5, (a, b): {1: 5}, ((n + 1, "b"), a): 5}
    stay = np.mean([record.exit_date - record.arrival_date for record in records])
    assert float(value(MarkovChain(rates, level=n).expectation(n))) == pytest.approx(stay, rel=0.06)


def test_the_share_who_give_up_is_that_of_a_simulation():
    records = simulated(
        2500,
        arrival_distributions=[ciw.dists.Exponential(3)],
        service_distributions=[ciw.dists.Exponential(1)],
        reneging_time_distributions=[ciw.dists.Exponential(0.5)],
        number_of_servers=[2],
    )
    share = np.mean([record.record_type == "renege" for record in records])
    queue = BirthDeath(3, 1, servers=k, abandonment=0.5).mean_queue
    assert float(value(queue, k=2)) * 0.5 / 3 == pytest.approx(share, rel=0.06)


@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        ({(n, n + 1): 2 * mu, (n + 1, n): mu}, "never stable"),
        ({(n, n + 1): lam}, "never stable"),
        ({(n, n + 1): lam, (n + 1, n): mu, (n, "lost"): nu}, "'lost' cannot be left"),
        ({(n, n + 1): lam, (n, n - 1): mu}, "below level 0"),
        ({(n, n + 1): 1 - n * nu, (n + 1, n): mu}, "can be negative"),
        ({(n, n + 1): lam - n * nu, (n + 1, n): mu}, "can be negative"),
        (ARRIVALS | {((n + 1, "a"), a): mu, (a, (n, "B")): nu}, r"\(0, 'B'\) cannot be left"),
        ({(n, n + 1): -1, (n + 1, n): mu}, "negative"),
        ({(n, n + 1): lam / n, (n + 1, n): mu}, "has no value"),
        ({(n, 2 * n): lam, (n + 1, n): mu}, "plus or minus a number"),
        ({(n, n + 2): lam, (n, n - 1): n * mu}, "covered only if"),
        ({((n, k), (n + 1, k)): lam}, "symbol in its phase"),
        ({(n, n + 1): lambda i: 1 if i < 3 else 2, (n + 1, n): mu}, "one formula"),
        ({(n, n + 1): lam, (n + 1, n): mu, (0, "out"): mu}, "ask for a `passage`"),
    ],
)
def test_a_bad_model_is_refused_in_the_authors_words(rates, cause):
    with pytest.raises(InputError, match=cause):
        MarkovChain(rates, level=n).probability(0)


def test_a_passage_that_may_never_end_names_the_state():
    with pytest.raises(InputError, match="'stuck' cannot be left"):
        MarkovChain({(n + 1, n): mu, (0, "out"): mu, (n, "stuck"): nu}, level=n).passage(n)


def test_deriving_stops_at_its_time_limit(monkeypatch):
    monkeypatch.setenv("DERIVE_DERIVING", "0.001")
    with pytest.raises(InputError, match="stopped after"):
        MarkovChain(MODELS["a threshold with a setup"][0], level=n).expectation(n)
