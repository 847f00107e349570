"""Functions of a growing variable, as rational functions of generators with known expansions.

A scale lists quantities that fall to 0, each faster than every power of those before it. A
generator is a constant, or has a series in one of them whose coefficients hold only slower ones.
So a function is expanded in the fastest quantity that it holds, its first coefficient in the next,
and so on. This is the method of Gruntz (1996) and of Richardson, Salvy, Shackell and van der
Hoeven (1996). A coefficient is dropped only if it is shown to be 0, so failure is `Unclear`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from derive.check.asymptotics.expansions import Expansions, Series
from derive.check.meaning.taylor import coefficient
from derive.check.polynomials.polynomial import Poly, Ratio, Raw, Ring
from derive.core.errors import DeriveError
from derive.core.functions import Eq, Ne, product, total
from derive.core.term import INFINITY, Term, apply, number

GENERATORS = 48
_RING = Ring((), GENERATORS)


class Unclear(DeriveError):
    """The expansion does not show how the function behaves."""


class Unsigned(Unclear):
    def __init__(self, constant: Term) -> None:
        super().__init__(f"the sign of {constant} is not known")
        self.constant = constant


class TooShort(Unclear):
    """All the terms that were kept have cancelled."""


class Nowhere(DeriveError):
    """From some point on, the function is undefined."""


@dataclass(eq=False)
class Level:
    """A member `small` of the scale, and minus its logarithm, which the slowest does not have."""

    small: Ratio
    log: Ratio | None


@dataclass(frozen=True)
class Leading:
    """A function is `coefficient` times a positive one that tends to 0, to 1 or to infinity, as
    `growth` is -1, 0 or 1.
    """

    growth: int
    coefficient: Ratio


class Germs:
    """`holds` answers questions about constants, and may say no to any that it cannot settle."""

    def __init__(self, holds: Callable[[Term], bool], length: int) -> None:
        self.holds, self.number = holds, _RING.number
        self.series = Expansions(_RING, self.sign, length)
        self._meanings: list[Term | tuple[Level, Series]] = []
        self._generators: dict[object, Ratio] = {}
        self._expanded: dict[object, Series] = {}
        self._scale: list[Level] = []
        self.variable = self._inserted(0, None).small ** -1

    def constant(self, term: Term) -> Ratio:
        return self._generator(term, lambda: term)

    def expanding(self, key: object, level: Level, series: Callable[[], Series]) -> Ratio:
        return self._generator((key, level), lambda: (level, series()))

    def _generator(self, key: object, meaning: Callable[[], Term | tuple[Level, Series]]) -> Ratio:
        if key not in self._generators:
            self._meanings.append(meaning())
            if len(self._meanings) >= GENERATORS:
                raise Unclear(f"an expansion needs {GENERATORS} functions or more")
            self._generators[key] = _RING.variable(len(self._meanings) - 1)
        return self._generators[key]

    def _inserted(self, place: int, log: Ratio | None) -> Level:
        level, one = Level(_RING.variable(len(self._meanings)), log), self.number(1)
        self._scale.insert(place, level)
        self.expanding("itself", level, lambda: Series(((one, one),)))
        return level

    def level(self, f: Ratio) -> Level | None:
        """The fastest that it holds. None for a constant."""
        meanings = (self._meanings[v] for raw in (f.top, f.bottom) for v in Poly(raw).variables)
        levels = (meaning[0] for meaning in meanings if isinstance(meaning, tuple))
        return max(levels, key=self._scale.index, default=None)

    def term(self, constant: Ratio) -> Term:
        def written(raw: Raw) -> Term:
            return total(product([number(int(c)), *factors(powers)]) for powers, c in raw.terms())

        def factors(powers: tuple[int, ...]) -> list[Term]:
            pairs = zip(self._meanings, map(int, powers), strict=False)
            return [t if k == 1 else t**k for t, k in pairs if k and isinstance(t, Term)]

        assert self.level(constant) is None
        top = written(constant.top)
        return top if constant.bottom.is_one() else top / written(constant.bottom)

    def sign(self, f: Ratio) -> int:
        """Its sign from some point on."""
        if (fixed := f.constant) is not None:
            return (fixed > 0) - (fixed < 0)
        if self.level(f):
            return self.sign(lead.coefficient) if (lead := self.leading(f)) else 0
        c = self.term(f)
        for sign, formula in ((1, c > 0), (-1, c < 0), (0, Eq(c, 0))):
            if self.holds(formula):
                return sign
        raise Unsigned(c)

    def leading(self, f: Ratio) -> Leading | None:
        """None if it is 0 from some point on."""
        if (level := self.level(f)) is None:
            differs = f.constant is None and self.holds(Ne(self.term(f), 0))
            return Leading(0, f) if differs or self.sign(f) else None
        for e, c in (series := self.expand(f, level)).powers:
            if inner := self.leading(c):
                return Leading(-self.sign(e) or inner.growth, inner.coefficient)
        if series.error:
            raise TooShort("every term of an expansion cancels")
        return None

    def limit(self, f: Ratio) -> Term:
        while level := self.level(f):
            large, f, _ = self.split(f, level)
            if lead := self.leading(large):
                return INFINITY if self.sign(lead.coefficient) > 0 else -INFINITY
        return self.term(f)

    def expand(self, f: Ratio, level: Level) -> Series:
        if (f.key, level) not in self._expanded:
            top, bottom = (self._polynomial(raw, level) for raw in (f.top, f.bottom))
            e, c, rest = self._factored(bottom)
            inverse = self.series.composed(lambda k: Fraction((-1) ** k), rest)
            self._expanded[f.key, level] = self.series.times(top, inverse).scaled(-e, c**-1)
        return self._expanded[f.key, level]

    def _polynomial(self, raw: Raw, level: Level) -> Series:
        for v in Poly(raw).variables:
            if isinstance(meaning := self._meanings[v], tuple) and meaning[0] is level:
                parts = []
                for k in sorted({int(powers[v]) for powers in raw.monoms()}):
                    own = raw.context().from_dict({m: c for m, c in raw.terms() if m[v] == k})
                    rest = self._polynomial(own.subs({v: 1}), level)
                    power = self.series.power(meaning[1], k) if k else None
                    parts.append(self.series.times(rest, power) if power else rest)
                return self.series.total(parts)
        return self.series.constant(Ratio(raw, _RING.one))

    def _factored(self, series: Series) -> tuple[Ratio, Ratio, Series]:
        """As `c * w^e * (1 + rest)`, where c is not 0."""
        for place, (e, c) in enumerate(series.powers):
            if self.leading(c):
                return e, c, Series(series.powers[place + 1 :], series.error).scaled(-e, c**-1)
        raise TooShort("every term of an expansion cancels")

    def split(self, f: Ratio, level: Level) -> tuple[Ratio, Ratio, Series]:
        """The terms with negative exponents, the one with exponent 0, and the rest's series."""
        series, large, middle = self.expand(f, level), self.number(0), self.number(0)
        if series.error and self.sign(series.error) <= 0:
            raise TooShort("an expansion stops before its terms are small")
        for e, c in series.powers:
            if self.sign(e) < 0:
                large += c * self._power(level, e)
            elif self.sign(e) == 0:
                middle = c
        small = tuple(power for power in series.powers if self.sign(power[0]) > 0)
        return large, middle, Series(small, series.error)

    def _power(self, level: Level, e: Ratio) -> Ratio:
        fixed, one = e.constant, self.number(1)
        if fixed is not None and fixed.denominator == 1:
            return level.small ** int(fixed)
        return self.expanding(e.key, level, lambda: Series(((e, one),)))

    def near_zero(self, function: str, small: Ratio, level: Level, series: Series) -> Ratio:
        """exp, log(1 + u), sin, cos or atan of a function that vanishes, given with its series."""
        if series.least is None:
            return self.number(coefficient(function, 0))
        composed = partial(self.series.composed, partial(coefficient, function), series)
        return self.expanding((function, small.key), level, composed)

    def at_constant(self, function: str, c: Ratio) -> Ratio:
        if c.constant == (function == "log"):
            return self.number(coefficient(function, 0))
        return self.constant(apply(function, self.term(c)))

    def log(self, f: Ratio) -> Ratio:
        if self.sign(f) <= 0:
            raise Nowhere("a logarithm of what is not positive")
        if (level := self.level(f)) is None:
            return self.at_constant("log", f)
        e, c, rest = self._factored(self.expand(f, level))
        small = f * (c * self._power(level, e)) ** -1 - self.number(1)
        found = self.log(c) + self.near_zero("log", small, level, rest)
        if not self.sign(e):
            return found
        level.log = level.log or self._inserted(0, None).small ** -1
        return found - e * level.log

    def exp(self, f: Ratio) -> Ratio:
        if (level := self.level(f)) is None:
            return self.at_constant("exp", f)
        large, middle, rest = self.split(f, level)
        small = self.near_zero("exp", f - large - middle, level, rest)
        return self._exp_of_large(large, level) * self.exp(middle) * small

    def _exp_of_large(self, large: Ratio, level: Level) -> Ratio:
        """A power of a member of the scale, or else a new member. It outgrows `level`."""
        if not (sign := self.sign(large)):
            return self.number(1)
        place = self._scale.index(level) + 1
        for other in self._scale[place:]:
            assert other.log is not None
            lead = self.leading(large * other.log**-1)
            assert lead is not None
            if lead.growth == 0:
                rest = self.exp(large - lead.coefficient * other.log)
                return self._power(other, -lead.coefficient) * rest
            place += lead.growth > 0
        return self._inserted(place, self.number(sign) * large).small ** -sign
