"""A checked proof in words. Steps may be left out and names put back, but nothing is added."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from derive.check.goal import expression, formula
from derive.check.meaning.calculus import derivative
from derive.check.replay import Checked
from derive.core.functions import And, Eq, conjuncts
from derive.core.proof import (
    Algebra,
    Apart,
    Axioms,
    Cases,
    Compare,
    Evaluate,
    Expand,
    Factors,
    Fails,
    Fix,
    Given,
    Induction,
    Interval,
    Keep,
    Lemma,
    Let,
    Monotone,
    OnIntegrals,
    Parts,
    Put,
    RatioTest,
    Root,
    Solver,
    Squeeze,
    Suppose,
    Termwise,
    Use,
    has,
)
from derive.core.readable.appearance import opposite, positively, shown, size
from derive.core.readable.argument import bracketing, is_mirrored
from derive.core.readable.routine import (
    MOST_ITEMS,
    are_plain_equations,
    is_evident,
    is_idle,
    is_routine,
    is_the_claim,
    unkept,
)
from derive.core.term import FALSE, Term, apply, rewrite, substitute, symbol
from derive.report.prose import Item, Prose, Ref, listed, say, terms
from derive.report.words import functions
from derive.report.words.algebra import Argued, argument_of, unargued
from derive.report.words.analysis import axioms_used, limit_found, subdivided
from derive.report.words.faithful import strays
from derive.report.words.integrals import analysed, is_plain_outcome
from derive.report.words.lists import Citations, Part, concluding, itemised
from derive.report.words.notation import Notation
from derive.report.words.outline import Outline, count, least, length, outline
from derive.report.words.sources import ASSUMED, WRITTEN, Origins, goal_of, grounds, routinely, used
from derive.report.words.statement import hypotheses
from derive.report.words.sums import by_terms
from derive.report.words.witness import values_in


@dataclass(frozen=True)
class Detail:
    """What does not fit is told in outline."""

    room: int  # the length shared by the items of a list
    deepest: int  # levels of parts, cases and steps
    most_nested: int  # parts that are told one by one, inside another part


JOURNAL, FULL = Detail(1300, 3, 6), Detail(10**6, 12, MOST_ITEMS)
SHORTEST = 220  # the least room for one item of a list


def tell(
    proof: Checked,
    detail: Detail = JOURNAL,
    notation: Notation | None = None,
    stated: tuple[Term, ...] | None = None,
) -> Prose:
    """The only way to a proof in words. If they would show a formula that the tree does not
    have, the proof is told in outline. `stated` has the claim's parts, if it stands just above.
    """
    goal, notation = goal_of(proof), notation or Notation(goal_of(proof).symbols)
    origins = {assumption: say(ASSUMED) for assumption in goal.assumptions}
    narrator = _Narrator(notation, detail, detail.room, origins)
    prose = replace(narrator, stated=stated is not None, numbered=stated or ()).tell(proof)
    return outline(proof.step, notation) if strays(prose, proof) else prose


@dataclass(frozen=True)
class _Narrator:
    """One method for each rule on statements. Each gets the checked step, and the step."""

    notation: Notation
    detail: Detail
    room: int
    origins: Origins = field(default_factory=dict)
    depth: int = 0
    case: str = ""  # the number of the case that this lies in
    limits: bool = False  # another limit has been found
    prepared: bool = False  # lemmas or steps have come before
    stated: bool = False  # the premise of the claim stands just above
    numbered: tuple[Term, ...] = ()  # the parts of the claim, if they were stated as a list

    def tell(self, node: Checked) -> Prose:
        goal, step, prepared = goal_of(node), node.step, self.depth or self.prepared
        plain = isinstance(unkept(step), Algebra | Parts | Suppose) and goal.claim is not FALSE
        if plain and prepared and (is_evident if self.depth else is_routine)(goal, step):
            return routinely(node, self.origins, self.notation)
        if isinstance(step, Algebra):
            return unargued(node, self.notation, self.origins)
        if argument := argument_of(node):
            return self._fitting(node, Argued(node, argument, self.notation, self.origins).tell)
        if self.depth > self.detail.deepest and not isinstance(step, Given | Evaluate):
            return outline(step, self.notation)
        if isinstance(step, OnIntegrals | Expand | Apart | Fails):
            return self._analysed(node, step)
        if isinstance(step, functions.Told):
            lead, why = functions.opening(node, step, self.notation, self._inner)
            rest = self._go_on(node, say(why)) if lead else self.tell(node.children[-1])
            return lead + (concluding(rest) if lead and not isinstance(step, Fix) else rest)
        method: Callable[..., Prose] = getattr(self, "rule_" + type(step).__name__.lower())
        return method(node, step)

    def shown(self, term: Term) -> Term:
        negated = positively(term) is not term
        return (
            opposite(self.notation.folded(term.args[0])) if negated else self.notation.folded(term)
        )

    def _go_on(self, node: Checked, why: Prose) -> Prose:
        """Tell the last subgoal, whose new hypotheses hold for the reason given."""
        return self._knowing(node, node.children[-1], why).tell(node.children[-1])

    def _knowing(self, before: Checked, after: Checked, why: Prose) -> "_Narrator":
        old = set(goal_of(before).assumptions)
        new = {a: why for a in goal_of(after).assumptions if a not in old}
        prepared = self.prepared or why != [ASSUMED]
        return replace(self, origins={**self.origins, **new}, prepared=prepared)

    def _inner(self, node: Checked, room: int | None = None) -> Prose:
        """A part of the proof. With `room`, it is given in outline if it would take more."""
        inner = replace(self, depth=self.depth + 1, numbered=(), room=room or self.room)
        if not room:
            return replace(inner, stated=False).tell(node)
        return inner._fitting(node, lambda: inner.tell(node))

    def _fitting(self, node: Checked, telling: Callable[[], Prose]) -> Prose:
        if least(node.step) <= 1.5 * self.room:
            notation = self.notation
            before = dict(notation.atoms), notation.steps, list(notation.told)
            if length(prose := telling()) <= 1.2 * self.room:
                return prose
            notation.atoms, notation.steps, notation.told = before
        return outline(node.step, self.notation)

    def rule_given(self, node: Checked, step: Given) -> Prose:
        return say("The claim holds {}. ", self._whys(conjuncts(goal_of(node).claim)))

    def _whys(self, facts: Iterable[Term]) -> Prose:
        whys = dict.fromkeys(tuple(self.origins.get(fact, ["by the above"])) for fact in facts)
        return listed(map(list, whys)) or say("as it stands")

    def rule_evaluate(self, node: Checked, step: Evaluate | Parts) -> Prose:
        values = values_in(self.shown(goal_of(node).claim))
        return say("This is evaluated in exact or interval arithmetic{}. ", values)

    def rule_parts(self, node: Checked, step: Parts) -> Prose:
        if goal_of(node).claim.op == "<->":
            return self._both_ways(node)
        if all(isinstance(proof, Evaluate) for proof in step.then):
            return self.rule_evaluate(node, step)
        hard = [part for part in node.children if not is_evident(goal_of(part), part.step)]
        if not hard:
            return routinely(node, self.origins, self.notation)
        rest = self._evident([part for part in node.children if part not in hard])
        if are_plain_equations([(goal_of(part), part.step) for part in hard]):
            return say("Over a common denominator, each equation is an identity. {}", rest)
        mirrored = len(hard) == 2 and is_mirrored(*(goal_of(part).claim for part in hard))
        if mirrored and (argument := argument_of(hard[0])) and argument == argument_of(hard[1]):
            return self.tell(hard[0]) + say("This gives both equivalences. ") + rest
        if len(hard) > (self.detail.most_nested if self.depth else MOST_ITEMS):
            return outline(step, self.notation, "Each part")
        claims = [self.shown(goal_of(part).claim) for part in node.children]
        listing = claims == list(self.numbered)
        inner, room = replace(self, stated=listing), max(SHORTEST, self.room // len(hard))
        parts = [
            Part(number, claim, inner._inner(part, room))
            for number, (claim, part) in enumerate(zip(claims, node.children, strict=True), 1)
            if part in hard
        ]
        if all(isinstance(part.proof, Outline) for part in parts):
            return outline(step, self.notation)
        return itemised(parts, listing, self.notation.told) + rest

    def _evident(self, parts: list[Checked]) -> Prose:
        """The parts that need no argument. That a term is defined goes without saying."""
        parts = [part for part in parts if goal_of(part).claim.op != "defined"]
        if not parts:
            return []
        if all(isinstance(part.step, Given) for part in parts):
            return say("The rest holds {}. ", self._whys(goal_of(part).claim for part in parts))
        claims = [self.shown(goal_of(part).claim) for part in parts]
        why = grounds(parts, self.origins, self.notation)
        if sum(map(size, claims)) > WRITTEN:
            return say("The rest follows from {}. ", why)
        return say("From {} we also have {}. ", why, hypotheses(claims))

    def _both_ways(self, node: Checked) -> Prose:
        inner, room = replace(self, stated=False), max(SHORTEST, self.room // 2)
        there, back = (inner._inner(way, room) for way in node.children)
        if isinstance(there, Outline) and isinstance(back, Outline):
            return outline(node.step, self.notation, "Each direction")
        if there == back:
            return say("Take each direction in turn. {}", there)
        return [Item("Left to right.", there), Item("Right to left.", back)]

    def rule_suppose(self, node: Checked, step: Suppose) -> Prose:
        rest = replace(self, stated=False)._go_on(node, say(ASSUMED))
        if self.stated:
            return rest
        condition = self.shown(goal_of(node).claim.args[0])
        premise = hypotheses([condition]) if size(condition) < 30 else "the premise"
        told = say("Assume {}. {}", premise, rest)
        return Outline(told) if isinstance(rest, Outline) else told

    def rule_cases(self, node: Checked, step: Cases) -> Prose:
        every = dict(zip(map(formula, step.conditions), node.children[1:], strict=True))
        told = {when: case for when, case in every.items() if not is_idle(when, goal_of(node))}
        conditions = list(map(self.shown, told := told or every))
        if len(conditions) > MOST_ITEMS:
            return outline(step, self.notation, f"Each of {len(conditions)} cases")
        room = max(SHORTEST, 2 * self.room // len(conditions))
        labels = [f"{self.case}{k + 1}" for k in range(len(conditions))]
        bodies = [
            replace(self, case=label + ".")
            ._knowing(node, case, say("in this case"))
            ._inner(case, room)
            for label, case in zip(labels, told.values(), strict=True)
        ]
        if all(isinstance(body, Outline) for body in bodies):
            return outline(step, self.notation)
        if len(bodies) == 1:
            lead = "The hypotheses give" if len(every) == 1 else "We may assume"
            return say(lead + " {}. {}", conditions[0], bodies[0])
        denying = any(is_the_claim(when, goal_of(node)) for when in every.keys() - told.keys())
        lead_in = say("Suppose that the claim fails. ") if denying else []
        if all(body == bodies[0] for body in bodies):
            return say("{}Take the cases {} in turn. {}", lead_in, listed(conditions), bodies[0])
        cases = zip(labels, conditions, bodies, strict=True)
        return lead_in + [Item(f"Case {k}:", say("{}. {}", when, body)) for k, when, body in cases]

    def rule_lemma(self, node: Checked, step: Lemma) -> Prose:
        (side, rest), goal = node.children, goal_of(node)
        lemma, claim = goal_of(side).claim, self.shown(goal_of(side).claim)
        if lemma.op == "near" and not has(side.step, Solver):
            text = "Its term keeps a nonzero slope nearby, so the root has a derivative. "
            return say(text) + self.tell(rest)
        if lemma is FALSE:
            told = self.tell(side)
            return say("This cannot occur. {}", told) if isinstance(told, Outline) else told
        if all(part.op == "defined" for part in conjuncts(lemma)) and not has(side.step, Solver):
            return self.tell(rest)
        if bracketing(goal.claim) is lemma:
            return say("This says that {}. {}", claim, self.tell(side))
        if goal.claim.op == "or" and lemma in goal.claim.args:
            return say("In fact {}. {}", claim, self.tell(side))
        for known in goal.assumptions:
            if goal.claim is FALSE and opposite(positively(known)) is lemma:
                text = "We show {}. {}This contradicts {}, which holds {}. "
                why = self.origins.get(known, say("by the above"))
                return say(text, claim, self.tell(side), self.shown(known), why)
            if known.op == claim.op == "=" and self.shown(known) is claim:
                return self._go_on(node, self.origins.get(known, say(ASSUMED)))
        return self._numbered_step(node, claim)

    def _numbered_step(self, node: Checked, claim: Term) -> Prose:
        """A run of routine lemmas shares a number."""

        def is_plain(lemma: Checked) -> bool:
            sides = lemma.children[:1] if isinstance(lemma.step, Lemma) else ()
            return any(is_routine(goal_of(side), side.step) for side in sides)

        self.notation.steps += 1
        number, room, last = self.notation.steps, max(SHORTEST, self.room // 2), node
        proof = replace(self, stated=True)._inner(node.children[0], room)
        run = [node.children[0]]
        while is_plain(last) and is_plain(later := last.children[1]) and not argument_of(later):
            last = later
            run.append(last.children[0])
            claim = And(*conjuncts(claim), self.shown(goal_of(last.children[0]).claim))
            proof = say("These follow in turn from {}. ", grounds(run, self.origins, self.notation))
        ending = last.children[1]
        rest = concluding(self._knowing(node, ending, say(f"by step {number}")).tell(ending))
        final = isinstance(unkept(ending.step), Algebra) or argument_of(ending)
        if final and not str(rest[0]).startswith("The claim"):
            rest = say("Now the claim itself. {}", rest)
        return [Item(f"Step {number}:", say("{}. {}", claim, proof)), *rest]

    def rule_keep(self, node: Checked, step: Keep) -> Prose:
        return self.tell(node.children[0])

    def rule_put(self, node: Checked, step: Put) -> Prose:
        goal, x, value = goal_of(node), step.variable, expression(step.value)
        self.notation.learn_at({x: value}, (goal.claim, *goal.assumptions))
        rest = self.tell(node.children[0])
        return say("Put {} throughout. {}", Eq(symbol(x), self.shown(value)), rest)

    def rule_let(self, node: Checked, step: Let) -> Prose:
        """A term that has a short name already goes on under that name."""
        name, value = step.variable, expression(step.value)
        meaning = shown(self.shown(value))
        known = meaning.op == "name" and size(meaning) == 1
        with self.notation.letting(name, value, meaning if known else None):
            before, after = goal_of(node).assumptions, goal_of(node.children[1]).assumptions[:-1]
            if len(before) != len(after):
                after = tuple(rewrite(a, value, symbol(name)) for a in before)
            pairs = zip(before, after, strict=True)
            origins = {new: self.origins[old] for old, new in pairs if old in self.origins}
            rest = replace(self, origins=origins).tell(node.children[1])
        if known or all(name not in term.free for term in terms(rest)):
            return rest
        if rest[:1] == ["Write "]:
            return say("Write {}, {}", Eq(symbol(name), meaning), rest[1:])
        return say("Write {}. {}", Eq(symbol(name), meaning), rest)

    def rule_root(self, node: Checked, step: Root) -> Prose:
        """A root that the paper has named goes on under that name."""
        value, (side, named) = expression(step.value), node.children
        meaning, existence = shown(self.shown(value)), self._inner(side, self.room)
        alias = meaning if meaning.op == "name" and size(meaning) == 1 else None
        with self.notation.letting(step.variable, value, alias):
            lead = say("Write {} for {}. It", symbol(step.variable), meaning)
            lead = lead if alias is None else say("The root {}", alias)
            facts = functions.met(named, self.notation)
            rest = self._go_on(node, say("by the root's equation"))
        exists = [] if isinstance(side.step, Given) else [Item("Existence.", existence)]
        return [*exists, *say("{} meets {}. ", lead, facts), *concluding(rest)]

    def rule_axioms(self, node: Checked, step: Axioms) -> Prose:
        rest = self._go_on(node, say("by the facts above"))
        if isinstance(rest, Outline):
            if count(step) > 3 or size(goal_of(node).claim) > 12:
                return outline(step, self.notation)
            rest = say("This gives the claim. ")
        return axioms_used(step.instances, self.notation) + concluding(rest)

    def rule_induction(self, node: Checked, step: Induction) -> Prose:
        goal, (_, first, next_) = goal_of(node), node.children
        n, base = symbol(step.variable), expression(step.base)
        for value in (base, n + 1):
            self.notation.learn_at({n.value: value}, (goal.claim, *goal.assumptions))
        start = say("{}. {}", Eq(n, self.shown(base)), self._inner(first))
        later = self._knowing(node, next_, say("by the induction hypothesis"))
        onward = say("from {} to {}. {}", n, n + 1, later._inner(next_))
        return [*say("By induction on {}. ", n), Item("Base:", start), Item("Step", onward)]

    def rule_termwise(self, node: Checked, step: Termwise) -> Prose:
        self.notation.taken.add(step.variable)
        series, word = expression(step.sum), "positive" if step.strict else "nonnegative"
        each = self._inner(node.children[0])
        body = say(f"Every term of {{}} is {word}. {{}}", self.shown(series), each)
        rest = self._go_on(node, say("by the signs of the terms"))
        return [Item("Terms.", body), *say(f"So the sum is {word}. "), *rest]

    def rule_compare(self, node: Checked, step: Compare | Factors | RatioTest) -> Prose:
        self.notation.taken.add(step.variable)
        told = by_terms(node, step, self.shown, lambda: self._inner(node.children[1]))
        return told + self._go_on(node, say("by the above"))

    rule_factors = rule_ratiotest = rule_compare

    def rule_use(self, node: Checked, step: Use) -> Prose:
        """A run of `use` steps shares a sentence."""
        narrator, citations = self, Citations()
        while isinstance(use := node.step, Use | Keep):
            after = node.children[-1]
            if isinstance(use, Use):
                name = Ref(use.theorem)
                values = {k: self.shown(expression(term)) for k, term in use.values.items()}
                values = {k: value for k, value in values.items() if value is not symbol(k)}
                theorem = self.notation.theorems.get(name.id)
                claim = substitute(theorem.claim, values) if theorem else None
                self.notation.learn([] if claim is None else [claim])
                given = self._taken(node, claim, use.conditional)
                citations.add(name, given, values, use.conditional)
                narrator = narrator._knowing(node, after, say("by {}", name))
            node = after
        if isinstance(node.step, Given):
            return citations.as_proof()
        return citations.as_opening() + concluding(narrator.tell(node))

    def _taken(self, node: Checked, claim: Term | None, conditional: bool) -> list[Term]:
        """The parts of a cited claim that the rest of the proof takes."""
        parts = [] if claim is None else conjuncts(shown(claim))
        taken = used(node.children[-1])
        needed = [part for part in parts if not taken.isdisjoint(conjuncts(formula(part)))]
        return parts if conditional else needed or parts

    def rule_monotone(self, node: Checked, step: Monotone) -> Prose:
        self.notation.taken.add(step.variable)
        t, plain = symbol(step.variable), expression(step.function)
        f, low, high = (self.shown(expression(t)) for t in (step.function, step.low, step.high))
        self.notation.call(derivative(plain, t.value), apply("diff", f, t))
        for end in (low, high):
            self.notation.learn_at({t.value: end}, [plain])
        body = say(
            "The function {} is continuous for {}, and its derivative from the right is "
            f"{'positive' if step.strict else 'nonnegative'} inside. {{}}",
            f,
            And(low <= t, t <= high),
            self._inner(node.children[1]),
        )
        word = "larger" if step.strict else "no smaller"
        result = say(
            f"So, if {{}}, it is {word} at {{}} than at {{}}. ", low < high, Eq(t, high), Eq(t, low)
        )
        return [Item("Monotonicity.", body), *result, *self._go_on(node, say("by monotonicity"))]

    def rule_squeeze(self, node: Checked, step: Squeeze) -> Prose:
        prose, rest = limit_found(step, self.notation), goal_of(node.children[-1]).claim
        if self.limits or sum(t.op == "limit" for t in goal_of(node).claim.walk()) > 1:
            prose = say("Take {}. {}", self.shown(expression(step.limit)), prose)
        if rest.op == "=" and (rest.args[0] is rest.args[1] or not rest.free) or rest.op == "true":
            return prose
        return prose + concluding(replace(self, limits=True).tell(node.children[-1]))

    def _analysed(self, node: Checked, step: OnIntegrals | Expand | Apart | Fails) -> Prose:
        prose, rest = analysed(node, step, self.notation), goal_of(node.children[-1]).claim
        if is_plain_outcome(rest):
            return prose
        return prose + concluding(self._go_on(node, say("by the above")))

    def rule_interval(self, node: Checked, step: Interval) -> Prose:
        return subdivided(step, goal_of(node).claim)
