"""Limits: find the value from an expansion, and let the checker squeeze it."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import product

from derive.check.goal import subgoal
from derive.check.meaning.calculus import INFINITIES
from derive.check.meaning.unfolding import unfold
from derive.core.functions import defined, floor
from derive.core.proof import Bounds, Proof, Squeeze
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, INFINITY, ZERO, Term, substitute, symbol
from derive.search.analysis.continuity import by_continuity, root_order
from derive.search.analysis.expansion import Expansion, Unclear
from derive.search.base.shapes import new_name, subterms
from derive.search.methods.prover import Attempt, Prover, postponed

TALLEST = 2  # exponentials inside one another; a taller tower is left to the checker's expansions
Side = tuple[Term, Bounds]  # the value from one side, and the bounds that show it


def limits(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    proof = squeezed(prover, goal, prover.at_depth(depth))
    if proof is None and goal.claim.op in COMPARISONS:
        # Where the other side is undefined the claim fails, whatever the limit is.
        finite = [side for side in goal.claim.args if all(t.op != "limit" for t in side.walk())]
        for side in finite if len(finite) == 1 else ():
            prover.prove(subgoal(goal, defined(side)), 0)
    return proof


def squeezed(
    prover: Prover,
    goal: Statement,
    rest: Attempt,
    bounds: tuple[Term, Term] | None = None,
    between: Callable[[str, Term], Attempt] | None = None,
) -> Proof | None:
    """Replace the goal's first limit by its value. `between` proves the given `bounds`."""
    term = next((t for t in subterms(goal.claim, *goal.assumptions) if t.op == "limit"), None)
    if term is None or (bounds is None and _height(term) > TALLEST):
        return None
    body, x, point = term.args
    y = symbol(new_name("y", goal, body))
    if point in INFINITIES:
        approaches = [INFINITIES[point] * y]
    else:
        approaches = [point + side / y for side in ([term.value] if term.value else [1, -1])]
    plain = prover.at_depth(0)
    if bounds is None and (step := by_continuity(prover, goal, term, y)):
        sides = [plain] * (2 * len(approaches) + 1)
        if prover.apply(goal, step, *sides, postponed):
            return prover.apply(goal, step, *sides, rest)
    for degree, whole in product(range(5), (True, False)):
        found: list[Side | None] = []
        for approach in approaches:
            ends = [_at(t, x, approach, y) for t in bounds or (body,)]
            found.append(_side(prover, goal, y, ends, degree, whole))
        for reached, side in enumerate(found):
            if side is None or (None in found and degree not in (0, 4)):
                continue
            # On a side where the function has no values, any bounds will do.
            value = ZERO if side[0] in INFINITIES else side[0]
            each = tuple(s[1] if s else Bounds((), (), value, value) for s in found)
            step = Squeeze(term, side[0], y.value, each, reached)
            own = [between(x.value, a) if between else plain for a in approaches]
            attempts = [*(a for inner in own for a in (plain, inner)), own[reached]]
            if prover.apply(goal, step, *attempts, postponed):
                return prover.apply(goal, step, *attempts, rest)
            break
    return None


@lru_cache(maxsize=1 << 12)
def _height(term: Term) -> int:
    return (term.op == "exp" and bool(term.free)) + max(map(_height, term.args), default=0)


def _at(term: Term, x: Term, approach: Term, y: Term) -> Term:
    return unfold(substitute(term, {x.value: y if approach is 1 * y else approach}))


def _side(
    prover: Prover, goal: Statement, y: Term, ends: list[Term], degree: int, whole: bool
) -> Side | None:
    terms = subterms(*ends)
    if whole and floor(y) not in terms:
        return None

    def holds(formula: Term) -> bool:
        return prover.prove(subgoal(goal, formula), 0) is not None

    orders = [2 if t.op == "sqrt" else root_order(t) for t in terms if y.value in t.free]
    expansion = Expansion(goal, y, holds, degree, 1 if whole else math.lcm(*orders), whole)
    with suppress(Unclear):
        expanded = list(map(expansion.expand, ends))
        values, limits = zip(*_finite(expansion, expanded), strict=True)
        if values[0] in INFINITIES and len(ends) == 2:
            near = limits[0] if values[0] is INFINITY else limits[1]
            return values[0], expansion.bounds(ZERO, near)
        return values[0], expansion.bounds(limits[0], limits[-1])
    return None


def _finite(expansion: Expansion, expanded: list[Term]) -> Iterator[tuple[Term, Term]]:
    """Each term's limit, and the term (or its reciprocal) by vanishing terms."""
    for term in expanded:
        if (plain := expansion.polynomial(term)) is not None:
            yield plain
            continue
        lead = expansion.leading(term)
        if not lead.order:
            yield lead.coefficient, expansion.finite(lead)
        elif expansion.smallness(lead.order) is not None:
            yield ZERO, expansion.finite(lead)
        else:
            sign = expansion.sign(lead.coefficient)
            inverse = expansion.finite(expansion.leading(sign / term))
            yield INFINITY if sign > 0 else -INFINITY, inverse
