"""Deriving and verifying the papers that a command names, on all the cores."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import TypeVar

from derive.cli.terminal import Progress, working
from derive.core.errors import InputError
from derive.loading import load_paper
from derive.paper.paper import Paper
from derive.papers import BUNDLED
from derive.run.pool import Outcome, Pool, cores, forks
from derive.run.results import PaperResult
from derive.run.run import DIGITS, TIMEOUT, verify_papers

Product = TypeVar("Product")
_SHARED = ("derive.convert.sympy_bridge", "derive.model.pricing", "numpy", "z3")  # imported once


@dataclass(frozen=True)
class Options:
    cache: bool
    timeout: float | None = None
    digits: int = DIGITS
    jobs: int | None = None
    claims: Sequence[str] = ()

    def verified(self, papers: Iterable[Paper], progress: Progress) -> list[PaperResult]:
        return verify_papers(
            papers,
            claims=self.claims,
            digits=self.digits,
            timeout=self.timeout or TIMEOUT,
            jobs=self.jobs,
            progress=progress,
            cache=self.cache,
        )


class Batch:
    """Files are run at once, so that a bad one is refused before any work is done. A bundled
    paper's id is its name, so deriving it can wait.
    """

    def __init__(self, names: Sequence[str]) -> None:
        self._papers: dict[str, Paper] = {}
        self.ids: list[str] = []
        owners: dict[str, str] = {}
        for name in dict.fromkeys(names or BUNDLED):
            id = name if name in BUNDLED else self._derive(name)
            # Ids name files, so two papers may not share one, even in another case.
            if (other := owners.setdefault(id.casefold(), name)) != name:
                raise InputError(f"{other} and {name} both have the id {id!r}: change one")
            self.ids.append(id)

    def _derive(self, name: str) -> str:
        with working("Deriving"):
            paper = load_paper(name)
        self._papers[paper.id] = paper
        return paper.id

    def run(
        self, options: Options, then: Callable[[PaperResult], Iterable[Product]]
    ) -> list[Outcome[str, Product]]:
        """What `then` makes of each paper's results, in a worker. An error that comes before the
        first product is raised.

        If more papers are still to be derived than there are cores, each is derived and verified
        by its worker. Otherwise all share the cores from here.
        """
        jobs, waiting = options.jobs or cores(), [id for id in self.ids if id not in self._papers]
        if len(waiting) <= jobs or options.claims or not forks():
            for name in waiting:
                self._derive(name)
            waiting = []
        for module in _SHARED if waiting else ():
            import_module(module)
        with working("Verifying") as progress:
            papers = [self._papers[id] for id in self.ids if id not in waiting]
            ready = {found.paper.id: found for found in options.verified(papers, progress)}

        def work(id: str) -> Iterable[Product]:
            if id in ready:
                return then(ready[id])
            return then(*replace(options, jobs=1).verified([load_paper(id)], lambda *_: None))

        ids, found = [id for id in self.ids if id in ready or id in waiting], {}
        label = "Verifying" if waiting else "Writing"
        with working(label) as progress, Pool(work, None, jobs) as pool:
            for id in ids:
                pool.submit(id)
            progress(0, len(ids))
            for outcome in pool.outcomes():
                if outcome.error is not None and not outcome.reports:
                    raise outcome.error
                found[outcome.task] = outcome
                progress(len(found), len(ids))
        return [found[id] for id in ids]
