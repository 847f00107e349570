"""Section 4.3.2: the sequential rule with a buffer of three."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from derive import And, Eq, Iff, Implies, Or, diff, hints, parse
from derive.papers.inqueue.buffers import listing
from derive.papers.inqueue.formulas import Profile, among, label, sigma, unknown
from derive.papers.inqueue.markets import Market
from derive.papers.inqueue.model import BUY, LEAST, lemma, nu, paper, proved, rho
from derive.papers.inqueue.rules import Arrival, Rest, Sequential
from derive.papers.inqueue.search import equilibria, exact_play

paper.section("The sequential rule with a buffer of three")
game = Sequential(3)
sequential = Market(game, "SQ3", "E_4 E_3 E_2 E_1")
type_2, type_1 = sequential.equilibria[2:]
proved(
    "k3-four-types",
    sequential.exactly(),
    "With $K = 3$ the four types that the authors observe are the only equilibria, and each exists "
    "exactly in the region shown.",
    convention=BUY,
)
paper.claim(
    "k3-unique",
    ~(type_2 & type_1),
    "With $K = 3$, where type 2 is reported as the only equilibrium, type 1 is not one too.",
    witness={rho: "7/10", nu: "3/2"},
    expect="refuted",
    grade="error",
)
regions, edges = [kind.region for kind in sequential.kinds], sequential.edges
# Types 4, 3 and 2 begin above the prices a, b and d, and types 3, 2 and 1 end at c, b and e.
(a, b, d), (c, _, e) = edges, [high for kind in sequential.kinds for high in kind.high]
overlaps, order = ((d < nu) & (nu <= e)) | ((a < nu) & (nu <= c)), And(d < b, b < e, b < c, a < c)
several = Or(*(one & other for one, other in combinations(regions, 2)))
lie = Or(*regions) & Iff(several, overlaps)
text = "Each type is an equilibrium just in its region. These leave no gap, and overlap as stated"
layout = paper.define("Layout", lie & sequential.exactly(), text)
by = hints.lemma(lie, [hints.lemma(order), hints.hide(d=d, c=c, e=e, b=b)])
lemma("k3-overlaps", layout, "The order of their ends shows how the regions lie.", by=by)
proved(
    "k3-unique-corrected",
    Implies(type_2, type_1) & layout,
    "Type 1 is an equilibrium wherever type 2 is. An equilibrium always exists, and there are "
    f"several exactly when ${overlaps}$.",
    by=hints.use("k3-overlaps"),
    convention=BUY,
)
# A type is selected if it is an equilibrium and none with fewer purchases is.
selected = {4 - n: And(own, *(~other for other in regions[:n])) for n, own in enumerate(regions)}
bands = (And(*(nu <= e for e in edges[:n]), *(nu > e for e in edges[n : n + 1])) for n in range(4))
proved(
    "k3-monotone",
    And(*map(Iff, selected.values(), bands), *(diff(e, rho) >= 0 for e in edges if e.free)),
    "With $K = 3$ the selected type goes from 4 to 1 as the price falls, and the prices at which "
    "it changes do not fall with $rho$.",
    argued="The buyers are nested, so more buy at a lower price or in heavier traffic.",
    convention=LEAST,
)

free = Profile(game, lambda *position: Eq(sigma(*position), 1))
asked = (1, 1, 0), (1, 1, 1), (2, 0, 0), (2, 0, 1)
full = [free.equation(Rest(*p)) for p in ((1, 0, 2), (1, 1, 1), (2, 0, 1))]
staying = {
    p: paper.define(f"S_{label(p)}", free.options(*p)[0], f"Cost of staying at {label(p)}")
    for p in asked[:2]
}
free = replace(free, turn=lambda _, *position: staying.get(position, unknown(*position)))
replies = And(*(free.reply(*p) for p in asked))
ties = And(*(Implies(Eq(*free.options(*p)), free.buys(*p)) for p in asked))
first, second = (Iff(free.buys(*p), free.buys(*q)) for p, q in (asked[:2], asked[2:]))
# The witness that ties matter is a whole equilibrium, with its own costs.
point = Fraction(1, 2), Fraction(3, 2)
uneven = next(s for s in equilibria(game, *point) if ((2, 0, 0) in s) != ((2, 0, 1) in s))
play = exact_play(game, uneven, *point)
witness = {unknown(*p): str(play.cost(Rest(*p))) for p in (*asked, (1, 0, 1), (1, 0, 2))}
dearer = Eq(free.options(1, 1, 1)[0], free.options(1, 1, 0)[0] + 1)
proved(
    "theorem-9",
    And(second, dearer, first),
    "With $K = 3$, every pure equilibrium acts alike at 200 and 201. Staying then costs one more "
    "at 111 than at 110, as buying does, and it acts alike there too.",
    assume=(*full, paper.define("Replies", replies, "Condition (13) at 110, 111, 200 and 201")),
    added=paper.define("Ties", ties, "The indifferent buy, at these positions"),
    witness=witness | {sigma(*p): int(p in uneven) for p in asked} | {nu: point[1]},
    convention=f"{BUY} Without a tie rule, buying at {listing(uneven)} is an equilibrium for "
    f"$rho = {point[0]}$ and $nu = {point[1]}$.",
)
game, point = Sequential(4), (Fraction(1, 2), Fraction(5, 2))
uneven = next(s for s in equilibria(game, *point) if (1, 1, 1) in s and (1, 1, 0) not in s)
play = exact_play(game, uneven, *point)
costs = Profile(game, among(uneven), lambda *at: parse(str(play.cost(Rest(*at)))))
proved(
    "k-dependence",
    And(*(costs.equation(Rest(*p)) & costs.reply(*p) for p in game.positions())),
    "Theorem 9 does not extend, as the authors expect: with $K = 4$, the strategy that buys at "
    f"{listing(uneven)}, so at 111 but not at 110, is an equilibrium.",
    assume=(Eq(rho, point[0]), Eq(nu, point[1])),
)

arrival = Market(Arrival(3), "AR3", "A_0 A_1 A_2 A_3 A_4")
proved(
    "regions-k3-arrival",
    arrival.exactly(),
    "With $K = 3$ and purchase upon arrival, five strategies are equilibria, each exactly in the "
    "region shown.",
    convention=BUY,
)
proved(
    "fig-5",
    (sequential.revenue <= arrival.revenue) & (sequential.best < arrival.best),
    "With $K = 3$ the sequential rule earns no more than purchase upon arrival at any price, and "
    "less at the best price.",
    convention=LEAST,
)
