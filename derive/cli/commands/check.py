"""`derive check`: replay saved evidence, each file in a worker with a deadline."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from derive.check.evidence import check_file, in_words
from derive.cli.status import Status
from derive.cli.terminal import complain, paragraph, say, say_json, working
from derive.core.errors import InputError
from derive.core.statement import Evidence
from derive.run.pool import Outcome, Pool

Record = dict[str, Any]
_STATUS = {"accepted": Status.SUCCESS, "rejected": Status.FAILED, "refused": Status.BAD_INPUT}


def check(
    paths: list[Path], statements: bool, timeout: float, jobs: int | None, as_json: bool
) -> Status:
    files = list(dict.fromkeys(file for path in paths for file in _files(path)))
    found: dict[Path, Record] = {}
    with (
        working("Checking") as progress,
        Pool[Path, Record](lambda f: _claims(f, statements), timeout, jobs) as pool,
    ):
        for file in sorted(files, key=lambda file: -file.stat().st_size):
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
    return max(_STATUS[record["status"]] for record in records)


def _files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"there is no file or folder {path}")
    if not path.is_dir():
        return [path]
    files = sorted(path.glob("*.json")) or sorted(path.glob("proofs/*.json"))
    if not files:
        raise InputError(f"the folder {path} holds no .json file")
    return files


def _unsatisfiable(query: str) -> bool:
    from derive.search.algebra.solver import unsatisfiable

    return unsatisfiable(query)


def _claims(file: Path, statements: bool) -> Iterator[Record]:
    record = check_file(file, _unsatisfiable)
    claims = []
    for entry in record.entries:
        finding = entry.finding
        claim: Record = {"id": entry.id, "verdict": finding.verdict, "evidence": finding.evidence}
        claim["replayed"] = entry.replayed
        if statements and entry.statement is not None:
            claim["statement"] = in_words(entry.statement)
            if finding.evidence == Evidence.WITNESS:
                claim["witness"] = {name: str(value) for name, value in finding.point.items()}
        claims.append(claim)
    yield {"id": record.id, "claims": claims}


def _record(outcome: Outcome, timeout: float) -> Record:
    record: Record = {"path": str(outcome.task)}
    if outcome.late:
        late = f"not checked within {timeout:g} s; --timeout allows more"
        return record | {"status": "refused", "error": late}
    if outcome.error is not None:
        status = "refused" if isinstance(outcome.error, InputError) else "rejected"
        return record | {"status": status, "error": str(outcome.error)}
    return record | {"status": "accepted"} | outcome.reports[0]


def _print(record: Record, statements: bool) -> None:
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
