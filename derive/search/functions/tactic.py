"""The tactics for goals with unknown functions and quantifiers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from derive.core.proof import Fix, Keep, MeanValue, Proof, Slope
from derive.core.statement import Statement
from derive.core.term import Term, fresh
from derive.core.unknowns import CALLS, has
from derive.search.functions import slopes
from derive.search.functions.grounding import Fact, Grounding, fewest
from derive.search.functions.matching import signed_quantifiers, universals
from derive.search.functions.slopes import MOST_STEPS, Chord
from derive.search.methods.prover import Attempt, Prover, postponed
from derive.search.sums import finite, linear
from derive.search.sums.script import Script
from derive.search.sums.terms import opaque

Move = tuple[MeanValue | Slope, Attempt]  # a step, and what settles its conditions


def fixing(goal: Statement, every: Term) -> Fix:
    """The step that keeps the variable's own name, if it is free to use."""
    return Fix(every, fresh(every.args[1].value, every.free.union(goal.symbols)))


def quantifier(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    if goal.claim.op != "forall":
        return None
    return prover.apply(goal, fixing(goal, goal.claim), prover.at_depth(depth)) or False


def instances(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    formulas = (goal.claim, *goal.assumptions)
    if not has((*CALLS, "forall"), *formulas) or has(("limit",), goal.claim):
        return None
    # Most often such a claim is a condition on the indices, or says that some cases cover all.
    if goal.claim.op == "or" or not has((*CALLS, "forall"), goal.claim):
        plain = (k for k, a in enumerate(goal.assumptions) if not has((*CALLS, "forall"), a))
        if proof := prover.apply(goal, Keep(tuple(plain)), prover.quickly):
            return proof
    if has(("forall",), *formulas) and (proof := prover.quickly(goal)):
        return proof
    script = Script(prover, goal, grounded(prover))
    if has(("forall",), *formulas):
        signed = (q for k, f in enumerate(formulas) for q in signed_quantifiers(f, k > 0))
        for every in dict.fromkeys(q for q, known in signed if not known):
            _exemplified(script, every)
        sums = [t for t in opaque(*formulas) if t.args[3].op != "oo" and has(CALLS, t)][:4]
        claimed = [t for t in opaque(goal.claim) if t.op == "sum" and t.args[3].op != "oo"]
        settled = linear.relate(script, claimed[:4]) if sums else []
        for whole in (t for t in sums if t not in settled):
            script.tries(finite.signed, whole)
    return script.ending(_Search(prover, script.goal, depth).proof())


def special_instances(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Instances, and then the methods for exp, log and sums."""
    if not prover.effort.depth or not has((*CALLS, "forall"), goal.claim, *goal.assumptions):
        return None
    return prover.guess(lambda: Grounding(prover, goal).by_other_methods(depth))


def _exemplified(script: Script, every: Term) -> None:
    """Name a value at which a `forall` fails, if there is one."""
    while every.op == "forall" and every not in script.goal.assumptions:
        script.take(fixing(script.goal, every))
        every = script.goal.assumptions[-1].args[0]


@dataclass(frozen=True)
class _Search:
    prover: Prover
    goal: Statement
    depth: int

    def proof(self) -> Proof | None:
        """Instances alone, and then with steps of calculus. z3's rough account is the quicker."""
        if proof := Grounding(self.prover, self.goal).attempt(self.depth):
            return proof
        rough = []
        for moves, script in self._stages():
            grounding = Grounding(self.prover, script.goal)
            if proof := self._ended(moves, grounding, Grounding.sketched):
                return proof
            rough += [(moves, grounding)] * grounding.rough
        proofs = (self._ended(moves, grounding, Grounding.exact) for moves, grounding in rough)
        return next(filter(None, proofs), None)

    def _ended(
        self,
        moves: list[Move],
        grounding: Grounding,
        choose: Callable[[Grounding], list[Fact] | None],
    ) -> Proof | None:
        """The proof with as few of the moves as will do, if all of them do."""

        def suffice(some: list[Move]) -> bool:
            script = self._script([(step, postponed) for step, _ in some])
            return script is not None and choose(Grounding(self.prover, script.goal)) is not None

        if choose(grounding) is None:
            return None
        if (script := self._script(fewest(moves, suffice) if moves[1:] else moves)) is None:
            return None
        grounding = Grounding(self.prover, script.goal)
        facts = choose(grounding)
        return None if facts is None else script.ending(grounding.proof(facts, self.depth))

    def _script(self, moves: Sequence[Move]) -> Script | None:
        script = Script(self.prover, self.goal)
        return script if all(script.take(*move) for move in moves) else None

    def _stages(self) -> Iterator[tuple[list[Move], Script]]:
        goal = self.goal
        if not any(u.is_smoothness for u in universals(goal)):
            return
        plain, inner = grounded(self.prover), self.prover.at_depth(0)
        script, moves = Script(self.prover, goal), list[Move]()
        seen: set[Chord] = set()

        def took(step: MeanValue | Slope, attempt: Attempt) -> bool:
            taken = len(moves) < 2 * MOST_STEPS and script.take(step, attempt)
            moves.extend([(step, attempt)] * taken)
            return taken

        def from_anchors() -> Iterator[tuple[list[Move], Script]]:
            nonlocal script, moves
            for chord in slopes.anchored(goal):
                script, moves = Script(self.prover, goal), []
                for _ in range(2):
                    if took(step := slopes.mean_value(script.goal, chord), plain):
                        yield list(moves), script
                        chord = slopes.deeper(chord, step)
            script, moves = Script(self.prover, goal), []

        # With a first-order condition, a claim on values most likely says that it is an optimum.
        level = any(a.op == "=" and has(("partial",), a) for a in goal.assumptions)
        if optimum := level and not has(("partial",), goal.claim):
            yield from from_anchors()
        for _ in range(3):
            new = [chord for chord in slopes.chords(script.goal) if chord not in seen]
            seen.update(new)
            new = [
                c
                for c in new[: 2 * MOST_STEPS]
                if not slopes.spans(self.prover, script.goal, c, new)
            ]
            if not [c for c in new[:MOST_STEPS] if took(slopes.mean_value(script.goal, c), plain)]:
                break
            yield list(moves), script
        if not optimum:
            yield from from_anchors()
        script, moves = Script(self.prover, goal), []
        for found, attempt in (
            (slopes.tangents, grounded(self.prover, exactly=True)),
            (slopes.curvatures, inner),
        ):
            if [
                c
                for c in found(goal)[: 3 * MOST_STEPS]
                if took(slopes.slope(script.goal, c), attempt)
            ]:
                yield list(moves), script


def grounded(prover: Prover, exactly: bool = False) -> Attempt:
    """An attempt by instances alone, for a goal that may well be false. To fail with true
    products is slow, so they wait for the later rounds.
    """

    def attempt(goal: Statement) -> Proof | None:
        grounding = Grounding(prover, goal)
        script = grounding.script([])
        if proof := prover.quickly(script.goal):
            return script.ending(proof)
        return grounding.attempt(0, exactly or prover.effort.depth > 1)

    return attempt
