"""Section 3.2: charging for the information, and the heuristic that raises the fee in steps."""

from derive import hints
from derive.papers.information.claims.common import FIGURE_7, IN_RANGES, SMALL
from derive.papers.information.model import claim, lemma, paper, remark, slip

paper.positive("h", "Step of the heuristic")
paper.define("w", "sqrt(1 - t + t*(1 - rho)*f)", "The radical in the best share")
paper.define("H", "C_W*(1 - w)^2/t", "Best revenue from information if only some buy it")
paper.define("Y", "1 - t + t*(1 - rho)/eta", "It falls from 1 to $1 - t*rho$ as $p$ rises", of="p")
ALL_BUY = "f*(1 - rho) <= 1 - 2*rho + t*rho^2"
SOME_BUY = f"not ({ALL_BUY})"
RADICAL = "0 <= w < 1 and w^2 = 1 - t + t*(1 - rho)*f"
SHARE = "p_I*rho*(w - 1 + t) = (1 - rho)*(1 - w) and p_I <= 1"
BOUNDS = "0 < rho < 1 and 1 - t < w < 1 and 2*(1 - w) >= t*rho"
INTERIOR = [
    *map(hints.lemma, (RADICAL, SHARE)),
    hints.hide(b="p_I", w="w"),
    hints.keep(BOUNDS, SHARE),
]

paper.section("Charging for the information (Section 3.2)")
lemma(
    "best-share",
    "0 < p_I <= 1 and 2*p_I >= 1 - rho",
    "The best share is positive, and not too small.",
    by=[hints.use("p-I-feasible"), *IN_RANGES, hints.cases(ALL_BUY, (SOME_BUY, INTERIOR))],
)
lemma(
    "takings-bound",
    "G_I <= C_W*rho*t and (p > 0 -> G_I > 0)",
    "No share brings more than $C_W*rho*t$, and a positive share brings something.",
    by=IN_RANGES,
)
lemma("takings-same", "p_1 = p_2 -> G_I(p_1) = G_I(p_2)", "The revenue is a function of the share.")
lemma(
    "takings-peak",
    "G_I <= R_I_star and (p = p_I <-> G_I = R_I_star)",
    "Only $p_I$ is best.",
    by=[
        hints.use("best-share"),
        hints.lemma("p != p_I -> G_I < R_I_star", hints.use("p-I-optimal", y="p")),
    ],
)
lemma(
    "takings-square",
    "G_I = H - C_W*(Y - w)^2/(t*Y) and G_I <= H",
    "In terms of $Y$, the revenue is a constant less a square.",
    by=[*IN_RANGES, hints.lemma("G_I = H - C_W*(Y - w)^2/(t*Y) and t*Y > 0")],
)
claim(
    "information-revenue",
    f"R_I_star = if({ALL_BUY}, G_I(1), H)",
    "The best revenue from information, which the paper finds by search, has a closed form.",
    by=[
        hints.use("takings-square", p="p_I"),
        *IN_RANGES,
        hints.cases(ALL_BUY, (SOME_BUY, hints.lemma("Y(p_I) = w"))),
    ],
)
lemma(
    "fee-takings",
    "R_I <= G_I(p_star) and (C_I = C_I_star -> p_star = p_I)",
    "A fee earns at most what the highest fee for the same share does.",
)
claim(
    "information-optimum",
    "R_I <= R_I_star and (R_I = R_I_star <-> C_I = C_I_star)",
    "No information fee earns more than $R_I_star$, and only $C_I_star$ earns that.",
    by=hints.cases(
        "p_star != p_I",
        ("p_star = p_I", hints.lemma("R_I = lambda*p_I*C_I and R_I_star = lambda*p_I*C_I_star")),
    ),
)

CURVE, CHORD = "R_I(c_2)*(c_3 - c_1)", "R_I(c_1)*(c_3 - c_2) + R_I(c_3)*(c_2 - c_1)"
slip(
    "strict-concavity",
    f"{CURVE} > {CHORD}",
    "The revenue is strictly concave in the information fee: it lies above every chord.",
    assume="c_1 < c_2 < c_3",
    witness={**SMALL, "c_1": 0, "c_2": "1/28", "c_3": "1/14"},
)
lemma(
    "takings-concave",
    "p_2*V(p_2)*(V(p_3) - V(p_1)) > p_1*V(p_1)*(V(p_3) - V(p_2)) + p_3*V(p_3)*(V(p_2) - V(p_1))",
    "Along fees that equal the value of the information, the revenue lies above every chord.",
    assume="p_1 > p_2 > p_3",
    by=IN_RANGES,
)
lemma(
    "share-regimes",
    "(V(1) <= C_I <= V(0) -> V(p_star) = C_I)"
    " and (C_I > V(1) <-> p_star < 1) and (C_I < V(0) <-> p_star > 0)",
    "All buy up to the fee $V(1)$ and none from $V(0)$ on; in between, the fee is the value.",
)
lemma(
    "share-falls",
    "p_star(c_2) <= p_star(c_1) and (c_2 > V(1) and c_1 < V(0) -> p_star(c_2) < p_star(c_1))",
    "Fewer buy at a higher fee, unless all buy at both or none at either.",
    assume="c_1 < c_2",
)
s_1, s_2, s_3 = (f"p_star(c_{j})" for j in (1, 2, 3))
ORDER = (
    f"0 <= {s_3} < {s_2} < {s_1} <= 1 and c_1 <= V({s_1}) < c_2 and V({s_2}) = c_2"
    f" and V({s_3}) = c_3 and ({s_1} = 1 or c_1 = V({s_1}))"
)
CURVED = [
    hints.lemma(ORDER),
    hints.use("takings-concave", p_1=s_1, p_2=s_2, p_3=s_3),
    hints.hide(v_1=f"V({s_1})", v_2=f"V({s_2})", v_3=f"V({s_3})", s_1=s_1, s_2=s_2, s_3=s_3),
]
STRAIGHT = hints.lemma(f"{s_1} = 1 and {s_2} = 1 and {s_3} <= 1 and (c_3 > V(1) -> {s_3} < 1)")
claim(
    "strict-concavity-corrected",
    f"{CURVE} >= {CHORD} and (c_3 > V(1) -> {CURVE} > {CHORD})",
    "The revenue is concave up to the fee $V(0)$, at which the last buyer leaves, and strictly "
    "so beyond the fee $V(1)$, up to which all buy.",
    argued="Section 3.2 needs only a single peak, which this gives.",
    assume="c_1 < c_2 < c_3 <= V(0)",
    by=hints.cases(("c_2 <= V(1)", STRAIGHT), ("c_2 > V(1)", CURVED)),
)

STOPS = "R_I((k - 1)*h) <= R_I(k*h) and R_I((k + 1)*h) < R_I(k*h)"
EXAMPLE = {**FIGURE_7, "C_W": 5, "h": 1, "k": 1}
remark(
    "heuristic",
    "R_I(k*h) = R_I_star",
    "Raising the fee from 0 in steps of $h$ until the revenue falls reaches the maximum exactly. "
    "Section 5.1 and Table 1 report the gap themselves.",
    assume=STOPS,
    convention="The heuristic is read from the prose; its flowchart was not seen.",
    witness=EXAMPLE,
)
lemma(
    "fee-range",
    "R_I >= 0 and (R_I > 0 <-> 0 < C_I < V(0))",
    "The revenue is positive at the positive fees below $V(0)$, and else 0.",
)
CONCAVE = [
    hints.use("strict-concavity-corrected"),
    hints.hide(r_1="R_I(c_1)", r_2="R_I(c_2)", r_3="R_I(c_3)", V_0="V(0)", V_1="V(1)"),
]
lemma(
    "single-peak",
    "c_1 < c_2 < c_3 <= V(0) and R_I(c_1) != R_I(c_3) -> R_I(c_2) > min(R_I(c_1), R_I(c_3))",
    "Being concave there, it has no dip and no shelf.",
    by=hints.cases(("c_1 < c_2 < c_3 <= V(0)", CONCAVE)),
)
lemma("best-fee", "0 < C_I_star < V(0) and R_I(C_I_star) = R_I_star", "The best fee lies there.")
lemma(
    "fee-unimodal",
    "(c_2 <= C_I_star -> R_I(c_1) < R_I(c_2))"
    " and (c_1 >= C_I_star and R_I(c_2) > 0 -> R_I(c_1) > R_I(c_2))",
    "The revenue rises with the fee up to $C_I_star$, and then falls until it is 0.",
    assume="c_1 < c_2",
    by=hints.use("best-fee"),
)
claim(
    "heuristic-corrected",
    "abs(k*h - C_I_star) < h",
    "If the heuristic stops, its fee is within one step of the best.",
    assume=STOPS,
    witness=EXAMPLE,
    by=[
        hints.use("fee-unimodal", c_1="(k - 1)*h", c_2="k*h"),
        hints.use("fee-unimodal", c_1="k*h", c_2="(k + 1)*h"),
        hints.lemma("R_I((k + 1)*h) >= 0 and R_I((k - 1)*h) >= 0"),
        hints.use("best-fee"),
        hints.hide(
            r="R_I(C_I_star)",
            r_0="R_I((k - 1)*h)",
            r_1="R_I(k*h)",
            r_2="R_I((k + 1)*h)",
            c="C_I_star",
            I="R_I_star",
        ),
    ],
)
claim(
    "heuristic-stops",
    "(R_I(k*h) > 0 <-> k*h < V(0)) and R_I(k*h) >= 0",
    "At each step the revenue is positive if the fee is below $V(0)$, and otherwise 0.",
    argued="So the heuristic stops if $h < V(0)$, and with any larger step sees nothing but zeros.",
)
