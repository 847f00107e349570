"""Instances of the hypotheses that hold for all values, each by its name and its arguments."""

from derive.check.functions.quantifiers import congruence, instance
from derive.check.goal import expression, formula
from derive.check.replay import Checked
from derive.core.functions import And, conjuncts
from derive.core.proof import Instances, Taken
from derive.core.readable.appearance import shown, size
from derive.core.readable.routine import is_linear
from derive.core.statement import Statement
from derive.core.term import Term, substitute
from derive.report.prose import Prose, capitalised, listed, say
from derive.report.words.faithful import plain_truth, tidy
from derive.report.words.narrator import Narrator
from derive.report.words.rules.lemmas import is_one_sentence
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import ASSUMED, JUST_CITED, goal_of, plainly_holds, used
from derive.report.words.statement import hypotheses

LONGEST = 60  # the size of an instance that is written out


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
    arguments = list(map(expression, taken.values))
    values = listed((tidy(narrator.shown(value)) for value in arguments), ", ")
    narrator.notation.learn([_written(name, list(map(narrator.notation.folded, arguments)))])
    place = say("({})" if taken.values[1:] else "{}", values)
    source = say("by {}", name) if name.op == "name" else why
    source = say("by the hypotheses") if source == [ASSUMED] else source
    told = [_unconditional(tidy(narrator.shown(fact)), goal) for fact in facts]
    if sum(map(size, told)) > LONGEST * (1 if name.op == "name" else 2):
        return say("We use {}{} at {}. ", str(source[0]).removeprefix("by "), source[1:], place)
    return capitalised(say("{} at {}, {}. ", source, place, conditionals(told)))


def _written(general: Term, values: list[Term]) -> Term:
    """An instance as its author would have it, so that the names in it are known again."""
    for value in values:
        while (general := shown(general)).op in ("name", "->", "entails"):
            general = general.args[0 if general.op == "name" else -1]
        if general.op == "forall":
            general = substitute(general.args[0], {general.args[1].value: value})
    return general


def _unconditional(fact: Term, goal: Statement) -> Term:
    """Without the conditions that plainly hold, such as the ranges of its variables."""
    given, conclusion = _split(fact)
    doubtful = (c for c in given if not plain_truth(c) and formula(c) not in goal.assumptions)
    left = [c for c in doubtful if not (is_linear(c) and plainly_holds(c, goal))]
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
