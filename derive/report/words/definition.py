"""A definition: its derivation, its result, and the conditions that printing hides."""

from collections.abc import Sequence

from derive.check.meaning.series import is_integer
from derive.core.derivation import Derivation
from derive.core.functions import And, conjuncts
from derive.core.statement import Statement
from derive.core.term import Term, symbol
from derive.core.unknowns import prefix, shape_of
from derive.paper.exhibits import Definition
from derive.paper.paper import Paper
from derive.report import formulas
from derive.report.prose import Display, Prose, Ref, listed, merged, read, say
from derive.report.words.account import Account
from derive.report.words.faithful import neat
from derive.report.words.notation import Notation
from derive.report.words.sources import plainly_holds
from derive.report.words.statement import MOST_PARTS, SAMPLE, hypotheses


def derivation(account: Account, definition: Definition) -> Prose:
    assert account.paper is not None
    term, body = definition.term, definition.term.args[0]
    steps, lead = list(definition.steps), say("This gives " * bool(definition.steps))
    between: list[Term] = []
    if _is_given(body):
        lead = say("Taken as given: ")
    elif steps and (sides := _other_sides(steps[-1].formula, term)) is not None:
        lead, between = [*read(steps.pop().text, account.scope), " "], sides
    prose: Prose = []
    for step in steps:
        prose = _joined(prose, account.step(step.text, step.formula))
    prose = _joined(prose, lead + _result(account.paper, definition, between))
    checks = [account.lemma(id) for id in definition.obligations if id in account.results]
    if checks and all(id in account.theorems for id in definition.obligations):
        return prose + say("Confirmed by {}. ", _run_of(definition.obligations, account))
    return prose + (say("The derivation rests on {}. ", listed(checks)) if checks else [])


def _joined(before: Prose, after: Prose) -> Prose:
    """A step that begins in lower case goes on with the sentence."""
    first = merged(after)[0]
    runs_on = isinstance(first, str) and first[0].islower() and before[-1:] == [". "]
    return [*before[:-1], " ", *after] if runs_on else before + after


def _result(paper: Paper, definition: Definition, between: list[Term]) -> Prose:
    """`between` has what the last step of the derivation began with."""
    term, body = definition.term, definition.term.args[0]
    whole = (symbol(v.name) for v in paper.variables.values() if v.integer)
    known = Statement(body, (*paper.context.assumptions, *map(is_integer, whole)))
    parts = conjuncts(formulas.shown(body))
    omitted = len(parts) - SAMPLE if len(parts) > MOST_PARTS else 0
    body = And(*parts[:SAMPLE]) if omitted else body
    hidden = [c for c in formulas.conditions(body) if formulas.size(c) < 60]
    lead, shown = _for_all(body := neat(body), known)
    if not lead:
        shown = Term("<->" if body.is_formula else "=", (term, body))
        shown = (
            Term("and", (Term("=", (term, *between)), Term("=", (*between, body))))
            if between
            else shown
        )
    earlier = (d.term for d in paper.definitions[: paper.definitions.index(definition)])
    equation, names = Notation(paper.scope).abbreviated(shown, earlier)
    guards = [condition for condition in hidden if not plainly_holds(condition, known)]
    valid = say(", provided that {}", hypotheses(guards)) if 0 < len(guards) <= 4 else []
    prose = [*lead, Display(equation), f" and {omitted} more conditions" * bool(omitted), *valid]
    return prose + (say(", where {}. ", listed(map(Display, names))) if names else [". "])


def _for_all(body: Term, known: Statement) -> tuple[Prose, Term]:
    """The words that open a condition on all values, without their ranges, and the rest of it."""
    body = formulas.shown(body)
    if body.op != "forall" or shape_of(body):
        return [], body
    variables, inside = prefix(body)
    given: list[Term] = []
    while (inside := formulas.shown(inside)).op in ("->", "entails"):
        *conditions, inside = inside.args
        given += (part for condition in conditions for part in conjuncts(condition))
    given = [condition for condition in given if condition not in known.assumptions]
    names = listed(symbol(name) for name, _ in variables)
    return say("For all {}{}, ", names, say(" with {}", hypotheses(given)) if given else []), inside


def _run_of(ids: Sequence[str], account: Account) -> Prose:
    """Claims in the paper's order. Three or more in a row are given by their ends."""
    runs: list[list[Ref]] = [[]]
    for id in account.results:
        runs[-1:] = [[*runs[-1], Ref(id)]] if id in ids else [runs[-1], []]
    spans = ([say("{} to {}", run[0], run[-1])] if run[2:] else run for run in runs)
    return listed(piece for span in spans for piece in span)


def _is_given(body: Term) -> bool:
    """Whether a formula comes from `derived` with no obligation of its own."""
    own = []
    while body.op == "name" and not body.value.name and body.value.source is not None:
        own.append(body.value.source)
        body = body.args[0]
    return any(type(d) is Derivation for d in own) and not any(d.obligations for d in own)


def _other_sides(formula: Term | None, name: Term) -> list[Term] | None:
    """If a step's formula ends in the definition's own, which need not be shown twice, the rest."""
    if formula is None:
        return None
    body, shown = formulas.shown(name.args[0]), formulas.shown(formula)
    if shown.op != "=" or formulas.shown(shown.args[1]) is not body:
        return [] if shown is body else None
    return [] if shown.args[0].op == "sym" else [shown.args[0]]
