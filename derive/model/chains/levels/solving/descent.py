"""A passage whose rates vary with the level, as when the customers ahead give up."""

from contextlib import suppress
from functools import partial

from derive.check.polynomials.polynomial import Ratio
from derive.core.functions import Product, Sum
from derive.core.term import ONE, ZERO, Term, substitute
from derive.model.base.algebra import unused
from derive.model.chains.exact.field import Uncovered, over
from derive.model.chains.exact.linear import CONSTANT, Form, combined
from derive.model.chains.exact.sums import geometric
from derive.model.chains.exact.writing import short
from derive.model.chains.levels.reading.moves import OUT, Phase, State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.space import Space, between
from derive.model.chains.levels.solving.stretches import Span, Stretch


class Descent(Stretch):
    """`T(n) = gain(n) + stay(n) * T(n - 1)`, where `stay` is the chance not to leave at once."""

    def __init__(self, space: Space, span: Span, earned: Ratio) -> None:
        super().__init__(space, span)
        edges = space.edges(State(span.far, self.phases[0]))
        down = [edge.rate for edge in edges if edge.move.step == -1]
        if len(self.phases) > 1 or any(e.move.step != -1 and e.target != OUT for e in edges):
            raise Uncovered(
                f"in a passage, rates that vary with `{self.n}` over a symbolic or endless range "
                'are covered only with one phase, and moves down by 1 or to "out"'
            )
        leaving = self.field.sum(edge.rate for edge in edges)
        self._gain = short(self.field, over(earned, leaving))
        self._stay = short(self.field, over(self.field.sum(down), leaving))
        self._earned, self._leaving, self._down = earned, leaving, self.field.sum(down)
        self._unknown("first")

    def _at(self, term: Term, level: Term) -> Term:
        return substitute(term, {self.n.value: level})

    def _closed(self, top: Term) -> Form | None:
        """If she gives up as fast as those ahead do, `T` times the rate of leaving just adds up."""
        field, first, last = self.field, self.level(self.span.start), self.field.read(top)
        leaving = partial(field.setting, self._leaving, field.place(self.n))
        if not field.is_zero(self._down - leaving(field.atom(self.n) - field.one)):
            return None
        with suppress(Uncovered):
            gained = geometric(field, self._earned, self.n, first + field.one, last + field.one)
            unit: Form = {CONSTANT: field.one}
            parts = (leaving(first), self.parts["first"]), (gained, unit)
            return combined(field, ((over(size, leaving(last)), form) for size, form in parts))
        return None

    def _unrolled(self, top: Term) -> Form:
        field, second = self.field, (self.span.start + 1).term()
        taken = self.space.model.veil.shown(self._gain + self._stay + top + second).free
        i = unused("i l m", taken)
        j = unused("j l m", taken | i.free)

        def kept(last: Term) -> Term:
            return Product(self._at(self._stay, j), (j, second, last))

        gain, share = self._at(self._gain, i), field.one
        if self._stay is not ONE:
            gain, share = gain / kept(i), field.atom(kept(top))
        gained: Form = {}
        if self._gain is not ZERO:
            gained[CONSTANT] = field.atom(Sum(gain, (i, second, top)))
        return combined(field, [(share, self.parts["first"]), (share, gained)])

    def form(self, level: Level, phase: Phase) -> Form:
        field, known, value = self.field, self.span.start, self.parts["first"]
        if level.far or level.anchor is not known.anchor:
            known = level + -level.offset
            value = self._closed(top := known.term(self.n)) or self._unrolled(top)

        def step(at: Level) -> list[Ratio]:
            return [field.read(self._at(t, at.term(self.n))) for t in (self._gain, self._stay)]

        for gain, stay in map(step, between(known + 1, level + 1)):
            value = combined(field, [(gain, {CONSTANT: field.one}), (stay, value)])
        for gain, stay in map(step, reversed(between(level + 1, known + 1))):
            back = over(field.one, stay)
            value = combined(field, [(-gain * back, {CONSTANT: field.one}), (back, value)])
        return value
