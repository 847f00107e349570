"""`derive report`: verify papers, then write their evidence and their appendices."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from derive.cli import table
from derive.cli.commands.papers import judged, loaded, verified
from derive.cli.status import Status, status_of, worded
from derive.cli.terminal import Progress, complain, say, working
from derive.core.errors import DeriveError, InputError
from derive.core.files import write_together
from derive.papers import BUNDLED
from derive.report.documents.appendix import Documents
from derive.report.documents.pdf import compile_pdf, require_tex
from derive.report.documents.summary import render_summary
from derive.run.pool import Outcome, Pool
from derive.run.results import PaperResult
from derive.run.saving import evidence_text

Texts = dict[str, str]  # by their paths in the output folder


def report(
    names: list[str],
    out: Path,
    pdf: bool,
    fragment: bool,
    template: Path | None,
    digits: int,
    timeout: float | None,
    jobs: int | None,
    cache: bool,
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

    outcomes = verified(loaded(names), digits=digits, timeout=timeout, jobs=jobs, cache=cache)
    ids = [outcome.paper.id for outcome in outcomes]
    for id in ids:
        if f"{id}-supplement".casefold() in map(str.casefold, ids):
            raise InputError(f"the supplement of {id} would replace {id}-supplement: change an id")
    output = _Output(out)
    # Files come before the table, which a closed pipe may cut short.
    with working("Typesetting") as progress:
        typeset = _typeset(outcomes, fragment, template, jobs, progress)
        for done, (id, texts) in enumerate(zip(ids, typeset, strict=True)):
            progress(done, len(ids))
            output.paper(id, texts, pdf)
        if set(names or BUNDLED) >= set(BUNDLED) and not output.errors:
            summary = render_summary([outcomes[ids.index(id)] for id in BUNDLED])
            output.write({out / "reports" / "README.md": summary})
    for outcome in outcomes:
        table.print_paper(outcome, everything=False)
        say()
    for path in output.written:
        say(f"Wrote {path}")
    status = judged(outcomes)
    for error in output.errors:
        complain(worded(error))
    for path in output.stale:
        complain(f"warning: {path} is from an earlier run, and may be out of date")
    return max([status, *map(status_of, output.errors)])


class _Output:
    """The files of one run. A failure costs only what depends on it, and old files are named."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.written: list[Path] = []
        self.stale: list[Path] = []
        self.errors: list[DeriveError] = []

    def paper(self, id: str, texts: Outcome[int, Texts], compiled: bool) -> None:
        """`texts` are the evidence and the documents, or as many as came before an error."""
        contents = {self.folder / n: text for found in texts.reports for n, text in found.items()}
        sources = [self.folder / "reports" / f"{id}{end}.tex" for end in ("", "-supplement")]
        current = [t for t in sources if t in contents and _shows(_pdf(t), t, contents[t])]
        if texts.error is not None:
            self.errors.append(texts.error)
        if not self.write(contents):
            return
        for tex in sources:
            if compiled and tex in contents:
                try:
                    self.written.append(compile_pdf(tex))
                except DeriveError as error:
                    self.errors.append(error)
        for tex in current:
            with suppress(OSError):
                os.utime(_pdf(tex))  # or the next run would take it for an old one
        others = (self.folder / "proofs" / f"{id}.json", self.folder / "reports" / f"{id}.html")
        files = [*others, *sources, *(_pdf(tex) for tex in sources if tex not in current)]
        self.stale += [file for file in files if file not in self.written and file.exists()]

    def write(self, contents: dict[Path, str]) -> bool:
        try:
            write_together(contents)
        except InputError as error:
            self.errors.append(error)
            return False
        self.written += contents
        return True


def _pdf(tex: Path) -> Path:
    return tex.with_suffix(".pdf")


def _shows(pdf: Path, tex: Path, appendix: str) -> bool:
    """Whether the PDF was made after the old appendix, and that is the same as the new one."""
    try:
        if not tex.is_file() or pdf.stat().st_mtime < tex.stat().st_mtime:
            return False
        return tex.read_text(encoding="utf-8", errors="replace") == appendix
    except OSError:
        return False


def _typeset(
    outcomes: list[PaperResult],
    fragment: bool,
    template: Path | None,
    jobs: int | None,
    progress: Progress,
) -> list[Outcome[int, Texts]]:
    """Each paper's evidence and documents, written side by side in workers, the longest first."""

    def texts(place: int) -> Iterator[Texts]:
        outcome = outcomes[place]
        id, sources = outcome.paper.id, outcome.paper.sources
        yield {f"proofs/{id}.json": evidence_text(id, outcome.results.values(), sources)}
        documents = Documents(outcome, fragment, template)
        found = {".tex": documents.appendix(), "-supplement.tex": documents.supplement()}
        found[".html"] = documents.page()
        yield {f"reports/{id}{end}": text for end, text in found.items() if text is not None}

    found: dict[int, Outcome[int, Texts]] = {}
    with Pool(texts, None, jobs) as pool:
        for place in sorted(range(len(outcomes)), key=lambda k: -len(outcomes[k].results)):
            pool.submit(place)
        progress(0, len(outcomes))
        for done in pool.outcomes():
            found[done.task] = done
            progress(len(found), len(outcomes))
    return [found[place] for place in range(len(outcomes))]
