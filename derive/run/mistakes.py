"""Running an author's code: its prints go to standard error, and a failure goes to its owner.

An exception belongs to the innermost frame that is the author's or ours. Libraries do as they
are told, so their frames count for whoever called them. Two mistakes of an author show only in
our frames: an argument of the wrong shape, and a function with the wrong parameters.
"""

import inspect
import linecache
import os
import re
import sys
import sysconfig
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import TypeVar

from derive.core.errors import DeriveError, InputError, InternalError, brief

T = TypeVar("T")
Place = tuple[str, int]
PAPER_MODULE = "derive_paper_"  # begins the name of a module that is made from a paper file
TOO_LARGE = "the input is too large or too deeply nested to work with"
_LIBRARIES = {sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")}
_LOOKUPS = ("__getattr__", "__setattr__", "__getitem__")  # these answer for their caller
_ENDLESS = 50  # calls from one line, which make a recursion that line's own
# Python's words for a value, of the type that is filled in, that lacks the shape asked of it.
_SHAPES = r"'{0}' object (is not|has no attribute '(items|get)')|non-iterable {0} |values to unpack"


class Mistake(InputError):
    """An author's code has failed, as opposed to refusing its input."""


@contextmanager
def authors_code(subject: str = "", *, place_input_errors: bool = True) -> Iterator[None]:
    """Raise whatever the code inside raises as `blamed` words it."""
    try:
        with _prints_to_stderr():
            yield
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and not (place_input_errors or subject):
            raise
        raise blamed(error, subject) from None


def call(function: Callable[..., T], *arguments: object) -> T:
    """Call an author's function. Even one without a frame, such as `math.log`, is theirs."""
    return function(*arguments)


def blamed(error: BaseException, subject: str = "") -> DeriveError:
    """The author's `Mistake` with file, line and cause, or else our own `InternalError`."""
    if isinstance(error, InternalError):
        return error
    if os.environ.get("DERIVE_DEBUG"):
        traceback.print_exception(error)
    places, authors = _trace(error)
    where = [f"{Path(file).name}, line {line}" for file, line in places[-1:]]
    cause = _cause(error)
    if isinstance(error, MemoryError | RecursionError):
        if max(Counter(places).values(), default=0) < _ENDLESS:
            cause = TOO_LARGE
    elif misfit := _misfit(error):
        cause = misfit
    elif not (authors or isinstance(error, DeriveError)):
        during = ", ".join(filter(None, [subject, *where]))
        return InternalError(f"{cause} (while running {during})" if during else cause)
    parts = [subject, cause] if isinstance(error, Mistake) else [subject, *where, cause]
    return Mistake(": ".join(filter(None, parts)))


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


def _trace(error: BaseException) -> tuple[list[Place], bool]:
    """The author's lines on the way to an exception, and whether it arose at the last of them."""
    places: list[Place] = []
    authors = False
    frame = None
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_code is call.__code__:
            authors = True
        elif _module(frame).partition(".")[0] == "derive":
            missing = isinstance(error, AttributeError | LookupError)
            authors = authors and missing and frame.f_code.co_name in _LOOKUPS
        elif _is_authors(frame.f_code, _module(frame)):
            authors = True
            places.append((frame.f_code.co_filename, line))
    if isinstance(error, TypeError) and frame and (code := _uncallable(error, frame)):
        return places or [(code.co_filename, code.co_firstlineno)], True
    if isinstance(error, SyntaxError) and authors and Path(error.filename or "").suffix:
        places.append((str(error.filename), error.lineno or 1))
    return places, authors


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))


def _uncallable(error: TypeError, frame: FrameType) -> CodeType | None:
    """An author's function with the wrong parameters, which fails in the frame of its caller."""
    for value in frame.f_locals.values():
        named = isinstance(value, FunctionType) and str(error).startswith(f"{value.__qualname__}()")
        if named and _is_authors(value.__code__, str(value.__module__)):
            return value.__code__
    return None


def _misfit(error: BaseException) -> str:
    """The complaint, if what failed was binding or taking apart an author's arguments."""
    frames = list(traceback.walk_tb(error.__traceback__))
    own = [k for k, (frame, _) in enumerate(frames) if _is_authors(frame.f_code, _module(frame))]
    below = frames[own[-1] + 1 :] if own else []
    ours = [(frame, line) for frame, line in below if _module(frame).startswith("derive.")]
    if not ours or isinstance(error, DeriveError):
        return ""
    last, line = ours[-1]
    entry = next((frame for frame, _ in ours if not _forwards(frame.f_code)), None)
    if entry is None:  # the call did not get past our decorators
        refused = isinstance(error, TypeError) and re.match(r"\S+\(\) ", str(error))
        return _cause(error) if refused else ""
    words = re.findall(r"\w+", linecache.getline(last.f_code.co_filename, line))
    used = [last.f_locals[word] for word in words if word in last.f_locals]
    for name in inspect.getargs(entry.f_code).args:
        value = entry.f_locals.get(name)
        shape = _SHAPES.format(type(value).__name__)
        if (
            name != "self"
            and any(value is other for other in used)
            and re.search(shape, str(error))
        ):
            function = entry.f_code.co_qualname.removesuffix(".__init__")
            return f"`{function}` cannot take {brief(value)} as `{name}`: {error}"
    return ""


def _forwards(code: CodeType) -> bool:
    arguments = inspect.getargs(code)
    return bool(arguments.varargs and arguments.varkw)


def _is_authors(code: CodeType, module: str) -> bool:
    if module.partition(".")[0] == "derive":
        return False
    if module == "__main__" or module.startswith(PAPER_MODULE):
        return True
    file = code.co_filename
    return not file.startswith("<") and not any(map(Path(file).is_relative_to, _LIBRARIES))


def _cause(error: BaseException) -> str:
    if isinstance(error, DeriveError):
        return str(error)
    if isinstance(error, SystemExit):
        return "the code calls exit()"
    if isinstance(error, SyntaxError):
        return error.msg
    text = str(error)
    if isinstance(error, ImportError) and error.path:
        text = text.replace(f" ({error.path})", "")
    return f"{type(error).__name__}: {text}"[:500].rstrip(": ")
