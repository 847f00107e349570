"""Algebra for a goal that holds many linear equations between sums."""

from derive.check.polynomials import algebra
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ZERO
from derive.core.proof import Algebra, Proof, Solve
from derive.core.statement import Statement
from derive.search.algebra.polynomials import Problem
from derive.search.base.plans import size
from derive.search.methods.prover import QUICK, Prover


def _solvable(facts: Facts, places: list[int]) -> Solve | None:
    equations = [poly for poly, signs in facts.signs.items() if signs == ZERO]
    for poly in sorted(equations, key=lambda poly: len(poly.raw)):
        for place, slope, _ in poly.linear_parts:
            if place in places and not facts.possible(slope.raw) & ZERO:
                return Solve(facts.ring.names[place], facts.ring.write(poly.raw))
    return None


def eliminating(prover: Prover, goal: Statement) -> Proof | None:
    """Solve for the sums and the products first, and only then search."""
    whole = prover.problem(goal)
    if whole is None:
        return None
    atoms, facts, steps = whole.translation.atoms.atoms, whole.facts, list[Solve]()
    places = [place for place, atom in atoms.items() if atom.kind in ("sum", "product")]
    while not facts.impossible and (step := _solvable(facts, places)):
        (facts,), steps = algebra.subgoals(facts, step), [*steps, step]
        prover.budget.spend(40 + 4 * size(facts))
    rest = Problem(whole.translation, facts) if steps else whole
    rest.work(prover.budget, max(QUICK, prover.effort.work / 10))
    proof = rest.proof
    for step in reversed(steps):
        proof = proof and step.followed_by([proof])
    return proof and Algebra(then=(proof,))
