"""Theorems 5 and 6. Their conditions are solved for, and only then compared with the paper's."""

from derive import And, Eq, Iff, Implies, hints, sqrt
from derive.papers.inqueue import evidence
from derive.papers.inqueue.formulas import Profile, sigma, simplified, unknown
from derive.papers.inqueue.model import COMPLETION, i, j, k, lemma, nu, paper, proved, rho
from derive.papers.inqueue.rules import Rest
from derive.papers.inqueue.unbounded import GAME, H, buying, nu_5, nu_6, one

paper.section("The sequential rule in heavy traffic")
free = Profile(GAME, lambda *p: Eq(sigma(*p), 1) if p == (2, 0, 0) else p[1] > 0)
D = paper.define(
    "D",
    And(
        *map(free.equation, (Rest(1, 0, 0), Rest(1, 0, 1))),
        unknown(1, 1, 0) <= free.right_side(GAME.waiting(Rest(1, 1, 0))),
        free.reply(1, 1, 0),
    ),
    "What Definition 3 asks of every completion of the 1-strategy: (12) at 100 and 101; (12) at "
    "110, where by (13) she may buy at the next arrival; and (13) at 110",
)
heavy = rho >= sqrt(nu) - 1
proved(
    "theorem-5-condition", nu <= nu_5, "The derived condition is the printed one.", printed=heavy
)
text = "Her action under the completed 1-strategy is a best reply, as (13) asks"
best = paper.define("Best", one.reply(i, j, k), text)
odds = (1 + rho) ** (i + j + k)  # 1/odds is the chance that she is served before the next arrival
savings = (
    Eq(one.options(i, j, k)[0] - buying, i + j - 1 - nu / odds),
    Implies(i + j >= 2, odds >= nu_5),
)
proved(
    "eq-13",
    Implies(nu <= nu_5, best),
    "Up to the price $nu_5$, every action of the completed 1-strategy is a best reply.",
    by=list(map(hints.lemma, savings)),
)
ahead, overtaken = unknown(1, 1, 0), unknown(1, 0, 1)
steps = ahead < 1 + nu, overtaken >= 1 + nu, Eq(overtaken, 1 + nu + (nu_5 - nu) / nu_5)
lemma(
    "theorem-5-necessary",
    Implies(D, nu <= nu_5),
    "However it is completed, the first of two is content to buy only up to that price.",
    by=hints.cases((D, list(map(hints.lemma, steps)))),
)
proved(
    "theorem-5",
    And(Iff(nu <= nu_5, heavy), Implies(nu <= nu_5, best), Implies(D, nu <= nu_5)),
    "If $rho >= sqrt(nu) - 1$, every action of the completed 1-strategy is a best reply. Otherwise "
    "no completion meets Definition 3.",
    by=list(map(hints.use, ("theorem-5-condition", "eq-13", "theorem-5-necessary"))),
    convention=COMPLETION,
)
paper.claim(
    "theorem-5-numeric",
    lambda: evidence.either_side(nu_5, "0.05 0.2 0.4 0.7 0.95", evidence.one_strategy_holds),
    "Solved exactly without the closed form, for up to eight customers, Definition 3 holds just "
    "below $nu_5$ and fails just above it, at five values of $rho$.",
    expect="checked",
)

proved(
    "theorem-6-condition",
    nu < nu_6,
    "The derived condition is the printed one on the traffic.",
    printed="rho > nu/(nu + 1)",
    assume=rho < 1,
)
proved(
    "theorem-6-price",
    nu >= nu_5(1),
    "The printed condition on the price is that it is at least $nu_5$ at $rho = 1$.",
    printed="nu >= 4",
)
lemma(
    "theorem-6-one",
    ~D,
    "For $nu >= 4$ and $rho < 1$ no completion of the 1-strategy meets Definition 3.",
    assume=(nu >= 4, rho < 1),
)
not_one = hints.use("theorem-6-one")
proved(
    "theorem-6",
    ~D & (H(0) > simplified(buying(k=0))),
    "If $nu >= 4$ and $rho > nu/(nu + 1)$, no completion of the 1-strategy meets Definition 3, and "
    "for $X >= 2$ the head of a full line would rather buy than incur $H(0)$.",
    assume=(nu >= 4, rho > nu / (nu + 1), rho < 1),
    by=not_one,
    convention=f"{COMPLETION} A cost is the least solution of the value equations.",
    argued="She is asked at that position on the path, so no X-strategy is an equilibrium.",
)
proved(
    "theorem-6-any-traffic",
    ~D & (H > buying),
    "For $nu >= 4$ and any $rho < 1$, no completion of the 1-strategy meets Definition 3, and for "
    "$X >= 2$ the head of a full line would rather buy once $k >= nu/rho$.",
    assume=(nu >= 4, rho < 1, k >= nu / rho),
    by=not_one,
    argued="Every $k$ is reached, so Theorem 6 does not need its condition on the traffic.",
)
paper.claim(
    "theorem-6-numeric",
    lambda: evidence.either_side(nu_6, "0.8 0.85", evidence.head_deviates),
    "Solved exactly in a long buffer, for $X$ = 2, 5 and $rho$ = 0.8, 0.85, the head gains by "
    "buying just below $nu_6$ and not just above it.",
    expect="checked",
)
