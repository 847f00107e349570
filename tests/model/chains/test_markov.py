from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from derive import Eq, InputError, MarkovChain, Paper, holds, parse, value, verify
from derive.core.derivation import derivations
from derive.run.crosscheck.numeric import evaluate

a, b = parse("a"), parse("b")


def test_floats_in_a_generator_are_exact_decimals():
    rates = {(0, 1): 0.1, (0, 2): 0.2, (1, 0): 0.1, (1, 2): 0.2, (2, 0): 0.2, (2, 1): 0.1}
    chain = MarkovChain(rates)
    assert [value(chain.probability(k)) for k in range(3)] == [F(7, 20), F(5, 20), F(8, 20)]


def test_a_fraction_is_not_rounded_to_a_simpler_one():
    rate = F(1, 3) + F(1, 10**20)
    assert value(MarkovChain({("x", "y"): rate, ("y", "x"): 1 - rate}).probability("y")) == rate


def test_a_tandem_with_blocking_matches_its_matrix_exponential():
    rates = {((j, k), (j + 1, k)): a for j in range(2) for k in range(3)}
    rates |= {((j, k), (j - 1, k + 1)): b / 2 for j in (1, 2) for k in range(2)}
    rates |= {((j, k), (j, k - 1)): 1 / b for j in range(3) for k in (1, 2)}
    chain, at = MarkovChain(rates), {"a": 2, "b": 3}
    step = np.eye(9)
    for (source, target), rate in rates.items():
        row, column = chain.states.index(source), chain.states.index(target)
        step[row, [row, column]] += np.array([-1, 1]) * float(value(rate, at)) / 10
    expected = np.linalg.matrix_power(step, 2**12)[0] @ [sum(state) for state in chain.states]
    mean = chain.expectation(sum)
    assert float(value(mean, at)) == pytest.approx(expected)
    with mpmath.workdps(30):
        direct = list(derivations(mean))[-1].route(lambda term: evaluate(term, at))
    assert float(direct) == pytest.approx(expected)


def test_a_transient_state_has_probability_zero():
    chain = MarkovChain({("new", "up"): 1, ("up", "down"): 1, ("down", "up"): 3})
    assert [value(chain.probability(state)) for state in chain.states] == [0, F(3, 4), F(1, 4)]


def test_the_law_is_undefined_where_a_cancelled_rate_vanishes():
    half = MarkovChain({(0, 1): a, (1, 0): a}).probability(0)
    assert holds(Eq(half, F(1, 2)), a=1)
    assert not holds(Eq(half, F(1, 2)), a=0)


def test_a_rate_that_may_be_negative_leaves_the_claims_unproved():
    paper = Paper("signs")
    a, b = paper.positive("a b")
    paper.claim("sound", MarkovChain({(0, 1): a, (1, 0): b}).probability(0) < 1)
    paper.claim("unsound", MarkovChain({(0, 1): a - b, (1, 0): b}).probability(0) > 0)
    results = verify(paper, jobs=1)
    assert results["sound"].verdict == "proved"
    assert results["unsound-rates"].verdict == "refuted"
    assert results["unsound"].verdict != "proved"


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: MarkovChain({}), "dict of rates"),
        (lambda: MarkovChain({"up": 1}), "pair of states"),
        (lambda: MarkovChain({(0, 1): -1}), "negative"),
        (lambda: MarkovChain({(0, 1): 1, (0, 2): a}), "closed classes"),
        (lambda: MarkovChain({(0, 1): 1}).probability("up"), "not a state"),
        (lambda: MarkovChain({(k, k + 1): 1 for k in range(500)}), "at most"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_the_mean_on_a_line_of_a_hundred_states_is_that_of_the_truncated_geometric_law():
    a, m = Paper("line").positive("a m")
    rates = {(i, i + 1): a for i in range(99)} | {(i + 1, i): m for i in range(99)}
    mean = MarkovChain(rates).expectation(lambda i: i)
    weights = [2**i * 3 ** (99 - i) for i in range(100)]
    assert value(mean, a=2, m=3) * sum(weights) == sum(i * w for i, w in enumerate(weights))
