"""A small simplex method. Floats find the support, and exact arithmetic finds the weights."""

import math

from flint import fmpz_mat

from derive.search.base.budget import Budget

Row = dict[int, int]
TOLERANCE = 1e-9


def feasible(
    at_most: list[Row], equal: list[Row], gain: Row, budget: Budget, columns: int
) -> list[int] | None:
    """Integers w >= 0 with `at_most . w <= 0`, `equal . w = 0` and `gain . w > 0`, if found."""
    rows = [*at_most, *equal, *({k: -c for k, c in row.items()} for row in equal)]
    live = _live_columns(rows, set(range(columns)))
    rows = [row for row in rows if any(c > 0 and k in live for k, c in row.items())]
    if all(gain.get(k, 0) <= 0 for k in live):
        return None
    dense = [[row.get(k, 0) for k in live] for row in rows]
    vertex = _vertex(dense, [gain.get(k, 0) for k in live], budget)
    if vertex is None:
        return None
    support, tight = vertex
    system = [[dense[r][k] for k in support] for r in tight] or [[0] * len(support)]
    basis, count = fmpz_mat(system).nullspace()
    if count != 1:
        return None
    ray = [int(basis[k, 0]) for k in range(len(support))]
    weights = [0] * columns
    for k, w in zip(support, ray, strict=True):
        weights[live[k]] = (w if sum(ray) > 0 else -w) // math.gcd(*ray)

    def total(row: Row) -> int:
        return sum(c * weights[k] for k, c in row.items())

    valid = min(weights) >= 0 and total(gain) > 0 and all(total(row) <= 0 for row in rows)
    return weights if valid else None


def _live_columns(rows: list[Row], live: set[int]) -> list[int]:
    """Drop the columns that some row forces to zero."""
    before = None
    while before != len(live):
        before = len(live)
        for row in rows:
            if all(c > 0 for k, c in row.items() if k in live):
                live.difference_update(row)
    return sorted(live)


def _vertex(
    rows: list[list[int]], gain: list[int], budget: Budget
) -> tuple[list[int], list[int]] | None:
    """The basic columns and the tight rows of a vertex with positive gain and sum 1."""
    import numpy as np

    width = len(gain)
    scaled = [[c / max(map(abs, row)) for c in row] for row in (*rows, [1] * width, gain)]
    table = np.zeros((len(scaled), width + 1))
    table[:, :width], table[-2, -1] = scaled, 1
    table[-1] *= -1
    # Distinct tiny right-hand sides keep the method from cycling at the origin.
    table[:-2, -1] = 1e-11 * (1 + np.arange(len(rows)) * 0.618 % 1)
    outside, inside = list(range(width)), list(range(width, width + len(rows) + 1))
    for _ in range(4 * width + 50):
        budget.spend(10 + table.size // 1500)
        column = int(table[-1, :-1].argmin())
        if table[-1, column] > -TOLERANCE:
            break
        entries = table[:-1, column]
        ratios = np.where(
            entries > TOLERANCE, table[:-1, -1] / np.maximum(entries, TOLERANCE), np.inf
        )
        row = int(ratios.argmin())
        if not np.isfinite(ratios[row]):
            return None
        pivot, own = table[row, column], table[:, column].copy()
        line = table[row] / pivot
        table -= np.outer(own, line)
        table[row], table[:, column] = line, -own / pivot
        table[row, column] = 1 / pivot
        outside[column], inside[row] = inside[row], outside[column]
    if table[-1, -1] < 1e-7:
        return None
    tight = [k - width for k in outside if width <= k < width + len(rows)]
    return sorted(k for k in inside if k < width), tight
