"""A certificate as a proof in words. The checker's own rules give the goal of each step."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from derive.check.goal import expression, formula
from derive.check.replay import Trust, subgoals
from derive.core.functions import And, Eq, conjuncts
from derive.core.proof import Algebra as ByAlgebra
from derive.core.proof import (
    Axioms,
    Cases,
    Chart,
    Evaluate,
    Forget,
    Given,
    Induction,
    Interval,
    Keep,
    Lemma,
    Let,
    Monotone,
    Parts,
    Proof,
    Put,
    Reduce,
    Signs,
    Solve,
    Solver,
    Squeeze,
    Suppose,
    Termwise,
    Use,
    has,
    steps,
)
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, FALSE, Term, apply, rewrite, substitute, symbol
from derive.report import formulas
from derive.report.prose import Item, Prose, Ref, counted, listed, say, terms
from derive.report.words.algebra import Algebra
from derive.report.words.analysis import axioms_used, limit_found
from derive.report.words.lists import Citations, Part, concluding, itemised
from derive.report.words.notation import Notation
from derive.report.words.outline import Outline, count, least, length, outline
from derive.report.words.routine import (
    ASSUMED,
    agreement,
    facts,
    is_evident,
    is_mirrored,
    is_routine,
    routinely,
)
from derive.report.words.statement import hypotheses
from derive.report.words.witness import values_in

MOST_ITEMS = 12  # parts or cases that are told one by one
MOST_NESTED = 6  # the same, inside another part
DEEPEST = 3  # levels of parts, cases and steps
PASSAGE, SHORTEST = 1300, 220  # the length shared by the items of a list, and the least for one
_REDUCING = (Chart, Solve, Reduce, Forget, Signs)


@dataclass(frozen=True)
class Narrator:
    """One method for each rule on statements. Each gets the goal, the step and the subgoals."""

    notation: Notation
    theorems: Mapping[str, Statement]
    origins: Mapping[Term, Prose] = field(default_factory=dict)
    depth: int = 0
    case: str = ""  # the number of the case that this lies in
    limits: bool = False  # another limit has been found
    prepared: bool = False  # lemmas or steps have come before
    stated: bool = False  # the premise of the claim stands just above
    numbered: tuple[Term, ...] = ()  # the parts of the claim, if they were stated as a list
    room: int = PASSAGE

    def tell(self, goal: Statement, step: Proof) -> Prose:
        prepared = self.depth or self.prepared
        if isinstance(step, ByAlgebra | Parts | Suppose) and prepared and is_routine(goal, step):
            return routinely(goal, step, self.origins)
        if isinstance(step, ByAlgebra):
            return self._algebra(goal, step)
        if self.depth > DEEPEST and not isinstance(step, Given | Evaluate):
            return outline(step, self.notation)
        if isinstance(step, Use):
            return self._using(goal, step)
        name = "rule_" + type(step).__name__.lower()
        method: Callable[..., Prose] = getattr(self, name, self._unknown)
        return method(goal, step, self._subgoals(goal, step))

    def _subgoals(self, goal: Statement, step: Proof) -> list[Statement]:
        return [g for g in subgoals(goal, step, Trust(self.theorems)) if isinstance(g, Statement)]

    def _algebra(self, goal: Statement, step: Proof) -> Prose:
        claim, proof = goal.claim, step.then[0]
        if claim.op == "defined":
            return say("No denominator vanishes, and every root and logarithm exists. ")
        if self.depth and claim is not FALSE and is_evident(goal, step):
            return routinely(goal, step, self.origins)
        nested = self.depth > 0
        reducing = claim.op == "=" and all(isinstance(s, _REDUCING) for s in steps(proof))
        if nested and reducing and not (self.case and self._is_void(goal, proof)):
            return agreement(goal, self.origins)
        alone = not nested and not self.notation.steps
        return Algebra(goal, proof, self.notation, self.origins).tell(self.room, alone)

    def _is_void(self, goal: Statement, proof: Proof) -> bool:
        at_once = isinstance(proof, Signs)
        return at_once and Algebra(goal, proof, self.notation, self.origins).facts.impossible

    def shown(self, term: Term) -> Term:
        if term.op == "not" and term.args[0].op in COMPARISONS:
            return formulas.opposite(self.notation.folded(term.args[0]))
        return self.notation.folded(term)

    def _go_on(self, goal: Statement, step: Proof, goals: Sequence[Statement], why: Prose) -> Prose:
        """Tell the last subgoal, whose new hypotheses hold for the reason given."""
        return self._knowing(goal, goals[-1], why).tell(goals[-1], step.then[-1])

    def _knowing(self, before: Statement, after: Statement, why: Prose) -> "Narrator":
        old = set(before.assumptions)
        new = {a: why for a in after.assumptions if a not in old}
        prepared = self.prepared or why != [ASSUMED]
        return replace(self, origins={**self.origins, **new}, prepared=prepared)

    def _inner(self, goal: Statement, step: Proof, room: int | None = None) -> Prose:
        """A part of the proof. With `room`, it is given in outline if it would take more."""
        inner = replace(self, depth=self.depth + 1, numbered=(), room=room or self.room)
        return inner._briefly(goal, step) if room else replace(inner, stated=False).tell(goal, step)

    def _briefly(self, goal: Statement, step: Proof) -> Prose:
        if least(step) <= 1.5 * self.room:
            notation = self.notation
            before = dict(notation.atoms), notation.steps, list(notation.told)
            if length(prose := self.tell(goal, step)) <= 1.2 * self.room:
                return prose
            notation.atoms, notation.steps, notation.told = before
        return outline(step, self.notation)

    def _unknown(self, goal: Statement, step: Proof, goals: Sequence[Statement]) -> Prose:
        return outline(step, self.notation)

    def rule_given(self, goal: Statement, step: Proof, goals: Sequence[Statement]) -> Prose:
        whys = {tuple(self.origins.get(p, ["by the above"])): 0 for p in conjuncts(goal.claim)}
        if len(whys) == 1:
            return say("The claim holds {}. ", list(next(iter(whys))))
        return say("Together these give the claim. ")

    def rule_evaluate(self, goal: Statement, step: Proof, goals: Sequence[Statement]) -> Prose:
        values = values_in(self.shown(goal.claim))
        lead = "This is evaluated in exact or interval arithmetic"
        return say(lead + "{}. ", values)

    def rule_parts(self, goal: Statement, step: Proof, goals: Sequence[Statement]) -> Prose:
        pairs = list(zip(goals, step.then, strict=True))
        if goal.claim.op == "<->":
            return self._both_ways(goal, step, pairs)
        if all(isinstance(proof, Evaluate) for _, proof in pairs):
            return self.rule_evaluate(goal, step, goals)
        hard = [(part, proof) for part, proof in pairs if not is_evident(part, proof)]
        if not hard:
            return routinely(goal, step, self.origins)
        rest = say("The rest follows directly. ") if len(hard) < len(pairs) else []
        if all(part.claim.op == "=" and count(proof) <= 2 for part, proof in hard) and hard[2:]:
            return (
                say("Given the hypotheses, the sides of each equation reduce to the same. ") + rest
            )
        if len(hard) == 2 and is_mirrored(*(part.claim for part, _ in hard)):
            algebra = Algebra(hard[0][0], Signs(), self.notation, self.origins)
            if prose := algebra.equivalence(self.room, all_signs=True):
                return prose + say("This gives both equivalences. ") + rest
        if len(hard) > (MOST_NESTED if self.depth else MOST_ITEMS):
            return outline(step, self.notation, "Each part")
        listing = [self.shown(part.claim) for part, _ in pairs] == list(self.numbered)
        inner, room = replace(self, stated=listing), max(SHORTEST, self.room // len(hard))
        parts = [
            Part(number, self.shown(pair[0].claim), inner._inner(*pair, room))
            for number, pair in enumerate(pairs, 1)
            if pair in hard
        ]
        if all(isinstance(part.proof, Outline) for part in parts):
            return outline(step, self.notation)
        return itemised(parts, listing, self.notation.told) + rest

    def _both_ways(
        self, goal: Statement, step: Proof, pairs: list[tuple[Statement, Proof]]
    ) -> Prose:
        if all(side.op in COMPARISONS for side in goal.claim.args):
            algebra = Algebra(goal, Signs(), self.notation, self.origins)
            if prose := algebra.equivalence(self.room):
                return prose
        inner, room = replace(self, stated=False), max(SHORTEST, self.room // 2)
        there, back = (inner._inner(*pair, room) for pair in pairs)
        if isinstance(there, Outline) and isinstance(back, Outline):
            return outline(step, self.notation, "Each direction")
        if there == back:
            return say("Take each direction in turn. {}", there)
        return [Item("Left to right.", there), Item("Right to left.", back)]

    def rule_suppose(self, goal: Statement, step: Proof, goals: Sequence[Statement]) -> Prose:
        rest = replace(self, stated=False)._go_on(goal, step, goals, say(ASSUMED))
        if self.stated:
            return rest
        condition = self.shown(goal.claim.args[0])
        premise = hypotheses([condition]) if formulas.size(condition) < 30 else "the premise"
        told = say("Assume {}. {}", premise, rest)
        return Outline(told) if isinstance(rest, Outline) else told

    def rule_cases(self, goal: Statement, step: Cases, goals: Sequence[Statement]) -> Prose:
        conditions = [self.shown(formula(term)) for term in step.conditions]
        if len(conditions) > MOST_ITEMS:
            return outline(step, self.notation, f"Each of {len(conditions)} cases")
        room = max(SHORTEST, 2 * self.room // len(conditions))
        labels = [f"{self.case}{k + 1}" for k in range(len(conditions))]
        bodies = [
            replace(self, case=label + ".")
            ._knowing(goal, case, say("in this case"))
            ._inner(case, proof, room)
            for label, case, proof in zip(labels, goals[1:], step.then[1:], strict=True)
        ]
        if all(isinstance(body, Outline) for body in bodies):
            return outline(step, self.notation)
        if all(body == bodies[0] for body in bodies):
            return say("Take the cases {} in turn. {}", listed(conditions), bodies[0])
        cases = zip(labels, conditions, bodies, strict=True)
        return [Item(f"Case {k}:", say("{}. {}", condition, body)) for k, condition, body in cases]

    def rule_lemma(self, goal: Statement, step: Lemma, goals: Sequence[Statement]) -> Prose:
        claim, side = self.shown(goals[0].claim), step.then[0]
        defining = all(part.op == "defined" for part in conjuncts(goals[0].claim))
        if defining and not has(side, Solver):
            return self.tell(goals[-1], step.then[-1])
        for known in goal.assumptions:
            if known.op == claim.op == "=" and self.shown(known) is claim:
                return self._go_on(goal, step, goals, self.origins.get(known, say(ASSUMED)))
        self.notation.steps += 1
        number, room = self.notation.steps, max(SHORTEST, self.room // 2)
        proof = replace(self, stated=True)._inner(goals[0], side, room)
        while is_routine(goals[0], side) and isinstance(following := step.then[1], Lemma):
            later = self._subgoals(goals[1], following)
            if not is_routine(later[0], following.then[0]):
                break
            step, goals, side = following, later, following.then[0]
            claim = And(*conjuncts(claim), self.shown(goals[0].claim))
            proof = say(
                "These follow in turn by combining {}. ", facts(goal.assumptions, self.origins)
            )
        rest = concluding(self._go_on(goal, step, goals, say(f"by step {number}")))
        if isinstance(step.then[1], ByAlgebra) and not str(rest[0]).startswith("The claim"):
            rest = say("Now the claim itself. {}", rest)
        return [Item(f"Step {number}:", say("{}. {}", claim, proof)), *rest]

    def rule_keep(self, goal: Statement, step: Proof, goals: Sequence[Statement]) -> Prose:
        return self.tell(goals[0], step.then[0])

    def rule_put(self, goal: Statement, step: Put, goals: Sequence[Statement]) -> Prose:
        x, value = step.variable, expression(step.value)
        self.notation.learn_at({x: value}, (goal.claim, *goal.assumptions))
        rest = self.tell(goals[0], step.then[0])
        return say("Put {} throughout. {}", Eq(symbol(x), self.shown(value)), rest)

    def rule_let(self, goal: Statement, step: Let, goals: Sequence[Statement]) -> Prose:
        """A term that has a short name already goes on under that name."""
        name, value = step.variable, expression(step.value)
        shown = formulas.shown(self.shown(value))
        known = shown.op == "name" and formulas.size(shown) == 1
        with self.notation.letting(name, value, shown if known else None):
            before, after = goal.assumptions, goals[1].assumptions[:-1]
            if len(before) != len(after):
                after = tuple(rewrite(a, value, symbol(name)) for a in before)
            pairs = zip(before, after, strict=True)
            origins = {new: self.origins[old] for old, new in pairs if old in self.origins}
            rest = replace(self, origins=origins).tell(goals[1], step.then[1])
        if known or all(name not in term.free for term in terms(rest)):
            return rest
        if rest[:1] == ["Write "]:
            return say("Write {}, {}", Eq(symbol(name), shown), rest[1:])
        return say("Write {}. {}", Eq(symbol(name), shown), rest)

    def rule_axioms(self, goal: Statement, step: Axioms, goals: Sequence[Statement]) -> Prose:
        rest = self._go_on(goal, step, goals, say("by the facts above"))
        if isinstance(rest, Outline):
            if count(step) > 3 or formulas.size(goal.claim) > 12:
                return outline(step, self.notation)
            rest = say("This gives the claim. ")
        return axioms_used(step.instances, self.notation) + concluding(rest)

    def rule_induction(self, goal: Statement, step: Induction, goals: Sequence[Statement]) -> Prose:
        n, base = symbol(step.variable), expression(step.base)
        for value in (base, n + 1):
            self.notation.learn_at({n.value: value}, (goal.claim, *goal.assumptions))
        start = say("{}. {}", Eq(n, self.shown(base)), self._inner(goals[1], step.then[1]))
        later = self._knowing(goal, goals[2], say("by the induction hypothesis"))
        onward = say("from {} to {}. {}", n, n + 1, later._inner(goals[2], step.then[2]))
        return [*say("By induction on {}. ", n), Item("Base:", start), Item("Step", onward)]

    def rule_termwise(self, goal: Statement, step: Termwise, goals: Sequence[Statement]) -> Prose:
        self.notation.taken.add(step.variable)
        series, word = expression(step.sum), "positive" if step.strict else "nonnegative"
        each = self._inner(goals[0], step.then[0])
        body = say(f"Every term of {{}} is {word}. {{}}", self.shown(series), each)
        rest = self._go_on(goal, step, goals, say("by the signs of the terms"))
        return [Item("Terms.", body), *say(f"So the sum is {word}. "), *rest]

    def _using(self, goal: Statement, step: Proof) -> Prose:
        """A run of `use` steps shares a sentence."""
        narrator, used = self, Citations()
        while isinstance(step, Use | Keep):
            after = subgoals(goal, step, Trust(self.theorems))[-1]
            assert isinstance(after, Statement)
            if isinstance(step, Use):
                name = Ref(step.theorem)
                values = {k: self.shown(expression(term)) for k, term in step.values.items()}
                values = {k: value for k, value in values.items() if value is not symbol(k)}
                claim = substitute(self.theorems[name.id].claim, values)
                self.notation.learn([claim])
                used.add(name, claim, values, step.conditional)
                narrator = narrator._knowing(goal, after, say("by {}", name))
            goal, step = after, step.then[-1]
        if isinstance(step, Given):
            return used.as_proof()
        return used.as_opening() + concluding(narrator.tell(goal, step))

    def rule_monotone(self, goal: Statement, step: Monotone, goals: Sequence[Statement]) -> Prose:
        self.notation.taken.add(step.variable)
        t, plain = symbol(step.variable), expression(step.function)
        f, low, high = (self.shown(expression(e)) for e in (step.function, step.low, step.high))
        slope = goals[1].claim
        if slope.op in COMPARISONS:
            self.notation.call(slope.args[0], apply("diff", f, t))
        for end in (low, high):
            self.notation.learn_at({t.value: end}, [plain])
        body = say(
            "The function {} is continuous for {}, and its derivative from the right is "
            f"{'positive' if step.strict else 'nonnegative'} inside. {{}}",
            f,
            And(low <= t, t <= high),
            self._inner(goals[1], step.then[1]),
        )
        word = "larger" if step.strict else "no smaller"
        result = say(
            f"So, if {{}}, it is {word} at {{}} than at {{}}. ", low < high, Eq(t, high), Eq(t, low)
        )
        rest = self._go_on(goal, step, goals, say("by monotonicity"))
        return [Item("Monotonicity.", body), *result, *rest]

    def rule_squeeze(self, goal: Statement, step: Squeeze, goals: Sequence[Statement]) -> Prose:
        prose, rest = limit_found(step, self.notation), goals[-1].claim
        if self.limits or sum(t.op == "limit" for t in goal.claim.walk()) > 1:
            prose = say("Take {}. {}", self.shown(expression(step.limit)), prose)
        if rest.op == "=" and (rest.args[0] is rest.args[1] or not rest.free) or rest.op == "true":
            return prose
        return prose + concluding(replace(self, limits=True).tell(goals[-1], step.then[-1]))

    def rule_interval(self, goal: Statement, step: Interval, goals: Sequence[Statement]) -> Prose:
        box = [
            And(expression(low) <= symbol(name), symbol(name) <= expression(high))
            for name, (low, high) in sorted(step.box.items())
        ]
        pieces = counted(step.pieces.count("."), "piece")
        outcome = (
            "a hypothesis fails"
            if goal.claim is FALSE
            else "the claim holds wherever the hypotheses do"
        )
        return say(
            f"The hypotheses give {{}}. This range is cut into {pieces}, and on each, interval "
            f"arithmetic shows that {outcome}. ",
            listed(box),
        )
