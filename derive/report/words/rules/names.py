"""The steps that set a symbol, or give a term a letter."""

from dataclasses import replace

from derive.check.goal import expression
from derive.check.replay import Checked
from derive.core.functions import Eq
from derive.core.proof import Given, Let, Put, Root
from derive.core.readable.appearance import shown, size
from derive.core.term import Term, rewrite, symbol
from derive.core.unknowns import CALLS, has
from derive.report.prose import Item, Prose, say, terms
from derive.report.words.narrator import Narrator
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import goal_of

KEPT = 6  # the size of a name with its arguments that a mere copy of its letter does not replace


def put(narrator: Narrator, node: Checked, step: Put) -> Prose:
    goal, x, value = goal_of(node), step.variable, expression(step.value)
    narrator.notation.learn_at({x: value}, (goal.claim, *goal.assumptions))
    rest = narrator.tell(node.children[0])
    return say("Put {} throughout. {}", Eq(symbol(x), narrator.shown(value)), rest)


def let(narrator: Narrator, node: Checked, step: Let) -> Prose:
    """A term that has a short name already goes on under that name."""
    name, value = step.variable, expression(step.value)
    meaning = shown(narrator.shown(value))
    known = _is_named(meaning, name)
    with narrator.notation.letting(name, value, meaning if known else None):
        before, after = goal_of(node).assumptions, goal_of(node.children[1]).assumptions[:-1]
        if len(before) != len(after):
            after = tuple(rewrite(a, value, symbol(name)) for a in before)
        pairs, known_for = zip(before, after, strict=True), narrator.origins
        origins = {new: known_for[old] for old, new in pairs if old in known_for}
        rest = replace(narrator, origins=origins).tell(node.children[1])
    if known or all(name not in term.free for term in terms(rest)):
        return rest
    if rest[:1] == ["Write "]:
        return say("Write {}, {}", Eq(symbol(name), meaning), rest[1:])
    return say("Write {}. {}", Eq(symbol(name), meaning), rest)


def _is_named(meaning: Term, letter: str) -> bool:
    if meaning.op != "name":
        return meaning.op in CALLS and size(meaning) <= KEPT
    return size(meaning) == 1 or (size(meaning) <= KEPT and letter.startswith(meaning.value.name))


def root(narrator: Narrator, node: Checked, step: Root) -> Prose:
    """A root that the paper has named goes on under that name."""
    value, (side, named) = expression(step.value), node.children
    meaning, existence = shown(narrator.shown(value)), narrator.inner(side, 1)
    alias = meaning if meaning.op == "name" and size(meaning) == 1 else None
    with narrator.notation.letting(step.variable, value, alias):
        lead = say("Write {} for {}. It", symbol(step.variable), meaning)
        lead = lead if alias is None else say("The root {}", alias)
        *_, low, high, equation = map(narrator.notation.folded, goal_of(named).assumptions)
        spoken = equation.op == "=" and not has(("forall",), equation)
        facts = say("{} and {}", low & high, equation) if spoken else say("its equation")
        rest = narrator.go_on(node, "by the root's equation")
    exists = [] if isinstance(side.step, Given) else [Item("Existence.", existence)]
    return [*exists, *say("{} meets {}. ", lead, facts), *concluding(rest)]
