"""Where a term vanishes, by undoing one exponential, logarithm or power at a time."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.errors import DeriveError
from derive.core.statement import Statement
from derive.core.term import Term
from derive.search.base.shapes import depends, gap, generic, grouped, inside, ratio_term, solved


def solution(goal: Statement, comparison: Term, x: str) -> Term | None:
    """A value of x at which the two sides may meet. It is a proposal, and is not checked."""
    if (value := solved(comparison, x)) is not None:
        return value
    signs = tuple(a for a in goal.assumptions if a.depth <= 2 and a.op != "=")
    with suppress(DeriveError):
        return translated(
            goal.symbols, goal.integers, lambda t: next(zeros(t, gap(comparison), x), None), signs
        )
    return None


def zeros(translation: Translation, term: Term, x: str) -> Iterator[Term]:
    value = generic(translation, term)
    if value is not None and not value.top.is_zero():
        for factor, _ in Poly(value.top).factors[1]:
            if (found := zero(translation, factor.raw, x)) is not None:
                yield ratio_term(translation, found)


def zero(translation: Translation, raw: Raw, x: str) -> Ratio | None:
    ring, atoms = translation.ring, translation.atoms
    places = [v for v in Poly(raw).variables if depends(translation, [v], x)]
    groups = grouped(raw, places)
    kinds = {atoms.atoms[v].kind if v in atoms.atoms else "symbol" for v in places}
    if kinds == {"log"} and all(sum(key) <= 1 for key in groups):
        return _logarithms(translation, raw, places, x)
    if len(groups) != 2:
        return None
    (first, a), (second, b) = sorted(groups.items(), reverse=True)
    level = Ratio.reduced(-b, a)
    if level.constant is not None and level.constant < 0 and kinds != {"symbol"}:
        return None
    if kinds == {"symbol"}:
        order = first[0] - second[0]
        return level if order == 1 else atoms.magnitude(level, Fraction(1, order))
    if kinds == {"root"} and len(places) == 1 and second == (0,):
        root = atoms.atoms[places[0]].detail
        assert isinstance(root, int)
        return zero(translation, (inside(translation, places[0]) ** first[0] - level**root).top, x)
    if not kinds <= {"exp", "symbol"}:
        return None
    exponent = -atoms.log(level)
    for v, j, k in zip(places, first, second, strict=True):
        own = atoms.atoms[v].arguments[0] if v in atoms.atoms else atoms.log(ring.variable(v))
        exponent += ring.number(j - k) * own
    return zero(translation, exponent.top, x)


def _logarithms(translation: Translation, raw: Raw, places: list[int], x: str) -> Ratio | None:
    unit, gathered = raw.derivative(places[0]), translation.ring.number(1)
    for v in places:
        times = Ratio.reduced(raw.derivative(v), unit).constant
        if times is None or times.denominator != 1 or abs(times) > 4:
            return None
        gathered *= inside(translation, v) ** int(times)
    level = translation.atoms.exp(Ratio.reduced(-raw.subs(dict.fromkeys(places, 0)), unit))
    return zero(translation, (gathered - level).top, x)
