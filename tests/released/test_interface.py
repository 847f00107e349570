"""Programs and scripts that were written against the release's manual keep working."""

import doctest
import inspect
import json
import pkgutil
import re
from pathlib import Path

import pytest

import derive

RELEASE = Path(__file__).with_name("e2ba860")
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE = re.compile(r"# (\w+\.py)(, from its first claim on)?\n")
COMMAND = re.compile(r"^\$ derive (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
VERDICT = re.compile(r"(?m)^ *(\S+?):? +(proved|refuted|checked|open|vacuous|accepted)\b")
# The keys stay. Their values are words, or depend on the search or on the toolkit's own steps.
FREE = {"error", "note", "reason", "points", "routes", "rests_on", "counts", "witness"}


def frozen(name):
    return (RELEASE / name).read_text(encoding="utf-8")


def assert_kept(old, new, place):
    """`new` has all that `old` has, and perhaps more keys."""
    assert type(new) is type(old), place
    if isinstance(old, dict):
        assert old.keys() - new.keys() == set(), place
        for key in old.keys() - FREE:
            assert_kept(old[key], new[key], f"{place}.{key}")
        for key in old.keys() & FREE:
            assert type(new[key]) is type(old[key]), f"{place}.{key}"
            assert not isinstance(old[key], dict) or old[key].keys() <= new[key].keys(), place
    elif isinstance(old, list):
        new = [item for item in new if not is_obligation(item)]
        assert len(new) == len(old), place
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{place}[{index}]")
    else:
        assert new == old, place


def is_obligation(item):
    return isinstance(item, dict) and item.get("role") == "obligation"


def test_commands_keep_their_flags_exit_statuses_and_json(command, monkeypatch):
    monkeypatch.setattr("derive.cli.advice.SECONDS", 60)
    for case in json.loads(frozen("commands.json")):
        line = case["command"]
        status, out, err = command(line)
        assert status == case["status"], f"{line}\n{err}"
        if "json" in case:
            assert_kept(case["json"], json.loads(out), f"{line}: ")
        if "csv" in case:
            assert out.splitlines() == case["csv"].splitlines()


@pytest.mark.parametrize(("name", "parameters"), json.loads(frozen("names.json")).items())
def test_a_public_name_takes_the_arguments_that_it_took(name, parameters):
    function = pkgutil.resolve_name(name)
    if parameters is None:
        assert name.removeprefix("derive:") in derive.__all__
        return
    now = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    named, kinds = {p.name: p for p in now}, {p.kind for p in now}
    for place, old in enumerate(parameters):
        word, _, default = old.removesuffix(" (keyword)").partition("=")
        if word.startswith("**"):
            continue  # papers/options.py passes these
        if word.startswith("*"):
            assert now[place].kind is inspect.Parameter.VAR_POSITIONAL
        elif old.endswith("(keyword)") and word not in named:
            assert inspect.Parameter.VAR_KEYWORD in kinds
        else:
            new = named.pop(word)
            assert old.endswith("(keyword)") or (now[place], new.kind.name[0]) == (new, "P")
            assert not default or new.default is not new.empty
    added = [p for p in named.values() if not p.kind.name.startswith("VAR")]
    assert [p.name for p in added if p.default is p.empty] == []


def test_results_and_errors_keep_their_attributes():
    result = derive.prove("x^2 != 2", assume="x > 0")
    assert (result.verdict, result.evidence) == ("refuted", "witness")
    assert (bool(result), result.as_expected, type(result.note)) == (False, False, str)
    assert result.witness == {"x": derive.sqrt(2)}
    assert r"\sqrt{2}" in result.explain(latex=True)
    assert set(derive.Verdict) == {"proved", "refuted", "checked", "open", "vacuous"}
    assert set(derive.Evidence) >= {"certificate", "solver", "witness", "numeric", "none"}
    assert {ValueError, derive.DeriveError} <= set(derive.InputError.__mro__)


def run_python(code, names, page):
    if named := FILE.match(code):
        path = Path(named[1])
        kept = path.read_text(encoding="utf-8").partition("paper.claim")[0] if named[2] else ""
        path.write_text(kept + code, encoding="utf-8")
    elif ">>> " in code:
        test = doctest.DocTestParser().get_doctest(code, names, page, page, 0)
        runner, report = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS), []
        assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
        names.update(test.globs)
    else:
        exec(compile(code, page, "exec"), names)


@pytest.mark.parametrize(
    "page", ["readme", "tutorial", "api", "toolkit", "command-line", "appendices"]
)
def test_the_examples_of_the_manual_give_their_verdicts_and_values(page, command):
    if page == "api":
        Path("starter.py").rename("toll.py")
    names = {}
    for kind, code in BLOCK.findall(frozen(f"manual/{page}.md")):
        if kind == "python":
            run_python(code, names, page)
        for line, shown in COMMAND.findall(code):
            status, out, err = command(line)
            assert status in (0, 1), f"{line}\n{err}"
            assert set(VERDICT.findall(shown)) <= set(VERDICT.findall(out)), line
            assert not line.startswith("solve") or out.split() == shown.split()


def test_each_statement_of_the_manual_is_read_as_it_was():
    for table in frozen("manual/language.md").split("\n\n"):
        rows = re.findall(r"\| `(.*?)` \| `(.*?)` \|", table)
        assert rows
        for typed, plain in rows:
            read = derive.parse(plain)
            assert table.startswith("| Refused") or derive.parse(typed) == read
