"""Sums over a range of levels, by finding what they telescope to."""

from collections.abc import Iterator
from typing import NamedTuple

from derive.check.polynomials.polynomial import Ratio, Raw, coefficients
from derive.core.term import Term
from derive.model.chains.exact.field import Field, Uncovered, over, places


class Wave(NamedTuple):
    """A polynomial in the level, times `base` to the power of the level."""

    base: Ratio
    polynomial: Ratio


def waves(field: Field, x: Ratio, n: Term) -> list[Wave]:
    """A function of the level `n` as a sum of waves with different bases."""
    varying = [place for place, (_, exponent) in field.powers.items() if exponent is n]

    def parts(raw: Raw, waiting: list[int]) -> Iterator[Wave]:
        if not waiting:
            yield Wave(field.one, field.whole(raw))
            return
        for times, part in enumerate(coefficients(raw, waiting[0])):
            for base, rest in () if part.is_zero() else parts(part, waiting[1:]):
                yield Wave(base * field.powers[waiting[0]][0] ** times, rest)

    (unit, divisor), *others = parts(x.bottom, varying)
    found: list[Wave] = []
    for base, part in () if x.top.is_zero() else parts(x.top, varying):
        opaque = (k for k in places(part.top) if field.meanings[k] is not n)
        foreign = any(n.value in field.meanings[k].free for k in opaque)
        if others or foreign or field.depends(divisor.top * base.top * unit.top, n):
            raise Uncovered(
                "over a symbolic or endless range of levels, a reward must be made of polynomials "
                f"in `{n}` and powers such as `z**{n}`"
            )
        base, part = field.simplest(over(base, unit)), over(part, divisor)
        for same in (wave for wave in found if field.is_zero(wave.base - base)):
            found.remove(same)
            part += same.polynomial
            break
        found.append(Wave(base, part))
    return found


def telescoped(field: Field, x: Ratio, up: Ratio, down: Ratio, n: Term) -> tuple[Ratio, Ratio]:
    """For a polynomial `x` and a sequence with `h(n + 1)/h(n) = up/down`, polynomials `p` and
    `rest` with `x*h = rest*h + p(n + 1)*h(n + 1) - p*h`. The rest has the least degree.
    """
    level, place = field.atom(n), field.place(n)
    before, found = field.setting(down, place, level - field.one), field.zero
    for k in reversed(range(len(field.polynomial(x, n)) + 1)):
        image = (level + field.one) ** k * up - level**k * before
        leading = [(d, c) for d, c in enumerate(field.polynomial(image, n)) if not field.is_zero(c)]
        own = field.polynomial(x, n)
        if leading and leading[-1][0] < len(own):
            times = over(own[leading[-1][0]], leading[-1][1])
            x, found = x - times * image, found + times * level**k * before
    return found, x


def geometric(field: Field, x: Ratio, n: Term, start: Ratio, stop: Ratio | None) -> Ratio:
    """The sum of waves over `start <= n < stop`. With no stop, they must die away."""
    result = field.zero
    for base, polynomial in waves(field, x, n):
        partial = telescoped(field, polynomial, base, field.one, n)[0]
        for end, sign in ((start, -field.one), (stop, field.one)):
            if end is not None:
                value = field.setting(partial, field.place(n), end)
                result += sign * value * field.power(base, end)
    return result
