"""Two concavity lemmas, by which a KKT point beats every other feasible point of P0."""

from derive import And, Eq, Implies, Ne, Term, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    G,
    Gt,
    S_p,
    V,
    b,
    c,
    l2,
    lp,
    mu,
    paper,
    phi,
    psi,
    r,
    stable,
    v,
    w,
    x,
    xi,
    y,
)
from derive.papers.surplus.points import (
    achievable,
    at_most,
    demand,
    each_policy,
    from_waits,
    kkt,
    only_best,
    slack,
)
from derive.papers.surplus.steps import (
    by_parts,
    combining,
    hence,
    only,
    plainly,
    point,
    signs,
    since,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use
rates = (stable, y > 0, y < phi)
less = V(x, w) < V(y, v)
beaten = less | And(Eq(x, y), Eq(w, v), Eq(V(x, w), V(y, v)))
# G vanishes at y = 1/2, and the waits w and s are those of first come, first served.
KKT_POINT = point(a=8.5, y=0.5, r=2.75, lambda_s=0.5, w=1.5, s=1.5)


def _below_tangent(cubic: Term, weight: Term, pole: Term, *waits: hints.Hint) -> list[hints.Hint]:
    """The loss is the curvature's share, the slope's, and that of shorter waits."""
    p, q, uphill = pole - x, pole - y, cubic(y) * (x - y)
    curvature = (x - y) ** 2 * (1 + c * psi * weight / (p * q**2)) / b
    return [
        hints.lemma((p > 0) & (q > 0), by=only(*rates)),
        *by_parts(
            less,
            (b > 0, *rates),
            plainly(curvature > 0, Ne(x, y), p > 0, q > 0, p=p, q=q),
            plainly(uphill / (b * mu * q**2) >= 0, uphill >= 0, q > 0, g=uphill, q=q),
            *waits,
        ),
    ]


paper.section("KKT points are global optima")
lemma(
    "concave-in-rate",
    less,
    "At a fixed primary wait the revenue is strictly concave in the rate. So it falls on leaving "
    "$y$ in a direction in which it does not start to rise, and falls further with a shorter wait.",
    assume=[*rates, Ne(x, y), w <= v, G(y) * (x - y) >= 0],
    by=_below_tangent(G, mu, phi, since(c * lp * (v - w) / b >= 0, w <= v, b > 0, c > 0, lp > 0)),
    expect="proved",
)
lemma(
    "concave-in-P2",
    less,
    "The same holds along static priority to the secondary class.",
    assume=[*rates, Ne(x, y), w <= xi, Eq(v, xi(y)), Gt(y) * (x - y) >= 0],
    by=_below_tangent(
        Gt,
        mu + lp,
        mu,
        plainly(c * lp * (xi - w + v - xi(y)) / b >= 0, w <= xi, Eq(v, xi(y)), s=xi, r=xi(y)),
    ),
    expect="proved",
)
_room = (m.W_0 <= w, w <= S_p)
_promised, _static = Eq(v, S_p), Eq(v, xi(y))
_gap = Implies(G(y) <= 0, Gt(y) < 0)
_gain = Eq(V(y, v) - V(x, w), c * lp * (v - w) / b)
_same_rate = [
    since(Eq(xi, xi(y)), *rates, Eq(x, y)),
    hence(w <= v, kkt, _gap, w <= S_p, w <= xi, Eq(xi, xi(y))),
    since(_gain, b > 0, *rates, Eq(x, y)),
    *combining(_gain, w <= v, Eq(x, y)),
    hints.cases((w < v, hints.lemma(less)), Eq(w, v)),
]


def _against(lemma: str, found: Term, *case: Term) -> tuple[Term, list[hints.Hint]]:
    """In this case the KKT conditions give what one of the two lemmas needs."""
    shorter = w <= xi if lemma == "concave-in-P2" else w <= S_p
    falling = (Gt(y) <= 0,) if lemma == "concave-in-P2" else ()
    return And(*case), [
        hence(found, kkt, _gap, x <= l2, *case),
        *only(*signs(less), *rates, *case, found, shorter, *falling),
        *combining(use(lemma)),
    ]


lemma(
    "kkt-sufficient",
    beaten,
    "A KKT point earns more than any other rate and primary wait that keep the promise.",
    assume=[stable, *_room, w <= xi, kkt],
    by=[
        hints.lemma(
            _gap,
            by=[*only(*signs(_gap), y > 0, y < phi), use("cubic-gap"), hints.hide(g=G(y), h=Gt(y))],
        ),
        hints.lemma(m.W_0 <= S_p, by=combining(*_room)),
        since(x <= l2, m.W_0 <= S_p),
        hints.cases(
            (Eq(x, y), _same_rate),
            _against("concave-in-rate", _promised, x < y, G(y) <= 0),
            _against("concave-in-P2", _static, x < y, G(y) > 0),
            _against("concave-in-rate", _promised & (G(y) >= 0), x > y, Gt(y) < 0),
            _against("concave-in-P2", _static, x > y, Eq(Gt(y), 0)),
        ),
    ],
    expect="proved",
)
lemma(
    "kkt-only-best",
    at_most(r)(w, m.s) & only_best(y, v, r)(w, m.s),
    "So no feasible point earns more than a KKT point, and no other earns as much.",
    assume=[stable, achievable, kkt, Eq(r, V(y, v))],
    by=[
        use("slack-waits"),
        hints.lemma(
            Implies(w <= S_p, beaten), by=hints.cases((w <= S_p, use("kkt-sufficient")), w > S_p)
        ),
        hints.hide(U=V(x, w), Y=V(y, v), E=m.theta * x, D=demand(m.theta, m.S_s)),
        hints.keep(y > 0, Implies(w <= S_p, beaten), slack, Eq(r, V(y, v))),
        hints.cases(m.theta * x < V(x, w), Eq(m.theta * x, V(x, w)), m.theta * x > V(x, w)),
    ],
    witness=KKT_POINT,
    expect="proved",
)
lemma(
    "kkt-optimal",
    each_policy(at_most(r)) & each_policy(only_best(y, v, r)),
    "That holds for every weight, finite or not.",
    assume=[stable, kkt, Eq(r, V(y, v))],
    by=from_waits("kkt-only-best"),
    witness=KKT_POINT,
    expect="proved",
)
