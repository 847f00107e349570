"""Section 4: Propositions 2 and 3 with their proofs, and the corollary."""

from derive import hints
from derive.papers.information.claims.access import ALL_JOIN, TURNING
from derive.papers.information.model import claim, lemma, paper, slip

paper.section("The effect of the waiting cost (Section 4)")
lemma(
    "access-floor",
    "R_A_star >= 0 and (R_A_star > 0 <-> C_W < R*mu) and (4*C_W <= R*mu -> R_A_star > rho*C_W)",
    "Access earns more than $rho*C_W$ at low waiting costs, and nothing at high ones.",
)
lemma(
    "takings-fall",
    "G_A(C_W=C_2) <= G_A(C_W=C_1) and (q > 0 -> G_A(C_W=C_2) < G_A(C_W=C_1))",
    "At a fixed share, the revenue from access falls with the waiting cost.",
    assume="C_1 < C_2",
)
lemma(
    "access-falls",
    "R_A_star(C_2) <= R_A_star(C_1) and (C_1 < R*mu -> R_A_star(C_2) < R_A_star(C_1))",
    "The best revenue from access falls with the waiting cost, until it is 0.",
    assume="C_1 < C_2",
)
claim(
    "proposition-2",
    "R_A_star(C_2) < R_A_star(C_1)",
    "The best revenue from access falls strictly as the waiting cost rises, so long as the fee is "
    "positive, which the last line of the proof requires.",
    assume="C_1 < C_2 and C_1 < R*mu",
)
EVERYONE, SOME = "R*lambda - lambda*C_W/(mu - lambda)", "C_W - 2*sqrt(mu*R)*sqrt(C_W) + mu*R"
PARTIAL = f"not ({ALL_JOIN}) and C_W <= R*mu"
claim(
    "proof-prop-2-all",
    "R_A_star",
    "When all join, the best revenue is linear in the waiting cost.",
    printed=EVERYONE,
    assume=ALL_JOIN,
)
claim(
    "proof-prop-2-all-slope",
    f"diff({EVERYONE}, C_W)",
    "Its derivative is this constant.",
    printed="-lambda/(mu - lambda)",
)
claim(
    "proof-prop-2-product",
    "R_A_star",
    "When some join, the best revenue is this rate times this fee.",
    printed=f"(mu - C_W/sqrt(R*C_W/mu))*{TURNING}",
    assume=PARTIAL,
)
slip(
    "proof-prop-2-expanded",
    "R_A_star",
    "In the proof of Proposition 2, the revenue when some join expands as printed.",
    printed="C_W - sqrt(C_W)*(R*sqrt(mu/R) - mu*sqrt(R/mu)) + mu*R",
    assume=PARTIAL,
    witness={"lambda": 3, "mu": 4, "R": 1, "C_W": 1},
)
claim(
    "proof-prop-2-expanded-corrected",
    "R_A_star = C_W - sqrt(C_W)*(R*sqrt(mu/R) + mu*sqrt(R/mu)) + mu*R",
    "The two terms in the bracket are added, as the next line of the proof has it.",
    assume=PARTIAL,
)
claim("proof-prop-2", "R_A_star", "This is its closed form.", printed=SOME, assume=PARTIAL)
claim(
    "proof-prop-2-slope",
    f"diff({SOME}, C_W)",
    "That closed form has this derivative.",
    printed="1 - sqrt(mu*R)/sqrt(C_W)",
)
claim(
    "proof-prop-2-sign",
    f"(diff({SOME}, C_W) < 0 <-> sqrt(C_W) < sqrt(mu*R))"
    f" and ({TURNING} > 0 <-> sqrt(R*mu) > sqrt(C_W))",
    "The derivative is negative exactly when the fee is positive.",
)

lemma(
    "information-ceiling",
    "0 < R_I_star <= C_W*rho*t and R_I_star <= C_W*rho",
    "The best revenue from information is positive, and at most $C_W*rho*t$.",
)
lemma(
    "no-room",
    "G_I(1) = rho*(C_W - R*mu)",
    "Once $n_e = 0$, selling to everyone earns this.",
    assume="C_W > R*mu",
    by=hints.lemma("n_e = 0"),
)
lemma(
    "information-floor",
    "R_I_star >= rho*(C_W - R*mu)",
    "The best revenue from information is at least $rho*(C_W - R*mu)$.",
)
SQUEEZED = [*map(hints.use, ("information-ceiling", "information-floor")), hints.hide(I="R_I_star")]
SMALL, LARGE = "limit(R_I_star, C_W, 0+) = 0", "limit(R_I_star, C_W, oo) = oo"
claim(
    "proposition-3-zero",
    SMALL,
    "The best revenue from information tends to 0 with the waiting cost.",
    by=hints.squeeze(0, "C_W*rho", by=SQUEEZED),
)
claim(
    "proposition-3-infinity",
    LARGE,
    "The best revenue from information grows without bound with the waiting cost.",
    by=hints.squeeze("rho*(C_W - R*mu)", "C_W*rho", by=SQUEEZED),
)
claim(
    "proposition-3",
    f"{SMALL} and {LARGE}",
    "The best revenue from information tends to 0 as $C_W$ does, and likewise to infinity.",
)

SLOWEST, FASTEST = "R - C_W/(mu*(1 - rho))", "R - C_W/mu"
UNIT = {"lambda": "1/2", "mu": 1, "R": 1, "C_W": 1, "p": "1/2"}
lemma("power-decay", "n_e*t*(1 - rho) <= rho*(1 - t)", "The power falls faster than $n_e$ grows.")
lemma(
    "utility-bounds",
    f"{SLOWEST} <= U_NI <= {FASTEST} and U_NI <= U_I + C_I <= R",
    "Joining unseen takes at least one service and no longer than in the full M/M/1 queue.",
    by=[hints.use("power-decay"), hints.use("ranges"), hints.hide(t="t", n_e="n_e", rho="rho")],
)
BOUNDS = [hints.use("utility-bounds", C_I=0), hints.hide(U_NI="U_NI", U_I="U_I(C_I=0)")]
INFORMED = [hints.use("utility-bounds"), hints.hide(U_NI="U_NI", U_I="U_I")]
BOTH = [hints.squeeze(SLOWEST, "R", by=bounds) for bounds in (BOUNDS, INFORMED)]
claim(
    "proof-prop-3-utilities",
    "limit(U_NI, C_W, 0+) = R and limit(U_I + C_I, C_W, 0+) = R",
    "As the waiting cost vanishes, the utilities tend to $R$ and to $R - C_I$.",
    by=BOTH,
)
claim(
    "proof-prop-3",
    "limit(U_NI, C_W, 0+) > limit(U_I + C_I, C_W, 0+) - C_I",
    "As the waiting cost vanishes, joining without the information becomes strictly better.",
    added="C_I > 0",
    witness={**UNIT, "C_I": 0},
    by=BOTH,
)
slip(
    "proof-prop-3-arrow",
    "limit(U_NI, C_W, 0+) < 0",
    "In the proof of Proposition 3, $U_NI$ has a negative limit (printed as minus infinity) as "
    "the waiting cost tends to 0.",
    witness=UNIT,
)
claim(
    "proof-prop-3-arrow-corrected",
    "limit(U_NI, C_W, oo) = -oo",
    "The limit is minus infinity as the waiting cost grows, as the words above it say.",
    by=hints.squeeze(SLOWEST, FASTEST, by=BOUNDS),
)
paper.uncheckable(
    "proof-prop-3-maximum",
    "The proof passes from limits at each fixed fee to the limit of the best revenue.",
    "The step is not argued: limits at each fee do not bound a maximum over fees. Proposition "
    "3 is proved here from bounds that hold for all fees at once.",
)
claim(
    "corollary",
    "(4*C_W <= R*mu -> R_I_star < R_A_star) and (C_W >= R*mu -> R_I_star > R_A_star)",
    "Access earns more at low waiting costs, and information at high ones.",
    convention="Low is read as $C_W <= R*mu/4$ and high as $C_W >= R*mu$.",
)
