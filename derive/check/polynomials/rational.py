"""Terms that are rational functions, whose translation is the same whatever is assumed."""

import operator
from functools import lru_cache, reduce

from derive.check.polynomials.formula import NEG, POS, Sign, sign_of
from derive.check.polynomials.polynomial import Ratio, Ring
from derive.core.term import Term

# The value, and the conditions that together say that no divisor is zero.
Rational = tuple[Ratio, tuple[Sign, ...]]


@lru_cache(maxsize=1 << 15)
def rational(ring: Ring, term: Term) -> Rational | None:
    """None if the term has any other operation, or divides by what is zero everywhere."""
    op = term.op
    if op == "num":
        return ring.number(term.value), ()
    if op == "sym":
        return ring.variable(ring.place(term.value)), ()
    if not term.operator.rational:
        return None
    values: list[Ratio] = []
    conditions: dict[Sign, None] = {}
    for arg in term.args:
        if (part := rational(ring, arg)) is None:
            return None
        values.append(part[0])
        conditions.update(dict.fromkeys(part[1]))
    if op in ("+", "*"):
        return reduce(operator.add if op == "+" else operator.mul, values), tuple(conditions)
    if op == "neg":
        return -values[0], tuple(conditions)
    if op not in ("/", "^"):
        return None
    base, exponent = (values[1], -1) if op == "/" else (values[0], values[1].constant)
    if exponent is None or exponent.denominator != 1 or (exponent < 0 and base.top.is_zero()):
        return None
    if exponent < 0 and not base.top.is_constant():
        conditions[sign_of(base, NEG | POS)] = None
    value = base ** int(exponent)
    return (values[0] * value if op == "/" else value), tuple(conditions)
