"""The paper's tables and figures, regenerated, and the maps of equilibria."""

from collections.abc import Iterator
from fractions import Fraction

from derive import And, Iff, Not, Paper, Term, diff, holds, value
from derive.papers.inqueue import evidence
from derive.papers.inqueue.claims.section_3 import figure_3
from derive.papers.inqueue.claims.section_4_3 import Market
from derive.papers.inqueue.formulas import label, nu, rho
from derive.papers.inqueue.model import LEAST, Buffer, listing
from derive.papers.inqueue.rules import Sequential
from derive.papers.inqueue.words import who_buys

# (lambda, P) and the type that the text reports. One parameter of each table is inferred.
TABLE_1 = {("0.8", "1.2"): 1, ("0.8", "1.5"): 2, ("0.8", "1.8"): 3}
TABLE_2 = {
    ("0.5", "1.5"): 3,
    ("0.6", "1.5"): 2,
    ("0.7", "1.5"): 2,
    ("0.8", "1.5"): 2,
    ("0.9", "1.5"): 1,
}
STAY = "The indifferent stay, and the equilibrium with the fewest purchases is selected."
SHOWN = [p for p in Sequential(3).choices() if p[0] + p[1] > 1]


def add_exhibits(paper: Paper, markets: dict[str, Market]) -> None:
    paper.section("Tables 1 and 2")
    three = markets["SQ3"].buffer
    _tables(paper, three)
    _monotone(paper, three)
    _figure_3(paper)
    _regions(paper, [market.buffer for market in markets.values()])
    _revenues(paper, "figure-4", "$K = 2$ and $rho = 0.8$", markets["SQ2"], markets["AR2"], "1.4")
    caption = "$K = 3$ and $rho = 0.8$, a value taken from Figure 4"
    _revenues(paper, "figure-5", caption, markets["SQ3"], markets["AR3"], "2.5")
    _maps(paper, markets["SQ2"].buffer, three)
    paper.uncheckable(
        "cross-reference",
        "Section 4.3 refers to Section 3.3 for the simultaneous rule with $K = 2$.",
        "It is no mathematical statement. In our copy that case is in Section 3.6.",
    )


def _selects(buffer: Buffer, type: int) -> Term:
    """The type is an equilibrium, and none with fewer purchases is."""
    *fewer, own = buffer.kinds[: 5 - type]
    return And(own.region, *(Not(kind.region) for kind in fewer))


def _tables(paper: Paper, buffer: Buffer) -> None:
    types = {kind.buyers: 4 - n for n, kind in enumerate(buffer.kinds)}

    def table(id: str, caption: str, reported: dict[tuple[str, str], int], marks: str) -> None:
        def agrees() -> Iterator[tuple[str, bool]]:
            for point, type in reported.items():
                yield str(point), types.get(evidence.selected(*map(Fraction, point))) == type

        def rows() -> Iterator[list[object]]:
            for point in reported:
                numbers = tuple(map(Fraction, point))
                chosen = evidence.selected(*numbers)
                others = evidence.plays(Sequential(3), numbers[0], numbers[1], "stay")[1:]
                also = ", ".join(str(types[play.strategy]) for play in others)  # type: ignore[index]
                actions = ["Y" if position in chosen else "N" for position in SHOWN]
                yield [*point, *actions, types[chosen], also or None]

        text = f"The selected equilibria have the types that the text reports for {caption}."
        paper.claim(id, agrees, text, convention=STAY, expect="checked")
        columns = [*marks.split(";"), *map(label, SHOWN), "Type", "Also"]
        paper.table(
            id,
            f"Equilibria for $K = 3$ and {caption}: the action at each position, the type "
            f"selected, and the other types that are equilibria. {STAY}",
            columns,
            lambda: list(rows()),
        )

    table("table-1", "three prices", TABLE_1, "$lambda$ (inferred);$P$")
    table("table-2", "five arrival rates", TABLE_2, "$lambda$;$P$ (inferred)")
    for id, reported, index, known, span in (
        ("table-1", TABLE_1, 1, nu, "1/2 <= rho < 4/5"),
        ("table-2", TABLE_2, 0, rho, "3/2 < nu <= 6859/4510"),
    ):
        reproduced = And(
            *(_selects(buffer, t).subs({known: Fraction(p[index])}) for p, t in reported.items())
        )
        paper.lemma(
            f"{id}-parameter",
            Iff(reproduced, paper.read(span)),
            f"The reported types pin the parameter that our copy lacks to ${span}$.",
            argued="If the indifferent stay, the other end of the range is included instead.",
            convention=LEAST,
            expect="proved",
        )


def _monotone(paper: Paper, buffer: Buffer) -> None:
    edges = [kind.low for kind in buffer.kinds[:-1]]
    bands = []
    for n, type in enumerate((4, 3, 2, 1)):
        band = And(*(nu <= edge for edge in edges[:n]), *(nu > edge for edge in edges[n : n + 1]))
        bands.append(Iff(_selects(buffer, type), band))
    paper.claim(
        "k3-monotone",
        And(*bands, *(diff(edge, rho) >= 0 for edge in edges if edge.free)),
        "With $K = 3$ the selected type goes from 4 to 1 as the price falls, and the prices at "
        "which it changes do not fall with $rho$.",
        argued="The buyers are nested, so more buy at a lower price or in heavier traffic.",
        convention=LEAST,
        expect="proved",
    )


def _figure_3(paper: Paper) -> None:
    rows, state = [], (3, 2)
    for moment, arrivals in (("At first", 0), ("After an arrival", 1), ("After the purchases", 0)):
        ordinary, priority = state[0] + arrivals, state[1]
        buyers = int(value(figure_3(ordinary, priority)))
        rows.append(
            [moment, ordinary, priority, " ".join("Y" * buyers + "N" * (ordinary - buyers))]
        )
        state = ordinary - buyers, priority + buyers
    paper.table(
        "figure-3",
        "The example of Figure 3: $n_1$ is infinite, $n_2 = 6$, $n_3 = 3$ and $n_4 = 1$.",
        ("Moment", "$N_o$", "$N_p$", "Actions, from the head"),
        rows,
    )


def _regions(paper: Paper, buffers: list[Buffer]) -> None:
    for buffer in buffers:
        paper.table(
            f"equilibria-{buffer.tag}",
            f"All pure equilibria when the indifferent buy ({buffer.words}).",
            ("", "Buyers", "On the path", "Region"),
            [
                [
                    f"${name}$",
                    listing(kind),
                    "; ".join(who_buys(kind.play)),
                    kind.region,
                ]
                for name, kind in zip(buffer.equilibria, buffer.kinds, strict=True)
            ],
        )


def _revenues(paper: Paper, id: str, where: str, own: Market, arrival: Market, top: str) -> None:
    kinds = (*own.buffer.kinds, *arrival.buffer.kinds)
    edges = dict.fromkeys(kind.low for kind in kinds if kind.bounds[0] is not None)
    paper.figure(
        id,
        f"Revenue of the equilibrium with the fewest purchases, for {where}.",
        {"Upon arrival": arrival.revenue, "Sequential": own.revenue},
        (nu, "0.01", top),
        {rho: "0.8"},
        y="Revenue",
        jumps=[edge for edge in edges if value(edge, rho="0.8") < Fraction(top)],
    )


def _maps(paper: Paper, two: Buffer, three: Buffer) -> None:
    maps = (
        (two, ("NN", "YN"), "2.5", [(0.3, 2.0), (0.7, 1.3), (0.5, 0.5)]),
        (
            three,
            ("4", "3", "2", "1"),
            "4",
            [(0.25, 3.2), (0.33, 2.2), (0.15, 1.65), (0.55, 1.8), (0.8, 1.62), (0.5, 0.6)]
            + [(0.8, 2.45), (0.96, 3.62)],
        ),
    )
    for buffer, names, top, places in maps:
        bounds = (bound for kind in buffer.kinds for bound in kind.bounds)
        labels = {}
        for place in places:
            point = {rho: place[0], nu: place[1]}
            here = [n for n, k in zip(names, buffer.kinds, strict=True) if holds(k.region, point)]
            labels[", ".join(sorted(here))] = place
        paper.figure(
            f"map-{buffer.tag}",
            f"The types of equilibrium that exist in each region ({buffer.words}).",
            {f"$nu = {bound}$": bound for bound in bounds if bound is not None},
            (rho, "0.001", 1),
            y="$nu$",
            y_span=(0, top),
            labels=labels,
        )
