"""The steps on quantifiers, unknown functions and roots."""

from collections.abc import Callable
from typing import assert_never

from derive.check.goal import expression
from derive.check.meaning.calculus import derivative
from derive.check.replay import Checked
from derive.core.functions import diff
from derive.core.proof import Crossing, Fix, Instances, MeanValue, Near, Slope, StrongInduction
from derive.core.readable.appearance import size
from derive.core.term import Term, substitute, symbol
from derive.core.unknowns import INTEGER
from derive.report.prose import Display, Item, Prose, listed, say
from derive.report.words.narrator import Narrator
from derive.report.words.notation import Notation
from derive.report.words.rules.instances import conditionals, instances
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import goal_of
from derive.report.words.statement import hypotheses

Told = Fix | Instances | StrongInduction | MeanValue | Slope | Near | Crossing


def told(narrator: Narrator, node: Checked, step: Told) -> Prose:
    if isinstance(step, Instances):
        return instances(narrator, node)
    if isinstance(step, Fix) and step.formula is goal_of(node).claim:
        return _any(narrator, node, step)
    lead, why = _opening(node, step, narrator.notation, narrator.inner)
    rest = narrator.go_on(node, why)
    return lead + (rest if isinstance(step, Fix) else concluding(rest))


def _any(narrator: Narrator, node: Checked, step: Fix) -> Prose:
    """Variables of one kind share a sentence."""
    kind, names = step.formula.value, []
    while isinstance(own := node.step, Fix) and own.formula is goal_of(node).claim:
        if own.formula.value != kind:
            break
        names.append(own.variable)
        node = node.children[-1]
    narrator.notation.taken.update(names)
    noun = ("integer" if kind == INTEGER else "real") + "s" * (len(names) > 1)
    return say(f"Take any {noun} {{}}. {{}}", listed(map(symbol, names)), narrator.tell(node))


def _opening(
    node: Checked,
    step: Fix | StrongInduction | MeanValue | Slope | Near | Crossing,
    notation: Notation,
    inner: Callable[[Checked], Prose],
) -> tuple[Prose, str]:
    """What a step says before its last subgoal, and why that subgoal's new hypotheses hold."""
    old = goal_of(node).assumptions
    new = [notation.folded(a) for a in goal_of(node.children[-1]).assumptions if a not in old]
    notation.taken.update(goal_of(node.children[-1]).symbols)
    match step:
        case Fix():
            return _fixed(step, notation), "by that choice"
        case StrongInduction():
            n, others = symbol(step.variable), listed(map(symbol, step.varying))
            text = "By strong induction, assume the claim at every smaller {}{}. "
            return say(
                text, n, others and say(", for all {}", others)
            ), "by the induction hypothesis"
        case MeanValue():
            f, a, b = _function(step, notation, step.low, step.high)
            text = "By the mean value theorem, some {} between {} and {} has {}. "
            chord = Display(new[-1]) if size(new[-1]) > 30 else new[-1]
            return say(text, symbol(step.variable), a, b, chord), "by the mean value theorem"
        case Slope():
            _, a, b = _function(step, notation, step.point, step.toward)
            t, bound = symbol(step.variable), notation.folded(goal_of(node.children[0]).claim)
            lead = say("For {} between {} and {}, {}. {}", t, a, b, bound, inner(node.children[0]))
            limit = say("Dividing by the distance from {} and letting {} tend to it, ", a, t)
            return [Item("Slope.", lead), *limit, *conditionals(new), ". "], "by that limit"
        case Near():
            t, centre = symbol(step.variable), notation.folded(goal_of(node).claim.args[2])
            kept = say(", so that {}", hypotheses(new)) if new else []
            return say("Take any {} close enough to {}{}. ", t, centre, kept), "by continuity"
        case Crossing():
            return _crossed(node, notation, inner), "by the intermediate value theorem"
        case _:
            assert_never(step)


def _function(step: MeanValue | Slope, notation: Notation, *points: Term) -> list[Term]:
    """The function and the points, with the author's names learnt at each."""
    t, plain = symbol(step.variable), expression(step.function)
    ends = list(map(expression, points))
    for end in ends:
        notation.learn_at({t.value: end}, [plain])
    if (f := notation.folded(plain)).op == "name":
        notation.call(derivative(plain, t.value), diff(f, t))
    return [f, *map(notation.folded, ends)]


def _fixed(step: Fix, notation: Notation) -> Prose:
    x, every = symbol(step.variable), step.formula
    kind = "integer" if every.value == INTEGER else "real"
    there = notation.folded(substitute(every.args[0], {every.args[1].value: x}))
    return say(f"Choose the {kind} {{}} so that {{}} fails, if it fails anywhere. ", x, there)


def _crossed(node: Checked, notation: Notation, inner: Callable[[Checked], Prose]) -> Prose:
    _, first, last, _, before, _ = node.children
    signs = [notation.folded(goal_of(side).claim) for side in (first, last)]
    text = "The term is continuous between the ends, and changes sign: {} and {}. "
    step = node.step
    assert isinstance(step, Crossing)
    kept = []
    if step.start is not step.root.args[2]:
        start = notation.folded(expression(step.start))
        kept = say("It has no root before {}. {}", start, inner(before))
    return say(text, *signs) + kept
