"""A doubtful reading is told wherever its verdict is."""

from pathlib import Path

import pytest

from derive import load_paper, prove, verify

PAPER = r"""
from derive import Paper
paper = Paper("p")
rho = paper.positive("rho")
paper.assume(rho < 1)
paper.define("L", rho / (1 - rho), of=rho)
paper.define("M", "L(1/2 - rho/4)")
paper.claim("called", r"L(1-\rho) = \rho", expect="refuted")
paper.claim("explicit", "L(rho=1 - rho) = rho", expect="refuted")
paper.claim("product", r"L \cdot (1-\rho) = \rho")
paper.claim("inherited", "M > 0")
paper.figure("f", "F", "L(rho/2)", over=(rho, 0, 1))
"""


@pytest.fixture
def paper(derive):
    Path("p.py").write_text(PAPER, encoding="utf-8")
    return "p.py"


def test_prove_says_beside_the_verdict_how_it_read(derive):
    lines = [line for line in derive("prove", "$MR = RM$").out.splitlines() if line]
    assert lines[1].startswith("Verdict   proved")
    assert "MR is read as the product M*R" in lines[2]
    assert "`MR`" in derive("prove", "$MR = RM$", "--json").json["readings"][0]
    assert "readings" not in derive("prove", "M*R = R*M", "--json").json


def test_an_assumption_shows_that_a_name_is_a_number(derive):
    claim = r"\lambda(1-p) \le \lambda(1+p)"
    assert derive("prove", claim, "--assume", "p > 0").refused("two different brackets")
    assert derive("prove", claim, "--assume", "p > 0", "--assume", "λ > 0").status == 0
    assert prove(claim, ["p > 0", "λ > 0"])


def test_a_result_has_the_notes_of_its_assumptions():
    result = prove("x > 0", "x > e^2")
    assert result
    assert "Euler" in result.readings[0]
    assert "Euler" in repr(result)
    assert "Euler" in result.explain()


def test_a_claim_has_the_notes_of_its_own_text_and_of_its_definitions(paper):
    results = verify(load_paper(paper), jobs=1)
    assert results
    typed = {id: [note.split("`")[1] for note in r.readings] for id, r in results.items()}
    assert typed == {
        "called": [r"L(1-\rho)"],
        "explicit": [],
        "product": [],
        "inherited": ["L(1/2 - rho/4)"],
    }


def test_every_command_on_a_paper_gives_its_notes(derive, paper):
    table = derive("verify", paper).out
    assert table.index("called") < table.index(r"note: `L(1-\rho)`") < table.index("explicit")
    assert "note: `L(rho/2)`" in table
    (record,) = derive("verify", paper, "--json").json["papers"]
    assert (len(record["readings"]), len(record["claims"][0]["readings"])) == (3, 1)
    assert r"L(1-\rho) is read as" in derive("show", paper, "called").out
    assert "L(1/2 - rho/4) is read as" in derive("show", paper, "M").out
    assert "`L(1/2 - rho/4)` is read as" in derive("solve", paper, "rho=1/2").err
