"""The moves of a proof that has been found, followed again on other facts.

That proof changes variables until a sign can be read off. A stage knows the way back, so that
what it shows can be said in the original letters.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from derive.check.polynomials import algebra
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.polynomial import Poly, Ratio, Raw, TooLarge, composed, power
from derive.core.errors import Rejected
from derive.core.proof import Chart, Combine, Proof, Signs, Solve, Split, steps
from derive.core.term import Term
from derive.search.base.budget import Budget
from derive.search.base.plans import size

LONGEST = 1500  # terms of a quotient that is followed through the moves
SHORT_BRANCH = 4  # steps


@dataclass(frozen=True)
class Stage:
    """`letters` has each variable in the original ones, and `changes` the way here from those.
    `step` is the move that led here.
    """

    facts: Facts
    letters: tuple[Ratio, ...]
    changes: tuple[tuple[int, Ratio], ...] = ()
    step: Proof | None = None

    @staticmethod
    def first(facts: Facts) -> Stage:
        return Stage(facts, tuple(map(facts.ring.variable, range(len(facts.variables)))))

    def original(self, raw: Raw) -> Ratio:
        one = self.facts.ring.one
        result = Ratio(raw * 0, one)
        for powers, c in raw.terms():
            factors = (x ** int(k) for x, k in zip(self.letters, powers, strict=True) if k)
            result = _bounded(result + reduce(Ratio.__mul__, factors, Ratio(one * c, one)))
        return result

    def image(self, value: Ratio, since: int = 0) -> Ratio:
        """The value in the present variables, if it was in those before the change `since`."""
        for place, new in self.changes[since:]:
            top, bottom = (_put(raw, place, new) for raw in (value.top, value.bottom))
            if bottom.top.is_zero():
                raise Rejected("a denominator vanishes")
            value = _bounded(top * bottom**-1)
        return value

    def after(self, step: Proof, facts: Facts) -> Stage:
        if not isinstance(step, Chart | Solve):
            return replace(self, facts=facts, step=step)
        ring, letters = facts.ring, list(self.letters)
        place = ring.place(step.variable)
        if isinstance(step, Solve):
            raw = ring.read(step.polynomial)
            old = Ratio.reduced(-raw.subs({place: 0}), raw.derivative(place))
        else:
            top, bottom, new = ring.read(step.top), ring.read(step.bottom), ring.context.gen(place)
            letters[place] = self.original(top) * self.original(bottom) ** -1
            old = Ratio.reduced(
                bottom.subs({place: 0}) * new - top.subs({place: 0}),
                top.derivative(place) - bottom.derivative(place) * new,
            )
        return Stage(facts, tuple(letters), (*self.changes, (place, old)), step)


def stages(facts: Facts, moves: Proof) -> Iterator[Stage]:
    """Down the longer branch of each split. A move that does not apply is passed over."""
    yield (stage := Stage.first(facts))
    while moves.then and not stage.facts.impossible:
        branch = max(range(len(moves.then)), key=lambda k: len(list(steps(moves.then[k]))))
        if results := _results(stage.facts, moves):
            branch = 1 - branch if results[1:] and results[branch].impossible else branch
            yield (stage := stage.after(moves, results[branch]))
        moves = moves.then[branch]


def retraced(facts: Facts, moves: Proof, budget: Budget) -> Proof | None:
    """Those of the moves that apply, if they refute these facts too."""
    if facts.impossible:
        return Signs()
    if not moves.then:
        return moves if _results(facts, moves) == [] else None
    budget.spend(10 + min(size(facts) / 4, 1000))
    if (results := _results(facts, moves)) is None:
        return next(filter(None, (retraced(facts, rest, budget) for rest in moves.then)), None)
    if isinstance(moves, Split):  # one of its branches may do for both
        for half, rest in zip(results[::-1], moves.then, strict=True):
            worth = half.impossible or (rest.then and len(list(steps(rest))) <= SHORT_BRANCH)
            if worth and (shorter := retraced(facts, rest, budget)):
                return shorter
    proofs = []
    for result, rest in zip(results, moves.then, strict=True):
        if (proof := retraced(result, rest, budget)) is None:
            return None
        proofs.append(proof)
    return moves.followed_by(proofs)


def products_of(step: Combine, facts: Facts) -> list[Raw]:
    read, one = facts.ring.read, facts.ring.one
    return [math.prod((read(text) ** k for text, k in p), start=one) for p in step.products]


@dataclass(frozen=True)
class Moves:
    """With what the variables stand for, since another goal may number its atoms otherwise."""

    first: Proof
    letters: Mapping[str, Term]

    def among(self, letters: Mapping[str, Term]) -> Proof:
        new = {letter: name for name, letter in letters.items()}
        renamed = {name: new.get(letter, name) for name, letter in self.letters.items()}
        same = all(old == name for old, name in renamed.items())
        return self.first if same else _renamed(self.first, renamed)


def _renamed(step: Proof, names: Mapping[str, str]) -> Proof:
    def changed(value: object) -> object:
        if isinstance(value, str):
            return re.sub(r"@\d+", lambda match: names.get(match[0], match[0]), value)
        return tuple(map(changed, value)) if isinstance(value, tuple) else value

    fields: dict[str, object] = {name: changed(value) for name, value in vars(step).items()}
    return replace(step, **fields).followed_by(_renamed(s, names) for s in step.then)  # type: ignore[arg-type]


def _results(facts: Facts, step: Proof) -> list[Facts] | None:
    try:
        return algebra.subgoals(facts, step)
    except (Rejected, TooLarge, Undecided):
        return None


def _bounded(value: Ratio) -> Ratio:
    if len(value.top) + len(value.bottom) > LONGEST:
        raise TooLarge("a polynomial is too long to be told")
    return value


def _put(raw: Raw, place: int, value: Ratio) -> Ratio:
    if (degree := Poly(raw).degrees[place]) < 1:
        return Ratio(raw, raw**0)
    return Ratio.reduced(composed(raw, place, value.top, value.bottom), power(value.bottom, degree))
