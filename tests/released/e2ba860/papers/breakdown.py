"""A server that breaks down: a finite Markov chain that is not birth-death."""

from derive import BirthDeath, Eq, Iff, MarkovChain, Paper, diff, limit, maximize, oo

paper = Paper("breakdown", title="How fast to repair a server that breaks down")
lam, mu, alpha, R, c = paper.positive(
    "lambda mu alpha R c",
    "Arrival rate",
    "Service rate",
    "Rate at which a busy server fails",
    "Revenue from a completed service",
    "Cost of a unit of repair rate",
)
beta = paper.nonnegative("beta", "Repair rate")
paper.describe("There is no waiting room, and a failure loses the customer in service.")

chain = MarkovChain(
    {
        ("idle", "busy"): lam,
        ("busy", "idle"): mu,
        ("busy", "down"): alpha,
        ("down", "idle"): beta,
    }
)
A = paper.define("A", 1 - chain.probability("down"), "Availability")
T = paper.define("T", chain.expectation({"busy": mu}), "Rate of completed services")
best = paper.define("beta^*", maximize(R * T - c * beta, over=beta), "Best repair rate")
T_0 = paper.define("T_0", BirthDeath(lam, mu, capacity=1).throughput, "The rate without failures")

paper.claim(
    "throughput",
    T,
    "This is the rate of completed services.",
    printed="lambda*mu*beta/(beta*(lambda + mu + alpha) + lambda*alpha)",
)
paper.claim("repairs-help", (diff(T, beta) > 0) & (diff(A, beta) > 0), "Faster repairs help.")
paper.claim("failures-hurt", T < T_0, "Failures lower the rate of completed services.")
paper.claim(
    "instant-repair",
    Eq(limit(T, beta, oo), T_0),
    "Instant repairs would undo all the harm of failures.",
    expect="refuted",
)
paper.claim(
    "worth-repairing",
    Iff(best > 0, R * mu > c * alpha),
    "Repairs are worth paying for exactly when $R*mu > c*alpha$, whatever the demand.",
)
paper.figure(
    "best-repair",
    "The best repair rate against the failure rate.",
    best,
    over=(alpha, 0.01, 12),
    at={lam: 1, mu: 1, R: 10, c: 1},
)
