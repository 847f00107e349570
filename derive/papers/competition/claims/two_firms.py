"""Section 2: when the first-order prices of two firms are an equilibrium."""

from derive import And, Eq, Iff, Implies, defined, hints
from derive.papers.competition import model as m
from derive.papers.competition.model import G, H, P, W, claim, lam, lam_1, lemma, mu_1, mu_2, x, y

# Together these say that a price is a best reply if and only if the rival can carry the demand.
no_gain = Implies(lam <= mu_2, H(c_1=m.p) <= H)
_high = m.p_hat(m.c_1, mu_2)
gain = Implies(mu_2 < lam, H(c_1=_high) > H)
EXCHANGED = {m.c_1: m.c_2, m.c_2: m.c_1, mu_1: mu_2, mu_2: mu_1}
verdict = And(no_gain, no_gain.subs(EXCHANGED), gain)
SOLUTION = {m.c_1: m.c_1_star, m.c_2: m.c_2_star, lam_1: m.lam_1_star}
# The first firm's profit if it moves to the price that brings it the flow y.
moved = y * (m.c_2 + W(lam - y, mu_2) - W(y, mu_1))
moved_profit, moved_flows = moved.subs(SOLUTION), (y < lam, y < mu_1, lam - y < mu_2)

m.paper.section("Two firms: best replies")
_balanced = (
    And(lam_1 > 0, lam_1 < lam, lam_1 < mu_1, lam - lam_1 < mu_2),
    Eq(m.c_1 + W(lam_1, mu_1), m.c_2 + W(lam - lam_1, mu_2)),
)
_stationary = (*_balanced, Eq(m.c_1, P(lam_1, lam - lam_1, mu_1, mu_2)))
lemma(
    "balanced-split",
    Eq(m.q, lam_1),
    "Flows at which the full costs are equal are the ones that the customers choose.",
    assume=_balanced,
)
_loss = m.paper.read(
    "(y - lambda_1)^2*(mu_1/((mu_1 - lambda_1)^2*(mu_1 - y))"
    " + (mu_2 - lambda)/((mu_2 - lambda + lambda_1)^2*(mu_2 - lambda + y)))"
)
lemma(
    "peak",
    moved <= lam_1 * m.c_1,
    "If the rival can carry all the demand, no other flow, at the highest price that brings it, "
    "earns more than a stationary one.",
    assume=(*_stationary, lam <= mu_2, y > 0, y <= lam, y < mu_1),
    by=hints.lemma(Eq(lam_1 * m.c_1 - moved, _loss) & (_loss >= 0)),
)
_flow = m.q(c_1=m.p)
_waits = {"u": W(_flow, mu_1), "v": W(lam - _flow, mu_2)}
lemma(
    "best-reply",
    no_gain,
    "If the rival can carry all the demand, a stationary price is a best reply.",
    assume=_stationary,
    by=[
        hints.lemma((m.c_1 > 0) & defined(_flow)),
        hints.use("balanced-split"),
        hints.use("q-equilibrium", c_1=m.p),
        hints.hide(w=m.q, z=_flow),
        hints.cases(
            ((_flow > 0) & (lam <= mu_2), [hints.use("peak", y=_flow), hints.hide(**_waits)])
        ),
    ],
)
lemma(
    "captive-flow",
    (m.q > lam - mu_2) & (m.q >= 0) & (m.q <= lam),
    "At any price, a firm keeps the flow that its rival cannot carry.",
    assume=m.duopoly.viable,
    by=[hints.use("q-equilibrium"), hints.hide(z=m.q)],
)
_kept = [hints.use("captive-flow", c_1=price) for price in (m.c_1, _high)]
lemma(
    "captive",
    gain,
    "If the rival cannot carry all the demand, no price is a best reply.",
    assume=(m.c_1 >= 0, m.duopoly.viable),
    by=hints.cases((mu_2 < lam, [*_kept, hints.hide(w=m.q(c_1=_high), z=m.q)])),
)
lemma(
    "duopoly",
    verdict,
    "Stationary prices are an equilibrium if each firm can carry the demand, and are none if "
    "firm 2 cannot.",
    assume=(*_stationary, Eq(m.c_2, P(lam - lam_1, lam_1, mu_2, mu_1))),
    by=hints.use("best-reply", {**EXCHANGED, lam_1: lam - lam_1}),
)

m.paper.section("Two firms that are alike")
mu, c_star = m.mu, m.c_star
claim(
    "eq-2-symmetry",
    Iff(Eq(G(mu_1=mu, mu_2=mu), 0), Eq(x, lam / 2)),
    "With equal rates, the first-order prices balance only when the flows are equal.",
    assume=(x <= lam, x < mu, lam - x < mu),
)
claim(
    "eq-2",
    c_star,
    "With equal rates, the first-order price is (2).",
    printed="lambda/2*(2/(mu*(mu - lambda/2)) + lambda/(mu*(mu - lambda/2)^2))",
    assume=lam < 2 * mu,
)
m.error(
    "eq-2-nash",
    H(m.p, c_star, mu, mu) <= H(c_star, c_star, mu, mu),
    "The price (2) is an equilibrium whenever the two firms together can carry the demand.",
    assume=lam < 2 * mu,
    witness={mu: 7, lam: 10, m.p: "59/14"},
)
_alike = {mu_1: mu, mu_2: mu, m.c_1: c_star, m.c_2: c_star}
claim(
    "eq-2-nash-corrected",
    (no_gain & gain).subs(_alike),
    "The price (2) is an equilibrium if and only if $mu >= lambda$.",
    assume=lam < 2 * mu,
    by=[hints.use("best-reply", {**_alike, lam_1: lam / 2}), hints.use("captive", _alike)],
)
m.paper.figure(
    "deviation",
    "The profit of a firm that moves to the price $p$ while its rival keeps the price (2), at "
    "$mu = 7$ and $lambda = 10$. The price (2) is only a local peak: the rival cannot carry "
    "more than 7, so the profit grows without bound.",
    {"after the move": H(m.p, c_star, mu, mu), "at the price (2)": H(c_star, c_star, mu, mu)},
    over=(m.p, "3/2", "9/2"),
    at={mu: 7, lam: 10},
    y="profit",
    marks={"$c_star$": c_star, "$59/14$": "59/14"},
)

m.paper.section("Two unequal firms")
_feasible, z = (mu_2 <= mu_1, x <= lam, x < mu_1, lam - x < mu_2), m.lam_1_star
lemma(
    "asym-bounds",
    Implies(2 * x < lam, G(x) < 0) & Implies(x >= mu_2, G(x) > 0),
    "The first-order prices balance only if the faster firm has at least half the demand, and "
    "less than its rival's capacity.",
    assume=_feasible,
)

_slope = m.paper.define(
    "S",
    ((2 * mu - lam - x) * y + (2 * mu - lam) * x) / (x**2 * y**2),
    "A firm's part in the slope of the gap $G$, between its spare capacities $x$ and $y$",
    of=(mu, x, y),
)
_own, _rival = _slope(mu_1, mu_1 - x, mu_1 - y), _slope(mu_2, mu_2 - lam + x, mu_2 - lam + y)
lemma(
    "asym-rising",
    Iff(x < y, G(x) < G(y)) & Iff(x > y, G(x) > G(y)),
    "Between those bounds, the gap between the full costs rises with the faster firm's flow.",
    assume=(mu_2 <= mu_1, *(And(lam <= 2 * t, t < mu_2, t <= lam) for t in (x, y))),
    by=[
        hints.lemma(And(Eq(G(y) - G(x), (y - x) * (_own + _rival)), _own > 0, _rival > 0)),
        hints.hide(A=_own, B=_rival, u=G(x), v=G(y)),
    ],
)
lemma(
    "asym-root",
    And(Eq(G(z), 0), lam <= 2 * z, z < mu_2, z <= lam),
    "If $lambda < 2*mu_2$, the flow $lambda_1_star$ closes the gap, within those bounds.",
    assume=m.ordered,
)
claim(
    "asym-unique",
    Iff(Eq(G(x), 0), (lam < 2 * mu_2) & Eq(x, z)),
    "The system has exactly one solution if $lambda < 2*mu_2$, and none otherwise.",
    assume=_feasible,
    by=hints.cases((lam < 2 * mu_2, hints.use("asym-root"))),
)
m.error(
    "asym-system",
    moved_profit <= z * m.c_1_star,
    "The solution of the system is an equilibrium: in particular, firm 1 earns no more at the "
    "price that brings it any other flow $y$.",
    assume=(mu_2 < mu_1, lam < 2 * mu_2, *moved_flows),
    witness={mu_1: 7, mu_2: 6, lam: 10, y: "9/2"},
)
claim(
    "asym-system-corrected",
    verdict.subs(SOLUTION),
    "The solution of the system is an equilibrium if and only if each firm alone can carry the "
    "demand.",
    assume=m.ordered,
    by=hints.use("duopoly", SOLUTION),
)
