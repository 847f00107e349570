"""The appendices of the five bundled papers, as TeX sets them."""

import re
from xml.etree import ElementTree

import pytest

from derive.paper.claim import Role
from derive.papers import BUNDLED
from derive.report import terminal
from derive.report.documents.appendix import Documents, render_appendix
from derive.report.latex.text import slug
from derive.report.words.account import Account

FIGURES = {
    "geo": ["Figure 1", "Figure 2", "Figure 3"],
    "information": ["Figure 5", "Figure 6", "Figure 7"],
    "surplus": ["Figure 5", "Figure 8"],
    "competition": ["Figure S1"],
    "inqueue": ["Figure 4", "Figure 5", "Figure S1"],
}


@pytest.mark.parametrize("name", BUNDLED)
def test_an_appendix_is_short_and_leaves_the_rest_to_its_supplement(name, verified, clean_pages):
    documents = Documents(verified(name))
    tex, rest, page = documents.appendix(), documents.supplement(), documents.page()
    drawn = re.findall(r"\\end\{tikzpicture\}.*?\\textbf\{(.*?)\.\}", tex + rest, re.S)
    assert set(FIGURES[name]) <= set(drawn)
    assert "formula too long to print" not in tex
    assert "Note that the derivation step" not in tex + rest
    assert "sign analysis" not in tex
    pages = list(filter(None, clean_pages(tex)))
    assert len(pages) <= 15 and "Findings" in pages[0]
    assert "Index of claims" in clean_pages(rest)[0]
    for here, there in ((tex, rest), (rest, tex)):
        targets = set(re.findall(r"\\hypertarget\{(.*?)\}", there))
        assert set(re.findall(r"\.pdf\\#(.*?)\}", here)) <= targets
    for id in documents.record.claims:
        assert f"{{{name}:{slug(id)}}}" in tex or f"{{{name}:supplement:{slug(id)}}}" in rest
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r' id="(.*?)"', page))
    for formula in set(re.findall(r"<math.*?</math>", page)):
        assert "\\" not in "".join(ElementTree.fromstring(formula).itertext())


def test_a_long_fragment_fits_a_narrow_host_past_its_hundredth_page(verified, clean_text, tmp_path):
    fragment = render_appendix(verified("competition"), fragment=True)
    (tmp_path / "piece.tex").write_text(fragment)
    preamble = "".join(re.findall(r"^% +(\\usepackage.*)", fragment, re.M))
    body = r"\setcounter{page}{100}\appendix\input{piece}"
    text = clean_text(
        rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    )
    assert "Claims and proofs" in text


def test_few_steps_of_the_five_papers_are_left_to_sign_analysis(verified):
    """The first release left thirteen."""
    accounts = [Account.of(verified(name)) for name in BUNDLED]
    told = [
        terminal.one_line(account.evidence(result))
        for account in accounts
        for result in account.results.values()
        if result.claim.role in (Role.RESULT, Role.LEMMA)
    ]
    assert len(told) > 300 and sum(text.count("sign analysis") for text in told) <= 13
