"""Section 3: the simultaneous rule."""

from math import inf

from derive import And, Eq, Iff, Implies, Max, Min, Paper, Piecewise, Term, parse
from derive.papers.inqueue import evidence
from derive.papers.inqueue.claims import criteria
from derive.papers.inqueue.formulas import Profile, i, j, k, nu, rho
from derive.papers.inqueue.model import WAIT_AND_BUY, small_buffer
from derive.papers.inqueue.regions import solved
from derive.papers.inqueue.rules import Rest, Simultaneous
from derive.papers.inqueue.together import N, Together

K = parse("K")
FIGURE_3 = (inf, inf, 6, 3, 1)


def add_claims(paper: Paper) -> None:
    paper.section("The simultaneous rule")
    _definition(paper)
    criteria.add_claims(paper)
    paper.claim(
        "fig-3",
        And(Eq(figure_3(3, 2), 0), Eq(figure_3(4, 2), 2), Eq(figure_3(2, 4), 0)),
        "With the sequence of Figure 3, three ordinary and two priority customers rest, an arrival "
        "makes the first two buy, and the system then rests again.",
        expect="proved",
    )
    _conventions(paper)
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
        "That strategy passes the printed (5) at every price, and fails at every price once a lone "
        "buyer's deviation is to wait for the next event.",
        expect="proved",
    )


def figure_3(ordinary: int, priority: int) -> Term:
    """Equation (8) for the sequence of Figure 3."""
    finite = [s for s in range(ordinary) if FIGURE_3[ordinary - s] < inf]
    tests = (parse(f"{priority} + {s} <= {FIGURE_3[ordinary - s]} - 1") for s in finite)
    return Piecewise(*zip(finite, tests, strict=True), (len(finite), True))


def _conventions(paper: Paper) -> None:
    """Each is needed: without it there is an equilibrium that meets the criteria."""
    cost = paper.define(
        "Q",
        Piecewise((k + i + nu, i < N), (k + i + nu * (1 - (1 + rho) ** -(k + i)), True)),
        "Cost of the $i$-th of $N$ under the simultaneous rule when all but the last in line buy",
        of=(i, N, k),
    )
    plain = Together(cost, lambda i, N, k: i < N, lambda i, N, k: Min(i, N - 1))
    paper.lemma(
        "lone-buyers",
        And(*plain.definition(), plain.indifferent_buy(), *plain.criteria()),
        "At every traffic and price, the strategy under which all but the last in line buy meets "
        "Definition 1 as printed, the tie rule and Criteria 1-3.",
        assume=i <= N,
        expect="proved",
    )
    swapped = Together(cost, lambda i, N, k: i > 1, lambda i, N, k: Max(i - 1, 0))
    usual, special = (
        And(*play.definition(), play.lone_buyer_content()) for play in (plain, swapped)
    )
    paper.lemma(
        "free-ties",
        And(
            Implies(~(Eq(N, 2) & Eq(k, 0)), usual),
            *(special(i=place, N=2, k=0) for place in (1, 2)),
            *plain.criteria(),
        ),
        "At $nu = (1 + rho)^2$ the same strategy, except that 110 stays and 200 buys, meets "
        "Definition 1 and Criteria 1-3, and no lone buyer would rather wait.",
        assume=(i <= N, Eq(nu, (1 + rho) ** 2)),
        argued="So Lemma 1, Theorem 1, Corollary 3 and the conjecture for no buffer limit fail "
        "unless the indifferent buy.",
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
    idle = Profile(
        Simultaneous(K),
        lambda *_: parse("0 > 1"),
        lambda i, j, k: k + i,
        lambda x, i, j, k, *_: k + i,
    )
    choice = Simultaneous().choice(i, j, k, 0, 0, bool)
    stays = idle.cost(choice.stay) < idle.cost(choice.buy)
    paper.claim(
        "no-purchase-K",
        And(*idle.equations(Rest(i, j, k)), Iff(stays, nu > i - 1), Implies(nu > K - 1, stays)),
        "If nobody buys the cost is $k + i$ and staying is better exactly when $nu > i - 1$, so "
        "for every $K$ this is an equilibrium when $nu > K - 1$.",
        assume=i + j + k <= K,
        expect="proved",
    )
    paper.argue(
        "conjecture-finite-K",
        "With a buffer of $K$ there is no pure equilibrium when $nu <= K - 1$.",
        lemmas=("theorem-3", "regions-k3-simultaneous"),
        argument=f"Proved for $K = 2$ and $K = 3$. Beyond that there is only a search of all "
        f"strategies, at {evidence.GRID}.",
        check=evidence.prohibitive_prices,
        convention=WAIT_AND_BUY,
        expect="checked",
    )
    paper.argue(
        "conjecture-infinite",
        "Without a buffer limit there is no pure equilibrium at any price (finite evidence only).",
        lemmas=(),
        argument="The conjecture itself is not decided. Its finite counterpart holds where "
        f"searched: at {evidence.GRID}, equilibria vanish once $K >= nu + 1$. With free ties "
        "it fails at $nu = (1 + rho)^2$, by the strategy above.",
        check=evidence.prohibitive_prices,
        convention=WAIT_AND_BUY,
        expect="checked",
    )
