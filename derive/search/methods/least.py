"""The tactic for `first`: the least integer meets its condition, and no smaller one does.

The condition is often hard, so it is proved apart, or taken as a fact about a new symbol.
"""

from collections.abc import Iterator

from derive.check.axioms import instance
from derive.check.goal import formula, subgoal
from derive.check.meaning.series import is_integer
from derive.core.functions import And, conjuncts, defined
from derive.core.proof import Axioms, Instance, Keep, Lemma, Proof
from derive.core.statement import Statement
from derive.core.term import Term, substitute
from derive.search.base.shapes import new_name, subterms
from derive.search.methods.prover import Attempt, Prover
from derive.search.methods.structure import hidden

_RIVALS = 4  # integers with which one least integer is compared


def least_integers(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    wanted = [t for t in subterms(goal.claim) if t.op == "first"]
    for least in wanted:
        for rival in _rivals(least, goal):
            if proof := _bounded(prover, goal, least, rival, depth):
                return proof
    firsts = [t for t in subterms(goal.claim, *goal.assumptions) if t.op == "first"]
    return _named(prover, goal, firsts[-1], depth) if firsts else None


def _rivals(least: Term, goal: Statement) -> Iterator[Term]:
    """The integers of the goal, the claim's own first, and their neighbours."""
    terms = subterms(goal.claim, *goal.assumptions)
    whole = (t for t in terms if t.operator.rounds or t.op in ("first", "sym"))
    found = [
        t for t in whole if least not in subterms(t) and (t.op != "sym" or t.value in goal.integers)
    ]
    yield from (t for u in found[:_RIVALS] for t in (u, u - 1, u + 1))


def _meets(least: Term, t: Term) -> Term:
    condition, n, low = least.args
    return And(is_integer(t), t >= low, substitute(condition, {n.value: t}))


def _bounded(prover: Prover, goal: Statement, least: Term, t: Term, depth: int) -> Proof | None:
    """The claim follows from `least <= t`, because `t` meets the condition."""
    if (least <= t) in goal.assumptions or not prover.quickly(
        subgoal(goal, goal.claim, least <= t, least >= least.args[2])
    ):
        return None
    step = Axioms((Instance("none before", (least, t)), Instance("least integer", (least,))))

    def apart(sub: Statement) -> Proof | None:
        kept = (k for k, a in enumerate(sub.assumptions) if least not in subterms(a))
        return prover.apply(sub, Keep(tuple(kept)), prover.at_depth(depth))

    def cited(sub: Statement) -> Proof | None:
        return prover.apply(sub, step, prover.quickly)

    return prover.apply(goal, Lemma(_meets(least, t)), apart, cited)


def _named(prover: Prover, goal: Statement, least: Term, depth: int) -> Proof | None:
    """Go on with a symbol that meets the condition, and below which the goal's integers do not."""
    name = new_name("m", goal, least)

    def exists(sub: Statement) -> Proof | None:
        attempts = (_bounded(prover, sub, least, t, depth) for t in _rivals(least, goal))
        return prover.quickly(sub) or next(filter(None, attempts), None)

    def then(rivals: list[Term]) -> Attempt:
        before = tuple(Instance("none before", (least, t)) for t in rivals)
        own = Instance("least integer", (least,))
        spent = conjuncts(formula(instance(own.axiom, [least])))

        def forget(sub: Statement) -> Proof | None:
            kept = tuple(k for k, a in enumerate(sub.assumptions) if a not in spent)
            return prover.apply(sub, Keep(kept), rename)

        def rename(sub: Statement) -> Proof | None:
            return hidden(prover, sub, name, least, prover.at_depth(0), prover.at_depth(depth))

        def state(sub: Statement) -> Proof | None:
            return prover.apply(sub, Lemma(_meets(least, least)), prover.quickly, forget)

        return lambda sub: prover.apply(sub, Axioms((own, *before)), state)

    def named(sub: Statement) -> Proof | None:
        rivals = list(_rivals(least, goal))
        choices = ([], [least - 1], *([t] for t in rivals), *[[least - 1, *rivals]] * bool(rivals))
        return next(filter(None, (then(chosen)(sub) for chosen in choices)), None)

    return prover.apply(goal, Lemma(defined(least)), exists, named)
