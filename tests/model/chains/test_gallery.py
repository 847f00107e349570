"""The gallery's chains, against reference values that were found by brute force."""

import json
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest

from derive import load_paper, value

EXAMPLES = Path(__file__).parents[3] / "examples"
POINTS = [
    (
        "breakdowns lambda=3 mu=4 zeta=1 theta=2 R=7 C=3 n=2",
        "T_up=9/8 T_down=13/8 n_up=5 n_down=3 x_e=43/21 P_empty=689/3570",
    ),
    (
        "breakdowns lambda=1/2 mu=4 zeta=1 theta=1/3 R=21/2 C=1 n=0",
        "T_up=1 T_down=4 n_up=9 n_down=6 x_e=1/2 P_empty=11/40",
    ),
    (
        "duopoly lambda=2 R=5 c=1 mu1=3 mu2=1",
        "share=15/22 W=8/11 mu_e=1.79128784748 profit=3.20871215252",
    ),
    ("duopoly lambda=5 R=4 c=3 mu1=2 mu2=6", "share=29/98 W=64/147 mu_e=5/2 profit=5/2"),
    (
        "erlang lambda=6 mu=2 c=4 theta=1 R=2 k=1",
        "B_c=27/131 C_c=27/53 P_inf=0.168031355742 P_wait=0.391615721862 P_ab=0.0800559838627 "
        "c_best=5",
    ),
    (
        "erlang lambda=3 mu=1 c=2 theta=1 R=1 k=1/2",
        "B_c=9/17 C_c=1 P_inf=0.224041807655 P_wait=0.800851726529 P_ab=0.416311780613 c_best=3",
    ),
    (
        "setup lambda=4 mu=3 theta=2 R=2 C=1 x=2",
        "P_off=1/3 W_x=3/2 W_off=7/6 W_on=5/3 E=7/3 E_stable=7/3 x_s=1.58578643763 K=4 "
        "E2=0,0.407245959152,2.26415751807 E2_stable=0,2.26415751807",
    ),
    (
        "setup lambda=1 mu=3/2 theta=1/4 R=7 C=1 x=1/2",
        "P_off=2/3 W_x=5 W_off=6 W_on=3 E=1 E_stable=1 x_s=0.792893218813 K=5,6,7,8 "
        "E2=0,1/6,1 E2_stable=0,1",
    ),
    (
        "retrial lambda=2 mu=3 alpha=4 R=3 C=1 q=1/2",
        "P_busy=1/2 T_q=11/6 q_e=23/32 q_s=0.330467839599 S_s=3.34617286773",
    ),
    (
        "retrial lambda=1/2 mu=2 alpha=1 R=7/2 C=1 q=1",
        "P_busy=1/4 T_q=33/10 q_e=1 q_s=0.403512831135 S_s=1.21483519735",
    ),
]


def numbers(written):
    return [float(F(part)) for part in (written if isinstance(written, list) else [written])]


@pytest.mark.parametrize(("point", "expected"), POINTS)
def test_solving_a_point_gives_the_reference_values(point, expected):
    name, *inputs = point.split()
    command = [sys.executable, "-m", "derive", "solve", EXAMPLES / f"{name}.py", *inputs, "--json"]
    results = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["results"]
    for output, values in (pair.split("=") for pair in expected.split()):
        assert numbers(results[output]) == pytest.approx(numbers(values.split(",")), rel=1e-10)


def hidden_phase_thresholds(lam, mu, theta, R, C):
    """Each threshold's law is solved level by level, from the flow across each cut."""
    found = []
    for k in range(int(R * mu / C) + 1):
        off = [(lam / (lam + theta)) ** n for n in range(k + 1)]
        off.append(off[k] * lam / theta)
        on = [0]
        for n in range(k + 1):
            on.append((off[n] + on[n]) * lam / mu)
        gains = [R - C * ((n + 1) / mu + off[n] / (off[n] + on[n]) / theta) for n in range(k + 2)]
        found += [k] * (min(gains[:-1]) >= 0 > gains[-1])
    return found


def test_the_thresholds_with_a_hidden_setup_are_those_of_brute_force_and_may_have_a_gap():
    paper = load_paper(EXAMPLES / "setup.py")
    (K,) = (d.members for d in paper.definitions if d.name == "K")
    for point in ("13 1 1/2 13 4", "1 2 1 4 1", "3 1 1/5 9 1", "1/2 3 1/4 6 1"):
        at = dict(zip(("lambda", "mu", "theta", "R", "C"), map(F, point.split()), strict=True))
        listed = K.listed(int(value(K.count, at)), lambda term, at=at: value(term, at))
        assert listed == hidden_phase_thresholds(*at.values())
    assert hidden_phase_thresholds(*map(F, (13, 1, 0.5, 13, 4))) == [0, 2]
