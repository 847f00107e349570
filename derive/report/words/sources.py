"""Where the hypotheses of a goal come from, and the sentences that only cite them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from derive.check.goal import unfolded
from derive.check.meaning.translate import counterexample
from derive.check.replay import Checked
from derive.core.errors import DeriveError
from derive.core.functions import conjuncts
from derive.core.operators import COMPARISONS
from derive.core.proof import Cases, Given, Keep, Lemma, Let, Line, Parts, Suppose, Use, has
from derive.core.readable.appearance import positively, size, visible
from derive.core.readable.argument import is_sign_of_letter
from derive.core.readable.routine import is_involved, is_linear, is_routine
from derive.core.statement import Statement
from derive.core.term import Term
from derive.report import formulas
from derive.report.prose import Prose, listed, merged, say
from derive.report.words.notation import Notation
from derive.report.words.outline import count

ASSUMED, IN_CASE, SUPPOSED, ABOVE = "by assumption", "in this case", "as supposed", "as above"
JUST_CITED = "by these"
_LOOSE = ("or", "->", "<->")
EVIDENT = 30  # the size of a sign that a reader can be left to see from the hypotheses
WRITTEN, MOST_SOURCES = 40, 6  # the size of the hypotheses, and the sources, that a sentence lists
Origins = Mapping[Term, Prose]  # why each hypothesis holds, such as `by step 2`


def goal_of(node: Checked) -> Statement:
    assert isinstance(node.goal, Statement)
    return node.goal


def plainly_holds(condition: Term, known: Statement) -> bool:
    """Whether the short hypotheses give a condition at a glance, so that it need not be said."""
    plain = tuple(a for a in known.assumptions if a.op in COMPARISONS and size(a) < 10)
    if condition in known.assumptions:
        return True
    with suppress(DeriveError):
        goal = unfolded(Statement(condition, plain, known.integers))
        return counterexample(goal).facts.impossible
    return False


def reason(node: Checked, origins: Origins, notation: Notation) -> Prose:
    """Why a fact holds: by the first hypothesis that its proof keeps, if it keeps only some."""
    goal = goal_of(node)
    if isinstance(node.step, Given) and goal.claim in origins:
        return origins[goal.claim]
    if isinstance(node.step, Keep) and not is_involved(node.step):
        source = next(iter(goal_of(node.children[0]).assumptions), None)
        if source is not None and source in origins:
            return origins[source]
    if has(node.step, Line):
        return say("as isolating real roots shows")
    involved = goal.claim.op != "=" and count(node.step) > 3 and not is_routine(goal, node.step)
    if involved and is_involved(node.step) and size(notation.folded(goal.claim)) > EVIDENT:
        return say("by sign analysis (see {})", notation.certificate)
    added = [a for a in goal.assumptions if origins.get(a, [ASSUMED]) != [ASSUMED]]
    basis = say("by the facts above" if added else "by the hypotheses")
    if isinstance(node.step, Keep):
        sources = _sorted([a for a in added if a in used(node)], origins, notation)[0]
        basis = say("by {}", listed([*sources, ["the hypotheses"]]))
    atoms = (notation.folded(t) for t in visible(goal.claim) if t.op in ("floor", "root"))
    named = [atom for atom in atoms if size(atom) == 1]
    if named and not isinstance(node.step, Keep) and not is_involved(node.step):
        return say("by the meaning of {}", listed(named))
    return basis + (say(" and the meaning of {}", listed(named)) if named else [])


def routinely(node: Checked, origins: Origins, notation: Notation) -> Prose:
    """The step in a sentence."""
    goal = goal_of(node)
    conclusion = goal.claim.args[1] if goal.claim.op == "->" else goal.claim
    branching = any(term.operator.branching for term in conclusion.walk()) and is_linear(conclusion)
    rest = ", whichever branch applies" * branching
    basis = grounds([node], origins, notation)
    named = any(t.op == "name" and t.is_formula for t in visible(notation.folded(conclusion)))
    if named and merged(basis) == ["the hypotheses"]:
        basis = say("the definitions")
    return say(f"This follows from {{}}{rest}. ", basis)


def grounds(nodes: Sequence[Checked], origins: Origins, notation: Notation) -> Prose:
    """What some steps take."""
    taken = set[Term]().union(*map(used, nodes))
    return cited([a for a in goal_of(nodes[0]).assumptions if a in taken], origins, notation)


def cited(facts: Sequence[Term], origins: Origins, notation: Notation) -> Prose:
    """Lemmas and steps by name, and a few short hypotheses written out."""
    sources, own = _sorted(facts, origins, notation)
    if len(sources) > MOST_SOURCES:
        return ["the facts above"]
    if len(own) > 4 or sum(map(size, own)) > WRITTEN or not (sources or own):
        return listed([*sources, ["the hypotheses"]])
    return listed([*sources, *(formulas.group(f) if f.op in _LOOSE else f for f in own)])


def _sorted(
    facts: Sequence[Term], origins: Origins, notation: Notation
) -> tuple[list[Prose], list[Term]]:
    """The names of lemmas and steps, and the hypotheses but for the signs of letters."""
    sources: list[Prose] = []
    own: list[Term] = []
    for fact in facts:
        if fact.op == "defined" or fact not in origins:
            continue
        lead, *rest = origins[fact]
        if not str(lead).startswith("by ") or lead == ASSUMED:
            silent = lead == IN_CASE or (is_sign_of_letter(fact) and lead == ASSUMED)
            own += [] if silent else [positively(notation.folded(fact))]
        elif (source := [str(lead).removeprefix("by "), *rest]) not in sources:
            sources.append(source)
    return sorted(sources, key=lambda source: source[0] != "these"), own


def used(node: Checked) -> set[Term]:
    """The goal's assumptions that its proof may take. It does without the others."""
    goal, step = goal_of(node), node.step
    if isinstance(step, Given):
        return set(conjuncts(goal.claim))
    if isinstance(step, Let):
        after, taken = goal_of(node.children[1]).assumptions[:-1], used(node.children[1])
        if len(after) == len(goal.assumptions):
            return {old for old, new in zip(goal.assumptions, after, strict=True) if new in taken}
    if not isinstance(step, Keep | Parts | Suppose | Cases | Lemma | Use):
        return set(goal.assumptions)
    told = node.children[isinstance(step, Suppose) :]
    return set[Term]().union(*map(used, told)).intersection(goal.assumptions)
