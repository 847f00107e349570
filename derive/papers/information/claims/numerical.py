"""Section 5: the numerical examples."""

from derive import hints
from derive.papers.information.claims.access import FULL, TURNING
from derive.papers.information.claims.common import FIGURE_5, FIGURE_6, FIGURE_7, IN_RANGES
from derive.papers.information.model import claim, lemma, paper, remark

IN_FIGURE_7 = "lambda = 2.2 and mu = 2.8 and R = 10 and C_1 < C_2"

paper.section("The numerical examples (Section 5)")
for id, point, printed in (("figure-5", FIGURE_5, "18.33"), ("figure-6", FIGURE_6, "1.96")):
    claim(
        id,
        paper.read("floor(100*C_Acc_star + 1/2)/100").subs(point),
        f"With $lambda = 2.2$, $mu = 2.8$, $R = {point['R']}$ and $C_W = 1$, the best access fee "
        f"is {printed} to two decimals.",
        printed=printed,
        alone=True,
    )
claim(
    "figure-5-regime",
    paper.read(f"C_Acc_star = {FULL} and q_star(C_Acc_star) = 1").subs(FIGURE_5),
    "In Figure 5 the best fee is the first of Proposition 1, and all join.",
    alone=True,
)
claim(
    "figure-6-regime",
    paper.read(f"C_Acc_star = {TURNING} and 0 < q_star(C_Acc_star) < 1").subs(FIGURE_6),
    "In Figure 6 it is the second, and only some join.",
    alone=True,
)
claim(
    "figure-7-access",
    "R_A_star(C_2) < R_A_star(C_1)",
    "In Figure 7 the best revenue from access falls with the waiting cost. Section 5.3 cites "
    "Proposition 2, whose proof asks for $C_W < R*mu$, here 28.",
    assume=(IN_FIGURE_7, "C_1 < 28"),
    by=hints.lemma("C_1 < R*mu"),
)
remark(
    "figure-7-information",
    "R_I_star(C_1) <= R_I_star(C_2)",
    "With the parameters of Figure 7, the best revenue from information rises at every waiting "
    "cost. Section 5.3 says this only of the plotted points.",
    assume=IN_FIGURE_7,
    convention="The range of the figure is not known; the sentence is read for all costs.",
    witness={**FIGURE_7, "C_1": 14, "C_2": 15},
)

JUMP, JUST_PAST = "R*mu/(n_e + 1)", "f >= 1 - rho*(1 - rho)^2/6"
AT_JUMP = f"f(C_W={JUMP}) = 0 and t(C_W={JUMP}) = rho*t and n_e(C_W={JUMP}) >= 0"
DEARER, FACTORS = f"{JUMP} >= C_W*f", "f*rho > (1 - eta*f)*(1 + p*rho)"
RANGES = "0 < rho < 1 and 0 < t <= 1 and 0 < f < 1 and 0 < p <= 1 and n_e >= 0"
SIGNS = "lambda > 0 and mu > 0 and C_W > 0"
lemma(
    "takings-drop",
    f"G_I < G_I(C_W={JUMP})",
    "Just past a jump, a share that is not too small brings less than it does at the jump.",
    assume=(JUST_PAST, "2*p >= 1 - rho"),
    by=[
        *map(hints.lemma, (AT_JUMP, DEARER)),
        *IN_RANGES,
        hints.keep(AT_JUMP, DEARER, FACTORS, RANGES, SIGNS),
    ],
)
claim(
    "figure-7-information-drop",
    f"R_I_star < R_I_star({JUMP})",
    "Throughout an interval just past each cost $R*mu/k$, the best revenue from information is "
    "below its value at that cost.",
    assume=JUST_PAST,
    by=hints.use("takings-drop", p="p_I"),
)
claim(
    "figure-7-threshold",
    "R_I_star(C_1) >= R_A_star(C_1) -> R_I_star(C_2) > R_A_star(C_2)",
    "In Figure 7 there is one threshold: once information draws level, it stays ahead.",
    assume=IN_FIGURE_7,
    by=hints.lemma("rho = 11/14"),
)
claim(
    "figure-7-threshold-value",
    paper.read(
        "R_I_star(13.0362) <= R_A_star(13.0362) and R_I_star(13.0363) > R_A_star(13.0363)"
        " and 13.0362 < T(2) < 13.0363"
    ).subs(FIGURE_7),
    "That threshold lies between 13.0362 and 13.0363, as $T(2)$ does.",
    alone=True,
)
paper.uncheckable(
    "table-1",
    "The gaps and running times of the heuristic for three steps.",
    "No parameters are given, and the exponents are damaged in the extracted text.",
)
paper.uncheckable(
    "figure-7-motive",
    "Customers are keener to enter as waiting grows dearer.",
    "The model has no measure of keenness. In the table of best fees the rate at which "
    "customers join falls between the costs 1, 10 and 28, while the fee for a look rises.",
)
claim(
    "no-balking",
    "U_I < 0 and U_NI < 0",
    "Under information pricing with $C_W > R*mu$, both of a customer's choices are a loss.",
    argued="This bears on the comparison, since only under access pricing may customers stay away.",
    assume="C_W > R*mu and C_I > 0",
)
