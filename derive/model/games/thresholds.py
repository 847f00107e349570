"""Threshold equilibria: everyone joins who sees at most `k` others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import mpmath
from mpmath import mpf

from derive.check.meaning.series import is_integer
from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Max, Piecewise, Sum, defined, guard
from derive.core.term import ONE, TRUE, ZERO, Term, TermLike, number, substitute
from derive.model.base.algebra import (
    Evaluate,
    confined,
    expression,
    proves,
    shortened,
    unused,
)
from derive.model.base.inputs import carrying
from derive.model.base.interval import Span
from derive.model.base.solution import Solution, surely
from derive.model.games.sets import Equilibria, pick
from derive.model.roots.least import Range, falls_past, integer_range, least, shifted
from derive.search.base.hints import Hint
from derive.search.context import Context

_SCANNED = 40  # thresholds that the route will try


class Thresholds(Equilibria):
    """Under the threshold `k`, each who sees `n <= k` gains by joining, or is indifferent, and one
    who sees `k + 1` would lose.
    """

    def __init__(self, gain: Term, span: Span, n: Term, context: Context, by: Sequence[Hint]):
        self.variable, self._gain, self._n = span[0], gain, n
        k = self.variable
        if n.value not in gain.free:
            raise InputError(f"the payoff `{gain}` does not depend on `{n}`, which customers see")
        if n.value not in context.integers:
            raise InputError(f"`{n}` must be declared with paper.integer")
        about = Context(
            tuple(a for a in context.assumptions if n.value not in a.free), context.integers
        )
        whole = integer_range(span, about)
        self._low = number(-1) if whole.low is None else whole.low
        self._range = replace(whole, low=self._low)
        self._given = whole.bearing(gain)
        # One who sees the threshold itself must join, so that sets the highest.
        self._top = shifted(least(self._at(n, n), Range(n, ZERO, whole.high, whole.context)), -1)
        self._edge = self._at(k + 1, k)
        self._start = None
        if k.value not in gain.free and whole.high is None:
            self._start = self._top
        elif falls_past(self._edge, self._range) is not None:
            self._start = least(self._edge, self._range)
        self._solution = self._solved(by)

    def _at(self, n: Term, k: Term) -> Term:
        return substitute(self._gain, {self._n.value: n, self.variable.value: k})

    @cached_property
    def count(self) -> Term:
        k = self.variable
        if self._start is self._top:
            within = shortened(self._top >= self._low, self._range.context)
            count = Piecewise((ONE, within), (ZERO, True))
        elif self._start is not None:
            count = Max(0, self._top - self._start + 1)
        else:
            count = Sum(Piecewise((ONE, self._edge < 0), (ZERO, True)), (k, self._low, self._top))
        return self._carried(count, len)

    @property
    def stable(self) -> Equilibria:
        raise InputError("stability is defined for rates and probabilities, not for thresholds")

    def has(self, point: TermLike) -> Term:
        t = expression(point, "the point")
        whole = TRUE if proves(self._range.context, is_integer(t)) else is_integer(t)
        return self._carried(And(whole, self._member(t)))

    def _member(self, t: Term) -> Term:
        if self._start is self._top:
            return And(Eq(t, self._top), shortened(self._top >= self._low, self._range.context))
        if self._start is not None:
            return And(t >= self._start, t <= self._top)
        return And(t >= self._low, t <= self._top, self._at(t + 1, t) < 0)

    def _point(self, place: int) -> Term:
        assert self._start is not None
        point = shifted(self._start, place) if place >= 0 else shifted(self._top, place + 1)
        point = guard(shortened(self._member(point), self._range.context), point)
        return self._carried(point, partial(pick, place))

    def _carried(self, term: Term, take: Callable[[list[int]], object] | None = None) -> Term:
        def route(evaluate: Evaluate) -> object:
            return None if take is None or (found := self._scan(evaluate)) is None else take(found)

        term = carrying(term, [self._gain], [self._n, self.variable], TRUE)
        return self._solution.carried(confined(term, And(*self._given)), take and route)

    def _solved(self, by: Sequence[Hint]) -> Solution:
        taken = self._gain.free.union(
            self.variable.free, *(a.free for a in self._range.context.assumptions)
        )
        i, j = unused("i l r", taken), unused("j t s", taken)
        k = unused("h g b", taken)
        joins = Implies(And(i >= 0, i <= k), self._at(i, k) >= 0)
        meets = And(*self._range.holds(k), self._at(k + 1, k) < 0, joins)
        past = shifted(self._top, 1)
        tried = And(defined(self._top), surely(substitute(meets, {i.value: past})))
        complete = Obligation(
            "complete",
            Implies(And(tried, surely(substitute(joins, {i.value: k}))), self._member(k)),
            "Under any other threshold, somebody would rather do otherwise.",
            self._given,
            k.free,
            tuple(by),
        )
        n, threshold = self._n, self.variable
        steps = (
            Step(
                f"Let the others join if ${n} <= {threshold}$. One who sees ${n}$ gains", self._gain
            ),
            Step("Nobody who is to join may lose by it, so", threshold <= self._top),
            Step("The first who is to balk must lose by joining:", self._edge < 0),
        )
        return Solution(
            k,
            meets,
            guard(self._member(j), j),
            only=complete,
            steps=steps,
            assume=self._given,
            integers=[i.value, j.value, k.value],
            name="equilibria",
            text="Under each of these thresholds, nobody would rather do otherwise.",
            by=by,
        )

    def _scan(self, evaluate: Evaluate) -> list[int] | None:
        """Try each threshold against each state, to a few past the highest. None at a tie."""
        low, top = (int(mpmath.nint(evaluate(end))) for end in (self._low, self._top))
        last = (
            top + 2 if self._range.high is None else min(top + 2, int(evaluate(self._range.high)))
        )
        if last - low > _SCANNED:
            return None
        found, tiny = [], mpf(10) ** -(mpmath.mp.dps // 2)
        for k in range(low, last + 1):
            seen = sorted({0, k // 2, k - 1, k, k + 1} & set(range(k + 2)))
            gains = [evaluate(self._at(number(n), number(k))) for n in seen]
            if any(0 < abs(gain) < tiny for gain in gains):
                return None
            found += [k] * (gains[-1] < 0 and all(gain >= 0 for gain in gains[:-1]))
        return found
