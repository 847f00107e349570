"""Sections 3.2 to 3.5: the simultaneous rule without a buffer limit, for every strategy.

Corollary 3 leaves no equilibrium for the earlier results to speak of. So they do not assume that a
lone buyer is content, and "everyone always buys" meets what they do assume.
Criterion 1 is never needed.
"""

from functools import partial

from derive import And, Eq, ForAll, Iff, Implies, Term, ceil, floor, hints
from derive.papers.inqueue import model
from derive.papers.inqueue.model import BUY, WAIT, WAIT_AND_BUY, N, i, k, nu, paper, r, rho, s
from derive.papers.inqueue.together import Together


def everywhere(name: str, formula: Term, text: str) -> Term:
    return paper.define(name, ForAll((i, N, k), Implies(i <= N, formula)), text)


paper.section("The simultaneous rule")
c = paper.function("c", (i, N, k), text="Cost of the $i$-th of $N$, if all decide together")
b = paper.function("b", (r, N, k), text="Its floor counts buyers")
B = paper.define("B", floor(b), "The number of buyers among the first $r$ of $N$", of=(r, N, k))
play = Together(c, B, paper.define)
m, Y, P, S, A, T = play.m, play.Y, play.P, play.S, play.A, play.T
count = everywhere("Count", play.counted, "The buyers are counted one by one")
choice = everywhere("Choice", play.chooses, "Conditions (1) and (5), as printed")
wait = everywhere("Wait", play.waits, "Conditions (3a) and (3b)")
tie = everywhere("Tie", play.indifferent_buy, "The indifferent buy")
C_2, C_3 = (everywhere(f"C_{n}", play.criteria[n - 1], f"Criterion {n}") for n in (2, 3))
core, given = (count, choice, tie, C_3), (count, choice, wait, tie, C_2, C_3)
everyone = {c: k + i + 1, b: r, nu: 1, rho: "1/2"}
lemma = partial(model.lemma, assume=given, witness=everyone)
proved = partial(model.proved, assume=given, witness=everyone, convention=BUY)
head = partial(Y, 1)  # for a threshold strategy, head(N, k) says that k >= n_N
ahead, own = B(i - 1, N, k), B(i, N, k)

lemma(
    "counts",
    (B(r, N, k) <= B(s, N, k)) & (B(s, N, k) <= B(r, N, k) + s - r),
    "Between none and all of the places after the $r$-th and up to the $s$-th buy.",
    assume=(count, r <= s, s <= N),
    by=hints.induction(s, r),
)
lemma(
    "room",
    And(ahead >= 0, ahead < i, play.counted, own <= m, m <= own + N - i),
    "So it is for the places ahead of her, for her own, and for those behind her.",
    assume=(count, i <= N),
    by=[hints.use("counts", r=low, s=high) for low, high in ((0, i - 1), (i, N))],
)
lemma(
    "passed",
    Implies(r < i, c(i - r, N - r, k + r) >= c(i, N, k)),
    "Criterion 3, applied $r$ times.",
    assume=(C_3, i <= N),
    by=hints.induction(r, 0),
)
lemma(
    "decides",
    Iff(Y, S >= P),
    "She buys exactly when staying costs at least as much.",
    assume=(choice, tie, i <= N),
)
lemma(
    "neighbours",
    Implies(Y(i=i + 1), Y),
    "The customer just ahead of a buyer buys.",
    assume=(*core, i < N),
    by=[
        *(hints.use(id, i=place) for id in ("room", "decides") for place in (i, i + 1)),
        hints.instance(C_3, i=i + 1 - own, N=N - m + 1, k=k + m - 1),
        hints.lemma(Implies(Y(i=i + 1) & ~Y, (S >= S(i=i + 1)) & Eq(P, P(i=i + 1)))),
    ],
)
proved(
    "lemma-1",
    Implies(~Y, ~Y(i=s) & Eq(B(s, N, k), own)) & Implies(Y(i=s), Eq(B(s, N, k), ahead + 1 + s - i)),
    "In an equilibrium that meets Criterion 3, nobody behind a customer who stays buys; so all "
    "ahead of a buyer buy.",
    assume=(*core, i <= s, s <= N),
    by=[hints.induction(s, i), hints.use("neighbours", i=s)],
)
moves = Eq(c(i, N, k), c(i - m, N - m, k + m)) & (c(i, N, k) < k + m + 1 + nu)
lemma(
    "leaders",
    And(m >= 0, Iff(Y, i <= m), Implies(Y, Eq(c(i, N, k), k + i + nu)), Implies(~Y, moves)),
    "The buyers lead the line, and each of the others moves up by their number.",
    assume=(*core, i <= N),
    by=[hints.use("room"), *(hints.use("lemma-1", i=a, s=b) for a, b in ((1, i), (i, N)))],
)
lemma(
    "head",
    Iff(head(N, k), c(1, N, k) >= k + 1 + nu) & Iff(~head(N, k), Eq(m, 0)),
    "The head buys exactly when her cost is that of buying, and exactly when anyone does.",
    assume=core,
    by=hints.use("leaders", i=1),
)
lemma(
    "rests",
    Implies(Eq(m, 0), c(i, N, k) >= 1 + A),
    "At rest, by Criterion 2, a service saves her at least a service time.",
    assume=(wait, C_2, i <= N),
    by=[hints.instance(i=i), hints.hide(a=A)],
)
more = m(k=k + 1)
moved = c(i - more, N - more, k + 1 + more) >= c(i - more, N - more, k + more) + 1
proved(
    "lemma-2",
    c(i, N, k + 1) >= c(i, N, k) + 1,
    "In an equilibrium that meets Criteria 2 and 3, one more priority customer costs an ordinary "
    "one at least a service time.",
    assume=(*given, i <= N),
    by=[
        hints.induction(i, 1, varying=(N, k)),
        *(hints.use("leaders", k=priority) for priority in (k, k + 1)),
        hints.use("rests", k=k + 1),
        hints.use("passed", r=more),
        hints.lemma(Implies((more > 0) & (more < i), moved)),
    ],
)
falls = Implies(head(N, k), head(N + 1, k) & head(N, k + 1))
rests, nearby = Eq(m, 0), ((N, k), (N + 1, k), (N, k + 1))
lemma(
    "longer",
    falls,
    "A head who buys also buys with one more customer in either line.",
    by=[hints.use("lemma-2", i=1), *(hints.use("head", N=a, k=b) for a, b in nearby)],
)
proved(
    "lemma-3",
    Implies(head(N, k), head(N + r, k + s)),
    "In such an equilibrium a head who buys also buys when either line is longer; so one who stays "
    "also stays when they are shorter.",
    by=[
        hints.induction(s, 0, [hints.induction(r, 0), hints.use("longer", N=N + r)]),
        hints.use("longer", N=N + r, k=k + s),
    ],
)
lemma(
    "long-line",
    Implies(rests(k=0), c(N, N, 0) >= N),
    "The last of $N$ who rest with no priority customer incurs at least $N$.",
    by=[
        hints.induction(N, 1, hints.use("rests", i=1, N=1, k=0)),
        hints.use("rests", i=N + 1, N=N + 1, k=0),
        hints.use("longer", k=0),
        *(hints.use("head", N=line, k=0) for line in (N, N + 1)),
    ],
)
vanishes = Implies(N >= nu + 1, head(N, 0))
below = Implies(i <= m, head(N - i + 1, k + i - 1))
least = Implies(m < N, ~head(N - m, k + m))
structure = And(falls, vanishes, m >= 0, Iff(Y, i <= m), below, least)
proved(
    "theorem-1",
    structure,
    "Such an equilibrium is of the threshold type. With $n_N$ the least $k$ at which the head of "
    "$N$ buys, these are (6), its bound, (7) and (8).",
    assume=(*given, i <= N),
    by=[
        *map(hints.use, ("longer", "leaders", "long-line")),
        hints.lemma(vanishes, [hints.use("head", k=0), hints.use("leaders", i=N, k=0)]),
        hints.lemma(
            below, [hints.use("passed", r=i - 1), hints.use("head", N=N - i + 1, k=k + i - 1)]
        ),
        hints.cases((m < N, [hints.use("leaders", i=m + 1), hints.use("head", N=N - m, k=k + m)])),
    ],
)
threshold = everywhere("Threshold", structure, "Definition 2, as Theorem 1 states it")
lemma("everywhere", threshold, "Theorem 1 holds at every position.", by=hints.use("theorem-1"))
heads = ForAll(s, Implies(s < i, head(N - s, k + s)))
model.proved(
    "corollary-1",
    Iff(Y, heads),
    "Under a threshold strategy, the $i$-th buys exactly when $k + s >= n_{N - s}$ for every "
    "$s < i$.",
    assume=(threshold, i <= N),
    by=[
        hints.lemma(Implies(Y, heads), [hints.instance(i=place) for place in (i, s + 1)]),
        hints.lemma(Implies(heads, Y), hints.instance(i=i)),
    ],
    witness=everyone,
)
model.proved(
    "corollary-2",
    Implies(rests(N=N + 1) | rests(k=k + 1), rests),
    "Under a threshold strategy a state rests if one with a customer more does; so a service in a "
    "resting state makes nobody buy.",
    assume=threshold,
    by=[hints.instance(i=1, N=a, k=b) for a, b in nearby],
    witness=everyone,
)
content = everywhere("Content", play.content, "No lone buyer would rather wait")
lemma(
    "patient",
    T(i=1) < k + 1 + nu,
    "The head would rather wait than buy, if after a service she would.",
    assume=(count, choice, A(i=1) < k + nu),
    by=hints.lemma(c(1, N + 1, k) <= k + 1 + nu),
)
only = And(Iff(head(N, k), Eq(m, 1)), Iff(~head(N, k), rests), Eq(P(i=1), k + 1 + nu))
lemma(
    "alone",
    only,
    "By (8), only the head can buy unless the second, as the new head, would.",
    assume=(count, threshold, Implies(N >= 2, ~head(N - 1, k + 1))),
    by=[hints.instance(i=place) for place in (1, 2)],
)
steps = [
    *(hints.instance(r=r - 1, N=a, k=b) for a, b in ((N - 1, k + 1), (N, k - 1))),
    *map(hints.use, ("alone", "patient")),
    *(hints.instance(formula, i=1) for formula in (content, wait)),
    *map(hints.lemma, (~head(N, k), Eq(c(1, N, k), T(i=1)))),
]
lemma(
    "head-waits",
    Implies(content, ~head(N, k) & (c(1, N, k) < k + 1 + nu)),
    "Under a threshold strategy whose lone buyers are content, the head never buys.",
    assume=(count, choice, wait, threshold, 2 * N + k <= r),
    by=[hints.induction(r, 0, varying=(N, k)), hints.cases((content, steps))],
)
long = ceil(nu) + 1
proved(
    "theorem-2",
    ~content,
    "No threshold strategy is an equilibrium: if it meets (1) to (5), some lone buyer would "
    "rather wait.",
    assume=(count, choice, wait, threshold),
    by=[
        hints.use("head-waits", r=2 * long, N=long, k=0),
        hints.instance(threshold, i=1, N=long, k=0),
    ],
    convention=WAIT,
)
proved(
    "corollary-3",
    ~content,
    "No pure equilibrium meets Criteria 2 and 3: if a strategy meets them and (1) to (5), some "
    "lone buyer would rather wait.",
    by=list(map(hints.use, ("everywhere", "theorem-2"))),
    convention=WAIT_AND_BUY,
)
