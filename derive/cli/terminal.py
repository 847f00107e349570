"""Writing to a terminal or a pipe. Whatever came from a user is shown, never obeyed."""

import io
import json
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress

# Control characters but the line feed, marks that reorder text, and bytes that were not text.
_UNSAFE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_COLOURS = {"green": 32, "red": 31, "yellow": 33, "cyan": 36, "bold": 1, "dim": 2}
Progress = Callable[[float, float], None]


def prepare_streams() -> None:
    """A character that the terminal's encoding lacks is escaped, and a closed stream is silent."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            # This takes the lowest free descriptor, which is the closed one.
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), "r+"))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def plain(text: str) -> str:
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def width() -> int:
    return min(max(shutil.get_terminal_size().columns, 40), 120) if sys.stdout.isatty() else 80


def say(text: str = "", styles: Sequence[tuple[int, int, str]] = ()) -> None:
    """Print a result. Each style is the start, the end and the colour of a part of it."""
    line, done = "", 0
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        for start, end, colour in styles:
            line += (
                f"{plain(text[done:start])}\x1b[{_COLOURS[colour]}m{plain(text[start:end])}\x1b[m"
            )
            done = end
    print(line + plain(text[done:]))


def say_json(record: object) -> None:
    print(json.dumps(record, indent=2))


def heading(text: str) -> None:
    for line in wrapped(text):
        say(line, [(0, len(line), "bold")])


def wrapped(text: str, lead: str = "", indent: int | None = None) -> list[str]:
    """Lines that fit the terminal, the first after `lead`. A word is never broken."""
    lines = textwrap.wrap(
        " ".join(text.split()),
        width(),
        initial_indent=lead,
        subsequent_indent=" " * (len(lead) if indent is None else indent),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines or [lead.rstrip()]


def paragraph(text: str, lead: str = "", indent: int | None = None) -> None:
    say("\n".join(wrapped(text, lead, indent)))


def complain(message: str) -> None:
    """On a terminal the first line is wrapped. Later ones may hold a caret, so they never are."""
    first, *rest = f"derive: {plain(message)}".split("\n")
    with suppress(OSError):
        sys.stdout.flush()  # so that in a shared pipe this comes after what it speaks of
    with suppress(OSError):
        lines = wrapped(first, indent=2) if sys.stderr.isatty() else [first]
        print(*lines, *rest, sep="\n", file=sys.stderr, flush=True)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


@contextmanager
def working(label: str) -> Iterator[Progress]:
    """A progress bar on a terminal's standard error, moved by calling with (done, total).

    Meanwhile whatever a paper file prints goes there too, so that it cannot spoil the results.
    """
    with redirect_stdout(sys.stderr):
        if not sys.stderr.isatty():
            yield lambda done, total: None
            return
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn(label, markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            auto_refresh=False,  # a thread must not be running when workers are forked
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        task = bar.add_task("", total=None)
        drawn = 0.0

        def advance(done: float, total: float) -> None:
            nonlocal drawn
            due = bar.get_time() - drawn > 0.05
            drawn = bar.get_time() if due else drawn
            bar.update(task, completed=done, total=total, refresh=due)

        with bar:
            yield advance
