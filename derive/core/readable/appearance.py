"""A term as a reader sees it: without its guards, and without the bodies of its names."""

from collections.abc import Iterator
from functools import lru_cache

from derive.core.operators import OPPOSITE
from derive.core.term import Term
from derive.core.text import Printer

_plain = Printer()
_plain.hidden = ("soft", "guard")
shown = lru_cache(maxsize=1 << 16)(_plain.shown)


def opposite(formula: Term) -> Term:
    return Term(OPPOSITE[formula.op], formula.args) if formula.op in OPPOSITE else ~formula


def denial(formula: Term) -> Term:
    """`x >= 1 and y >= 1` for `x < 1 or y < 1`."""
    if formula.op == "or":
        return Term("and", tuple(map(denial, formula.args)))
    return formula.args[0] if formula.op == "not" else opposite(formula)


def positively(formula: Term) -> Term:
    """`x >= 1` for `not x < 1`."""
    return opposite(formula.args[0]) if formula.op == "not" else formula


def parts(term: Term) -> tuple[Term, ...]:
    """The subterms that are printed: a definition's arguments, but not its body."""
    return term.args[1:] if term.op == "name" and term.value.name else term.args


def visible(term: Term) -> Iterator[Term]:
    """Every distinct printed subterm once, parents first."""
    seen, stack = set(), [term]
    while stack:
        if (top := shown(stack.pop())) not in seen:
            seen.add(top)
            yield top
            stack.extend(reversed(parts(top)))


@lru_cache(maxsize=1 << 16)
def size(term: Term) -> int:
    """The symbols and operations in the printed term."""
    top = shown(term)
    if top.op == "num":
        value = top.value
        return 1 + int(value.numerator.bit_length() + value.denominator.bit_length()) // 12
    return 1 + sum(map(size, parts(top)))


def has_branches(term: Term) -> bool:
    return any(part.operator.branching for part in visible(term))


def restates(written: Term, form: Term) -> bool:
    """Whether a factored form is the term as it was written, up to order."""

    def makeup(term: Term) -> set[object]:
        found = visible(term)
        return {t if t.op in ("sym", "name", "num") else t.op for t in found if t.op != "neg"}

    alike = shown(written).op == shown(form).op and makeup(written) == makeup(form)
    return alike and abs(size(written) - size(form)) <= 1
