"""How long the commands take, in units of `python -c "import sympy, z3"` timed in the same run.

    python benchmarks/speed.py [--repeat N]

Prints a Markdown table, and exits with status 1 if a target is missed. Memory is the peak, over
samples, of what a command and its workers hold together (proportional set size, so Linux only).
"""

import argparse
import compileall
import math
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import derive

UNIT = ("-c", "import sympy, z3")
ASSUMING = ("--assume", "0 < lambda < mu")
SOLVE = ("solve", "inqueue", "rule=sequential", "K=30", "rho=1/2", "nu=10")
# The largest paper, with the statement in the middle of it rewritten as the environment says.
EDITED = """
import dataclasses, os
from derive import Eq
from derive.papers.information.claims import paper

proved = [c for c in paper.claims.values() if c.statement and c.expect in (None, "proved")]
claim, n = proved[len(proved) // 2], int(os.environ["EDIT"])
statement = dataclasses.replace(claim.statement, claim=claim.statement.claim & Eq(n, n))
paper.claims[claim.id] = dataclasses.replace(claim, statement=statement)
"""
LINE = """
from derive import MarkovChain, Paper

paper = Paper("line")
a, m = paper.positive("a m")
rates = {(n, n + 1): a for n in range(99)} | {(n + 1, n): m for n in range(99)}
paper.define("L", MarkovChain(rates).expectation({n: n for n in range(100)}))
"""
CAPACITY = """
from derive import BirthDeath, Paper

paper = Paper("capacity")
a, m = paper.positive("a m")
paper.claim("positive", paper.define("L", BirthDeath(a, m, capacity=1000).mean_number) > 0)
"""
FILES = {"edited.py": EDITED, "line.py": LINE, "capacity.py": CAPACITY}


class Command(NamedTuple):
    """The target's `measure` is `units`, `s`, or `times` the row above."""

    label: str
    arguments: tuple[str, ...]
    target: float | None
    measure: str = "units"
    status: int = 0
    cached: bool = False  # it finds what the run before left in the cache


def derive_with(*arguments: str) -> tuple[str, ...]:
    return ("-m", "derive", *arguments)


PROOF = derive_with("prove", "diff(1/(mu - lambda), lambda) > 0", *ASSUMING)
REFUTATION = derive_with("prove", "lambda/(mu - lambda) < 1", *ASSUMING)
VERIFY = derive_with("verify", "edited.py")
COMMANDS = (
    Command("`derive --help`", derive_with("--help"), 0.6),
    Command("`derive prove`, a proof", PROOF, 1.1),
    Command("`derive prove`, a refutation", REFUTATION, 1.3, status=1),
    Command("`derive report`, all five papers, empty cache", derive_with("report"), 50),
    Command("The same, again", derive_with("report"), 15, cached=True),
    Command("`derive check proofs`", derive_with("check", "proofs"), 8),
    Command("`derive verify`, one paper, empty cache", VERIFY, None),
    Command("After one claim is edited", VERIFY, 0.25, "times", cached=True),
    Command("A line of 100 states in two symbols, derived", ("line.py",), 2, "s"),
    Command("M/M/1/1000, confirmed", derive_with("verify", "capacity.py"), 3, "s"),
    Command(f"`derive {' '.join(SOLVE)}`", derive_with(*SOLVE), 20, "s"),
)
MEMORY_TARGET = 600  # MB
EDITS = count(1)


class Run(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


def held(pid: int) -> float:
    """Megabytes held by a process and its descendants, with shared pages counted once."""
    total = 0.0
    with suppress(OSError):
        for line in Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines():
            total += int(line.split()[1]) / 1024 if line.startswith("Pss:") else 0
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(held(int(child)) for child in children.read_text().split())
    return total


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(arguments: tuple[str, ...], folder: Path, status: int = 0, sample: bool = False) -> Run:
    start, cpu, peak = time.perf_counter(), cpu_of_children(), 0.0
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    while sample and process.poll() is None:
        peak = max(peak, held(process.pid))
        time.sleep(0.1)
    if process.wait() != status:
        sys.exit(f"{' '.join(arguments)} ended with status {process.returncode}, not {status}")
    return Run(time.perf_counter() - start, cpu_of_children() - cpu, peak)


def measured(command: Command, folder: Path, repeat: int) -> tuple[Run, float]:
    """Medians, with the peak memory of one more run; and the unit, timed between the runs."""
    runs, units = [], []
    for turn in range(repeat + 1):
        units += [run(UNIT, folder).wall for _ in range(3)]
        os.environ["EDIT"] = str(next(EDITS))
        if not command.cached:
            shutil.rmtree(os.environ["DERIVE_CACHE"], ignore_errors=True)
        # Sampling takes time, so that run is not timed. It also warms the file cache.
        runs.append(run(command.arguments, folder, command.status, sample=not turn))
    wall, cpu, _ = map(statistics.median, zip(*runs[1:], strict=True))
    return Run(wall, cpu, runs[0].megabytes), statistics.median(units)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeat", type=int, default=3, help="timed runs of each command")
    repeat = max(parser.parse_args().repeat, 1)
    # As an installation does, and as the unit's packages have been.
    compileall.compile_dir(Path(derive.__file__).parent, quiet=1)
    print("| Command | Seconds | CPU seconds | Units | Peak MB | Target | Met |")
    print("|---|--:|--:|--:|--:|--:|---|")
    missed, above, units = False, 1.0, []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["DERIVE_CACHE"] = str(folder / "cache")
        for file, text in FILES.items():
            (folder / file).write_text(text, encoding="utf-8")
        for command in COMMANDS:
            (wall, cpu, peak), unit = measured(command, folder, repeat)
            ratio = wall / unit
            figure = {"units": ratio, "s": wall, "times": ratio / above}[command.measure]
            met = figure <= (command.target or math.inf) and peak < MEMORY_TARGET
            missed, above, units = missed or not met, ratio, [*units, unit]
            target = f"{command.target:g} {command.measure}" if command.target else ""
            cells = (f"{wall:.2f}", f"{cpu:.2f}", f"{ratio:.1f}", f"{peak:.0f}", target)
            print(
                f"| {command.label} | {' | '.join(cells)} | {'yes' if met else 'no'} |", flush=True
            )
    print(f"\nOne unit: {statistics.median(units):.2f} s. Medians of {repeat} runs on", end=" ")
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
