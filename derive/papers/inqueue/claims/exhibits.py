"""The paper's tables and figures, regenerated, and the maps of equilibria."""

from fractions import Fraction

from derive import And, Iff, holds, value
from derive.papers.inqueue.claims import buffer_2, buffer_3
from derive.papers.inqueue.formulas import label
from derive.papers.inqueue.markets import Market
from derive.papers.inqueue.model import LEAST, lemma, nu, paper, rho
from derive.papers.inqueue.rules import Sequential
from derive.papers.inqueue.search import ranked

STAY = "The indifferent stay, and the equilibrium with the fewest purchases is selected."
SHOWN = [p for p in Sequential(3).choices() if p[0] + p[1] > 1]
TYPES = {kind.buyers: 4 - n for n, kind in enumerate(buffer_3.sequential.kinds)}


def table(id: str, caption: str, reported: dict[tuple[str, str], int], span: str) -> None:
    """`reported` has the type at each (lambda, P). The `span` is of the one that is inferred."""
    rows, pinned = [], []
    for point, type in reported.items():
        numbers = dict(zip((rho, nu), map(Fraction, point), strict=True))
        chosen, *others = ranked(Sequential(3), *numbers.values(), "stay")
        also = ", ".join(str(TYPES[other]) for other in others) or None
        rows.append([*point, *("Y" if p in chosen else "N" for p in SHOWN), TYPES[chosen], also])
        known = nu if "rho" in span else rho
        pinned.append(buffer_3.selected[type].subs({known: numbers[known]}))
    paper.claim(
        id,
        lambda: [row[-2] == type for row, type in zip(rows, reported.values(), strict=True)],
        f"The selected equilibria have the types that the text reports for {caption}.",
        convention=STAY,
        expect="checked",
    )
    lemma(
        f"{id}-parameter",
        Iff(And(*pinned), paper.read(span)),
        f"The reported types pin the parameter that our copy lacks to ${span}$.",
        argued="If the indifferent stay, the other end of the range is included instead.",
        convention=LEAST,
    )
    paper.table(
        id,
        f"Equilibria for $K = 3$ and {caption}: the action at each position, the type selected, "
        f"and the other types that are equilibria. {STAY}",
        ["$lambda$", "$P$", *map(label, SHOWN), "Type", "Also"],
        rows,
    )


paper.section("Tables 1 and 2")
prices = {("0.8", "1.2"): 1, ("0.8", "1.5"): 2, ("0.8", "1.8"): 3}
table("table-1", "three prices, at an inferred $lambda$", prices, "1/2 <= rho < 4/5")
rates = {(r, "1.5"): t for r, t in (("0.5", 3), ("0.6", 2), ("0.7", 2), ("0.8", 2), ("0.9", 1))}
table("table-2", "five arrival rates, at an inferred $P$", rates, "3/2 < nu <= 6859/4510")

for id, where, markets, top in (
    ("figure-4", "$K = 2$ and $rho = 0.8$", buffer_2, "1.4"),
    ("figure-5", "$K = 3$ and $rho = 0.8$, a value taken from Figure 4", buffer_3, "2.5"),
):
    edges = dict.fromkeys((*markets.sequential.edges, *markets.arrival.edges))
    paper.figure(
        id,
        f"Revenue of the equilibrium with the fewest purchases, for {where}.",
        {"Upon arrival": markets.arrival.revenue, "Sequential": markets.sequential.revenue},
        (nu, "0.01", top),
        {rho: "0.8"},
        y="Revenue",
        jumps=[edge for edge in edges if value(edge, rho="0.8") < Fraction(top)],
    )


def chart(market: Market, names: str, top: str, *spots: tuple[float, float]) -> None:
    """Each of the `spots` is labelled with the kinds that are equilibria there."""
    kinds = dict(zip(names.split(), market.kinds[::-1], strict=True))
    there = ([n for n, kind in kinds.items() if holds(kind.region, rho=a, nu=b)] for a, b in spots)
    paper.figure(
        f"map-{market.tag}",
        f"The types of equilibrium that exist in each region ({market.words}).",
        {f"$nu = {edge}$": edge for kind in market.kinds for edge in (*kind.low, *kind.high)},
        (rho, "0.001", 1),
        y="$nu$",
        y_span=(0, top),
        labels=dict(zip(map(", ".join, there), spots, strict=True)),
    )


chart(buffer_2.sequential, "YN NN", "2.5", (0.3, 2.0), (0.7, 1.3), (0.5, 0.5))
spots = [(0.25, 3.2), (0.33, 2.2), (0.15, 1.65), (0.55, 1.8), (0.8, 1.62), (0.5, 0.6), (0.8, 2.45)]
chart(buffer_3.sequential, "1 2 3 4", "4", *spots, (0.96, 3.62))
paper.uncheckable(
    "cross-reference",
    "Section 4.3 refers to Section 3.3 for the simultaneous rule with $K = 2$.",
    "It is no mathematical statement. In our copy that case is in Section 3.6.",
)
