"""The queue in slots, the two pricing schemes, and the server's optimum."""

from derive import BirthDeath, Paper, break_even, maximize
from derive.papers.geo import CITATION, TITLE

paper = Paper(
    "geo",
    TITLE,
    CITATION,
    source="Text extracted from the paper was read, not the PDF, and without its figures.",
)
define = paper.define

p, mu, R, C = paper.positive(
    "p mu R C",
    "Probability that a potential customer arrives in a slot",
    "Probability that a service ends in a slot",
    "Scale of the reward",
    "Waiting cost per slot",
)
q, x, K = paper.nonnegative(
    "q x K",
    "Probability that an arriving customer joins",
    "Probability that a customer joins in a slot, $p*q$",
    "A price",
)
n = paper.integer("n", "Number of customers in the system", least=0)
paper.assume(p < 1, mu < 1, R * mu > C / mu)

paper.describe(
    "Time runs in slots. In each, a potential customer arrives with probability $p$ and joins "
    "with probability $q$, without seeing the queue, and a service ends with probability $mu$. "
    "The queue depends on $p$ and $q$ only through $x = p*q$, and is stable when $x < mu$."
)
paper.describe(
    "A customer whose mean sojourn is $omega$ slots earns $R/omega$ and bears the cost $C*omega$. "
    "The server charges $K$ for each slot of the sojourn (ex-post payment, subscript $t$) or $K$ "
    "once (ex-ante payment, subscript $f$), and maximises its mean profit per slot."
)
paper.convention(
    "The order of events within a slot is not stated. Late arrival with delayed access is used, "
    "because it is the order that gives Equation (1)."
)
paper.convention("The range of $p$ is damaged in the extracted text, and is read as $0 < p < 1$.")
paper.convention(
    "The reward is $R$ over the mean sojourn, as in the paper's formulas. Its prose also allows "
    "the mean of $R$ over a customer's own sojourn, which is larger and is not modelled."
)

queue = BirthDeath.slotted(arrival=x, service=mu)
pi = define("pi", queue.probability(n), "Stationary probability of $n$ customers", of=(n, x))
L = define("L", queue.mean_number, "Mean number in the system", of=x)
omega = define("omega", queue.mean_sojourn, "Mean sojourn, in slots", of=x)

U_t = define("U_t", R / omega - K * omega - C * omega, "Utility at a price per slot", of=(x, K))
U_f = define("U_f", R / omega - K - C * omega, "Utility at a flat price", of=(x, K))
K_t = define("K_t", break_even(U_t, K), "Price per slot that leaves customers indifferent", of=x)
K_f = define("K_f", break_even(U_f, K), "Flat price that leaves customers indifferent", of=x)
P_t = define("P_t", x * K_t * omega, "Profit per slot under ex-post payment", of=x)
P_f = define("P_f", x * K_f, "Profit per slot under ex-ante payment", of=x)

x_t = define("x_t^*", maximize(P_t, over=(x, 0, p)), "Best joining rate under ex-post payment")
x_f = define("x_f^*", maximize(P_f, over=(x, 0, p)), "Best joining rate under ex-ante payment")
q_t = define("q_t^*", x_t / p, "Best joining probability under ex-post payment")
q_f = define("q_f^*", x_f / p, "Best joining probability under ex-ante payment")
best_t = define("K_t^*", K_t(x_t), "Best price per slot")
best_f = define("K_f^*", K_f(x_f), "Best flat price")
