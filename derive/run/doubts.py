"""What could mislead the reader of an evidence file that the checker has accepted.

Each is a warning. The proofs in the file still establish the statements in it.
"""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from derive.check.evidence import Record, in_words
from derive.check.format_1 import counts
from derive.core.errors import InputError
from derive.run.sources import source_digest, source_text

DEPTH = 2  # of the folders in which a paper is sought
MOST_FOLDERS = 500  # at one depth
NAMED = 5  # claims in one warning


def doubts(file: Path, record: Record) -> list[str]:
    return [
        *_misworded(record),
        *_incomplete(record),
        *_outdated(file, record.id, record.asides.sources),
    ]


def _misworded(record: Record) -> Iterator[str]:
    ids = [
        repr(entry.id[:80])
        for entry, text in zip(record.entries, record.asides.texts, strict=True)
        if text is not None
        and (entry.statement is None or text != in_words(entry.statement, definitions=False))
    ]
    if ids:
        more = f" and {len(ids) - NAMED} more" if len(ids) > NAMED else ""
        which = ", ".join(ids[:NAMED]) + more
        yield f"the `text` of {which} differs from the statement, which --statements prints"


def _incomplete(record: Record) -> Iterator[str]:
    if not record.entries:
        yield "the file holds no claim, so it establishes nothing"
    written = record.asides.counts
    for key, count in counts(record.entries).items():
        if isinstance(written, dict) and written.get(key) != count:
            was = str(written.get(key))[:20]
            yield f"entries under `{key}` were dropped or added: there were {was}, and are {count}"


def _outdated(file: Path, id: str, sources: object) -> Iterator[str]:
    """The first source is the paper. The others are named from its folder."""
    if not isinstance(sources, dict) or not sources or not all(map(_is_local, sources)):
        return
    changes = [
        [path for name, digest in sources.items() if _differs(path := folder / name, digest)]
        for folder in _homes(file, id, next(iter(sources)))
    ]
    if changes and all(changes):
        for path in changes[0]:
            yield f"{path} has changed since this evidence was written: run `derive report` again"


def _is_local(name: str) -> bool:
    """An evidence file may not send us to read anything but Python files beside the paper."""
    path = PurePosixPath(name)
    plain = name.isprintable() and not set(name) & set("\\:") and ".." not in path.parts
    return plain and not path.is_absolute() and path.suffix.lower() == ".py"


def _differs(path: Path, digest: object) -> bool:
    try:
        return path.is_file() and source_digest(source_text(path)) != digest
    except (InputError, OSError):
        return False


def _homes(file: Path, id: str, name: str) -> list[Path]:
    """The nearest folders that hold the paper. Evidence has no path, which would vary by machine.

    Away from the evidence, a file of the right name counts only if it also spells the id.
    """
    above = file.parent.parent if file.parent.name not in ("", "..") else file.parent / ".."
    for folder in (file.parent, above):
        with suppress(OSError):
            if (folder / name).is_file():
                return [folder]
    folders = [above, Path()]
    for _ in range(DEPTH + 1):
        if found := [folder for folder in folders if _spells(folder / name, id)]:
            return found
        folders = [inner for folder in folders for inner in _folders(folder)][:MOST_FOLDERS]
    return []


def _spells(path: Path, id: str) -> bool:
    try:
        text = source_text(path) if path.is_file() else ""
    except (InputError, OSError):
        return False
    return f'"{id}"' in text or f"'{id}'" in text


def _folders(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if not p.name.startswith(".") and p.is_dir())
    except OSError:
        return []
