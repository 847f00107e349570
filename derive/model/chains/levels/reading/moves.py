"""States, moves and rewards, as the author gives them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from numbers import Real
from typing import NamedTuple

from derive.core.errors import InputError, brief, written
from derive.core.functions import Eq, Piecewise, constant, total
from derive.core.term import INFINITY, ZERO, Term, number, substitute, symbol
from derive.model.base.algebra import expression
from derive.model.chains.exact.field import Uncovered
from derive.model.chains.levels.reading.stepwise import Level, Veil, cuts
from derive.model.chains.schedule import MAX_STATES, state_number
from derive.model.chains.states import AnyCount, Count, Misplaced, Tests, fixed, no_state, watched

MAX_STEP = 12  # levels in one move
NO_LEVEL = symbol("level0x")  # of a finite chain; no author would take this name


class Phase(NamedTuple):
    """A state without its level, which stands at `place`. With no place it is a whole state."""

    label: Hashable
    place: int | None = None

    def state(self, level: object) -> Hashable:
        if self.place is None or not isinstance(self.label, tuple):
            return self.label
        parts = (*self.label[: self.place], level, *self.label[self.place :])
        return parts if self.label else level

    @property
    def words(self) -> list[str]:
        return list(map(written, self.label if isinstance(self.label, tuple) else [self.label]))


class State(NamedTuple):
    level: Level | None
    phase: Phase


OUT = State(None, Phase("out"))
Reward = Mapping[Phase, Term]  # each a function of the level


@dataclass(frozen=True)
class Move:
    """At a `rate` in terms of the source's level, by a `step` or to a fixed `level`, if any."""

    source: Phase
    target: Phase
    rate: Term
    step: int | None = None
    level: Term | None = None

    def mapped(self, rate: Callable[[Term], Term], level: Callable[[Term], Term]) -> Move:
        fixed = None if self.level is None else level(self.level)
        return replace(self, rate=rate(self.rate), level=fixed)

    def cuts(self) -> Iterator[Level]:
        yield from cuts(self.rate)
        if self.level is not None:
            yield Level.of(self.level)


class Reader:
    """Reads the `moves` of a chain, and then whatever is asked of it.

    `ordered` collects the pairs of levels that must be in order for it to make sense.
    """

    def __init__(self, rates: Mapping[tuple[object, object], object], veil: Veil) -> None:
        self.veil, self.n = veil, veil.n
        self.ordered: list[tuple[Term, Term]] = []
        given = [state for pair in rates for state in pair]
        self._places = {
            len(state): place
            for state in given
            if isinstance(state, tuple)
            for place, part in enumerate(state)
            if self._varies(part)
        }
        self._levelled = bool(self._places) or any(map(self._varies, given))
        self.moves = [self._move(*pair, rate) for pair, rate in rates.items()]
        self.phases = list(dict.fromkeys(p for m in self.moves for p in (m.source, m.target)))
        self.required = tuple(self.ordered)

    def state(self, given: object) -> tuple[Phase, Term | None]:
        """The phase and the level of a state of the chain."""
        phase, level = self.split(given)
        if phase not in self.phases:
            raise no_state(given, [p.state(self.n) for p in self.phases])
        return phase, level

    def reward(self, given: object, phases: Collection[Phase]) -> dict[Phase, Term]:
        """A term, a dict from states to rates, or a function of the state, in these phases."""
        if isinstance(given, Mapping):
            parts: dict[Phase, list[Term]] = {phase: [] for phase in self.phases}
            for state, value in given.items():
                phase, level = self.state(state)
                parts[phase].append(self._from(level, value, f"the reward in {written(state)}"))
            return {phase: total(parts[phase]) for phase in phases}
        if callable(given) and not isinstance(given, Term):
            return {phase: self._called(given, phase) for phase in phases}
        term = expression(given, "a reward")
        for phase in (p for p in phases if p.place is None and self.n.value in term.free):
            raise InputError(
                f"the state {brief(phase.label)} has no level, so `{brief(term)}` has no value "
                f"there: give a dict, as in {{{brief(phase.label)}: 0, {self._example()}: ...}}"
            )
        return dict.fromkeys(phases, term)

    def _example(self) -> str:
        return next(written(p.state(self.n)) for p in self.phases if p.place is not None)

    def _called(self, function: Callable[..., object], phase: Phase) -> Term:
        what = f"the reward in {written(phase.state(self.n))}"
        if phase.place is None:
            return _number(function(watched(phase.label)), what)
        return self._function(lambda level: function(phase.state(level)), ZERO, INFINITY, what)

    def _varies(self, part: object) -> bool:
        return isinstance(part, Term) and self.n.value in part.free

    def split(self, given: object) -> tuple[Phase, Term | None]:
        parts = given if isinstance(given, tuple) else (given,)
        place = self._places.get(len(parts)) if isinstance(given, tuple) else 0
        level = None if place is None else getattr(parts[place], "_term_", parts[place])
        if not self._levelled or place is None or not isinstance(level, Term | Real):
            return Phase(fixed(given)), None
        others = (*parts[:place], *parts[place + 1 :])
        if any(isinstance(part, Term) and part.free for part in others):
            raise Uncovered(
                f"the state {brief(given)} has a symbol in its phase; covered are one level, at "
                "one place in the states, and phases that are names or numbers"
            )
        return Phase(fixed(others), place), state_number(level, "a level")

    def _offset(self, level: Term | None) -> int | None:
        if level is None or not self._varies(level):
            return None
        if (offset := self.veil.offset(level)) is None or abs(offset) > MAX_STEP:
            raise Uncovered(
                f"the level `{level}` is not covered: a level is fixed, or is `{self.n}` plus or "
                f"minus a number up to {MAX_STEP}"
            )
        return offset

    def _move(self, source: object, target: object, rate: object) -> Move:
        what = f"the rate from {written(source)} to {written(target)}"
        (phase, level), (other, reached) = self.split(source), self.split(target)
        own, offset = self._offset(level), self._offset(reached)
        term = self.veil.vanishing(self._from(level, rate, what))
        if offset is not None and own is None:
            raise InputError(f"{what} needs `{self.n}` in its first state too")
        if offset is not None and own is not None:
            return Move(phase, other, term, step=offset - own)
        if reached is not None:
            self.ordered.append((ZERO, reached))
        return Move(phase, other, term, level=reached)

    def _from(self, level: Term | None, given: object, what: str) -> Term:
        """What is given for the states of one pattern, as a function of their level."""
        n, offset = self.n, self._offset(level)
        term = self._varying(given, what)
        if level is None and self._varies(term):
            raise InputError(f"{what} depends on `{n}`, but that state has no level")
        if level is None or offset == 0:
            return term
        if offset is None:
            self.ordered.append((ZERO, level))
            return Piecewise((substitute(term, {n.value: level}), Eq(n, level)), (0, True))
        shifted = substitute(term, {n.value: n - offset})
        return Piecewise((shifted, n >= offset), (0, True)) if offset > 0 else shifted

    def _varying(self, given: object, what: str) -> Term:
        """A term, a function of `n`, or a dict from first values of `n` to either."""
        table = given if isinstance(given, Mapping) else {0: given}
        pairs = [(state_number(key, f"a level in {what}"), v) for key, v in table.items()]
        if all(start.op == "num" for start, _ in pairs):
            pairs.sort(key=lambda pair: pair[0].value)
        starts = [start for start, _ in pairs]
        for start in (s for s in starts if self._varies(s) or starts.count(s) > 1):
            raise InputError(f"`{start}` in {what} is not a threshold, or is given twice")
        self.ordered += pairwise((ZERO, *starts))
        term = ZERO
        for (start, value), stop in zip(pairs, [*starts[1:], INFINITY], strict=False):
            if callable(value) and not isinstance(value, Term):
                value = self._function(value, start, stop, what)
            own = expression(value, what)
            term = own if start is ZERO else Piecewise((own, self.n >= start), (term, True))
        return term

    def _function(
        self, function: Callable[..., object], start: Term, stop: Term, what: str
    ) -> Term:
        """As one formula if Python can give one, or else level by level."""
        tests, n = Tests(), self.n
        try:
            term: Term | None = _number(function(AnyCount(n, INFINITY, tests)), what)
        except (ValueError, TypeError, LookupError, AttributeError) as error:
            if isinstance(error, Misplaced) or (
                isinstance(error, InputError) and not tests.unknown
            ):
                raise
            term = None
        levels: Iterable[int] = sorted({level for level in tests.states if level >= 0})
        if term is None or tests.unknown:
            first, last = constant(start), constant(stop)
            if first is None or last is None or last - first > MAX_STATES:
                raise InputError(
                    f"{what} must be one formula in `{n}`: give its cases with Min, Max, Piecewise "
                    "or a dict, and not with `if`"
                )
            term, levels = ZERO, range(int(first), int(last))
        for level in levels:
            own = _number(function(Count(level, INFINITY)), what)
            term = Piecewise((own, Eq(n, number(level))), (term, True))
        return term


def _number(value: object, what: str) -> Term:
    return expression(int(value) if isinstance(value, bool) else value, what)
