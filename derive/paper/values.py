"""Terms and formulas at given values, computed by the checker: exactly, or to proven digits."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import mpmath
from flint import fmpq

from derive.check.meaning.calculus import INFINITIES, UNDEFINED
from derive.check.meaning.evaluate import Evaluation, decided, meets
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import Undefined, ball
from derive.check.polynomials.algebraic import Undecided
from derive.core import limits
from derive.core.errors import InputError, brief
from derive.core.functions import Eq
from derive.core.term import Term, settings_of, substitute
from derive.core.unknowns import functions, has_calls
from derive.paper import audit
from derive.paper.arguments import reading
from derive.paper.arguments.functions import read_point
from derive.paper.arguments.reading import Values, Written

Number = Any  # a Fraction or an mpmath number, and mpmath has no types


@limits.deep_stack()
def value(
    term: Written, at: Values | None = None, /, *, digits: int = 30, **named: Written
) -> Number:
    """A Fraction if the arithmetic stays rational, or else an mpmath number right to `digits`.

    Raises `InputError` where the term is undefined, or its value cannot be established.

    >>> value("1/(mu - x)", mu=2, x="1/2")
    Fraction(2, 3)
    """
    expression = reading.expression(term, {})
    point = _point(expression, at, named)
    bits = int(checked_digits(digits) * 3.33) + 20
    unfolded = unfold(expression)
    if any(t.op in ("integral", "limit") for t in unfolded.walk()):
        from derive.search.values import closed_form

        unfolded = closed_form(unfold(substitute(unfolded, point)))
        if unfolded is UNDEFINED:
            raise InputError(f"`{_short(expression)}` is undefined here: it does not converge")
    if unfolded in INFINITIES:
        return mpmath.inf * INFINITIES[unfolded]

    def number(evaluation: Evaluation) -> Number:
        found = evaluation.value(unfolded)
        if isinstance(found, fmpq):
            return Fraction(int(found.p), int(found.q))
        enclosure = ball(found)
        if enclosure.rel_accuracy_bits() >= bits:
            with mpmath.workprec(bits):
                return mpmath.mpf(tuple(map(int, enclosure.mid().man_exp())))
        if evaluation.truth(Eq(unfolded, 0)):
            return Fraction(0)
        raise Undecided("too many digits cancel")

    try:
        return decided(point, number, bits + 64)
    except Undefined as error:
        raise InputError(f"`{_short(expression)}` is undefined here: {error}") from None
    except Undecided as error:
        raise InputError(f"cannot evaluate `{_short(expression)}`: {error}") from None


@limits.deep_stack()
def holds(formula: Written, at: Values | None = None, /, **named: Written) -> bool:
    """Whether a formula is defined and true. Raises `InputError` rather than guess.

    >>> holds("sqrt(x)^2 = x", x=2), holds("x/x = 1", x=0)
    (True, False)
    """
    formula = reading.formula(formula, {})
    try:
        return meets(formula, _point(formula, at, named))
    except Undecided as error:
        raise InputError(f"cannot decide `{_short(formula)}`: {error}") from None


def checked_digits(digits: object) -> int:
    if type(digits) is not int or not 1 <= digits <= limits.DIGITS:
        raise InputError(f"digits is a whole number from 1 to {limits.DIGITS}, not {brief(digits)}")
    return digits


def _point(term: Term, at: Values | None, named: Mapping[str, Written]) -> dict[str, Term]:
    """The values of the term's symbols, at which its derivations must speak for the model."""
    if has_calls(term):
        return _with_functions(term, at, named)
    if isinstance(at, Mapping):
        at = {reading.name(key) if isinstance(key, str) else key: v for key, v in at.items()}
    given = settings_of(term, at, {reading.name(key): v for key, v in named.items()})
    if missing := sorted(term.free.difference(given)):
        raise InputError(f"`{missing[0]}` needs a value")
    point = reading.point({name: given[name] for name in sorted(term.free)}, {})
    audit.admit(term, point)
    return point


def _with_functions(term: Term, at: Values | None, named: Mapping[str, Written]) -> dict[str, Term]:
    """A symbol that the term lacks may be one of a body's."""
    point = read_point(at and {**at, **named} or named, {}, term)
    wanted = [*sorted(term.free), *functions(term)]
    for name in wanted:
        if name not in point:
            raise InputError(f"`{name}` needs a value")
    point = {name: point[name] for name in wanted}
    audit.admit(term, point)
    return point


def _short(term: Term) -> str:
    text = str(term)
    return text if len(text) <= 60 else f"{text[:57]}..."
