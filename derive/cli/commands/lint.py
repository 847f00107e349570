"""`derive lint`: the slips in a manuscript."""

import sys
from dataclasses import asdict
from pathlib import Path

from derive.cli.status import Status
from derive.cli.terminal import complain, counted, say, say_json, working, wrapped
from derive.manuscript import limits
from derive.manuscript import steps as results
from derive.manuscript.lint import lint as linted

_COLOURS = {"follows": "green", "fails": "red", "given": "dim"}


def lint(
    path: Path,
    assumptions: list[str],
    functions: list[str],
    *,
    timeout: float | None,
    jobs: int | None,
    everything: bool,
    as_json: bool,
) -> Status:
    with working("Checking") as progress:
        result = linted(
            path,
            assumptions,
            functions,
            timeout=timeout or limits.TIMEOUT,
            jobs=jobs,
            progress=progress,
        )
    for problem in result.problems[:20]:
        complain(str(problem))
    if result.problems[20:]:
        complain(f"and {len(result.problems) - 20} more")
    if as_json:
        problems = [asdict(p.place) | {"message": p.message} for p in result.problems]
        say_json(asdict(result) | {"problems": problems})
    else:
        for step in result.steps if everything else result.failures:
            _show(step, everything)
        say("\n".join(_lines(_summary(result), "")))
    return (
        Status.FAILED
        if result.failures
        else Status.BAD_INPUT
        if result.problems
        else Status.SUCCESS
    )


def _show(step: results.Step, everything: bool) -> None:
    """A message starts with its place, as a compiler's does, so that editors can jump to it."""
    fails = step.status == results.Status.FAILS
    lead, word = f"{step.file}:{step.line}: ", "this step does not hold" if fails else step.status
    first, *rest = _lines(f"{word}: {step.note if fails else step.statement}", lead)
    say(first, [(len(lead), len(lead + word), _COLOURS.get(step.status, "yellow"))])
    for line in rest:
        say(line)
    uses = ", ".join(str(place.line if place.file == step.file else place) for place in step.uses)
    details = [
        step.repair and f"it would with {step.repair}",
        everything and (f"read as {step.statement}" if fails else step.note),
        uses and f"using line{'s' * (len(step.uses) > 1)} {uses}",
    ]
    for detail in details:
        if isinstance(detail, str) and detail:
            say("\n".join(_lines(detail, "  ")))


def _lines(text: str, lead: str) -> list[str]:
    """In a pipe a message stays on one line, for the tools that read it."""
    return wrapped(text, lead, 4) if sys.stdout.isatty() else [lead + text]


def _summary(result: results.LintResult) -> str:
    follows, fails = result.count("follows"), result.count("fails")
    return (
        f"{counted(result.displays, 'display')}: {result.read} read; "
        f"{counted(follows, 'step')} follow{'s' * (follows == 1)}, "
        f"{fails} fail{'s' * (fails == 1)}, "
        f"{result.count('undecided')} undecided; {result.count('given')} taken as given"
    )
