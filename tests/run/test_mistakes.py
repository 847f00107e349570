"""Whose fault an exception is, wherever an author's code runs."""

import sys

import numpy as np
import pytest

from derive import InputError, Paper, Request, load_paper, verify
from derive.core.errors import InternalError
from derive.loading import load_solver

HEAD = """\
from derive import *
from derive.report.numbers import rounded
paper = Paper("p"); x = paper.positive("x")
def ours(*_): return rounded(__import__("fractions").Fraction(1), 0)  # a ValueError inside derive
def theirs(*_): return {}["key"]
def endless(*_): return sqrt(x) + endless()
def needy(a, b, c): return 1
"""
USES = {
    "loading": "{}()",
    "check": "paper.claim('c', {})",
    "route": "paper.claim('c', derived(x + 1, Derivation((), (), {})) > 0)",
    "rate": "BirthDeath({}, 1, capacity=2).mean_number",
    "reward": "MarkovChain({{(0, 1): 1, (1, 0): 1}}).expectation({})",
    "table": "paper.table('t', '', ['a'], {})",
    "curve": "paper.figure('f', '', {{'y': {}}}, (x, 0, 1))",
    "solver": "paper.solver = Solver((), {})",
}


@pytest.fixture
def failure(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))

    def message(line):
        (path := tmp_path / "p.py").write_text(HEAD + line)
        try:
            if "Solver" in line:
                load_solver(path).run(Request({}))
            results = verify(load_paper(path), jobs=1)
            results.appendix()
        except InputError as error:
            return str(error)
        except InternalError as error:
            return f"internal error: {error}"
        assert not results
        return results["c"].note

    return message


@pytest.mark.parametrize("use", USES)
def test_an_exception_goes_to_the_code_that_raised_it(failure, use):
    theirs, ours, endless, needy = (
        failure(USES[use].format(name)) for name in ("theirs", "ours", "endless", "needy")
    )
    assert "p.py, line 5: KeyError" in theirs and "p.py, line 6: RecursionError" in endless
    assert "p.py, line" in needy and "needy() missing" in needy
    assert "internal" not in theirs + endless + needy
    assert ours.startswith("internal error: ValueError") and ours.endswith("p.py, line 4)")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("paper.table('t', '', 3, [])", "3"),
        ("paper.figure('f', '', x, (x, 0, 1), marks=[1])", "[1]"),
        ("paper.table('t')", "missing 3"),
        ("paper.claim('c', x > 0, expcet='proved')", "expcet"),
        ("import derive; derive.sine", "sine"),
        ("x.meaning = 'load'", "meaning"),
        ("Sum(x, (x, 1))", "1"),
    ],
)
def test_a_wrong_call_or_name_is_the_authors_mistake(failure, line, named):
    place, _, cause = failure(line).partition(": ")
    assert place == "p.py, line 8" and named in cause


@pytest.mark.parametrize(
    ("returned", "verdict"),
    [
        (np.array(True), "checked"),
        (np.ones((2, 2)) > 0, "checked"),
        ({"a": np.True_}, "checked"),
        (np.eye(2) > 0, "open"),
    ],
)
def test_a_check_may_return_numpy_truths(returned, verdict):
    paper = Paper("p")
    paper.claim("c", lambda: returned)
    result = verify(paper, jobs=1)["c"]
    assert (result.verdict, "fails in" in result.note) == (verdict, verdict == "open")
