"""What goes into the appendix, and what into the supplement."""

import re

import pytest

from derive import InputError, Paper, hints
from derive.report.documents.appendix import Documents
from derive.report.record import placing


@pytest.fixture
def long(verify, monkeypatch):
    """A paper for which there is room for what the appendix must have, and no more."""
    monkeypatch.setattr(placing, "SHORT", 0)
    monkeypatch.setattr(placing, "ROOM", 120)

    def documents(*places, **options):
        paper = Paper("long")
        x, y = paper.positive("x y")
        f, g = paper.define("f", x + 1 / x), paper.define("g", y / (1 + y))
        helper = paper.lemma("helper", f >= 2, "A long way round. " * 200)
        paper.claim("theorem-1", f * f >= 4, "The square", by=hints.use(helper))
        paper.claim("eq-2", g, printed="y/(y + 1)")
        paper.claim("theorem-2", f > 2, "Strictly", grade="error")
        paper.claim("theorem-2-corrected", f > 1, "Less")
        for place in places:
            paper.place(*place)
        return Documents(verify(paper), **options)

    return documents


def heads(tex):
    return re.findall(r"\\begin\{derivetheorem\}\{\\textbf\{(.*?)\}", tex)


def test_a_short_paper_needs_no_supplement(toll):
    documents = Documents(toll)
    assert documents.supplement() is None and "Index of claims" in documents.appendix()


def test_numbered_results_and_corrections_stay_and_the_rest_goes(long, clean_text):
    documents = long()
    tex, rest = documents.appendix(), documents.supplement()
    assert heads(tex) == ["Theorem 1", "Theorem 2", "Theorem 2, corrected"]
    assert heads(rest) == ["Lemma S1", "Equation (2)"]
    assert r"\hfill(A1)" in tex and r"\hfill(S1)" in rest and r"\label{derive:long:helper}" in tex
    assert "Lemma S1" in clean_text(tex) and "Theorem 1" in clean_text(rest)


def test_an_author_can_move_a_claim_either_way(long):
    documents = long(("appendix", "eq-2"), ("supplement", "theorem-1"))
    assert "Equation (2)" in heads(documents.appendix())
    assert "Theorem 1" in heads(documents.supplement())


def test_with_no_room_a_theorem_is_stated_and_its_proof_is_in_the_supplement(long, monkeypatch):
    monkeypatch.setattr(placing, "ROOM", 0)
    documents = long()
    assert "Theorem 1" in heads(documents.appendix()) and "Proof." not in documents.appendix()
    assert "Theorem 1" in heads(documents.supplement().partition("Proofs in full")[2])


def test_both_fragments_go_into_one_manuscript(long, clean_text, tmp_path):
    documents = long(fragment=True)
    (tmp_path / "a.tex").write_text(documents.appendix())
    (tmp_path / "s.tex").write_text(documents.supplement())
    preamble = "".join(re.findall(r"^% +(\\usepackage.*)", documents.appendix(), re.M))
    body = r"\input{a}\input{s}\pageref{derive:long:helper} \ref{derive:long:supplement}"
    text = clean_text(
        rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    )
    assert "Supplement to the proofs" in text


def test_a_body_of_the_users_own_gets_every_claim(long, tmp_path):
    (tmp_path / "body.tex.j2").write_text(
        '<% for s in sections %><% for claim in s.claims %><% include "claim.tex.j2" %>'
        "<% endfor %><% endfor %>"
    )
    documents = long(templates=tmp_path)
    assert len(heads(documents.appendix())) == 5 and documents.supplement() is None
    assert r"\def\derivetheorem" in documents.appendix()


@pytest.mark.parametrize(
    ("place", "cause"),
    [(("apendix", "eq-2"), "did you mean `appendix`"), (("appendix", "eq2"), "`eq-2`")],
)
def test_a_place_or_an_id_that_does_not_exist_is_refused(long, place, cause):
    with pytest.raises(InputError, match=cause):
        long(place)
