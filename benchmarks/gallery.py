"""How long each example takes to verify and to solve a point, and a large chain to derive.

    python benchmarks/gallery.py [--repeat N] [ID ...]

Prints a Markdown table, and exits with status 1 if a target is missed. Units are as in speed.py.
"""

import argparse
import compileall
import statistics
import sys
import tempfile
from pathlib import Path

from speed import UNIT, derive_with, run

import derive

EXAMPLES = Path(__file__).parents[1] / "examples"
POINTS = {
    "naor": "lambda=2 mu=3 R=5 C=2",
    "edelson-hildebrand": "lambda=5 mu=4 R=3 C=2",
    "setup": "lambda=4 mu=3 theta=2 R=2 C=1 x=2",
    "n-policy": "lambda=5 mu=4 N=4 R=2 C=1 x=1",
    "breakdowns": "lambda=3 mu=4 zeta=1 theta=2 R=7 C=3 n=2",
    "retrial": "lambda=2 mu=3 alpha=4 R=3 C=1 q=1/2",
    "priority-purchase": "lambda=2 mu=3 C=1 P=5/4 q=1/3",
    "mendelson": "A=2 a=1/2 k=1/2 mu=2 C=3",
    "valuations": "lambda=4 mu=3 v=3 C=2",
    "capacity": "lambda=3 R=8 C=2 r=2 k=3",
    "duopoly": "lambda=2 R=5 c=1 mu1=3 mu2=1",
    "erlang": "lambda=6 mu=2 c=4 theta=1 R=2 k=1",
}
# A server that works in one of four phases, with five symbols.
CHAIN = """
from derive import MarkovChain, Paper

paper = Paper("phases")
lam, mu, a, b, c = paper.positive("lambda mu a b c")
n = paper.integer("n", least=0)
rates = {((n, i), (n + 1, i)): lam for i in range(4)} | {((n + 1, 0), (n, 0)): mu}
rates |= {((n, i), (n, (i + 1) % 4)): rate for i, rate in enumerate((a, b, c, c))}
paper.define("L", MarkovChain(rates, level=n).expectation(n))
"""
VERIFY, SOLVE, DERIVE = 20, 3, 10  # targets, in seconds on two cores


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeat", type=int, default=1, help="timed runs of each command")
    parser.add_argument("ids", nargs="*", metavar="ID", help="examples; by default all")
    given = parser.parse_args()
    for id in set(given.ids).difference(POINTS):
        parser.error(f"no example is called {id}")
    compileall.compile_dir(Path(derive.__file__).parent, quiet=1)
    commands = []
    for id in given.ids or POINTS:
        file = str(EXAMPLES / f"{id.replace('-', '_')}.py")
        commands.append((f"`{id}`, verify", derive_with("verify", file, "--no-cache"), VERIFY))
        commands.append((f"`{id}`, solve", derive_with("solve", file, *POINTS[id].split()), SOLVE))
    commands.append(("A chain with 4 phases and 5 symbols", ("-c", CHAIN), DERIVE))
    print("| Task | Seconds | CPU seconds | Units | Target, s | Met |")
    print("|---|--:|--:|--:|--:|---|")
    missed = False
    with tempfile.TemporaryDirectory() as name:
        for label, arguments, target in commands:
            unit = statistics.median(run(UNIT, Path(name)).wall for _ in range(3))
            runs = [run(arguments, Path(name)) for _ in range(max(given.repeat, 1))]
            wall, cpu, _ = map(statistics.median, zip(*runs, strict=True))
            missed |= wall > target
            cells = f"{wall:.1f} | {cpu:.1f} | {wall / unit:.1f} | {target}"
            print(f"| {label} | {cells} | {'yes' if wall <= target else 'no'} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
