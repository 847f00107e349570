"""Limits on input. All are far above real use; docs/language.md lists them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

TEXT_LENGTH = 100_000  # characters in one statement
NESTING = 100  # brackets inside brackets in typed text
TERM_DEPTH = 250  # levels of any term, typed, built in Python or read from evidence
NUMBER_DIGITS = 4_000  # digits in one number, and the size of a decimal exponent
EXPONENT = 10_000  # size of a constant exponent of a symbolic base
DERIVATIVE_ORDER = 20
ARGUMENTS = 9  # of an unknown function
ROOT_PIECES = 400  # into which an interval is cut to find the root of a term that is no polynomial
ROOT_STEPS = 150_000  # operations for that, with those of the roots inside it
SUM_TERMS = 10_000  # terms of a sum that is written out
DIGITS = 5_000  # --digits
POLYNOMIAL_TERMS = 2_000_000  # terms that one product or power may create
POLYNOMIAL_BITS = 1_000_000_000  # the same, times the size of a coefficient
CASES = 2_000  # branches of min, max, abs and if in one term
EVIDENCE_BYTES = 50_000_000
PROOF_DEPTH = 400
DERIVING = 60  # seconds for one optimum or equilibrium
SWEEP_POINTS = 100_000

is_printing = ContextVar("is_printing", default=False)


@contextmanager
def deep_stack() -> Iterator[None]:
    """Room to recurse through a term or a proof of any depth allowed, which Python's 1,000 calls
    are not. The caller's own limit is put back. It also decorates a function.
    """
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 40 * TERM_DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


@contextmanager
def room_to_print() -> Iterator[None]:
    """As `deep_stack`. A printed proof wraps the deepest claim in more terms, which is no fault."""
    before = is_printing.set(True)
    try:
        with deep_stack():
            yield
    finally:
        is_printing.reset(before)
