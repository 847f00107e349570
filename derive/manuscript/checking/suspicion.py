"""Whether a step that does not follow is a slip. Most such steps are not: they define, suppose,
or use something that was said only in words. Each test here rules out one innocent reading."""

from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from derive.core.errors import DeriveError
from derive.core.operators import TURNED
from derive.core.term import ZERO, Term, rewrite, substitute
from derive.core.unknowns import CALLS, has
from derive.manuscript.checking.context import Fact
from derive.manuscript.checking.edits import Edit, edits
from derive.manuscript.checking.forms import Abstraction, atoms, is_head, is_opaque, unordered
from derive.manuscript.checking.samples import agreement
from derive.manuscript.checking.trials import EVERY, NONE, Goal, Trial, tried
from derive.manuscript.reading import prose
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.statements import Said

MOST_EDITS = 600  # of one side
_CALCULUS = ("diff", "partial", "sum", "product", "integral", "limit")
_UNITS = (24, 60, 100, 1000, 3600)


@dataclass(frozen=True)
class Suspect:
    trial: Trial
    repaired: Term | None = None
    repair: str = ""


@dataclass(frozen=True)
class Link:
    """A relation of a chain. `pinned` has what the text anywhere sets to a number or a name."""

    goal: Goal
    said: Said
    place: int
    pinned: Set[Term]

    @property
    def computes(self) -> bool:
        """Whether its left side asks for a calculation, such as a derivative."""
        left = self.goal.formula.args[0]
        named = any(is_head(t) and t.value in self.goal.context.slopes for t in left.walk())
        return named or has(_CALCULUS, left)

    def suspect(self, failed: list[Trial]) -> Suspect | None:
        said, formula = self.said, self.goal.formula
        sides = said.sides[self.place : self.place + 2]
        if said.doubtful or any(side.doubtful or side.rounded for side in sides):
            return None
        if not (self.place or said.passage.environment or self.computes):
            return None
        if formula.op != "=":
            return self.turned()
        if any(trial.share() for trial in failed if (trial.share() or 0) > 0.2):
            return None
        if not (formula.free or has(CALLS, formula)):
            return self.miscalculated(failed[0]) if failed else None
        if ZERO in formula.args or (
            self.place == 0 and said.mood in (Mood.DEFINES, Mood.SUPPOSES) and not self.computes
        ):
            return None
        for trial in filter(self.is_fair, failed):
            if found := next(self.repairs(trial), None):
                return found
        full = next(
            (trial for trial in failed if trial.choice is EVERY and not trial.equations), None
        )
        return Suspect(full) if full and self.is_complete(full) else None

    def turned(self) -> Suspect | None:
        """A sign that a chain of equalities ends in, and that is wrong everywhere."""
        formula, said = self.goal.formula, self.said
        cued = prose.supposes(said.passage)
        if (
            self.place == 0
            or formula.args[1] is not ZERO
            or formula.op == "!="
            or said.mood == Mood.SUPPOSES
            or cued
            or said.passage.after.strip(" ,$")
        ):
            return None
        opposite = Term(TURNED[formula.op], formula.args)
        trial = tried(self.goal, EVERY)
        if trial is None or trial.share() != 0 or has(CALLS, trial.claim):
            return None
        if any(prose.supposes(facts[0].said.passage) for _, facts in trial.region[0]):
            return None
        return Suspect(trial, opposite, f"{opposite.op} for {formula.op}")

    def miscalculated(self, trial: Trial) -> Suspect | None:
        """Plain numbers differ by more than rounding or a change of units."""
        left, right = (float(trial.at(side)[0]) for side in trial.claim.args)
        if (
            trial.share() != 0
            or not left
            or not right
            or self.said.mood == Mood.SUPPOSES
            and not self.place
        ):
            return None
        ratio = max(abs(left / right), abs(right / left))
        whole = any(side.op == "num" for side in trial.claim.args)
        if all(side.op == "num" for side in trial.claim.args) or any(
            abs(ratio / unit - 1) < 0.1 for unit in _UNITS
        ):
            return None
        if left * right > 0 and (ratio < 1.1 or (whole and abs(left - right) < 1)):
            return None
        return next(self.repairs(trial), Suspect(trial))

    def is_fair(self, trial: Trial) -> bool:
        """Whether the author surely meant the step to follow in this way."""
        context, left = self.goal.context, self.goal.formula.args[0]
        if trial.share() is None or any(
            f.excuse or f.local or f.said.doubtful or not context.is_near(f, 1) for f in trial.facts
        ):
            return False
        if trial.equations:
            return len(trial.equations) == 1 and self.solves(trial, trial.equations[0])
        if trial.choice not in (NONE, EVERY):
            return False
        for rule in trial.facts if self.place == 0 and is_head(left) else ():
            # Another formula for the same name is a new definition, unless it is concluded at once.
            if unordered(rule.head) is unordered(left) and not self.concludes(rule):
                return False
        if not self.computes and not all(map(atoms, trial.claim.args)):
            return False
        return self.are_alike(*(self.depends(trial, side) for side in trial.claim.args))

    def concludes(self, fact: Fact) -> bool:
        passage, then = self.said.passage, fact.said.passage
        close = passage.paragraph - then.paragraph < 2 and passage.part == then.part
        cited = not set(fact.said.labels).isdisjoint(passage.cited)
        same = passage.sentence == then.sentence
        return (
            self.said.mood == Mood.CONCLUDES
            and (close or cited)
            and (same or not prose.supposes(passage))
        )

    def solves(self, trial: Trial, equation: Fact) -> bool:
        """The step is concluded from this equation, and does not give another of its solutions."""
        if self.place or not self.concludes(equation) or equation.said is self.said:
            return False
        latest = equation.said is self.goal.context.equations[-1].said
        if equation.numeric or not (
            latest or set(equation.said.labels) & set(self.said.passage.cited)
        ):
            return False
        claim, (assumed,) = trial.claim, trial.assumed
        if (
            is_head(claim.args[0])
            and (agreement(trial.at, rewrite(assumed, *claim.args)) or 0) > 0.2
        ):
            return False
        return self.are_alike(*({unordered(a) for a in atoms(f)} for f in (claim, assumed)))

    def depends(self, trial: Trial, side: Term) -> set[Term]:
        """The atoms on which a side really depends."""
        abstraction = Abstraction()
        plain = abstraction(side)
        found = set()
        for atom in atoms(plain):
            moved = substitute(
                plain, {atom.value: atom + 1 if atom.value in trial.integers else atom * 9 / 10}
            )
            if (agreement(trial.at, Term("=", (plain, moved))) or 0) < 0.9:
                found.add(unordered(abstraction.meanings.get(atom, atom)))
        return found

    def are_alike(self, these: set[Term], those: set[Term]) -> bool:
        """A quantity that is on one side alone may have a value that was given in words."""
        odd = these ^ those
        plain = all(a not in self.pinned and (a.op == "sym" or a.value == "E") for a in odd)
        return (
            len(odd) < 2
            and plain
            and not any(a.op == "sym" and a.value in self.goal.context.slopes for a in odd)
        )

    def repairs(self, trial: Trial) -> Iterator[Suspect]:
        formula = self.goal.formula
        known = [
            a
            for a in dict.fromkeys(
                (
                    *atoms(formula),
                    *atoms(trial.claim),
                    *(a for e in trial.assumed for a in atoms(e)),
                )
            )
            if is_head(a)
        ]
        known += [
            t
            for t in formula.walk()
            if t.op == "+" and len(t.args) == 2 and t.depth < 4 and t.free <= formula.free
        ][:2]
        unfolding = self.goal.unfolding(trial.choice)
        for place in (1, 0):
            if is_head(formula.args[place]) and place == 0:
                continue
            for edit in islice(edits(formula.args[place], known), MOST_EDITS):
                repaired = Term(
                    "=", (formula.args[0], edit.whole) if place else (edit.whole, formula.args[1])
                )
                with suppress(DeriveError):
                    written = unfolding(edit.whole)
                    claim = Term("=", (trial.claim.args[1 - place], written))
                    if (trial.share(claim) or 0) > 0.6 and self.is_telling(
                        trial, edit, repaired, claim
                    ):
                        yield Suspect(trial, repaired, str(edit))

    def is_telling(self, trial: Trial, edit: Edit, repaired: Term, claim: Term) -> bool:
        """An edit that only copies a side or an earlier line shows a variant, not a slip."""
        hidden = [
            {unordered(a) for a in atoms(f) if is_opaque(a) and a.operator.binds}
            for f in (claim, trial.claim)
        ]
        if hidden[0] != hidden[1] or (trial.share(Term("=", (claim.args[1], ZERO))) or 0) > 0.5:
            return False
        sides = set(map(unordered, repaired.args))
        copies = any(
            sides == set(map(unordered, substitute(f.formula, trial.renamed).args))
            for f in trial.facts
        )
        return self.place > 0 or not (len(sides) == 1 or copies)

    def is_complete(self, trial: Trial) -> bool:
        """A derivative, sum or integral of known functions is wrong even if no edit mends it."""
        left, right = self.goal.formula.args
        if (
            not self.computes
            or self.said.mood == Mood.SUPPOSES
            or has((*CALLS, *_CALCULUS), right)
            or has(CALLS, trial.claim)
        ):
            return False
        if (
            is_head(right)
            or not self.is_fair(trial)
            or not all(self.goal.context.is_near(f, 2) for f in trial.facts)
        ):
            return False
        these, those = (self.depends(trial, side) for side in trial.claim.args)
        return these == those and not any(a.value in self.goal.context.slopes for a in these)
