"""A worker that is a copy of this process, and so holds everything from the start."""

import os
import signal
from collections.abc import Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe

from derive.run.workers.serving import Job, Order, serve

OBJECTS = 500_000  # some 70 MB of caches, which a new copy soon fills again


class Forked:
    def __init__(self, job: Job, others: Iterable[Connection]) -> None:
        """`others` lead to other workers, which must see them close when the parent ends."""
        self.answers, theirs = Pipe()
        try:
            self.pid = os.fork()
            if self.pid == 0:
                try:
                    for pipe in (self.answers, *others):
                        pipe.close()
                    serve(lambda: job, theirs.recv, theirs.send, OBJECTS)
                finally:
                    os._exit(0)
        finally:
            theirs.close()

    def give(self, order: Order) -> None:
        self.answers.send(order)

    def stop(self) -> int:
        """Kill it with whatever it started, and return its exit code."""
        for kill in (os.killpg, os.kill):
            with suppress(OSError):
                kill(self.pid, signal.SIGKILL)
        self.answers.close()
        try:
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        except ChildProcessError:
            return 0
