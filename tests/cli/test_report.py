"""`derive report`: mistakes in exhibits, and files that are left from an earlier run."""

import os
from pathlib import Path

import pytest

TRUE = "paper.claim('c', x + 1 > 1)"
TABLE = "paper.table('t', 'T', ['a'], {})"
FIGURE = "paper.figure('f', 'F', {{'y': {}}}, over=(x, 0, 1))"
EVIDENCE, TEX, PDF = map(Path, ("proofs/mine.json", "reports/mine.tex", "reports/mine.pdf"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (TABLE.format("lambda: [[1/0]]"), "table 't': mine.py, line 5: ZeroDivisionError"),
        (TABLE.format("lambda: ([1/k] for k in [0])"), "mine.py, line 5: ZeroDivisionError"),
        (TABLE.format("lambda n: [[n]]"), "mine.py, line 5: TypeError"),
        (TABLE.format("lambda: exit(0)"), "mine.py, line 5: the code calls exit()"),
        (TABLE.format("lambda: None"), "table 't': give a list of rows, not None"),
        (TABLE.format("[1, 2]"), "table 't': a row is a list of cells, not 1"),
        (FIGURE.format("lambda t: y"), "figure 'f': the curve 'y': mine.py, line 5: NameError"),
        (FIGURE.format("lambda t: t / 0"), "mine.py, line 5: ZeroDivisionError"),
        (FIGURE.format("lambda t: value(x)"), "mine.py, line 5: `x` needs a value"),
        (FIGURE.format("lambda t: [t]"), "which is no real number"),
        (FIGURE.format("lambda t: 1j"), "which is no real number"),
        (FIGURE.format("__import__('math').log"), "the curve 'y': ValueError"),
        ("paper.figure('f', '', x, (x, 0, 1), labels={'a': 1})", "the label 'a' needs a place"),
        ("paper.figure('f', '', x, (x, 0, 1), y_span=(0, 10**400))", "figure 'f'"),
        ("paper.figure('f', '', x, (x, 10**50, 10**50 + 1))", "figure 'f': the ends of an axis"),
    ],
)
def test_a_mistake_in_an_exhibit_is_placed_and_the_evidence_is_kept(derive, write, line, cause):
    assert derive("report", write(TRUE, line)).refused(cause)
    assert EVIDENCE.exists() and not TEX.exists()


def test_numpy_cells_and_heights_print_as_pythons_own(derive, write):
    def appendix(*cells):
        table = f"paper.table('t', 'T', ['a', 'b'], lambda: {cells[0]})"
        assert (
            derive("report", write("import numpy as np", table, FIGURE.format(cells[1]))).status
            == 0
        )
        return TEX.read_text()

    rows = "[np.array([True, False]), [np.int8(2), np.array(0.5)]]"
    ours = appendix("[[True, False], [2, 0.5]]", "lambda t: t > 0.5")
    assert appendix(rows, "lambda t: np.float64(t) > 0.5") == ours


def test_a_broken_paper_names_its_old_appendix_and_stops_no_other(derive, write):
    derive("report", write(TRUE))
    other = write(TRUE, file="other.py", id="other")
    run = derive("report", write(TRUE, TABLE.format("lambda: 1/0")), other)
    assert run.refused(f"{TEX} is from an earlier run") and Path("reports/other.tex").exists()


def test_an_old_pdf_is_named_until_it_is_made_again(derive, write):
    derive("report", write(TRUE))
    PDF.touch()
    assert derive("report", "mine.py").err == derive("report", "mine.py").err == ""
    write(TRUE, title="Another")
    for _ in range(2):
        run = derive("report", "mine.py")
        assert run.status == 0 and f"{PDF} is from an earlier run" in run.err
    PDF.touch()
    assert derive("report", "mine.py").err == ""


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_evidence_is_not_replaced_if_its_appendix_cannot_be(derive, write):
    derive("report", write(TRUE))
    before = EVIDENCE.read_bytes()
    TEX.parent.chmod(0o555)
    run = derive("report", write(TRUE.replace("1 >", "2 >")))
    TEX.parent.chmod(0o755)
    assert run.refused(f"cannot write {TEX}") and EVIDENCE.read_bytes() == before
    assert os.listdir("proofs") == ["mine.json"]
