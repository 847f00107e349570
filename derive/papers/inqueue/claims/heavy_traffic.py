"""Theorems 5 and 6. Their conditions are solved for, and only then compared with the paper's."""

from collections.abc import Iterator
from typing import Any

from derive import (
    And,
    Derivation,
    Eq,
    Iff,
    Implies,
    Obligation,
    Paper,
    Step,
    Term,
    derived,
    hints,
    parse,
)
from derive.papers.inqueue import routes, unbounded
from derive.papers.inqueue.formulas import Profile, System, X, i, j, k, nu, rho, x
from derive.papers.inqueue.model import COMPLETION
from derive.papers.inqueue.rules import Rest, Turn
from derive.papers.inqueue.unbounded import GAME, OWN_TURN

EQUATIONS = ("eq-9", "eq-10", "eq-11", "eq-12a", "eq-12b", "eq-12c")


def add_claims(paper: Paper, one: Profile, head: Term) -> None:
    necessary = paper.define(
        "D",
        _instances(),
        "Instances of Definition 3 that every completion of the 1-strategy must meet; 110 and 111 "
        "buy, and the action at 200 is free",
    )
    least = _theorem_5(paper, one, necessary)
    _theorem_6(paper, head, necessary, least)


def _instances() -> Term:
    later = Turn(1, 1, 2, 0)
    system = System(GAME, routes.XStrategy(1), free={(2, 0, 0)}, cut=(later,))
    rests = (Rest(1, 0, 0), Rest(1, 0, 1), Rest(1, 1, 0))
    action = system.action((2, 0, 0))
    may_buy = system.cost(later) <= system.options((1, 2, 0))[1]
    return And(action, *map(system.equation, rests), may_buy, system.reply((1, 1, 0)))


def _staying() -> list[hints.Hint]:
    """She buys at 110 only if the other would overtake her, and then only at a low price."""
    overtaken, ahead, action = map(parse, ("W_101", "W_110", "sigma_200"))
    cost, dear = Eq(overtaken, 2 + nu - nu / (1 + rho) ** 2), overtaken >= 1 + nu
    low = nu <= (1 + rho) ** 2
    return [
        hints.lemma(ahead < 1 + nu),
        hints.lemma(dear, by=hints.cases(Eq(action, 0), Eq(action, 1))),
        hints.lemma(cost),
        hints.lemma(low, by=hints.keep(rho > 0, cost, dear)),
        hints.keep(rho > 0, nu > 0, low),
    ]


def _theorem_5(paper: Paper, one: Profile, necessary: Term) -> Term:
    solved = unbounded.buying_gain(lambda *position: one.cost(Rest(*position)))
    gain = paper.define(
        "G",
        solved,
        "What a customer saves by buying under the 1-strategy; if she stays, all behind her buy",
        of=(i, j, k),
    )
    tightest = unbounded.tightest(gain)
    binding = gain(*tightest)
    bound = unbounded.break_even(binding)
    source = Derivation(
        (Step(f"The buyer who gains least is at ${tightest}$. Solve for $rho$ in", binding >= 0),),
        (
            Obligation(
                "binds",
                Implies((i + j >= 2) & (binding >= 0), gain >= 0),
                f"If the buyer at ${tightest}$ is content, so is every buyer.",
                by=(hints.lemma(Implies(i + j >= 2, (1 + rho) ** (i + j + k - 2) >= 1)),),
            ),
            Obligation(
                "solved",
                Iff(binding >= 0, rho >= bound),
                "She is content exactly from this traffic on.",
            ),
        ),
    )
    least = paper.define(
        "rho_5", derived(bound, source), "Least traffic at which the 1-strategy is an equilibrium"
    )
    paper.claim(
        "theorem-5-condition",
        rho >= least,
        "The derived condition is the printed one.",
        printed="rho >= sqrt(nu) - 1",
        expect="proved",
    )
    paper.claim(
        "eq-13",
        Implies(rho >= least, one.reply(OWN_TURN)),
        "From the traffic $rho_5$ on, every action of the completed 1-strategy is a best reply.",
        by=(hints.use("rho-5-solved"), hints.use("rho-5-binds")),
        expect="proved",
    )
    paper.lemma(
        "theorem-5-necessary",
        Implies(necessary, rho >= least),
        "Below that traffic the first of two ordinary customers would rather stay, however the "
        "1-strategy is completed.",
        by=hints.cases((necessary, _staying())),
        expect="proved",
    )
    equations = And(*one.equations(Turn(x, i, j, k)), *one.equations(Rest(i, j, k)))
    condition = rho >= least
    paper.claim(
        "theorem-5",
        And(equations, Implies(condition, one.reply(OWN_TURN)), Implies(necessary, condition)),
        "The 1-strategy is an equilibrium if and only if $rho >= sqrt(nu) - 1$: then one "
        "completion meets Definition 3 at every position, and otherwise none does.",
        assume=x <= i + j + 1,
        by=[
            hints.use(id)
            for id in (*EQUATIONS, "eq-13", "theorem-5-necessary", "theorem-5-condition")
        ],
        convention=COMPLETION,
        expect="proved",
    )

    def both_sides() -> Iterator[tuple[str, bool]]:
        for traffic, price, above in routes.both_sides(least, "1.1 1.5 2 3 3.9"):
            yield (
                f"nu = {price}, above: {above}",
                routes.one_strategy_holds(traffic, price) == above,
            )

    paper.claim(
        "theorem-5-numeric",
        both_sides,
        "Solved in mpmath without the closed form, for up to eight customers, Definition 3 holds "
        "just above $rho_5$ and fails just below it, at five prices.",
        expect="checked",
    )
    return least


def _theorem_6(paper: Paper, head: Term, necessary: Term, least: Term) -> None:
    stay, buy = head(0), unbounded.step(GAME.asked(1, X - 1, 0)).buy.cost(nu)
    bound = unbounded.break_even(stay - buy)
    solved = Obligation(
        "solved",
        Iff(stay > buy, rho > bound),
        "The head deviates exactly above this traffic.",
        (rho < 1,),
    )
    step = Step(
        "For $X >= 2$ the head is asked, and should stay, when an arrival fills the line and no "
        "priority customer is present. Solve for $rho$ in",
        stay > buy,
    )
    most = paper.define(
        "rho_6",
        derived(bound, Derivation((step,), (solved,))),
        "Traffic above which the head of a full line would rather buy",
    )
    paper.claim(
        "theorem-6-condition",
        rho > most,
        "The derived condition on the traffic is the printed one.",
        printed="rho > nu/(nu + 1)",
        expect="proved",
    )
    paper.claim(
        "theorem-6-price",
        least >= 1,
        "The printed condition on the price says that no stable traffic sustains the 1-strategy.",
        printed="nu >= 4",
        expect="proved",
    )
    paper.lemma(
        "theorem-6-one",
        ~necessary,
        "For $nu >= 4$ and $rho < 1$, no completion of the 1-strategy is an equilibrium.",
        assume=(nu >= 4, rho < 1),
        by=[hints.use("theorem-5-necessary"), hints.use("theorem-6-price")],
        expect="proved",
    )

    def both(deviates: Term) -> dict[str, Any]:
        longer = Implies(X >= 2, deviates)
        lemmas = ("head-equations", "head-unique", "theorem-6-one")
        by = [hints.lemma(longer), *map(hints.use, lemmas)]
        return {"statement": Implies(X <= 1, ~necessary) & longer, "by": by, "expect": "proved"}

    paper.claim(
        "theorem-6",
        text="If $nu >= 4$ and $rho > nu/(nu + 1)$, no X-strategy is an equilibrium: for "
        "$X = 1$ no completion meets Definition 3, and for $X >= 2$ the head would rather buy.",
        assume=(nu >= 4, rho > nu / (nu + 1), rho < 1),
        convention=f"{COMPLETION} Costs grow at most linearly with the queue.",
        **both(stay > buy),
    )
    paper.claim(
        "theorem-6-any-traffic",
        text="The condition on the traffic is not needed: for $nu >= 4$ and any $rho < 1$, the "
        "head deviates once $k >= nu/rho$, and every $k$ is reached.",
        assume=(nu >= 4, rho < 1, k >= nu / rho),
        **both(head > OWN_TURN.buy.cost(nu)),
    )

    def both_sides() -> Iterator[tuple[str, bool]]:
        for traffic, price, above in routes.both_sides(most, "4 6"):
            for size in (2, 5):
                found = routes.head_deviates(size, traffic, price)
                yield f"X = {size}, nu = {price}, above: {above}", found == above

    paper.claim(
        "theorem-6-numeric",
        both_sides,
        "Solved in mpmath in a long buffer, for $X$ = 2, 5 and $nu$ = 4, 6, the head gains by "
        "buying just above $rho_6$ and not just below it.",
        expect="checked",
    )
