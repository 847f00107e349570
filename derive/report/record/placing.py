"""What goes into the appendix, and what into its supplement.

The appendix has the paper's numbered results, each error with its correction, and the good news.
The rest follows in order of use to a reader, for as long as there is room.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from itertools import count

from derive.core.statement import Verdict
from derive.paper.claim import Role
from derive.report.prose import Prose, terms, title_of
from derive.report.record.findings import GOOD, GRAVE, Entry
from derive.report.record.record import Defined, Record, Told
from derive.report.words.outline import has_gaps

PAGE = 59  # lines
ROOM = 13 * PAGE  # by an estimate, which leaves two pages to spare
SHORT = 12 * PAGE  # a paper that fits in this, with all its steps, needs no supplement
HEADINGS, HEAD, FIGURE = 50, 3, 24  # lines: for all the headings, a theorem's, and a figure
_THEOREM = re.compile("Lemma|Theorem|Proposition|Corollary|Observation|Claim|Conjecture")


@dataclass
class Placing:
    """The ids that the appendix has. Of an `unproved` claim it has only the statement."""

    ids: set[str] = field(default_factory=set)
    unproved: set[str] = field(default_factory=set)
    exhibits: set[object] = field(default_factory=set)
    whole: bool = False  # there is no supplement


def is_theorem(id: str) -> bool:
    return title_of(id) != id and _THEOREM.match(title_of(id)) is not None


def is_main(record: Record, id: str) -> bool:
    """A numbered result; or a part of one, such as `theorem-1-a`, if no claim has the whole."""
    whole = "-".join(id.split("-")[:2])
    numbered = is_theorem(id) and record.claims[id].claim.role == Role.RESULT
    return numbered and (id == whole or whole not in record.claims)


def shown_by(record: Record, ids: Iterable[str]) -> list[str]:
    """The one claim of a finding whose counterexample is given."""
    own = [id for id in ids if id in record.claims]
    return [id for id in own if record.claims[id].result.verdict == Verdict.REFUTED][:1]


def everything(record: Record) -> Placing:
    ids = {*record.claims, *(defined.id for defined in record.definitions.values())}
    return Placing(ids, set(), {*record.tables, *record.figures}, whole=True)


def placed(record: Record, lines: Callable[[Prose], float]) -> Placing:
    """`lines` estimates the height of a passage."""
    return _Placer(record, lines).run()


def names(record: Record, placing: Placing) -> dict[str, str]:
    """A claim keeps the paper's number. Others, and equations, are A1, ... or else S1, ..."""
    found = {}
    for letter, inside in (("A", True), ("S", False)):
        numbers, equations = count(1), count(1)
        for defined in record.definitions.values():
            if (defined.id in placing.ids) == inside:
                found[defined.id] = f"({letter}{next(equations)})"
        for role, kind in ((Role.RESULT, "Result"), (Role.LEMMA, "Lemma")):
            own = (id for id, told in record.claims.items() if told.claim.role == role)
            unnumbered = (id for id in own if title_of(id) == id)
            found |= {id: kind for id in unnumbered if (id in placing.ids) == inside}
        for id in record.claims:
            if found.get(id) in ("Result", "Lemma"):
                found[id] += f" {letter}{next(numbers)}"
    steps = (id for id, told in record.claims.items() if told.claim.role == Role.OBLIGATION)
    found |= {id: f"Check {k}" for k, id in enumerate(steps, 1)}
    return found | {id: found[parent] for id, parent in record.parents.items() if parent in found}


def _entry(entry: Entry, lines: Callable[[Prose], float]) -> float:
    return 2.2 * max(map(lines, entry.row)) if entry.row else lines(entry.prose) + 0.5


class _Placer:
    def __init__(self, record: Record, lines: Callable[[Prose], float]) -> None:
        self.record, self.lines, self.placing = record, lines, Placing()
        self.chosen = record.paper.places
        self._statement, self._derivation = cache(self._stated), cache(self._derived)
        self._proof = cache(lambda told: lines(told.brief))
        self.used = HEADINGS + 1.2 * len(record.notation) + sum(map(lines, record.model))
        self.used += sum(lines(record.sentence(text)) for text in record.paper.conventions)
        entries = (entry for group in record.findings.values() for entry in group)
        self.used += sum(_entry(entry, lines) for entry in entries)

    def run(self) -> Placing:
        record, placing = self.record, self.placing
        if "supplement" not in self.chosen.values() and self._is_short():
            return everything(record)
        for defined in record.definitions.values():
            if self.chosen.get(defined.definition.name) == "appendix":
                self._take(self._unplaced([defined]), 0)
        core = [record.claims[id] for id in self._core() if self.chosen.get(id) != "supplement"]
        for told in core:
            self._add(told, forced=True)
        self._add_exhibits("appendix")
        # If these alone are too long, the longest proofs go, and their statements stay.
        for told in sorted(core, key=lambda told: -self._proof(told)):
            movable = told.result.verdict == Verdict.PROVED and told.claim.id not in self.chosen
            if self.used > ROOM and movable:
                placing.unproved.add(told.claim.id)
                self.used -= self._proof(told) - 1
        for defined in record.definitions.values():
            if defined.is_derived and defined.definition.name not in self.chosen:
                self._take(self._unplaced([defined]), 0, forced=False)
        self._add_exhibits(None)
        for told in self._others():
            if told.claim.id not in self.chosen and told.claim.id not in placing.ids:
                self._add(told, forced=False)
        return placing

    def _is_short(self) -> bool:
        record = self.record
        total = self.used + FIGURE * len(record.figures)
        total += sum(len(table.cells) + HEAD for table in record.tables)
        total += sum(map(self._derivation, record.definitions.values()))
        for told in record.claims.values():
            step = told.claim.role == Role.OBLIGATION
            total += self._statement(told) + (0 if step else self.lines(told.full))
            if total > SHORT:
                return False
        return total <= SHORT

    def _core(self) -> list[str]:
        record = self.record
        ids = {id for id, place in self.chosen.items() if place == "appendix"}
        grave = [entry for title in GRAVE for entry in record.findings.get(title, ())]
        for entry in grave:
            ids.update(shown_by(record, entry.ids), entry.corrections)
        ids.update(id for entry in record.findings.get(GOOD, ()) for id in entry.ids[:1])
        for id, told in record.claims.items():
            refuted = told.result.verdict == Verdict.REFUTED  # if that is grave, it is here already
            if is_main(record, id) and not refuted:
                ids.add(id)
        return [id for id in record.claims if id in ids]

    def _others(self) -> list[Told]:
        """Lemmas that the appendix cites, the most cited first; then the paper's other results."""
        claims = self.record.claims
        proved = (claims[id] for id in claims if id in self.placing.ids - self.placing.unproved)
        cited = Counter(id for told in proved for id in told.result.needs if id in claims)
        lemmas = [claims[id] for id, _ in cited.most_common()]
        results = [t for t in claims.values() if t.claim.role == Role.RESULT and not t.is_match]
        results.sort(key=lambda told: not is_theorem(told.claim.id))
        return [
            told
            for told in (*lemmas, *results)
            if told.claim.role != Role.OBLIGATION and told.result.verdict == Verdict.PROVED
        ]

    def _add(self, told: Told, forced: bool) -> None:
        """A claim that need not be here is taken only if its proof is told throughout."""
        if forced or (self.used + self._statement(told) < ROOM and not has_gaps(told.full)):
            shown = self.record.mentioned(terms([*told.statement, *told.brief]))
            height = self._statement(told) + self._proof(told)
            if self._take(self._unplaced(shown), height, forced):
                self.placing.ids.add(told.claim.id)

    def _add_exhibits(self, place: str | None) -> None:
        """Those that the author has put here; by default, the first of each kind that fits."""
        tables = [(table, HEAD + 1.3 * len(table.cells)) for table in self.record.tables]
        for kind in (tables, [(figure, FIGURE) for figure in self.record.figures]):
            for exhibit, height in kind:
                wanted = place or not any(e in self.placing.exhibits for e, _ in kind)
                if self.chosen.get(exhibit.declared.id) == place and wanted:
                    taken = self._take([], height, forced=place is not None)
                    self.placing.exhibits.update([exhibit] if taken else ())

    def _take(self, definitions: list[Defined], height: float, forced: bool = True) -> bool:
        height += sum(map(self._derivation, definitions))
        if fits := forced or self.used + height <= ROOM:
            self.used += height
            self.placing.ids.update(defined.id for defined in definitions)
        return fits

    def _unplaced(self, wanted: list[Defined]) -> list[Defined]:
        """With the definitions that they are written in, but for those placed already."""
        found = list(wanted)
        for defined in found:
            inner = self.record.mentioned(terms(defined.derivation("")))
            found += [other for other in inner if other not in found]
        free = (d for d in found if self.chosen.get(d.definition.name) != "supplement")
        return [defined for defined in free if defined.id not in self.placing.ids]

    def _stated(self, told: Told) -> float:
        stated = [*told.text, *self.record.recalled(told), *told.statement]
        return HEAD + self.lines(stated) + self.lines(told.brief_remarks)

    def _derived(self, defined: Defined) -> float:
        return 1 + self.lines([*defined.text, *defined.derivation("0")])
