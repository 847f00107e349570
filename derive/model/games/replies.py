"""A firm's first-order conditions, from the Lagrangian of its best reply.

The firm chooses its prices and the flows together, subject to the customers' balance equations.
The conditions are linear in its prices and the multipliers, and are solved for those. They are
necessary at an interior best reply, and never sufficient: see `PriceGame.no_gain`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial

import mpmath
import sympy
from mpmath import mpf
from sympy import Expr

from derive.convert.numeric import to_function
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Obligation, Route, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, conjuncts, diff, guard, product, total
from derive.core.term import (
    ONE,
    Term,
    TermLike,
    as_term,
    fresh,
    rewrite,
    settings_of,
    substitute,
    symbol,
)
from derive.model.base.algebra import Evaluate, built_on
from derive.model.base.factoring import tidy
from derive.model.base.solution import Solution
from derive.model.base.symbolic import derivative, factored
from derive.search.base import hints

Move = tuple[Term, ...]  # a variable that rises, and perhaps another that falls by as much


@dataclass(frozen=True)
class Facility:
    """A place where customers wait. `delay` maps a load to the cost of waiting, and must rise."""

    delay: Callable[[Term], TermLike]
    load: Term

    @cached_property
    def wait(self) -> Term:
        return as_term(self.delay(self.load))

    @cached_property
    def _curve(self) -> tuple[Term, Term]:
        z = symbol(fresh("z", self.wait.free))
        return z, as_term(self.delay(z))

    @cached_property
    def slope(self) -> Term:
        z, curve = self._curve
        return tidy(derivative(to_sympy(curve), to_sympy(z))).subs({z: self.load})

    @cached_property
    def _compiled(self) -> tuple[list[Term], Callable[..., mpf]]:
        z, curve = self._curve
        names = [symbol(name) for name in sorted(curve.free - z.free)]
        symbols = list(map(to_sympy, (z, *names)))
        return names, to_function(symbols, to_sympy(curve))

    def measured(self, evaluate: Evaluate) -> Callable[[mpf], mpf]:
        """The delay as a function of mpmath numbers, for routes."""
        names, function = self._compiled
        values = list(map(evaluate, names))
        return lambda load: function(load, *values)

    def measured_slope(self, evaluate: Evaluate) -> mpf:
        return mpmath.diff(self.measured(evaluate), evaluate(self.load))


class Reply:
    """The Lagrangian is the profit plus each multiplier times its constraint's left side.

    `routes` has the firm's prices as its keys. `moves` are the directions in which flows vary.
    """

    def __init__(
        self,
        profit: Term,
        constraints: Mapping[Term, Term],
        routes: Mapping[Term, Route],
        moves: Sequence[Move],
        facilities: Sequence[Facility],
        domain: Term,
    ) -> None:
        self.multipliers = tuple(constraints)
        self.lagrangian = total((profit, *(k * gap for k, gap in constraints.items())))
        self._routes, self._domain = routes, domain
        self._one_rival = len(constraints) <= len(routes) + 1
        self._slopes = {
            facility: to_sympy(symbol(fresh(f"slope{place}x", self.lagrangian.free)))
            for place, facility in enumerate(facilities)
        }
        self._moves = [*((price,) for price in routes), *moves]

    def under(self, definition: Term) -> Reply:
        """The same reply, written with a paper's name for its Lagrangian."""
        if definition.op != "name" or definition.args != (self.lagrangian,):
            raise InputError(f"`{str(definition)[:60]}` is not a definition of this Lagrangian")
        twin = copy(self)
        twin.lagrangian = definition
        vars(twin).pop("prices", None)
        return twin

    @cached_property
    def solution(self) -> dict[Term, Term]:
        """Prices and multipliers in terms of the flows, as SymPy proposes them."""
        unknowns = [*self._routes, *self.multipliers]
        symbols = list(map(to_sympy, unknowns))
        solutions = list(sympy.linsolve(self._rows, symbols))
        if not solutions or any(value.has(*symbols) for value in solutions[0]):
            raise InputError("the first-order conditions do not determine the firm's prices")
        values = (_readable(value, self._slopes) for value in solutions[0])
        return dict(zip(unknowns, values, strict=True))

    @cached_property
    def prices(self) -> dict[Term, Term]:
        """Each of the firm's prices at a stationary point, with the obligations behind it."""
        found, domain = self.solution, tuple(conjuncts(self._domain))
        rows = [_readable(row, self._slopes) for row in self._rows]
        pairs = zip(self._moves, rows, strict=True)
        derivatives = And(*(Eq(_along(self.lagrangian, move), row) for move, row in pairs))
        vanishing = And(*(Eq(row, 0) for row in rows))
        steps = [
            Step("The Lagrangian of the best reply is", self.lagrangian),
            Step("The derivatives of the Lagrangian vanish when", vanishing),
            Step(
                "These equations are linear in the firm's prices and the multipliers, and give",
                And(*(Eq(k, found[k]) for k in self.multipliers)),
            ),
        ]
        if self.lagrangian.op == "name":
            steps[:2] = [Step(f"The derivatives of ${self.lagrangian}$ vanish when", vanishing)]
        # Against one rival the values of the slopes play no part.
        names = (fresh(f"w_{n + 1}", self.lagrangian.free) for n in range(len(self._slopes)))
        slopes = dict(zip(names, (f.slope for f in self._slopes if f.slope.free), strict=False))
        unseen = (hints.hide(**slopes), hints.keep()) if self._one_rival and slopes else ()
        solution = Solution(
            list(found),
            vanishing,
            [list(found.values())],
            lemmas=Obligation(
                "derivatives", derivatives, "The Lagrangian has these derivatives.", domain
            ),
            steps=steps,
            assume=domain,
            everywhere=True,
            name="stationary",
            text="They vanish at these prices and multipliers.",
            by=unseen,
            only_by=unseen,
        )
        return {
            price: solution.carried(guard(self._domain, found[price]), route)
            for price, route in self._routes.items()
        }

    def at(self, values: Mapping[Term, TermLike]) -> dict[Term, Term]:
        """The `prices` with symbols set, as for firms that are alike, and each term simplified."""
        settings = {x: as_term(v) for x, v in settings_of(self.lagrangian, values, {}).items()}
        domain = substitute(self._domain, settings)

        def price(general: Term, bare: Term) -> Term:
            parts = bare.args if bare.op == "+" else (bare,)
            short = total(tidy(to_sympy(substitute(part, settings))) for part in parts)
            there, text = (
                substitute(general, settings),
                "The price takes this form at these values.",
            )
            same = Obligation("identity", Eq(there, short), text, tuple(conjuncts(domain)))
            route = partial(_directly, there)
            return built_on(guard(domain, short), (there,), (), (same,), route)

        return {x: price(general, self.solution[x]) for x, general in self.prices.items()}

    @cached_property
    def _rows(self) -> list[Expr]:
        """To first order a wait is its slope times its load, which keeps the algebra small."""
        linear = self.lagrangian
        for facility, slope in self._slopes.items():
            linear = rewrite(linear, facility.wait, symbol(slope.name) * facility.load)
        ring, polynomial = sympy.sring(to_sympy(linear))
        parts = ([polynomial.diff(ring(to_sympy(x))) for x in move] for move in self._moves)
        return [(first - sum(rest)).as_expr() for first, *rest in parts]


def _directly(term: Term, evaluate: Evaluate) -> mpf:
    return evaluate(term)


def _along(function: Term, move: Move) -> Term:
    return total((diff(function, move[0]), *(-diff(function, x) for x in move[1:])))


def _readable(value: Expr, slopes: Mapping[Facility, Expr]) -> Term:
    """A sum of flows times sums of slopes. Facilities in parallel appear as 1/sum(1/slope)."""
    reciprocals = {slope: sympy.Dummy(positive=True) for slope in slopes.values()}
    groups: dict[Expr, list[Term]] = {}
    linear = value.is_polynomial(*reciprocals)
    value = value.expand() if linear else value
    for facility, slope in slopes.items():
        weight = value.coeff(slope) if linear else factored(derivative(value, slope))
        if weight != 0 and not weight.has(*reciprocals):
            groups.setdefault(weight, []).append(facility.slope)
            value = (
                value.xreplace({slope: sympy.S.Zero})
                if linear
                else factored(value - weight * slope)
            )
    if not value.has(*reciprocals):
        rest = [] if value == 0 and groups else [from_sympy(value)]
    else:
        turned = factored(value.xreplace({s: 1 / r for s, r in reciprocals.items()}))
        weight, shape = turned.as_independent(*reciprocals.values(), as_Add=False)
        terms = {reciprocals[s]: tidy(1 / to_sympy(f.slope)) for f, s in slopes.items()}
        names = {r: sympy.Symbol(f"reciprocal{k}x") for k, r in enumerate(terms)}
        parallel = substitute(
            from_sympy(shape.xreplace(names)), {names[r].name: terms[r] for r in terms}
        )
        groups.setdefault(weight, []).append(parallel)
        rest = []
    return total((*rest, *(_times(weight, total(parts)) for weight, parts in groups.items())))


def _times(weight: Expr, term: Term) -> Term:
    if weight.could_extract_minus_sign():
        return -_times(-weight, term)
    if term.op == "/" and term.args[0] is ONE:
        return from_sympy(weight) / term.args[1]
    return product((from_sympy(weight), term))
