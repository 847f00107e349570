"""All that is told of a paper, as prose. Each part is told once, when a document first asks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, groupby

from derive.core.derivation import derivations
from derive.core.functions import conjuncts
from derive.core.statement import Verdict
from derive.core.term import Term, symbol
from derive.paper.claim import Claim, Role
from derive.paper.exhibits import Definition, Variable
from derive.report.prose import Display, Prose, Ref, listed, read, say, sentence, terms, title_of
from derive.report.record.exhibits import Drawn, Tabled
from derive.report.record.findings import findings
from derive.report.words.account import Account
from derive.report.words.definition import derivation
from derive.report.words.outline import length
from derive.report.words.proof import JOURNAL
from derive.report.words.statement import hypotheses
from derive.run.exhibits import audited_exhibits
from derive.run.results import PaperResult, Result

RECALLED = 4  # the most definitions whose equations a statement points to


@dataclass(frozen=True, eq=False)
class Told:
    """One claim. `brief` is its evidence at a journal's length, and `full` leaves out less."""

    result: Result
    account: Account

    @property
    def claim(self) -> Claim:
        return self.result.claim

    @cached_property
    def text(self) -> Prose:
        return self.account.text(self.result)

    @cached_property
    def statement(self) -> Prose:
        return self.account.statement(self.result)

    @cached_property
    def brief(self) -> Prose:
        if length(self.full) <= JOURNAL.room:
            return self.full
        return replace(self.account, detail=JOURNAL).evidence(self.result)

    @cached_property
    def full(self) -> Prose:
        return self.account.evidence(self.result)

    @cached_property
    def remarks(self) -> Prose:
        return self.account.remarks(self.result)

    @cached_property
    def brief_remarks(self) -> Prose:
        """Without a result's convention, which the findings have stated."""
        return self.account.remarks(self.result, convention=self.claim.role != Role.RESULT)

    @property
    def is_match(self) -> bool:
        """It only says that a printed formula is the derived one."""
        claim = self.claim
        plain = claim.printed is not None and not claim.added and not claim.convention
        return plain and self.result.verdict == Verdict.PROVED


@dataclass(frozen=True, eq=False)
class Defined:
    """One definition, with its derivation."""

    definition: Definition
    account: Account

    @property
    def id(self) -> str:
        """No claim has such an id, since it is not printable."""
        return f"\0{self.definition.name}"

    @property
    def is_derived(self) -> bool:
        return bool(self.definition.steps or self.definition.obligations)

    @cached_property
    def text(self) -> Prose:
        return sentence(self.definition.text, self.account.scope)

    @cached_property
    def _derivation(self) -> Prose:
        return derivation(self.account, self.definition)

    def derivation(self, tag: str) -> Prose:
        """With a number on the display that gives the result."""
        prose, name = list(self._derivation), self.definition.term
        shown = {k: piece.term for k, piece in enumerate(prose) if isinstance(piece, Display)}
        results = [
            k for k, term in shown.items() if any(p.args[:1] == (name,) for p in conjuncts(term))
        ]
        for k in results[-1:] or list(shown)[-1:]:
            prose[k] = Display(shown[k], tag)
        return prose


class Record:
    def __init__(self, outcome: PaperResult) -> None:
        self.outcome, self.paper, self.account = outcome, outcome.paper, Account.of(outcome)
        self.scope = self.paper.scope
        own = {id: r for id, r in outcome.results.items() if r.claim.role != Role.NECESSITY}
        self.claims = {id: Told(result, self.account) for id, result in own.items()}
        self.definitions = {d.name: Defined(d, self.account) for d in self.paper.definitions}
        self.findings = findings(outcome, alone=False)
        tables, figures = audited_exhibits(outcome)
        names = _exhibit_names([t.id for t in tables], "Table")
        self.tables = [Tabled(n, t, self.scope) for n, t in zip(names, tables, strict=True)]
        names = _exhibit_names([f.id for f in figures], "Figure")
        self.figures = [Drawn(n, f, self.scope) for n, f in zip(names, figures, strict=True)]

    def words(self, text: str) -> Prose:
        return read(text, self.scope)

    def sentence(self, text: str) -> Prose:
        return sentence(text, self.scope)

    @property
    def parents(self) -> dict[str, str]:
        """A claim tried without its added hypotheses is told with the claim itself."""
        tried = (r.claim for r in self.outcome.results.values() if r.claim.role == Role.NECESSITY)
        return {claim.id: claim.parent for claim in tried if claim.parent in self.claims}

    @cached_property
    def notation(self) -> list[tuple[Prose, Prose, Prose]]:
        """Symbols, meaning and range. Neighbours that differ in neither share a row."""
        rows = groupby(self.paper.variables.values(), lambda v: (v.text, _range(v)))
        return [
            (listed((symbol(v.name) for v in group), ", "), self.words(text), bounds)
            for (text, bounds), group in rows
        ]

    @cached_property
    def model(self) -> list[Prose]:
        return [self.account.step(step.text, step.formula) for step in self.paper.model]

    @property
    def assumptions(self) -> Prose:
        grounds, names = self.paper.grounds, self.paper.variables
        shapes = grounds.of_functions(names, smooth=())
        smooth = [say("each function is smooth")] * (shapes != grounds.of_functions(names))
        assumed = [*shapes, *self.paper.assumptions]
        clauses = [hypotheses(assumed)] * bool(assumed) + smooth
        return say("{}.", listed(clauses, "; ")) if clauses else []

    def mentioned(self, formulas: Iterable[Term]) -> list[Defined]:
        """The definitions whose names these formulas show, in the paper's order."""
        names, seen, stack = set[str](), set[Term](), list(formulas)
        while stack:
            if (term := stack.pop()) not in seen:
                seen.add(term)
                named = term.op == "name" and term.value.name in self.definitions
                names.update([term.value.name] if named else ())
                stack += term.args[named:]
        return [defined for name, defined in self.definitions.items() if name in names]

    def recalled(self, told: Told) -> Prose:
        """Where the derived quantities of a statement were given."""
        shown = self.mentioned(terms(told.statement))
        found = [d for d in shown if any(derivations(d.definition.term))]
        if not 0 < len(found) <= RECALLED:
            return []
        each = (say("{} as in {}", symbol(d.definition.name), Ref(d.id)) for d in found)
        return say("Take {}. ", listed(each))


def _exhibit_names(ids: list[str], kind: str) -> list[str]:
    """The paper's own number where the id gives one, and otherwise S1, S2 and so on."""
    own = count(1)
    return [f"{kind} S{next(own)}" if title_of(id) == id else title_of(id) for id in ids]


def _range(variable: Variable) -> Prose:
    sign = variable.sign
    if variable.unknown:
        return say("a sequence" if variable.unknown.formal.op == "entry" else "a function")
    if sign is None:
        return say("integer" if variable.integer else "real")
    if len(variable.signs) > 1:
        return say("integer, {}" if variable.integer else "{}", sign)
    if variable.integer:
        return say("integer from {}", sign.args[1])
    return say("positive" if sign.op == ">" else "nonnegative")
