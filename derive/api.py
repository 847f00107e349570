"""Proving and verifying from Python. `derive` exports these names; docs/api.md describes them."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from derive.core.errors import InputError
from derive.core.functions import Ne
from derive.core.statement import Statement
from derive.core.term import Term
from derive.loading import load_paper
from derive.outcomes import PaperResult, Result
from derive.paper import reading
from derive.paper.paper import Paper
from derive.run.pool import within
from derive.run.run import DIGITS, TIMEOUT, checked_timeout, verify_papers, verify_statement
from derive.search.base.hints import Hints, as_hints
from derive.search.direction import directed


def prove(
    statement: Any,
    assume: Any = (),
    integer: Any = (),
    *,
    by: Hints = (),
    witness: Mapping[Any, Any] | None = None,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
) -> Result:
    """The verdict on one statement, given as text or as a term.

    `assume` is a formula or a list of them, and `integer` names the symbols that are integers.

    >>> prove("1/(mu - x) > 1/mu", assume="0 < x < mu").verdict
    <Verdict.PROVED: 'proved'>
    """
    read = _statement(statement, assume, integer)
    hints = tuple(hint.read(lambda term: reading.term(term, {})) for hint in as_hints(by))
    point = reading.point(witness, {})
    return Result(
        verify_statement(read, digits=digits, timeout=timeout, hints=hints, witness=point)
    )


def holds_when(
    statement: Any,
    parameter: Any,
    assume: Any = (),
    integer: Any = (),
    *,
    timeout: float = TIMEOUT,
) -> Term | None:
    """The condition on one parameter under which a statement holds, or None if none is found.

    The condition is exact and has been proved: under the assumptions, it is true where the
    statement is, and nowhere else.
    """
    from derive.search import conditions

    read, name = _statement(statement, assume, integer), reading.name(parameter)
    if name not in read.symbols:
        raise InputError(f"`{name}` does not occur in the statement")
    try:
        return within(checked_timeout(timeout), lambda: conditions.holds_when(read, name))
    except TimeoutError:
        return None


def verify(
    paper: Paper | str | os.PathLike[str],
    claims: str | Iterable[str] = (),
    *,
    digits: int = DIGITS,
    timeout: float = TIMEOUT,
    jobs: int | None = None,
) -> PaperResult:
    """The verdicts on a `Paper`, a bundled paper's name or a `.py` file.

    `claims` picks some ids, and what they rest on. `timeout` is in seconds for each claim.
    """
    ids = [claims] if isinstance(claims, str) else claims
    papers = [paper if isinstance(paper, Paper) else load_paper(paper)]
    (found,) = verify_papers(papers, claims=ids, digits=digits, timeout=timeout, jobs=jobs)
    return PaperResult(found)


def _statement(statement: Any, assume: Any, integer: Any) -> Statement:
    given = (statement, *reading.several(assume))
    claim, *assumptions = (reading.formula(formula, {}) for formula in given)
    whole: set[str] = set()
    for group in reading.several(integer):
        names = re.findall(r"(?:\{[^}]*\}|[^\s,])+", group) if isinstance(group, str) else [group]
        whole.update(map(reading.name, names))
    # A SymPy symbol carries its own assumptions, which a term does not.
    for own in sorted({s for f in given for s in getattr(f, "free_symbols", ())}, key=str):
        x = reading.expression(own, {})
        signs = {"positive": x > 0, "negative": x < 0, "nonnegative": x >= 0}
        signs |= {"nonpositive": x <= 0, "nonzero": Ne(x, 0)}
        assumptions += [sign for kind, sign in signs.items() if getattr(own, f"is_{kind}")][:1]
        whole |= x.free if own.is_integer else set()
    return directed(Statement(claim, tuple(assumptions), frozenset(whole)))
