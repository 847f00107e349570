"""Guo and Hassin (2011): a server that starts only at N customers makes them follow the crowd."""

from derive import Implies, MarkovChain, Min, Paper, Piecewise, diff, equilibria, maximize, sqrt

paper = Paper("n-policy", title="An unobservable queue whose server waits for N customers")
lam, mu, R, C = paper.positive(
    "lambda mu R C",
    "Potential arrival rate",
    "Service rate",
    "Reward for a service",
    "Cost of a unit of time",
)
x = paper.positive("x", "Joining rate")
N = paper.integer("N", "Number of customers that starts the server", least=2)
n = paper.integer("n", "Number present", least=0)

off, on = (n, "off"), (n, "on")
rates = {
    (off, (n + 1, "off")): {0: x, N - 1: 0},
    ((N - 1, "off"), (N, "on")): x,
    (on, (n + 1, "on")): x,
    (on, (n - 1, "on")): {2: mu},
    ((1, "on"), (0, "off")): mu,
}
L = paper.define("L", MarkovChain(rates, level=n).expectation(n), "Mean number present", of=x)
W = paper.define("W", L / x, "Mean time in the system", of=x)
paper.define("W_x", W, "The same, at the given rate")
x_min = paper.define("x_min", maximize(-W, over=x), "Rate at which the stay is shortest")
E = paper.define("E", equilibria(R - C * W, over=(x, 0, lam)), "Equilibrium rates")
stable = paper.define("E_stable", E.stable, "The stable ones")
S = paper.define("S", Piecewise((R * x - C * L, x > 0), (0, True)), "Welfare", of=x)
planner = maximize(S, over=(x, 0, lam))
x_s = paper.define("x_s", planner, "Socially best rate")
S_s = paper.define("S_s", planner.value, "Best welfare")

s, b = sqrt((N - 1) / 2), 2 * R * mu + C * (N - 3)
D = b**2 - 8 * R * C * mu * (N - 1)
x1, x2 = (b - sqrt(D)) / (4 * R), (b + sqrt(D)) / (4 * R)
paper.claim("stay", W, printed="1/(mu - x) + (N - 1)/(2*x)", assume=x < mu)
paper.claim("quickest", x_min, printed=mu * s / (1 + s))
paper.claim("lower", E.points[1], printed=x1, assume=E.count > 1)
paper.claim("upper", E.points[2], printed=Min(x2, lam), assume=E.count > 2)
paper.claim("social", x_s, printed="min(lambda, mu - sqrt(C*mu/R))", assume=x_s > 0)
paper.claim("claim-1", diff(W, x, 2) > 0, "The stay is strictly convex.", assume=x < mu)
paper.claim("claim-1-least", W(x_min), printed=(1 + s) ** 2 / mu)
paper.claim(
    "claim-2",
    stable.has(0) & Implies(E.count > 1, ~stable.has(E.points[1])),
    "That nobody joins is always stable, and the least positive equilibrium never is.",
)
paper.claim(
    "claim-3",
    (E.count > 2) & (E.points[1] < x_s) & (x_s <= E.points[2]),
    "If anybody should join, the best rate lies between the two positive equilibria.",
    assume=x_s > 0,
)
paper.claim(
    "claim-4",
    E.points[1] >= x_s,
    "No positive equilibrium is below the best rate.",
    assume=E.count > 1,
    expect="refuted",
)
paper.claim(
    "claim-5",
    E.count > 1,
    "With enough demand, real roots give a positive equilibrium.",
    assume=[D >= 0, lam >= mu],
    witness={lam: 1, mu: 1, N: 9, R: 0.5, C: 1},
    expect="refuted",
)
