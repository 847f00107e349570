"""Proving and verifying from Python. `derive` exports these names; docs/api.md describes them."""

import os
import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from derive.core.derivation import derivations
from derive.core.errors import InputError
from derive.core.functions import And, Iff, Ne
from derive.core.limits import deep_stack
from derive.core.settings import suggestion
from derive.core.statement import Point, Statement, Verdict
from derive.core.term import Term
from derive.core.unknowns import functions
from derive.loading import load_paper
from derive.outcomes import PaperResult, Result
from derive.paper.arguments import reading
from derive.paper.arguments.functions import read_point
from derive.paper.arguments.options import occurring, read_hints, refuse_absent
from derive.paper.arguments.reading import Several, Values, Written
from derive.paper.paper import Paper
from derive.run.pool import within
from derive.run.run import DIGITS, TIMEOUT, checked_timeout, verify_alone, verify_papers
from derive.search.base.hints import Hints
from derive.search.direction import directed
from derive.syntax import declared


@deep_stack()
def prove(
    statement: Written,
    assume: Several = (),
    integer: Several = (),
    *,
    function: Several = (),
    sequence: Several = (),
    by: Hints = (),
    witness: Values | None = None,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
) -> Result:
    """The verdict on one statement, given as text or as a term.

    `assume` is a formula or a list of them, and `integer` names the symbols that are integers.
    `function` and `sequence` name unknown ones, for text.

    >>> prove("1/(mu - x) > 1/mu", assume="0 < x < mu").verdict
    <Verdict.PROVED: 'proved'>
    """
    scope = declared(reading.names(function), reading.names(sequence))
    read, readings = _statement(statement, assume, integer, scope)
    formulas = (read.claim, *read.assumptions)
    refuse_absent(scope, functions(*formulas), "the function", "the statement")
    hints, point = read_hints(by, read, scope, {}), read_point(witness, scope, *formulas)
    refuse_absent(
        point, [*read.symbols, *functions(*formulas)], "the witness's symbol", "the statement"
    )
    *behind, own = verify_alone(
        read, digits=digits, timeout=timeout, hints=hints, witness=point, readings=readings
    )
    if own.verdict == Verdict.REFUTED:
        _refuse_excluded(own.finding.point, (statement, *reading.several(assume)))
    return Result(own, behind=behind)


@deep_stack()
def holds_when(
    statement: Written,
    parameter: Written,
    assume: Several = (),
    integer: Several = (),
    *,
    timeout: float = TIMEOUT,
) -> Term | None:
    """The condition on one parameter under which a statement holds, or None if none is found.

    The condition is exact and has been proved: under the assumptions, it is true where the
    statement is, and nowhere else.
    """
    from derive.search import conditions

    (read, _), name = _statement(statement, assume, integer), reading.name(parameter)
    if name not in read.symbols:
        advice = suggestion(name, read.symbols)
        raise InputError(f"`{name}` does not occur in the statement{advice}")
    end = time.monotonic() + checked_timeout(timeout)

    def search() -> Term | None:
        found = conditions.holds_when(read, name)
        return None if found is None else found.without_derivations()

    try:
        condition = within(checked_timeout(timeout), search)
    except TimeoutError:
        return None
    if condition is None or not any(derivations(And(read.claim, *read.assumptions))):
        return condition
    # So far it is the condition for the formulas. For the model it is a claim like any other.
    exact = replace(read, claim=Iff(Term("entails", (read.claim,)), condition))
    *_, result = verify_alone(exact, timeout=max(end - time.monotonic(), timeout / 20))
    return condition if result.verdict == Verdict.PROVED else None


@deep_stack()
def verify(
    paper: Paper | str | os.PathLike[str],
    claims: str | Iterable[str] = (),
    *,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
    jobs: int | None = None,
    cache: bool = True,
) -> PaperResult:
    """The verdicts on a `Paper`, a bundled paper's name or a `.py` file.

    `claims` picks some ids, and what they rest on. `timeout` is in seconds for each claim.
    With `cache=False` no evidence is taken from earlier runs, or kept for later ones.
    """
    ids = [claims] if isinstance(claims, str) else claims
    papers = [paper if isinstance(paper, Paper) else load_paper(paper)]
    (found,) = verify_papers(
        papers, claims=ids, digits=digits, timeout=timeout, jobs=jobs, cache=cache
    )
    return PaperResult(found)


def _statement(
    statement: Written, assume: Several, integer: Several, scope: dict[str, Term] | None = None
) -> tuple[Statement, tuple[str, ...]]:
    """The statement, and the notes on how its text was read."""
    given = (statement, *reading.several(assume))
    (claim, *assumptions), readings = reading.together(given, scope)
    whole = set(reading.names(integer))
    refuse_absent(whole, occurring(claim, *assumptions), "the integer", "the statement")
    # A SymPy symbol carries its own assumptions, which a term does not.
    for own in _sympy_symbols(given):
        x = reading.expression(own, {})
        signs = {"positive": x > 0, "negative": x < 0, "nonnegative": x >= 0}
        signs |= {"nonpositive": x <= 0, "nonzero": Ne(x, 0)}
        assumptions += [sign for kind, sign in signs.items() if getattr(own, f"is_{kind}")][:1]
        whole |= x.free if own.is_integer else set()
    return directed(Statement(claim, tuple(assumptions), frozenset(whole))), readings


def _sympy_symbols(formulas: Iterable[object]) -> list[Any]:
    return sorted({s for f in formulas for s in getattr(f, "free_symbols", ())}, key=str)


def _refuse_excluded(witness: Point, formulas: Iterable[object]) -> None:
    """A SymPy symbol may be even or prime, which the statement does not say."""
    for own in _sympy_symbols(formulas):
        if (value := witness.get(reading.expression(own, {}).value)) is not None:
            for kind, wanted in sorted(own.assumptions0.items()):
                if getattr(value._sympy_(), f"is_{kind}", None) is (not wanted):
                    raise InputError(
                        f"it fails at {own} = {value}, but SymPy's symbol has {kind}={wanted}: "
                        "only signs and integer=True are read, so put the rest in `assume`"
                    )
