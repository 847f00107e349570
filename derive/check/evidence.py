"""Re-checking an evidence file.

A claim's `text` and `note` are never believed: `in_words` prints what was checked. The digest
notices an edit that leaves the file valid. It is no signature, and soundness does not need it.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from derive.check.format_1 import Asides, Document, Entry, Unchecked, read_claim
from derive.check.replay import Trust, confirm
from derive.core import limits, notation
from derive.core.errors import DeriveError, InputError, Rejected
from derive.core.functions import constant, defined
from derive.core.proof import Solver, Use, steps
from derive.core.statement import Evidence, Finding, Statement, Verdict
from derive.core.term import ZERO, Term

_LABELS = {
    Verdict.REFUTED: Evidence.WITNESS,
    Verdict.CHECKED: Evidence.NUMERIC,
    Verdict.OPEN: Evidence.NONE,
}


@dataclass(frozen=True)
class Record:
    """An evidence file that was accepted."""

    id: str
    entries: tuple[Entry, ...]
    asides: Asides


def check_file(
    path: str | os.PathLike[str], unsatisfiable: Callable[[str], bool] | None = None
) -> Record:
    """Raises `Rejected`, with a line for each claim that fails, or `InputError` for a file that
    is no evidence, is too large or is of a newer format. `unsatisfiable` judges solver queries.
    """
    document = Document(_bytes(path))
    accepted: dict[str, Entry] = {}
    faults = []
    for id, raw in document.claims:
        try:
            if id in accepted or not id.isprintable():
                raise Rejected("the id is used twice or is not printable")
            accepted[id] = _accepted(id, read_claim(raw), accepted, unsatisfiable)
        except (DeriveError, RecursionError) as error:
            cause = error if isinstance(error, DeriveError) else "it is nested too deeply"
            faults.append(f"claim {id[:80]!r}: {cause}")
        if len(faults) == 10:
            break
    if faults:
        raise Rejected("\n".join(faults))
    if not document.is_unaltered:
        raise Rejected("the file was altered after it was written: its digest does not match")
    return Record(document.id, tuple(accepted.values()), document.asides)


def label(finding: Finding, rests_on: Iterable[str], earlier: Mapping[str, Evidence]) -> Evidence:
    """`solver` if any step is z3's word, here or in a claim that this one uses or rests on."""
    if finding.verdict in _LABELS:
        return _LABELS[finding.verdict]
    every = [step for proof in (finding.proof, finding.support) if proof for step in steps(proof)]
    leaned = [*rests_on, *(step.theorem for step in every if isinstance(step, Use))]
    own = any(isinstance(step, Solver) for step in every)
    inherited = any(earlier[id] == Evidence.SOLVER for id in leaned)
    return Evidence.SOLVER if own or inherited else Evidence.CERTIFICATE


def in_words(statement: Statement, definitions: bool = True) -> list[str]:
    """A statement as lines of text, with what each of its names stands for."""
    lines = [f"assume {_printed(a)}" for a in statement.assumptions]
    if whole := [name for name in statement.symbols if name in statement.integers]:
        lines.insert(0, f"integer {', '.join(whole)}")
    lines.append(f"claim {_printed(statement.claim)}")
    terms = (statement.claim, *statement.assumptions) if definitions else ()
    for named in (t for term in terms for t in term.walk() if t.op == "name" and t.value.name):
        parameters = ", ".join(named.value.parameters[: named.value.positional])
        head = named.value.name + (f"({parameters})" if parameters else "")
        lines.append(f"where {head} := {_printed(named.args[0])}")
    return list(dict.fromkeys(lines))


def _accepted(
    id: str,
    claim: Unchecked,
    earlier: Mapping[str, Entry],
    unsatisfiable: Callable[[str], bool] | None,
) -> Entry:
    proved = (e for e in earlier.values() if e.finding.verdict == Verdict.PROVED)
    theorems = {e.id: e.statement for e in proved if e.statement is not None}
    statement, proposal = claim.statement, claim.proposal
    for other in claim.rests_on:
        if other not in (theorems if proposal.verdict.needs_evidence else earlier):
            raise Rejected(f"it rests on {other[:80]!r}, which is not established before it")
    if not proposal.verdict.needs_evidence:
        finding = Finding(proposal.verdict, point=proposal.point)
    elif statement is None:
        raise Rejected("the statement is missing")
    else:
        for term in (statement.claim, *statement.assumptions):
            _refuse_if_absurd(term)
            _reject_if_misleading(term)
        finding = confirm(statement, proposal, Trust(theorems, unsatisfiable))
    due = label(finding, claim.rests_on, {i: e.finding.evidence for i, e in earlier.items()})
    if claim.evidence != due:
        raise Rejected(f"its evidence is `{due}`, but is labelled `{claim.evidence}`")
    return Entry(id, statement, replace(finding, evidence=due), claim.rests_on)


def _bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limits.EVIDENCE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    if len(data) > limits.EVIDENCE_BYTES:
        raise InputError(f"the file is larger than {limits.EVIDENCE_BYTES // 10**6} MB")
    return data


@lru_cache(maxsize=1024)  # claims share their assumptions
def _refuse_if_absurd(term: Term) -> None:
    """A short text can stand for a vast polynomial or a vast sum, which would take hours."""
    degrees: dict[Term, Fraction | int] = {}
    counts: dict[Term, int] = {}
    for part in term.walk():
        op, args = part.op, part.args
        own = [degrees[arg] for arg in args] or [op == "sym"]
        degree = sum(own) if op == "*" else max(own)
        count = max((counts[arg] for arg in args), default=1)
        if op == "name":
            degree = own[0] * max([1, *own[1:]])
        elif op == "^" and own[0]:
            degree = own[0] * abs(constant(args[1]) or Fraction(1))
        elif op in ("sum", "product") and (span := constant(args[3] - args[2])):
            if op == "product" and args[0].free - args[1].free:
                degree = own[0] * abs(span)
            count *= max(1, min(int(span), limits.SUM_TERMS))
        if degree > 10 * limits.EXPONENT:
            raise InputError(f"a term has a degree beyond {10 * limits.EXPONENT}")
        if count > 50 * limits.SUM_TERMS:
            raise InputError(f"nested sums have more than {50 * limits.SUM_TERMS} terms")
        degrees[part], counts[part] = degree, count


@lru_cache(maxsize=1024)
def _reject_if_misleading(term: Term) -> None:
    """These are not in the statement language, and would be printed as something else."""
    for part in term.walk():
        word = part.value if part.op == "sym" else part.op
        hidden = ("soft",) if len(part.args) == 1 else ("entails", "soft")  # see `_spelt_out`
        if word in (("oo", "true", "false") if part.op == "sym" else hidden):
            kind = "a symbol" if part.op == "sym" else "an operation"
            raise Rejected(f"a statement cannot have {kind} called `{word}`")


@lru_cache(maxsize=1024)
def _printed(term: Term) -> str:
    """Text, unless writing out the parts that a term shares would make it vast."""
    sizes: dict[Term, int] = {}
    for part in term.walk():
        named = part.op == "name" and bool(part.value.name)
        sizes[part] = 1 + sum(sizes[arg] for arg in part.args[named:])
    return str(_spelt_out(term)) if sizes[term] <= limits.TEXT_LENGTH else notation.write(term)


def _spelt_out(term: Term) -> Term:
    """`entails(c)`, that c is defined and true, would print as c. The language has words for it."""
    done: dict[Term, Term] = {}
    for part in term.walk():
        args = tuple(done[arg] for arg in part.args)
        sure = part.op == "entails" and len(args) == 1
        done[part] = (
            defined(Term("guard", (*args, ZERO))) if sure else Term(part.op, args, part.value)
        )
    return done[term]
