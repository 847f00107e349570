"""Checking a manuscript from its first line to its last."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from derive.core.errors import InputError, InternalError, brief
from derive.core.functions import And
from derive.core.limits import deep_stack
from derive.manuscript import limits
from derive.manuscript.checking.context import Context
from derive.manuscript.checking.questions import Answer, Question, answer
from derive.manuscript.checking.walk import Draft, Walk
from derive.manuscript.reading.document import Reading
from derive.manuscript.steps import LintResult, Status, Step
from derive.manuscript.tex.expansion import Expansion
from derive.manuscript.tex.passages import Passages
from derive.run.pool import Pool
from derive.run.run import checked_timeout


@deep_stack()
def lint(
    path: str | os.PathLike[str],
    assume: str | Iterable[str] = (),
    function: str | Iterable[str] = (),
    *,
    timeout: float = limits.TIMEOUT,
    jobs: int | None = None,
    progress: Callable[[float, float], None] = lambda done, total: None,
) -> LintResult:
    """Check each step of a LaTeX manuscript against what came before it.

    `assume` holds throughout, and `function` names symbols that are functions. `timeout` is in
    seconds for one step. Bad input that leaves the rest readable is listed in `problems`.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a .tex file, found {brief(path)}")
    seconds = checked_timeout(timeout)
    document = Expansion(Path(path))
    passages = Passages(document.tokens)
    reading = Reading(document.expanded)
    for names in _several(function):
        reading.declare(names)
    reading.run(passages.found)
    assumed = [said for text in _several(assume) for said in reading.assumption(text)]
    for cause in filter(None, map(reading.stranger, assumed)):
        raise InputError(f"an assumption is idle: {cause}")
    statements = assumed + reading.said
    problems = document.problems + passages.problems + reading.problems
    walk = Walk(statements, Context(reading.notation.slopes), seconds)
    for done, said in enumerate(statements):
        walk.take(said)
        progress(done, 2 * len(statements))
    steps = _answered(walk.drafts, seconds, jobs, lambda share: progress(1 + share, 2))
    return LintResult(reading.displays, reading.read, tuple(steps), tuple(dict.fromkeys(problems)))


def _several(given: str | Iterable[str]) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"expected text, found {brief(text)}")
    return texts


def _answered(
    drafts: Sequence[Draft], seconds: float, jobs: int | None, progress: Callable[[float], None]
) -> list[Step]:
    steps = [draft.step for draft in drafts]
    questions = [draft.question for draft in drafts if draft.question]
    with Pool[Question, Answer](answer, seconds, jobs) as pool:
        for question in questions:
            pool.submit(question)
        for done, outcome in enumerate(pool.outcomes(), 1):
            step = steps[outcome.task.number]
            if outcome.reports:
                step = _settled(step, outcome.task, outcome.reports[-1])
            elif outcome.late:
                step = replace(step, note="time ran out")
            elif isinstance(outcome.error, InternalError):
                step = replace(step, note=f"internal error: {outcome.error}")
            steps[outcome.task.number] = (
                step if step.status == Status.FAILS else replace(step, repair="")
            )
            progress(done / len(questions))
    settled = (Status.FOLLOWS, Status.FAILS)
    return [
        step
        for step, draft in zip(steps, drafts, strict=True)
        if step.status in settled or not draft.quiet
    ]


def _settled(step: Step, question: Question, found: Answer) -> Step:
    if question.doubt is None:
        assert found.proved
        provided = f"provided that {And(*found.proved.provided)}" if found.proved.provided else ""
        statement = ", ".join(filter(None, (step.statement, provided)))
        return replace(
            step, status=Status.FOLLOWS, statement=statement, uses=found.proved.uses, note=""
        )
    witness = found.witness or {}
    at = ", ".join(f"{name} = {value}" for name, value in witness.items())
    note = "the left side is {} and the right side is {}".format(*found.sides)
    note = f"at {at} {note}" if at else note
    repair = step.repair if found.proved else ""
    return replace(
        step,
        status=Status.FAILS,
        uses=question.doubt.uses,
        witness=witness,
        repair=repair,
        note=note,
    )
