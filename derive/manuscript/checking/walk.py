"""Going through the statements in order: what each step seems to be, and what it adds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from derive.core.errors import DeriveError
from derive.core.functions import And, Eq, constant
from derive.core.term import Term
from derive.manuscript.checking.context import Context
from derive.manuscript.checking.forms import atoms, is_head, outside, unordered
from derive.manuscript.checking.learning import Outcome, learn
from derive.manuscript.checking.questions import Question, attempts, doubting
from derive.manuscript.checking.suspicion import Link
from derive.manuscript.checking.trials import Goal, Trial, leanest, trials
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.signs import EQUALITIES, ORDERS
from derive.manuscript.reading.statements import Reading, Said
from derive.manuscript.steps import Status, Step


@dataclass(frozen=True)
class Draft:
    """A step as it stands unless the checker settles it. A `quiet` one is then left out."""

    step: Step
    question: Question | None = None
    quiet: bool = False


class Walk:
    def __init__(self, reading: Reading, seconds: float) -> None:
        self.context, self.seconds = Context(reading.notation.slopes), seconds
        self.pinned = set(_pinned(reading.said))
        self.drafts: list[Draft] = []

    def take(self, said: Said) -> None:
        self.context.now = said
        for side in said.sides:
            if side.cause and said.passage.environment:
                line = min(side.first_line, side.last_line)
                self.drafts.append(
                    Draft(
                        Step(
                            said.place.file,
                            line,
                            side.last_line,
                            Status.UNREAD,
                            side.typed,
                            note=side.cause,
                        )
                    )
                )
        outcomes: list[Outcome] = []
        for place in range(len(said.relations)):
            outcomes.append(self.link(said, place, outcomes))
        with suppress(DeriveError):
            learn(self.context, said, outcomes)

    def link(self, said: Said, place: int, earlier: list[Outcome]) -> Outcome:
        sign, (left, right) = said.relations[place], said.sides[place : place + 2]
        if (
            left.term is None
            or right.term is None
            or left.approximate
            or right.approximate
            or sign.text not in EQUALITIES | ORDERS
        ):
            return Outcome()
        formula = Term("=" if sign.text in EQUALITIES else sign.text, (left.term, right.term))
        inline = not said.passage.environment
        when = f" for {And(*said.conditions)}" if said.conditions else ""
        step = Step(
            sign.place.file,
            sign.place.line,
            max(right.last_line, sign.place.line),
            Status.UNDECIDED,
            f"{formula}{when}",
        )
        given = self.is_given(said, place, formula)
        default = (
            replace(step, status=Status.GIVEN)
            if given
            else replace(step, note="it does not follow from what was read")
        )
        quiet = inline and (formula.op != "=" or not given or not formula.args[1].free)
        posited = (
            inline
            and place == 0
            and said.mood in (Mood.DEFINES, Mood.SUPPOSES)
            and is_head(left.term)
        )
        if (
            sign.text in (":=", "=:")
            and given
            or posited
            or (inline and (formula.op != "=" or (is_head(left.term) and right.term.op == "num")))
            or said.passage.directive
        ):
            self.drafts.append(Draft(default, quiet=quiet))
            return Outcome(formula)
        fixed = frozenset(
            n
            for s in said.sides
            if s.term is not None
            for n in outside(s.term)
            if not n.split("_")[0].isupper()
        )
        goal = Goal(formula, tuple(said.conditions), self.context, fixed)
        goals = [goal]
        if earlier and earlier[-1].suspected and formula.op == "=":
            # After a slip in one side, the chain may go on from the side before it.
            goals.append(replace(goal, formula=Eq(said.sides[place - 1].term, right.term)))
        failed: list[Trial] = []
        for each in goals:
            for trial in trials(each):
                if trial.holds:
                    return self.success(
                        leanest(trial),
                        replace(step, statement=f"{each.formula}{when}"),
                        default,
                        inline,
                    )
                failed += [trial] * (each is goal)
        suspect = None
        if sign.text not in (":=", "=:") and not (earlier and earlier[-1].suspected):
            with suppress(DeriveError):
                suspect = Link(goal, said, place, self.pinned).suspect(failed)
        if suspect is None:
            self.drafts.append(Draft(default, quiet=quiet))
            return Outcome(formula)
        question = doubting(len(self.drafts), self.seconds, suspect)
        self.drafts.append(
            Draft(
                replace(step, repair=suspect.repair, note="no counterexample was found"),
                question,
                inline,
            )
        )
        return Outcome(formula, suspected=True, repaired=suspect.repaired)

    def success(self, trial: Trial, step: Step, default: Step, inline: bool) -> Outcome:
        if any(fact.excuse and fact not in trial.equations for fact in trial.facts):
            self.drafts.append(
                Draft(
                    replace(default, note="it rests on a line that no longer holds"), quiet=inline
                )
            )
            return Outcome(trial.goal.formula)
        question = Question(len(self.drafts), self.seconds, attempts(trial))
        step = replace(step, note="it holds at sample points, but no proof was found")
        if trial.claim.op != "=":  # the points are few, and all positive
            step = default
        self.drafts.append(Draft(step, question, inline))
        return Outcome(trial.goal.formula, grounds=tuple(trial.facts), holds=True)

    def is_given(self, said: Said, place: int, formula: Term) -> bool:
        """Whether a step that does not follow is a definition or a hypothesis."""
        left, right = formula.args
        if said.relations[place].text in (":=", "=:"):
            return is_head(left) or is_head(right) or said.mood == Mood.DEFINES
        if place:
            last = place == len(said.relations) - 1
            return (
                last
                and bool(atoms(left))
                and (is_head(right) or constant(right) is not None)
                and said.mood != Mood.CONCLUDES
            )
        defines = (
            formula.op == "=" and is_head(left) and not self.context.own_rules(left, left.free)
        )
        return said.mood != Mood.CONCLUDES or defines and left.op != "partial"


def _pinned(statements: Sequence[Said]) -> Iterator[Term]:
    """What the text anywhere sets to a number or to another name."""
    for said in statements:
        terms = [side.term for side in said.sides]
        pairs = [
            (a, b)
            for a, b, sign in zip(terms, terms[1:], said.relations, strict=False)
            if sign.text not in ORDERS
        ]
        pairs += [c.args for c in said.conditions if c.op == "="] + list(
            zip(terms[:1], terms[2:][-1:], strict=False)
        )
        for a, b in pairs:
            for one, other in ((a, b), (b, a)):
                if (
                    one is not None
                    and is_head(one)
                    and (other is None or is_head(other) or not atoms(other))
                ):
                    yield unordered(one)
