"""From a worker's reports to a result, which is as strong as its weakest step."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from derive.check.evidence import label
from derive.core.errors import InputError, InternalError
from derive.core.proof import cited
from derive.core.statement import Evidence, Finding, Verdict
from derive.paper.claim import Claim
from derive.run.crosscheck.crosscheck import Report
from derive.run.mistakes import Mistake
from derive.run.pool import Outcome
from derive.run.results import Result

HIT: Report = {"cached": True}  # says that a task goes on from what the cache holds
REDRAFTING: Report = {}  # says that the cross-check is over, and that only the wording is left


def concluded(
    claim: Claim, outcome: Outcome[Any, Report], earlier: Mapping[str, Result], timeout: float
) -> Result:
    fields: dict[str, Any] = {"finding": Finding(Verdict.OPEN)}
    for report in outcome.reports:
        fields.update({} if report == HIT else report)
    result = Result(claim, **fields)
    limited = isinstance(outcome.error, InputError) and not isinstance(outcome.error, Mistake)
    if limited and claim.statement is not None:
        result = _noted(result, f"stopped at a limit: {outcome.error}")
    elif outcome.error is not None:
        error = str(outcome.error)
        # A worker's death may be anyone's doing.
        if isinstance(outcome.error, InternalError) and not error.startswith("the worker"):
            error = f"internal error: {error}"
        return Result(claim, Finding(Verdict.OPEN, note=error), error=error)
    if outcome.late and outcome.reports[-1:] == [REDRAFTING] and result.verdict.needs_evidence:
        result = _noted(result, "time ran out while the proof was being made readable")
    elif outcome.late:
        result = _noted(result, _lateness(result, timeout))
    if result.verdict == Verdict.OPEN:
        return result
    weak = tuple(id for id in claim.rests_on if earlier[id].verdict != Verdict.PROVED)
    if weak:
        return _weakened(result, weak, earlier)
    if claim.argument:
        return _noted(result, "the argument in words is not machine-checked")
    evidence = label(result.finding, claim.rests_on, {id: r.evidence for id, r in earlier.items()})
    return replace(result, finding=replace(result.finding, evidence=evidence))


def citations(outcome: Outcome[Any, Report]) -> tuple[str, ...]:
    """The claims that a worker's proofs have taken for proved."""
    findings = (report["finding"] for report in outcome.reports if "finding" in report)
    return tuple(id for finding in findings for id in cited(finding.proof))


def _lateness(result: Result, timeout: float) -> str:
    if result.verdict == Verdict.PROVED:
        return f"the cross-check ran out of time after {result.points} points"
    return f"stopped at the time limit of {timeout:g} s"


def _weakened(result: Result, weak: tuple[str, ...], earlier: Mapping[str, Result]) -> Result:
    """With a derivation in doubt, a counterexample may be the derivation's fault: it is `open`."""
    verdict, status = result.verdict, _status(weak, earlier)
    note = f"it rests on {status}"
    if verdict != Verdict.CHECKED:
        note = f"{verdict} for the derived formula, but that rests on {status}"
    supported = all(earlier[id].verdict == Verdict.CHECKED for id in weak)
    if supported and verdict in (Verdict.PROVED, Verdict.CHECKED):
        # The points at which a proof was cross-checked are no evidence for this verdict.
        sampled = result if verdict == Verdict.CHECKED else Result(result.claim, result.finding)
        finding = Finding(Verdict.CHECKED, Evidence.NUMERIC, note=note)
        return replace(sampled, finding=finding, weak=weak)
    return Result(result.claim, Finding(Verdict.OPEN, note=note), weak=weak)


def _status(ids: tuple[str, ...], earlier: Mapping[str, Result]) -> str:
    return ", ".join(f"{id} ({earlier[id].verdict})" for id in ids)


def _noted(result: Result, remark: str) -> Result:
    note = "; ".join(filter(None, (result.finding.note, remark)))
    return replace(result, finding=replace(result.finding, note=note))
