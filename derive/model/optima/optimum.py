"""From a program's KKT points to its optimum, with the obligations that make it global."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

import sympy

from derive.convert.sympy_bridge import to_sympy
from derive.core.derivation import Obligation, Step, derived
from derive.core.errors import InputError
from derive.core.functions import (
    And,
    Eq,
    Implies,
    Not,
    Or,
    Piecewise,
    conjuncts,
    defined,
    diff,
    guard,
)
from derive.core.term import TRUE, Term, symbol
from derive.model.base.factoring import tidy
from derive.model.base.limited import Limited, doubted, untied
from derive.model.optima.problem import Problem
from derive.model.optima.regimes import Optimum, Regime, empty
from derive.search.base import hints


@dataclass(frozen=True)
class Contest:
    program: Problem
    regimes: tuple[Regime, ...]

    def optimum(self, by: tuple[hints.Hint, ...]) -> Optimum:
        program, f, feasible = self.program, self.program.objective, And(*self.program.feasible)
        if not self.regimes:
            raise InputError(f"no KKT point of `{f}` was found")
        regions = [(regime, self._winning(regime)) for regime in self.regimes]
        kept = [(regime, where) for regime, where in regions if not empty(where, program.context)]
        if not kept:
            raise InputError(f"no KKT point of `{f}` meets the assumptions")
        best, places = zip(*kept, strict=True)
        obligations = tuple(self._optimality(regime, where, by) for regime, where in kept)
        if TRUE not in places:
            text = "One of the regimes applies wherever some point is feasible."
            obligations += (Obligation("covered", Or(*places), text, self._rivals),)
        parameters = (f.free | feasible.free).difference(x.value for x in program.variables)

        def joined(parts: Iterable[Term]) -> Term:
            """A parameter that has cancelled is kept, so that setting it is seen."""
            term = Piecewise(*zip(parts, places, strict=True))
            return guard(And(*(defined(symbol(n)) for n in sorted(parameters - term.free))), term)

        point = {x: joined(regime.point[x] for regime in best) for x in program.variables}
        value = joined(regime.value for regime in best)
        derivation = Limited(
            (Step("Each regime is compared with every feasible point, so the optimum is global."),),
            obligations,
            contextual=True,
            choice={x.value: term for x, term in point.items()},
            rivals=frozenset(y.value for y in program.rival.values()),
        )

        def chosen(term: Term) -> Term:
            worse = f > value if program.minimize else f < value
            return derived(untied(term, point, feasible, worse), derivation)

        def multiplier(constraint: Term) -> Term:
            term = joined(regime.multipliers[constraint] for regime in best)
            only = Implies(self._supporting(point), Eq(program.multipliers[constraint], term))
            return chosen(doubted(term, only, "the multiplier may not be unique"))

        return Optimum(
            best,
            {x: chosen(term) for x, term in point.items()},
            {c: multiplier(c) for c in program.constraints},
            derived(value, derivation),
        )

    def _supporting(self, point: Mapping[Term, Term]) -> Term:
        """The program's symbols for its multipliers meet the KKT conditions at the point."""
        program = self.program
        parts = [Eq(diff(program.lagrangian, x), 0) for x in program.variables]
        for c, u in program.multipliers.items():
            parts += [] if c.op == "=" else [u >= 0, Eq(u, 0) | Eq(*c.args)]
        return And(*parts).subs(point)

    @property
    def _rivals(self) -> tuple[Term, ...]:
        """The rival is feasible."""
        return tuple(c.subs(self.program.rival) for c in self.program.feasible)

    def _no_worse(self, value: Term, other: Term) -> Term:
        return value <= other if self.program.minimize else other <= value

    def _winning(self, regime: Regime) -> Term:
        """The part of a regime's region in which no other regime does better."""
        parts, within = [regime.region], self.program.context.assuming(*conjuncts(regime.region))
        for other in () if self._concave(regime) else self.regimes:
            if other is not regime:
                wins = self._no_worse(regime.value, other.value)
                if not within.assuming(*conjuncts(other.region)).proves(wins):
                    parts.append(Or(Not(other.region), wins) if conjuncts(other.region) else wins)
        return And(*parts)

    def _concave(self, regime: Regime) -> bool:
        """Whether the principal minors show the regime's Lagrangian to be concave."""
        program = self.program
        symbols = {c: program.multipliers[c] for c in regime.active}
        variables = list(map(to_sympy, program.variables))
        hessian = -sympy.hessian(to_sympy(program.lagrangian_of(symbols)), variables)
        signs = (u >= 0 for c, u in symbols.items() if c.op != "=")
        known, places = program.context.assuming(*program.feasible, *signs), range(len(variables))
        minors = (list(s) for size in places for s in combinations(places, size + 1))
        return all(known.proves(tidy(hessian[s, s].det("berkowitz")) >= 0) for s in minors)

    def _optimality(self, regime: Regime, where: Term, by: tuple[hints.Hint, ...]) -> Obligation:
        program = self.program
        claim = self._no_worse(regime.value, program.objective.subs(program.rival))
        text = "No feasible point does better than this regime's."
        if not by and regime.active and self._concave(regime):
            rivals = program.lagrangian_of({c: program.multipliers[c] for c in regime.active})
            values = {program.multipliers[c]: regime.multipliers[c] for c in regime.active}
            peak = -regime.value if program.minimize else regime.value
            by = (hints.lemma(rivals.subs({**program.rival, **values}) <= peak),)
        return Obligation("optimal", claim, text, (*conjuncts(where), *self._rivals), by=by)
