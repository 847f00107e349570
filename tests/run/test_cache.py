"""The cache saves the search, and nothing in it can change a verdict."""

import json
import os
import subprocess
import sys
import time

import pytest

import derive
from derive import Derivation, Paper, derived
from derive.core.statement import Finding, Verdict
from derive.run import cache, examine, examiner
from derive.run.run import verify_papers

pytestmark = pytest.mark.skipif(
    os.environ["DERIVE_WORKERS"] != "fork", reason="only forked workers inherit a patch"
)
EXPECTED = {"mean": "proved", "small": "refuted", "none": "vacuous"}


def written(bound=2):
    paper = Paper("mine")
    x = paper.positive("x")
    paper.claim("mean", x + 1 / x >= bound)
    paper.claim("small", x < 1)
    paper.claim("none", x > 1, assume=x < 0)
    return paper


def verdicts(paper, **options):
    results = derive.verify(paper, **options)
    return {id: results[id].verdict for id in paper.claims}


def without_search(monkeypatch):
    monkeypatch.setattr(examine, "decide", lambda *_, **__: Finding(Verdict.OPEN))


def test_a_second_run_searches_only_for_what_was_edited(monkeypatch):
    assert verdicts(written()) == EXPECTED
    without_search(monkeypatch)
    assert verdicts(written()) == EXPECTED
    assert verdicts(written(bound=1)) == EXPECTED | {"mean": "checked"}
    assert verdicts(written(), cache=False)["mean"] == "checked"


def test_an_edit_costs_only_the_claims_whose_search_could_meet_it(monkeypatch):
    def edited(floor=2, ceiling=1):
        paper = Paper("mine")
        x, y = paper.positive("x"), paper.positive("y")
        W = paper.define("W", "x^x + exp(x)^40 + 1")
        V = paper.define("V", 1 / (1 + y))
        paper.claim("floor", W > floor)
        paper.claim("ceiling", V < ceiling)
        paper.claim("cites", W + x > 1, by=[derive.hints.use("floor")])
        return paper

    before = verdicts(edited())
    assert set(before.values()) == {"proved"}
    without_search(monkeypatch)
    assert verdicts(edited(ceiling=2)) == before | {"ceiling": "checked"}
    assert verdicts(edited(floor=1))["cites"] != "proved"


def test_a_proof_that_is_found_again_is_not_made_readable_again(monkeypatch, cache_folder):
    def proof():
        (outcome,) = verify_papers([written()], cache=True)
        return outcome.results["mean"].finding.proof

    def outdate(**more):
        for entry in cache_folder.iterdir():
            entry.write_text(json.dumps(json.loads(entry.read_text()) | {"learnt": ""} | more))

    first = proof()
    outdate(proof={"rule": "given"})
    assert proof() == first
    outdate()
    monkeypatch.setattr(examine, "readable", lambda statement, found, *_: found)
    assert proof() == first
    outdate(found="")
    assert proof() != first


def test_turned_off_it_writes_nothing(cache_folder):
    verdicts(written(), cache=False)
    assert not cache_folder.exists()


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[" * 100_000,
        '{"verdict": "open", "evidence": "none"}',
        '{"verdict": "checked", "evidence": "numeric"}',
        '{"verdict": "refuted", "evidence": "witness", "point": {"x": "-1"}}',
        '{"verdict": "vacuous", "evidence": "certificate", "proof": {"rule": "given"}}',
        json.dumps(
            {"verdict": "proved", "evidence": "certificate", "point": {"x": "1"}}
            | {"proof": {"rule": "algebra", "then": [{"rule": "signs"}]}}
        ),
    ],
    ids=["empty", "deep", "open", "checked", "outside", "vacuous", "proved"],
)
def test_a_damaged_or_forged_entry_changes_no_verdict(cache_folder, content):
    verdicts(written())
    assert len(entries := list(cache_folder.iterdir())) == 3
    for entry in entries:
        kept = json.loads(entry.read_text())
        lead = json.dumps({key: kept[key] for key in ("read", "asked", "learnt")})
        entry.write_text(f"{lead[:-1]}, {content[1:]}" if content.startswith("{") else content)
    assert verdicts(written()) == EXPECTED


def test_an_entry_that_takes_for_ever_to_replay_costs_only_time(monkeypatch):
    verdicts(written(), timeout=2)
    monkeypatch.setattr(examiner, "confirm", lambda *_: time.sleep(600))
    assert verdicts(written(), timeout=2, jobs=3) == EXPECTED


def test_a_hit_is_still_compared_with_its_route():
    def verdict(factor):
        paper = Paper("mine")
        x = paper.positive("x")
        paper.claim("c", derived(2 * x, Derivation(route=lambda at: factor * at(x))) > 0)
        return verdicts(paper)["c"]

    assert [verdict(2), verdict(3)] == ["proved", "open"]


def test_a_folder_that_cannot_be_made_is_no_error(cache_folder):
    cache_folder.write_text("a file")
    assert verdicts(written()) == EXPECTED


def test_the_entries_used_longest_ago_go_first_and_other_files_stay(cache_folder, monkeypatch):
    cache_folder.mkdir()
    for name in ("0" * 64 + ".json", "notes.json"):
        (cache_folder / name).write_text("old")
        os.utime(cache_folder / name, (1, 1))
    monkeypatch.setattr(cache, "BYTES", 3 * 4096)
    verdicts(written())
    names = {file.name for file in cache_folder.iterdir()}
    assert len(names) == 4 and "notes.json" in names and "0" * 64 + ".json" not in names


def test_runs_at_once_and_after_write_the_same_bytes_as_one_without(tmp_path):
    def report(out, *options):
        words = [sys.executable, "-m", "derive", "report", "mine.py", "--out", out, *options]
        return subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.DEVNULL)

    def files(out):
        return {file.name: file.read_bytes() for file in (tmp_path / out).glob("*/*")}

    subprocess.run([sys.executable, "-m", "derive", "new", "mine"], cwd=tmp_path, check=True)
    assert [run.wait() for run in (report("one"), report("two"))] == [0, 0]
    assert [run.wait() for run in (report("again"), report("bare", "--no-cache"))] == [0, 0]
    assert files("one") == files("two") == files("again") == files("bare") != {}
