"""Results as JSON. Counts are integers; other numbers are exact, in the statement language."""

from collections import Counter
from collections.abc import Iterable, Mapping

from derive.core.notation import write_number
from derive.core.statement import Point, Statement, Verdict
from derive.run.results import PaperResult, Result


def statement_record(statement: Statement) -> dict[str, object]:
    return {
        "statement": str(statement.claim),
        "assumptions": [str(a) for a in statement.assumptions],
        "integers": sorted(statement.integers),
    }


def point_record(point: Point) -> dict[str, str]:
    return {
        name: write_number(value.value) if value.op == "num" else str(value)
        for name, value in sorted(point.items())
    }


def finding_record(result: Result) -> dict[str, object]:
    record: dict[str, object] = {"verdict": result.verdict, "evidence": result.evidence}
    if result.verdict == Verdict.REFUTED:
        record["witness"] = point_record(result.finding.point)
    if result.claim.statement is not None:
        record |= statement_record(result.claim.statement)
    optional = {
        "points": result.points,
        "digits": result.digits,
        "routes": result.routes,
        "cases": result.cases,
        "note": result.finding.note,
        "readings": list(result.claim.readings),
        "error": result.error or result.claim.problem,
    }
    return record | _present(optional)


def claim_record(result: Result) -> dict[str, object]:
    claim = result.claim
    optional = {
        "text": claim.text,
        "grade": claim.grade if result.verdict == Verdict.REFUTED else None,
        "added": [str(formula) for formula in claim.added],
        "convention": claim.convention,
        "argument": claim.argument,
        "rests_on": list(result.needs),
    }
    own = {"role": claim.role, "as_expected": result.as_expected}
    return {"id": claim.id} | finding_record(result) | own | _present(optional)


def paper_record(outcome: PaperResult) -> dict[str, object]:
    paper, results = outcome.paper, outcome.results.values()
    return {
        "id": paper.id,
        "title": paper.title,
        "counts": tally(result.verdict for result in results),
        "claims": [claim_record(result) for result in results],
        "uncheckable": [{"id": u.id, "text": u.text, "reason": u.reason} for u in paper.unchecked],
    } | _present({"readings": list(paper.readings)})


def tally(verdicts: Iterable[Verdict]) -> dict[str, int]:
    counts = Counter(verdicts)
    return {verdict: counts[verdict] for verdict in Verdict}


def _present(record: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in record.items() if value}
