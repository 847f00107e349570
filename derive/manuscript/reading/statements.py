"""One formula's statements, as terms."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from derive.core.errors import InputError
from derive.core.functions import And, conjuncts
from derive.core.term import ZERO, Term
from derive.manuscript.faults import FAULTS, worded
from derive.manuscript.reading import prose, quantities
from derive.manuscript.reading.chains import Chain, chains
from derive.manuscript.reading.layout import Node, shown, split, walk
from derive.manuscript.reading.notation import Notation, stem
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.signs import EQUALITIES, ORDERS, RELATIONS
from derive.manuscript.reading.terms import Translator
from derive.manuscript.steps import Place
from derive.manuscript.tex.passages import Passage
from derive.manuscript.tex.tokens import spelled

_GLUE = r"quad|implies|iff|\b(?:and|for|all|if|where|with|so|hence|thus)\b|[\W\d]"


@dataclass(frozen=True)
class Side:
    term: Term | None
    lines: tuple[int, int]
    typed: str = ""
    cause: str = ""  # why it has no term
    doubtful: bool = False
    unsure: bool = False
    approximate: bool = False
    rounded: bool = False


@dataclass(eq=False)
class Said:
    """A chain of sides, or with no sides, what is said of some symbols."""

    passage: Passage
    place: Place
    sides: Sequence[Side] = ()
    relations: Sequence[Node] = ()
    mood: Mood = Mood.PLAIN
    conditions: list[Term] = field(default_factory=list)
    integers: set[str] = field(default_factory=set)
    introduces: Term | None = None
    doubtful: bool = False  # it raises no alarm
    labels: Sequence[str] = ()

    @property
    def terms(self) -> list[Term]:
        return [side.term for side in self.sides if side.term is not None] + self.conditions

    def drop_chain(self) -> None:
        """What it says is in its conditions, but an unread side must still be reported."""
        self.sides, self.relations = [side for side in self.sides if side.cause][:1], ()


class Formula:
    def __init__(self, passage: Passage, nodes: list[Node], notation: Notation) -> None:
        self.passage, self.nodes, self.notation = passage, nodes, notation
        self.integrated: list[Term] = []

    def statements(self) -> list[Said]:
        passage = self.passage
        if passage.fault:
            typed = spelled(passage.tokens[:60])
            return [
                Said(
                    passage,
                    passage.place,
                    [Side(None, (passage.place.line,) * 2, typed, passage.fault)],
                )
            ]
        if not passage.environment and not any(node.text in RELATIONS for node in self.nodes):
            return list(self.mentions())
        found = [
            (chain, self.chain(chain))
            for chain in chains(self.nodes, passage.environment != "multline")
        ]
        mains = [(chain, said) for chain, said in found if not chain.is_condition]
        for chain, said in found:
            if chain.is_condition and mains:
                for other, main in mains:
                    if chain.row == other.row or (
                        chain.row == found[-1][0].row and _bears_on(said, main)
                    ):
                        main.conditions += said.conditions
                        main.integers |= said.integers
                        main.doubtful |= bool(chain.relations) and not said.conditions
                said.conditions = []
                said.drop_chain()
        reasons = r"\b(?:where|with|since|by|using)\b"
        found.sort(
            key=lambda pair: not (re.search(reasons, pair[0].lead) and len(pair[1].sides) == 2)
        )
        return [said for _, said in found]

    def mentions(self) -> Iterator[Said]:
        """What the words say of names that stand alone."""
        passage = self.passage
        names = [item for item in split(self.nodes, ",") if 0 < len(item) < 3 and item[0].is_name]
        sign, integer = names and prose.sign(passage), prose.is_integer(passage)
        introduced = prose.is_introduced(passage)
        for item in names if sign or introduced or integer else ():
            term = self.side(item).term
            if term is not None and term.op in ("sym", "entry", "call"):
                said = Said(passage, passage.place, introduces=term if introduced else None)
                said.conditions = [Term(sign, (term, ZERO))] if sign else []
                said.integers = {term.value} if integer and term.op == "sym" else set()
                yield said

    def translator(self) -> Translator:
        return Translator(self.notation, self.passage.part[:2], self.integrated)

    def side(self, nodes: list[Node]) -> Side:
        reader, file = self.translator(), self.passage.place.file
        found = [node.place.line for node in walk(nodes) if node.place.file == file]
        found = found or [node.place.line for node in nodes] or [self.passage.place.line]
        lines = min(found), max(found)
        try:
            term = reader.expression(nodes)
        except FAULTS as error:
            return Side(None, lines, shown(nodes), worded(error))
        flags = reader.doubtful, reader.unsure, reader.approximate, reader.rounded
        return Side(term, lines, "", "", *flags)

    @cached_property
    def labels(self) -> list[str]:
        return re.findall(r"\\label\{([^{}]*)\}", spelled(self.passage.tokens))

    @cached_property
    def is_hedged(self) -> bool:
        return prose.is_denied(self.passage) or prose.is_rough(self.passage)

    def chain(self, chain: Chain) -> Said:
        relations, sides = chain.relations, chain.sides
        if relations and not sides[0]:  # it carries on from an earlier formula
            relations, sides = relations[1:], sides[1:]
        if relations and not sides[-1]:
            relations, sides = relations[:-1], sides[:-1]
        said = Said(self.passage, (relations or chain.nodes)[0].place, labels=self.labels)
        said.mood = self.mood(chain)
        # Words after a statement may be its units, or a restriction.
        said.doubtful = chain.doubtful or self.is_hedged or bool(re.sub(_GLUE, "", chain.trail))
        if chain.listed or [node.text for node in relations] == [r"\in"]:
            with suppress(InputError):
                self.ranges(said, chain)
            said.sides = [self.side(sides[0])]
            said.drop_chain()
            return said
        said.relations, said.sides = relations, [self.side(n) for n in sides if n or relations]
        if relations and (chain.is_condition or chain.subjects):
            terms = [side.term for side in said.sides]
            links = [*zip(relations, terms, terms[1:], strict=False)]
            links += [(relations[0], self.side(nodes).term, terms[1]) for nodes in chain.subjects]
            for sign, a, b in links:
                if (
                    a is not None
                    and b is not None
                    and sign.text in ORDERS | EQUALITIES
                    and b.op != "oo"
                ):
                    said.conditions.append(Term(sign.text if sign.text in ORDERS else "=", (a, b)))
            if not chain.is_condition:
                said.drop_chain()
        return said

    def ranges(self, said: Said, chain: Chain) -> None:
        r"""`x \in (0, 1)`, `n \in \mathbb{N}` and `n = 0, 1, \dots`."""
        if len(chain.sides) != 2 or not all(chain.sides):
            return
        reader, (member, within) = self.translator(), chain.sides
        braced = split(within[0].inside, ",") if within[0].text == r"\{" else []
        items, kind = [within, *chain.listed] if chain.listed else braced, stem(within[0])
        for subject in (member, *chain.subjects):
            x = reader.expression(subject)
            whole = x.free if x.op == "sym" else frozenset()
            if all(items) and any(item[0].text == r"\dots" for item in items):
                said.integers |= whole if shown(items[0]).isdigit() else set()
                said.conditions.append(x >= reader.expression(items[0]))
                if items[-1][0].text not in (r"\dots", r"\infty"):
                    said.conditions.append(x <= reader.expression(items[-1]))
            elif kind in ("N_bb", "Z_bb", "R_bb") and len(within) == 1:
                said.integers |= whole if kind != "R_bb" else set()
                plus = "+" in shown(within[0].sub + within[0].sup)
                said.conditions += [x >= 0] * (plus or kind == "N_bb")
            elif (bounds := quantities.interval(reader, subject, within)) is not None:
                said.conditions += conjuncts(bounds)

    def mood(self, chain: Chain) -> Mood:
        """A premise of an arrow is supposed, and what follows one is concluded."""
        if re.search("implies|iff", chain.lead):
            return Mood.CONCLUDES
        if re.search("implies|iff", chain.trail) or chain.is_condition:
            return Mood.SUPPOSES
        own = prose.mood(chain.lead.replace("quad", ","))
        return own if own != Mood.PLAIN else prose.mood(self.passage.before)


def _bears_on(condition: Said, main: Said) -> bool:
    names = And(*condition.conditions).free
    return any(side.term is not None and names & side.term.free for side in main.sides)
