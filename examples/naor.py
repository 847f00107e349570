"""Naor (1969): left to themselves, customers join an observable queue that is too long."""

from derive import BirthDeath, Eq, Iff, MarkovChain, Paper, Sum, equilibria, hints, maximize, oo

paper = Paper("naor", title="Individual, social and monopoly thresholds in an M/M/1 queue")
lam, mu, R, C = paper.positive(
    "lambda mu R C",
    "Arrival rate",
    "Service rate",
    "Reward for a service",
    "Cost of a unit of time",
)
lam2 = paper.positive("lambda_2", "A larger arrival rate")
n = paper.integer("n", "Threshold: an arrival joins if fewer than $n$ are present", least=0)
i, k = paper.integer("i k", "Number that an arrival finds", "Most that a joiner may find", least=0)
paper.assume(R * mu >= C)

rho = paper.define("rho", lam / mu, "Load, which may exceed 1")
nu = paper.define("nu", R * mu / C, "Reward, in costs of a service time")
tagged = MarkovChain({(i + 1, i): mu, (0, "out"): mu}, level=i)
T = paper.define("T", tagged.passage(i), "Mean stay of one who finds $i$", of=i)
queue = BirthDeath(arrival=lam, service=mu, capacity=n)
flow = paper.define("flow", queue.throughput, "Rate at which customers join", of=n)
L = paper.define("L", queue.mean_number, "Mean number in the system", of=n)
S = paper.define("S", R * flow - C * L, "Welfare per unit of time", of=n)
Z = paper.define("Z", flow * (R - C * T(n - 1)), "Revenue under the highest toll for $n$", of=n)
customers = equilibria(R - C * T, over=k, sees=i, context=paper.context)
n_e = paper.define("n_e", customers.points[0] + 1, "The customers' threshold")
n_s = paper.define("n_s", maximize(S, over=(n, 1, oo)), "The planner's threshold")
n_r = paper.define("n_r", maximize(Z, over=(n, 1, oo)), "The owner's threshold")
paper.define("S_e", S(n_e), "Welfare if customers choose")
paper.define("S_s", S(n_s), "Best welfare")
paper.define("Z_r", Z(n_r), "Best revenue")
g = paper.define("g", Sum((n - i) * rho**i, (i, 0, n - 1)), "Naor's social measure", of=n)
G = paper.define("G", Sum(rho**i, (i, 0, n - 1)), of=n)
h = paper.define("h", n + G(n - 1) * G(n + 1) / rho ** (n - 1), "The owner's measure", of=n)

paper.claim("selfish", n_e, printed="floor(R*mu/C)")


def step(name, change, margin, **options):
    same = Iff(change < 0, margin < 0) & Iff(change > 0, margin > 0)
    text = "A step has the sign of $nu$ less the measure."
    paper.claim(f"claim-1-{name}", same, text, **options)


step("welfare", S(n + 1) - S(n), nu - g(n + 1), by=hints.cases(lam < mu, Eq(lam, mu), lam > mu))
step("revenue", Z(n + 1) - Z(n), nu - h(n + 1), assume=n >= 1)
step("first-toll", Z(1), nu - h(1))
paper.claim("claim-1-g", g(n) < g(n + 1), "The social measure rises.")
paper.claim("claim-1-h", h(n) < h(n + 1), "So does the owner's.", assume=n >= 1)
order = paper.lemma("measures", g <= h, assume=n >= 1)
social = paper.lemma("social", n_s <= n, assume=[n >= 1, nu < g(n + 1)])
owner = paper.lemma("owner", n_r <= n, assume=[n >= 1, nu < h(n + 1)])
linear = paper.lemma("linear", n <= g)
steps = [hints.use(linear, n=n_e + 1), hints.use(social, n=n_e)]
fewer = paper.claim(
    "claim-2-social", n_s <= n_e, "Customers let the queue grow too long.", by=steps
)
past = paper.lemma("past", (n_s >= 1) & (nu < g(n_s + 1)), by=hints.use(fewer))
steps = [hints.use(past), hints.use(order, n=n_s + 1), hints.use(owner, n=n_s)]
paper.claim("claim-2-owner", n_r <= n_s, "An owner keeps it too short.", by=steps)
busier = {lam: lam2}
gap = Sum((n - i) * (rho.subs(busier) ** i - rho**i), (i, 0, n - 1))
load = paper.lemma("load", g <= g.subs(busier), assume=lam2 > lam, by=hints.lemma(gap >= 0))
steps = [hints.use(past), hints.use(load, n=n_s + 1), hints.use(social, busier, n=n_s)]
text = "More demand never raises the planner's threshold."
paper.claim("claim-3", n_s.subs(busier) <= n_s, text, assume=lam2 > lam, by=steps)
paper.claim(
    "claim-4", n_s < n_e, "A planner always admits fewer.", assume=nu >= 2, expect="refuted"
)
