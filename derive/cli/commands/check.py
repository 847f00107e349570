"""`derive check`: replay saved evidence, each file in a worker with a deadline."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NotRequired, TypedDict

from derive.check.evidence import check_file, in_words
from derive.check.format_1 import Entry
from derive.cli.status import Status, worded
from derive.cli.terminal import complain, paragraph, say, say_json, working
from derive.core.errors import InputError
from derive.core.statement import Evidence, Verdict
from derive.run.doubts import doubts
from derive.run.pool import Outcome, Pool

_STATUS = {"accepted": Status.SUCCESS, "rejected": Status.FAILED, "refused": Status.BAD_INPUT}


class ClaimRecord(TypedDict):
    id: str
    verdict: Verdict
    evidence: Evidence
    replayed: bool
    statement: NotRequired[list[str]]
    witness: NotRequired[dict[str, str]]


class FileRecord(TypedDict):
    path: str
    status: str
    id: NotRequired[str]
    claims: NotRequired[list[ClaimRecord]]
    warnings: NotRequired[list[str]]
    error: NotRequired[str]


def check(
    paths: list[Path], statements: bool, timeout: float, jobs: int | None, as_json: bool
) -> Status:
    def work(file: Path) -> Iterator[FileRecord]:
        yield _accepted(file, statements)

    files = list(dict.fromkeys(file for path in paths for file in _files(path)))
    found: dict[Path, FileRecord] = {}
    with working("Checking") as progress, Pool(work, timeout, jobs) as pool:
        for file in sorted(files, key=lambda file: -file.stat().st_size if file.exists() else 0):
            pool.submit(file)
        for outcome in pool.outcomes():
            found[outcome.task] = _record(outcome, timeout)
            progress(len(found), len(files))
    records = [found[file] for file in files]
    if as_json:
        say_json({"files": records})
    for record in records:
        if not as_json:
            _print(record, statements)
        for line in record.get("error", "").splitlines():
            complain(f"{record['path']}: {line}")
        for warning in record.get("warnings", ()):
            complain(f"warning: {record['path']}: {warning}")
    return max(_STATUS[record["status"]] for record in records)


def _files(path: Path) -> list[Path]:
    """A folder stands for the .json files in it and in its proofs/. Neither is ever skipped."""
    if not path.exists():
        raise InputError(f"there is no file or folder {path}")
    if not path.is_dir():
        return [path]
    folders = filter(Path.is_dir, (path, path / "proofs"))
    files = [f for folder in folders for f in sorted(folder.iterdir()) if _is_json(f)]
    if not files:
        raise InputError(f"the folder {path} holds no .json file")
    return files


def _is_json(file: Path) -> bool:
    """macOS leaves a file `._NAME` beside each one that it copies to another file system."""
    return file.suffix.lower() == ".json" and not file.name.startswith("._")


def _unsatisfiable(query: str) -> bool:
    from derive.search.algebra.solver import unsatisfiable

    return unsatisfiable(query)


def _accepted(file: Path, statements: bool) -> FileRecord:
    checked = check_file(file, _unsatisfiable)
    claims = [_claim(entry, statements) for entry in checked.entries]
    record = FileRecord(path=str(file), status="accepted", id=checked.id, claims=claims)
    if warnings := doubts(file, checked):
        record["warnings"] = warnings
    return record


def _claim(entry: Entry, statements: bool) -> ClaimRecord:
    finding = entry.finding
    claim = ClaimRecord(
        id=entry.id, verdict=finding.verdict, evidence=finding.evidence, replayed=entry.replayed
    )
    if statements and entry.statement is not None:
        claim["statement"] = in_words(entry.statement)
        if finding.evidence == Evidence.WITNESS:
            claim["witness"] = {name: str(value) for name, value in finding.point.items()}
    return claim


def _record(outcome: Outcome[Path, FileRecord], timeout: float) -> FileRecord:
    path = str(outcome.task)
    if outcome.late:
        late = f"not checked within {timeout:g} s; --timeout allows more"
        return FileRecord(path=path, status="refused", error=late)
    if outcome.error is not None:
        status = "refused" if isinstance(outcome.error, InputError) else "rejected"
        return FileRecord(path=path, status=status, error=worded(outcome.error))
    return outcome.reports[0]


def _print(record: FileRecord, statements: bool) -> None:
    say(f"{record['path']}: {record['status']}")
    claims = record.get("claims", [])
    for claim in claims if statements else ():
        say(f"  {claim['id']}: {claim['verdict']} ({claim['evidence']})")
        for line in claim.get("statement", ()):
            paragraph(line, "    ", 8)
        if values := [f"{name} = {value}" for name, value in claim.get("witness", {}).items()]:
            paragraph(f"fails at {', '.join(values)}", "    ", 8)
    for replayed, lead in ((True, "re-checked"), (False, "with no evidence to re-check")):
        counts = Counter(
            claim["verdict"] + " by z3, run again" * (claim["evidence"] == Evidence.SOLVER)
            for claim in claims
            if claim["replayed"] == replayed
        )
        if counts:
            parts = (f"{counts[kind]} {kind}" for kind in sorted(counts))
            paragraph(f"{lead}: {'; '.join(parts)}", "  ", 4)
