"""Plans: proofs about polynomial facts that still have holes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    RELATIONS,
    ZERO,
    Formula,
    flipped,
    polynomials,
)
from derive.check.polynomials.polynomial import Poly, Raw, Ring, as_line
from derive.core.proof import HOLE, Chart, Combine, Forget, Proof, Reduce, Signs, Solve, Split

CLASH: Proof = Signs()
AT_LEAST, AT_MOST, STRICT = POS | ZERO, NEG | ZERO, (NEG, POS)


class Constraint(NamedTuple):
    """A known sign, turned so that it is `> 0`, `>= 0` or `= 0`."""

    raw: Raw
    signs: int
    poly: Poly

    def line(self, variable: int) -> tuple[Poly, Poly]:
        """The a and b of `a*variable + b`."""
        return as_line(self.poly if self.raw is self.poly.raw else -self.poly, variable)


def constraints(facts: Facts) -> list[Constraint]:
    """What is known beyond the signs of the variables, shortest first; `!= 0` is left out."""
    found = []
    for poly, signs in facts.signs.items():
        reading = facts.reading(poly)
        signs &= reading
        if signs != NEG | POS and reading & ~signs:
            turn = signs & NEG
            raw, signs = ((-poly).raw, flipped(signs)) if turn else (poly.raw, signs)
            found.append(Constraint(raw, signs, poly))
    return sorted(_tightest(found), key=lambda c: (len(c.raw), c.raw.total_degree()))


def _tightest(known: list[Constraint]) -> list[Constraint]:
    """Of the inequalities that differ by a constant, the one that implies the others."""
    best: dict[object, tuple[tuple[int, bool], Constraint]] = {}
    for c in known:
        offset, varying = _without_constant(c.poly, c.raw is not c.poly.raw)
        key = c.poly if c.signs == ZERO or len(c.raw) > 20 else (varying,)
        looseness = (offset, c.signs != POS)
        if key not in best or looseness < best[key][0]:
            best[key] = looseness, c
    return [c for _, c in best.values()]


@lru_cache(maxsize=4096)
def _without_constant(poly: Poly, turned: bool) -> tuple[int, Poly]:
    raw = -poly.raw if turned else poly.raw
    offset = int(raw.subs(dict.fromkeys(poly.variables, 0)).leading_coefficient())
    return offset, Poly(raw - offset)


def all_polynomials(facts: Facts) -> list[Poly]:
    """Those that say more than the signs of the variables do."""
    known = [poly for poly, signs in facts.signs.items() if facts.reading(poly) & ~signs]
    return list(dict.fromkeys([*known, *(p for f in facts.pending for p in polynomials(f))]))


def size(facts: Facts) -> int:
    known = sum([len(p.raw) + 5 for p in facts.signs]) + 2 * len(facts.variables)
    return known + sum(map(_size, facts.pending))


@lru_cache(maxsize=4096)
def _size(formula: Formula) -> int:
    return sum(len(p.raw) + 5 for p in polynomials(formula))


def filled(plan: Proof, proofs: Iterator[Proof]) -> Proof:
    if plan is HOLE:
        return next(proofs)
    return plan.followed_by([filled(p, proofs) for p in plan.then])


class Planner:
    """Writes steps in the form that the checker reads."""

    def __init__(self, ring: Ring) -> None:
        self.write, self.names, self.gen = ring.write, ring.names, ring.context.gen

    def split(self, raw: Raw, signs: int, yes: Proof = HOLE, no: Proof = HOLE) -> Proof:
        return Split(self.write(raw), RELATIONS[signs], then=(yes, no))

    def by_sign(self, raw: Raw, possible: int) -> Proof:
        """A split after which the polynomial has one sign in each branch."""
        if possible == ANY:
            return self.split(raw, POS, HOLE, self.split(raw, NEG))
        return self.split(raw, POS if possible & POS else NEG)

    def solve(self, variable: int, raw: Raw) -> Proof:
        return Solve(self.names[variable], self.write(raw), then=(HOLE,))

    def reduce(self, variable: int, raw: Raw) -> Proof:
        return Reduce(self.names[variable], self.write(raw), then=(HOLE,))

    def chart(
        self, variable: int, top: Raw, bottom: Raw | None = None, then: Proof = HOLE
    ) -> Proof:
        below = "1" if bottom is None else self.write(bottom)
        return Chart(self.names[variable], self.write(top), below, then=(then,))

    def combine(self, products: Sequence[Sequence[tuple[Raw, int]]], then: Proof = HOLE) -> Proof:
        written = (tuple((self.write(f), k) for f, k in p if not f.is_one()) for p in products)
        return Combine(tuple(written), then=(then,))

    def forget(self, variable: int) -> Proof:
        return Forget(self.names[variable], then=(HOLE,))
