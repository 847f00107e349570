"""Forked workers with a deadline for each task. A crash or a time-out costs one task only.

Workers are forked from a process that already holds the papers, so a task is a small key and
nothing a user wrote needs to be pickled.
"""

from __future__ import annotations

import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, Pipe, wait
from typing import Generic, NoReturn, Self, TypeVar

from derive.core.errors import DeriveError, InputError, InternalError
from derive.run.mistakes import Mistake

MEMORY = 2 << 30  # bytes that a worker may add to what it inherits
LONGEST = 1e6  # seconds; the system's timers take no more
Task = TypeVar("Task")
Report = TypeVar("Report")


@dataclass
class Outcome(Generic[Task, Report]):
    """What a task yielded, and why it stopped if it did not finish."""

    task: Task
    reports: list[Report] = field(default_factory=list)
    late: bool = False
    error: DeriveError | None = None


@dataclass
class _Worker(Generic[Task, Report]):
    pid: int
    pipe: Connection
    outcome: Outcome[Task, Report] | None = None
    deadline: float = 0
    topic: Hashable = None


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool(Generic[Task, Report]):
    """Runs `work(task)`, which yields reports; those made before a failure are kept."""

    def __init__(
        self, work: Callable[[Task], Iterable[Report]], timeout: float, jobs: int | None = None
    ) -> None:
        self.work, self.timeout, self.jobs = work, min(timeout, LONGEST), jobs or cores()
        self._workers: list[_Worker[Task, Report]] = []
        self._queue: dict[Hashable, list[Task]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        for worker in list(self._workers):
            self._stop(worker)

    def submit(self, task: Task, topic: Hashable = None) -> None:
        """Tasks of one topic go to one worker where they can, since they share its caches."""
        self._queue.setdefault(topic, []).append(task)

    def outcomes(self) -> Iterator[Outcome[Task, Report]]:
        """Each task as it ends, including those submitted meanwhile."""
        while self._queue and not hasattr(os, "fork"):
            yield self._in_this_process(self._take(next(iter(self._queue))))
        while busy := self._dispatch():
            patience = min(worker.deadline for worker in busy) - time.monotonic()
            wait([worker.pipe for worker in busy], max(patience, 0))
            for worker in busy:
                if outcome := self._collect(worker):
                    yield outcome

    def _in_this_process(self, task: Task) -> Outcome[Task, Report]:
        outcome: Outcome[Task, Report] = Outcome(task)
        try:
            outcome.reports.extend(self.work(task))
        except Exception as error:
            outcome.error = _portable(error)
        return outcome

    def _dispatch(self) -> list[_Worker[Task, Report]]:
        while self._queue:
            idle = next((worker for worker in self._workers if worker.outcome is None), None)
            if idle is None and len(self._workers) >= self.jobs:
                break
            worker = idle or self._start()
            if worker.topic not in self._queue:
                taken = {other.topic for other in self._workers}
                worker.topic = min(self._queue, key=taken.__contains__)
            worker.outcome = Outcome(self._take(worker.topic))
            worker.deadline = time.monotonic() + self.timeout
            with suppress(OSError):  # a dead worker is found when its answer is read
                worker.pipe.send(worker.outcome.task)
        return [worker for worker in self._workers if worker.outcome is not None]

    def _take(self, topic: Hashable) -> Task:
        tasks = self._queue[topic]
        if len(tasks) == 1:
            del self._queue[topic]
        return tasks.pop(0)

    def _collect(self, worker: _Worker[Task, Report]) -> Outcome[Task, Report] | None:
        outcome = worker.outcome
        assert outcome is not None
        try:
            while worker.pipe.poll():
                finished, content = worker.pipe.recv()
                if finished:
                    worker.outcome, outcome.error = None, content
                    if isinstance(content, InternalError):
                        self._stop(worker)
                    return outcome
                outcome.reports.append(content)
                if time.monotonic() > worker.deadline + 1:
                    break
        except (EOFError, OSError):
            code = self._stop(worker)
            outcome.late = code == -signal.SIGALRM
            outcome.error = None if outcome.late else InternalError(_death(code))
            return outcome
        if time.monotonic() < worker.deadline:
            return None
        self._stop(worker)
        outcome.late = True
        return outcome

    def _start(self) -> _Worker[Task, Report]:
        ours, theirs = Pipe()
        parent = os.getpid()
        # Ctrl-C must not fall between the fork and the record of it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            pid = os.fork()
            if pid == 0:
                inherited = [ours, *(worker.pipe for worker in self._workers)]
                self._serve(theirs, inherited, parent)
            self._workers.append(_Worker(pid, ours))
        except OSError as error:
            raise InputError(f"cannot start a worker: {error.strerror}") from None
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return self._workers[-1]

    def _stop(self, worker: _Worker[Task, Report]) -> int:
        """Kill a worker with whatever it started, and return its exit code."""
        for kill in (os.killpg, os.kill):
            with suppress(OSError):
                kill(worker.pid, signal.SIGKILL)
        self._workers.remove(worker)
        worker.pipe.close()
        try:
            return os.waitstatus_to_exitcode(os.waitpid(worker.pid, 0)[1])
        except ChildProcessError:
            return 0

    def _serve(self, pipe: Connection, inherited: list[Connection], parent: int) -> NoReturn:
        try:
            for other in inherited:
                other.close()
            _isolate()
            while os.getppid() == parent:
                task = pipe.recv()
                # The kernel ends an overdue task even if the parent is gone.
                signal.setitimer(signal.ITIMER_REAL, self.timeout + 1)
                failure = None
                try:
                    for report in self.work(task):
                        pipe.send((False, report))
                except Exception as error:
                    failure = _portable(error)
                signal.setitimer(signal.ITIMER_REAL, 0)
                sys.stdout.flush()
                pipe.send((True, failure))
        finally:
            os._exit(0)


def within(seconds: float, function: Callable[[], Report]) -> Report:
    """The value of a function, computed in a worker. Raises `TimeoutError` if it is late."""
    with Pool[None, Report](lambda _: [function()], seconds, 1) as pool:
        pool.submit(None)
        (outcome,) = pool.outcomes()
    if outcome.error is not None:
        raise outcome.error
    if not outcome.reports:
        raise TimeoutError
    return outcome.reports[0]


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


def _death(code: int) -> str:
    if code >= 0:
        return f"the worker exited with status {code}"
    return f"the worker died ({signal.strsignal(-code)}), perhaps for lack of memory"


def _isolate() -> None:
    """Leave the terminal and standard output to the parent, and do not outlive it."""
    os.setpgid(0, 0)
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGALRM, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = os.fdopen(2, "w", 1, errors="backslashreplace", closefd=False)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 10_000))
    gc.freeze()  # the collector need not walk what is inherited, nor old objects so often
    gc.set_threshold(20_000, 100, 200)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if sys.platform == "linux":
        import ctypes
        import resource

        ctypes.CDLL(None).prctl(1, int(signal.SIGKILL))  # PR_SET_PDEATHSIG
        with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:
            cap = int(sizes.read().split()[0]) * resource.getpagesize() + MEMORY
            soft, hard = resource.getrlimit(resource.RLIMIT_AS)
            if soft == resource.RLIM_INFINITY or cap < soft:
                resource.setrlimit(resource.RLIMIT_AS, (cap, hard))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
