"""A checked proof in words. Steps may be left out and names put back, but nothing is added."""

from collections.abc import Callable
from typing import Any, get_args

from derive.check.replay import Checked
from derive.core import proof as steps
from derive.core.proof import Algebra, Parts, Step, Suppose
from derive.core.readable.routine import is_evident, is_routine, unkept
from derive.core.term import FALSE, Term
from derive.report.prose import Prose, say
from derive.report.words.faithful import strays
from derive.report.words.narrator import FULL as FULL
from derive.report.words.narrator import JOURNAL as JOURNAL
from derive.report.words.narrator import Detail as Detail
from derive.report.words.narrator import Narrator
from derive.report.words.notation import Notation
from derive.report.words.outline import outline
from derive.report.words.rules import analysis, functions, integrals, lemmas, logic, names, sums
from derive.report.words.rules.algebra import Argued, argument_of, unargued
from derive.report.words.sources import ASSUMED, goal_of, routinely

_RULES: dict[type[Step], Callable[[Narrator, Checked, Any], Prose]] = {
    steps.Given: logic.given,
    steps.Evaluate: logic.evaluated,
    steps.Parts: logic.parts,
    steps.Suppose: logic.supposed,
    steps.Cases: logic.cases,
    steps.Induction: logic.induction,
    steps.Keep: lambda narrator, node, _: narrator.tell(node.children[0]),
    steps.Lemma: lemmas.lemma,
    steps.Use: lemmas.use,
    steps.Put: names.put,
    steps.Let: names.let,
    steps.Root: names.root,
    steps.Termwise: sums.termwise,
    steps.Axioms: analysis.axioms,
    steps.Monotone: analysis.monotone,
    steps.Squeeze: analysis.squeeze,
    steps.Interval: analysis.interval,
    **dict.fromkeys(get_args(sums.Told), sums.by_terms),
    **dict.fromkeys(get_args(functions.Told), functions.told),
    **dict.fromkeys(get_args(integrals.Told), integrals.told),
}


def tell(
    proof: Checked,
    detail: Detail = FULL,
    notation: Notation | None = None,
    stated: tuple[Term, ...] | None = None,
) -> Prose:
    """The only way to a proof in words. If they would show a formula that the tree does not
    have, the proof is told in outline. `stated` has the claim's parts, if it stands just above.
    """
    goal, notation = goal_of(proof), notation or Notation(goal_of(proof).symbols)
    origins = {assumption: say(ASSUMED) for assumption in goal.assumptions}
    narrator = Narrator(
        _step, notation, detail.room, origins, stated=stated is not None, numbered=stated or ()
    )
    prose = narrator.tell(proof)
    return outline(proof.step, notation) if strays(prose, proof) else prose


def _step(narrator: Narrator, node: Checked) -> Prose:
    goal, step, notation, origins = goal_of(node), node.step, narrator.notation, narrator.origins
    plain = isinstance(unkept(step), Algebra | Parts | Suppose) and goal.claim is not FALSE
    easy = is_evident if narrator.depth else is_routine
    if plain and (narrator.depth or narrator.prepared) and easy(goal, step):
        return routinely(node, origins, notation)
    if isinstance(step, Algebra):
        return unargued(node, notation, origins)
    if argument := argument_of(node):
        return narrator.fitting(node, Argued(node, argument, notation, origins).tell)
    return _RULES[type(step)](narrator, node, step)
