"""A derivation or a proof, step by step, for a terminal or as LaTeX that needs only amsmath."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from types import MappingProxyType

from derive.core.errors import InputError
from derive.core.limits import room_to_print
from derive.core.statement import Statement
from derive.paper.claim import Role
from derive.paper.exhibits import Definition
from derive.report import terminal
from derive.report.prose import Break, Code, Item, Lead, Prose, read, say, sentence
from derive.report.words.account import Account, heading_of, verdict_of
from derive.report.words.definition import derivation
from derive.report.words.statement import hypotheses
from derive.run.results import PaperResult, Result


@room_to_print()
def explain(
    result: Result,
    theorems: Mapping[str, Statement] = MappingProxyType({}),
    *,
    latex: bool = False,
    width: int = 80,
) -> str:
    """The proof, the counterexample, or what was tried. LaTeX begins with the statement."""
    account = Account(theorems, stating=latex)
    prose = _evidence(account, result)
    if latex:
        prose = [Item("Claim.", account.statement(result)), *prose]
    return _set(prose, account, latex, width)


@room_to_print()
def show(
    outcome: PaperResult, id: str | None = None, *, latex: bool = False, width: int = 80
) -> str:
    """One claim or definition; with no id, the model, its derivations and a list of claims."""
    account, paper = Account.of(outcome), outcome.paper
    definitions = {d.name: d for d in paper.definitions}
    unchecked = {entry.id: entry for entry in paper.unchecked}
    if id is None:
        prose = _overview(account, outcome)
    elif id in outcome.results:
        prose = _claim(account, outcome.results[id])
    elif id in definitions:
        prose = _definition(account, definitions[id])
        prose += _readings(paper.scope.about([definitions[id].term]))
    elif id in unchecked:
        text, reason = (
            sentence(t, paper.scope) for t in (unchecked[id].text, unchecked[id].reason)
        )
        prose = say("{}: no verdict{}{} {}", id, Break(), text, reason)
    else:
        close = get_close_matches(id, [*paper.claims, *definitions, *unchecked], 3)
        hint = f"; did you mean {' or '.join(close)}?" if close else ""
        raise InputError(f"{paper.id} has no claim or definition {id[:60]!r}{hint}")
    return _set(prose, account, latex, width)


def _evidence(account: Account, result: Result) -> Prose:
    evidence = account.evidence(result)
    remarks = account.remarks(result) + account.cross_check(result)
    told = say("{} {}{}{}", Lead(heading_of(result)), evidence, Break(), remarks)
    return _readings(result.claim.readings) + told


def _readings(notes: Iterable[str]) -> Prose:
    """What stands between backticks was typed, and is shown as it was."""
    prose: Prose = []
    for note in notes:
        parts = (Code(part) if k % 2 else part for k, part in enumerate(note.split("`")))
        prose += [Lead("Note."), " ", *filter(None, parts), ".", Break()]
    return prose


def _claim(account: Account, result: Result) -> Prose:
    heading = say("{}: {}{}", result.claim.id, verdict_of(result), Break())
    statement = say("{} {}{}", account.text(result), account.statement(result), Break())
    return heading + statement + _evidence(account, result)


def _definition(account: Account, definition: Definition) -> Prose:
    name, text = definition.name, definition.text
    lead = say("{}: {} ", account.scope[name], sentence(text, account.scope)) if text else []
    return [*lead, *derivation(account, definition), Break()]


def _overview(account: Account, outcome: PaperResult) -> Prose:
    paper = outcome.paper
    prose = [*read(paper.title, paper.scope), Break()]
    for step in paper.model:
        prose += [*account.step(step.text, step.formula), Break()]
    if assumed := list(paper.context.assumptions):
        prose += say("Throughout, {}.{}", hypotheses(assumed), Break())
    for definition in paper.definitions:
        prose += _definition(account, definition)
    prose += _readings(paper.readings)
    for id, result in outcome.results.items():
        if result.claim.role in (Role.RESULT, Role.LEMMA):
            prose.append(Item(f"{id}:", say("{}. {}", verdict_of(result), account.text(result))))
    return prose


def _set(prose: Prose, account: Account, latex: bool, width: int) -> str:
    if not latex:
        return terminal.write(prose, width)
    from derive.report.latex.writer import Writer

    return Writer(taken=frozenset(account.scope)).write(prose)
