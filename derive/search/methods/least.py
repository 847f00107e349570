"""The tactic for `first`: the least integer meets its condition, and no smaller one does."""

from derive.check.axioms import instance
from derive.check.goal import formula
from derive.core.functions import conjuncts
from derive.core.proof import Axioms, Instance, Proof
from derive.core.statement import Statement
from derive.core.term import Term
from derive.search.base.shapes import subterms
from derive.search.methods.prover import Prover

_RIVALS = 6  # integers with which one least integer is compared


def least_integers(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    terms = subterms(goal.claim, *goal.assumptions)
    firsts = [t for t in terms if t.op == "first"][:3]
    own = [Instance("least integer", (t,)) for t in firsts]
    if not firsts or _assumed(own[0], goal):
        return None
    whole = [t for t in terms if t.operator.rounds or t.op == "first" or _is_whole(t, goal)]
    plain = [Instance("none before", (t, u)) for t in firsts for u in whole[:_RIVALS] if u is not t]
    below = [Instance("none before", (t, t - 1)) for t in firsts]
    further = [
        Instance(i.axiom, (i.arguments[0], i.arguments[1] + d)) for i in plain for d in (-1, 1)
    ]
    few = [[], *([one] for one in (*plain, *below, *further)), [*plain, *below]]
    for chosen in few:
        step = Axioms((*own, *chosen))
        if proof := prover.apply(goal, step, lambda sub: prover.algebra(sub, 0.1, solver=False)):
            return proof
    return prover.apply(goal, Axioms((*own, *plain, *below)), prover.at_depth(depth))


def _is_whole(term: Term, goal: Statement) -> bool:
    return term.op == "sym" and term.value in goal.integers


def _assumed(found: Instance, goal: Statement) -> bool:
    return conjuncts(formula(instance(found.axiom, list(found.arguments))))[0] in goal.assumptions
