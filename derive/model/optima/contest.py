"""The best of several candidates, in one variable or more.

Numbers pick the candidates that ever win and the comparisons that ever matter. They only shorten
the formula: the obligations compare it with every feasible point.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from derive.check.meaning.unfolding import unfold
from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Piecewise, conjuncts, guard, total
from derive.core.statement import Point
from derive.core.term import FALSE, TRUE, Term, substitute
from derive.model.base.algebra import implies, opposite
from derive.model.base.samples import STEERING, counterexample, described
from derive.model.base.solution import Solution
from derive.model.optima.cells import Candidate, Cell, candidates, cells, levels
from derive.model.optima.forms import plain, rationalised
from derive.model.roots.signs import sampled
from derive.search.base import hints
from derive.search.base.hints import Hint
from derive.search.context import Context
from derive.search.points.floats import Array, Floats

_ROUNDS = 4  # of adding a point at which the answer was seen to fail
_CLOSE = 1e-9


@dataclass(frozen=True)
class Contest:
    """To maximise `f` over the `xs` that are `allowed`. `context` is about the parameters.

    In the obligations the `rivals` stand for any other point, which is `feasible`.
    """

    f: Term
    xs: tuple[Term, ...]
    allowed: tuple[Term, ...]
    context: Context
    rivals: tuple[Term, ...]
    feasible: tuple[Term, ...]

    @cached_property
    def point(self) -> tuple[Term, ...]:
        return self._point(self._winners)

    @cached_property
    def value(self) -> Term:
        return self._value(self._winners)

    def at(self, term: Term, point: Sequence[Term]) -> Term:
        return substitute(term, {x.value: t for x, t in zip(self.xs, point, strict=True)})

    def solution(self, owed: Sequence[Obligation], by: Sequence[Hint]) -> Solution:
        """A tie is possible, so what is unique is the value."""
        given, winners = self.context.assumptions, self._winners
        split = [And(*(self.at(c, self.rivals) for c in cell.region)) for cell in self._cells]
        optimal = Obligation(
            "optimal",
            self.at(self.f, self.rivals) <= self.value,
            "No feasible point gives more, so any other maximiser is a tie.",
            (*given, *self.feasible),
            by=tuple(by) or (hints.cases(*split),) * (len(split) > 1),
        )
        turns = zip(winners, _turns(winners), strict=True)
        return Solution(
            self.xs,
            And(*self.allowed, Eq(self.f, self.value)),
            [(guard(turn, w.point[0]), *w.point[1:]) for w, turn in turns],
            only=optimal,
            lemmas=owed,
            steps=tuple(self._steps()),
            assume=given,
            everywhere=True,
            name="feasible",
            text="In each regime the maximiser is feasible, and gives this value.",
        )

    def _steps(self) -> Iterator[Step]:
        yield Step(
            "Where the objective has one formula, its maximum is at a stationary point, inside or "
            "on a boundary. The values at all such points are compared."
        )
        for winner in self._winners:
            where = ", ".join(f"${Eq(*c.args)}$" for c in winner.active)
            text = f"Where {where}, the best is" if where else "Inside, the best is"
            yield Step(text, And(*map(Eq, self.xs, winner.point)))

    @cached_property
    def _cells(self) -> list[Cell]:
        return cells(self.f, self.xs, self.allowed, self.context)

    @cached_property
    def _winners(self) -> list[Candidate]:
        """In order, each with the condition under which it wins if no earlier one has."""
        seen: list[Point] = []
        for every in (False, True):  # the wider field gives longer formulas, and harder proofs
            about = (self.xs, self.allowed, self.context)
            found = [c for cell in self._cells for c in candidates(cell, *about, every)]
            found += levels(self.f, self.xs, self.allowed) if every else ()
            if winners := self._unbeaten(found, seen):
                return winners
        over = ", ".join(f"`{x}`" for x in self.xs)
        names = {y.value: x.value for x, y in zip(self.xs, self.rivals, strict=True)}
        flaw = {names.get(name, name): t for name, t in seen[-1].items()} if seen else {}
        cause = f": the best candidate fails against {described(flaw, self.xs[0])}" * bool(seen)
        raise InputError(f"no maximum over {over} was found{cause}. Bound {over}, or assume more")

    def _unbeaten(self, found: list[Candidate], seen: list[Point]) -> list[Candidate]:
        """The winners among these, or none if they fail. Each point at which they do is `seen`."""
        field, last = sorted(dict.fromkeys(found), key=_precedence), None
        for _ in range(_ROUNDS):
            if (winners := self._ranked(field, seen)) == last or not winners:
                break
            claim = self._attained(winners) & (self.at(self.f, self.rivals) <= self._value(winners))
            flaw = counterexample(self.context.assuming(*self.feasible), claim, screen=STEERING)
            if flaw is None:
                return winners
            last = winners
            seen.append(flaw)
        return []

    def _ranked(self, field: list[Candidate], seen: list[Point]) -> list[Candidate]:
        names = self.f.free.union(*(c.free for c in self.allowed)) - total(self.xs).free
        floats = sampled(self.context, names, seen)
        heights = np.array([self._heights(floats, c) for c in field]).reshape(
            len(field), floats.count
        )
        finite = np.isfinite(heights)
        scale = np.where(finite, np.abs(heights), 0).max(axis=0, initial=0)
        best = finite & (heights >= heights.max(axis=0, initial=-np.inf) - _CLOSE * scale)
        best &= self._clear(floats, field, len(seen))
        kept = list(range(len(field)))
        for own in sorted(kept, key=lambda k: (best[k].sum(), -k)):
            if not (best[own] & ~best[[k for k in kept if k != own]].any(axis=0)).any():
                kept.remove(own)
        winners = []
        for place, own in enumerate(kept):
            beaten = np.isfinite(heights[own]) & ~best[own]
            rivals = [field[k] for k in kept[place + 1 :] if (beaten & best[k]).any()]
            winner, later = _tidied(field[own]), kept[place + 1 :]
            winners.append(
                self._winning(winner, [*map(_tidied, rivals)])
                if later
                else replace(winner, where=())
            )
        return winners

    def _clear(self, floats: Floats, field: list[Candidate], exact: int) -> NDArray[np.bool_]:
        """The samples at which rounding shuts no candidate out. The last few are `exact`."""
        margins = (floats(unfold(And(*candidate.where))) for candidate in field)
        narrow = [(margin < 0) & (margin > -_CLOSE) for margin in margins]
        doubtful = np.any([row for row in narrow if row.mean() < 0.5], axis=0)
        return np.asarray(~doubtful | (np.arange(floats.count) >= floats.count - exact))

    def _heights(self, floats: Floats, candidate: Candidate) -> Array:
        inside = floats(unfold(And(*candidate.where))) > 0
        value = floats(unfold(candidate.value))
        return np.where(inside & np.isfinite(value), value, -np.inf)

    def _winning(self, own: Candidate, rivals: list[Candidate]) -> Candidate:
        where = plain(own.where, self.context)
        known = self.context.assuming(*conjuncts(where))
        wins = []
        for rival in rivals:
            there = plain(rival.where, known)
            inside = known.assuming(*conjuncts(there))
            ahead = plain([own.value >= rival.value], inside)
            wins += (
                []
                if ahead is TRUE
                else [opposite(there) if ahead is FALSE else implies(there, ahead)]
            )
        return replace(own, where=(*conjuncts(where), *wins))

    def _point(self, winners: list[Candidate]) -> tuple[Term, ...]:
        places = range(len(self.xs))
        return tuple(Piecewise(*((w.point[k], And(*w.where)) for w in winners)) for k in places)

    def _value(self, winners: list[Candidate]) -> Term:
        return Piecewise(*((w.value, And(*w.where)) for w in winners))

    def _attained(self, winners: list[Candidate]) -> Term:
        met = And(*self.allowed, Eq(self.f, self._value(winners)))
        turns = zip(winners, _turns(winners), strict=True)
        return And(*(implies(turn, self.at(met, w.point)) for w, turn in turns))


def _precedence(candidate: Candidate) -> tuple[bool, int]:
    """On a tie, a corner at plain numbers wins, such as staying out; then any other corner."""
    return any(t.free for t in candidate.point), -len(candidate.active)


def _turns(winners: list[Candidate]) -> list[Term]:
    """The condition under which each is the one chosen."""
    own = [And(*winner.where) for winner in winners]
    return [And(*map(opposite, own[:place]), where) for place, where in enumerate(own)]


def _tidied(candidate: Candidate) -> Candidate:
    point = tuple(map(rationalised, candidate.point))
    return replace(candidate, point=point, value=rationalised(candidate.value))
