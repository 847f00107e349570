"""SymPy expressions as functions of mpmath numbers."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy.printing.pycode import MpmathPrinter


class _Printer(MpmathPrinter):
    """Python neither writes nor reads a long integer in decimal."""

    def _print_Integer(self, number: sympy.Integer) -> str:  # noqa: N802
        return hex(number.p)

    def _print_Rational(self, number: sympy.Rational) -> str:  # noqa: N802
        return f"(mpf({hex(number.p)})/mpf({hex(number.q)}))"


def to_function(
    arguments: Sequence[sympy.Basic], body: sympy.Basic | list[sympy.Matrix]
) -> Callable[..., Any]:
    """The function gives an mpmath number, or a list of matrices for a list of them."""
    printer = _Printer({"fully_qualified_modules": False, "allow_unknown_functions": True})
    function: Callable[..., Any] = sympy.lambdify(
        arguments, body, "mpmath", printer, dummify=True, docstring_limit=0
    )
    return function
