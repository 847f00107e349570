"""The steps that go through a sum or a product term by term."""

from derive.check.goal import expression
from derive.check.replay import Checked
from derive.core.functions import conjuncts
from derive.core.proof import Compare, Factors, RatioTest, Termwise
from derive.core.readable.routine import is_plain, unkept
from derive.core.term import INFINITY, ZERO, symbol
from derive.report.prose import Item, Prose, listed, say
from derive.report.words.faithful import tidy
from derive.report.words.narrator import Narrator
from derive.report.words.rules.lists import concluding
from derive.report.words.sources import goal_of

Told = Compare | Factors | RatioTest
_SIGNS = {">": "positive", ">=": "nonnegative", "!=": "not 0"}


def termwise(narrator: Narrator, node: Checked, step: Termwise) -> Prose:
    narrator.notation.taken.add(step.variable)
    series, word = expression(step.sum), "positive" if step.strict else "nonnegative"
    each = narrator.inner(node.children[0])
    body = say(f"Every term of {{}} is {word}. {{}}", narrator.shown(series), each)
    rest = narrator.go_on(node, "by the signs of the terms")
    return [Item("Terms.", body), *say(f"So the sum is {word}. "), *rest]


def by_terms(narrator: Narrator, node: Checked, step: Told) -> Prose:
    narrator.notation.taken.add(step.variable)
    return _each_term(narrator, node, step) + concluding(narrator.go_on(node, "by the above"))


def _each_term(narrator: Narrator, node: Checked, step: Told) -> Prose:
    """That terms are defined goes without saying."""
    shown = narrator.shown
    i, claim = symbol(step.variable), goal_of(node.children[1]).claim
    if isinstance(step, Factors):
        if not step.sign:
            return []
        whole, word = shown(expression(step.product)), _SIGNS[step.sign]
        return say(f"Every factor of {{}} is {word}, and so is the product. ", whole)
    series = expression(step.sum)
    if isinstance(step, RatioTest):
        text = "The terms of {} meet {}, so it converges by the ratio test. "
        return say(text, shown(series), shown(claim))
    # To compare a series with itself only says again that it converges.
    claims = [c for c in conjuncts(claim) if c.op != "defined" and c.args[0] is not c.args[1]]
    if not claims:
        return []
    new = [a for a in goal_of(node.children[2]).assumptions if a not in goal_of(node).assumptions]
    results = [tidy(shown(a)) for a in new if a.op != "defined" and a.args[0] is not a.args[1]]
    how = "Add these up"
    if any(estimate.rest is not ZERO for estimate in step.estimates):
        how += "; the differences telescope"
        how += ", and what is left of them tends to 0" * (series.args[3] is INFINITY)
    plain = is_plain(goal_of(node.children[1]), unkept(node.children[1].step))
    each = [] if plain and all(c.op == "=" for c in claims) else narrator.inner(node.children[1])
    body = say(
        "For each {} in the sum, {}. {}",
        i,
        listed(tidy(shown(c)) for c in claims),
        each,
    )
    return [
        Item("Terms.", body),
        *say(f"{how}. "),
        *(say("So {}. ", listed(results)) if results else []),
    ]
