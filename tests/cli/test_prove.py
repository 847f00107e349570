"""`derive prove`, and `derive check` on what it saves."""

import json
import time
from pathlib import Path

import pytest

from derive.core.functions import Eq
from derive.paper.values import holds
from derive.syntax import parse


@pytest.mark.parametrize(
    ("words", "verdict", "status"),
    [
        (["x + 1/x >= 2", "--assume", "x > 0"], "proved", 0),
        (["-rho^2 <= 0"], "proved", 0),
        (["--assume", "-h > 0", "-h^3 > 0"], "proved", 0),
        (["--x = x"], "proved", 0),
        (["n^2 >= n"], "refuted", 1),
        (["n^2 >= n", "--integer", "n"], "proved", 0),
        (["x > 0", "--assume", "x < 1", "--assume", "x > 2"], "vacuous", 3),
    ],
)
def test_the_status_follows_the_verdict(derive, words, verdict, status):
    run = derive("prove", *words, "--json")
    assert (run.json["verdict"], run.status, run.err) == (verdict, status, "")


def test_a_statement_that_is_out_of_time_is_undecided(derive):
    assert derive("prove", "x + 1/x >= 2", "--assume", "x > 0", "--timeout", "1e-6").status == 3


@pytest.mark.parametrize("form", [[], ["--json"], ["--latex"]])
def test_the_statement_is_always_echoed(derive, form):
    run = derive("prove", r"$\frac{\lambda}{\mu-\lambda} \ge 0$", "--assume", "0 < λ < μ", *form)
    assert "lambda/(mu - lambda) >= 0" in run.out and "0 < lambda < mu" in run.out


def test_a_witness_is_exact_and_in_the_statement_language(derive):
    assert derive("prove", "x != 0.37", "--json").json["witness"] == {"x": "37/100"}
    root = parse(derive("prove", "x^2 != 2", "--json").json["witness"]["x"])
    assert holds(Eq(root**2, 2))


def test_a_refutation_shows_both_sides(derive):
    out = derive("prove", "x^2 < 7*x", "--assume", "x = 11").out
    assert "121" in out and "77" in out


@pytest.mark.parametrize(
    ("statement", "assumption", "place"),
    [
        ("(1 - rho^2)/(1 - rho) = 1 + rho", "rho > 0", "undefined"),
        ("rho^2 < rho", "0 < rho <= 1", "boundary"),
        ("rho + 1/rho > 2", "rho > 0", "equality"),
        ("1/(1 - rho) > 0", "rho >= 1", None),
        ("rho^2 < rho", "0 <= rho <= 2", None),
    ],
)
def test_a_claim_is_said_to_fail_only_somewhere_just_when_it_does(
    derive, monkeypatch, statement, assumption, place
):
    monkeypatch.setattr("derive.cli.advice.SECONDS", 20)
    found = derive("prove", statement, "--assume", assumption, "--json").json
    assert (found["verdict"], found.get("fails_only")) == ("refuted", place)


def test_the_exact_condition_is_offered(derive, monkeypatch):
    monkeypatch.setattr("derive.cli.advice.SECONDS", 20)
    found = derive("prove", "rho/(1 - rho) < 3", "--assume", "0 < rho < 1", "--json").json
    truths = [holds(found["holds_when"], rho=rho) for rho in ("0.1", "0.7499", "0.75", "0.9")]
    assert truths == [True, True, False, False]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["x + (1 > 0"], "never closed"),
        (["x + 1"], "expected a formula"),
        ([""], "empty"),
        (["x", ">", "0"], "in quotes"),
        (["x > 0", "--jsno"], "no option `--jsno`"),
        (["x > 0", "--assume", "x >"], "--assume"),
        (["x > 0", "--integer", "2"], "not a symbol"),
        (["x > 0", "--timeout", "nan"], "--timeout"),
        (["x > 0", "--digits", "1000000"], "--digits"),
        (["x = x", "--save", "."], "folder"),
        (["__import__('os').mkdir('ran') > 0"], "not understood"),
    ],
)
def test_bad_input_is_refused_with_its_cause(derive, words, cause):
    assert derive("prove", *words).refused(cause)
    assert list(Path().iterdir()) == []


def test_a_fault_of_ours_is_never_taken_for_a_refutation(derive, monkeypatch):
    monkeypatch.setattr("derive.cli.commands.prove.verify_statement", lambda *a, **k: 1 / 0)
    run = derive("prove", "x = x")
    assert run.status == 70 and "Traceback" not in run.err


@pytest.fixture
def saved(derive):
    derive("prove", "x + 1/x >= 2", "--assume", "x > 0", "--save", "proofs/true.json")
    derive("prove", "x/x = 1", "--save", "proofs/false.json")
    return Path("proofs/true.json")


def test_saved_evidence_is_accepted_and_its_statement_printed_on_request(derive, saved):
    brief, full = derive("check", "proofs"), derive("check", "proofs", "--statements")
    assert (brief.status, brief.out.count("accepted"), "1/x" in brief.out) == (0, 2, False)
    assert "claim x + 1/x >= 2" in full.out and "fails at x = 0" in full.out


@pytest.mark.parametrize("alter", [lambda text: text.replace(">=", ">"), lambda text: text[:-30]])
def test_altered_evidence_is_rejected_and_the_other_files_are_still_checked(derive, saved, alter):
    saved.write_text(alter(saved.read_text()))
    run = derive("check", "proofs", "--json")
    assert [file["status"] for file in run.json["files"]] == ["accepted", "rejected"]
    assert run.status == 1 and "true.json" in run.err


def test_what_is_not_evidence_is_refused(derive, saved):
    Path("empty").mkdir()
    Path("notes.json").write_text("[1, 2]")
    Path("new.json").write_text(json.dumps(json.loads(saved.read_text()) | {"format": 99}))
    assert derive("check", "empty").refused("no .json file")
    assert derive("check", "absent").refused("absent")
    assert derive("check", "notes.json").refused("not evidence")
    assert derive("check", "new.json").refused("upgrade")


def test_a_file_that_outlasts_the_deadline_is_refused(derive, saved, monkeypatch):
    monkeypatch.setattr("derive.cli.commands.check.check_file", lambda *_: time.sleep(60))
    assert derive("check", str(saved), "--timeout", "0.2").refused("within 0.2 s")


def test_checking_a_certificate_loads_neither_sympy_nor_z3(saved, start):
    process = start("check", "proofs", python=("-X", "importtime"))
    modules = {line.split("|")[-1].strip() for line in process.communicate()[1].splitlines()}
    assert process.returncode == 0 and "flint" in modules
    assert not modules & {"sympy", "z3", "numpy"}
