"""All that a reader is told about one claim: what it says, its verdict, and the evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from derive.check.meaning.series import is_integer
from derive.check.replay import opened
from derive.core.derivation import Derivation
from derive.core.errors import InternalError, Rejected
from derive.core.functions import And, conjuncts
from derive.core.statement import Evidence, Statement, Verdict
from derive.core.term import Term, substitute, symbol
from derive.core.unknowns import calls
from derive.paper.claim import Grade, Role
from derive.paper.paper import Paper
from derive.report import formulas
from derive.report.prose import (
    Break,
    Display,
    Prose,
    Ref,
    counted,
    listed,
    read,
    say,
    sentence,
)
from derive.report.words.notation import Notation
from derive.report.words.proof import FULL, Detail, tell
from derive.report.words.statement import MOST_PARTS, SAMPLE, Stated, hypotheses
from derive.report.words.witness import failure, point_of
from derive.run.results import PaperResult, Result

GRADES = {
    Grade.ERROR: "an error: a conclusion changes",
    Grade.GAP: "a gap: the result is true, but its proof is not",
    Grade.REMARK: "a remark: the authors do not claim it",
    Grade.SLIP: "a slip, without consequence for the conclusions",
    Grade.EXTRACTION: "possible damage to the extracted text, which the paper itself may not have",
}
HEADINGS = {
    Verdict.PROVED: "Proof.",
    Verdict.REFUTED: "Counterexample.",
    Verdict.CHECKED: "Check.",
    Verdict.OPEN: "Status.",
    Verdict.VACUOUS: "Contradiction.",
}


def heading_of(result: Result) -> str:
    argued = result.claim.argument and result.verdict == Verdict.CHECKED
    return "Argument." if argued else HEADINGS[result.verdict]


def verdict_of(result: Result) -> str:
    """The verdict, with the grade of a refutation or the word that it rests on z3."""
    notes = [result.claim.grade] if result.verdict == Verdict.REFUTED and result.claim.grade else []
    solver = ["z3"] if result.evidence == Evidence.SOLVER else []
    return f"{result.verdict}" + "".join(f" ({note})" for note in (*notes, *solver))


@dataclass(frozen=True)
class Account:
    """Tells of claims in the setting of their paper, if they have one.

    With `stating`, the evidence follows our own `statement` and may use the names given there.
    """

    theorems: Mapping[str, Statement] = field(default_factory=dict)
    paper: Paper | None = None
    results: Mapping[str, Result] = field(default_factory=dict)
    stating: bool = True
    detail: Detail = FULL

    @staticmethod
    def of(outcome: PaperResult) -> "Account":
        return Account(outcome.theorems, outcome.paper, outcome.results)

    @property
    def scope(self) -> Mapping[str, Term]:
        return self.paper.scope if self.paper else {}

    def text(self, result: Result) -> Prose:
        return sentence(result.claim.text, self.scope)

    def statement(self, result: Result) -> Prose:
        claim = result.claim
        if claim.statement is None:
            return []
        stated = self._stated(claim.statement, Notation(self.scope))
        return stated.tell(claim.statement, claim.added, self.paper)

    def _stated(self, statement: Statement, notation: Notation) -> Stated:
        notation.taken.update(statement.symbols)
        defined = [d.term for d in self.paper.definitions] if self.paper else []
        return Stated.of(statement.claim, notation, defined)

    def evidence(self, result: Result) -> Prose:
        """The proof, the counterexample, or what was done instead."""
        finding, statement = result.finding, result.claim.statement
        if result.verdict == Verdict.REFUTED:
            return self._refutation(result)
        if result.verdict in (Verdict.CHECKED, Verdict.OPEN) or not statement or not finding.proof:
            return self._short_of_proof(result)
        lead = "No point meets the hypotheses, so the claim says nothing. "
        return say(lead * (result.verdict == Verdict.VACUOUS)) + self._proof(result, statement)

    def remarks(self, result: Result) -> Prose:
        """Conventions, added hypotheses, the grade and the correction, and what z3 vouches for."""
        claim, prose = result.claim, Prose()
        if result.verdict == Verdict.REFUTED and claim.grade:
            prose += say(f"This is graded as {GRADES[claim.grade]}. ")
        if correction := self.correction(result):
            prose += say(
                "The correction is {} ({}). ", Ref(correction.claim.id), verdict_of(correction)
            )
        if claim.argued:
            argued = sentence(claim.argued, self.scope)
            prose += say("Argued in words, and not covered by the verdict: {} ", argued)
        if claim.convention:
            prose += say("Convention added: {} ", sentence(claim.convention, self.scope))
        prose += self.necessity(result)
        if result.evidence == Evidence.SOLVER:
            prose += say("One step rests on the word of the solver z3, not on a certificate. ")
        return prose

    def cross_check(self, result: Result) -> Prose:
        if result.verdict != Verdict.PROVED or not result.points:
            return []
        routes = ", also without the closed form" if result.routes else ""
        return say(f"Cross-checked {_sampled(result)}{routes}. ")

    def correction(self, result: Result) -> Result | None:
        return self.results.get(f"{result.claim.id}-corrected")

    def unrestricted(self, result: Result) -> Result | None:
        found = (r for r in self.results.values() if r.claim.role == Role.NECESSITY)
        return next((r for r in found if r.claim.parent == result.claim.id), None)

    def necessity(self, result: Result, witness: bool = True) -> Prose:
        """Whether the added hypotheses are needed, and the point that shows it."""
        without = self.unrestricted(result)
        if without is None:
            return []
        added = hypotheses(list(result.claim.added))
        if without.verdict != Verdict.REFUTED:
            return say(f"Without {{}} the claim is {without.verdict}. ", added)
        them = "it" if len(result.claim.added) == 1 else "them"
        lead = say(f"The paper does not state {{}}, and without {them} the claim fails. ", added)
        return lead + self.counterexample(without) if witness else lead

    def counterexample(self, result: Result, in_sight: bool = False) -> Prose:
        """The point and what happens there, in one sentence."""
        statement, point = result.claim.statement, result.finding.point
        if statement is None:
            return self._note(result)
        notation = self._notation()
        notation.learn([statement.claim])
        clause = failure(statement.claim, point, notation, in_sight) or say("the claim fails")
        if not point:
            return say("On evaluation, {}. ", clause)
        found = calls(statement.claim, *statement.assumptions)
        order = self.paper.variables if self.paper else ()
        return say("At {}, {}. ", point_of(point, order, found), clause)

    def _refutation(self, result: Result) -> Prose:
        statement, finding = result.claim.statement, result.finding
        prose = self.counterexample(result, in_sight=True)
        if statement is not None and finding.proof is not None:
            prose += self._proof(result, statement)
        return prose + (self._note(result) if statement else [])

    def _short_of_proof(self, result: Result) -> Prose:
        claim, prose = result.claim, Prose()
        for trouble, lead in (
            (claim.problem, "The claim could not be read"),
            (result.error, "Internal error"),
        ):
            if trouble:
                return say(lead + ": {}", sentence(trouble, {}))
        if claim.argument:
            lemmas = [self._lemma(id) for id in claim.rests_on]
            prose += say("This rests on {}. ", listed(lemmas)) if lemmas else []
            argument = sentence(claim.argument, self.scope)
            prose += say("The following step is argued in words and is not checked: {} ", argument)
            prose += [Break()] if result.cases else []
        elif weak := [
            id for id in claim.rests_on if id in self.results and id not in self.theorems
        ]:
            prose += say("The derivation rests on {}. ", listed(map(self._lemma, weak)))
        if result.verdict == Verdict.CHECKED and result.cases:
            prose += say(f"A program found no failure in {counted(result.cases, 'case')}. ")
        if result.verdict == Verdict.CHECKED and result.points:
            prose += say(f"No failure was found {_sampled(result)}. ")
        if result.verdict == Verdict.OPEN:
            prose += say("Neither a proof nor a counterexample was found. ")
        if not claim.argument and not (result.verdict == Verdict.CHECKED and claim.check):
            prose += self._note(result)
        return prose + (say("This is not a proof. ") if result.verdict == Verdict.CHECKED else [])

    def _lemma(self, id: str) -> Prose:
        if id not in self.results:
            return [Ref(id)]
        return say("{} ({})", Ref(id), verdict_of(self.results[id]))

    def _note(self, result: Result) -> Prose:
        note = result.finding.note.strip()
        return [*sentence(note[0].upper() + note[1:], self.scope), " "] if note else []

    def _notation(self) -> Notation:
        home = f"proofs/{self.paper.id}.json" if self.paper else ""
        return Notation(self.scope, home, self.theorems)

    def _proof(self, result: Result, statement: Statement) -> Prose:
        """Only a tree that the checker has accepted is told."""
        try:
            tree = opened(result.finding, statement, self.theorems)
        except Rejected as error:
            raise InternalError(
                f"the checker rejects the proof of {result.claim.id}: {error}"
            ) from None
        notation, parts = self._notation(), None
        for definition in self.paper.definitions if self.paper else ():
            notation.define(definition.term)
        if self.stating and result.verdict == Verdict.PROVED:
            stated = self._stated(statement, notation)
            parts = tuple(stated.parts) if stated.numbered else ()
        notation.learn(result.claim.written)
        if result.verdict == Verdict.REFUTED:
            notation.learn([substitute(statement.claim, result.finding.point)])
        return tell(tree, self.detail, notation, parts)

    def definition(self, name: str) -> Prose:
        """A definition's derivation and its result, with the conditions that printing hides."""
        assert self.paper is not None
        definition = next(d for d in self.paper.definitions if d.name == name)
        term, body = definition.term, definition.term.args[0]
        steps, lead = list(definition.steps), say("This gives " * bool(definition.steps))
        if steps and _only_states(steps[-1].formula, term):
            lead = [*read(steps.pop().text, self.scope), " "]
        if _is_given(body):
            steps, lead = list(definition.steps), say("Taken as given: ")
        prose = [piece for step in steps for piece in self.step(step.text, step.formula)]
        parts = conjuncts(formulas.shown(body))
        omitted = len(parts) - SAMPLE if len(parts) > MOST_PARTS else 0
        body = And(*parts[:SAMPLE]) if omitted else body
        equation, names = Notation(self.scope).abbreviated(
            Term("<->" if body.is_formula else "=", (term, body)),
            (d.term for d in self.paper.definitions[: self.paper.definitions.index(definition)]),
        )
        whole = (symbol(v.name) for v in self.paper.variables.values() if v.integer)
        known = [*self.paper.context.assumptions, *map(is_integer, whole)]
        guards = [c for c in formulas.conditions(body) if c not in known and formulas.size(c) < 60]
        valid = say(", provided that {}", hypotheses(guards)) if 0 < len(guards) <= 4 else []
        prose += [*lead, Display(equation)]
        prose += [f" and {omitted} more conditions" * bool(omitted), *valid]
        prose += say(", where {}. ", listed(map(Display, names))) if names else [". "]
        checks = [self._lemma(id) for id in definition.obligations if id in self.results]
        if checks and all(id in self.theorems for id in definition.obligations):
            return prose + say("Confirmed by {}. ", self._run_of(definition.obligations))
        return prose + (say("The derivation rests on {}. ", listed(checks)) if checks else [])

    def _run_of(self, ids: Sequence[str]) -> Prose:
        """Claims in the paper's order. Three or more in a row are given by their ends."""
        runs: list[list[Ref]] = [[]]
        for id in self.results:
            runs[-1:] = [[*runs[-1], Ref(id)]] if id in ids else [runs[-1], []]
        spans = ([say("{} to {}", run[0], run[-1])] if run[2:] else run for run in runs)
        return listed(piece for span in spans for piece in span)

    def step(self, text: str, formula: Term | None) -> Prose:
        """An author's sentence and the display that ends it."""
        if formula is None:
            return [*sentence(text, self.scope), " "]
        return say("{} {}. ", read(text, self.scope), Display(formula))


def _is_given(body: Term) -> bool:
    """Whether a formula comes from `derived` with no obligation of its own."""
    own = []
    while body.op == "name" and not body.value.name and body.value.source is not None:
        own.append(body.value.source)
        body = body.args[0]
    return any(type(d) is Derivation for d in own) and not any(d.obligations for d in own)


def _only_states(formula: Term | None, name: Term) -> bool:
    """Whether a step's formula is the definition's own, which need not be shown twice."""
    if formula is None:
        return False
    body, shown = formulas.shown(name.args[0]), formulas.shown(formula)
    if shown.op == "=" and shown.args[0] is symbol(name.value.name):
        shown = formulas.shown(shown.args[1])
    return shown is body


def _sampled(result: Result) -> str:
    return f"at {counted(result.points, 'point')} with {result.digits} digits"
