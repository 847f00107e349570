"""No text makes the reader crash, and no true chain raises an alarm.

DERIVE_SEED and DERIVE_CAMPAIGN move and lengthen the run.
"""

import os
import random
import re
from pathlib import Path

import pytest
import sympy

from derive.manuscript.lint import lint

FIRST = int(os.environ.get("DERIVE_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DERIVE_CAMPAIGN", 12)))
SAMPLE = (Path(__file__).parents[2] / "examples" / "manuscript.tex").read_text(encoding="utf-8")
PIECES = r"""{ } $ $$ \[ \] ^ _ ' & \\ # #1 % ( ) [ ] | , . = < := + - / ! 0 1 2 x n e d E P é λ
\frac \sqrt \sum \int \lim \max \left \right \left. \text \mathbb \hat \partial \infty \in \to
\begin{align} \end{align} \begin{cases} \end{cases} \begin{array} \def \let \newcommand \input \quad
\iffalse \else \fi \verb \label \over \choose \ln \Delta \{ \} \langle \rangle \section \footnote
f(x) \dots _{n=0} ^{\infty} \frac{d}{dx} \mathbb{E}[ \,dx \NewDocumentCommand \usepackage""".split()  # noqa: SIM905


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_text_gives_steps_and_problems_at_real_lines(linted, monkeypatch, seed):
    monkeypatch.setattr("derive.manuscript.checking.walk.attempts", lambda trial: ())
    rng = random.Random(seed)
    parts = re.findall(r"\\[a-z]+|.", SAMPLE, re.DOTALL)
    for _ in range(rng.randint(1, 12)):
        place = rng.randrange(len(parts))
        parts[place : place + rng.randint(0, 3)] = rng.choices(PIECES, k=rng.randint(0, 3))
    inner = [
        p for p in PIECES if not re.match(r"[{}$%]|\\(?:[][]|begin|end|def|let|new|New|if)", p)
    ]
    soup = [rf"\[ y = {' '.join(rng.choices(inner, k=rng.randint(1, 7)))} \]" for _ in range(60)]
    for text in ("".join(parts), "\n\n".join(soup), " ".join(rng.choices(PIECES, k=200))):
        result, lines = linted(text), text.count("\n") + 1
        assert result.read <= result.displays
        assert all(1 <= step.line <= step.last_line <= lines for step in result.steps)
        assert all(1 <= problem.place.line <= lines for problem in result.problems)
        assert not [step.note for step in result.steps if "internal" in step.note]


def _rational(rng, depth):
    if depth == 0:
        return rng.choice([*sympy.symbols("a b mu rho"), sympy.Integer(rng.randint(1, 3))])
    left, right = _rational(rng, depth - 1), _rational(rng, depth - 1)
    return rng.choice([left + right, left * right, left - 2 * right, left / (right**2 + 1)])


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_no_verdict_on_a_random_chain_contradicts_sympy(tmp_path, seed):
    rng = random.Random(seed)
    pairs = []
    for _ in range(6):
        left = _rational(rng, 2)
        change = rng.choice([1, 1, -1, 2, sympy.Symbol("a")])
        pairs.append((left, rng.choice([sympy.expand, sympy.together])(left * change)))
    rows = (
        rf"\[ y_{{{k}}} = {sympy.latex(a)} = {sympy.latex(b)} \]" for k, (a, b) in enumerate(pairs)
    )
    (tmp_path / "chains.tex").write_text("\\section{Next}\n".join(rows))
    last = {step.line: step.status for step in lint(tmp_path / "chains.tex", jobs=1).steps}
    for line, (left, right) in enumerate(pairs, 1):
        equal = sympy.cancel(left - right) == 0
        assert (last[line] == "follows") == equal, (left, right)
