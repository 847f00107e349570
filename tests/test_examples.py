from fractions import Fraction as F
from pathlib import Path

import pytest

from derive import load_paper, value, verify

EXAMPLES = Path(__file__).parents[1] / "examples"


def defined(name):
    return load_paper(EXAMPLES / f"{name}.py").scope


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_each_example_is_short_and_settles_every_claim(path):
    paper = load_paper(path)
    results = verify(paper, timeout=120)
    assert results.unexpected == []
    assert {results[id].verdict for id in paper.claims} <= {"proved", "refuted"}
    assert len(path.read_text(encoding="utf-8").splitlines()) <= 100


def test_naors_social_threshold_can_be_far_below_the_individual_one():
    # At a load of 1 the states are equally likely: S(n) = 10 n/(n + 1) - n/2.
    names, at = defined("naor"), {"lambda": 1, "mu": 1, "R": 10, "C": 1}
    benefit = [value(names["S"], at, n=n) for n in range(12)]
    assert benefit == [F(10 * n, n + 1) - F(n, 2) for n in range(12)]
    assert (benefit.index(max(benefit)), value(names["n_e"], at)) == (3, 10)


def test_the_priority_prices_are_the_marginal_costs_to_others():
    # With mu = 4 the waits are s/(4(4 - x)) and s/((4 - x)(4 - s)), for rates x and s - x.
    names = defined("priority")
    at = {"lambda_1": 1, "lambda_2": 1, "mu": 4, "c_1": 3, "c_2": 1}
    assert value(names["p_1"], at) == 3 * F(5, 36) + F(4, 9)
    assert value(names["p_2"], at) == 3 * F(1, 12) + F(1, 3)


def test_no_repair_rate_on_a_grid_beats_the_best_one():
    def profit(beta):
        # A cycle is an idle time, a busy time and, half the time, a repair.
        return 10 * 0.5 / (1 + 0.5 + 0.5 / beta) - beta

    at = {"lambda": 1, "mu": 1, "alpha": 1, "R": 10, "c": 1}
    best = float(value(defined("breakdown")["beta_star"], at))
    assert best == pytest.approx(max((k / 1000 for k in range(1, 5000)), key=profit), abs=1e-3)
