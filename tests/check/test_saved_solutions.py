"""The evidence for a solution's obligations is accepted, and says what was checked."""

import json

from derive import Paper, break_even, verify
from derive.check.evidence import check_file


def test_a_condition_that_must_be_defined_and_true_is_saved_as_that(tmp_path):
    paper = Paper("fee")
    x, fee = paper.real("x fee")
    paper.claim("c", paper.define("F", break_even(1 / x - fee, fee)), printed="1/x", assume=x > 0)
    verify(paper).save(path := tmp_path / "fee.json")
    entries = check_file(path, lambda query: False).entries
    assert {entry.finding.verdict for entry in entries} == {"proved"}
    saved = json.loads(path.read_bytes())
    lines = [line for claim in saved["claims"] for line in claim["text"]]
    assert saved["format"] == 2 and any(
        "defined(guard(1/x - fee = 0, 0))" in line for line in lines
    )
