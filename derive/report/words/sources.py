"""Where the hypotheses of a goal come from, and the sentences that only cite them."""

from collections.abc import Iterable, Mapping

from derive.check.replay import Checked
from derive.core.proof import Chart, Combine, Given, Keep, Line, Split, has
from derive.core.readable.appearance import size, visible
from derive.core.readable.routine import is_linear, is_routine
from derive.core.statement import Statement
from derive.core.term import Term
from derive.report.prose import Prose, listed, say
from derive.report.words.notation import Notation
from derive.report.words.outline import count

ASSUMED = "by assumption"
EVIDENT = 30  # the size of a sign that a reader can be left to see from the hypotheses
Origins = Mapping[Term, Prose]  # why each hypothesis holds, such as `by step 2`


def goal_of(node: Checked) -> Statement:
    assert isinstance(node.goal, Statement)
    return node.goal


def reason(node: Checked, origins: Origins, notation: Notation) -> Prose:
    """Why a fact holds: by the first hypothesis that its proof keeps, if it keeps only some."""
    goal = goal_of(node)
    if isinstance(node.step, Given) and goal.claim in origins:
        return origins[goal.claim]
    if isinstance(node.step, Keep):
        source = next(iter(goal_of(node.children[0]).assumptions), None)
        if source is not None and source in origins:
            return origins[source]
    if has(node.step, Line):
        return say("as isolating real roots shows")
    involved = goal.claim.op != "=" and count(node.step) > 3 and not is_routine(goal, node.step)
    if involved and size(notation.folded(goal.claim)) > EVIDENT:
        return say("by sign analysis (see {})", notation.certificate)
    added = any(origins[a] != [ASSUMED] for a in goal.assumptions if a in origins)
    basis = say("by the facts above" if added else "by the hypotheses")
    atoms = (notation.folded(t) for t in visible(goal.claim) if t.op in ("floor", "root"))
    named = [atom for atom in atoms if size(atom) == 1]
    return basis + (say(" and the meaning of {}", listed(named)) if named else [])


def routinely(node: Checked, origins: Origins) -> Prose:
    """The step in a sentence."""
    goal, direct = goal_of(node), not has(node.step, Combine, Chart, Split)
    text = "This follows at once from {}. " if direct else "This follows by combining {}. "
    conclusion = goal.claim.args[1] if goal.claim.op == "->" else goal.claim
    if any(term.operator.branching for term in conclusion.walk()) and is_linear(conclusion):
        text = text.replace(". ", ", whichever branch applies. ")
    return say(text, facts(goal.assumptions, origins))


def agreement(goal: Statement, origins: Origins) -> Prose:
    """An equation whose sides reduce to the same."""
    equations = [a for a in goal.assumptions if a.op == "="]
    return say("Given {}, the two sides reduce to the same. ", facts(equations, origins))


def facts(assumptions: Iterable[Term], origins: Origins) -> Prose:
    """Where these come from: the lemmas and steps by name, if they are few."""
    sources: list[Prose] = []
    for why in (origins.get(assumption, []) for assumption in assumptions):
        lead = str(why[0]) if why else ""
        if lead.startswith("by ") and lead != ASSUMED and [lead[3:], *why[1:]] not in sources:
            sources.append([lead[3:], *why[1:]])
    return ["the facts above"] if len(sources) > 2 else listed([*sources, ["the hypotheses"]])
