import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import cloudpickle
import pytest

from derive import InputError
from derive.run.pool import Pool, forks, within
from derive.run.workers.serving import MEMORY, report_progress, seconds_allowed

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(autouse=True, params=["fork", "spawn"])
def kind(request, monkeypatch):
    if request.param == "fork" and not hasattr(os, "fork"):
        pytest.skip("there is no fork")
    monkeypatch.setenv("DERIVE_WORKERS", request.param)
    cloudpickle.register_pickle_by_value(sys.modules[__name__])  # a worker cannot import a test
    return request.param


def work(task):
    yield os.getpid()
    if task == "hang":
        time.sleep(600)
    if task == "abort":
        os.kill(os.getpid(), signal.SIGKILL)
    if task == "exit":
        sys.exit(3)
    if task == "raise":
        raise KeyError("lost")
    if task == "greedy":
        bytearray(MEMORY + (1 << 28))
    yield "done"


def run(tasks, timeout=60, jobs=1):
    with Pool(work, timeout, jobs) as pool:
        for task in tasks:
            pool.submit(task)
        return {outcome.task: outcome for outcome in pool.outcomes()}


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_workers_are_reused_and_no_more_than_asked_for():
    pids = {outcome.reports[0] for outcome in run(range(20), jobs=2).values()}
    assert len(pids) == 2
    assert os.getpid() not in pids


def test_a_late_task_is_killed_and_keeps_what_it_reported():
    found = run(["hang", "next"], timeout=1.5)
    assert found["hang"].late
    with pytest.raises(ProcessLookupError):
        os.kill(found["hang"].reports[0], 0)
    assert found["next"].reports[1] == "done"


@pytest.mark.parametrize(
    ("task", "cause"),
    [("abort", "died"), ("exit", "exited"), ("raise", "KeyError")]
    + [pytest.param("greedy", "memory", marks=linux)],
)
def test_a_crash_costs_one_task(task, cause):
    found = run(["before", task, "after"])
    assert cause in str(found[task].error)
    assert found["before"].reports[1] == found["after"].reports[1] == "done"


def test_within_gives_a_value_an_error_or_a_time_out():
    def refuse():
        raise InputError("no such thing")

    assert within(60, lambda: 6 * 7) == 42
    with pytest.raises(InputError, match="no such thing"):
        within(60, refuse)
    with pytest.raises(TimeoutError):
        within(0.1, lambda: time.sleep(600))


def test_without_fork_a_deadline_is_kept(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert run(["hang"], timeout=0.5)["hang"].late


def test_work_that_cannot_be_sent_runs_here_and_says_that_it_has_no_deadline(monkeypatch):
    monkeypatch.delattr(os, "fork")
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="no time limit.*lock"):
        assert within(60, lambda: (lock.locked(), os.getpid())) == (False, os.getpid())


def test_a_process_with_threads_is_not_forked(monkeypatch):
    monkeypatch.delenv("DERIVE_WORKERS")
    stop = threading.Event()
    thread = threading.Thread(target=stop.wait)
    thread.start()
    forked = forks()
    stop.set()
    thread.join()
    assert not forked


def test_an_unknown_kind_of_worker_is_refused(monkeypatch):
    monkeypatch.setenv("DERIVE_WORKERS", "threads")
    with pytest.raises(InputError, match="fork or spawn, not 'threads'"):
        run(["one"])


def test_preparing_is_not_counted_against_a_task_and_progress_is_passed_on():
    def task(_):
        report_progress(0.25)
        yield seconds_allowed()

    heard = []
    with Pool(task, 1, prepare=lambda _: time.sleep(1.2), progress=heard.append) as pool:
        pool.submit(None)
        assert ([outcome.reports for outcome in pool.outcomes()], heard) == ([[1]], [0.25])


def test_a_worker_keeps_to_its_topic_while_that_has_tasks():
    with Pool(lambda task: [], 60, 1) as pool:
        for task in ("a1", "b1", "a2", "b2"):
            pool.submit(task, topic=task[0])
        assert [outcome.task for outcome in pool.outcomes()] == ["a1", "a2", "b1", "b2"]


def test_what_a_worker_prints_stays_off_standard_output(capfd):
    within(60, lambda: (print("python"), os.write(1, b"native\n")))
    captured = capfd.readouterr()
    assert (captured.out, captured.err.split()) == ("", ["python", "native"])


@linux
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_worker_outlives_its_parent(number):
    code = (
        "import os, signal; from derive.run.pool import within\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "within(600, lambda: (print(os.getpid()), sum(range(10**15))))"
    )
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as parent:
        worker = int(parent.stderr.readline())
        assert alive(worker)
        parent.send_signal(number)
        parent.communicate(timeout=20)
    for _ in range(200):
        time.sleep(0.05 * alive(worker))
    assert not alive(worker)


HOARD = []


def hoarding(count):
    HOARD.extend([n] for n in range(count))
    yield os.getpid()


def test_a_worker_that_has_grown_large_is_replaced_between_tasks():
    with Pool(hoarding, 60, 1) as pool:
        for count in (1, 1_000_000, 1):
            pool.submit(count)
        first, second, third = (outcome.reports[0] for outcome in pool.outcomes())
    assert first == second != third
