"""Writing files so that a failure or Ctrl-C never leaves half of one, and a path stays what it was.

A file is written beside its place and then renamed. Where that would change what the path is,
as for a pipe, a device or a file with several names, it is written in place.
"""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from derive.core.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    write_together({path: content})


def write_together(contents: Mapping[Path, str | bytes]) -> None:
    """No file is changed until all of them are ready."""
    with ExitStack() as drafts:
        ready = {}
        for path, content in contents.items():
            with _writing(path):
                data = content.encode() if isinstance(content, str) else content
                ready[path] = _prepared(path, data, drafts)
        for path, finish in ready.items():
            with _writing(path):
                finish()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _prepared(path: Path, data: bytes, drafts: ExitStack) -> Callable[[], object]:
    """Do all that is likely to fail, and return the step that remains."""
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old is not None:
        if stat.S_ISDIR(old.st_mode):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if (stream := _standard_stream(old)) is not None:
            return lambda: _append(stream, data)
        if not os.access(path, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not stat.S_ISREG(old.st_mode):
            return lambda: path.write_bytes(data)
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".derive-{secrets.token_hex(6)}.partial")
    draft.touch(0o666 if old is None else 0o600, exist_ok=False)
    drafts.callback(draft.unlink, missing_ok=True)
    replaceable = old is None or _made_alike(draft, target, old)
    draft.write_bytes(data)
    return lambda: draft.replace(target) if replaceable else target.write_bytes(data)


def _made_alike(draft: Path, target: Path, old: os.stat_result) -> bool:
    """Give a draft the owner, permissions and attributes of a file, if it can take its place."""
    new = draft.stat()
    try:
        if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
            os.chown(draft, old.st_uid, old.st_gid)
        shutil.copystat(target, draft)
    except OSError:
        return False
    return old.st_nlink <= 1


def _standard_stream(file: os.stat_result) -> int | None:
    """`/dev/stdout` may lead to a plain file, which this process is still writing."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _append(descriptor: int, data: bytes) -> None:
    with open(descriptor, "wb", closefd=False) as stream:
        stream.write(data)
