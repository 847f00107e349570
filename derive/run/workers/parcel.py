"""A large value, which a spawned worker makes for itself if it can."""

from collections.abc import Callable
from typing import Generic, TypeVar

from derive.run.workers.serving import silenced

T = TypeVar("T")


class Parcel(Generic[T]):
    """If `remake` gives the same value again, only that is sent, and called on first use."""

    def __init__(self, value: T | None, remake: Callable[[], T] | None = None) -> None:
        self._value, self._remake = value, remake

    def __reduce__(self) -> tuple[object, ...]:
        return Parcel, (None if self._remake else self._value, self._remake)

    def open(self) -> T:
        if self._value is None:
            assert self._remake is not None
            with silenced():
                self._value = self._remake()
        return self._value
