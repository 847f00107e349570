"""Verifying papers: every claim is judged in a worker, after the claims that it needs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from derive.core.errors import InputError
from derive.core.statement import Point, Statement, Verdict
from derive.paper.claim import Claim
from derive.paper.paper import Paper
from derive.paper.values import checked_digits
from derive.run.crosscheck.routes import Routes
from derive.run.examine import Effort, examine
from derive.run.pool import Pool
from derive.run.results import PaperResult, Result
from derive.run.verdicts import concluded
from derive.search.base.hints import Hint

DIGITS = 50
TIMEOUT = 30.0  # seconds for one claim


def verify_papers(
    papers: Iterable[Paper],
    *,
    claims: Iterable[str] = (),
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[PaperResult]:
    """`claims` selects ids, with all they rest on; a paper with none of them is left out."""
    effort = Effort(checked_digits(digits), checked_timeout(timeout))
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs is a whole number of at least 1, not {jobs!r}")
    chosen = _chosen(list(papers), list(claims))
    waiting = {(k, claim.id): claim for k, (_, own) in enumerate(chosen) for claim in own}
    total = len(waiting)
    routes = [Routes(paper.domains, digits) for paper, _ in chosen]
    results: list[dict[str, Result]] = [{} for _ in chosen]

    def work(task: tuple[int, str, list[str]]) -> Iterator[dict[str, Any]]:
        k, id, proved = task
        paper = chosen[k][0]
        theorems = {name: s for name in proved if (s := paper.claims[name].statement)}
        return examine(paper.claims[id], theorems, routes[k], effort)

    def advance(pool: Pool) -> None:
        for (k, id), claim in list(waiting.items()):
            if all(name in results[k] for name in claim.needs):
                del waiting[k, id]
                proved = [u for u in claim.uses if results[k][u].verdict == Verdict.PROVED]
                pool.submit((k, id, proved), topic=k)
        if progress is not None:
            progress(sum(map(len, results)), total)

    with Pool(work, timeout, jobs) as pool:
        advance(pool)
        for outcome in pool.outcomes():
            k, id, _ = outcome.task
            results[k][id] = concluded(chosen[k][0].claims[id], outcome, results[k], timeout)
            advance(pool)
    return [
        PaperResult(paper, {claim.id: found[claim.id] for claim in own})
        for (paper, own), found in zip(chosen, results, strict=True)
    ]


def verify_statement(
    statement: Statement,
    *,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
    hints: tuple[Hint, ...] = (),
    witness: Point | None = None,
) -> Result:
    """The verdict on one statement, which has the id `statement`."""
    paper = Paper("statement")
    claim = Claim("statement", statement=statement, hints=hints, witness=witness or {})
    if claim.uses:
        raise InputError(f"only a paper's claims can use another claim, here {claim.uses[0]!r}")
    paper.claims[claim.id] = claim
    return verify_papers([paper], digits=digits, timeout=timeout, jobs=1)[0].results[claim.id]


def checked_timeout(timeout: Any) -> float:
    if isinstance(timeout, bool) or not isinstance(timeout, (int, float)) or not timeout > 0:
        raise InputError(f"the timeout is a positive number of seconds, not {timeout!r}")
    return min(float(timeout), 1e6)


def _chosen(papers: Sequence[Paper], ids: Sequence[str]) -> list[tuple[Paper, list[Claim]]]:
    known = [id for paper in papers for id in paper.claims]
    for id in ids:
        if id not in known:
            near = get_close_matches(str(id), known, 1)
            advice = f": did you mean {near[0]!r}?" if near else ""
            raise InputError(f"no claim has the id {repr(id)[:80]}{advice}")
    chosen = [(paper, paper.needed(ids or paper.claims)) for paper in papers]
    return [(paper, own) for paper, own in chosen if own or not ids]
