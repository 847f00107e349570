"""What is known at one place in the telling of a proof, and the ways to go on from there."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from derive.check.replay import Checked
from derive.core.readable.appearance import opposite, positively
from derive.core.term import Term
from derive.report.prose import Prose, listed, say
from derive.report.words.faithful import neat
from derive.report.words.notation import Notation
from derive.report.words.outline import length, shortened
from derive.report.words.sources import ASSUMED, Origins, goal_of, grounds


@dataclass(frozen=True)
class Detail:
    """What does not fit is left to the proof in full."""

    room: int  # the length shared by the items of a list


JOURNAL, FULL = Detail(1300), Detail(10**9)
SHORTEST = 220  # the least room for one item of a list


@dataclass(frozen=True)
class Narrator:
    """`rule` has the words for a step."""

    rule: Callable[[Narrator, Checked], Prose]
    notation: Notation
    room: int
    origins: Origins = field(default_factory=dict)
    depth: int = 0
    case: str = ""  # the number of the case that this lies in
    listed: bool = False  # this lies in a list that has letters
    limits: bool = False  # another limit has been found
    prepared: bool = False  # lemmas or steps have come before
    stated: bool = False  # the premise of the claim stands just above
    numbered: tuple[Term, ...] = ()  # the parts of the claim, if they were stated as a list

    def tell(self, node: Checked) -> Prose:
        return self.rule(self, node)

    def shown(self, term: Term) -> Term:
        folded = self.notation.folded
        return neat(folded(term) if positively(term) is term else opposite(folded(term.args[0])))

    def go_on(self, node: Checked, why: str | Prose) -> Prose:
        """Tell the last subgoal, whose new hypotheses hold for the reason given."""
        return self.knowing(node, node.children[-1], why).tell(node.children[-1])

    def knowing(self, before: Checked, after: Checked, why: str | Prose) -> Narrator:
        why, old = say(why) if isinstance(why, str) else why, set(goal_of(before).assumptions)
        new = {a: why for a in goal_of(after).assumptions if a not in old}
        prepared = self.prepared or why != [ASSUMED]
        return replace(self, origins={**self.origins, **new}, prepared=prepared)

    def inner(self, node: Checked, share: float = 0) -> Prose:
        """A part of the proof. With a `share` of the room, it is shortened if it takes more."""
        room = max(SHORTEST, int(self.room * share)) if share else self.room
        inner = replace(self, depth=self.depth + 1, numbered=(), room=room)
        if not share:
            return replace(inner, stated=False).tell(node)
        return inner.fitting(node, lambda: inner.tell(node))

    def fitting(self, node: Checked, telling: Callable[[], Prose]) -> Prose:
        notation = self.notation
        before = dict(notation.atoms), notation.steps, list(notation.told)
        prose = telling()
        if self.room > FULL.room // 10**4 or length(prose) <= 1.2 * self.room:
            return prose
        notation.atoms, notation.steps, notation.told = before
        return shortened(node.step)

    def grounds(self, *nodes: Checked) -> Prose:
        return grounds(nodes, self.origins, self.notation)

    def whys(self, facts: Iterable[Term]) -> Prose:
        whys = dict.fromkeys(tuple(self.origins.get(fact, ["by the above"])) for fact in facts)
        return listed(map(list, whys)) or say("as it stands")
