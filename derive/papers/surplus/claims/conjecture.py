"""Theorem 3.2, the conjecture: P1 earns more than P2."""

from derive import And, Eq, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.claims import optimum as best
from derive.papers.surplus.claims.optimum import O_1, O_2, lf, li
from derive.papers.surplus.model import S_p, V, claim, l2, l4, lemma, w, x
from derive.papers.surplus.points import achievable, at_most, each_policy, from_waits, unbeaten

m.paper.section("Theorem 3.2")
rate, wait, revenue = best.rate, best.wait, best.revenue
_unbeaten = (V <= revenue) & ((V < revenue) | (Eq(x, rate) & Eq(w, wait)))
only_best = unbeaten(rate, wait, revenue)
lemma(
    "beats",
    And(rate > 0, rate < m.phi, wait <= S_p, _unbeaten),
    "The optimum of P0 earns more than any other rate and primary wait that keep the promise.",
    assume=[*best.P0.feasible, m.sales],
    by=hints.use("lambda-s-star-optimal", lambda_s_prime=x, w_prime=w),
)
lemma(
    "uphill",
    And(m.R_2 > 0, Eq(m.R_2, V(x, m.xi)), m.W_0 <= m.xi),
    "Under $\\beta = \\infty$, a rate up to the root of $G_tilde$ earns something.",
    assume=[*m.selling, m.Gt <= 0],
)
_in_P2 = [hints.use("rate-P2"), hints.use("uphill", lambda_s=li)]
claim(
    "o2-optimal",
    And(li > 0, m.xi(li) <= S_p, m.R_2 <= O_2),
    "The rate $lambda_s__i$ is feasible in P2, and no feasible rate earns more.",
    assume=[m.stable, m.xi <= S_p, m.sales],
    by=[
        *_in_P2,
        hints.cases((x > 0, hints.use("lambda-s-i-optimal", lambda_s_prime=x))),
        hints.hide(r=O_2, y=li),
    ],
)
lemma(
    "optimum",
    And(rate > 0, rate < m.phi, wait <= S_p, revenue > 0),
    "Past Step 2 of the algorithm the optimum exists, and earns something, as P2 does.",
    assume=m.sales,
    by=[
        *_in_P2,
        hints.use("beats", lambda_s=li, w=m.xi(li)),
        hints.hide(r=revenue, y_0=rate, w_0=wait, v=V(li, m.xi(li)), o=O_2),
    ],
)
lemma(
    "only-best",
    at_most(revenue)(w, m.s) & only_best(w, m.s),
    "With any achievable waits, no feasible point beats the optimum, and no other ties with it.",
    assume=[m.stable, m.sales, achievable],
    by=[
        hints.use("optimum"),
        hints.cases(
            ((x > 0) & (w <= S_p), [hints.use("beats"), hints.use("slack"), hints.hide(v=V)])
        ),
        hints.hide(r=revenue, y_0=rate, w_0=wait),
    ],
)
lemma(
    "best-is-P1",
    at_most(O_1)(w, m.s),
    "On $I^-$ and $I$ the optimum earns $O_1_star$, so no achievable waits earn more.",
    assume=[m.stable, m.below_I_u, achievable],
    by=[
        best.in_I,
        hints.lemma(Eq(revenue, O_1), [hints.use("optimum-P1"), *best.unopened, hints.hide(y=lf)]),
        hints.use("only-best"),
        hints.hide(r=revenue, r_1=O_1),
    ],
)
claim(
    "o1-optimal",
    each_policy(at_most(O_1)),
    "On $I^-$ and $I$, no feasible point earns more than $O_1_star$.",
    assume=[m.stable, m.below_I_u],
    by=from_waits("best-is-P1"),
)
_bend = 1 + m.c * m.psi * m.mu / ((m.phi - x) * (m.phi - m.y) ** 2)
_chord = ((m.y - x) * _bend - m.G(m.y) / (m.mu * (m.phi - m.y) ** 2)) / m.b
lemma(
    "rises-to-root",
    V(x, w) < V(m.y, w),
    "At a fixed primary wait, the revenue rises with the rate for as long as $G$ is not positive.",
    assume=[x > 0, x < m.y, m.y < m.phi, m.G(m.y) <= 0],
    by=[
        hints.lemma(Eq(V(m.y, w) - V, (m.y - x) * _chord)),
        hints.hide(g=m.G(m.y), u=V, v=V(m.y, w)),
    ],
)
claim(
    "theorem-3.2-proof-corrected",
    O_2 < O_1,
    "On $I^-$ and $I$, P1 earns more than P2, so the two optimal revenues never cross.",
    assume=m.below_I_u,
    by=hints.lemma(Eq(O_2, V(l4, S_p)), by=best.in_P2),
)
claim("o1-o2-on-I", O_2 < O_1, "On $I$, P1 earns more than P2, as the paper quotes.", assume=m.on_I)
claim(
    "theorem-3.2",
    And(O_2 < O_1, l2 > 0, m.W_p(l2, 0) <= S_p, Eq(O_1, m.R_1(l2, 0)), each_policy(at_most(O_1))),
    "On $I^-$, P1 earns more than P2, and its solution solves P0. This is the conjecture.",
    assume=[m.stable, m.on_I_minus],
    by=[
        hints.lemma(m.below_I_u),
        hints.use("theorem-3.2-proof-corrected"),
        hints.use("o1-optimal"),
        *best.in_P1,
    ],
)

t, k = m.paper.positive("t k", "A point of a test interval", "A coefficient of a test function")
f = m.define("f", 4 * t - t**2, "A parabola, to try a step of the proof of Theorem 3.2", of=t)
g = m.define("g", f - k * t * (3 * t - 1) * (3 * t - 2), "A cubic, for the same step", of=t)
_shape = And(*((diff(curve, t) > 0) & (diff(curve, t, 2) < 0) for curve in (f, g)))
claim(
    "theorem-3.2-proof",
    g < f,
    "In the proof of Theorem 3.2: two increasing concave curves cross at most once, so one that "
    "starts level with the other, more slowly, and ends below it stays below it.",
    assume=[t < 1, _shape.subs(t=0), _shape.subs(t=1), diff(g - f, t).subs(t=0) < 0, g(1) < f(1)],
    alone=True,
    witness={t: "1/2", k: "1/18"},
    convention="The step is tried on a parabola and a cubic between 0 and 1. Their second "
    "derivatives are linear, so the signs at both ends hold throughout.",
    expect="refuted",
    grade="gap",
)
