"""A claim is never proved or refuted where a derived formula does not speak for its model."""

from fractions import Fraction as F

import pytest

from derive import (
    MG1,
    BirthDeath,
    Eq,
    InputError,
    MarkovChain,
    Paper,
    Program,
    defined,
    maximize,
    value,
    verify,
)


@pytest.fixture
def paper():
    return Paper("limits")


def verdict(paper, statement, **options):
    id = f"claim-{len(paper.claims)}"
    assert not paper.claim(id, statement, **options).problem
    return verify(paper, id, jobs=1, timeout=10)[id].verdict


def test_a_rate_made_negative_by_substitution_decides_nothing(paper):
    x, mu, a, b = paper.positive("x mu a b")
    empty = paper.define("P", BirthDeath(x, mu).probability(0), of=x)
    wait = paper.define("W", MG1([x], 1, 2).fcfs(), of=x)
    slot = paper.define(
        "S",
        BirthDeath.slotted(x, 0.5, capacity=1).probability(0),
        of=x,
    )
    assert verdict(paper, empty(-1) > 1) == "open"
    assert verdict(paper, empty(-1) <= 1) == "open"
    assert verdict(paper, wait(-a) < 0) == "open"
    assert verdict(paper, Eq(slot(2), F(-1, 3))) == "open"
    assert verdict(paper, empty(a - b) > 0, assume=a < mu) == "open"
    assert verdict(paper, empty(a - b) > 0, assume=[a < mu, b <= a]) == "proved"
    assert verdict(paper, empty(a) > 0.5, assume=a < mu) == "refuted"


def test_a_priority_formula_is_not_used_outside_its_order(paper):
    beta, gamma = paper.positive("beta"), paper.real("gamma")
    queue = MG1([1, 1], 0.25, 0.125)
    ordered = queue.delay_dependent([1, beta], order=[0, 1])[0]
    assert verdict(paper, ordered <= F(1, 3)) == "open"
    assert verdict(paper, Eq(ordered.subs({beta: 2}), F(3, 10))) == "open"
    assert verdict(paper, ordered <= F(1, 4), assume=beta <= 1) == "proved"
    assert verdict(paper, queue.delay_dependent([1, beta])[0] <= F(1, 3)) == "proved"
    assert verdict(paper, queue.delay_dependent([1, gamma])[0] >= F(1, 6)) == "open"
    assert value(queue.delay_dependent([1, beta])[0], beta=2) == F(2, 7)


def test_an_order_must_hold_over_the_whole_range_of_a_maximum(paper):
    beta = paper.positive("beta")
    wait = MG1([1, 1], 0.25, 0.125).delay_dependent([1, beta], order=[0, 1])[0]
    best = paper.define("best", maximize(wait, over=(beta, 0, 2)))
    assert verdict(paper, Eq(best, 2)) == "open"


def test_an_impossible_second_moment_decides_nothing(paper):
    s = paper.positive("s")
    wait = MG1([0.5], 1, s).fcfs()  # s/2, by Pollaczek and Khinchine
    assert verdict(paper, wait >= 0.5) == "open"
    assert verdict(paper, wait < 0.5, assume=s < 1) == "open"
    assert verdict(paper, Eq(wait, s / 2)) == "proved"
    assert verdict(paper, wait >= 1, assume=s >= 1) == "refuted"


def test_a_chain_with_several_laws_refutes_nothing(paper):
    a, b = paper.nonnegative("a b")
    first = MarkovChain({(0, 1): a, (1, 0): b}).probability(0)
    assert verdict(paper, first <= 1) == "open"
    assert verdict(paper, first <= 1, assume=a + b > 0) == "proved"


def test_an_optimum_is_not_proved_undefined_outside_its_assumptions(paper):
    x, a = paper.real("x a")
    paper.assume(a > 1)
    best = paper.define("best", maximize(a * x - x**2, over=x))
    assert verdict(paper, ~defined(best), assume=a < 1, alone=True) == "open"
    assert verdict(paper, ~defined(best(a=0))) == "open"
    assert verdict(paper, defined(best)) == "proved"


def test_the_assumptions_of_an_inner_optimum_are_no_bounds_of_an_outer_one(paper):
    x, y, a = paper.real("x y a")
    paper.assume(a >= 1)
    inner = paper.define("T", maximize(a * x - x**2, over=x))
    with pytest.raises(InputError, match="where it was derived"):
        paper.define("U", maximize(-inner(a=y), over=(y, 0.5, 5)))
    assert value(paper.define("V", maximize(-inner(a=y), over=(y, 2, 5)))) == 2


def test_a_tie_in_an_input_is_a_tie_in_the_optimum(paper):
    x, y = paper.real("x y")
    tied = paper.define("T", maximize(x**2, over=(x, -1, 1)))
    point = Program(-((y - tied) ** 2), y).optimum().point[y]
    assert "refuted" not in (verdict(paper, point > 0), verdict(paper, point < 0))


def test_a_multiplier_refutes_only_where_it_is_unique(paper):
    x = paper.real("x")
    shared = Program(x, x, [x <= 1, 2 * x <= 2]).optimum().multipliers[x <= 1]
    assert "refuted" not in (verdict(paper, Eq(shared, 0)), verdict(paper, Eq(shared, 1)))
    alone = Program(x, x, [x <= 1, x <= 2]).optimum().multipliers[x <= 1]
    assert verdict(paper, Eq(alone, 0)) == "refuted"


def test_an_optimum_derived_for_an_integer_is_not_used_at_a_fraction(paper):
    x, n = paper.real("x"), paper.integer("n")
    best = paper.define("T", maximize(-((x - n) ** 2), over=(x, 0, 0.5)))
    program = Program(-((x - n**2 + n) ** 2), x, [x >= 0], context=paper.context)
    assert verdict(paper, Eq(best(n=0.25), 0.25)) == "open"
    assert verdict(paper, Eq(program.optimum().point[x].subs(n=0.5), -0.25)) == "open"
    assert verdict(paper, Eq(best(n=3), 0.5)) == "proved"


def test_an_inner_program_must_hold_over_the_whole_range_of_a_maximum(paper):
    x, y, a = paper.real("x y a")
    paper.assume(a >= 1)
    inner = Program(a * x - x**2, x, [x >= 0], context=paper.context).optimum().point[x]
    best = paper.define("U", maximize(-inner.subs(a=y), over=(y, -2, 5)))
    assert verdict(paper, Eq(best, -2)) == "open"  # every y <= 0 is as good
