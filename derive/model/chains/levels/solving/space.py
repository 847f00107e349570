"""The states that a chain visits, when its thresholds lie far apart in a given order."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from derive.check.polynomials.polynomial import Ratio
from derive.core.errors import InputError, written
from derive.core.term import ZERO, Term, number, substitute
from derive.model.chains.exact.field import Field, TooHard
from derive.model.chains.exact.writing import short
from derive.model.chains.levels.reading.moves import OUT, Move, Phase, State
from derive.model.chains.levels.reading.stepwise import UNDEFINED, Level, Veil, branch
from derive.model.chains.levels.solving.graph import closed_classes, leading_to, reached
from derive.model.chains.schedule import MAX_STATES

_FAR = 10**9


@dataclass(frozen=True)
class Model:
    """Veiled moves."""

    veil: Veil
    moves: tuple[Move, ...]

    def pinned(self, pins: Mapping[str, Term]) -> Model:
        pin = partial(substitute, values=pins)
        return replace(self, moves=tuple(move.mapped(pin, pin) for move in self.moves))

    def cuts(self) -> list[Level]:
        return [cut for move in self.moves for cut in move.cuts()]


@dataclass(frozen=True)
class Layout:
    """Anchors in rising order from 0, each with the least and the greatest offset of its cuts."""

    anchors: tuple[Term, ...]
    extents: tuple[tuple[int, int], ...]

    @staticmethod
    def of(order: Sequence[Term], cuts: Iterable[Level]) -> Layout:
        offsets: dict[Term, list[int]] = {ZERO: [0]}
        for cut in cuts:
            if cut.anchor is not ZERO or cut.offset > 0:
                offsets.setdefault(cut.anchor, []).append(cut.offset)
        anchors = tuple(anchor for anchor in (ZERO, *order) if anchor in offsets)
        return Layout(anchors, tuple((min(offsets[a]), max(offsets[a])) for a in anchors))

    def key(self, level: Level) -> tuple[int, int]:
        return self.anchors.index(level.anchor), level.offset + _FAR * level.far

    def clusters(self) -> list[tuple[Level, Level]]:
        """The first and the last cut at each anchor."""
        pairs = zip(self.anchors, self.extents, strict=True)
        return [(Level(anchor, low), Level(anchor, high)) for anchor, (low, high) in pairs]

    def gaps(self) -> list[tuple[Level, Level | None]]:
        """The stretches between the clusters, and the endless one."""
        clusters = self.clusters()
        return [*((a[1], b[0]) for a, b in pairwise(clusters)), (clusters[-1][1], None)]

    def branch(self, term: Term, level: Level | None) -> Term:
        """The formula that a veiled term has at a level."""
        return branch(term, lambda cut: level is not None and self.key(cut) <= self.key(level))


def between(first: Level, stop: Level) -> list[Level]:
    """The levels from one up to another with the same anchor."""
    if stop.offset - first.offset > MAX_STATES:
        raise TooHard(
            f"more than {MAX_STATES} levels lie between two thresholds: give the upper one as a "
            "symbol, and set it in the result"
        )
    return [first + k for k in range(stop.offset - first.offset)]


class Edge(NamedTuple):
    move: Move
    target: State
    formula: Term  # of the rate, in the level
    rate: Ratio


class Space:
    """One instance of the chain, with room between its thresholds, tells which states are `live`.

    With `starts`, they are those on the way from there to "out". Otherwise they are those to
    which the chain keeps coming back.
    """

    def __init__(
        self, model: Model, layout: Layout, starts: Callable[[State], bool] | None = None
    ) -> None:
        self.model, self.layout, self.n = model, layout, model.veil.n
        self.field = Field(32 + len({s for m in model.moves for s in m.rate.free}))
        self.phases = list(dict.fromkeys(p for m in model.moves for p in (m.source, m.target)))
        self.step = max(1, *(abs(move.step or 0) for move in model.moves))
        self.widest = self.step * sum(phase.place is not None for phase in self.phases)
        self.edges = cache(self._edges)
        self.live: dict[State, None] = {}
        for spare in range(min(2, len(layout.anchors))):  # both parities of a symbolic gap
            self._lay_out(self.widest + 3 * self.step + 1, spare)
            self.live |= self._recurrent() if starts is None else self._transient(starts)

    def value(self, term: Term, state: State, layout: Layout | None = None) -> Ratio | None:
        """Of a veiled term in a state, or None where it has none."""
        formula = (layout or self.layout).branch(term, state.level)
        if state.level is not None:
            formula = substitute(formula, {self.n.value: state.level.term(self.n)})
        try:
            return None if formula is UNDEFINED else self.field.read(formula)
        except ZeroDivisionError:
            return None

    def describe(self, state: State) -> str:
        level = state.level and self.model.veil.shown(state.level.term(self.n))
        return written(state.phase.state(level), repr)

    def shown(self, x: Ratio) -> Term:
        return self.model.veil.shown(short(self.field, x))

    def phases_above(self, anchor: Term) -> list[Phase]:
        """Those that are live far above an anchor."""
        levels = [level for level in self.levels if level.anchor is anchor][-self.step :]
        return [p for p in self.phases if any(State(level, p) in self.live for level in levels)]

    def instance(self) -> dict[str, Term]:
        """The values that the thresholds have in it."""
        firsts = (first for first, _ in self.layout.clusters()[1:])
        return {f.anchor.value: number(self._index[f] - f.offset) for f in firsts}

    def after(self, state: State) -> Iterator[tuple[State, Edge]]:
        """The moves within the instance. One that would leave it at the top keeps its level."""
        for edge in self.edges(state):
            target = edge.target
            if edge.move.step is not None and state.level is not None:
                place = self._index[state.level] + edge.move.step
                level = self.levels[place] if place < len(self.levels) else state.level
                target = State(level, target.phase)
            yield target, edge

    def _lay_out(self, room: int, spare: int) -> None:
        self.levels: list[Level] = []
        for first, last in self.layout.clusters():
            self.levels += between(first + -room, first) if first.anchor is not ZERO else []
            self.levels += between(first, last) + between(last, last + room + spare)
        self._index = {level: place for place, level in enumerate(self.levels)}

    def _edges(self, state: State) -> list[Edge]:
        edges, level = [], state.level
        for move in (move for move in self.model.moves if move.source == state.phase):
            if move.step is not None and level is not None:
                target = State(level + move.step, move.target)
            else:
                target = State(None if move.level is None else Level.of(move.level), move.target)
            rate = self.value(move.rate, state)
            if rate is None or (rate.constant or 0) < 0:
                fault = "has no value" if rate is None else f"is negative, {rate.constant}"
                what = f"the rate from {self.describe(state)} to {self.describe(target)}"
                raise InputError(f"{what} {fault}")
            if target != state and not rate.top.is_zero():
                edges.append(Edge(move, target, self.layout.branch(move.rate, level), rate))
        return edges

    def _targets(self, state: State) -> list[State]:
        for edge in self.edges(state):
            level = edge.target.level
            if level is not None and level.anchor is ZERO and level.offset < 0:
                raise InputError(
                    f"a move from {self.describe(state)} leads below level 0: let its rate begin "
                    f"higher, as in {{{-(edge.move.step or 0)}: {self.shown(edge.rate)}}}"
                )
        return [target for target, _ in self.after(state)]

    def _states(self) -> Iterator[State]:
        yield from (State(None, phase) for phase in self.phases if phase.place is None)
        levelled = [phase for phase in self.phases if phase.place is not None]
        yield from (State(level, phase) for level in self.levels for phase in levelled)

    def _graph(self, starts: Iterable[State]) -> dict[State, list[State]]:
        found = reached(starts, self._targets)
        return {state: self._targets(state) for state in self._states() if state in found}

    def _recurrent(self) -> dict[State, None]:
        """The chain starts in a state with no level, or at the lowest level that it can leave."""
        moving = [state for state in self._states() if self.edges(state)]
        if not moving and len(self.phases) == 1 and self.model.moves:  # as with a capacity of 0
            return {next(self._states()): None}
        lowest = next((state.level for state in moving if state.level is not None), None)
        classes = closed_classes(self._graph(s for s in moving if s.level in (None, lowest)))
        if [OUT] in classes:
            raise InputError('the chain ends in "out", so it has no law: ask for a `passage`')
        for state in (s for s in self._states() if [s] in classes and not self.edges(s)):
            raise InputError(f"the state {self.describe(state)} cannot be left")
        for states in classes:
            if states[0].level in self.levels[-2 * self.step :]:
                raise InputError("the chain is never stable: its level rises and never comes back")
        if len(classes) != 1:
            apart = " and ".join(self.describe(states[0]) for states in classes[:2])
            cause = f"it cannot get from one of {apart} to the other" if apart else "nothing moves"
            raise InputError(f"the chain has no unique law: {cause}")
        return dict.fromkeys(classes[0])

    def _transient(self, starts: Callable[[State], bool]) -> dict[State, None]:
        """Only from a start that is sure to lead out is there a passage."""
        first = list(filter(starts, self._states()))
        graph = self._graph(first)
        stuck = [states[0] for states in closed_classes(graph) if OUT not in states]
        doomed = leading_to(graph, stuck)
        if all(state in doomed for state in first):
            place = self.describe(stuck[0])
            if stuck[0].level in self.levels[-2 * self.step :]:
                raise InputError(
                    'the passage never ends: the level rises, and "out" is not reached'
                )
            if not graph[stuck[0]]:
                raise InputError(f'the state {place} cannot be left, so "out" may never be reached')
            raise InputError(f'the passage may never end: no way leads from {place} to "out"')
        found = reached((state for state in first if state not in doomed), graph.__getitem__)
        return dict.fromkeys(state for state in graph if state in found and state != OUT)
