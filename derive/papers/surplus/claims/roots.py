"""Claims 1 and 2: the order of the roots, and of the ranges of S_p."""

from derive import And, Eq, Iff, Implies, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import G, Gt, a, claim, l1, l3, lemma, mu, phi, x, y, z
from derive.papers.surplus.points import point

m.paper.section("Claims 1 and 2")
claim(
    "dG-da",
    diff(G, a),
    "The cubic $G$ falls with the demand at the printed rate.",
    printed="-mu*(mu - lambda_p - lambda_s)^2",
)
claim("dG~-da", diff(Gt, a), "So does $G_tilde$.", printed="-mu*(mu - lambda_s)^2")
claim(
    "claim-1",
    l3 > l1,
    "The root of $G_tilde$ lies above the root of $G$.",
    assume=a > m.a_l,
    convention="Where $a >= a_tilde_u$, the root of $G_tilde$ is the one below $mu$, as in the "
    "paper's proof.",
)
_roots = [a > m.at_l, y < phi, Eq(G(y), 0), z < mu, Eq(Gt(z), 0)]
lemma(
    "roots-placed",
    And(
        Iff(y > 0, a > m.a_l) & Iff(y < 0, a < m.a_l),
        Iff(z > phi, a > m.at_u) & Iff(z < phi, a < m.at_u),
        z > 0,
    ),
    "Let $y$ be a root of $G$ below $mu - lambda_p$, and $z$ one of $G_tilde$ below $mu$. Each "
    "passes an end of the stable rates just as the demand passes a threshold.",
    assume=_roots,
)
_inside, _beyond = (z > 0) & (z < phi), z >= phi
_first = And(
    Implies(a <= m.a_l, (y <= 0) & _inside),
    Implies((a > m.a_l) & (a < m.at_u), (y > 0) & _inside),
    Implies(a >= m.at_u, (y > 0) & _beyond),
)
_second = And(
    Implies(a < m.at_u, (y < 0) & _inside),
    Implies((a >= m.at_u) & (a <= m.a_l), (y <= 0) & _beyond),
    Implies(a > m.a_l, (y > 0) & (z > phi)),
)
claim(
    "claim-1-cases",
    Implies(m.a_l < m.at_u, _first) & Implies(m.a_l >= m.at_u, _second),
    "The six cases place those two roots correctly.",
    assume=_roots,
)
m.slip(
    "claim-1-G-incr",
    diff(G, x) >= 0,
    "In the proof of Claim 1: at $a = a_l$, the cubic $G$ increases up to $mu - lambda_p$.",
    assume=[*m.selling, Eq(a, m.a_l)],
    witness=point(c=0.2, a=0.3, lambda_s=0.9),
)
claim(
    "claim-1-G-incr-corrected",
    (diff(G / (phi - x) ** 2, x) > 0) & Implies(G <= 0, diff(G, x) > 0),
    "What increases throughout is $G/(mu - lambda_p - lambda_s)^2$, and $G$ itself increases up "
    "to its root.",
    assume=m.stable,
    argued="The proof needs no more.",
)
_p, _q = phi - y, mu - z
_bends = mu / _p**3, (mu + m.lp) / _q**3
_gap = Eq(mu / _p**2 - (mu + m.lp) / _q**2, 2 * (z - y) / (m.c * m.psi))
lemma(
    "steeper",
    (_bends[0] > _bends[1]) & (_bends[1] > 0),
    "If the root $y$ of $G$ is the smaller, it is also the nearer to its pole.",
    assume=[*_roots[1:], y < z],
    by=[
        hints.lemma(_gap),
        hints.keep(_gap, *(t > 0 for t in (_p, _q, z - y, m.lp, mu, m.c, m.psi))),
        hints.hide(p=_p, q=_q),
        hints.lemma(_p < _q),
    ],
)
_slopes = [1 / (2 + 2 * m.c * m.psi * bend.subs({y: l1, z: l3})) for bend in _bends]
claim(
    "claim-1-rate",
    (diff(l1, a) > 0) & (diff(l3, a) > diff(l1, a)),
    "Both roots rise with the demand, and $lambda_s__3$ rises faster.",
    assume=a > m.a_l,
    by=[
        hints.lemma(Eq(diff(l1, a), _slopes[0]) & Eq(diff(l3, a), _slopes[1])),
        hints.use("steeper", y=l1, z=l3),
        hints.hide(
            s_1=diff(l1, a), s_3=diff(l3, a), p=_bends[0].subs(y=l1), q=_bends[1].subs(z=l3)
        ),
    ],
    argued="The paper compares only the slopes of the cubics in $a$; their slopes in $lambda_s$ "
    "enter too.",
)
_load = m.lp + x
claim(
    "xi",
    m.xi,
    "The paper's function $xi$ is the primary wait at $\\beta = \\infty$.",
    printed=m.psi * _load / ((mu - x) * (mu - _load)),
    assume=m.stable,
)
claim(
    "d-xi",
    diff(m.xi, x),
    "It has the printed derivative.",
    printed=m.psi * (mu * (mu - x) + _load * (mu - _load)) / ((mu - x) ** 2 * (mu - _load) ** 2),
    assume=m.stable,
)
claim("d-xi-sign", diff(m.xi, x) > 0, "That derivative is positive.", assume=m.stable)
lemma(
    "wait-rises",
    Iff(x < y, m.xi < m.xi(y)) & Iff(x > y, m.xi > m.xi(y)),
    "Of two stable rates, the larger has the longer primary wait at $\\beta = \\infty$.",
    assume=[m.stable, y >= 0, y < phi],
)
lemma(
    "limit-root",
    And(m.l4 > 0, m.l4 < phi, Eq(m.xi(m.l4), m.S_p)),
    "This is what defines $lambda_s__4$.",
    assume=m.S_hat < m.S_p,
)
claim(
    "j-l",
    m.J_l,
    "The end $J_l$ is the primary wait at $lambda_s__3$ and $\\beta = \\infty$.",
    printed=m.psi * (m.lp + l3) / ((mu - l3) * (mu - (m.lp + l3))),
    assume=[a > m.at_l, l3 < phi],
)
claim(
    "j-range",
    Iff((a < m.at_u) & (m.S_p > m.J_l), l3 < m.l4),
    "The promise $S_p$ lies in $J$ just when $lambda_s__3 < lambda_s__4$.",
    assume=m.sales,
    by=hints.cases(l3 < phi),
)
claim(
    "claim-2",
    (a >= m.at_u) | ((m.S_p < m.J_l) & (m.I_u < m.J_l)),
    "The ranges $I^-$ and $I$ lie in $J^-$: either $J$ is empty, or it begins above $I_u$.",
    assume=m.below_I_u,
    by=hints.cases(a >= m.at_u),
)
