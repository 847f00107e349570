"""What the workers of a run hold, so that a task need only name a paper and a claim."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from derive.check.replay import Trust, confirm
from derive.core.errors import InputError
from derive.core.statement import Verdict
from derive.paper.audit import Audit
from derive.paper.paper import Paper
from derive.run.cache import Cache, Slot
from derive.run.crosscheck.crosscheck import Report
from derive.run.crosscheck.routes import Routes
from derive.run.examine import Effort, examine
from derive.run.pool import Outcome
from derive.run.sources import parcel
from derive.run.verdicts import HIT
from derive.run.workers.serving import seconds_allowed
from derive.search.algebra.solver import unsatisfiable
from derive.search.recall.earlier import Earlier


class Task(NamedTuple):
    paper: int
    id: str
    verdicts: dict[str, Verdict]  # of the claims that it needs
    afresh: bool = False  # whatever the cache holds


class Examiner:
    def __init__(self, papers: Sequence[Paper], digits: int, cache: Cache | None) -> None:
        self._parcels, self._digits, self._cache = list(map(parcel, papers)), digits, cache
        self._opened: dict[int, tuple[Paper, Routes, Audit]] = {}

    def prepare(self, k: int) -> None:
        if k not in self._opened:
            paper = self._parcels[k].open()
            self._opened[k] = paper, Routes(paper.domains, self._digits), Audit()

    def work(self, task: Task) -> Iterator[Report]:
        k, id, verdicts, afresh = task
        paper, routes, audit = self._opened[k]
        if id not in paper.claims:
            raise InputError(f"the paper file made no claim {id!r} when it was run again")
        claim = paper.claims[id]
        theorems = Earlier(paper.theorems(claim, verdicts))
        owed = ((o, ids[-1]) for o, ids in paper.obligations.items())
        audit.verdicts |= {o: verdicts[name] for o, name in owed if name in verdicts}
        effort = Effort(self._digits, seconds_allowed())
        if self._cache is not None and claim.statement is not None:
            slot = Slot(self._cache, claim, theorems, effort.seconds)
            if afresh:
                effort = replace(effort, keep=slot.keep)
            elif (proposal := slot.proposal()) is None:
                effort = replace(effort, keep=slot.keep, redraft=slot.redraft)
            else:
                yield HIT
                known = confirm(claim.statement, proposal, Trust(theorems, unsatisfiable))
                effort = replace(effort, known=known)
        yield from examine(claim, theorems, routes, effort, audit)


def is_spoilt(outcome: Outcome[Task, Report]) -> bool:
    """A hit that led to anything but a timely verdict counts for nothing: it may be forged."""
    if HIT not in outcome.reports:
        return False
    findings = [report["finding"] for report in outcome.reports if "finding" in report]
    undecided = not all(finding.verdict.needs_evidence for finding in findings)
    return outcome.late or outcome.error is not None or undecided
