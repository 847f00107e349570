"""Threshold equilibria: everyone joins who sees at most `k` others."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

import mpmath
from mpmath import mpf

from derive.check.meaning.series import is_integer
from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Iff, Implies, Max, Piecewise, Sum, defined, first, guard
from derive.core.term import ONE, TRUE, ZERO, Term, TermLike, fresh, number, substitute, symbol
from derive.model.base.algebra import (
    Evaluate,
    expression,
    implies,
    proves,
    shortened,
    unused,
)
from derive.model.base.inputs import carrying, within
from derive.model.base.interval import Span
from derive.model.base.limited import doubted
from derive.model.base.samples import STEERING, counterexample
from derive.model.base.solution import Solution, surely
from derive.model.games.sets import Equilibria, pick
from derive.model.roots.least import Range, falls_past, integer_range, least, shifted
from derive.search.base import hints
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
        seen = Range(n, ZERO, whole.high, whole.context)
        self._refuser = least(self._at(n, n) < 0, seen)
        self._top = shifted(self._refuser, -1)
        taken = gain.free.union(k.free, context.integers, *(a.free for a in context.assumptions))
        self._i, self._j = unused("i l r", taken), unused("j t s", taken)
        self._alike = Iff(self._at(n, k) >= 0, self._at(n, n) >= 0)
        self._joiners = (*self._given, *whole.holds(k), n >= 0, n <= k)
        known = Context(self._joiners, context.integers)
        self._plain = counterexample(known, self._alike, screen=STEERING) is None
        self._start = None  # of the set, where it is known to be a run of integers
        if k.value not in gain.free and whole.high is None:
            self._start = self._top
        elif self._plain and falls_past(self._at(k + 1, k), self._range) is not None:
            self._start = least(self._at(k + 1, k) < 0, self._range)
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
            member = Piecewise((ONE, self._holds(k)), (ZERO, True))
            count = Sum(member, (k, self._low, self._top))
        return self._carried(count, len)

    @property
    def stable(self) -> Equilibria:
        raise InputError("stability is defined for rates and probabilities, not for thresholds")

    def has(self, point: TermLike) -> Term:
        t = expression(point, "the point")
        known = self._range.context
        if not proves(known, is_integer(t)):
            return self._carried(And(is_integer(t), self._member(t)))
        return within(self._carried(self._member(t)), TRUE, t.free, known.integers)

    def _member(self, t: Term) -> Term:
        if self._start is self._top:
            return And(Eq(t, self._top), shortened(self._top >= self._low, self._range.context))
        if self._start is not None:
            return And(t >= self._start, t <= self._top)
        return And(t >= self._low, t <= self._top, self._holds(t))

    def _holds(self, t: Term) -> Term:
        """That a threshold up to the highest is an equilibrium."""
        willing = TRUE if self._plain else self._unwilling(t) > t
        return And(self._at(shifted(t, 1), t) < 0, willing)

    def _unwilling(self, t: Term) -> Term:
        """The first who would not join under a threshold, or else the one after it."""
        i = symbol(fresh(self._i.value, t.free))
        return first((i > t) | (self._at(i, t) < 0), i, ZERO)

    def after(self, point: Term) -> Term:
        j = symbol(fresh(self._j.value, point.free))
        later = first((j > self._top) | self._holds(j), j, point + 1)
        return guard(later <= self._top, later)

    def _point(self, place: int) -> Term:
        if self._start is not None:
            point = shifted(self._start, place) if place >= 0 else shifted(self._top, place + 1)
            point = guard(shortened(self._member(point), self._range.context), point)
        elif place >= 0:
            point = shifted(self._low, -1)
            for _ in range(place + 1):
                point = self.after(point)
        else:
            point, j = shifted(self._top, 1), self._j
            for _ in range(-place):
                point -= first((point - j < self._low) | self._holds(point - j), j, ONE)
            point = guard(point >= self._low, point)
        return self._carried(point, partial(pick, place))

    def listed(self, count: int, evaluate: Callable[[Term], Fraction]) -> list[Fraction]:
        found = [evaluate(self.points[0])] if count else []
        while len(found) < count:
            found.append(
                found[-1] + 1
                if self._start is not None
                else evaluate(self.after(number(found[-1])))
            )
        return found

    def _carried(self, term: Term, take: Callable[[list[int]], object] | None = None) -> Term:
        def route(evaluate: Evaluate) -> object:
            return None if take is None or (found := self._scan(evaluate)) is None else take(found)

        term = carrying(term, [self._gain], [self._n, self.variable], TRUE)
        if self.variable.value in self._gain.free and self._range.high is None:
            known = Context(self._given, self._range.context.integers)
            if not proves(known, bounded := defined(self._top)):
                term = doubted(term, bounded, "there may be equilibria and no highest one")
        names = self._gain.free.union(self._top.free, *(c.free for c in self._range.bounds))
        names -= self._n.free | self.variable.free
        term = within(term, And(*self._given), names, self._range.context.integers)
        return self._solution.carried(term, take and route)

    def _solved(self, by: Sequence[Hint]) -> Solution:
        """The thresholds under which all who are to join are willing, and then the balker's say."""
        i, j, k, n = self._i, self._j, self.variable, self._n
        willing = self._at(i, k) >= 0
        bounded = And(j >= self._low, j <= self._top, i >= 0, i <= j)
        if self._plain:
            text = "Whether one who is to join gains by it does not depend on the threshold."
            shape = Obligation("joiners", self._alike, text, self._joiners, by=tuple(by))
            refuser = self._refuser
            higher = And(defined(refuser), k >= refuser, *self._range.holds(k))
            refused = Implies(higher, self._at(refuser, k) < 0)
            steer = self._compared(shape, i, j), self._compared(shape, refuser, k)
        else:
            text = "If the last to join loses under one threshold, so it is under the next."
            stays = Implies(self._at(k, k) < 0, self._at(k + 1, k + 1) < 0)
            if self._refuser.op != "first":  # a closed form, which was found by numbers
                last = self._at(self._refuser, self._refuser) < 0
                stays &= implies(And(*self._range.holds(self._refuser)[1:]), last)
            # From 0 on, whatever is assumed of `k`: the highest threshold is sought from there.
            shape = Obligation("highest", stays, text, (*self._given, k >= 0), k.free, tuple(by))
            refuser = self._unwilling(k)
            refused = Implies(surely(And(k >= 0, refuser <= k)), self._at(refuser, k) < 0)
            bounded, steer = And(bounded, self._unwilling(j) > j), ((), ())
        text = "Under any other threshold, somebody who is to join would lose by it."
        only = [Obligation("complete", refused, text, self._given, by=steer[1]), *self._balking()]
        steps = (
            Step(f"Let the others join if ${n} <= {k}$. One who sees ${n}$ gains", self._gain),
            Step("Nobody who is to join may lose by it, so", k <= self._top),
            Step("The first who is to balk must lose by joining:", self._at(k + 1, k) < 0),
        )
        return Solution(
            k,
            willing,
            guard(bounded, j),
            k >= self._low,
            lemmas=[shape] * (k.value in self._gain.free),
            only=only,
            steps=steps,
            assume=(*self._given, is_integer(i), is_integer(j)),
            integers=(i.value, j.value),
            name="equilibria",
            text="Under each of these thresholds, nobody who is to join would lose by it.",
            by=steer[0],
        )

    def _balking(self) -> Iterator[Obligation]:
        """Where the set is a run. If the gain is free of the threshold, the other two show it."""
        if self._start is not None and self._start is not self._top:
            k, text = self.variable, "The first who is to balk loses just from this threshold on."
            same = Iff(self._at(k + 1, k) < 0, k >= self._start)
            yield Obligation("balker", same, text, (*self._given, *self._range.holds(k)))

    def _compared(self, alike: Obligation, n: Term, k: Term) -> tuple[Hint, ...]:
        """Hints that compare one who sees `n` with the first who refuses, whatever the gain is."""
        refuser, felt = self._refuser, self.variable.value in self._gain.free
        cited = (hints.use(alike, {self._n: n, self.variable: k}),) * felt
        if refuser.op != "first":
            ratios = (t.args for t in refuser.walk() if t.op == "/")
            logs = [(a, b) for a, b in ratios if a.op == b.op == "log"]
            return (*cited, *(hints.axiom("exp increases", n * b, a) for a, b in logs))
        fact = ("least integer", n) if n is refuser else ("none before", refuser, n)
        gains = {"own0x": self._at(n, n)} | ({"joins0x": self._at(n, k)} if felt else {})
        return (
            hints.SUPPOSE,
            hints.lemma(defined(refuser)),
            hints.axiom(*fact),
            hints.hide(least0x=refuser),
            *cited,
            hints.hide(**gains),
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
