"""Stationarity of a Lagrangian, with the multipliers of one active set eliminated."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy
from sympy import Expr

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Obligation, Step
from derive.core.functions import And, Eq, Implies, Ne, defined, diff
from derive.core.term import Term
from derive.model.base.algebra import built_on
from derive.model.base.factoring import factors, tidy
from derive.model.base.solution import Solution
from derive.model.base.symbolic import derivative
from derive.model.optima.program.problem import Problem
from derive.model.optima.program.regimes import Stationarity
from derive.model.roots.elimination import Elimination, in_powers


@dataclass(frozen=True)
class Gradient:
    """Some variables' derivatives give the `multipliers`, wherever the `determinant` of those
    linear equations is not 0. `left` has the derivatives in the other variables.
    """

    program: Problem
    multipliers: Mapping[Term, Expr]  # by constraint
    left: Mapping[Term, Expr]  # by variable
    determinant: Expr

    def stationarity(self, fixed: Mapping[Term, Term]) -> Stationarity:
        """With its steps and obligations. The `fixed` variables are at an active bound."""
        program, at = self.program, {to_sympy(x): to_sympy(end) for x, end in fixed.items()}
        symbols = {c: program.multipliers[c] for c in self.multipliers}
        values = {c: tidy(u.xreplace(at)) for c, u in self.multipliers.items()}
        lagrangian = program.lagrangian_of(symbols)
        slopes = {x: diff(lagrangian, x).subs(fixed) for x in program.variables}
        if values:
            solved = self._solved(lagrangian, slopes, values, tidy(self.determinant.xreplace(at)))
            values = {c: solved.carried(value) for c, value in values.items()}
        subject = "With that, its derivative" if values else f"The derivative of ${lagrangian}$"
        setting, equations = {symbols[c]: value for c, value in values.items()}, []
        for x, row in ((x, row.xreplace(at)) for x, row in self.left.items()):
            if factors(row)[0]:
                equation = self._polynomial(row)
                slope, factor = slopes[x].subs(setting), tidy(row / to_sympy(equation))
                identity = Implies(defined(slope) & defined(factor), Eq(slope, factor * equation))
                text = f"This is the Lagrangian's derivative in ${x}$, but for a factor."
                owed = Obligation("stationary", identity, text)
                step = Step(f"{subject} in ${x}$ is ${factor}$ times", equation)
                equations.append(built_on(equation, [slope], [step], [owed], None))
        return Stationarity(values, tuple(equations))

    def _solved(
        self,
        lagrangian: Term,
        slopes: Mapping[Term, Term],
        values: Mapping[Term, Term],
        determinant: Term,
    ) -> Solution:
        symbols = [self.program.multipliers[c] for c in values]
        pivots = {x: slope for x, slope in slopes.items() if x not in self.left}
        names = " and ".join(f"${x}$" for x in pivots)
        return Solution(
            symbols,
            And(*(Eq(slope, 0) for slope in pivots.values())),
            [list(values.values())],
            steps=[
                Step("The Lagrangian is", lagrangian),
                Step(f"It is stationary in {names} for", And(*map(Eq, symbols, values.values()))),
            ],
            assume=[Ne(determinant, 0), *map(defined, (*pivots.values(), *values.values()))],
            name="multipliers",
            text=f"These multipliers make the Lagrangian stationary in {names}.",
        )

    def _polynomial(self, row: Expr) -> Term:
        """The factors that can vanish, in powers of a variable, the highest with a plus sign."""
        symbols = list(map(to_sympy, self.program.variables))
        expr = sympy.Mul(*Elimination(self.program.inside, {}).essential(row, symbols))
        x = next((x for x in symbols if expr.has(x)), None)
        if x is None or not expr.is_polynomial(x):
            return from_sympy(expr)
        return in_powers(-expr if sympy.Poly(expr, x).LC().could_extract_minus_sign() else expr, x)


def eliminated(program: Problem, active: tuple[Term, ...]) -> Gradient | None:
    """Gaussian elimination, on the shortest equation each time; None if the gradients of the
    constraints are dependent.
    """
    lagrangian = to_sympy(program.lagrangian_of({c: program.multipliers[c] for c in active}))
    rows = {x: derivative(lagrangian, to_sympy(x)) for x in program.variables}
    values, determinant = dict[Term, Expr](), sympy.S.One
    for constraint in active:
        u = to_sympy(program.multipliers[constraint])
        slopes = {
            x: derivative(row, u) for x, row in rows.items() if factors(derivative(row, u))[0] != 0
        }
        if not slopes:
            return None
        solved = {x: -rows[x].xreplace({u: sympy.S.Zero}) / slope for x, slope in slopes.items()}
        pivot = min(solved, key=lambda x: sum(len(f.args) for f, _ in factors(solved[x])[1]))
        rows = {x: row.xreplace({u: solved[pivot]}) for x, row in rows.items() if x is not pivot}
        values = {c: v.xreplace({u: solved[pivot]}) for c, v in values.items()}
        values[constraint], determinant = solved[pivot], determinant * slopes[pivot]
    return Gradient(program, values, rows, determinant)
