"""What the workers of a run hold, so that a task need only name a paper and a claim."""

from collections.abc import Iterator, Sequence

from derive.core.errors import InputError
from derive.core.statement import Verdict
from derive.paper.audit import Audit
from derive.paper.paper import Paper
from derive.run.crosscheck.crosscheck import Report
from derive.run.crosscheck.routes import Routes
from derive.run.examine import Effort, examine
from derive.run.sources import parcel
from derive.run.workers.serving import seconds_allowed

Task = tuple[int, str, dict[str, Verdict]]  # a paper, a claim, and the verdicts that it may use


class Examiner:
    def __init__(self, papers: Sequence[Paper], digits: int) -> None:
        self._parcels, self._digits = list(map(parcel, papers)), digits
        self._opened: dict[int, tuple[Paper, Routes, Audit]] = {}

    def prepare(self, k: int) -> None:
        if k not in self._opened:
            paper = self._parcels[k].open()
            self._opened[k] = paper, Routes(paper.domains, self._digits), Audit()

    def work(self, task: Task) -> Iterator[Report]:
        k, id, verdicts = task
        paper, routes, audit = self._opened[k]
        if id not in paper.claims:
            raise InputError(f"the paper file made no claim {id!r} when it was run again")
        claim = paper.claims[id]
        theorems = paper.theorems(claim, verdicts)
        owed = ((o, ids[-1]) for o, ids in paper.obligations.items())
        audit.verdicts |= {o: verdicts[name] for o, name in owed if name in verdicts}
        return examine(claim, theorems, routes, Effort(self._digits, seconds_allowed()), audit)
