"""Exit statuses, and the one place where an exception becomes a short message."""

import os
import signal
import sys
from collections.abc import Callable
from enum import IntEnum
from types import FrameType

from derive.cli.terminal import complain
from derive.core.errors import DeriveError, InternalError
from derive.core.limits import deep_stack
from derive.run.mistakes import TOO_LARGE


class Status(IntEnum):
    SUCCESS = 0
    FAILED = 1  # an unexpected verdict, a refuted statement or rejected evidence
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70  # ours, not the user's
    INTERRUPTED = 130
    CLOSED_PIPE = 141


@deep_stack()
def guarded(command: Callable[[], Status]) -> Status:
    """Run a command to its end. Statuses 0 and 1 are answers, so no accident may give either."""
    _unwind_on_signals()
    try:
        status = command()
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        complain("interrupted")
        return Status.INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return Status.CLOSED_PIPE
    except Exception as error:
        if os.environ.get("DERIVE_DEBUG"):
            raise
        return _reported(error)


def status_of(error: DeriveError) -> Status:
    return Status.FAULT if isinstance(error, InternalError) else Status.BAD_INPUT


def worded(error: DeriveError) -> str:
    return f"internal error: {error}" if isinstance(error, InternalError) else str(error)


def _reported(error: Exception) -> Status:
    if isinstance(error, DeriveError) and not isinstance(error, InternalError):
        complain(str(error))
    elif isinstance(error, MemoryError | RecursionError):
        complain(TOO_LARGE)
    elif isinstance(error, OSError):
        _discard_output()
        complain(f"{error.filename or 'cannot go on'}: {error.strerror or error}")
    else:
        kind = "" if isinstance(error, InternalError) else f"{type(error).__name__}: "
        complain(f"internal error: {kind}{str(error)[:700]}")
        complain("set DERIVE_DEBUG=1 to see where")
        return Status.FAULT
    return Status.BAD_INPUT


def _discard_output() -> None:
    """Python flushes once more as it exits, and would fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _unwind_on_signals() -> None:
    """Stop workers and remove partial files on `kill` or a closed terminal, as on Ctrl-C."""
    owner = os.getpid()

    def leave(number: int, frame: FrameType | None) -> None:
        if os.getpid() != owner:
            os._exit(128 + number)
        raise KeyboardInterrupt

    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, leave)
