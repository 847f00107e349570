"""Section 2: two firms."""

from derive import Eq, Iff, Implies, Term, hints, parse
from derive.papers.competition import best_replies
from derive.papers.competition.best_replies import SIGNS, gain, no_gain, verdict
from derive.papers.competition.model import (
    G,
    H,
    L,
    P,
    W,
    c_1,
    c_1_star,
    c_2,
    c_2_star,
    c_star,
    duopoly,
    lam,
    lam_1,
    lam_1_star,
    lam_2,
    mu,
    mu_1,
    mu_2,
    ordered,
    p,
    paper,
    x,
    y,
)

z = parse("z")
stable = (lam_1 < mu_1, lam_2 < mu_2)
SLOPES = (
    "1/(mu_1*(mu_1 - lambda_1)) + 1/(mu_2*(mu_2 - lambda_2))"
    " + lambda_1/(mu_1*(mu_1 - lambda_1)^2) + lambda_2/(mu_2*(mu_2 - lambda_2)^2)"
)
SOLUTION = {c_1: c_1_star, c_2: c_2_star, lam_1: lam_1_star}
# The first firm's profit if it moves to the price that brings it the flow y.
moved_profit = y * (c_2_star + W(lam - y, mu_2) - W(y, mu_1))
moved_flows = (y < lam, y < mu_1, lam - y < mu_2)


def declare() -> None:
    paper.section("Two firms: first-order conditions")
    _customers()
    _lagrangian()
    best_replies.declare()
    paper.section("Two firms that are alike")
    _symmetric()
    paper.section("Two unequal firms")
    _system()
    _asymmetric()


def _customers() -> None:
    paper.uncheckable(
        "model",
        "The system is related to the M/M/m queue.",
        "This is a name, not a result. The formulas are those of separate M/M/1 queues, one for "
        "each firm, and are checked as such.",
    )
    paper.claim(
        "cost",
        duopoly.costs[0],
        "A customer's full cost is the price plus the mean wait in an M/M/1 queue.",
        printed="c_1 + lambda_1/(mu_1*(mu_1 - lambda_1))",
        assume=lam_1 < mu_1,
        expect="proved",
    )
    paper.claim(
        "balance",
        duopoly.content,
        "The customers are in equilibrium exactly when the two full costs are equal.",
        printed="c_1 + lambda_1/(mu_1*(mu_1 - lambda_1)) = c_2 + lambda_2/(mu_2*(mu_2 - lambda_2))",
        assume=(*stable, duopoly.served),
        added=(lam_1 > 0, lam_2 > 0),
        witness={lam: 1, mu_1: 2, mu_2: 2, c_1: 1, c_2: 2, lam_1: 1, lam_2: 0},
        expect="proved",
        grade="slip",
    )
    paper.uncheckable(
        "payoff",
        "Each firm earns its price times its flow, with two firms, with more, and on the graph.",
        "These displays are definitions. They are the objectives of the Lagrangians.",
    )


def _lagrangian() -> None:
    paper.claim(
        "eq-1-lagrangian",
        L,
        "The Lagrangian of firm 1 is (1).",
        printed="lambda_1*c_1 + k*(c_1 + lambda_1/(mu_1*(mu_1 - lambda_1)) - c_2"
        " - lambda_2/(mu_2*(mu_2 - lambda_2))) + gamma*(lambda_1 + lambda_2 - lambda)",
        assume=stable,
        expect="proved",
    )
    derivatives = (
        "diff(L_1, c_1) = lambda_1 + k and diff(L_1, lambda_1) = "
        "c_1 + k/(mu_1*(mu_1 - lambda_1)) + k*lambda_1/(mu_1*(mu_1 - lambda_1)^2) + gamma and "
        "diff(L_1, lambda_2) = "
        "-k/(mu_2*(mu_2 - lambda_2)) - k*lambda_2/(mu_2*(mu_2 - lambda_2)^2) + gamma"
    )
    paper.claim(
        "eq-1-derivatives",
        derivatives,
        "Its three derivatives are as printed.",
        printed=derivatives,
        assume=stable,
        expect="proved",
    )
    paper.claim(
        "eq-1",
        P,
        "The first-order conditions of (1) give the printed price of firm 1.",
        printed=f"lambda_1*({SLOPES})",
        assume=stable,
        expect="proved",
    )


def _symmetric() -> None:
    paper.claim(
        "eq-2-symmetry",
        Iff(
            Eq(P(lam_1, lam_2, mu, mu) + W(lam_1, mu), P(lam_2, lam_1, mu, mu) + W(lam_2, mu)),
            Eq(lam_1, lam_2),
        ),
        "With equal rates, the first-order prices balance only when the flows are equal.",
        assume=(lam_1 < mu, lam_2 < mu),
        expect="proved",
    )
    paper.claim(
        "eq-2",
        c_star,
        "With equal rates, the first-order price is (2).",
        printed="lambda/2*(2/(mu*(mu - lambda/2)) + lambda/(mu*(mu - lambda/2)^2))",
        assume=lam < 2 * mu,
        expect="proved",
    )
    paper.claim(
        "eq-2-nash",
        H(p, c_star, mu, mu) <= H(c_star, c_star, mu, mu),
        "The price (2) is an equilibrium whenever the two firms together can carry the demand.",
        assume=lam < 2 * mu,
        witness={mu: 7, lam: 10, p: "59/14"},
        expect="refuted",
        grade="error",
    )
    alike = {mu_1: mu, mu_2: mu, c_1: c_star, c_2: c_star}
    paper.claim(
        "eq-2-nash-corrected",
        (no_gain & gain).subs(alike),
        "The price (2) is an equilibrium if and only if $mu >= lambda$.",
        assume=lam < 2 * mu,
        by=[hints.use("best-reply", {**alike, lam_1: lam / 2}), hints.use("captive", alike)],
        expect="proved",
    )


def _system() -> None:
    paper.claim(
        "asym-c2",
        P(lam_2, lam_1, mu_2, mu_1),
        "With the firms' roles exchanged, the same conditions give the printed price of firm 2.",
        printed=f"lambda_2*({SLOPES})",
        assume=stable,
        expect="proved",
    )

    def inside(flow: Term) -> tuple[Term, ...]:
        return flow < mu_1, lam - flow < mu_2

    feasible = (mu_2 <= mu_1, x <= lam, *inside(x))
    paper.lemma(
        "asym-bounds",
        Implies(2 * x < lam, G(x) < 0) & Implies(x >= mu_2, G(x) > 0),
        "The first-order prices balance only if the faster firm has at least half the demand, "
        "and less than its rival's capacity.",
        assume=feasible,
        expect="proved",
    )
    paper.lemma(
        "asym-rising",
        Implies((lam <= 2 * x) & (x < y) & (y < mu_2) & (y <= lam), G(x) < G(y)),
        "Between those bounds, the gap between the full costs rises with the faster firm's flow.",
        assume=mu_2 <= mu_1,
        expect="proved",
    )
    solvable = [
        hints.use("lambda-1-star-balanced"),
        hints.hide(z=lam_1_star),
        hints.lemma(Eq(G(z), 0)),
        hints.use("asym-bounds", x=z),
        hints.use("asym-rising", y=z),
        hints.use("asym-rising", x=z, y=x),
        hints.lemma(
            Implies(Eq(x, z), Eq(G(x), G(z))), by=hints.keep(*SIGNS, *inside(x), *inside(z))
        ),
        hints.hide(u=G(x), v=G(z)),
    ]
    paper.claim(
        "asym-unique",
        Iff(Eq(G(x), 0), (lam < 2 * mu_2) & Eq(x, lam_1_star)),
        "The system has exactly one solution if $lambda < 2*mu_2$, and none otherwise.",
        assume=feasible,
        by=[
            hints.use("asym-bounds"),
            hints.cases((lam < 2 * mu_2, solvable), (lam >= 2 * mu_2, hints.hide(u=G(x)))),
        ],
        expect="proved",
    )


def _asymmetric() -> None:
    paper.claim(
        "asym-system",
        moved_profit <= lam_1_star * c_1_star,
        "The solution of the system is an equilibrium: in particular, firm 1 earns no more at "
        "the price that brings it any other flow $y$.",
        assume=(mu_2 < mu_1, lam < 2 * mu_2, *moved_flows),
        witness={mu_1: 7, mu_2: 6, lam: 10, y: "9/2"},
        expect="refuted",
        grade="error",
    )
    paper.claim(
        "asym-system-corrected",
        verdict.subs(SOLUTION),
        "The solution of the system is an equilibrium if and only if each firm alone can carry "
        "the demand.",
        assume=ordered,
        by=[
            hints.use("lambda-1-star-balanced"),
            hints.hide(z=lam_1_star),
            hints.use("duopoly", SOLUTION),
        ],
        expect="proved",
    )
