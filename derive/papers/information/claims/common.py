"""Symbols, points and hints that several sections use."""

from fractions import Fraction

from derive import hints
from derive.papers.information.model import claim, paper

paper.probability("p_1 p_2 p_3", *["Another value of $p$"] * 3)
paper.nonnegative("c_1 c_2 c_3", *["A fee"] * 3)
paper.positive("C_1 C_2 C_3 C_4", *["A value of $C_W$"] * 4)

SMALL = {"lambda": 1, "mu": 2, "R": 1, "C_W": 1}
FIGURE_7 = {"lambda": Fraction("2.2"), "mu": Fraction("2.8"), "R": Fraction(10)}
THRICE = {"lambda": 3, "mu": 4, "R": 1}  # the better scheme changes three times
FIGURE_5, FIGURE_6 = ({**FIGURE_7, "R": Fraction(R), "C_W": Fraction(1)} for R in (20, 3))

# Most inequalities hold for every power and fractional part in their ranges.
IN_RANGES = (hints.use("ranges"), hints.hide(t="t", f="f", n_e="n_e", rho="rho"))
# An identity between sums holds for any threshold and any load below 1.
ANY_THRESHOLD = (hints.use("power-range"), hints.hide(n_e="n_e", rho="rho"))


def formula(id: str, derived: str, printed: str, text: str) -> None:
    claim(id, derived, text, printed=printed, by=ANY_THRESHOLD)
