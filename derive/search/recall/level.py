"""A goal with some of its named terms left unopened, and the proof that goes with that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from derive.check.axioms import entails
from derive.check.goal import assuming, subgoal, unknown
from derive.check.replay import subgoals
from derive.core.functions import conjuncts
from derive.core.proof import Given, Keep, Let, Proof, Use
from derive.core.statement import Statement
from derive.core.term import Term, rewrite, symbol
from derive.search.base.shapes import new_name
from derive.search.methods.prover import Attempt, Prover
from derive.search.recall.matching import Instance, Names
from derive.search.recall.sketch import Sketch, whole_power
from derive.search.recall.subjects import outermost

FEW = 4  # instances in a try on which z3 has no advice


class Enough(NamedTuple):
    """The assumptions and the instances that a claim needs."""

    own: list[Term]
    cited: list[Instance]


class Lacking(NamedTuple):
    rough: bool  # z3 was not told everything, so the claim may still follow
    effort: int  # z3's own count


@dataclass(frozen=True)
class Level:
    """One way to look at a goal: with these names opened, and the others closed."""

    prover: Prover
    names: Names
    heard: dict[object, Enough | Lacking]  # z3's answers, which serve later rounds too
    opened: frozenset[str] = frozenset()
    instances: tuple[Instance, ...] = ()

    def is_closed(self, term: Term) -> bool:
        return any(name.value.name not in self.opened for name in self.names.of.get(term, ()))

    def closed(self, terms: Sequence[Term]) -> list[Term]:
        return outermost(terms, self.is_closed)

    def visible(self, terms: Sequence[Term]) -> list[Term]:
        """The parts of some terms, down to those that are closed."""
        found, stack = dict[Term, None](), list(terms)
        while stack:
            if (term := stack.pop()) not in found:
                found[term] = None
                stack += () if self.is_closed(term) else term.args
        return list(found)

    def near(self, goal: Statement) -> list[Instance]:
        """A few instances that speak only of closed terms of the goal: those on the deepest."""
        own = set(self.closed([goal.claim, *goal.assumptions]))

        def depth(instance: Instance) -> int:
            named = [term for term in self.visible([instance.claim]) if self.names.of.get(term)]
            shared = [term.depth for term in named if term in own]
            inside = all(map(self.is_closed, named)) and max(shared, default=0) >= max(
                (term.depth for term in named), default=0
            )
            return max(shared) if shared and inside else 0

        return sorted(filter(depth, self.instances), key=depth)[-FEW:]

    def advice(self, goal: Statement) -> Enough | Lacking:
        key = goal, self.instances, tuple(self.closed(self._terms(goal)))
        if key not in self.heard:
            self.heard[key] = self._asked(goal)
        return self.heard[key]

    def _terms(self, goal: Statement) -> list[Term]:
        cited = (term for i in self.instances for term in (*i.premises, i.claim))
        return [goal.claim, *goal.assumptions, *cited]

    def _asked(self, goal: Statement) -> Enough | Lacking:
        signs = [a for a in goal.assumptions if _is_sign(a)]
        own = [a for a in goal.assumptions if a not in signs]
        facts = [*own, *(entails(*i.premises, i.claim) for i in self.instances)]
        sketch = Sketch(self.is_closed, goal.integers)
        places = sketch.needed(goal.claim, signs, facts, self.prover.budget)
        if places is None:
            return Lacking(sketch.rough, sketch.effort)
        cited = [self.instances[k - len(own)] for k in places if k >= len(own)]
        return Enough([own[k] for k in places if k < len(own)], cited)

    def advised(self, own: list[Term] | None, cited: list[Instance]) -> Attempt:
        """Cite some instances, and go on with the assumptions that z3 chose, or else with all."""

        def rest(goal: Statement) -> Proof | None:
            if own is None:
                return self.narrowed(goal, goal.assumptions)
            return self.settled(goal) if cited else self.narrowed(goal, own)

        return lambda goal: self.citing(goal, cited, rest)

    def citing(self, goal: Statement, instances: list[Instance], rest: Attempt) -> Proof | None:
        """Assume each instance: outright if its premises can be shown, or else where they hold."""
        for instance in instances:
            if (premises := self._premises(goal, instance)) is not None:
                others = [other for other in instances if other is not instance]
                step = Use(instance.id, dict(instance.values), conditional=False)
                proof = self.citing(assuming(goal, instance.claim), others, rest)
                return proof and step.followed_by([premises, proof])
        if not instances:
            return rest(goal)
        step = Use(instances[0].id, dict(instances[0].values), conditional=True)
        return self.prover.apply(goal, step, lambda sub: self.citing(sub, instances[1:], rest))

    def _premises(self, goal: Statement, instance: Instance) -> Proof | None:
        step = Use(instance.id, dict(instance.values), conditional=False)
        premises = subgoals(goal, step, self.prover.trust)[0]
        assert isinstance(premises, Statement)
        return self.settled(premises)

    def settled(self, goal: Statement) -> Proof | None:
        """A proof from those of the goal's own assumptions that it needs."""
        if not unknown(goal, conjuncts(goal.claim)):
            return Given()
        advice = replace(self, instances=()).advice(goal)
        if isinstance(advice, Enough):
            return self.narrowed(goal, advice.own)
        return self.narrowed(goal, goal.assumptions) if advice.rough else None

    def narrowed(self, goal: Statement, kept: Sequence[Term]) -> Proof | None:
        """Name the closed terms, and go on with these assumptions and the signs of symbols."""
        shown = self.visible([goal.claim, *kept])
        powers = not any(t.operator.binds for t in shown)  # a sum may have to match them
        terms = outermost(
            [goal.claim, *kept], lambda t: self.is_closed(t) or (powers and _is_power(t))
        )
        terms = [t for t in terms if t.free <= frozenset(goal.symbols)]
        return self._naming(goal, sorted(terms, key=lambda t: -t.depth), list(kept))

    def _naming(self, goal: Statement, terms: list[Term], kept: list[Term]) -> Proof | None:
        if not terms:
            symbols = goal.claim.free.union(*(fact.free for fact in kept))
            signs = [a for a in goal.assumptions if _is_sign(a) and a.free <= symbols]
            places = tuple(k for k, a in enumerate(goal.assumptions) if a in kept or a in signs)
            return self.prover.apply(goal, Keep(places), self.prover.prove)
        term, *later = terms
        called = self.names.of.get(term)
        name = new_name(called[0].value.name if called else "t", goal, *terms)
        kept = [rewrite(fact, term, symbol(name)) for fact in kept]
        return self.prover.apply(
            goal, Let(name, term), self._defined, lambda sub: self._naming(sub, later, kept)
        )

    def _defined(self, goal: Statement) -> Proof | None:
        """A term has a value if some fact compares it, which is quicker than to look into it."""
        if not unknown(goal, [goal.claim]):
            return Given()
        for instance in self.instances:
            if not unknown(subgoal(goal, goal.claim, instance.claim), [goal.claim]):
                others = tuple(other for other in self.instances if other is not instance)
                level = replace(self, instances=others)
                if (premises := level._premises(goal, instance)) is not None:
                    step = Use(instance.id, dict(instance.values), conditional=False)
                    return step.followed_by([premises, Given()])
        return self.prover.prove(goal, 0)


def _is_sign(formula: Term) -> bool:
    """A bound on one symbol, such as x > 0 or p <= 1."""
    return len(formula.free) == 1 and all(arg.op in ("sym", "num") for arg in formula.args)


def _is_power(term: Term) -> bool:
    return term.op in ("^", "root") and not whole_power(term)
