"""Sections 4.1 and 4.2: the costs of the sequential rule without a buffer limit; light traffic."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from derive import (
    And,
    Derivation,
    Eq,
    Iff,
    Implies,
    Max,
    Min,
    Obligation,
    Paper,
    Piecewise,
    Step,
    Term,
    derived,
    floor,
    hints,
    parse,
)
from derive.papers.inqueue import evidence, unbounded
from derive.papers.inqueue.claims import heavy_traffic
from derive.papers.inqueue.formulas import (
    Profile,
    X,
    every_case,
    i,
    j,
    k,
    n,
    nu,
    rho,
    simplified,
    waiting,
    x,
)
from derive.papers.inqueue.model import BUY, COMPLETION
from derive.papers.inqueue.rules import Fork, Leave, Rest, Stage, Turn, Wait
from derive.papers.inqueue.unbounded import GAME, OWN_TURN

ROUND, REST = Turn(x, i, j, k), Rest(i, j, k)
IN_ROUND = x <= i + j + 1


def add_claims(paper: Paper) -> None:
    paper.section("The sequential rule: Definition 3")
    one = _one_strategy(paper)
    head = _head_of_a_full_line(paper)
    paper.section("The sequential rule in light traffic")
    _light_traffic(paper)
    _fixed_traffic(paper, head)
    _short_lines(paper)
    paper.section("The sequential rule in heavy traffic")
    heavy_traffic.add_claims(paper, one, head)


def _within_round(cost: Term, equations: list[Term], *by: hints.Hint) -> Term:
    """The cost during a round, from (9) to (11) and the cost at rest."""
    shorter = (
        Eq(after.i + after.j - after.x, i + j - x - 1)
        for _, fork in every_case(lambda holds: GAME.equation(ROUND, holds))
        for after in ((fork.buy, fork.stay) if isinstance(fork, Fork) else ())
        if isinstance(after, Turn)
    )
    text = "Each of (9) to (11) leaves one customer fewer to ask, so they have one solution."
    met = "The cost meets (9) to (11) at every stage of a round."
    solves = Obligation("solves", And(*equations), met, (IN_ROUND,), by=by)
    step = Step("Repeat (9) until it is her turn, or (11) until the round ends.")
    return derived(cost, Derivation((step,), (solves, Obligation("unique", And(*shorter), text))))


def _at_any_stage(cost: Term) -> Callable[..., Term]:
    return lambda *stage: cost.subs(dict(zip(ROUND, stage, strict=True)))


def _one_strategy(paper: Paper) -> Profile:
    rest = paper.define(
        "W",
        unbounded.rest_cost(),
        "Cost when the round is over, if the 1-strategy is completed by letting everyone buy but a "
        "lone ordinary customer. She needs $n = i + k$ services, and buys at the next arrival",
        of=(i, j, k),
    )
    cost = unbounded.round_cost(rest)
    one = Profile(GAME, lambda i, j, k: Min(simplified(i + j)) >= 2, rest, _at_any_stage(cost))
    turn = paper.define(
        "U",
        _within_round(cost, one.equations(ROUND)),
        "Cost under the 1-strategy when the $x$-th customer is about to be asked",
        of=(x, i, j, k),
    )
    one = replace(one, turn=turn)
    ahead, own, behind, over = one.equations(ROUND)
    priority, ordinary, served = one.equations(REST)
    for number, formula, case in (
        ("9", ahead, "a customer ahead of her is asked"),
        ("10", own, "she is asked"),
        ("11", behind & over, "a customer behind her is asked, or the round ends"),
        ("12a", priority, "a priority customer is in service"),
        ("12b", ordinary, "an ordinary customer ahead of her is in service"),
        ("12c", served, "she is in service, and incurs nothing after it"),
    ):
        paper.claim(
            f"eq-{number}",
            formula,
            f"The costs of the 1-strategy meet this condition at every position: {case}.",
            assume=[IN_ROUND] if "x" in formula.free else [],
            expect="proved",
        )
    return one


def _head_of_a_full_line(paper: Paper) -> Term:
    head = paper.define(
        "H",
        unbounded.head_cost(),
        "Cost of the head of $X >= 2$ ordinary customers under an X-strategy. She never buys, and "
        "each arrival adds one to the $n$ priority customers",
        of=k,
    )

    def cost(i: Term, j: Term, k: Term) -> Term:
        """Within a round the line may hold one more customer, who is sure to overtake her."""
        return head(k + j - (X - 1))

    path = Profile(GAME, lambda i, j, k: Eq(i, X) & Eq(j, 1), cost, lambda x, *at: cost(*at))
    in_round = (Eq(j, X - 1) & (x <= X + 1)) | (Eq(j, X) & (x <= X))
    rounds = And(*path.equations(Turn(x, 1, j, k))[1:])
    paper.lemma(
        "head-equations",
        And(*path.equations(Rest(1, X - 1, k)), Implies(in_round, rounds)),
        "For $X >= 2$ the head's cost $H$ meets (10) to (12c) at every stage that she can reach "
        "from a full line.",
        assume=(X >= 2, rho < 1),
        expect="proved",
    )
    return head


def _light_traffic(paper: Paper) -> None:
    def buys(i: Term, j: Term, k: Term) -> Term:
        return simplified(2 * i + j) > 2 * X

    # In the last two cases some of those ahead buy, and leave her just either side of buying.
    cost = Piecewise(
        (k + i + Max(0, i + j - Max(X, x - 1)), x > i),
        (k + i - x + 1 + nu, buys(x, j, k)),
        (k + i + Max(0, i + j - X), 2 * i + j <= 2 * X),
        (k + i + (j + 1) / 2 + nu - X, j > 2 * floor(j / 2)),
        (k + i + j / 2, True),
    )
    light = Profile(GAME, buys, lambda i, j, k: k + i, cost, 0)

    def equations(turn: Callable[..., Term]) -> list[Term]:
        """Condition (9) is taken apart, for an even and an odd number behind her."""
        play = replace(light, turn=turn)
        ahead = [
            play.equations(Turn(x, i, behind, k), slice(1))[0] for behind in (2 * n, 2 * n + 1)
        ]
        return [*ahead, *play.equations(ROUND, slice(1, None))]

    def by_buyers(behind: Term) -> hints.Hint:
        everyone, she = buys(x, behind, k), buys(i, behind, k)
        return hints.cases(everyone, ~she, (~everyone & she, hints.cases(x + i + behind > 2 * X)))

    even, odd, _, later, _ = met = equations(_at_any_stage(cost))
    splits = by_buyers(2 * n), by_buyers(2 * n + 1), hints.cases(i + j + x > 2 * X)
    turn = paper.define(
        "L",
        _within_round(cost, met, *map(hints.lemma, (even, odd, later), splits)),
        "Cost with no further arrivals when the $x$-th customer is about to be asked, if a "
        "customer buys exactly when $2*i + j > 2*X$",
        of=(x, i, j, k),
    )
    light = replace(light, turn=turn)
    on_path = Implies((i <= X) & (i + j <= X + 1), Iff(buys(i, j, k), Eq(i, X) & Eq(j, 1)))
    paper.claim(
        "theorem-4",
        And(on_path, light.reply(OWN_TURN), *light.equations(REST), *equations(turn)),
        "In light traffic the X-strategy with $X = ceil(nu)$ is an equilibrium: buying exactly "
        "when $2*i + j > 2*X$ completes it, and meets (9) to (13) at every position.",
        assume=(X - 1 < nu, nu <= X, IN_ROUND),
        by=hints.use("L-solves"),
        convention="Light traffic is the limit $rho = 0$, in which customers ignore future "
        f"arrivals, as the authors explain. {COMPLETION}",
        expect="proved",
    )
    forks = [unbounded.step(GAME.asked(*p)) for p in ((1, 2, 0), (2, 1, 0), (2, 0, 1))]
    first, second, third = (light.cost(f.stay) - light.cost(f.buy) for f in forks)
    paper.claim(
        "example-1.5",
        And(first < 0, second > 0, third < 0),
        "At $nu = 3/2$ in light traffic, the second of three ordinary customers gains by buying, "
        "and the first and the third do not.",
        assume=(Eq(nu, parse("3/2")), Eq(X, 2)),
        expect="proved",
    )


def _fixed_traffic(paper: Paper, head: Term) -> None:
    stays = head(k + 1) <= OWN_TURN.buy.cost(nu)
    paper.claim(
        "theorem-4-fixed-traffic",
        stays,
        "Theorem 4 read at a small fixed $rho$, which the authors do not claim: for $nu > 1$ the "
        "head of $X + 1$ ordinary customers is content to stay, for every $k$.",
        assume=(nu > 1, rho <= parse("1/10")),
        witness={rho: "1/10", nu: "3/2", k: 3},
        expect="refuted",
        grade="remark",
    )
    paper.claim(
        "theorem-4-fixed-traffic-corrected",
        Iff(stays, (k + 2) * rho <= (nu - 1) * (1 - rho)),
        "She is content exactly while $(k + 2)*rho <= (nu - 1)*(1 - rho)$.",
        assume=rho < 1,
        argued="Every $k$ is reached, so for $nu > 1$ Theorem 4 describes the limit, as Section "
        "4.2 intends, and no positive traffic.",
        expect="proved",
    )


def _short_lines(paper: Paper) -> None:
    def bound(stage: Stage) -> Term:
        return stage.cost(nu) if isinstance(stage, Leave) else stage.k + Min(stage.i, 1 + nu)

    def kept(stage: Stage) -> Iterator[Term]:
        for case, step in every_case(lambda holds: GAME.equation(stage, holds)):
            if isinstance(step, Wait):
                yield Implies(case, bound(stage) <= waiting(step, bound))
            elif isinstance(step, Fork):
                yield Implies(case, bound(stage) <= Min(bound(step.buy), bound(step.stay)))

    paper.lemma(
        "least-cost",
        And(*kept(ROUND), *kept(REST)),
        "The bound $k + min(i, 1 + nu)$ on a customer's cost is kept by each of (9) to (12c), "
        "whatever the actions.",
        expect="proved",
    )
    paper.argue(
        "corollary-4",
        "In equilibrium no more than $ceil(nu)$ ordinary customers rest, at any traffic.",
        lemmas=("least-cost",),
        argument="By induction on the number of events the bound holds for her expected cost. For "
        "$i >= nu + 1$ it is the cost of buying, so she buys, and a round ends with fewer than "
        f"$nu + 1$ ordinary customers. All equilibria were searched for {evidence.GRID}.",
        check=evidence.short_lines,
        convention=BUY,
        expect="checked",
    )
    paper.claim(
        "line-falls-with-traffic",
        evidence.lines_fall,
        "The longest resting line over all equilibria does not grow with traffic, for $K$ = 4, 6, "
        "$nu$ = 1.5, 2.5, 3.5 and $rho$ = 0.1, 0.3, 0.5, 0.7, 0.9.",
        convention=BUY,
        expect="checked",
    )
