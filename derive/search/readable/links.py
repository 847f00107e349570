"""Formulas by way of which a comparison can be shown, and from which it follows linearly."""

from collections.abc import Iterator

from derive.core.readable.appearance import positively
from derive.core.statement import Statement
from derive.core.term import Term, apply


def links(goal: Statement) -> Iterator[Term]:
    """For `a < b`, the link `c < b` if `a <= c` is known, and `a < c` if `c <= b` is.
    Known equations may also make the sides equal.
    """
    if (wanted := _ordered(goal.claim)) is None:
        return
    low, high, strict = wanted
    if not strict and any(fact.op == "=" for fact in goal.assumptions):
        yield apply("=", *positively(goal.claim).args)
    for fact in reversed(goal.assumptions):
        if (known := _ordered(fact)) is not None:
            relation = "<" if strict and not known[2] else "<="
            if known[0] is low and low.free and known[1] is not high:
                yield apply(relation, known[1], high)
            if known[1] is high and high.free and known[0] is not low:
                yield apply(relation, low, known[0])


def _ordered(formula: Term) -> tuple[Term, Term, bool] | None:
    """The smaller side, the larger, and whether they differ."""
    formula = positively(formula)
    if formula.op not in ("<", "<=", ">", ">="):
        return None
    low, high = formula.args if formula.op[0] == "<" else formula.args[::-1]
    return low, high, "=" not in formula.op
