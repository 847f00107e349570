"""What is printed is what was checked."""

import json
import math
from dataclasses import replace

import pytest

import derive
from derive.check import format_1
from derive.check.evidence import check_file
from derive.check.replay import Trust, checked
from derive.core.errors import InternalError, Rejected
from derive.core.statement import Statement, Verdict
from derive.paper.claim import Claim
from derive.papers import BUNDLED
from derive.report import terminal
from derive.report.documents.show import explain
from derive.report.words import faithful, proof
from derive.report.words.account import Account
from derive.report.words.rules import algebra
from derive.run import examine
from derive.run.results import Result
from derive.search.base.budget import OutOfTime
from derive.search.decide import decide
from derive.search.readable import settling
from derive.search.readable.redraft import readable
from derive.search.readable.spelling import Speller
from derive.syntax import parse

CLAIM, ASSUMED = "1/(mu - x) > 1/mu", "0 < x < mu"
STATEMENT = Statement(parse(CLAIM), (parse(ASSUMED),))
IDENTITY = "1/(mu - x) - 1/mu = x/(mu*(mu - x))"


def redrafted(deadline=math.inf):
    return readable(STATEMENT, decide(STATEMENT), Trust(), (), deadline)


def tree_of(finding):
    return checked(STATEMENT, finding.proposal, Trust())


def printed(finding):
    result = Result(Claim("claim", statement=STATEMENT), finding)
    return " ".join((explain(result) + explain(result, latex=True)).split())


@pytest.fixture
def stray_factor(monkeypatch):
    product = Speller.product
    monkeypatch.setattr(Speller, "product", lambda *given: 77 * product(*given))


def test_a_displayed_identity_is_in_the_evidence_and_is_rejected_once_altered(tmp_path):
    result, path = derive.prove(CLAIM, ASSUMED), tmp_path / "claim.json"
    assert IDENTITY in result.explain() and IDENTITY in result._repr_markdown_()
    result.save(path)
    check_file(path)
    content = json.loads(path.read_text().replace("(/ x (* mu", "(/ x (* 77 mu"))
    del content["digest"]
    path.write_text(json.dumps({**content, "digest": format_1.digest(content)}))
    with pytest.raises(Rejected, match="signs do not clash"):
        check_file(path)


def test_a_misspelt_identity_is_dropped_and_the_found_proof_stands(stray_factor):
    finding = redrafted()
    assert finding.proof == decide(STATEMENT).proof and "77" not in printed(finding)


def test_the_checker_stops_a_misspelt_identity_that_the_search_believes(stray_factor, monkeypatch):
    monkeypatch.setattr(settling, "settled", lambda *given, **named: settling.AT_ONCE)
    finding = redrafted()
    assert finding.proof == decide(STATEMENT).proof and "77" not in printed(finding)


def test_a_formula_that_the_teller_corrupts_is_never_printed(monkeypatch):
    finding = redrafted()
    assert IDENTITY in printed(finding)
    monkeypatch.setattr(algebra, "bracketed", lambda form: 77 * form)
    assert "77" not in printed(finding) and "sign analysis" in printed(finding)


@pytest.mark.parametrize(
    "formula, belongs",
    [
        ("0 < mu - x", True),
        ("1/(mu - x) - 1/mu = x/((mu - x)*mu)", True),
        ("mu - x >= 0", False),
        ("x - mu > 0", False),
        ("mu - x > 0 and x > 1", False),
        ("1/(mu - x) - 1/mu = x/(mu^2 - mu*x)", False),
        ("x^3 = x^3", False),
    ],
)
def test_a_formula_belongs_to_a_tree_only_up_to_order(formula, belongs):
    assert (not faithful.strays([parse(formula)], tree_of(redrafted()))) == belongs


def test_a_rejected_certificate_prints_no_proof():
    finding = redrafted()
    object.__setattr__(finding, "proof", replace(finding.proof, claim=parse("x > mu")))
    with pytest.raises(InternalError, match="the checker rejects the proof"):
        printed(finding)


@pytest.mark.parametrize("trouble", [OutOfTime, ZeroDivisionError])
def test_a_proof_is_not_lost_when_redrafting_fails(trouble, monkeypatch):
    def failing(*given):
        raise trouble

    monkeypatch.delenv("DERIVE_DEBUG", raising=False)
    monkeypatch.setattr(examine, "readable", failing)
    result = derive.prove(CLAIM, ASSUMED)
    assert result.verdict == Verdict.PROVED and not result.note and IDENTITY not in result.explain()


def test_redrafting_stops_at_its_deadline():
    with pytest.raises(OutOfTime):
        redrafted(deadline=0)


def test_more_detail_tells_what_does_not_fit_in_less():
    tree = tree_of(redrafted())
    assert IDENTITY in terminal.one_line(proof.tell(tree, proof.FULL))
    assert IDENTITY not in terminal.one_line(proof.tell(tree, replace(proof.JOURNAL, room=5)))


@pytest.mark.parametrize("name", BUNDLED)
def test_every_formula_in_a_bundled_proof_belongs_to_its_checked_tree(name, verified, monkeypatch):
    found, outcome = [], verified(name)
    monkeypatch.setattr(proof, "strays", lambda *given: found.append(faithful.strays(*given)))
    for result in outcome.results.values():
        Account.of(outcome).evidence(result)
    assert len(found) > 20 and [terminal.formula(t) for strays in found for t in strays] == []
