"""Theorem 3.1: the multipliers, and the shape of both optimal revenues in S_p."""

from derive import And, Eq, Implies, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import I_l, S_p, claim, lemma, u_1, v_1, x
from derive.papers.surplus.optimum import O_1, O_2, lf, li

m.paper.section("Theorem 3.1")
m.paper.convention(
    "At $S_p = I_l$ the formula for $O_1_star$ changes, so its derivatives are stated on each "
    "side of that point."
)
off_junction = m.below_I_u & ((S_p < I_l) | (S_p > I_l))
claim(
    "lambda-2",
    m.l2,
    "On $I^-$, the rate at which (14) binds under $beta = 0$ is the printed $lambda_s__2$.",
    printed="mu*(mu - lambda_p)*S_p/psi - lambda_p",
    assume=m.on_I_minus,
)
claim(
    "lambda-4",
    m.l4,
    "The rate at which (18) binds is the radical printed in Steps 4 and 7 of the algorithm.",
    printed="(S_p*(2*mu - lambda_p) + psi - sqrt((S_p*lambda_p + psi)^2 + 4*mu*psi*S_p))/(2*S_p)",
    assume=m.S_hat < S_p,
)
claim(
    "eq-25",
    u_1,
    "The multiplier of (14) is as printed.",
    printed="(mu - lambda_p)*G/(b*psi*(mu - lambda_p - lambda_s)^2) - c*lambda_p/b",
    assume=m.stable,
)
claim(
    "eq-26",
    v_1,
    "The multiplier of (18) is as printed.",
    printed="(mu - lambda_p - lambda_s)^2*G_tilde"
    "/(b*psi*mu*(mu*(mu + lambda_p) - (lambda_p + lambda_s)^2))",
    assume=m.stable,
)
claim(
    "G~-incr",
    (m.Gt <= 0) & (diff(m.Gt, x) > 0),
    "The cubic $G_tilde$ is not positive, and increases, up to its root.",
    assume=[m.a > m.at_l, x <= m.l3],
)
_below = lemma(
    "rates-below",
    And(m.a > m.at_l, m.l4 < m.l1, m.l4 < m.l3, m.Gt(m.l4) < 0),
    "On $I^-$ and $I$, the rate $lambda_s__4$ lies below the roots of both cubics.",
    assume=m.below_I_u,
    by=[
        hints.lemma(m.l4 < m.l1, by=hints.use("wait-rises", lambda_s=m.l4, y=m.l1)),
        hints.use("claim-1"),
        hints.use("root-unique-tilde", lambda_s=m.l4),
    ],
)
_in_P1 = [*m.past_root, hints.cases(S_p < I_l)]
_in_P2 = [hints.use(_below), hints.hide(y_1=m.l1, y_3=m.l3)]
lemma(
    "envelope-P1",
    Eq(diff(O_1, S_p), -u_1(lf)) & (diff(O_1, S_p) > 0),
    "There the optimal revenue of P1 rises with $S_p$ at minus its multiplier.",
    assume=off_junction,
    by=_in_P1,
)
lemma(
    "envelope-P2",
    Eq(diff(O_2, S_p), -v_1(li)) & (v_1(li) < 0) & (diff(O_2, S_p) > 0),
    "So does that of P2, whose multiplier is negative.",
    assume=m.below_I_u,
    by=_in_P2,
)
lemma(
    "multiplier-P1",
    (u_1(lf) < 0) & Implies(I_l <= S_p, Eq(u_1(lf), -m.c * m.lp / m.b)),
    "The multiplier of P1 is negative, and constant on $I$.",
    assume=m.below_I_u,
    by=_in_P1,
)
claim(
    "eq-24",
    Eq(diff(O_1, S_p), -u_1(lf)) & Eq(diff(O_2, S_p), -v_1(li)),
    "Each optimal revenue rises with $S_p$ at minus its multiplier.",
    assume=off_junction,
    by=[hints.use("envelope-P1"), hints.use("envelope-P2")],
)
claim(
    "multiplier-signs",
    And(u_1(lf) < 0, Implies(I_l <= S_p, Eq(u_1(lf), -m.c * m.lp / m.b)), v_1(li) < 0),
    "Both multipliers are negative on $I^-$ and $I$, and that of P1 is constant on $I$.",
    assume=m.below_I_u,
    by=[hints.use("multiplier-P1"), hints.use("envelope-P2")],
)
claim(
    "eq-27",
    (diff(O_1, S_p) > 0) & (diff(O_2, S_p) > 0),
    "Both optimal revenues increase with $S_p$.",
    assume=off_junction,
    by=[hints.use("envelope-P1"), hints.use("envelope-P2")],
)
claim("eq-28-u", diff(u_1, x) >= 0, "The multiplier of P1 rises with the rate.", assume=m.stable)
claim(
    "eq-28-v",
    diff(v_1, x) >= 0,
    "So does that of P2 where $G_tilde$ is not positive, as the proof has shown it to be.",
    assume=[m.stable, m.Gt <= 0],
)
claim(
    "eq-29",
    Eq(diff(O_1, S_p, 2), -diff(u_1, x).subs({x: lf}) * diff(lf, S_p)),
    "The chain rule gives the second derivative of $O_1_star$.",
    assume=off_junction,
    by=_in_P1,
)
claim(
    "eq-30",
    Eq(diff(lf, S_p), 0) & Eq(diff(O_1, S_p, 2), 0),
    "Inside $I$ the rate is constant and that derivative vanishes.",
    assume=[m.a > m.a_l, I_l < S_p, S_p < m.I_u],
)
claim(
    "eq-31",
    (diff(lf, S_p) > 0) & (diff(O_1, S_p, 2) < 0),
    "On $I^-$ the rate rises and that derivative is negative.",
    assume=m.on_I_minus,
)
claim(
    "eq-32",
    Eq(diff(O_2, S_p, 2), -diff(v_1, x).subs({x: li}) * diff(li, S_p)),
    "The chain rule gives the second derivative of $O_2_star$.",
    assume=m.below_I_u,
    by=_in_P2,
)
claim(
    "eq-33",
    (diff(li, S_p) > 0) & (diff(O_2, S_p, 2) < 0),
    "On $I^-$ and $I$ the rate of P2 rises and that derivative is negative.",
    assume=m.below_I_u,
    by=_in_P2,
)
_concave = Implies(S_p < I_l, (diff(O_1, S_p) > 0) & (diff(O_1, S_p, 2) < 0))
_linear = Implies(I_l <= S_p, Eq(O_1, O_1(S_p=I_l) + m.c * m.lp / m.b * (S_p - I_l)))
claim(
    "theorem-3.1",
    And(diff(O_2, S_p) > 0, diff(O_2, S_p, 2) < 0, _concave, _linear),
    "The optimal revenue of P2 is increasing and concave on $I^-$ and $I$. That of P1 is "
    "increasing and concave on $I^-$, and rises linearly on $I$.",
    assume=m.below_I_u,
    by=[
        hints.lemma(_linear, by=m.past_root),
        hints.lemma(
            _concave, by=hints.cases((S_p < I_l, [hints.use("eq-27"), hints.use("eq-31")]))
        ),
        hints.use("envelope-P2"),
        hints.use("eq-33"),
    ],
)
