"""The time limit on deriving one quantity."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from derive.core import limits
from derive.core.errors import InputError

SETTING = "DERIVE_DERIVING"  # seconds, in the environment


class _Late(BaseException):
    """Not an `Exception`, which SymPy and the quick questions would catch and go on."""


def _allowed() -> float:
    given = os.environ.get(SETTING, str(limits.DERIVING))
    try:
        if 0 < float(given) < threading.TIMEOUT_MAX:
            return float(given)
    except ValueError:
        pass
    raise InputError(f"{SETTING} is a positive number of seconds, not {given[:40]!r}")


@contextmanager
def timed(what: str) -> Iterator[None]:
    """Stop a block that takes too long. Unlike a signal, this works in any thread and system."""
    seconds, thread = _allowed(), ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    timer = threading.Timer(seconds, interrupt, (thread, ctypes.py_object(_Late)))
    timer.daemon = True
    try:
        try:
            timer.start()  # it may fire before this returns
            yield
        finally:
            timer.cancel()
            timer.join()  # workers are forked later, and must inherit no thread
    except _Late:
        raise InputError(
            f"deriving {what} was stopped after {seconds:g} s: assume more, fix some parameters, "
            f"or allow more seconds with {SETTING}"
        ) from None
