"""Workers with a deadline for each task. A crash or a time-out costs one task only.

A task is plain data. Workers are forked where that is safe, and otherwise spawned and sent the
work; either way they give the same answers.
"""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from multiprocessing.connection import wait
from typing import Any, Generic, Self

from derive.core.errors import DeriveError, InputError, InternalError, brief
from derive.core.limits import deep_stack
from derive.run.workers.forked import Forked
from derive.run.workers.serving import GRACE, Job, Order, Report, Says, Task, carry_out
from derive.run.workers.spawned import Spawned

LONGEST = 1e6  # seconds; the system's timers take no more
STARTING = 600  # seconds for a worker to start, and to load a paper
LEAST_SHARE = 0.05  # of a shared time limit, for a task that comes when it is spent


@dataclass
class Outcome(Generic[Task, Report]):
    """What a task yielded, and why it stopped if it did not finish."""

    task: Task
    reports: list[Report] = field(default_factory=list)
    late: bool = False
    error: DeriveError | None = None


@dataclass
class _Worker(Generic[Task, Report]):
    process: Forked | Spawned
    outcome: Outcome[Task, Report] | None = None
    seconds: float = 0
    deadline: float = 0
    topic: Hashable = None
    bloated: bool = False


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def forks() -> bool:
    """A copy of a process that has threads, or of any on macOS, may hang on a lock."""
    chosen = os.environ.get("DERIVE_WORKERS", "")
    if chosen not in ("", "fork", "spawn"):
        raise InputError(f"DERIVE_WORKERS is fork or spawn, not {brief(chosen)}")
    safe = sys.platform == "linux" and threading.active_count() == 1
    return hasattr(os, "fork") and (chosen == "fork" if chosen else safe)


class Pool(Generic[Task, Report]):
    """Runs `work(task)`, which yields reports; those made before a failure are kept.

    `timeout` is for each task, or if it is `shared`, for all together. With none, a worker is
    only a way to use another core, and is not worth spawning. `prepare(topic)` runs in the worker
    before a task's time begins, and `progress` hears what a task tells `report_progress`.
    """

    def __init__(
        self,
        work: Callable[[Task], Iterable[Report]],
        timeout: float | None,
        jobs: int | None = None,
        *,
        shared: bool = False,
        prepare: Callable[[Any], object] | None = None,
        progress: Callable[[float], None] = lambda done: None,
    ) -> None:
        self.job, self.timeout, self.jobs = Job(work, prepare), timeout, jobs or cores()
        self.shared, self.progress = shared, progress
        self._forks = forks()
        self._end = math.inf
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
        while self._queue and self._shipped is None and not self._forks:
            yield self._in_this_process(self._order(next(iter(self._queue))))
        while busy := self._dispatch():
            patience = min(worker.deadline for worker in busy) - time.monotonic()
            wait([worker.process.answers for worker in busy], max(patience, 0))
            for worker in busy:
                if outcome := self._collect(worker):
                    yield outcome

    @cached_property
    def _shipped(self) -> bytes | None:
        """The job for spawned workers. One that cannot be sent is forked, or else run here."""
        if self._forks or self.timeout is None:
            return None
        from derive.run.workers.shipping import packed

        try:
            return packed(self.job)
        except Exception as error:
            self._forks = sys.platform == "linux" and hasattr(os, "fork")
            if not self._forks:
                cause = f"the work cannot be sent to a worker ({str(error)[:100]})"
                advice = "load the paper from a file to have one"
                warnings.warn(f"there is no time limit, since {cause}: {advice}", stacklevel=1)
            return None

    @deep_stack()
    def _in_this_process(self, order: Order[Task]) -> Outcome[Task, Report]:
        outcome: Outcome[Task, Report] = Outcome(order.task)
        outcome.error = carry_out(
            lambda: self.job, order, lambda said: self._hear(outcome, *said), lambda _: None
        )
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
            order = self._order(worker.topic)
            worker.outcome, worker.seconds = Outcome(order.task), order.seconds
            worker.deadline = time.monotonic() + STARTING
            with suppress(OSError):  # a dead worker is found when its answer is read
                worker.process.give(order)
        return [worker for worker in self._workers if worker.outcome is not None]

    def _order(self, topic: Hashable) -> Order[Task]:
        tasks = self._queue[topic]
        if len(tasks) == 1:
            del self._queue[topic]
        whole = LONGEST if self.timeout is None else min(self.timeout, LONGEST)
        seconds = max(min(whole, self._end - time.monotonic()), LEAST_SHARE * whole)
        return Order(tasks.pop(0), topic, seconds)

    def _hear(self, outcome: Outcome[Task, Report], says: Says, content: Any) -> None:
        if says == Says.REPORT:
            outcome.reports.append(content)
        elif says == Says.PROGRESS:
            self.progress(content)
        elif says == Says.ENDED:
            outcome.error = content
        elif says == Says.BEGUN and self.shared:
            self._end = min(self._end, time.monotonic() + (self.timeout or LONGEST))

    def _collect(self, worker: _Worker[Task, Report]) -> Outcome[Task, Report] | None:
        outcome, answers = worker.outcome, worker.process.answers
        assert outcome is not None
        try:
            while answers.poll():
                says, content = answers.recv()
                self._hear(outcome, says, content)
                if says == Says.BEGUN:
                    worker.deadline = time.monotonic() + worker.seconds
                elif says == Says.BLOATED:
                    worker.bloated = True
                elif says == Says.ENDED:
                    worker.outcome = None
                    if worker.bloated or isinstance(content, InternalError):
                        self._stop(worker)
                    return outcome
                elif time.monotonic() > worker.deadline + GRACE:
                    break
        except (EOFError, OSError):
            code = self._stop(worker)
            alarmed = -code == getattr(signal, "SIGALRM", None)
            outcome.late = alarmed or time.monotonic() > worker.deadline
            outcome.error = None if outcome.late else InternalError(_death(code))
            return outcome
        if time.monotonic() < worker.deadline:
            return None
        self._stop(worker)
        outcome.late = True
        return outcome

    def _start(self) -> _Worker[Task, Report]:
        others, job = [worker.process.answers for worker in self._workers], self._shipped
        try:
            with _uninterrupted():
                self._workers.append(_Worker(Spawned(job) if job else Forked(self.job, others)))
        except OSError as error:
            raise InputError(f"cannot start a worker: {error.strerror}") from None
        return self._workers[-1]

    def _stop(self, worker: _Worker[Task, Report]) -> int:
        self._workers.remove(worker)
        return worker.process.stop()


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


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C must not fall between the start of a worker and the record of it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield  # a spawned worker ends by itself when its input closes
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _death(code: int) -> str:
    if code >= 0:
        return f"the worker exited with status {code}"
    return f"the worker died ({signal.strsignal(-code)}), perhaps for lack of memory"
