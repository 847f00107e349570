"""Hints for the obligations about a point at which a polynomial changes sign.

The prover does best with few facts. So the zero is reduced to its equation and its bracket, and
on each side of the point every other bound is forgotten.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from sympy import Expr

from derive.core.functions import And, Eq, Implies, Ne
from derive.core.term import Label, Term
from derive.model.base.algebra import opposite, proves, unused
from derive.model.base.factoring import factors
from derive.model.base.interval import End, Interval
from derive.model.base.symbolic import derivative, factored
from derive.model.roots.crossing import Crossing
from derive.search.base import hints
from derive.search.base.hints import Hint


class Sides:
    """`g` is the polynomial, and `about` the function whose behaviour it decides."""

    def __init__(self, g: Expr, found: Crossing, interval: Interval, about: Term) -> None:
        self.found, self.interval, self.about = found, interval, about
        self.g, self.low = interval.algebra.term(g), interval.edge(-1)
        assumed = (c.free for c in interval.context.assumptions)
        x = interval.algebra.expr(interval.x)
        self._slope = derivative(g, x)
        bend = factored(derivative(self._slope, x) / 2) if g.is_polynomial(x) else x
        self._bend = None if bend.has(x) or bend.is_number else interval.algebra.term(bend)
        hidden = dict(interval.context.hidden)
        self.taken = about.free.union(interval.rival.free, found.point.free, *assumed, hidden)

    def at_point(self) -> tuple[Hint, ...]:
        """For a claim about the point alone."""
        return self._in_regime(lambda zero, facts: [self._keep(*self._signs, *facts, *self._rest)])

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
                bounds = [*self._bounds(end, y), *([] if point is zero else [place])]
                cases.append((side, self._keep(*self._signs, *facts, *bounds, side)))
            plan = [hints.cases(*cases, (Eq(y, point), hints.keep(Eq(y, point))))]
            if point is zero:
                return plan
            order = And(*(Implies(side, place) for side, place, _ in sides))
            light = self._keep(*self._rest, *self.interval.holds(y), *facts[1:])
            name = unused("b w s", self.taken).value
            return [hints.lemma(order, by=light), hints.hide(**{name: point}), *plan]

        return self._in_regime(split)

    def _bounds(self, end: End | None, y: Term) -> list[Term]:
        """An end that is the least of several stands for them all, since some may be open."""
        if end is None:
            return []
        own = end in (*self.interval.ends, *self.interval.spare)
        return [each.admits(y) for each in ([end] if own else self.interval.side(end.side))]

    @cached_property
    def _signs(self) -> list[Term]:
        """The assumptions on the function's parameters, but those that only ensure a zero."""
        own = [c for c in self.interval.conditions if c.free <= self.about.free]
        if self.low is None:
            return own
        simple = [c for c in own if len(c.free) == 1]
        positive = self.g.subs({self.interval.x: self.low.value}) > 0
        starts = replace(self.interval.context, assumptions=(*simple, positive))
        return [c for c in own if c in simple or not proves(starts, c)]

    @property
    def _rest(self) -> list[Term]:
        """What decides the regime, and the assumptions that only the other bounds need."""
        others = (c for c in self.interval.conditions if not c.free <= self.about.free)
        simple = (c for c in self._signs if len(c.free) == 1)
        return [*self.found.regime, *simple, *others]

    def as_peak(self) -> tuple[Hint, ...]:
        """For a claim that the rival is lower. A ratio of quadratics completes a square."""
        algebra, x, y = self.interval.algebra, self.interval.x, self.interval.rival
        if self._bend is None or self.low is None or not self._is_uncut:
            return self.against_rival()
        here, there = algebra.expr(x), algebra.expr(y)
        f, step = algebra.expr(self.about), there - here
        chord = step * (2 * algebra.expr(self.g) + step * self._slope)
        weight = factored((f.subs(here, there) - f) / chord)
        if any(power > 0 and factor.has(here, there) for factor, power in factors(weight)[1]):
            return self.against_rival()

        def square(zero: Term, facts: list[Term]) -> list[Hint]:
            scale, slope = algebra.tidy(weight).subs({x: zero}), self._slope_at(zero)
            point = self.found.point
            top, rival = (self.about.subs({x: at}) for at in (point, y))
            drop = _whole(scale) * _whole(slope) * (y - zero) ** 2
            known = [Eq(point, zero), scale > 0, Eq(rival, _whole(top) + drop)]
            light = self._keep(*self._signs, *facts, known[0], *self.interval.holds(y))
            return [
                hints.lemma(known[0], by=self._keep(*self._signs, *self._rest)),
                hints.hide(**self._named(b=point)),
                *(hints.lemma(fact, by=light) for fact in known[1:]),
                hints.hide(**self._named(F_y=rival, F_b=top, K=scale, S=slope)),
                hints.keep(*known, slope < 0),
            ]

        return self._in_regime(square)

    @property
    def _is_uncut(self) -> bool:
        """No other bound can come before the zero, which is then the point."""
        return self.interval.side(1) == [self.found.wall]

    def _named(self, **terms: Term) -> dict[str, Term]:
        return {unused(name, self.taken).value: term for name, term in terms.items()}

    def _keep(self, *facts: Term) -> Hint:
        return hints.keep(*self.interval.context.ranges, *facts)

    def _in_regime(self, then: Callable[[Term, list[Term]], list[Hint]]) -> tuple[Hint, ...]:
        return *self.interval.context.opening, *self._about_zero(then)

    def _about_zero(self, then: Callable[[Term, list[Term]], list[Hint]]) -> tuple[Hint, ...]:
        found, interval = self.found, self.interval
        zero = found.interior
        if zero is None or not _has_radical(zero):
            return ()
        if found.wall is None and interval.side(1):  # a clamped solution, with no bracket
            return ()
        facts = [Eq(self.g.subs({interval.x: zero}), 0)]
        facts += [end.admits(zero, strictly=True) for end in (self.low, found.wall) if end]
        own = (c for c in interval.conditions if c.free <= self.about.free | zero.free)
        kept = self._keep(*own, *found.regime)
        facts, proofs = self._bracketing(zero, facts, kept)
        plan = [
            *proofs,
            hints.hide(**{unused("r t c", self.taken).value: zero}),
            *then(zero, facts),
        ]
        ends = (And(*found.regime[:k], opposite(c)) for k, c in enumerate(found.regime))
        return (hints.cases((And(*found.regime), plan), *ends),) if found.regime else tuple(plan)

    def _slope_at(self, point: Term) -> Term:
        return self.interval.algebra.term(self._slope).subs({self.interval.x: point})

    def _bracketing(
        self, zero: Term, facts: list[Term], kept: Hint
    ) -> tuple[list[Term], list[Hint]]:
        """What is known of the zero, and the hints that show it.

        A quadratic's root is placed by the slope there and the values at the ends alone.
        """
        low, wall, bend = self.low, self.found.wall, self._bend
        if bend is None or low is None or wall is None:
            return facts, [hints.lemma(And(*facts), by=kept)]
        first, last = (self.g.subs({self.interval.x: end.value}) for end in (low, wall))
        slope = self._slope_at(zero)
        known = [low.value < wall.value, first > 0, last < 0, slope <= 0]
        for value, step in ((first, low.value - zero), (last, wall.value - zero)):
            known.append(Eq(value, step * (_whole(slope) + _whole(bend) * step)))
        below = (part.args[1] for part in zero.walk() if part.op == "/")
        exists = [kept, *(hints.lemma(Ne(part, 0)) for part in below if _has_radical(part))]
        generic = hints.hide(**self._named(G_0=first, G_1=last, S=slope, r=zero, A=bend))
        placed = [*exists, *map(hints.lemma, known), generic, hints.keep(*known)]
        facts = [*facts, slope < 0]
        return facts, [hints.lemma(facts[0], by=exists), hints.lemma(And(*facts[1:]), by=placed)]


def _whole(term: Term) -> Term:
    """A sum or a product that stays one term within another, so that it can be named."""
    return Term("name", (term,), Label(""))


def _has_radical(term: Term) -> bool:
    return any(part.op in ("root", "sqrt") for part in term.walk())
