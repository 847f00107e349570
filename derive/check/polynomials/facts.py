"""What is known about some real numbers, and the consequences that need no search."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import starmap

from flint import fmpq

from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    ZERO,
    All,
    Formula,
    Sign,
    added,
    every,
    flipped,
    mapped,
    multiplied,
    raised,
    sign_of,
    some,
)
from derive.check.polynomials.polynomial import Poly, Raw, Ring, as_line, composed


class Facts:
    """A conjunction: signs of variables, signs of irreducible polynomials, other formulas.

    `clash` is the formula found to be impossible, once there is one.
    """

    def __init__(self, ring: Ring, integers: frozenset[int]) -> None:
        self.ring, self.integers = ring, integers
        self.variables = [ANY] * len(ring.names)
        self._packed = (1 << 3 * len(ring.names)) - 1  # the same, three bits for each
        self.signs: dict[Poly, int] = {}
        self.pending: list[Formula] = []
        self._levels: dict[Poly, tuple[tuple[fmpq, int], ...]] = {}
        self._simplified: dict[Formula, Formula] = {}  # shared with copies, until a sign is learnt
        self.clash: Formula | None = None

    @property
    def impossible(self) -> bool:
        return self.clash is not None

    def copy(self) -> Facts:
        twin = Facts(self.ring, self.integers)
        twin.variables, twin.signs, twin.clash = list(self.variables), dict(self.signs), self.clash
        twin.pending, twin._levels = list(self.pending), dict(self._levels)
        twin._packed, twin._simplified = self._packed, self._simplified
        return twin

    def formulas(self) -> list[Formula]:
        """Everything known, as a list of formulas."""
        own = [pair for pair in zip(self.ring.polys, self.variables, strict=True) if pair[1] != ANY]
        return [*starmap(_alone, own), *starmap(_alone, self.signs.items()), *self.pending]

    def reading(self, poly: Poly) -> int:
        """The signs a polynomial can take, read off its terms and the signs of the variables."""
        known = self._packed & poly.mask
        if (signs := poly.readings.get(known)) is None:
            signs = poly.readings[known] = _read(poly, [self.variables[v] for v in poly.variables])
        return signs

    def sign(self, poly: Poly) -> int:
        """The signs of an irreducible polynomial: read off, known, or from a parallel bound."""
        signs = poly.readings.get(self._packed & poly.mask) or self.reading(poly)
        signs &= self.signs.get(poly, ANY)
        if self._levels and poly.level is not None:
            direction, level = poly.level
            for other, known in self._levels.get(direction, ()):
                if other != level:
                    signs &= added(known, POS if other > level else NEG)
        return signs

    def possible(self, raw: Raw | Poly) -> int:
        """The signs of any polynomial, from its terms and from its factors."""
        poly = raw if isinstance(raw, Poly) else Poly(raw)
        signs = self.reading(poly)
        if signs in (NEG, ZERO, POS):
            return signs
        content, factors = poly.factors
        return signs & self._product(factors, POS if content > 0 else NEG)

    def _product(self, factors: Iterable[tuple[Poly, int]], signs: int = POS) -> int:
        for poly, power in factors:
            signs = multiplied(signs, raised(self.sign(poly), power))
        return signs

    def simplified(self, formula: Formula) -> Formula:
        """An equivalent formula, given what is known."""
        if isinstance(formula, bool):
            return formula
        if (simple := self._simplified.get(formula)) is None:
            if isinstance(formula, Sign):
                simple = self._simplified_sign(formula)
            else:
                join = every if isinstance(formula, All) else some
                simple = join(map(self.simplified, formula.parts))
            self._simplified[formula] = simple
        return simple

    def _simplified_sign(self, formula: Sign) -> Formula:
        allowed, whole = formula.signs, POS
        known: dict[Poly, int] = {}
        for poly, power in formula.factors:
            signs = known[poly] = self.sign(poly)
            whole = multiplied(whole, signs if power == 1 else raised(signs, power))
        if not whole & allowed or not whole & ~allowed:
            return bool(whole & allowed)
        if len(formula.factors) == power == 1 and poly.is_irreducible:
            return formula
        powers: dict[Poly, int] = {}
        for poly, power in formula.factors:
            content, factors = (1, [(poly, 1)]) if known[poly] in (NEG, POS) else poly.factors
            allowed = flipped(allowed) if content < 0 and power % 2 else allowed
            for factor, times in factors:
                powers[factor] = powers.get(factor, 0) + times * power
        kept, possible = [], POS
        for factor, power in powers.items():
            signs = raised(known.get(factor) or self.sign(factor), power)
            if signs == NEG:
                allowed = flipped(allowed)
            elif signs != POS:
                kept.append((factor, 2 - power % 2))
                possible = multiplied(possible, signs)
        if not possible & allowed or not possible & ~allowed:
            return bool(possible & allowed)
        if len(kept) == 1 and kept[0][1] == 2:
            return _alone(kept[0][0], ZERO if allowed & ZERO else NEG | POS)
        return Sign(tuple(kept), allowed)

    def assume(self, *formulas: Formula) -> Facts:
        """Add formulas, in place, and draw conclusions until nothing changes."""
        queue = list(formulas)
        while queue and self.clash is None:
            before = self._state()
            while queue and self.clash is None:
                queue[:1] = self._absorb(queue[0])
            if self.clash is None and self._state() != before:
                clashing = [_alone(p, s) for p, s in self.signs.items() if not self.sign(p)]
                self.clash = clashing[0] if clashing else None
                queue, self.pending = [*self._bounded(), *self.pending], []
        return self

    def _bounded(self) -> Iterator[Formula]:
        """Signs of variables from a bound: `mu - lambda > 0` and `lambda > 0` give `mu > 0`."""
        loose = {v for v, signs in enumerate(self.variables) if signs not in (NEG, ZERO, POS)}
        for poly, signs in self.signs.items() if loose else ():
            for v in poly.variables if len(poly.raw) <= 12 and signs != NEG | POS else ():
                if v in loose and poly.degrees[v] == 1:
                    a, b = map(self.reading, as_line(poly, v))
                    found = multiplied(a, added(signs, flipped(b)))
                    if a in (NEG, POS) and self.variables[v] & ~found:
                        yield _alone(self.ring.polys[v], found)

    def _state(self) -> list[int]:
        return [self._packed, *self.signs.values()]

    def _absorb(self, formula: Formula) -> list[Formula]:
        """Record one formula; returns formulas that follow from it and are still to record."""
        if isinstance(formula, All):
            return list(formula.parts)
        simple = self.simplified(formula)
        if simple is False:
            self.clash = formula
        elif isinstance(simple, All):
            return list(simple.parts)
        elif isinstance(simple, Sign) and len(simple.factors) == 1:
            poly = simple.factors[0][0]
            signs = self.sign(poly) & simple.signs
            self._simplified = {}
            if poly.is_variable:
                self._set(poly.variables[0], signs)
            else:
                self.signs[poly] = signs
                if poly.level is not None and signs != NEG | POS:
                    direction, level = poly.level
                    self._levels[direction] = (*self._levels.get(direction, ()), (level, signs))
                    if direction.is_variable:  # `n - 1 >= 0` gives `n > 0`
                        self._set(direction.variables[0], self.sign(direction))
            return [*_rounded(poly, signs)] if self.integers.issuperset(poly.variables) else []
        elif simple is not True:
            if simple not in self.pending:
                self.pending.append(simple)
            if isinstance(simple, Sign) and not simple.signs & ZERO:
                return [_alone(poly, NEG | POS) for poly, _ in simple.factors]
        return []

    def _set(self, variable: int, signs: int) -> None:
        self._packed ^= (self.variables[variable] ^ signs) << 3 * variable
        self.variables[variable] = signs

    def substituted(self, variable: int, top: Raw, bottom: Raw, integer: bool) -> Facts:
        """The facts with `top/bottom` put for a variable. The caller knows `bottom != 0`."""
        others, formulas = self.integers - {variable}, tuple(self.formulas())
        integers = others | {variable} if integer else others
        return _substituted(self.ring, integers, formulas, variable, Poly(top), Poly(bottom)).copy()

    def replaced(self, formulas: list[Formula], integers: frozenset[int]) -> Facts:
        # Short formulas first: once the variables have signs, long ones need no factoring.
        return Facts(self.ring, integers).assume(*sorted(formulas, key=_length))


@lru_cache(maxsize=2048)
def _substituted(
    ring: Ring,
    integers: frozenset[int],
    formulas: tuple[Formula, ...],
    variable: int,
    top: Poly,
    bottom: Poly,
) -> Facts:
    """A move is made when it is found, and again for each draft and each replay of its proof."""

    def leaf(sign: Sign) -> Sign:
        degree = sum([p.degrees[variable] * k for p, k in sign.factors if variable in p.variables])
        if not degree:
            return sign
        factors = tuple([(_image(p, variable, top, bottom), k) for p, k in sign.factors])
        return Sign(factors + ((bottom, 1),) * (degree % 2), sign.signs)

    images = [sign_of(bottom.raw, NEG | POS), *[mapped(formula, leaf) for formula in formulas]]
    return Facts(ring, integers).replaced(images, integers)


@lru_cache(maxsize=4096)
def _image(poly: Poly, variable: int, top: Poly, bottom: Poly) -> Poly:
    absent = poly.degrees[variable] < 1
    return poly if absent else Poly(composed(poly.raw, variable, top.raw, bottom.raw))


@lru_cache(maxsize=1 << 13)
def _alone(poly: Poly, signs: int) -> Sign:
    return Sign(((poly, 1),), signs)


def _length(formula: Formula) -> float:
    if not isinstance(formula, Sign):
        return math.inf
    return max([0, *[len(poly.raw) for poly, _ in formula.factors]])


def _read(poly: Poly, known: list[int]) -> int:
    raw = poly.raw
    if raw.is_zero():
        return ZERO
    if all(signs in (POS, POS | ZERO) for signs in known):
        positive = raw.leading_coefficient() > 0
        if (min(raw.coeffs()) < 0) if positive else (max(raw.coeffs()) > 0):
            return ANY
        vanishing = {i: 0 for i, signs in zip(poly.variables, known, strict=True) if signs & ZERO}
        weak = ZERO if vanishing and raw.subs(vanishing).is_zero() else 0
        return (POS if positive else NEG) | weak
    total = ZERO
    for powers, coefficient in raw.terms():
        term = POS if coefficient > 0 else NEG
        for i, signs in zip(poly.variables, known, strict=True):
            if powers[i]:
                term = multiplied(term, raised(signs, int(powers[i])))
        if (total := added(total, term)) == ANY:
            break
    return total


@lru_cache(maxsize=1024)
def _rounded(poly: Poly, signs: int) -> list[Formula]:
    """A bound on an integer moves to the next integer: `2n - 1 > 0` gives `n - 1 >= 0`."""
    bounds: list[Formula] = []
    for raw, allowed in ((poly.raw, signs), (-poly.raw, flipped(signs))):
        if not allowed & NEG:
            constant = raw.subs(dict.fromkeys(poly.variables, 0)).leading_coefficient()
            step = (raw - constant).content()
            least = -(constant // step) if allowed & ZERO else -constant // step + 1
            bounds.append(sign_of((raw - constant) / step - least, POS | ZERO))
    return bounds
