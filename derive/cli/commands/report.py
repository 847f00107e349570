"""`derive report`: verify papers, then write their evidence and their appendices."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from derive.cli import table
from derive.cli.commands.papers import judged, loaded, verified
from derive.cli.status import Status
from derive.cli.terminal import say, working
from derive.core.errors import DeriveError, InputError
from derive.core.files import write_atomically
from derive.papers import BUNDLED
from derive.report.documents.appendix import render_appendix
from derive.report.documents.pdf import compile_pdf, require_tex
from derive.report.documents.summary import render_summary
from derive.run.pool import LONGEST, Pool
from derive.run.results import PaperResult
from derive.run.saving import evidence_text


def report(
    names: list[str], out: Path, pdf: bool, fragment: bool, template: Path | None, **options: Any
) -> Status:
    if pdf and fragment:
        raise InputError("a fragment compiles only inside a manuscript: drop --pdf or --fragment")
    if pdf:
        require_tex()
    if template is not None and not template.is_dir():
        raise InputError(f"--template: {template} is not a folder")
    for folder in (out / "proofs", out / "reports"):
        existing = next(p for p in (folder, *folder.parents) if p.exists())
        if not existing.is_dir():
            raise InputError(f"--out: {existing} is not a folder")

    outcomes = verified(loaded(names), **options)
    ids = [outcome.paper.id for outcome in outcomes]
    written: list[Path] = []
    # Files come before the table, which a closed pipe may cut short.
    try:
        with working("Typesetting") as progress:
            texts = _typeset(outcomes, fragment, template, options.get("jobs"), progress)
            for id, (evidence, appendix) in zip(ids, texts, strict=True):
                written.append(_write(out / "proofs" / f"{id}.json", evidence))
                written.append(_write(out / "reports" / f"{id}.tex", appendix))
            if set(names or BUNDLED) >= set(BUNDLED):
                summary = render_summary([outcomes[ids.index(id)] for id in BUNDLED])
                written.append(_write(out / "reports" / "README.md", summary))
            for done, id in enumerate(ids if pdf else ()):
                progress(done, len(ids))
                written.append(compile_pdf(out / "reports" / f"{id}.tex"))
    except DeriveError:
        _print(outcomes, written)
        raise
    _print(outcomes, written)
    return judged(outcomes)


def _typeset(
    outcomes: list[PaperResult],
    fragment: bool,
    template: Path | None,
    jobs: int | None,
    progress: Callable[[int, int], None],
) -> list[list[str]]:
    """Each paper's evidence and appendix, written side by side in workers, the longest first."""

    def texts(place: int) -> Iterator[str]:
        outcome = outcomes[place]
        yield evidence_text(outcome.paper.id, outcome.results.values())
        yield render_appendix(outcome, fragment=fragment, template_dir=template)

    found: dict[int, list[str]] = {}
    with Pool(texts, LONGEST, jobs) as pool:
        for place in sorted(range(len(outcomes)), key=lambda k: -len(outcomes[k].results)):
            pool.submit(place)
        progress(0, len(outcomes))
        for done in pool.outcomes():
            if done.error is not None:
                raise done.error
            found[done.task] = done.reports
            progress(len(found), len(outcomes))
    return [found[place] for place in range(len(outcomes))]


def _write(path: Path, text: str) -> Path:
    write_atomically(path, text)
    return path


def _print(outcomes: list[PaperResult], written: list[Path]) -> None:
    for outcome in outcomes:
        table.print_paper(outcome, everything=False)
        say()
    for path in written:
        say(f"Wrote {path}")
