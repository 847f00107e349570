"""Theorem 3.1: the multipliers, and the shape of both optimal revenues in S_p."""

from derive import And, Eq, Implies, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.claims.optimum import O_1, O_2, in_P1, in_P2, lf, li
from derive.papers.surplus.model import I_l, S_p, claim, lemma, u_1, v_1, x

m.paper.section("Theorem 3.1")
m.paper.convention(
    "At $S_p = I_l$ the formula for $O_1_star$ changes, so its derivatives are stated on each "
    "side of that point."
)
off_junction = m.below_I_u & ((S_p < I_l) | (S_p > I_l))
dO_1, dO_2 = diff(O_1, S_p), diff(O_2, S_p)
claim(
    "lambda-2",
    m.l2,
    "Where there is one, the rate at which (14) binds under $beta = 0$ is the printed one.",
    printed="mu*(mu - lambda_p)*S_p/psi - lambda_p",
    assume=[m.S_hat < S_p, S_p < m.psi / m.phi],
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
lemma(
    "multipliers",
    And(
        Implies(m.G <= 0, u_1 < 0),
        Implies(Eq(m.G, 0), Eq(u_1, -m.c * m.lp / m.b)),
        Implies(m.Gt < 0, (v_1 < 0) & (diff(v_1, x) > 0)),
    ),
    "The cubics give the signs of the multipliers.",
    assume=m.stable,
)
lemma(
    "envelope-P1",
    Eq(dO_1, -u_1(lf)),
    "The optimal revenue of P1 rises with $S_p$ at minus its multiplier.",
    assume=off_junction,
    by=in_P1,
)
_dv, _dxi = (diff(f, x).subs({x: li}) for f in (v_1, m.xi))
lemma(
    "envelope-P2",
    And(Eq(dO_2, -v_1(li)), Eq(diff(li, S_p), 1 / _dxi), Eq(diff(O_2, S_p, 2), -_dv / _dxi)),
    "The best rate of P2 follows the promise, which gives the derivatives of its revenue.",
    assume=m.below_I_u,
    by=in_P2,
)
_signs = And(v_1(li) < 0, _dv > 0, _dxi > 0)
_at_li = [hints.use(id, lambda_s=li) for id in ("multipliers", "d-xi-sign")]
lemma(
    "signs-P2",
    _signs,
    "At the best rate of P2, the multiplier is negative and rising, and the wait is rising.",
    assume=m.below_I_u,
    by=[hints.lemma(m.sales & (m.Gt(li) < 0), by=in_P2), hints.use("rate-P2"), *_at_li],
)
lemma(
    "shape-P2",
    And(dO_2 > 0, diff(li, S_p) > 0, diff(O_2, S_p, 2) < 0),
    "The optimal revenue of P2 is increasing and concave.",
    assume=m.below_I_u,
    by=[
        hints.use("envelope-P2"),
        hints.use("signs-P2"),
        hints.hide(r_2=diff(O_2, S_p, 2), r_1=dO_2, d=diff(li, S_p), v=_dv, z=_dxi, u=v_1(li)),
    ],
)
claim(
    "eq-24",
    Eq(dO_1, -u_1(lf)) & Eq(dO_2, -v_1(li)),
    "Each optimal revenue rises with $S_p$ at minus its multiplier.",
    assume=off_junction,
    by=[hints.use("envelope-P1"), hints.use("envelope-P2")],
)
claim(
    "multiplier-signs",
    And(u_1(lf) < 0, Implies(I_l <= S_p, Eq(u_1(lf), -m.c * m.lp / m.b)), v_1(li) < 0),
    "Both multipliers are negative on $I^-$ and $I$, and that of P1 is constant on $I$.",
    assume=m.below_I_u,
    by=[
        hints.use("signs-P2"),
        hints.use("rate-P1"),
        hints.use("multipliers", lambda_s=lf),
        hints.hide(y=lf, v=v_1(li)),
    ],
)
claim(
    "eq-27",
    (dO_1 > 0) & (dO_2 > 0),
    "Both optimal revenues increase with $S_p$.",
    assume=off_junction,
    by=[
        *map(hints.use, ("envelope-P1", "shape-P2", "multiplier-signs")),
        hints.hide(d=dO_1, u=u_1(lf)),
    ],
)
claim("eq-28-u", diff(u_1, x) >= 0, "The multiplier of P1 rises with the rate.", assume=m.stable)
claim(
    "eq-28-v",
    diff(v_1, x) >= 0,
    "So does that of P2 where $G_tilde$ is not positive, as the proof of Theorem 3.1 shows.",
    assume=[m.stable, m.Gt <= 0],
)
claim(
    "eq-29",
    Eq(diff(O_1, S_p, 2), -diff(u_1, x).subs({x: lf}) * diff(lf, S_p)),
    "The chain rule gives the second derivative of $O_1_star$.",
    assume=off_junction,
    by=in_P1,
)
claim(
    "eq-30",
    Eq(diff(lf, S_p), 0) & Eq(diff(O_1, S_p, 2), 0),
    "Inside $I$ the rate of P1 is constant and its revenue is linear.",
    assume=[m.a > m.a_l, I_l < S_p, S_p < m.I_u],
)
_bend = 2 * (1 + m.c * m.psi * m.mu / (m.phi - m.l2) ** 3) / m.b
claim(
    "eq-31",
    (diff(lf, S_p) > 0) & (diff(O_1, S_p, 2) < 0),
    "On $I^-$ the rate of P1 rises and its revenue is concave.",
    assume=m.on_I_minus,
    by=[
        *in_P1,
        hints.lemma(Eq(diff(O_1, S_p, 2), -_bend * (m.mu * m.phi / m.psi) ** 2)),
        hints.hide(d=diff(O_1, S_p, 2)),
    ],
)
claim(
    "eq-32",
    Eq(diff(O_2, S_p, 2), -diff(v_1, x).subs({x: li}) * diff(li, S_p)),
    "The chain rule gives the second derivative of $O_2_star$.",
    assume=m.below_I_u,
    by=in_P2,
)
claim(
    "eq-33",
    (diff(li, S_p) > 0) & (diff(O_2, S_p, 2) < 0),
    "On $I^-$ and $I$ the rate of P2 rises and its revenue is concave.",
    assume=m.below_I_u,
    by=hints.use("shape-P2"),
)
_linear = Implies(I_l <= S_p, Eq(O_1, m.V(m.l1, I_l) + m.c * m.lp / m.b * (S_p - I_l)))
_concave = Implies(S_p < I_l, (dO_1 > 0) & (diff(O_1, S_p, 2) < 0))
_on_I_minus = hints.cases((S_p < I_l, [*map(hints.use, ("eq-27", "eq-31"))]))
claim(
    "theorem-3.1",
    And(dO_2 > 0, diff(O_2, S_p, 2) < 0, _concave, _linear),
    "The optimal revenue of P2 is increasing and concave on $I^-$ and $I$. That of P1 is "
    "increasing and concave on $I^-$, and rises linearly on $I$.",
    assume=m.below_I_u,
    by=[hints.use("shape-P2"), hints.lemma(_linear, in_P1), hints.lemma(_concave, _on_I_minus)],
)
