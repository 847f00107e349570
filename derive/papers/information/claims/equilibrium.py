"""Section 2.2: the equilibrium, Theorem 1, and its proof line by line."""

from derive import hints, simplify
from derive.papers.information import model
from derive.papers.information.claims.common import ANY_THRESHOLD, IN_RANGES, SMALL, formula
from derive.papers.information.model import claim, lemma, paper, slip

define = paper.define
paper.real("P", "Stands for $1 - p$")
define("K_1", "rho^n_e*(C_W*(n_e + 1) - R*mu)", "The paper's abbreviation")
define("K_2", "C_I*(1 - rho^(n_e + 1))", "The paper's abbreviation")
define(
    "U",
    "p_1*U_I + (1 - p_1)*U_NI",
    "Utility of buying with probability $p_1$ when the others do with probability $p$",
    of=("p_1", "p"),
)
SCALE = "mu*eta*((1 - t)*eta + (1 - rho)*t)"  # the denominator of V
names = (model.t, model.f)
define("Q", simplify(paper.read(f"(C_I - V)*{SCALE}"), *names), "Numerator of $C_I - V$", of="p")
for name, coefficient, text in (
    ("K_3", "at(diff(Q, p, 2), p=1)/2", "Coefficient of $P^2$ in $Q(1 - P)$"),
    ("K_4", "-at(diff(Q, p), p=1)", "Coefficient of $P$ in it"),
    ("K_5", "Q(1)", "Its constant term"),
):
    define(name, simplify(paper.read(coefficient), *names), text)
define("Delta", "K_4^2 - 4*K_3*K_5", "Discriminant")
define("P_0", "2*K_5/(sqrt(Delta) - K_4)", "Smaller root, in a form that allows $K_3 = 0$")
define("P_1", "(-K_4 - sqrt(Delta))/(2*K_3)", "Smaller root, as in the paper")
define("P_2", "(-K_4 + sqrt(Delta))/(2*K_3)", "Larger root")

PROPER = ("n_e >= 1", "C_I > 0")
SPREAD = "(1 - rho)*(rho^(n_e + 1)*C_W - K_1*rho)"
UNDER = "(2*mu*C_I*(1 - rho^n_e)*rho^2)"
RATIO = "(1 - rho^(n_e + 1))/((1 - rho^n_e)*2*rho)"
SHARE = f"(2*rho - 1)/(2*rho) - {RATIO} - ({SPREAD} - sqrt(Delta))/{UNDER}"
BEST_REPLY = "(U(0, p) <= U(p, p) and U(1, p) <= U(p, p))"
CONTENT = "((p > 0 -> C_I <= V) and (p < 1 -> C_I >= V))"
UTILITIES = [hints.use("value-difference"), hints.hide(U_I="U_I", U_NI="U_NI", V="V")]

paper.section("The equilibrium (Section 2.2)")
claim(
    "definition-1",
    f"({BEST_REPLY} -> U(p_1, p) <= U(p, p)) and ({BEST_REPLY} <-> {CONTENT})",
    "A share is a best reply to itself exactly when neither pure choice does better, that is, "
    "when those who buy and those who do not are both content.",
    convention="The share is one of the maximisers: between 0 and 1, every reply is best.",
    by=UTILITIES,
)
lemma("share-content", f"{CONTENT} <-> p = p_star", "Both are content at $p_star$ alone.")
claim(
    "theorem-1-unique",
    f"0 <= p_star <= 1 and ({BEST_REPLY} <-> p = p_star)",
    "For all parameters, $n_e = 0$ and $C_I = 0$ included, $p_star$ is the only equilibrium.",
    by=[
        hints.use("share-content"),
        hints.lemma("0 <= p_star <= 1"),
        hints.hide(s="p_star"),
        *UTILITIES,
    ],
)
lemma(
    "quadratic-sign",
    "Q = K_3*(1 - p)^2 + K_4*(1 - p) + K_5 and (C_I < V <-> Q < 0) and (C_I > V <-> Q > 0)",
    "The quadratic has the sign of the fee less the value.",
    by=[*IN_RANGES, hints.lemma(f"Q = (C_I - V)*{SCALE} and {SCALE} > 0")],
)
lemma(
    "quadratic-shape",
    "K_3 >= 0 and 2*K_3 + K_4 < 0 and Delta > 0 and (t < 1 -> K_3 > 0)",
    "With a positive fee the quadratic falls up to $P = 1$ and has a positive discriminant.",
    assume="C_I > 0",
)
OTHER = "((sqrt(Delta) - K_4)/2 - K_3*(1 - p))"
SHAPE = hints.use("quadratic-shape")
COEFFICIENTS = [SHAPE, hints.hide(K_3="K_3", K_4="K_4", K_5="K_5")]
lemma(
    "quadratic-factors",
    f"K_3*(1 - p)^2 + K_4*(1 - p) + K_5 = (P_0 - (1 - p))*{OTHER} and {OTHER} > 0",
    "It is $P_0 - (1 - p)$ times a positive factor.",
    assume="C_I > 0",
    by=COEFFICIENTS,
)
lemma(
    "root-sign",
    "(C_I < V <-> P_0 < 1 - p) and (C_I > V <-> P_0 > 1 - p)",
    "Buying pays exactly when $1 - p$ exceeds the smaller root.",
    assume="C_I > 0",
)
claim(
    "edge-n0-corrected",
    "p_star = min(1, max(0, 1 - P_0))",
    "With the radical in the denominator, one formula gives the equilibrium at every $n_e$.",
    assume="C_I > 0",
)
lemma(
    "some-room",
    "t <= rho",
    "With room for a customer, $t$ is below 1.",
    assume="n_e >= 1",
)
lemma(
    "same-root",
    "P_0 = P_1",
    "With $n_e >= 1$ the two forms of the smaller root agree.",
    assume=PROPER,
    by=COEFFICIENTS,
)
RADICAL = [hints.use("some-room"), SHAPE]
claim(
    "theorem-1",
    "p_star",
    "At a positive fee (Observation 1 has the other case), the equilibrium is the printed formula "
    "if that lies between 0 and 1, and else 0 or 1.",
    printed=f"min(1, max(0, {SHARE}))",
    assume="C_I > 0",
    added="n_e >= 1",
    convention="Outside the interval from 0 to 1, the nearer end is taken.",
    witness={**SMALL, "C_W": 3, "C_I": 1},
    by=hints.lemma(f"{SHARE} = 1 - P_1", RADICAL),
)
slip(
    "edge-n0",
    f"p_star = min(1, max(0, {SHARE}))",
    "With a positive fee, the formula of Theorem 1 covers every parameter set.",
    assume="C_I > 0",
    witness={**SMALL, "C_W": 3, "C_I": 1},
)

paper.section("The proof of Theorem 1")
IDLE = "(1 - (1 - p)*rho)"
MASS = f"((1 - rho^n_e)/(1 - rho) + rho^n_e/{IDLE})"
LOSS = "sum(rho^i*(1 - p)^(i - n_e)*(C_W*((i + 1)/mu) - R), (i, n_e, oo))"
STEP = "(rho^n_e*C_W*(n_e + 1) - R*rho^n_e*mu)"
LEFT = f"(rho^n_e*C_W*(1 - p)*rho + {STEP}*{IDLE})/(mu*{IDLE}^2)"
RIGHT = f"(C_I*(1 - rho^n_e)*{IDLE} + C_I*rho^n_e*(1 - rho))/({IDLE}*(1 - rho))"
SECOND = "mu*C_I*(1 - rho^n_e)*rho^2"
FIRST = f"(C_I*(1 - rho^n_e)*rho*mu + K_2*rho*mu + {SPREAD})"
CONSTANT = "K_2*mu - K_1*(1 - rho)"

claim(
    "proof-1-indifference",
    "U_NI(p_star) = U_I(p_star)",
    "In equilibrium the two utilities are equal, apart from the ends that Theorem 1 sets aside.",
    assume="V(1) <= C_I <= V(0)",
)
claim(
    "proof-1-pi",
    "pi(i)",
    "From state $n_e$ on, where the proof uses it, one expression gives $pi(i)$.",
    printed=f"rho^i*(1 - p)^(i - n_e)/{MASS}",
    assume="i >= n_e",
    by=[*ANY_THRESHOLD, hints.cases("i = n_e")],
)
claim(
    "proof-1-equation",
    "U_NI = U_I",
    "Indifference equates the loss in the states from $n_e$ on with the fee.",
    printed=f"{LOSS} = C_I*{MASS}",
    by=ANY_THRESHOLD,
)
formula(
    "proof-1-sides",
    LOSS,
    f"rho^n_e*C_W*(1 - p)*rho/(mu*{IDLE}^2) + {STEP}/(mu*{IDLE})",
    "The left side of that equation has this closed form.",
)
formula("proof-1-right", "C_I/pi_0", RIGHT, "The right side has this closed form.")
formula("proof-1-fractions", "U_NI = U_I", f"{LEFT} = {RIGHT}", "Indifference equates the two.")
claim(
    "k1-k5",
    "U_NI = U_I",
    "Indifference is a quadratic equation in $P = 1 - p$.",
    printed=f"(1 - p)^2*{SECOND} - (1 - p)*{FIRST} + {CONSTANT} = 0",
    convention="In the proof, the misprinted names of $K_1$ are read as $K_1$.",
    by=ANY_THRESHOLD,
)
for number, printed in ((3, SECOND), (4, f"-{FIRST}"), (5, CONSTANT)):
    claim(f"k{number}", f"K_{number}", f"The derived $K_{number}$ is the paper's.", printed=printed)
claim(
    "delta",
    "Delta > 0",
    "At a positive fee (Observation 1 has the other case), the discriminant is positive.",
    assume="C_I > 0",
)
claim(
    "p1",
    "P_1",
    "Under the hypotheses of Theorem 1, here and below, this is the smaller root.",
    printed=f"1/(2*rho) + {RATIO} + {SPREAD}/{UNDER} - sqrt(Delta)/{UNDER}",
    assume=PROPER,
    by=RADICAL,
)
slip(
    "p2",
    "P_2",
    "In the proof of Theorem 1, the larger root $P_2$ has the printed expansion.",
    printed=f"1/(2*rho) + (1 - rho^(n_e + 1))*2*rho/(1 - rho^n_e) + {SPREAD}/{UNDER}"
    f" + sqrt(Delta)/{UNDER}",
    assume=PROPER,
    witness={"lambda": 1, "mu": 4, "R": 1, "C_W": 4, "C_I": 1},
)
claim(
    "p2-corrected",
    f"P_2 = 1/(2*rho) + {RATIO} + {SPREAD}/{UNDER} + sqrt(Delta)/{UNDER}",
    "In the second term $2*rho$ belongs in the denominator, where the next lines have it.",
    assume=PROPER,
    by=RADICAL,
)
claim(
    "proof-1-term",
    f"{SPREAD}/{UNDER}",
    "The third term of the larger root is a multiple of $R*mu - C_W*n_e$.",
    printed=f"(1 - rho)*rho^(n_e + 1)*(R*mu - C_W*floor(R*mu/C_W))/{UNDER}",
    assume=PROPER,
)
slip(
    "proof-1-sign",
    f"{SPREAD}/{UNDER} > 0",
    "The third term of the larger root $P_2$ is strictly positive.",
    assume=PROPER,
    witness={**SMALL, "C_I": 1},
)
claim(
    "proof-1-sign-corrected",
    f"{SPREAD}/{UNDER} >= 0",
    "The term is never negative, which is enough for the proof.",
    assume=PROPER,
)
claim(
    "proof-1-p2",
    f"1/(2*rho) > 1/2 and {RATIO} > 1/2 and sqrt(Delta)/{UNDER} > 0 and P_2 > 1",
    "The other three terms are bounded as stated, so the larger root gives no share.",
    assume=PROPER,
    by=[*RADICAL, *COEFFICIENTS[1:], *ANY_THRESHOLD],
)
