"""The appendices of the five bundled papers, as TeX sets them."""

import re

import pytest

from derive.papers import BUNDLED
from derive.report.documents.appendix import render_appendix

FIGURES = {
    "geo": ["Figure 1", "Figure 2", "Figure 3"],
    "information": ["Figure 5", "Figure 6", "Figure 7"],
    "surplus": ["Figure 5", "Figure 8"],
    "competition": ["Figure S1"],
    "inqueue": ["Figure 4", "Figure 5", "Figure S1", "Figure S2"],
}


@pytest.mark.parametrize("name", BUNDLED)
def test_an_appendix_compiles_cleanly_with_its_results_on_the_first_page(
    name, verified, clean_pages
):
    tex = render_appendix(verified(name))
    drawn = re.findall(r"\\end\{tikzpicture\}.*?\\textbf\{(.*?)\.\}", tex, re.S)
    assert set(FIGURES[name]) <= set(drawn)
    assert "formula too long to print" not in tex
    first, *others = clean_pages(tex)
    assert "Verdict" in first and not any("Verdict" in page for page in others)


def test_a_long_fragment_fits_a_narrow_host_past_its_hundredth_page(verified, clean_text, tmp_path):
    fragment = render_appendix(verified("competition"), fragment=True)
    (tmp_path / "piece.tex").write_text(fragment)
    preamble = "".join(re.findall(r"^% +(\\usepackage.*)", fragment, re.M))
    body = r"\setcounter{page}{100}\appendix\input{piece}"
    text = clean_text(
        rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    )
    assert "Claims and proofs" in text
