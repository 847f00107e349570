"""What is derived for buffers of two and three: all the equilibria."""

from derive import And, Derivation, Iff, Obligation, Step, Term, derived
from derive.papers.inqueue.formulas import label
from derive.papers.inqueue.model import paper
from derive.papers.inqueue.regions import Class, Reply, census, solved
from derive.papers.inqueue.rules import Game
from derive.papers.inqueue.search import Buyers
from derive.papers.inqueue.words import who_buys

_RULES = {"SQ": "sequential rule", "SM": "simultaneous rule", "AR": "purchase upon arrival"}


def listing(buyers: Buyers) -> str:
    return ", ".join(map(label, sorted(buyers))) or "no position"


def _compared(reply: Reply) -> Step:
    stay, buy = reply.costs()
    return Step(f"At {label(reply.position)} staying costs ${stay}$, and buying ${buy}$.")


def _denied(actions: Class, clash: tuple[Reply, ...]) -> list[object]:
    sides = (frozenset(p for p in actions if actions[p] == buys) for buys in (True, False))
    unhappy = " or ".join(label(reply.position) for reply in clash)
    return [*map(listing, sides), unhappy, And(*(reply.formula() for reply in clash))]


class Buffer:
    """`equilibria[n]` says that `kinds[n]` is one, and `no_other` that nothing else is."""

    def __init__(self, game: Game, tag: str, names: str) -> None:
        self.tag, self.words = tag, f"{_RULES[tag[:2]]}, $K = {game.buffer}$"
        self.kinds, closed = census(game)
        clashes = [clash for _, clash in closed]
        replies = [r for own in (*clashes, *(kind.replies for kind in self.kinds)) for r in own]
        found = [reply.identity() for reply in replies]
        for play in dict.fromkeys(reply.play for reply in replies):
            found += map(solved(play).equation, play.solved)
        found += (equation for kind in self.kinds for equation in kind.balance())
        text = f"The solved costs and stationary laws meet their equations ({self.words})."
        owed = (Obligation("solved", And(*dict.fromkeys(found)), text),)
        denied = dict.fromkeys(~And(*(reply.formula() for reply in clash)) for clash in clashes)
        self.no_other = paper.define(
            f"N_{tag}",
            derived(And(*denied), Derivation((), owed)),
            f"None of the other {2 ** len(game.choices()) - len(self.kinds)} strategies is an "
            f"equilibrium ({self.words}). They fall into {len(clashes)} classes, each of which "
            "needs prices that are denied here",
        )
        self.equilibria = [
            paper.define(
                name,
                derived(kind.conditions(), Derivation(tuple(map(_compared, kind.binding)), owed)),
                f"Buying at {listing(kind.buyers)} is an equilibrium ({self.words})",
            )
            for name, kind in zip(names.split(), self.kinds, strict=True)
        ]
        if game.buffer > 2:
            paper.place("supplement", f"N_{tag}", *names.split())
        paper.table(
            f"equilibria-{tag}",
            f"All pure equilibria when the indifferent buy ({self.words}).",
            ("", "Buyers", "On the path", "Region"),
            [
                [f"${name}$", listing(kind.buyers), "; ".join(who_buys(kind.play)), kind.region]
                for name, kind in zip(self.equilibria, self.kinds, strict=True)
            ],
        )
        if game.buffer == 2:
            paper.table(
                f"classes-{tag}",
                f"Why no other strategy is an equilibrium ({self.words}). An action that is not "
                "listed is free.",
                ("Buy at", "Stay at", "Not content at", "Unless"),
                [_denied(*pair) for pair in closed],
            )
            paper.place("supplement", f"classes-{tag}")

    def exactly(self, *regions: Term) -> Term:
        """Each kind is an equilibrium in its region and only there, and no other strategy ever."""
        regions = regions or tuple(kind.region for kind in self.kinds)
        return And(*map(Iff, self.equilibria, regions), self.no_other)
