"""Polynomial facts in three variables, brought down to two, where z3 is far quicker."""

from collections.abc import Callable, Iterator

from derive.check.polynomials import algebra
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import NEG, POS, ZERO
from derive.check.polynomials.polynomial import Raw, coefficients
from derive.core.proof import HOLE, Proof
from derive.search.algebra import charts
from derive.search.algebra.polynomials import Problem
from derive.search.base.budget import Budget
from derive.search.base.plans import CLASH, Planner, all_polynomials, constraints, size

OWN_WORK = 3_000  # for a certificate of each case, before z3 is asked
MAX_STEPS = 8


def _used(facts: Facts) -> list[int]:
    return sorted({v for poly in all_polynomials(facts) for v in poly.variables})


def _degrees(raw: Raw) -> set[int]:
    return {int(sum(powers)) for powers in raw.monoms()}


def _plans(facts: Facts) -> Iterator[Proof]:
    """Solve an equation, or measure the variables in units of one, which then drops out."""
    plan, used = Planner(facts.ring), _used(facts)
    yield from filter(None, [charts.tidying(facts)])
    equations = [c for c in constraints(facts) if c.signs == ZERO]
    for c in equations:
        for v, slope, _ in c.poly.linear_parts:
            solving = plan.solve(v, c.raw)
            doubtful = facts.possible(slope.raw) & ZERO
            yield plan.split(slope.raw, NEG | POS, solving) if doubtful else solving
        for v in c.poly.variables:  # after the change of units, the equation only fixes the unit
            *lower, lead = coefficients(c.raw, v)
            exponents = {powers[v] for p in all_polynomials(facts) for powers in p.raw.monoms()}
            if not any(k % len(lower) for k in exponents):
                reducing = plan.reduce(v, c.raw).followed_by([plan.forget(v)])
                doubtful = facts.possible(lead) & ZERO
                yield plan.split(lead, NEG | POS, reducing) if doubtful else reducing
    scaled = all(len(_degrees(poly.raw)) == 1 for poly in all_polynomials(facts))
    if scaled or any(len(_degrees(c.raw)) == 2 for c in equations):
        unit = max(used, key=lambda v: facts.variables[v] == POS)
        if facts.variables[unit] != POS:
            yield plan.by_sign(plan.gen(unit), facts.variables[unit])
        proof = HOLE
        for v in (v for v in used if v != unit):
            proof = plan.chart(v, plan.gen(v), plan.gen(unit), proof)
        yield proof


def followed(
    facts: Facts, plan: Proof, settle: Callable[[Facts], Proof | None], budget: Budget
) -> Proof | None:
    """The plan, with each of its holes filled."""
    if facts.impossible:
        return CLASH
    if plan is HOLE:
        return settle(facts)
    budget.spend(40 + 4 * size(facts))
    proofs = []
    for case, then in zip(algebra.subgoals(facts, plan), plan.then, strict=True):
        if (proof := followed(case, then, settle, budget)) is None:
            return None
        proofs.append(proof)
    return plan.followed_by(proofs)


def lowered(whole: Problem, budget: Budget, effort: int) -> Proof | None:
    """`effort` is z3's count for each case."""

    def settled(facts: Facts, steps: int) -> Proof | None:
        if len(_used(facts)) > 2 and steps < MAX_STEPS:
            if plan := next(_plans(facts), None):
                return followed(facts, plan, lambda case: settled(case, steps + 1), budget)
            if not steps:
                return None
        problem = Problem(whole.translation, facts)
        problem.work(budget, OWN_WORK)
        problem.ask(budget, "nlsat", effort, 3)
        return problem.proof

    return settled(whole.facts, 0) if len(_used(whole.facts)) == 3 else None
