"""The table of verdicts."""

from collections.abc import Collection, Iterable

from derive.cli.records import point_record, tally
from derive.cli.terminal import counted, heading, listed, paragraph, say, wrapped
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


def print_paper(outcome: PaperResult, everything: bool, asked: Collection[str] = ()) -> None:
    """The paper's own results, then any others that were asked for or did not go as expected."""
    results = sorted(outcome.results.values(), key=lambda r: r.claim.role != Role.RESULT)
    shown = [
        r
        for r in results
        if everything
        or not r.as_expected
        or (r.claim.id in asked if asked else r.claim.role == Role.RESULT)
    ]
    unchecked = [] if asked else outcome.paper.unchecked
    ids = ["claim", *(r.claim.id for r in shown), *(u.id for u in unchecked)]
    margin = max(len(id) for id in ids if len(id) <= _ID_WIDTH)
    print_title(outcome)
    if shown or unchecked:
        _row("claim", "verdict", "evidence", margin, "dim")
    else:
        say("  The paper makes no claim yet: add one with paper.claim.")
    unsaid = dict.fromkeys(outcome.paper.readings)
    for result in shown:
        colour = _COLOURS.get(result.verdict, "yellow")
        _row(result.claim.id, result.verdict, _evidence(result), margin, colour)
        for note in result.claim.readings:
            paragraph(note, "    note: ", 10)
            unsaid.pop(note, None)
    for sentence in unchecked:
        _row(sentence.id, "-", "cannot be checked", margin, "dim")
    say()
    for note in () if asked else unsaid:
        paragraph(note, "  note: ", 8)
    print_counts(outcome)


def print_title(outcome: PaperResult) -> None:
    paper = outcome.paper
    heading(paper.id if paper.title == paper.id else f"{paper.id}: {paper.title}")


def print_counts(outcome: PaperResult) -> None:
    for role in Role:
        if results := [r for r in outcome.results.values() if r.claim.role == role]:
            noun, _, rest = _SUPPORT.get(role, "result").partition(" without")
            what = counted(len(results), noun) + (f" without{rest}" if rest else "")
            paragraph(f"{what}: {summary(r.verdict for r in results)}", "  ", 4)


def summary(verdicts: Iterable[Verdict]) -> str:
    return ", ".join(f"{count} {verdict}" for verdict, count in tally(verdicts).items() if count)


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
