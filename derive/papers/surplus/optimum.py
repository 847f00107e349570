"""The optimum of P0, from its KKT conditions. A weight matters only by the wait that it gives."""

from derive import And, Min, Obligation, Piecewise, Solution, Term, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import define, w, x

# The promise, and the two ends of the weight.
promised, least, most = w <= m.S_p, m.W_0 <= w, w <= m.xi
P0 = m.program(m.V, (x, w), [*m.selling, m.a > m.at_l, promised, least, most])
_cornered = m.on_J_minus & ((m.a <= m.a_l) | (m.I_u <= m.S_p))
_corner = m.lemma(
    "corner",
    (m.G(m.l4) >= 0) & (m.Gt(m.l4) <= 0),
    "On $J^-$, but off $I^-$ and $I$, the rate $lambda_s__4$ lies between the roots of the cubics.",
    assume=_cornered,
    by=[*m.past_limit, hints.cases((m.a > m.a_l, [*m.past_root, hints.lemma(m.l1 <= m.l4)]))],
)
_best = P0.optimum(
    [
        P0.regime([most], m.on_J, {x: m.l3}),
        P0.regime([promised, most], _cornered, {x: m.l4}, by=[hints.use(_corner), *m.past_limit]),
        P0.regime([promised, least], m.on_I_minus, {x: m.l2}),
        P0.regime([promised], m.on_I, {x: m.l1}),
    ],
    unique=True,
)
rate = define("lambda_s_star", _best.point[x], "The optimal rate of P0")
wait = define("W_p_star", _best.point[w], "The primary wait at the optimum")
weight = define("beta_star", m.B(rate, wait), "The optimal weight, where it is finite")
promise = define("S_s_star", m.S(rate, wait), "The secondary wait at the optimum")
price = define("theta_star", m.price(rate, promise), "The optimal price")
revenue = define("O_star", m.V(rate, wait), "The optimal revenue")


def _best_rate(revenue: Term, allowed: Term, value: Term, where: Term, *by: hints.Hint) -> Solution:
    """The best rate of a program in the rate alone, whose revenue is strictly concave."""
    among = And(*m.selling, allowed)
    text = "The revenue is strictly concave, so no other rate of the interval earns as much."
    return Solution(
        x,
        revenue.subs({x: m.y}) <= revenue,
        value,
        among,
        against=m.y,
        assume=where,
        by=by,
        only=Obligation("concave", diff(revenue, x, 2) < 0, text, m.selling),
        name="optimal",
        text="The rate is feasible, and no feasible rate earns more.",
    )


_first = Piecewise((m.l2, m.S_p < m.I_l), (m.l1, True))
lf = define(
    "lambda_s__f",
    _best_rate(m.V(x, m.S_p), m.W_0 <= m.S_p, _first, m.a > m.a_l, *m.past_root),
    "Best rate in P1, where (14) binds",
)
li = define(
    "lambda_s__i", _best_rate(m.R_2, m.xi <= m.S_p, Min(m.l4, m.l3), m.sales), "Best rate in P2"
)
O_1 = define("O_1_star", m.V(lf, m.S_p), "Optimal revenue of P1")
O_2 = define("O_2_star", m.R_2(li), "Optimal revenue of P2")
unopened = hints.hide(y_0=rate, w_0=wait)  # most proofs need not know which regime applies
