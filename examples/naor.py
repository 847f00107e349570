"""Naor's observable queue: left to themselves, customers join a queue that is too long."""

from derive import BirthDeath, Iff, Paper, floor, hints

paper = Paper("naor", title="Individual and social thresholds in an observable M/M/1 queue")
lam, mu, R, C = paper.positive(
    "lambda mu R C",
    "Arrival rate",
    "Service rate",
    "Reward for a service",
    "Cost of a unit of time",
)
n = paper.integer("n", "Threshold: an arrival joins if fewer than $n$ are present", least=0)

queue = BirthDeath(arrival=lam, service=mu, capacity=n)
rate = paper.define("T", queue.throughput, "Rate at which customers join", of=n)
L = paper.define("L", queue.mean_number, "Mean number in the system", of=n)
S = paper.define("S", R * rate - C * L, "Social benefit per unit of time", of=n)
n_e = paper.define("n_e", floor(R * mu / C), "Individual threshold")
rho = paper.define("rho", lam / mu, "Load, which may exceed 1")

paper.claim(
    "individual-threshold",
    Iff(R >= C * (n + 1) / mu, n < n_e),
    "A customer who finds $n$ others gains by joining exactly when $n < n_e$.",
)
paper.claim(
    "mean-number",
    L,
    "This is the mean number in the system, unless the load is exactly 1.",
    printed="rho/(1 - rho) - (n + 1)*rho^(n + 1)/(1 - rho^(n + 1))",
    assume="rho != 1",
)
step = paper.lemma(
    "one-more",
    S(n + 1) < S(n),
    "If a customer would lose by taking one more place, so would society.",
    assume=R * mu < C * (n + 1),
)
paper.claim(
    "social-threshold",
    S(n) < S(n_e),
    "Every threshold above $n_e$ is worse than $n_e$, so the social threshold is at most $n_e$.",
    assume=n > n_e,
    by=[
        hints.induction(n, n_e + 1, start=hints.use(step, n=n_e)),
        hints.use(step),
        hints.hide(a=S(n_e), b=S(n), c=S(n + 1)),
    ],
)
paper.claim(
    "thresholds-agree",
    S(n) <= S(n_e),
    "The individual threshold is also the best for society.",
    expect="refuted",
)
