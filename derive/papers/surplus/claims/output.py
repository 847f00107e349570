"""Section 3.1: whichever range its tests lead to, Algorithm 1 returns the optimum of P0."""

from derive import And, Eq, Term, hints
from derive.papers.surplus import algorithm as out
from derive.papers.surplus import model as m
from derive.papers.surplus.algorithm import RANGES, Range
from derive.papers.surplus.claims.optimality import KKT_POINT
from derive.papers.surplus.claims.validity import EXAMPLES, is_kkt
from derive.papers.surplus.model import (
    G,
    Gt,
    S_p,
    V,
    a,
    b,
    paper,
    phi,
    r,
    sales,
    stable,
    v,
    w,
    x,
    y,
    z,
)
from derive.papers.surplus.points import (
    at_most,
    demand,
    each_policy,
    kkt,
)
from derive.papers.surplus.steps import (
    RANGE_1,
    combining,
    hence,
    signs,
    since,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use
J, J_MINUS, I_MINUS, I_LOW, I_HIGH, I_PLUS = RANGES

_earned = out.price * out.rate
_same = And(*(Eq(f(y), f(z)) for f in (G, Gt, m.xi)), Eq(V(y, v), V(z, w)))
lemma(
    "same-point",
    kkt & Eq(r, V(y, v)),
    "A rate and a wait that equal those of a KKT point are one, with the same revenue.",
    assume=[Eq(y, z), Eq(v, w), kkt(z, w), Eq(r, V(z, w))],
    by=[
        since(_same, Eq(y, z), Eq(v, w), z < phi),
        *combining(_same, Eq(y, z), Eq(v, w), kkt(z, w), Eq(r, V(z, w))),
    ],
    witness=KKT_POINT | {"z": KKT_POINT["y"], "w": KKT_POINT["v"]},
    expect="proved",
)


def _reached(
    found: Range, *case: Term, first: tuple[hints.Hint, ...] = ()
) -> tuple[Term, list[hints.Hint]]:
    """In this case the tests lead to this range, whose KKT point is then the output."""
    rate, wait = found.rate, found.waits[0]
    path = [*(earlier.failed for earlier in RANGES[: RANGES.index(found)]), found.test]
    roots = () if found in (J, J_MINUS) else RANGE_1
    output = And(Eq(out.rate, rate), Eq(out.primary_wait, wait), Eq(_earned, V(rate, wait)))
    return And(*case, found.test), [
        *first,
        use(found.id, lambda_s=0, beta=0, theta=0, S_s=0),
        since(output, *sales, *path, *roots, is_kkt(found)),
        use("same-point", y=out.rate, v=out.primary_wait, r=_earned, z=rate, w=wait),
    ]


_output_is_kkt = kkt(out.rate, out.primary_wait) & Eq(_earned, V(out.rate, out.primary_wait))
_past_4 = (J.failed, J_MINUS.failed)
lemma(
    "output-below-I-u",
    _output_is_kkt,
    "On $I^-$ and $I$, the algorithm ends at a KKT point.",
    assume=[*sales, *_past_4, I_HIGH.test],
    by=[
        use("root-1"),
        hints.cases(
            _reached(I_MINUS),
            _reached(I_LOW, I_MINUS.failed),
            _reached(I_HIGH, I_MINUS.failed, I_LOW.failed),
        ),
    ],
    witness=EXAMPLES[3],
    expect="proved",
)
in_order = hence(I_MINUS.failed & I_LOW.failed, use("eq-21"), I_PLUS.test)
lemma(
    "output-kkt",
    _output_is_kkt,
    "Past Step 2, it always does.",
    assume=sales,
    by=[
        *using("root-3", "root-4"),
        hints.cases(
            _reached(J),
            _reached(J_MINUS, J.failed),
            (And(*_past_4, I_HIGH.test), use("output-below-I-u")),
            _reached(I_PLUS, *_past_4, first=(use("root-1"), in_order)),
        ),
    ],
    expect="proved",
)
lemma(
    "kkt-earns",
    V(y, v) > 0,
    "A KKT point earns more than selling nothing does.",
    assume=[m.S_hat < S_p, kkt],
    by=use("kkt-sufficient", lambda_s=0, w=m.S_hat),
    witness=KKT_POINT,
    expect="proved",
)
_output = {"y": out.rate, "v": out.primary_wait}
_total = (Eq(out.revenue, _earned), Eq(out.revenue, V(out.rate, out.primary_wait)))
claim(
    "alg-8",
    And(out.price > 0, *_total),
    "Step 8: the price that makes (9) and (11) tight is positive.",
    assume=sales,
    by=[
        use("output-kkt"),
        use("kkt-earns", **_output),
        hints.hide(best=V(out.rate, out.primary_wait), p=out.price, y=out.rate),
        hints.keep(
            *signs(*sales),
            *sales,
            y > 0,
            V(out.rate, out.primary_wait) > 0,
            Eq(_earned, V(out.rate, out.primary_wait)),
        ),
    ],
    expect="proved",
)
claim(
    "alg-8-price",
    Eq(x, demand(m.theta, m.S_s)),
    "Constraint (11) is tight just at the price printed in Step 8 and in Section 3.2.",
    printed=Eq(m.theta, (a - m.c * m.S_s - x) / b),
    expect="proved",
)
certified = [*using("output-kkt", "alg-8"), use("kkt-optimal", **_output, r=out.revenue)]
claim(
    "alg-1-all",
    And(out.rate > 0, out.price > 0, out.primary_wait <= S_p, each_policy(at_most(out.revenue))),
    "Past Step 2, the algorithm returns a feasible point of P0, and no feasible point earns more.",
    assume=[stable, *sales],
    by=certified,
    expect="proved",
)
claim(
    "stability",
    out.rate < phi,
    "The stability constraint is slack at the optimum.",
    assume=sales,
    by=use("output-kkt", b=1),
    expect="proved",
)
