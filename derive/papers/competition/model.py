"""The firms, the customers' split and the first-order prices, in a single market."""

from functools import partial

from derive import And, BirthDeath, Firm, Paper, PriceGame, Term
from derive.papers.competition import CITATION, TITLE

paper = Paper(
    "competition",
    TITLE,
    CITATION,
    source="Text extracted from the article was read, not the PDF. Its figure and some cells of "
    "both tables are missing from that text.",
)
claim, lemma = partial(paper.claim, expect="proved"), partial(paper.lemma, expect="proved")
error = partial(paper.claim, expect="refuted", grade="error")

lam, mu = paper.positive("lambda mu", "arrival rate", "service rate, when all firms are alike")
mu_1, mu_2 = paper.positive("mu_1 mu_2", "service rate of firm 1", "service rate of firm 2")
c_1, c_2 = paper.real("c_1 c_2", "price of firm 1", "price of firm 2")
lam_1, lam_2 = paper.nonnegative("lambda_1 lambda_2", "flow to firm 1", "flow to firm 2")
k, gamma = paper.real("k gamma", "multiplier of the balance", "multiplier of the total flow")
x, y = paper.nonnegative("x y", "a flow", "a firm's flow after it deviates")
p = paper.nonnegative("p", "a firm's price after it deviates")

paper.describe(
    "Customers arrive in a Poisson stream of rate $lambda$, which is less than the firms' total "
    "service rate. Each firm is an M/M/1 queue and names a price. A customer cannot see the "
    "queues, and goes where the price plus the mean wait in queue is least. A firm earns its "
    "price times its flow."
)
paper.describe(
    "On the graph, a trunk from stop 1 to stop 2 forks to the stops 3 and 4. Each of two firms has "
    "a queue on every edge, with half its service rate on the branches, and a price for each of "
    "the five trips. A passenger makes the whole trip with one firm."
)
paper.convention(
    "Every customer buys and prices have no upper limit, since the paper gives neither an outside "
    "option nor a cap. An equilibrium is a Nash equilibrium in pure prices: no firm gains by any "
    "other price, once the customers have adjusted."
)
paper.convention(
    "A firm that is dearer than another even with an empty queue gets no customers. The paper's "
    "balance equations describe the case in which every firm has some."
)

W = paper.define(
    "W", BirthDeath(arrival=x, service=mu).mean_wait, "Mean wait in one queue", of=(x, mu)
)


def firm(price: Term, flow: Term, rate: Term) -> Firm:
    return Firm(price, flow, lambda load: W(load, rate), rate)


duopoly = PriceGame([firm(c_1, lam_1, mu_1), firm(c_2, lam_2, mu_2)], lam)

q = paper.define(
    "q",
    duopoly.split,
    "Flow to a firm with price $c_1$ and rate $mu_1$, against a rival with $c_2$ and $mu_2$",
    of=(c_1, c_2, mu_1, mu_2),
)
H = paper.define("H", c_1 * q, "That firm's profit", of=(c_1, c_2, mu_1, mu_2))
reply = duopoly.reply(0, (k, gamma))
L = paper.define("L_1", reply.lagrangian, "The Lagrangian of firm 1")
P = paper.define(
    "P",
    reply.under(L).prices[c_1],
    "The price at which a firm's profit is stationary, given the two flows",
    of=(lam_1, lam_2, mu_1, mu_2),
)
p_hat = paper.define(
    "p_hat",
    (1 + lam * c_1) / (lam - mu),
    "A deviation from the price $c_1$, against rivals whose capacity $mu$ is less than $lambda$",
    of=(c_1, mu),
)
c_star = paper.define(
    "c_star", P(lam / 2, lam / 2, mu, mu), "The first-order price of two firms that are alike"
)

G = paper.define(
    "G",
    P(x, lam - x, mu_1, mu_2) + W(x, mu_1) - P(lam - x, x, mu_2, mu_1) - W(lam - x, mu_2),
    "The gap between the full costs at stationary prices, when firm 1 has the flow $x$",
    of=x,
)
ordered = (mu_2 <= mu_1, lam < 2 * mu_2)
lam_1_star = paper.define(
    "lambda_1_star",
    duopoly.stationary_flow(lam - mu_2, mu_2, where=And(*ordered)),
    "The faster firm's flow when both prices are stationary",
)
lam_2_star = paper.define("lambda_2_star", lam - lam_1_star, "The slower firm's flow")
c_1_star = paper.define(
    "c_1_star", P(lam_1_star, lam_2_star, mu_1, mu_2), "The faster firm's first-order price"
)
c_2_star = paper.define(
    "c_2_star", P(lam_2_star, lam_1_star, mu_2, mu_1), "The slower firm's first-order price"
)
