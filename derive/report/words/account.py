"""All that a reader is told about one claim: what it says, its verdict, and the evidence."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from derive.check.replay import opened
from derive.core.errors import InternalError, Rejected
from derive.core.statement import Evidence, Statement, Verdict
from derive.core.term import Term, substitute
from derive.core.unknowns import calls
from derive.paper.claim import Grade, Role
from derive.paper.paper import Paper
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
from derive.report.words.statement import Stated, hypotheses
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

    def remarks(self, result: Result, convention: bool = True) -> Prose:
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
        if claim.convention and convention:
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
            lemmas = [self.lemma(id) for id in claim.rests_on]
            prose += say("This rests on {}. ", listed(lemmas)) if lemmas else []
            argument = sentence(claim.argument, self.scope)
            prose += say("The following step is argued in words and is not checked: {} ", argument)
            prose += [Break()] if result.cases else []
        elif weak := [
            id for id in claim.rests_on if id in self.results and id not in self.theorems
        ]:
            prose += say("The derivation rests on {}. ", listed(map(self.lemma, weak)))
        if result.verdict == Verdict.CHECKED and result.cases:
            prose += say(f"A program found no failure in {counted(result.cases, 'case')}. ")
        if result.verdict == Verdict.CHECKED and result.points:
            prose += say(f"No failure was found {_sampled(result)}. ")
        if result.verdict == Verdict.OPEN:
            prose += say("Neither a proof nor a counterexample was found. ")
        if not claim.argument and not (result.verdict == Verdict.CHECKED and claim.check):
            prose += self._note(result)
        return prose + (say("This is not a proof. ") if result.verdict == Verdict.CHECKED else [])

    def lemma(self, id: str) -> Prose:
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

    def step(self, text: str, formula: Term | None) -> Prose:
        """An author's sentence and the display that ends it."""
        if formula is None:
            return [*sentence(text, self.scope), " "]
        return say("{} {}. ", read(text, self.scope), Display(formula))


def _sampled(result: Result) -> str:
    return f"at {counted(result.points, 'point')} with {result.digits} digits"
