"""Changes of variable that turn constraints into signs of variables: the positive orthant."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import partial
from itertools import product

from flint import fmpz_mat

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ANY, NEG, POS, ZERO, flipped, polynomials
from derive.check.polynomials.polynomial import Poly, Raw, coefficients
from derive.core.proof import HOLE, Proof
from derive.search.base.plans import (
    AT_LEAST,
    AT_MOST,
    STRICT,
    Constraint,
    Planner,
    all_polynomials,
    constraints,
)

# A lower rank is tried earlier. Its first entry is the kind:
CLEAN = 0  # the constraint goes, and leaves none behind
LEAVES_ONE = 1  # the constraint goes, and leaves one with a variable fewer
BRANCHES = 2  # needs a case split first
Ranked = tuple[tuple[int, ...], Callable[[], Proof]]


class Style(Enum):
    """Which move comes first. No order suits every problem, so the search tries each."""

    LOGIC = auto()  # splits and sums of constraints, before any change of variable
    CLEANEST = auto()
    EQUATIONS = auto()
    LONGEST = auto()


def tidying(facts: Facts) -> Proof | None:
    """Remove a variable that is zero, or turn round one that is negative."""
    plan = Planner(facts.ring)
    for v in sorted({v for poly in all_polynomials(facts) for v in poly.variables}):
        if facts.variables[v] == ZERO:
            return plan.solve(v, plan.gen(v))
        if facts.variables[v] in (NEG, AT_MOST):
            return plan.chart(v, -plan.gen(v))
    return None


def linear_moves(facts: Facts, style: Style) -> list[Ranked]:
    """A move for each variable in which a constraint is linear, the most promising first."""
    polys, found = all_polynomials(facts), []
    order: tuple[int, ...]
    for c in constraints(facts):
        for v in c.poly.variables:
            if c.poly.degrees[v] == 1:
                kind, shape, move = (_equation if c.signs == ZERO else _inequality)(facts, c, v)
                others = [p for p in polys if p.degrees[v] > 0 and p != c.poly]
                degree = max((p.degrees[v] for p in others), default=0)
                slope = len(c.line(v)[0].raw)
                order = (c.signs != ZERO, len(c.raw), v in facts.integers, shape, slope, degree)
                if style == Style.EQUATIONS and kind < BRANCHES:
                    heavy = degree > 1 and len(c.raw) > 4
                    kind = CLEAN if c.signs == ZERO else BRANCHES if heavy else LEAVES_ONE
                if style == Style.LONGEST and kind < BRANCHES:
                    kind, order = CLEAN, (c.signs != ZERO, -len(c.raw), degree, shape, slope, -v)
                found.append(((kind, *order, len(others)), move))
    return sorted(found, key=lambda ranked: ranked[0])


def _equation(facts: Facts, c: Constraint, v: int) -> tuple[int, int, Callable[[], Proof]]:
    plan, (slope, start) = Planner(facts.ring), c.line(v)
    signs = facts.possible(slope)
    if signs & ZERO:
        return BRANCHES, 0, lambda: plan.split(slope.raw, NEG | POS, plan.solve(v, c.raw))
    rest = facts.possible(start)
    value = flipped(rest) if signs == POS else rest if signs == NEG else ANY
    clean = not value & ~(facts.variables[v] | ZERO)
    return CLEAN if clean else LEAVES_ONE, 0, partial(plan.solve, v, c.raw)


def _inequality(facts: Facts, c: Constraint, v: int) -> tuple[int, int, Callable[[], Proof]]:
    plan, own = Planner(facts.ring), facts.variables[v]
    slope, rest = c.line(v)
    signs = facts.possible(slope)
    if signs not in STRICT:
        return BRANCHES, 2, partial(plan.by_sign, slope.raw, signs)
    shift = partial(plan.chart, v, c.raw)
    if own not in (POS, AT_LEAST):
        return CLEAN, 0, shift
    start = facts.possible(rest)
    if signs == POS:
        if not start & POS:
            return CLEAN, 0, shift
        if not start & NEG:
            return BRANCHES, 4, partial(plan.forget, v)
        return BRANCHES, 1, lambda: plan.split(rest.raw, AT_MOST, shift())
    if own != POS and c.signs != POS:
        return BRANCHES if start & NEG else LEAVES_ONE, 3, partial(plan.split, plan.gen(v), POS)
    return CLEAN if start == POS else LEAVES_ONE, 1, partial(_interval, plan, c, v, start)


def _interval(plan: Planner, c: Constraint, v: int, start: int) -> Proof:
    """`0 < v < a` becomes `v/(a - v) > 0`."""
    below = -c.raw.derivative(v) * plan.gen(v)
    chart = plan.chart(v, below, c.raw) if c.signs == POS else plan.chart(v, c.raw, below)
    return chart if start == POS else plan.combine([[(c.raw, 1)], [(below, 1)]], chart)


def reductions(facts: Facts) -> Iterator[Proof]:
    """Lower the degree of the other polynomials by an equation that cannot be solved."""
    polys = all_polynomials(facts)
    for c in constraints(facts):
        v = c.poly.variables[-1]  # always the last, so that no reduction undoes another
        degree = c.poly.degrees[v]
        lowers = any(p.degrees[v] >= degree > 1 and p != c.poly for p in polys)
        if c.signs == ZERO and lowers and not facts.possible(coefficients(c.raw, v)[-1]) & ZERO:
            yield Planner(facts.ring).reduce(v, c.raw)


def eliminations(facts: Facts) -> list[tuple[int, Callable[[], Proof]]]:
    """Fourier-Motzkin: each lower bound of a variable lies below each upper one.

    Each move comes with the number of constraints that it adds, on balance.
    """
    known, plan, found = constraints(facts), Planner(facts.ring), []
    stuck = {v for formula in facts.pending for p in polynomials(formula) for v in p.variables}
    for v in sorted({v for c in known for v in c.poly.variables} - stuck):
        own = [c for c in known if c.poly.degrees[v] > 0]
        if len(own) < 3 or any(c.poly.degrees[v] > 1 or c.signs == ZERO for c in own):
            continue
        raws = [c.raw for c in own]
        if facts.variables[v] in (POS, AT_LEAST) and not any(
            (r - plan.gen(v)).is_constant() for r in raws
        ):
            raws.append(plan.gen(v))
        slopes = [facts.possible(raw.derivative(v)) for raw in raws]
        if all(slope in STRICT for slope in slopes):
            lower, upper = (
                [r for r, s in zip(raws, slopes, strict=True) if s == side] for side in (POS, NEG)
            )
            if len(pairs := list(product(lower, upper))) <= 12:
                found.append((len(pairs) - len(own), partial(_eliminated, plan, v, pairs)))
    return sorted(found, key=lambda entry: entry[0])


def _eliminated(plan: Planner, v: int, pairs: list[tuple[Raw, Raw]]) -> Proof:
    proof = plan.forget(v)
    for low, high in pairs:
        products = [[(-high.derivative(v), 1), (low, 1)], [(low.derivative(v), 1), (high, 1)]]
        proof = plan.combine(products, proof)
    return proof


def rescaling(facts: Facts) -> Proof | None:
    """Measure the other variables in units of one that then drops out."""
    polys = all_polynomials(facts)
    used = sorted({v for poly in polys for v in poly.variables})
    if len(used) < 2 or sum(len(poly.raw) for poly in polys) > 3000:
        return None
    for weights in _gradings(polys, used):
        for unit in reversed(used):
            scale = weights[unit]
            if (
                scale
                and facts.variables[unit] == POS
                and not any(w % scale for w in weights.values())
            ):
                if any(w and v in facts.integers for v, w in weights.items()):
                    break
                plan, proof = Planner(facts.ring), HOLE
                for v in used:
                    if v != unit and (k := weights[v] // scale):
                        x, m = plan.gen(v), plan.gen(unit) ** abs(k)
                        top, bottom = (x, m) if k > 0 else (x * m, None)
                        proof = plan.chart(v, top, bottom, proof)
                if proof is not HOLE:
                    return proof
    return None


def _gradings(polys: list[Poly], used: list[int]) -> Iterator[dict[int, int]]:
    """Weights for the variables under which every polynomial is homogeneous."""
    rows = []
    for poly in polys:
        first, *others = poly.raw.monoms()
        rows += [[powers[v] - first[v] for v in used] for powers in others]
    if rows:
        matrix = fmpz_mat(rows)
        basis, count = (matrix.transpose() * matrix).nullspace()
        for column in range(count):
            yield {v: int(basis[row, column]) for row, v in enumerate(used)}
