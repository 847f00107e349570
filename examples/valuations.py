"""Littlechild (1974) and Mendelson (1985): if values differ, a monopolist admits too few."""

from derive import (
    BirthDeath,
    Eq,
    Integral,
    Paper,
    Piecewise,
    diff,
    exp,
    maximize,
    oo,
    simplify,
    solve_for,
)

paper = Paper("valuations", title="Private values in an unobservable M/M/1 queue")
lam, mu, C = paper.positive("lambda mu C", "Potential arrival rate", "Service rate", "Cost of time")
v = paper.positive("v", "The greatest value if values are uniform, and the mean if exponential")
x, t, u = paper.nonnegative("x t u", "Joining rate", "Least value that joins", "A customer's value")
W = paper.define("W", BirthDeath(x, mu).mean_sojourn, "Mean time in the system", of=x)


def market(law, tail, top, where=()):
    """Each flow has one price, so both the planner and the monopolist may choose the flow."""
    density, marginal = -diff(tail, u), solve_for(Eq(x, lam * tail.subs(u=t)), t, where=where)
    least = paper.define(f"t_{law}", marginal, "Least value that joins", of=x)
    price = paper.define(f"p_{law}", least - C * W, "The price that brings a flow", of=x)
    kept = simplify(lam * Integral((u - least) * density, (u, least, top)), context=paper.context)
    surplus = paper.define(f"U_{law}", kept, "Consumer surplus", of=x)
    xs = paper.define(f"xs_{law}", maximize(price * x + surplus, over=(x, 0, lam)), "Best flow")
    xm = paper.define(f"xm_{law}", maximize(price * x, over=(x, 0, lam)), "Monopoly flow")
    ps = paper.define(f"ps_{law}", Piecewise((price(xs), xs > 0), (0, True)), "Best price")
    pm = paper.define(f"pm_{law}", Piecewise((price(xm), xm > 0), (0, True)), "Monopoly price")
    paper.define(f"CS_{law}", surplus(xm), "Consumer surplus under monopoly")
    text = "A monopolist admits fewer than is best, at a higher price."
    paper.claim(f"claim-2-{law}", (xm < xs) & (pm > ps), text, assume=xs > 0)
    return surplus, xs, xm


U_u, xs_u, xm_u = market("u", 1 - u / v, v)
U_e, xs_e, xm_e = market("e", exp(-u / v), oo, where=x > 0)
paper.claim("claim-1-u", U_u, printed="v*x^2/(2*lambda)", assume=x <= lam)
paper.claim("claim-1-e", U_e, printed="v*x", assume=[x > 0, x <= lam])
paper.claim(
    "claim-3",
    Eq(xm_e, xs_e.subs({lam: lam / exp(1)})),
    "With exponential values, a monopolist admits what a planner would of $1/e$ of the demand.",
)
paper.claim(
    "claim-4",
    Eq(xm_u, xs_u / 2),
    "With uniform values, a monopolist admits half the best flow, as without congestion.",
    witness={lam: 4, mu: 3, v: 3, C: 2},
    expect="refuted",
)
