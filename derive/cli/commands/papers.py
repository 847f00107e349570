"""`derive verify` and `derive show`, and the steps that `derive report` shares with them."""

from collections.abc import Sequence
from contextlib import suppress

from derive.cli import table
from derive.cli.records import paper_record
from derive.cli.status import Status
from derive.cli.terminal import complain, say, say_json, width, working
from derive.core.errors import InputError
from derive.loading import load_paper
from derive.paper.exhibits import Definition
from derive.paper.paper import Paper
from derive.papers import BUNDLED
from derive.run.results import PaperResult, Result
from derive.run.run import DIGITS, TIMEOUT, verify_papers
from derive.syntax import symbol_name


def verify(
    names: list[str],
    claims: list[str],
    everything: bool,
    as_json: bool,
    digits: int,
    timeout: float | None,
    jobs: int | None,
    cache: bool,
) -> Status:
    outcomes = verified(
        loaded(names), claims, digits=digits, timeout=timeout, jobs=jobs, cache=cache
    )
    if as_json:
        say_json({"papers": [paper_record(outcome) for outcome in outcomes]})
    else:
        for place, outcome in enumerate(outcomes):
            if place:
                say()
            table.print_paper(outcome, everything, claims)
    return judged(outcomes)


def show(name: str, id: str | None, latex: bool, timeout: float | None, cache: bool) -> Status:
    from derive.report.documents.show import show as written

    [paper] = loaded([name])
    outcome = PaperResult(paper, {})
    claims: tuple[str, ...] = ()
    if id in paper.claims:
        claims = (id,)
    elif id is not None and (definition := _definition(paper, id)):
        id, claims = definition.name, definition.obligations
    if claims or id is None:
        [outcome] = verified([paper], claims=claims, timeout=timeout, cache=cache)
    say(written(outcome, id, latex=latex, width=width()).rstrip("\n"))
    return judged([outcome])


def _definition(paper: Paper, typed: str) -> Definition | None:
    with suppress(InputError):
        typed = symbol_name(typed)
    return next((d for d in paper.definitions if d.name == typed), None)


def loaded(names: Sequence[str]) -> list[Paper]:
    """Ids name files, so two papers may not share one, even in another case."""
    names = list(dict.fromkeys(names or BUNDLED))
    papers: dict[str, tuple[str, Paper]] = {}
    with working("Deriving") as progress:
        for done, name in enumerate(names):
            progress(done, len(names))
            paper = load_paper(name)
            other, _ = papers.setdefault(paper.id.casefold(), (name, paper))
            if other != name:
                raise InputError(f"{other} and {name} both have the id {paper.id!r}: change one")
    return [paper for _, paper in papers.values()]


def verified(
    papers: list[Paper],
    claims: Sequence[str] = (),
    *,
    digits: int = DIGITS,
    timeout: float | None = None,
    jobs: int | None = None,
    cache: bool,
) -> list[PaperResult]:
    with working("Verifying") as progress:
        return verify_papers(
            papers,
            claims=claims,
            digits=digits,
            timeout=timeout or TIMEOUT,
            jobs=jobs,
            progress=progress,
            cache=cache,
        )


def judged(outcomes: Sequence[PaperResult]) -> Status:
    """Say what did not go as expected."""
    status = Status.SUCCESS
    for outcome in outcomes:
        for result in outcome.results.values():
            if not result.as_expected:
                complain(f"{outcome.paper.id}, {result.claim.id}: {_surprise(result)}")
                status = max(status, Status.BAD_INPUT if result.claim.problem else Status.FAILED)
    return status


def _surprise(result: Result) -> str:
    if result.claim.problem or result.error:
        return result.claim.problem or result.error
    note = f" ({result.finding.note})" if result.finding.note else ""
    return f"expected {result.claim.expect or 'proved or checked'}, found {result.verdict}{note}"
