"""Section 2.1: the stationary law, the two utilities, and Observation 1."""

from derive import hints
from derive.papers.information.claims.common import ANY_THRESHOLD, IN_RANGES, SMALL, formula
from derive.papers.information.model import claim, lemma, paper, slip

GAIN = "(R - C_W*(i + 1)/mu)"
HEAD, TAIL = "sum(rho^i, (i, 0, n_e - 1))", "sum((1 - eta)^(i - n_e), (i, n_e, oo))"
BELOW = f"sum(rho^i*pi_0*{GAIN}, (i, 0, n_e - 1))"
BEYOND = f"sum(rho^n_e*(1 - eta)^(i - n_e)*pi_0*{GAIN}, (i, n_e, oo))"
AHEAD = "(1 - (n_e + 1)*rho^n_e + n_e*rho^(n_e + 1))/(1 - rho)^2"

paper.section("The stationary law and the utilities (Section 2.1)")
claim(
    "eq-1",
    f"{GAIN} >= 0",
    "An informed customer joins exactly when fewer than $floor(R*mu/C_W)$ are present.",
    printed="i <= floor(R*mu/C_W) - 1",
)
lemma("power-range", "0 < rho < 1 and n_e >= 0 and t <= 1", "The load and its power are at most 1.")
lemma(
    "ranges",
    "0 < rho < 1 and n_e >= 0 and 0 < t <= 1 and 0 <= f < 1 and (t < 1 or f > 0)"
    " and lambda = rho*mu",
    "These ranges are all that most proofs need to know of $rho$, $t$ and $f$.",
)
claim(
    "balance",
    "mu*pi(i + 1)",
    "The stationary law satisfies the two balance equations.",
    printed="if(i <= n_e - 1, lambda*pi(i), (1 - p)*lambda*pi(i))",
    by=[
        hints.use("power-range"),
        hints.hide(n_e="n_e"),
        hints.cases("i <= n_e - 2", "i = n_e - 1", "i = n_e", "i > n_e"),
    ],
)
claim(
    "balance-solution",
    "pi(i)",
    "Each stationary probability is this multiple of $pi_0$.",
    printed="if(i <= n_e - 1, rho^i*pi_0, rho^n_e*(1 - eta)^(i - n_e)*pi_0)",
    by=[*ANY_THRESHOLD, hints.cases("i < n_e", "i = n_e", "i > n_e")],
)
slip(
    "pi0-sum",
    "pi_0",
    "The probability of an empty system is the reciprocal of the two printed sums.",
    printed=f"1/({HEAD} + {TAIL})",
    witness={**SMALL, "p": "1/2"},
)
claim(
    "pi0-sum-corrected",
    f"pi_0 = 1/({HEAD} + rho^n_e*{TAIL})",
    "The second sum needs the factor $rho^n_e$, as the closed form beside it has.",
    by=ANY_THRESHOLD,
)
formula(
    "pi0-closed",
    "pi_0",
    "1/((1 - rho^n_e)/(1 - rho) + rho^n_e/eta)",
    "The probability of an empty system has this closed form.",
)
slip(
    "pi0-second",
    "pi_0",
    "The probability of an empty system is also $eta/(n_e*eta + 1)$.",
    printed="eta/(n_e*eta + 1)",
    witness={**SMALL, "p": "1/2"},
)
claim(
    "pi0-second-corrected",
    f"pi_0 = eta/({HEAD}*eta + rho^n_e)",
    "The denominator is $eta*sum(rho^i, (i, 0, n_e - 1)) + rho^n_e$.",
    argued="It is the printed one at $rho = 1$, which the paper excludes. Nothing later uses it.",
    by=ANY_THRESHOLD,
)
formula(
    "eq-2",
    "U_I",
    f"{BELOW} - C_I",
    "An informed customer expects the gain over the states below $n_e$, less the fee.",
)
formula(
    "eq-2-closed",
    "U_I",
    f"pi_0*(R*((1 - rho^n_e)/(1 - rho)) - (C_W/mu)*({AHEAD})) - C_I",
    "That utility has this closed form, at $n_e = 0$ too.",
)
formula("eq-3", "U_NI", f"{BELOW} + {BEYOND}", "One who does not look expects it over all states.")
formula(
    "eq-3-closed",
    "U_NI",
    f"R - (C_W/mu)*pi_0*({AHEAD} + rho^n_e*(n_e*eta + 1)/eta^2)",
    "That utility has this closed form.",
)
formula(
    "proof-observation-1",
    "U_NI",
    f"U_I + C_I + {BEYOND}",
    "The two utilities differ by the fee and by the gain in the states from $n_e$ on.",
)

lemma(
    "value-difference",
    "U_I - U_NI = V - C_I",
    "Buying gains the value of the information, less the fee.",
)
lemma("value-positive", "V > 0", "The information is always worth something.")
lemma(
    "value-falls",
    "(p_1 < p_2 <-> V(p_1) > V(p_2)) and (p_1 > p_2 <-> V(p_1) < V(p_2))",
    "The information is worth less when more customers buy it.",
    by=IN_RANGES,
)
claim(
    "observation-1",
    "U_NI < U_I",
    "Free information is strictly better to have, whatever the others do.",
    assume="C_I = 0",
)
lemma(
    "share-unique",
    "0 <= p_star <= 1 and (p < p_star -> V > C_I) and (p > p_star -> V < C_I)",
    "Buying pays while fewer than $p_star$ buy, and loses once more do.",
    by=hints.use("p-star-equilibrium"),
)
lemma(
    "share-settled",
    "0 <= p_star <= 1 and (p_star > 0 -> C_I <= V(p_star)) and (p_star < 1 -> C_I >= V(p_star))",
    "The fee is at most the value if anyone buys, and at least the value unless all do.",
    by=hints.use("p-star-equilibrium"),
)
claim(
    "observation-1-equilibrium", "p_star = 1", "Everyone takes free information.", assume="C_I = 0"
)
