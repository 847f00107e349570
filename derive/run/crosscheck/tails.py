"""Limits and long sums, from finitely many values. These are estimates: each comes with a
generous error, and is `Unknown` unless it has visibly converged.
"""

from collections.abc import Callable
from itertools import accumulate, pairwise
from math import comb, inf, prod

from flint import fmpq
from mpmath import mp, mpf

from derive.run.crosscheck import intervals, jets
from derive.run.crosscheck.intervals import ZERO, Imprecise, Real, Undefined, Unknown, middle, size
from derive.run.crosscheck.jets import Number, Value

DIRECT_TERMS = 2_000  # a longer sum is extrapolated
NEAR_TERMS = 300
# A term of a sum, with the outcome of every comparison that was made to compute it.
Summand = Callable[[int], tuple[Number, list[int]]]


def series(summand: Summand, first: int, scale: int) -> Number:
    """The sum of the terms from `first` on. `scale` is the size in bits of the numbers in them."""
    far = abs(first) + (1 << 64 + scale)
    try:
        remote, branches = summand(far**2)
    except Unknown:  # as when the terms are products, of which no remote one can be computed
        return _near(summand, first)
    earlier, later = jets.base(summand(far)[0]), jets.base(remote)
    # Acceleration would sum a divergent series too, so the terms must fall faster than 1/i.
    if 256 * far * size(later) > size(earlier):
        if intervals.sign(later) and size(later) >= size(earlier):
            raise Undefined("the series diverges")
        raise Unknown("the series converges slowly, or not at all")
    head: Number = ZERO
    for start in range(first, first + DIRECT_TERMS):
        term, taken = summand(start)
        if taken == branches:
            return head + _tail(summand, start, branches, slow=True)
        head = intervals.fitted(head + term)
    raise Unknown("the terms of a series do not settle on one formula")


def _near(summand: Summand, first: int) -> Number:
    """The sum of a series whose terms are soon seen to fall at least geometrically."""
    total: Number = ZERO
    sizes = [mpf(0)] * 8
    for index in range(first, first + NEAR_TERMS):
        term = summand(index)[0]
        total, sizes = intervals.fitted(total + term), [*sizes[1:], size(jets.base(term))]
        falling = all(b <= 0.95 * a for a, b in pairwise(sizes))
        if falling and sizes[-1] < mp.ldexp(size(jets.base(total)), -min(mp.prec, 400) // 2):
            return jets.across([total, term], lambda c: intervals.widened(c[0], 1000 * size(c[1])))
    raise Unknown("a series has not converged")


def factorial(n: int) -> Real:
    if n <= DIRECT_TERMS:
        return fmpq(prod(range(1, n + 1)))
    if n.bit_length() > 2000:
        raise Unknown("a factorial is too large")
    value = mp.factorial(n)
    return intervals.between(
        value - mp.ldexp(value, 4 - mp.prec), value + mp.ldexp(value, 4 - mp.prec)
    )


def binomial(n: int, k: int) -> Real:
    if min(k, n - k) <= DIRECT_TERMS:
        return fmpq(comb(n, k))
    return factorial(n) * intervals.inverse(factorial(k) * factorial(n - k))


def long_sum(summand: Summand, first: int, last: int) -> Number:
    """The difference of two geometric tails, which is right even if they diverge."""
    branches = summand(last)[1]
    return _tail(summand, first, branches, False) - _tail(summand, last + 1, branches, False)


def _tail(summand: Summand, start: int, branches: list[int], slow: bool) -> Number:
    terms: list[Number] = []
    methods = [(7, _shanks), (21, _shanks), (min(mp.dps, 200), _levin)]
    for count, method in methods if slow else methods[:2]:
        for index in range(start + len(terms), start + count):
            term, taken = summand(index)
            if taken != branches:
                raise Unknown("the terms of a sum do not follow one formula")
            terms.append(term)
        try:
            return jets.across(terms, method)
        except Imprecise:
            continue
    raise Unknown("a series has not converged")


def _shanks(terms: list[Real]) -> Real:
    """Wynn's epsilon algorithm, which ends exactly on polynomials times geometric sequences."""
    column = list(accumulate(terms))
    before: list[Real] = [ZERO] * len(column)
    while len(column) >= 3:
        gaps = [b - a for a, b in pairwise(column)]
        if (len(terms) - len(column)) % 2 == 0 and not any(map(intervals.sign, gaps[-3:])):
            return intervals.widened(column[-1], 1000 * max(map(size, gaps[-3:])))
        # A zero among the first terms spoils only the entries that depend on it.
        skip = max((k + 1 for k, gap in enumerate(gaps) if not intervals.sign(gap)), default=0)
        pairs = list(zip(before[1:], gaps, strict=False))[skip:]
        following = [intervals.fitted(old + intervals.inverse(gap)) for old, gap in pairs]
        before, column, terms = column[skip:], following, terms[skip:]
    raise Imprecise("a series has not converged")


def _levin(terms: list[Real]) -> Real:
    """Levin's u-transform, for terms such as 1/i^2 and rho^i/i."""
    values = [middle(term) for term in terms]
    while values and not values[0]:
        del values[0]
    if len(values) < 10 or not all(values):
        raise Imprecise("a series has not converged")
    with mp.workprec(2 * mp.prec):
        found = [_transformed(values[: len(values) - k]) for k in (0, 1, len(values) // 8)]
    error = max(abs(other - found[0]) for other in found) + mp.ldexp(abs(found[0]), -mp.prec // 2)
    if error > abs(found[0]) / 10**12:
        raise Imprecise("a series has not converged")
    return intervals.between(found[0] - 1000 * error, found[0] + 1000 * error)


def _transformed(values: list[mpf]) -> mpf:
    k = len(values) - 1
    binomials = accumulate(range(k), lambda c, j: -c * (k - j) // (j + 1), initial=1)
    weights = [c * (j + 1) ** (k - 2) / values[j] for j, c in enumerate(binomials)]
    return mp.fdot(weights, list(accumulate(values))) / mp.fsum(weights)


def limit(f: Callable[[fmpq], Value], side: int, scale: int) -> Value:
    """The limit of `f` at zero, which may be a float infinity.

    `scale` is the size in bits of the numbers in `f`: a step must be small beside them all.
    """
    found = []
    for direction in [side] if side else [1, -1]:
        try:
            found.append(_one_sided(f, direction, mp.prec // 2 + 2 * scale))
        except Undefined:
            continue
    if not found:
        raise Unknown("the function is undefined near the limit point")
    a, b = found[0], found[-1]
    if a != b if isinstance(a, float) or isinstance(b, float) else intervals.sign(jets.base(a - b)):
        raise Undefined("the limits from the two sides differ")
    return a


def _one_sided(f: Callable[[fmpq], Value], direction: int, depth: int) -> Value:
    # The factors keep the steps out of phase with a function such as floor.
    steps = [fmpq(7, 23 << depth), fmpq(13, 19 << 2 * depth), fmpq(5, 11 << 3 * depth)]
    with mp.workprec(12 * depth):
        found = [f(direction * h) for h in steps]
    values = [value for value in found if not isinstance(value, float)]
    if len(values) < len(found):
        raise Unknown("a limit of infinite values")
    plain = list(map(jets.base, values))
    signs = set(map(intervals.sign, plain))
    if signs in ({1}, {-1}):
        a, b, c = map(size, plain)
        if b > 256 * a and c > 256 * b and c > mp.ldexp(1, depth // 2):
            return inf if signs == {1} else -inf

    def settled(column: list[Real]) -> Real:
        early, late = size(column[1] - column[0]), size(column[2] - column[1])
        if intervals.sign(column[2] - column[1]) and late > early / 2**16:
            raise Unknown("a limit converges slowly, or not at all")
        return intervals.widened(column[2], 1000 * late)

    return jets.across(values, settled)
