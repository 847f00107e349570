"""`derive solve` on the examples whose optima have no closed form, against independent values."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from derive import BirthDeath, Integral, Paper, exp, maximize, oo, simplify, value
from derive.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"
OUTPUTS = {
    "valuations": "xs_u ps_u xm_u pm_u CS_u xs_e ps_e xm_e pm_e CS_e",
}
# Each was confirmed by a solver that uses none of the formulas.
CASES = [
    (
        "valuations",
        "lambda=4 mu=3 v=3 C=2",
        "1.28381134101 0.871768451182 1 5/4 3/8 "
        "1.54835881533 1.46954552451 0.924834689169 3.42952525942 2.77450406751",
    ),
    (
        "valuations",
        "lambda=3 mu=2 v=1 C=3",
        "0 0 0 0 0 0.340006777641 0.370165721545 0.180269846419 1.16331661141 0.180269846419",
    ),
]


@pytest.mark.parametrize(("name", "point", "expected"), CASES)
def test_an_example_solves_to_its_reference_values(name, point, expected, capfd):
    with pytest.raises(SystemExit) as leaving:
        main(["solve", str(EXAMPLES / f"{name}.py"), *point.split(), "--json"])
    assert not leaving.value.code
    results = json.loads(capfd.readouterr().out)["results"]
    found = [float(Fraction(results[output])) for output in OUTPUTS[name].split()]
    assert found == pytest.approx([float(Fraction(n)) for n in expected.split()], abs=1e-10)


def test_a_cubic_optimum_ignores_the_zeros_past_stability():
    paper = Paper("crowded")
    x, lam, mu, v, C = paper.positive("x lambda mu v C")
    revenue = x * (v * (1 - x / lam) - C * BirthDeath(x, mu).mean_sojourn)
    best = paper.define("best", maximize(revenue, over=(x, 0, lam)))
    # The slope is 400*(1 - 2*x/100) - 196*2/(2 - x)^2, and it has two more zeros above 2.
    assert value(best, {lam: 100, mu: 2, v: 400, C: 196}) == 1


def test_simplify_works_out_an_integral_under_the_assumptions():
    paper = Paper("mean")
    u, v = paper.positive("u v")
    mean = simplify(Integral(u * exp(-u / v) / v, (u, 0, oo)), context=paper.context)
    assert "integral" not in str(mean)
    assert value(mean, v=3) == 3
