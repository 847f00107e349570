"""How long `derive lint` takes on 100 and 1,000 displays, in the units of speed.py.

    python benchmarks/lint.py [DISPLAYS...]

No two sections of the manuscript have the same numbers, so no cache helps, and one display in
twenty has a slip. Exits with status 1 if a slip is missed, an alarm is false or a target is missed.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from speed import UNIT, cpu_of_children, run

SECONDS = 15  # for 100 displays on two cores

SECTION = r"""\section{Case @k}
Jobs arrive at rate $\lambda$, and are served at rate $\mu$, where $@k\mu > \lambda$.
Let $\rho = \lambda/(@k\mu)$. The mean number present is
\[ \mathbb{E}[N] = \sum_{n=0}^\infty n (1-\rho)\rho^n = \frac{\rho}{1-\rho}. \]
Define
\[ W(\lambda) = \frac{\mathbb{E}[N]}{\lambda} = \frac{1}{@k\mu-\lambda}. \]
Then
\[ W'(\lambda) = \frac{1}{(@k\mu-\lambda)^2} > 0. \]
With a reward $R > 0$ and a cost $C > 0$, define
\[ S(\lambda) = \lambda (R - C W(\lambda)). \]
Its slope is
\begin{align}
  S'(\lambda) &= R - C W(\lambda) - C \lambda W'(\lambda) \\
              &= R - \frac{@k C\mu}{(@k\mu @s \lambda)^2}.
\end{align}
At a price $p$ jobs join until
\[ R - p = C W(\lambda_e). \]
Solving,
\[ \lambda_e = @k\mu - \frac{C}{R-p}. \]
The time to serve has the density
\[ f(x) = @k\mu e^{-@k\mu x}, \quad x \ge 0. \]
Hence
\[ \mathbb{E}[X^2] = \int_0^\infty x^2 f(x) \,dx = \frac{2}{(@k\mu)^2}. \]
Sums over a set, such as
\[ T = \sum_{j \in J} a_j \mathbb{E}[X_j] \le \max_j a_j, \]
are read but not decided.
"""


def manuscript(displays: int) -> tuple[str, list[int]]:
    """The text, and the lines of its slips."""
    sections = (
        SECTION.replace("@k", str(k + 2)).replace("@s", "+" if k % 2 else "-")
        for k in range(displays // 10)
    )
    text = "".join(sections)
    return text, [k for k, line in enumerate(text.split("\n"), 1) if r"\mu + \lambda" in line]


def main() -> int:
    print("| Displays | Follow | Slips found | Seconds | CPU seconds | Units |")
    print("|--:|--:|--:|--:|--:|--:|")
    good = True
    with tempfile.TemporaryDirectory() as folder:
        for displays in map(int, sys.argv[1:] or (100, 1000)):
            text, slips = manuscript(displays)
            Path(folder, "paper.tex").write_text(text)
            command = [sys.executable, "-m", "derive", "lint", "paper.tex", "--json", "--jobs", "2"]
            unit, start, cpu = run(UNIT, folder).wall, time.perf_counter(), cpu_of_children()
            done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False)
            wall, cpu = time.perf_counter() - start, cpu_of_children() - cpu
            steps = json.loads(done.stdout)["steps"]
            alarms = [step["line"] for step in steps if step["status"] == "fails"]
            follow = sum(step["status"] == "follows" for step in steps)
            found = f"{len(set(alarms) & set(slips))} of {len(slips)}"
            print(
                f"| {displays} | {follow} | {found} | {wall:.1f} | {cpu:.1f} | {wall / unit:.0f} |"
            )
            good &= alarms == slips and wall <= SECONDS * max(displays / 100, 1)
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
