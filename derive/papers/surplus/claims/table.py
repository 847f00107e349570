"""Section 4.4: Table 1, cell by cell, and what the paper reads from it."""

from fractions import Fraction

from derive import And, Eq, Implies, Piecewise, PrintedTable, Term, oo, rounds_to
from derive.papers.surplus import model as m
from derive.papers.surplus.claims import optimum as best
from derive.papers.surplus.model import S_p, claim, define, paper
from derive.papers.surplus.points import each_policy

PARAMETERS: dict[str, Fraction | float] = {"a": 120, "b": 0.1, "c": 0.3, "lambda_p": 6, "mu": 12}
PARAMETERS["psi"] = (1 + (Fraction("0.2") * 12) ** 2) / 2


def _column(name: str, term: Term, what: str) -> Term:
    return define(name, term.subs(PARAMETERS), f"Optimal {what} at the parameters of Table 1", S_p)


weight = _column("beta_T", best.weight, "weight, where it is finite,")
rate = _column("lambda_T", best.rate, "rate")
price = _column("theta_T", best.price, "price")
promise = _column("S_T", best.promise, "promise")
revenue = _column("O_T", best.revenue, "revenue")
_static_from = define("I_T", m.I_u.subs(PARAMETERS), "The end $I_u$ at the parameters of Table 1")
_weight = Piecewise((oo, _static_from <= S_p), (weight, True))
BETA, RATE, PRICE, PROMISE, REVENUE = "$beta$", "$lambda_s$", "$theta$", "$S_s$", "$O_star$"
TABLE = PrintedTable(
    S_p,
    {BETA: _weight, RATE: rate, PRICE: price, PROMISE: promise, REVENUE: revenue},
    """
    0.29   =0      0.1775  1196.4  0.5977   212.36
    0.35   =0      1.4556  1182.7  0.9242   1721.54
    0.45   =0      3.5858  1157.4  2.23     4150.20
    0.75   0.011   5.6655  1085    19.432   6147.07
    1      0.025   5.6655  1085    19.1672  6147.07
    8      0.6715  5.6655  1108.1  11.754   6277.94
    9.823  1.0000  5.6655  1113.9  9.8233   6310.80
    10     1.0389  5.6655  1144    9.6359   6481.33
    12     1.624   5.6655  1208    7.5178   6843.92
    19     inf     5.6719  1141.7  0.5195   6475.61
    23     inf     5.72    1141.2  0.5264   6527.66
    32     inf     5.799   1140.4  0.5359   6613.18
    """,
    cut=True,
)

paper.section("Table 1")
paper.convention(
    "A cell of Table 1 agrees with the model if it is the model's value, rounded or cut off. A "
    "weight printed as 0 is taken to be exact, and the weight 1 is held to four places."
)
for _id, _heading in (("beta", BETA), ("rate", RATE), ("promise", PROMISE)):
    _text = f"All twelve cells of Table 1 for the {_id.replace('beta', 'weight')} agree."
    _all = TABLE.agrees(_heading)
    claim(f"table-1-{_id}", _all, _text, printed=_all, alone=True)
m.slip(
    "table-1",
    TABLE.agrees(PRICE, REVENUE),
    "Table 1 gives the optimal price and revenue at twelve values of $S_p$.",
    alone=True,
)
_earned = (
    "212.38 1721.52 4150.32 6147.35 6151.85 6277.85 6310.67 6313.85 6349.85 6475.72 6533.62 6613.21"
)
_revenues = dict(zip((row[0] for row in TABLE.rows), _earned.split(), strict=True))
_corrected = TABLE.replaced(PRICE, {"10": "1114.44", "12": "1120.79"}).replaced(REVENUE, _revenues)
claim(
    "table-1-corrected",
    _corrected.agrees(PRICE, REVENUE),
    "The prices 1144 and 1208 should be 1114.44 and 1120.79; the other ten agree. The revenues "
    "should be as regenerated.",
    alone=True,
)
claim(
    "table-1-products",
    And(*(rounds_to(f"{row[2]}*{row[3]}", row[5], cut=True) for row in TABLE.rows)),
    "Each printed revenue is the printed rate times the printed price, the two wrong prices "
    "included.",
    argued="So those are not damage to our copy, and rounding explains the other revenues.",
    alone=True,
)
paper.table(
    "table-1-weight-and-rate",
    "Regenerated at $a = 120$, $b = 0.1$, $c = 0.3$, $lambda_p = 6$, $mu = 12$ and $sigma = 0.2$. "
    "The printed value follows in brackets.",
    *TABLE.compared(BETA, RATE),
)
_text = "Two printed prices differ."
paper.table("table-1-price-and-promise", _text, *TABLE.compared(PRICE, PROMISE))
_text = "The printed revenues come from the printed prices and rates."
paper.table("table-1-revenue", _text, *TABLE.compared(REVENUE))

paper.section("What the paper reads from Table 1")
_before, _after = Fraction("9.823"), 10
m.slip(
    "remark-table",
    rounds_to(price(_before), "1113.9", cut=True) & rounds_to(price(_after), "1144", cut=True),
    "Raising $S_p$ from 9.823 to 10 lifts the optimal price from 1113.9 to 1144.",
    alone=True,
)
claim(
    "remark-table-corrected",
    And(
        rounds_to(price(_after) - price(_before), "0.56"),
        rounds_to(revenue(_after) - revenue(_before), "3.186"),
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
    "S_hat_p < I_l < I_u and (I_l < S_p < I_u -> B(lambda_s__1, S_p) > 0)",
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
