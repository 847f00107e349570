"""Refusing terms that are short to type but too large to work with, such as 9^9^9^9."""

import math
from collections.abc import Callable
from typing import NamedTuple

from derive.core import limits
from derive.core.errors import InputError
from derive.core.functions import constant
from derive.core.term import Term

WRITTEN_PARTS = 1_000_000  # of a term with its shared parts written out
_FLOAT: dict[str, Callable[..., float]] = {
    "+": lambda *v: sum(v),
    "*": lambda *v: math.prod(v),
    "/": lambda a, b: a / b,
    "neg": lambda a: -a,
    "^": math.pow,
    "abs": abs,
    "min": min,
    "max": max,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "floor", "ceil")},
}


class Size(NamedTuple):
    value: float = math.nan  # roughly, for a constant
    digits: float = 0  # at most, of a constant
    degree: float = 1  # the product of nested constant exponents
    order: int = 0  # of nested derivatives
    terms: float = 1  # of nested sums with constant bounds


class Sizes:
    """Measures each term as it is built. One from the scope counts as a symbol."""

    def __init__(self) -> None:
        self.known: dict[Term, Size] = {}
        self.lengths: dict[Term, int] = {}

    def length(self, term: Term) -> int:
        if term not in self.lengths:
            parts = term.args[1:] if term.op == "name" and term.value.name else term.args
            self.lengths[term] = 1 + sum(map(self.length, parts))
        return self.lengths[term]

    def of(self, term: Term) -> Size:
        if term.op == "num":
            digits = math.log10(max(abs(term.value.numerator), term.value.denominator))
            return Size(_float(float, term.value), digits)
        return self.known.get(term, Size())

    def check(self, term: Term) -> None:
        if self.length(term) > WRITTEN_PARTS:
            raise InputError(f"written out, this has more than {WRITTEN_PARTS} parts")
        if not term.args or term.op == "name":
            return
        parts = [self.of(a) for a in term.args]
        _, digits, degree, order, terms = map(max, zip(*parts, strict=True))
        value = math.nan
        if not term.free and term.op in _FLOAT:
            value = _float(_FLOAT[term.op], *(p.value for p in parts))
            digits = sum(p.digits for p in parts) if term.op in "*/" else digits
        if term.op == "^" and (exponent := abs(self.value(term.args[1]))) > 1:
            if term.args[0].free:
                degree = parts[0].degree * exponent
            else:
                digits = max(parts[0].digits, 0.3) * exponent
        elif term.op == "exp" and (exponent := abs(self.value(term.args[0]))) > 1:
            digits = exponent / math.log(10)
        elif term.op == "diff":
            order += 1
        elif term.op in ("sum", "product"):
            if (span := self.value(term.args[3]) - self.value(term.args[2])) > 0:
                terms = parts[0].terms * (span + 1)
        elif term.op in ("factorial", "binomial"):
            if (top := self.value(term.args[0])) > limits.SUM_TERMS:
                raise InputError(f"a {term.op} is of a number up to {limits.SUM_TERMS}")
            if term.op == "factorial" and top >= 0:
                value = _float(math.gamma, top + 1)
        if degree > limits.EXPONENT:
            raise InputError(f"this power has an exponent beyond {limits.EXPONENT}")
        if digits > limits.TEXT_LENGTH:
            raise InputError(f"this number would have more than {limits.TEXT_LENGTH} digits")
        if order > limits.DERIVATIVE_ORDER:
            raise InputError(f"a derivative's order is at most {limits.DERIVATIVE_ORDER}")
        if terms > limits.SUM_TERMS or (term.op == "+" and len(parts) > limits.SUM_TERMS):
            kind = "product" if term.op == "product" else "sum"
            raise InputError(f"this {kind} has more than {limits.SUM_TERMS} terms")
        self.known[term] = Size(value, digits, degree, order, terms)

    def value(self, term: Term) -> float:
        """A constant's value, or NaN. Floats alone would lose 10^400 - 10^399."""
        rough = self.of(term)
        exact = constant(term) if rough.digits > 15 else None
        return rough.value if exact is None else _float(float, exact)


def _float(function: Callable[..., float], *values: object) -> float:
    try:
        return float(function(*values))
    except OverflowError:
        return math.inf
    except (ValueError, ZeroDivisionError):
        return math.nan
