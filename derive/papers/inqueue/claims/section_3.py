"""Section 3: the simultaneous rule."""

from functools import partial

from derive import And, Eq, Iff, Implies, Paper, Piecewise, Term, hints, parse
from derive.papers.inqueue import evidence
from derive.papers.inqueue.evidence import GRID, simultaneous
from derive.papers.inqueue.formulas import Profile, collected, every_case, i, j, k, nu, rho, waiting
from derive.papers.inqueue.model import WAIT_AND_BUY, small_buffer
from derive.papers.inqueue.regions import solved
from derive.papers.inqueue.rules import (
    Index,
    Leave,
    Place,
    Rest,
    Simultaneous,
    Stage,
    Wait,
)
from derive.papers.inqueue.unbounded import like

a, b, m, K = map(parse, "abmK")
GAME = Simultaneous()
FIGURE_3 = (float("inf"), float("inf"), 6, 3, 1)
EMPTY = (
    "The steps under Corollary 3 leave no equilibrium that meets the criteria, so the statement "
    "holds for want of instances. In a search of all strategies, at " + GRID + ", the only "
    "equilibrium is that nobody buys, and it has the property."
)


def add_claims(paper: Paper) -> None:
    paper.section("The simultaneous rule")
    _definition(paper)
    _steps(paper)
    _structure(paper)
    _free_ties(paper)
    paper.section("The simultaneous rule with a finite buffer")
    _buffers(paper)


def _definition(paper: Paper) -> None:
    head = solved(Simultaneous(2), frozenset({(1, 1, 0)}))
    # The head is a lone buyer, for whom the printed (5) holds whatever the price.
    printed = And(*(reply.formula("any") for reply in head.replies if not reply.buys))
    paper.claim(
        "definition-1",
        Implies(printed, head.conditions("any")),
        "A strategy that passes Condition (5) leaves nobody a gain from deviating; here $K = 2$, "
        "and only the first of two ordinary customers buys.",
        witness={rho: "1/2", nu: "1/2"},
        expect="refuted",
        grade="slip",
    )
    paper.claim(
        "definition-1-corrected",
        printed & ~head.conditions("any"),
        "That strategy passes the printed (5) at every price, because (5) compares a lone buyer's "
        "value with itself; it fails at every price once her deviation is to wait for the next "
        "event, which is the reading used below.",
        by=hints.lemma(printed),
        expect="proved",
    )


def _steps(paper: Paper) -> None:
    bought = GAME.choice(i, j, k, m, 0, like(m=1)).buy
    assert isinstance(bought, Leave)
    buying = bought.cost(nu)
    paper.lemma(
        "neighbours",
        a < b,
        "If a customer stays, at a cost $a$, and the one just behind her buys rather than incur "
        "$b$, then $a < b$: buying would cost the two the same.",
        assume=(a < buying, b >= buying),
        convention=WAIT_AND_BUY,
        expect="proved",
    )
    waits = every_case(lambda holds: GAME.waiting(Rest(1, j, k), holds))
    cheaper = [
        Implies(case, waiting(wait, partial(_next_cost, wait)) < k + 1 + nu) for case, wait in waits
    ]
    paper.lemma(
        "head-waits",
        And(*cheaper),
        "The head strictly prefers waiting to buying, if her cost $a$ after a service is below "
        "that of buying then; her cost $b$ after an arrival is at most that of buying.",
        assume=(a < k + nu, b <= k + 1 + nu),
        expect="proved",
    )
    idle = Profile(Simultaneous(K), lambda *_: parse("0 > 1"), lambda stage: stage.k + stage.i)
    choice = GAME.choice(i, j, k, 0, 0, bool)
    stays = idle.cost(choice.stay) < idle.cost(choice.buy)
    paper.claim(
        "no-purchase-K",
        And(
            *idle.equations(Rest(i, j, k)),
            Iff(stays, nu > i - 1),
            Implies(nu > K - 1, stays),
        ),
        "If nobody buys the cost is $k + i$ and staying is better exactly when $nu > i - 1$, so "
        "for every $K$ this is an equilibrium when $nu > K - 1$.",
        assume=i + j + k <= K,
        expect="proved",
    )


def _next_cost(wait: Wait, after: Stage) -> Term:
    return b if after is wait.arrived else after.cost(nu) if isinstance(after, Leave) else a


def _structure(paper: Paper) -> None:
    steps = ("neighbours", "head-waits", "no-purchase-K")
    argue = partial(paper.argue, convention=WAIT_AND_BUY, expect="checked")
    argue(
        "lemma-1",
        "In an equilibrium that meets Criteria 1-3, nobody behind a customer who stays buys.",
        lemmas=steps[:1],
        argument="Otherwise some customer stays just ahead of a buyer. Her position afterwards is "
        "the one that the buyer would reach by staying, with one ordinary customer ahead turned "
        "into a priority customer. Criterion 3 gives $a >= b$, against the lemma.",
        check=simultaneous(evidence.buyers_lead),
    )
    for id, text, test in (
        (
            "lemma-2",
            "one more priority customer costs an ordinary one at least a service time",
            evidence.priority_customer_costs_a_service,
        ),
        (
            "lemma-3",
            "a head who buys also buys when either line is longer",
            evidence.head_is_monotone,
        ),
        ("theorem-1", "the strategy is of the threshold type", evidence.is_threshold),
    ):
        text = f"In an equilibrium that meets Criteria 1-3, {text}."
        argue(id, text, lemmas=steps, argument=EMPTY, check=simultaneous(test))
    paper.argue(
        "corollary-1",
        "Under a threshold strategy, with $N$ ordinary and $k$ priority customers, the $i$-th buys "
        "exactly when $k + s >= n_{N - s}$ for every $s < i$.",
        lemmas=(),
        argument="The minimum in (8) is at least $i$ exactly when no $s < i$ lies in its set. All "
        "sequences with $n_5 = 0$ and finite terms up to 4 were enumerated, for $N <= 6$.",
        check=partial(evidence.every_sequence, evidence.unfolds),
        expect="checked",
    )
    paper.claim(
        "fig-3",
        And(Eq(_buyers(3, 2), 0), Eq(_buyers(4, 2), 2), Eq(_buyers(2, 4), 0)),
        "With the sequence of Figure 3, three ordinary and two priority customers rest, an arrival "
        "makes the first two buy, and the system then rests again.",
        expect="proved",
    )
    paper.argue(
        "corollary-2",
        "Under a threshold strategy a service in a resting state makes nobody buy.",
        lemmas=(),
        argument="A state rests exactly when $k < n_N$. A service lowers $k$ or $N$, and "
        "the sequence falls. The sequences of Corollary 1 were enumerated.",
        check=partial(evidence.every_sequence, evidence.service_keeps_rest),
        expect="checked",
    )
    argue(
        "theorem-2",
        "No threshold strategy is an equilibrium.",
        lemmas=steps[1:2],
        argument="Take the least $N$ for which $n_N$ is finite. With $N$ ordinary customers the "
        "states below $k = n_N$ rest, and at it the head alone buys. By the lemma and induction "
        "on $k$ she would rather wait. No equilibrium of the buffers searched has a purchase.",
        check=simultaneous(evidence.nobody_buys),
    )
    argue(
        "corollary-3",
        "No pure equilibrium meets Criteria 1-3.",
        lemmas=steps,
        argument="Someone must buy, or a customer with $i > nu + 1$ would. Take a state with a "
        "purchase that has the fewest ordinary customers, and then the fewest priority ones. By "
        "Lemma 1 its buyers lead the line, so the last of them becomes the head if she stays. "
        "Nobody else then buys before the next arrival, and by induction on $k$ she would rather "
        "wait.",
        check=simultaneous(evidence.nobody_buys),
    )


def _buyers(ordinary: int, priority: int) -> Term:
    """Equation (8) for the sequence of Figure 3."""
    pieces: list[tuple[int, Term]] = []
    for s in range(ordinary + 1):
        if (n := FIGURE_3[ordinary - s]) == float("inf"):
            return Piecewise(*pieces, (s, True))
        pieces.append((s, parse(f"{priority} + {s} <= {n} - 1")))
    raise AssertionError("n_0 is infinite")


def _free_ties(paper: Paper) -> None:
    """The witness that the tie rule is needed without a buffer limit."""
    last = k + i + nu * (1 - (1 + rho) ** -(k + i))
    cost = paper.define(
        "T",
        Piecewise((k + i + nu, j > 0), (last, True)),
        "Cost under the simultaneous rule when all but the last in line buy",
        of=(i, j, k),
    )

    def at(stage: Stage) -> Term:
        return stage.cost(nu) if isinstance(stage, Leave) else cost(stage.i, stage.j, stage.k)

    def meets(position: Place, ahead: Index, behind: Index, buys: bool) -> Term:
        """Conditions (1) and (5), in the case that holds throughout a class of positions."""
        holds = like(i=2, j=1, k=1)
        fork = GAME.choice(*position, ahead, behind, holds)
        buy = at(collected(fork.buy))
        if isinstance(fork.stay, Rest):
            stay = waiting(GAME.waiting(fork.stay, holds), at)
        else:
            stay = at(collected(fork.stay))
        chosen, other = (buy, stay) if buys else (stay, buy)
        return Eq(cost(*position), chosen) & (chosen <= other)

    definition = (
        meets((1, 0, 0), 0, 0, False),
        meets((1, 1, 0), 0, 1, False),
        meets((2, 0, 0), 0, 0, True),
        Implies(k >= 1, meets((1, 0, k), 0, 0, False) & meets((1, 1, k), 0, 0, True)),
        Implies((i >= 2) & (i + k >= 3), meets((i, 0, k), i - 1, 0, False)),
        Implies((j >= 1) & (i + j >= 3), meets((i, j, k), i - 1, j - 1, True)),
    )
    criteria = (
        cost(i + 1, j, k) >= cost,
        cost(i, j + 1, k) >= cost,
        Implies(i >= 2, cost(i - 1, j, k + 1) >= cost),
    )
    paper.lemma(
        "free-ties",
        And(*definition, *criteria),
        "The tie rule is needed for Lemma 1, Theorem 1 and Corollary 3: at $nu = (1 + rho)^2$, the "
        "strategy under which all but the last in line buy, except that 110 stays and 200 buys, "
        "meets Definition 1 and Criteria 1-3.",
        assume=Eq(nu, (1 + rho) ** 2),
        expect="proved",
    )


def _buffers(paper: Paper) -> None:
    two = small_buffer(paper, Simultaneous(2), "SM2", "E_SM2")
    three = small_buffer(paper, Simultaneous(3), "SM3", "E_SM3")
    paper.claim(
        "theorem-3",
        two.exactly(nu > 1),
        "With $K = 2$, nobody buying is an equilibrium if $nu > 1$, and otherwise there is no pure "
        "equilibrium.",
        convention=WAIT_AND_BUY,
        expect="proved",
    )
    paper.lemma(
        "theorem-3-tie",
        Iff(two.kinds[0].conditions("any"), nu >= 1),
        "Theorem 3 needs the tie rule: if the indifferent may stay, nobody buying is an "
        "equilibrium at $nu = 1$ too.",
        expect="proved",
    )
    paper.claim(
        "regions-k3-simultaneous",
        three.exactly(),
        "With $K = 3$ the only equilibrium is that nobody buys, and it exists exactly when "
        f"${three.kinds[0].region}$.",
        convention=WAIT_AND_BUY,
        expect="proved",
    )
    paper.argue(
        "conjecture-finite-K",
        "With a buffer of $K$ there is no pure equilibrium when $nu <= K - 1$.",
        lemmas=("theorem-3", "regions-k3-simultaneous"),
        argument=f"Proved for $K = 2$ and $K = 3$. Beyond that there is only a search of all "
        f"strategies, at {GRID}.",
        check=simultaneous(evidence.price_is_prohibitive),
        convention=WAIT_AND_BUY,
        expect="checked",
    )
    paper.argue(
        "conjecture-infinite",
        "Without a buffer limit there is no pure equilibrium at any price (finite evidence only).",
        lemmas=(),
        argument="The conjecture itself is not decided. Its finite counterpart holds where "
        f"searched: at {GRID}, equilibria vanish once $K >= nu + 1$. With free ties "
        "it fails at $nu = (1 + rho)^2$, by the strategy above.",
        check=simultaneous(evidence.price_is_prohibitive),
        convention=WAIT_AND_BUY,
        expect="checked",
    )
