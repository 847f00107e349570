"""The signs that terms show at many points, in floating point. They only propose."""

import math
from collections.abc import Sequence

import numpy as np

from derive.check.goal import unfolded
from derive.check.meaning.unfolding import unfold
from derive.core.functions import And, defined
from derive.core.operators import WEAKER
from derive.core.statement import Point, Statement
from derive.core.term import ONE, Term, symbol
from derive.search.base.budget import Budget
from derive.search.context import Context
from derive.search.points.floats import Floats
from derive.search.points.screening import Screen

_SAMPLES, _TAME = 6000, 1e4


def sampled(context: Context, names: frozenset[str], seen: Sequence[Point] = ()) -> Floats:
    """Values of these symbols that meet the context: some thousands, and those `seen` before."""
    claim = And(*(defined(symbol(name)) for name in sorted(names)))
    goal = unfolded(Statement(claim, context.assumptions, context.integers))
    screen = Screen(goal, [a for a in goal.assumptions if a.op == "="], Budget(math.inf))
    rows = np.vstack(
        [screen.grid(_SAMPLES // 8), screen.feasible(_SAMPLES // 8), screen.scattered(_SAMPLES)]
    )
    sizes = np.where(rows == 0, 1, np.abs(rows))
    rows = rows[((sizes < _TAME) & (sizes > 1 / _TAME)).all(axis=1) & (screen.scores(rows) < 2)]
    for strict in (a for a in goal.assumptions if a.op in WEAKER):  # rounding rules at its edge
        rows = rows[screen.floats(rows)(strict) > 1 / _TAME]
    closed = Floats({}, 1)
    known = [[closed(unfold(point.get(name, ONE)))[0] for name in screen.names] for point in seen]
    return screen.floats(np.vstack([rows, *known]))


def seen_sign(floats: Floats, term: Term) -> int:
    """1 or -1 if a term has that sign at every sample, and there are enough of them. Else 0."""
    found = floats(unfold(term))
    signs = np.sign(found[np.isfinite(found) & (np.abs(found) > 1e-9)])
    vanishes = term.op != "^" and (found == 0).mean() > 0.002
    return int(signs[0]) if len(signs) > 50 and not vanishes and (signs == signs[0]).all() else 0
