"""A paper's record as a LaTeX appendix and its supplement. Templates get text that is LaTeX."""

import math
import re
from collections.abc import Iterable
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path

from derive.core.limits import room_to_print
from derive.core.statement import Verdict
from derive.paper.claim import Role
from derive.report.documents import templating
from derive.report.documents.page import render_page
from derive.report.latex import exhibits
from derive.report.latex.measure import height
from derive.report.latex.text import bookmark, escape, slug
from derive.report.latex.writer import Writer
from derive.report.prose import Prose, Ref, listed, say, title_of
from derive.report.record.findings import GRAVE, Entry, cross_checks, tally
from derive.report.record.placing import everything, is_main, names, placed, shown_by
from derive.report.record.record import Defined, Record, Told
from derive.report.words.account import heading_of, verdict_of
from derive.run.results import PaperResult

PAGE, HOST = 435, 340  # points in a line: of our own page, and of LaTeX's narrowest article
DESCRIBED = 14  # results in a table that also gives their texts
Context = dict[str, object]


def render_appendix(
    outcome: PaperResult, *, fragment: bool = False, template_dir: Path | str | None = None
) -> str:
    """A whole document, or with `fragment` a piece to input into a manuscript."""
    return Documents(outcome, fragment, template_dir).appendix()


class Documents:
    """They are set together, since they refer to each other and name things alike."""

    @room_to_print()
    def __init__(
        self, outcome: PaperResult, fragment: bool = False, templates: Path | str | None = None
    ) -> None:
        record = Record(outcome)
        self.record, self.fragment, self.templates = record, fragment, templates
        plain = Writer(PAGE, taken=frozenset(record.scope), macros=True)
        # A body of the user's own decides what is printed, so it is given everything.
        if templates is not None and Path(templates, "body.tex.j2").is_file():
            self.placing = everything(record)
        else:
            self.placing = placed(record, lambda prose: height(plain.write(prose), PAGE))
        self.names = names(record, self.placing)

    def appendix(self) -> str:
        return self._rendered(supplement=False)

    def supplement(self) -> str | None:
        """None for a paper so short that its appendix has everything."""
        return None if self.placing.whole else self._rendered(supplement=True)

    def page(self) -> str:
        return render_page(self.record, self.names)

    @room_to_print()
    def _rendered(self, supplement: bool) -> str:
        name = "fragment.tex.j2" if self.fragment else "document.tex.j2"
        context = _Part(self, supplement).context()
        return templating.render(name, self.templates, fragment=self.fragment, **context)


class _Part:
    """The values that the templates get, for one of the two documents."""

    def __init__(self, documents: Documents, supplement: bool) -> None:
        self.documents, self.supplement = documents, supplement
        self.record, self.placing = documents.record, documents.placing
        paper = self.record.paper
        self.prefix = f"derive:{slug(paper.id)}" + ":supplement" * supplement
        self.keys = {id: slug(id) for id in self.record.claims}
        self.keys |= {id: slug(parent) for id, parent in self.record.parents.items()}
        self.keys |= {d.id: f"definition:{slug(n)}" for n, d in self.record.definitions.items()}
        labels = {id: self._label(id) for id in self.keys if self._is_here(id)}
        # A fragment's twin may not be in the manuscript, and an odd id makes no link.
        linked = not documents.fragment and re.fullmatch(r"[A-Za-z0-9.-]+", paper.id)
        other = paper.id + "-supplement" * (not supplement)
        away = (id for id in self.keys if linked and id not in labels)
        links = {id: rf"{other}.pdf\#{self._anchor(id, not supplement)}" for id in away}
        room = HOST if documents.fragment else PAGE
        self.writer = Writer(room, labels, frozenset(paper.scope), True, documents.names, links)
        self._claim = cache(self._claim_values)

    def _is_here(self, id: str) -> bool:
        return (self.record.parents.get(id, id) in self.placing.ids) != self.supplement

    def _label(self, id: str) -> str:
        return f"{self.prefix}:{self.keys[id]}"

    def _anchor(self, id: str, supplement: bool) -> str:
        return f"{slug(self.record.paper.id)}{':supplement' * supplement}:{self.keys[id]}"

    def _text(self, text: str, share: float = 1) -> str:
        return self.writer.line(self.record.words(text), share * self.writer.room)

    def _sentence(self, text: str) -> str:
        return self.writer.write(self.record.sentence(text))

    def context(self) -> Context:
        record, paper, writer = self.record, self.record.paper, self.writer
        results = [told.result for told in record.claims.values()]
        here = [told for id, told in record.claims.items() if self._is_here(id)]
        apart = {id for _, entry in self._errors for id in self._shown(entry)}
        told = [t for t in here if t.claim.role != Role.OBLIGATION and t.claim.id not in apart]
        matches = [t for t in told if self.supplement and t.is_match]
        # `sections` has these too, for a template that does not print them apart.
        whole = [t for t in here if t.claim.role != Role.OBLIGATION]
        tables = [t for t in record.tables if (t in self.placing.exhibits) != self.supplement]
        figures = [f for f in record.figures if (f in self.placing.exhibits) != self.supplement]
        shortened = self._shortened if self.supplement else []
        return {
            "id": escape(paper.id),
            "prefix": self.prefix,
            "supplement": self.supplement,
            "whole": self.placing.whole,
            "title": self._text(paper.title, 0.6),
            "plain_title": bookmark(paper.title),
            "citation": self._sentence(paper.citation),
            "source": self._sentence(paper.source),
            "tally": writer.line(tally(record.outcome)),
            "holding": writer.write(self._holding()),
            "verdicts": sorted({str(result.verdict) for result in results}),
            "cross_check": writer.line(cross_checks(record.outcome)),
            "uses_solver": any(result.evidence == "solver" for result in results),
            "overview": self._overview(),
            "findings": [] if self.supplement else self._findings(),
            **self._model(),
            "sections": self._sections(whole),
            "results": self._sections(t for t in told if t not in matches),
            "errors": [self._error(title, entry) for title, entry in self._errors],
            "matches": list(map(self._claim, matches)),
            "long_proofs": [self._claim(t, True) for t in shortened],
            "obligations": [self._claim(t) for t in here if t.claim.role == Role.OBLIGATION],
            "elsewhere": sorted({self._label(id) for id in self.keys if not self._is_here(id)}),
            "uncheckable": [
                {
                    "name": writer.reference(entry.id),
                    "text": self._sentence(entry.text),
                    "reason": self._sentence(entry.reason),
                }
                for entry in paper.unchecked
                if not self.supplement
            ],
            "tables": [exhibits.table(table, writer) for table in tables],
            "figures": [exhibits.figure(figure, writer) for figure in figures],
        }

    def _holding(self) -> Prose:
        """The verdicts on the paper's numbered results, where they are not among the findings."""
        prose: Prose = []
        stated = [told for id, told in self.record.claims.items() if is_main(self.record, id)]
        for lead, verdict, added in (
            ("Proved as stated", Verdict.PROVED, False),
            ("Proved with an added hypothesis or convention", Verdict.PROVED, True),
            ("Checked, but not proved", Verdict.CHECKED, None),
        ):
            kind = (t for t in stated if added in (None, bool(t.claim.added or t.claim.convention)))
            if found := [Ref(t.claim.id) for t in kind if t.result.verdict == verdict]:
                prose += say("{}: {}. ", lead, listed(found, "; ", "; "))
        return prose

    def _findings(self) -> list[Context]:
        def entry(title: str, found: Entry) -> Context:
            ahead = any(found is other for _, other in self._errors)
            return {
                "name": "; ".join(map(self.writer.reference, found.ids)),
                "text": self.writer.write(found.prose),
                "row": [
                    self.writer.line(cell, 0.25 * self.writer.room * k)
                    for cell, k in zip(found.row, (2, 1), strict=False)
                ],
                "brief": self.writer.write(found.headline if ahead else found.prose),
            }

        groups = self.record.findings.items()
        return [{"title": t, "entries": [entry(t, e) for e in found]} for t, found in groups]

    @cached_property
    def _errors(self) -> list[tuple[str, Entry]]:
        """The grave findings that the appendix sets out in a section of their own."""
        grave = [(title, e) for title in GRAVE for e in self.record.findings.get(title, ())]
        shown = [(t, e) for t, e in grave if any(map(self._is_here, shown_by(self.record, e.ids)))]
        return [] if self.supplement else shown

    def _shown(self, entry: Entry) -> list[str]:
        """A claim that two findings name is printed with the first."""
        found: dict[str, Entry] = {}
        for _, other in self._errors:
            for id in (*shown_by(self.record, other.ids), *other.corrections):
                found.setdefault(id, other)
        return [id for id, owner in found.items() if owner is entry and self._is_here(id)]

    def _error(self, title: str, entry: Entry) -> Context:
        shown, refuted = self._shown(entry), shown_by(self.record, entry.ids)
        others = [Ref(id) for id in entry.ids if id not in refuted or id not in shown]
        claims = {id: self._claim(self.record.claims[id]) for id in shown}
        own = entry.cause or len(entry.ids) > 1
        return {
            "text": self.writer.write(entry.headline if own else []),
            "refuted": [claim for id, claim in claims.items() if id in refuted],
            "cause": self.writer.write(entry.cause),
            "others": self.writer.line(listed(others, "; ", "; ")),
            "corrections": [claim for id, claim in claims.items() if id not in refuted],
        }

    def _model(self) -> Context:
        record, writer, room = self.record, self.writer, self.writer.room
        definitions = [
            self._definition(d) for d in record.definitions.values() if self._is_here(d.id)
        ]
        if self.supplement:
            empty: Context = dict.fromkeys(("notation", "model", "conventions"), ())
            return empty | {"assumptions": "", "definitions": definitions}
        return {
            "notation": [
                {
                    "symbol": writer.line(symbols, 0.15 * room),
                    "text": writer.line(text, 0.5 * room),
                    "range": writer.line(bounds, 0.2 * room),
                }
                for symbols, text, bounds in record.notation
            ],
            "model": list(map(writer.write, record.model)),
            "assumptions": writer.write(record.assumptions),
            "conventions": list(map(self._sentence, record.paper.conventions)),
            "definitions": definitions,
        }

    def _definition(self, defined: Defined) -> Context:
        tag = self.documents.names[defined.id].strip("()")
        return {
            "name": self.writer.line([defined.definition.term]),
            "label": self._label(defined.id),
            "anchor": self._anchor(defined.id, self.supplement),
            "text": self.writer.write(defined.text),
            "derivation": self.writer.write(defined.derivation(tag)),
        }

    def _overview(self) -> Context:
        """The index: with the results' texts if they are few, in blocks side by side if not."""
        results = [told for told in self.record.claims.values() if told.claim.role == Role.RESULT]
        rows = [
            {
                "name": self.writer.reference(told.claim.id),
                "id": escape(told.claim.id) if title_of(told.claim.id) == told.claim.id else "",
                "text": self._text(told.claim.text, 0.4) if len(results) <= DESCRIBED else "",
                "label": self._label(told.claim.id),
                "here": self._is_here(told.claim.id),
                **_verdict(told),
            }
            for told in results
        ]
        if len(rows) <= DESCRIBED and any(row["text"] for row in rows):
            return {"blocks": 1, "rows": [[row] for row in rows]}
        depth = math.ceil(len(rows) / 2)
        return {"blocks": 2, "rows": [rows[k::depth] for k in range(depth)]}

    def _sections(self, claims: Iterable[Told]) -> list[Context]:
        return [
            {
                "title": self._text(title, 0.7),
                "plain_title": bookmark(title),
                "claims": list(map(self._claim, group)),
            }
            for title, group in groupby(claims, lambda told: told.claim.section)
        ]

    @cached_property
    def _shortened(self) -> list[Told]:
        """The claims of the appendix whose proofs the supplement tells at greater length."""
        placed = (told for id, told in self.record.claims.items() if id in self.placing.ids)
        moved = self.placing.unproved
        told = (t for t in placed if t.claim.role != Role.OBLIGATION and not self.placing.whole)
        return [t for t in told if t.claim.id in moved or t.brief != t.full]

    def _claim_values(self, told: Told, again: bool = False) -> Context:
        """`again` it is restated in the supplement, above its proof in full."""
        claim, id, write = told.claim, told.claim.id, self.writer.write
        title = self.documents.names.get(id) or title_of(id)
        proved, numbered = told.result.verdict == Verdict.PROVED, title_of(id) != id
        recalled = self.record.recalled(told) if claim.role != Role.OBLIGATION else []
        evidence = told.full if self.supplement or self.placing.whole else told.brief
        pointer, remarks = "", told.remarks if self.supplement else told.brief_remarks
        if proved and claim.role == Role.OBLIGATION:
            evidence = []
        elif not self.supplement and told in self._shortened:
            evidence = [] if id in self.placing.unproved else evidence
            pointer = "The supplement has the proof in full."
        return {
            "id": escape(id),
            "name": escape(title),
            "numbered": numbered,
            "label": self._label(id) + ":proof" * again,
            "anchor": self._anchor(id, self.supplement),
            "auxiliary": claim.role == Role.LEMMA,
            **_verdict(told),
            "statement": write(say("{} {}{}", told.text, recalled, told.statement)),
            "heading": heading_of(told.result),
            "evidence": write(evidence, proof=proved) if evidence else "",
            "remarks": f"{pointer} {write(remarks)}".strip(),
        }


def _verdict(told: Told) -> Context:
    added = bool(told.claim.added or told.claim.convention)
    return {"verdict": str(told.result.verdict), "graded": verdict_of(told.result), "added": added}
