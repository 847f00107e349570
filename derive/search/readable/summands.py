"""The sign of an expression as an author shows it: by writing it as a sum of signed products.

If a hypothesis says that `h >= 0` and is linear in some letter, then `P = q*h + r`, where `r` is
`P` on the boundary `h = 0`. The same is then tried on `q` and on `r`. Each split is exact, and
each sign is read by the checker's own rules.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    ZERO,
    Formula,
    added,
    flipped,
    multiplied,
    polynomials,
    raised,
)
from derive.check.polynomials.formula import sign_of as having
from derive.check.polynomials.polynomial import (
    Poly,
    Ratio,
    Raw,
    Ring,
    coefficients,
    composed,
    power,
)
from derive.search.readable.products import FACTORED, Product, grouped
from derive.search.readable.samples import Samples

EFFORT = 45  # splits that are tried for one step of a proof
LONGEST = 60  # terms of a polynomial that is still worth splitting
DEEPEST = 4
STRICT = (POS, NEG)
Bounds = tuple[tuple[Poly, int], ...]
Solvable = tuple[Poly, int, int, Poly, Poly]  # `a*v + b` with its signs, then `v`, `a` and `b`


@dataclass(frozen=True)
class Summands:
    """Summands that add up to a value wherever the `equations` hold."""

    summands: tuple[Ratio, ...]
    signs: int
    equations: tuple[Poly, ...] = ()

    def __add__(self, other: Summands) -> Summands:
        signs = added(self.signs, other.signs)
        return Summands(self.summands + other.summands, signs, self.equations + other.equations)

    def times(self, value: Ratio, signs: int) -> Summands:
        summands = tuple(summand * value for summand in self.summands)
        return Summands(summands, multiplied(self.signs, signs), self.equations)

    def negated(self) -> Summands:
        return Summands(tuple(-s for s in self.summands), flipped(self.signs), self.equations)


@lru_cache(maxsize=4096)
def is_short(factor: Poly) -> bool:
    """A factor such as `1 - p*q`, which is signed without a word on how."""
    degrees = sorted(sum(powers) for powers in factor.raw.monoms()) if len(factor.raw) < 4 else []
    return degrees in ([0, 2], [1, 2], [0, 1, 2]) or (len(degrees) > 1 and degrees[-1] == 1)


def is_open(signs: int) -> bool:
    return bool(signs & NEG and signs & POS)


class Splitter:
    """Keeps a copy of the facts, and adds to it the signs of short factors as they are found."""

    def __init__(self, facts: Facts, efforts: int = 1) -> None:
        self.facts, self.left = facts.copy(), EFFORT * efforts
        self._sloped = False
        self._met: set[Poly] = set()
        self._failed: set[tuple[Poly, bool, int]] = set()
        for formula in facts.pending[:8]:
            for poly in polynomials(formula):
                self.sign(poly)

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.facts)

    def sign(self, factor: Poly) -> int:
        signs = self.facts.sign(factor)
        if is_open(signs) and is_short(factor) and factor not in self._met:
            self._met.add(factor)
            facts = self.facts
            bounds = tuple(pair for pair in facts.signs.items() if len(pair[0].raw) <= 3)
            if found := _short_sign(factor, facts.ring, tuple(facts.variables), bounds):
                return facts.assume(having(factor.raw, found)).sign(factor)
        return signs

    def signs(self, value: Ratio, learn: bool = True) -> int:
        """From the factors. The denominator is known not to vanish."""
        if value.top.is_zero():
            return ZERO
        result = POS
        for poly, allowed in zip(value.key, (ANY, POS | NEG), strict=True):
            if (signs := self.facts.reading(poly)) not in STRICT and len(poly.raw) <= FACTORED:
                content, factors = poly.factors
                signs = POS if content > 0 else NEG
                for factor, k in factors:
                    own = self.sign(factor) if learn else self.facts.sign(factor)
                    signs = multiplied(signs, raised(own, k))
            result = multiplied(result, signs & allowed)
        return result

    def either(self, factor: Poly) -> Summands | None:
        """A split of an irreducible factor that shows its sign, whichever that is."""
        for poly in (factor, -factor):
            if found := self.positive(poly, False):
                found = (found.signs != POS and self.positive(poly, True)) or found
                return found if poly is factor else found.negated()
        return None

    def positive(self, poly: Poly, strict: bool) -> Summands | None:
        """The shallowest split that shows a polynomial to be positive, or not negative."""
        self._met.add(poly if poly.raw.leading_coefficient() > 0 else -poly)
        for limit in range(1, DEEPEST + 1):
            if found := self._search(poly, strict, limit, False):
                return found
            if strict and (found := self._search(poly, False, limit, False)) and found.summands:
                zeros = (having(summand.top, ZERO) for summand in found.summands)
                if self.facts.copy().assume(*zeros).impossible:
                    return replace(found, signs=POS)
        return self.positive(poly, strict) if self._learns_slopes(poly) else None

    def _learns_slopes(self, poly: Poly) -> bool:
        """Find signs that let more hypotheses be solved for the polynomial's variables, once."""
        if self._sloped:
            return False
        self._sloped, before, left = True, len(self.facts.signs), self.left
        self.left = EFFORT // 2
        parts = (part for b in self.facts.signs if len(b.raw) <= LONGEST for part in b.linear_parts)
        slopes = [a for v, a, _ in parts if v in poly.variables]
        for factor in dict.fromkeys(f for slope in slopes for f, _ in slope.factors[1]):
            doubtful = len(factor.raw) <= 4 and is_open(self.sign(factor))
            if doubtful and (found := self.either(factor)):
                self.facts.assume(having(factor.raw, found.signs))
        learnt = len(self.facts.signs) > before
        self.left, self._failed = (EFFORT, set()) if learnt else (left, self._failed)
        return learnt

    def simplified(self, formula: Formula) -> Formula:
        for factor, _ in (pair for poly in polynomials(formula) for pair in poly.factors[1]):
            self.sign(factor)
        return self.facts.simplified(formula)

    def by_equations(self, value: Ratio) -> Iterator[tuple[Poly, Ratio]]:
        """Each equation that bears on the value, and what the value becomes by it."""
        top, bottom = value.key
        for equation, v in self._radicals():
            if max(top.degrees[v], bottom.degrees[v]) > 1:
                over, under = (_without_squares(p, equation, v) for p in (top, bottom))
                if not under.is_zero():
                    yield equation, Ratio.reduced(over, under)
        for equation, _, v, a, b in self._solvable({*top.variables, *bottom.variables}, True):
            above, below = (_at(p, v, a, b) for p in (top, bottom))
            if not below.top.is_zero():
                yield equation, above * below**-1

    def _solvable(
        self, present: set[int], equations: bool, longest: int = LONGEST
    ) -> list[Solvable]:
        """The equations, or the bounds, that can be solved for one of these variables."""
        facts = self.facts
        letters = [(facts.ring.polys[v], facts.variables[v]) for v in sorted(present)]
        found = [
            (bound, signs, v, a, b)
            for bound, signs in (*facts.signs.items(), *letters)
            if not is_open(signs) and (signs == ZERO) == equations and len(bound.raw) <= longest
            for v, a, b in (() if present.isdisjoint(bound.variables) else bound.linear_parts)
            if v in present and (facts.reading(a) in STRICT or facts.possible(a) in STRICT)
        ]
        return sorted(found, key=lambda option: len(option[3].variables))

    def _radicals(self) -> Iterator[tuple[Poly, int]]:
        """Each equation `x^2 = ...`, and the variable that it gives."""
        for equation, signs in list(self.facts.signs.items()):
            for v in equation.variables if signs == ZERO else ():
                if equation.degrees[v] == 2 and not self.facts.variables[v] & NEG:
                    _, middle, lead = coefficients(equation.raw, v)
                    if middle.is_zero() and (lead * lead).is_one():
                        yield equation, v

    def _rationalised(self, poly: Poly, strict: bool, depth: int) -> Summands | None:
        """`a - sqrt(b)` as `(a^2 - b)/(a + sqrt(b))`."""
        for equation, v in self._radicals():
            x = poly.raw.context().gen(v)
            other = Poly(poly.raw - 2 * x * poly.raw.derivative(v))
            if poly.degrees[v] == 1 and (signs := self.signs(other.whole)) in STRICT:
                other = other if signs == POS else -other
                top = Poly(_without_squares(Poly(poly.raw * other.raw), equation, v))
                if found := self._of_value(top.whole, strict, depth - 1, False):
                    return Summands((), ZERO, (equation,)) + found.times(other.whole**-1, POS)
        return None

    def _between(self, poly: Poly, strict: bool, depth: int) -> Summands | None:
        """For a share `t`, the mixture `t*P(1) + (1 - t)*P(0)`."""
        for v, a, b in poly.linear_parts:
            share = self.facts.ring.polys[v].whole
            weights = [(w, self.signs(w, False)) for w in (share, share**0 - share)]
            ends = (Poly(a.raw + b.raw), b)
            if any(s & NEG for _, s in weights) or any(map(self.samples.is_negative, ends)):
                continue
            self.left -= 2
            parts = [self._of_value(end.whole, False, depth - 1, False) for end in ends]
            if parts[0] and parts[1]:
                found = parts[0].times(*weights[0]) + parts[1].times(*weights[1])
                if not strict or found.signs == POS:
                    return found
        return None

    def _by_groups(self, poly: Poly, strict: bool) -> Summands | None:
        """`R*A + C*B`, if `A` and `B` have factors of known sign."""
        groups, signs = tuple(group.whole for group in grouped(poly)), ZERO
        for group in groups:
            if (signs := added(signs, self.signs(group))) & NEG:
                return None
        return Summands(groups, signs) if groups and not (strict and signs & ZERO) else None

    def _of_value(
        self, value: Ratio, strict: bool, depth: int, short: bool, learn: bool = True
    ) -> Summands | None:
        signs = self.signs(value, learn and not short)
        if not signs & NEG and not (strict and signs & ZERO):
            return Summands((value,) * (signs != ZERO), signs)
        if not depth or not signs & POS:
            return None
        factors = Product.of(value).factors
        doubtful = [(f, k) for f, k in factors if k % 2 and is_open(self.facts.sign(f))]
        if len(doubtful) != 1 or doubtful[0][1] < 0:
            for equation, rest in () if short or learn else self.by_equations(value):
                if len(rest.top) < len(value.top) and (
                    found := self._of_value(rest, strict, 0, False)
                ):
                    return Summands((), ZERO, (equation,)) + found
            return None
        factor = doubtful[0][0]
        rest = value * factor.whole**-1
        if (signs := self.signs(rest, False)) & NEG:
            factor, rest, signs = -factor, -rest, flipped(signs)
        if strict and signs & ZERO:
            return None
        found = self._search(factor, strict, depth, short)
        return found and found.times(rest, signs)

    def _search(self, poly: Poly, strict: bool, depth: int, short: bool) -> Summands | None:
        """With `short`, only short hypotheses are used, and the effort is not counted."""
        if not short and (found := self._by_groups(poly, strict)):
            return found
        if len(poly.raw) > LONGEST or (poly, strict, depth) in self._failed:
            return None
        if not short and (self.left <= 0 or (depth > 1 and self.samples.is_negative(poly))):
            return None
        value, sampled = poly.whole, (depth > 1 and not short) or "samples" in vars(self)
        if not short and (found := self._rationalised(poly, strict, depth)):
            return found
        for equation, rest in () if short else self.by_equations(value):
            self.left -= 1
            if found := self._of_value(rest, strict, depth - 1, short, depth > 2):
                return Summands((), ZERO, (equation,)) + found
        for bound, signs, v, a, b in self._solvable(
            set(poly.variables), False, 3 if short else LONGEST
        ):
            if sampled and not self.samples.allow(poly, v, a, b):
                continue
            if not short and self.left <= 0:
                break
            rest = _at(poly, v, a, b)
            self.left -= not short
            if (short and len(rest.top) > 3) or self.signs(rest, False) == NEG:
                continue
            if signs & NEG:
                bound, signs = -bound, flipped(signs)
            slope = (value - rest) * bound.whole**-1
            if first := self._of_value(slope, False, min(depth - 1, 1), short):
                first = first.times(bound.whole, signs)
                if last := self._of_value(rest, strict and first.signs != POS, depth - 1, short):
                    return first + last
        if not short and depth > 1 and (found := self._between(poly, strict, depth)):
            return found
        if not short:
            self._failed.add((poly, strict, depth))
        return None


@lru_cache(maxsize=4096)
def _short_sign(factor: Poly, ring: Ring, letters: tuple[int, ...], bounds: Bounds) -> int:
    """The signs of a short factor, by the signs of the letters and the short bounds; or else 0."""
    splitter = Splitter(_short_facts(ring, letters, bounds))
    for poly in (factor, -factor):
        if found := splitter._search(poly, False, 2, True):
            found = (found.signs != POS and splitter._search(poly, True, 2, True)) or found
            return found.signs if poly is factor else flipped(found.signs)
    return 0


@lru_cache(maxsize=64)
def _short_facts(ring: Ring, letters: tuple[int, ...], bounds: Bounds) -> Facts:
    known = (*zip(ring.polys, letters, strict=True), *bounds)
    return Facts(ring, frozenset()).assume(*(having(p.raw, s) for p, s in known if s != ANY))


def _without_squares(poly: Poly, equation: Poly, variable: int) -> Raw:
    """The polynomial, made linear in a variable whose square the equation gives."""
    constant, _, lead = coefficients(equation.raw, variable)
    x, square = poly.raw.context().gen(variable), -constant * lead
    parts = enumerate(coefficients(poly.raw, variable))
    return sum(c * square ** (k // 2) * x ** (k % 2) for k, c in parts)


@lru_cache(maxsize=4096)
def _at(poly: Poly, variable: int, a: Poly, b: Poly) -> Ratio:
    """The polynomial where `a*variable + b` is zero."""
    degree = max(poly.degrees[variable], 0)
    top = composed(poly.raw, variable, -b.raw, a.raw) if degree else poly.raw
    return Ratio.reduced(top, power(a.raw, degree))
