"""A server that fetches customers from an orbit: a mean that is conditional on the phase."""

from derive import Eq, Iff, MarkovChain, Paper, diff, equilibria, hints, limit, maximize, oo

paper = Paper(
    "retrial",
    title="Joining the orbit of a queue with a constant retrial rate",
    citation="After Economou and Kanta (2011), Naval Research Logistics 58",
)
lam, mu, alpha, R, C = paper.positive(
    "lambda mu alpha R C",
    "Arrival rate",
    "Service rate",
    "Rate at which an idle server fetches from the orbit",
    "Reward for service",
    "Cost of a unit of time in the system",
)
q = paper.probability("q", "Chance that one who finds the server busy joins the orbit")
n = paper.integer("n", "Number in the orbit", least=0)
paper.assume(R * mu > C)
idle, busy = (n, "idle"), (n, "busy")
server = {(idle, busy): lam, (busy, idle): mu, ((n + 1, "idle"), busy): alpha}
queue = MarkovChain(server | {(busy, (n + 1, "busy")): lam * q}, level=n)

# A tagged customer in the orbit has n ahead of her, until she is fetched and served.
tagged = MarkovChain(server | {((0, "idle"), "served"): alpha, ("served", "out"): mu}, level=n)
T = paper.define(
    "T_q", queue.expectation(tagged.passage, given="busy"), "Stay of one who joins the orbit", of=q
)
P = paper.define("P_busy", queue.probability("busy"), "Chance that the server is busy", of=q)
welfare = queue.expectation({idle: -C * n, busy: R * mu - C * (n + 1)})
S = paper.define("S", welfare, "Welfare in a unit of time", of=q)
joining = equilibria(R - C * T, over=q, context=paper.context)
q_e = paper.define("q_e", joining.points[0], "The customers' choice")

# Welfare is concave in the chance p that the server is busy, so the planner chooses that.
p = paper.positive("p", "A chance that the server is busy")
needed = paper.define("q_p", 1 + mu / lam - 1 / p, "The $q$ that gives it", of=p)
p_s = paper.define("p_s", maximize(S(needed), over=(p, lam / (lam + mu), lam / mu)))
q_s = paper.define("q_s", needed(p_s), "The planner's choice")
S_s = paper.define("S_s", S(q_s), "The greatest welfare")

k = paper.define("k", lam * (lam + alpha) / (alpha * mu))
tau = paper.define("tau", (lam + alpha + mu) / (alpha * mu))
A, B = paper.define("A", R * mu - C), paper.define("B", C * lam * tau)
paper.claim("stay", T, printed="tau/(1 - k*q) + 1/mu", assume=queue.stable)
paper.claim("busy", P, printed="lambda/(mu + lambda*(1 - q))", assume=queue.stable)
paper.claim("welfare", S, printed="P_busy*(A - B*q/(1 - k*q))", assume=queue.stable)
paper.claim("one-choice", Eq(joining.count, 1), "The equilibrium is unique.")
paper.claim("equilibrium", q_e, printed="max(0, min(1, (1 - tau/(R/C - 1/mu))/k))")
radical, some = "sqrt(A^2 - (A + B/k)*(A - B*(mu + lambda)/lambda))", hints.cases(q_s > 0)
same = f"{radical} = C*(lambda + alpha + mu)/sqrt(C*alpha*(alpha + lambda)/(C + R*lambda))"
steps = [hints.use(paper.lemma("radical", same)), hints.hide(r=radical), some]
paper.claim("optimum", q_s, printed=f"max(0, min(1, (A - {radical})/(A*k + B)))", by=steps)

paper.claim("claim-1", Iff(queue.stable, k * q < 1), "The chain is stable exactly if $k*q < 1$.")
paper.claim(
    "claim-2",
    (diff(T, q) > 0) & (diff(T, alpha) < 0),
    "The stay rises with $q$ and falls with $alpha$.",
    assume=queue.stable,
)
paper.claim(
    "claim-2-limit",
    Eq(limit(T, alpha, oo), 1 / (mu - lam * q) + 1 / mu),
    "With instant fetching, the orbit is an ordinary queue.",
    assume=lam * q < mu,
)
paper.claim("claim-3", q_s <= q_e, "Customers join at least as often as a planner would.", by=some)
paper.claim(
    "claim-4",
    queue.stable,
    "If $lambda < mu$, the chain is stable for every $q$.",
    assume=lam < mu,
    expect="refuted",
)
