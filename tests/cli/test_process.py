"""The command as a process: signals, pipes, encodings, memory and terminals."""

import os
import pty
import resource
import signal
import time
from contextlib import suppress

import pytest

from derive.core import limits

SLOW = """
import os, pathlib, time
def slow():
    pathlib.Path('starting').write_text(str(os.getpid()))
    os.rename('starting', 'worker')
    time.sleep(100)
paper.claim('slow', slow)
"""


def test_help_loads_no_mathematics(start):
    process = start("--help", python=("-X", "importtime"))
    out, err = process.communicate()
    modules = {line.split("|")[-1].strip() for line in err.splitlines()}
    assert "prove" in out and "click" in modules
    assert not modules & {"sympy", "z3", "numpy", "flint", "mpmath", "lark", "jinja2"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_worker_and_no_file(start, write, tmp_path, number):
    # A shell has its background jobs ignore SIGINT, and the test may be one.
    process = start(
        "report", write(SLOW), preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    while not (tmp_path / "worker").exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.02)
    process.send_signal(number)
    assert process.communicate(timeout=20) == ("", "derive: interrupted\n")
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "worker").read_text()), 0)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mine.py", "worker"]


def test_a_paper_may_have_the_name_of_a_standard_module(start, write):
    assert start("verify", write("paper.claim('c', 'x > 0')", file="fractions.py")).wait() == 0


def test_a_closed_pipe_ends_the_command_quietly(start):
    process = start("prove", "x = x")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_reported(start):
    with open("/dev/full", "w") as full:
        process = start("list", stdout=full)
    assert "No space left" in process.stderr.read() and process.wait() == 2


def test_a_terminal_without_unicode_gets_escapes(start, write):
    file = write("paper.claim('c', 'x > 0')", title="Über λ")
    process = start("verify", file, env={"PYTHONIOENCODING": "ascii"})
    assert r"\xdcber \u03bb" in process.communicate()[0] and process.returncode == 0


def test_a_terminal_gets_a_progress_bar_and_a_pipe_gets_only_results(start, write):
    ours, theirs = pty.openpty()
    file = write("paper.claim('c', 'x > 0')")
    process = start("verify", file, stderr=theirs, env={"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert b"Verifying" in shown and "\x1b" not in process.stdout.read()


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


@pytest.mark.parametrize(
    "statement",
    ["9^9^9^9 > 0", "(x + y)^1000000000 > 0", "(" * 40_000 + "x", "1e999999999 > 0"],
    ids=["tower", "exponent", "nesting", "number"],
)
def test_a_statement_past_a_limit_is_refused_under_a_memory_cap(start, statement):
    process = start("prove", statement, preexec_fn=capped)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, out) == (2, "") and len(err) < 300


def test_evidence_past_a_limit_is_refused_under_a_memory_cap(start, tmp_path):
    (tmp_path / "deep.json").write_text('{"claims": ' + "[" * 1_000_000)
    with open(tmp_path / "large.json", "wb") as file:
        file.truncate(100 * limits.EVIDENCE_BYTES)
    process = start("check", ".", preexec_fn=capped)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, out.count("refused")) == (2, 2), err
