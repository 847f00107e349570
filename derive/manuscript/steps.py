"""What `derive.lint` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


@dataclass(frozen=True, order=True)
class Place:
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True)
class Problem:
    """Bad input, which left a part of the manuscript unchecked."""

    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class Status(StrEnum):
    FOLLOWS = "follows"
    FAILS = "fails"
    GIVEN = "given"
    UNDECIDED = "undecided"
    UNREAD = "unread"


@dataclass(frozen=True)
class Step:
    """One relation sign, on `line`, with its two sides. `note` holds the cause of its status."""

    file: str
    line: int
    last_line: int
    status: Status
    statement: str
    uses: tuple[Place, ...] = ()
    witness: Mapping[str, str] = field(default_factory=dict)
    repair: str = ""
    note: str = ""


@dataclass(frozen=True)
class LintResult:
    """A display is `read` if all its rows are."""

    displays: int
    read: int
    steps: tuple[Step, ...]
    problems: tuple[Problem, ...] = ()

    @property
    def failures(self) -> tuple[Step, ...]:
        return tuple(step for step in self.steps if step.status == Status.FAILS)

    def count(self, status: str) -> int:
        return sum(step.status == status for step in self.steps)
