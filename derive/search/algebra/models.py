"""Exact points that meet polynomial facts, chosen one coordinate at a time."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import pairwise
from random import Random
from typing import NamedTuple

from flint import ctx, fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from derive.check.meaning.values import Value, add, multiply
from derive.check.polynomials.algebraic import Algebraic, compare, rational, real_roots, separator
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import NEG, POS, ZERO, Formula, polynomials, satisfied
from derive.check.polynomials.polynomial import Poly, Raw, over_rationals
from derive.core.proof import Chart, Forget, Proof, Solve
from derive.search.base.budget import Budget
from derive.search.base.numbers import simplest

Model = dict[int, Value]
SMALL = [fmpq(*pair) for pair in ((1, 1), (2, 1), (1, 2), (3, 1), (0, 1), (1, 3), (4, 1), (1, 10))]
MAX_DEGREE = 120  # of a polynomial whose roots are isolated


def draw(random: Random, spread: float) -> fmpq:
    """A small number, or with a larger `spread` one up to 10^spread times larger or smaller."""
    if not spread:
        return random.choice(SMALL)
    return fmpq(random.randint(1, 29), random.randint(1, 13)) * fmpq(10) ** round(
        random.triangular(-spread, spread)
    )


class Entry(NamedTuple):
    formula: Formula
    polys: list[Poly]
    variables: frozenset[int]


@lru_cache(maxsize=4096)
def _entry(formula: Formula) -> Entry:
    polys = list(dict.fromkeys(polynomials(formula)))
    return Entry(formula, polys, frozenset(v for poly in polys for v in poly.variables))


@lru_cache(maxsize=4096)
def _rational(poly: Poly) -> fmpq_mpoly:
    return over_rationals(poly.raw)


class Sampler:
    """With `whole`, integer variables get integer values; otherwise they do where it is easy."""

    def __init__(self, facts: Facts, whole: bool = False) -> None:
        self.facts, self.whole = facts, whole
        self.formulas = list(map(_entry, facts.formulas()))
        self.polys = {p: _rational(p) for entry in self.formulas for p in entry.polys}
        self.used = sorted({v for poly in self.polys for v in poly.variables})

    def sample(
        self, random: Random, spread: float | None, budget: Budget, fixed: Model | None = None
    ) -> Model | None:
        """One attempt. A `spread` of None asks for the simplest values."""
        model = {v: value for v, value in (fixed or {}).items() if isinstance(value, fmpq)}
        loose = [v for v in self.used if v not in model]
        if spread is not None:
            random.shuffle(loose)
        equations = [p for p, signs in self.facts.signs.items() if signs == ZERO]
        loose.sort(
            key=lambda v: (v not in self.facts.integers, any(p.degrees[v] == 1 for p in equations))
        )
        polys = {p: q.subs(model) if model else q for p, q in self.polys.items()}
        waiting = self.formulas
        known = set(model)
        for v in [None, *loose]:
            known.update(() if v is None else (v,))
            due = [entry for entry in waiting if entry.variables <= known]
            waiting = [entry for entry in waiting if not entry.variables <= known]
            line = {p: _univariate(polys[p], v) for entry in due for p in entry.polys}
            later = [p for e in waiting if v in e.variables for p in e.polys if v in p.variables]
            budget.spend(15 + sum(len(polys[p]) for p in later) // 3 + 8 * len(line))
            formulas = [entry.formula for entry in due]
            value = self._choose(v, formulas, line, random, spread, not later, budget)
            if value is None:
                return None
            if v is not None:
                model[v] = value
                polys.update({p: polys[p].subs({v: value}) for p in dict.fromkeys(later)})
        free = (v for v in range(len(self.facts.variables)) if v not in model)
        for v in free:
            value = fmpq(1) if spread is None else draw(random, spread)
            model[v] = fmpq(value.ceil()) if v in self.facts.integers else value
        return model

    def _choose(
        self,
        v: int | None,
        formulas: list[Formula],
        line: dict[Poly, fmpz_poly],
        random: Random,
        spread: float | None,
        last: bool,
        budget: Budget,
    ) -> Value | None:
        def meets(value: Value) -> bool:
            def sign(poly: Poly) -> int:
                if isinstance(value, Algebraic):
                    return (NEG, ZERO, POS)[compare(value, line[poly]) + 1]
                top = line[poly](value).p
                return POS if top > 0 else NEG if top else ZERO

            return all(satisfied(formula, sign) for formula in formulas)

        integer = v in self.facts.integers
        guesses = SMALL[:3] if spread is None else [draw(random, spread) for _ in range(2)]
        if spread is not None and v is not None and self.facts.variables[v] & NEG:
            guesses = [g * random.choice((1, -1)) for g in guesses]
        for guess in guesses:
            if meets(value := fmpq(guess.ceil()) if integer else guess):
                return value
        degrees = [q.degree() for q in line.values()]
        if v is None or max(degrees, default=0) > MAX_DEGREE:
            return None
        budget.spend(sum(30 + 8 * d * d for d in degrees if d > 0))
        options = [x for x in _cells(list(line.values()), random, spread, integer) if meets(x)]
        exact = [x for x in options if isinstance(x, fmpq)]
        whole = [x for x in exact if x.q == 1]
        if integer and (whole or self.whole):
            options = whole
        elif exact or not last:
            options = exact
        if spread is None:
            return min(options, key=_height, default=None)
        return random.choice(options) if options else None


def _height(value: Value) -> float:
    return abs(value.p) + value.q + (value < 0) if isinstance(value, fmpq) else math.inf


def _univariate(poly: fmpq_mpoly, v: int | None) -> fmpz_poly:
    """A positive multiple, with integer coefficients, of a polynomial in `v` alone."""
    coefficients, degree = poly.coeffs()[::-1], int(poly.total_degree())
    if len(coefficients) == 1:
        coefficients = [0] * degree + coefficients
    elif v is not None and degree >= len(coefficients):  # some power is missing
        terms = {int(powers[v]): c for powers, c in poly.terms()}
        coefficients = [terms.get(k, 0) for k in range(degree + 1)]
    return fmpq_poly(coefficients).numer()


def _cells(
    polys: list[fmpz_poly], random: Random, spread: float | None, integer: bool
) -> Iterator[Value]:
    """The real roots, and a simple number from each gap between them."""
    roots, gaps = _parted(tuple([tuple(map(int, p.coeffs())) for p in polys if p.degree() > 0]))
    yield from roots
    for a, middle, b in gaps:
        if integer:
            yield from (fmpq(math.floor(a) + 1), fmpq(math.ceil(b) - 1))
        if spread:
            near = Fraction(1, 2 + int(10 ** random.uniform(0, spread))) * (b - a)
            a, b = (a, a + near) if random.choice((True, False)) else (b - near, b)
        yield fmpq(*(simplest(a, b) if a < b else middle).as_integer_ratio())


@lru_cache(maxsize=2048)
def _parted(
    polys: tuple[tuple[int, ...], ...],
) -> tuple[list[Value], list[tuple[Fraction, Fraction, Fraction]]]:
    """The real roots, and the start, the middle and the end of each gap."""
    roots, gaps = real_roots(*(fmpz_poly(list(p)) for p in polys)), []
    for low, high in pairwise([None, *roots, None]):
        middle = _fraction(separator(low, high).plain)
        with ctx.workprec(128):
            a = min(_end(low, 1), middle) if low else middle - 1 - abs(middle)
            b = max(_end(high, -1), middle) if high else middle + 1 + abs(middle)
        gaps.append((a, middle, b))
    return [root.plain for root in roots], gaps


def _end(root: Algebraic, side: int) -> Fraction:
    if root.degree == 1:
        return _fraction(root.plain)
    return _fraction(rational(root.ball().upper() if side > 0 else root.ball().lower()))


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def value_at(raw: Raw, model: Model) -> Value:
    poly = over_rationals(raw).subs({v: x for v, x in model.items() if isinstance(x, fmpq)})
    total = fmpq(0)
    for powers, c in poly.terms():
        factors = [model[v] for v, k in enumerate(powers) for _ in range(int(k))]
        total = add(total, reduce(multiply, factors, c))
    return total


def before(step: Proof, facts: Facts, model: Model) -> Model | None:
    """A model of `facts`, from one of the facts that a step leads to."""
    if not isinstance(step, Solve | Chart | Forget):
        return model
    ring = facts.ring
    v = ring.place(step.variable)
    if isinstance(step, Forget):
        others = {w: value for w, value in model.items() if w != v}
        return Sampler(facts).sample(Random(0), None, Budget(math.inf), others)
    if isinstance(step, Solve):
        raw = ring.read(step.polynomial)
        top, bottom = -raw.subs({v: 0}), raw.derivative(v)
    else:
        upper, lower, new = ring.read(step.top), ring.read(step.bottom), ring.context.gen(v)
        top = lower.subs({v: 0}) * new - upper.subs({v: 0})
        bottom = upper.derivative(v) - lower.derivative(v) * new
    divisor = value_at(bottom, model)
    if divisor == 0:
        return None
    inverse = divisor.inverse() if isinstance(divisor, Algebraic) else 1 / divisor
    return {**model, v: multiply(value_at(top, model), inverse)}
