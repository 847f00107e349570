"""Stretches on which the rates vary with the level, so that the law is a product."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from derive.check.polynomials.polynomial import Ratio
from derive.core.functions import And, Eq, Product, Sum, exp, factorial, limit
from derive.core.term import INFINITY, TRUE, ZERO, Term
from derive.model.base.algebra import unused
from derive.model.chains.exact.field import Uncovered, over, places
from derive.model.chains.exact.linear import CONSTANT, Form, combined, eliminated
from derive.model.chains.exact.sums import telescoped, waves
from derive.model.chains.exact.writing import plain, short
from derive.model.chains.levels.reading.moves import Phase, State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.space import Space, between
from derive.model.chains.levels.solving.stretches import Span, Stretch


class Growth(NamedTuple):
    """The law is `shapes[phase] * h(n)`, where `h(n + 1) = ratio * h(n)`."""

    ratio: Ratio
    shapes: dict[Phase, Ratio]


def varies(space: Space, far: Level, phases: list[Phase]) -> bool:
    rates = (edge.rate for phase in phases for edge in space.edges(State(far, phase)))
    return any(space.field.depends(rate.top * rate.bottom, space.n) for rate in rates)


def growth(space: Space, far: Level, phases: list[Phase]) -> Growth:
    """Whatever rises from a level comes back to it, in the one phase in which the chain lands.
    So the law at a level follows from that of the one phase below from which the chain rises.
    """
    field, n = space.field, space.n
    edges = [(phase, edge) for phase in phases for edge in space.edges(State(far, phase))]
    risers = list({phase: None for phase, edge in edges if edge.move.step == 1})
    landings = list({edge.target.phase: None for _, edge in edges if edge.move.step == -1})
    simple = all(edge.move.step in (-1, 0, 1) for _, edge in edges)
    powers = any(k in field.powers for _, e in edges for k in places(e.rate.top * e.rate.bottom))
    if not simple or powers or len(risers) != 1 or len(landings) != 1:
        raise Uncovered(
            f"over a symbolic or endless range, rates that vary with `{n}` are covered only if "
            "they are rational in it, the level moves by 1 and never jumps, and the chain rises "
            "from one phase and falls into one phase"
        )
    flows: dict[Phase, list[tuple[Ratio, Form]]] = {phase: [] for phase in phases}
    for phase, edge in edges:
        flows[phase].append((-edge.rate, {phase: field.one}))
        if edge.move.step != -1:
            target = landings[0] if edge.move.step else edge.target.phase
            flows[target].append((edge.rate, {phase: field.one}))
    for edge in space.edges(State(far + -1, risers[0])):
        if edge.move.step == 1:
            flows[edge.target.phase].append((edge.rate, {CONSTANT: field.one}))
    law = eliminated(field, [combined(field, parts) for parts in flows.values()], phases).values
    rising = law[risers[0]][CONSTANT]
    shapes = {phase: over(law[phase].get(CONSTANT, field.zero), rising) for phase in phases}
    scale = field.common_divisor(shapes.values())
    ahead = field.setting(over(rising, scale), field.place(n), field.atom(n) + field.one)
    return Growth(ahead * scale, {phase: shape * scale for phase, shape in shapes.items()})


class Products(Stretch):
    """`h` is a power times factorials if it can be, and otherwise a `Product`."""

    def __init__(self, space: Space, span: Span) -> None:
        super().__init__(space, span)
        self.ratio, self.shapes = growth(space, span.far, self.phases)
        self._unknown("scale")
        self._factorials = self._as_factorials()
        early = span.start.anchor is ZERO
        natural = self._factorials and all(
            (self._at(argument, Level(ZERO, 0)).constant or 0) >= 0
            and (early or self._at(argument, Level(ZERO, 0)).constant is not None)
            for argument, _ in self._factorials
        )
        self._first = Level(ZERO, 0) if natural else span.start

    def _at(self, x: Ratio, level: Level) -> Ratio:
        return self.field.setting(x, self.field.place(self.n), self.level(level))

    def _as_factorials(self) -> list[tuple[Ratio, int]]:
        """Their arguments and powers."""
        field, span, found = self.field, self.span, []
        whole = (self.n, *self.space.layout.anchors)
        ends = [span.start, span.start + 10**6 if span.stop is None else span.stop + -1]
        for raw, times in field.factors(self.ratio)[1]:
            if field.depends(raw, self.n):
                factor, instance = field.whole(raw), self.space.instance()
                if raw.total_degree() > 1 or any(
                    field.meanings[k] not in whole for k in places(raw)
                ):
                    return []
                factor = factor if field.at(self._at(factor, ends[0]), instance) > 0 else -factor
                slope = field.polynomial(factor, self.n)[1].constant
                if slope not in (1, -1) or field.at(self._at(factor, ends[1]), instance) <= 0:
                    return []
                found.append((factor - field.one, times) if slope == 1 else (factor, -times))
        return found

    def _factorial(self, argument: Ratio) -> Ratio:
        field = self.field
        offset = int(
            argument.top.subs(dict.fromkeys(places(argument.top), 0)).leading_coefficient()
        )
        anchor = argument - field.number(offset)
        if anchor.top.is_zero():
            return field.factorial(offset)
        steps = (anchor + field.number(k) for k in range(min(offset, 0) + 1, max(offset, 0) + 1))
        shift = field.product(steps) ** (1 if offset > 0 else -1)
        return field.atom(factorial(short(field, anchor))) * shift

    def _base(self) -> Ratio:
        """What is left of the ratio beside the factorials."""
        field, level, rest = self.field, self.span.far, self.ratio
        for argument, times in self._factorials:
            here, next_ = (self._factorial(self._at(argument, at)) for at in (level, level + 1))
            rest *= over(here, next_) ** times
        return rest if self._factorials else field.one

    def _product(self, count: Term) -> Term:
        field, model = self.field, self.space.model
        j = unused("j i l", (s for move in model.moves for s in model.veil.shown(move.rate).free))
        level = self.level(self.span.start + -1) + field.atom(j)
        return Product(
            short(field, field.setting(self.ratio, field.place(self.n), level)), (j, 1, count)
        )

    def _h(self, level: Level) -> Ratio:
        field, start = self.field, self.span.start
        if self._factorials:
            parts = (self._factorial(self._at(x, level)) ** k for x, k in self._factorials)
            return field.power(self._base(), self.level(level)) * field.product(parts)
        known, value = start, field.one
        if level.far or level.anchor is not start.anchor:
            known = level + -level.offset
            value = field.atom(self._product(short(field, self.level(known) - self.level(start))))
        rising = field.product(self._at(self.ratio, at) for at in between(known, level))
        falling = field.product(self._at(self.ratio, at) for at in between(level, known))
        return over(value * rising, falling)

    def form(self, level: Level, phase: Phase) -> Form:
        value = self._at(self.shapes[phase], level) * self._h(level)
        return combined(self.field, [(value, self.parts["scale"])])

    def _series(self, last: Term) -> Term:
        """The sum of `h` from its first level on."""
        if self._factorials:
            return Sum(
                short(self.field, self._h(self.span.far)), (self.n, self._first.term(), last)
            )
        if last is not INFINITY:
            last = short(self.field, self.field.read(last) - self.level(self._first))
        return Sum(self._product(self.n), (self.n, 0, last))

    def _exponential(self) -> Term | None:
        single = [(plain(self.field, x), times) for x, times in self._factorials] == [(self.n, -1)]
        return exp(short(self.field, self._base())) if single else None

    def _below(self, stop: Level | None) -> Ratio:
        """The sum of `h` up to a level, through one that ends at the level's anchor."""
        field, known, value = self.field, self._first, self.field.zero
        if stop is None:
            closed = self._exponential()
            return field.atom(self._series(INFINITY) if closed is None else closed)
        if stop.anchor is not known.anchor:
            known, value = Level(stop.anchor, 1), field.atom(self._series(stop.anchor))
        more, fewer = (field.sum(map(self._h, between(*p))) for p in ((known, stop), (stop, known)))
        return value + more - fewer

    def _telescoped(self, x: Ratio) -> tuple[Ratio, Ratio] | None:
        field = self.field
        with suppress(Uncovered):
            if [wave.base.constant for wave in waves(field, x, self.n)] in ([], [1]):
                up, down = field.whole(self.ratio.top), field.whole(self.ratio.bottom)
                partial, rest = telescoped(field, x, up, down, self.n)
                return None if field.depends(rest.top, self.n) else (partial, rest)
        return None

    def _sum(self, x: Ratio, span: Span) -> Ratio:
        """Of `x * h`."""
        field = self.field
        if (found := self._telescoped(x)) is None:
            return field.atom(span.summed(short(field, x * self._h(self.span.far)), self.n))
        partial, rest = found
        value = rest * (self._below(span.stop) - self._below(span.start))
        value -= self._at(partial, span.start) * self._h(span.start)
        return value + self._at(partial, span.stop) * self._h(span.stop) if span.stop else value

    def total(self, phase: Phase, reward: Ratio, span: Span) -> Form:
        value = self._sum(reward * self.shapes[phase], span)
        return combined(self.field, [(value, self.parts["scale"])])

    def summation(self, phase: Phase, reward: Ratio, span: Span) -> Term:
        return And(*self._identities(reward * self.shapes[phase], span))

    def _identities(self, x: Ratio, span: Span) -> Iterator[Term]:
        field, n = self.field, self.n
        if (found := self._telescoped(x)) is None:
            return
        if not found[0].top.is_zero():
            partial, rest = (plain(field, part) for part in found)
            up, down = (plain(field, field.whole(p)) for p in (self.ratio.top, self.ratio.bottom))
            yield Eq(
                plain(field, x) * down, (rest - partial) * down + partial.subs({n: n + 1}) * up
            )
        if span.stop is None and (closed := self._exponential()) is not None:
            yield Eq(self._series(INFINITY), closed)

    def bounded(self) -> Term:
        if self.span.stop is not None:
            return TRUE
        return abs(limit(plain(self.field, self.ratio), self.n, INFINITY)) < 1
