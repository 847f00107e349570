"""Section 3.1: in each range of S_p, the decisions of Algorithm 1 are optimal."""

from derive import And, Eq, Term, hints
from derive.papers.surplus import algorithm as out
from derive.papers.surplus import model as m
from derive.papers.surplus.algorithm import RANGES, Range
from derive.papers.surplus.model import (
    G,
    Gt,
    S_p,
    V,
    a,
    b,
    l1,
    l2,
    l3,
    l4,
    lp,
    mu,
    paper,
    phi,
    psi,
    stable,
    w,
    x,
)
from derive.papers.surplus.points import (
    achievable,
    at_most,
    each_policy,
    from_waits,
    kkt,
)
from derive.papers.surplus.steps import (
    RANGE_1,
    RANGE_3,
    RANGE_4,
    ROOT_1,
    ROOT_3,
    ROOT_4,
    chord,
    combining,
    hence,
    only,
    point,
    since,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use
J, J_MINUS, I_MINUS, I_LOW, I_HIGH, I_PLUS = RANGES

paper.section("Algorithm 1")
_static_revenue = x * (a - m.at_l - x - m.c * psi * x * (mu + lp) / (mu**2 * (mu - x))) / b
lemma(
    "no-revenue",
    at_most(0)(w, m.s),
    "If the promise or the demand is too low, no achievable waits earn anything.",
    assume=[stable, achievable, out.no_sales],
    by=[
        hints.cases(
            (w > S_p, combining(w > S_p)),
            (
                w <= m.S_hat,
                [
                    hence(m.W_0 <= m.S_hat, m.W_0 <= w, w <= m.S_hat),
                    since(x <= 0, m.W_0 <= m.S_hat),
                    *only(x <= 0),
                ],
            ),
            (
                a <= m.at_l,
                [
                    since(V <= V(x, m.xi), stable, w <= m.xi),
                    since(Eq(V(x, m.xi), _static_revenue), stable),
                    hence(V(x, m.xi) <= 0, Eq(V(x, m.xi), _static_revenue), stable, a <= m.at_l),
                    *combining(use("slack-waits"), V <= V(x, m.xi), V(x, m.xi) <= 0),
                ],
            ),
        )
    ],
    expect="proved",
)
claim(
    "alg-2",
    each_policy(at_most(0)),
    "Step 2: if $S_p <= S_hat_p$ or $a <= a_tilde_l$, no feasible point earns anything.",
    assume=[stable, out.no_sales],
    by=from_waits("no-revenue"),
    expect="proved",
)
paper.uncheckable(
    "alg-5",
    "Steps 3 and 4 of the algorithm end with a jump to Step 7.",
    "In our copy Step 5 appears again as Step 6, so those jumps land one step early; the prose "
    "counts seven steps. We cannot tell whether this is the paper or the extraction, and read "
    "the jumps as going to the last step. The formulas in Steps 5 and 6 are (21) and (22).",
)
_load = lp + l1
_spare = mu - _load
claim(
    "alg-7-fcfs",
    m.I_fcfs,
    "Step 7 changes its formula for the weight where first come, first served meets the promise.",
    printed=psi * _load / (mu * _spare),
    assume=a > m.a_l,
    expect="proved",
)
claim(
    "alg-7-beta-low",
    m.beta_low,
    "Up to that point the KKT conditions give the first printed formula for the weight.",
    printed=_spare * (mu * S_p * phi - psi * _load) / (psi * _load**2 - mu * S_p * lp * _spare),
    assume=m.on_I_low,
    expect="proved",
)
claim(
    "alg-7-beta-high",
    m.beta_high,
    "Beyond it they give the second.",
    printed=S_p * l1 * _spare / (psi * _load - S_p * (mu - l1) * _spare),
    assume=m.on_I_high,
    expect="proved",
)
claim(
    "alg-7-beta-ends",
    Eq(m.B(x, m.W_0), 0) & Eq(m.B(x, m.W), 1),
    "At any rate the weight is 0 at the least primary wait, which at $lambda_s__1$ is $I_l$, and "
    "1 at the wait under first come, first served.",
    assume=m.selling,
    expect="proved",
)


EXAMPLES = [point(a=1, S_p=5), point(a=1, S_p=0.6), *(point(S_p=s) for s in (0.6, 0.75, 1, 2))]


def _revenue(found: Range) -> Term:
    return m.price(found.rate, found.waits[1]) * found.rate


def is_kkt(found: Range) -> Term:
    rate, wait = found.rate, found.waits[0]
    return kkt(rate, wait) & Eq(_revenue(found), V(rate, wait))


def _optimal(found: Range, text: str, steps: list[hints.Hint], *facts: Term) -> None:
    """The range's rate and weight are a KKT point, and no feasible point earns more.

    The `steps` lead to the `facts`, which are what the KKT conditions ask of the two cubics.
    """
    rate, wait = found.rate, found.waits[0]
    known = (rate > 0, rate < phi)
    binds = wait <= S_p if found is J else Eq(wait, S_p)
    claim(
        found.id,
        And(*found.admissible, is_kkt(found), each_policy(at_most(_revenue(found)))),
        text,
        assume=[stable, *found.conditions],
        by=[
            *steps,
            *(
                since(fact, *known, *found.conditions)
                for fact in (*found.admissible, binds)
                if rate in (l1, l2)
            ),
            since(is_kkt(found).args[1], *known, *(found.conditions if rate is l1 else ())),
            hence(kkt(rate, wait), *known, binds, *facts),
            use("kkt-optimal", y=rate, v=wait, r=_revenue(found)),
        ],
        witness=EXAMPLES[RANGES.index(found)],
        expect="proved",
    )


_optimal(
    J,
    "Step 3: on $J$, the rate $lambda_s__3$ with $\\beta = \\infty$ is optimal.",
    [*using("root-3", "room-on-J"), since(G(l3) >= 0, *RANGE_3, l3 < phi, ROOT_3)],
    ROOT_3,
    G(l3) >= 0,
)
_excess = Eq(G(l4), mu * (phi - l4) ** 2 * (m.a_l - a + l4 * chord(mu, phi, phi - l4)))
_low_demand = [since(_excess, *RANGE_4), hence(G(l4) >= 0, _excess, *RANGE_4, a <= m.a_l)]
_falling, _corner = use("G~-incr", lambda_s=l4), (G(l4) >= 0, Gt(l4) <= 0)
_optimal(
    J_MINUS,
    "Step 4: on $J^-$, if $a <= a_l$, the rate $lambda_s__4$ with $\\beta = \\infty$ is optimal.",
    [use("root-4"), _falling, *_low_demand],
    *_corner,
)
_optimal(
    I_MINUS,
    "Step 7(i): on $I^-$, the rate $lambda_s__2$ with $beta = 0$ is optimal.",
    [use("rate-on-I-minus"), use("cubic-gap", y=l2)],
    G(l2) < 0,
    Gt(l2) < 0,
)
for _found, _part in ((I_LOW, "up to"), (I_HIGH, "above")):
    _optimal(
        _found,
        f"Step 7(ii): on $I$, {_part} $I_FCFS$, the rate $lambda_s__1$ with the weight "
        f"${_found.weight}$ is optimal.",
        [use("root-1"), use("cubic-gap", y=l1)],
        ROOT_1,
        Gt(l1) < 0,
    )
_optimal(
    I_PLUS,
    "Step 7(iii): on $I^+$, the rate $lambda_s__4$ with $\\beta = \\infty$ is optimal.",
    [
        *using("root-1", "root-4"),
        _falling,
        hence(l1 <= l4, use("wait-rises", lambda_s=l4, y=l1), ROOT_4, m.I_u <= S_p),
        hints.lemma(
            G(l4) >= 0,
            by=hints.cases(
                (l1 < l4, combining(use("root-unique", lambda_s=l4), l1 < l4)),
                (Eq(l1, l4), only(*RANGE_1, ROOT_1, Eq(l1, l4))),
            ),
        ),
    ],
    *_corner,
)
