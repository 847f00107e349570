"""The value of a term with mpmath, for routes, figures and tables."""

from collections.abc import Mapping
from typing import Any

from mpmath import mp, mpf

from derive.core.errors import InputError
from derive.core.term import Term, TermLike, as_term, symbol_of
from derive.run.crosscheck import intervals, jets
from derive.run.crosscheck.intervals import Imprecise, Undefined, Unknown
from derive.run.crosscheck.scope import Scope

__all__ = ["Undefined", "Unknown", "evaluate"]


def evaluate(term: TermLike, values: Mapping[Any, TermLike] | None = None) -> mpf | bool:
    """An mpmath number or a bool, right to the current precision whatever cancels on the way.

    Values are numbers of any kind, or terms without symbols. Numbers that agree to well past the
    precision count as equal. Raises `Undefined` or `Unknown`, which are both an `InputError`.
    """
    term = as_term(term)
    point = {symbol_of(key): value for key, value in (values or {}).items()}
    if missing := sorted(term.free.difference(point)):
        raise InputError(f"`{missing[0]}` needs a value")
    return rounded(Scope.at(point, mp.prec), term)


def rounded(scope: Scope, term: Term) -> mpf | bool:
    """The same in a scope, at rising working precisions."""
    wanted = mp.prec
    precisions = wanted + 64, 2 * wanted + 128, 8 * wanted + 512
    for precision in precisions:
        last, scope.trace.tied = precision == precisions[-1], False
        try:
            with mp.workprec(precision):
                found = scope.truth(term) if term.is_formula else scope.value(term)
        except Imprecise:
            continue
        except Undefined:
            if last or not scope.trace.tied:
                raise
        if scope.trace.tied and not last:
            continue
        if isinstance(found, (bool, float)):
            return found if isinstance(found, bool) else mp.mpf(found)
        found = jets.base(found)
        if not isinstance(found, intervals.Interval):
            return intervals.middle(found)
        low, high = intervals.bounds(found)
        if high - low <= mp.ldexp(abs(low), -wanted):
            return intervals.middle(found)
        if last and low <= 0 <= high and high - low < mp.ldexp(1, -4 * wanted):
            return mp.zero
    raise Imprecise("too many digits cancel")
