"""Hints for the obligations about a point at which a polynomial changes sign.

The prover does best with few facts. So the zero is reduced to its equation and its bracket, and
on each side of the point every other bound is forgotten.
"""

from collections.abc import Callable
from functools import cached_property

from sympy import Expr

from derive.core.functions import And, Eq, Implies
from derive.core.term import Term
from derive.model.base.algebra import proves, unused
from derive.model.base.interval import Interval
from derive.model.roots.crossing import Crossing
from derive.search.base import hints
from derive.search.base.hints import Hint
from derive.search.context import Context


class Sides:
    """`g` is the polynomial, and `about` the function whose behaviour it decides."""

    def __init__(self, g: Expr, found: Crossing, interval: Interval, about: Term) -> None:
        self.found, self.interval, self.about = found, interval, about
        self.g, self.low = interval.algebra.term(g), interval.edge(-1)
        assumed = (c.free for c in interval.context.assumptions)
        self.taken = about.free.union(interval.rival.free, found.point.free, *assumed)

    def at_point(self) -> tuple[Hint, ...]:
        """For a claim about the point alone."""
        return self._in_regime(lambda zero, facts: [hints.keep(*self._signs, *facts, *self._rest)])

    def against_rival(self) -> tuple[Hint, ...]:
        """For a claim that compares the point with the interval's rival."""
        y, point = self.interval.rival, self.found.point

        def split(zero: Term, facts: list[Term]) -> list[Hint]:
            sides = (
                (y < point, point <= zero, self.low),
                (y > point, point >= zero, self.found.wall),
            )
            cases = []
            for side, place, end in sides:
                bounds = [*([end.admits(y)] if end else []), *([] if point is zero else [place])]
                cases.append((side, hints.keep(*self._signs, *facts, *bounds, side)))
            plan = [hints.cases(*cases, (Eq(y, point), hints.keep(Eq(y, point))))]
            if point is zero:
                return plan
            order = And(*(Implies(side, place) for side, place, _ in sides))
            light = hints.keep(*self._rest, *self.interval.holds(y), *facts[1:])
            name = unused("b w s", self.taken).value
            return [hints.lemma(order, by=light), hints.hide(**{name: point}), *plan]

        return self._in_regime(split)

    @cached_property
    def _signs(self) -> list[Term]:
        """The assumptions on the function's parameters, but those that only ensure a zero."""
        own = [c for c in self.interval.conditions if c.free <= self.about.free]
        if self.low is None:
            return own
        simple = [c for c in own if len(c.free) == 1]
        starts = Context((*simple, self.g.subs({self.interval.x: self.low.value}) > 0))
        return [c for c in own if c in simple or not proves(starts, c)]

    @property
    def _rest(self) -> list[Term]:
        """What decides the regime, and the assumptions that only the other bounds need."""
        others = (c for c in self.interval.conditions if not c.free <= self.about.free)
        simple = (c for c in self._signs if len(c.free) == 1)
        return [*self.found.regime, *simple, *others]

    def _in_regime(self, then: Callable[[Term, list[Term]], list[Hint]]) -> tuple[Hint, ...]:
        found, interval = self.found, self.interval
        zero = found.interior
        if zero is None or all(t.op not in ("root", "sqrt") for t in zero.walk()):
            return ()
        if found.wall is None and interval.side(1):  # a clamped solution, with no bracket
            return ()
        facts = [Eq(self.g.subs({interval.x: zero}), 0)]
        facts += [end.admits(zero, strictly=True) for end in (self.low, found.wall) if end]
        own = (c for c in interval.conditions if c.free <= self.about.free | zero.free)
        plan = [
            hints.lemma(And(*facts), by=hints.keep(*own, *found.regime)),
            hints.hide(**{unused("r t c", self.taken).value: zero}),
            *then(zero, facts),
        ]
        return (hints.cases((And(*found.regime), plan)),) if found.regime else tuple(plan)
