"""Constrained optimisation by the Karush-Kuhn-Tucker conditions.

    program = Program(R*x - x**2, over=x, subject_to=[x <= mu], context=paper.context)
    program.regimes()           # x = R/2 where R <= 2 mu, and x = mu where 2 mu <= R
    program.optimum().point[x]  # both in one term, which must be proved to beat every rival

Each constraint is written g <= 0 or g = 0, and the Lagrangian is f - sum(u g), with -f for a
minimum, so the multiplier of an inequality is never negative. A strict inequality is never
active: it bounds the domain.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import sympy
from sympy import Expr

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Derivation, Obligation, Route, Step, derived
from derive.core.errors import InputError
from derive.core.functions import (
    And,
    Eq,
    conjuncts,
    diff,
    guard,
)
from derive.core.term import FALSE, ZERO, Term
from derive.model.base.algebra import sign_in
from derive.model.base.factoring import comparison, factors, tidy
from derive.model.base.limited import Limited
from derive.model.optima.optimum import Contest
from derive.model.optima.problem import Problem
from derive.model.optima.regimes import Optimum, Regime, Stationarity, empty
from derive.model.roots.elimination import Elimination, Interval, Solution, in_powers
from derive.model.roots.newton import stationary_routes
from derive.search.base import hints
from derive.search.context import Context

MAX_CONSTRAINTS = 10  # inequalities whose subsets are all tried


class Program(Problem):
    """Maximise `objective` over one symbol or several; `context` is about the parameters."""

    def stationarity(self, active: Iterable[Term] = ()) -> Stationarity:
        active = self._active(active)
        eliminated = self._eliminated(active)
        if eliminated is None:
            raise InputError(f"the gradients of {', '.join(map(str, active))} are dependent")
        multipliers, left = eliminated
        bounds = filter(None, map(self._bound, active))
        fixed = {x: to_sympy(end) for x, _, end in bounds}
        essential = Elimination(self._inside, {}).essential
        left = [
            sympy.Mul(*essential(e.xreplace(fixed), self._symbols)) for e in left if factors(e)[0]
        ]
        equations = map(self._polynomial, left)
        values = {c: tidy(u.xreplace(fixed)) for c, u in multipliers.items()}
        return Stationarity(values, tuple(equations))

    def regime(
        self,
        active: Iterable[Term] = (),
        where: Term | None = None,
        known: Mapping[Term, Term] | None = None,
    ) -> Regime:
        """The one KKT point at which these inequalities are active.

        `where` replaces the computed region by one that reads better, and is checked like it.
        So are the `known` values of some variables, such as a root that already has a name.
        """
        active = self._active(active)
        for x in known or ():
            if x not in self.variables:
                raise InputError(f"`{x}` in `known` is not a variable of the program")
        found = list(self._regimes(active, where, known or {}))
        if len(found) != 1:
            names = ", ".join(map(str, active)) or "nothing"
            raise InputError(f"with {names} active there are {len(found)} KKT points, not one")
        return found[0]

    def regimes(self) -> list[Regime]:
        """The KKT points of every active set, but for those whose region is shown to be empty."""
        free = [c for c in self.constraints if c.op != "="]
        if len(free) > MAX_CONSTRAINTS:
            raise InputError(f"{len(free)} inequalities are more than {MAX_CONSTRAINTS}")
        room = len(self.variables) - len(self.constraints) + len(free)
        sets = (s for size in range(room + 1) for s in combinations(free, size))
        return [r for s in sets for r in self._regimes(self._active(s), None, {})]

    def optimum(self, regimes: Iterable[Regime] | None = None, by: hints.Hints = ()) -> Optimum:
        """The regimes as one piecewise answer, undefined where no point is feasible.

        Each must be proved to match every feasible point, written in the symbols `self.rival`,
        which hints may use. Where regions overlap, a regime counts only where it is the best.
        They must also be proved to leave no gap, in which a true claim would be refuted.
        """
        found = tuple(self.regimes() if regimes is None else regimes)
        return Contest(self, found).optimum(hints.as_hints(by))

    def _active(self, chosen: Iterable[Term]) -> tuple[Term, ...]:
        chosen = (chosen,) if isinstance(chosen, Term) else tuple(chosen)
        for constraint in chosen:
            if constraint not in self.constraints:
                raise InputError(f"`{constraint}` is not a constraint that can be active")
        return tuple(c for c in self.constraints if c in chosen or c.op == "=")

    def _eliminated(self, active: tuple[Term, ...]) -> tuple[dict[Term, Expr], list[Expr]] | None:
        """Gaussian elimination of the multipliers, on the shortest equation each time."""
        unknown = {c: to_sympy(self.multipliers[c]) for c in active}
        lagrangian = to_sympy(self.lagrangian_of({c: self.multipliers[c] for c in active}))
        rows, values = [lagrangian.diff(x) for x in self._symbols], dict[Term, Expr]()
        for constraint, u in unknown.items():
            pivots = [row for row in rows if factors(row.diff(u))[0] != 0]
            if not pivots:
                return None
            solved = {row: -row.xreplace({u: sympy.S.Zero}) / row.diff(u) for row in pivots}
            pivot = min(
                pivots, key=lambda row: sum(len(f.args) for f, _ in factors(solved[row])[1])
            )
            rows.remove(pivot)
            rows = [row.xreplace({u: solved[pivot]}) for row in rows]
            values = {c: v.xreplace({u: solved[pivot]}) for c, v in values.items()}
            values[constraint] = solved[pivot]
        return values, rows

    def _polynomial(self, expr: Expr) -> Term:
        """An equation in powers of its first variable, the highest with a plus sign."""
        x = next((x for x in self._symbols if expr.has(x)), None)
        if x is None or not expr.is_polynomial(x):
            return from_sympy(expr)
        return in_powers(-expr if sympy.Poly(expr, x).LC().could_extract_minus_sign() else expr, x)

    def _intervals(self) -> dict[Expr, Interval]:
        """Bounds on single variables. Those of the domain are preferred."""
        ends: dict[Expr, list[Term | None]] = {x: [None, None] for x in self._symbols}
        inequalities = (*(c for c in self.constraints if c.op != "="), *self.domain)
        for x, upper, end in filter(None, map(self._bound, inequalities)):
            ends[x][upper] = end
        return {x: (low, high) for x, (low, high) in ends.items()}

    def _bound(self, constraint: Term) -> tuple[Expr, bool, Term] | None:
        """For a bound on one variable: the variable, whether it is from above, and its value."""
        gap = to_sympy(self._gaps[constraint])
        held = [x for x in self._symbols if gap.has(x)]
        if len(held) != 1 or not (slope := gap.diff(held[0])).is_Rational or not slope:
            return None
        return held[0], bool(slope > 0), tidy(held[0] - gap / slope)

    def _regimes(
        self, active: tuple[Term, ...], where: Term | None, known: Mapping[Term, Term]
    ) -> Iterator[Regime]:
        if (eliminated := self._eliminated(active)) is None:
            return
        multipliers, left = eliminated
        equations = [*(to_sympy(self._gaps[c]) for c in active), *left]
        given = tuple(map(to_sympy, known))
        elimination = Elimination(self._inside, self._intervals(), known=given)
        found = elimination.solve(equations, [x for x in self._symbols if x not in given])
        solutions = [replace(s, algebraic=(*s.algebraic, *known.items())) for s in found]
        for solution in solutions:
            if where is not None and len(solutions) == 1:
                yield self._regime(active, multipliers, solution, where)
            elif not empty(region := self._region(active, multipliers, solution), self.context):
                yield self._regime(
                    active, multipliers, solution, region if where is None else where
                )

    def _region(
        self, active: tuple[Term, ...], multipliers: Mapping[Term, Expr], solution: Solution
    ) -> Term:
        """Where the point is real, lies in the domain, is feasible and has the right signs."""
        parts = [_compared(e, relation, self._inside) for e, relation in solution.conditions]
        for c in (*self.domain, *(c for c in self.constraints if c not in active)):
            relation, known = ("<", self.context) if c in self.domain else ("<=", self._inside)
            parts.append(_compared(solution.reduced(to_sympy(self._gaps[c])), relation, known))
        signed = (solution.reduced(u) for c, u in multipliers.items() if c.op != "=")
        parts += [_compared(u, ">=", self._inside) for u in signed]
        kept: list[Term] = []
        for part in map(solution.completed, parts):
            if part is FALSE:
                return FALSE
            if not self.context.assuming(*kept).proves(part):
                kept.append(part)
        return And(*kept)

    def _regime(
        self,
        active: tuple[Term, ...],
        solved: Mapping[Term, Expr],
        solution: Solution,
        region: Term,
    ) -> Regime:
        point = {x: solution.value(to_sympy(x)) for x in self.variables}
        multipliers = {
            c: solution.value(solved[c]) if c in active else ZERO for c in self.constraints
        }
        name = (
            f"With ${And(*(_binding(c) for c in active))}$"
            if active
            else "With no constraint active"
        )
        found = And(*(Eq(x, value) for x, value in point.items()))
        found = And(found, *(Eq(self.multipliers[c], multipliers[c]) for c in active))
        steps = (
            Step("The Lagrangian is", self.lagrangian),
            Step(f"{name}, it is stationary at", found),
            *([Step("This is a KKT point where", region)] if conjuncts(region) else []),
        )
        checks = tuple(self._checks(active, point, multipliers, tuple(conjuncts(region))))
        shared = Limited(steps, checks, contextual=True)

        def valid(value: Term, route: Route | None = None) -> Term:
            term = derived(self.inheriting(guard(region, value)), shared)
            return derived(term, Derivation(route=route)) if route else term

        symbols = {c: self.multipliers[c] for c in active}
        near = {**point, **{u: multipliers[c] for c, u in symbols.items()}}
        routes = stationary_routes(self.lagrangian_of(symbols), near)
        return Regime(
            active,
            region,
            {x: valid(value, routes[x]) for x, value in point.items()},
            {c: valid(value) for c, value in multipliers.items()},
            valid(self.objective.subs(point)),
        )

    def _checks(
        self,
        active: tuple[Term, ...],
        point: Mapping[Term, Term],
        multipliers: Mapping[Term, Term],
        region: tuple[Term, ...],
    ) -> Iterator[Obligation]:
        lagrangian = self.lagrangian_of({c: self.multipliers[c] for c in active})
        values = {**point, **{self.multipliers[c]: multipliers[c] for c in active}}
        signed = [c for c in active if c.op != "="]
        checks = {
            "stationarity": (
                [Eq(diff(lagrangian, x).subs(values), 0) for x in self.variables],
                "The gradient of the Lagrangian vanishes.",
            ),
            "feasibility": ([c.subs(point) for c in self.feasible], "Every constraint holds."),
            "sign": ([multipliers[c] >= 0 for c in signed], "No multiplier is negative."),
            "complementarity": (
                [_binding(c).subs(point) for c in signed],
                "A constraint with a multiplier holds with equality.",
            ),
        }
        for name, (parts, text) in checks.items():
            if parts:
                yield Obligation(name, And(*parts), text, region)


def _compared(expr: Expr, relation: str, context: Context) -> Term:
    return comparison(expr, relation, lambda factor: sign_in(context, from_sympy(factor)))


def _binding(constraint: Term) -> Term:
    return Eq(*constraint.args)
