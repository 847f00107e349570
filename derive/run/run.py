"""Verifying papers: every claim is judged in a worker, after the claims that it needs."""

from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches

from derive.core.errors import InputError, brief
from derive.core.statement import Point, Statement, Verdict
from derive.paper.claim import Claim, Role
from derive.paper.lone import Lone
from derive.paper.paper import Paper
from derive.paper.values import checked_digits
from derive.run.cache import Cache
from derive.run.crosscheck.crosscheck import Report
from derive.run.examiner import Examiner, Task, is_spoilt
from derive.run.pool import Outcome, Pool
from derive.run.results import PaperResult, Result
from derive.run.verdicts import citations, concluded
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
    shared: bool = False,
    cache: bool = False,
) -> list[PaperResult]:
    """`claims` selects ids, with all they rest on; a paper with none of them is left out.

    The `timeout` is for each claim, or if it is `shared`, for all of them together.
    """
    digits, timeout = checked_digits(digits), checked_timeout(timeout)
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs is a whole number of at least 1, not {brief(jobs)}")
    chosen = _chosen(list(papers), list(claims))
    waiting = {(k, claim.id): claim for k, (_, own) in enumerate(chosen) for claim in own}
    places = {(k, id): (k, n) for k, (p, _) in enumerate(chosen) for n, id in enumerate(p.claims)}
    # A proof may cite claims that are not yet judged. It is held until they are.
    held: dict[tuple[int, str], Outcome[Task, Report]] = {}
    cited: dict[tuple[int, str], tuple[str, ...]] = dict.fromkeys(waiting, ())
    results: list[dict[str, Result]] = [{} for _ in chosen]
    # A Python check may evaluate any derived term, so it waits for every obligation.
    obligations = [[c.id for c in own if c.role == Role.OBLIGATION] for _, own in chosen]

    def advance(pool: Pool[Task, Report]) -> None:
        for k, id in sorted(waiting, key=places.__getitem__):
            claim, judged = waiting[k, id], results[k]
            needs = (*claim.needs, *cited[k, id], *(obligations[k] if claim.check else ()))
            if all(name in judged for name in needs):
                del waiting[k, id]
                verdicts, outcome = {n: judged[n].verdict for n in needs}, held.pop((k, id), None)
                if outcome and all(verdicts[n] == Verdict.PROVED for n in citations(outcome)):
                    judged[id] = concluded(claim, outcome, judged, timeout)
                else:
                    pool.submit(Task(k, id, verdicts), topic=k)
        if progress is not None:
            progress(sum(map(len, results)), len(cited))

    store = Cache.of_user() if cache else None
    examiner = Examiner([paper for paper, _ in chosen], digits, store)
    with Pool(examiner.work, timeout, jobs, shared=shared, prepare=examiner.prepare) as pool:
        advance(pool)
        for outcome in pool.outcomes():
            k, id = outcome.task.paper, outcome.task.id
            if is_spoilt(outcome):
                pool.submit(outcome.task._replace(afresh=True), topic=k)
                continue
            paper = chosen[k][0]
            held[k, id], waiting[k, id] = outcome, paper.claims[id]
            cited[k, id] += citations(outcome)
            for claim in paper.needed(cited[k, id]):
                if (k, claim.id) not in cited:  # it was not selected
                    waiting[k, claim.id], cited[k, claim.id] = claim, ()
            advance(pool)
    if store is not None:
        store.prune()
    return [
        PaperResult(paper, {id: found[id] for id in paper.claims if id in found})
        for (paper, _), found in zip(chosen, results, strict=True)
    ]


def verify_alone(
    statement: Statement,
    *,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
    hints: tuple[Hint, ...] = (),
    witness: Point | None = None,
    readings: tuple[str, ...] = (),
) -> list[Result]:
    """The verdicts on all that a statement rests on, and last its own, with the id `statement`."""
    paper = Lone(statement)
    claim = Claim(
        "statement", statement=statement, hints=hints, witness=witness or {}, readings=readings
    )
    if claim.uses:
        raise InputError(f"only a paper's claims can use another claim, here {claim.uses[0]!r}")
    paper.enter(claim)
    (found,) = verify_papers([paper], digits=digits, timeout=timeout, jobs=1, shared=True)
    return list(found.results.values())


def verify_statement(
    statement: Statement,
    *,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
    readings: tuple[str, ...] = (),
) -> Result:
    return verify_alone(statement, digits=digits, timeout=timeout, readings=readings)[-1]


def checked_timeout(timeout: object) -> float:
    if isinstance(timeout, bool) or not isinstance(timeout, (int, float)) or not timeout > 0:
        raise InputError(f"the timeout is a positive number of seconds, not {brief(timeout)}")
    return min(float(timeout), 1e6)


def _chosen(papers: Sequence[Paper], ids: Sequence[str]) -> list[tuple[Paper, list[Claim]]]:
    known = [id for paper in papers for id in paper.claims]
    for id in ids:
        if id not in known:
            near = get_close_matches(str(id), known, 1)
            advice = f": did you mean {near[0]!r}?" if near else ""
            raise InputError(f"no claim has the id {brief(id, 80)}{advice}")
    chosen = [(paper, paper.needed(ids or paper.claims)) for paper in papers]
    return [(paper, own) for paper, own in chosen if own or not ids]
