"""Figures 5 to 7 from the derived formulas, and tables to compare with the paper."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

from derive import value
from derive.papers.information.claims.common import FIGURE_5, FIGURE_6, FIGURE_7, THRICE
from derive.papers.information.model import paper
from derive.papers.information.solve import evaluator, stepped_fee, thresholds

for id, point in (("figure-5", FIGURE_5), ("figure-6", FIGURE_6)):
    paper.figure(
        id,
        "Revenue against the access fee, for $lambda = 2.2$, $mu = 2.8$, $C_W = 1$ and "
        f"$R = {point['R']}$.",
        {"$R_A$": "R_A"},
        over=("C_Acc", 0, point["R"]),
        at=point,
        y="Revenue",
        marks={"$C_Acc_star$": "C_Acc_star"},
    )
curves = {"Access": "R_A_star", "Information": "R_I_star"}
compared = partial(paper.figure, curves=curves, y="Best revenue")
compared(
    "figure-7",
    "Best revenues against the waiting cost, for $lambda = 2.2$, $mu = 2.8$ and $R = 10$. The "
    "revenue from information drops just past each $C_W = R*mu/k$.",
    over=("C_W", 1, 35),
    at=FIGURE_7,
    jumps=[f"R*mu/{band}" for band in range(1, 13)],
    marks={"$T(2)$": "T(2)"},
)
compared(
    "figure-7-detail",
    "The same revenues near the threshold, with the jumps at $C_W = 7$, $28/3$ and $14$.",
    over=("C_W", 6, 17),
    at=FIGURE_7,
    y_span=(0, 5),
    jumps=[f"R*mu/{band}" for band in (2, 3, 4)],
    marks={"$T(2)$": "T(2)"},
)
compared(
    "three-thresholds",
    "With $lambda = 3$, $mu = 4$ and $R = 1$ the better scheme changes three times: at $T(2)$, "
    "at the jump $C_W = 2$ and at $T(1)$.",
    over=("C_W", "1.8", "2.2"),
    at=THRICE,
    jumps=["R*mu/2"],
    marks={"$T(2)$": "T(2)", "$T(1)$": "T(1)"},
)
example = {**FIGURE_7, "C_W": 14}
paper.figure(
    "information-revenue",
    "Revenue against the information fee, with the parameters of Figure 7 and $C_W = 14$: "
    "linear up to $V(1)$, strictly concave up to $V(0)$, then 0.",
    {"$R_I$": "R_I"},
    over=("C_I", 0, 18),
    at=example,
    y="Revenue",
    marks={"$V(1)$": "V(1)", "$C_I_star$": "C_I_star", "$V(0)$": "V(0)"},
)


BEST = ("n_e", "C_Acc_star", "R_A_star", "C_I_star", "R_I_star")


def _decimals(point: Mapping[str, Fraction], *texts: str) -> list[str]:
    return [f"{float(value(paper.read(text), point)):.6g}" for text in texts]


def _best_fees() -> list[list[object]]:
    return [
        [cost, *_decimals({**FIGURE_7, "C_W": Fraction(cost)}, *BEST, "mu*(1 - pi_0(p=p_I))")]
        for cost in (1, 5, 10, 14, 15, 28, 29)
    ]


def _steps() -> list[list[object]]:
    rows: list[list[object]] = []
    for cost, step in ((5, "1"), (5, "0.5"), (5, "0.1"), (1, "0.1"), (1, "0.0001")):
        point = {**FIGURE_7, "C_W": Fraction(cost)}
        fee = stepped_fee(point, Fraction(step))
        found = ["no stop", None] if fee is None else _decimals({**point, "C_I": fee}, "C_I", "R_I")
        rows.append([cost, step, *found, *_decimals(point, "C_I_star", "R_I_star")])
    return rows


def _thresholds() -> list[list[object]]:
    rows: list[list[object]] = []
    for rates in (("1", "2", "1"), ("3", "4", "1"), ("2.2", "2.8", "10"), ("97", "100", "1")):
        point = dict(zip(FIGURE_7, map(Fraction, rates), strict=True))
        costs = [f"{float(cost):.6g}" for cost in thresholds(evaluator(point, 6))]
        rows.append([*rates, *costs, *[None] * (3 - len(costs))])
    return rows


paper.table(
    "best-fees",
    "Best fees and revenues with the parameters of Figure 7, and the rate at which customers "
    "join at the best information fee.",
    ("$C_W$", *(f"${name}$" for name in BEST), "Joining rate"),
    _best_fees,
)
paper.table(
    "heuristic-steps",
    "The heuristic against the closed form, with the parameters of Figure 7.",
    ("$C_W$", "Step", "Fee found", "Its revenue", "$C_I_star$", "$R_I_star$"),
    _steps,
)
paper.table(
    "threshold-values",
    "The waiting costs at which the better scheme changes. Access is better below the first.",
    ("$lambda$", "$mu$", "$R$", "First", "Second", "Third"),
    _thresholds,
)
