"""How long the commands take, in units of `python -c "import sympy, z3"` timed in the same run.

    python benchmarks/speed.py [--repeat N]

Prints a Markdown table, and exits with status 1 if a target is missed. Memory is the peak, over
samples, of what a command and its workers hold together (proportional set size, so Linux only).
"""

import argparse
import compileall
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import derive

UNIT = ("-c", "import sympy, z3")
ASSUMING = ("--assume", "0 < lambda < mu")
# A label, the arguments, the exit status, and the target in units.
COMMANDS = (
    ("`derive --help`", ("--help",), 0, 0.6),
    ("`derive prove`, a proof", ("prove", "diff(1/(mu - lambda), lambda) > 0", *ASSUMING), 0, 2),
    ("`derive prove`, a refutation", ("prove", "lambda/(mu - lambda) < 1", *ASSUMING), 1, 2),
    ("`derive report`, all five papers, empty cache", ("report",), 0, 50),
    ("The same, again", ("report",), 0, 15),
    ("`derive check proofs`", ("check", "proofs"), 0, 8),
)
MEMORY_TARGET = 600  # MB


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


def run(arguments: tuple[str, ...], folder: str, status: int = 0, sample: bool = False) -> Run:
    start, cpu, peak = time.perf_counter(), cpu_of_children(), 0.0
    process = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    while sample and process.poll() is None:
        peak = max(peak, held(process.pid))
        time.sleep(0.1)
    if process.wait() != status:
        sys.exit(f"{' '.join(arguments)} ended with status {process.returncode}, not {status}")
    return Run(time.perf_counter() - start, cpu_of_children() - cpu, peak)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeat", type=int, default=3, help="timed runs of each command")
    repeat = max(parser.parse_args().repeat, 1)
    # As an installation does, and as the unit's packages have been.
    compileall.compile_dir(Path(derive.__file__).parent, quiet=1)
    print("| Command | Seconds | CPU seconds | Units | Target | Peak MB | Met |")
    print("|---|--:|--:|--:|--:|--:|---|")
    missed = False
    units: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["DERIVE_CACHE"] = cache = str(Path(folder, "cache"))
        run(UNIT, folder)
        for label, arguments, status, target in COMMANDS:
            command = ("-m", "derive", *arguments)
            # Sampling takes time, so this run is not timed. It also warms the file cache.
            peak = run(command, folder, status, sample=True).megabytes
            runs, nearby = [], []
            for _ in range(repeat):
                nearby += [run(UNIT, folder).wall for _ in range(5)]
                if "empty cache" in label:
                    shutil.rmtree(cache)
                runs.append(run(command, folder, status))
            wall, cpu, _ = map(statistics.median, zip(*runs, strict=True))
            ratio = wall / statistics.median(nearby)
            met = ratio <= target and peak < MEMORY_TARGET
            missed, units = missed or not met, units + nearby
            cells = (f"{wall:.2f}", f"{cpu:.2f}", f"{ratio:.2f}", f"{target:g}", f"{peak:.0f}")
            print(f"| {label} | {' | '.join(cells)} | {'yes' if met else 'no'} |", flush=True)
    print(f"\nOne unit: {statistics.median(units):.2f} s. Medians of {repeat} runs on", end=" ")
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
