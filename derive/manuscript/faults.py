"""A fault in one formula costs that formula alone."""

import os

from derive.core.errors import DeriveError

FAULTS = (DeriveError, ArithmeticError, LookupError, ValueError, TypeError, RecursionError)


def worded(error: Exception) -> str:
    if isinstance(error, DeriveError):
        return str(error).partition("\n")[0]
    if isinstance(error, RecursionError | OverflowError):
        return "it is too large"
    if os.environ.get("DERIVE_DEBUG"):
        raise error
    return f"internal error: {type(error).__name__}: {error}"[:200]
