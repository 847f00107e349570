"""The optimal revenue by a plain search over the rate, with no cubic and no range of S_p."""

from collections.abc import Callable

from mpmath import mp, mpf

from derive import Term
from derive.papers.surplus import model as m


def optimal_revenue(evaluate: Callable[[Term], mpf]) -> mpf:
    """Golden-section search. At each rate the secondary class waits as little as is allowed."""
    lp, mu, psi, a, b, c, promised = map(evaluate, (m.lp, m.mu, m.psi, m.a, m.b, m.c, m.S_p))

    def revenue(x: mpf) -> mpf:
        residual = (lp + x) * psi / mu**2
        work = (lp + x) * residual / (1 - (lp + x) / mu)
        least_waiting = max(x * residual / (1 - x / mu), work - lp * promised)
        return (x * (a - x) - c * least_waiting) / b

    # Above this rate even static priority to the primary class breaks the promise.
    low, high = mp.zero, min(mu - lp, promised * mu * (mu - lp) / psi - lp)
    if high <= 0:
        return mp.zero
    shrink = 1 / mp.phi
    inner, best = high * shrink, revenue(high * shrink)
    for _ in range(3 * mp.dps):
        other = low + (high - low) * (1 - shrink if 2 * inner > low + high else shrink)
        if (earned := revenue(other)) > best:
            inner, other, best = other, inner, earned
        low, high = (other, high) if other < inner else (low, other)
    return max(best, mp.zero)
