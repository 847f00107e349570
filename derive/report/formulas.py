"""What both printers need to know of a term: its conditions, its short decimals, its limit."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from derive.core.functions import conjuncts
from derive.core.operators import TURNED
from derive.core.readable.appearance import opposite as opposite
from derive.core.readable.appearance import parts as parts
from derive.core.readable.appearance import shown as shown
from derive.core.readable.appearance import size as size
from derive.core.readable.appearance import visible as visible
from derive.core.term import Term, substitute
from derive.core.text import decimal

LONGEST = 1000  # symbols and operations in a formula that is still printed


def group(term: Term) -> Term:
    """The term in brackets, which the report's printers keep."""
    return Term("group", (term,))


def ranged(formulas: Sequence[Term]) -> list[Term]:
    """`x > 0` before `x < 1` is turned round, so that the two print as `0 < x < 1`."""
    found = list(formulas)
    for place, (low, high) in enumerate(pairwise(formulas)):
        bounded = low.op in (">", ">=") and high.op in ("<", "<=") and low.args[0] is high.args[0]
        if bounded and not (place and found[place - 1].args[-1:] == low.args[1:]):
            found[place] = Term(TURNED[low.op], low.args[::-1])
    return found


def too_long(term: Term) -> bool:
    return size(term) > LONGEST


def conditions(term: Term) -> list[Term]:
    """The guards that printing hides and that the whole term needs, whatever branch is taken."""
    found: list[Term] = []
    seen, stack = set(), [term]
    while stack:
        if (top := stack.pop()) in seen:
            continue
        seen.add(top)
        if top.op == "guard":
            found += conjuncts(top.args[0])
            stack.append(top.args[1])
        elif top.op == "name" and not top.value.name and len(top.args) > 1:
            inner = conditions(top.args[0])
            values = dict(zip(top.value.parameters, top.args[1:], strict=True))
            found += [substitute(condition, values) for condition in inner]
        elif top.op != "if" and not top.operator.binds:
            stack.extend(reversed(parts(top)))
    return [condition for condition in dict.fromkeys(found) if condition.op != "defined"]


@lru_cache(maxsize=1 << 12)
def decimals(term: Term) -> tuple[tuple[Fraction, str], ...]:
    """Beside a number such as 5.41, 21/4 is written 5.25."""
    values = [t.value for t in visible(term) if t.op == "num" and t.value.denominator > 1]
    if not any(short_decimal(value) or decimal(value) for value in values):
        return ()
    return tuple((v, str(float(v))) for v in values if 8 % v.denominator == 0 and abs(v) < 10**6)


def short_decimal(value: Fraction) -> str | None:
    """2.8 rather than 14/5: such numbers were nearly always typed as decimals."""
    if value.denominator % 5 or 1000 % value.denominator or abs(value) > 10**6:
        return None
    whole, rest = divmod(int(abs(value) * 1000), 1000)
    return f"{'-' * (value < 0)}{whole}.{rest:03}".rstrip("0")
