"""The optima of P0, P1 and P2. A weight matters only by the primary wait that it gives."""

from derive import And, Eq, Implies, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import G, Gt, S_p, a, define, l1, l2, l3, l4, lemma, w, x

# The promise, and the two ends of the weight.
P0 = m.program(m.V, (x, w), [*m.selling, a > m.at_l, w <= S_p, m.W_0 <= w, w <= m.xi])
P1 = m.program(m.V(x, S_p), x, [*m.selling, a > m.a_l, m.W_0 <= S_p])
P2 = m.program(m.R_2, x, [*m.selling, a > m.at_l, m.xi <= S_p])
_regimes = _corner, _slack, *_ = P0.regimes(known=[l4, l3, l1, l2])

m.paper.section("The ranges of $S_p$ and the KKT conditions")
lemma(
    "range-J",
    _slack.region & (Gt(l4) > 0),
    "On $J$, the root of $G_tilde$ keeps the promise under $\\beta = \\infty$.",
    assume=m.on_J,
)
lemma(
    "range-corner",
    _corner.region,
    "On $J^-$, but off $I^-$ and $I$, the rate $lambda_s__4$ lies between the roots of the cubics.",
    assume=[m.on_J_minus, (a <= m.a_l) | (m.I_u <= S_p)],
    by=hints.cases(a > m.a_l),
)
lemma(
    "range-I",
    And(a > m.at_l, l4 < l1, l4 < l3, G(l4) < 0, Gt(l4) < 0),
    "On $I^-$ and $I$, the rate $lambda_s__4$ lies below the roots of both cubics.",
    assume=m.below_I_u,
)
lemma(
    "range-I-minus",
    And(S_p < m.psi / m.phi, l4 > 0, l4 < l2, l2 < l1, G(l2) < 0),
    "On $I^-$, the rate $lambda_s__2$ lies between $lambda_s__4$ and the root of $G$.",
    assume=m.on_I_minus,
    by=hints.lemma(S_p < m.psi / m.phi),
)

# Hints that go through the paper's ranges, each of which lies in the region of one regime.
in_J, in_corner, in_I = map(hints.use, ("range-J", "range-corner", "range-I"))
either_side = hints.cases((S_p < m.I_l, hints.use("range-I-minus")))
_beyond = hints.cases((m.I_u <= S_p, in_corner), (S_p < m.I_u, either_side))
_off_J = hints.cases((a <= m.a_l, in_corner), (a > m.a_l, _beyond))
_signs = [m.lp < m.mu, *(p > 0 for p in (m.lp, m.mu, m.psi, a, m.c, S_p))]
_sales = hints.keep(m.sales, *_signs)
_ranges = [_sales, hints.cases((l3 < l4, in_J), (l4 <= l3, _off_J))]

_best = P0.optimum(_regimes, unique=True, covered_by=_ranges)
rate = define("lambda_s_star", _best.point[x], "The optimal rate of P0")
wait = define("W_p_star", _best.point[w], "The primary wait at the optimum")
weight = define("beta_star", m.B(rate, wait), "The optimal weight, where it is finite")
promise = define("S_s_star", m.S(rate, wait), "The secondary wait at the optimum")
price = define("theta_star", m.price(rate, promise), "The optimal price")
revenue = define("O_star", m.V(rate, wait), "The optimal revenue")

_P1_sales = hints.keep(a > m.a_l, m.S_hat < S_p, *_signs)
_first = P1.optimum(P1.regimes([l1, l2]), unique=True, covered_by=[_P1_sales, either_side])
_either = hints.cases((l3 < l4, in_J), (l4 <= l3, hints.use("root-unique-tilde", lambda_s=l4)))
_second = P2.optimum(P2.regimes([l4, l3]), unique=True, covered_by=[_sales, _either])
lf = define("lambda_s__f", _first.point[x], "Best rate in P1, where (14) binds")
li = define("lambda_s__i", _second.point[x], "Best rate in P2")
O_1 = define("O_1_star", m.V(lf, S_p), "Optimal revenue of P1")
O_2 = define("O_2_star", m.R_2(li), "Optimal revenue of P2")

# Go on with a letter for each root, and with what there is to know of it.
limit = hints.use("limit-root")
in_P1 = [either_side, hints.use("G-root"), hints.hide(y_1=l1)]
in_P2 = [in_I, limit, hints.hide(y_1=l1, y_3=l3)]
past_limit = [limit, hints.hide(y_3=l3, y_4=l4)]
unopened = [hints.use("optimum"), hints.hide(y_0=rate, w_0=wait)]
lemma(
    "rate-P1",
    And(l4 > 0, l4 < lf, lf < m.phi, G(lf) <= 0, Implies(m.I_l <= S_p, Eq(G(lf), 0))),
    "On $I^-$ and $I$, the best rate of P1 is above $lambda_s__4$, and at most the root of $G$.",
    assume=m.below_I_u,
    by=in_P1,
)
lemma(
    "rate-P2",
    And(li > 0, li < m.phi, m.xi(li) <= S_p, Gt(li) <= 0),
    "The best rate of P2 keeps the promise, and is at most the root of $G_tilde$.",
    assume=m.sales,
    by=[hints.use("G-tilde-root"), _either, *past_limit],
)
lemma(
    "optimum-P1",
    Eq(rate, lf) & Eq(wait, S_p),
    "On $I^-$ and $I$ the optimum of P0 has the rate $lambda_s__f$, and (14) binds.",
    assume=m.below_I_u,
    by=[
        hints.lemma(~_slack.region, by=hints.cases(l3 < m.phi)),
        in_I,
        either_side,
        hints.hide(g=G(l4), h=Gt(l4), i=m.I_l, j=m.I_u, y_1=l1, y_3=l3, y_4=l4),
    ],
)
