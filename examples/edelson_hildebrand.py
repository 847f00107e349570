"""Edelson and Hildebrand (1975): if the queue is not seen, a monopolist's toll is socially best."""

from derive import BirthDeath, Eq, Iff, Paper, diff, equilibria, maximize

paper = Paper("edelson-hildebrand", title="Tolls in an unobservable M/M/1 queue")
lam, mu, R, C = paper.positive(
    "lambda mu R C",
    "Potential arrival rate",
    "Service rate",
    "Reward for a service",
    "Cost of a unit of time",
)
x, p = paper.nonnegative("x p", "Joining rate", "Toll")
lam2 = paper.positive("lambda_2", "A larger potential arrival rate")
paper.assume(R * mu > C)

W = paper.define("W", BirthDeath(x, mu).mean_sojourn, "Mean time in the system", of=x)
S = paper.define("S", x * (R - C * W), "Welfare per unit of time", of=x)
customers = equilibria(R - p - C * W, over=(x, 0, lam), context=paper.context)
demand = paper.define("X", customers.points[0], "Joining rate under a toll", of=p)
x_e = paper.define("x_e", demand(0), "Joining rate with no toll")
x_s = paper.define("x_s", maximize(S, over=(x, 0, lam)), "Socially best joining rate")
p_m = paper.define("p_m", maximize(p * demand, over=p), "The monopolist's toll")
S_s = paper.define("S_s", S(x_s), "Best welfare")
S_e = paper.define("S_e", S(x_e), "Welfare with no toll")

paper.claim("stay", W, printed="1/(mu - x)", assume=x < mu)
paper.claim("selfish", x_e, printed="min(lambda, mu - C/R)")
paper.claim("social", x_s, printed="min(lambda, mu - sqrt(C*mu/R))")
paper.claim("toll", p_m, printed="R - C*W(x_s)")
paper.claim("interior-toll", p_m, printed="R - sqrt(C*R/mu)", assume=x_s < lam)
paper.claim(
    "claim-1",
    Eq(demand(p_m), x_s) & Eq(p_m * demand(p_m), S_s),
    "The monopolist's toll induces the socially best rate, and collects all the welfare.",
)
paper.claim(
    "claim-2",
    (x_s <= x_e) & Iff(Eq(x_s, x_e), Eq(x_s, lam)),
    "Left alone, too many customers join, unless all should.",
)
paper.claim(
    "claim-3",
    Eq(p_m, (C * x * diff(W, x)).subs(x=x_s)),
    "If some should balk, the toll is the cost that a customer imposes on the others.",
    assume=x_s < lam,
)
paper.claim(
    "claim-4",
    p_m.subs({lam: lam2}) >= p_m,
    "More demand never lowers the toll.",
    assume=lam2 > lam,
    witness={mu: 4, R: 4, C: 1, lam: 1, lam2: 2},
    expect="refuted",
)
