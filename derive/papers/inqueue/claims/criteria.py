"""Sections 3.2 to 3.5: the simultaneous rule without a buffer limit, for every strategy.

Corollary 3 leaves no equilibrium for the earlier results to speak of. So they do not assume that a
lone buyer is content, and "everyone always buys" meets what they do assume.
"""

from functools import partial

from derive import And, Eq, ForAll, Iff, Implies, Paper, Term, ceil, floor, hints, parse
from derive.papers.inqueue.formulas import i, k, nu, rho
from derive.papers.inqueue.model import BUY, WAIT, WAIT_AND_BUY
from derive.papers.inqueue.together import N, Together

r, s = map(parse, "rs")
GIVEN = {
    "Count": "The buyers are counted one by one",
    "Choice": "Conditions (1), (2) and (5), as printed",
    "Wait": "Conditions (3a), (3b) and (4)",
    "Tie": "The indifferent buy",
    "C_1": "Criterion 1",
    "C_2": "Criterion 2",
    "C_3": "Criterion 3",
}


def everywhere(paper: Paper, name: str, text: str, formula: Term) -> Term:
    return paper.define(name, ForAll((i, N, k), Implies(i <= N, formula)), text)


def add_claims(paper: Paper) -> None:
    c = paper.function("c", (i, N, k), text="Cost of the $i$-th of $N$, if all decide together")
    y = paper.function("y", (i, N, k), text="Positive where she buys")
    b = paper.function("b", (r, N, k), text="Its floor counts the buyers among the first $r$")
    play = Together(c, lambda *at: y(*at) > 0, lambda *at: floor(b(*at)))
    section = Section(paper, play, {c: k + i + 1, y: 1, b: r, nu: 1, rho: "1/2"})
    section.lemma_1()
    section.lemmas_2_and_3()
    section.theorem_2(section.theorem_1())


class Section:
    """`given` is Definition 1 as printed, the tie rule and the three criteria."""

    def __init__(self, paper: Paper, play: Together, witness: dict[Term, Term | int | str]) -> None:
        formulas = [*play.definition(), play.indifferent_buy(), *play.criteria()]
        self.play, self.everywhere = play, partial(everywhere, paper)
        self.given = given = list(map(self.everywhere, GIVEN, GIVEN.values(), formulas))
        self.counted, self.chooses, self.waits, self.tie, _, self.behind, self.passed = given
        self.lemma = partial(paper.lemma, assume=given, witness=witness, expect="proved")
        self.claim = partial(
            paper.claim, assume=given, witness=witness, convention=BUY, expect="proved"
        )
        self.buyers = play.count(N, N, k)
        # The first of N buys. For a threshold strategy this says that k >= n_N.
        self.head = partial(play.buys, 1)

    def lemma_1(self) -> None:
        c, buys, count, m = self.play.cost, self.play.buys, self.play.count, self.buyers
        ahead, own, next_ = (count(place, N, k) for place in (i - 1, i, i + 1))
        between = count(s, N, k) - count(r, N, k)
        self.lemma(
            "counts",
            (between >= 0) & (between <= s - r),
            "Between none and all of the places after the $r$-th and up to the $s$-th buy.",
            assume=(self.counted, r <= s, s <= N),
            by=hints.induction(s, r),
        )
        staying, paying = self.play.staying, self.play.paying
        place, line, priority = staying(i=i + 1).args
        clash = [
            *(hints.instance(self.counted, i=at) for at in (i, i + 1)),
            hints.lemma(Eq(own, ahead) & Eq(next_, own + 1)),
            hints.use("counts", r=0, s=i - 1),
            hints.use("counts", r=i + 1, s=N),
            hints.lemma((place >= 2) & (place <= line) & (priority >= 0)),
            hints.lemma(Eq(staying, c(place - 1, line - 1, priority + 1))),
            hints.lemma(
                staying >= staying(i=i + 1),
                hints.instance(self.passed, i=place, N=line, k=priority),
            ),
            hints.lemma(staying < paying),
            hints.lemma(staying(i=i + 1) >= paying(i=i + 1)),
        ]
        self.lemma(
            "neighbours",
            Implies(buys(i + 1, N, k), buys(i, N, k)),
            "The customer just ahead of a buyer buys.",
            assume=(self.counted, self.chooses, self.tie, self.passed, i < N),
            by=hints.cases((buys(i + 1, N, k) & ~buys(i, N, k), clash)),
        )
        self.claim(
            "lemma-1",
            Implies(~buys(i, N, k), ~buys(s, N, k) & Eq(count(s, N, k), ahead)),
            "In an equilibrium that meets Criteria 1-3, nobody behind a customer who stays buys.",
            assume=(*self.given, i <= s, s <= N),
            by=[hints.induction(s, i), hints.use("neighbours", i=s)],
        )
        self.lemma(
            "prefix",
            Implies(buys(i, N, k), Eq(own, i)),
            "All who are ahead of a buyer buy.",
            assume=(*self.given, i <= N),
            by=[hints.induction(i, 1), hints.use("neighbours")],
        )
        moves = Eq(c(i, N, k), c(i - m, N - m, k + m)) & (c(i, N, k) < k + m + 1 + nu)
        self.lemma(
            "leaders",
            And(
                m >= 0,
                Iff(buys(i, N, k), i <= m),
                Implies(i <= m, Eq(c(i, N, k), k + i + nu)),
                Implies(i > m, moves),
            ),
            "The buyers lead the line, and each of the others moves up by their number.",
            assume=(*self.given, i <= N),
            by=[
                hints.use("prefix"),
                hints.use("lemma-1", s=N),
                hints.use("counts", r=i, s=N),
                hints.use("counts", r=0, s=i - 1),
                *map(hints.instance, (self.counted, self.chooses, self.tie)),
            ],
        )

    def lemmas_2_and_3(self) -> None:
        c, head, m = self.play.cost, self.head, self.play.count(N, N, k + 1)
        self.lemma(
            "passed",
            Implies(r < i, c(i - r, N - r, k + r) >= c(i, N, k)),
            "Criterion 3, applied $r$ times.",
            assume=(self.passed, i <= N),
            by=hints.induction(r, 0),
        )
        rests = [hints.instance(given, k=k + 1) for given in (self.waits, self.behind)]
        earlier = c(i - m, N - m, k + 1 + m) >= c(i - m, N - m, k + m) + 1
        self.claim(
            "lemma-2",
            c(i, N, k + 1) >= c(i, N, k) + 1,
            "In an equilibrium that meets Criteria 1-3, one more priority customer costs an "
            "ordinary one at least a service time.",
            assume=(*self.given, i <= N),
            by=[
                hints.induction(i, 1, varying=(N, k)),
                hints.use("leaders", k=k + 1),
                hints.cases(
                    (Eq(m, 0), rests),
                    (i <= m, hints.use("leaders")),
                    ((m > 0) & (m < i), [hints.use("passed", r=m), hints.lemma(earlier)]),
                ),
            ],
        )
        self.lemma(
            "head",
            Iff(head(N, k), c(1, N, k) >= k + 1 + nu) & Iff(~head(N, k), Eq(self.buyers, 0)),
            "The head buys exactly when her cost is that of buying, and exactly when anyone does.",
            by=hints.use("leaders", i=1),
        )
        states = ((N, k), (N + 1, k), (N, k + 1))
        self.lemma(
            "longer",
            Implies(head(N, k), head(N + 1, k) & head(N, k + 1)),
            "A head who buys also buys with one more customer in either line.",
            by=[hints.use("lemma-2", i=1), *(hints.use("head", N=a, k=b) for a, b in states)],
        )
        self.claim(
            "lemma-3",
            Implies(head(N, k), head(N + r, k + s)),
            "In an equilibrium that meets Criteria 1-3, a head who buys also buys when either line "
            "is longer; so one who stays also stays when they are shorter.",
            by=[
                hints.induction(s, 0, [hints.induction(r, 0), hints.use("longer", N=N + r)]),
                hints.use("longer", N=N + r, k=k + s),
            ],
        )

    def theorem_1(self) -> Term:
        """Returns Definition 2, in which n_N is the least k at which the first of N buys."""
        c, buys, head, m = self.play.cost, self.play.buys, self.head, self.buyers
        self.lemma(
            "long-line",
            Implies(~head(N, 0), c(N, N, 0) >= N),
            "The last of $N$ who rest with no priority customer incurs at least $N$.",
            by=[
                hints.induction(N, 1, hints.use("head", N=1, k=0)),
                hints.use("longer", k=0),
                hints.use("head", N=N + 1, k=0),
            ],
        )
        falls = Implies(head(N, k), head(N + 1, k) & head(N, k + 1))
        vanishes = Implies(N >= nu + 1, head(N, 0))
        below = Implies(i <= m, head(N - i + 1, k + i - 1))
        least = Implies(m < N, ~head(N - m, k + m))
        first = [hints.use("leaders", i=m + 1), hints.use("head", N=N - m, k=k + m)]
        threshold = self.everywhere(
            "Threshold",
            "Definition 2, with $k >= n_N$ for $y(1, N, k) > 0$: (6) and its bound, (7) and (8)",
            And(falls, vanishes, m >= 0, Iff(buys(i, N, k), i <= m), below, least),
        )
        self.claim(
            "theorem-1",
            threshold,
            "An equilibrium that meets Criteria 1-3 is of the threshold type.",
            by=[
                *map(hints.use, ("longer", "long-line", "leaders")),
                hints.use("head", k=0),
                hints.use("leaders", i=N, k=0),
                hints.use("passed", r=i - 1),
                hints.use("head", N=N - i + 1, k=k + i - 1),
                hints.lemma(least, hints.cases((m < N, first))),
            ],
        )
        heads = ForAll(s, Implies(s < i, head(N - s, k + s)))
        self.claim(
            "corollary-1",
            Iff(buys(i, N, k), heads),
            "In such an equilibrium the $i$-th buys exactly when $k + s >= n_{N - s}$ for every "
            "$s < i$.",
            assume=(*self.given, i <= N),
            by=[
                hints.use("theorem-1"),
                hints.instance(threshold),
                hints.lemma(Implies(buys(i, N, k), heads), hints.instance(threshold, i=s + 1)),
                hints.instance(heads, s=m),
            ],
        )
        rests = Eq(m, 0)
        self.claim(
            "corollary-2",
            Implies(rests(k=k + 1), rests) & Implies(rests(N=N + 1, k=0), rests(k=0)),
            "In such an equilibrium a service in a resting state makes nobody buy.",
            by=hints.use("theorem-1"),
        )
        return threshold

    def theorem_2(self, threshold: Term) -> None:
        c, head = self.play.cost, self.head
        content = self.everywhere(
            "Content", "No lone buyer would rather wait", self.play.lone_buyer_content()
        )
        given = (self.counted, self.chooses, self.waits, threshold)
        alone = [hints.instance(threshold, i=2), hints.instance(r=r - 1, N=N - 1, k=k + 1)]
        arrival = [hints.instance(formula, i=1, N=N + 1) for formula in given[:2]]
        waiting = [
            *(hints.instance(formula, i=1) for formula in (threshold, self.counted)),
            hints.lemma(self.buyers <= 1, alone),
            hints.lemma(c(1, N + 1, k) <= k + 1 + nu, arrival),
            hints.lemma(Implies(k >= 1, c(1, N, k - 1) < k + nu), hints.instance(r=r - 1, k=k - 1)),
            hints.lemma(self.play.drift(k + 1 + nu).subs(i=1) < 0),
            hints.lemma(~head(N, k), hints.instance(content, i=1)),
            hints.instance(self.waits, i=1),
        ]
        self.lemma(
            "head-waits",
            Implies(content, ~head(N, k) & (c(1, N, k) < k + 1 + nu)),
            "Under a threshold strategy whose lone buyers are content, the head never buys.",
            assume=(*given, 2 * N + k <= r),
            by=[hints.induction(r, 0, varying=(N, k)), hints.cases((content, waiting))],
        )
        self.claim(
            "theorem-2",
            ~content,
            "No threshold strategy is an equilibrium: if it meets (1) to (5), some lone buyer "
            "would rather wait.",
            assume=given,
            by=hints.use("head-waits", N=ceil(nu) + 1, k=0, r=2 * ceil(nu) + 2),
            convention=WAIT,
        )
        self.claim(
            "corollary-3",
            ~content,
            "No pure equilibrium meets Criteria 1-3: if a strategy meets them and (1) to (5), some "
            "lone buyer would rather wait.",
            by=list(map(hints.use, ("theorem-1", "theorem-2"))),
            convention=WAIT_AND_BUY,
        )
