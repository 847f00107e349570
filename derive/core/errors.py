"""The errors that reach users. Each message names the value and the cause."""

from collections.abc import Callable
from fractions import Fraction


class DeriveError(Exception):
    """Base of every error that is shown without a traceback."""


class InputError(DeriveError, ValueError):
    """A statement, a value, a file or an option cannot be used."""


class ParseError(InputError):
    """Text that is not a statement; the message points at the place."""

    def __init__(self, cause: str, text: str = "", position: int = 0) -> None:
        super().__init__(cause, text, position)
        self.cause, self.text, self.position = cause, text, position

    def __str__(self) -> str:
        if not self.text:
            return self.cause
        start = max(0, self.position - 50)
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + 70])
        lead = "..." if start else ""
        tail = "..." if len(self.text) > start + 70 else ""
        caret = " " * (len(lead) + self.position - start) + "^"
        return f"{self.cause}\n  {lead}{shown}{tail}\n  {caret}"


class Rejected(DeriveError):
    """Evidence that does not establish its statement."""


class InternalError(DeriveError):
    """Two parts of the tool disagree, so no verdict can be trusted for this claim."""


def written(value: object, how: Callable[[object], str] = str) -> str:
    """`how(value)`, for a user's value, which may hold more digits than Python will write."""
    try:
        return how(value)
    except ValueError:
        if isinstance(value, int | Fraction):
            from flint import fmpq  # only now, since `derive --help` loads this module

            return str(fmpq(value.numerator, value.denominator))
        if isinstance(value, tuple | list):
            return f"({', '.join(written(item, repr) for item in value)})"
        return f"a {type(value).__name__}"


def brief(value: object, length: int = 40) -> str:
    """The start of a user's value, for a message."""
    return written(value, repr)[:length]
