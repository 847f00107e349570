"""Section 4: how often the better scheme changes."""

from derive import hints
from derive.papers.information.claims.common import ANY_THRESHOLD, IN_RANGES, THRICE
from derive.papers.information.model import claim, lemma, paper

m, n = "n_e(C_W=C_1)", "n_e(C_W=C_2)"
BEST = "p_I(C_W=C_1)"
RISING = "C_1 < C_2 < C_3 < C_4"


def versus(relation: str, number: int) -> str:
    return f"R_I_star(C_{number}) {relation} R_A_star(C_{number})"


paper.section("The thresholds (Section 4)")
lemma(
    "bands",
    "(n_e >= 4 <-> 4*C_W <= R*mu) and (n_e >= 3 <-> 3*C_W <= R*mu)"
    " and (n_e >= 2 <-> 2*C_W <= R*mu) and (n_e >= 1 <-> C_W <= R*mu)",
    "These are the waiting costs at which $n_e$ steps down.",
)
lemma("room-falls", f"{m} >= {n}", "It never steps up.", assume="C_1 < C_2")
lemma(
    "half-share",
    "3*G_A(1/2) >= 2*rho*C_W > 3*C_W*rho*t",
    "With $n_e >= 3$ and a light load, admitting half beats the ceiling on information.",
    assume="n_e >= 3 and rho <= 4/5",
    by=hints.lemma("t <= rho^3", ANY_THRESHOLD),
)
lemma(
    "light-load",
    "R_I_star >= R_A_star -> n_e <= 2 or (n_e = 3 and rho > 4/5)",
    "Information can lead or tie only if $n_e <= 2$, or if $n_e = 3$ and the load is heavy.",
    by=hints.use("half-share"),
)
lemma(
    "access-ceiling",
    "R*mu < 2*C_W -> 40*R_A_star < 7*C_W",
    "With $n_e <= 1$, access earns less than this.",
    by=[hints.use("access-share"), hints.hide(s="q_A")],
)
lemma(
    "quarter-share",
    "40*G_I(1/4) > 7*C_W",
    "With $n_e = 1$ and a heavy load, selling to a quarter of the customers earns this much.",
    assume="n_e = 1 and rho >= 7/9",
    by=[hints.lemma("t = rho"), *IN_RANGES],
)
lemma(
    "heavy-load",
    "R_I_star <= R_A_star -> n_e >= 2 or (n_e = 1 and rho < 7/9)",
    "Access can lead or tie only if $n_e >= 2$, or if $n_e = 1$ and the load is light.",
    by=hints.use("quarter-share"),
)
lemma(
    "takings-in-band",
    "G_I(C_W=C_1) < G_I(C_W=C_2)",
    "While $n_e$ stays the same, the revenue at a fixed share rises with the waiting cost.",
    assume=f"C_1 < C_2 and {m} = {n} and p > 0",
    by=[hints.use("ranges", C_W="C_1"), hints.hide(m=m, n=n, rho="rho")],
)
claim(
    "figure-7-information-corrected",
    "R_I_star(C_1) < R_I_star(C_2)",
    "For all parameters, the best revenue from information rises between the jumps of $n_e$.",
    assume=f"C_1 < C_2 and {m} = {n}",
    by=hints.use("takings-in-band", p=BEST),
)
lemma(
    "lead-lost",
    f"{versus('>=', 1)} and {versus('<=', 2)}"
    f" -> ({m} = 3 and {n} = 2 and rho > 4/5) or ({m} = 2 and {n} = 1 and rho < 7/9)",
    "As the waiting cost rises, information can lose a lead or a tie at only one jump: from "
    "$n_e = 3$ under a heavy load, or from $n_e = 2$ under a light one.",
    assume="C_1 < C_2",
    by=hints.cases(f"{m} = {n}"),
)
claim(
    "two-thresholds-equal",
    f"not ({versus('=', 1)} and {versus('=', 2)} and {versus('=', 3)})",
    "The two best revenues are equal at no more than two waiting costs.",
    assume="C_1 < C_2 < C_3",
    by=[hints.use("lead-lost", C_1=f"C_{j}", C_2=f"C_{j + 1}") for j in (1, 2)],
)
claim(
    "two-thresholds-policy",
    f"not ({versus('<', 1)} and {versus('>', 2)} and {versus('<', 3)} and {versus('>', 4)})",
    "At most two thresholds in the waiting cost decide which scheme is better, so the better "
    "scheme never changes three times.",
    assume=RISING,
    witness={**THRICE, "C_1": "1.9", "C_2": "1.99", "C_3": "2.01", "C_4": "2.1"},
    expect="refuted",
    grade="error",
)
claim(
    "two-thresholds-policy-corrected",
    f"not ({versus('>', 1)} and {versus('<=', 2)} and {versus('>', 3)} and {versus('<=', 4)})",
    "Information never loses the lead twice.",
    argued="It starts behind and ends ahead (the corollary), so there are 1 or 3 thresholds.",
    assume=RISING,
    by=[hints.use("lead-lost", C_1=f"C_{j}", C_2=f"C_{j + 1}") for j in (1, 3)]
    + [hints.use("room-falls", C_1="C_2", C_2="C_3")],
)
