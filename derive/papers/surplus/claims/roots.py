"""Claims 1 and 2: the order of the roots, and of the ranges of S_p."""

from derive import And, Eq, Iff, Implies, Term, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    G,
    Gt,
    I_u,
    J_l,
    S_p,
    a,
    a_l,
    at_l,
    at_u,
    c,
    l1,
    l3,
    l4,
    lp,
    mu,
    paper,
    phi,
    psi,
    stable,
    x,
    xi,
    y,
    z,
)
from derive.papers.surplus.steps import (
    RANGE_1,
    RANGE_3,
    ROOT_1,
    ROOT_3,
    ROOT_4,
    STABLE_3,
    chord,
    combining,
    factoring,
    hence,
    only,
    point,
    signs,
    since,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use

paper.section("Claims 1 and 2")
claim(
    "dG-da",
    diff(G, a),
    "The cubic $G$ falls with the demand at the printed rate.",
    printed="-mu*(mu - lambda_p - lambda_s)^2",
    expect="proved",
)
claim(
    "dG~-da",
    diff(Gt, a),
    "So does $G_tilde$.",
    printed="-mu*(mu - lambda_s)^2",
    expect="proved",
)
claim(
    "claim-1",
    l3 > l1,
    "The root of $G_tilde$ lies above the root of $G$.",
    assume=a > a_l,
    by=[
        use("root-1"),
        use("root-3"),
        use("cubic-gap", y=l1),
        use("root-unique-tilde", lambda_s=l1),
        hints.cases(
            (l3 < l1, combining(Gt(l1) < 0, l3 < l1, Implies(l1 > l3, Gt(l1) > 0))),
            (
                Eq(l3, l1),
                [
                    since(Eq(Gt(l1), Gt(l3)), Eq(l3, l1)),
                    *combining(Gt(l1) < 0, ROOT_3, Eq(Gt(l1), Gt(l3))),
                ],
            ),
            l3 > l1,
        ),
    ],
    convention="Where $a >= a_tilde_u$, the root of $G_tilde$ is the one below $mu$, as in the "
    "paper's proof.",
    expect="proved",
)
_inside, _beyond = (z > 0) & (z < phi), z >= phi
_first = Iff(y > 0, a > a_l) & Iff(y < 0, a < a_l)
_third = Iff(z > phi, a > at_u) & Iff(z < phi, a < at_u)


def _beside(found: Term, threshold: Term, excess: Term, *facts: Term) -> list[hints.Hint]:
    """The demand exceeds a threshold by a positive multiple of the root's offset."""
    identity, *rest = factoring(a - threshold, excess, *facts)
    return [identity, hints.lemma(found, by=rest)]


claim(
    "claim-1-cases",
    And(
        Implies(
            a_l < at_u,
            And(
                Implies(a <= a_l, (y <= 0) & _inside),
                Implies((a > a_l) & (a < at_u), (y > 0) & _inside),
                Implies(a >= at_u, (y > 0) & _beyond),
            ),
        ),
        Implies(
            a_l >= at_u,
            And(
                Implies(a < at_u, (y < 0) & _inside),
                Implies((a >= at_u) & (a <= a_l), (y <= 0) & _beyond),
                Implies(a > a_l, (y > 0) & (z > phi)),
            ),
        ),
    ),
    "The six cases place the roots correctly, with $y$ a root of $G$ below $mu - lambda_p$ and "
    "$z$ a root of $G_tilde$ below $mu$.",
    assume=[a > at_l, y < phi, Eq(G(y), 0), z < mu, Eq(Gt(z), 0)],
    by=[
        *_beside(_first, a_l, y * chord(mu, phi, phi - y), y < phi, Eq(G(y), 0)),
        *_beside(_third, at_u, (z - phi) * chord(mu + lp, lp, mu - z), z < mu, Eq(Gt(z), 0)),
        *_beside(Iff(z > 0, a > at_l), at_l, z * chord(mu + lp, mu, mu - z), z < mu, Eq(Gt(z), 0)),
        hence(z > 0, Iff(z > 0, a > at_l), a > at_l),
        hints.hide(low=a_l, high=at_u),
        hints.keep(z > 0, _first, _third),
    ],
    expect="proved",
)
claim(
    "claim-1-G-incr",
    diff(G, x) >= 0,
    "In the proof of Claim 1: at $a = a_l$, the cubic $G$ increases up to $mu - lambda_p$.",
    assume=[*m.selling, Eq(a, a_l)],
    witness=point(c=0.2, a=0.3, lambda_s=0.9),
    expect="refuted",
    grade="slip",
)
claim(
    "claim-1-G-incr-corrected",
    (diff(G / (phi - x) ** 2, x) > 0) & Implies(G <= 0, diff(G, x) > 0),
    "What increases throughout is $G/(mu - lambda_p - lambda_s)^2$, and $G$ itself increases up "
    "to its root. The proof needs no more.",
    assume=stable,
    expect="proved",
)
_slope_1 = 1 / (2 + 2 * c * psi * mu / (phi - l1) ** 3)
_slope_3 = 1 / (2 + 2 * c * psi * (mu + lp) / (mu - l3) ** 3)
_gap = Eq(c * psi * (mu / (phi - l1) ** 2 - (mu + lp) / (mu - l3) ** 2), 2 * (l3 - l1))
claim(
    "claim-1-rate",
    (diff(l1, a) > 0) & (diff(l3, a) > diff(l1, a)),
    "Both roots rise with the demand, and $lambda_s__3$ rises faster. The paper compares only the "
    "slopes of the cubics in $a$; their slopes in $lambda_s$ enter too.",
    assume=a > a_l,
    by=[
        *using("root-1", "root-3", "claim-1"),
        hints.lemma(Eq(diff(l1, a), _slope_1) & Eq(diff(l3, a), _slope_3)),
        since(_gap, *RANGE_1, *RANGE_3, ROOT_1, ROOT_3),
        hints.lemma(
            (_slope_1 > 0) & (_slope_3 > _slope_1),
            by=[
                *only(*RANGE_1, *RANGE_3, l3 > l1, _gap),
                hints.lemma(And(phi - l1 > 0, mu - l3 > 0, l3 - l1 > 0)),
                hints.hide(p=phi - l1, q=mu - l3, d=l3 - l1),
                hints.keep(*signs(_slope_1), phi - l1 > 0, mu - l3 > 0, l3 - l1 > 0, _gap),
            ],
        ),
        hints.hide(d_1=diff(l1, a), d_3=diff(l3, a), e_1=_slope_1, e_3=_slope_3),
        hints.keep(
            Eq(diff(l1, a), _slope_1), Eq(diff(l3, a), _slope_3), _slope_1 > 0, _slope_3 > _slope_1
        ),
    ],
    expect="proved",
)
_total = lp + x
claim(
    "xi",
    xi,
    "The paper's function $xi$ is the primary wait at $\\beta = \\infty$.",
    printed=psi * _total / ((mu - x) * (mu - _total)),
    assume=stable,
    expect="proved",
)
claim(
    "d-xi",
    diff(xi, x),
    "It has the printed derivative.",
    printed=psi * (mu * (mu - x) + _total * (mu - _total)) / ((mu - x) ** 2 * (mu - _total) ** 2),
    assume=stable,
    expect="proved",
)
claim("d-xi-sign", diff(xi, x) > 0, "That derivative is positive.", assume=stable, expect="proved")
lemma(
    "wait-rises",
    Iff(x < y, xi < xi(y)),
    "Of two stable rates, the larger has the longer primary wait at $\\beta = \\infty$.",
    assume=[stable, y >= 0, y < phi],
    expect="proved",
)
_sooner = use("wait-rises", lambda_s=l3, y=l4)
claim(
    "j-l",
    J_l,
    "The end $J_l$ is the primary wait at $lambda_s__3$ and $\\beta = \\infty$.",
    printed=psi * (lp + l3) / ((mu - l3) * (mu - (lp + l3))),
    assume=[a > at_l, l3 < phi],
    expect="proved",
)
claim(
    "j-range",
    Iff((a < at_u) & (S_p > J_l), l3 < l4),
    "The promise $S_p$ lies in $J$ just when $lambda_s__3 < lambda_s__4$.",
    assume=m.sales,
    by=[
        *using("root-3", "root-4", "root-range"),
        hints.cases(
            (l3 < phi, combining(_sooner, l3 < phi, ROOT_4, STABLE_3)),
            (l3 >= phi, combining(l3 >= phi, l4 < phi, STABLE_3)),
        ),
    ],
    expect="proved",
)
lemma(
    "room-on-J",
    (l3 < phi) & (xi(l3) <= S_p),
    "On $J$, the rate $lambda_s__3$ is stable and keeps the promise.",
    assume=[*m.sales, l3 < l4],
    by=[*using("root-3", "root-4"), *combining(_sooner, l3 < l4, l4 < phi, ROOT_4)],
    expect="proved",
)
claim(
    "claim-2",
    (a >= at_u) | ((S_p < J_l) & (I_u < J_l)),
    "The ranges $I^-$ and $I$ lie in $J^-$: either $J$ is empty, or it begins above $I_u$.",
    assume=m.below_I_u,
    by=[
        *using("root-1", "root-range", "claim-1"),
        hints.cases(
            (
                l3 < phi,
                [
                    hence(I_u < J_l, use("wait-rises", lambda_s=l1, y=l3), l3 > l1),
                    hence(S_p < J_l, S_p < I_u, I_u < J_l),
                    *combining(S_p < J_l, I_u < J_l),
                ],
            ),
            (l3 >= phi, combining(l3 >= phi, STABLE_3)),
        ),
    ],
    expect="proved",
)
