"""Section 4: the game between the provider and the users."""

from derive import And, Eq, Implies, Min, Piecewise, Term, hints
from derive.papers.surplus import algorithm as out
from derive.papers.surplus import model as m
from derive.papers.surplus.model import (
    S_p,
    S_s,
    W_p,
    W_s,
    b,
    beta,
    c,
    define,
    lp,
    mu,
    paper,
    psi,
    s,
    sales,
    selling,
    stable,
    theta,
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
    feasible,
    from_waits,
    slack,
)
from derive.papers.surplus.steps import (
    combining,
    hence,
    only,
    plainly,
    point,
    since,
    using,
)

claim, lemma, use = paper.claim, paper.lemma, hints.use

paper.describe(
    "In the game, the provider answers a rate with the best price, promise and weight that meet "
    "(35) to (38); this is program O1, (34). The users answer with the largest rate that meets "
    "(39), which is",
    demand(theta, S_s),
)
paper.section("The game")
second, third = paper.positive("beta_1 beta_2", "A larger weight", "A still larger weight")


def _slopes(wait: Term) -> tuple[Term, Term]:
    """The slopes of two neighbouring chords."""
    pairs = ((beta, second), (second, third))
    left, right = ((wait(x, high) - wait(x, low)) / (high - low) for low, high in pairs)
    return left, right


(_p_left, _p_right), (_s_left, _s_right) = _slopes(W_p), _slopes(W_s)
_concave = And(_p_left > _p_right, _p_left > 0)
_mirrored = (Eq(x * _s_left, -lp * _p_left), Eq(x * _s_right, -lp * _p_right))
_branches = hints.cases(
    (second <= 1, [hints.lemma(beta <= 1), hints.cases(third <= 1)]),
    (second > 1, [hints.lemma(third > 1), hints.cases(beta <= 1)]),
)
_ordered = (*selling, beta < second, second < third)


def _across(spare: Term) -> list[hints.Hint]:
    """The slope of the chord from 1 to the middle weight lies between the other two."""
    middle = psi * x * (lp + x) / (mu * (m.phi - x) * (mu + (second - 1) * spare))
    between = (_p_left >= middle, middle > _p_right, middle > 0)
    return [
        *map(hints.lemma, between),
        hints.keep(*between),
        hints.hide(p=_p_left, q=_p_right, M=middle),
    ]


lemma(
    "beta-shape-primary",
    _concave,
    "Over three weights in order, the primary wait rises along a chord and less along the next.",
    assume=_ordered,
    by=[
        hints.lemma(x < mu),
        hints.cases(
            And(beta < 1, second < 1, third <= 1),
            (And(beta < 1, second <= 1, third > 1), _across(lp)),
            (And(beta <= 1, second > 1, third > 1), _across(mu - x)),
            And(beta > 1, second > 1, third > 1),
        ),
    ],
    expect="proved",
)
claim(
    "beta-shape",
    And(_concave, _s_left < _s_right, _s_left < 0),
    "In the weight, the primary wait is increasing and concave and the secondary wait is "
    "decreasing and convex. Chords are compared, so this holds across $beta = 1$.",
    assume=_ordered,
    by=[
        hints.lemma(And(*_mirrored), by=[hints.lemma(x < mu), _branches]),
        use("beta-shape-primary"),
        hints.hide(p_1=_p_left, p_2=_p_right, s_1=_s_left, s_2=_s_right),
        hints.keep(x > 0, lp > 0, _concave, *_mirrored),
    ],
    expect="proved",
)
_raised = m.price(x, S_s)
claim(
    "eq-38-tight",
    And(_raised >= 0, x <= demand(_raised, S_s), theta * x < _raised * x),
    "Constraint (38) binds in the provider's best reply: with slack, a higher price alone is "
    "feasible and earns more. The shapes in the weight play no part.",
    assume=x < demand(theta, S_s),
    added=x > 0,
    witness=point(lambda_s=0),
    expect="proved",
)

reply_wait = define("w_bar", Min(S_p, xi), "Primary wait in the provider's best reply", of=x)
reply_promise = define(
    "S_bar_s",
    Piecewise((m.Wt_s, xi <= S_p), (((lp + x) * m.W - lp * S_p) / x, True)),
    "Secondary wait in that reply",
    of=x,
)
reply_price = define("theta_bar", m.price(x, reply_promise), "Price in that reply", of=x)
servable = (m.W_0 <= S_p, reply_price >= 0)


def _no_better(primary: Term, secondary: Term) -> Term:
    return Implies(feasible(primary, secondary), theta * x <= reply_price * x)


_replied = Eq(reply_price * x, m.V(x, reply_wait))
lemma(
    "reply-waits",
    _no_better(w, s),
    "No achievable waits that keep the promise let the provider earn more than its reply does.",
    assume=[stable, achievable],
    by=hints.cases(
        (w > S_p, combining(w > S_p)),
        (
            w <= S_p,
            [
                since(_replied, stable, achievable, w <= S_p),
                since(w <= reply_wait, w <= S_p, w <= xi),
                plainly(m.V <= m.V(x, reply_wait), stable, w <= reply_wait, v=reply_wait),
                use("slack-waits"),
                hints.hide(
                    r=reply_price * x,
                    u=m.V(x, reply_wait),
                    q=m.V,
                    e=theta * x,
                    d=demand(theta, S_s),
                ),
                hints.keep(slack, _replied, m.V <= m.V(x, reply_wait)),
            ],
        ),
    ),
    expect="proved",
)
equilibrium = And(
    achievable(reply_wait, reply_promise),
    reply_wait <= S_p,
    each_policy(_no_better),
    Eq(x, demand(reply_price, reply_promise)),
)
claim(
    "ne-continuum",
    equilibrium,
    "Every feasible rate gives an equilibrium: the provider's reply is achievable, keeps the "
    "promise and cannot be bettered, and the users' best answer to it is the same rate.",
    assume=[stable, *servable],
    by=[hints.lemma(each_policy(_no_better), by=from_waits("reply-waits")), hints.cases(xi <= S_p)],
    convention="A rate is feasible if O1 is: the promise can be kept, at a price that is not "
    "negative. Each player's constraints depend on the other's move.",
    expect="proved",
)
_rise = psi * mu / (m.phi * (m.phi - x) * (m.phi - y)) + lp * (S_p - m.S_hat) / (x * y)
_gap = Eq(reply_promise - reply_promise(y), (x - y) * _rise)
_both_bind = [hints.lemma(_gap), *combining(_gap, stable, y > 0, y < x, S_p > m.S_hat)]
_longer = reply_promise(y) <= reply_promise
claim(
    "ne-continuum-exists",
    And(*(condition.subs({x: y}) for condition in servable)),
    "The feasible rates form an interval from 0, so once the optimal rate is positive there is a "
    "continuum of equilibria.",
    assume=[stable, *servable, y > 0, y < x],
    by=[
        hints.lemma(x > 0),
        since(servable[0].subs({x: y}), stable, y > 0, y < x, servable[0]),
        since(S_p > m.S_hat, x > 0, servable[0]),
        hints.lemma(
            _longer,
            by=[
                *only(*selling, y > 0, y < x, servable[0], S_p > m.S_hat),
                hints.lemma(And(y < m.phi, y < mu, x < mu)),
                hence(xi(y) < xi, use("wait-rises", lambda_s=y, y=x), y < x),
                hints.cases(
                    (xi(y) <= S_p) & (xi <= S_p),
                    (xi(y) <= S_p) & (xi > S_p),
                    ((xi(y) > S_p) & (xi > S_p), _both_bind),
                ),
            ],
        ),
        hints.hide(s=reply_promise, s_2=reply_promise(y)),
        hints.keep(b > 0, c > 0, y < x, _longer, servable[1], servable[0].subs({x: y})),
    ],
    expect="proved",
)
start_price, start_promise = paper.nonnegative(
    "theta_0 S_0", "The provider's first price", "The provider's first promise"
)
claim(
    "one-step",
    equilibrium,
    "Best replies settle in one step: the users' answer to any first move, with the provider's "
    "reply to it, is an equilibrium.",
    assume=Eq(x, demand(start_price, start_promise)),
    added=[stable, *servable],
    by=use("ne-continuum"),
    witness=point(a=1, S_p=0.75, theta_0=0.25, S_0=0, lambda_s=0.75),
    expect="proved",
)
paper.uncheckable(
    "remark-1",
    "The best-reply argument extends to nonlinear demand, such as Cobb-Douglas.",
    "No such model is stated.",
)
_users_agree = Eq(out.rate, demand(out.price, out.promise))
claim(
    "theorem-4.1",
    And(
        out.primary_wait <= S_p,
        out.price > 0,
        _users_agree,
        Eq(out.revenue, out.price * out.rate),
        each_policy(at_most(out.revenue)),
    ),
    "The algorithm's output is the equilibrium with the most revenue: it is feasible, its rate "
    "is the users' best answer, and no feasible point earns more, so neither a deviation by the "
    "provider nor another equilibrium does. The added hypothesis is that Step 2 passes, which the "
    "paper leaves understood.",
    assume=stable,
    added=sales,
    by=[
        *using("alg-8", "alg-1-all"),
        hints.lemma(_users_agree, by=[hints.hide(s=out.promise, y=out.rate), hints.keep(b > 0)]),
    ],
    witness=point(S_p=0.25, lambda_s=0),
    expect="proved",
)
