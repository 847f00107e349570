"""The balance equations, and their solution up to a factor."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from derive.check.polynomials.polynomial import Ratio
from derive.core.functions import And
from derive.core.term import ONE, ZERO, Term, substitute
from derive.model.chains.exact.linear import CONSTANT, Form, combined, eliminated, replaced
from derive.model.chains.exact.spectrum import Z
from derive.model.chains.exact.writing import plain
from derive.model.chains.levels.reading.moves import Phase, State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.products import Products, varies
from derive.model.chains.levels.solving.space import Layout, Space
from derive.model.chains.levels.solving.stretches import (
    Modes,
    Series,
    Span,
    Stretch,
    characteristic,
)
from derive.model.chains.levels.solving.system import System


class Mass(NamedTuple):
    """The sum of the law over a stretch, in one phase."""

    stretch: Stretch
    phase: Phase


class Law(System):
    """With `explicit`, the tail too has a formula in the level, and not a generating function."""

    letter, name = "pi", "balance"
    texts = (
        "The law satisfies the balance equations at every level.",
        "Its sum converges and the chain has one closed class, so no other law satisfies them.",
    )

    def __init__(self, space: Space, explicit: bool) -> None:
        self._explicit = explicit
        self.scale = space.field.one  # it clears symbols from the divisors, so that they may be 0
        super().__init__(space)

    def _stretch(self, span: Span) -> Stretch:
        space = self.space
        phases = space.phases_above(span.start.anchor)
        if varies(space, span.far, phases):
            return Products(space, span)
        if span.stop is None and phases and not self._explicit:
            span = Span(self._above_jumps(), None)
            return Series(self.spectrum, space, span, [self._series(span, p) for p in phases])
        bases: list[tuple[Ratio, int]] = []
        for factor, times in self.spectrum.factors(characteristic(space, span.far, phases)):
            if not factor[0].top.is_zero():
                ratios = factor[::-1] if span.stop else self.spectrum.split(factor[::-1], False)[0]
                bases += [(base, times) for base in self.spectrum.roots(ratios)]
        return Modes(space, span, bases)

    def _above_jumps(self) -> Level:
        """The last cut, or a level far enough above those to which a whole stretch jumps."""
        space = self.space
        fars = (Level(anchor, 0, far=True) for anchor in space.layout.anchors)
        states = (State(far, phase) for far in fars for phase in space.phases_above(far.anchor))
        jumps = (e.target.level for s in states for e in space.edges(s) if e.move.step is None)
        above = (level + (space.step + 1) for level in jumps if level is not None)
        return max(space.layout.clusters()[-1][1], Level(ZERO, 1), *above, key=space.layout.key)

    def _series(self, span: Span, phase: Phase) -> Form:
        """The balance equations from one step below the span, times powers of `Z` and summed."""
        space, field, parts = self.space, self.field, list[tuple[Ratio, Form]]()
        key, first = space.layout.key, span.start + -space.step
        below = (s for s in space.live if s.level is None or key(s.level) < key(span.start))
        for source in (*(State(span.far, p) for p in space.phases_above(first.anchor)), *below):
            unknown = source.phase if source.level and source.level.far else source
            for edge in space.edges(source):
                for (level, own), rate in ((source, -edge.rate), (edge.target, edge.rate)):
                    if own == phase and level is not None and key(level) >= key(first):
                        power = level.offset + (space.step if level.far else -first.offset)
                        parts.append((rate * field.atom(Z) ** power, {unknown: field.one}))
        return combined(field, parts)

    def equation(self, state: State) -> Form:
        one = self.field.one
        leaving = self.space.edges(state) if self.is_live(state) else []
        parts: list[tuple[Ratio, Form]] = [(-edge.rate, {state: one}) for edge in leaving]
        for key, source in self._sources(state):
            # A stretch's jumps are counted once, for all its levels together.
            whole = self.stretch(source.level) is not None
            for edge in (edge for edge in self.space.edges(source) if edge.target == state):
                if (whole and edge.move.step is None) == isinstance(key, Mass):
                    parts.append((edge.rate, {key: one}))
        return combined(self.field, parts)

    def _sources(self, state: State) -> Iterator[tuple[Hashable, State]]:
        """What may lead to a state, each with a state that has its rates."""
        level, found = state.level, dict[State, None]()
        moves = [move for move in self.space.model.moves if move.target == state.phase]
        for move in moves:
            if move.step is not None and level is not None:
                source = State(level + -move.step, move.source)
                if level.far or level.anchor is not ZERO or level.offset >= move.step:
                    found[source] = None
        jumping = [m.source for m in moves if m.step is None and not (level and level.far)]
        found |= dict.fromkeys(s for s in self.written() if s.phase in jumping)
        for source in filter(self.is_live, found):
            yield source, source
        for stretch in self.stretches:
            for phase in (phase for phase in stretch.phases if phase in jumping):
                yield Mass(stretch, phase), State(stretch.span.far, phase)

    def _group(self, stretch: Stretch) -> tuple[Term, list[tuple[Hashable, Form]]]:
        if not isinstance(stretch, Series):
            return super()._group(stretch)
        return And(Z > 0, Z <= 1), [(p, self._series(stretch.span, p)) for p in stretch.phases]

    def _form(self, key: Hashable, layout: Layout | None = None) -> Form:
        if isinstance(key, Mass):
            return key.stretch.total(key.phase, self.field.one, key.stretch.span)
        return super()._form(key, layout)

    def _meaning(self, key: Hashable) -> Term:
        if isinstance(key, Phase):
            tail = self.stretches[-1]
            return plain(self.field, tail.known(tail.parts[key]))
        if isinstance(key, Mass) and isinstance(key.stretch, Series):
            return substitute(self._meaning(key.phase), {Z.value: ONE})
        if isinstance(key, Mass):
            span = key.stretch.span
            return span.summed(self.term(State(span.far, key.phase)), self.n)
        return super()._meaning(key)

    def _solution(
        self, equations: list[Form], unknowns: list[Hashable]
    ) -> dict[Hashable, Form] | None:
        field, solved = self.field, eliminated(self.field, equations, unknowns)
        if len(solved.free) != 1:
            return None
        if not (self._explicit or field.relations or len(self.stretches) > 1):
            divisors = field.common_divisor(
                form[solved.free[0]] for form in solved.values.values() if form
            )
            self.scale = field.whole(divisors.top.term_content())
        unit: dict[Hashable, Form] = {solved.free[0]: {CONSTANT: self.scale}}

        return unit | {key: replaced(field, form, unit) for key, form in solved.values.items()}
