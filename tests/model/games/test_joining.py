from fractions import Fraction as F

import mpmath
import pytest

from derive import BirthDeath, InputError, Paper, joining_equilibrium, oo, value, verify
from derive.core.derivation import derivations
from derive.model.games.joining import break_even
from derive.run.crosscheck.numeric import evaluate


@pytest.fixture(scope="module")
def model():
    paper = Paper("joining")
    lam, mu, R, C = paper.positive("lambda mu R C")
    q, x, fee = paper.nonnegative("q x F")
    W = paper.define("W", BirthDeath(x, mu).mean_sojourn, of=x)
    paper.define("q_e", joining_equilibrium(R - C * W(lam * q), over=q))
    paper.define("x_e", joining_equilibrium(R - C * W**2, over=(x, 0, oo)))
    paper.define("price", break_even(R - (fee + C) * W, fee))
    return paper


@pytest.mark.parametrize(
    ("name", "at", "expected"),
    [
        ("q_e", {"lambda": 1, "R": F(1, 4)}, 0),
        ("q_e", {"lambda": 1, "R": F(1, 2)}, 0),
        ("q_e", {"lambda": 1, "R": F(2, 3)}, F(1, 2)),
        ("q_e", {"lambda": 1, "R": 1}, 1),
        ("q_e", {"lambda": 1, "R": 9}, 1),
        ("q_e", {"lambda": 2, "R": 10}, F(19, 20)),
        ("q_e", {"lambda": 6, "R": 2}, F(1, 4)),
        ("x_e", {"R": 4}, F(3, 2)),
        ("x_e", {"R": F(1, 9)}, 0),
        ("price", {"R": 5, "x": 1}, 4),
    ],
)
def test_none_some_or_all_join_and_an_overload_is_never_an_equilibrium(model, name, at, expected):
    term, at = model.scope[name], {"mu": 2, "C": 1, **at}
    assert float(value(term, at)) == pytest.approx(expected)
    with mpmath.workdps(40):
        direct = list(derivations(term))[-1].route(lambda t: evaluate(t, at))
    assert float(direct) == pytest.approx(expected)


def test_the_engine_proves_existence_and_uniqueness(model):
    results = verify(model, jobs=1)
    assert {"q-e-equilibrium", "q-e-unique", "price-indifferent"} <= set(model.claims)
    assert {results[id].verdict for id in model.claims} == {"proved"}


def test_several_equilibria_are_not_passed_off_as_one():
    paper = Paper("crowd")
    q = paper.nonnegative("q")
    with pytest.raises(InputError, match="several equilibria"):
        paper.define("rising", joining_equilibrium(2 * q - 1, over=q))
    for utility in (-(4 * q - 1) * (4 * q - 3), (4 * q - 1) * (4 * q - 3)):
        with pytest.raises(InputError, match="several equilibria"):
            paper.define("e", joining_equilibrium(utility, over=q))


def test_a_price_must_enter_the_utility_linearly():
    fee = Paper("fee").positive("F")
    with pytest.raises(InputError, match="not linear"):
        break_even(1 - fee**2, fee)


def test_an_end_at_which_the_utility_is_undefined_is_left_out():
    paper = Paper("ends")
    q = paper.positive("q")
    assert value(paper.define("e", joining_equilibrium((1 - 2 * q) * q / q, over=q))) == 0.5
    assert verify(paper, jobs=1)
