import sys
from fractions import Fraction

import pytest

from derive import InputError, Request
from derive.loading import load_paper, load_solver

SOURCE = """\
from derive import Paper, sqrt

paper = Paper("toll", title="Péage")
x, mu, R = paper.positive("x mu R")
paper.assume(x < mu)
W = paper.define("W", 1 / (mu - x))
paper.define("best", mu - sqrt(mu / R))
paper.claim("positive", W > 0)
"""


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))

    def save(content, name="toll.py"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def refusal(function, *arguments):
    with pytest.raises(InputError) as caught:
        function(*arguments)
    return str(caught.value)


@pytest.mark.parametrize(
    "content",
    [
        *(SOURCE.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        ("\ufeff" + SOURCE).encode("utf-16-be"),
        SOURCE.replace("\n", "\r\n").encode("utf-8-sig"),
        SOURCE.replace("\n", "\r").encode(),
        ("# coding: cp1252\n" + SOURCE).encode("cp1252"),
    ],
    ids=range(8),
)
def test_a_file_is_read_however_an_editor_saved_it(saved, content):
    paper = load_paper(saved(content, "my papers/a toll (v1.2).py"))
    assert (paper.title, list(paper.claims)) == ("Péage", ["positive"])


def test_an_encoding_that_the_file_does_not_mark_is_not_guessed(saved):
    assert refusal(load_paper, saved(SOURCE.encode("cp1252"))) == (
        "toll.py, line 3: the byte 0xe9 is not UTF-8: save the file as UTF-8"
    )
    unmarked = SOURCE.replace("é", "e").encode("utf-16-le")
    assert "UTF-16" in refusal(load_paper, saved(unmarked))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("paper.claim('a', y > 0)", "NameError: name 'y' is not defined"),
        ("paper.claim('a', W > 0", "'(' was never closed"),
        ("paper.claim('positive', W > 1)", "two claims have the id 'positive'"),
        ("paper.assume(0 < x < mu)", "Python cannot decide"),
        ("paper.define('V', x ^ 2)", "in Python a power is written **"),
        ("paper.claim('a', W > 0, expect='true')", "`expect` is one of"),
        ("from derive import sine", "ImportError: cannot import name 'sine' from 'derive'"),
        ("raise SystemExit", "the code calls exit()"),
        ("import fractions; fractions.Fraction('x')", "ValueError"),
    ],
)
def test_a_mistake_is_reported_by_file_line_and_cause(saved, line, cause):
    message = refusal(load_paper, saved(SOURCE + line))
    assert message.startswith(f"toll.py, line 9: {cause}")
    assert "derive/" not in message


def test_a_mistake_in_a_neighbouring_module_is_placed_there(saved):
    saved("def rate():\n    return 1 / 0\n", "toll_rates.py")
    path = saved(SOURCE + "import toll_rates; toll_rates.rate()")
    assert refusal(load_paper, path).startswith("toll_rates.py, line 2: ZeroDivisionError")


def test_a_paper_named_like_a_library_does_not_hide_it(saved, monkeypatch):
    monkeypatch.delitem(sys.modules, "sched", raising=False)
    assert load_paper(saved("from sched import scheduler\n" + SOURCE, "sched.py")).id == "toll"


def test_what_a_file_prints_stays_off_standard_output(saved, capfd):
    load_paper(saved(SOURCE + "import os; print('python'); os.write(1, b'native')"))
    captured = capfd.readouterr()
    assert (captured.out, sorted(captured.err.split())) == ("", ["native", "python"])


def test_the_main_block_of_a_file_is_not_run(saved):
    assert load_paper(saved(SOURCE + "if __name__ == '__main__': 1 / 0")).id == "toll"


def test_a_file_must_build_one_paper_under_any_name(saved):
    assert load_paper(saved(SOURCE.replace("paper", "mine"))).id == "toll"
    assert "builds no paper" in refusal(load_paper, saved("x = 1"))
    two = "from derive import Paper; a, b = Paper('a'), Paper('b')"
    assert "builds 2 papers" in refusal(load_paper, saved(two))


def test_a_wrong_name_says_what_was_meant(saved, tmp_path):
    assert "did you mean surplus?" in refusal(load_paper, "surpuls")
    assert f"did you mean {saved(SOURCE)}?" in refusal(load_paper, tmp_path / "toll")
    assert "No such file" in refusal(load_paper, tmp_path / "absent.py")
    assert "is a folder" in refusal(load_paper, tmp_path)
    assert "ends in .py" in refusal(load_paper, saved(SOURCE, "toll.tex"))


def test_a_paper_without_a_solver_evaluates_the_definitions_that_it_can(saved):
    solver = load_solver(saved(SOURCE))
    assert solver.run(Request({"x": 1, "mu": 4, "R": 9})) == {
        "W": Fraction(1, 3),
        "best": Fraction(10, 3),
    }
    assert list(solver.run(Request({"mu": 4, "R": 9}))) == ["best"]
    assert refusal(solver.run, Request({"x": 1})) == (
        "W needs a value for mu; best needs a value for R, mu"
    )
    assert "x < mu" in map(str, solver.requires)


def test_a_mistake_in_a_users_solver_has_a_place(saved):
    line = "from derive import Solver; paper.solver = Solver((), lambda r: {'a': r.values['b']})"
    solver = load_solver(saved(SOURCE + line))
    assert solver.run(Request({"b": 2})) == {"a": 2}
    assert refusal(solver.run, Request({})) == "toll.py, line 9: KeyError: 'b'"


def test_a_paper_imports_its_own_module_as_it_is_now(tmp_path):
    for folder, rate in (("a", "1"), ("b", "5"), ("a", "1 + 2")):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / "own_rates.py").write_text(f"rate = {rate}")
        (file := tmp_path / folder / "p.py").write_text(
            "import derive, own_rates\npaper = derive.Paper('p', title=own_rates.rate)"
        )
        assert load_paper(file).title == {"1": "1", "5": "5", "1 + 2": "3"}[rate]
