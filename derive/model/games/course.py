"""The course of a gain along an interval: the points at which an equilibrium can lie."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from derive.core.derivation import Obligation, Route, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, conjuncts, guard
from derive.core.term import FALSE, ZERO, Term, substitute
from derive.model.base.algebra import Case, shortened
from derive.model.base.inputs import carrying, within
from derive.model.base.interval import End, Interval
from derive.model.base.regime import Regime
from derive.model.base.solution import Solution
from derive.model.games.sets import Carry, Member
from derive.model.roots.crossing import readable
from derive.model.roots.ends import near
from derive.model.roots.pieces import Stretch
from derive.model.roots.zeros import Zeros
from derive.search.base.hints import Hint

_DEPTH = 3  # derivatives that may decide a sign beside a point
Rests = Callable[[Term, Sequence[int]], Term]  # that nobody leaves a point for these sides


class Course:
    """In one regime: the gain's `stretches`, each with its zeros, and the `members` that they give.

    A member at an end or a seam is there if it `rests`. Only the `ends` given can have one.
    """

    def __init__(
        self, stretches: Iterable[Stretch], regime: Regime, ends: Sequence[End], rests: Rests
    ) -> None:
        self.stretches, self._regime, self._rests = list(stretches), regime, rests
        self.charts = [
            Zeros(s.interval.algebra.expr(s.formula), s.interval, regime) for s in self.stretches
        ]
        self.flat = any(chart.g == 0 for chart in self.charts)
        self.members = [] if self.flat else [m for m in self._walk(ends) if m.where is not FALSE]

    @property
    def steps(self) -> Iterator[Step]:
        for stretch, chart in zip(self.stretches, self.charts, strict=True):
            interval = stretch.interval
            yield Step(f"On {interval} it has the sign of", readable(chart.g, interval))
            yield from chart.steps
            for zero in () if chart.implicit else chart.zeros:
                way = "rises" if zero.falls is FALSE else "falls"
                yield Step(f"That {way} through 0 at", Eq(interval.x, zero.value))

    def _walk(self, ends: Sequence[End]) -> Iterator[Member]:
        last = len(self.stretches) - 1
        yield from self._ends([end for end in ends if end.side < 0], 0)
        for place, chart in enumerate(self.charts):
            yield from (Member(zero.value, zero.exists, zero.falls) for zero in chart.zeros)
            if place < last:
                seam = self.stretches[place].interval.side(1)[0].value
                stable = And(self._draws(place, seam, 1), self._draws(place + 1, seam, -1))
                yield self._member(seam, self._rests(seam, (-1, 1)), stable)
        yield from self._ends([end for end in ends if end.side > 0], last)

    def _ends(self, ends: list[End], place: int) -> Iterator[Member]:
        """A bound counts where it binds. Of two that coincide, the first does."""
        interval = self.stretches[place].interval
        for at, end in enumerate(ends):
            rivals = (other for other in interval.side(end.side) if other != end)
            binds = [other.admits(end.value, strictly=other not in ends[at:]) for other in rivals]
            if end.side > 0:  # an interval may shrink to a point
                binds += [low.admits(end.value, strictly=True) for low in interval.side(-1)]
            where = And(*binds, self._rests(end.value, (-end.side,)))
            yield self._member(end.value, where, self._draws(place, end.value, end.side))

    def _draws(self, place: int, point: Term, side: int) -> Term:
        """That the gain, just inside this end of a stretch, pushes towards it."""
        if point in self.charts[place].draws:
            return self.charts[place].draws[point]
        interval = self.stretches[place].interval.assuming(*self._regime.given)
        relation = ">" if side > 0 else "<"
        return near(self.charts[place].g, point, side, relation, interval, _DEPTH)

    def _member(self, value: Term, where: Term, stable: Term) -> Member:
        where = shortened(where, context := self._regime.context)
        if where is not FALSE:
            stable = shortened(stable, context.assuming(*conjuncts(where)))
        return Member(value, where, stable)


@dataclass(frozen=True)
class Courses:
    """The course in every regime. A flat one has a continuum of equilibria, and is left out."""

    cases: list[Case[Course]]
    interval: Interval

    def __post_init__(self) -> None:
        if all(course.flat for _, course in self.cases):
            raise InputError(
                f"the gain is 0 on a whole stretch of `{self.interval.x}`: a continuum of "
                "equilibria is not covered, only finitely many"
            )

    @property
    def members(self) -> list[Case[Sequence[Member]]]:
        return [(given, course.members) for given, course in self.cases]

    @property
    def charts(self) -> list[Zeros]:
        return [chart for _, course in self.cases if not course.flat for chart in course.charts]

    @property
    def steps(self) -> list[Step]:
        return list(dict.fromkeys(s for _, c in self.cases if not c.flat for s in c.steps))

    @property
    def finite(self) -> Term:
        return And(*(~And(*given) for given, course in self.cases if course.flat))

    def owed(
        self, obligations: Iterable[Obligation], t: Term, by: Sequence[Hint] = ()
    ) -> list[Obligation]:
        """Each once, about a symbol `t` of which the paper assumes nothing."""
        moved, given = {self.interval.x.value: t}, self.interval.conditions
        found = {substitute(o.claim, moved): o for o in obligations}
        return [replace(o, claim=claim, assume=given, by=tuple(by)) for claim, o in found.items()]

    def carry(self, solution: Solution, *inputs: Term) -> Carry:
        interval = self.interval
        valid, inside = And(*interval.conditions, self.finite), And(*interval.holds(interval.x))
        names = interval.symbols.union(*(term.free for term in inputs)) - interval.x.free

        def carry(term: Term, route: Route | None) -> Term:
            term = carrying(term, inputs, [interval.x], inside)
            return solution.carried(within(term, valid, names, interval.context.integers), route)

        return carry


def listed(cases: list[Case[Sequence[Member]]]) -> list[Term]:
    """Every member, guarded by its regime. A solution needs one, if only one that never exists."""
    guarded = [guard(And(*given, m.where), m.value) for given, own in cases for m in own]
    return guarded or [guard(FALSE, ZERO)]
