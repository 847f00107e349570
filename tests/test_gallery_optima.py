"""`derive solve` on the examples of equilibria and optima, against independent values."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from derive.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"
# Each was confirmed by a solver that uses none of the formulas.
CASES = [
    (
        "naor",
        "lambda=2 mu=3 R=5 C=2",
        {"n_e": 7, "n_s": 4, "n_r": 2, "S_e": 40646 / 6305, "Z_r": 110 / 19},
    ),
    (
        "naor",
        "lambda=3 mu=3 R=5 C=1",
        {"n_e": 15, "n_s": 5, "n_r": 3, "S_e": 105 / 16, "S_s": 10, "Z_r": 9},
    ),
    (
        "edelson_hildebrand",
        "lambda=5 mu=4 R=3 C=2",
        {"x_e": 10 / 3, "x_s": 2.36700683814, "p_m": 1.77525512861, "S_s": 4.20204102887, "S_e": 0},
    ),
    (
        "edelson_hildebrand",
        "lambda=1 mu=4 R=3 C=2",
        {"x_e": 1, "x_s": 1, "p_m": 7 / 3, "S_e": 7 / 3},
    ),
    (
        "n_policy",
        "lambda=5 mu=4 N=4 R=2 C=1 x=1",
        {"W_x": 11 / 6, "x_min": 2.20204102887, "E": [0, 0.893892774775, 3.35610722522]},
    ),
    (
        "n_policy",
        "lambda=2 mu=4 N=3 R=4 C=3 x=3",
        {"x_min": 2, "E": [0, 1, 2], "E_stable": [0, 2], "x_s": 2, "S_s": 2},
    ),
    (
        "priority_purchase",
        "lambda=2 mu=3 C=1 P=5/4 q=1/3",
        {
            "W_hi": 3 / 7,
            "W_lo": 9 / 7,
            "P_low": 2 / 3,
            "P_high": 2,
            "E": [0, 0.7, 1],
            "E_stable": [0, 1],
        },
    ),
    ("priority_purchase", "lambda=3 mu=4 C=2 P=1 q=0", {"W_lo": 1, "E": [1], "E_stable": [1]}),
    (
        "capacity",
        "lambda=3 R=8 C=2 r=2 k=3",
        {"x_m": 3, "mu_m": 4.41421356237, "p_m": 6.58578643763, "profit": 0.514718625761},
    ),
    ("capacity", "lambda=1 R=6 C=2 r=1 k=3", {"x_m": 0, "mu_m": 0, "p_m": 0, "profit": 0}),
    (
        "valuations",
        "lambda=4 mu=3 v=3 C=2",
        {
            "xs_u": 1.28381134101,
            "ps_u": 0.871768451182,
            "xm_u": 1,
            "pm_u": 5 / 4,
            "CS_u": 3 / 8,
            "xs_e": 1.54835881533,
            "ps_e": 1.46954552451,
            "xm_e": 0.924834689169,
            "pm_e": 3.42952525942,
            "CS_e": 2.77450406751,
        },
    ),
    (
        "valuations",
        "lambda=3 mu=2 v=1 C=3",
        {
            "xs_u": 0,
            "ps_u": 0,
            "xm_u": 0,
            "pm_u": 0,
            "CS_u": 0,
            "xs_e": 0.340006777641,
            "pm_e": 1.16331661141,
        },
    ),
    (
        "mendelson",
        "A=6 a=3 k=1 mu=3 C=1",
        {
            "x_0": 1.20738982329,
            "x_s": 1,
            "p_s": 1 / 4,
            "dx_dC": -2 / 5,
            "dp_dC": 1 / 20,
            "dx_dmu": 4 / 15,
        },
    ),
    (
        "mendelson",
        "A=2 a=1/2 k=1/2 mu=2 C=3",
        {
            "x_0": 0.402360642430,
            "x_s": 0.281980473913,
            "p_s": 0.143302611264,
            "dx_dC": -0.314503471610,
            "dp_dC": -0.164529699113,
            "dx_dmu": 0.560862533646,
        },
    ),
]


def number(text):
    return list(map(number, text)) if isinstance(text, list) else float(Fraction(text))


@pytest.mark.parametrize(("name", "point", "expected"), CASES)
def test_an_example_solves_to_its_reference_values(name, point, expected, capfd):
    with pytest.raises(SystemExit) as leaving:
        main(["solve", str(EXAMPLES / f"{name}.py"), *point.split(), "--json"])
    assert not leaving.value.code
    results = json.loads(capfd.readouterr().out)["results"]
    for output, value in expected.items():
        assert number(results[output]) == pytest.approx(value, abs=1e-10), output
