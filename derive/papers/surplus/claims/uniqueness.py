"""Section 3.2: the optimum of P0 is unique."""

from derive import And, Eq, Implies, hints
from derive.papers.surplus import algorithm as out
from derive.papers.surplus import model as m
from derive.papers.surplus.algorithm import RANGES
from derive.papers.surplus.claims.output import certified, in_order
from derive.papers.surplus.model import (
    S_p,
    l1,
    l3,
    l4,
    paper,
    phi,
    sales,
    stable,
    x,
    y,
)
from derive.papers.surplus.points import (
    each_policy,
    feasible,
    only_best,
)
from derive.papers.surplus.steps import (
    RANGE_1,
    ROOT_1,
    only,
    point,
    signs,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use
J, J_MINUS, I_MINUS, I_LOW, I_HIGH, I_PLUS = RANGES

paper.section("Uniqueness")
lemma(
    "beta-below-static",
    m.W_p < m.xi,
    "No finite weight gives the primary wait of static priority to the secondary class.",
    assume=m.selling,
    expect="proved",
)
claim(
    "unique",
    each_policy(only_best(out.rate, out.primary_wait, out.revenue)),
    "The optimum of P0 is unique: any feasible point earns less unless it has the algorithm's "
    "rate and primary wait, with (9) and (11) tight. That wait fixes the weight. "
    "The added hypothesis is that Step 2 passes.",
    assume=stable,
    added=sales,
    by=certified,
    witness=point(S_p=0.5, lambda_s=0),
    expect="proved",
)
_static = Eq(out.primary_wait, m.xi(out.rate))
_finite = only_best(out.rate, out.primary_wait, out.revenue)(m.W_p, m.W_s)
claim(
    "footnote-2-undefined",
    Implies(feasible(m.W_p, m.W_s), m.theta * x < out.revenue),
    "For $S_p >= I_u$, no finite weight attains the optimal revenue.",
    assume=[stable, *sales, J_MINUS.failed, I_PLUS.test],
    by=[
        *using("root-1", "root-3", "root-4", "output-kkt", "alg-8", "unique"),
        in_order,
        hints.lemma(
            _static,
            by=[
                *only(
                    *sales,
                    J_MINUS.failed,
                    *RANGE_1,
                    I_MINUS.failed,
                    I_LOW.failed,
                    I_PLUS.test,
                    l3 > 0,
                    l4 > 0,
                    out.rate < phi,
                ),
                hints.cases(J.test),
            ],
        ),
        hints.hide(r=out.revenue, v=out.primary_wait, y=out.rate),
        hints.keep(*signs(_finite), stable, out.rate > 0, _static, _finite),
        hints.cases(x < y, x > y, (Eq(x, y), use("beta-below-static"))),
        hints.hide(w=m.W_p, s=m.W_s),
    ],
    convention="This is taken to be what the paper means by P1 being undefined there; P1 still "
    "has feasible points.",
    expect="proved",
)
claim(
    "unique-beta-root",
    m.beta_high < phi,
    "A finite, positive optimal weight is the root of a cubic below $mu - lambda_p$.",
    assume=m.on_I_high,
    witness=point(lambda_p=6, mu=12, psi=3.38, a=120, c=0.3, S_p=17),
    expect="refuted",
    grade="slip",
)
claim(
    "unique-beta-root-corrected",
    And(*RANGE_1, ROOT_1, Eq(m.beta_high, m.B(l1, S_p))),
    "That describes the optimal rate. The weight is the rational function of that rate and $S_p$ "
    "at which (14) binds, and has no upper bound.",
    assume=m.on_I_high,
    by=[use("root-1"), *only(*RANGE_1, ROOT_1, *m.on_I_high)],
    expect="proved",
)
