"""Every option that the manual documents."""

from fractions import Fraction

import sympy

from derive import *
from derive.model.pricing import Server, best_response, compete, split

paper = Paper("options", title="Every option, 100% & more", citation="A citation.", source="A copy.")
x, mu, R, C = paper.positive("x mu R C", "Joining rate", "Service rate", "Reward", "Cost")
lam = paper.positive("lambda")
y, z = paper.real("y z")
F = paper.nonnegative("F", "Fee")
p, q = paper.probability("p q")
n = paper.integer("n", "Threshold", least=1)
k = paper.integer("k")
paper.assume(x < mu, "C < R*mu")
paper.describe("Customers join at the rate $x$ and pay $\\mu-\\lambda$.")
paper.describe("The load is below 1.", formula=x / mu < 1)
paper.convention("A customer who is indifferent joins.")

rho = paper.define("rho", x / mu, "Load")
W = paper.define("W", BirthDeath(arrival=x, service=mu, context=paper.context).mean_sojourn, of=x)
V = paper.define("V", "R - C*W", text="Net benefit", of=(x, R))
best = paper.define("x^*", maximize(x * (R - C * W), over=x), "Best joining rate")
capped = paper.define("x_c", maximize("y*(R - y)", over=(y, 0, 1)))
q_e = paper.define("q_e", joining_equilibrium(R - C - F * q - q, over=q))
rate = mu - C / R
how = Derivation(
    (Step("Customers join until $C*W = R$."), Step("So", Eq(rate, mu - C / R))),
    (Obligation("indifferent", Eq(C * W(rate), R), "Joining gains nothing.", assume=(R > 0,)),),
    lambda number: number(mu) - number(C) / number(R),
)
x_e = paper.define("x_e", derived(rate, how))
paper.derivation(W)

paper.section("Claims")
paper.claim("eq-5", W, "The wait.", printed=r"\frac{1}{\mu - x}")
paper.claim("eq-6", W, printed="1/(mu + x)", expect="refuted", grade="slip", witness={x: 1, mu: 2})
paper.claim("eq-7", V > 0, printed="x < mu - C/R")
paper.claim("eq-8", W > 1 / mu, printed="W > 1/mu")
paper.claim("eq-9", rho < 0.5, expect="refuted", grade="extraction")
paper.claim("theorem-3.2", best < x_e, "Too many join.", convention="Ties go to joining.")
paper.claim("lemma-1", "W(x/2) < W/2", expect="refuted", grade="error")
paper.claim("lemma-1-corrected", W(x / 2) < W)
paper.claim("assumed", W < 2 / mu, assume=rho < 0.5)
paper.claim("added", W < 2 / mu, added=[rho < 0.5])
paper.claim("alone", x < mu, alone=True, expect="refuted")
paper.claim("empty", y > 0, assume=[x > mu], expect="vacuous")
paper.claim("set", Eq(W(x=1, mu=2), 1) & Eq(V(0, 1), 1 - C / mu) & Eq(W.subs(x=0), 1 / mu))
paper.claim("read", paper.read("W(mu=2*mu) < W"))
paper.claim("unicode", "ρ² < 1 ⇒ √(1 − ρ) ≠ 0")
paper.claim("sympy", sympy.Symbol("y") ** 2 + 1 > sympy.Symbol("y"))
paper.claim("cap", Eq(capped, Min(R / 2, 1)))
paper.claim("joining", Implies(R <= C, Eq(q_e, 0)))
paper.claim("logic", Iff(Not(And(y > 0, z > 0)), Or(y <= 0, ~(z > 0))) | Ne(y, y))
paper.claim("rounding", (floor(y) <= ceil(y)) & (Max(y, -y) >= abs(y)))
paper.claim("cases", Piecewise((y, y > 0), (-y, True)) >= 0)
paper.claim("guard", Iff(defined(guard(y > 0, z)), y > 0))
paper.claim("root", Eq(root(y**2 - 2, y, 0, 2), sqrt(2)))
paper.claim("series", Eq(Sum(rho**k, (k, 0, oo)), 1 / (1 - rho)))
paper.claim("convex", diff(W, x, order=2) > 0)
paper.claim("side", Eq(limit(1 / y, y, 0, side="+"), oo))
paper.claim("table-1", lambda: ((j, W(x=j, mu=9) <= 1) for j in range(9)))
paper.claim("truth", lambda: value(W, x=1, mu=2) == 1)
paper.claim("failing", lambda: (j < 2 for j in range(3)), expect="open")

paper.section("Hints")
paper.lemma("longer", W > 1 / mu, "Waiting takes time.")
paper.claim("by-use", W(mu=2 * mu) > 1 / (2 * mu), by=hints.use("longer", {mu: 2 * mu}))
paper.claim("by-lemma", y**4 + 1 > 0, by=hints.lemma(y**4 >= 0, by=()))
paper.claim("by-cases", abs(y) >= y, by=hints.cases(y > 0))
paper.claim("by-let", exp(y) ** 2 + 1 > 0, by=hints.let("u", exp(y)))
paper.claim("by-hide", (y + z) ** 2 >= 0, by=hints.hide(u=y + z))
paper.claim("by-keep", R + C > 0, by=[hints.keep(R > 0, C > 0)])
paper.claim("by-induction", 2**n > n, by=hints.induction(n, 1))
paper.claim("by-monotone", exp(R) > 1, by=hints.monotone(exp(y), y, 0, R, strict=True))
paper.claim("by-squeeze", Eq(limit(1 / (1 + y**2), y, oo), 0), by=hints.squeeze(0, 1 / y))
paper.claim("by-axiom", log(R) <= R - 1, by=hints.axiom("log tangent", R, 1))
paper.argue("corollary-1", "Nobody is quick.", lemmas=["longer"], argument="Read it in words.")
paper.argue("corollary-2", "Nor here.", lemmas=["longer"], argument="Again.", check=lambda: True)
paper.uncheckable("remark-1", "The model is realistic.", "It is not mathematics.")

paper.section("The toolkit")
finite = BirthDeath(lambda j: (2 - j) * lam, mu, servers=2, capacity=2)
paper.claim("finite", Eq(finite.mean_number, 2 * lam / (lam + mu)) & Eq(finite.mean_queue, 0))
paper.claim("tail", Eq(finite.expectation(1, low=1, high=2), 1 - finite.probability(0)))
paper.claim("flow", Eq(finite.throughput, mu * finite.mean_number) & Eq(finite.mean_wait, 0))
paper.claim("stable", Iff(BirthDeath(lam, mu).stable, lam < mu))
slots = BirthDeath.slotted(0.25, 0.5, early=True, capacity=None, context=None)
paper.claim("slots", Eq(slots.mean_sojourn, 2))
server = MarkovChain({("up", "down"): lam, ("down", "up"): mu})
paper.claim("chain", Eq(server.expectation({"up": R}), R * server.probability("up")))
classes = MG1([1, 1], mean=[0.25, 0.25], second_moment=0.125)
paper.claim("priority", classes.static_priority(order=[1, 0])[1] < classes.fcfs())
paper.claim("delays", Eq(classes.delay_dependent([2, 1], order=[0, 1])[0], Fraction(3, 14)))
program = Program((y - R) ** 2, over=y, subject_to=[y <= 1], minimize=True, context=paper.context)
least = program.optimum(regimes=program.regimes(), by=())
paper.claim("program", Eq(least.point[y], Min(R, 1)) & (least.value >= 0))
paper.claim("free", Eq(program.regime(active=()).point[y], R), assume=R <= 1)
servers = [Server(7), Server(rate=7, variability=1)]
paper.claim("prices", lambda: compete(servers, 10, prices=[2, 2]).flows[0] == 5)
paper.claim("split", lambda: split(servers, 10, [2, 2])[1] == 5)
paper.claim("reply", lambda: best_response(servers, 10, [2, 2], 0)[1] >= 10)

paper.table("table-2", "Waits at $mu = 2$", ["$x$", "$W$"], [[0, 0.5], ["4.620", None], [x, W]])
paper.table("waits", "More", ["$x$", "$W$"], lambda: [[1, value(W, x=1, mu=4)], [2, W(x=2, mu=9)]])
paper.figure("figure-1", "The wait", W, over=(x, 0, 1.8), at={mu: 2})
paper.figure(
    "curves",
    "Two curves",
    {"$W$": W, "steps": lambda t: int(t)},
    over=(x, 0, 1.5),
    at={mu: 2, R: 1},
    y="Time",
    y_span=(0, 3),
    jumps=[1],
    marks={"$R/2$": R / 2},
    labels={"all join": (1, 2)},
)


def run(request: Request):
    request.progress(0.5)
    given = request.values
    return {
        "wait": W(x=given["x"], mu=given["mu"]),
        "total": sum(given["weights"]) * given["copies"],
        "rule": given["rule"],
        "stable": True,
        "nothing": None,
        "list": [Fraction(1, 3), sqrt(2)],
        "named": {"half": Fraction(1, 2)},
        "precise": request.digits >= 6,
    }


paper.solver = Solver(
    [
        Input("x", "Joining rate"),
        Input("mu", text="Service rate", kind="number"),
        Input("weights", kind="numbers"),
        Input("copies", kind="integer", optional=True, default=2),
        Input("rule", kind="text", choices=("fcfs", "lcfs"), optional=True, default="fcfs"),
        Input("spare", optional=True),
    ],
    run,
    requires=[x < mu],
)
