"""Tables 1 and 2, regenerated whole and compared with the cells that survive in our copy."""

from fractions import Fraction

from derive import And, Eq, Network, Term, diff, hints, parse, value
from derive.model.pricing import Server, compete, compete_on
from derive.papers.competition import model as m
from derive.papers.competition.claims import on_graph
from derive.papers.competition.claims.two_firms import SOLUTION, moved_flows, moved_profit, verdict
from derive.papers.competition.graph import EDGES, ROUTES
from derive.papers.competition.model import claim, lam, mu, mu_1, mu_2, paper, y

LOST = "-"
COLUMNS_1 = (m.c_1_star, m.c_2_star, m.lam_1_star, m.lam_2_star)
TABLE_1 = {
    (7, 6): "5.41 5.1 5.15 4.85",
    (7, 7): "2.5 2.5 5 5",
    (8, 6): "4.04 3.64 5.25 4.75",
    (8, 7): "- - - -",
    (8, 8): "1.11 1.11 5 5",
    (9, 6): "3.4 2.98 5.33 4.67",
    (9, 7): "1.4 1.26 5.27 4.73",
    (9, 8): "- - - -",
    (9, 9): "0.625 0.625 5 5",
    (10, 6): "- - 5.39 4.61",
    (10, 7): "- - - -",
    (10, 8): "- - - -",
    (10, 9): "0.52 0.59 5.13 4.87",
    (10, 10): "0.4 0.4 5 5",
}
RATES_2 = range(10, 16)
TABLE_2 = {
    (1, 2): "0.089 0.069 0.055 0.045 0.038 0.032",
    (2, 3): "0.44 0.327 0.25 0.198 0.16 0.13",
    (2, 4): "- - - - - 0.083",
    (1, 3): "- 0.396 - - - -",
    (1, 4): "0.33 0.258 0.204 0.165 0.137 0.115",
}
Cell = tuple[Term, str]  # the derived quantity, and the digits printed for it


def _row_1(rates: tuple[int, int]) -> list[Cell]:
    point = {lam: 10, mu_1: rates[0], mu_2: rates[1]}
    return [(c.subs(point), s) for c, s in zip(COLUMNS_1, TABLE_1[rates].split(), strict=True)]


def _row_2(trip: tuple[int, int]) -> list[Cell]:
    pairs = zip(RATES_2, TABLE_2[trip].split(), strict=True)
    return [(on_graph.prices[trip].subs({mu: r, **on_graph.TABLE_DEMAND}), s) for r, s in pairs]


def _half_unit(printed: str) -> Fraction:
    """Half of the last place. The tables drop trailing zeros, and keep at least two places."""
    return Fraction(1, 2 * 10 ** max(2, len(printed.partition(".")[2])))


def _rounds(cells: list[Cell]) -> Term:
    kept = [(found, printed) for found, printed in cells if printed != LOST]
    return And(*(abs(found - parse(s)) <= _half_unit(s) for found, s in kept))


def _compared(cell: Cell) -> str:
    found, printed = cell
    number = value(found)
    digits = f"{float(number):.4f}"
    if printed == LOST:
        return f"{digits} (lost)"
    rounds = abs(Fraction(str(number)) - Fraction(printed)) <= _half_unit(printed)
    return f"{digits} ({printed})" if rounds else f"{digits} (not {printed})"


def _answer(nash: bool | None) -> str:
    return {True: "yes", False: "no", None: "undecided"}[nash]


def _rows_1() -> list[list[object]]:
    return [
        [
            *rates,
            *map(_compared, _row_1(rates)),
            _answer(compete([Server(Fraction(rate)) for rate in rates], 10).nash),
        ]
        for rates in TABLE_1
    ]


def _rows_2() -> list[list[object]]:
    demand = {trip: on_graph.TABLE_DEMAND[symbol] for trip, symbol in on_graph.demand.items()}
    rows = []
    for rate, *cells in zip(RATES_2, *map(_row_2, TABLE_2), strict=True):
        servers = {edge: [Server(rate * share)] * 2 for edge, share in EDGES.items()}
        outcome = compete_on(Network(EDGES, ROUTES), servers, demand)
        rows.append([rate, *map(_compared, cells), _answer(outcome.nash)])
    return rows


def _cells(id: str, cells: list[Cell], text: str) -> None:
    formula = _rounds(cells)
    claim(id, formula, text, printed=formula)


def _misprint(id: str, cell: Cell, right: str, where: str) -> None:
    def between(digits: str) -> Term:
        ends = (Fraction(digits) + side * _half_unit(digits) for side in (-1, 1))
        return (cell[0] >= next(ends)) & (cell[0] <= next(ends))

    wrong = between(cell[1])
    text = f"{where} rounds to {cell[1]}."
    claim(id, wrong, text, printed=wrong, expect="refuted", grade="extraction")
    claim(f"{id}-corrected", between(right), f"{where} rounds to {right}.")


paper.section("Table 1")
cells = [cell for rates in TABLE_1 for cell in _row_1(rates) if cell[1] != LOST]
odd = _row_1((10, 9))[1]
_misprint("table-1-10-9", odd, "0.49", "At $mu_1 = 10$ and $mu_2 = 9$ the price $c_2_star$")
_cells(
    "table-1-values",
    [cell for cell in cells if cell != odd],
    f"The other {len(cells) - 1} numbers that survive of Table 1 are the solution of the "
    "system, rounded.",
)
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
lost = sum(row.split().count(LOST) for row in TABLE_1.values())
paper.uncheckable(
    "table-1-lost",
    f"{lost} numbers of Table 1, and the $p_1_star$ and $p_2_star$ of its caption.",
    "The numbers are missing from our copy, and are regenerated without comparison. The "
    "paper does not define the two symbols.",
)
paper.table(
    "table-1",
    "Regenerated at $lambda = 10$. The printed value follows in brackets, unless "
    "it is lost from our copy.",
    ("$mu_1$", "$mu_2$", "$c_1_star$", "$c_2_star$", "$lambda_1$", "$lambda_2$", "Nash"),
    _rows_1,
)


paper.section("Table 2")
cells = [cell for trip in TABLE_2 for cell in _row_2(trip) if cell[1] != LOST]
odd = _row_2((1, 4))[1]
_misprint("table-2-c14", odd, "0.257", "At $mu = 11$ the price $c_14_star$")
_cells(
    "table-2",
    [cell for cell in cells if cell != odd],
    f"The other {len(cells) - 1} numbers that survive of Table 2 are the first-order prices, "
    "rounded.",
)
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
lost = sum(row.split().count(LOST) for row in TABLE_2.values())
paper.uncheckable(
    "table-2-lost",
    f"{lost} numbers of Table 2.",
    "They are missing from our copy, and are regenerated without comparison.",
)
paper.table(
    "table-2",
    "Regenerated, with rows and columns exchanged. The printed value follows in "
    "brackets, unless it is lost from our copy.",
    ("$mu$", *(f"$c_{tag}_star$" for tag in on_graph.TAGS.values()), "Nash"),
    _rows_2,
)
