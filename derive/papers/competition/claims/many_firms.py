"""Section 3: any number of firms.

A statement cannot hold m unequal rates for a symbolic m. So (3) and (4) are proved for three
firms and for any number that are alike, and the general case is joined by an argument in words.
"""

from collections.abc import Iterator
from fractions import Fraction

from derive import And, Eq, Firm, Iff, Implies, PriceGame, Term, diff, holds, parse
from derive.model.pricing import Server, compete
from derive.papers.competition import model
from derive.papers.competition.model import W, c_1, claim, firm, lam, lam_1, lam_2, lemma, mu, paper

c_2, mu_1, mu_2, gamma, p, y = model.c_2, model.mu_1, model.mu_2, model.gamma, model.p, model.y

mu_3 = paper.positive("mu_3", "service rate of firm 3")
c_3, lam_3 = paper.real("c_3", "price of firm 3"), paper.nonnegative("lambda_3", "flow to firm 3")
ks = paper.real("k_1 k_2 k_3 k_4 k_5", *["multipliers of the balance equations"] * 5)
ys = paper.nonnegative("y_1 y_2 y_3", *(f"flow to firm {i} after a deviation" for i in (1, 2, 3)))
m = paper.integer("m", "number of firms", least=2)
K = paper.real("K", "sum of the rivals' multipliers")
T = paper.positive("T", "sum over the rivals of the squares of their idle capacities")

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


paper.section("Any number of firms")


def _wait(i: int) -> str:
    return f"lambda_{i}/(mu_{i}*(mu_{i} - lambda_{i}))"


def _printed_lagrangian(game: PriceGame, L: Term) -> Term:
    """(3) and its derivatives, written out for this many firms."""
    others = range(2, len(game.firms) + 1)
    k_sum = " + ".join(f"k_{i}" for i in others)
    gaps = " + ".join(f"k_{i}*(c_1 + {_wait(1)} - c_{i} - {_wait(i)})" for i in others)
    flows = " + ".join(map(str, game.flows))
    pairs = [
        (L, f"c_1*lambda_1 + {gaps} + gamma*({flows} - lambda)"),
        (diff(L, c_1), f"lambda_1 + {k_sum}"),
        (
            diff(L, lam_1),
            f"c_1 + ({k_sum})/(mu_1*(mu_1 - lambda_1))"
            f" + ({k_sum})*lambda_1/(mu_1*(mu_1 - lambda_1)^2) + gamma",
        ),
    ]
    for i in others:
        idle = f"(mu_{i} - lambda_{i})"
        printed = f"-k_{i}/(mu_{i}*{idle}) - k_{i}*lambda_{i}/(mu_{i}*{idle}^2) + gamma"
        pairs.append((diff(L, game.flows[i - 1]), printed))
    return And(*(Eq(found, parse(printed)) for found, printed in pairs))


def _printed_price(count: int) -> Term:
    squares = " + ".join(f"(mu_{j} - lambda_{j})^2" for j in range(2, count + 1))
    return parse(f"lambda_1*(1/({squares}) + 1/(mu_1 - lambda_1)^2)")


def _games() -> Iterator[tuple[PriceGame, dict[str, Fraction]]]:
    """Games of four and five unequal firms, each with a point to evaluate it at."""
    for count in (4, 5):
        places = range(1, count + 1)
        firms = [firm(*(parse(f"{name}_{i}") for name in ("c", "lambda", "mu"))) for i in places]
        point = {"lambda": Fraction(count), "gamma": Fraction(-2, 3)}
        for i in places:
            point |= {f"mu_{i}": Fraction(i * i + 1), f"lambda_{i}": Fraction(3 * i, 2)}
            point |= {f"c_{i}": Fraction(1, i), f"k_{i}": Fraction(-i, 7)}
        yield PriceGame(firms, lam), point


claim(
    "balance-three-firms",
    three.balance,
    "Three firms have the same full cost exactly when the printed balance equations hold.",
    printed=" and ".join(f"c_1 + {_wait(1)} = c_{i} + {_wait(i)}" for i in (2, 3)),
    assume=three.stable,
)
displayed = _printed_lagrangian(three, L)
written = claim(
    "eq-3-three-firms",
    displayed,
    "For three firms, the Lagrangian is (3) and its derivatives are as printed.",
    printed=displayed,
    assume=three.stable,
)
paper.argue(
    "eq-3",
    "For any number of firms, the Lagrangian is (3) and its derivatives are as printed.",
    lemmas=[written],
    argument="Each further rival adds one term of the same form to the Lagrangian, and a sum "
    "is differentiated term by term. The formulas are also evaluated for four and five firms.",
    check=lambda: (holds(_printed_lagrangian(g, g.reply(0).lagrangian), at) for g, at in _games()),
    expect="checked",
)


paper.uncheckable(
    "eq-4-indices",
    "In (4) the sum runs from $j = 0$, and the balance equations from $i = 0$.",
    "There is no firm 0, so both are read as starting at 1. Likewise $n$ is read as $m$.",
)
written = claim(
    "eq-4-three-firms",
    P_3,
    "For three firms, the first-order conditions give the price (4).",
    printed=_printed_price(3),
    assume=three.stable,
)
claim(
    "eq-4-alike",
    c_m_star,
    "For any number of firms that are alike, the first-order conditions give the price (4).",
    printed="lambda/m*(1/((m - 1)*(mu - lambda/m)^2) + 1/(mu - lambda/m)^2)",
    assume=lam < m * mu,
)
rival = lemma(
    "eq-4-rival",
    Iff(Eq(gamma, ks[1] * diff(W(lam_2, mu_2), lam_2)), Eq(ks[1], gamma * (mu_2 - lam_2) ** 2)),
    "The derivative in a rival's flow fixes that rival's multiplier.",
    assume=lam_2 < mu_2,
)
own = Eq(lam_1 + K, 0) & Eq(c_1 + K * diff(W(lam_1, mu_1), lam_1) + gamma, 0)
summed = lemma(
    "eq-4-sum",
    Eq(c_1, lam_1 * (1 / T + 1 / (mu_1 - lam_1) ** 2)),
    "If the multipliers add up to $gamma*T$, the other two derivatives give the price.",
    assume=(lam_1 < mu_1, Eq(K, gamma * T), own),
)
paper.argue(
    "eq-4",
    "For any number of firms, the first-order conditions give the price (4).",
    lemmas=[written, rival, summed],
    argument="Adding the rivals' multipliers gives $K = gamma*T$, and any firm may be "
    "numbered first. The price is also derived and evaluated for four and five firms.",
    check=lambda: (
        holds(Eq(game.reply(0).solution[c_1], _printed_price(len(game.firms))), at)
        for game, at in _games()
    ),
    expect="checked",
)


flows, rates = three.flows, [mu_1, mu_2, mu_3]
stationary = [
    Eq(price, P_3(*flows[i:], *flows[:i], *rates[i:], *rates[:i]))
    for i, price in enumerate(three.prices)
]
claim(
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
    expect="refuted",
    grade="error",
)
spare, raised = (m - 1) * mu, model.p_hat(c_m_star, (m - 1) * mu)
earned = c_m_star * lam / m
claim(
    "eq-4-nash-corrected",
    Implies(lam <= spare, p * y <= earned) & Implies((spare < lam) & (p >= raised), p * y > earned),
    "For firms that are alike, the solution of (4) is an equilibrium if and only if "
    "$(m - 1)*mu >= lambda$.",
    assume=(lam < m * mu, alike.settled_at(y).subs({c_1: p, c_2: c_m_star})),
    convention="Rivals that are alike and charge one price share their flow evenly, as the "
    "wait rises with the flow. Here $y$ is the flow that the customers leave to the deviator.",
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
