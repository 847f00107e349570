"""Section 4: the thresholds in closed form, from a quadratic in z for each regime."""

from derive import hints
from derive.papers.information.claims.access import REGIMES
from derive.papers.information.claims.common import IN_RANGES
from derive.papers.information.claims.look import ALL_BUY
from derive.papers.information.model import claim, lemma, paper

AT_Z = "0 <= z < 1 and R*mu/C_W = (1 + z)^2"
LEAD = "L(z, n_e, sqrt(t))"
IN_Z = [hints.lemma("f = (1 + z)^2 - n_e"), *IN_RANGES]

for id, L, root in (("lead", "L", "z_I"), ("all-buy", "L_all", "z_all")):
    lemma(
        f"{id}-root",
        f"{root} > 0 and ({L} > 0 <-> z < {root})",
        f"The quadratic ${L}$ starts positive and falls, so it is positive up to its first root.",
        assume="0 <= z <= 1" + " and k <= 3 and sigma <= 1" * (L == "L"),
    )
lemma(
    "lead-sign",
    f"H > C_W*z^2 <-> {LEAD} > 0",
    "When only some buy it, information leads where $L$ is positive.",
    assume=AT_Z,
    by=[
        *IN_Z,
        hints.lemma(f"0 <= w < 1 and sqrt(t)*{LEAD} = (1 - sqrt(t)*z)^2 - w^2"),
        hints.hide(w="w", L=LEAD),
    ],
)
lemma(
    "no-lead",
    f"{ALL_BUY} -> {LEAD} <= 0",
    "With $n_e >= 2$, selling to all is best only where information trails.",
    assume=(AT_Z, "n_e >= 2"),
    by=hints.lemma("z > 41/100 and sqrt(t) <= rho"),
)
lemma(
    "all-buy-sign",
    f"(G_I(1) > C_W*z^2 <-> L_all > 0) and ({ALL_BUY} <-> z <= z_e)",
    "With $n_e = 1$, selling to all leads where $L_all$ is positive, and is best up to $z_e$.",
    assume=(AT_Z, "n_e = 1"),
    by=[
        hints.lemma("t = rho"),
        *IN_Z,
        hints.lemma(f"{ALL_BUY} <-> (1 + z)^2 <= (1 - rho)*(2 + rho)"),
    ],
)
lemma(
    "edge-sign",
    "z_e < 1 and (z_e >= 0 -> (L_all(z_e) > 0 <-> L(z_e, k, sigma) > 0))",
    "At $z_e$ the two quadratics have the same sign.",
    assume="k = 1 and sigma^2 = rho",
    by=[
        hints.lemma("L_all(z_e) = (1 + rho)*(sigma^3 - z_e)*(sigma^3 + z_e) and z_e < 1"),
        hints.lemma("L(z_e, k, sigma) = (sigma^3 - z_e)*(2 - sigma*z_e - sigma^4) and sigma < 1"),
        hints.hide(L_all="L_all(z_e)", L="L(z_e, k, sigma)", z_e="z_e"),
    ],
)
lemma(
    "all-buy-regime",
    "z_all <= z_e <-> z_I <= z_e",
    "So their roots lie on the same side of it.",
    assume="k = 1 and sigma^2 = rho and sigma <= 1",
    by=[hints.use(f"{id}-root", z=0) for id in ("lead", "all-buy")] + [hints.use("edge-sign")],
)
lemma(
    "break-even",
    "z_star(n_e) > 0 and (R_I_star > C_W*z^2 <-> z < z_star(n_e))",
    "In every case, information earns more than $C_W*z^2$ exactly below $z_star$.",
    assume=(AT_Z, "1 <= n_e <= 3"),
    by=[
        hints.lemma("0 < sqrt(t) <= 1 and (n_e = 1 -> sqrt(t)^2 = rho)"),
        hints.cases("n_e >= 2", ("n_e = 1", hints.use("all-buy-sign"))),
    ],
)
EXCESS = "(sqrt(R*mu/C_W) - 1)"
paper.define("A", f"C_W*{EXCESS}^2", "Best revenue from access if only some join")
lemma(
    "all-join",
    "R_A_star = A or C_W*rho^2 < R_A_star <= A",
    "Where all join, access earns no more than $A$, but more than $C_W*rho^2$.",
    assume="C_W <= R*mu",
    by=REGIMES,
)
lemma(
    "break-even-access",
    "R_I_star > R_A_star <-> R_I_star > A",
    "Information trails where all join, so it is enough to compare it with $A$.",
    assume="C_W <= R*mu",
)
claim(
    "thresholds",
    "R_I_star > R_A_star <-> C_W > T(n_e)",
    "Between the bounds of the corollary, information earns more exactly when the waiting cost "
    "exceeds $T(n_e)$.",
    argued="So each threshold is $T(1)$, $T(2)$, $T(3)$, $R*mu/2$ or $R*mu/3$.",
    assume="C_W <= R*mu < 4*C_W",
    by=hints.use("break-even", z=EXCESS),
)
paper.uncheckable(
    "no-closed-form",
    "The thresholds cannot be given in closed form.",
    "The sentence does not say what counts as a closed form. The result on thresholds gives "
    "each of them with square roots alone.",
)
paper.uncheckable("figure-4", "The figure shows two thresholds.", "No parameters are given.")
