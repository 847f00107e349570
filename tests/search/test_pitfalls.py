"""Small inputs on which SymPy, mpmath or z3 alone give a wrong or useless answer.

Generators with floats are in tests/model/test_markov.py, slack constraints in
tests/model/test_kkt.py, and wide formulas in tests/report.
"""

from fractions import Fraction

import pytest

from derive.core.errors import ParseError
from derive.core.statement import Verdict
from derive.syntax import parse

PROVED = {
    "only the stable root is kept": (
        "x = mu - sqrt(C*mu/R) and (x > 0 <-> R*mu > C)",
        "R > 0; C > 0; mu > 0; x < mu; R - C*mu/(mu - x)^2 = 0",
    ),
    "a cubic has three real roots": (
        "root(y^3 - 3*y + 1, y, -2, 0) + root(y^3 - 3*y + 1, y, 0, 1)"
        " + root(y^3 - 3*y + 1, y, 1, 2) = 0",
        "",
    ),
    "a root in an interval is found": ("0.347296 < root(y^3 - 3*y + 1, y, 0, 1) < 0.347297", ""),
    "a quintic's root stays implicit": ("0 < root(r^5 + t*r - 1, r, 0, 1) < 1", "t > 0"),
    "that root is the only one": ("r = s", "t > 0; r^5 + t*r = 1; s^5 + t*s = 1; r > 0; s > 0"),
    "an assumption is used": ("sqrt((mu - lam)^2) = mu - lam", "mu > 0; lam/mu < 1"),
    "a geometric series sums to one": ("sum((1 - r)*r^n, (n, 0, oo)) = 1", "0 < r < 1"),
    "and to zero at the boundary": ("sum((1 - r)*r^n, (n, 0, oo)) = 0", "r = 1"),
    "decimals are exact": ("floor(0.3/0.1) = 3", ""),
    "an exact number is not rounded": ("1/3 + 10^-20 > 1/3", ""),
    "a root stays in its bracket": ("l = 0.5", "4 - 1/(1 - l)^2 = 0; 0.01 < l < 0.99"),
    "a small residual is no root": ("exp(-t) != 0", "30 < t < 40"),
    "a quotient is negative nowhere": ("lam != mu -> not 1/(mu - lam) < 0", "0 < lam <= mu"),
    "a power is not a free symbol": ("rho^n < rho", "rho = 1/2; n = 2"),
    "a connective guards": ("x != 0 -> x/x = 1", ""),
    "zero to the zero is one": ("x^0 = 1", ""),
}
REFUTED = {
    "a denominator is not cancelled": ("(1 - rho^2)/(1 - rho) = 1 + rho", "rho > 0", "rho", 1),
    "division by zero has no value": ("1/(mu - lam) >= 0", "0 < lam <= mu; mu = 1", "lam", 1),
    "E and I are plain symbols": ("E*I^2 = -E", "E = 2; I >= 1; I <= 1", "I", 1),
}


@pytest.mark.parametrize("case", PROVED)
def test_the_right_answer_is_proved(decided, case):
    claim, assume = PROVED[case]
    assert decided(claim, *filter(None, assume.split(";"))).verdict == Verdict.PROVED


@pytest.mark.parametrize("case", REFUTED)
def test_the_wrong_answer_is_refuted(decided, case):
    claim, assume, name, value = REFUTED[case]
    finding = decided(claim, *assume.split(";"))
    assert (finding.verdict, finding.point[name].value) == (Verdict.REFUTED, Fraction(value))


def test_every_name_is_a_symbol():
    found = parse("lambda/mu + N*mu + S - C + gamma + E*I**2 + pi*beta")
    assert found.free == {"lambda", "mu", "N", "S", "C", "gamma", "E", "I", "pi", "beta"}


def test_text_is_never_run(capsys):
    with pytest.raises(ParseError):
        parse("print('ran')")
    assert "ran" not in capsys.readouterr().out
