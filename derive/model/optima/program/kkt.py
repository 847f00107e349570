"""Constrained optimisation by the Karush-Kuhn-Tucker conditions.

    program = Program(R*x - x**2, over=x, subject_to=[x <= mu], context=paper.context)
    program.regimes()           # x = R/2 where R <= 2 mu, and x = mu where 2 mu <= R
    program.optimum().point[x]  # both in one term, which must be proved to beat every rival

Each constraint is written g <= 0 or g = 0, and the Lagrangian is f - sum(u g), with -f for a
minimum, so the multiplier of an inequality is never negative. A strict inequality is never
active: it bounds the domain.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from sympy import Expr

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Derivation, Obligation, Route, Step, derived
from derive.core.errors import InputError
from derive.core.functions import (
    And,
    Eq,
    conjuncts,
    guard,
)
from derive.core.term import FALSE, TRUE, ZERO, Term
from derive.model.base.factoring import tidy
from derive.model.base.limited import Limited
from derive.model.base.symbolic import derivative
from derive.model.optima.program.multipliers import Gradient, eliminated
from derive.model.optima.program.named import Named, Naming
from derive.model.optima.program.newton import stationary_routes
from derive.model.optima.program.optimum import Contest
from derive.model.optima.program.problem import Problem
from derive.model.optima.program.regimes import (
    Grounded,
    Optimum,
    Regime,
    Stationarity,
    compared,
    empty,
)
from derive.model.roots.elimination import Candidate, Elimination, Interval
from derive.search.base import hints

MAX_CONSTRAINTS = 10  # inequalities whose subsets are all tried
SHOWN = 60  # characters of the longest multiplier that a step displays


class Program(Problem):
    """Maximise `objective` over one symbol or several; `context` is about the parameters."""

    def stationarity(self, active: Iterable[Term] = ()) -> Stationarity:
        """The multipliers of an active set, and the equations that are left for the variables."""
        active = self._active(active)
        if (found := eliminated(self, active)) is None:
            raise InputError(f"the gradients of {', '.join(map(str, active))} are dependent")
        bounds = filter(None, map(self._bound, active))
        return found.stationarity({from_sympy(x): end for x, _, end in bounds})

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
        found = list(self._regimes(active, known=known or {}, where=where))
        if len(found) != 1:
            names = ", ".join(map(str, active)) or "nothing"
            raise InputError(f"with {names} active there are {len(found)} KKT points, not one")
        return found[0]

    def regimes(self, known: Iterable[Term] = ()) -> list[Regime]:
        """The KKT points of every active set, but for those whose region is shown to be empty.

        A variable that solves the equation of a `known` term, such as a named root, is written as
        that term, and its region then keeps the constraints as they were given. These regimes
        come first, in that order.
        """
        named = [Named.of(term) for term in ([known] if isinstance(known, Term) else known)]
        free = [c for c in self.constraints if c.op != "="]
        if len(free) > MAX_CONSTRAINTS:
            raise InputError(f"{len(free)} inequalities are more than {MAX_CONSTRAINTS}")
        room = len(self.variables) - len(self.constraints) + len(free)
        sets = (s for size in range(room + 1) for s in combinations(free, size))
        found = [r for s in sets for r in self._regimes(self._active(s), named)]
        first = []
        for term in (name.term for name in named):
            if not (own := [r for r in found if term in r.grounded.values.values()]):
                raise InputError(f"`{term}` in `known` is not a variable's value in any regime")
            first += own
        return [*first, *(regime for regime in found if regime not in first)]

    def optimum(
        self,
        regimes: Iterable[Regime] | None = None,
        by: hints.Hints = (),
        *,
        unique: bool = False,
        covered_by: hints.Hints = (),
    ) -> Optimum:
        """The regimes as one piecewise answer, undefined where no point is feasible.

        Each must be proved to match every feasible point, written in the symbols `self.rival`,
        which hints may use. Where regions overlap, a regime counts only where it is the best.
        They must also be proved to leave no gap, in which a true claim would be refuted;
        `covered_by` has hints for that.
        With `unique`, each active set's KKT conditions must be proved to give the only optimum.
        """
        found = tuple(self.regimes() if regimes is None else regimes)
        return Contest(self, found, unique).optimum(*map(hints.as_hints, (by, covered_by)))

    def _active(self, chosen: Iterable[Term]) -> tuple[Term, ...]:
        chosen = (chosen,) if isinstance(chosen, Term) else tuple(chosen)
        for constraint in chosen:
            if constraint not in self.constraints:
                raise InputError(f"`{constraint}` is not a constraint that can be active")
        return tuple(c for c in self.constraints if c in chosen or c.op == "=")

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
        if len(held) != 1 or not (slope := derivative(gap, held[0])).is_Rational or not slope:
            return None
        return held[0], bool(slope > 0), tidy(held[0] - gap / slope)

    def _candidates(
        self, gradient: Gradient, known: Mapping[Term, Term], implicit: bool = False
    ) -> list[Candidate]:
        """The stationary points at which the active constraints bind."""
        equations = [
            *(to_sympy(self._gaps[c]) for c in gradient.multipliers),
            *gradient.left.values(),
        ]
        given = tuple(map(to_sympy, known))
        elimination = Elimination(self.inside, self._intervals(), implicit, given)
        found = elimination.solve(equations, [x for x in self._symbols if x not in given])
        return [replace(s, algebraic=(*s.algebraic, *known.items())) for s in found]

    def _regimes(
        self,
        active: tuple[Term, ...],
        named: Sequence[Named] = (),
        known: Mapping[Term, Term] | None = None,
        where: Term | None = None,
    ) -> Iterator[Regime]:
        """The author's region `where` is taken on trust for a lone point, and checked later."""
        if (gradient := eliminated(self, active)) is None:
            return
        multipliers = gradient.multipliers
        signed = (u for c, u in multipliers.items() if c.op != "=")
        if where is None and any(compared(u, ">=", self.inside) is FALSE for u in signed):
            return
        solutions = self._candidates(gradient, known or {}, implicit=bool(named))
        for solution in solutions:
            point = {x: solution.value(to_sympy(x)) for x in self.variables} if named else {}
            matches = ((x, name) for name in named for x in point if name.solves(x, point[x]))
            if (match := next(matches, None)) is not None:
                naming = Naming(self, named, *match)
                if found := naming.regime(multipliers, solution):
                    yield self._regime(*found, naming.hints)
            elif where is not None and len(solutions) == 1:
                yield self._solved(multipliers, solution, where)
            elif not empty(region := self._region(active, multipliers, solution), self.context):
                yield self._solved(multipliers, solution, region if where is None else where)

    def _solved(
        self, multipliers: Mapping[Term, Expr], solution: Candidate, region: Term
    ) -> Regime:
        point = {x: solution.value(to_sympy(x)) for x in self.variables}
        return self._regime(point, {c: solution.value(u) for c, u in multipliers.items()}, region)

    def _region(
        self, active: tuple[Term, ...], multipliers: Mapping[Term, Expr], solution: Candidate
    ) -> Term:
        """Where the point is real, lies in the domain, is feasible and has the right signs."""

        def parts() -> Iterator[Term]:
            yield from (compared(e, relation, self.inside) for e, relation in solution.conditions)
            for c in (*self.domain, *(c for c in self.constraints if c not in active)):
                relation, known = ("<", self.context) if c in self.domain else ("<=", self.inside)
                yield compared(solution.reduced(to_sympy(self._gaps[c])), relation, known)
            signed = (solution.reduced(u) for c, u in multipliers.items() if c.op != "=")
            yield from (compared(u, ">=", self.inside) for u in signed)

        kept: list[Term] = []
        for part in map(solution.completed, parts()):
            if part is FALSE:
                return FALSE
            if not self.context.assuming(*kept).proves(part):
                kept.append(part)
        return And(*kept)

    def _regime(
        self,
        point: Mapping[Term, Term],
        solved: Mapping[Term, Term],
        region: Term,
        by: tuple[hints.Hint, ...] = (),
    ) -> Regime:
        """`solved` has the multipliers of the active constraints."""
        active = tuple(solved)
        multipliers = {c: solved.get(c, ZERO) for c in self.constraints}
        symbols = {c: self.multipliers[c] for c in active}
        near = {**point, **{u: multipliers[c] for c, u in symbols.items()}}
        binding = And(*(Eq(*c.args) for c in active))
        name = f"With ${binding}$" if active else "With no constraint active"
        short = (x for x in near if x in point or len(str(near[x])) <= SHOWN)
        steps = (
            Step("The Lagrangian is", self.lagrangian),
            Step(f"{name}, it is stationary at", And(*(Eq(x, near[x]) for x in short))),
            *([Step("This is a KKT point where", region)] if conjuncts(region) else []),
        )
        met = And(*self.conditions(active)).subs(near)
        text = "The point is feasible and stationary, and its multipliers have the right signs."
        checks = (Obligation("kkt", met, text, tuple(conjuncts(region)), by=by),)
        shared = Limited(steps, checks, contextual=True)

        def valid(value: Term, route: Route | None = None, where: Term = region) -> Term:
            term = derived(self.inheriting(guard(where, value)), shared)
            return derived(term, Derivation(route=route)) if route else term

        routes = stationary_routes(self.lagrangian_of(symbols), near)
        return Regime(
            active,
            region,
            {x: valid(value, routes[x]) for x, value in point.items()},
            {c: valid(value) for c, value in multipliers.items()},
            valid(self.objective.subs(point)),
            Grounded(
                {x: valid(value, routes[x], TRUE) for x, value in point.items()}, near, checks
            ),
        )
