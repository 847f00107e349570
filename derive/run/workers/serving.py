"""The worker's side: it takes tasks from its parent, and answers with messages."""

import faulthandler
import gc
import os
import signal
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

from derive.core.errors import DeriveError, InputError, InternalError
from derive.core.limits import deep_stack
from derive.run.mistakes import Mistake

MEMORY = 2 << 30  # bytes that a worker may add to what it starts with
GRACE = 1  # seconds past its deadline at which a task ends itself, should the parent be gone
Task = TypeVar("Task")
Report = TypeVar("Report")


class Says(Enum):
    BEGUN = auto()  # the task's time runs from now
    PROGRESS = auto()
    REPORT = auto()
    BLOATED = auto()  # it holds so much that a new worker should take the next task
    ENDED = auto()  # with the error, if there was one


Send = Callable[[tuple[Says, object]], None]


@dataclass(frozen=True)
class Job(Generic[Task, Report]):
    """`prepare(topic)` loads what the tasks of a topic need. Its time is not theirs."""

    work: Callable[[Task], Iterable[Report]]
    prepare: Callable[[Hashable], object] | None = None


@dataclass(frozen=True)
class Order(Generic[Task]):
    task: Task
    topic: Hashable
    seconds: float


_CURRENT: ContextVar[tuple[float, Send]] = ContextVar("current")


def seconds_allowed() -> float:
    """The time that the running task was given."""
    return _CURRENT.get()[0]


def report_progress(done: float) -> None:
    _CURRENT.get()[1]((Says.PROGRESS, done))


def serve(job: Callable[[], Job], receive: Callable[[], Order], send: Send, objects: int) -> None:
    """Carry out orders until there is no parent to give any. It may keep so many new `objects`."""
    _isolate()
    most = sys.getallocatedblocks() + objects
    while True:
        order = receive()
        with deep_stack():
            failure = carry_out(job, order, send, _time_limit)
        sys.stdout.flush()
        if sys.getallocatedblocks() > most:
            send((Says.BLOATED, None))
        send((Says.ENDED, failure))


def carry_out(
    job: Callable[[], Job], order: Order, send: Send, limit: Callable[[float], None]
) -> DeriveError | None:
    token = _CURRENT.set((order.seconds, send))
    try:
        if prepare := job().prepare:
            prepare(order.topic)
        send((Says.BEGUN, None))
        limit(order.seconds + GRACE)
        for report in job().work(order.task):
            send((Says.REPORT, report))
    except Exception as error:
        return _portable(error)
    finally:
        limit(0)
        _CURRENT.reset(token)
    return None


@contextmanager
def silenced() -> Iterator[None]:
    """For running again what the parent has already run, and the user has seen."""
    sys.stderr.flush()
    saved = os.dup(2)
    with open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), 2)
    try:
        yield
    finally:
        sys.stderr.flush()
        os.dup2(saved, 2)
        os.close(saved)


def _time_limit(seconds: float) -> None:
    """End this process after some seconds, even inside a C library; 0 lifts the limit."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, file=0, exit=True)  # 0 is the null device
    else:
        faulthandler.cancel_dump_traceback_later()


def _portable(error: Exception) -> DeriveError:
    """The error in a class that the parent is sure to be able to unpickle."""
    if type(error) is Mistake:
        return error
    if isinstance(error, DeriveError) and type(error).__module__ == DeriveError.__module__:
        return error
    if isinstance(error, InputError):
        return InputError(str(error))
    if isinstance(error, MemoryError):
        return InternalError(f"the worker ran out of its {MEMORY >> 30} GB of memory")
    if os.environ.get("DERIVE_DEBUG"):
        sys.excepthook(type(error), error, error.__traceback__)
    return InternalError(f"{type(error).__name__}: {error}"[:300])


def _isolate() -> None:
    """Leave the terminal and standard output to the parent, and do not outlive it."""
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        os.setpgid(0, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(2, "w", 1, errors="backslashreplace", closefd=False)
    gc.freeze()  # the collector need not walk what is inherited, nor old objects so often
    gc.set_threshold(200_000, 10, 20)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if sys.platform == "linux":
        _confine()


def _confine() -> None:
    import ctypes
    import resource

    (libc := ctypes.CDLL(None)).prctl(1, int(signal.SIGKILL))  # PR_SET_PDEATHSIG
    with suppress(AttributeError):  # each call of z3 would get its 17 MB anew from the system
        libc.mallopt(-1, 40 << 20)  # M_TRIM_THRESHOLD
        libc.mallopt(-3, 20 << 20)  # M_MMAP_THRESHOLD
    with suppress(OSError, ValueError), open("/proc/self/statm", "rb") as sizes:
        cap = int(sizes.read().split()[0]) * resource.getpagesize() + MEMORY
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
