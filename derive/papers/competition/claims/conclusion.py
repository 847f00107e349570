"""Section 5: how prices depend on the service rates."""

from derive import And, Eq, diff, hints, parse
from derive.papers.competition.best_replies import SIGNS
from derive.papers.competition.claims.on_graph import TAGS, demand, loads, prices, viable
from derive.papers.competition.model import (
    G,
    c_1_star,
    c_2_star,
    c_star,
    lam,
    lam_1_star,
    mu,
    mu_1,
    mu_2,
    paper,
    x,
)


def declare() -> None:
    paper.section("Conclusion")
    slopes = {trip: diff(price, mu) for trip, price in prices.items()}
    falling = [slopes[edge] < 0 for edge in loads]
    sums = [Eq(slopes[1, end], slopes[1, 2] + slopes[2, end]) for end in (3, 4)]
    paper.claim(
        "concl-1",
        And(*(slope < 0 for slope in slopes.values())),
        "The higher the firms' common service rate, the lower every price on the graph.",
        assume=viable,
        by=[
            hints.lemma(And(*falling, *sums)),
            hints.hide(**{f"s_{TAGS[trip]}": slope for trip, slope in slopes.items()}),
            hints.keep(*falling, *sums),
        ],
        expect="proved",
    )
    z, unequal = parse("z"), (mu_2 < mu_1, lam < 2 * mu_2)
    paper.claim(
        "concl-1-unequal",
        c_1_star > c_2_star,
        "Between two unequal firms the order is the other way: the faster has the higher price.",
        assume=unequal,
        by=[
            hints.use("lambda-1-star-balanced"),
            hints.hide(z=lam_1_star),
            hints.lemma(Eq(G(z), 0)),
            hints.use("asym-bounds", x=z),
            hints.lemma(G(lam / 2) < 0, by=hints.keep(*SIGNS, *unequal)),
            hints.lemma(
                2 * z > lam,
                by=hints.cases((2 * z < lam, hints.hide(u=G(z))), Eq(2 * z, lam), 2 * z > lam),
            ),
            hints.keep(*SIGNS, 2 * z > lam, z < mu_1, lam - z < mu_2),
        ],
        expect="proved",
    )
    edge = paper.lemma(
        "branch",
        c_star.subs({lam: x, mu: mu / 2}) > c_star,
        "An edge with half the service rate and at least half the load has the higher price.",
        assume=(x < mu, lam <= 2 * x),
        expect="proved",
    )
    dearer = And(*(prices[2, end] > prices[1, 2] for end in (3, 4)))
    paper.claim(
        "concl-2",
        dearer,
        "Both branches are dearer than the trunk, as they are at the arrival rates of Table 2.",
        assume=viable,
        added=[2 * loads[2, end] >= loads[1, 2] for end in (3, 4)],
        witness={mu: 10, **dict.fromkeys(demand.values(), "1/2"), demand[1, 2]: 7},
        by=[hints.use(edge, x=loads[2, end], **{"lambda": loads[1, 2]}) for end in (3, 4)],
        expect="proved",
        grade="slip",
    )
