"""Section 3: any number of firms."""

from fractions import Fraction
from functools import partial

from derive import And, Eq, Firm, ForAll, Implies, Piecewise, PriceGame, Sum, Term, diff, hints
from derive.model.pricing import Server, compete
from derive.papers.competition import model
from derive.papers.competition.model import W, c_1, claim, firm, lam, lam_1, lam_2, lemma, mu, paper

c_2, mu_1, mu_2, gamma = model.c_2, model.mu_1, model.mu_2, model.gamma
p, x, y = model.p, model.x, model.y

mu_3 = paper.positive("mu_3", "service rate of firm 3")
c_3, lam_3 = paper.real("c_3", "price of firm 3"), paper.nonnegative("lambda_3", "flow to firm 3")
ks = paper.real("k_1 k_2 k_3 k_4 k_5", *["multipliers of the balance equations"] * 5)
ys = paper.nonnegative("y_1 y_2 y_3", *(f"flow to firm {k} after a deviation" for k in (1, 2, 3)))
m, n = paper.integer("m n", "number of firms", "number of some of them", least=2)
i, j = paper.integer("i j", "a rival of firm 1", "the rival whose flow is varied", least=2)
b = paper.sequence("b", text="price of a rival, the paper's $c_i$")
f = paper.sequence("f", text="flow to a rival, the paper's $lambda_i$")
r = paper.sequence(
    "r", i, ["0 <= f[i]", "f[i] < r[i]"], "service rate of a rival, the paper's $mu_i$"
)
kappa = paper.sequence("kappa", text="multiplier of a rival's balance, the paper's $k_i$")

three = PriceGame([firm(c_1, lam_1, mu_1), firm(c_2, lam_2, mu_2), firm(c_3, lam_3, mu_3)], lam)
reply = three.reply(0, (ks[1], ks[2], gamma))
L = paper.define("L_3", reply.lagrangian, "The Lagrangian of the first of three firms")
P_3 = paper.define(
    "P_3",
    reply.under(L).prices[c_1],
    "The price at which the first of three firms has a stationary profit",
    of=(lam_1, lam_2, lam_3, mu_1, mu_2, mu_3),
)

# Rivals that are alike and charge one price share their flow evenly.
rivals = Firm(c_2, lam_2, lambda load: W(load / (m - 1), mu), (m - 1) * mu)
alike = PriceGame([firm(c_1, lam_1, mu), rivals], lam)
c_m_star = paper.define(
    "c_m_star",
    alike.reply(0, (ks[1], gamma)).prices[c_1].subs({lam_1: lam / m, lam_2: (m - 1) * lam / m}),
    "The first-order price of $m$ firms that are alike, whose $m - 1$ rivals carry $lambda_2$",
)


def _lagrangian(flow: Term) -> Term:
    """That of firm 1, when the rival `i` has this flow."""
    gap = c_1 + W(lam_1, mu_1) - b[i] - W(flow, r[i])
    served = lam_1 + Sum(flow, (i, 2, m))
    return c_1 * lam_1 + Sum(kappa[i] * gap, (i, 2, m)) + gamma * (served - lam)


L_m = paper.define("L_m", _lagrangian(f[i]), "The Lagrangian of the first of $m$ firms")
varied = paper.define(
    "L_j",
    _lagrangian(Piecewise((x, Eq(i, j)), (f[i], True))),
    "That Lagrangian as a function of the flow $x$ to the rival $j$",
    of=x,
)
K = paper.define("K", Sum(kappa[i], (i, 2, m)), "The sum of the rivals' multipliers")
T = paper.define(
    "T", Sum((r[i] - f[i]) ** 2, (i, 2, m)), "The sum of the squares of their idle capacities"
)

paper.section("Any number of firms")


def _wait(flow: Term, rate: Term) -> Term:
    """The mean wait, as the paper prints it."""
    return flow / (rate * (rate - flow))


def _slope(multiplier: Term, flow: Term, rate: Term) -> Term:
    """A multiplier times the derivative of a wait, as the paper prints it."""
    return multiplier / (rate * (rate - flow)) + multiplier * flow / (rate * (rate - flow) ** 2)


cost_1 = c_1 + _wait(lam_1, mu_1)
cost_2, cost_3 = c_2 + _wait(lam_2, mu_2), c_3 + _wait(lam_3, mu_3)
claim(
    "balance-three-firms",
    three.balance,
    "Three firms have the same full cost exactly when the printed balance equations hold.",
    printed=Eq(cost_1, cost_2) & Eq(cost_1, cost_3),
    assume=three.stable,
)
gaps = ks[1] * (cost_1 - cost_2) + ks[2] * (cost_1 - cost_3)
displayed = And(
    Eq(L, c_1 * lam_1 + gaps + gamma * (lam_1 + lam_2 + lam_3 - lam)),
    Eq(diff(L, c_1), lam_1 + ks[1] + ks[2]),
    Eq(diff(L, lam_1), c_1 + _slope(ks[1] + ks[2], lam_1, mu_1) + gamma),
    Eq(diff(L, lam_2), gamma - _slope(ks[1], lam_2, mu_2)),
    Eq(diff(L, lam_3), gamma - _slope(ks[2], lam_3, mu_3)),
)
claim(
    "eq-3-three-firms",
    displayed,
    "For three firms, the Lagrangian is (3) and its derivatives are as printed.",
    printed=displayed,
    assume=three.stable,
)

gaps = Sum(kappa[i] * (cost_1 - b[i] - _wait(f[i], r[i])), (i, 2, m))
in_price = lam_1 + K
in_own_flow = c_1 + _slope(K, lam_1, mu_1) + gamma
in_rival_flow = gamma - _slope(kappa[j], f[j], r[j])
written = Eq(L_m, c_1 * lam_1 + gaps + gamma * (lam_1 + Sum(f[i], (i, 2, m)) - lam))
own = Eq(diff(L_m, c_1), in_price) & Eq(diff(L_m, lam_1), in_own_flow)
rival = Implies(j <= m, Eq(diff(varied, x).subs(x=f[j]), in_rival_flow))
point = {b: 0, f: 0, r: 1, kappa: 1, m: 2, j: 2, c_1: 1, lam: 1, lam_1: 1, mu_1: 2, gamma: 1}
part = partial(lemma, assume=lam_1 < mu_1, witness=point)
shown = (
    part("eq-3-lagrangian", written, "The Lagrangian of the first of $m$ firms is (3)."),
    part("eq-3-own", own, "Its derivatives in $c_1$ and $lambda_1$ are as printed."),
    part("eq-3-rival", rival, "So is that in the flow to any rival $j$.", by=hints.cases(j <= m)),
)
displayed = And(written, own, rival)
claim(
    "eq-3",
    displayed,
    "For any number of firms, the Lagrangian is (3) and its derivatives are as printed.",
    printed=displayed,
    assume=lam_1 < mu_1,
    by=list(map(hints.use, shown)),
)


paper.uncheckable(
    "eq-4-indices",
    "In (4) the sum runs from $j = 0$, and the balance equations from $i = 0$.",
    "There is no firm 0, so both are read as starting at 1. Likewise $n$ is read as $m$.",
)
claim(
    "eq-4-three-firms",
    P_3,
    "For three firms, the first-order conditions give the price (4).",
    printed="lambda_1*(1/((mu_2 - lambda_2)^2 + (mu_3 - lambda_3)^2) + 1/(mu_1 - lambda_1)^2)",
    assume=three.stable,
)
claim(
    "eq-4-alike",
    c_m_star,
    "For any number of firms that are alike, the first-order conditions give the price (4).",
    printed="lambda/m*(1/((m - 1)*(mu - lambda/m)^2) + 1/(mu - lambda/m)^2)",
    assume=lam < m * mu,
)
rivals_stationary = ForAll(j, Implies(j <= m, Eq(in_rival_flow, 0)))
summed = lemma(
    "eq-4-sum",
    Eq(K(m=n), gamma * T(m=n)),
    "If the derivative in each rival's flow is 0, then $K = gamma*T$ among the first $n$ firms.",
    assume=(n <= m, rivals_stationary),
    by=hints.induction(n, 2),
)
price_1 = lam_1 * (1 / T + 1 / (mu_1 - lam_1) ** 2)
claim(
    "eq-4",
    Eq(c_1, price_1),
    "For any number of firms, the first-order conditions of firm 1 give its price in (4).",
    printed=price_1,
    assume=(lam_1 < mu_1, Eq(in_price, 0), Eq(in_own_flow, 0), rivals_stationary),
    by=hints.use(summed, n=m),
    argued="Any firm may be numbered first.",
)


flows, rates = three.flows, [mu_1, mu_2, mu_3]
stationary = [
    Eq(price, P_3(*flows[k:], *flows[:k], *rates[k:], *rates[:k]))
    for k, price in enumerate(three.prices)
]
model.error(
    "eq-4-nash",
    p * ys[0] <= three.profits[0],
    "A solution of (4) is an equilibrium: in particular, the first of three firms earns no "
    "more at another price $p$, once the customers have adjusted.",
    assume=(
        *(three.stable, three.served, three.balance, *stationary),
        three.equilibrium.subs({c_1: p, **dict(zip(flows, ys, strict=True))}),
    ),
    witness={
        **dict.fromkeys(rates, 4),
        **dict.fromkeys(flows, 3),
        **dict.fromkeys(three.prices, "9/2"),
        **{lam: 9, p: "99/7", ys[0]: "6/5", ys[1]: "39/10", ys[2]: "39/10"},
    },
)
spare, raised = (m - 1) * mu, model.p_hat(c_m_star, (m - 1) * mu)
earned = c_m_star * lam / m
moved = y * (c_m_star + W((lam - y) / (m - 1), mu) - W(y, mu))
peak = lemma(
    "peak-alike",
    moved <= earned,
    "If its rivals can carry all the demand, no flow, at the highest price that brings it, earns "
    "a firm more than its share.",
    assume=(lam <= spare, y > 0, y <= lam, y < mu),
)
claim(
    "eq-4-nash-corrected",
    Implies(lam <= spare, p * y <= earned) & Implies((spare < lam) & (p >= raised), p * y > earned),
    "For firms that are alike, the solution of (4) is an equilibrium if and only if "
    "$(m - 1)*mu >= lambda$.",
    assume=(lam < m * mu, alike.settled_at(y).subs({c_1: p, c_2: c_m_star})),
    convention="Rivals that are alike and charge one price share their flow evenly, as the "
    "wait rises with the flow. Here $y$ is the flow that the customers leave to the deviator.",
    by=[
        hints.lemma(c_m_star > 0),
        hints.use(peak),
        hints.hide(c=c_m_star, u=W((lam - y) / (m - 1), mu), v=W(y, mu)),
    ],
)


def deviates() -> bool:
    outcome = compete([Server(Fraction(rate)) for rate in (20, 10, 1)], Fraction(109, 10))
    return outcome.deviation is not None and outcome.deviation.firm == 0


claim(
    "eq-4-nash-unequal",
    deviates,
    "For unequal firms it is not enough that each firm's rivals can carry the demand: at the "
    "rates 20, 10 and 1 and $lambda = 10.9$, ball arithmetic finds a better price for firm 1.",
    expect="checked",
)
