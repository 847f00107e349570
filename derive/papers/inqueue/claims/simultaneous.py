"""The rest of Section 3: the conventions that it needs, its example, and finite buffers."""

from functools import partial

from derive import And, Eq, Iff, Implies, Max, Min, Piecewise, Term, value
from derive.papers.inqueue import evidence
from derive.papers.inqueue.buffers import Buffer
from derive.papers.inqueue.formulas import CONDITIONS, Profile
from derive.papers.inqueue.model import WAIT_AND_BUY, K, N, i, j, k, lemma, nu, paper, proved, rho
from derive.papers.inqueue.regions import Kind
from derive.papers.inqueue.rules import Simultaneous
from derive.papers.inqueue.together import Together

FIGURE_3 = {2: 6, 3: 3, 4: 1}  # its thresholds; n_1 is infinite


def buyers(ordinary: int, priority: int) -> Term:
    """Equation (8) for the sequence of Figure 3."""
    tests = ((s, Min(priority + s) < FIGURE_3[ordinary - s]) for s in range(ordinary - 1))
    return Piecewise(*tests, (ordinary - 1, True))


MOMENTS = {"At first": (3, 2, 0), "After an arrival": (4, 2, 2), "After the purchases": (2, 4, 0)}
proved(
    "fig-3",
    And(*(Eq(buyers(*state), count) for *state, count in MOMENTS.values())),
    "With the sequence of Figure 3, three ordinary and two priority customers rest, an arrival "
    "makes the first two buy, and the system then rests again.",
)
paper.table(
    "figure-3",
    "The example of Figure 3: $n_1$ is infinite, $n_2 = 6$, $n_3 = 3$ and $n_4 = 1$.",
    ("Moment", "$N_o$", "$N_p$", "Buyers, from the head"),
    [[moment, *state, value(buyers(*state))] for moment, (*state, _) in MOMENTS.items()],
)

# The head is a lone buyer, for whom the printed (5) holds whatever the price.
head = Kind(Simultaneous(2), frozenset({(1, 1, 0)}))
weighed = [(reply.buys, *reply.costs()) for reply in head.replies]
printed = And(*dict.fromkeys(stay <= buy for buys, stay, buy in weighed if not buys))
content = And(*(buy <= stay for buys, stay, buy in weighed if buys))
paper.claim(
    "definition-1",
    Implies(printed, content),
    "A strategy that passes Condition (5) leaves nobody a gain from deviating; here $K = 2$, and "
    "only the first of two ordinary customers buys.",
    witness={rho: "1/2", nu: "1/2"},
    expect="refuted",
    grade="slip",
)
proved(
    "definition-1-corrected",
    printed & ~content,
    "That strategy passes the printed (5) at every price, and fails at every price once a lone "
    "buyer's deviation is to wait for the next event.",
)

Q = paper.define(
    "Q",
    Piecewise((k + i + nu, i < N), (k + i + nu * (1 - (1 + rho) ** -(k + i)), True)),
    "Cost of the $i$-th of $N$ under the simultaneous rule when all but the last in line buy",
    of=(i, N, k),
)
plain = Together(Q, lambda i, N, k: Min(i, N - 1))
lemma(
    "lone-buyers",
    And(plain.definition, plain.indifferent_buy, *plain.criteria),
    "At every traffic and price, the strategy under which all but the last in line buy meets "
    "Definition 1 as printed, the tie rule and Criteria 1-3.",
    assume=i <= N,
)
swapped = Together(Q, lambda i, N, k: Max(i - 1, 0))
usual, special = (play.definition & play.content for play in (plain, swapped))
lemma(
    "free-ties",
    And(
        Implies(~(Eq(N, 2) & Eq(k, 0)), usual),
        *(special(i=place, N=2, k=0) for place in (1, 2)),
        *plain.criteria,
    ),
    "At $nu = (1 + rho)^2$ the same strategy, except that 110 stays and 200 buys, meets "
    "Definition 1 and Criteria 1-3, and no lone buyer would rather wait.",
    assume=(i <= N, Eq(nu, (1 + rho) ** 2)),
    argued="So Lemma 1, Theorem 1, Corollary 3 and the conjecture for no buffer limit fail unless "
    "the indifferent buy.",
)

paper.section("The simultaneous rule with a finite buffer")
two, three = (Buffer(Simultaneous(size), f"SM{size}", f"E_SM{size}") for size in (2, 3))
proved(
    "theorem-3",
    two.exactly(nu > 1),
    "With $K = 2$, nobody buying is an equilibrium if $nu > 1$, and otherwise there is no pure "
    "equilibrium.",
    convention=WAIT_AND_BUY,
)
lemma(
    "theorem-3-tie",
    Iff(two.kinds[0].conditions("any"), nu >= 1),
    "Theorem 3 needs the tie rule: if the indifferent may stay, nobody buying is an equilibrium at "
    "$nu = 1$ too.",
)
proved(
    "regions-k3-simultaneous",
    three.exactly(),
    "With $K = 3$ the only equilibrium is that nobody buys, and it exists exactly when "
    f"${three.kinds[0].region}$.",
    convention=WAIT_AND_BUY,
)
game = Simultaneous(K)
idle = Profile(game, lambda *_: False, lambda i, j, k: k + i, lambda x, i, j, k, *_: k + i)
choice = game.choice(i, j, k, 0, 0, bool)
stays = idle.cost(choice.stay) < idle.cost(choice.buy)
equations = (
    Implies(case, idle.equation(stage, **{"i": 1, "j": 0} | point, K=size))
    for stage, case, point in map(CONDITIONS.__getitem__, ("12a", "12b", "12c"))
    for size in (1, 9)
)
proved(
    "no-purchase-K",
    And(*equations, Iff(stays, nu > i - 1), Implies(nu > K - 1, stays)),
    "If nobody buys the cost is $k + i$, in a full buffer or not, and staying is better exactly "
    "when $nu > i - 1$: so at every position when $nu > K - 1$.",
    assume=i + j + k <= K,
)
searched = partial(
    paper.argue, check=evidence.prohibitive_prices, convention=WAIT_AND_BUY, expect="checked"
)
searched(
    "conjecture-finite-K",
    "With a buffer of $K$ there is no pure equilibrium when $nu <= K - 1$.",
    lemmas=("theorem-3", "regions-k3-simultaneous"),
    argument="Proved for $K = 2$ and $K = 3$. Beyond that there is only a search of all "
    f"strategies, at {evidence.GRID}.",
)
searched(
    "conjecture-infinite",
    "Without a buffer limit there is no pure equilibrium at any price (finite evidence only).",
    lemmas=(),
    argument="The conjecture itself is not decided. Its finite counterpart holds where searched: "
    f"at {evidence.GRID}, equilibria vanish once $K >= nu + 1$. With free ties it fails at "
    "$nu = (1 + rho)^2$, by the strategy above.",
)
