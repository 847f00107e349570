"""Whether a step that does not follow is a slip.

Most such steps are not: they define, suppose, or use something that was said only in words. Each
test here rules out one innocent reading.
"""

from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, islice

from derive.core.errors import DeriveError
from derive.core.functions import Eq
from derive.core.operators import TURNED
from derive.core.term import ZERO, Term, rewrite, substitute
from derive.core.unknowns import CALLS, has
from derive.manuscript.checking.context import Fact, family
from derive.manuscript.checking.edits import edits
from derive.manuscript.checking.forms import Abstraction, atoms, is_head, is_opaque, unordered
from derive.manuscript.checking.samples import agreement
from derive.manuscript.checking.trials import EVERY, NONE, Goal, Trial, tried
from derive.manuscript.reading import prose
from derive.manuscript.reading.prose import Mood
from derive.manuscript.reading.statements import Said

MOST_EDITS = 900
LONG = 18  # parts of a formula
_CALCULUS = ("diff", "partial", "sum", "product", "integral", "limit")
_ROUGH = (*CALLS, "if", "floor", "ceil", "min", "max", "abs")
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
        return has(_CALCULUS, left) or any(map(self.is_slope, atoms(left)))

    @property
    def asserts(self) -> bool:
        """Whether the author gives it as true. A chain's first link may be a hypothesis."""
        posits = (
            self.said.mood in (Mood.DEFINES, Mood.SUPPOSES) or not self.said.passage.environment
        )
        return self.place > 0 or self.computes or not posits or self.carries_on

    @property
    def carries_on(self) -> bool:
        """Whether it is a long row under another, which no chance brings within one edit of it."""
        earlier = self.goal.context.equations
        under = bool(earlier) and earlier[-1].said.passage is self.said.passage
        return under and sum(1 for _ in self.goal.formula.walk()) >= LONG

    def is_slope(self, atom: Term) -> bool:
        return atom.value in self.goal.context.slopes

    def suspect(self, failed: list[Trial]) -> Suspect | None:
        formula, sides = self.goal.formula, self.said.sides[self.place : self.place + 2]
        if self.said.doubtful or any(s.doubtful or s.rounded for s in sides) or not self.asserts:
            return None
        sure = not any(side.unsure for side in sides)
        if not (sure or (self.place and formula.op == "=")):
            return None
        if formula.op != "=":
            return self.turned()
        if not failed or any((trial.share() or 0) > 0.2 for trial in failed):
            return None
        if prose.equates(self.said.passage) and any(map(_holds_if_alike, failed)):
            return None
        if ZERO in formula.args or (
            "pi" in formula.free and has(("integral", "sin", "cos"), formula)
        ):
            return None
        if not atoms(formula):
            return self.miscalculated(failed[0])
        fair = [trial for trial in failed if self.is_fair(trial)]
        seen = set()
        for trial in fair:
            if (way := (trial.claim, *trial.assumed)) not in seen:
                seen.add(way)
                # Only an edit that adds nothing bears out a reading that is not sure.
                size = len(str(formula)) + 2
                repairs = (r for r in self.repairs(trial) if sure or len(str(r.repaired)) <= size)
                if found := list(islice(repairs, 4)):
                    return min(found, key=lambda suspect: len(suspect.repair))
        return next((Suspect(trial) for trial in fair if sure and self.is_complete(trial)), None)

    def turned(self) -> Suspect | None:
        """A sign that a chain ends in, and that is wrong everywhere."""
        formula, passage = self.goal.formula, self.said.passage
        qualified = (
            self.said.mood == Mood.SUPPOSES or prose.supposes(passage) or passage.after.strip(" ,$")
        )
        if not self.place or qualified or formula.args[1] is not ZERO or formula.op == "!=":
            return None
        trial = tried(self.goal, EVERY)
        if trial is None or trial.share() != 0 or has(CALLS, trial.claim):
            return None
        if any(prose.supposes(facts[0].said.passage) for _, facts in trial.region[0]):
            return None
        opposite = Term(TURNED[formula.op], formula.args)
        return Suspect(trial, opposite, f"{opposite.op} for {formula.op}")

    def miscalculated(self, trial: Trial) -> Suspect | None:
        """Plain numbers differ by more than rounding or a change of units."""
        left, right = (float(trial.at(side)[0]) for side in trial.claim.args)
        numerals = [side.op == "num" for side in trial.claim.args]
        if trial.share() != 0 or not left or not right or all(numerals):
            return None
        ratio = max(abs(left / right), abs(right / left))
        rounded = left * right > 0 and (ratio < 1.1 or (any(numerals) and abs(left - right) < 1))
        if rounded or any(abs(ratio / unit - 1) < 0.1 for unit in _UNITS):
            return None
        return next(self.repairs(trial), Suspect(trial))

    def is_fair(self, trial: Trial) -> bool:
        """Whether the author surely meant the step to follow in this way."""
        context = self.goal.context
        shaky = (
            f.excuse or f.local or f.said.doubtful or not context.is_near(f, 1) for f in trial.facts
        )
        if trial.share() is None or any(shaky):
            return False
        if trial.equations:
            return len(trial.equations) == 1 and self.solves(trial, trial.equations[0])
        if trial.choice not in (NONE, EVERY) or self.may_redefine(trial):
            return False
        if not (self.computes or all(map(atoms, trial.claim.args))):
            return False
        return self.are_alike(*(_depends(trial, side) for side in trial.claim.args))

    def may_redefine(self, trial: Trial) -> bool:
        """Another formula for the same thing starts a new case, unless it is concluded at once."""
        left = self.goal.formula.args[0]
        if self.computes or (self.place and left.op != "sym"):
            return False
        if prose.supposes(self.said.passage) and any(
            rule.head.op != "call" for rule in trial.facts
        ):
            return True
        if any(left in atoms(rule.body) for rule in trial.facts):  # as in a system of equations
            return not all(map(self.concludes, trial.facts))
        index = str.islower if left.op == "entry" else str.isalpha
        general = is_head(left) and all(a.op == "sym" and index(a.value) for a in left.args)
        own = (
            r for r in trial.facts if r.head is left or (general and family(r.head) == family(left))
        )
        return not all(map(self.concludes, own))

    def concludes(self, fact: Fact) -> bool:
        passage, then = self.said.passage, fact.said.passage
        close = passage.paragraph - then.paragraph < 2 and passage.part == then.part
        turns = prose.supposes(passage, len(then.before) * (passage.sentence == then.sentence))
        if then is passage and self.carries_on:
            return True
        return self.said.mood == Mood.CONCLUDES and (close or self.cites(fact)) and not turns

    def cites(self, fact: Fact) -> bool:
        return not set(fact.said.labels).isdisjoint(self.said.passage.cited)

    def solves(self, trial: Trial, equation: Fact) -> bool:
        """The step is concluded from this equation, and does not give another of its solutions."""
        if self.place or equation.numeric or not self.concludes(equation):
            return False
        if equation.said is not self.goal.context.equations[-1].said and not self.cites(equation):
            return False
        claim, (assumed,) = trial.claim, trial.assumed
        if is_head(claim.args[0]):
            bounds = (trial.at(rewrite(bound, *claim.args)) for bound, _ in trial.region[0])
            allowed = not any((margin < 0).any() and not (margin > 0).any() for margin in bounds)
            if allowed and (agreement(trial.at, rewrite(assumed, *claim.args)) or 0) > 0.2:
                return False
        return self.are_alike(*(set(map(unordered, atoms(f))) for f in (assumed, claim)))

    def are_alike(self, before: set[Term], after: set[Term]) -> bool:
        """A quantity that is on one side alone may have a value that was given in words. At most
        one may be lost, or within a chain gained, and only if the text never gives it a value."""
        odd = before ^ after
        if len(odd) > 1 or (odd & after and not (self.place or self.computes)):
            return False
        return all(
            (a.op == "sym" or a.value == "E") and a not in self.pinned and not self.is_slope(a)
            for a in odd
        )

    def repairs(self, trial: Trial) -> Iterator[Suspect]:
        formula = self.goal.formula
        named = (atom for term in (formula, trial.claim, *trial.assumed) for atom in atoms(term))
        sums = (t for t in formula.walk() if t.op == "+" and len(t.args) == 2 and t.depth < 4)
        known = [
            *islice(filter(is_head, dict.fromkeys(named)), 8),
            *islice((t for t in sums if t.free <= formula.free), 2),
        ]
        unfolding = self.goal.unfolding(trial.choice)
        for edit in islice(edits(formula, known), MOST_EDITS):
            with suppress(DeriveError):
                claim = unfolding(edit.whole)
                if (trial.share(claim) or 0) > 0.6 and self.is_telling(trial, edit.whole, claim):
                    yield Suspect(trial, edit.whole, str(edit))

    def is_telling(self, trial: Trial, repaired: Term, claim: Term) -> bool:
        """An edit that only copies a side or an earlier line shows a variant, not a slip. Nor does
        one count that works inside a sum of unknown terms, or makes everything vanish."""
        if _unknown_sums(claim) != _unknown_sums(trial.claim) or trial.vanishes(claim):
            return False
        sides = set(map(unordered, repaired.args))
        earlier = (substitute(fact.formula, trial.renamed).args for fact in trial.facts)
        copies = len(sides) == 1 or any(sides == set(map(unordered, each)) for each in earlier)
        return self.place > 0 or not copies

    def is_complete(self, trial: Trial) -> bool:
        """A derivative, sum or integral of known functions is wrong even if no edit mends it."""
        right, context = self.goal.formula.args[1], self.goal.context
        if trial.choice is not EVERY or not self.computes or self.said.mood == Mood.SUPPOSES:
            return False
        if is_head(right) or has((*CALLS, *_CALCULUS), right) or has(_ROUGH, trial.claim):
            return False
        these, those = (_depends(trial, side) for side in trial.claim.args)
        near = all(context.is_near(fact, 2) for fact in trial.facts)
        return (
            near and not trial.equations and these == those and not any(map(self.is_slope, these))
        )


def _holds_if_alike(trial: Trial) -> bool:
    """Whether it would hold if two names that differ only in their subscripts were equal."""
    names = [atom for atom in atoms(trial.claim) if atom.op in ("sym", "entry")]
    pairs = (p for p in combinations(names, 2) if len({a.value.split("_")[0] for a in p}) == 1)
    claims = (rewrite(trial.claim, *pair) for pair in pairs)
    return any((trial.share(claim) or 0) > 0.6 and not trial.vanishes(claim) for claim in claims)


def _unknown_sums(claim: Term) -> set[Term]:
    return {unordered(atom) for atom in atoms(claim) if is_opaque(atom) and atom.operator.binds}


def _depends(trial: Trial, side: Term) -> set[Term]:
    """The atoms on which a side really depends."""
    abstraction = Abstraction()
    plain, found = abstraction(side), set()
    for atom in atoms(plain):
        other = atom + 1 if atom.value in trial.integers else atom * 9 / 10
        if (agreement(trial.at, Eq(plain, substitute(plain, {atom.value: other}))) or 0) < 0.9:
            found.add(unordered(abstraction.meanings.get(atom, atom)))
    return found or set(map(unordered, atoms(side)))
