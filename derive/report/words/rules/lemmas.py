"""The steps that add to what is known: a proof's own lemmas, and the claims that it cites."""

from dataclasses import replace

from derive.check.goal import expression, formula
from derive.check.replay import Checked
from derive.core.functions import And, conjuncts
from derive.core.proof import Algebra, Given, Keep, Lemma, Let, Parts, Solver, Suppose, Use, has
from derive.core.readable.appearance import opposite, positively, shown, size
from derive.core.readable.argument import bracketing, is_sign_of_letter
from derive.core.readable.routine import is_evident, is_plain, is_routine, unkept
from derive.core.term import FALSE, Term, substitute, symbol
from derive.report.prose import Item, Prose, Ref, say
from derive.report.words.faithful import tidy
from derive.report.words.narrator import Narrator
from derive.report.words.outline import Outline
from derive.report.words.rules.algebra import argument_of
from derive.report.words.rules.lists import Citations, concluding
from derive.report.words.sources import ABOVE, ASSUMED, JUST_CITED, goal_of, reason, used
from derive.report.words.statement import hypotheses

RUN_IN = 36  # the size of routine steps that get no number, and of a hypothesis that is repeated


def lemma(narrator: Narrator, node: Checked, step: Lemma) -> Prose:
    (side, rest), goal = node.children, goal_of(node)
    stated, claim = goal_of(side).claim, narrator.shown(goal_of(side).claim)
    if stated.op == "near" and not has(side.step, Solver):
        text = "Its term keeps a nonzero slope nearby, so the root has a derivative. "
        return say(text) + narrator.tell(rest)
    if stated is FALSE:
        told = narrator.tell(side)
        return say("This cannot occur. {}", told) if isinstance(told, Outline) else told
    if all(part.op == "defined" for part in conjuncts(stated)) and not has(side.step, Solver):
        return narrator.tell(rest)
    if bracketing(goal.claim) is stated:
        return say("This says that {}. {}", claim, narrator.tell(side))
    if goal.claim.op == "or" and stated in goal.claim.args:
        return say("In fact {}. {}", claim, narrator.tell(side))
    if goal.claim is FALSE and _is_denied(stated, rest):
        return narrator.go_on(node, reason(side, narrator.origins, narrator.notation))
    for known in goal.assumptions:
        if goal.claim is FALSE and opposite(positively(known)) is stated:
            return _contradiction(narrator, side, known)
        if known.op == claim.op == "=" and narrator.shown(known) is claim:
            return narrator.go_on(node, narrator.origins.get(known, say(ASSUMED)))
    return _routine_steps(narrator, node) or _numbered_step(narrator, node, claim)


def _is_denied(fact: Term, rest: Checked) -> bool:
    """Whether a fact is only stated so that the next step can contradict it."""
    while isinstance(rest.step, Lemma):
        if (claim := goal_of(rest.children[0]).claim) is opposite(fact):
            return True
        if any(part.op != "defined" for part in conjuncts(claim)):
            break
        rest = rest.children[1]
    return False


def _contradiction(narrator: Narrator, side: Checked, known: Term) -> Prose:
    claim, denied = narrator.shown(goal_of(side).claim), narrator.shown(known)
    why, told = narrator.origins.get(known, say(ABOVE)), narrator.tell(side)
    while isinstance(side.step, Keep):
        side = side.children[0]
    argument = argument_of(side)
    if not argument or not argument.identities or size(claim) > RUN_IN:
        return say("We show {}. {}But the opposite holds {}. ", claim, told, why)
    return say("{}But {} {}, a contradiction. ", told, denied, why)


def _is_routine(node: Checked) -> bool:
    """A lemma that needs no argument. It is not one that another rule has words for."""
    if not isinstance(node.step, Lemma) or argument_of(node):
        return False
    side, goal = node.children[0], goal_of(node)
    claim = goal_of(side).claim
    apart = claim is FALSE or claim.op == "near" or claim in goal.claim.args
    apart = apart or opposite(claim) in map(positively, goal.assumptions)
    parts = side.children if isinstance(side.step, Parts) and claim.op == "and" else [side]
    return not apart and all(is_routine(goal_of(part), part.step) for part in parts)


def _routine_steps(narrator: Narrator, node: Checked) -> Prose:
    """A run of short routine lemmas shares a sentence, and one that repeats a range has none."""
    run, claims, ending = list[Checked](), list[Term](), node
    while _is_routine(ending):
        parts = conjuncts(narrator.shown(goal_of(ending.children[0]).claim))
        new = [p for p in parts if p.free and p.op != "defined" and not is_sign_of_letter(p)]
        if sum(map(size, (*claims, *new))) > RUN_IN:
            break
        run, claims, ending = [*run, ending.children[0]], claims + new, ending.children[1]
    if not run:
        return []
    lead = say("From {} we have {}. ", narrator.grounds(*run), hypotheses(claims)) if claims else []
    rest = narrator.knowing(node, ending, ABOVE).tell(ending)
    return lead + concluding(rest) if lead else rest


def _numbered_step(narrator: Narrator, node: Checked, claim: Term) -> Prose:
    """A run of routine lemmas shares a number."""
    narrator.notation.steps += 1
    number, last, run = narrator.notation.steps, node, [node.children[0]]
    proof = replace(narrator, stated=True).inner(node.children[0], 1 / 2)
    while _is_routine(last) and _is_routine(last.children[1]):
        last = last.children[1]
        run.append(last.children[0])
        claim = And(*conjuncts(claim), narrator.shown(goal_of(last.children[0]).claim))
        proof = say("These follow in turn from {}. ", narrator.grounds(*run))
    ending = last.children[1]
    rest = concluding(narrator.knowing(node, ending, f"by step {number}").tell(ending))
    final = isinstance(unkept(ending.step), Algebra) or argument_of(ending)
    if final and not str(rest[0]).startswith(("The claim", "There is a contradiction")):
        rest = say("Now the claim itself. {}", rest)
    return [Item(f"Step {number}:", say("{}. {}", claim, proof)), *rest]


def use(narrator: Narrator, node: Checked, step: Use) -> Prose:
    """A run of `use` steps shares a sentence."""
    citations, notation, run = Citations(), narrator.notation, list[tuple[Checked, Ref]]()
    while isinstance(own := node.step, Use | Keep):
        if isinstance(own, Use):
            name = Ref(own.theorem)
            values = {k: narrator.shown(expression(term)) for k, term in own.values.items()}
            values = {k: value for k, value in values.items() if value is not symbol(k)}
            theorem = notation.theorems.get(name.id)
            claim = substitute(theorem.claim, values) if theorem else None
            notation.learn([] if claim is None else [claim])
            given = _taken(node, claim, own.conditional)
            citations.add(
                name, list(map(tidy, given)) if values else given, values, own.conditional
            )
            run.append((node, name))
        node = node.children[-1]
    if isinstance(node.step, Given):
        return citations.as_proof()
    at_once = len(run) > 1 and is_one_sentence(node)
    for cited, name in run:
        why = say(JUST_CITED) if at_once else say("by {}", name)
        narrator = narrator.knowing(cited, cited.children[-1], why)
    return citations.as_opening() + concluding(narrator.tell(node))


def is_one_sentence(node: Checked) -> bool:
    """Whether all that is left to say is what the claim follows from."""
    while isinstance(node.step, Keep | Let):
        node = node.children[-1]
    if isinstance(node.step, Parts | Suppose):
        return is_routine(goal_of(node), node.step)
    goal = goal_of(node)
    return isinstance(node.step, Algebra) and (
        is_evident(goal, node.step) or is_plain(goal, node.step)
    )


def _taken(node: Checked, claim: Term | None, conditional: bool) -> list[Term]:
    """The parts of a cited claim that the rest of the proof takes."""
    parts = [] if claim is None else conjuncts(shown(claim))
    taken = used(node.children[-1])
    needed = [part for part in parts if not taken.isdisjoint(conjuncts(formula(part)))]
    return parts if conditional else needed or parts
