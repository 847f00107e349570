"""A server that switches off when idle: equilibria when customers see nothing, or the queue."""

from derive import Eq, Implies, MarkovChain, Paper, diff, equilibria, first, floor, hints, maximize

paper = Paper(
    "setup",
    title="Joining a queue whose server needs a setup",
    citation="After Burnetas and Economou (2007), Queueing Systems 56",
)
lam, x, mu, theta, R, C = paper.positive(
    "lambda x mu theta R C",
    "Potential arrival rate",
    "Joining rate",
    "Service rate",
    "Setup rate",
    "Reward for service",
    "Cost of a unit of time in the system",
)
n, k = paper.integer("n k", "Number of customers found", "Others join if $n <= k$", least=0)
paper.assume(R > C / mu + C / theta)
off, on = (n, "off"), (n, "on")


def queue(join, start=1):
    arrivals = {(off, (n + 1, "off")): join, (on, (n + 1, "on")): join}
    service = {(on, (n - 1, "on")): {2: mu}, ((1, "on"), (0, "off")): mu}
    return MarkovChain(arrivals | service | {(off, on): {start: theta}}, level=n)


# A tagged customer has n ahead of her.
tagged = MarkovChain({(off, on): theta, ((n + 1, "on"), on): mu, ((0, "on"), "out"): mu}, level=n)
stay = {off: tagged.passage(off), on: tagged.passage(on)}

paper.section("Customers see nothing")
blind = queue(x)
W = paper.define("W_x", blind.expectation(stay), "Mean stay", of=x)
P_off = paper.define("P_off", blind.probability("off"), "Chance that the server is off")
W_off = paper.define("W_off", blind.expectation(stay, given="off"), "Stay if it is found off")
W_on = paper.define("W_on", blind.expectation(stay, given="on"), "Stay if it is found on")
E = paper.define("E", equilibria(R - C * W, over=(x, 0, lam)), "Equilibrium joining rates")
paper.define("E_stable", E.stable, "The stable ones")
x_s = paper.define("x_s", maximize(x * (R - C * W), over=(x, 0, lam)), "The best joining rate")
for name, mean, printed in (
    ("stay", W, "1/(mu - x) + 1/theta"),
    ("off", P_off, "1 - x/mu"),
    ("stay-off", W_off, "1/theta + (1 + x/theta)/mu"),
    ("stay-on", W_on, "1/(mu - x) + (1 + x/theta)/mu"),
):
    paper.claim(name, mean, printed=printed, assume=x < mu)
paper.claim("rate", E.points[0], printed="min(lambda, mu - 1/(R/C - 1/theta))")
paper.claim("optimum", x_s, printed="min(lambda, mu - sqrt(mu/(R/C - 1/theta)))")
one = Eq(E.count, 1) & Eq(E.stable.count, 1) & (E.points[0] >= x_s)
paper.claim("claim-1", one, "There is one equilibrium; it is stable, and too many join.")
text = "One who finds the server off stays at least as long as one who finds it on"
paper.claim("claim-5", W_off >= W_on, f"{text}.", assume=x < mu, expect="refuted")
slow = "W_off >= W_on <-> theta <= mu - x"
paper.claim("claim-5-corrected", slow, f"{text} exactly if setups are slow.", assume=x < mu)

paper.section("Customers see nothing, and the setup waits for a second customer")
W2 = paper.define("W2", queue(x, start=2).expectation(n) / x, "Mean stay, by Little's law", of=x)
E2 = paper.define("E2", equilibria(R - C * W2, over=(x, 0, lam)), "Equilibrium joining rates")
paper.define("E2_stable", E2.stable, "The stable ones")
paper.claim("stay-2", W2, printed="W_x + theta/(x*(2*theta + x))", assume=x < mu)
paper.claim("claim-2-convex", diff(W2, x, 2) > 0, "The stay is strictly convex.", assume=x < mu)
middle = Implies(Eq(E2.count, 3), Eq(E2.stable.count, 2) & ~E2.stable.has(E2.points[1]))
text = "There are at most three equilibria; of three, just the middle one is unstable."
paper.claim("claim-2", (E2.count <= 3) & middle, text)

paper.section("Customers see the queue, but not the server")
T = paper.define("T", queue({0: lam, k + 1: 0}).expectation(stay, given=n), "Stay", of=(n, k))
K = paper.define("K", equilibria(R - C * T, over=k, sees=n), "Equilibrium thresholds")
run = (K.count >= 1) & Eq(K.points[-1] - K.points[0], K.count - 1)
gap = {lam: 13, mu: 1, theta: 0.5, R: 13, C: 4}  # here 0 and 2 are equilibria, and 1 is not
paper.claim("claim-3", run, "They are consecutive integers.", expect="refuted", witness=gap)
paper.claim("claim-4", Eq(K.count, 1), "There is only one.", expect="refuted")

# The highest threshold under which all joiners gain is an equilibrium, as the next would not.
F = paper.define("n_U", first(R - C * T(n, n) < 0, n, 0), "Least $n$ at which nobody would join")
N = floor(R * mu / C)
long = paper.lemma("long", T(n, n) >= (n + 1) / mu)
steps = [hints.use(long, n=N), hints.axiom("none before", F, N), hints.hide(t=T(N, N))]
bounded = paper.lemma("bounded", F <= N, by=steps)
empty = paper.lemma("empty", (n >= 1) | (C * T(n, n) < R), by=hints.cases(Eq(n, 0)))
crowd = paper.lemma("crowd", T(n, n - 1) > T(n, n), "Customers follow the crowd.", assume=n >= 1)
steps = [hints.use(bounded), hints.axiom("least integer", F), hints.hide(m=F)]
steps += [hints.use(empty, n=F), hints.use(crowd, n=F), hints.hide(t=T(F, F), u=T(F, F - 1))]
paper.claim("claim-3-corrected", K.has(F - 1), "There is always one, $n_U - 1$.", by=steps)
