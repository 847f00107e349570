"""Instances of the hypotheses that hold for all values, each by its name and its arguments."""

from contextlib import suppress
from dataclasses import replace

from derive.check.functions.quantifiers import congruence, instance
from derive.check.goal import expression, formula
from derive.check.meaning.translate import counterexample
from derive.check.replay import Checked
from derive.core.errors import DeriveError
from derive.core.functions import And, conjuncts
from derive.core.operators import COMPARISONS
from derive.core.proof import Instances, Taken
from derive.core.readable.appearance import shown, size
from derive.core.readable.routine import is_linear
from derive.core.statement import Statement
from derive.core.term import Term
from derive.report.prose import Prose, capitalised, listed, say
from derive.report.words.faithful import plain_truth, tidy
from derive.report.words.narrator import Narrator
from derive.report.words.rules.lemmas import is_one_sentence
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import ASSUMED, JUST_CITED, goal_of, used
from derive.report.words.statement import hypotheses

LONGEST = 110  # the size of an instance that is written out


def instances(narrator: Narrator, node: Checked) -> Prose:
    """A run of such steps is told together, without the instances that the proof does without."""
    first, prose = node, Prose()
    while isinstance(step := node.step, Instances):
        goal, taken = goal_of(node), used(node.children[-1])
        for own in step.taken:
            fact = instance(goal, formula(own.formula), list(map(expression, own.values)))
            prose += _instance(narrator, own, _taken(fact, taken), goal)
        equal = (congruence(expression(a), expression(b)) for a, b in step.equal)
        facts = [narrator.shown(f) for fact in equal for f in _taken(fact, taken)]
        short = sum(map(size, facts)) <= LONGEST // 3
        equality = conditionals(facts) if short else say("equal arguments give equal values")
        prose += capitalised(say("{}. ", equality)) if facts else []
        node = node.children[-1]
    why = JUST_CITED if is_one_sentence(node) else "by the instances above"
    rest = narrator.knowing(first, node, why).tell(node)
    return prose + concluding(rest) if prose else rest


def _taken(fact: Term, taken: set[Term]) -> list[Term]:
    """That a function has derivatives goes without saying."""
    parts = (part for part in conjuncts(fact) if _split(part)[1].op != "defined")
    return [part for part in parts if formula(part) in taken or part in taken]


def _instance(narrator: Narrator, taken: Taken, facts: list[Term], goal: Statement) -> Prose:
    if not facts:
        return []
    general = formula(taken.formula)
    name, why = shown(narrator.shown(general)), narrator.origins.get(general, say(ASSUMED))
    values = listed((tidy(narrator.shown(expression(value))) for value in taken.values), ", ")
    place = say("({})" if taken.values[1:] else "{}", values)
    source = say("by {}", name) if name.op == "name" else why
    lead = capitalised(
        say("{} at {}", "by the hypotheses" if source == [ASSUMED] else source, place)
    )
    told = [_unconditional(tidy(narrator.shown(fact)), goal) for fact in facts]
    if sum(map(size, told)) > LONGEST:
        return say("We use {} at {}. ", name if name.op == "name" else "a hypothesis", place)
    return say("{}, {}. ", lead, conditionals(told))


def _unconditional(fact: Term, goal: Statement) -> Term:
    """Without the conditions that plainly hold, such as the ranges of its variables."""
    given, conclusion = _split(fact)
    plain = tuple(a for a in goal.assumptions if a.op in COMPARISONS and size(a) < 10)

    def holds(condition: Term) -> bool:
        if plain_truth(condition) or formula(condition) in goal.assumptions:
            return True
        with suppress(DeriveError):
            own = replace(goal, claim=formula(condition), assumptions=plain)
            return is_linear(condition) and counterexample(own).facts.impossible
        return False

    left = [condition for condition in given if not holds(condition)]
    return Term("entails", (And(*left), conclusion)) if left else conclusion


def conditionals(facts: list[Term]) -> Prose:
    clauses = (
        say("if {}, then {}", hypotheses(given), hypotheses([then]))
        if given
        else hypotheses([then])
        for given, then in map(_split, facts)
    )
    return listed(clauses, "; and ", "; ")


def _split(fact: Term) -> tuple[list[Term], Term]:
    """The conditions that are worth stating, and the conclusion."""
    given: list[Term] = []
    while fact.op in ("->", "entails"):
        *conditions, fact = fact.args
        given += (part for condition in conditions for part in conjuncts(condition))
    return [c for c in given if c.op != "defined"], fact
