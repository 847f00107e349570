"""Proving a goal from instances of its `forall`s, and from calls whose arguments are equal.

Instances are proposed in generations, each at the calls that the earlier ones have brought. z3 says
which of them suffice, and the proof holds only those.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice
from typing import TypeVar

from derive.check import axioms
from derive.check.functions.quantifiers import congruence, instance
from derive.check.meaning.calculus import finite
from derive.check.meaning.unfolding import unfold
from derive.core.functions import And, conjuncts, constant
from derive.core.proof import Axioms, Instance, Instances, Keep, Lemma, Parts, Proof, Taken
from derive.core.statement import Statement
from derive.core.term import FALSE, ONE, TRUE, ZERO, Term, number, symbol
from derive.core.unknowns import CALLS, functions, has, is_whole
from derive.search.base.shapes import is_opaque_sum, special, subterms
from derive.search.functions.matching import Universal, bindings, normal, present, universals
from derive.search.methods.prover import GLIMPSE, Prover
from derive.search.recall.sketch import Sketch
from derive.search.sums.script import Script

GENERATIONS = (2, 3, 4)  # by the depth of the round
STEPS = 25  # of a recurrence that is followed from one number to another
MOST_FACTS = 150  # in the first round, and as many again in each later one
MOST_EXACT = 40  # of those that are tried with their true products
MOST_PAIRS = 300
MOST_ASSUMED = 12  # past this, algebra is given only the assumptions that z3 needed
Item = TypeVar("Item")


@dataclass(frozen=True)
class Fact:
    """A formula that a step could assume: an instance, a congruence or a sum's last term."""

    formula: Term
    source: Taken | Instance | tuple[Term, Term]


class _Sketch(Sketch):
    """With `congruent`, z3 itself knows that equal arguments give equal values."""

    def __init__(self, integers: frozenset[str], congruent: bool) -> None:
        super().__init__(lambda term: False, integers)
        self._congruent = congruent
        self._heads: dict[object, str] = {}

    def _is(self, formula: Term, truth: bool) -> str:
        """z3 is told that integers differ by 1 or more, which it may search long for."""
        if formula.operator.signs and is_whole(Term("+", formula.args), self._integers):
            gap, _ = self._number(formula.args[0] - formula.args[1])
            self._axioms.append(f"(or (<= {gap} (- 1.0)) (= {gap} 0.0) (>= {gap} 1.0))")
        return super()._is(formula, truth)

    def _value(self, term: Term) -> tuple[str, str]:
        if (term.op in CALLS or term.operator.rounds) and normal(term) is not term:
            return self._number(normal(term))
        if term.operator.rounds:  # z3 is slow to see that equal numbers round alike
            if term.op not in self._heads:
                self._heads[term.op] = f"f{len(self._heads)}"
                self._lines.append(f"(declare-fun {self._heads[term.op]} (Real) Real)")
            (value, need), (inside, _) = super()._value(term), self._number(term.args[0])
            self._axioms.append(f"(= {value} ({self._heads[term.op]} {inside}))")
            if is_whole(term.args[0], self._integers):
                self._axioms.append(f"(= {value} {inside})")
            return value, need
        if term.op not in (*CALLS, "exp", "log", "^", "sum", "product") or not term.args:
            return super()._value(term)
        if term.op == "^" and constant(term.args[1]) is not None:
            return super()._value(term)
        kept = 2 * term.operator.binds
        parts = [self._number(arg) for arg in term.args[kept:]]
        self.rough |= term.op not in CALLS
        head = (term.op, term.value, len(parts), *term.args[:kept])
        if term.op in CALLS and not self._congruent:
            head = (term,)
        if head not in self._heads:
            self._heads[head] = f"f{len(self._heads)}"
            self._lines.append(f"(declare-fun {self._heads[head]} ({'Real ' * len(parts)}) Real)")
        value = self._named("Real", f"({self._heads[head]} {' '.join(v for v, _ in parts)})")
        needs = [need for _, need in parts] + [f"(> {parts[0][0]} 0.0)"] * (term.op == "log")
        self._axioms += [f"(> {value} 0.0)"] * (term.op == "exp")
        return value, f"(and {' '.join(needs)})"


def fewest(items: Sequence[Item], suffice: Callable[[list[Item]], object]) -> list[Item]:
    """Some of the items, of which none can be spared. The later ones are the first to go."""
    kept, step = list(items), max(1, len(items) // 4)
    while step:
        for start in reversed(range(0, len(kept), step)):
            if suffice(fewer := kept[:start] + kept[start + step :]):
                kept = fewer
        step //= 2
    return kept


class Grounding:
    """The facts that one goal can be given."""

    def __init__(self, prover: Prover, goal: Statement) -> None:
        self.prover, self.goal = prover, goal
        every = universals(goal)
        self.smooth = [u for u in every if u.is_smoothness]
        self.general = [u for u in every if not u.is_smoothness]
        self.batches: list[list[Fact]] = []  # ever longer lists of facts, as far as they are made
        self.rough = False  # whether z3 was told less than the facts say
        self._growing = self._grown()

    def attempt(self, depth: int, exactly: bool = True) -> Proof | None:
        facts = self.sketched()
        facts = self.exact() if facts is None and self.rough and exactly else facts
        return None if facts is None else self.proof(facts, depth)

    def sketched(self) -> list[Fact] | None:
        """Facts that suffice by z3's rough account, in which a product has little but its sign."""
        for facts in self._all_batches():
            if (found := self._needed([], facts, congruent=True)) is not None:
                pairs = self._pairs(found)[:MOST_PAIRS]
                equal = self._needed(found, pairs, congruent=False) if pairs else []
                return found + (pairs[:MOST_EXACT] if equal is None else equal)
        return None

    def exact(self) -> list[Fact] | None:
        """Facts that suffice as polynomials."""
        for facts in self._small_batches():
            if self._suffice(facts):
                return fewest(facts, self._suffice)
        return None

    def likely(self) -> list[Fact]:
        """The instances at the goal's own calls, and their congruences."""
        facts = self._live(next(self._all_batches())[:MOST_EXACT])
        return facts + self._pairs(facts)[:MOST_EXACT]

    def proof(self, facts: list[Fact], depth: int) -> Proof | None:
        """Algebra is slow with many conditions, so those that plainly hold may be shown first."""
        script = self.script(facts)
        known = script.goal.assumptions  # z3 is not told where a derivative is defined
        if len(known) > MOST_ASSUMED and not has(("partial",), self.goal.claim, *known):
            sketch = _Sketch(self.goal.integers, congruent=False)
            if kept := sketch.needed(self.goal.claim, [], known, self.prover.budget):
                script.take(Keep(tuple(kept)))
        if proof := self.prover.quickly(script.goal):
            return script.ending(proof)
        new = (a for a in script.goal.assumptions if a not in self.goal.assumptions)
        parts = dict.fromkeys(c for fact in new for c in _conditions(fact))
        wanted = [c for c in parts if c not in self.goal.assumptions and self._plainly(c)]
        if wanted:
            script.take(Lemma(And(*wanted)), self._plain_proof)
        proof = self.prover.algebra(script.goal, 0.5)
        return script.ending(proof or self._otherwise(script, depth))

    def by_other_methods(self, depth: int) -> Proof | None:
        """With exp, log or a sum in the goal, no algebra can tell which facts suffice."""

        def attempt(facts: list[Fact]) -> Proof | None:
            script = self.script(facts)
            return script.ending(self._otherwise(script, depth))

        for facts in self._small_batches() if _is_special(self.goal) else ():
            if len(facts) <= MOST_EXACT // 2 and (proof := attempt(facts)):
                return attempt(fewest(facts, attempt)) if len(facts) < 6 else proof
        return None

    def script(self, facts: Iterable[Fact]) -> Script:
        """The steps that assume the facts, and that each derivative among them exists."""
        facts, script = list(facts), Script(self.prover, self.goal)
        slopes = [c for c in self._calls(facts) if c.op == "partial"]
        facts += [fact for u in self.smooth for fact in self._instances(u, slopes, [])]
        sources = list(dict.fromkeys(fact.source for fact in facts))
        if ends := tuple(s for s in sources if isinstance(s, Instance)):
            script.take(Axioms(ends))
        taken = tuple(s for s in sources if isinstance(s, Taken))
        equal = tuple(s for s in sources if not isinstance(s, Taken | Instance))
        if taken or equal:
            script.take(Instances(taken, equal))
        return script

    def _otherwise(self, script: Script, depth: int) -> Proof | None:
        goal = script.goal
        if not _is_special(goal) or not script.steps:
            return None
        kept = (k for k, a in enumerate(goal.assumptions) if not has(("forall",), a))
        # An induction belongs before the instances are chosen.
        rest = self.prover.at_depth(0 if goal.integers & goal.claim.free else depth)
        return self.prover.apply(goal, Keep(tuple(kept)), rest)

    def _suffice(self, facts: list[Fact]) -> bool:
        prover = self.prover
        if (problem := prover.problem(self.script(facts).goal)) is None:
            return False
        problem.work(prover.budget, GLIMPSE)
        problem.consult(prover.budget, prover.effort.oracle, "nlsat")
        if not (problem.proof or problem.reserve or problem.model):
            problem.work(prover.budget, 0.2 * prover.effort.work)
        return bool(problem.proof or problem.reserve)

    def _needed(self, given: list[Fact], facts: list[Fact], congruent: bool) -> list[Fact] | None:
        sketch = _Sketch(self.goal.integers, congruent)
        known = [*self.goal.assumptions, *(fact.formula for fact in given)]
        self.prover.budget.spend(600 + 10 * len(facts))
        places = sketch.needed(
            self.goal.claim, known, [f.formula for f in facts], self.prover.budget
        )
        self.rough |= sketch.rough
        return None if places is None else [facts[k] for k in places]

    def _all_batches(self) -> Iterator[list[Fact]]:
        yield from list(self.batches)
        for batch in self._growing:
            self.batches.append(batch)
            yield batch

    def _small_batches(self) -> Iterator[list[Fact]]:
        """Without the instances whose conditions plainly fail; then with congruences too."""
        for batch in islice(self._all_batches(), 3):
            if len(batch) <= 4 * MOST_EXACT and len(live := self._live(batch)) <= MOST_EXACT:
                yield live
                if 0 < len(pairs := self._live(self._pairs(live))) <= MOST_EXACT:
                    yield live + pairs

    def _live(self, facts: list[Fact]) -> list[Fact]:
        """Those whose conditions are not plainly false."""
        if len(facts) > MOST_PAIRS:
            return facts
        conditions = (And(*_conditions(fact.formula)) for fact in facts)
        return [
            f for f, c in zip(facts, conditions, strict=True) if c is TRUE or not self._plainly(~c)
        ]

    def _plainly(self, claim: Term) -> bool:
        return self._plain_proof(replace(self.goal, claim=claim)) is not None

    def _plain_proof(self, goal: Statement) -> Proof | None:
        """From the assumptions that hold no call."""
        if goal.claim.op == "and":
            return self.prover.apply(goal, Parts(), self._plain_proof)
        kept = (k for k, a in enumerate(goal.assumptions) if not has((*CALLS, "forall"), a))
        return self.prover.apply(goal, Keep(tuple(kept)), self.prover.quickly)

    def _calls(self, facts: Iterable[Fact]) -> list[Term]:
        return present(self.goal.claim, *self.goal.assumptions, *(f.formula for f in facts))

    def _pairs(self, facts: list[Fact]) -> list[Fact]:
        found = (
            Fact(congruence(a, b), (a, b))
            for a, b in combinations(self._calls(facts), 2)
            if (a.op, a.value, len(a.args)) == (b.op, b.value, len(b.args))
            and not any(constant(normal(u - v)) for u, v in zip(a.args, b.args, strict=True))
        )
        return [fact for fact in found if fact.formula not in self.goal.assumptions]

    def _grown(self) -> Iterator[list[Fact]]:
        """First the instances that bring no new call, then each generation in full."""
        goal, most = self.goal, MOST_FACTS * (1 + self.prover.effort.depth)
        terms = subterms(goal.claim, *goal.assumptions)
        sums = [t for t in terms if is_opaque_sum(t) and t.args[3].op != "oo" and has(CALLS, t)]
        ends = (Instance("last term", (t,)) for t in sums[:4] if self.general)
        known: dict[object, Fact] = {
            s: Fact(unfold(axioms.instance(s.axiom, [*s.arguments])), s) for s in ends
        }
        if self.general and present(*goal.assumptions):  # as after hints, which may be enough
            yield [*known.values()]
        numeric = any(arg.op == "num" for call in present(goal.claim) for arg in call.args)
        follows = numeric and not goal.claim.free and all(len(u.names) == 1 for u in self.general)
        for generation in range(
            STEPS if follows else GENERATIONS[min(self.prover.effort.depth, 2)]
        ):
            ground = self._calls(known.values())
            new = self._ranked(ground, known, generation)[: most - len(known)]
            closed = [fact for count, fact in new if not count]
            if generation == 0 and (len(closed) < len(new) or not new):
                yield [*known.values(), *closed]
            if not new:
                return
            known |= {fact.source: fact for _, fact in new}
            yield list(known.values())

    def _ranked(
        self, ground: list[Term], known: dict[object, Fact], generation: int
    ) -> list[tuple[int, Fact]]:
        """New instances, each with the number of calls that it brings."""
        guesses = [*map(symbol, sorted(self.goal.claim.free)[:3]), ZERO, ONE, number(-1)]
        names, late = functions(*ground), generation > 1 or self.goal.claim is FALSE
        # What is assumed of other functions waits until they occur.
        general = [
            u
            for u in self.general
            if late or not (names and u.patterns) or {*names} & {*functions(*u.patterns)}
        ]
        found = (f for u in general for f in self._instances(u, ground, guesses, known))
        old = set(ground)
        counted = [(sum(c not in old for c in present(f.formula)), f) for f in found]
        return sorted(counted, key=lambda pair: (pair[0], pair[1].formula.depth))

    def _instances(
        self,
        general: Universal,
        ground: list[Term],
        guesses: list[Term],
        known: Iterable[object] = (),
    ) -> Iterator[Fact]:
        for values in bindings(general, ground, guesses, self.goal.integers):
            if (source := Taken(general.formula, values)) in known or not all(map(finite, values)):
                continue
            self.prover.budget.spend(10)
            parts = (c for given in general.conditions for c in conjuncts(given))
            if not any(_fails(general.at(part, values)) for part in parts):
                formula = unfold(instance(self.goal, general.formula, list(values)))
                if not set(conjuncts(formula)).issubset(self.goal.assumptions):
                    yield Fact(formula, source)


def _is_special(goal: Statement) -> bool:
    """It holds more than calls that algebra cannot see into."""
    matrices = (u.matrix for u in universals(goal))
    terms = special(Statement(goal.claim, (*goal.assumptions, *matrices)))
    return any(t.op not in (*CALLS, "forall", "near") for t in terms)


def _conditions(fact: Term) -> list[Term]:
    """Those that hold no call."""
    if fact.op not in ("->", "entails"):
        return []
    own = (c for c in conjuncts(And(*fact.args[:-1])) if not has((*CALLS, "forall"), c))
    return [*own, *_conditions(fact.args[-1])]


def _fails(condition: Term) -> bool:
    """Its sides differ by a number, of the wrong sign."""
    signs = condition.operator.signs
    gap = constant(normal(condition.args[0] - condition.args[1])) if signs else None
    return gap is not None and (gap > 0) - (gap < 0) not in signs
