"""The first-step equations for the mean reward until the state "out", and their solution."""

from __future__ import annotations

from collections.abc import Hashable

from derive.check.polynomials.polynomial import Ratio
from derive.core.errors import InputError
from derive.core.functions import And
from derive.core.term import Term
from derive.model.chains.exact.linear import CONSTANT, Form, combined, eliminated
from derive.model.chains.exact.sums import waves
from derive.model.chains.exact.writing import plain, short
from derive.model.chains.levels.reading.moves import OUT, Reward, State
from derive.model.chains.levels.reading.stepwise import UNDEFINED
from derive.model.chains.levels.solving.descent import Descent
from derive.model.chains.levels.solving.products import varies
from derive.model.chains.levels.solving.space import Space
from derive.model.chains.levels.solving.stretches import Modes, Span, Stretch, characteristic
from derive.model.chains.levels.solving.system import System


class Growing(Modes):
    def bounded(self) -> Term:
        return And(*(abs(plain(self.field, base)) <= 1 for base in self.used(self.phases)))


class Costs(System):
    """Far up they grow no faster than a polynomial, which makes them the minimal solution."""

    letter, name = "T", "first-step"
    texts = (
        "The mean reward satisfies the first-step equations at every level.",
        'It grows no faster than a polynomial, and "out" is reached in a time whose moments are '
        "finite, so no other such solution exists and this is the minimal one.",
    )

    def __init__(self, space: Space, reward: Reward) -> None:
        self._reward = reward
        super().__init__(space)

    def converges(self) -> list[Term]:
        """The powers in the reward do not grow."""
        tail = self.stretches[-1]
        if isinstance(tail, Descent):
            return []
        return [
            abs(short(self.field, b)) <= 1 for b, _ in self._forced(tail.span) if b.constant != 1
        ]

    def _earned(self, state: State) -> Ratio:
        if (value := self.space.value(self._reward.get(state.phase, UNDEFINED), state)) is None:
            raise InputError(f"the reward has no value in the state {self.space.describe(state)}")
        return value

    def _forced(self, span: Span) -> list[tuple[Ratio, int]]:
        """The bases that the reward and the jumps bring in, each with its number of modes."""
        field, found = self.field, dict[str, tuple[Ratio, int]]()
        for phase in self.space.phases_above(span.start.anchor):
            state = State(span.far, phase)
            jumps = any(e.move.step is None and e.target != OUT for e in self.space.edges(state))
            parts = (
                waves(field, self._earned(state), self.n) + waves(field, field.one, self.n) * jumps
            )
            for base, polynomial in parts:
                key, times = f"{base.top}/{base.bottom}", len(field.polynomial(polynomial, self.n))
                found[key] = base, max(times, found.get(key, (base, 0))[1])
        return list(found.values())

    def _stretch(self, span: Span) -> Stretch:
        space, bases = self.space, list[tuple[Ratio, int]]()
        phases = space.phases_above(span.start.anchor)
        if varies(space, span.far, phases):
            return Descent(space, span, self._earned(State(span.far, phases[0])))
        for factor, times in self.spectrum.factors(characteristic(space, span.far, phases)):
            if not factor[0].top.is_zero():
                kept = factor if span.stop else self.spectrum.split(factor, closed=True)[0]
                bases += [(base, times) for base in self.spectrum.roots(kept)]
        return Growing(space, span, bases + self._forced(span))

    def equation(self, state: State) -> Form:
        if not self.is_live(state) or not (
            state in self.space.live or state.level and state.level.far
        ):
            return {}
        one, edges = self.field.one, self.space.edges(state)
        parts: list[tuple[Ratio, Form]] = [(-edge.rate, {state: one}) for edge in edges]
        parts.append((self._earned(state), {CONSTANT: one}))
        parts += [(edge.rate, {edge.target: one}) for edge in edges if edge.target != OUT]
        return combined(self.field, parts)

    def _solution(
        self, equations: list[Form], unknowns: list[Hashable]
    ) -> dict[Hashable, Form] | None:
        solved = eliminated(self.field, equations, unknowns)
        return None if solved.left or solved.free else solved.values
