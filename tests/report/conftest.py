import re
import shutil
import subprocess
from fractions import Fraction

import pytest

from derive import Eq, Ne, Paper, diff, floor, hints
from derive.report.documents.pdf import typeset
from derive.run.run import verify_papers


def toll_paper(id="toll"):
    paper = Paper(id, "Tolls in a queue", "A. Author, 2020", "Extracted text was read")
    x, mu, R, C = paper.positive("lambda mu R C", "arrival rate", "service rate", "reward", "cost")
    paper.assume(x < mu)
    paper.describe("Customers arrive at rate $lambda$, with $mu = 2.8$ in the figure")
    W = paper.define("W", 1 / (mu - x), "Mean time in the system", of=x)
    paper.section("Waiting")
    rises = paper.lemma("lemma-1", diff(W, x) > 0, "Waiting grows with the load")
    paper.claim("eq-2", W, "The misprinted wait", printed=1 / (mu + x), grade="slip")
    paper.claim("eq-2-corrected", W, "The wait", printed=1 / (mu - x))
    paper.claim("theorem-1", R > C * W, "Everyone joins", grade="error")
    paper.claim("theorem-2", R * diff(W, x) > 0, "Scaled", by=hints.use(rises))
    paper.claim("ratio", Eq((R**2 - 1) / (R - 1), R + 1), "It cancels", added=Ne(R, 1))
    paper.argue("theorem-3", "Tolls help", lemmas=[rises], argument="Fewer customers join")
    paper.claim("table-1", lambda: [k < 7 for k in range(7)], "The entries are right")
    paper.uncheckable("table-2", "A second table", "Its parameters are not given")
    paper.table("table-1", "Waits", ["$lambda$", "$W$"], [[1, Fraction(1, 3)], [2, 0.5]])
    paper.figure("figure-1", "Steps", [W, floor(x)], (x, 0, 2), {mu: 3}, marks={"$I^-$": 1})
    return paper


@pytest.fixture(scope="session")
def verify():
    return lambda paper: verify_papers([paper], jobs=1, timeout=60)[0]


@pytest.fixture(scope="session")
def toll(verify):
    return verify(toll_paper())


@pytest.fixture(scope="session")
def twin(verify):
    return verify(toll_paper("twin"))


@pytest.fixture
def tex():
    if not all(map(shutil.which, ("latexmk", "pdflatex", "pdftotext"))):
        pytest.skip("TeX is not installed")


@pytest.fixture
def clean_pages(tex, tmp_path):
    """Compile a document that must raise no complaint, and return the text of its pages."""

    def compiled(source):
        (tmp_path / "main.tex").write_text(source, encoding="utf-8")
        pdf, log = typeset(tmp_path / "main.tex")
        faults = r"Overfull|undefined|multiply|Missing character|derive: scaled"
        assert [line for line in log.splitlines() if re.search(faults, line)] == []
        text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True)
        return [" ".join(page.split()) for page in text.stdout.decode().split("\f")]

    return compiled


@pytest.fixture
def clean_text(clean_pages):
    return lambda source: " ".join(clean_pages(source))
