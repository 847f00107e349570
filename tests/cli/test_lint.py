"""`derive lint`: its messages, its JSON and its exit status."""

from pathlib import Path

import pytest

CLEAN = "Let $r = a/b$.\n" + r"\[ y = \frac{r}{1-r} = \frac{a}{b-a} \]"


@pytest.fixture
def lint(derive):
    def run(text, *options):
        Path("paper.tex").write_text(text, encoding="utf-8")
        return derive("lint", "paper.tex", *options)

    return run


def test_a_clean_manuscript_gets_one_line(lint):
    summary = "1 display: 1 read; 1 step follows, 0 fail, 0 undecided; 2 taken as given\n"
    assert lint(CLEAN) == (0, summary, "")


def test_a_slip_is_printed_as_a_compiler_would(lint):
    run = lint(CLEAN.replace("b-a", "b+a"))
    assert run.status == 1
    assert run.out.startswith("paper.tex:2: this step does not hold: at r = ")
    assert "\n  it would with b - a for b + a\n  using line 1\n" in run.out


def test_all_shows_each_step_and_what_it_used(lint):
    out = lint(CLEAN + r" \[ z = \oint \]", "--all").out
    assert "paper.tex:2: follows: r/(1 - r) = a/(b - a)\n  using line 1\n" in out
    assert "paper.tex:2: unread: \\oint\n  `\\oint` is not understood\n" in out


def test_json_has_every_step_with_its_place(lint):
    record = lint(CLEAN.replace("b-a", "b+a"), "--json").json
    step = record["steps"][-1]
    assert (record["displays"], record["read"], record["problems"]) == (1, 1, [])
    assert (step["file"], step["line"], step["last_line"]) == ("paper.tex", 2, 2)
    assert (step["status"], step["uses"]) == ("fails", [{"file": "paper.tex", "line": 1}])
    assert (set(step["witness"]), step["repair"]) == ({"a", "b", "r"}, "b - a for b + a")


def test_bad_input_gives_status_2_unless_a_step_fails(lint, derive):
    assert lint("\\input{gone}\n" + CLEAN).refused("paper.tex:1: cannot read `gone`")
    assert lint("\\input{gone}\n" + CLEAN.replace("b-a", "b+a")).status == 1
    assert lint(CLEAN, "--assume", "a >").refused("cannot assume `a >`")
    assert lint(CLEAN, "--assume", "c > 0").refused("no symbol `c`")
    assert derive("lint", "absent.tex").refused("cannot read absent.tex")


def test_a_manuscript_cannot_send_codes_to_the_terminal(lint):
    run = lint("\\input{\x1b[2J} \\[ y = \x1b \\]", "--all")
    assert "\x1b" not in run.out + run.err


def test_spawned_workers_give_the_same_answer(lint, monkeypatch):
    forked = lint(CLEAN.replace("b-a", "b+a"), "--json")
    monkeypatch.setenv("DERIVE_WORKERS", "spawn")
    assert lint(CLEAN.replace("b-a", "b+a"), "--json", "--jobs", "1") == forked
