"""`derive solve`: reading values, correct digits, sweeps."""

import csv
import json
from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive.cli.digits import of_fraction, of_mpf, of_term
from derive.core.errors import InputError
from derive.core.functions import Piecewise, oo
from derive.syntax import parse

SOLVER = """
def run(request):
    v = request.values
    return {"W": 1 / (v["mu"] - v["lambda"]), "root": sqrt(v["mu"]), "servers": v["c"],
            "shares": list(v.get("rates", ())), "label": v.get("label"), "stable": True}
inputs = (Input("lambda", "arrival rate"), Input("mu"),
          Input("c", kind="integer", optional=True, default=1),
          Input("rates", kind="numbers", optional=True), Input("label", kind="text", optional=True),
          Input("rule", kind="text", choices=("a", "b"), optional=True))
solver = Solver(inputs, run, (parse("0 < lambda < mu"),))
"""


@pytest.fixture
def solve(derive, write):
    return lambda words: derive("solve", write(SOLVER), *words.split())


def test_results_are_exact_or_have_thirty_correct_digits(solve):
    assert solve("λ=0.5 mu=2 rates=8,1/3 --json").json == {
        "inputs": {"lambda": "1/2", "mu": "2", "c": 1, "rates": ["8", "1/3"]},
        "results": {
            "W": "2/3",
            "root": str(Decimal(2).sqrt(Context(30))),
            "servers": 1,
            "shares": ["8", "1/3"],
            "label": None,
            "stable": True,
        },
    }


def test_five_thousand_digits_are_all_correct(solve):
    found = solve("lambda=1 mu=3 --digits 5000 --json").json["results"]["root"]
    assert found == str(Decimal(3).sqrt(Context(5000)))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("lambda=3 mu=2", "needs lambda < mu, but lambda = 3 and mu = 2"),
        ("lambda=3..5:3 mu=2.5", "lambda = 3 and mu = 2.5"),
        ("lambda=1 mu=2,8", "mu: `2,8` is not a number"),
        ("lambda=1 mu=nan", "finite"),
        ("mu=2", "missing a value for lambda"),
        ("lambda=1 mu=2 nu=3", "`nu` is not an input"),
        ("lambda=1 mu=2 μ=3", "mu is given twice"),
        ("lambda=1 mu = 2", "name=value"),
        ("lambda=1 mu=2 c=1.5", "whole number"),
        ("lambda=1 mu=2 rule=z", "a or b"),
        ("lambda=1 mu=2..3", "1..28:55"),
        ("lambda=1 mu=2..3:1e9", "100000"),
        ("lambda=1..2:1000 mu=3..4:1000", "1000000 points"),
        ("lambda=1 mu=2 --json --csv", "choose one"),
    ],
)
def test_bad_values_are_refused_with_the_cause(solve, words, cause):
    run = solve(words)
    assert run.refused(cause) and run.out == ""


def test_a_sweep_has_evenly_spaced_points_with_both_ends(solve):
    points = solve("lambda=0.5 mu=1..28:55 --json").json
    assert [Fraction(p["inputs"]["mu"]) for p in points] == [Fraction(k, 2) for k in range(2, 57)]
    assert len(solve("lambda=1 mu=2..3:2 c=1..3").out.splitlines()) == 1 + 6


def test_csv_has_decimals_and_no_formula(solve):
    run = solve("lambda=1 mu=3..4:2 rates=-1,1/4 label==SUM(A1,2) --digits 4 --csv")
    rows = list(csv.DictReader(run.out.splitlines()))
    assert [row["W"] for row in rows] == ["0.5", "0.3333"]
    assert [rows[0][k] for k in ("shares_1", "shares_2", "label")] == ["-1", "0.25", "'=SUM(A1,2)"]


def test_csv_has_a_row_for_each_record_and_for_a_point_with_none(derive, write):
    run = "lambda r: {'found': [{'k': k} for k in range(r.values['n'])]}"
    file = write(f"solver = Solver((Input('n', kind='integer'),), {run})")
    assert derive("solve", file, "n=0..2", "--csv").out == "n,k\n0,\n1,0\n2,0\n2,1\n"


@settings(max_examples=300, derandomize=True, database=None, deadline=None)
@given(st.fractions(), st.integers(-40, 40), st.integers(1, 40))
def test_a_fraction_is_rounded_as_decimal_arithmetic_rounds_it(fraction, shift, digits):
    value = fraction * Fraction(10) ** shift
    expected = Context(digits).divide(value.numerator, value.denominator)
    assert Decimal(of_fraction(value, digits).decimal) == expected


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("sqrt(2)*sqrt(3) - sqrt(6)", "0"),
        ("exp(2) - exp(1)^2", "0"),
        ("if(sqrt(2)^2 < 2, 1, 7)", "7"),
        ("floor(sqrt(3)^2)", "3"),
        ("sqrt(1 + 1e-3000) - 1", "5.0000e-3001"),
        ("-sqrt(99.99999)", "-10.000"),
        ("exp(-100000)", "3.5629e-43430"),
        ("sqrt(2)/1000", "0.0014142"),
    ],
)
def test_zeros_ties_and_cancellation_get_their_true_digits(text, written):
    assert str(of_term(parse(text), 5)) == written


def test_infinity_is_written_and_an_undefined_value_is_refused():
    assert str(of_term(Piecewise((oo, parse("1 < 2")), (0, True)), 5)) == "inf"
    assert str(of_mpf(-mpmath.inf, 5)) == "-inf"
    with pytest.raises(InputError, match="undefined"):
        of_term(parse("if(1/0 > 1, 1, 2)"), 5)


def test_a_sweep_on_the_screen_fits_and_tells_its_points_apart(solve):
    label = "a-remark-that-is-too-long-for-a-column"
    out = solve(f"lambda=1 mu=2..2.000000001:4 rates={'1/3,' * 8}1 label={label}").out
    *blocks, note = (block.splitlines() for block in out.split("\n\n"))
    assert max(map(len, out.splitlines())) <= 80 and len(blocks) == 2
    for block in blocks:
        assert block[0].startswith("mu ") and len({line.split()[0] for line in block}) == 5
    assert blocks[0][1].split()[:3] == ["2", "1", "1.41421"]
    assert "".join(note).startswith("label from mu = 2 to mu = 2.000000001: ")


def test_csv_has_a_column_for_each_entry_of_a_dict(derive, write):
    file = write("solver = Solver((), lambda r: {'move': {'firm': 1, 'to': [0.5, 0.25]}})")
    assert derive("solve", file, "--csv").out == "move_firm,move_to_1,move_to_2\n1,0.5,0.25\n"


def test_a_point_that_takes_too_long_is_stopped_and_named(derive, write):
    run = "lambda r: {'a': __import__('time').sleep(100 * r.values['n'])}"
    file = write(f"solver = Solver((Input('n', kind='integer'),), {run})")
    run = derive("solve", file, "n=1..0", "--timeout", "1", "--json")
    assert run.refused("at n = 1: no answer in 1 s")
    assert ["error" in point for point in run.json] == [True, False]


def test_a_paper_without_a_solver_names_the_value_that_was_forgotten(derive):
    derive("new", "toll")
    assert derive("solve", "toll.py", "mu=2", "R=4").err == "derive: x_star needs a value for C\n"
    assert derive("solve", "toll.py").refused("  C   Waiting cost")


def test_a_large_strategy_is_short_on_the_screen_and_whole_in_json(derive):
    words = ("solve", "inqueue", "rule=sequential", "K=12", "rho=1/2", "nu=5/2")
    out, last = derive(*words).out, derive(*words, "--json").json["results"]["equilibria"][-1]
    asked = {(i, j, k) for i in range(1, 13) for j in range(13 - i) for k in range(13 - i - j)}
    stay = {(1, 0, k) for k in range(12)} | {(1, 1, 0), (2, 0, 0)}
    assert set(map(tuple, last["buy"])) == asked - stay
    assert "all but (1, 0, any), (1, 1, 0), (2, 0, 0)\n" in out and len(out.splitlines()) < 20


def test_a_sweep_marks_the_points_outside_the_model_and_keeps_the_rest(solve):
    cause = "the model needs lambda < mu, but lambda = 2 and mu = 1"
    run = solve("lambda=2 mu=1..5:3 --csv")
    rows = list(csv.DictReader(run.out.splitlines()))
    assert [(row["mu"], row["W"][:4], row["error"]) for row in rows] == [
        ("1", "", cause),
        ("3", "1", ""),
        ("5", "0.33", ""),
    ]
    assert run.status == 0 and "no results at 1 of 3 points" in run.err
    first, second, _ = solve("lambda=2 mu=1..5:3 --json").json
    assert first["error"] == cause and first["results"] == dict.fromkeys(second["results"])
    assert "error" not in second and second["results"]["W"] == "1"
    screen = solve("lambda=2 mu=1..5:3").out.splitlines()
    assert screen[1].split()[:2] == ["1", "-"] and screen[-1] == f"no results at mu = 1: {cause}"


@pytest.mark.parametrize(
    ("failure", "status", "cause"),
    [
        ("raise InputError('unstable')", 0, "unstable"),
        ("1 / 0", 2, "mine.py, line 6: ZeroDivisionError"),
        ("return {'error': object()}", 2, "cannot give error"),
        ("return 3", 2, "a solver returns a dict, not 3"),
        ("a = []; a.append(a); return {'a': a}", 2, "too deeply nested"),
        ("import os; os.kill(os.getpid(), 9)", 70, "internal error: the worker died"),
    ],
)
def test_any_failure_of_one_point_costs_that_point_alone(derive, write, failure, status, cause):
    file = write(
        f"def run(r):\n  if r.values['n'] == 1:\n    {failure}\n  return {{'error': [{{'k': 7}}]}}",
        "solver = Solver((Input('n', kind='integer'),), run)",
    )
    run = derive("solve", file, "n=0..2", "--csv")
    _, before, failed, after = csv.reader(run.out.splitlines())
    assert (run.status, before, after) == (status, ["0", "7", ""], ["2", "7", ""])
    assert cause in failed[-1] and cause in " ".join(derive("solve", file, "n=0..2").out.split())


def test_a_result_called_error_keeps_its_column(derive, write):
    run = "lambda r: {'error': 1 / r.values['n']}"
    file = write(f"solver = Solver((Input('n', kind='integer'),), {run})")
    lines = derive("solve", file, "n=0..1", "--csv").out.splitlines()
    assert (lines[0], lines[2]) == ("n,error,point_error", "1,1.0,")


@pytest.mark.parametrize(
    ("result", "written"),
    [
        ("(loads < 1).all()", "true"),
        ("(loads > 0).sum()", "2"),
        ("loads", '["0.5", "0.25"]'),
        ("np.float32(0.1)", '"0.1"'),
        ("np.longdouble(0.5)", '"0.5"'),
        ("np.array(3)", "3"),
        ("np.eye(2, dtype=np.uint8)", "[[1, 0], [0, 1]]"),
        ("np.array([x.subs({x: 2}), np.int8(1), None])", '["2", 1, null]'),
        ("np.ma.array(loads, mask=[1, 0], dtype='f4')", '[null, "0.25"]'),
        ("{np.int64(1): [np.False_, np.str_('a')]}", '{"1": [false, "a"]}'),
        ("10**5000", '"1e5000"'),
    ],
)
def test_numpy_results_are_written_as_pythons_own(derive, write, result, written):
    file = write(
        "import numpy as np; loads = np.array([0.5, 0.25])",
        f"solver = Solver((), lambda r: {{'a': {result}}})",
    )
    assert json.dumps(derive("solve", file, "--json").json["results"]["a"]) == written
