"""A paper's source: its text, the digests that tie evidence to it, and how to run it again."""

import ast
import codecs
import hashlib
import io
import sys
import tokenize
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from derive.core.errors import InputError
from derive.run.workers.parcel import Parcel

if TYPE_CHECKING:
    from derive.paper.paper import Paper

FILE_BYTES = 10_000_000
# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How each loaded paper was made, and the claims that it had then.
_ORIGINS: "WeakKeyDictionary[Paper, tuple[Callable[[], Paper], tuple[object, ...]]]" = (
    WeakKeyDictionary()
)


def record_origin(paper: "Paper", remake: Callable[[], "Paper"]) -> None:
    _ORIGINS.setdefault(paper, (remake, tuple(paper.claims.values())))


def parcel(paper: "Paper") -> "Parcel[Paper]":
    """A spawned worker runs the paper's source itself, unless claims were changed since."""
    remake, claims = _ORIGINS.get(paper, (None, ()))
    return Parcel(paper, remake if claims == tuple(paper.claims.values()) else None)


def source_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > FILE_BYTES:
        raise InputError(f"{path} is larger than {FILE_BYTES // 10**6} MB")
    return _decoded(data, path.name)


def source_digest(text: str) -> str:
    """The same however the file is encoded, and however its lines end."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    return f"sha256:{hashlib.sha256(lines.encode(errors='replace')).hexdigest()}"


def source_digests(paper: Path, text: str) -> dict[str, str]:
    """The paper's digest, then those of the modules that it imports from its own folder."""
    digests = {paper.name: source_digest(text)}
    pending = list(_imported(text, ()))
    for parts in pending:
        for name in ("/".join(parts) + ".py", "/".join([*parts, "__init__.py"])):
            with suppress(InputError):
                if name not in digests and (paper.parent / name).is_file():
                    inner = source_text(paper.parent / name)
                    digests[name] = source_digest(inner)
                    pending += _imported(inner, Path(name).parent.parts)
    return digests


def _imported(text: str, package: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Every name that may be an imported module. It is read from the text, which is not run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError):
        return
    for node in ast.walk(tree):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        start: tuple[str, ...] = ()
        if isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            start += tuple(node.module.split(".") if node.module else ())
        for alias in node.names:
            parts = (*start, *alias.name.removesuffix("*").split("."))
            if parts[0] != "derive" and parts[0] not in sys.stdlib_module_names:
                yield from (parts[:k] for k in range(1, len(parts) + 1) if parts[k - 1])


def _decoded(data: bytes, name: str) -> str:
    """The text of a file in UTF-8, or in an encoding that it marks or declares."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        try:
            encoding = tokenize.detect_encoding(io.BytesIO(data).readline)[0]
        except SyntaxError:
            encoding = "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(
            f"{name}, line {line}: the byte 0x{error.object[error.start]:02x} is not "
            f"{encoding.removesuffix('-sig').upper()}: save the file as UTF-8"
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"{name}: {encoding} is not a text encoding: save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{name} holds zero bytes, as UTF-16 does: save the file as UTF-8")
    return text
