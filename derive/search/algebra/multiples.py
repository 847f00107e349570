"""Multiples of the constraints that add up to a contradiction, found by linear programming."""

import math
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import NEG, POS, ZERO
from derive.check.polynomials.polynomial import Poly, Raw
from derive.core.proof import Proof
from derive.search.algebra.simplex import Row, feasible
from derive.search.base.budget import Budget
from derive.search.base.plans import AT_LEAST, Planner, constraints

MAX_ENTRIES = 12_000
Product = tuple[Raw, ...]


def by_multiples(facts: Facts, budget: Budget, degree: int) -> Iterator[Proof]:
    """Each constraint is multiplied by up to `degree` variables, or by another constraint."""
    known = constraints(facts)
    if len(known) < 2:
        return
    gen, one = facts.ring.context.gen, facts.ring.one
    used = sorted({v for c in known for v in c.poly.variables})
    products: list[Product] = []
    for count in range(degree + 1):
        for chosen in combinations_with_replacement(used, count):
            m = math.prod(map(gen, chosen), start=one)
            signed = not facts.reading(Poly(m)) & NEG
            products += [(m, c.raw) for c in known if signed or c.signs == ZERO]
            products += [(-m, c.raw) for c in known if c.signs == ZERO]
            if sum(len(p[1]) for p in products) > MAX_ENTRIES or len(products) > 400:
                return
    short = [c.raw for c in known if c.signs != ZERO and len(c.raw) <= 6][:8]
    products += combinations(short, 2)
    weights = _weights(facts, products, budget)
    if weights is not None:
        used_products = [(p, w) for p, w in zip(products, weights, strict=True) if w]
        yield Planner(facts.ring).combine([[(w * a, 1), (b, 1)] for (a, b), w in used_products])


def _weights(facts: Facts, products: list[Product], budget: Budget) -> list[int] | None:
    """Weights that leave no term of the sum able to be positive, and something strict."""
    rows: dict[tuple[int, ...], dict[int, int]] = {}
    strict: dict[int, int] = {}
    for column, (a, b) in enumerate(products):
        for powers, c in (a * b).terms():
            rows.setdefault(powers, {})[column] = int(c)
        if facts.possible(a) == facts.possible(b) == POS:
            strict[column] = 1
    budget.spend(sum(map(len, rows.values())))
    at_most: list[Row] = []
    equal: list[Row] = []
    for powers, row in rows.items():
        signs = facts.reading(Poly(facts.ring.context.term(1, powers)))
        (at_most if signs in (POS, AT_LEAST) else equal).append(row)
        for column, c in row.items() if signs == POS else ():
            strict[column] = strict.get(column, 0) - c
    return feasible(at_most, equal, strict, budget, len(products))
