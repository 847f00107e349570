import pytest

from derive import InputError, Paper
from derive.report.documents.appendix import render_appendix
from derive.report.documents.summary import render_summary, section_of
from derive.report.record.findings import findings


@pytest.fixture
def paper():
    paper = Paper("square")
    x = paper.positive("x")
    paper.claim("eq-1", x**2 > x, "Squares are larger", grade="slip")
    paper.claim("eq-2", x**3 > x, "Cubes are larger", grade="error")
    paper.claim("eq-3", x > 1, "A step of the proof", grade="gap")
    paper.claim("eq-4", x > 2, "Not claimed", grade="remark")
    paper.claim("above-one", x**2 > x, "Above 1 it holds", assume=x > 1, argued="So do all powers")
    return paper


def ids(outcome):
    found = findings(outcome, alone=True)
    return [(title, [entry.ids for entry in entries]) for title, entries in found.items()]


def test_one_defect_is_one_finding_of_the_gravest_grade_and_the_gravest_come_first(paper, verify):
    paper.good_news("It can be mended", "above-one")
    paper.finding("Powers shrink", ["eq-1", "eq-2"], cause="Small $x$", corrections="above-one")
    outcome = verify(paper)
    assert ids(outcome) == [
        ("Errors", [("eq-1", "eq-2")]),
        ("Gaps in proofs", [("eq-3",)]),
        ("Good news", [("above-one",)]),
        ("Remarks", [("eq-4",)]),
    ]
    head, details = render_summary([section_of(outcome)]).split("\n## ")
    assert "- square, `eq-1`: Powers shrink.\n" in head and "eq-4" not in head
    assert "*Cause:* Small `x`." in details and "holds. See `above-one` (proved)" in details


def test_words_that_the_verdicts_do_not_bear_out_give_way_to_the_claims(paper, verify):
    paper.claim("eq-5", "x > 0", grade="error")
    paper.claim("eq-6", "x > -1", added="x > 3")
    paper.good_news("All is well", ["above-one", "eq-1"])
    paper.finding("All is lost", ["eq-2", "eq-5"])
    paper.finding("All is incomplete", "eq-6")
    outcome = verify(paper)
    assert "All is" not in render_summary([section_of(outcome)])
    assert ids(outcome)[0] == ("Errors", [("eq-2",)])


def test_a_sentence_beyond_the_formula_is_printed_apart(paper, verify):
    text = " ".join(render_appendix(verify(paper)).split())
    assert "Argued in words, and not covered by the verdict: So do all powers." in text


@pytest.mark.parametrize(("claims", "cause"), [("eq-9", "no earlier claim"), ([], "no claim is")])
def test_a_finding_needs_earlier_claims(paper, claims, cause):
    with pytest.raises(InputError, match=cause):
        paper.finding("Something", claims)
