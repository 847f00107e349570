"""Evidence from earlier runs. It only proposes: each hit is replayed by the checker.

An entry is one JSON file, named by a digest of all that the search for it could depend on.
Whatever goes wrong with the folder or a file is a miss, and costs only time.
"""

import hashlib
import json
import os
import re
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Self

from derive.check import format_1
from derive.core import notation
from derive.core.errors import DeriveError
from derive.core.statement import Finding, Proposal, Statement
from derive.paper.claim import Claim
from derive.search.base.hints import Hint

BYTES = 100_000_000  # in all; past that, the entries used longest ago go
ENTRY_BYTES = 5_000_000
_OURS = re.compile(r"[0-9a-f]{64}\.(json|[0-9a-f]{12})")  # an entry, or one being written
_SEARCHERS = ("flint", "z3", "sympy", "numpy", "mpmath")


@dataclass(frozen=True)
class Cache:
    folder: Path
    version: str  # of the code that searches

    @classmethod
    def of_user(cls) -> Self:
        if not (folder := os.environ.get("DERIVE_CACHE")):
            from platformdirs import user_cache_dir

            folder = user_cache_dir("derive", appauthor=False)
        return cls(Path(folder).expanduser().absolute(), _version())

    def read(self, key: object) -> Proposal | None:
        path = self._path(key)
        with suppress(OSError, ValueError, RecursionError, DeriveError):
            if path.is_file() and path.stat().st_size <= ENTRY_BYTES:
                proposal = format_1.read_claim(json.loads(path.read_bytes())).proposal
                with suppress(OSError):
                    os.utime(path)
                return proposal
        return None

    def write(self, key: object, finding: Finding) -> None:
        """Written beside its place and renamed, so that another run sees all of it or none."""
        entry = {
            "verdict": finding.verdict,
            "evidence": finding.evidence,
            "point": {name: notation.write(value) for name, value in finding.point.items()},
            "proof": format_1.write_proof(finding.proof) if finding.proof else {},
            "support": format_1.write_proof(finding.support) if finding.support else {},
        }
        data, path = json.dumps(entry, separators=(",", ":")).encode(), self._path(key)
        draft = path.with_suffix(f".{secrets.token_hex(6)}")
        with suppress(OSError):
            if len(data) <= ENTRY_BYTES:
                self.folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(data)
                draft.replace(path)

    def _path(self, key: object) -> Path:
        return self.folder / f"{_digest([self.version, key])}.json"

    def prune(self) -> None:
        """Only files that we would write are counted or removed: the folder may hold others."""
        files: list[tuple[float, int, str]] = []
        with suppress(OSError), os.scandir(self.folder) as entries:
            for entry in (entry for entry in entries if _OURS.fullmatch(entry.name)):
                with suppress(OSError):
                    status = entry.stat(follow_symlinks=False)
                    files.append((status.st_mtime, max(status.st_size, 4096), entry.path))
        held = 0
        for _, size, path in sorted(files, reverse=True):
            held += size
            if held > BYTES:
                with suppress(OSError):
                    os.unlink(path)


class Offered(Mapping[str, Statement]):
    """The theorems that a proof may cite. It notes whether the search went through them."""

    def __init__(self, theorems: Mapping[str, Statement]) -> None:
        self.theorems, self.browsed = theorems, False

    def __getitem__(self, id: str) -> Statement:
        return self.theorems[id]

    def __len__(self) -> int:
        return len(self.theorems)

    def __iter__(self) -> Iterator[str]:
        self.browsed = True
        return iter(self.theorems)


@dataclass(frozen=True)
class Slot:
    """The place of one claim's evidence.

    A hit must be what a new search would find. So if the search went through the earlier claims,
    they are part of the key; if it did not, an edit to one of them leaves the entry in use.
    """

    cache: Cache
    claim: Claim
    offered: Offered
    seconds: float

    def proposal(self) -> Proposal | None:
        return self.cache.read(self._key(False)) or self.cache.read(self._key(True))

    def keep(self, finding: Finding) -> None:
        self.cache.write(self._key(self.offered.browsed), finding)

    def _key(self, browsed: bool) -> object:
        claim, theorems = self.claim, self.offered.theorems
        return [
            [self.seconds, claim.role, browsed],
            _fingerprint(claim.statement),
            list(map(_written, claim.hints)),
            {name: notation.write(value) for name, value in claim.witness.items()},
            {id: _fingerprint(t) for id, t in theorems.items() if browsed or id in claim.uses},
        ]


@lru_cache(maxsize=4096)
def _fingerprint(statement: Statement) -> str:
    return _digest(format_1.write_statement(statement))


def _written(hint: Hint) -> object:
    branches = [list(map(_written, branch)) for branch in hint.branches]
    return [hint.kind, list(map(notation.write, hint.terms)), hint.names, branches]


def _version() -> str:
    """Changes with any file of the engine, and with any library that proposes or checks."""
    package = Path(__file__).parents[1]
    files = [f for f in package.rglob("*.py") if f.relative_to(package).parts[0] != "papers"]
    files += [Path(s.origin) for s in map(find_spec, _SEARCHERS) if s and s.origin]
    stamps = [(str(file), (status := file.stat()).st_size, status.st_mtime_ns) for file in files]
    return _digest([sys.version, sorted(stamps)])


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()
