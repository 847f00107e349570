"""The queue, the two utilities, the equilibrium, and the best fee under each scheme."""

from functools import partial

from derive import BirthDeath, Max, Paper, Term, floor, joining_equilibrium, maximize, simplify
from derive.papers.information import CITATION, TITLE

paper = Paper(
    "information",
    TITLE,
    CITATION,
    source="Text extracted from the paper was read, not the PDF; its figures were not seen.",
)
define = paper.define
claim, lemma = partial(paper.claim, expect="proved"), partial(paper.lemma, expect="proved")
slip = partial(paper.claim, expect="refuted", grade="slip")
remark = partial(slip, grade="remark")

lam, mu, R, C_W = paper.positive(
    "lambda mu R C_W", "Arrival rate", "Service rate", "Reward for service", "Cost of waiting"
)
C_I = paper.nonnegative("C_I", "Fee for the information")
C_Acc = paper.real("C_Acc", "Fee for access")
p, q = paper.probability(
    "p q", "Share of customers who buy the information", "Share of customers who pay for access"
)
i = paper.integer("i", "Number of customers in the system", least=0)
paper.assume(lam < mu)


def gain(state: Term) -> Term:
    return R - C_W * (state + 1) / mu


paper.describe(
    "Customers arrive at an M/M/1 queue whose length they cannot see. Service is worth $R$, and "
    "each unit of time in the system costs $C_W$. A customer who finds $i$ others and joins gains",
    gain(i),
)
paper.describe(
    "The provider charges in one of two ways. Under information pricing, a customer either pays "
    "$C_I$, sees the queue and joins if that gain is not negative, or joins without looking. Under "
    "access pricing nobody sees the queue, and a customer either pays $C_Acc$ to join or leaves."
)
paper.convention(
    "An informed customer who is indifferent joins, as equation (1) implies. This settles which "
    "side of each jump at $C_W = R*mu/k$ is attained."
)

rho = define("rho", lam / mu, "Load")
n_e = define("n_e", floor(R * mu / C_W), "Queue length at which informed customers balk")
f = define("f", R * mu / C_W - n_e, "Fractional part of $R*mu/C_W$")
t = define("t", rho**n_e, "An abbreviation")
eta = define("eta", 1 - (1 - p) * rho, "One minus the load from state $n_e$ on", of=p)

# Information pricing. The provider may as well choose the share that buys, and charge its value.

queue = BirthDeath({0: rho * mu, n_e: (1 - p) * rho * mu}, service=mu, context=paper.context)
pi_0 = define("pi_0", queue.probability(0), "Probability of an empty system")
pi = define("pi", queue.probability(i), "Stationary probability of state $i$", of=i)
U_I = define("U_I", queue.expectation(gain, 0, n_e - 1) - C_I, "Utility of buying a look", of=p)
U_NI = define("U_NI", queue.expectation(gain), "Utility of joining without one", of=p)
worth = simplify(U_I + C_I - U_NI, t, p=eta, R=f)
V = define("V", worth, "Value of the information when a share $p$ buys it", of=p)
buyers = joining_equilibrium(V - C_I, over=p)
p_star = define("p_star", buyers, "Share that buys the information in equilibrium", of=C_I)
R_I = define("R_I", lam * p_star * C_I, "Revenue from information, equation (4)", of=C_I)
G_I = define("G_I", lam * p * V, "Revenue from the highest fee at which a share $p$ buys", of=p)
p_I = define("p_I", maximize(G_I, over=(p, 0, 1)), "Best share to sell the information to")
C_I_star = define("C_I_star", V(p_I), "Best information fee")
R_I_star = define("R_I_star", G_I(p_I), "Best revenue from information", of=C_W)

# Access pricing, likewise.

unseen = BirthDeath(arrival=q * lam, service=mu, context=paper.context)
W = define("W", unseen.mean_sojourn, "Mean time in the system when a share $q$ joins", of=q)
joiners = joining_equilibrium(R - C_Acc - C_W * W, over=q)
q_star = define("q_star", joiners, "Share that pays for access in equilibrium", of=C_Acc)
R_A = define("R_A", lam * q_star * C_Acc, "Revenue from access, equation (5)", of=C_Acc)
G_A = define("G_A", lam * q * (R - C_W * W), "Revenue at the highest fee for a share $q$", of=q)
q_A = define("q_A", maximize(G_A, over=(q, 0, 1)), "Best share to admit")
C_Acc_star = define("C_Acc_star", Max(0, R - C_W * W(q_A)), "Best access fee, or 0 if none sells")
R_A_star = define("R_A_star", G_A(q_A), "Best revenue from access", of=C_W)
