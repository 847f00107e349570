"""Theorem 3.1: the multipliers, and the shape of both optimal revenues in S_p."""

from derive import And, Eq, Implies, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    O_1,
    O_2,
    G,
    Gt,
    I_l,
    S_p,
    a,
    b,
    below_I_u,
    c,
    l1,
    l2,
    l3,
    l4,
    lf,
    li,
    lp,
    mu,
    on_I_minus,
    paper,
    phi,
    psi,
    stable,
    u_1,
    v_1,
    x,
)
from derive.papers.surplus.steps import (
    RANGE_1,
    RANGE_3,
    RANGE_4,
    ROOT_1,
    ROOT_3,
    ROOT_4,
    combining,
    hence,
    only,
    point,
    since,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use
off_junction = (*below_I_u, (S_p < I_l) | (S_p > I_l))
inside_I = (a > m.a_l, I_l < S_p, S_p < m.I_u)

paper.section("Theorem 3.1")
paper.convention(
    "At $S_p = I_l$ the formula for $O_1_star$ changes, so its derivatives are stated on each "
    "side of that point."
)
claim(
    "lambda-2",
    l2,
    "The rate at which (14) binds under $beta = 0$ is the printed $lambda_s__2$.",
    printed="mu*(mu - lambda_p)*S_p/psi - lambda_p",
    expect="proved",
)
claim(
    "lambda-4",
    l4,
    "The rate at which (18) binds is the radical printed in Steps 4 and 7 of the algorithm.",
    printed="(S_p*(2*mu - lambda_p) + psi - sqrt((S_p*lambda_p + psi)^2 + 4*mu*psi*S_p))/(2*S_p)",
    assume=m.S_hat < S_p,
    expect="proved",
)
claim(
    "eq-25",
    u_1,
    "The multiplier of (14) is as printed.",
    printed=phi * G / (b * psi * (phi - x) ** 2) - c * lp / b,
    assume=stable,
    expect="proved",
)
claim(
    "eq-26",
    v_1,
    "The multiplier of (18) is as printed.",
    printed=(phi - x) ** 2 * Gt / (b * psi * mu * (mu * (mu + lp) - (lp + x) ** 2)),
    assume=stable,
    expect="proved",
)
claim(
    "G~-incr",
    (Gt <= 0) & (diff(Gt, x) > 0),
    "The cubic $G_tilde$ is not positive, and increases, up to its root.",
    assume=[a > m.at_l, x <= l3],
    by=[use("root-3"), *only(x <= l3, *RANGE_3, ROOT_3)],
    expect="proved",
)
lemma(
    "rates-below",
    And(*RANGE_1, ROOT_1, *RANGE_4, ROOT_4, l4 < l1, l4 < l3, Gt(l4) < 0),
    "On $I^-$ and $I$, the rate $lambda_s__4$ lies below the roots of both cubics.",
    assume=below_I_u,
    by=[
        *using("root-1", "root-4", "claim-1"),
        hence(l4 < l1, use("wait-rises", lambda_s=l4, y=l1), ROOT_4, S_p < m.I_u),
        hence(l4 < l3, l4 < l1, l3 > l1),
        hence(Gt(l4) < 0, use("root-unique-tilde", lambda_s=l4), l4 < l3),
    ],
    expect="proved",
)
lemma(
    "rate-on-I-minus",
    And(l2 > 0, l2 < phi, G(l2) < 0, S_p < m.I_u),
    "On $I^-$, the rate $lambda_s__2$ is positive and lies below the root of $G$.",
    assume=on_I_minus,
    by=[
        use("root-1"),
        since(l2 > 0, m.S_hat < S_p),
        since(l2 < l1, S_p < I_l),
        hence(G(l2) < 0, use("root-unique", lambda_s=l2), l2 < l1),
        *combining(use("eq-21"), S_p < I_l, l2 > 0, l2 < l1, l1 < phi, G(l2) < 0),
    ],
    expect="proved",
)

# The facts from which each optimal revenue is differentiated.
in_P1 = (b > 0, *RANGE_1, ROOT_1, m.S_hat < S_p, S_p < m.I_u)
in_P2 = (b > 0, m.S_hat < S_p, *RANGE_4, l4 < l3, Gt(l4) < 0)
each_side = hints.cases(S_p < I_l, S_p > I_l)


_envelope = (Eq(diff(O_1, S_p), -u_1(lf)), Eq(diff(O_2, S_p), -v_1(li)))
claim(
    "eq-24",
    And(*_envelope),
    "Each optimal revenue rises with $S_p$ at minus its multiplier.",
    assume=off_junction,
    by=[
        use("rates-below"),
        hints.lemma(_envelope[0], by=[*only(*in_P1, off_junction[-1]), each_side]),
        since(_envelope[1], *in_P2, opened=l4),
    ],
    expect="proved",
)
_first = (u_1(lf) < 0) & Implies(I_l <= S_p, Eq(u_1(lf), -c * lp / b))
_second = Eq(
    v_1(li), (phi - l4) ** 2 * Gt(l4) / (b * psi * mu * (mu * lp + (phi - l4) * (mu + lp + l4)))
)
_steep = Eq(u_1(lf), phi * G(l2) / (b * psi * (phi - l2) ** 2) - c * lp / b)
_flat = Eq(u_1(lf), -c * lp / b)
claim(
    "multiplier-signs",
    _first & (v_1(li) < 0),
    "Both multipliers are negative on $I^-$ and $I$, and that of P1 is constant on $I$.",
    assume=below_I_u,
    by=[
        use("rates-below"),
        since(_second, *in_P2),
        hence(v_1(li) < 0, _second, Gt(l4) < 0, l4 > 0, l4 < phi),
        hints.cases(
            (
                S_p < I_l,
                [
                    use("rate-on-I-minus"),
                    since(_steep, b > 0, *RANGE_1, l2 < phi, S_p < I_l),
                    hence(u_1(lf) < 0, _steep, G(l2) < 0, l2 < phi),
                    *combining(u_1(lf) < 0, v_1(li) < 0, S_p < I_l),
                ],
            ),
            (
                I_l <= S_p,
                [since(_flat, *in_P1, I_l <= S_p), *combining(_flat, v_1(li) < 0, I_l <= S_p)],
            ),
        ),
    ],
    expect="proved",
)
claim(
    "eq-27",
    (diff(O_1, S_p) > 0) & (diff(O_2, S_p) > 0),
    "Both optimal revenues increase with $S_p$.",
    assume=off_junction,
    by=combining(use("eq-24"), use("multiplier-signs")),
    expect="proved",
)
claim(
    "eq-28-u",
    diff(u_1, x) >= 0,
    "The multiplier of P1 rises with the rate.",
    assume=stable,
    expect="proved",
)
_slopes = [diff(f, x, order) for f in (m.R_2, m.xi) for order in (1, 2)]
_quotient = Eq(diff(v_1, x), (_slopes[0] * _slopes[3] - _slopes[1] * _slopes[2]) / _slopes[2] ** 2)
claim(
    "eq-28-v",
    diff(v_1, x) >= 0,
    "The multiplier of P2 rises with the rate. The added hypothesis, that the rate is at most "
    "$lambda_s__3$, holds wherever the paper uses this.",
    assume=stable,
    added=Gt <= 0,
    witness=point(a=1, lambda_s=0.75),
    by=[
        hints.lemma(x < mu),
        hence(_slopes[0] >= 0, use("eq-23-kkt"), Gt <= 0, x < mu),
        since(_quotient, stable),
        *combining(use("p2-convex"), use("d-xi-sign"), _quotient, _slopes[0] >= 0),
    ],
    expect="proved",
)
claim(
    "eq-29",
    Eq(diff(O_1, S_p, 2), -diff(u_1, x).subs({x: lf}) * diff(lf, S_p)),
    "The chain rule gives the second derivative of $O_1_star$.",
    assume=off_junction,
    by=[use("root-1"), *only(*in_P1, off_junction[-1]), each_side],
    expect="proved",
)
claim(
    "eq-30",
    Eq(diff(lf, S_p), 0) & Eq(diff(O_1, S_p, 2), 0),
    "Inside $I$ the rate is constant and that derivative vanishes.",
    assume=inside_I,
    expect="proved",
)
_bend = -2 / b * (mu * phi / psi) ** 2 * (1 + c * psi * mu / (phi - l2) ** 3)
_at_l2 = (Eq(diff(lf, S_p), mu * phi / psi), Eq(diff(O_1, S_p, 2), _bend))
claim(
    "eq-31",
    (diff(lf, S_p) > 0) & (diff(O_1, S_p, 2) < 0),
    "On $I^-$ the rate rises and that derivative is negative.",
    assume=on_I_minus,
    by=[
        use("root-1"),
        use("rate-on-I-minus"),
        since(And(*_at_l2), *in_P1, l2 < phi, S_p < I_l),
        *combining(*_at_l2, l2 < phi),
    ],
    expect="proved",
)
claim(
    "eq-32",
    Eq(diff(O_2, S_p, 2), -diff(v_1, x).subs({x: li}) * diff(li, S_p)),
    "The chain rule gives the second derivative of $O_2_star$.",
    assume=below_I_u,
    by=[use("rates-below"), *only(*in_P2, opened=l4)],
    expect="proved",
)
_R, _RR, _w, _ww = (slope.subs({x: l4}) for slope in _slopes)
_along = (Eq(diff(li, S_p), 1 / _w), Eq(diff(O_2, S_p, 2), (_RR * _w - _R * _ww) / _w**3))
claim(
    "eq-33",
    (diff(li, S_p) > 0) & (diff(O_2, S_p, 2) < 0),
    "On $I^-$ and $I$ the rate of P2 rises and that derivative is negative.",
    assume=below_I_u,
    by=[
        use("rates-below"),
        *(use(id, lambda_s=l4) for id in ("p2-convex", "d-xi-sign")),
        hints.lemma(_R > 0, by=combining(use("eq-23-kkt", lambda_s=l4), Gt(l4) < 0, l4 < mu)),
        since(And(*_along), *in_P2, opened=l4),
        hints.keep(*_along, _R > 0, _RR < 0, _w > 0, _ww > 0),
        hints.hide(D=diff(O_2, S_p, 2), d=diff(li, S_p), r_2=_RR, r_1=_R, w_2=_ww, w_1=_w),
    ],
    expect="proved",
)
_concave = Implies(S_p < I_l, (diff(O_1, S_p) > 0) & (diff(O_1, S_p, 2) < 0))
_linear = Implies(I_l <= S_p, Eq(O_1, O_1(S_p=I_l) + c * lp / b * (S_p - I_l)))
claim(
    "theorem-3.1",
    And(diff(O_2, S_p) > 0, diff(O_2, S_p, 2) < 0, _concave, _linear),
    "The optimal revenue of P2 is increasing and concave on $I^-$ and $I$. That of P1 is "
    "increasing and concave on $I^-$, and rises linearly on $I$.",
    assume=below_I_u,
    by=[
        *using("rates-below", "eq-33"),
        since(_envelope[1], *in_P2, opened=l4),
        hence(diff(O_2, S_p) > 0, use("multiplier-signs"), _envelope[1]),
        hints.lemma(
            _concave,
            by=hints.cases(
                (S_p < I_l, using("eq-27", "eq-31")), (I_l <= S_p, combining(I_l <= S_p))
            ),
        ),
        since(_linear, *in_P1),
    ],
    expect="proved",
)
