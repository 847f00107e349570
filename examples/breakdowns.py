"""A server that breaks down, busy or idle: a chain with two phases, and a tagged customer."""

from derive import Eq, Iff, MarkovChain, Paper, equilibria

paper = Paper(
    "breakdowns",
    title="Joining a queue whose server breaks down",
    citation="After Economou and Kanta (2008), Operations Research Letters 36",
)
lam, x, mu, zeta, theta, R, C = paper.positive(
    "lambda x mu zeta theta R C",
    "Potential arrival rate",
    "Joining rate",
    "Service rate",
    "Rate of failure",
    "Rate of repair",
    "Reward for service",
    "Cost of a unit of time in the system",
)
s = paper.positive("s", "A factor on the rates of failure and repair")
n, k = paper.integer("n k", "Number of customers found", "A threshold", least=0)
up, down = (n, "up"), (n, "down")
server = {(up, down): zeta, (down, up): theta, ((n + 1, "up"), up): mu}

# A tagged customer has n ahead of her, and is not held up by those who come later.
tagged = MarkovChain(server | {((0, "up"), "out"): mu}, level=n)
T_up = paper.define("T_up", tagged.passage(up), "Stay of one who finds the server up", of=n)
T_down = paper.define("T_down", tagged.passage(down), "And of one who finds it down", of=n)
paper.assume(R > C * T_down(0))


def threshold(stay):
    return equilibria(R - C * stay, over=k, sees=n, context=paper.context).points[0]


n_up = paper.define("n_up", threshold(T_up), "Most customers behind whom one joins, if it is up")
n_down = paper.define("n_down", threshold(T_down), "And if it is down")

queue = MarkovChain(server | {(up, (n + 1, "up")): x, (down, (n + 1, "down")): x}, level=n)
stays = {up: T_up, down: T_down}
W = paper.define("W", queue.expectation(stays), "Mean stay of one who sees nothing", of=x)
joining = equilibria(R - C * W, over=(x, 0, lam), context=paper.context)
x_e = paper.define("x_e", joining.points[0], "Equilibrium joining rate")
P_0 = paper.define("P_0", queue.probability(0), "Chance of an empty system", of=x)
P_empty = paper.define("P_empty", P_0(x_e), "That chance in equilibrium")
u = paper.define("u", theta / (theta + zeta), "Share of the time that the server is up")

paper.claim("stay-up", T_up, printed="(n + 1)/(mu*u)")
paper.claim("stay-down", T_down, printed="(n + 1)/(mu*u) + 1/theta")
paper.claim("threshold-up", n_up, printed="floor(R*mu*u/C) - 1")
paper.claim("threshold-down", n_down, printed="floor((R/C - 1/theta)*mu*u) - 1")
paper.claim("stay", W, printed="(1 + mu*zeta/(theta + zeta)^2)/(mu*u - x)", assume=x < mu * u)
paper.claim("one-rate", Eq(joining.count, 1), "The equilibrium joining rate is unique.")
paper.claim("rate", x_e, printed="min(lambda, mu*u - C*(1 + mu*zeta/(theta + zeta)^2)/R)")
paper.claim("empty", P_empty, printed="(u - x_e/mu)*(1 + zeta/(x_e + theta))")

paper.claim("claim-1-stable", Iff(queue.stable, x < mu * u), "The queue is stable if $x < mu*u$.")
paper.claim(
    "claim-1",
    W > 1 / (mu * u - x),
    "Breakdowns cost more than a steady server of the same mean speed would.",
    assume=queue.stable,
)
paper.claim(
    "claim-2",
    (n_down <= n_up) & (n_up - n_down < mu * u / theta + 1),
    "A server that is down deters, by about the services lost in one repair.",
)
faster = {zeta: s * zeta, theta: s * theta}
paper.claim(
    "claim-3",
    Eq(n_up.subs(faster), n_up) & (W.subs(faster) < W),
    "Shorter and more frequent breakdowns keep $n_up$ and lower the mean stay.",
    assume=[s > 1, queue.stable],
)
paper.claim(
    "claim-4",
    Eq(n_down.subs(faster), n_down),
    "They keep $n_down$ too.",
    assume=s > 1,
    expect="refuted",
)
