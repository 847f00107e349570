"""A worker that is a new Python, spoken to through its standard input and output.

`multiprocessing` is not used to start it, since that would run the user's main script again.
"""

import os
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Pipe
from queue import SimpleQueue
from threading import Thread
from typing import IO

from derive.run.workers.serving import Order, Says, serve

OBJECTS = 2_500_000  # a new worker must import everything, and derive the paper again
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import main; main()"


class Spawned:
    def __init__(self, job: bytes) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # In a group of its own it gets no Ctrl-C, so the parent alone decides what follows.
            process_group=None if sys.platform == "win32" else 0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._unsent = [job]
        # Windows cannot wait on a child's output, so a thread passes it into a pipe that it can.
        self.answers, self._relayed = Pipe(duplex=False)
        self._relay = Thread(target=self._pass_on, daemon=True)
        self._relay.start()

    def give(self, order: Order) -> None:
        assert self._process.stdin is not None
        messages, self._unsent = [*self._unsent, pickle.dumps(order)], []
        for message in messages:
            _write(self._process.stdin, message)

    def stop(self) -> int:
        """Kill it with whatever it started, and return its exit code."""
        process = self._process
        with suppress(OSError):
            if sys.platform == "win32":
                command = ["taskkill", "/T", "/F", "/PID", str(process.pid)]
                subprocess.run(command, capture_output=True)
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        self.answers.close()
        assert process.stdin is not None
        with suppress(OSError):
            process.stdin.close()
        self._relay.join(5)
        return process.wait()

    def _pass_on(self) -> None:
        assert self._process.stdout is not None
        with suppress(OSError), self._relayed, self._process.stdout as output:
            while message := _read(output):
                self._relayed.send_bytes(message)


def _write(stream: IO[bytes], message: bytes) -> None:
    stream.write(len(message).to_bytes(8) + message)
    stream.flush()


def _read(stream: IO[bytes]) -> bytes:
    """The next message, or nothing if the other side has gone."""
    size = int.from_bytes(stream.read(8))
    message = stream.read(size)
    return message if len(message) == size else b""


def main() -> None:
    """The worker. Its first message is the job, and the others are orders."""
    orders, answers = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    messages: SimpleQueue[bytes] = SimpleQueue()
    shipped = _read(orders)

    def listen() -> None:
        while message := _read(orders):
            messages.put(message)
        os._exit(0)  # the parent has gone

    def send(message: tuple[Says, object]) -> None:
        _write(answers, pickle.dumps(message))

    Thread(target=listen, daemon=True).start()
    try:
        from derive.run.workers.shipping import unpacked

        job = cache(lambda: unpacked(shipped))
        serve(job, lambda: pickle.loads(messages.get()), send, OBJECTS)
    finally:
        os._exit(0)
