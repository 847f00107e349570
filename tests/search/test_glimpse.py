"""The look at fixed points that comes before a quick question's search."""

import pytest

from derive.check.goal import unfolded
from derive.core.statement import Statement
from derive.search.points.witnesses import plainly_fails
from derive.syntax import parse


def fails(claim, *assumptions, integers=""):
    statement = Statement(parse(claim), tuple(map(parse, assumptions)), frozenset(integers))
    return plainly_fails(unfolded(statement))


def test_a_claim_that_is_often_false_or_undefined_is_seen_to_fail():
    assert fails("x < mu", "x > 0", "mu > 0")
    assert fails("sqrt(x - 1) >= 0", "x > 0")
    assert fails("n^2 >= n")


@pytest.mark.parametrize(
    ("claim", "assumptions", "integers"),
    [
        ("x < mu", ["x > 0", "mu > 2*x"], ""),
        ("n^2 >= n", [], "n"),
        ("(10^20 + x) - 10^20 > 0", ["x > 0"], ""),  # false in floating point
        ("x > 1", ["x + 10^20 <= 10^20", "x > 0"], ""),  # its assumptions are met only there
    ],
)
def test_a_true_claim_never_is(claim, assumptions, integers):
    assert not fails(claim, *assumptions, integers=integers)
