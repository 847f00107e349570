import os
import time

import pytest
from mpmath import mp

from derive import Derivation, Eq, InputError, Obligation, Paper, derived, hints, parse, sqrt
from derive.core.statement import Finding, Verdict
from derive.run import examine
from derive.run.crosscheck import crosscheck
from derive.run.run import verify_papers
from derive.run.saving import evidence_text


@pytest.fixture
def paper():
    paper = Paper("test")
    paper.positive("x mu")
    paper.assume("x < mu")
    return paper


def verify(paper, **options):
    return verify_papers([paper], **options)[0].results


def verdicts(paper, **options):
    return {id: result.verdict for id, result in verify(paper, **options).items()}


def giving_up_on(monkeypatch, *texts):
    """A prover that finds nothing for these claims."""
    decide, claims = examine.decide, list(map(parse, texts))

    def weaker(statement, *rest):
        return Finding(Verdict.OPEN) if statement.claim in claims else decide(statement, *rest)

    monkeypatch.setattr(examine, "decide", weaker)


def test_each_kind_of_claim_gets_its_verdict(paper):
    paper.claim("true", "1/(mu - x) > 1/mu")
    paper.claim("false", "1/(mu - x) > 1")
    paper.claim("empty", "x = 7", assume="x > mu")
    paper.claim("unread", "x >")
    paper.claim("cases", lambda: (n * n >= n for n in range(5)))
    paper.argue("argued", "So it is.", lemmas=["true"], argument="Clearly.")
    results = verify(paper)
    assert [(r.verdict, r.evidence) for r in results.values()] == [
        ("proved", "certificate"),
        ("refuted", "witness"),
        ("vacuous", "certificate"),
        ("open", "none"),
        ("checked", "numeric"),
        ("checked", "numeric"),
    ]
    assert (results["true"].digits, results["cases"].cases) == (50, 5)
    assert results["true"].points >= 5
    assert "test_run.py, line" in results["unread"].finding.note


def test_results_do_not_depend_on_the_number_of_workers(paper):
    for k in range(6):
        paper.claim(f"claim-{k}", f"(x/mu)^{k} < 1", by=[hints.use("claim-1")] if k > 1 else [])
    one, three = (verify(paper, jobs=jobs) for jobs in (1, 3))
    assert list(three) == list(paper.claims)
    assert evidence_text("a", one.values()) == evidence_text("a", three.values())
    assert [r.points for r in one.values()] == [r.points for r in three.values()]


def test_a_selected_claim_brings_what_it_needs_and_nothing_else(paper):
    paper.lemma("first", "x/mu < 1")
    paper.claim("other", "x > 0")
    paper.claim("second", "x/mu < 2", by=hints.use("first"))
    paper.argue("third", "", lemmas=["second"], argument="Clearly.")
    seen = []
    found = verify_papers([Paper("b"), paper], claims=["third"], progress=lambda *p: seen.append(p))
    assert [list(f.results) for f in found] == [["first", "second", "third"]]
    assert seen == [(0, 3), (1, 3), (2, 3), (3, 3)]
    with pytest.raises(InputError, match="did you mean 'third'"):
        verify(paper, claims=["thrid"])


def test_a_false_lemma_proves_nothing(paper):
    paper.lemma("wrong", "x > 1")
    paper.claim("follows", "x > 1/2", by=hints.use("wrong"))
    paper.argue("argued", "", lemmas=["wrong"], argument="Clearly.")
    assert verdicts(paper) == {"wrong": "refuted", "follows": "refuted", "argued": "open"}


@pytest.mark.parametrize(
    ("obligation", "expected"),
    [
        ("x/mu < 1", ["proved", "proved", "refuted", "vacuous"]),
        ("x/mu < 2", ["checked", "checked", "open", "open"]),
        ("x/mu < 1/2", ["refuted", "open", "open", "open"]),
    ],
)
def test_a_claim_is_as_strong_as_the_derivation_behind_it(paper, monkeypatch, obligation, expected):
    giving_up_on(monkeypatch, "x/mu < 2")
    behind = Derivation(obligations=(Obligation("right", parse(obligation), ""),))
    paper.define("W", derived(parse("1/(mu - x)"), behind))
    paper.claim("true", "W > 0")
    paper.claim("false", "W > 1")
    paper.assume("W < 0")
    paper.claim("empty", "x = 1")
    assert list(verdicts(paper).values()) == expected


def test_a_hang_or_a_crash_loses_no_other_claim(paper):
    paper.claim("hangs", lambda: time.sleep(600))
    paper.claim("dies", lambda: os._exit(9))
    paper.claim("raises", lambda: 1 / 0)
    paper.claim("fine", lambda: True)
    hangs, dies, raises, fine = verify(paper, timeout=2, jobs=2).values()
    assert (hangs.verdict, hangs.error, fine.verdict) == ("open", "", "checked")
    assert "time limit of 2 s" in hangs.finding.note
    assert (dies.verdict, dies.error) == ("open", "the worker exited with status 9")
    assert "test_run.py, line" in raises.error and "ZeroDivisionError" in raises.error


def test_a_proof_survives_a_slow_cross_check_and_says_so(paper, monkeypatch):
    monkeypatch.setattr(crosscheck, "trial", lambda *_: time.sleep(600))
    paper.claim("true", "x < 2*mu")
    result = verify(paper, timeout=1)["true"]
    assert (result.verdict, result.points) == ("proved", 0)
    assert "cross-check ran out of time" in result.finding.note


def test_a_proof_survives_a_slow_redraft_and_the_cross_check_is_not_blamed(paper, monkeypatch):
    monkeypatch.setattr(examine, "readable", lambda *_: time.sleep(600))
    monkeypatch.setattr(crosscheck, "second_opinion", lambda *_: iter([{"points": 3}]))
    paper.claim("true", "x < 2*mu")
    result = verify(paper, timeout=1)["true"]
    assert (result.verdict, result.points) == ("proved", 3)
    assert result.finding.note == "time ran out while the proof was being made readable"


@pytest.mark.parametrize(
    ("check", "verdict", "cases", "note"),
    [
        (lambda: True, "checked", 1, ""),
        (lambda: [("a", True), ("b", True)], "checked", 2, ""),
        (lambda: {"a": True, "b": False}, "open", 0, "fails in the case b"),
        (lambda: (False, True), "open", 0, "fails in case 1"),
        (lambda: [(False, True)], "open", 0, "a check gives True"),
        (lambda: ("K = 3", False), "open", 0, "fails in the case K = 3"),
        (lambda: [Eq(sqrt(2) ** 2, 2), mp.dps == 50], "checked", 2, ""),
        (lambda: Eq(sqrt(2), 1.414), "open", 0, "fails in case 1"),
        (lambda: [], "open", 0, "no cases"),
        (lambda: None, "open", 0, "not None"),
        (lambda: "yes", "open", 0, "not 'yes'"),
        (lambda: [0.5], "open", 0, "not 0.5"),
    ],
)
def test_a_python_check_passes_only_on_truths(paper, check, verdict, cases, note):
    paper.claim("check", check)
    result = verify(paper)["check"]
    assert (result.verdict, result.cases) == (verdict, cases)
    assert note in result.finding.note


@pytest.mark.parametrize(
    "options", [{"digits": 0}, {"digits": 10**6}, {"timeout": 0}, {"timeout": "5"}, {"jobs": 0}]
)
def test_a_bad_option_is_named(paper, options):
    with pytest.raises(InputError, match=next(iter(options))):
        verify(paper, **options)
