"""Ways to show that a polynomial of mixed coefficients keeps its sign on the orthant."""

from collections.abc import Iterator
from itertools import combinations

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ANY, NEG, POS, ZERO, polynomials
from derive.check.polynomials.polynomial import Poly, Raw, coefficients, composed
from derive.core.proof import HOLE, Line, Proof
from derive.search.base.budget import Budget
from derive.search.base.plans import AT_LEAST, Constraint, Planner, all_polynomials, constraints

ORTHANT = (POS, AT_LEAST)


def lines(facts: Facts) -> Iterator[Proof]:
    """Isolate the real roots, for a variable with nonlinear facts of its own."""
    degrees: dict[int, int] = {}
    for formula in facts.formulas():
        polys = list(polynomials(formula))
        if len(variables := {v for poly in polys for v in poly.variables}) == 1:
            (v,) = variables
            degrees[v] = degrees.get(v, 0) + sum(p.degrees[v] for p in polys if not p.is_variable)
    for v, degree in degrees.items():
        if 2 <= degree <= 300:
            yield Line(facts.ring.names[v])


def _targets(facts: Facts) -> Iterator[tuple[Constraint, Raw]]:
    """Polynomials known to be at most zero, whose positivity would be a contradiction."""
    for c in reversed(constraints(facts)[-3:]):
        yield c, -c.raw
        if c.signs == ZERO:
            yield c, c.raw


def by_coefficients(facts: Facts, budget: Budget) -> Iterator[Proof]:
    """Show that each coefficient of the powers of one variable is at least zero."""
    plan, found = Planner(facts.ring), []
    for c, raw in _targets(facts):
        for v in c.poly.variables:
            if (
                facts.variables[v] in ORTHANT
                and len(c.poly.variables) > 1
                and c.poly.degrees[v] < 30
            ):
                budget.spend(len(raw) * 3)
                parts = [(k, p) for k, p in enumerate(coefficients(raw, v)) if not p.is_zero()]
                signs = [facts.possible(p) for _, p in parts]
                doubtful = [p for (_, p), s in zip(parts, signs, strict=True) if s & NEG]
                if all(s & POS for s in signs) and len(doubtful) <= 6:
                    found.append((len(doubtful), v, parts, doubtful))
    for _, v, parts, doubtful in sorted(found, key=lambda entry: entry[0])[:4]:
        products = [[(p, 1), (plan.gen(v) ** k, 1)] for k, p in parts]
        proof = plan.combine(products)
        for part in reversed(doubtful):
            proof = plan.split(part, AT_LEAST, proof, plan.forget(v))
        yield proof


def by_discriminant(facts: Facts) -> Iterator[Proof]:
    """Complete the square: a*x^2 + b*x + c <= 0 with a > 0 needs 4*a*c <= b^2."""
    plan, polys = Planner(facts.ring), all_polynomials(facts)
    for c, raw in _targets(facts):
        shared = {v: sum(p.degrees[v] > 0 for p in polys) for v in c.poly.variables}
        quadratic = [v for v in c.poly.variables if c.poly.degrees[v] == 2 and len(raw) < 1500]
        for v in sorted(quadratic, key=lambda v: (shared[v], facts.variables[v] != ANY)):
            (_, b, a), x = coefficients(raw, v), plan.gen(v)
            leading, middle = facts.possible(a), facts.possible(b)
            if not leading & POS or len(c.poly.variables) == 1:
                continue
            square = [[(4 * a, 1), (-raw, 1)], [(2 * a * x + b, 2)]]
            proof = plan.combine(square, plan.forget(v))
            if facts.variables[v] in ORTHANT and middle & POS:
                rising = [[(-raw, 1)], [(a, 1), (x, 2)], [(b, 1), (x, 1)]]
                dropped = plan.combine(rising, plan.forget(v))
                proof = plan.split(b, NEG, proof, dropped) if middle & NEG else dropped
            if leading & ZERO:
                proof = plan.split(a, NEG | POS, proof if not leading & NEG else HOLE)
            yield plan.split(a, POS, proof) if leading == NEG | POS else proof


def by_polya(facts: Facts, budget: Budget) -> Iterator[Proof]:
    """Multiply by a power of 1 + x + y + ..., until the coefficients have one sign."""
    for c in constraints(facts)[-1:]:
        if all(facts.variables[v] in ORTHANT for v in c.poly.variables):
            plan = Planner(facts.ring)
            simplex, product = sum(map(plan.gen, c.poly.variables), facts.ring.one), c.raw
            for k in range(1, 9):
                if len(product) > 1500:
                    return
                product *= simplex
                budget.spend(len(product) // 4)
                if not facts.reading(Poly(product)) & c.signs:
                    yield plan.combine([[(c.raw, 1), (simplex**k, 1)]])
                    return


def by_order(facts: Facts, budget: Budget) -> Iterator[Proof]:
    """Split on which of two variables, or of a variable and 1, is larger."""
    plan, one = Planner(facts.ring), facts.ring.one
    for c in constraints(facts)[-1:]:
        usable = [v for v in c.poly.variables if facts.variables[v] in ORTHANT]
        if len(usable) > 9:
            return
        options = []
        for v, w in [*combinations(usable, 2), *((v, None) for v in usable)]:
            x, y = plan.gen(v), one if w is None else plan.gen(w)
            above = composed(c.raw, v, x + y, one)
            below = composed(c.raw, v, x, x + 1) if w is None else composed(c.raw, w, x + y, one)
            budget.spend(len(above) + len(below) + 20)
            low = plan.chart(v, x, 1 - x) if w is None else plan.chart(w, y - x)
            proof = plan.split(x - y, AT_LEAST, plan.chart(v, x - y), low)
            options.append((_disorder(above) + _disorder(below), proof))
        yield from (proof for _, proof in sorted(options, key=lambda option: option[0])[:2])


def _disorder(raw: Raw) -> float:
    """How far a polynomial is from having no positive coefficient."""
    values = raw.coeffs()
    wrong = [c for c in values if c > 0]
    if not wrong:
        return 0
    weight = int(1000 * sum(wrong) // sum(map(abs, values))) / 1000
    return 0.05 + len(wrong) / len(values) + weight


def by_quadrant(facts: Facts) -> Iterator[Proof]:
    """Split on the sign of a variable that has none."""
    plan = Planner(facts.ring)
    for c in reversed(constraints(facts)):
        for v in c.poly.variables:
            if facts.variables[v] & POS and facts.variables[v] & NEG:
                yield plan.split(plan.gen(v), AT_LEAST)
                return


def by_side(facts: Facts, integers: bool = False) -> Iterator[Proof]:
    """Split on the sign of a polynomial that is known only not to be zero."""
    for poly, signs in reversed(facts.signs.items()):
        wanted = not integers or facts.integers.issuperset(poly.variables)
        if wanted and signs == NEG | POS == facts.sign(poly):
            yield Planner(facts.ring).split(poly.raw, POS)


def by_face(facts: Facts) -> Iterator[Proof]:
    """Split off the face on which a variable is zero, where a weak sign is all that is missing."""
    plan = Planner(facts.ring)
    for poly, signs in facts.signs.items():
        if facts.reading(poly) & signs == ZERO:
            for v in poly.variables:
                if facts.variables[v] & ZERO:
                    yield plan.split(plan.gen(v), NEG | POS)
                    return
