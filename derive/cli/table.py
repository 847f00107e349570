"""The table of verdicts."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from derive.cli.records import point_record, tally
from derive.cli.status import Status
from derive.cli.terminal import complain, counted, heading, listed, paragraph, say, wrapped
from derive.core.statement import Verdict
from derive.paper.claim import Role
from derive.run.results import PaperResult, Result

_COLOURS = {Verdict.PROVED: "green", Verdict.REFUTED: "red", Verdict.CHECKED: "cyan"}
_SUPPORT = {
    Role.LEMMA: "lemma",
    Role.OBLIGATION: "derivation step",
    Role.NECESSITY: "claim without an added hypothesis",
}
_ID_WIDTH = 36  # a longer id has a line to itself


class Row(NamedTuple):
    id: str
    verdict: Verdict | None  # None for a sentence that cannot be checked
    evidence: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """Plain data, which a worker can send to the process that has the terminal."""

    title: str
    rows: list[Row]
    notes: list[str]
    counts: list[str]
    surprises: list[tuple[str, Status]]  # what did not go as expected


def table_of(outcome: PaperResult, everything: bool = False, asked: Collection[str] = ()) -> Table:
    """The paper's own results, then any others that were asked for or did not go as expected."""
    paper, results = outcome.paper, outcome.results.values()
    rows = [
        Row(r.claim.id, r.verdict, _evidence(r), r.claim.readings)
        for r in sorted(results, key=lambda r: r.claim.role != Role.RESULT)
        if everything
        or not r.as_expected
        or (r.claim.id in asked if asked else r.claim.role == Role.RESULT)
    ]
    said = {note for row in rows for note in row.notes}
    notes = [] if asked else [note for note in dict.fromkeys(paper.readings) if note not in said]
    rows += [] if asked else [Row(u.id, None, "cannot be checked") for u in paper.unchecked]
    title = paper.id if paper.title == paper.id else f"{paper.id}: {paper.title}"
    surprises = [_surprise(paper.id, r) for r in results if not r.as_expected]
    return Table(title, rows, notes, list(_counts(results)), surprises)


def print_table(table: Table) -> None:
    ids = ["claim", *(row.id for row in table.rows)]
    margin = max(len(id) for id in ids if len(id) <= _ID_WIDTH)
    heading(table.title)
    if table.rows:
        _row("claim", "verdict", "evidence", margin, "dim")
    else:
        say("  The paper makes no claim yet: add one with paper.claim.")
    for id, verdict, evidence, notes in table.rows:
        colour = _COLOURS.get(verdict, "yellow") if verdict else "dim"
        _row(id, verdict or "-", evidence, margin, colour)
        for note in notes:
            paragraph(note, "    note: ", 10)
    say()
    for note in table.notes:
        paragraph(note, "  note: ", 8)
    for line in table.counts:
        paragraph(line, "  ", 4)


def judged(tables: Iterable[Table]) -> Status:
    """Say what did not go as expected."""
    surprises = [surprise for table in tables for surprise in table.surprises]
    for message, _ in surprises:
        complain(message)
    return max((status for _, status in surprises), default=Status.SUCCESS)


def _surprise(paper: str, result: Result) -> tuple[str, Status]:
    claim, note = result.claim, result.finding.note
    if claim.role == Role.OBLIGATION and result.verdict == Verdict.REFUTED and claim.text:
        note = note or f"it says: {claim.text.replace('$', '')}"
    note = note and f" ({note})"
    unexpected = f"expected {claim.expect or 'proved or checked'}, found {result.verdict}{note}"
    message = f"{paper}, {claim.id}: {claim.problem or result.error or unexpected}"
    return message, Status.BAD_INPUT if claim.problem else Status.FAILED


def _counts(results: Collection[Result]) -> Iterator[str]:
    for role in Role:
        if verdicts := [r.verdict for r in results if r.claim.role == role]:
            noun, _, rest = _SUPPORT.get(role, "result").partition(" without")
            what = counted(len(verdicts), noun) + (f" without{rest}" if rest else "")
            parts = (f"{count} {verdict}" for verdict, count in tally(verdicts).items() if count)
            yield f"{what}: {', '.join(parts)}"


def _row(id: str, verdict: str, evidence: str, margin: int, colour: str) -> None:
    if len(id) > margin:
        say(f"  {id}")
        id = ""
    first, *rest = wrapped(evidence, f"  {id:{margin}}  {verdict:7}  ")
    start = 0 if colour == "dim" else margin + 4
    say(first, [(start, len(first) if colour == "dim" else start + len(verdict), colour)])
    for line in rest:
        say(line)


def _evidence(result: Result) -> str:
    claim = result.claim
    if claim.problem or result.error:
        return "cannot be read" if claim.problem else "internal error"
    remarks = {
        "UNEXPECTED": not result.as_expected,
        str(claim.grade): claim.grade and result.verdict == Verdict.REFUTED,
        f"graded {claim.grade}, but not refuted": claim.grade and result.verdict == Verdict.PROVED,
        "added hypothesis": claim.added,
        "convention": claim.convention,
    }
    noted, detail = ", ".join(text for text, applies in remarks.items() if applies), _detail(result)
    return result.evidence + (noted and f" ({noted})") + (detail and f": {detail}")


def _detail(result: Result) -> str:
    if result.verdict == Verdict.REFUTED:
        values = " ".join(f"{k}={v}" for k, v in point_record(result.finding.point).items())
        return values if len(values) <= 60 else ""
    if result.verdict != Verdict.CHECKED:
        return result.finding.note if result.weak else ""
    counts = {"point": result.points, "case": result.cases}
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    own = listed(parts + ["an argument in words"] * bool(result.claim.argument))
    return "; ".join(filter(None, (own, result.finding.note if result.weak else "")))
