"""A step with some definitions written out and some equations assumed, tried at sample points."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np

from derive.check.meaning.evaluate import meets
from derive.core.errors import DeriveError
from derive.core.functions import Eq, exp, log, total
from derive.core.term import ONE, ZERO, Term, rewrite, substitute, symbol
from derive.core.unknowns import CALLS, has
from derive.manuscript.checking.context import Context, Fact
from derive.manuscript.checking.forms import atoms, counts, is_head, is_opaque
from derive.manuscript.checking.samples import POINTS, Mask, Samples, agreement, samples
from derive.manuscript.checking.unfolding import Choice, Unfolding, Unusable

NONE, EVERY, EXAMPLE = Choice(every=False), Choice(), Choice(local=True)
MOST_BOUNDS = 12
_COUNTS = frozenset("ijklmnKMN")  # integers by custom, beside one of these operators
_COUNTING = ("sum", "product", "sin", "cos")
_SOLUTION = re.compile(r"(.+?)_(?:star|hat|bar|tilde|e|opt|eq)")


@dataclass(frozen=True)
class Goal:
    formula: Term
    conditions: tuple[Term, ...]
    context: Context
    fixed: frozenset[str] = frozenset()  # symbols that are known not to be random
    unfoldings: dict[Choice, Unfolding] = field(default_factory=dict, init=False, compare=False)

    def unfolding(self, choice: Choice) -> Unfolding:
        """One that has written the goal out already."""
        if choice not in self.unfoldings:
            unfolding = Unfolding(self.context, choice, self.fixed)
            unfolding(self.formula)
            self.unfoldings[choice] = unfolding
        return self.unfoldings[choice].copy()


@dataclass(eq=False)
class Trial:
    """`renamed` reads an equation about `q` as one about its solution `q_star`."""

    goal: Goal
    choice: Choice
    equations: tuple[Fact, ...] = ()
    renamed: dict[str, Term] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.unfolding = self.goal.unfolding(self.choice)
        self.claim = self.unfolding(self.goal.formula)
        self.assumed = [self.unfolding(substitute(e.formula, self.renamed)) for e in self.equations]
        given = [
            *self.goal.conditions,
            *(substitute(c, self.renamed) for e in self.equations for c in e.conditions),
        ]
        self.conditions = [self.unfolding(c) for c in given]
        every = dict.fromkeys(self.conditions + self.unfolding.conditions)
        if not all(c.free or has(CALLS, c) or meets(c, {}) for c in every):
            raise Unusable("a definition does not hold here")
        self.conditions = [c for c in every if atoms(c)]
        if self.assumed and not _bear_on(self.assumed, self.claim):
            raise Unusable("the equations are about something else")
        whole = self.goal.context.integers | (_COUNTS if has(_COUNTING, self.claim) else set())
        self.integers = counts(self.claim, *self.assumed) | whole & self.claim.free
        self.at: Samples = samples(self.integers)
        self.solved: list[tuple[Term, Term]] = []
        for equation in (*self.assumed, *(c for c in self.conditions if c.op == "=")):
            self.solve(self.solving(equation), equation in self.assumed)

    @property
    def facts(self) -> list[Fact]:
        return [*self.unfolding.used, *self.equations]

    def solving(self, term: Term) -> Term:
        """The term at the points that meet the equations."""
        for atom, value in self.solved:
            term = rewrite(term, atom, value)
        return term

    def solve(self, equation: Term, needed: bool) -> None:
        gap = equation.args[0] - equation.args[1]
        mine = atoms(self.solving(self.claim))
        if (agreement(self.at, equation) or 0) < 0.9:
            for atom in sorted(
                atoms(gap),
                key=lambda a: (a.op == "sym" and a.value in self.integers, a not in mine),
            )[:8]:
                for value in _solutions(gap, atom):
                    positive = np.sum(self.at(value) > 1e-9) >= 6 or (
                        value is ZERO and atom in equation.args
                    )
                    if positive and (agreement(self.at, rewrite(equation, atom, value)) or 0) > 0.9:
                        self.solved.append((atom, value))
                        return
        if needed:
            raise Unusable("the equation says nothing new, or cannot be solved")

    def share(self, formula: Term | None = None, bounded: bool = False) -> float | None:
        """Of the points, at how many the claim holds."""
        claim = self.solving(self.claim if formula is None else formula)
        return agreement(
            self.at, claim, self.region[1] if bounded or claim.op != "=" else self.positive
        )

    @cached_property
    def positive(self) -> Mask:
        mask = np.ones(POINTS, dtype=bool)
        for _, value in self.solved:
            mask = mask & (self.at(self.solving(value)) >= 0)
        return mask

    @property
    def holds(self) -> bool:
        share, right = self.share() or 0, self.goal.formula.args[1]
        if self.claim.op != "=":
            return share == 1
        # If some value has made both sides vanish, that is not what the author is showing.
        return share > 0.3 and not (self.facts and right.free and self.vanishes(self.claim))

    def vanishes(self, claim: Term) -> bool:
        return (self.share(Eq(claim.args[1], ZERO)) or 0) > 0.5

    @cached_property
    def region(self) -> tuple[list[tuple[Term, list[Fact]]], Mask]:
        """The bounds that bear on the claim, each with its sources, and the points that meet them.

        Where bounds clash, the newer ones stand.
        """
        mask, kept = self.positive, []
        for condition in self.conditions:
            if (narrower := mask & (self.at(self.solving(condition)) > 0)).sum() >= 3:
                mask = narrower
        for formula, facts in self.bounds():
            met = self.at(self.solving(formula)) > 0
            if (mask & met).sum() >= 3 or not met.any():
                mask = mask & met if met.any() else mask
                kept.append((formula, facts))
        return kept, mask

    def bounds(self) -> list[tuple[Term, list[Fact]]]:
        context = self.goal.context
        names = {
            name for term in (self.goal.formula, self.claim, *self.assumed) for name in term.free
        }
        names.update(self.renamed)
        found: dict[Term, list[Fact]] = {}
        seen: dict[frozenset[Term], Fact] = {}
        live = context.live_bounds()
        for _ in range(2):
            for fact in live:
                free = fact.formula.free
                bears = free <= names or (context.is_near(fact, 2) and not names.isdisjoint(free))
                if bears and len(found) < MOST_BOUNDS:
                    with suppress(DeriveError):
                        unfolding = Unfolding(context, self.choice)
                        formula = unfolding(substitute(fact.formula, self.renamed))
                        if (
                            not unfolding.conditions
                            and seen.setdefault(frozenset(formula.args), fact) is fact
                        ):
                            found.setdefault(formula, [fact, *unfolding.used])
            names = names.union(*(f.free for f in found if len(f.free) < 4))
        opaque = {a for term in (self.claim, *self.assumed) for a in atoms(term) if is_opaque(a)}
        return [
            (f, facts)
            for f, facts in found.items()
            if f.free and all(a in opaque for a in atoms(f) if is_opaque(a))
        ]


def tried(
    goal: Goal,
    choice: Choice,
    equations: Sequence[Fact] = (),
    renamed: dict[str, Term] | None = None,
) -> Trial | None:
    with suppress(DeriveError):
        return Trial(goal, choice, tuple(equations), renamed or {})
    return None


def trials(goal: Goal) -> Iterator[Trial]:
    """Ways in which the step may follow, the plainest first."""
    yield from filter(None, [tried(goal, NONE)])
    full = tried(goal, EVERY)
    if full is not None:
        yield full
        for rule, versions in list(full.unfolding.used.items())[-10:]:
            others = [None, *(other for other in versions if other is not rule and not other.local)]
            yield from filter(None, (tried(goal, EVERY.but(rule, other)) for other in others))
        for rule, versions in list(full.unfolding.passed.items())[:5]:
            yield from filter(
                None, (tried(goal, EVERY.but(rule, other)) for other in versions if other.excuse)
            )
    if (example := tried(goal, EXAMPLE)) and any(rule.local for rule in example.facts):
        yield example
    yield from with_equations(goal, full)


def with_equations(goal: Goal, full: Trial | None) -> Iterator[Trial]:
    left = goal.formula.args[0]
    names = goal.formula.free | (full.claim.free if full else frozenset())
    solution = _SOLUTION.fullmatch(left.value) if left.op == "sym" else None
    own = EVERY
    for atom in atoms(left)[:1]:
        for versions in (
            goal.context.versions(atom) if atom.op != "sum" and not atom.operator.binds else ()
        ):
            own = Choice(swapped={**own.swapped, **dict.fromkeys(versions)})
    useful = []
    for equation in goal.context.candidates():
        free = equation.formula.free
        renamed = (
            {solution[1]: left}
            if solution and solution[1] in free and left.value not in free
            else {}
        )
        if renamed or not names.isdisjoint(free) or not free:
            useful.append(equation)
            choices = [NONE, EVERY, *[own] * (own is not EVERY)]
            yield from filter(
                None, (tried(goal, choice, [equation], renamed) for choice in choices)
            )
    for pair in combinations(useful[:3], 2):
        yield from filter(None, (tried(goal, choice, pair) for choice in (NONE, own)))


def leanest(trial: Trial) -> Trial:
    """The same success with as few definitions as will do."""
    for rule in list(trial.unfolding.used)[:12][::-1]:
        if rule in trial.unfolding.used:
            other = tried(trial.goal, trial.choice.but(rule), trial.equations, trial.renamed)
            trial = (
                other
                if other and other.holds and (other.share() or 0) >= (trial.share() or 0)
                else trial
            )
    return trial


def _bear_on(equations: list[Term], claim: Term) -> bool:
    """Each equation shares a quantity with the claim, and together they have any lone side."""
    theirs = [set(atoms(equation)) for equation in equations]
    left, right = (set(atoms(side)) for side in claim.args)
    lone = {side for side in claim.args if is_head(side)} - (left & right)
    return all(each & (left | right) for each in theirs) and lone <= set().union(*theirs)


def _solutions(gap: Term, atom: Term) -> Iterator[Term]:
    """Guesses at the value of an atom for which a term is 0."""
    x = symbol("unknown__0")
    term, value = rewrite(gap, atom, x), ZERO
    whole = term
    while term is not x:
        inner = [k for k, arg in enumerate(term.args) if x.value in arg.free]
        if len(inner) != 1:
            break
        (place,), op = inner, term.op
        others = term.args[:place] + term.args[place + 1 :]
        if op == "+":
            value = total((value, *(o.args[0] if o.op == "neg" else -o for o in others)))
        elif op == "*":
            value = value / Term("*", others)
        elif op == "/":
            value = others[0] / value if place else value * others[0]
        elif op == "^":
            value = log(value) / log(others[0]) if place else value ** (1 / others[0])
        elif op in ("neg", "exp", "log", "sqrt"):
            value = {"neg": -value, "exp": log(value), "log": exp(value), "sqrt": value**2}[op]
        else:
            break
        term = term.args[place]
    else:
        yield value
        return
    # If it is a ratio of linear functions, three values give its zero.
    a, b, c = (substitute(whole, {x.value: ONE * k}) for k in (1, 2, 3))
    yield 1 + a / (a - b)
    yield 1 + 2 * a * (b - c) / (a * b - 2 * a * c + b * c)
