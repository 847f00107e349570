"""`derive prove`: one statement, with no paper."""

import re
import time
from itertools import combinations
from pathlib import Path

from derive.cli.advice import Advice, advise
from derive.cli.records import finding_record
from derive.cli.status import Status
from derive.cli.terminal import complain, paragraph, say, say_json, width, working
from derive.core import unknowns
from derive.core.errors import InputError, InternalError
from derive.core.files import write_atomically
from derive.core.names import latex_name
from derive.core.settings import suggestion
from derive.core.statement import Evidence, Statement, Verdict
from derive.core.term import Term
from derive.run.results import Result
from derive.run.run import TIMEOUT, verify_statement
from derive.run.saving import evidence_text
from derive.search.direction import directed
from derive.syntax import Reader, declared, symbol_name
from derive.syntax.source import quoted

_STATUS = {Verdict.PROVED: Status.SUCCESS, Verdict.REFUTED: Status.FAILED}
_MARGIN = 10


def prove(
    words: list[str],
    assumptions: list[str],
    integers: list[str],
    *,
    functions: list[str],
    sequences: list[str],
    digits: int,
    timeout: float | None,
    as_json: bool,
    latex: bool,
    save: Path | None,
) -> Status:
    if as_json and latex:
        raise InputError("choose one of --json and --latex")
    if save is not None and save.is_dir():
        raise InputError(f"--save: {save} is a folder; name a file")
    end = time.monotonic() + (timeout or TIMEOUT)
    scope = declared(_names("--function", functions), _names("--sequence", sequences))
    statement, readings = _read(_one(words), assumptions, integers, scope)
    if not as_json:
        _echo(statement, "% " if latex else "")
    with working("Proving"):
        result = verify_statement(
            statement, digits=digits, timeout=timeout or TIMEOUT, readings=readings
        )
        if save is not None and not result.error:
            write_atomically(save, evidence_text("statement", [result]))
        advice = Advice()
        if result.verdict == Verdict.REFUTED:
            advice = advise(
                statement, result.finding.point, end - time.monotonic(), hurried=as_json
            )
    if as_json:
        extra = {"fails_only": advice.fails_only, "holds_when": _text(advice)}
        say_json(finding_record(result) | {key: text for key, text in extra.items() if text})
    else:
        _explain(result, advice, latex)
    if result.error:
        raise InternalError(result.error.removeprefix("internal error: "))
    return _STATUS.get(result.verdict, Status.UNDECIDED)


def _one(words: list[str]) -> str:
    for word in words:
        if re.fullmatch(r"--[a-z-]{2,}(=.*)?", word) and len(words) > 1:
            raise InputError(f"there is no option {quoted(word)}: see `derive prove --help`")
    if len(words) > 1:
        raise InputError(
            f"expected one statement, found {len(words)} words: put the statement in quotes, "
            "and give each assumption its own --assume"
        )
    return words[0]


def _names(option: str, groups: list[str]) -> list[str]:
    try:
        return [symbol_name(name) for group in groups for name in re.split(r",(?![^{]*\})", group)]
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _read(
    text: str, assumptions: list[str], integers: list[str], scope: dict[str, Term]
) -> tuple[Statement, tuple[str, ...]]:
    """The statement, and the notes on how it was read."""
    reader = Reader(scope, together=[text, *assumptions])
    claim = reader.formula(text)
    try:
        assumed = tuple(map(reader.formula, assumptions))
    except InputError as error:
        raise InputError(f"--assume: {error}") from None
    whole = frozenset(_names("--integer", integers))
    for name in sorted(set(scope).difference(unknowns.functions(claim, *assumed))):
        complain(f"note: the function `{name}` does not occur in the statement")
    terms = (part for formula in (claim, *assumed) for part in formula.walk())
    occurring = sorted({part.value for part in terms if part.op == "sym"})
    for name in sorted(whole.difference(occurring)):
        advice = suggestion(name, occurring)
        complain(f"note: the integer `{name}` does not occur in the statement{advice}")
    for pair in combinations(occurring if len(occurring) < 200 else (), 2):
        if latex_name(pair[0]) == latex_name(pair[1]):
            complain("note: `{}` and `{}` are different symbols".format(*pair))
    return directed(Statement(claim, assumed, whole)), tuple(reader.notes)


def _echo(statement: Statement, prefix: str) -> None:
    rows = [("Claim", str(statement.claim))]
    rows += [("" if k else "Assuming", str(a)) for k, a in enumerate(statement.assumptions)]
    if statement.integers:
        rows.append(("Integers", ", ".join(sorted(statement.integers))))
    for label, text in rows:
        if prefix:
            say(f"{prefix}{label:{_MARGIN}}{text}")
        else:
            paragraph(text, label.ljust(_MARGIN), _MARGIN + 2)


def _explain(result: Result, advice: Advice, latex: bool) -> None:
    from derive.report.documents.show import explain

    prefix = "% " if latex else ""
    lead = f"{prefix}{'Verdict':{_MARGIN}}"
    colour = {Verdict.PROVED: "green", Verdict.REFUTED: "red"}.get(result.verdict, "yellow")
    evidence = "" if result.evidence == Evidence.NONE else f" ({result.evidence})"
    say(f"{lead}{result.verdict}{evidence}", [(len(lead), len(lead + result.verdict), colour)])
    say("\n" + explain(result, latex=latex, width=width()).rstrip("\n"))
    condition = _text(advice) and f"Under the assumptions, it holds exactly when {_text(advice)}."
    for remark in filter(None, (advice.remark, condition)):
        say()
        if latex:
            say(prefix + remark)
        else:
            paragraph(remark)


def _text(advice: Advice) -> str:
    return "" if advice.holds_when is None else str(advice.holds_when)
