"""Section 3.1: charging for access."""

from derive import hints
from derive.papers.information.claims.common import SMALL
from derive.papers.information.model import claim, lemma, paper

FULL, LAST, TURNING = "(R - C_W/(mu - lambda))", "(R - C_W/mu)", "(R - sqrt(R*C_W/mu))"
ALL_JOIN = "C_W*mu <= R*(mu - lambda)^2"
SOME_JOIN = "lambda > mu - sqrt(C_W*mu/R)"
MIDDLE = "C_Acc*mu - C_Acc*C_W/(R - C_Acc)"
REGIMES = hints.cases(
    "C_W >= R*mu", f"C_W < R*mu and {SOME_JOIN}", f"C_W < R*mu and not ({SOME_JOIN})"
)
IDLE = {**SMALL, "C_W": 3}

paper.section("Charging for access (Section 3.1)")
paper.uncheckable("eq-4", "The revenue from information.", "It is the definition of $R_I$.")
paper.uncheckable("eq-5", "The revenue from access.", "It is the definition of $R_A$.")
claim(
    "q-star",
    "q_star",
    "The share that pays for access has these three branches.",
    printed=f"if(C_Acc <= {FULL}, 1, if(C_Acc <= {LAST}, (mu - C_W/(R - C_Acc))/lambda, 0))",
)
lemma(
    "access-demand",
    "0 <= q_star <= 1 and R_A <= G_A(q_star)",
    "A fee earns at most what the highest fee for the same share does.",
)
claim(
    "q-star-decreasing",
    "q_star(c_2) <= q_star(c_1)",
    "A higher fee never brings more customers.",
    assume="c_1 < c_2",
    convention="Decreasing is read weakly, since two of the branches are constant.",
)
claim(
    "access-ends",
    "R_A(0) = 0 and (C_Acc >= R -> R_A = 0)",
    "The revenue is 0 at no fee and at every large fee.",
)
lemma(
    "access-revenue",
    f"R_A_star = if(C_W >= R*mu, 0, if({ALL_JOIN}, lambda*{FULL}, C_W*(sqrt(R*mu/C_W) - 1)^2))",
    "The best revenue has three regimes: nobody joins, all join, or some do.",
)
lemma(
    "access-share",
    "0 <= q_A <= 1 and (q_A > 0 <-> C_W < R*mu)",
    "Some customers are admitted exactly when service is worth the wait in an empty system.",
)
lemma("access-peak", "G_A <= R_A_star", "No share brings more than $q_A$.")
lemma(
    "access-optimum",
    "R_A <= R_A_star and R_A(C_Acc_star) = R_A_star",
    "No fee earns more than $R_A_star$, and $C_Acc_star$ earns that.",
    by=hints.lemma("R_A(C_Acc_star) = R_A_star", REGIMES),
)
claim(
    "access-unique",
    "R_A < R_A_star",
    "Every other access fee earns strictly less than the best one.",
    assume="C_Acc != C_Acc_star",
    added="C_W < R*mu",
    witness={**IDLE, "C_Acc": 1},
    by=REGIMES,
)
claim(
    "proposition-1",
    "R_A_star",
    "The best revenue from access is the larger of the revenues at two fees.",
    printed=f"max(R_A({FULL}), R_A({TURNING}))",
    by=REGIMES,
)
claim(
    "proposition-1-fee",
    f"C_Acc_star = {FULL} or C_Acc_star = {TURNING}",
    "The best access fee is one of the two in Proposition 1.",
    added="C_W <= R*mu",
    convention="The best fee is sought among fees that are not negative.",
    witness=IDLE,
)

claim(
    "proof-prop-1",
    "R_A",
    "The revenue from access has these three branches.",
    printed=f"if(C_Acc <= {FULL}, lambda*C_Acc,"
    f" if(C_Acc <= {LAST}, C_Acc*(mu - C_W/(R - C_Acc)), 0))",
)
claim(
    "proof-prop-1-slope",
    f"diff({MIDDLE}, C_Acc)",
    "The middle branch has this derivative.",
    printed="mu - (C_W*(R - C_Acc) + C_Acc*C_W)/(R - C_Acc)^2",
    assume="C_Acc < R",
)
claim(
    "proof-prop-1-stationary",
    f"diff({MIDDLE}, C_Acc) = 0",
    "Below $R$, where that branch lies, the derivative vanishes at one fee.",
    printed=f"C_Acc = {TURNING}",
    assume="C_Acc < R",
)
claim(
    "proof-prop-1-middle",
    f"{FULL} <= {TURNING} <= {LAST}",
    "Where only some join, the stationary fee lies in the middle branch. Where all join, as in "
    "Figure 5, the paper takes the other fee.",
    assume="R*(mu - lambda)^2 <= C_W*mu and C_W <= R*mu",
)
