"""Section 4.3: the sequential rule with buffers of two and three, against purchase on arrival."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from derive import And, Eq, Iff, Implies, Min, Ne, Not, Or, Paper, Piecewise, Term, hints, parse
from derive.papers.inqueue.formulas import System, label, nu, rho, sigma
from derive.papers.inqueue.model import (
    BUY,
    LEAST,
    Buffer,
    best_price,
    selected_revenue,
    small_buffer,
)
from derive.papers.inqueue.regions import Kind
from derive.papers.inqueue.rules import Arrival, Position, Rest, Sequential, Stage
from derive.papers.inqueue.search import equilibria, exact_play


@dataclass(frozen=True)
class Market:
    """A small game with its selected revenue and its best price."""

    buffer: Buffer
    revenue: Term
    price: Term

    @property
    def best(self) -> Term:
        return self.revenue(self.price)


def add_claims(paper: Paper) -> dict[str, Market]:
    paper.section("The sequential rule with a buffer of two")
    two = _theorem_7(paper)
    arrival_two = _proposition_1(paper)
    paper.claim(
        "theorem-8",
        arrival_two.best > two.best,
        "With $K = 2$, the best revenue is higher under purchase upon arrival than under the "
        "sequential rule.",
        convention=LEAST,
        expect="proved",
    )
    _selection(paper, two.buffer, arrival_two)
    paper.section("The sequential rule with a buffer of three")
    three = _four_types(paper)
    _theorem_9(paper)
    arrival_three = _figure_5(paper, three)
    return {market.buffer.tag: market for market in (two, arrival_two, three, arrival_three)}


def _market(paper: Paper, buffer: Buffer) -> Market:
    revenue = selected_revenue(paper, buffer)
    return Market(buffer, revenue, best_price(paper, buffer, revenue))


def _selection(paper: Paper, sequential: Buffer, arrival: Market) -> None:
    first, exists = sequential.kinds[1], sequential.equilibria[1]
    top = first.revenue.subs(nu=first.high)
    rivals = zip(arrival.buffer.equilibria, arrival.buffer.kinds, strict=True)
    paper.claim(
        "theorem-8-selection",
        And(
            exists(nu=first.high),
            *(Implies(rival, kind.revenue <= top) for rival, kind in rivals),
            Iff(rho <= 1, Eq(top, arrival.best)),
            top >= arrival.best,
        ),
        f"(Y, N) is an equilibrium at $nu = {first.high}$, and no equilibrium upon arrival earns "
        "more at any price. It ties with the authors' selection there for $rho <= 1$, and beats it "
        "otherwise.",
        convention=BUY,
        expect="proved",
    )


def _theorem_7(paper: Paper) -> Market:
    buffer = small_buffer(paper, Sequential(2), "SQ2", "E_NN E_YN")
    never, first = buffer.kinds
    paper.claim(
        "theorem-7",
        buffer.exactly(nu > 1, nu <= 1),
        "With $K = 2$ the unique pure equilibrium is (Y, N) if $nu <= 1$, and (N, N) otherwise.",
        witness={rho: "1/2", nu: "5/4"},
        expect="refuted",
        grade="error",
    )
    paper.claim(
        "theorem-7-corrected",
        buffer.exactly(),
        f"(Y, N) is an equilibrium exactly when ${first.region}$, (N, N) exactly when "
        f"${never.region}$, and there is no other; in between the two coexist.",
        convention=BUY,
        expect="proved",
    )
    stay, buy = next(
        (r.stay.term(), r.buy.term()) for r in first.replies if r.position == (1, 1, 0)
    )
    paper.claim(
        "theorem-7-prose",
        stay <= buy,
        "For $nu <= 1$ the first of two customers does better by not buying, as the paragraph "
        "after Theorem 7 has it.",
        assume=nu <= 1,
        expect="refuted",
        grade="slip",
    )
    paper.claim(
        "theorem-7-prose-corrected",
        stay > buy,
        "For $nu <= 1$ she does better by buying.",
        assume=nu <= 1,
        expect="proved",
    )
    market = _market(paper, buffer)
    paper.claim(
        "corollary-5",
        market.revenue,
        "With $K = 2$ the sequential rule earns the printed revenue.",
        printed=Piecewise((rho**2 * nu / (1 + rho + rho**2), nu <= 1), (0, True)),
        convention=LEAST,
        expect="proved",
    )
    return market


def _proposition_1(paper: Paper) -> Market:
    buffer = small_buffer(paper, Arrival(2), "AR2", "A_none A_second A_all")
    paper.claim(
        "regions-k2-arrival",
        buffer.exactly(),
        "With $K = 2$ and purchase upon arrival, nobody buys, or a customer who sees one ordinary "
        "customer does, or all do, each in the region shown, and there is no other equilibrium.",
        convention=BUY,
        expect="proved",
    )
    named = dict(zip(buffer.equilibria, buffer.kinds, strict=True))
    cases = (nu >= 1, (rho < nu) & (nu < 1), nu <= Min(rho, 1))
    dominant = [
        Implies(
            case,
            And(
                own, *(Implies(e, _dominates(named[own], named[e])) for e in named if e is not own)
            ),
        )
        for case, own in zip(cases, named, strict=True)
    ]
    paper.claim(
        "proposition-1",
        And(*dominant[::-1], buffer.no_other),
        "The Pareto-dominant equilibrium is that all buy if $nu <= min(rho, 1)$, that a customer "
        "buys on seeing one ordinary customer if $rho < nu < 1$, and that nobody buys if "
        "$nu >= 1$.",
        added=Ne(nu, 1),
        witness={rho: 2, nu: 1},
        convention=BUY + " At $nu = 1 <= rho$ the first and the last case conflict under any rule.",
        expect="proved",
    )
    market = _market(paper, buffer)
    total = 1 + rho + rho**2
    paper.claim(
        "proposition-1-revenue",
        market.revenue,
        "With $K = 2$, purchase upon arrival earns the printed revenue.",
        printed=Piecewise(
            (rho * (1 + rho) * nu / total, cases[2]), (rho**2 * nu / total, cases[1]), (0, True)
        ),
        added=Ne(nu, 1),
        convention=LEAST,
        expect="proved",
    )
    return market


def _dominates(kind: Kind, other: Kind) -> Term:
    """No newcomer is worse off under the first strategy, and some newcomer is better off."""
    game = kind.play.game
    costs = [[k.cost(game.asked(*p)) for k in (kind, other)] for p in game.choices()]
    return And(*(a <= b for a, b in costs), Or(*(a < b for a, b in costs)))


def _four_types(paper: Paper) -> Market:
    buffer = small_buffer(paper, Sequential(3), "SQ3", "E_4 E_3 E_2 E_1")
    four, three, two, one = buffer.kinds
    paper.claim(
        "k3-four-types",
        buffer.exactly(),
        "With $K = 3$ the four types that the authors observe are the only equilibria, and each "
        "exists exactly in the region shown.",
        convention=BUY,
        expect="proved",
    )
    paper.claim(
        "k3-unique",
        Not(And(*buffer.equilibria[2:])),
        "With $K = 3$, where type 2 is reported as the only equilibrium, type 1 is not one too.",
        witness={rho: "7/10", nu: "3/2"},
        expect="refuted",
        grade="error",
    )
    low, high = two.low, one.high
    overlaps = ((low < nu) & (nu <= high)) | (four.region & (nu <= three.high))
    shared = [s.region & t.region for s, t in combinations(buffer.kinds, 2)]
    layout = And(
        Or(*(kind.region for kind in buffer.kinds)),
        Implies(two.region, one.region),
        Iff(Or(*shared), overlaps),
    )
    paper.claim(
        "k3-unique-corrected",
        layout & buffer.exactly(),
        f"An equilibrium always exists, and there are several exactly when ${overlaps}$. Type 1 is "
        "an equilibrium wherever type 2 is.",
        convention=BUY,
        expect="proved",
    )
    return _market(paper, buffer)


def _theorem_9(paper: Paper) -> None:
    game = Sequential(3)
    system = System(game, free=game.choices())
    pairs = ((1, 1, 0), (1, 1, 1)), ((2, 0, 0), (2, 0, 1))
    asked = [position for pair in pairs for position in pair]
    full = [system.equation(Rest(*p)) for p in ((1, 0, 2), (1, 1, 1), (2, 0, 1))]
    # The witness that ties matter is a whole equilibrium, with its own costs.
    point = Fraction(1, 2), Fraction(3, 2)
    uneven = next(s for s in equilibria(game, *point) if ((2, 0, 0) in s) != ((2, 0, 1) in s))
    play = exact_play(game, uneven, *point)
    witness = {f"W_{label(p)}": str(play.cost(Rest(*p))) for p in game.positions()}
    witness = {name: cost for name, cost in witness.items() if name in paper.variables}
    witness |= {f"sigma_{label(p)}": str(int(p in uneven)) for p in asked}
    replies = {p: system.reply(p) for p in asked}
    ties = {p: Implies(Eq(*system.options(p)), Eq(sigma(p), 1)) for p in asked}
    first, second = (Eq(sigma(p), sigma(q)) for p, q in pairs)

    def alike(pair: tuple[Position, ...], same: Term, *stays: Term) -> list[hints.Hint]:
        """Staying costs one more with one more ahead, as buying does; so the actions agree."""
        later = Eq(stays[1], stays[0] + 1)
        rules = (given[p] for given in (replies, ties) for p in pair)
        return [hints.lemma(later), hints.lemma(same, by=hints.keep(later, *rules))]

    stays = {p: system.options(p)[0] for p in asked}
    paper.claim(
        "theorem-9",
        first & second,
        "With $K = 3$, every pure equilibrium acts alike at 110 and 111, and at 200 and 201; these "
        "instances of Definition 3 suffice.",
        assume=(*full, *replies.values()),
        added=paper.define("Ties", And(*ties.values()), "The indifferent buy, at these positions"),
        by=[
            *alike(pairs[1], second, *(stays[p] for p in pairs[1])),
            hints.keep(
                second, *full[:2], *(given[p] for given in (replies, ties) for p in pairs[0])
            ),
            *(hints.let(f"S_{label(p)}", stays[p]) for p in pairs[0]),
            *alike(pairs[0], first, *(parse(f"S_{label(p)}") for p in pairs[0])),
        ],
        witness=witness | {"nu": str(point[1])},
        convention=f"{BUY} Without a tie rule, buying at {', '.join(map(label, sorted(uneven)))} "
        f"is an equilibrium for $rho = {point[0]}$ and $nu = {point[1]}$.",
        expect="proved",
    )
    _k_dependence(paper)


def _k_dependence(paper: Paper) -> None:
    game, point = Sequential(4), (Fraction(1, 2), Fraction(5, 2))
    found = equilibria(game, *point)
    strategy = next(s for s in found if (1, 1, 1) in s and (1, 1, 0) not in s)
    play = exact_play(game, strategy, *point)
    costs: dict[Stage, Term] = {Rest(*p): parse(str(play.cost(Rest(*p)))) for p in game.positions()}
    system = System(game, strategy, costs)
    paper.claim(
        "k-dependence",
        And(*map(system.equation, costs), *map(system.reply, game.choices())),
        "Theorem 9 does not extend, as the authors expect: with $K = 4$, the strategy that buys at "
        f"{', '.join(map(label, sorted(strategy)))}, so at 111 but not at 110, is an equilibrium.",
        assume=(Eq(rho, point[0]), Eq(nu, point[1])),
        expect="proved",
    )


def _figure_5(paper: Paper, three: Market) -> Market:
    buffer = small_buffer(paper, Arrival(3), "AR3", "A_0 A_1 A_2 A_3 A_4")
    paper.claim(
        "regions-k3-arrival",
        buffer.exactly(),
        "With $K = 3$ and purchase upon arrival, five strategies are equilibria, each exactly in "
        "the region shown.",
        convention=BUY,
        expect="proved",
    )
    arrival = _market(paper, buffer)
    paper.claim(
        "fig-5",
        (three.revenue <= arrival.revenue) & (three.best < arrival.best),
        "With $K = 3$ the sequential rule earns no more than purchase upon arrival at any price, "
        "and less at the best price.",
        convention=LEAST,
        expect="proved",
    )
    return arrival
