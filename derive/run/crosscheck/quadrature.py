"""Integrals over (0, 1), from finitely many values. Like those of `tails`, these are estimates."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count, pairwise

from mpmath import mp, mpf
from mpmath.calculus.quadrature import GaussLegendre

from derive.run.crosscheck import intervals, jets
from derive.run.crosscheck.intervals import (
    ZERO,
    Imprecise,
    Interval,
    Real,
    Undefined,
    Unknown,
    size,
)
from derive.run.crosscheck.jets import Jet, Number, Value

# A value, with the outcome of every comparison that was made to compute it.
Integrand = Callable[[mpf], tuple[Number, list[int]]]
Nodes = list[tuple[mpf, mpf]]  # places in (0, 1), with their weights
PROBES = 13
MOST_PIECES = 24
STEPS_PER_BIT = 1_500  # of evaluation, for an integral with those inside it


def placed(a: Value, b: Value, r: Interval) -> tuple[Number, Number]:
    """The point at the share `r` of the way from a to b, and its derivative in `r`."""
    if not isinstance(a, float) and not isinstance(b, float):
        return a + (b - a) * r, b - a
    place: Number = ZERO
    stretch: Number = ZERO
    for end, other, side in ((a, 1 - r, -1), (b, r, 1)):
        if isinstance(end, float):
            sign, rest = (1 if end > 0 else -1), intervals.inverse(1 - other)
            place, stretch = place + sign * other * rest, stretch + side * sign * rest * rest
        else:
            place += end
    return place, stretch


def integral(f: Integrand, bits: int) -> Number:
    """Piece by piece, between the places where the formula of the integrand changes."""
    cached = cache(f)
    cuts = list(_changes(cached, bits))
    pieces = zip([mp.zero, *(b for _, b in cuts)], [*(a for a, _ in cuts), mp.one], strict=True)
    parts = [_piece(cached, low, high, bits) for low, high in pieces]
    if cuts and any(isinstance(part, Jet) for part in parts):
        raise Unknown("a kink or a jump may move with the variable of a derivative")
    return sum(parts[1:], parts[0])


def _changes(f: Integrand, bits: int) -> Iterator[tuple[mpf, mpf]]:
    """Narrow brackets around each place where a comparison changes its outcome."""

    def formula(r: mpf) -> list[int] | None:
        try:
            return f(r)[1]
        except Undefined:
            return None

    edge, found = mp.ldexp(1, -bits), 0
    probes = [edge, *((k + mp.euler) / PROBES for k in range(PROBES)), 1 - edge]
    if sum(formula(r) is None for r in probes) > 2:
        raise Undefined("the integrand is undefined on a part of the range")
    for low, end in pairwise(probes):
        while formula(low) != formula(end):
            high = end
            while high - low > mp.ldexp(edge, -32):  # what is left out may be a tall peak
                middle = low + (high - low) * mp.euler  # off the simple points, where poles lie
                low, high = (middle, high) if formula(middle) == formula(low) else (low, middle)
            if (found := found + 1) > MOST_PIECES:
                raise Unknown(f"an integrand has more than {MOST_PIECES} pieces")
            yield low, high
            low = high


def _piece(f: Integrand, low: mpf, high: mpf, bits: int) -> Number:
    """Gauss's rule is quick if the function is smooth; the tanh-sinh rule copes with its ends."""
    for rule, levels in ((_gauss, range(1, 5)), (_tanh_sinh, range(2, 3 + bits.bit_length()))):
        sums: list[Number] = []
        for level in levels:
            try:
                terms = [
                    f(low + (high - low) * r)[0] * intervals.between(*[w * (high - low)] * 2)
                    for r, w in rule(level, bits)
                ]
            except Undefined as error:
                raise Unknown(f"the integrand has a gap: {error}") from None
            sums.append(sum(terms, ZERO))
            if len(sums) > 1:
                edges = terms[-2:] if rule is _tanh_sinh else []
                scale = sum(size(part) for term in terms for part in jets.reals(term))
                try:
                    return jets.across([*sums[-2:], *edges], partial(_settled, scale, bits))
                except Imprecise:
                    continue
    raise Unknown("an integral converges slowly, or not at all")


def _settled(scale: mpf, bits: int, column: list[Real]) -> Real:
    """The later of two sums, if they agree and the outermost terms are negligible."""
    before, last, *edges = column
    error = max(map(size, [last - before, *edges]))
    if error > mp.ldexp(scale, -bits - 10):
        raise Imprecise("an integral has not converged")
    return intervals.widened(last, mp.ldexp(scale, -bits - 8))


@cache
def _gauss(level: int, bits: int) -> Nodes:
    return [((1 + x) / 2, w / 2) for x, w in GaussLegendre(mp).calc_nodes(level, mp.prec)]


@cache
def _tanh_sinh(level: int, bits: int) -> Nodes:
    """The outermost two come last."""
    nodes, step = [], mp.ldexp(1, -level)
    for k in count():
        r = 1 / (1 + mp.exp(mp.pi * mp.sinh(k * step)))
        if r < mp.ldexp(1, 24 - mp.prec):
            break
        weight = step * mp.pi * mp.cosh(k * step) * r * (1 - r)
        nodes += [(r, weight), (1 - r, weight)][: 2 if k else 1]
    return nodes
