"""Section 4: two firms on a graph."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from derive import And, Carrier, Eq, Implies, Network, NetworkGame, Term, hints, value
from derive.papers.competition import model as m
from derive.papers.competition.claims.many_firms import ks
from derive.papers.competition.graph import EDGES, ROUTES, TRIPS, Stops
from derive.papers.competition.model import W, c_1, c_star, claim, lam, lemma, mu, paper, x, y

TAGS: dict[Stops, str] = {trip: f"{trip[0]}{trip[1]}" for trip in TRIPS}


def _each(declare: Callable[[str, str], Term], name: str, meaning: str) -> dict[Stops, Term]:
    return {
        t: declare(name.format(tag), f"{meaning} from {t[0]} to {t[1]}") for t, tag in TAGS.items()
    }


def _carrier(i: int, rate: Term) -> Carrier:
    rates: dict[Stops, Term] = {
        edge: rate if share == 1 else rate / share.denominator for edge, share in EDGES.items()
    }
    return Carrier(
        _each(paper.real, f"c_{{}}__{i}", f"price of firm {i}"),
        _each(paper.nonnegative, f"lambda_{{}}__{i}", f"flow to firm {i}"),
        {edge: _delay(own) for edge, own in rates.items()},
        rates,
    )


def _delay(rate: Term) -> Callable[[Term], Term]:
    return lambda load: W(load, rate)


demand = _each(paper.positive, "lambda_{}", "arrival rate")
first, second = _carrier(1, m.mu_1), _carrier(2, m.mu_2)
game = NetworkGame(Network(EDGES, ROUTES), first, second, demand)
reply = game.reply(0, ks)

for i, facilities in enumerate(game.facilities, 1):
    for place, (edge, facility) in enumerate(facilities.items(), 1):
        text = f"Wait with firm {i} on the edge from {edge[0]} to {edge[1]}"
        paper.define(f"a_{place}__{i}", facility.wait, text)
L = paper.define("L_G", reply.lagrangian, "The Lagrangian of firm 1 on the graph")
reply = reply.under(L)

ALIKE = {m.mu_1: mu, m.mu_2: mu}
halves = {carrier.flows[trip]: demand[trip] / 2 for carrier in game.carriers for trip in TAGS}
stationary = reply.at(ALIKE | halves)
prices = {
    trip: paper.define(
        f"c_{tag}_star",
        stationary[first.prices[trip]],
        f"The first-order price from {trip[0]} to {trip[1]}, for firms that are alike",
    )
    for trip, tag in TAGS.items()
}
loads = {edge: game.load(edge, demand) for edge in game.users}
capacities = {edge: rate.subs(ALIKE) for edge, rate in (first.capacities or {}).items()}
viable = [loads[1, 2] < 2 * mu, loads[2, 3] < mu, loads[2, 4] < mu]
covered = [loads[edge] <= capacities[edge] for edge in loads]
earned = sum(prices[trip] * demand[trip] / 2 for trip in TAGS)
# Firm 1 moves, while firm 2 keeps the first-order prices and has the remaining passengers.
rest = {trip: demand[trip] - first.flows[trip] for trip in TAGS}
AGAINST = (
    ALIKE | {second.prices[t]: prices[t] for t in TAGS} | {second.flows[t]: rest[t] for t in TAGS}
)
feasible = [*(first.flows[trip] <= demand[trip] for trip in TAGS), game.stable.subs(AGAINST)]
regrets = {trip: game.regret(0, trip).subs(AGAINST) for trip in TAGS}
retained = paper.define(
    "E",
    And(*(regret <= 0 for regret in regrets.values())),
    "Firm 1 has passengers on a trip only if it is no dearer than firm 2, which charges the "
    "first-order prices. Every equilibrium of the passengers meets this condition",
)
no_gain = Implies(retained, game.profits[0] <= earned)
additive = [Eq(prices[1, end], prices[1, 2] + prices[2, end]) for end in (3, 4)]
TABLE_DEMAND = dict(zip(demand.values(), (1, 1, 2, 3, 1), strict=True))

COSTS = (
    "c_12__1 + a_1__1",
    "c_23__1 + a_2__1",
    "c_24__1 + a_3__1",
    "c_13__1 + a_1__1 + a_2__1",
    "c_14__1 + a_1__1 + a_3__1",
)
GAPS = [f"{own} - {own.replace('__1', '__2').replace('+', '-')}" for own in COSTS]


paper.section("Two firms on a graph")


def _copied(id: str, formula: Term | str, text: str, **options: Any) -> None:
    options = {"assume": game.stable, **options}
    claim(id, formula, text, printed=formula, **options)


paper.uncheckable(
    "graph-matrix",
    "The matrix of arrival rates, and Figure 1.",
    "Both are definitions. In our copy the matrix's last row has three entries and the figure "
    "is missing, so the graph is built from the edges and routes that the text lists.",
)
displayed = []
for i in (1, 2):
    trunk = f"lambda_12__{i} + lambda_13__{i} + lambda_14__{i}"
    displayed.append(f"a_1__{i} = ({trunk})/(mu_{i}*(mu_{i} - ({trunk})))")
    for place, end in ((2, 3), (3, 4)):
        branch = f"lambda_1{end}__{i} + lambda_2{end}__{i}"
        displayed.append(f"a_{place}__{i} = ({branch})/(mu_{i}/2*(mu_{i}/2 - ({branch})))")
_copied("graph-waits", " and ".join(displayed), "The waits on the three edges are as printed.")
claim(
    "graph-balance",
    game.balance,
    "Each trip costs the same with both firms exactly when the five printed equations hold.",
    printed=" and ".join(f"{own} = {own.replace('__1', '__2')}" for own in COSTS),
    assume=game.stable,
)
profit = " + ".join(f"lambda_{tag}__1*c_{tag}__1" for tag in TAGS.values())
claim(
    "graph-lagrangian",
    L,
    "The Lagrangian of firm 1 is as printed, with the superscript $i$ read as 1.",
    printed=" + ".join((profit, *(f"k_{n}*({gap})" for n, gap in enumerate(GAPS, 1)))),
    assume=game.stable,
)


def along(tag: str, *parts: tuple[str, int]) -> str:
    """What the first firm gains on a trip the second loses, so both flows vary."""
    own, rival = f"lambda_{tag}__1", f"lambda_{tag}__2"
    terms = (f"({k})*(diff(a_{n}__1, {own}) + diff(a_{n}__2, {rival}))" for k, n in parts)
    return f"diff(L_G, {own}) - diff(L_G, {rival}) = c_{tag}__1 + {' + '.join(terms)}"


trunk_row = ("k_1 + k_4 + k_5", 1)
displays = [
    *(f"diff(L_G, c_{t}__1) = lambda_{t}__1 + k_{n}" for n, t in enumerate(TAGS.values(), 1)),
    along("12", trunk_row),
    along("23", ("k_2 + k_4", 2)),
    along("24", ("k_3 + k_5", 3)),
    along("13", trunk_row, ("k_2 + k_4", 2)),
]
_copied(
    "graph-dL",
    " and ".join(displays),
    "Its derivatives in the five prices and the first four flows are as printed, where a "
    "passenger that firm 1 gains is one that firm 2 loses.",
)
flows = dict.fromkeys((*first.flows.values(), *second.flows.values()), 1)
posted = dict.fromkeys((*first.prices.values(), *second.prices.values()), 1)
_copied(
    "graph-dL-14",
    along("14", trunk_row, ("k_3 + k_5", 2)),
    "The derivative in $lambda_14__1$ ends with the waits $a_2__1$ and $a_2__2$.",
    witness={m.mu_1: 6, m.mu_2: 6, **flows, **posted, **dict.fromkeys(ks, -1)},
    expect="refuted",
    grade="slip",
)
claim(
    "graph-dL-14-corrected",
    along("14", trunk_row, ("k_3 + k_5", 3)),
    "That derivative ends with $a_3__1$ and $a_3__2$, as the printed $c_14_star$ presumes.",
    assume=game.stable,
)


total = "(lambda_12 + lambda_13 + lambda_14)"
trunk = f"{total}/(mu*(mu - {total}/2)) + {total}^2/(2*mu*(mu - {total}/2)^2)"
stray = f"(lambda_14 + lambda_14 + lambda_14)/(2*mu*(mu - {total}/2)^2)"
upper, lower = (
    f"{own}/(mu/2*(mu/2 - {own}/2)) + {own}^2/(mu*(mu/2 - {own}/2)^2)"
    for own in ("(lambda_23 + lambda_13)", "(lambda_24 + lambda_14)")
)
printed = (trunk, upper, lower, f"{trunk} + {upper}", f"{trunk} + {lower}")
for (trip, tag), formula in zip(TAGS.items(), printed, strict=True):
    claim(
        f"c{tag}",
        prices[trip],
        f"For firms that are alike, the first-order price from {trip[0]} to {trip[1]} is as "
        f"printed{', but for a stray term in our copy' if tag == '13' else ''}.",
        printed=formula,
        assume=viable,
    )
claim(
    "c13-extracted",
    prices[1, 3],
    "The price from 1 to 3 has a further term, whose numerator is $lambda_14$ three times.",
    printed=f"{trunk} + {stray} + {upper}",
    assume=viable,
    witness={mu: 10, **TABLE_DEMAND},
    expect="refuted",
    grade="extraction",
)
claim(
    "c13-extracted-corrected",
    And(*additive),
    "The price of a trip over two edges is the sum of their prices.",
    assume=viable,
)


def deviation(rate: int) -> dict[Term, Term | Fraction | int]:
    """Flows that leave firm 2 nearly all of one branch, and the prices that balance them."""
    kept = (1, Fraction(1, 10), Fraction(1, 2), Fraction(1, 2), 1)
    point: dict[Term, Term | Fraction | int] = {
        mu: rate,
        **TABLE_DEMAND,
        **dict(zip(first.flows.values(), kept, strict=True)),
    }
    for trip, price in first.prices.items():
        gap = game.cost(1, trip) - game.cost(0, trip)
        point[price] = value(gap.subs({**AGAINST, price: 0}), point)
    return point


def _edge_by_edge(peak: str) -> list[hints.Hint]:
    """The firm's gain is a sum of gains on single edges and of its passengers' regrets."""
    waits = [{e: f.wait.subs(AGAINST) for e, f in own.items()} for own in game.facilities]
    steps, gains = [hints.use("c13-extracted-corrected")], {}
    for e, load in loads.items():
        own, rival = game.load(e, first.flows), game.load(e, rest)
        gain = own * (prices[e] + waits[1][e] - waits[0][e]) - prices[e] * load / 2
        used = hints.use(peak, {c_1: prices[e], x: rival, y: own, lam: load, mu: capacities[e]})
        steps.append(hints.lemma(gain <= 0, by=used))
        gains[f"s_{TAGS[e]}"] = gain
    parts = {f"t_{TAGS[trip]}": regret for trip, regret in regrets.items()} | gains
    summed = Eq(game.profits[0], sum(parts.values()) + earned)
    return [
        *steps,
        hints.hide(**{f"w_{tag}": prices[trip] for trip, tag in TAGS.items()}),
        hints.hide(
            **{f"u_{k}": wait for k, wait in enumerate((*waits[0].values(), *waits[1].values()))}
        ),
        hints.lemma(summed),
        hints.hide(**parts, h=game.profits[0], g=earned),
    ]


peak = lemma(
    "peak-edge",
    y * (c_1 + W(x, mu) - W(y, mu)) - c_1 * lam / 2 <= 0,
    "On one edge that its rival can carry alone, a firm earns no more at any flow.",
    assume=(Eq(c_1, c_star), lam <= mu, Eq(x + y, lam), x < mu, y < mu),
)
claim(
    "graph-nash",
    no_gain,
    "These prices are an equilibrium: firm 1 earns no more at any five prices, however the "
    "passengers settle.",
    assume=(*viable, *feasible),
    added=covered,
    witness=deviation(7),
    by=_edge_by_edge(peak.id),
    grade="error",
)
