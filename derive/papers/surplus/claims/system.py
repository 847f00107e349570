"""Section 2: the waits, the programs P0, P1 and P2, and the ranges of S_p."""

from derive import And, Eq, Implies, Not, diff, hints, limit, oo
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    R_1,
    R_2,
    B,
    S_hat,
    S_p,
    V,
    W,
    W_p,
    W_s,
    Wt_s,
    a,
    beta,
    paper,
    s,
    selling,
    stable,
    theta,
    w,
    x,
    xi,
)
from derive.papers.surplus.points import (
    achievable,
    conserved,
    demand,
    each_policy,
    feasible,
    slack,
    tight,
)
from derive.papers.surplus.steps import combining, hence, point, signs, since

claim, lemma = paper.claim, paper.lemma

paper.describe(
    "An M/G/1 queue serves a primary class, which was promised a mean wait of at most $S_p$. The "
    "provider sells the spare capacity to a secondary class. It chooses the price $theta$, the "
    "promised wait $S_s$, the rate $lambda_s$ and the weight $beta$ of Kleinrock's "
    "delay-dependent priority. Program P0, (7) to (12), maximises $theta*lambda_s$ subject to",
    And(W_p <= S_p, W_s <= m.S_s, x <= m.phi, x <= a - m.b * theta - m.c * m.S_s),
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
    expect="proved",
)
claim(
    "beta-ends",
    And(
        Eq(W_p(x, 0), m.W_0),
        Eq(W_p(x, 1), W),
        Eq(W_s(x, 1), W),
        Eq(limit(m.high[0], beta, oo), xi),
        Eq(limit(m.high[1], beta, oo), Wt_s),
    ),
    "The weights 0, 1 and $\\infty$ give static priority to the primary class, first come first "
    "served, and static priority to the secondary class.",
    assume=stable,
    expect="proved",
)
lemma(
    "achievable",
    each_policy(achievable),
    "Every weight gives waits that obey the conservation law and lie between the static ones.",
    assume=stable,
    by=[hints.lemma(x < m.mu), hints.lemma(m.W_0 <= xi), hints.cases(beta <= 1)],
    expect="proved",
)
claim(
    "completeness",
    And(B >= 0, Eq(W_p(x, B), w), Eq(W_s(x, B), s)),
    "Delay-dependent priority reaches every such pair of waits, so P0 loses nothing against the "
    "program (1) to (6).",
    assume=[*selling, achievable, w < xi],
    convention="That no other work-conserving policy gives further waits is classical, and cited.",
    expect="proved",
)
lemma(
    "revenue-identity",
    And(Eq(R_1, V(x, W_p)), Eq(R_2, V(x, xi))),
    "By conservation, a policy changes the revenue only through the primary wait.",
    assume=stable,
    expect="proved",
)
_unused = Eq(V - theta * x, x * (demand(theta, m.S_s) - x + m.c * (m.S_s - s)) / m.b)
_halves = (
    Implies(And(feasible, x > 0, Not(tight)), theta * x < V),
    Implies(tight | Eq(x, 0), Eq(theta * x, V)),
)
lemma(
    "slack-waits",
    slack,
    "With given waits, a feasible point earns at most $V(lambda_s, w)$, and less if it sells and "
    "(9) or (11) is slack.",
    assume=[stable, achievable],
    by=[
        since(_unused, stable, conserved),
        *(hence(half, _unused) for half in _halves),
        hints.hide(q=V, r=theta * x, d=demand(theta, m.S_s)),
        hints.keep(x >= 0, *_halves),
    ],
    expect="proved",
)
claim(
    "p0-p1",
    each_policy(
        lambda p, q: Implies(feasible(p, q) & Not(tight(q)), theta * x < x * m.price(x, q))
    ),
    "Constraints (9) and (11) bind at an optimum: slack in either earns less than making both "
    "tight. So P0 reduces to P1 and P2.",
    assume=stable,
    added=x > 0,
    by=[
        hints.use("achievable"),
        hints.hide(w=W_p, s=W_s, w_2=xi, s_2=Wt_s),
        hints.keep(*signs(feasible), x > 0),
    ],
    witness=point(lambda_s=0),
    expect="proved",
)
claim(
    "eq-13",
    R_1,
    "The objective of P1 is the revenue with (9) and (11) tight.",
    printed=(a * x - x**2 - m.c * x * W_s) / m.b,
    assume=stable,
    expect="proved",
)
claim(
    "eq-17",
    R_2,
    "The objective of P2 is the same revenue at $\\beta = \\infty$.",
    printed=(a * x - x**2 - m.c * x * Wt_s) / m.b,
    assume=stable,
    expect="proved",
)
_small = W_p.subs(mu=2, lambda_p=1, psi=1)
_half, _fifth, _level = map(paper.read, ("1/2", "1/5", "3/4"))
claim(
    "p1-nonconvex",
    And(
        _small(_half, 0) <= _level,
        _small(_fifth, 1) <= _level,
        _small((_half + _fifth) / 2, _half) > _level,
    ),
    "P1 is not convex: with $S_p = 3/4$, two points meet (14) and their midpoint does not.",
    alone=True,
    expect="proved",
)
claim(
    "p2-convex",
    (diff(R_2, x, 2) < 0) & (diff(xi, x, 2) > 0),
    "P2 is convex: its objective is concave and its constraint (18) is convex.",
    assume=stable,
    expect="proved",
)
claim(
    "s-hat",
    S_hat,
    "The threshold $S_hat_p$ is the primary wait with no secondary class.",
    printed="lambda_p*psi/(mu*(mu - lambda_p))",
    expect="proved",
)
claim(
    "s-hat-no-room",
    each_policy(lambda primary, secondary: primary > S_p),
    "If $S_p <= S_hat_p$, any secondary traffic breaks the promise to the primary class.",
    assume=[*selling, S_p <= S_hat],
    by=[
        hints.use("achievable"),
        since(m.W_0 > S_hat, *selling),
        *combining(m.W_0 <= W_p, m.W_0 <= xi, m.W_0 > S_hat, S_p <= S_hat),
    ],
    expect="proved",
)
_load = m.lp + m.l1
claim(
    "eq-21-lower",
    m.I_l,
    "The end $I_l$ is the primary wait at $lambda_s__1$ and $beta = 0$.",
    printed=_load * m.psi / (m.mu * (m.mu - m.lp)),
    assume=a > m.a_l,
    expect="proved",
)
claim(
    "eq-21-upper",
    m.I_u,
    "The end $I_u$ is the primary wait at $lambda_s__1$ and $\\beta = \\infty$.",
    printed=_load * m.psi / ((m.mu - m.l1) * (m.mu - _load)),
    assume=a > m.a_l,
    expect="proved",
)
claim(
    "eq-21",
    And(S_hat < m.I_l, m.I_l < m.I_fcfs, m.I_fcfs < m.I_u),
    "The ends come in the order of Figure 3, so $I^-$ and $I$ are not empty.",
    assume=a > m.a_l,
    expect="proved",
)
claim(
    "footnote-2",
    Eq(limit(B, w, xi, "-"), oo),
    "At any rate, and so at $lambda_s__1$, the weight grows without bound as the primary wait "
    "rises to its value under static priority, which there is $I_u$.",
    assume=selling,
    expect="proved",
)
