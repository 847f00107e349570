"""The statements of a formula: rows are joined where they continue, and split where they part."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from derive.manuscript.reading.layout import TEXT, WORD, Node
from derive.manuscript.reading.signs import (
    ARITHMETIC,
    ARROWS,
    BINDERS,
    EQUALITIES,
    ORDERS,
    RELATIONS,
)

ROW = "\\\\"
_SEPARATORS = {ROW, "&", r"\quad", ",", ";", ".", ":", "?", TEXT, r"\forall", r"\exists", *ARROWS}
_CONDITION = re.compile(r"\b(?:for|if|when|whenever|provided|forall|unless|as|on)\b")


@dataclass
class Chain:
    """Sides with relations between them, as in `a = b < c`."""

    nodes: list[Node]
    lead: str  # the separators and words before it
    row: int
    aligned: bool = False  # one of its relations stands at the row's first `&`
    doubtful: bool = False  # its rows may be meant otherwise
    is_condition: bool = False
    listed: list[list[Node]] = field(default_factory=list)  # as in `n = 1, 2, ...`
    subjects: list[list[Node]] = field(default_factory=list)  # as in `x, y > 0`
    trail: str = ""

    @property
    def relations(self) -> list[Node]:
        return [node for node in self.nodes if node.text in RELATIONS]

    @property
    def sides(self) -> list[list[Node]]:
        sides: list[list[Node]] = [[]]
        for node in self.nodes:
            if node.text in RELATIONS:
                sides.append([])
            else:
                sides[-1].append(node)
        return sides


def chains(nodes: list[Node], aligned: bool = True) -> list[Chain]:
    """Unless `aligned`, as in `multline`, a row with no `&` carries on from the one before."""
    found: list[Chain] = []
    row = column = 0
    segments = list(_segments(_with_named_sides(nodes)))
    for place, (gap, segment) in enumerate(segments):
        marks = [node.text for node in gap]
        lead = " ".join(node.words or node.text.lstrip("\\") or "\n" for node in gap)
        if ROW in marks:
            row, column = row + 1, 0
        column += marks[::-1][: marks[::-1].index(ROW) if ROW in marks else None].count("&")
        if found:
            found[-1].trail = lead
        if not segment:
            continue
        rest = _rest_of_row(segments, place)
        chain = _continued(found, marks, segment, rest, column, aligned)
        if chain:
            last = chain.nodes[-1]
            repeated = ROW in marks and last.text == segment[0].text and not last.close
            repeated &= last.text in RELATIONS | ARITHMETIC
            chain.doubtful |= repeated and last.text == "-"
            chain.nodes = chain.nodes[: -1 if repeated else None] + segment
            chain.row, chain.trail = row, ""
        elif found and marks == [","] and found[-1].relations and not _has_relation(segment):
            found[-1].listed.append(segment)
            continue
        else:
            chain = Chain(_unbracketed(segment) if found else segment, lead, row)
            while (
                found and marks == [","] and not found[-1].relations and len(found[-1].nodes) == 1
            ):
                before = found.pop()
                chain.subjects.append(before.nodes)
                chain.lead, marks = before.lead, [before.lead]
            if found and found[-1].listed and marks == [","] and len(found[-1].listed) == 1:
                chain.subjects += [s for s in found[-1].listed if s[0].is_name]
                found[-1].listed = [s for s in found[-1].listed if not s[0].is_name]
            found.append(chain)
        chain.aligned |= column == 1 and "&" in marks
    for earlier, each in zip([None, *found], found, strict=False):
        each.is_condition = _is_condition(each, earlier)
    return found


def _segments(nodes: list[Node]) -> Iterator[tuple[list[Node], list[Node]]]:
    """Each run of other nodes, with the separators before it."""
    gap: list[Node] = []
    run: list[Node] = []
    for node in nodes:
        if node.text in _SEPARATORS and run:
            yield gap, run
            gap, run = [], []
        (gap if node.text in _SEPARATORS else run).append(node)
    yield gap, run


def _with_named_sides(nodes: list[Node]) -> list[Node]:
    r"""Text that is an operand, as in `\text{rate in} = x`, is a name."""
    shown = [node for node in nodes if node.text != "&"]
    signs = RELATIONS | ARITHMETIC
    named = set()
    for before, node, after in zip([None, *shown], shown, [*shown[1:], None], strict=False):
        ends = after is None or after.text in _SEPARATORS | signs
        starts = before is None or before.text in _SEPARATORS | signs
        joined = (before and before.text in signs) or (after and after.text in RELATIONS)
        if (
            node.text == TEXT
            and starts
            and ends
            and joined
            and not _CONDITION.fullmatch(node.words.strip())
        ):
            named.add(id(node))
    return [replace(node, text=WORD) if id(node) in named else node for node in nodes]


def _has_relation(nodes: list[Node]) -> bool:
    return any(node.text in RELATIONS for node in nodes)


def _rest_of_row(segments: list[tuple[list[Node], list[Node]]], place: int) -> list[Node]:
    rest = list(segments[place][1])
    for gap, segment in segments[place + 1 : place + 4]:
        if any(node.text != "&" for node in gap):
            break
        rest += segment
    return rest


def _continued(
    found: list[Chain],
    marks: list[str],
    segment: list[Node],
    rest: list[Node],
    column: int,
    aligned: bool,
) -> Chain | None:
    """The chain that a segment carries on, if it starts none."""
    if not found:
        return None
    last, first = found[-1], segment[0].text
    layout = set(marks) <= {ROW, "&", r"\quad"}
    row = [chain for chain in found[-8:] if chain.row == last.row]
    if ROW in marks and not ARROWS.isdisjoint(marks):
        return None
    main = next((chain for chain in row if chain.aligned), row[0] if len(row) > 1 else last)
    main = last if "implies" in last.lead or "iff" in last.lead else main
    if first in RELATIONS:
        return main if ROW in marks else last if layout else None
    if not layout:
        return None
    if last.nodes[-1].text in RELATIONS | ARITHMETIC | BINDERS:
        return last
    if ROW not in marks:
        if first in ARITHMETIC and not (last.relations and first == "-" and _has_relation(rest)):
            last.doubtful |= marks != ["&"] and bool(last.relations)
            return last
        return last if marks == ["&"] and not last.relations else None
    if first in ARITHMETIC:
        if first != "-" or not _has_relation(rest) or not main.relations or not aligned:
            return main
        if column and main.aligned and main.nodes[0].text != "-":
            main.doubtful = True
            return main
    elif not _has_relation(rest) and main.relations and (column or not aligned):
        main.doubtful = True
        return main if segment[0].parts else None
    return None


def _unbracketed(segment: list[Node]) -> list[Node]:
    """A condition may stand in brackets."""
    lone = len(segment) == 1 and segment[0].text == "(" and _has_relation(segment[0].inside)
    return segment[0].inside if lone else segment


def _is_condition(chain: Chain, before: Chain | None) -> bool:
    signs = {node.text for node in chain.relations}
    if _CONDITION.search(chain.lead.split("\n")[-1]) or (
        chain.listed and signs <= EQUALITIES and len(chain.listed) > 1
    ):
        return True
    if before is None or "implies" in chain.lead or "iff" in chain.lead:
        return False
    if before.is_condition and before.row == chain.row:
        return True
    simple = any(len(side) == 1 and side[0].is_name for side in chain.sides)
    beside = before.row == chain.row and not EQUALITIES.isdisjoint(n.text for n in before.relations)
    return beside and simple and bool(signs) and signs <= ORDERS | {r"\in"}
