"""Algebra for a goal that holds many linear equations between sums."""

from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ZERO
from derive.core.proof import Algebra, Proof
from derive.core.statement import Statement
from derive.search.algebra.lowering import followed
from derive.search.algebra.polynomials import Problem
from derive.search.base.plans import Planner
from derive.search.methods.prover import QUICK, Prover


def _solvable(facts: Facts, places: list[int]) -> Proof | None:
    equations = [poly for poly, signs in facts.signs.items() if signs == ZERO]
    for poly in sorted(equations, key=lambda poly: len(poly.raw)):
        for place, slope, _ in poly.linear_parts:
            if place in places and not facts.possible(slope.raw) & ZERO:
                return Planner(facts.ring).solve(place, poly.raw)
    return None


def eliminating(prover: Prover, goal: Statement) -> Proof | None:
    """Solve for the sums and the products first, and only then search."""
    if (whole := prover.problem(goal)) is None:
        return None
    atoms = whole.translation.atoms.atoms
    places = [place for place, atom in atoms.items() if atom.kind in ("sum", "product")]

    def settled(facts: Facts) -> Proof | None:
        if plan := _solvable(facts, places):
            return followed(facts, plan, settled, prover.budget)
        rest = whole if facts is whole.facts else Problem(whole.translation, facts)
        rest.work(prover.budget, max(QUICK, prover.effort.work / 10))
        return rest.proof

    proof = whole.proof or settled(whole.facts)
    return proof and Algebra(then=(proof,))
