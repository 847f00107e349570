"""What was released keeps working.

The folder named after a release holds what was written by it or for it, and is never edited:

    evidence/         files that it saved, which between them use every rule and axiom
    papers/           its examples, its starter, and a paper with every documented option
    manual/           the examples in its manual
    template/         overrides that use the documented names and blocks
    verdicts.json     its verdicts on the authors' claims in papers/
    commands.json     command lines, with their exit statuses and output
    labels.json       the labels in the appendix of papers/options.py
    names.json        its public names, with their parameters

Verdicts, values and structure are compared. The wording of a proof or a note may change.
"""

import shlex
import shutil
import signal
import sys
from pathlib import Path

import pytest

from derive.cli import main

RELEASE = Path(__file__).with_name("e2ba860")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder of a user of the release, with their paper files and templates."""
    shutil.copytree(RELEASE / "papers", tmp_path, dirs_exist_ok=True)
    shutil.copytree(RELEASE / "template", tmp_path / "template")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys, "path", list(sys.path))
    return tmp_path


@pytest.fixture
def command(folder, capfd):
    """Runs a command line in this process, and gives its exit status, output and errors."""
    handlers = {n: signal.getsignal(n) for n in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}

    def run(line):
        capfd.readouterr()
        with pytest.raises(SystemExit) as leaving:
            main(shlex.split(line))
        return leaving.value.code, *capfd.readouterr()

    yield run
    for number, handler in handlers.items():
        signal.signal(number, handler)
