"""What is asked of a chain, answered for one order of its thresholds."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from derive.check.polynomials.polynomial import Ratio
from derive.core.derivation import Obligation
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Min, constant, defined, product, total
from derive.core.term import ONE, ZERO, Term, substitute
from derive.model.chains.exact.field import over
from derive.model.chains.exact.writing import plain, short
from derive.model.chains.levels.reading.moves import Phase, Reward, State
from derive.model.chains.levels.reading.stepwise import UNDEFINED, Level, cuts
from derive.model.chains.levels.solving.passage import Costs
from derive.model.chains.levels.solving.space import Layout, Model, Space, between
from derive.model.chains.levels.solving.stability import Stability
from derive.model.chains.levels.solving.stationary import Law
from derive.model.chains.levels.solving.stretches import Span
from derive.model.chains.levels.solving.system import System


class Spot(NamedTuple):
    """The answer over some levels, or with no span the whole answer."""

    span: Span | None
    value: Term


@dataclass
class Answer:
    """It holds where the chain is stable, its `conditions` hold and its `parts` have values."""

    stability: Stability
    spots: list[Spot]
    system: System | None = None
    parts: list[Ratio] = field(default_factory=list)
    conditions: list[Term] = field(default_factory=list)
    lost: list[tuple[Span | None, Ratio]] = field(default_factory=list)  # parts, each for one spot
    obligations: list[Obligation] = field(default_factory=list)


class Question(ABC):
    @property
    def needs_stability(self) -> bool:
        """It has no answer in an unstable chain."""
        return True

    @abstractmethod
    def cuts(self) -> list[Level]: ...

    @abstractmethod
    def pinned(self, pins: Mapping[str, Term]) -> Question: ...

    @abstractmethod
    def answer(self, model: Model, layout: Layout) -> Answer: ...


def _pinned(reward: Reward, pins: Mapping[str, Term]) -> Reward:
    return {phase: substitute(term, pins) for phase, term in reward.items()}


def _spans(system: System, layout: Layout, more: list[Level]) -> Iterator[Span]:
    """Single levels near the thresholds, and the ranges on which no formula changes."""
    ends = (end for s in system.stretches for end in (s.span.start, s.span.stop) if end)
    inside = (cut for cut in more if cut.anchor is not ZERO or cut.offset > 0)
    edges = sorted({Level(ZERO, 0), *ends, *inside}, key=layout.key)
    for start, stop in pairwise(edges):
        if start.anchor is stop.anchor:
            yield from (Span(level, level + 1) for level in between(start, stop))
        else:
            yield Span(start, stop)
    yield Span(edges[-1], None)


@lru_cache(maxsize=256)
def law(model: Model, layout: Layout, explicit: bool) -> Law:
    return Law(Space(model, layout), explicit)


class _Part(NamedTuple):
    """A sum over some states, as a value and as a term, with what shows that they agree."""

    value: Ratio
    term: Term
    shown: Term = And()


@dataclass(frozen=True)
class Mean(Question):
    """Of a reward over the states in an event, which are those where it is not 0. With `given`
    it is conditional on the event, and with `each` the event is confined to each level in turn.
    """

    reward: Reward
    event: Reward
    given: bool
    each: bool
    minor: bool = False  # a threshold is a small number, so the answer will seldom be read

    def cuts(self) -> list[Level]:
        return [cut for part in (self.reward, self.event) for t in part.values() for cut in cuts(t)]

    def pinned(self, pins: Mapping[str, Term]) -> Mean:
        reward, event = _pinned(self.reward, pins), _pinned(self.event, pins)
        minor = self.each and any(value.op == "num" for value in pins.values())
        return replace(self, reward=reward, event=event, minor=minor)

    def answer(self, model: Model, layout: Layout) -> Answer:
        own = Layout.of(layout.anchors[1:], model.cuts())
        system = law(model, own, self.each or layout.anchors[-1] is not own.anchors[-1])
        answer = Answer(system.stability, [], system, list(system.poles))
        spans: list[Span | None] = list(_spans(system, layout, self.cuts()))
        mass = [] if self.given else self._parts(answer, layout, [None, *spans], "mass")
        for group in ([span] for span in spans) if self.each else [[None, *spans]]:
            above = self._parts(answer, layout, group, "reward")
            below = self._parts(answer, layout, group, "event") if self.given else mass
            answer.spots.append(self._spot(answer, layout, group[0], above, below))
        if all(spot.value is UNDEFINED for spot in answer.spots):
            raise InputError("what is `given` has probability 0")
        if mass:
            text = "The law has this sum, and so is normalised."
            answer.obligations.insert(0, Obligation("mass", And(*(p.shown for p in mass)), text))
        return answer

    def _spot(
        self,
        answer: Answer,
        layout: Layout,
        span: Span | None,
        above: list[_Part],
        below: list[_Part],
    ) -> Spot:
        space = answer.stability.space
        top, bottom = (space.field.sum(part.value for part in parts) for parts in (above, below))
        if space.field.is_zero(bottom):
            return Spot(span, UNDEFINED)
        ratio = space.field.simplest(over(top, bottom))
        value = (plain if self.minor else short)(space.field, ratio)
        if self.given:  # a factor that cancels still makes the event impossible where it is 0
            lost = space.field.whole(bottom.top / bottom.top.gcd(ratio.bottom))
            answer.lost.append((span, lost**-1))
        if isinstance(answer.system, Law) and answer.system.scale.constant is None:
            answer.parts.append(bottom**-1)
        sums = [total(part.term for part in parts) for parts in (above, below)]
        shown = (part.shown for part in (*above, *(below if self.given else ())))
        claim = And(*dict.fromkeys(shown), Implies(defined(value), Eq(value * sums[1], sums[0])))
        inside = (span.holds(space.n),) if span and not span.single else ()
        text = "The sum over the states has this closed form."
        answer.obligations.append(Obligation("sum", claim, text, inside))
        return Spot(span, value)

    def _parts(
        self, answer: Answer, layout: Layout, spans: list[Span | None], of: str
    ) -> list[_Part]:
        """Sums of the law alone for "mass", over the event for "event", and times the "reward"."""
        system, found = answer.system, []
        assert system is not None
        space, field = system.space, system.field
        for span in spans:
            level = span.level if span else None
            for phase in (p for p in space.phases if (p.place is None) == (span is None)):
                state = State(level, phase)
                inside = space.value(self.event.get(phase, ZERO), state, layout) or field.zero
                if not system.is_live(state, layout) or (of != "mass" and inside.top.is_zero()):
                    continue
                reward = self.reward.get(phase, UNDEFINED) if of == "reward" else ONE
                if (earned := space.value(reward, state, layout)) is None:
                    raise InputError(
                        f"the reward has no value in the state {space.describe(state)}"
                    )
                stretch = system.stretch(level, layout)
                if span is None or span.single or stretch is None or (self.each and of != "mass"):
                    term = product((plain(field, earned), system.term(state, layout)))
                    found.append(_Part(earned * system.value(state, layout), term))
                else:
                    value = stretch.known(stretch.total(phase, earned, span))
                    shown = stretch.summation(phase, earned, span)
                    found.append(_Part(value, plain(field, value), shown))
                    answer.conditions += [] if span.stop else stretch.converges(phase, earned)
                answer.parts += [earned, found[-1].value]
        return found


@dataclass(frozen=True)
class Passage(Question):
    """From a phase at one level, or with `each` at each level in turn."""

    reward: Reward
    phase: Phase
    level: Term | None
    each: bool

    @property
    def needs_stability(self) -> bool:
        return all((constant(term) or 0) > 0 for term in self.reward.values())

    def cuts(self) -> list[Level]:
        own = [] if self.level is None else [Level.of(self.level), Level.of(self.level) + 1]
        return own + [cut for term in self.reward.values() for cut in cuts(term)]

    def pinned(self, pins: Mapping[str, Term]) -> Passage:
        level = None if self.level is None else substitute(self.level, pins)
        return replace(self, reward=_pinned(self.reward, pins), level=level)

    def answer(self, model: Model, layout: Layout) -> Answer:
        start = State(None if self.level is None else Level.of(self.level), self.phase)
        space = Space(model, layout, lambda s: s.phase == self.phase if self.each else s == start)
        system, spots = Costs(space, self.reward), list[Spot]()
        states = (State(level, self.phase) for level in space.levels if self.each)
        for state in (s for s in states if system.is_live(s) and s not in space.live):
            raise InputError(f'the passage from {space.describe(state)} may never reach "out"')
        for span in _spans(system, layout, []) if self.each else [None]:
            state = State(span.level, self.phase) if span else start
            known = system.is_live(state)
            spots.append(
                Spot(span, short(space.field, system.value(state)) if known else UNDEFINED)
            )
        return Answer(system.stability, spots, system, system.poles, system.converges())


@dataclass(frozen=True)
class Slack(Question):
    """A number that is positive where the chain is stable, or with `ends` sure to end."""

    ends: bool

    def cuts(self) -> list[Level]:
        return []

    def pinned(self, pins: Mapping[str, Term]) -> Slack:
        return self

    def answer(self, model: Model, layout: Layout) -> Answer:
        space = Space(model, layout, (lambda state: True) if self.ends else None)
        stability = Stability(space)
        slacks = [plain(space.field, down - up) for up, down in stability.drifts]
        spot = Spot(None, Min(*slacks) if slacks else ONE)
        return Answer(stability, [spot], obligations=list(stability.obligations()))
