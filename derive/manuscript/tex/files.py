"""Finding and decoding a manuscript's files, under its folder or its repository alone."""

import codecs
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path

from derive.core.errors import InputError
from derive.manuscript import limits
from derive.manuscript.tex.tokens import Token, tokenize


class Files:
    def __init__(self, main: Path) -> None:
        self.main = main
        folder = Path(os.path.realpath(main)).parent
        repositories = (f for f in (folder, *folder.parents) if os.path.exists(f / ".git"))
        self.root = next(repositories, folder)
        self.count = self.size = 0

    def find(self, name: str, suffix: str, folders: Iterable[Path]) -> Path | None:
        """Where TeX would find it. Raises `InputError` if that is out of bounds."""
        for folder in (self.main.parent, *folders):
            for candidate in (folder / (name + suffix), folder / name):
                with suppress(OSError, UnicodeError):
                    if "\0" in name or not Path(os.path.realpath(candidate)).is_relative_to(
                        self.root
                    ):
                        if folder == self.main.parent:
                            raise InputError("it is outside the manuscript's folder and repository")
                    elif candidate.is_file():
                        return Path(os.path.normpath(candidate))
        return None

    @cached_property
    def styles(self) -> dict[str, Path]:
        """The packages and classes in the repository, which authors put on TeX's search path."""
        found: dict[str, Path] = {}
        for folder, inner, names in islice(os.walk(self.root), limits.FOLDERS):
            inner[:] = sorted(name for name in inner if not name.startswith("."))
            for path in (Path(folder, name) for name in names if name.endswith((".sty", ".cls"))):
                nearer = path.name not in found or len(path.parts) < len(found[path.name].parts)
                if nearer and not path.is_symlink():
                    found[path.name] = path
        return found

    def tokens(self, path: Path) -> list[Token]:
        self.count += 1
        if self.count > limits.FILES:
            raise InputError(f"a manuscript may read at most {limits.FILES:,} files")
        try:
            if path.exists() and not path.is_file():
                raise InputError("it is a folder" if path.is_dir() else "it is not a plain file")
            with path.open("rb") as stream:
                data = stream.read(limits.BYTES + 1)
        except OSError as error:
            raise InputError(error.strerror or "it cannot be opened") from None
        if self.size + len(data) > limits.BYTES:
            raise InputError(f"a manuscript may have at most {limits.BYTES:,} bytes in all")
        self.size += len(data)
        return list(tokenize(decoded(data), path.as_posix()))


def decoded(data: bytes) -> str:
    """UTF-8, or UTF-16 with its mark; else Windows-1252, or Latin-1."""
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) * wide + ("utf-8-sig", "cp1252", "latin-1"):
        with suppress(UnicodeError):
            text = data.decode(encoding)
            break
    controls = len(re.findall("[\x01-\x08\x0e-\x19]", text))
    if "\0" in text or text.startswith("%PDF-") or controls > 10 + len(text) / 100:
        raise InputError("it is not a text file")
    return re.sub("\r\n?", "\n", text).replace("\ufeff", "")
