"""Corollary 4, for every strategy and with no bound on the growth of costs.

A cost is at least k + min(i, 1 + nu). Arrivals lead to ever longer lines, so that bound is
approached by induction on a number of events, from costs that are not negative.
"""

from functools import partial

from derive import And, Eq, ForAll, Implies, Max, ceil, hints
from derive.papers.inqueue import evidence, model
from derive.papers.inqueue.formulas import CONDITIONS, REST, ROUND, Profile
from derive.papers.inqueue.model import BUY, i, j, k, n, nu, paper, r, rho, x
from derive.papers.inqueue.unbounded import AHEAD, BEHIND, GAME, OWN, buying

u = paper.function("u", ROUND, text="Cost under any strategy when the $x$-th is about to be asked")
w = paper.function("w", REST, text="The same when the round is over")
y = paper.function("y", REST, text="Positive where that strategy buys")
z = paper.nonnegative("z", "A bound on costs")
t, p = paper.real("t p", *["A bound on costs"] * 2)
play = Profile(GAME, lambda *position: y(*position) > 0, w, u)
each = [ForAll(stage, play.conditions(number)) for number, (stage, *_) in CONDITIONS.items()]
rounds = paper.define("Round", And(*each[:4]), "(9) to (11), and the end of a round")
text = "(12a) to (12c), with costs that are not negative"
events = paper.define("Event", And(*each[4:], ForAll(REST, w >= 0)), text)
enough = (k + i >= z) & (buying >= z)
low = paper.define("Low", ForAll(REST, Implies(enough, w >= t)), "A bound at rest", of=(z, t))
g = paper.define("g", n * z / (n + 1 + (1 + rho) * z), "The bound after $n$ events", of=(n, z))
nobody = {u: k + i, w: k + i, y: 0, nu: 1, rho: 1}
lemma = partial(model.lemma, witness=nobody | {t: 0, p: 0})
less = Max(z - 1, 0)

cases = [case for _, case, _ in CONDITIONS.values()]
onward = ((AHEAD.buy, AHEAD.stay), (OWN.stay,), (BEHIND.buy, BEHIND.stay))
steps = [[hints.instance(r=r - 1, **stage._asdict()) for stage in stages] for stages in onward]
lemma(
    "round-bound",
    Implies(enough, u >= t),
    "A bound at rest holds during a round too.",
    assume=(rounds, low, t <= z, Eq(x + r, i + j + 1)),
    by=[
        hints.induction(r, 0, varying=(x, i, j, k)),
        hints.cases(*zip(cases[:3], steps, strict=True), cases[3]),
    ],
)
lemma(
    "event-bound",
    w >= (1 + p + rho * t) / (1 + rho),
    "Bounds after a service and after an arrival give one at rest.",
    assume=(rounds, events, low, low(less, p), t <= z, p <= less, enough),
    by=[
        hints.use("round-bound", x=1, j=j + 1, r=i + j + 1),
        *(hints.instance(low(less, p), i=a, k=b) for a, b in ((i, k - 1), (i - 1, 0))),
        hints.cases(*cases[4:]),
    ],
)
t_0, p_0 = g(n - 1, z), g(n - 1, less)
model.lemma(
    "bound-grows",
    (t_0 <= z) & (p_0 <= less) & (g <= (1 + p_0 + rho * t_0) / (1 + rho)),
    "The bounds $g$ stay below $z$, and improve no faster than one event allows.",
    assume=n >= 1,
)
many = ceil((1 + rho) * (z + 1) ** 2 / (z - t))
many = paper.define("n_0", many, "Enough events for $g$ to pass $t$", of=(z, t))
model.lemma("bound-tends", (t < g(many, z)) & (g(many, z) <= z), "They pass any $t$.", assume=t < z)
later = [
    *(hints.lemma(low(at, g(n - 1, at)), hints.instance(n=n - 1, z=at)) for at in (z, less)),
    hints.use("bound-grows"),
    hints.use("event-bound", t=t_0, p=p_0),
    hints.hide(g_n=g, t=t_0, p=p_0),
]
lemma(
    "least-cost",
    low(z, g),
    "Each of the bounds $g$ holds at rest.",
    assume=(rounds, events),
    by=[hints.induction(n, 0, varying=z), hints.cases((n >= 1, later))],
)
staying = u(i + 1, i, j, k)
bound = g(many(buying, staying), buying)
model.proved(
    "corollary-4",
    i <= ceil(nu),
    "At any traffic and whatever the others do, a customer who would rather stay than buy is "
    "among the first $ceil(nu)$.",
    assume=(rounds, events, staying < buying),
    by=[
        hints.use("bound-tends", z=buying, t=staying),
        hints.use("least-cost", n=many(buying, staying), z=buying),
        hints.use("round-bound", x=i + 1, r=j, z=buying, t=bound),
    ],
    witness=nobody,
    convention=BUY,
    argued="She keeps her place until the round ends, so no more than $ceil(nu)$ rest.",
)
paper.claim(
    "line-falls-with-traffic",
    evidence.lines_fall,
    "The longest resting line over all equilibria does not grow with traffic, for $K$ = 4, 6, "
    "$nu$ = 1.5, 2.5, 3.5 and $rho$ = 0.1, 0.3, 0.5, 0.7, 0.9.",
    convention=BUY,
    expect="checked",
)
paper.place("supplement", "Round", "Event", "Low", "g", "n_0")
