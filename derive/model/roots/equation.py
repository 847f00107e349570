"""The one solution of an equation in one unknown."""

from collections.abc import Iterable

from mpmath import mpf

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Route, Step
from derive.core.errors import InputError, brief
from derive.core.functions import And, conjuncts, guard, root
from derive.core.term import ZERO, Term, TermLike
from derive.model.base.algebra import Evaluate, as_context, expression
from derive.model.base.solution import Solution
from derive.model.roots.cubic import closed_form
from derive.model.roots.elimination import Elimination
from derive.search.context import Context


def solve_for(
    equation: Term,
    x: Term,
    between: tuple[TermLike, TermLike] | None = None,
    where: Term | Iterable[Term] = (),
    context: Context | None = None,
) -> Term:
    """The `x` that solves an equation, defined only `where` some conditions hold.

    Given two ends, it lies strictly between them, and is a `root` unless the equation is linear.
    """
    if not isinstance(equation, Term) or equation.op != "=":
        raise InputError(f"`solve_for` takes an equation, such as Eq(a, b), not {brief(equation)}")
    if not isinstance(x, Term) or x.op != "sym" or x.value not in equation.free:
        raise InputError(f"{brief(x)} is not a symbol of `{str(equation)[:60]}`")
    given = And(where) if isinstance(where, Term) else And(*where)
    if x.value in given.free:
        raise InputError(f"`where` is about the parameters: bound `{x}` with `between`")
    low, high = (expression(end, "an end") for end in between) if between else (None, None)
    inside = () if low is None or high is None else (low < x, x < high)
    known = as_context(context).assuming(*conjuncts(given), *inside)
    (left, right), unknown = equation.args, to_sympy(x)
    elimination = Elimination(known, {unknown: (low, high)}, implicit=True)
    found = list(elimination.solve([to_sympy(left - right)], [unknown]))
    if len(found) != 1:
        raise InputError(f"`{equation}` has {len(found)} candidates for `{x}`, not one")
    value, route = found[0].value(unknown), None
    if value.op == "root" and low is not None and high is not None:
        if right is ZERO and to_sympy(left).is_polynomial(unknown):
            value = root(left, x, low, high)  # as the author wrote it, perhaps by its name
        route = _cubic_route(value.args[0], x, low, high)
    place = f" between ${low}$ and ${high}$" if inside else ""
    solution = Solution(
        x,
        equation,
        value,
        And(*inside),
        steps=Step(f"This is the only ${x}${place} that solves", equation),
        assume=conjuncts(given),
    )
    return solution.carried(guard(given, value), route)


def _cubic_route(polynomial: Term, x: Term, low: Term, high: Term) -> Route | None:
    coefficients = list(map(from_sympy, to_sympy(polynomial).as_poly(to_sympy(x)).all_coeffs()))

    def route(evaluate: Evaluate) -> mpf | None:
        numbers = list(map(evaluate, coefficients))
        roots = closed_form(*numbers) if numbers[0] else []
        return next((r for r in roots if evaluate(low) < r < evaluate(high)), None)

    return route if len(coefficients) == 4 else None
