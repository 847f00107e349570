"""The two cubics, and the two optimal revenues against the promise to the primary class."""

from derive.papers.surplus import model as m
from derive.papers.surplus.claims import optimum as best
from derive.papers.surplus.claims.table import PARAMETERS
from derive.papers.surplus.model import S_p, paper, x

_CUBICS = {"$G$": m.G, "$G_tilde$": m.Gt}
_SMALL = {**PARAMETERS, "a": 5}

paper.figure(
    "figure-5",
    "The paper's Figures 5 and 6: both cubics at $a = a_l$, with the other parameters of Table 1. "
    "Here $G$ starts at 0, and it turns down before $mu - lambda_p$.",
    _CUBICS,
    (x, 0, 6),
    {**PARAMETERS, "a": m.a_l.subs(PARAMETERS)},
)
paper.figure(
    "cubics",
    "Both cubics at $a = 5$. The root of $G_tilde$ lies above that of $G$, as Claim 1 says.",
    _CUBICS,
    (x, 0, 6),
    _SMALL,
    y_span=(-2500, 2500),
    marks={"$lambda_s__1$": m.l1, "$lambda_s__3$": m.l3},
)
paper.figure(
    "figure-8",
    "The optimal revenues of P1 and P2 at $a = 5$. The range $I^-$ ends at $I_l$, $I$ at $I_u$ "
    "and $I^+$ at $J_l$; then comes $J$. P1 earns more until the curves meet at $I_u$.",
    {"$O_1_star$": best.O_1, "$O_2_star$": best.O_2},
    (S_p, 0.25, 1),
    _SMALL,
    y="Revenue",
    marks={f"${end}$": end for end in (m.S_hat, m.I_l, m.I_fcfs, m.I_u, m.J_l)},
    labels={"$I^-$": (0.35, 6), "$I$": (0.5, 6), "$I^+$": (0.78, 6), "$J$": (0.92, 6)},
)
paper.uncheckable(
    "figures",
    "Figures 1 to 4 and 7 to 11.",
    "They are sketches without parameters. The order of the ends in Figures 3 and 7 is proved as "
    "(21) and Claim 2, and the case of Figure 8 as Theorem 3.2.",
)
