"""`derive verify` and `derive show`."""

from contextlib import suppress

from derive.cli.commands.batch import Batch, Options
from derive.cli.records import paper_record
from derive.cli.status import Status
from derive.cli.table import Table, judged, print_table, table_of
from derive.cli.terminal import say, say_json, width, working
from derive.core.errors import InputError
from derive.loading import load_paper
from derive.paper.exhibits import Definition
from derive.paper.paper import Paper
from derive.run.results import PaperResult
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
    def products(outcome: PaperResult) -> list[tuple[Table, object]]:
        return [(table_of(outcome, everything, claims), as_json and paper_record(outcome))]

    options = Options(cache, timeout, digits, jobs, claims)
    found = [done.reports[0] for done in Batch(names).run(options, products)]
    if as_json:
        say_json({"papers": [record for _, record in found]})
    for place, (table, _) in enumerate(() if as_json else found):
        if place:
            say()
        print_table(table)
    return judged(table for table, _ in found)


def show(name: str, id: str | None, latex: bool, timeout: float | None, cache: bool) -> Status:
    from derive.report.documents.show import show as written

    with working("Deriving"):
        paper = load_paper(name)
    outcome = PaperResult(paper, {})
    claims: tuple[str, ...] = ()
    if id in paper.claims:
        claims = (id,)
    elif id is not None and (definition := _definition(paper, id)):
        id, claims = definition.name, definition.obligations
    if claims or id is None:
        with working("Verifying") as progress:
            [outcome] = Options(cache, timeout, claims=claims).verified([paper], progress)
    say(written(outcome, id, latex=latex, width=width()).rstrip("\n"))
    return judged([table_of(outcome)])


def _definition(paper: Paper, typed: str) -> Definition | None:
    with suppress(InputError):
        typed = symbol_name(typed)
    return next((d for d in paper.definitions if d.name == typed), None)
