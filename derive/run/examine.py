"""What a worker does with one claim: search for a proof, evaluate, or run a Python check.

Findings are reported as they arise, as fields of a `Result`, so that a worker that is killed
leaves behind what it had established.
"""

import os
import random
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeGuard

import mpmath

from derive.check.replay import Trust, confirm
from derive.core.errors import InputError, brief, written
from derive.core.functions import Ne
from derive.core.statement import Evidence, Finding, Point, Proposal, Statement, Verdict
from derive.core.term import FALSE, Term, symbol
from derive.paper import reach
from derive.paper.audit import Audit
from derive.paper.claim import Check, Claim, Role
from derive.paper.values import holds
from derive.run.crosscheck import crosscheck
from derive.run.crosscheck.crosscheck import Report
from derive.run.crosscheck.routes import Routes
from derive.run.mistakes import authors_code, call
from derive.run.returned import native
from derive.run.verdicts import HIT, REDRAFTING
from derive.search.algebra.solver import unsatisfiable
from derive.search.base.budget import OutOfTime
from derive.search.decide import decide, follows
from derive.search.readable.redraft import readable

SEARCH_SHARE = 0.8  # of the time; the rest is for the cross-check
REDRAFT = 0.9  # the share of the time after which a proof is no longer made readable
RETRY = 2.0  # seconds to find a second witness, when the first is set aside


@dataclass(frozen=True)
class Effort:
    digits: int
    seconds: float
    known: Finding | None = None  # from an earlier run, and confirmed: there is nothing to search
    keep: Callable[[Finding, Finding], None] = lambda found, final: None
    redraft: Callable[[Finding], Proposal | None] = lambda found: None  # from an earlier run too


def examine(
    claim: Claim, theorems: Mapping[str, Statement], routes: Routes, effort: Effort, audit: Audit
) -> Iterator[Report]:
    if claim.problem:
        yield {"finding": Finding(Verdict.OPEN, note=claim.problem)}
    elif claim.statement is not None:
        yield from _examined(claim, claim.statement, theorems, routes, effort)
    elif claim.check is not None:
        with audit.watching() as flaws:
            report = _run_check(claim.check, effort.digits)
        for flaw in flaws:
            if flaw.refuted or audit.verdicts.get(flaw.obligation) != Verdict.CHECKED:
                report = {"finding": Finding(Verdict.OPEN, note=f"in what it evaluates, {flaw}")}
        yield report
    else:
        yield {"finding": Finding(Verdict.CHECKED, Evidence.NUMERIC)}


def _examined(
    claim: Claim,
    statement: Statement,
    theorems: Mapping[str, Statement],
    routes: Routes,
    effort: Effort,
) -> Iterator[Report]:
    seconds, last = SEARCH_SHARE * effort.seconds, time.monotonic() + REDRAFT * effort.seconds
    end = time.monotonic() + seconds
    # A witness is only numbers, however they were found, and is sent back from the worker.
    witness = {name: value.without_derivations() for name, value in claim.witness.items()}
    finding = effort.known or decide(statement, claim.hints, theorems, witness, seconds)
    if (set_aside := _set_aside(claim, finding)) is not None:
        yield {"finding": set_aside}
        others = _elsewhere(statement, finding.point, min(RETRY, seconds / 4))
        if (other := next((f for f in others if not _set_aside(claim, f)), None)) is None:
            return
        finding = other
    left = max(end - time.monotonic(), effort.seconds / 20)
    gap = "" if finding.verdict == Verdict.REFUTED else _gap(claim, statement, finding, left)
    if gap and finding.verdict != Verdict.OPEN:
        yield {"finding": Finding(Verdict.OPEN, note=f"{finding.verdict} {gap}")}
        return
    doubtful = []
    if finding.verdict == Verdict.OPEN and finding.point:
        doubtful, finding = [finding.point], replace(finding, point={})
    yield {"finding": finding}
    if finding.verdict == Verdict.PROVED:
        for report in crosscheck.second_opinion(statement, finding, routes, effort.digits):
            finding = report.get("finding", finding)  # the redraft keeps its note
            yield report
        yield from _redrafted(claim, statement, finding, theorems, last, effort)
    elif finding.verdict == Verdict.VACUOUS:
        yield from _redrafted(claim, statement, finding, theorems, last, effort)
    elif finding.verdict == Verdict.REFUTED:
        crosscheck.witness_opinion(statement, finding, routes, effort.digits)
        effort.keep(finding, finding)
    elif finding.verdict == Verdict.OPEN:
        for report in crosscheck.sampled(statement, finding, routes, effort.digits, doubtful):
            found = report["finding"]
            if gap and found.verdict == Verdict.CHECKED:
                found = Finding(Verdict.OPEN, note=f"checked {gap}")
            yield {**report, "finding": _set_aside(claim, found) or found}


def _gap(claim: Claim, statement: Statement, finding: Finding, seconds: float) -> str:
    """Why what is true of the derived formulas may not be true of the model, or else nothing."""
    if claim.role == Role.OBLIGATION:  # it is about the formulas
        return ""
    if finding.verdict == Verdict.VACUOUS:
        statement = replace(statement, claim=FALSE)
    for left, why in reach.missed(statement):
        if follows(replace(left, claim=FALSE)):  # usually so, and far cheaper than the claim
            continue
        if decide(left, seconds=seconds / 2).verdict not in (Verdict.PROVED, Verdict.VACUOUS):
            return f"for the derived formula, but where that is undefined, {why}"
    return ""


def _redrafted(
    claim: Claim,
    statement: Statement,
    found: Finding,
    theorems: Mapping[str, Statement],
    end: float,
    effort: Effort,
) -> Iterator[Report]:
    """A more readable proof, if an appendix would print it. The found one has been reported, and
    stands whatever goes wrong here.
    """
    final = found
    printed = claim.role in (Role.RESULT, Role.LEMMA) and effort.known is None
    if printed and (proposal := effort.redraft(found)):
        yield HIT
        known = confirm(statement, proposal, Trust(theorems, unsatisfiable))
        yield {"finding": (final := replace(known, note=found.note))}
    with suppress(OutOfTime if os.environ.get("DERIVE_DEBUG") else Exception):
        if printed and final is found:
            yield REDRAFTING
            trust = Trust(theorems, lambda query: True)  # z3 has answered these very queries
            final = readable(statement, found, trust, claim.written, end)
            yield {"finding": final}
        effort.keep(found, final)


def _set_aside(claim: Claim, finding: Finding) -> Finding | None:
    """What a refutation comes to if its witness hits the derived formula but not the model."""
    doubt = claim.doubt(finding.point) if finding.verdict == Verdict.REFUTED else ""
    return Finding(Verdict.OPEN, note=doubt) if doubt else None


def _elsewhere(statement: Statement, point: Point, seconds: float) -> Iterator[Finding]:
    """Other witnesses. Simple ones lie on ties and edges, so first move every symbol."""
    moved = [Ne(symbol(name), value) for name, value in point.items() if value.op != "body"]
    for extra in filter(None, (moved, reach.decisive(statement) if point else [])):
        narrower = replace(statement, assumptions=(*statement.assumptions, *extra))
        found = decide(narrower, seconds=seconds)
        if found.verdict == Verdict.REFUTED and found.proof is None:
            yield confirm(statement, found.proposal, Trust())


def _run_check(check: Check, digits: int) -> Report:
    """A failing case is no exact witness, so it leaves the claim open and does not refute it."""
    count = 0
    random.seed(0)
    with authors_code(), mpmath.workdps(digits):
        for count, (case, truth) in enumerate(_cases(call(check)), 1):
            if not _truth(truth):
                which = f"case {count}" if case is None else f"the case {written(case)[:200]}"
                return {"finding": Finding(Verdict.OPEN, note=f"the check fails in {which}")}
    if not count:
        return {"finding": Finding(Verdict.OPEN, note="the check has no cases")}
    return {"finding": Finding(Verdict.CHECKED, Evidence.NUMERIC), "cases": count}


def _cases(returned: object) -> Iterator[tuple[object, object]]:
    returned = native(returned)
    if isinstance(returned, Mapping):
        returned = returned.items()
    if isinstance(returned, str) or not isinstance(returned, Iterable) or _is_labelled(returned):
        returned = [returned]
    for case in map(native, returned):
        if _is_labelled(case):
            yield case
        elif isinstance(case, list):
            yield from _cases(case)
        else:
            yield None, case


def _is_labelled(case: object) -> TypeGuard[tuple[object, object]]:
    """`(False, True)` is two truths, never a case that is called False."""
    if not isinstance(case, tuple) or len(case) != 2:
        return False
    return _is_truth(case[1]) and not _is_truth(case[0]) and not _is_labelled(case[0])


def _is_truth(value: object) -> bool:
    if isinstance(value, Term):
        return value.is_formula
    return type(native(value)).__name__ in ("bool", "BooleanTrue", "BooleanFalse")


def _truth(value: object) -> bool:
    if not _is_truth(value):
        raise InputError(f"a check gives True, False or (case, truth), not {brief(value, 60)}")
    return holds(value) if isinstance(value, Term) else bool(value)
