"""Facts read as linear in their monomials, by an exact simplex method.

Either some multiples of the constraints add up to a contradiction, or values for the monomials
show which open formula is worth a split.
"""

from functools import lru_cache
from math import lcm

from flint import fmpq

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import NEG, POS, ZERO, Formula, satisfied, sign_of
from derive.check.polynomials.polynomial import Poly
from derive.core.proof import Proof
from derive.search.base.budget import Budget
from derive.search.base.plans import Planner, constraints

MAX_TERMS = 60  # of a constraint that is taken into account
EPSILON = fmpq(1, 2**200)  # stands for strictness; a contradiction is checked exactly afterwards
Monomial = tuple[int, ...]
Key = Monomial | int  # a monomial, or the place of a constraint


@lru_cache(maxsize=4096)
def _terms(poly: Poly) -> dict[Monomial, fmpq]:
    return {tuple(map(int, powers)): fmpq(c) for powers, c in poly.raw.terms()}


class Tableau:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.known = [c for c in constraints(facts) if len(c.raw) <= MAX_TERMS]
        self.rows: dict[Key, dict[Key, fmpq]] = {}
        self.low: dict[Key, fmpq] = {}
        self.high: dict[Key, fmpq] = {}
        self.values: dict[Key, fmpq] = {}
        for place, c in enumerate(self.known):
            side = 1 if c.raw == c.poly.raw else -1
            row = {m: side * a for m, a in _terms(c.poly).items()}
            self.rows[place] = dict(row.items())
            self.values[place] = sum(a * self._value(m) for m, a in row.items())
            self._bound(place, c.signs)
        self.order = {key: place for place, key in enumerate(self.values)}

    def _bound(self, key: Key, signs: int) -> None:
        if not signs & NEG:
            self.low[key] = fmpq(0) if signs & ZERO else EPSILON
        if not signs & POS:
            self.high[key] = fmpq(0) if signs & ZERO else -EPSILON

    def _value(self, monomial: Monomial) -> fmpq:
        if monomial not in self.values:
            if any(monomial):
                signs = self.facts.reading(Poly(self.facts.ring.context.term(1, monomial)))
                self._bound(monomial, signs)
                self.values[monomial] = fmpq(1 if signs & POS else -1 if signs & NEG else 0)
            else:
                self.values[monomial] = self.low[monomial] = self.high[monomial] = fmpq(1)
        return self.values[monomial]

    def _can(self, key: Key, rise: bool) -> bool:
        if rise:
            return key not in self.high or self.values[key] < self.high[key]
        return key not in self.low or self.values[key] > self.low[key]

    def conflict(self, budget: Budget) -> dict[int, fmpq] | None:
        """Weights for the constraints, or None once all of them are met. Bland's rule."""
        while True:
            budget.spend(5 + sum(map(len, self.rows.values())) // 6)
            low, high, values = self.low, self.high, self.values
            broken = [
                k
                for k in self.rows
                if values[k] < low.get(k, values[k]) or values[k] > high.get(k, values[k])
            ]
            if not broken:
                return None
            basic = min(broken, key=self.order.__getitem__)
            row, rise = self.rows[basic], basic in low and values[basic] < low[basic]
            free = [k for k, a in row.items() if self._can(k, (a > 0) == rise)]
            if not free:
                weights = {basic: fmpq(1), **{k: -a for k, a in row.items()}}
                return {k: w if rise else -w for k, w in weights.items() if isinstance(k, int)}
            self._pivot(
                basic, min(free, key=self.order.__getitem__), low[basic] if rise else high[basic]
            )

    def _pivot(self, leaving: Key, entering: Key, target: fmpq) -> None:
        row = self.rows.pop(leaving)
        slope = row.pop(entering)
        step = (target - self.values[leaving]) / slope
        self.values[leaving], self.values[entering] = target, self.values[entering] + step
        solved = {leaving: 1 / slope, **{k: -a / slope for k, a in row.items()}}
        for key, other in self.rows.items():
            if (weight := other.pop(entering, None)) is not None:
                self.values[key] += weight * step
                for k, a in solved.items():
                    if total := other.pop(k, 0) + weight * a:
                        other[k] = total
        self.rows[entering] = solved

    def sign(self, poly: Poly) -> int:
        if (known := self.facts.reading(poly)) in (NEG, ZERO, POS) or len(poly.raw) > MAX_TERMS:
            return known if known in (NEG, ZERO) else POS
        value = sum(a * self._value(m) for m, a in _terms(poly).items())
        return POS if value > 0 else NEG if value < 0 else ZERO


def by_sums(facts: Facts, budget: Budget) -> tuple[Proof | None, list[Formula]]:
    """A contradiction; or else the open formulas that the values found do not meet."""
    tableau = Tableau(facts)
    weights = tableau.conflict(budget)
    if weights is None:
        unequal = [sign_of(p.raw, s) for p, s in facts.signs.items() if s == NEG | POS]
        return None, [f for f in (*unequal, *facts.pending) if not satisfied(f, tableau.sign)]
    scale, one = lcm(*(int(w.q) for w in weights.values())), facts.ring.one
    products = [[(one * (w * scale).p, 1), (tableau.known[k].raw, 1)] for k, w in weights.items()]
    return Planner(facts.ring).combine(products), []
