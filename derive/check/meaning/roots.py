"""The value at a point of `first` and `root`, and the conditions of a root's derivative."""

from contextlib import suppress

from flint import arb, ctx, fmpq, fmpq_poly

from derive.check.functions.zeros import Curve, Number, is_steep, least_zero
from derive.check.meaning.series import polynomial
from derive.check.meaning.values import Evaluator, TooLong, Undefined, Value, ball, is_less
from derive.check.polynomials.algebraic import Algebraic, Undecided, real_roots
from derive.core import limits
from derive.core.functions import Implies, Ne, ceil, defined
from derive.core.term import Term


def least_integer(here: Evaluator, term: Term) -> Value:
    condition, n, low = term.args
    start, count = here.integer(ceil(low), "a bound"), min(limits.SUM_TERMS, here.room)
    for k in range(count):
        if here.at(n, fmpq(start + k), max(here.room // (k + 2), 1)).meets(condition):
            return fmpq(start + k)
    raise TooLong(f"none of the first {count} integers meets the condition")


def polynomial_root(here: Evaluator, term: Term) -> Value | None:
    """None unless it is the root of a polynomial with rational coefficients."""
    terms = polynomial(term.args[0], term.args[1].value)
    low, high, *coefficients = (here.value(t) for t in (*term.args[2:], *(terms or ())))
    if not terms or not all(isinstance(c, fmpq) for c in coefficients):
        return None
    poly = fmpq_poly(coefficients).numer()
    for root in real_roots(poly) if not poly.is_zero() else ():
        if is_less(low, root.plain) and is_less(root.plain, high):
            return root.plain if here.exact or root.degree == 1 else root.ball()
    raise Undefined("no least root lies in the interval", term)


def any_root(here: Evaluator, term: Term) -> Value:
    body, y, low, high = term.args
    found = None
    if here.order(low, high) < 0:
        start, stop = _plain(here.value(low)), _plain(here.value(high))
        try:
            found = least_zero(_curve(here, y), body, start, stop)
        except Undecided as error:  # most likely a pole or a double root, and no rounding
            raise TooLong(str(error)) if ctx.prec > 256 else error from None
    if found is None:
        raise Undefined("no root lies in the interval", term)
    return found


def holds_near(here: Evaluator, formula: Term, x: Term, centre: Term) -> bool:
    """It can be shown to hold, on a small ball, but never to fail."""
    around = ball(here.value(centre)) + arb(0, arb(2) ** -(ctx.prec // 2))
    if not here.at(x, around).meets(formula):
        raise Undecided("a root may have no derivative here")
    return True


def holds_throughout(here: Evaluator, formula: Term, y: Term) -> bool:
    """Only the `forall` in a root's derivative is evaluated: that a slope is never 0."""
    parts = [part for side in formula.args for part in side.args] if formula.op == "->" else []
    if [part.op for part in parts] == ["<", "<=", "!=", "defined"]:
        (low, _), (_, high), (slope, _), (body,) = (part.args for part in parts)
        shape = Implies((low < y) & (y <= high), Ne(slope, 0) & defined(body))
        if formula is shape and y.value not in low.free | high.free:
            start, last = _plain(here.value(low)), ball(here.value(high))
            stop = (last + abs(last - start) * arb(2) ** -40).upper()
            if start < stop and is_steep(_curve(here, y), body, slope, start, stop):
                return True
    raise Undecided("a formula about all values needs a proof")


def _curve(here: Evaluator, variable: Term) -> Curve:
    def value(term: Term, place: Number) -> Number | None:
        with suppress(Undefined):
            return _plain(here.at(variable, place).value(term))
        return None

    return Curve(variable.value, value)


def _plain(value: Value) -> Number:
    return value.ball() if isinstance(value, Algebraic) else value
