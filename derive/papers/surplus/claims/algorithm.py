"""Sections 3.1 and 3.2: each step of Algorithm 1 gives the optimum of P0, which is unique."""

from derive import And, Eq, Implies, hints
from derive.papers.surplus import model as m
from derive.papers.surplus import points
from derive.papers.surplus.claims import optimum as best
from derive.papers.surplus.claims.conjecture import only_best
from derive.papers.surplus.claims.optimum import rate, wait
from derive.papers.surplus.model import S_p, a, claim, l1, lemma, mu, paper, psi, x
from derive.papers.surplus.points import achievable, at_most, each_policy, from_waits, point

paper.section("Algorithm 1")
_nothing = [m.stable, (S_p <= m.S_hat) | (a <= m.at_l)]
lemma(
    "no-revenue",
    at_most(0)(m.w, m.s),
    "If the promise or the demand is too low, no achievable waits earn anything.",
    assume=[*_nothing, achievable],
)
claim(
    "alg-2",
    each_policy(at_most(0)),
    "Step 2: if $S_p <= S_hat_p$ or $a <= a_tilde_l$, no feasible point earns anything.",
    assume=_nothing,
    by=from_waits("no-revenue"),
)
claim(
    "alg-3",
    Eq(rate, m.l3) & Eq(wait, m.xi(m.l3)),
    "Step 3: on $J$, the optimum has the rate $lambda_s__3$ and $\\beta = \\infty$.",
    assume=m.on_J,
    by=best.in_J,
)
claim(
    "alg-4",
    Eq(rate, m.l4) & Eq(wait, m.xi(m.l4)),
    "Step 4: on $J^-$, if $a <= a_l$, it has the rate $lambda_s__4$ and $\\beta = \\infty$.",
    assume=[m.on_J_minus, a <= m.a_l],
    by=best.in_corner,
)
paper.uncheckable(
    "alg-5",
    "Steps 3 and 4 of the algorithm end with a jump to Step 7.",
    "In our copy Step 5 appears again as Step 6, so those jumps land one step early; the prose "
    "counts seven steps. We cannot tell whether this is the paper or the extraction, and read "
    "the jumps as going to the last step. The formulas in Steps 5 and 6 are (21) and (22).",
)
_in_P1 = [hints.use("optimum-P1"), hints.hide(y_0=rate, w_0=wait)]
claim(
    "alg-7-i",
    Eq(rate, m.l2) & Eq(wait, m.W_p(m.l2, 0)),
    "Step 7(i): on $I^-$, the optimum has the rate $lambda_s__2$ and $beta = 0$.",
    assume=m.on_I_minus,
    by=_in_P1,
)
_load, _spare, _weight = m.lp + l1, mu - (m.lp + l1), m.B(l1, S_p)
_low, _high = m.on_I & (S_p <= m.I_fcfs), m.on_I & (S_p > m.I_fcfs)
claim(
    "alg-7-ii-low",
    And(Eq(rate, l1), Eq(wait, S_p), _weight >= 0, _weight <= 1),
    "Step 7(ii): on $I$ it has the rate $lambda_s__1$, and (14) binds. Up to $I_FCFS$ the weight "
    "is at most 1.",
    assume=_low,
    by=_in_P1,
)
claim(
    "alg-7-ii-high",
    And(Eq(rate, l1), Eq(wait, S_p), _weight > 1),
    "Above $I_FCFS$ the same holds, with a weight above 1.",
    assume=_high,
    by=_in_P1,
)
claim(
    "alg-7-fcfs",
    m.I_fcfs,
    "Step 7 changes its formula for the weight where first come, first served meets the promise.",
    printed=psi * _load / (mu * _spare),
    assume=a > m.a_l,
)
claim(
    "alg-7-beta-low",
    _weight,
    "Up to $I_FCFS$ the weight is given by the first printed formula.",
    printed=_spare * (mu * S_p * m.phi - psi * _load) / (psi * _load**2 - mu * S_p * m.lp * _spare),
    assume=_low,
)
claim(
    "alg-7-beta-high",
    _weight,
    "Beyond $I_FCFS$ it is given by the second.",
    printed=S_p * l1 * _spare / (psi * _load - S_p * (mu - l1) * _spare),
    assume=_high,
)
claim(
    "alg-7-beta-ends",
    Eq(m.B(x, m.W_0), 0) & Eq(m.B(x, m.W), 1),
    "At any rate the weight is 0 at the least primary wait, which at $lambda_s__1$ is $I_l$, and "
    "1 at the wait under first come, first served.",
    assume=m.selling,
)
_beyond = [a > m.a_l, m.I_u <= S_p]
claim(
    "alg-7-iii",
    Eq(rate, m.l4) & Eq(wait, m.xi(m.l4)),
    "Step 7(iii): on $I^+$, the optimum has the rate $lambda_s__4$ and $\\beta = \\infty$.",
    assume=[m.on_J_minus, *_beyond],
    by=[best.in_corner, *best.past_limit],
)
claim(
    "alg-8",
    (best.price > 0) & Eq(best.revenue, best.price * rate),
    "Step 8: the price that makes (9) and (11) tight is positive, and earns the optimal revenue.",
    assume=m.sales,
    by=best.unopened,
)
claim(
    "alg-8-price",
    Eq(x, m.demand),
    "Constraint (11) is tight just at the price printed in Step 8 and in Section 3.2.",
    printed="theta = (a - c*S_s - lambda_s)/b",
)
claim(
    "alg-1-all",
    And(rate > 0, best.price > 0, wait <= S_p, each_policy(at_most(best.revenue))),
    "Past Step 2, the point that the steps give is feasible in P0, and none earns more.",
    assume=[m.stable, m.sales],
    by=[hints.use("optimum"), hints.use("alg-8"), *from_waits("only-best")],
)
claim(
    "stability",
    rate < m.phi,
    "The stability constraint is slack at the optimum.",
    assume=m.sales,
    by=hints.use("optimum"),
)

paper.section("Uniqueness")
claim(
    "unique",
    each_policy(only_best),
    "Past Step 2, the optimum of P0 is unique: any feasible point earns less unless it has that "
    "rate and primary wait, with (9) and (11) tight.",
    assume=[m.stable, m.sales],
    argued="The primary wait rises with the weight, so it fixes the weight too.",
    by=from_waits("only-best"),
)
lemma(
    "static-beyond",
    Implies(Eq(x, rate), m.W_p < wait),
    "For $S_p >= I_u$, no finite weight gives the optimal primary wait at the optimal rate.",
    assume=[m.stable, m.sales, *_beyond],
    by=[
        hints.cases((m.l3 < m.l4, hints.use("alg-3")), (m.l4 <= m.l3, hints.use("alg-7-iii"))),
        *best.unopened,
        hints.hide(y_3=m.l3, y_4=m.l4),
    ],
)
claim(
    "footnote-2-undefined",
    Implies(points.feasible(m.W_p, m.W_s), m.theta * x < best.revenue),
    "For $S_p >= I_u$, no finite weight attains the optimal revenue.",
    assume=[m.stable, m.sales, *_beyond],
    convention="This is taken to be what the paper means by P1 being undefined there; P1 still "
    "has feasible points.",
)
m.slip(
    "unique-beta-root",
    _weight < m.phi,
    "A finite, positive optimal weight is the root of a cubic below $mu - lambda_p$.",
    assume=_high,
    witness=point(lambda_p=6, mu=12, psi=3.38, a=120, c=0.3, S_p=17),
)
claim(
    "unique-beta-root-corrected",
    And(rate > 0, rate < m.phi, Eq(m.G(rate), 0), Eq(m.B(rate, wait), _weight)),
    "On $I$ it is the optimal rate that is the root of a cubic below $mu - lambda_p$. The weight "
    "is the one at which (14) binds at that rate.",
    assume=m.on_I,
    by=_in_P1,
)
