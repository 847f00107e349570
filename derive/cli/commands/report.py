"""`derive report`: verify papers, then write their evidence and their appendices."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from derive.cli.commands.batch import Batch, Options
from derive.cli.status import Status, status_of, worded
from derive.cli.table import Table, judged, print_table, table_of
from derive.cli.terminal import complain, say, working
from derive.core.errors import DeriveError, InputError
from derive.core.files import write_together
from derive.papers import BUNDLED
from derive.report.documents.appendix import Documents
from derive.report.documents.pdf import compile_pdf, require_tex
from derive.report.documents.summary import Section, render_summary, section_of
from derive.run.pool import Outcome
from derive.run.results import PaperResult
from derive.run.saving import evidence_text

Texts = dict[str, str]  # by their paths in the output folder
Product = Table | Texts | Section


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

    batch = Batch(names)
    for id in batch.ids:
        if f"{id}-supplement".casefold() in map(str.casefold, batch.ids):
            raise InputError(f"the supplement of {id} would replace {id}-supplement: change an id")
    summarised = set(names or BUNDLED) >= set(BUNDLED)

    def products(outcome: PaperResult) -> Iterator[Product]:
        yield table_of(outcome)
        yield from _texts(outcome, fragment, template)
        if summarised:
            yield section_of(outcome)

    done = batch.run(Options(cache, timeout, digits, jobs), products)
    output = _Output(out)
    # Files come before the table, which a closed pipe may cut short.
    with working("Writing") as progress:
        for count, paper in enumerate(done):
            progress(count, len(done))
            output.paper(paper, pdf)
    if summarised and not output.errors:
        sections = {d.task: s for d in done for s in d.reports if isinstance(s, Section)}
        summary = render_summary(sections[id] for id in BUNDLED)
        output.write({out / "reports" / "README.md": summary})
    tables = [table for paper in done for table in paper.reports if isinstance(table, Table)]
    for table in tables:
        print_table(table)
        say()
    for path in output.written:
        say(f"Wrote {path}")
    status = judged(tables)
    for error in output.errors:
        complain(worded(error))
    for path in output.stale:
        complain(f"warning: {path} is from an earlier run, and may be out of date")
    return max([status, *map(status_of, output.errors)])


def _texts(outcome: PaperResult, fragment: bool, template: Path | None) -> Iterator[Texts]:
    """The evidence comes first, so that it is kept whatever befalls the documents."""
    id, sources = outcome.paper.id, outcome.paper.sources
    yield {f"proofs/{id}.json": evidence_text(id, outcome.results.values(), sources)}
    documents = Documents(outcome, fragment, template)
    found = {".tex": documents.appendix(), "-supplement.tex": documents.supplement()}
    found[".html"] = documents.page()
    yield {f"reports/{id}{end}": text for end, text in found.items() if text is not None}


class _Output:
    """The files of one run. A failure costs only what depends on it, and old files are named."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.written: list[Path] = []
        self.stale: list[Path] = []
        self.errors: list[DeriveError] = []

    def paper(self, done: Outcome[str, Product], compiled: bool) -> None:
        """Write the evidence and the documents, or as many as came before an error."""
        id, texts = done.task, (found for found in done.reports if isinstance(found, dict))
        contents = {self.folder / name: text for found in texts for name, text in found.items()}
        sources = [self.folder / "reports" / f"{id}{end}.tex" for end in ("", "-supplement")]
        current = [t for t in sources if t in contents and _shows(_pdf(t), t, contents[t])]
        if done.error is not None:
            self.errors.append(done.error)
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
