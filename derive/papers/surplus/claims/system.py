"""Section 2: the waits, the programs P0, P1 and P2, and the ranges of S_p."""

from derive import And, Eq, Implies, diff, limit, oo
from derive.papers.surplus import model as m
from derive.papers.surplus.model import claim, lemma, paper, w, x
from derive.papers.surplus.points import achievable, each_policy, feasible, tight

paper.describe(
    "An M/G/1 queue serves a primary class, which was promised a mean wait of at most $S_p$. The "
    "provider sells the spare capacity to a secondary class. It chooses the price $theta$, the "
    "promised wait $S_s$, the rate $lambda_s$ and the weight $beta$ of Kleinrock's "
    "delay-dependent priority. Program P0, (7) to (12), maximises $theta*lambda_s$ subject to",
    And(m.W_p <= m.S_p, m.W_s <= m.S_s, x <= m.phi, x <= m.demand),
)
paper.describe(
    "Program P1, (13) to (16), is P0 with the second and fourth constraints tight and $beta$ "
    "finite. Program P2, (17) to (20), has $\\beta = \\infty$ instead. The paper does not print "
    "the mean waits; they are derived here from the mean-value equations of the queue."
)
paper.describe(
    "The ranges of $S_p$ are $I^-$, strictly between $S_hat_p$ and $I_l$; $I$, from $I_l$ to just "
    "below $I_u$; $I^+$, from $I_u$ to $J_l$; $J$, above $J_l$; and $J^-$, all that lies above "
    "$S_hat_p$ and not in $J$. Where $a >= a_tilde_u$, the range $J$ is empty."
)
paper.convention(
    "A wait is finite only if the stability constraint holds strictly, so every point is taken "
    "to have $lambda_s < mu - lambda_p$."
)
paper.convention(
    "Results are proved for every $psi > 0$, which covers every service law. "
    "Each counterexample has $psi >= 1/2$, as a service law must."
)
paper.convention(
    "Where the paper says that no feasible solution exists, that is read as: no feasible point "
    "earns anything. A point with $lambda_s = 0$ may still meet the constraints."
)

paper.uncheckable(
    "programs",
    "Displays (1) to (12), (14) to (16), (18) to (20) and (34) to (39).",
    "They define the programs and assert nothing. The model above follows them.",
)

paper.section("System description")
claim(
    "alg-1",
    m.mu**2 * (m.sigma**2 + (1 / m.mu) ** 2) / 2,
    "Step 1 of the algorithm gives $psi$ for a service time of variance $sigma^2$.",
    printed="(1 + sigma^2*mu^2)/2",
)
claim(
    "beta-ends",
    And(
        Eq(m.W_p(x, 0), m.W_0),
        Eq(m.W_p(x, 1), m.W),
        Eq(m.W_s(x, 1), m.W),
        Eq(limit(m.high[0], m.beta, oo), m.xi),
        Eq(limit(m.high[1], m.beta, oo), m.Wt_s),
    ),
    "The weights 0, 1 and $\\infty$ give static priority to the primary class, first come first "
    "served, and static priority to the secondary class.",
    assume=m.stable,
)
lemma(
    "achievable",
    each_policy(achievable),
    "Every weight gives waits that obey the conservation law and lie between the static ones.",
    assume=m.stable,
)
claim(
    "completeness",
    And(m.B >= 0, Eq(m.W_p(x, m.B), w), Eq(m.W_s(x, m.B), m.s)),
    "Delay-dependent priority reaches every such pair of waits.",
    assume=[*m.selling, achievable, w < m.xi],
    argued="So P0 loses nothing against the program (1) to (6): that no other work-conserving "
    "policy gives further waits is classical, and the paper cites it.",
)
lemma(
    "slack",
    Implies(feasible, (m.theta * x < m.V) | (Eq(m.theta * x, m.V) & tight)),
    "With given waits, a feasible point earns at most $V(lambda_s, w)$, and less if (9) or (11) "
    "is slack.",
    assume=[*m.selling, achievable],
)
claim(
    "p0-p1",
    each_policy(lambda p, q: Implies(feasible(p, q) & ~tight(q), m.theta * x < x * m.price(x, q))),
    "Constraints (9) and (11) bind at an optimum that sells anything: slack in either earns less "
    "than making both tight. The case in which nothing sells is Step 2 of the algorithm.",
    assume=m.selling,
)
claim(
    "eq-13",
    m.R_1,
    "The objective of P1 is the revenue with (9) and (11) tight.",
    printed="(a*lambda_s - lambda_s^2 - c*lambda_s*W_s)/b",
    assume=m.stable,
)
claim(
    "eq-17",
    m.R_2,
    "The objective of P2 is the same revenue at $\\beta = \\infty$.",
    printed="(a*lambda_s - lambda_s^2 - c*lambda_s*W_tilde_s)/b",
    assume=m.stable,
)
_small = m.W_p.subs(mu=2, lambda_p=1, psi=1)
claim(
    "p1-nonconvex",
    And(_small(0.5, 0) <= 0.75, _small(0.2, 1) <= 0.75, _small(0.35, 0.5) > 0.75),
    "P1 is not convex: with $S_p = 3/4$, two points meet (14) and their midpoint does not.",
    alone=True,
)
claim(
    "p2-convex",
    (diff(m.R_2, x, 2) < 0) & (diff(m.xi, x, 2) > 0),
    "P2 is convex: its objective is concave and its constraint (18) is convex.",
    assume=m.stable,
)
claim(
    "s-hat",
    m.S_hat,
    "The threshold $S_hat_p$ is the primary wait with no secondary class.",
    printed="lambda_p*psi/(mu*(mu - lambda_p))",
)
claim(
    "s-hat-no-room",
    each_policy(lambda primary, secondary: primary > m.S_p),
    "If $S_p <= S_hat_p$, any secondary traffic breaks the promise to the primary class.",
    assume=[*m.selling, m.S_p <= m.S_hat],
)
_load = m.lp + m.l1
claim(
    "eq-21-lower",
    m.I_l,
    "The end $I_l$ is the primary wait at $lambda_s__1$ and $beta = 0$.",
    printed=_load * m.psi / (m.mu * (m.mu - m.lp)),
    assume=m.a > m.a_l,
)
claim(
    "eq-21-upper",
    m.I_u,
    "The end $I_u$ is the primary wait at $lambda_s__1$ and $\\beta = \\infty$.",
    printed=_load * m.psi / ((m.mu - m.l1) * (m.mu - _load)),
    assume=m.a > m.a_l,
)
claim(
    "eq-21",
    "S_hat_p < I_l < I_FCFS < I_u",
    "The ends come in the order of Figure 3, so $I^-$ and $I$ are not empty.",
    assume=m.a > m.a_l,
)
claim(
    "footnote-2",
    Eq(limit(m.B, w, m.xi, "-"), oo),
    "At any rate, and so at $lambda_s__1$, the weight grows without bound as the primary wait "
    "rises to its value under static priority, which there is $I_u$.",
    assume=m.selling,
)
