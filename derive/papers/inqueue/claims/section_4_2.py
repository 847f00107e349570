"""Sections 4.1 and 4.2: the sequential rule without a buffer limit."""

from collections.abc import Iterator
from typing import Any

from derive import (
    And,
    Derivation,
    Eq,
    Iff,
    Implies,
    Max,
    Min,
    Paper,
    Piecewise,
    Step,
    Term,
    derived,
    floor,
    hints,
    parse,
)
from derive.papers.inqueue import evidence, routes, unbounded
from derive.papers.inqueue.claims import heavy_traffic
from derive.papers.inqueue.formulas import (
    Profile,
    X,
    as_term,
    every_case,
    i,
    j,
    k,
    nu,
    rho,
    simplified,
    waiting,
    x,
)
from derive.papers.inqueue.model import BUY, COMPLETION
from derive.papers.inqueue.rules import Fork, Leave, Rest, Stage, Turn, Wait
from derive.papers.inqueue.unbounded import GAME, OWN_TURN

a, b, c, m = map(parse, "abcm")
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


def _one_strategy(paper: Paper) -> Profile:
    arrival = unbounded.cost_after_arrival()
    steps = (
        Step(
            "Complete the 1-strategy by letting everyone buy but a lone ordinary customer. By (9), "
            "once for each customer ahead of her, and then (10), an arrival costs her",
            arrival,
        ),
        Step(
            "So (12a) and (12b) are one recurrence of the first order in $i + k$, which starts "
            "from 0 by (12c) and is solved by an affine and a geometric term."
        ),
    )
    solution = unbounded.rest_cost(Rest(i, j, k), arrival)
    rest = paper.define(
        "W",
        derived(solution, Derivation(steps, route=routes.rest_route)),
        "Cost under the 1-strategy when the round is over",
        of=(i, j, k),
    )
    steps_of_round = (Step("Repeat (9) until it is her turn, or (11) until the round ends."),)
    turn = paper.define(
        "U",
        derived(unbounded.round_cost(rest), Derivation(steps_of_round)),
        "Cost under the 1-strategy when the $x$-th customer is about to be asked",
        of=(x, i, j, k),
    )
    one = Profile(
        GAME,
        lambda i, j, k: as_term(simplified(i + j)) >= 2,
        lambda s: (rest if len(s) == 3 else turn)(*s),
    )
    ahead, own, behind, over = one.equations(Turn(x, i, j, k))
    priority, ordinary, served = one.equations(Rest(i, j, k))
    splits = {
        "9": hints.cases((x < i, hints.cases(x + j >= 2))),
        "10": hints.cases((Eq(x, i), hints.cases(Eq(j, 0), j >= 1))),
        "12b": hints.cases(Eq(k, 0), k >= 1),
        "12c": hints.cases((Eq(k, 0) & Eq(i, 1), hints.cases(Eq(j, 0)))),
    }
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
            by=splits.get(number, ()),
            expect="proved",
        )
    return one


def _head_of_a_full_line(paper: Paper) -> Term:
    start, after = Rest(1, X - 1, k), unbounded.rest_after_arrival()
    steps = (
        Step(
            "For $X >= 2$ the head never buys. Once $X$ ordinary customers are present, an arrival "
            f"makes the $X$-th buy and leaves her at $({after.i}, {after.j}, {after.k})$. So (12a) "
            "is a recurrence of the second order in $k$; its second solution $rho^(-k)$ is "
            "excluded by its growth."
        ),
    )
    solution = unbounded.rest_cost(start, after)
    head = paper.define(
        "H",
        derived(Piecewise((solution, rho < 1)), Derivation(steps, route=routes.head_route)),
        "Cost of the head of $X$ ordinary customers under an X-strategy",
        of=k,
    )
    # Within a round the line may hold one more customer, who is sure to overtake her.
    path = Profile(GAME, lambda i, j, k: Eq(i, X) & Eq(j, 1), lambda s: head(s.k + s.j - (X - 1)))
    in_round = (Eq(j, X - 1) & (x <= X + 1)) | (Eq(j, X) & (x <= X))
    paper.lemma(
        "head-equations",
        And(*path.equations(start), Implies(in_round, And(*path.equations(Turn(x, 1, j, k))[1:]))),
        "For $X >= 2$ the head's cost $H$ meets (10) to (12c) at every stage that she can reach "
        "from a full line.",
        assume=(X >= 2, rho < 1),
        expect="proved",
    )
    wait = unbounded.step(start, k=1)
    other = {wait.served: head(k - 1) + a, wait.arrived: head(k + 1) + c}
    paper.lemma(
        "head-unique",
        Eq(c - b, (b - a) / rho),
        "If another solution exceeds $H$ by $a$, $b$ and $c$ at three successive values of $k$, "
        "the excess has increments that grow geometrically; so $H$ alone grows linearly.",
        assume=(rho < 1, Eq(head(k) + b, waiting(wait, other.__getitem__))),
        expect="proved",
    )
    return head


def _light_traffic(paper: Paper) -> None:
    def buys(i: Term, j: Term, k: Term) -> Term:
        return simplified(2 * i + j) > 2 * X

    # In the last two cases some of those ahead buy, and leave her just either side of buying.
    odd = j > 2 * floor(j / 2)
    turn = paper.define(
        "L",
        Piecewise(
            (k + i + Max(0, i + j - Max(X, x - 1)), x > i),
            (k + i - x + 1 + nu, buys(x, j, k)),
            (k + i + Max(0, i + j - X), 2 * i + j <= 2 * X),
            (k + i + (j + 1) / 2 + nu - X, odd),
            (k + i + j / 2, True),
        ),
        "Cost with no further arrivals when the $x$-th customer is about to be asked, if a "
        "customer buys exactly when $2*i + j > 2*X$",
        of=(x, i, j, k),
    )
    light = Profile(GAME, buys, lambda s: s.k + s.i if isinstance(s, Rest) else turn(*s), 0)
    on_path = Implies((i <= X) & (i + j <= X + 1), Iff(buys(i, j, k), Eq(i, X) & Eq(j, 1)))
    _, own, later, over = light.equations(Turn(x, i, j, k))
    others = And(own, over, *light.equations(Rest(i, j, k)))
    price = (X - 1 < nu, nu <= X)
    parts = []

    def part(id: str, formula: Term, text: str, **options: Any) -> None:
        paper.lemma(id, formula, f"The costs $L$ meet {text}.", expect="proved", **options)
        parts.append((id, formula))

    for parity, behind in (("even", 2 * m), ("odd", 2 * m + 1)):
        everyone, she = buys(x, behind, k), buys(i, behind, k)
        some = (~everyone & she, hints.cases(x + i + behind > 2 * X))
        part(
            f"light-{parity}",
            light.equations(Turn(x, i, behind, k))[0],
            f"(9) when an {parity} number ${behind}$ of customers are behind her",
            by=hints.cases(everyone, ~she, some),
        )
    part("light-behind", later, "(11)", by=hints.cases(i + j + x > 2 * X))
    part("light-rest", others, "(10) and (12), with the cost $k + i$ at rest", assume=IN_ROUND)
    part("light-reply", light.reply(OWN_TURN), "(13) when $X = ceil(nu)$", assume=price)
    paper.claim(
        "theorem-4",
        And(on_path, *(formula for _, formula in parts)),
        "In light traffic the X-strategy with $X = ceil(nu)$ is an equilibrium: buying exactly "
        "when $2*i + j > 2*X$ completes it, and meets (9) to (13) at every position.",
        assume=(*price, IN_ROUND),
        by=[hints.lemma(on_path), *(hints.use(id) for id, _ in parts)],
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
        grade="slip",
    )
    paper.claim(
        "theorem-4-fixed-traffic-corrected",
        Iff(stays, (k + 2) * rho <= (nu - 1) * (1 - rho)),
        "She is content only while $(k + 2)*rho <= (nu - 1)*(1 - rho)$. Every $k$ is reached, so "
        "for $nu > 1$ Theorem 4 describes the limit and no positive traffic.",
        assume=rho < 1,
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
        And(*kept(Turn(x, i, j, k)), *kept(Rest(i, j, k))),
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
