"""Evidence from earlier runs. It only proposes: each hit is replayed by the checker.

An entry is one JSON file, named by a digest of the claim. It records what the search learnt of
earlier claims, so that it is used only if a new search would find the same.
Whatever goes wrong with the folder or a file is a miss, and costs only time.
"""

import hashlib
import json
import os
import re
import secrets
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Self

from derive.check import format_1
from derive.core import notation
from derive.core.errors import DeriveError
from derive.core.proof import cited
from derive.core.statement import Finding, Proposal, Statement
from derive.paper.claim import Claim
from derive.search.base.hints import Hint
from derive.search.recall.earlier import Earlier, Outline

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

    def read(self, key: object) -> object:
        path = self._path(key)
        with suppress(OSError, ValueError, RecursionError):
            if path.is_file() and path.stat().st_size <= ENTRY_BYTES:
                entry = json.loads(path.read_bytes())
                with suppress(OSError):
                    os.utime(path)
                return entry
        return None

    def write(self, key: object, entry: object) -> None:
        """Written beside its place and renamed, so that another run sees all of it or none."""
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


@dataclass(frozen=True)
class Slot:
    """The place of one claim's evidence."""

    cache: Cache
    claim: Claim
    earlier: Earlier
    seconds: float

    def proposal(self) -> Proposal | None:
        match entry := self.cache.read(self._key()):
            case {"read": list(ids), "asked": list(names), "learnt": learnt}:
                with suppress(TypeError, RecursionError, DeriveError):
                    if learnt == self._learnt(ids, names):
                        return format_1.read_claim(entry).proposal
        return None

    def redraft(self, found: Finding) -> Proposal | None:
        """After an edit the search often finds the proof that it found before."""
        entry = self.cache.read(self._key())
        if isinstance(entry, dict) and entry.get("found") == self._found(found):
            with suppress(TypeError, RecursionError, DeriveError):
                return replace(found.proposal, proof=format_1.read_claim(entry).proposal.proof)
        return None

    def keep(self, found: Finding, finding: Finding) -> None:
        """What the search found, and what was made of it."""
        ids, names = sorted(self.earlier.read), sorted(self.earlier.asked)
        entry = {
            "read": ids,
            "asked": names,
            "learnt": self._learnt(ids, names),
            "found": self._found(found),
            "verdict": finding.verdict,
            "evidence": finding.evidence,
            "point": {name: notation.write(value) for name, value in finding.point.items()},
            "proof": format_1.write_proof(finding.proof) if finding.proof else {},
            "support": format_1.write_proof(finding.support) if finding.support else {},
        }
        self.cache.write(self._key(), entry)

    def _key(self) -> object:
        claim = self.claim
        return [
            [claim.id, claim.role, self.seconds],
            _fingerprint(claim.statement),
            list(map(_written, claim.hints)),
            {name: notation.write(value) for name, value in claim.witness.items()},
        ]

    def _found(self, found: Finding) -> str:
        proof = found.proof and format_1.write_proof(found.proof)
        used = [_fingerprint(self.earlier.theorems[id]) for id in cited(found.proof)]
        return _digest([found.verdict, proof, used])

    def _learnt(self, ids: list[str], names: list[str]) -> str:
        theorems = self.earlier.theorems
        outlines = Earlier(theorems).about(names)
        return _digest(
            [
                [_fingerprint(theorems[id]) if id in theorems else None for id in ids],
                {id: _outlined(outline) for id, outline in outlines.items()},
            ]
        )


@lru_cache(maxsize=4096)
def _outlined(outline: Outline) -> str:
    return _digest([list(map(notation.write, outline.patterns)), sorted(outline.symbols)])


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
