"""Littlechild (1974) and Mendelson (1985): if values differ, a monopolist admits too few."""

from derive import (
    BirthDeath,
    Eq,
    Integral,
    Paper,
    Piecewise,
    diff,
    exp,
    hints,
    maximize,
    oo,
    simplify,
    solve_for,
)

paper = Paper("valuations", title="Private values in an unobservable M/M/1 queue")
lam, mu, C = paper.positive("lambda mu C", "Potential arrival rate", "Service rate", "Cost of time")
v = paper.positive("v", "The greatest value if values are uniform, and the mean if exponential")
x, y = paper.nonnegative("x y", "Joining rate", "Another joining rate")
t, u = paper.nonnegative("t u", "Least value that joins", "A customer's value")
W = paper.define("W", BirthDeath(x, mu).mean_sojourn, "Mean time in the system", of=x)
inside = (x > 0) & (x < lam) & (x < mu)
both = [inside, inside.subs(x=y)]


def market(law, tail, top, opens=(), where=()):
    """Each flow has one price, so both the planner and the monopolist may choose the flow."""
    density, marginal = -diff(tail, u), solve_for(Eq(x, lam * tail.subs(u=t)), t, where=where)
    least = paper.define(f"t_{law}", marginal, "Least value that joins", of=x)
    price = paper.define(f"p_{law}", least - C * W, "The price that brings a flow", of=x)
    kept = simplify(lam * Integral((u - least) * density, (u, least, top)), context=paper.context)
    surplus = paper.define(f"U_{law}", kept, "Consumer surplus", of=x)
    gross = lam * Integral(u * density, (u, least, top))
    welfare = paper.define(f"S_{law}", gross - C * x * W, "Value served less time lost", of=x)
    paper.lemma(f"welfare-{law}", Eq(welfare, price * x + surplus), assume=inside)
    xs = paper.define(f"xs_{law}", maximize(welfare, over=(x, 0, lam)), "Best flow")
    xm = paper.define(f"xm_{law}", maximize(price * x, over=(x, 0, lam)), "Monopoly flow")
    ps = paper.define(f"ps_{law}", Piecewise((price(xs), xs > 0), (0, True)), "Best price")
    pm = paper.define(f"pm_{law}", Piecewise((price(xm), xm > 0), (0, True)), "Monopoly price")
    paper.define(f"CS_{law}", surplus(xm), "Consumer surplus under monopoly")

    social = inside & Eq(diff(price * x + surplus, x), 0)
    private = inside & Eq(slope := diff(price * x, x), 0)
    by = {who: hints.use(f"x{who}-{law}-feasible") for who in "sm"}
    s = paper.lemma(f"social-{law}", social.subs(x=xs), assume=opens, by=by["s"])
    m = paper.lemma(f"private-{law}", private.subs(x=xm), assume=opens, by=by["m"])
    order = paper.lemma(f"order-{law}", y < x, assume=[social, private.subs(x=y)])
    falls = paper.lemma(f"falls-{law}", price(y) > price, assume=[*both, y < x])
    paper.claim(
        f"claim-2-{law}",
        (xm < xs) & (pm > ps),
        "A monopolist admits fewer than is best, at a higher price.",
        assume=xs > 0,
        by=[
            *map(hints.lemma, opens),
            *map(hints.use, (s, m)),
            *(hints.use(lemma, x=xs, y=xm) for lemma in (order, falls)),
            hints.hide(a=xs, b=xm),
        ],
    )
    return surplus, xs, xm, social, slope


U_u, xs_u, xm_u, *_ = market("u", 1 - u / v, v, opens=[v * mu > C])
U_e, xs_e, xm_e, social, slope = market("e", exp(-u / v), oo, where=x > 0)
paper.claim("claim-1-u", U_u, printed="v*x^2/(2*lambda)", assume=x <= lam)
paper.claim("claim-1-e", U_e, printed="v*x", assume=[x > 0, x <= lam])
less = {lam: lam / exp(1)}
paper.lemma("shift", inside & Eq(slope, 0), assume=social.subs(less))
paper.lemma("single", slope.subs(x=y) > slope, assume=[*both, y < x])
a, b = xs_e.subs(less), xm_e
paper.claim(
    "claim-3",
    Eq(xm_e, xs_e.subs(less)),
    "With exponential values, a monopolist admits what a planner would of $1/e$ of the demand.",
    by=[
        *(hints.use("social-e", less), hints.use("private-e"), hints.use("shift", x=a)),
        *(hints.use("single", x=a, y=b), hints.use("single", x=b, y=a), hints.hide(a=a, b=b)),
        hints.cases("a < b", "a = b", "a > b"),
    ],
)
paper.claim(
    "claim-4",
    Eq(xm_u, xs_u / 2),
    "With uniform values, a monopolist admits half the best flow, as without congestion.",
    witness={lam: 4, mu: 3, v: 3, C: 2},
    expect="refuted",
)
