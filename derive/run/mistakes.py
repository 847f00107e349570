"""Running an author's code: its prints go to standard error, and its mistakes get a place."""

import os
import sys
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path

from derive.core.errors import DeriveError, InputError

_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = {sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")}


@contextmanager
def authors_code(*, place_input_errors: bool = True) -> Iterator[None]:
    """Turn whatever the code inside raises into an `InputError` with file, line and cause."""
    try:
        with _prints_to_stderr():
            yield
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not place_input_errors:
            raise
        if os.environ.get("DERIVE_DEBUG"):
            traceback.print_exc()
        raise InputError(_described(error)) from None


@contextmanager
def _prints_to_stderr() -> Iterator[None]:
    """Also at the level of file descriptors, for C libraries and child processes."""
    _flush()
    saved = os.dup(1)
    try:
        os.dup2(2, 1)
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _flush()
        os.dup2(saved, 1)
        os.close(saved)


def _flush() -> None:
    if sys.__stdout__ is not None:
        with suppress(OSError, ValueError):
            sys.__stdout__.flush()


def _described(error: BaseException) -> str:
    if isinstance(error, SyntaxError) and error.filename and _is_authors(error.filename):
        return f"{_place(error.filename, error.lineno or 1)}: {error.msg}"
    frames = traceback.walk_tb(error.__traceback__)
    places = [(frame.f_code.co_filename, line) for frame, line in frames]
    own = [place for place in places if _is_authors(place[0])]
    return f"{_place(*own[-1])}: {_cause(error)}" if own else _cause(error)


def _place(file: str, line: int) -> str:
    return f"{Path(file).name}, line {line}"


def _is_authors(file: str) -> bool:
    path = Path(file)
    if path.is_relative_to(_PACKAGE):
        return path.is_relative_to(_PACKAGE / "papers")
    return not file.startswith("<") and not any(map(path.is_relative_to, _LIBRARIES))


def _cause(error: BaseException) -> str:
    if isinstance(error, DeriveError):
        return str(error)
    if isinstance(error, SystemExit):
        return "the code calls exit()"
    text = str(error)
    if isinstance(error, ImportError) and error.path:
        text = text.replace(f" ({error.path})", "")
    return f"{type(error).__name__}: {text}"[:500].rstrip(": ")
