"""The model, its conventions, and what is derived for buffers of two and three."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from derive import (
    And,
    Derivation,
    Iff,
    Min,
    Obligation,
    Paper,
    Piecewise,
    Step,
    Term,
    derived,
    value,
)
from derive.papers.inqueue import CITATION, TITLE
from derive.papers.inqueue.evidence import least_revenue
from derive.papers.inqueue.formulas import System, label, nu, rho
from derive.papers.inqueue.regions import Actions, Census, Kind, Reply, census
from derive.papers.inqueue.rules import Arrival, Game, Rest, Sequential, Simultaneous

BUY = "The indifferent buy."
WAIT = "A lone buyer who deviates waits for the next event."
WAIT_AND_BUY = f"{WAIT} {BUY}"
LEAST = "The indifferent buy, and the equilibrium with the fewest purchases is selected."
COMPLETION = "An X-strategy is an equilibrium if some completion of it off the path is."
_RULES = {
    Sequential: "sequential rule",
    Simultaneous: "simultaneous rule",
    Arrival: "purchase upon arrival",
}

CONVENTIONS = (
    "An arrival that finds a finite buffer full is lost and starts no round. The paper leaves "
    "this boundary condition unstated.",
    "An action must be optimal at every position, on the path of play or off it.",
    "Under the simultaneous rule, a lone buyer who deviates waits for the next arrival or service, "
    "by (3a) and (3b). As printed, (5) compares her value with itself.",
    "Under purchase upon arrival, a newcomer who sees $N_o$ ordinary and $N_p$ priority customers "
    "decides once, at the position $(N_o + 1, 0, N_p)$.",
    "Definitions 1 and 3 allow either action at a tie. Each claim that needs a tie rule says so; "
    "the rule is then that the indifferent buy, except in Tables 1 and 2.",
    "Definition 4 fixes play on the path only. " + COMPLETION,
    "Without a buffer limit the value equations have many solutions. The expected cost is the one "
    "that is least, and it grows at most linearly with the queue.",
    "Where equilibria coexist, a revenue is that of the one with the fewest purchases per unit "
    "time, in the spirit of the authors' choice of the Pareto-dominant one in Proposition 1.",
    "Criterion 3 is read for $i >= 2$, since no position has $i = 0$.",
)


def new_paper() -> Paper:
    paper = Paper(
        "inqueue",
        TITLE,
        CITATION,
        "Extracted text was read, not the PDF. It lacks the proofs, the bodies of Tables 1 and 2 "
        "and the figures, so nothing here is compared with those.",
    )
    paper.positive(
        "rho nu", "Traffic intensity $lambda/mu$", "Normalised price $mu*P/C$, the paper's $nu_P$"
    )
    paper.integer(
        "i x X K",
        "A customer's place in the ordinary line",
        "The place of the customer who is about to be asked",
        "The longest ordinary line that rests under an X-strategy",
        "Buffer size",
        least=1,
    )
    paper.integer("j k", "Ordinary customers behind her", "Priority customers", least=0)
    paper.integer("n r s", *["A count"] * 3, least=0)
    paper.integer("N", "Ordinary customers, $i + j$", least=1)
    paper.real("V_120", "Cost at the position $(1, 2, 0)$ when a round starts")
    for at in ("110", "111", "200", "201"):
        paper.real(f"sigma_{at}", f"Action at the position {at}: 1 to buy, 0 to stay")
    for at in ("100", "101", "102", "110", "111", "200", "201"):
        paper.real(f"W_{at}", f"Cost at the position {at} while nobody is deciding")
    _describe(paper)
    for convention in CONVENTIONS:
        paper.convention(convention)
    return paper


def _describe(paper: Paper) -> None:
    paper.describe(
        "Customers of an M/M/1 queue may pay once for preemptive priority. Under the simultaneous "
        "rule (Definition 1) all ordinary customers decide together, at any time. Under the "
        "sequential rule (Definition 3) each arrival starts a round, in which they are asked one "
        "by one from the head. Under purchase upon arrival only the newcomer is asked. Units are "
        "such that $mu = 1$ and $C = 1$, and a cost is minus the paper's value. A customer at the "
        "position $(i, j, k)$ who buys, with nobody ahead of her buying at that instant, incurs "
        "$k + 1 + nu$. A strategy is listed by the positions that buy; 110 is short for "
        "$(1, 1, 0)$."
    )
    game = Sequential(2)
    system = System(game, free=game.choices())
    paper.describe(
        "One encoding of the value equations generates the formulas for given strategies. Write "
        "$sigma_ijk$ for the action at a position, 1 to buy and 0 to stay, and $W_ijk$ for the "
        "cost there while nobody is deciding. For the sequential rule with $K = 2$ it gives",
        And(*(system.equation(Rest(*position)) for position in game.positions())),
    )
    paper.describe(
        "For a buffer of two or three these equations are solved for every strategy, as functions "
        "of $rho$ and $nu$. Each position then has a best-reply condition: the cost of staying "
        "against the cost of buying. Strategies are split by their actions into classes, until a "
        "class is a single strategy or all its members share conditions that cannot hold together."
    )


def listing(kind: Kind) -> str:
    return ", ".join(map(label, sorted(kind.buyers))) or "nobody"


@dataclass(frozen=True)
class Buffer:
    """`equilibria[n]` says that `kinds[n]` is one, and `no_other` that nothing else is."""

    tag: str
    words: str
    census: Census
    equilibria: tuple[Term, ...]
    no_other: Term

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return self.census.kinds

    def exactly(self, *regions: Term) -> Term:
        """Each kind is an equilibrium in its region and only there, and no other strategy ever."""
        regions = regions or tuple(kind.region for kind in self.kinds)
        return And(*map(Iff, self.equilibria, regions), self.no_other)


def small_buffer(paper: Paper, game: Game, tag: str, names: str) -> Buffer:
    """Define the best-reply conditions of a game; `names` are for its kinds, in their order."""
    found = census(game)
    words = f"{_RULES[type(game)]}, $K = {game.buffer}$"
    solved = Obligation(
        "solved",
        found.identities(),
        f"The solved costs and stationary laws meet their equations ({words}).",
    )
    source = Derivation(obligations=(solved,))
    others = 2 ** len(game.choices()) - len(found.kinds)
    no_other = paper.define(
        f"N_{tag}",
        derived(found.no_other(), source),
        f"None of the other {others} strategies is an equilibrium ({words}). They fall into "
        f"{len(found.closed)} classes, and the best-reply conditions that close each class are "
        "denied here",
    )
    order = ", ".join(map(label, game.choices()))
    equilibria = tuple(
        paper.define(
            name,
            derived(kind.conditions(), source),
            f"{f'Buying at {listing(kind)}' if kind.buyers else 'Never buying'} is an equilibrium "
            f"({words}). The costs of staying and of buying are compared at {order}",
        )
        for name, kind in zip(names.split(), found.kinds, strict=True)
    )
    paper.place("supplement", f"N_{tag}", *names.split())
    if game.buffer == 2:
        paper.table(
            f"classes-{tag}",
            f"Why no other strategy is an equilibrium ({words}). An action that is not listed is "
            "free; each condition compares the cost of staying with that of buying.",
            ("Buy at", "Stay at", "Positions", "Their conditions, which cannot be met"),
            [_class_row(*closed) for closed in found.closed],
        )
    return Buffer(tag, words, found, equilibria, no_other)


def _class_row(actions: Actions, clash: tuple[Reply, ...]) -> list[str | Term]:
    sides = ([p for p in sorted(actions) if actions[p] == buys] for buys in (True, False))
    lists = (*sides, [reply.position for reply in clash])
    return [*(", ".join(map(label, ps)) for ps in lists), And(*(r.formula() for r in clash))]


def selected_revenue(paper: Paper, buffer: Buffer) -> Term:
    """The revenue of the equilibrium with the fewest purchases."""
    *kinds, last = buffer.kinds
    revenue = Piecewise(*((k.revenue, nu > k.low) for k in kinds), (last.revenue, True))
    order = [
        a.revenue <= b.revenue for a, b in pairwise(buffer.kinds) if a.revenue is not b.revenue
    ]
    # Where the price is too low for one kind, it is not too high for the next.
    least = And(
        *order, *(a.low <= b.high for a, b in pairwise(buffer.kinds) if a.low is not b.high)
    )
    step = Step(
        "Each equilibrium's stationary law gives its rate of purchases. Take them in order of "
        "that rate, and select the first whose least price is exceeded."
    )
    obligation = Obligation(
        "least",
        least & buffer.exactly(),
        f"The equilibria are in order of revenue, and their regions leave no gap ({buffer.words}).",
    )
    game = buffer.census.game
    source = Derivation((step,), (obligation,), lambda at: least_revenue(game, (at(rho), at(nu))))
    text = f"Revenue per unit time, in units of $C$ ({buffer.words})"
    return paper.define(f"Pi_{buffer.tag}", derived(revenue, source), text, of=nu)


def best_price(paper: Paper, buffer: Buffer, revenue: Term) -> Term:
    """Revenue rises with the price within a region, so the best price ends one."""
    edges = [kind.low for kind in buffer.kinds[:-1]]
    best = (max(edges, key=lambda b: value(revenue(b), rho=r)) for r in ("1/2", "10"))
    price = Min(*dict.fromkeys(best))
    optimal = Obligation(
        "optimal", revenue <= revenue(price), f"No price earns more ({buffer.words})."
    )
    source = Derivation(obligations=(optimal,))
    return paper.define(f"nu_{buffer.tag}", derived(price, source), f"Best price ({buffer.words})")
