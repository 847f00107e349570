"""The form that a solution has over a symbolic or endless range of levels."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

from derive.check.polynomials.polynomial import Ratio
from derive.core.functions import And, Eq, Sum, diff, product, total
from derive.core.term import INFINITY, TRUE, Term, substitute
from derive.model.chains.exact.field import Polynomial, Uncovered, over
from derive.model.chains.exact.linear import Form, combined, eliminated, known, replaced
from derive.model.chains.exact.spectrum import Spectrum, Z, divided, within_circle
from derive.model.chains.exact.sums import geometric, waves
from derive.model.chains.exact.writing import plain, short
from derive.model.chains.levels.reading.moves import Phase, State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.space import Space


@dataclass(frozen=True)
class Span:
    """The levels `start <= n < stop`. With no stop they are endless."""

    start: Level
    stop: Level | None

    @property
    def far(self) -> Level:
        return Level(self.start.anchor, 0, far=True)

    @property
    def level(self) -> Level:
        """One that stands for them all."""
        return self.start if self.single else self.far

    @property
    def single(self) -> bool:
        return self.stop == self.start + 1

    def holds(self, n: Term) -> Term:
        return And(n >= self.start.term(), TRUE if self.stop is None else n < self.stop.term())

    def summed(self, term: Term, n: Term) -> Term:
        last = INFINITY if self.stop is None else (self.stop + -1).term()
        return Sum(term, (n, self.start.term(), last))


class Stretch(ABC):
    """Its `parts` are linear in the system's unknowns, and constant once it is `settled`."""

    def __init__(self, space: Space, span: Span) -> None:
        self.space, self.span, self.field, self.n = space, span, space.field, space.n
        self.phases = space.phases_above(span.start.anchor)
        self.parts: dict[Hashable, Form] = {}
        self.unknowns: list[Hashable] = []

    def settle(self, values: Mapping[Hashable, Form]) -> None:
        for key, form in self.parts.items():
            found = replaced(self.field, form, values)
            self.parts[key] = {k: self.field.simplest(c) for k, c in found.items()}

    def known(self, form: Form) -> Ratio:
        return known(self.field, form)

    def level(self, level: Level) -> Ratio:
        return self.field.read(level.term(self.n))

    def _unknown(self, key: Hashable) -> None:
        self.unknowns.append(unknown := (self.span, key))
        self.parts[key] = {unknown: self.field.one}

    @abstractmethod
    def form(self, level: Level, phase: Phase) -> Form:
        """The solution in a state."""

    def total(self, phase: Phase, reward: Ratio, span: Span) -> Form:
        """Of a law: the sum of a function of the level times it, over some of its levels."""
        raise NotImplementedError

    def summation(self, phase: Phase, reward: Ratio, span: Span) -> Term:
        """What shows the `total` to be right."""
        raise NotImplementedError

    def converges(self, phase: Phase, reward: Ratio) -> list[Term]:
        """The conditions for the endless sum of a reward that has powers."""
        return []

    def bounded(self) -> Term:
        """That an endless solution dies away, or for a passage grows at most as a polynomial."""
        return TRUE


class Modes(Stretch):
    """Sums of `n^k * base^n`, for the roots of the characteristic polynomial among others."""

    def __init__(self, space: Space, span: Span, bases: Iterable[tuple[Ratio, int]]) -> None:
        super().__init__(space, span)
        self.bases: list[tuple[Ratio, int]] = []
        for base, times in bases:
            same = [pair for pair in self.bases if self.field.is_zero(pair[0] - base)]
            self.bases = [pair for pair in self.bases if pair not in same]
            self.bases.append((same[0][0], same[0][1] + times) if same else (base, times))
        self._modes = [(base, k) for base, times in self.bases for k in range(times)]
        for phase in self.phases:
            for place in range(len(self._modes)):
                self._unknown((phase, place))

    def form(self, level: Level, phase: Phase) -> Form:
        at, since = self.level(level), self.level(level) - self.level(self.span.start)
        shapes = (at**k * self.field.power(base, since) for base, k in self._modes)
        return combined(self.field, ((x, self.parts[phase, k]) for k, x in enumerate(shapes)))

    def total(self, phase: Phase, reward: Ratio, span: Span) -> Form:
        start, stop = self.level(span.start), self.level(span.stop) if span.stop else None
        terms = self.form(self.span.far, phase).items()
        return {key: geometric(self.field, reward * x, self.n, start, stop) for key, x in terms}

    def summation(self, phase: Phase, reward: Ratio, span: Span) -> Term:
        factors = (reward, self.known(self.form(self.span.far, phase)))
        series = span.summed(product(plain(self.field, x) for x in factors), self.n)
        return Eq(series, plain(self.field, self.known(self.total(phase, reward, span))))

    def converges(self, phase: Phase, reward: Ratio) -> list[Term]:
        growths = [b for b, _ in waves(self.field, reward, self.n) if b.constant != 1]
        return [abs(short(self.field, b * own)) < 1 for b in growths for own in self.used([phase])]

    def used(self, phases: Iterable[Phase]) -> list[Ratio]:
        modes = enumerate(self._modes)
        found = {id(b): b for k, (b, _) in modes if any(self.parts[p, k] for p in phases)}
        return list(found.values())

    def bounded(self) -> Term:
        return And(*(abs(plain(self.field, base)) < 1 for base in self.used(self.phases)))


class Series(Stretch):
    """An endless stretch by its generating functions in `Z`, counted from its start.

    Their `equations` give them in terms of lower states. They have no pole in the unit disc, and
    that puts `conditions` on those states.
    """

    def __init__(self, spectrum: Spectrum, space: Space, span: Span, equations: list[Form]) -> None:
        super().__init__(space, span)
        field, self._spectrum = self.field, spectrum
        solved = eliminated(field, equations, self.phases)
        if solved.free:
            raise Uncovered("far up, the chain has phases in which its level never changes")
        self.determinant = solved.determinant
        self.conditions: list[Form] = []
        for phase in self.phases:
            self.parts[phase] = self._regular(solved.values[phase])

    def _sides(self, x: Ratio) -> list[tuple[Polynomial, Polynomial, int]]:
        """Each factor's part that has its roots in the closed disc, the other, and its power."""
        found = []
        for factor, times in self._spectrum.factors(x):
            if factor[0].top.is_zero():
                found.append((factor, [self.field.one], times))
            else:
                outer, inner = self._spectrum.split(factor[::-1], closed=False)
                found.append((inner[::-1], outer[::-1], times))
        return found

    def _regular(self, form: Form) -> Form:
        field, z = self.field, self.field.atom(Z)
        divisor = field.common_divisor(form.values())
        sides = self._sides(divisor)
        inner = field.product(field.horner(side, z) ** times for side, _, times in sides)
        outer = field.product(field.horner(side, z) ** times for _, side, times in sides)
        whole = field.product(field.horner(f, z) ** k for f, k in self._spectrum.factors(divisor))
        found, rests = Form(), dict[int, Form]()
        for key, c in form.items():
            quotient, rest = divided(field, *(field.polynomial(x, Z) for x in (c * whole, inner)))
            found[key] = over(field.horner(quotient, z), outer)
            for k, left in enumerate(rest):
                rests.setdefault(k, {})[key] = left
        self.conditions += rests.values()
        return found

    def _at(self, x: Ratio, z: Ratio) -> Ratio:
        return self.field.setting(x, self.field.place(Z), z)

    def function(self, start: Level, phase: Phase) -> Form:
        """The generating function of the levels from `start` on."""
        field, found = self.field, self.parts[phase]
        for _ in range(start.offset - self.span.start.offset):
            rests = ((key, x - self._at(x, field.zero)) for key, x in found.items())
            found = {key: over(rest, field.atom(Z)) for key, rest in rests}
        return found

    def form(self, level: Level, phase: Phase) -> Form:
        return {key: self._at(x, self.field.zero) for key, x in self.function(level, phase).items()}

    def _moments(self, reward: Ratio, start: Level) -> list[tuple[Ratio, int, Ratio]]:
        """`(b, k, c)` for each part `c * i^k * b^i` of the reward at the level `start + i`."""
        field, n, first = self.field, self.n, self.level(start)
        found = []
        for base, polynomial in waves(field, reward, n):
            shifted = field.setting(polynomial, field.place(n), field.atom(n) + first)
            parts = enumerate(field.polynomial(shifted * field.power(base, first), n))
            found += [(base, k, c) for k, c in parts if not c.top.is_zero()]
        return found

    def total(self, phase: Phase, reward: Ratio, span: Span) -> Form:
        field, place, parts = self.field, self.field.place(Z), []
        for base, k, c in self._moments(reward, span.start):
            form = self.function(span.start, phase)
            for _ in range(k):
                form = {key: field.atom(Z) * _derivative(x, place) for key, x in form.items()}
            parts.append((c, {key: self._at(x, base) for key, x in form.items()}))
        return combined(field, parts)

    def summation(self, phase: Phase, reward: Ratio, span: Span) -> Term:
        field, parts = self.field, []
        for base, k, c in self._moments(reward, span.start):
            term = plain(field, self.known(self.function(span.start, phase)))
            for _ in range(k):
                term = Z * diff(term, Z)
            parts.append(
                product((plain(field, c), substitute(term, {Z.value: plain(field, base)})))
            )
        return Eq(total(parts), plain(field, self.known(self.total(phase, reward, span))))

    def _outer(self) -> list[Polynomial]:
        return [outer for _, outer, _ in self._sides(self.determinant) if len(outer) > 1]

    def converges(self, phase: Phase, reward: Ratio) -> list[Term]:
        field = self.field
        growths = [b for b, _ in waves(field, reward, self.n) if b.constant != 1]
        divisor = field.common_divisor(self.parts[phase].values())
        if not growths or any(len(outer) > 2 for outer in self._outer()):
            return [abs(short(field, b)) <= 1 for b in growths]
        poles = [p for p, _ in self._spectrum.factors(divisor)]
        return [abs(short(field, -b * over(p[1], p[0]))) < 1 for b in growths for p in poles]

    def bounded(self) -> Term:
        """Of a long factor, by Rouché's theorem: a stable chain has as many roots in the closed
        disc as phases times its longest step, so it is enough to show that many."""
        if all(len(outer) <= 3 for outer in self._outer()):
            return And(*(within_circle(self.field, outer[::-1]) for outer in self._outer()))
        inner = [(side, times) for side, _, times in self._sides(self.determinant)]
        count = sum((len(side) - 1) * times for side, times in inner)
        varying = [side for side, _ in inner if any(c.constant is None for c in side)]
        inside = (within_circle(self.field, side) for side in varying)
        return And(Eq(count, len(self.phases) * self.space.step), *inside)


def _derivative(x: Ratio, place: int) -> Ratio:
    top = x.top.derivative(place) * x.bottom - x.top * x.bottom.derivative(place)
    return Ratio.reduced(top, x.bottom * x.bottom)


def characteristic(space: Space, far: Level, phases: list[Phase]) -> Ratio:
    """The polynomial in `Z` whose roots `x` give solutions `x^n` of the first-step equations."""
    field, rows = space.field, []
    z, own = field.atom(Z), field.atom(Z) ** space.step
    for phase in phases:
        edges = space.edges(State(far, phase))
        parts: list[tuple[Ratio, Form]] = [(-edge.rate, {phase: own}) for edge in edges]
        for edge in (e for e in edges if e.move.step is not None and e.target.phase in phases):
            parts.append((edge.rate, {edge.target.phase: own * z ** (edge.move.step or 0)}))
        rows.append(combined(field, parts))
    solved = eliminated(field, rows, phases)
    if solved.free:
        raise Uncovered("between its thresholds, the chain has phases in which it stays for ever")
    return solved.determinant
