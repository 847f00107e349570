"""The examples in README.md and docs/ run, and print what the pages show.

A `python` block is a doctest if it has prompts, the file that its first comment names, or else a
script. In a `console` block each `$ derive ...` is run, and `...` stands for any text.
"""

import doctest
import re
import shlex
import signal
import sys
from pathlib import Path

import pytest

from derive.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# tests/test_api.py and tests/cli/test_manual.py run these two.
RUN_ELSEWHERE = ("api.md", "command-line.md")
BLOCK = re.compile(r"^```(python|console|latex)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE = re.compile(r"# (\w+\.py)(, from its first claim on)?\n")
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def text(page):
    return page.read_text(encoding="utf-8")


def run_python(code, names, place):
    if named := FILE.match(code):
        path = Path(named[1])
        kept = text(path).partition("paper.claim")[0] if named[2] else ""
        path.write_text(kept + code, encoding="utf-8")
    elif ">>> " in code:
        test = doctest.DocTestParser().get_doctest(code, names, place, place, 0)
        report = []
        runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
        assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
        names.update(test.globs)
    else:
        exec(compile(code, place, "exec"), names)


@pytest.fixture
def run_console(capfd, monkeypatch):
    """Commands run in this process, which saves an import of SymPy for each."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    handlers = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}

    def run(session):
        for line, shown in COMMAND.findall(session):
            program, *words = shlex.split(line.replace("\\\n", " "), comments=True)
            # With no paper named these run all five, as tests/papers does.
            bare = all(word.startswith("-") for word in words[1:])
            if program != "derive" or (bare and words[:1] in (["report"], ["verify"])):
                continue
            capfd.readouterr()
            with pytest.raises(SystemExit) as leaving:
                main(words)
            out, err = capfd.readouterr()
            assert leaving.value.code in (0, 1, 3), f"{line}\n{err}"
            pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n|\.\.\.", shown.strip())))
            assert not shown or re.fullmatch(pattern + r"\s*", out, re.DOTALL), out

    yield run
    for number, handler in handlers.items():
        signal.signal(number, handler)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(text(page)) and page.name not in RUN_ELSEWHERE],
    ids=lambda page: page.name,
)
def test_the_examples_do_what_the_page_shows(page, run_console, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    names = {}
    for kind, code in BLOCK.findall(text(page)):
        if kind == "python":
            run_python(code, names, page.name)
        elif kind == "console":
            run_console(code)
        elif named := re.match(r"% (\w+\.tex)\n", code):
            Path(named[1]).write_text(code, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", text(page))
    for link in re.findall(r"\]\((?![a-z]+:)([^)\s]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text(target).lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], link
