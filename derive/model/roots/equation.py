"""The one solution of an equation in one unknown."""

from collections.abc import Iterable
from functools import partial

from mpmath import mpf
from sympy import Expr

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Obligation, Route, Step
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, Ne, conjuncts, defined, diff, guard, root
from derive.core.term import INFINITY, ZERO, Term, TermLike, fresh, symbol
from derive.model.base.algebra import Evaluate, as_context, expression
from derive.model.base.factoring import factors
from derive.model.base.simplify import integrated
from derive.model.base.solution import Solution
from derive.model.base.symbolic import derivative, spelled
from derive.model.roots.cubic import closed_form
from derive.model.roots.elimination import Elimination
from derive.model.roots.implicit import is_mixed, is_opaque, located, zero_between
from derive.search.base import hints
from derive.search.context import Context

Ends = tuple[Term | None, Term | None]


def solve_for(
    equation: Term,
    x: Term,
    between: tuple[TermLike, TermLike] | None = None,
    where: Term | Iterable[Term] = (),
    context: Context | None = None,
) -> Term:
    """The `x` that solves an equation, defined only `where` some conditions hold.

    Given two ends, it lies strictly between them, and is a `root` unless it has a closed form.
    """
    if not isinstance(equation, Term) or equation.op != "=":
        raise InputError(f"`solve_for` takes an equation, such as Eq(a, b), not {brief(equation)}")
    if not isinstance(x, Term) or x.op != "sym" or x.value not in equation.free:
        raise InputError(f"{brief(x)} is not a symbol of `{str(equation)[:60]}`")
    given = And(where) if isinstance(where, Term) else And(*where)
    if x.value in given.free:
        raise InputError(f"`where` is about the parameters: bound `{x}` with `between`")
    low, high = ends = _ends(between)
    inside = (*([] if low is None else [low < x]), *([] if high is None else [x < high]))
    known = as_context(context).assuming(*conjuncts(given), *inside)
    left, right = equation.args
    whole, owed = left if right is ZERO else left - right, (*conjuncts(given), *inside)
    gap, unknown = integrated(whole, known), to_sympy(x)
    place = f" between ${between[0]}$ and ${between[1]}$" if between else ""
    step = Step(f"This is the only ${x}${place} that solves", equation)

    solution = partial(
        Solution, x, equation, among=And(*inside), steps=step, assume=conjuncts(given)
    )
    found = []
    if not is_opaque(spelled(gap, x), x) and not is_mixed(to_sympy(gap), unknown):
        elimination = Elimination(known, {unknown: ends}, implicit=True)
        found = list(elimination.solve([to_sympy(gap)], [unknown]))
    if not found and between and not to_sympy(gap).is_rational_function(unknown):
        value = zero_between(gap, x, low, high)
        text = "The slope is never 0 between the ends, so there is no other solution."
        # The root is sought between the ends, whatever the paper assumes of its symbol.
        anywhere = {x: symbol(fresh(f"{x}_prime", whole.free | And(*known.assumptions).free))}
        slope = diff(gap.subs(anywhere), anywhere[x])
        steep = Obligation("unique", Ne(slope, 0), text, tuple(c.subs(anywhere) for c in owed))
        same = Obligation("integrals", Eq(whole, gap), "The integrals have these values.", owed)
        lemmas, exists = [same] * (gap is not whole), hints.lemma(defined(value))
        implicit = solution(value, only=steep, lemmas=lemmas, everywhere=True, by=exists)
        return implicit.confined(located(guard(given, value), implicit.solves))
    if len(found) != 1:
        advice = "" if between else ": say where it lies with `between`"
        raise InputError(f"`{equation}` has {len(found)} candidates for `{x}`, not one{advice}")
    value, route = found[0].value(unknown), None
    if value.op == "root" and low is not None and high is not None:
        if right is ZERO and to_sympy(left).is_polynomial(unknown):
            value = root(left, x, low, high)  # as the author wrote it, perhaps by its name
        route = _cubic_route(value.args[0], x, low, high)
    # These solve the equation whatever is assumed; a radical's branch, or a place, depends on it.
    generic = value.op == "root" or (not between and _is_linear(to_sympy(gap), unknown))
    solved = solution(value)
    return (solved.carried if generic else solved.confined)(guard(given, value), route)


def _is_linear(gap: Expr, x: Expr) -> bool:
    """Whether it is 0 just where a polynomial of degree 1 is."""
    moving = [(f, n) for f, n in factors(gap)[1] if n > 0 and f.has(x)]
    return len(moving) == 1 and not derivative(moving[0][0], x).has(x)


def _ends(between: object) -> Ends:
    if between is None:
        return None, None
    if not isinstance(between, tuple | list) or len(between) != 2:
        raise InputError(f"`between` is a pair of ends, not {brief(between)}")
    low, high = (expression(end, "an end") for end in between)
    return None if low is -INFINITY else low, None if high is INFINITY else high


def _cubic_route(polynomial: Term, x: Term, low: Term, high: Term) -> Route | None:
    coefficients = list(map(from_sympy, to_sympy(polynomial).as_poly(to_sympy(x)).all_coeffs()))

    def route(evaluate: Evaluate) -> mpf | None:
        numbers = list(map(evaluate, coefficients))
        roots = closed_form(*numbers) if numbers[0] else []
        return next((r for r in roots if evaluate(low) < r < evaluate(high)), None)

    return route if len(coefficients) == 4 else None
