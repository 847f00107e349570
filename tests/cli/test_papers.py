"""The commands that take a paper: new, list, verify, show and report."""

from pathlib import Path

import pytest

from derive.papers import BUNDLED

TRUE = "paper.claim('eq-1', 'x + 1 > 1', 'It grows.')"
LEMMA = "paper.lemma('helper', 'x^2 > 0')"


def test_list_names_every_bundled_paper(derive):
    assert [paper["id"] for paper in derive("list", "--json").json["papers"]] == list(BUNDLED)
    assert max(map(len, derive("list").out.splitlines())) <= 80


def test_a_new_paper_works_and_is_never_overwritten(derive):
    assert derive("new", "my toll").status == 0
    run = derive("verify", "my toll.py", "--json")
    assert (run.status, run.json["papers"][0]["id"]) == (0, "my toll")
    Path("my toll.py").write_text("my work")
    assert derive("new", "my toll.py").refused("already exists")
    assert Path("my toll.py").read_text() == "my work"


def test_the_table_lists_results_and_counts_lemmas_but_json_has_all(derive, write):
    file = write(LEMMA, TRUE, "paper.uncheckable('table-1', 'A table.', 'No parameters.')")
    table = derive("verify", file).out
    assert "eq-1     proved   certificate" in table and "table-1" in table
    assert "helper" not in table and "1 lemma: 1 proved" in table
    assert "helper" in derive("verify", file, "--all").out
    claims = derive("verify", file, "--json").json["papers"][0]["claims"]
    assert [(c["id"], c["verdict"], c["evidence"]) for c in claims] == [
        ("helper", "proved", "certificate"),
        ("eq-1", "proved", "certificate"),
    ]


@pytest.mark.parametrize(
    ("statement", "expect", "status"),
    [("x > 1", None, 1), ("x > 1", "refuted", 0), ("x > 0", "refuted", 1)],
)
def test_the_status_says_whether_verdicts_were_as_expected(
    derive, write, statement, expect, status
):
    run = derive("verify", write(f"paper.lemma('c', {statement!r}, expect={expect!r})"))
    assert (run.status, "UNEXPECTED" in run.out) == (status, bool(status))


def test_one_claim_can_be_chosen(derive, write):
    file = write(TRUE, "paper.claim('false', 'x > 1')")
    assert derive("verify", file, "--claim", "eq-1").status == 0
    assert derive("verify", file, "--claim", "eq-2").refused("eq-2")


def test_a_claim_that_cannot_be_read_is_placed_and_stops_no_other(derive, write):
    run = derive("verify", write("paper.claim('bad', 'x > (1')", TRUE))
    assert run.refused("mine.py, line 4") and "proved" in run.out


def test_what_a_paper_prints_stays_out_of_the_json(derive, write):
    run = derive("verify", write("print('hello')", TRUE), "--json")
    assert run.json["papers"] and "hello" in run.err


def test_an_unknown_or_broken_paper_is_refused(derive, write):
    assert derive("verify", "goe").refused("goe")
    assert derive("verify", "absent.py").refused("absent.py")
    assert derive("verify", write("1/0")).refused("mine.py, line 4")


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\n")])
def test_a_file_as_windows_saves_it_works(derive, write, encoding, newline):
    path = Path(write(TRUE, file="my paper (1).py", title="Über λ"))
    before = derive("verify", str(path))
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline=newline)
    assert derive("verify", str(path)) == before and before.status == 0


def test_a_users_text_is_not_obeyed_by_the_terminal(derive, write):
    file = write("paper.claim('[red]c[/]', 'x > 0', 'a\\x1b[2Jb')", title="[bold]T\x1b]0;x\x07")
    for run in (derive("verify", file), derive("show", file)):
        assert "[red]c[/]" in run.out and "[bold]T" in run.out
        assert not set(run.out) & {"\x1b", "\x07"}


def test_show_prints_a_claim_or_a_definition(derive, write):
    file = write("paper.define('W^*', 1/x, 'The wait')", TRUE)
    assert "It grows." in derive("show", file, "eq-1").out
    assert r"\frac{1}{x}" in derive("show", file, "W^*", "--latex").out
    assert derive("show", file, "eq-9").refused("eq-9")


def test_report_writes_evidence_that_checks_and_the_same_files_twice(derive, write):
    file = write(TRUE)
    assert derive("report", file, "--out", "a b").status == derive("report", file).status == 0
    for name in ("proofs/mine.json", "reports/mine.tex"):
        assert Path("a b", name).read_bytes() == Path(name).read_bytes()
    assert {path.name for path in Path("reports").iterdir()} == {"mine.tex", "mine.html"}
    assert derive("check", "a b").status == 0


def test_report_refuses_before_it_writes(derive, write):
    first, second = write(TRUE), write(TRUE, file="other.py", id="MINE")
    assert derive("report", first, second).refused("both have the id")
    assert derive("report", write(TRUE, file="up.py", id="../up")).refused("cannot name a file")
    assert derive("report", first, "--out", first).refused("not a folder")
    assert derive("report", first, "--template", "absent").refused("absent")
    assert {path.suffix for path in Path().iterdir()} == {".py"}


def test_the_summary_is_written_only_when_every_bundled_paper_runs(derive, write, monkeypatch):
    files = [write(TRUE, file=name, id=name, title=f"On {name[0]}") for name in ("a.py", "b.py")]
    monkeypatch.setattr("derive.cli.commands.report.BUNDLED", tuple(files))
    summary = Path("reports/README.md")
    assert derive("report", "a.py").status == 0 and not summary.exists()
    assert derive("report", "b.py", "a.py").status == 0
    assert summary.read_text().index("On a") < summary.read_text().index("On b")


def test_a_new_paper_can_start_from_an_example_and_takes_its_own_id(derive):
    assert derive("new", "mine", "--from", "priority").status == 0
    assert derive("verify", "mine.py", "--json").json["papers"][0]["id"] == "mine"
    assert derive("new", "other", "--from", "noar").refused("did you mean `naor`")
    assert not Path("other.py").exists()


def test_papers_derived_by_workers_get_the_same_report(derive, write, monkeypatch):
    names = [write(TRUE, file=name, id=name) for name in ("a.py", "b.py", "c.py")]
    together = derive("report", *names, "--jobs", "2", "--out", "one")
    monkeypatch.setattr("derive.cli.commands.batch.BUNDLED", tuple(names))
    apart = derive("report", *names, "--jobs", "2", "--out", "two")
    assert (apart.status, apart.out.replace("two", "one")) == (0, together.out)
    for file in Path("one").glob("*/*"):
        assert file.read_bytes() == Path("two", *file.parts[1:]).read_bytes()
