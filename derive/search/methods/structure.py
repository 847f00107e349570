"""Tactics that follow the form of a goal: its connectives, its equations, its shared parts."""

from collections import Counter
from functools import lru_cache

from derive.check.goal import subgoal, unknown
from derive.check.meaning.evaluate import meets
from derive.core.functions import Eq, conjuncts
from derive.core.proof import HOLE, Evaluate, Given, Keep, Lemma, Let, Parts, Proof, Put, Suppose
from derive.core.statement import Statement
from derive.core.term import Term, symbol
from derive.search.base.shapes import new_name, special, subterms
from derive.search.methods.prover import Attempt, Prover

LIGHT = 30  # subterms


def immediate(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    if not unknown(goal, conjuncts(goal.claim)):
        return Given()
    if goal.claim.free:
        return None
    if meets(goal.claim, {}):
        return Evaluate()
    return None if goal.assumptions else False


def connectives(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    """Splitting a claim loses nothing, so no other tactic need see it whole."""
    if goal.claim.op not in ("and", "<->", "->"):
        return None
    step = Suppose() if goal.claim.op == "->" else Parts()
    if isinstance(step, Parts) and prover.effort.depth == 0:
        # One false part may come after a hard one, so each gets its first look.
        prover.apply(goal, step, lambda part: prover.prove(part, depth) or HOLE)
    return prover.apply(goal, step, prover.at_depth(depth)) or False


def substitution(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Use an equation for a symbol that occurs where algebra cannot reach it."""
    terms = [
        t for t in subterms(goal.claim, *goal.assumptions) if t.operator.rounds or t.operator.binds
    ]
    hidden = frozenset().union(*(t.free for t in (*special(goal), *terms)))
    for equation in goal.assumptions:
        for x, value in (equation.args, equation.args[::-1]) if equation.op == "=" else ():
            if x.op == "sym" and x.value in hidden and x.value not in value.free:
                if x.value in goal.integers and value.op not in (
                    "num",
                    "sym",
                    "floor",
                    "ceil",
                    "+",
                ):
                    continue
                return prover.apply(goal, Put(x.value, value), prover.at_depth(depth))
    return None


def lightness(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Try a small claim under the small assumptions alone, before the large ones are translated."""
    weights = [_weight(a) for a in goal.assumptions]
    for limit in (LIGHT, 4 * LIGHT + _weight(goal.claim)):
        kept = [k for k, weight in enumerate(weights) if weight <= limit]
        dropped = sum(weight for weight in weights if weight > limit)
        worthwhile = dropped > 2 * _weight(goal.claim) + 2 * LIGHT
        step = Keep(tuple(kept))
        if worthwhile and (proof := prover.apply(goal, step, prover.quickly)):
            return proof
    return None


@lru_cache(maxsize=4096)
def _weight(formula: Term) -> int:
    cases = ("root", "->", "or", "entails")
    return sum(LIGHT if t.operator.branching or t.op in cases else 1 for t in formula.walk())


def relevance(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """First try without the assumptions that seem only to introduce some other quantity."""
    kept = list(goal.assumptions)
    while True:
        long = [a for a in kept if a.depth > 3 or a.op == "="]
        names = frozenset().union(*(a.free for a in kept)) - goal.claim.free
        uses = {name: [a for a in long if name in a.free] for name in sorted(names)}
        private = [n for n, own in uses.items() if len(own) == 1 and own[0].op == "="]
        private = [
            n for n in private if uses[n][0].free.isdisjoint(goal.claim.free - _common(long))
        ]
        if not private:
            break
        kept = [a for a in kept if private[0] not in a.free]
    if len(kept) == len(goal.assumptions) or not goal.claim.free:
        return None
    step = Keep(tuple(map(goal.assumptions.index, kept)))
    return prover.apply(goal, step, lambda fewer: prover.algebra(fewer, 0.6, solver=False))


def _common(formulas: list[Term]) -> set[str]:
    """The symbols that occur in several formulas."""
    counts = Counter(name for formula in formulas for name in formula.free)
    return {name for name, count in counts.items() if count > 1}


def polynomial(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    """Our own search. If it meets the facts, and they are the whole story, the goal is false."""
    share = 1 if depth == prover.effort.depth else 0.3
    proof = prover.algebra(goal, 0.1 if special(goal) else share, solver=False)
    if proof is None and special(goal):
        proof = prover.relaxed(goal, share)
    if proof is None and prover.suspect(goal) and not special(goal):
        # The closed form of a sum may leave a point out, which a substitution can reach.
        return None if any(t.op == "sum" for t in subterms(goal.claim)) else False
    return proof


def solver(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    proof = prover.algebra(goal, 1 if depth == prover.effort.depth else 0.2)
    if proof is None:
        prover.suspect(goal)
    return proof


def hidden(
    prover: Prover, goal: Statement, name: str, term: Term, side: Attempt, rest: Attempt
) -> Proof | None:
    """Show that a term is defined, name it, and drop the equation that says what it was."""

    def forgetting(named: Statement) -> Proof | None:
        kept = [k for k, a in enumerate(named.assumptions) if a is not Eq(symbol(name), term)]
        return prover.apply(named, Keep(tuple(kept)), rest)

    return prover.apply(goal, Let(name, term), side, forgetting)


def generalisation(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Forget what the large terms are that the claim shares with its assumptions."""
    uses = [set(subterms(formula)) for formula in (goal.claim, *goal.assumptions)]
    shared = {
        t
        for t in subterms(goal.claim, *goal.assumptions)
        if t.depth > 2 and t.free and not t.is_formula and sum(t in used for used in uses) > 1
    }
    outermost = _outermost(shared, goal.claim, *goal.assumptions)
    if shared.isdisjoint(uses[0]) or len(outermost) > 12:
        return None

    def naming(terms: list[Term]) -> Attempt:
        def attempt(sub: Statement) -> Proof | None:
            if not terms:
                return prover.algebra(sub, 0.3, solver=False)
            name = new_name("w", sub, *terms)
            return hidden(prover, sub, name, terms[0], prover.at_depth(0), naming(terms[1:]))

        return attempt

    def signed(terms: list[Term]) -> Attempt:
        def attempt(sub: Statement) -> Proof | None:
            if not terms:
                return naming(outermost)(sub)
            if prover.quickly(subgoal(goal, terms[0] > 0)) is None:
                return signed(terms[1:])(sub)
            return prover.apply(sub, Lemma(terms[0] > 0), prover.quickly, signed(terms[1:]))

        return attempt

    return naming(outermost)(goal) or (signed(outermost)(goal) if depth else None)


def _outermost(shared: set[Term], *formulas: Term) -> list[Term]:
    """The shared terms that occur outside all others, the deepest first."""
    found: dict[Term, None] = {}
    seen, stack = set(), list(formulas)
    while stack:
        term = stack.pop()
        if term in shared:
            found[term] = None
        elif term not in seen:
            seen.add(term)
            stack.extend(term.args)
    return sorted(found, key=lambda term: -term.depth)
