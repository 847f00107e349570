"""Mendelson (1985): whatever the value and the delay, the best price is the externality."""

from functools import partial

from derive import Eq, Input, Ne, Paper, Solver, diff, hints, log, maximize, solve_for, value

paper = Paper("mendelson", title="Pricing a congested service of unknown value and delay")
x, mu, C = paper.positive("x mu C", "Flow of jobs", "Capacity", "Cost of a unit of time")
y, z = paper.positive("y z", "A flow that is too small", "A flow at which users stay away")
p = paper.nonnegative("p", "Price")
V = paper.function("V", x, ["diff(V, x) > 0", "diff(V, x, 2) < 0"], "Value of a flow")
W = paper.function("W", (x, mu), ["W > 0", "diff(W, x) > 0", "diff(W, x, 2) >= 0"], "Mean stay")
S = paper.define("S", V - C * x * W, "Welfare per unit of time", of=x)
P = paper.define("P", diff(V, x) - C * W, "The price at which a flow enters", of=x)
paper.assume(x < mu, y < z, z < mu, diff(S, x).subs(x=y) > 0, P(z) < 0)  # interior flows

x_0 = paper.define("x_0", solve_for(Eq(P, 0), x, (0, mu)), "The flow with no price")
x_s = paper.define("x_s", maximize(S, over=x), "The best flow")
p_s = paper.define("p_s", P(x_s), "The price that induces it")
X = paper.define("X", solve_for(Eq(P, p), x, (0, mu), where=p < P(y)), "Demand", of=p)
dx_dC = paper.define("dx_dC", diff(x_s, C))
dp_dC = paper.define("dp_dC", diff(p_s, C))
dx_dmu = paper.define("dx_dmu", diff(x_s, mu))

thin = {"V": "4*sqrt(1 + x)", "W": "1/mu + x/(2*mu*(mu - x))", mu: 2, C: 3, y: "1/10", z: 1}
W_x, claim = diff(W, x), partial(paper.claim, witness={**thin, x: 1, p: 0})
sides = hints.cases(x < x_s, x > x_s)
claim("claim-1-best", S(x_s) > S, "Every other flow is worse.", assume=Ne(x, x_s), by=sides)
claim("claim-1-price", Eq(p_s, (C * x * W_x).subs(x=x_s)), "The price is the externality.")
claim("claim-1-order", x_s < x_0, "With no price, too many enter.")
claim(
    "claim-2-demand",
    Eq(diff(X, p), (1 / (diff(V, x, 2) - C * W_x)).subs(x=X)) & (diff(X, p) < 0),
    "At any price that brings a flow, demand slopes down.",
    assume=p < P(y),
)
claim("claim-2-cost", dx_dC < 0, "The best flow falls as time gets dearer.")
claim(
    "claim-3",
    dx_dmu > 0,
    "It rises with capacity, if that cuts the delay and does not steepen it.",
    assume=[diff(W, mu).subs(x=x_s) < 0, diff(W_x, mu).subs(x=x_s) <= 0],
)
text = "The best price rises as time gets dearer."
claim("claim-4", dp_dC > 0, text, expect="refuted")
inelastic = {"V": "-3/(1 + x)^2", "W": "1/(mu - x)", mu: 3, C: 1, y: "1/2", z: 2, x: 1}
claim("claim-4-falls", dp_dC < 0, "It falls.", witness=inelastic, expect="refuted")


def instance(request):
    """The general results, for a marginal value of A*(1 + x)^(-a) and an M/G/1 queue."""
    A, a, k = (request.values[name] for name in ("A", "a", "k"))
    at = {
        V: A * log(1 + x) if a == 1 else A * (1 + x) ** (1 - a) / (1 - a),
        W: 1 / mu + k * x / (mu * (mu - x)),
        mu: request.values["mu"],
        C: request.values["C"],
    }
    names = ("x_0", "x_s", "p_s", "dx_dC", "dp_dC", "dx_dmu")
    return {name: value(paper.scope[name], at, digits=request.digits) for name in names}


inputs = (
    Input("A", "Value of the first job"),
    Input("a", "How fast the marginal value falls"),
    Input("k", "Half of one plus the squared coefficient of variation of a service"),
    Input("mu", "Capacity"),
    Input("C", "Cost of a unit of time"),
)
requires = map(paper.read, ["a > 0", "k > 0", "mu > 0", "C > 0", "A*mu > C"])
paper.solver = Solver(inputs, instance, tuple(requires))
