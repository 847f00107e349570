"""A chain's linear equations: written out near its thresholds, and by a formula between them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cached_property

from derive.check.polynomials.polynomial import Ratio
from derive.core.derivation import Obligation
from derive.core.functions import And, Eq, product, total
from derive.core.term import TRUE, ZERO, Term, rewrite, substitute, symbol
from derive.model.base.solution import Solution
from derive.model.chains.exact.field import Field, Uncovered
from derive.model.chains.exact.linear import CONSTANT, Form, combined, known, replaced
from derive.model.chains.exact.spectrum import Spectrum
from derive.model.chains.exact.sums import waves
from derive.model.chains.exact.writing import plain
from derive.model.chains.levels.reading.moves import State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.space import Layout, Space, between
from derive.model.chains.levels.solving.stability import Stability
from derive.model.chains.levels.solving.stretches import Modes, Series, Span, Stretch


class System(ABC):
    """A stretch's formula may fail at a few levels next to a threshold, so the stretches are
    narrowed until the equations have a solution. It holds if thresholds are `margin` apart.
    """

    letter: str  # of the unknown
    name: str  # of the obligation that the equations hold
    texts: tuple[str, str]  # of that one, and of the one that nothing else solves them

    def __init__(self, space: Space) -> None:
        self.space, self.field, self.n = space, space.field, space.n
        self.stability = Stability(space)
        self.spectrum = Spectrum(self.field, self.stability.samples)
        self.stretches: list[Stretch] = []
        for width in range(space.widest + 1):
            self.stretches = []
            for start, stop in space.layout.gaps():
                self.stretches.append(self._stretch(Span(start + width, stop and stop + -width)))
            if (found := self._solve()) is not None:
                break
        else:
            raise Uncovered("the chain's equations have no solution of a form that is covered")
        self.margin, self._values = 2 * (width + space.step), found
        for stretch in self.stretches:
            stretch.settle(found)

    @abstractmethod
    def _stretch(self, span: Span) -> Stretch: ...

    @abstractmethod
    def _solution(
        self, equations: list[Form], unknowns: list[Hashable]
    ) -> dict[Hashable, Form] | None:
        """A constant for each unknown."""

    @abstractmethod
    def equation(self, state: State) -> Form:
        """It is 0. The state's own coefficient is minus the rate at which it is left."""

    def stretch(self, level: Level | None, layout: Layout | None = None) -> Stretch | None:
        key = (layout or self.space.layout).key
        for stretch in self.stretches if level is not None else ():
            start, stop = stretch.span.start, stretch.span.stop
            if level and key(start) <= key(level) and (stop is None or key(level) < key(stop)):
                return stretch
        return None

    def is_live(self, state: State, layout: Layout | None = None) -> bool:
        stretch = self.stretch(state.level, layout)
        return state in self.space.live if stretch is None else state.phase in stretch.phases

    def value(self, state: State, layout: Layout | None = None) -> Ratio:
        return known(self.field, replaced(self.field, self._form(state, layout), self._values))

    def term(self, state: State, layout: Layout | None = None) -> Term:
        """The value. Within a stretch it is the stretch's formula at the level, but powers of
        an irrational root are written with one exponent, which the prover needs."""
        stretch = self.stretch(state.level, layout)
        if stretch is None or state.level is None or isinstance(stretch, Series) or self._relations:
            return plain(self.field, self.value(state, layout))
        formula = plain(self.field, self.value(State(stretch.span.far, state.phase)))
        return substitute(formula, {self.n.value: state.level.term(self.n)})

    def written(self, reach: int = 0) -> list[State]:
        """The states outside the stretches, and `reach` levels into each."""
        starts = [Level(ZERO, 0), *(s.span.stop + -reach for s in self.stretches if s.span.stop)]
        stops = [
            s.span.start + (-reach if isinstance(s, Series) else reach) for s in self.stretches
        ]
        levels = [level for pair in zip(starts, stops, strict=False) for level in between(*pair)]
        phases = self.space.phases
        named = [State(None, phase) for phase in phases if phase.place is None]
        return named + [State(at, p) for at in levels for p in phases if p.place is not None]

    @cached_property
    def poles(self) -> list[Ratio]:
        """Values that are defined only where the whole solution is."""
        own = [self.value(state) for state in self.written(self.space.step)]
        return own + [x for s in self.stretches for form in s.parts.values() for x in form.values()]

    def groups(self) -> Iterator[tuple[Term, list[tuple[Hashable, Form]]]]:
        """The equations of each unknown, in groups with the levels that they are for."""
        step = self.space.step
        yield TRUE, [(state, self.equation(state)) for state in self.written(step)]
        for stretch in self.stretches:
            yield self._group(stretch)

    def _group(self, stretch: Stretch) -> tuple[Term, list[tuple[Hashable, Form]]]:
        span, step = stretch.span, self.space.step
        inner = Span(span.start + step, span.stop and span.stop + -step)
        states = (State(span.far, phase) for phase in stretch.phases)
        return inner.holds(self.n), [(state, self.equation(state)) for state in states]

    def obligations(self, *given: Term) -> Iterator[Obligation]:
        """`given` says that the solution has no pole."""
        stability, (text, why) = self.stability, self.texts
        yield from stability.obligations()
        bounded = And(stability.linked(), self._bounded, *self._relations)
        only = Obligation("unique", bounded, why, (stability.valid, stability.condition, *given))
        for levels, equations in self.groups():
            forms = [(own, form) for own, form in equations if form]
            keys = dict.fromkeys(key for _, form in forms for key in form if key is not CONSTANT)
            names = {key: symbol(f"unknown{k}x") for k, key in enumerate(keys)}
            if names:
                meets = And(*(self.sides(own, form, names) for own, form in forms))
                values = [list(map(self._meaning, keys))]
                assume = (levels, *only.assume)
                solution = Solution(
                    list(names.values()),
                    meets,
                    values,
                    only=only,
                    assume=assume,
                    name=self.name,
                    text=text,
                )
                yield from (o if o is only else self.lettered(o) for o in solution.obligations)

    @cached_property
    def _bounded(self) -> Term:
        return self.stretches[-1].bounded()

    @cached_property
    def _relations(self) -> list[Term]:
        return [
            Eq(plain(self.field, self.field.whole(p)), 0) for p in self.field.relations.values()
        ]

    def lettered(self, owed: Obligation) -> Obligation:
        """For any numbers that share what `unique` shows of the roots: that is quicker to prove."""
        if not self._relations:
            return owed
        formulas = [owed.claim, *self._relations, *owed.assume]
        formulas += [] if isinstance(self.stretches[-1], Series) else [self._bounded]
        for k, place in enumerate(self.field.relations, 1):
            formulas = [
                rewrite(f, self.field.meanings[place], symbol(f"r_tail{k}")) for f in formulas
            ]
        return replace(owed, claim=formulas[0], assume=tuple(formulas[1:]))

    def sides(
        self,
        own: Hashable,
        form: Form,
        names: dict[Hashable, Term],
        write: Callable[[Field, Ratio], Term] = plain,
    ) -> Term:
        """An equation with its own unknown on the left."""

        def part(key: Hashable, c: Ratio) -> Term:
            return product((write(self.field, c), *([] if key is CONSTANT else [names[key]])))

        left = part(own, -form[own]) if own in form else ZERO
        return Eq(left, total(part(key, c) for key, c in form.items() if key != own))

    def _meaning(self, key: Hashable) -> Term:
        assert isinstance(key, State)
        return self.term(key)

    def _form(self, key: Hashable, layout: Layout | None = None) -> Form:
        """In terms of the unknowns."""
        if not isinstance(key, State):
            return {key: self.field.one}
        if not self.is_live(key, layout):
            return {}
        stretch = self.stretch(key.level, layout)
        if stretch is None or key.level is None:
            return {key: self.field.one}
        return stretch.form(key.level, key.phase)

    def _opened(self, form: Form) -> Form:
        found = combined(self.field, ((c, self._form(key)) for key, c in form.items()))
        inner = [key for key in found if isinstance(key, State) and self.stretch(key.level)]
        return self._opened(found) if inner else found

    def _solve(self) -> dict[Hashable, Form] | None:
        equations = [self._opened(self.equation(s)) for s in self.written(self.space.step)]
        for stretch in self.stretches:
            if isinstance(stretch, Series):
                equations += map(self._opened, stretch.conditions)
                stretch.parts = {key: self._opened(form) for key, form in stretch.parts.items()}
            elif isinstance(stretch, Modes):
                for _, form in self._group(stretch)[1]:
                    equations += self._at_every_level(self._opened(form))
        unknowns = [key for stretch in reversed(self.stretches) for key in stretch.unknowns]
        unknowns += reversed([state for state in self.written() if state in self.space.live])
        return self._solution(equations, unknowns)

    def _at_every_level(self, form: Form) -> list[Form]:
        found: dict[tuple[str, int], Form] = {}
        for key, x in form.items():
            for base, polynomial in waves(self.field, x, self.n):
                for k, c in enumerate(self.field.polynomial(polynomial, self.n)):
                    if not self.field.is_zero(c):
                        found.setdefault((f"{base.top}/{base.bottom}", k), {})[key] = c
        return list(found.values())
