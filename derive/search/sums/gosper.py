"""Gosper's algorithm, with Zeilberger's unknown multiples, on normal forms."""

from collections.abc import Sequence

from derive.check.polynomials.polynomial import Ratio, Raw, coefficients, composed
from derive.search.base.budget import Budget

MAX_SHIFT = 12  # between two factors that are matched
MAX_DEGREE = 16  # of the unknown polynomial


def shifted(raw: Raw, place: int, by: int) -> Raw:
    return composed(raw, place, raw.context().gen(place) + by, raw**0)


def degree(raw: Raw, place: int) -> int:
    return int(raw.degrees()[place])


def telescoped(
    step: Ratio, shares: Sequence[Ratio], place: int, budget: Budget
) -> tuple[list[Ratio], Ratio] | None:
    """Constants c and a rational R with f = c1*g1 + c2*g2 + ... + G(i) - G(i + 1), for G = R*h.

    `step` is h(i + 1)/h(i), and `shares` are f/h, g1/h, g2/h, ... The variable i has `place`.
    """
    one = below = step.top**0
    for share in shares:
        below *= share.bottom / share.bottom.gcd(below)
    a, b, c = separated(step * Ratio.reduced(below, shifted(below, place, 1)), place)
    b = shifted(b, place, -1)
    wanted, *others = (c * share.top * (below / share.bottom) for share in shares)
    reach = max(degree(p, place) for p in (wanted, *others)) - max(degree(p, place) for p in (a, b))
    if reach > MAX_DEGREE:
        return None
    powers = [one.context().gen(place) ** k for k in range(max(reach, 0) + 4)]
    columns = [b * x - a * shifted(x, place, 1) for x in powers] + others
    solution = _solved([coefficients(p, place) for p in (*columns, wanted)], budget)
    if solution is None:
        return None
    x = Ratio(0 * one, one)
    for weight, power in zip(solution, powers, strict=False):
        x += weight * Ratio(power, one)
    return solution[len(powers) :], x * Ratio.reduced(b, c * below)


def separated(ratio: Ratio, place: int) -> tuple[Raw, Raw, Raw]:
    """a, b and c with ratio = a/b * c(i + 1)/c(i), where no shift of b shares a factor with a."""
    a, b, c = ratio.top, ratio.bottom, ratio.top**0
    for by in range(1, MAX_SHIFT + 1):
        if degree(common := a.gcd(shifted(b, place, by)), place) > 0:
            a, b = a / common, b / shifted(common, place, -by)
            for back in range(1, by + 1):
                c *= shifted(common, place, -back)
    return a, b, c


def _solved(columns: list[list[Raw]], budget: Budget) -> list[Ratio] | None:
    """Weights that make the last column of the others; a weight that is not needed is 0."""
    one = columns[0][0] ** 0
    zero = Ratio(0 * one, one)
    rows = [
        [Ratio(column[k], one) if k < len(column) else zero for column in columns]
        for k in reversed(range(max(map(len, columns))))
    ]
    done: dict[int, list[Ratio]] = {}
    for j in range(len(columns) - 1):
        if usable := [row for row in rows if not row[j].top.is_zero()]:
            rows.remove(pivot := min(usable, key=lambda row: len(row[j].top)))
            unit = [entry * pivot[j] ** -1 for entry in pivot]
            for row in (*rows, *done.values()):
                if not (factor := row[j]).top.is_zero():
                    row[:] = [entry - factor * u for entry, u in zip(row, unit, strict=True)]
                    budget.spend(sum(2 + len(entry.top) // 4 for entry in row))
            done[j] = unit
    if any(not row[-1].top.is_zero() for row in rows):
        return None
    return [done[j][-1] if j in done else zero for j in range(len(columns) - 1)]
