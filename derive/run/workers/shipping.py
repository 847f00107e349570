"""A job as bytes for a spawned worker, whole: with its functions, and its terms' derivations.

This is for what has no source to be loaded from, such as a paper built in a notebook. The bytes
go straight to our own child, and are never stored.
"""

import io
import pickle
import sys
from collections.abc import Callable, MutableMapping
from functools import cache
from itertools import product
from pkgutil import resolve_name
from types import ModuleType
from typing import Any, TypeVar

import cloudpickle
import mpmath

from derive.core import settings
from derive.core.derivation import Derivation, Obligation
from derive.core.limits import deep_stack
from derive.core.term import Label, Term
from derive.run.mistakes import PAPER_MODULE
from derive.run.workers.serving import Job

_CACHED = type(cache(print))
T = TypeVar("T")


def _records() -> tuple[MutableMapping[Any, Any], ...]:
    """What is known of terms and derivations beside them, and must travel with them."""
    from derive.paper.claim import CITED
    from derive.paper.grounds import GROUNDS, IDS

    return CITED, GROUNDS, IDS, settings.PAPERS


def _is_importable(function: Callable[..., object]) -> bool:
    authors = function.__module__ == "__main__" or function.__module__.startswith(PAPER_MODULE)
    return not authors and "<" not in function.__qualname__


def _cached(function: Callable[..., T]) -> Callable[..., T]:
    return cache(function)


@cache
def _mpmaths() -> dict[int, str]:
    """The names of mpmath's contexts and of what belongs to them. A copy would keep its own
    precision, whatever the worker sets.
    """
    names = {id(value): f"mpmath:{name}" for name, value in vars(mpmath).items()}
    for context, kind in product(("mp", "iv"), ("mpf", "mpc", "matrix")):
        name = f"mpmath:{context}.{kind}"
        names[id(resolve_name(name))] = name
    return names


class _Packer(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.met: list[object] = []

    def reducer_override(self, value: object) -> object:
        if isinstance(value, Term | Derivation | Obligation):
            self.met.append(value)
        # These two are hashed as they are made, so they cannot be filled in afterwards.
        if isinstance(value, Term):
            return Term, (value.op, value.args, value.value)
        if isinstance(value, Label):
            return Label, tuple(vars(value).values())
        if id(value) in _mpmaths():
            return resolve_name, (_mpmaths()[id(value)],)
        if isinstance(value, _CACHED) and not _is_importable(value):
            return _cached, (value.__wrapped__,)
        return super().reducer_override(value)


@deep_stack()
def packed(job: Job) -> bytes:
    """Raises whatever pickling does, if the job holds something like an open file."""
    for name, module in list(sys.modules.items()):
        if name.startswith(PAPER_MODULE) and isinstance(module, ModuleType):
            cloudpickle.register_pickle_by_value(module)
    packer = _Packer(file := io.BytesIO())
    packer.dump(job)
    while packer.met:
        met, packer.met = packer.met, []
        packer.dump([[(key, record[key]) for key in met if key in record] for record in _records()])
    return file.getvalue()


def unpacked(data: bytes) -> Job:
    unpacker = pickle.Unpickler(file := io.BytesIO(data))
    job: Job = unpacker.load()
    while file.tell() < len(data):
        for record, entries in zip(_records(), unpacker.load(), strict=True):
            record.update(entries)
    return job
