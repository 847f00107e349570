"""A numerical route to a stationary point, for checking its closed form."""

from collections.abc import Callable, Mapping
from functools import cache

import mpmath
import sympy
from mpmath import mpf

from derive.convert.numeric import to_function
from derive.convert.sympy_bridge import to_sympy
from derive.core.derivation import Route
from derive.core.term import Term, symbol
from derive.model.base.algebra import Evaluate

START_DIGITS = 10
STEPS = 12


def stationary_routes(function: Term, near: Mapping[Term, Term]) -> dict[Term, Route]:
    """For each unknown, Newton's method on the gradient, from `near` cut to a few digits.

    The start only picks the stationary point; the digits come from the function itself.
    """
    unknowns = list(near)
    parameters = [symbol(name) for name in sorted(function.free) if symbol(name) not in near]

    @cache
    def derivatives() -> Callable[..., list[mpmath.matrix]]:
        variables = list(map(to_sympy, unknowns))
        gradient = sympy.Matrix([to_sympy(function)]).jacobian(variables)
        arguments = [*variables, *map(to_sympy, parameters)]
        both = [gradient.T, gradient.jacobian(variables)]
        return to_function(arguments, both)

    def solved(evaluate: Evaluate, place: int) -> mpf | None:
        fixed, start = list(map(evaluate, parameters)), list(map(evaluate, near.values()))
        with mpmath.workdps(START_DIGITS):
            guess = mpmath.matrix([+value for value in start])
        enough = +mpmath.eps
        with mpmath.extradps(20):
            for _ in range(STEPS):
                try:
                    gradient, hessian = derivatives()(*guess, *fixed)
                    step = mpmath.lu_solve(hessian, gradient)
                except (ZeroDivisionError, TypeError):  # how mpmath reports a singular matrix
                    return None
                guess -= step
                if abs(step[place]) <= enough * abs(guess[place]):
                    return guess[place] if isinstance(guess[place], mpmath.mpf) else None
        return None

    def route(place: int) -> Route:
        return lambda evaluate: solved(evaluate, place)

    return {unknown: route(place) for place, unknown in enumerate(unknowns)}
