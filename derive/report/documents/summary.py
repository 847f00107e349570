"""The findings over several papers, in Markdown that reads on a code host without TeX."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple
from urllib.parse import quote

from derive.core.limits import room_to_print
from derive.core.statement import Evidence, Verdict
from derive.report import terminal
from derive.report.documents import templating
from derive.report.prose import Break, Item, Lead, Prose, merged, read, sentence
from derive.report.record.findings import ORDER, findings, own_results, tally
from derive.run.results import PaperResult


class Section(NamedTuple):
    """One paper's part of the summary, as plain data."""

    values: dict[str, Any]


def render_summary(sections: Iterable[Section]) -> str:
    papers = [section.values for section in sections]
    keys = [*map(str, Verdict), "claims", "certificates"]
    totals = {key: sum(paper["counts"][key] for paper in papers) for key in keys}
    verdicts = [str(v) for v in Verdict if totals[v] or v != Verdict.VACUOUS]
    headlines = {
        title: lines
        for title in ORDER
        if (lines := [line for paper in papers for line in paper["headlines"].get(title, ())])
    }
    return templating.render(
        "summary.md.j2", papers=papers, totals=totals, verdicts=verdicts, headlines=headlines
    )


@room_to_print()
def section_of(outcome: PaperResult) -> Section:
    paper, results = outcome.paper, own_results(outcome)
    found = findings(outcome, alone=True)
    counts = Counter(str(result.verdict) for result in results)
    counts["claims"] = len(results)
    counts["certificates"] = sum(
        r.verdict == Verdict.PROVED and r.evidence == Evidence.CERTIFICATE for r in results
    )
    values = {
        "id": _markdown([paper.id]),
        "file": quote(paper.id),
        "title": _markdown(read(paper.title, paper.scope)),
        "citation": _markdown(sentence(paper.citation, paper.scope)),
        "source": _markdown(sentence(paper.source, paper.scope)),
        "tally": _markdown(tally(outcome)),
        "counts": counts,
        "findings": {
            title: [
                {"id": ", ".join(map(_code, entry.ids)), "text": _markdown(entry.prose)}
                for entry in entries
            ]
            for title, entries in found.items()
        },
        "headlines": {
            title: [
                f"{_markdown([paper.id])}, {_code(entry.ids[0])}: {_markdown(entry.headline)}"
                for entry in entries
                if entry.headline
            ]
            for title, entries in found.items()
        },
        "checked": [_code(r.claim.id) for r in results if r.verdict == Verdict.CHECKED],
        "uncheckable": [
            {
                "id": _code(entry.id),
                "text": _markdown(sentence(entry.text, paper.scope)),
                "reason": _markdown(sentence(entry.reason, paper.scope)),
            }
            for entry in paper.unchecked
        ],
    }
    return Section(values)


def _markdown(prose: Prose) -> str:
    """Formulas are code in the statement language, and each lead opens an item of a sublist."""
    parts = []
    for piece in merged(prose):
        text = terminal.inline(piece)
        if isinstance(piece, Lead):
            parts.append(f"\0*{text}*")
            continue
        plain = isinstance(piece, (str, Item, Break)) or re.fullmatch(r"[-0-9./e]+", text)
        parts.append(re.sub(r"[\\`*_\[\]<>|$#&~]", r"\\\g<0>", text) if plain else _code(text))
    lines = " ".join("".join(parts).split()).split("\0")
    return "\n  - ".join(line.strip() for line in lines)


def _code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"`{text}`" if fence == "`" else f"{fence} {text} {fence}"
