"""The prover finds the earlier claims that it needs, and never leans on one that is not proved."""

import json

import pytest

from derive import Iff, Paper, exp, verify
from derive.check.format_1 import write_proof
from derive.core.proof import cited
from derive.run.run import verify_papers


def written():
    """Without its lemmas, the theorem takes a long search through exponentials."""
    paper = Paper("recall")
    x, y, a = paper.positive("x y a")
    F = paper.define("F", x * exp(x) + a * exp(x**2) / (1 + exp(-x)), of=x)
    paper.lemma("unrelated", paper.define("G", x + a, of=x) > a)
    paper.lemma("positive", F > 0)
    paper.lemma("order", F(x) < F(y), assume=x < y)
    paper.claim("theorem", F(a) < F(a + 1))
    return paper


@pytest.fixture(scope="module")
def whole():
    return verify_papers([written()], jobs=2)[0]


def test_a_proof_cites_the_lemma_that_it_needs_and_no_other(whole):
    result = whole.results["theorem"]
    assert result.verdict == "proved" and cited(result.finding.proof) == ("order",)


def test_one_claim_gets_the_same_proof_alone_and_brings_only_what_it_cites(whole):
    (alone,) = verify_papers([written()], claims=["theorem"], jobs=1)
    proofs = [write_proof(r.results["theorem"].finding.proof) for r in (whole, alone)]
    assert list(alone.results) == ["order", "theorem"] and proofs[0] == proofs[1]


def test_saved_evidence_holds_the_cited_lemma(tmp_path):
    verify(written(), "theorem")["theorem"].save(tmp_path / "theorem.json")
    saved = json.loads((tmp_path / "theorem.json").read_text())
    assert [claim["id"] for claim in saved["claims"]] == ["order", "theorem"]


def test_a_false_lemma_proves_nothing():
    paper = Paper("recall")
    x, y = paper.positive("x y")
    F = paper.define("F", exp(x) + x, of=x)
    paper.lemma("order", Iff(x < y, F(x) > F(y)))
    # True at every point that a first glance tries, and it follows from the lemma.
    paper.claim("theorem", (F(x) > F(2 * x)) | (x < 1000))
    results = verify(paper, "theorem")
    assert (results["order"].verdict, results["theorem"].verdict) == ("refuted", "refuted")
