"""What a worker does with one claim: search for a proof, evaluate, or run a Python check.

Findings are reported as they arise, as fields of a `Result`, so that a worker that is killed
leaves behind what it had established.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import mpmath

from derive.core.errors import InputError, brief, written
from derive.core.functions import Ne
from derive.core.statement import Evidence, Finding, Point, Statement, Verdict
from derive.core.term import Term, symbol
from derive.paper.claim import Claim
from derive.paper.values import holds
from derive.run.crosscheck import crosscheck
from derive.run.crosscheck.crosscheck import Report
from derive.run.crosscheck.routes import Routes
from derive.run.mistakes import authors_code
from derive.search.decide import decide

SEARCH_SHARE = 0.8  # of the time; the rest is for the cross-check
RETRY = 2.0  # seconds to find a second witness, when the first is set aside


@dataclass(frozen=True)
class Effort:
    digits: int
    seconds: float


def examine(
    claim: Claim, theorems: Mapping[str, Statement], routes: Routes, effort: Effort
) -> Iterator[Report]:
    if claim.problem:
        yield {"finding": Finding(Verdict.OPEN, note=claim.problem)}
    elif claim.statement is not None:
        statement, seconds = claim.statement, SEARCH_SHARE * effort.seconds
        # A witness is only numbers, however they were found, and is sent back from the worker.
        witness = {name: value.without_derivations() for name, value in claim.witness.items()}
        finding = decide(statement, claim.hints, theorems, witness, seconds)
        if (set_aside := _set_aside(claim, finding)) is not None:
            yield {"finding": set_aside}
            finding = _elsewhere(statement, finding.point, min(RETRY, seconds / 4))
            witnessed = finding.verdict == Verdict.REFUTED and finding.proof is None
            if not witnessed or _set_aside(claim, finding) is not None:
                return
        doubtful = []
        if finding.verdict == Verdict.OPEN and finding.point:
            doubtful, finding = [finding.point], replace(finding, point={})
        yield {"finding": finding}
        if finding.verdict == Verdict.PROVED:
            yield from crosscheck.second_opinion(statement, finding, routes, effort.digits)
        elif finding.verdict == Verdict.REFUTED:
            crosscheck.witness_opinion(statement, finding, effort.digits)
        elif finding.verdict == Verdict.OPEN:
            for report in crosscheck.sampled(statement, finding, routes, effort.digits, doubtful):
                found = report["finding"]
                yield {**report, "finding": _set_aside(claim, found) or found}
    elif claim.check is not None:
        yield _run_check(claim.check, effort.digits)
    else:
        yield {"finding": Finding(Verdict.CHECKED, Evidence.NUMERIC)}


def _set_aside(claim: Claim, finding: Finding) -> Finding | None:
    """What a refutation comes to if its witness hits the derived formula but not the model."""
    doubt = claim.doubt(finding.point) if finding.verdict == Verdict.REFUTED else ""
    return Finding(Verdict.OPEN, note=doubt) if doubt else None


def _elsewhere(statement: Statement, point: Point, seconds: float) -> Finding:
    """Simple witnesses lie on ties and edges, so look where every symbol has another value."""
    if not point:
        return Finding(Verdict.OPEN)
    moved = (Ne(symbol(name), value) for name, value in point.items())
    return decide(replace(statement, assumptions=(*statement.assumptions, *moved)), seconds=seconds)


def _run_check(check: Callable[[], Any], digits: int) -> Report:
    """A failing case is no exact witness, so it leaves the claim open and does not refute it."""
    count = 0
    random.seed(0)
    with authors_code(), mpmath.workdps(digits):
        for count, (case, truth) in enumerate(_cases(check()), 1):
            if not _truth(truth):
                which = f"case {count}" if case is None else f"the case {written(case)[:200]}"
                return {"finding": Finding(Verdict.OPEN, note=f"the check fails in {which}")}
    if not count:
        return {"finding": Finding(Verdict.OPEN, note="the check has no cases")}
    return {"finding": Finding(Verdict.CHECKED, Evidence.NUMERIC), "cases": count}


def _cases(returned: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(returned, Mapping):
        returned = returned.items()
    if isinstance(returned, str) or not isinstance(returned, Iterable) or _is_labelled(returned):
        returned = [returned]
    for case in returned:
        yield case if _is_labelled(case) else (None, case)


def _is_labelled(case: Any) -> bool:
    """`(False, True)` is two truths, never a case that is called False."""
    pair = isinstance(case, tuple) and len(case) == 2
    return pair and _is_truth(case[1]) and not _is_truth(case[0]) and not _is_labelled(case[0])


def _is_truth(value: Any) -> bool:
    if isinstance(value, Term):
        return value.is_formula
    return type(value).__name__ in ("bool", "bool_", "BooleanTrue", "BooleanFalse")


def _truth(value: Any) -> bool:
    if not _is_truth(value):
        raise InputError(f"a check gives True, False or (case, truth), not {brief(value, 60)}")
    return holds(value) if isinstance(value, Term) else bool(value)
