from fractions import Fraction as F
from statistics import fmean

import ciw
import pytest

from derive import Eq, InputError, Paper, value, verify
from derive.core.derivation import derivations
from derive.core.term import symbol
from derive.model.chains.mg1 import MG1
from derive.run.crosscheck.numeric import evaluate

RATES, WEIGHTS = (F(3, 10), F(1, 5), F(1, 10)), (1, 2, 6)
# Service is uniform on (1/2, 3/2).
THREE = MG1(RATES, mean=1, second_moment=F(13, 12))


def test_one_class_waits_as_in_mm1_and_half_as_long_in_md1():
    assert value(MG1([2], F(1, 3), F(2, 9)).fcfs()) == F(2, 3)
    assert value(MG1([2], F(1, 3), F(1, 9)).fcfs()) == F(1, 3)


def test_static_priority_gives_cobhams_waits_for_unequal_service():
    queue = MG1([F(1, 4), F(1, 8)], mean=[1, 2], second_moment=[2, 8])
    residual = F(3, 4)
    first, second = residual / F(3, 4), residual / (F(3, 4) * F(1, 2))
    assert list(map(value, queue.static_priority())) == [first, second]
    assert list(map(value, queue.static_priority([1, 0]))) == [second, first]


def test_equal_weights_are_first_come_first_served_and_a_zero_weight_is_static():
    assert {value(w) for w in THREE.delay_dependent([2, 2, 2])} == {value(THREE.fcfs())}
    two = MG1(RATES[:2], 1, 2)
    assert list(map(value, two.delay_dependent([0, 1]))) == list(
        map(value, two.static_priority([1, 0]))
    )


def test_weights_left_as_symbols_take_the_branch_of_their_order():
    p, q = symbol("p"), symbol("q")
    general = THREE.delay_dependent([1, p, q])
    for weights in ((2, 6), (6, 2), (F(1, 2), 3), (F(1, 3), F(1, 2))):
        at = dict(zip("pq", weights, strict=True))
        fixed = THREE.delay_dependent([1, *weights])
        assert [value(w, at) for w in general] == list(map(value, fixed))


def test_an_unstable_queue_has_no_wait():
    with pytest.raises(InputError):
        value(MG1([symbol("x")], 1, 2).fcfs(), {"x": 2})


def test_every_discipline_is_proved_to_conserve_work_with_unequal_service():
    paper = Paper("priorities")
    x, y, m, n, s, t, beta = paper.positive("x y m n s t beta")
    queue = MG1([x, y], mean=[m, n], second_moment=[s, t])
    paper.assume(queue.stable)
    plain = paper.define("W", queue.fcfs())
    for name, waits in (
        ("static", queue.static_priority()),
        ("delay", queue.delay_dependent([1, beta])),
    ):
        paper.claim(name, Eq(x * m * waits[0] + y * n * waits[1], (x * m + y * n) * plain))
    results = verify(paper, jobs=1)
    assert {results[id].verdict for id in paper.claims} == {"proved"}
    assert sum("conserves" in id for id in paper.claims) == 4


def test_the_route_solves_the_equations_in_numbers():
    for wait in THREE.delay_dependent(WEIGHTS):
        (route,) = (d.route for d in derivations(wait) if d.route)
        assert route(evaluate) == pytest.approx(float(value(wait)), rel=1e-13)


def simulated(choose):
    """Mean waits by class, when the server takes the customer that `choose` ranks highest."""
    names = ["0", "1", "2"]

    def discipline(waiting, now):
        return max(waiting, key=lambda c: choose(int(c.customer_class), now - c.arrival_date))

    network = ciw.create_network(
        arrival_distributions={
            name: [ciw.dists.Exponential(float(rate))]
            for name, rate in zip(names, RATES, strict=True)
        },
        service_distributions={name: [ciw.dists.Uniform(0.5, 1.5)] for name in names},
        number_of_servers=[1],
        service_disciplines=[discipline],
    )
    ciw.seed(1)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(30_000)
    records = simulation.get_all_records()
    return [fmean(r.waiting_time for r in records if r.customer_class == n) for n in names]


@pytest.mark.parametrize(
    ("choose", "waits"),
    [
        (lambda k, waited: waited, [THREE.fcfs()] * 3),
        (lambda k, waited: (k, waited), THREE.static_priority([2, 1, 0])),
        (lambda k, waited: WEIGHTS[k] * waited, THREE.delay_dependent(WEIGHTS)),
    ],
    ids=["fcfs", "static", "delay-dependent"],
)
def test_a_simulation_waits_as_long(choose, waits):
    assert simulated(choose) == pytest.approx([float(value(w)) for w in waits], rel=0.05)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: MG1([], 1, 2), "at least one class"),
        (lambda: MG1([1, 1], 1, 2), "unstable"),
        (lambda: MG1([-1], 1, 2), "negative"),
        (lambda: MG1([F(1, 2)], 1, F(1, 2)), "square of the mean"),
        (lambda: MG1(RATES, [1, 1], 2), "3 classes"),
        (lambda: THREE.static_priority([0, 0, 1]), "once"),
        (lambda: THREE.delay_dependent([0, 0, 1]), "at most one 0"),
        (lambda: THREE.delay_dependent([1, 2, 3], [0, 1, 2]), "heaviest first"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
