"""Going through the statements in order: what each step seems to be, and what it adds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from derive.core.errors import DeriveError
from derive.core.functions import And
from derive.core.term import Term
from derive.manuscript.checking.context import Context
from derive.manuscript.checking.forms import atoms, is_head, outside, unordered
from derive.manuscript.checking.learning import Outcome, learn
from derive.manuscript.checking.questions import Question, attempts, doubting
from derive.manuscript.checking.suspicion import Link
from derive.manuscript.checking.trials import Goal, Trial, leanest, trials
from derive.manuscript.faults import FAULTS, worded
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.signs import EQUALITIES, ORDERS
from derive.manuscript.reading.statements import Said
from derive.manuscript.steps import Status, Step

_DEFINING = (":=", "=:")


@dataclass(frozen=True)
class Draft:
    """A step as it stands unless the checker settles it. A `quiet` one is then left out."""

    step: Step
    quiet: bool = False
    question: Question | None = None


class Walk:
    def __init__(self, statements: Sequence[Said], context: Context, seconds: float) -> None:
        self.context, self.seconds = context, seconds
        self.pinned = set(_pinned(statements))
        self.drafts: list[Draft] = []

    def take(self, said: Said) -> None:
        self.context.now = said
        for side in said.sides:
            if side.cause and said.passage.environment:
                step = Step(
                    said.place.file, *side.lines, Status.UNREAD, side.typed, note=side.cause
                )
                self.drafts.append(Draft(step))
        outcomes: list[Outcome | None] = []
        for place in range(len(said.relations)):
            outcomes.append(self.link(said, place, outcomes[-1] if place else None))
        try:
            learn(self.context, said, outcomes)
        except FAULTS as error:
            step = Step(said.place.file, said.place.line, said.place.line, Status.UNDECIDED, "")
            self.drafts.append(
                Draft(replace(step, note=worded(error)), isinstance(error, DeriveError))
            )

    def link(self, said: Said, place: int, before: Outcome | None) -> Outcome | None:
        sign, (left, right) = said.relations[place], said.sides[place : place + 2]
        exact = sign.text in EQUALITIES | ORDERS and not (left.approximate or right.approximate)
        if left.term is None or right.term is None or not exact:
            return None
        formula = Term("=" if sign.text in EQUALITIES else sign.text, (left.term, right.term))
        given, inline = self.is_given(said, place, formula), not said.passage.environment
        lines = sign.place.line, max(right.lines[1], sign.place.line)
        step = Step(sign.place.file, *lines, Status.GIVEN, _stated(formula, said))
        if not given:
            step = replace(
                step, status=Status.UNDECIDED, note="it does not follow from what was read"
            )
        draft = Draft(step, inline and not (given and formula.op == "=" and right.term.free))
        outcome = Outcome(sign, formula)
        if not (given and sign.text in _DEFINING or _is_aside(said, place, formula)):
            try:
                draft, outcome = self.examined(said, place, before, draft, outcome)
            except FAULTS as error:
                draft = replace(
                    draft, step=replace(step, status=Status.UNDECIDED, note=worded(error))
                )
        if not said.passage.directive:
            self.drafts.append(draft)
        return outcome

    def examined(
        self, said: Said, place: int, before: Outcome | None, draft: Draft, outcome: Outcome
    ) -> tuple[Draft, Outcome]:
        terms = (side.term for side in said.sides if side.term is not None)
        fixed = frozenset(
            n for term in terms for n in outside(term) if not n.split("_")[0].isupper()
        )
        goal = Goal(outcome.formula, tuple(said.conditions), self.context, fixed)
        failed = []
        for trial in trials(goal):
            if trial.holds:
                return self.success(leanest(trial), said, draft, outcome)
            failed.append(trial)
        if before and before.suspected:
            # After a slip in one side, the chain may go on from the side before it.
            bridge = replace(
                goal, formula=Term(goal.formula.op, (before.formula.args[0], goal.formula.args[1]))
            )
            found = next((trial for trial in trials(bridge) if trial.holds), None)
            return self.success(leanest(found), said, draft, outcome) if found else (draft, outcome)
        with suppress(DeriveError):
            link = Link(goal, said, place, self.pinned)
            if outcome.sign.text not in _DEFINING and (suspect := link.suspect(failed)):
                step = replace(
                    draft.step, status=Status.UNDECIDED, note="no counterexample was found"
                )
                question = doubting(len(self.drafts), self.seconds, suspect)
                draft = Draft(
                    replace(step, repair=suspect.repair), not said.passage.environment, question
                )
                outcome = replace(outcome, suspected=True, repaired=suspect.repaired)
        return draft, outcome

    def success(
        self, trial: Trial, said: Said, draft: Draft, outcome: Outcome
    ) -> tuple[Draft, Outcome]:
        step = replace(draft.step, statement=_stated(trial.goal.formula, said))
        if any(rule.excuse for rule in trial.unfolding.used):
            return replace(
                draft, step=replace(step, note="it rests on a line that no longer holds")
            ), outcome
        if trial.claim.op == "=":  # an inequality at a few positive points means little
            step = replace(
                step,
                status=Status.UNDECIDED,
                note="it holds at sample points, but no proof was found",
            )
        question = Question(len(self.drafts), self.seconds, attempts(trial))
        draft = Draft(step, not said.passage.environment, question)
        return draft, replace(outcome, holds=True, grounds=tuple(trial.facts))

    def is_given(self, said: Said, place: int, formula: Term) -> bool:
        """Whether a step that does not follow is a definition or a hypothesis."""
        left, right = formula.args
        if said.relations[place].text in _DEFINING:
            return is_head(left) or is_head(right) or said.mood == Mood.DEFINES
        names = formula.op == "=" and is_head(left) and left.op != "partial"
        if names and not self.context.own_rules(left, left.free):
            return True
        if place:
            closes = place == len(said.relations) - 1 and (is_head(right) or not atoms(right))
            return closes and bool(atoms(left)) and said.mood != Mood.CONCLUDES
        return said.mood != Mood.CONCLUDES


def _stated(formula: Term, said: Said) -> str:
    return f"{formula} for {And(*said.conditions)}" if said.conditions else str(formula)


def _is_aside(said: Said, place: int, formula: Term) -> bool:
    """In a line of text, a bound, a value or a definition is context, and no step."""
    left, right = formula.args
    posited = not place and (said.mood in (Mood.DEFINES, Mood.SUPPOSES) or right.op == "num")
    context = formula.op != "=" or (posited and is_head(left)) or bool(said.passage.directive)
    return context and not said.passage.environment


def _pinned(statements: Sequence[Said]) -> Iterator[Term]:
    """What the text anywhere sets to a number, to another name, or to something unread."""
    for said in statements:
        terms = [side.term for side in said.sides]
        links = zip(pairwise(terms), said.relations, strict=False)
        pairs = [pair for pair, sign in links if sign.text not in ORDERS]
        pairs += [(c.args[0], c.args[1]) for c in said.conditions if c.op == "="]
        pairs += [(terms[0], terms[-1])] if len(terms) > 2 else []
        for one, other in (*pairs, *(pair[::-1] for pair in pairs)):
            if (
                one is not None
                and is_head(one)
                and (other is None or is_head(other) or not atoms(other))
            ):
                yield unordered(one)
