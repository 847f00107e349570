"""The Taylor series at 0 of exp, log(1 + u), sin, cos and atan."""

from fractions import Fraction
from math import factorial

from derive.core.errors import Rejected
from derive.core.functions import total
from derive.core.term import Term, number

MAX_DEGREE = 24


def coefficient(function: str, k: int) -> Fraction:
    turning = (-1) ** (k // 2)
    match function:
        case "exp":
            return Fraction(1, factorial(k))
        case "log":
            return Fraction(-((-1) ** k), k) if k else Fraction(0)
        case "sin" | "cos":
            return Fraction(turning * (k % 2 == (function == "sin")), factorial(k))
        case "atan":
            return Fraction(turning, k) if k % 2 else Fraction(0)
    raise Rejected(f"`{function}` has no Taylor series here")


def taylor(term: Term, degree: Term) -> tuple[Term, Term]:
    """The Taylor polynomial of a term such as `sin(u)`, and the first term that it leaves out."""
    if degree.op != "num" or degree.value not in range(2, MAX_DEGREE + 1):
        raise Rejected(f"a Taylor polynomial has a degree from 2 to {MAX_DEGREE}")
    n, u = int(degree.value), term.args[0] - 1 if term.op == "log" else term.args[0]
    parts = {k: number(c) * u**k for k in range(n + 3) if (c := coefficient(term.op, k))}
    return total(t for k, t in parts.items() if k <= n), parts[min(k for k in parts if k > n)]
