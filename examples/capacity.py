"""Chen and Frank (2004): a firm that chooses its price and its capacity serves all or nobody."""

from derive import BirthDeath, Eq, Iff, Paper, Piecewise, diff, equilibria, maximize, sqrt

paper = Paper("capacity", title="Price and capacity in an unobservable M/M/1 queue")
lam, R, C, r, k = paper.positive(
    "lambda R C r k",
    "Potential arrival rate",
    "Reward for a service",
    "Cost of a unit of time",
    "The firm's cost of a service",
    "The firm's cost of a unit of capacity, per unit of time",
)
p, mu, x = paper.nonnegative("p mu x", "Price", "Service rate", "Joining rate")

W = paper.define("W", BirthDeath(x, mu).mean_sojourn, "Mean time in the system", of=(x, mu))
customers = equilibria(R - p - C * W, over=(x, 0, lam), context=paper.context)
flow = Piecewise((customers.points[0], mu > 0), (0, True))
X = paper.define("X", flow, "Joining rate", of=(p, mu))
firm = maximize((p - r) * X - k * mu, over=[p, mu])
profit = paper.define("profit", firm.value, "The firm's profit")
p_m = paper.define("p_m", firm[p], "Its price")
mu_m = paper.define("mu_m", firm[mu], "Its capacity")
x_m = paper.define("x_m", X(p_m, mu_m), "The rate at which it serves")

paper.claim("earns", profit, printed="max(0, lambda*(R - r - k) - 2*sqrt(C*k*lambda))")
paper.claim("rate", mu_m, printed="lambda + sqrt(C*lambda/k)", assume=profit > 0)
paper.claim("price", p_m, printed="R - sqrt(C*k/lambda)", assume=profit > 0)

welfare = paper.define("S", x * (R - r - C * W) - k * mu, "Welfare at a given flow", of=(x, mu))
paper.assume(x > 0)
rate = paper.define("m", maximize(welfare, over=mu), "Best capacity for that flow", of=x)
best = paper.define("b", welfare(x, rate), "What that earns, if the price takes all", of=x)
paper.claim("best", best, printed="x*(R - r - k) - 2*sqrt(C*k*x)")
paper.claim("claim-1-convex", diff(best, x, 2) > 0, "What a flow earns is strictly convex in it.")
paper.claim(
    "claim-1",
    Eq(x_m, Piecewise((lam, profit > 0), (0, True)))
    & Iff(profit > 0, R - r - k > 2 * sqrt(C * k / lam)),
    "The firm serves all or none, and enters exactly when the margin covers the congestion.",
)
paper.lemma("capacity", welfare <= best, assume=x < mu)
paper.lemma("flow", best <= profit, assume=x <= lam)
text = "No flow and capacity give more welfare than the firm's profit."
paper.claim("claim-2", welfare <= profit, text, assume=[x <= lam, x < mu])
paper.claim("claim-2-firm", Eq(welfare(lam, mu_m), profit), "It gives that.", assume=profit > 0)
paper.claim(
    "claim-3",
    (diff(p_m, lam) > 0) & (diff(p_m, k) < 0) & Eq(diff(p_m, r), 0),
    "While the firm is in, its price rises with demand, falls with $k$ and ignores $r$.",
    assume=profit > 0,
)
earned = (p - r) * X - k * mu
paper.claim(
    "claim-4",
    Eq(earned, profit),
    "An interior solution of the first-order conditions is optimal.",
    assume=[X > 0, X < lam, Eq(diff(earned, p), 0), Eq(diff(earned, mu), 0)],
    witness={lam: 3, R: 8, C: 2, r: 2, k: 3, p: 5, mu: "4/3", x: 1},
    expect="refuted",
)
