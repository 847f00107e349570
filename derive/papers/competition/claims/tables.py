"""Tables 1 and 2, regenerated whole and compared with the cells that survive in our copy."""

from fractions import Fraction

from derive import And, Eq, Network, PrintedTable, Term, diff, hints, rounds_to
from derive.model.pricing import Server, compete, compete_on
from derive.papers.competition import model as m
from derive.papers.competition.claims import on_graph
from derive.papers.competition.claims.two_firms import SOLUTION, moved_flows, moved_profit, verdict
from derive.papers.competition.graph import EDGES, ROUTES
from derive.papers.competition.model import claim, lam, mu, mu_1, mu_2, paper, y

TABLE_1 = PrintedTable(
    (mu_1, mu_2),
    {f"${name}$": name for name in (m.c_1_star, m.c_2_star, m.lam_1_star, m.lam_2_star)},
    """
    7   6   5.41   5.1    5.15  4.85
    7   7   2.5    2.5    5     5
    8   6   4.04   3.64   5.25  4.75
    8   7   ?      ?      ?     ?
    8   8   1.11   1.11   5     5
    9   6   3.4    2.98   5.33  4.67
    9   7   1.4    1.26   5.27  4.73
    9   8   ?      ?      ?     ?
    9   9   0.625  0.625  5     5
    10  6   ?      ?      5.39  4.61
    10  7   ?      ?      ?     ?
    10  8   ?      ?      ?     ?
    10  9   0.52   0.59   5.13  4.87
    10  10  0.4    0.4    5     5
    """,
    at={lam: 10},
    places=2,
)
TABLE_2 = PrintedTable(
    mu,
    {f"${price}$": price for price in on_graph.prices.values()},
    """
    10  0.089  0.44   ?      ?      0.33
    11  0.069  0.327  ?      0.396  0.258
    12  0.055  0.25   ?      ?      0.204
    13  0.045  0.198  ?      ?      0.165
    14  0.038  0.16   ?      ?      0.137
    15  0.032  0.13   0.083  ?      0.115
    """,
    at=on_graph.TABLE_DEMAND,
)
ANSWERS = {True: "yes", False: "no", None: "undecided"}
BRACKETS = "The printed value follows in brackets, unless it is lost from our copy."


def _nash_1(*rates: Fraction) -> str:
    return ANSWERS[compete(list(map(Server, rates)), 10).nash]


def _nash_2(rate: Fraction) -> str:
    demand = {trip: on_graph.TABLE_DEMAND[symbol] for trip, symbol in on_graph.demand.items()}
    servers = {edge: [Server(rate * share)] * 2 for edge, share in EDGES.items()}
    return ANSWERS[compete_on(Network(EDGES, ROUTES), servers, demand).nash]


def _misprint(id: str, price: Term, printed: str, right: str, where: str) -> None:
    wrong, text = rounds_to(price, printed), f"{where} rounds to {printed}."
    claim(id, wrong, text, printed=wrong, expect="refuted", grade="extraction")
    claim(f"{id}-corrected", rounds_to(price, right), f"{where} rounds to {right}.")


paper.section("Table 1")
odd, where = m.c_2_star.subs({lam: 10, mu_1: 10, mu_2: 9}), "At $mu_1 = 10$ and $mu_2 = 9$"
_misprint("table-1-10-9", odd, "0.59", "0.49", f"{where} the price $c_2_star$")
others = TABLE_1.replaced("$c_2_star$", {"10 9": "?"}).agrees()
text = "The other 37 numbers that survive of Table 1 are the solution of the system, rounded."
claim("table-1-values", others, text, printed=others)
listed = (Eq(lam, 10), mu_2 >= 6, mu_2 <= mu_1, mu_1 <= 10)
m.error(
    "table-1",
    moved_profit <= m.lam_1_star * m.c_1_star,
    "The prices of Table 1 are equilibrium prices.",
    assume=(*listed, *moved_flows),
    witness={lam: 10, mu_1: 10, mu_2: 9, y: "11/10"},
)
claim(
    "table-1-corrected",
    verdict.subs(SOLUTION),
    "Of the 14 entries of Table 1, only the one with $mu_1 = mu_2 = 10$ is an equilibrium.",
    assume=listed,
    by=hints.use("asym-system-corrected"),
)
bend = paper.define(
    "B",
    diff(moved_profit, y, 2).subs({y: m.lam_1_star}).subs({lam: 10}),
    "The second derivative of the faster firm's profit in its flow, at an entry of Table 1",
    of=(mu_1, mu_2),
)
troughs = ((7, 6), (8, 6), (9, 6), (10, 6), (9, 7), (10, 7))
claim(
    "table-1-minima",
    And(*(bend(first, second) > 0 for first, second in troughs)),
    "At six entries the faster firm's profit is at a local minimum, so these are not even "
    "local equilibria.",
)
paper.uncheckable(
    "table-1-lost",
    "18 numbers of Table 1, and the $p_1_star$ and $p_2_star$ of its caption.",
    "The numbers are missing from our copy, and are regenerated without comparison. The "
    "paper does not define the two symbols.",
)
paper.table("table-1", f"Regenerated at $lambda = 10$. {BRACKETS}", *TABLE_1.compared(Nash=_nash_1))

paper.section("Table 2")
odd = on_graph.prices[1, 4].subs({mu: 11, **on_graph.TABLE_DEMAND})
_misprint("table-2-c14", odd, "0.258", "0.257", "At $mu = 11$ the price $c_14_star$")
others = TABLE_2.replaced("$c_14_star$", {"11": "?"}).agrees()
text = "The other 19 numbers that survive of Table 2 are the first-order prices, rounded."
claim("table-2", others, text, printed=others)
given = [Eq(symbol, size) for symbol, size in on_graph.TABLE_DEMAND.items()]
claim(
    "table-2-nash",
    on_graph.no_gain,
    "At the arrival rates of Table 2 the first-order prices are an equilibrium, for every "
    "$mu >= 8$ and so throughout the table.",
    assume=(*given, mu >= 8, *on_graph.feasible),
    witness=on_graph.deviation(8),
    by=hints.use("graph-nash"),
)
paper.uncheckable(
    "table-2-lost",
    "10 numbers of Table 2.",
    "They are missing from our copy, and are regenerated without comparison.",
)
caption = f"Regenerated, with rows and columns exchanged. {BRACKETS}"
paper.table("table-2", caption, *TABLE_2.compared(Nash=_nash_2))
