"""Theorems 5 and 6. Their conditions are solved for, and only then compared with the paper's."""

from itertools import product

from derive import And, Eq, Implies, Paper, Term, break_even, hints, parse, value
from derive.papers.inqueue import evidence, unbounded
from derive.papers.inqueue.formulas import Profile, System, i, j, k, nu, rho, x
from derive.papers.inqueue.model import COMPLETION
from derive.papers.inqueue.rules import Position, Rest, Turn
from derive.papers.inqueue.unbounded import GAME, OWN_TURN

EQUATIONS = ("eq-9", "eq-10", "eq-11", "eq-12a", "eq-12b", "eq-12c", "eq-13")
BUYING = OWN_TURN.buy.cost(nu)


def add_claims(paper: Paper, one: Profile, head: Term) -> None:
    later = Turn(1, 1, 2, 0)
    system = System(GAME, evidence.XStrategy(1), free={(2, 0, 0)}, cut=(later,))
    rests = map(system.equation, (Rest(1, 0, 0), Rest(1, 0, 1), Rest(1, 1, 0)))
    may_buy = system.cost(later) <= system.options((1, 2, 0))[1]
    necessary = paper.define(
        "D",
        And(system.action((2, 0, 0)), *rests, may_buy, system.reply((1, 1, 0))),
        "Instances of Definition 3 that every completion of the 1-strategy must meet; 110 and 111 "
        "buy, and the action at 200 is free",
    )
    most = _theorem_5(paper, one, necessary)
    _theorem_6(paper, head, necessary, most)


def _staying() -> list[hints.Hint]:
    """She buys at 110 only if the other would overtake her, and then only at a low price."""
    overtaken, ahead, action = map(parse, ("W_101", "W_110", "sigma_200"))
    cost, dear = Eq(overtaken, 2 + nu - nu / (1 + rho) ** 2), overtaken >= 1 + nu
    return [
        hints.lemma(ahead < 1 + nu),
        hints.lemma(dear, by=hints.cases(Eq(action, 0))),
        hints.keep(rho > 0, cost, dear),
    ]


def _theorem_5(paper: Paper, one: Profile, necessary: Term) -> Term:
    gain = paper.define(
        "G",
        one.cost(unbounded.overtaken(OWN_TURN.stay)) - BUYING,
        "What a customer saves by buying under the 1-strategy; if she stays, all behind her buy",
        of=(i, j, k),
    )

    def price(position: Position) -> float:
        free, paid = (value(gain(*position), rho="1/2", nu=n) for n in (1, 2))
        return float(free / (free - paid))

    tightest = min((p for p in product((1, 2), (0, 1), (0, 1)) if p[0] + p[1] > 1), key=price)
    most = paper.define(
        "nu_5",
        break_even(gain(*tightest), nu),
        f"Price at which the buyer at ${tightest}$ gains nothing",
        of=rho,
    )
    paper.claim(
        "theorem-5-condition",
        nu <= most,
        "The derived condition is the printed one.",
        printed="rho >= sqrt(nu) - 1",
        expect="proved",
    )
    paper.claim(
        "eq-13",
        Implies(nu <= most, one.reply(OWN_TURN)),
        "Up to the price $nu_5$, every action of the completed 1-strategy is a best reply.",
        by=hints.lemma(Implies(i + j >= 2, (1 + rho) ** (i + j + k) >= most)),
        expect="proved",
    )
    paper.lemma(
        "theorem-5-necessary",
        Implies(necessary, nu <= most),
        "Above that price the first of two ordinary customers would rather stay, however the "
        "1-strategy is completed.",
        by=hints.cases((necessary, _staying())),
        expect="proved",
    )
    equations = And(*one.equations(Turn(x, i, j, k)), *one.equations(Rest(i, j, k)))
    printed = parse("rho >= sqrt(nu) - 1")
    paper.claim(
        "theorem-5",
        And(equations, Implies(printed, one.reply(OWN_TURN)), Implies(necessary, printed)),
        "The 1-strategy is an equilibrium if and only if $rho >= sqrt(nu) - 1$: then one "
        "completion meets Definition 3 at every position, and otherwise none does.",
        assume=x <= i + j + 1,
        by=[hints.use(id) for id in ("theorem-5-condition", "theorem-5-necessary", *EQUATIONS)],
        convention=COMPLETION,
        expect="proved",
    )
    paper.claim(
        "theorem-5-numeric",
        lambda: evidence.either_side(most, "0.05 0.2 0.4 0.7 0.95", evidence.one_strategy_holds),
        "Solved in mpmath without the closed form, for up to eight customers, Definition 3 holds "
        "just below $nu_5$ and fails just above it, at five values of $rho$.",
        expect="checked",
    )
    return most


def _theorem_6(paper: Paper, head: Term, necessary: Term, most: Term) -> None:
    least = paper.define(
        "nu_6",
        break_even(head(0) - BUYING(k=0), nu),
        "Price below which the head of a full line would rather buy, with no priority customer",
    )
    paper.claim(
        "theorem-6-condition",
        nu < least,
        "The derived condition is the printed one on the traffic.",
        printed="rho > nu/(nu + 1)",
        assume=rho < 1,
        expect="proved",
    )
    paper.claim(
        "theorem-6-price",
        nu >= most(1),
        "The printed condition on the price is that it is at least $nu_5$ at $rho = 1$.",
        printed="nu >= 4",
        expect="proved",
    )
    paper.lemma(
        "theorem-6-one",
        ~necessary,
        "For $nu >= 4$ and $rho < 1$, no completion of the 1-strategy is an equilibrium.",
        assume=(nu >= 4, rho < 1),
        expect="proved",
    )
    paper.claim(
        "theorem-6",
        ~necessary & (head(0) > BUYING(k=0)),
        "If $nu >= 4$ and $rho > nu/(nu + 1)$, no completion of the 1-strategy meets Definition 3, "
        "and for $X >= 2$ the head of a full line would rather buy than incur $H(0)$.",
        assume=(nu >= 4, rho > nu / (nu + 1), rho < 1),
        convention=f"{COMPLETION} A cost is the least solution of the value equations.",
        argued="She is asked at that position on the path, so no X-strategy is an equilibrium.",
        expect="proved",
    )
    paper.claim(
        "theorem-6-any-traffic",
        ~necessary & (head > BUYING),
        "For $nu >= 4$ and any $rho < 1$, no completion of the 1-strategy meets Definition 3, and "
        "for $X >= 2$ the head of a full line would rather buy once $k >= nu/rho$.",
        assume=(nu >= 4, rho < 1, k >= nu / rho),
        argued="Every $k$ is reached, so Theorem 6 does not need its condition on the traffic.",
        expect="proved",
    )
    paper.claim(
        "theorem-6-numeric",
        lambda: evidence.either_side(least, "0.8 0.85", evidence.head_deviates),
        "Solved in mpmath in a long buffer, for $X$ = 2, 5 and $rho$ = 0.8, 0.85, the head gains "
        "by buying just below $nu_6$ and not just above it.",
        expect="checked",
    )
