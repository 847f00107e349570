"""Theorem 3.2, the conjecture: P1 earns more than P2."""

from fractions import Fraction

from derive import And, Eq, Ne, Term, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    O_1,
    O_2,
    R_1,
    R_2,
    G,
    Gt,
    S_p,
    V,
    b,
    l1,
    l2,
    l3,
    l4,
    lf,
    li,
    paper,
    phi,
    stable,
    x,
    xi,
    y,
)
from derive.papers.surplus.points import (
    at_most,
    each_policy,
    kkt,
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
    signs,
    since,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use

paper.section("Theorem 3.2")
_peak = (lf > 0, lf < phi, G(lf) <= 0, Eq(O_1, V(lf, S_p)))
_in_P1 = (b > 0, *RANGE_1, *m.below_I_u[1:])


def _peaks_at(rate: Term, side: Term, *facts: Term) -> list[hints.Hint]:
    same = And(Eq(lf, rate), *(Eq(f(lf), f(rate)) for f in (G, Gt, xi)), _peak[-1])
    return [
        since(same, *_in_P1, side, rate < phi),
        *combining(use("cubic-gap", y=rate), same, rate > 0, rate < phi, *facts),
    ]


lemma(
    "kkt-P1",
    And(*_peak, kkt(lf, S_p)),
    "On $I^-$ and $I$, the rate $lambda_s__f$ is a KKT point with (14) active.",
    assume=m.below_I_u,
    by=[
        use("root-1"),
        hints.cases(
            (S_p < m.I_l, [use("rate-on-I-minus"), *_peaks_at(l2, S_p < m.I_l, G(l2) < 0)]),
            (m.I_l <= S_p, _peaks_at(l1, m.I_l <= S_p, ROOT_1)),
        ),
    ],
    expect="proved",
)
claim(
    "o1-optimal",
    each_policy(at_most(O_1)),
    "There no feasible point earns more than $O_1_star$, which Step 7 of the algorithm attains.",
    assume=[stable, *m.below_I_u],
    by=[use("kkt-P1"), use("kkt-optimal", y=lf, v=S_p, r=O_1)],
    expect="proved",
)
_between, _uphill = (li > 0, li < phi, li <= l3, li <= l4), Gt(li) * (x - li) >= 0
_rest = Eq(R_2, V(x, xi)), Eq(O_2, V(li, xi(li)))
claim(
    "o2-optimal",
    And(li > 0, xi(li) <= S_p, R_2 <= O_2),
    "The rate $lambda_s__i$ is feasible in P2, and no feasible rate earns more.",
    assume=[stable, xi <= S_p, *m.sales],
    by=[
        *using("root-3", "root-4"),
        since(And(*_between), *RANGE_3, *RANGE_4),
        hence(xi(li) <= S_p, use("wait-rises", lambda_s=l4, y=li), ROOT_4, li <= l4),
        hence(x <= l4, use("wait-rises", lambda_s=l4, y=x), ROOT_4, xi <= S_p),
        use("G~-incr", lambda_s=li),
        hints.lemma(
            _uphill,
            by=hints.cases(
                (l3 < l4, only(*RANGE_3, ROOT_3, l3 < l4)),
                (l3 >= l4, [since(x <= li, l3 >= l4, x <= l4), *combining(Gt(li) <= 0, x <= li)]),
            ),
        ),
        hints.hide(y=li),
        hints.keep(b > 0, *signs(_uphill), stable, li > 0, li < phi, xi(li) <= S_p, _uphill),
        hints.lemma(And(*_rest)),
        hints.cases(
            Eq(x, y),
            (
                Ne(x, y),
                combining(use("concave-in-P2", w=xi, v=xi(y), y=li), *_rest, li > 0, xi(li) <= S_p),
            ),
        ),
    ],
    expect="proved",
)
_level = Eq(O_2, V(l4, S_p))
lemma(
    "o1-beats-o2",
    And(l4 < lf, _level, O_2 < O_1),
    "On $I^-$ and $I$ both optima give the primary class the wait $S_p$, and P1 does so at a "
    "larger rate that is still at most the root of $G$.",
    assume=m.below_I_u,
    by=[
        *using("rates-below", "kkt-P1"),
        since(l4 < l2, *RANGE_4, ROOT_4),
        since(l4 < lf, l4 < l1, l4 < l2),
        since(_level, b > 0, *RANGE_4, ROOT_4, l4 < l3),
        hints.hide(first=O_1, second=O_2, y_f=lf, y_4=l4),
        hints.keep(*signs(*_peak), *RANGE_4, *_peak, _level, l4 < lf),
        use("concave-in-rate", lambda_s=l4, w=S_p, y=lf, v=S_p),
        hints.hide(own=V(l4, S_p), best=V(lf, S_p)),
        hints.keep(V(l4, S_p) < V(lf, S_p), _peak[-1], _level, l4 < lf),
    ],
    expect="proved",
)
claim(
    "o1-o2-on-I",
    O_2 < O_1,
    "On $I$, P1 earns more than P2, as the paper quotes.",
    assume=m.on_I,
    by=[use("root-1"), since(m.S_hat < S_p, *RANGE_1, m.I_l <= S_p), use("o1-beats-o2")],
    expect="proved",
)
_attained = And(l2 > 0, m.W_p(l2, 0) <= S_p, Eq(O_1, R_1(l2, 0)))
claim(
    "theorem-3.2",
    And(O_2 < O_1, _attained, each_policy(at_most(O_1))),
    "On $I^-$, P1 earns more than P2, and its solution solves P0. This is the conjecture.",
    assume=[stable, *m.on_I_minus],
    by=[
        use("rate-on-I-minus"),
        since(_attained, b > 0, l2 > 0, l2 < phi, *m.on_I_minus[1:], S_p < m.I_u),
        *using("o1-beats-o2", "o1-optimal"),
    ],
    expect="proved",
)

t, k = paper.positive("t k", "A point of a test interval", "A coefficient of a test function")
_f = m.define("f", 4 * t - t**2, "A parabola, to try a step of the proof of Theorem 3.2", of=t)
_g = m.define("g", _f - k * t * (3 * t - 1) * (3 * t - 2), "A cubic, for the same step", of=t)
_rising_and_concave = (
    condition.subs({t: end})
    for function in (_f, _g)
    for condition in (diff(function, t) > 0, diff(function, t, 2) < 0)
    for end in (0, 1)
)
claim(
    "theorem-3.2-proof",
    _g < _f,
    "In the proof of Theorem 3.2: two increasing concave curves cross at most once, so one that "
    "starts level with the other, more slowly, and ends below it stays below it.",
    assume=[t < 1, *_rising_and_concave, diff(_g - _f, t).subs({t: 0}) < 0, _g(1) < _f(1)],
    alone=True,
    witness={t: 0.5, k: Fraction(1, 18)},
    convention="The step is tried on a parabola and a cubic between 0 and 1. Their second "
    "derivatives are linear, so the signs at both ends hold throughout.",
    expect="refuted",
    grade="slip",
)
claim(
    "theorem-3.2-proof-corrected",
    O_2 < O_1,
    "The two optimal revenues never cross on $I^-$ and $I$, by a direct comparison that counts no "
    "crossings. The theorem stands.",
    assume=m.below_I_u,
    by=use("o1-beats-o2"),
    expect="proved",
)
