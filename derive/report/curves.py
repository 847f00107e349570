"""The heights of one curve, which is a formula or an author's function."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Rational
from typing import SupportsFloat

import numpy as np

from derive.check.meaning.unfolding import unfold
from derive.core.errors import DeriveError, InputError, InternalError, brief
from derive.core.term import Term, as_term, number
from derive.paper.exhibits import Curve, Figure
from derive.report.numbers import value_at
from derive.run.mistakes import authors_code, call
from derive.run.returned import native
from derive.search.points.floats import Floats

BITS = 256  # enough to tell apart the places on the narrowest axis
Function = Callable[[list[Fraction]], list[float | None]]


def height_above(value: Fraction, base: Fraction) -> float | None:
    try:
        return float(value - base)
    except OverflowError:
        return None


def sampler(figure: Figure, name: str, curve: Curve, base: Fraction) -> Function:
    """The curve at many places. It has no value where it is undefined."""
    if isinstance(curve, Term):
        return _Formula(unfold(curve), figure.x.value, figure.span, base)
    return _Program(curve, name, base)


class _Program:
    """An author's function. It may be undefined in places, but to fail everywhere is a mistake."""

    def __init__(self, curve: Callable[[Fraction], object], name: str, base: Fraction) -> None:
        self.curve, self.name, self.base = curve, name, base
        self.has_answered = False

    def __call__(self, places: list[Fraction]) -> list[float | None]:
        failures: list[Exception] = []
        with authors_code(f"the curve {self.name!r}"):
            heights = list(self._heights(places, failures))
            if failures and not self.has_answered:
                raise failures[-1]
        return heights

    def _heights(self, places: list[Fraction], failures: list[Exception]) -> Iterable[float | None]:
        for x in places:
            try:
                found = native(call(self.curve, x))
                if isinstance(found, Term) or hasattr(found, "free_symbols"):
                    found = value_at(as_term(found), {})[0]
                self.has_answered = True
            except InternalError:
                raise
            except (DeriveError, ArithmeticError) as error:
                failures.append(error)
                found = None
            value = _real(found, x)
            yield None if value is None else height_above(value, self.base)


def _real(found: object, x: Fraction) -> Fraction | None:
    if isinstance(found, Rational):
        return Fraction(int(found.numerator), int(found.denominator))
    if found is None:
        return None
    try:
        real = float(found if isinstance(found, SupportsFloat) else "")
    except (TypeError, ValueError):
        raise InputError(f"at {x} it gives {brief(found)}, which is no real number") from None
    return Fraction(real) if math.isfinite(real) else None


class _Formula:
    """Floats draw a formula if they agree with the checker's arithmetic at a few places.

    Wherever they give no number, the checker decides.
    """

    def __init__(
        self, term: Term, name: str, span: tuple[Fraction, Fraction], base: Fraction
    ) -> None:
        self.term, self.name, self.base = term, name, base
        probes = [span[0] + (span[1] - span[0]) * Fraction(k, 17) for k in (2, 8, 15)]
        size = max(map(abs, span))
        fits = not base and 1e-300 < size < 1e300 and size < 10**9 * (span[1] - span[0])
        self.trusted = fits and all(
            math.isnan(rough) or (y is not None and math.isclose(rough, y, rel_tol=1e-7))
            for rough, y in zip(self._floats(probes), map(self._exact, probes), strict=True)
        )

    def __call__(self, places: list[Fraction]) -> list[float | None]:
        rough = self._floats(places) if self.trusted else [math.nan] * len(places)
        pairs = zip(places, rough, strict=True)
        return [y if math.isfinite(y) else self._exact(x) for x, y in pairs]

    def _floats(self, places: list[Fraction]) -> list[float]:
        values = Floats({self.name: np.array(places, dtype=float)}, len(places))(self.term)
        return list(map(float, values))

    def _exact(self, x: Fraction) -> float | None:
        try:
            return height_above(value_at(self.term, {self.name: number(x)}, BITS)[0], self.base)
        except (DeriveError, ArithmeticError):
            return None
