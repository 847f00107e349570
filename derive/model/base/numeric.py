"""A term as a plain function of mpmath numbers, for routes that evaluate it many times."""

from collections.abc import Callable
from functools import cache

from mpmath import mpf

from derive.convert.numeric import to_function
from derive.core.functions import total
from derive.core.term import Term
from derive.model.base.algebra import Evaluate
from derive.model.base.symbolic import Algebra

_TAME = 64  # past this ratio of parameters, an integrand's peak may lie between the nodes


def function_of(term: Term, variables: tuple[Term, ...], evaluate: Evaluate) -> Callable[..., mpf]:
    """With the other symbols at a route's point. The term's conditions are ignored."""
    function, parameters = _compiled(term, variables)
    values = list(map(evaluate, parameters))
    if has_integral(term) and any(v and not 1 / _TAME < abs(v) < _TAME for v in values):
        raise ArithmeticError("quadrature is not to be trusted here")
    return lambda *point: function(*point, *values)


def has_integral(term: Term) -> bool:
    return any(part.op == "integral" for part in term.walk())


@cache
def _compiled(term: Term, variables: tuple[Term, ...]) -> tuple[Callable[..., mpf], list[Term]]:
    algebra = Algebra(term if has_integral(term) else total(variables))
    expr, xs = algebra.expr(term), list(map(algebra.expr, variables))
    others = sorted(expr.free_symbols - set(xs), key=str)
    return to_function([*xs, *others], expr), list(map(algebra.term, others))
