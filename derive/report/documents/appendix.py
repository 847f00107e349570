"""A paper's results as a LaTeX appendix. The templates get text that is already LaTeX."""

import math
from collections.abc import Sequence
from itertools import count, groupby
from pathlib import Path
from typing import Any

from derive.core.limits import room_to_print
from derive.core.statement import Verdict
from derive.core.term import symbol
from derive.paper.claim import Role
from derive.paper.exhibits import Figure, Table, Variable
from derive.report.documents import templating
from derive.report.documents.findings import cross_checks, findings, own_results, tally
from derive.report.latex import exhibits
from derive.report.latex.text import bookmark, escape, slug
from derive.report.latex.writer import Writer
from derive.report.prose import Prose, listed, read, say, sentence, title_of
from derive.report.words.account import Account, heading_of, verdict_of
from derive.report.words.statement import hypotheses
from derive.run.exhibits import audited_exhibits
from derive.run.results import PaperResult, Result

PAGE, HOST = 435, 340  # points in a line: of our own page, and of LaTeX's narrowest article
DESCRIBED = 14  # results in a table that also gives their texts


@room_to_print()
def render_appendix(
    outcome: PaperResult, *, fragment: bool = False, template_dir: Path | str | None = None
) -> str:
    """A whole document, or with `fragment` a piece to input into a manuscript."""
    context = _Appendix(outcome, HOST if fragment else PAGE).context()
    name = "fragment.tex.j2" if fragment else "document.tex.j2"
    return templating.render(name, template_dir, fragment=fragment, **context)


class _Appendix:
    def __init__(self, outcome: PaperResult, room: float) -> None:
        self.outcome, self.paper, self.account = outcome, outcome.paper, Account.of(outcome)
        self.prefix = f"derive:{slug(self.paper.id)}"
        labels = {
            id: f"{self.prefix}:{slug(r.claim.parent if r.claim.role == Role.NECESSITY else id)}"
            for id, r in outcome.results.items()
            if r.claim.role != Role.NECESSITY or r.claim.parent in outcome.results
        }
        self.writer = Writer(room, labels, frozenset(self.paper.scope), macros=True)

    def _text(self, text: str, share: float = 1) -> str:
        return self.writer.line(read(text, self.paper.scope), share * self.writer.room)

    def _sentence(self, text: str) -> str:
        return self.writer.write(sentence(text, self.paper.scope))

    def context(self) -> dict[str, Any]:
        paper, writer, scope = self.paper, self.writer, self.paper.scope
        results = list(self.outcome.results.values())
        tables, figures = audited_exhibits(self.outcome)
        told = [r for r in results if r.claim.role in (Role.RESULT, Role.LEMMA)]
        return {
            "id": escape(paper.id),
            "prefix": self.prefix,
            "title": self._text(paper.title, 0.6),
            "plain_title": bookmark(paper.title),
            "citation": self._sentence(paper.citation),
            "source": self._sentence(paper.source),
            "tally": writer.line(tally(self.outcome)),
            "verdicts": sorted({str(r.verdict) for r in results if r.claim.role != Role.NECESSITY}),
            "cross_check": writer.line(cross_checks(self.outcome)),
            "uses_solver": any(r.evidence == "solver" for r in results),
            "overview": self._overview(),
            "findings": [
                {
                    "title": title,
                    "entries": [
                        {
                            "name": "; ".join(map(writer.reference, e.ids)),
                            "text": writer.write(e.prose),
                        }
                        for e in entries
                    ],
                }
                for title, entries in findings(self.outcome, alone=False).items()
            ],
            "notation": self._notation(),
            "model": [writer.write(self.account.step(s.text, s.formula)) for s in paper.model],
            "assumptions": writer.write(say("{}.", hypotheses(paper.assumptions)))
            if paper.assumptions
            else "",
            "conventions": list(map(self._sentence, paper.conventions)),
            "definitions": [
                {
                    "name": writer.line([d.term]),
                    "label": f"{self.prefix}:definition:{slug(d.name)}",
                    "text": self._sentence(d.text),
                    "derivation": writer.write(
                        self.account.definition(d.name), beside=writer.room / 2
                    ),
                }
                for d in paper.definitions
            ],
            "sections": [
                {
                    "title": self._text(title, 0.7),
                    "plain_title": bookmark(title),
                    "claims": list(map(self._claim, group)),
                }
                for title, group in groupby(told, lambda r: r.claim.section)
            ],
            "obligations": [self._claim(r) for r in results if r.claim.role == Role.OBLIGATION],
            "uncheckable": [
                {
                    "name": writer.reference(u.id),
                    "text": self._sentence(u.text),
                    "reason": self._sentence(u.reason),
                }
                for u in paper.unchecked
            ],
            "tables": [
                {"name": name, **exhibits.table(t, writer, scope)}
                for name, t in zip(_numbered(tables, "Table"), tables, strict=True)
            ],
            "figures": [
                {"name": name, **exhibits.figure(f, writer, scope)}
                for name, f in zip(_numbered(figures, "Figure"), figures, strict=True)
            ],
        }

    def _overview(self) -> dict[str, Any]:
        """The table of results: with their texts if they are few, in blocks side by side if not."""
        results = own_results(self.outcome)
        rows = [
            {
                "name": self.writer.reference(r.claim.id),
                "text": self._text(r.claim.text, 0.4) if len(results) <= DESCRIBED else "",
                "label": self.writer.labels[r.claim.id],
                **self._verdict(r),
            }
            for r in results
        ]
        if len(rows) <= DESCRIBED and any(row["text"] for row in rows):
            return {"blocks": 1, "rows": [[row] for row in rows]}
        height = math.ceil(len(rows) / 2)
        return {"blocks": 2, "rows": [rows[k::height] for k in range(height)]}

    def _verdict(self, result: Result) -> dict[str, Any]:
        added = bool(result.claim.added or result.claim.convention)
        return {"verdict": str(result.verdict), "graded": verdict_of(result), "added": added}

    def _notation(self) -> list[dict[str, str]]:
        line, room = self.writer.line, self.writer.room
        rows = []
        for _, group in groupby(self.paper.variables.values(), _kind):
            first, *others = group
            symbols = listed((symbol(v.name) for v in (first, *others)), ", ")
            text, bound = self._text(first.text, 0.5), line(_range(first), 0.2 * room)
            rows.append({"symbol": line(symbols, 0.15 * room), "text": text, "range": bound})
        return rows

    def _claim(self, result: Result) -> dict[str, Any]:
        claim, account, write = result.claim, self.account, self.writer.write
        statement = say("{} {}", account.text(result), account.statement(result))
        name, proved = escape(title_of(claim.id)), result.verdict == Verdict.PROVED
        untold = proved and claim.role == Role.OBLIGATION
        return {
            "id": escape(claim.id),
            "name": rf"\textsf{{{name}}}" if title_of(claim.id) == claim.id else name,
            "label": self.writer.labels[claim.id],
            "auxiliary": claim.role == Role.LEMMA,
            **self._verdict(result),
            "statement": write(statement),
            "heading": heading_of(result),
            "evidence": "" if untold else write(account.evidence(result), proof=proved),
            "remarks": write(account.remarks(result)),
        }


def _numbered(found: Sequence[Table] | Sequence[Figure], kind: str) -> list[str]:
    """The paper's own number where the id gives one, and otherwise S1, S2 and so on."""
    own = count(1)
    titles = ((exhibit.id, title_of(exhibit.id)) for exhibit in found)
    return [f"{kind} S{next(own)}" if title == id else escape(title) for id, title in titles]


def _kind(variable: Variable) -> tuple[str, Prose]:
    """Neighbours with the same meaning and range share a row."""
    return variable.text, _range(variable)


def _range(variable: Variable) -> Prose:
    sign = variable.sign
    if sign is None:
        return say("integer" if variable.integer else "real")
    if len(variable.signs) > 1:
        return say("integer, {}" if variable.integer else "{}", sign)
    if variable.integer:
        return say("integer from {}", sign.args[1])
    return say("positive" if sign.op == ">" else "nonnegative")
