"""Sums over a birth-death chain with numbers for rates, by a route that has no closed form in it.

The balance equations are solved from state 0 upward, and the chain is cut off where its tail is
below the working precision. Blocks of equal rates are doubled, so heavy traffic costs little.
"""

from collections.abc import Callable, Sequence
from math import comb

import mpmath
from mpmath import mpf

from derive.check.meaning.series import parts
from derive.core.term import ONE, Term, number, substitute
from derive.model.base.algebra import Evaluate
from derive.model.chains.schedule import Schedule

MAX_DOUBLINGS = 20_000


class Unsolvable(Exception):
    """The numbers at this point describe no stable chain."""


def block(ratio: mpf, count: int | None, degree: int) -> tuple[list[mpf], mpf]:
    """The sums of j^k * ratio^j over 0 <= j < count for k <= degree, and ratio^count.

    With no count, states are added until more of them change nothing.
    """
    sums, power, size = [mpmath.mpf(0)] * (degree + 1), mpmath.mpf(1), 0
    if count is None and abs(ratio) >= 1:
        raise Unsolvable
    for bit in bin(count)[2:] if count is not None else "1" + "0" * MAX_DOUBLINGS:
        sums = [
            sums[k] + power * sum(comb(k, m) * size ** (k - m) * sums[m] for m in range(k + 1))
            for k in range(degree + 1)
        ]
        power, size = power * power, 2 * size
        if bit == "1":
            sums = [total + size**k * power for k, total in enumerate(sums)]
            power, size = power * ratio, size + 1
        if count is None and size > degree and abs(power) * size**degree < mpmath.eps**2:
            break
    return sums, power


def stationary_mean(
    schedules: Sequence[Schedule],
    moves: Callable[..., tuple[mpf, mpf]],
    reward: Schedule,
    pay: Callable[[list[Term], Term], Term],
    state: Term,
    evaluate: Evaluate,
) -> mpf:
    """The mean of a reward. `moves` gives the rates up from a state and back down to it, and
    `pay` what is earned there, from the values of the schedules and of the reward.
    """
    tables = [
        [(_integer(evaluate(s)), v) for s, v in zip(t.starts, t.values, strict=True)]
        for t in (*schedules, reward)
    ]
    if any(start < 0 for start, _ in tables[-1]):
        raise Unsolvable
    edges = sorted({max(0, start) for table in tables for start, _ in table})
    weight, mass, total = mpmath.mpf(1), mpmath.mpf(0), mpmath.mpf(0)
    for start, stop in zip(edges, [*edges[1:], None], strict=True):
        *rates, paid = ([v for first, v in table if first <= start][-1] for table in tables)
        up, down = moves(*map(evaluate, rates))
        if up < 0 or (up and down <= 0):
            raise Unsolvable
        ratio = up / down if up else mpmath.mpf(0)
        count = 1 if not up else None if stop is None else stop - start
        shifted = substitute(pay(rates, paid), {state.value: number(start) + state})
        for (base, degree), coefficient in (parts(shifted, state.value) or {}).items():
            growth = ratio if base is ONE else ratio * evaluate(base)
            total += weight * evaluate(coefficient) * block(growth, count, degree)[0][degree]
        (size,), power = block(ratio, count, 0)
        mass, weight = mass + weight * size, weight * power
        if not up:
            break
    return total / mass


def _integer(state: mpf) -> int:
    if abs(state - mpmath.nint(state)) > mpmath.sqrt(mpmath.eps):
        raise Unsolvable
    return int(mpmath.nint(state))
