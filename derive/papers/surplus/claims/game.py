"""Section 4: the game between the provider and the users."""

from derive import And, Eq, Min, Piecewise, Term, hints
from derive.papers.surplus import model as m
from derive.papers.surplus.claims import optimum as best
from derive.papers.surplus.model import S_p, beta, claim, lemma, paper, theta, x, y
from derive.papers.surplus.points import achievable, at_most, each_policy, from_waits, point

paper.describe(
    "In the game, the provider answers a rate with the best price, promise and weight that meet "
    "(35) to (38); this is program O1, (34). The users answer with the largest rate that meets "
    "(39), which is",
    m.demand,
)
paper.section("The game")
second, third = paper.positive("beta_1 beta_2", "A larger weight", "A still larger weight")
_ordered = (*m.selling, beta < second, second < third)


def _slope(wait: Term, low: Term, high: Term) -> Term:
    return (wait(x, high) - wait(x, low)) / (high - low)


_primary, _secondary = ((_slope(f, beta, second), _slope(f, second, third)) for f in (m.W_p, m.W_s))
_concave = (_primary[0] > _primary[1]) & (_primary[0] > 0)

lemma(
    "beta-shape-primary",
    _concave,
    "Over three weights in order, the primary wait rises along a chord and less along the next.",
    assume=_ordered,
    by=hints.cases(
        And(beta < 1, second < 1, third <= 1),
        And(beta < 1, second <= 1, third > 1),
        And(beta <= 1, second > 1, third > 1),
        And(beta > 1, second > 1, third > 1),
    ),
)
lemma(
    "beta-mirror",
    And(*(Eq(x * s, -m.lp * p) for p, s in zip(_primary, _secondary, strict=True))),
    "By conservation, each chord of the secondary wait mirrors that of the primary wait.",
    assume=_ordered,
)
claim(
    "beta-shape",
    And(_concave, _secondary[0] < _secondary[1], _secondary[0] < 0),
    "In the weight, the primary wait is increasing and concave and the secondary wait is "
    "decreasing and convex. Chords are compared, so this holds across $beta = 1$.",
    assume=_ordered,
    by=[
        hints.use("beta-shape-primary"),
        hints.use("beta-mirror"),
        hints.hide(p_1=_primary[0], p_2=_primary[1], s_1=_secondary[0], s_2=_secondary[1]),
    ],
)
claim(
    "eq-38-tight",
    And(m.price >= 0, x <= m.demand.subs(theta=m.price), theta * x < m.price * x),
    "Constraint (38) binds in the provider's best reply: with slack, a higher price alone is "
    "feasible and earns more.",
    assume=x < m.demand,
    added=x > 0,
    witness=point(lambda_s=0),
    argued="The shapes in the weight play no part.",
)

reply_wait = m.define("w_bar", Min(S_p, m.xi), "Primary wait in the provider's best reply", of=x)
reply_promise = m.define(
    "S_bar_s",
    Piecewise((m.Wt_s, m.xi <= S_p), (m.S(x, S_p), True)),
    "Secondary wait in that reply",
    of=x,
)
reply_price = m.define("theta_bar", m.price(x, reply_promise), "Price in that reply", of=x)
servable = And(m.stable, m.W_0 <= S_p, reply_price >= 0)
lemma(
    "reply-waits",
    at_most(reply_price * x)(m.w, m.s),
    "No achievable waits that keep the promise let the provider earn more than its reply does.",
    assume=[m.stable, achievable],
)
equilibrium = And(
    achievable(reply_wait, reply_promise),
    reply_wait <= S_p,
    each_policy(at_most(reply_price * x)),
    Eq(x, m.demand.subs(theta=reply_price, S_s=reply_promise)),
)
claim(
    "ne-continuum",
    equilibrium,
    "Every feasible rate gives an equilibrium: the provider's reply is achievable, keeps the "
    "promise and cannot be bettered, and the users' best answer to it is the same rate.",
    assume=servable,
    by=from_waits("reply-waits"),
    convention="A rate is feasible if O1 is: the promise can be kept, at a price that is not "
    "negative. Each player's constraints depend on the other's move.",
)
claim(
    "ne-continuum-exists",
    servable.subs({x: y}),
    "Every positive rate below a feasible one is feasible.",
    argued="So the equilibria form a continuum.",
    assume=[servable, y > 0, y < x],
    by=[
        hints.lemma(reply_promise(y) <= reply_promise),
        hints.hide(s=reply_promise, s_2=reply_promise(y)),
    ],
)
start_price, start_promise = paper.nonnegative(
    "theta_0 S_0", "The provider's first price", "The provider's first promise"
)
claim(
    "one-step",
    equilibrium,
    "Best replies settle in one step: if the users' answer to a first move is feasible, as "
    "Section 4.2 takes it to be, that answer and the provider's reply are an equilibrium.",
    assume=[Eq(x, m.demand.subs(theta=start_price, S_s=start_promise)), servable],
)
paper.uncheckable(
    "remark-1",
    "The best-reply argument extends to nonlinear demand, such as Cobb-Douglas.",
    "No such model is stated.",
)
_users_agree = Eq(best.rate, m.demand.subs(theta=best.price, S_s=best.promise))
_earns = (best.price > 0) & Eq(best.revenue, best.price * best.rate)
claim(
    "theorem-4.1",
    And(best.wait <= S_p, _earns, _users_agree, each_policy(at_most(best.revenue))),
    "Past Step 2, the algorithm's output is feasible, its rate is the users' best answer, and no "
    "feasible point earns more.",
    argued="So it is an equilibrium, and the one with the most revenue.",
    assume=[m.stable, m.sales],
    by=[hints.lemma(_users_agree, best.unopened), *map(hints.use, ("alg-8", "alg-1-all"))],
)
