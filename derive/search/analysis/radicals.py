"""A sum of several radicals that is tight where all its symbols are equal.

Each radical gives way to a rational function that touches it there: the arithmetic mean of `q` and
`P/q` lies above `sqrt(P)`, and the harmonic mean below.
"""

from collections.abc import Iterator
from functools import partial

from derive.check.goal import subgoal
from derive.check.meaning.evaluate import meets
from derive.core.functions import Eq, constant, total
from derive.core.operators import INEQUALITIES
from derive.core.proof import Keep, Lemma, Proof
from derive.core.statement import Statement
from derive.core.term import ONE, Term, number, rewrite, substitute, symbol
from derive.search.base.shapes import normal_form, solved, special, subterms
from derive.search.methods.prover import Prover
from derive.search.methods.structure import generalisation
from derive.search.sums.script import Script

FEWEST = 3  # radicals on one side; fewer are squared away by algebra


def radicals(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    sides = goal.claim.args if depth and goal.claim.op in INEQUALITIES else ()
    if all(len(_roots(side)) < FEWEST for side in sides) or special(goal):
        return None
    centre = next(_centres(goal), None)
    return None if centre is None else prover.guess(partial(_by_means, prover, goal, centre))


def _roots(term: Term) -> list[Term]:
    return [t for t in subterms(term) if t.op == "sqrt" and t.free]


def _centres(goal: Statement) -> Iterator[Term]:
    """Common values of the symbols at which the sides meet. With no constraint, their mean."""
    names = sorted(goal.claim.free)
    equal = dict.fromkeys(names, symbol(names[0]))
    fixed = [solved(substitute(a, equal), names[0]) for a in goal.assumptions if a.op == "="]
    for value in (v for v in (*fixed, ONE) if v is not None and constant(v)):
        if meets(Eq(*goal.claim.args), dict.fromkeys(names, value)):
            yield value if fixed else total(map(symbol, names)) / number(len(names))


def _by_means(prover: Prover, goal: Statement, centre: Term) -> Proof | None:
    script, there, sides = Script(prover, goal), dict.fromkeys(goal.claim.free, centre), []
    for side, larger in zip(goal.claim.args, (1, -1), strict=True):
        relation = ">=" if larger in goal.claim.operator.signs else "<="
        parts = list(side.args if side.op == "+" else [side])
        for place, part in enumerate(parts):
            for root in _roots(part)[:1]:
                square, q = root.args[0], normal_form(goal, substitute(root, there))
                both, twice = square + normal_form(goal, q**2), normal_form(goal, 2 * q)
                means = both / twice, twice * square / both
                bounds = (Term(relation, (part, rewrite(part, root, mean))) for mean in means)
                bound = next((b for b in bounds if prover.quickly(subgoal(goal, b))), None)
                if bound is None:
                    return None
                script.take(Lemma(bound), lambda g: _alone(prover, goal, g))
                parts[place] = bound.args[1]
        sides.append(total(parts))
    weaker = Term(goal.claim.op, tuple(sides))
    if _roots(weaker):
        return None
    if not script.take(Lemma(weaker), lambda g: _alone(prover, goal, g)):
        return None
    return script.ending(generalisation(prover, script.goal, 0))


def _alone(prover: Prover, goal: Statement, side: Statement) -> Proof | None:
    """Under the goal's own assumptions."""
    return prover.apply(side, Keep(tuple(range(len(goal.assumptions)))), prover.at_depth(0))
