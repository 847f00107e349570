"""Spawned workers give what forked ones do, wherever the paper came from."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import derive
from derive import BirthDeath, Derivation, Eq, Obligation, Paper, Program, derived
from derive.run.workers.serving import Job
from derive.run.workers.shipping import packed, unpacked

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.py"))
SOURCE = """
from derive import *
print("deriving")
paper = Paper("mine")
x, mu = paper.positive("x mu")
paper.assume(x < mu)
W = paper.define("W", BirthDeath(x, mu).mean_sojourn)
paper.claim("rises", diff(W, x) > 0)
paper.claim("small", W < 1, expect="refuted")
paper.claim("table", lambda: [W(x=1, mu=k) <= 1 for k in (2, 3)])
"""


@pytest.fixture(autouse=True)
def spawning(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setenv("DERIVE_WORKERS", "spawn")
    monkeypatch.delattr(os, "fork", raising=False)


def verdicts(results):
    return {id: results[id].verdict for id in ("rises", "small", "table")}


EXPECTED = {"rises": "proved", "small": "refuted", "table": "checked"}


def test_a_report_is_the_same_to_the_byte_and_the_paper_prints_once(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE)
    for kind in ("fork", "spawn"):
        command = [sys.executable, "-m", "derive", "report", "mine.py", "--out", kind]
        environment = os.environ | {"DERIVE_WORKERS": kind}
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert (run.returncode, run.stderr) == (0, "deriving\n")
    for file in ("proofs/mine.json", "reports/mine.tex"):
        assert (tmp_path / "fork" / file).read_bytes() == (tmp_path / "spawn" / file).read_bytes()


@pytest.mark.filterwarnings("error")
def test_a_paper_built_in_a_notebook_is_verified_in_workers():
    cell = {"__name__": "__main__"}
    exec(SOURCE, cell)
    assert verdicts(derive.verify(cell["paper"], jobs=1)) == EXPECTED


def test_a_notebooks_check_uses_the_workers_own_mpmath():
    cell = {"__name__": "__main__"}
    exec(SOURCE + "from mpmath import iv, mp, sqrt\nmp.besselj(1, 2)\nthird = iv.mpf(1) / 3", cell)
    exec("paper.claim('fine', lambda: [mp.dps == 50, sqrt(1 + mp.eps * 4) > 1, third.b < 1])", cell)
    assert derive.verify(cell["paper"], "fine")["fine"].verdict == "checked"


def test_a_loaded_paper_is_verified_as_loaded_and_with_the_claims_added_since(tmp_path):
    (file := tmp_path / "mine.py").write_text(SOURCE)
    paper = derive.load_paper(file)
    file.write_text(SOURCE.replace("> 0", "< 0"))
    assert verdicts(derive.verify(paper, jobs=1)) == EXPECTED
    paper.claim("later", "W > 0")
    results = derive.verify(paper, jobs=1)
    assert (verdicts(results), results["later"].verdict) == (EXPECTED, "proved")


def test_a_term_keeps_its_obligations_its_domain_and_its_route_on_the_way():
    x, n = derive.parse("x"), derive.parse("n")
    unbounded = Program(x**3 - 3 * x, over=x).optimum().value
    assert derive.prove(Eq(unbounded, 2)).verdict == "open"
    assert derive.prove(BirthDeath(1, 2).probability(n) > 1, "n = -3").verdict == "open"
    paper = Paper("mine")
    y = paper.positive("y")
    how = Derivation((), (Obligation("plain", y > 0, ""),), lambda at: 3 * at(y))
    paper.claim("wrong", derived(2 * y, how) > 0)
    assert "computing it directly" in derive.verify(paper, jobs=1)["wrong"].note


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_whatever_the_toolkit_builds_can_be_sent(file):
    paper = runpy.run_path(str(file), run_name="__main__")["paper"]
    arrived = unpacked(packed(Job(paper))).work
    assert list(map(repr, arrived.claims.values())) == list(map(repr, paper.claims.values()))


def test_a_deep_refutation_is_accepted(tmp_path):
    f = x = derive.parse("x")
    for _ in range(100):
        f = 1 + x * f
    derive.prove(derive.diff(f, x) < 0).save(tmp_path / "deep.json")
    command = [sys.executable, "-m", "derive", "check", str(tmp_path / "deep.json")]
    assert subprocess.run(command, capture_output=True).returncode == 0
