"""From a program's KKT points to its optimum, with the obligations that make it global."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy

from derive.check.axioms import entails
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
from derive.core.term import FALSE, TRUE, Term, fresh, symbol
from derive.model.base.algebra import intact
from derive.model.base.factoring import tidy
from derive.model.base.limited import Limited, doubted, untied
from derive.model.base.solution import Solution, surely
from derive.model.optima.program.problem import Problem
from derive.model.optima.program.regimes import Optimum, Regime, empty
from derive.search.base import hints


@dataclass(frozen=True)
class Contest:
    program: Problem
    regimes: tuple[Regime, ...]
    unique: bool = False

    def optimum(self, by: tuple[hints.Hint, ...], covered_by: tuple[hints.Hint, ...]) -> Optimum:
        program, f, feasible = self.program, self.program.objective, And(*self.program.feasible)
        if not self.regimes:
            raise InputError(f"no KKT point of `{f}` was found")
        regions = [(regime, self._winning(regime)) for regime in self.regimes]
        kept = [(regime, where) for regime, where in regions if not empty(where, program.context)]
        if not kept:
            raise InputError(f"no KKT point of `{f}` meets the assumptions")
        best, places = zip(*kept, strict=True)
        text = "One of the regimes applies wherever some point is feasible."
        covered = Obligation("covered", Or(*places), text, self._rivals, by=covered_by)
        parameters = (f.free | feasible.free).difference(x.value for x in program.variables)

        def joined(parts: Iterable[Term]) -> Term:
            """A parameter that has cancelled is kept, so that setting it is seen."""
            term = Piecewise(*zip(parts, places, strict=True))
            return guard(And(*map(self._mention, sorted(parameters - term.free))), term)

        point = {x: joined(regime.grounded.point[x] for regime in best) for x in program.variables}
        value = joined(regime.value for regime in best)
        if self.unique:
            obligations = self._only_best(best, point, by, covered).obligations
        else:
            solutions = (self._unbeaten(regime, where, by, covered) for regime, where in kept)
            owed = (o for solution in solutions for o in solution.obligations if o is not covered)
            obligations = (*owed, *[covered] * (TRUE not in places))
        derivation = Limited(
            (Step("Each regime is compared with every feasible point, so the optimum is global."),),
            obligations,
            contextual=True,
            choice={x.value: term for x, term in point.items()},
            feasible=feasible,
            rivals=frozenset(y.value for y in program.rival.values()),
        )

        def chosen(term: Term) -> Term:
            worse = f > value if program.minimize else f < value
            term = term if self.unique else untied(term, point, feasible, worse)
            return derived(term, derivation)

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

    @property
    def _signs(self) -> list[Term]:
        """What is assumed of the program's parameters."""
        taken = And(*self.program.feasible).free | self.program.objective.free
        return [a for a in self.program.context.assumptions if a.free <= taken]

    def _mention(self, parameter: str) -> Term:
        """A true formula about it. An assumption is best: `defined` burdens every derivative."""
        own = (a for a in self._signs if a.free == {parameter})
        return next(own, defined(symbol(parameter)))

    def _no_worse(self, value: Term, other: Term) -> Term:
        return value <= other if self.program.minimize else other <= value

    def _winning(self, regime: Regime) -> Term:
        """The part of a regime's region in which no other regime does better."""
        parts, within = [regime.region], self.program.context.assuming(*conjuncts(regime.region))
        for other in () if self.unique or self._concave(regime) else self.regimes:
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

    def _unbeaten(
        self, regime: Regime, where: Term, by: tuple[hints.Hint, ...], covered: Obligation
    ) -> Solution:
        """A regime's point against every feasible rival."""
        program = self.program
        if not by and regime.active and self._concave(regime):
            rivals = program.lagrangian_of({c: program.multipliers[c] for c in regime.active})
            values = {program.multipliers[c]: regime.multipliers[c] for c in regime.active}
            peak = -regime.value if program.minimize else regime.value
            by = (hints.lemma(rivals.subs({**program.rival, **values}) <= peak),)
        return Solution(
            program.variables,
            self._no_worse(program.objective, program.objective.subs(program.rival)),
            [[regime.point[x] for x in program.variables]],
            against=list(program.rival.values()),
            only=covered,
            assume=(*conjuncts(where), *self._rivals),
            name="optimal",
            text="No feasible point does better than this regime's.",
            by=by,
        )

    @property
    def _alone(self) -> Term:
        """The rival does no better than the variables, and worse unless it is the same point."""
        program = self.program
        weak = self._no_worse(program.objective, program.objective.subs(program.rival))
        same = And(*(Eq(y, x) for x, y in program.rival.items()))
        return weak & Or(Term("<", weak.args), same)

    def _sufficient(self, active: tuple[Term, ...], by: tuple[hints.Hint, ...]) -> Obligation:
        """In plain symbols, and with the constraints that are not active left out."""
        program = self.program
        names = [x.value for x in program.variables]
        kept = And(*(c for c in program.domain if not c.free.isdisjoint(names)), *active)
        given = program.conditions(active, kept)
        text = "A point that meets these KKT conditions beats all others that meet the constraints."
        given.append(kept.subs(program.rival))
        x, y = next(iter(program.rival.items()))
        taken = And(self._alone, *given).free
        signs = (a for a in program.context.assumptions if a.free <= taken)
        by = by or (hints.keep(*signs, *given), hints.cases(y < x, Eq(y, x), y > x))
        return Obligation("sufficient", self._alone, text, tuple(given), by=by)

    def _only_best(
        self,
        regimes: Sequence[Regime],
        point: Mapping[Term, Term],
        by: tuple[hints.Hint, ...],
        covered: Obligation,
    ) -> Solution:
        """Each active set's KKT conditions suffice, and the first regime that applies meets its
        own. The hints lead the prover there without opening any root.
        """
        sufficient = {regime.active: self._sufficient(regime.active, by) for regime in regimes}
        later: list[hints.Hint] = []
        for place, regime in reversed(list(enumerate(regimes))):
            passed = [Not(earlier.region) for earlier in regimes[:place]]
            steps = self._applying(regime, sufficient[regime.active], point, passed)
            if later:
                later = [hints.cases((regime.region, steps), (Not(regime.region), later))]
            else:
                later = [*self._remaining(regimes, covered), *steps]
        theorem = (*sufficient.values(), covered)
        return Solution(
            list(point),
            And(*self.program.feasible, self._alone),
            [list(map(intact, point.values()))],
            against=list(self.program.rival.values()),
            lemmas=theorem,
            only=theorem,
            assume=self._rivals,
            everywhere=True,
            name="optimal",
            text="The point is feasible, and every other feasible point does worse.",
            by=later,
        )

    def _remaining(self, regimes: Sequence[Regime], covered: Obligation) -> list[hints.Hint]:
        """Where no other regime applies, the last one does."""
        *others, last = regions = [regime.region for regime in regimes]
        if not others or not covered.by:
            return [hints.use(covered), hints.lemma(last)]
        # Regions that need hints to be covered are past the prover here too, unless it is led.
        some = entails(*(Not(surely(region)) for region in regions), FALSE)
        ruled_out = ((region, hints.keep(*self._signs, region, Not(region))) for region in others)
        return [hints.lemma(some, covered.by), hints.lemma(last, hints.cases(*ruled_out, last))]

    def _applying(
        self, regime: Regime, sufficient: Obligation, point: Mapping[Term, Term], passed: list[Term]
    ) -> list[hints.Hint]:
        """Here the `point` is the regime's, so what holds of the one holds of the other."""
        program, feasible = self.program, And(*self.program.feasible)
        taken, known = feasible.free | program.objective.free, self._signs
        own = {x: regime.grounded.values[x] for x in point}
        reached = And(*(Eq(point[x], value) for x, value in own.items()))
        long = [value for value in own.values() if value.args]
        inner = [v for v in long if not any(t in long for t in v.walk() if t is not v)]
        heights = [program.objective.subs(at) for at in (point, own, program.rival)]
        facts = (*known, reached, feasible.subs(own))

        def hidden(letter: str, terms: Iterable[Term]) -> hints.Hint:
            return hints.hide(**{fresh(f"{letter}_{k}", taken): t for k, t in enumerate(terms)})

        return [
            hints.lemma(reached, by=hints.keep(*known, *passed, regime.region)),
            *map(hints.use, regime.grounded.conditions),
            hints.use(sufficient, regime.grounded.values),
            hints.keep(*facts, *self._rivals, self._alone.subs(own)),
            hidden("z", (*point.values(), *inner)),
            hints.lemma(feasible.subs(point) & Eq(*heights[:2]), by=hints.keep(*facts)),
            hints.lemma(
                self._alone.subs(point),
                by=[
                    hidden("f", (*heights, *(value for value in long if value not in inner))),
                    hints.keep(reached, Eq(*heights[:2]), self._alone.subs(own)),
                ],
            ),
        ]
