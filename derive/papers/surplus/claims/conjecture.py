"""Theorem 3.2, the conjecture: P1 earns more than P2."""

from derive import And, Eq, Implies, diff, hints
from derive.papers.surplus import model as m
from derive.papers.surplus import optimum as best
from derive.papers.surplus.model import S_p, V, claim, l2, l4, lemma, w, x
from derive.papers.surplus.optimum import O_1, O_2, lf, li
from derive.papers.surplus.points import achievable, at_most, each_policy, from_waits, only_best

m.paper.section("Theorem 3.2")
rate, wait, revenue = best.rate, best.wait, best.revenue
lemma(
    "beats",
    And(rate > 0, rate < m.phi, wait <= S_p, (V < revenue) | (Eq(x, rate) & Eq(w, wait))),
    "The optimum of P0 earns more than any other rate and primary wait that keep the promise.",
    assume=[*best.P0.feasible, m.sales],
    by=[
        hints.use("lambda-s-star-optimal", dict(zip(best.P0.rival.values(), (x, w), strict=True))),
        best.unopened,
        hints.hide(r=revenue, v=V),
    ],
)
lemma(
    "uphill",
    And(m.R_2 > 0, V(x, m.xi) > 0, m.W_0 <= m.xi),
    "Under $\\beta = \\infty$, a rate up to the root of $G_tilde$ earns something.",
    assume=[*m.selling, m.Gt <= 0],
)
lemma(
    "rate-P2",
    And(li > 0, li < m.phi, m.xi(li) <= S_p, m.Gt(li) <= 0),
    "The best rate of P2 is such a rate, and keeps the promise.",
    assume=m.sales,
    by=m.past_limit,
)
_in_P2 = [hints.use("rate-P2"), hints.use("uphill", lambda_s=li)]
claim(
    "o2-optimal",
    And(li > 0, m.xi(li) <= S_p, m.R_2 <= O_2),
    "The rate $lambda_s__i$ is feasible in P2, and no feasible rate earns more.",
    assume=[m.stable, m.xi <= S_p, m.sales],
    by=[*_in_P2, hints.use("lambda-s-i-optimal", y=x), hints.hide(y=li), hints.cases(x > 0)],
)
lemma(
    "optimum",
    And(rate > 0, rate < m.phi, wait <= S_p, revenue > 0),
    "Past Step 2 of the algorithm it exists, and earns something, as P2 does.",
    assume=m.sales,
    by=[
        *_in_P2,
        hints.use("beats", lambda_s=li, w=m.xi(li)),
        best.unopened,
        hints.hide(y=li),
        hints.lemma(Implies(Eq(li, rate) & Eq(m.xi(li), wait), Eq(V(li, m.xi(li)), revenue))),
        hints.hide(r=revenue, v=V(li, m.xi(li))),
    ],
)
_apart = (x > 0) & (w <= S_p)
lemma(
    "only-best",
    at_most(revenue)(w, m.s) & only_best(w, m.s),
    "With any achievable waits, no feasible point earns more, and no other earns as much.",
    assume=[m.stable, m.sales, achievable],
    by=[
        hints.use("optimum"),
        hints.cases(
            (
                _apart,
                [
                    hints.use("beats"),
                    hints.use("slack"),
                    best.unopened,
                    hints.lemma(Implies(Eq(x, rate) & Eq(w, wait), Eq(V, revenue))),
                    hints.hide(r=revenue, v=V),
                ],
            ),
            (~_apart, [best.unopened, hints.hide(r=revenue)]),
        ),
    ],
)
lemma(
    "solves-P0",
    each_policy(at_most(best.revenue)) & each_policy(only_best),
    "So it is with every weight, finite or not.",
    assume=[m.stable, m.sales],
    by=from_waits("only-best"),
)
_same = lemma(
    "optimum-P1",
    And(m.sales, Eq(best.rate, lf), Eq(best.wait, S_p), Eq(best.revenue, O_1)),
    "On $I^-$ and $I$ that optimum has the rate $lambda_s__f$, and (14) binds.",
    assume=m.below_I_u,
    by=[
        hints.use("rates-below"),
        *m.past_root,
        hints.hide(y_3=m.l3, y_4=l4),
        hints.cases(S_p < m.I_l),
    ],
)
claim(
    "o1-optimal",
    each_policy(at_most(O_1)),
    "There no feasible point earns more than $O_1_star$.",
    assume=[m.stable, m.below_I_u],
    by=[hints.use(_same), hints.use("solves-P0"), hints.hide(r=best.revenue, r_1=O_1)],
)
lemma(
    "rises-to-root",
    V(x, w) < V(m.y, w),
    "At a fixed primary wait, the revenue rises with the rate for as long as $G$ is not positive.",
    assume=[x > 0, x < m.y, m.y < m.phi, m.G(m.y) <= 0],
)
lemma(
    "rate-P1",
    And(l4 > 0, l4 < lf, lf < m.phi, m.G(lf) <= 0),
    "On $I^-$ and $I$, P1 has the larger rate, and that is at most the root of $G$.",
    assume=m.below_I_u,
    by=[*m.past_root, *m.past_limit, hints.cases((S_p < m.I_l, hints.lemma(l4 < l2)))],
)
claim(
    "theorem-3.2-proof-corrected",
    O_2 < O_1,
    "On $I^-$ and $I$, P1 earns more than P2, so the two optimal revenues never cross.",
    assume=m.below_I_u,
    by=[
        hints.lemma(Eq(O_2, V(l4, S_p)), by=hints.use("rates-below")),
        hints.use("rate-P1"),
        hints.use("rises-to-root", lambda_s=l4, y=lf, w=S_p),
        hints.hide(r_1=O_1, r_2=O_2, r=V(l4, S_p)),
    ],
)
claim("o1-o2-on-I", O_2 < O_1, "On $I$, P1 earns more than P2, as the paper quotes.", assume=m.on_I)
claim(
    "theorem-3.2",
    And(O_2 < O_1, m.W_p(l2, 0) <= S_p, Eq(O_1, m.R_1(l2, 0)), each_policy(at_most(O_1))),
    "On $I^-$, P1 earns more than P2, and its solution solves P0. This is the conjecture.",
    assume=[m.stable, m.on_I_minus],
    by=[
        hints.use("eq-21"),
        hints.lemma(S_p < m.I_u),
        hints.use("theorem-3.2-proof-corrected"),
        hints.use("o1-optimal"),
        *m.past_root,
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
