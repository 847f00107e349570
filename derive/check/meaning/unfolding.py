"""Unfolding names, abbreviations, short sums and derivatives, so that no rule meets one."""

import hashlib
from functools import lru_cache

from derive.check.meaning.calculus import INFINITIES, derivative, finite
from derive.check.polynomials.formula import NEG, POS, SIGNS
from derive.check.polynomials.formula import ZERO as EQUAL
from derive.core import limits, notation
from derive.core.errors import InputError
from derive.core.functions import (
    And,
    constant,
    defined,
    guard,
    product,
    soft,
    total,
)
from derive.core.operators import COMPARISONS
from derive.core.term import (
    FALSE,
    TRUE,
    Term,
    number,
    substitute,
    symbol,
)

NESTED_TERMS = 10 * limits.SUM_TERMS  # in all, of sums inside sums
INDEXED = ("sum", "product")


@lru_cache(maxsize=1 << 16)
def unfold(term: Term) -> Term:
    """The same term without `name`, `diff` and any operator that has a `means`, and with sums
    between numbers written out.
    """
    if term.operator.means:
        return unfold(notation.meaning(term))
    if term.operator.since is None:
        raise InputError(f"`{term.op}` is not part of the statement language")
    if not term.args:
        return term
    args = tuple(map(unfold, term.args))
    if term.op == "name":
        return unfold(substitute(args[0], dict(zip(term.value.parameters, args[1:], strict=True))))
    if term.op == "diff":
        slope = derivative(args[0], args[1].value)
        return guard(
            defined(args[0]), soft(guard(TRUE if term.value is None else term.value, slope))
        )
    if term.op in INDEXED and (written := _written_out(*args)) is not None:
        return total(written) if term.op == "sum" else product(written)
    if term.op in COMPARISONS and all(arg in INFINITIES for arg in args):
        gap = INFINITIES[args[0]] - INFINITIES[args[1]]
        return TRUE if SIGNS[term.op] & (POS if gap > 0 else NEG if gap else EQUAL) else FALSE
    if term.op in COMPARISONS and any(arg in INFINITIES for arg in args):
        other = next(arg for arg in args if arg not in INFINITIES)
        if finite(other):
            # A finite number compares with an infinity as it does with itself plus or minus one.
            return Term(
                term.op, tuple(other + INFINITIES[a] if a in INFINITIES else a for a in args)
            )
    return Term(term.op, args, term.value)


def _written_out(body: Term, index: Term, *bounds: Term) -> list[Term] | None:
    low, high = map(constant, bounds)
    if low is None or high is None or not low.denominator == high.denominator == 1:
        return None
    count = high - low + 1
    size = sum(limits.SUM_TERMS // 10 if t.op in INDEXED else 1 for t in body.walk())
    if count > limits.SUM_TERMS or count * size > 50 * limits.SUM_TERMS:
        return None
    nested, parts, terms = any(t.op in INDEXED for t in body.walk()), 0, []
    for i in range(int(low), int(high) + 1):
        terms.append(unfold(substitute(body, {index.value: number(i)})))
        parts += sum(1 for _ in terms[-1].walk()) if nested else 0
        if parts > NESTED_TERMS:
            raise InputError(f"written out, nested sums have more than {NESTED_TERMS} parts")
    return terms


@lru_cache(maxsize=1 << 16)
def marked(term: Term) -> Term:
    """The term, with a condition on each derivative that always holds and tells which it is.

    Where the rules give no formula, different derivatives can unfold to one term. So only a
    marked one stands for the true derivative there; an unmarked one may be read as undefined.
    """
    if term.operator.means:
        return marked(notation.meaning(term))
    args = tuple(map(marked, term.args))
    if term.op != "diff":
        return Term(term.op, args, term.value)
    return Term("diff", args, mark(term))


def mark(term: Term) -> Term:
    """A condition that always holds, and that names a term and the values of its symbols."""
    code = int.from_bytes(hashlib.sha256(notation.write(term).encode()).digest())
    return And(*map(defined, (number(code), *map(symbol, sorted(term.free)))))


@lru_cache(maxsize=1 << 12)
def to_prove(formula: Term) -> Term:
    """A formula unfolded as a claim. It needs marks only if being undefined can make it true."""
    lenient = (t.operator.lenient or t.operator.means for t in formula.walk())
    return unfold(marked(formula) if marked(formula) is not formula and any(lenient) else formula)
