"""Input just within the stated limits gets its verdict, and the verdict can be printed."""

import sys
from fractions import Fraction

import pytest

from derive import Paper, maximize, parse, prove, sqrt, verify
from derive.core.errors import brief, written
from derive.core.limits import TERM_DEPTH

LONG = 10**5000  # Python itself converts at most 4,300 digits to or from text


@pytest.mark.parametrize(
    ("claim", "fails"),
    [
        ("x < 10^5000", lambda x: x >= LONG),
        ("x^2 != 4*10^9000", lambda x: x * x == 4 * 10**9000),
        ("x > 0 -> x > 10^(-5000)", lambda x: 0 < x <= Fraction(1, LONG)),
    ],
)
def test_a_witness_may_be_longer_than_python_writes(claim, fails):
    cap = sys.get_int_max_str_digits()
    result = prove(claim)
    assert fails(result.witness["x"])
    assert result.explain()
    assert repr(result) == f"refuted at x = {written(result.witness['x'])}"
    assert sys.get_int_max_str_digits() == cap


def test_a_model_with_a_long_coefficient_is_cross_checked():
    paper = Paper("long")
    x, a = paper.positive("x a")
    best = paper.define("best", maximize(x * (LONG * a - x), over=x))
    paper.claim("c", best > a)
    assert verify(paper, jobs=1)["c"]


def test_a_long_number_in_a_users_value_is_written_out():
    assert written((Fraction(1, LONG), "a")) == f"(1/1{'0' * 5000}, 'a')"
    assert brief(-LONG, 5) == "-1000"


@pytest.mark.parametrize("wrap", [abs, sqrt])
def test_the_proof_of_a_deep_term_is_printed(wrap):
    term, calls = parse("x"), sys.getrecursionlimit()
    for _ in range(TERM_DEPTH - 2):
        term = wrap(term)
    result = prove(term > 0, "x > 0")
    assert result
    assert "Proof" in result.explain(latex=True)
    assert sys.getrecursionlimit() == calls


def test_a_paper_prints_a_deep_definition():
    paper = Paper("deep")
    term = x = paper.positive("x")
    for _ in range(TERM_DEPTH - 10):
        term = term / x
    paper.claim("c", paper.define("f", term) > 0)
    results = verify(paper, jobs=1)
    assert results["c"]
    assert r"\end{document}" in results.appendix()
