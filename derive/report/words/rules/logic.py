"""The steps that take a goal apart: its parts, its premise, its cases and induction."""

from dataclasses import replace

from derive.check.goal import expression, formula
from derive.check.replay import Checked
from derive.core.functions import Eq, conjuncts
from derive.core.proof import Algebra, Cases, Evaluate, Given, Induction, Parts, Suppose
from derive.core.readable.appearance import size
from derive.core.readable.argument import is_mirrored
from derive.core.readable.routine import (
    LONG_LIST,
    MOST_ITEMS,
    are_plain_equations,
    is_evident,
    is_idle,
    is_the_claim,
    unkept,
    worth_telling,
)
from derive.core.term import Term, symbol
from derive.report.prose import Item, Prose, counted, listed, merged, say
from derive.report.words.faithful import neat
from derive.report.words.narrator import Narrator
from derive.report.words.outline import Outline, Shortened, outline, shortened
from derive.report.words.rules.algebra import argument_of
from derive.report.words.rules.lists import Part, itemised
from derive.report.words.sources import ASSUMED, IN_CASE, SUPPOSED, WRITTEN, goal_of, routinely
from derive.report.words.statement import hypotheses
from derive.report.words.witness import values_in

PREMISE = 40  # the size of a premise or a denial that is written out


def given(narrator: Narrator, node: Checked, step: Given) -> Prose:
    return say("The claim holds {}. ", narrator.whys(conjuncts(goal_of(node).claim)))


def evaluated(narrator: Narrator, node: Checked, step: Evaluate | Parts) -> Prose:
    values = values_in(narrator.shown(goal_of(node).claim))
    return say("This is evaluated in exact or interval arithmetic{}. ", values)


def parts(narrator: Narrator, node: Checked, step: Parts) -> Prose:
    if goal_of(node).claim.op == "<->":
        return _both_ways(narrator, node)
    if all(isinstance(proof, Evaluate) for proof in step.then):
        return evaluated(narrator, node, step)
    hard = [part for part in node.children if not is_evident(goal_of(part), part.step)]
    if not hard:
        return routinely(node, narrator.origins, narrator.notation)
    rest = _evident(narrator, [part for part in node.children if part not in hard])
    pairs = [(goal_of(part), part.step) for part in hard]
    if are_plain_equations(pairs):
        return say("Over a common denominator, each equation is an identity. {}", rest)
    mirrored = len(hard) == 2 and is_mirrored(*(goal.claim for goal, _ in pairs))
    if mirrored and (argument := argument_of(hard[0])) and argument == argument_of(hard[1]):
        return narrator.tell(hard[0]) + say("This gives both equivalences. ") + rest
    told = [hard[k] for k in worth_telling([part.step for part in hard])]
    if len(hard) > LONG_LIST:  # the first of each kind has been redrafted, and stands for the rest
        told = [part for part in told if not isinstance(unkept(part.step), Algebra)] or told
    claims = [narrator.shown(goal_of(part).claim) for part in node.children]
    listing = claims == list(map(neat, narrator.numbered))
    inner = replace(narrator, stated=listing, listed=not (listing or narrator.listed))
    items = [
        Part(number, claim, inner.inner(part, 1 / len(told)))
        for number, (claim, part) in enumerate(zip(claims, node.children, strict=True), 1)
        if part in told
    ]
    if all(isinstance(item.proof, Shortened) for item in items):
        return shortened(step)
    left = len(hard) - len(told)
    text = "The same methods settle {} (see {}). "
    others = say(text, counted(left, "more part"), narrator.notation.certificate) if left else []
    return itemised(items, listing, narrator.listed, narrator.notation.told) + others + rest


def _evident(narrator: Narrator, parts: list[Checked]) -> Prose:
    """The parts that need no argument. That a term is defined goes without saying."""
    parts = [part for part in parts if goal_of(part).claim.op != "defined"]
    if not parts:
        return []
    if all(isinstance(part.step, Given) for part in parts):
        return say("The rest holds {}. ", narrator.whys(goal_of(part).claim for part in parts))
    claims, why = [narrator.shown(goal_of(part).claim) for part in parts], narrator.grounds(*parts)
    if sum(map(size, claims)) > WRITTEN:
        return say("The rest follows from {}. ", why)
    return say("From {} we also have {}. ", why, hypotheses(claims))


def _both_ways(narrator: Narrator, node: Checked) -> Prose:
    there, back = (replace(narrator, stated=False).inner(way, 1 / 2) for way in node.children)
    if isinstance(there, Shortened) and isinstance(back, Shortened):
        return shortened(node.step)
    if there == back:
        return say("Take each direction in turn. {}", there)
    return [Item("Left to right.", there), Item("Right to left.", back)]


def supposed(narrator: Narrator, node: Checked, step: Suppose) -> Prose:
    rest = replace(narrator, stated=False).go_on(node, ASSUMED)
    premise_known = len(goal_of(node.children[1]).assumptions) == len(goal_of(node).assumptions)
    if narrator.stated or premise_known:
        return rest
    condition = narrator.shown(goal_of(node).claim.args[0])
    premise = hypotheses([condition]) if size(condition) < PREMISE else "the premise"
    told = say("Assume {}. {}", premise, rest)
    return type(rest)(told) if isinstance(rest, Outline) else told


def cases(narrator: Narrator, node: Checked, step: Cases) -> Prose:
    every = dict(zip(map(formula, step.conditions), node.children[1:], strict=True))
    told = {when: case for when, case in every.items() if not is_idle(when, goal_of(node))}
    conditions = list(map(narrator.shown, told := told or every))
    if len(conditions) > MOST_ITEMS:
        return outline(step, narrator.notation, f"Each of {len(conditions)} cases")
    denying = any(is_the_claim(when, goal_of(node)) for when in every.keys() - told.keys())
    if len(told) == 1:
        lead, why = (
            ("Suppose instead that {}. ", SUPPOSED) if denying else ("We may assume {}. ", ASSUMED)
        )
        lead = "The hypotheses give {}. " if len(every) == 1 else lead
        short = size(conditions[0]) < PREMISE or not denying
        opening = say(lead, hypotheses(conditions)) if short else say("Suppose not. ")
        (case,) = told.values()
        return opening + replace(narrator, stated=False, numbered=()).knowing(node, case, why).tell(
            case
        )
    labels = [f"{narrator.case}{k + 1}" for k in range(len(conditions))]
    bodies = [
        replace(narrator, case=label + ".").knowing(node, case, IN_CASE).inner(case, 2 / len(told))
        for label, case in zip(labels, told.values(), strict=True)
    ]
    if all(isinstance(body, Shortened) for body in bodies):
        return shortened(step)
    lead_in = say("Suppose that the claim fails. " * denying)
    if all(body == bodies[0] for body in bodies):
        each = listed(map(hypotheses, ([c] for c in conditions)), "; ", "; ")
        return say("{}Take these cases in turn: {}. {}", lead_in, each, bodies[0])
    if all(sentences := list(map(_if_so, conditions, bodies))):
        return lead_in + [piece for sentence in sentences for piece in sentence]
    items = zip(labels, conditions, bodies, strict=True)
    return lead_in + [Item(f"Case {k}:", say("{}. {}", hypotheses([c]), b)) for k, c, b in items]


def _if_so(condition: Term, body: Prose) -> Prose:
    """A case of one sentence needs no label."""
    first, *rest = merged(body)
    single = not any(
        isinstance(p, Item) or ". " in str(p)
        for p in (first, *rest[:-1])
        if isinstance(p, str | Item)
    )
    if not (single and isinstance(first, str) and first.startswith(("This ", "Here "))):
        return []
    return say("If {}, {}", hypotheses([condition]), [first[0].lower() + first[1:], *rest])


def induction(narrator: Narrator, node: Checked, step: Induction) -> Prose:
    goal, (_, first, next_) = goal_of(node), node.children
    n, base = symbol(step.variable), expression(step.base)
    for value in (base, n + 1):
        narrator.notation.learn_at({n.value: value}, (goal.claim, *goal.assumptions))
    start = say("{}. {}", Eq(n, narrator.shown(base)), narrator.inner(first))
    later = narrator.knowing(node, next_, "by the induction hypothesis")
    onward = say("from {} to {}. {}", n, n + 1, later.inner(next_))
    return [*say("By induction on {}. ", n), Item("Base:", start), Item("Step", onward)]
