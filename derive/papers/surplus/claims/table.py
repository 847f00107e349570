"""Section 4.4: Table 1, cell by cell, and what the paper reads from it."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from derive import And, Eq, Implies, Term, holds, oo, value
from derive.papers.surplus import model as m
from derive.papers.surplus.claims import optimum as best
from derive.papers.surplus.model import S_p, claim, define, paper
from derive.papers.surplus.points import each_policy

PARAMETERS: dict[str, Fraction | float] = {"a": 120, "b": 0.1, "c": 0.3, "lambda_p": 6, "mu": 12}
PARAMETERS["psi"] = (1 + (Fraction("0.2") * 12) ** 2) / 2
PRINTED = [
    line.split()
    for line in """
    0.29   0       0.1775  1196.4  0.5977   212.36
    0.35   0       1.4556  1182.7  0.9242   1721.54
    0.45   0       3.5858  1157.4  2.23     4150.20
    0.75   0.011   5.6655  1085    19.432   6147.07
    1      0.025   5.6655  1085    19.1672  6147.07
    8      0.6715  5.6655  1108.1  11.754   6277.94
    9.823  1       5.6655  1113.9  9.8233   6310.80
    10     1.0389  5.6655  1144    9.6359   6481.33
    12     1.624   5.6655  1208    7.5178   6843.92
    19     inf     5.6719  1141.7  0.5195   6475.61
    23     inf     5.72    1141.2  0.5264   6527.66
    32     inf     5.799   1140.4  0.5359   6613.18
    """.strip().splitlines()
]
CORRECT_PRICES = {"10": "1114.44", "12": "1120.79"}
CORRECT_REVENUES = (
    *("212.38", "1721.52", "4150.32", "6147.35", "6151.85", "6277.85"),
    *("6310.67", "6313.85", "6349.85", "6475.72", "6533.62", "6613.21"),
)


def _column(name: str, term: Term, what: str) -> Term:
    return define(name, term.subs(PARAMETERS), f"Optimal {what} at the parameters of Table 1", S_p)


weight = _column("beta_T", best.weight, "weight, where it is finite,")
rate = _column("lambda_T", best.rate, "rate")
price = _column("theta_T", best.price, "price")
promise = _column("S_T", best.promise, "promise")
revenue = _column("O_T", best.revenue, "revenue")
COLUMNS = (weight, rate, price, promise, revenue)
_static_from = define("I_T", m.I_u.subs(PARAMETERS), "The end $I_u$ at the parameters of Table 1")


def _unit(digits: str) -> Fraction:
    """The last place. The weight 1 is held to four places, as its neighbours are."""
    return Fraction(1, 10 ** (4 if digits == "1" else len(digits.partition(".")[2])))


def _agrees(computed: Term, digits: str) -> Term:
    """A weight printed as 0 is taken to be exact."""
    return Eq(computed, 0) if digits == "0" else abs(computed - Fraction(digits)) < _unit(digits)


def _cell(column: Term, level: str, digits: str) -> Term:
    if digits == "inf":
        return _static_from <= Fraction(level)
    return _agrees(column(Fraction(level)), digits)


def _cells(column: Term, rows: list[list[str]] = PRINTED) -> Term:
    place = 1 + COLUMNS.index(column)
    return And(*(_cell(column, row[0], row[place]) for row in rows))


paper.section("Table 1")
paper.convention(
    "A cell of Table 1 agrees with the model if it is within one unit of its last digit. The "
    "regenerated tables say which cells are rounded and which are cut off."
)
for _id, _term in (("beta", weight), ("rate", rate), ("promise", promise)):
    _text = f"All twelve cells of Table 1 for the {_id.replace('beta', 'weight')} agree."
    _all = _cells(_term)
    claim(f"table-1-{_id}", _all, _text, printed=_all, alone=True)
m.slip(
    "table-1",
    _cells(price) & _cells(revenue),
    "Table 1 gives the optimal price and revenue at twelve values of $S_p$.",
    alone=True,
)
_corrected = [
    [level, *row[:2], CORRECT_PRICES.get(level, row[2]), row[3], earned]
    for (level, *row), earned in zip(PRINTED, CORRECT_REVENUES, strict=True)
]
claim(
    "table-1-corrected",
    _cells(price, _corrected) & _cells(revenue, _corrected),
    "The prices 1144 and 1208 should be 1114.44 and 1120.79; the other ten agree. The revenues "
    "should be as regenerated.",
    alone=True,
)
claim(
    "table-1-products",
    And(*(_agrees(paper.read(r[2]) * Fraction(r[3]), r[5]) for r in PRINTED)),
    "Each printed revenue is the printed rate times the printed price, the two wrong prices "
    "included.",
    argued="So those are not damage to our copy, and rounding explains the other revenues.",
    alone=True,
)


def _compared(column: Term, level: str, digits: str) -> tuple[Term | str, str]:
    """The computed value, and how the printed one comes from it."""
    at = {S_p: Fraction(level)}
    if column is weight and holds(_static_from <= S_p, at):
        return oo, "exact" if digits == "inf" else "differs"
    computed = value(column, at)
    shown = f"{float(computed):.{2 if column in (price, revenue) else 5}f}"
    if digits == "0":
        return (digits, "exact") if computed == 0 else (shown, "differs")
    excess, unit = Fraction(str(computed)) - Fraction(digits), _unit(digits)
    if abs(excess) <= unit / 2:
        return shown, "rounded"
    return shown, "cut off" if 0 < excess < unit else "differs"


@cache
def comparison() -> list[list[tuple[str, Term | str, str]]]:
    """For each row and column of Table 1: the printed cell, the computed one, and the match."""
    return [
        [
            (digits, *_compared(column, level, digits))
            for column, digits in zip(COLUMNS, row, strict=True)
        ]
        for level, *row in PRINTED
    ]


def _table(id: str, caption: str, first: int, *names: str) -> None:
    def rows() -> Iterator[list[Term | str]]:
        for (level, *_), cells in zip(PRINTED, comparison(), strict=True):
            texts = (text for cell in cells[first : first + len(names)] for text in cell)
            yield [level, *(oo if text == "inf" else text for text in texts)]

    headings = (h for name in names for h in (f"${name}$ printed", "computed", "match"))
    paper.table(id, caption, ["$S_p$", *headings], lambda: list(rows()))


_table(
    "table-1-weight-and-rate",
    "Regenerated at $a = 120$, $b = 0.1$, $c = 0.3$, $lambda_p = 6$, $mu = 12$ and $sigma = 0.2$.",
    0,
    "beta",
    "lambda_s",
)
_table("table-1-price-and-promise", "Two printed prices differ.", 2, "theta", "S_s")
_table(
    "table-1-revenue", "The printed revenues come from the printed prices and rates.", 4, "O_star"
)

paper.section("What the paper reads from Table 1")
_before, _after = Fraction("9.823"), 10
m.slip(
    "remark-table",
    _agrees(price(_before), "1113.9") & _agrees(price(_after), "1144"),
    "Raising $S_p$ from 9.823 to 10 lifts the optimal price from 1113.9 to 1144.",
    alone=True,
)
claim(
    "remark-table-corrected",
    And(
        _agrees(price(_after) - price(_before), "0.56"),
        _agrees(revenue(_after) - revenue(_before), "3.186"),
    ),
    "The price rises by 0.56, not by 30.1, and the revenue by 3.186, not by 170.53.",
    alone=True,
)
claim(
    "both-benefit",
    And(
        revenue(_after) > revenue(_before),
        promise(_after) < promise(_before),
        weight(_after) > weight(_before),
    ),
    "Both players benefit from that change: the provider earns more and, by a larger weight, the "
    "users wait less.",
    alone=True,
    convention="The users' benefit is the shorter wait, as the paper's example has it.",
)
claim(
    "both-benefit-payoff",
    Eq(rate(_after), rate(_before)),
    "The users' payoff in the game, their rate, does not change.",
    argued="The higher price takes back the whole value of the shorter wait.",
    alone=True,
)
claim(
    "remark-2",
    (m.I_l < m.I_u) & Implies((m.I_l < S_p) & (S_p < m.I_u), m.B(m.l1, S_p) > 0),
    "Under the condition on the demand in Section 2 and Step 4, there is a middle range of $S_p$ "
    "in which the optimal weight is positive and finite.",
    assume=m.a > m.a_l,
)
_room = m.mu * m.phi * (S_p - m.S_hat) / m.psi
claim(
    "remark-2-volume",
    each_policy(lambda primary, secondary: Implies(primary <= S_p, m.x <= _room)),
    "A low $S_p$ allows little volume: a feasible rate is at most a multiple of $S_p - S_hat_p$.",
    assume=m.stable,
)
