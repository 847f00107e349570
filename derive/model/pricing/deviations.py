"""The global best-response test: bounds on a firm's profit over every price it could charge.

A firm that moves its price moves the customers' full cost u. Given u, its rivals' flows are
explicit, its own flow x is the rest of the demand, and its price is u less its wait. So the
search runs over u, by branch and bound in ball arithmetic. Rivals lose their last customer at
different u, and the profit can have several peaks.

In x the profit H has the slope u - x/T - (x*W)' and the curvature -2/T + 2*x*Q/T^3 - (x*W)'',
where T and Q are the sums of s^2/k and s^3/k^2 over the rivals that have customers, and s is idle
capacity. Where a rival drops out, the slope jumps down.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import count

from flint import arb, ctx

from derive.model.pricing.balls import Ball, Imprecise, ball, middle
from derive.model.pricing.servers import Queue

_PIECES = 20_000  # that one firm's search may examine
_POLISH = 200  # further steps towards the best offer, once a better one is known
Span = tuple[Fraction, Fraction | None]  # of full costs; None is infinity


class Sums:
    """One ball for each firm, with quick access to the sum over a firm's rivals."""

    def __init__(self, parts: list[Ball]) -> None:
        self.parts, self.total = parts, sum(parts)

    def without(self, firm: int) -> Ball:
        return self.total - self.parts[firm]


class Market:
    """Firms at fixed prices. What is computed at one full cost serves every firm's search."""

    def __init__(self, queues: Sequence[Queue], demand: Fraction, prices: Sequence[Ball]) -> None:
        self.queues, self.demand, self.prices = queues, demand, prices
        self.capacity = sum(queue.server.rate for queue in queues)
        self.loads, self.sums = cache(self._loads), cache(self._sums)
        self.receipts, self.scatter = cache(self._receipts), cache(self._scatter)
        self.by_size = sorted(range(len(queues)), key=lambda firm: -queues[firm].server.rate)

    def captive(self, firm: int) -> Fraction:
        """The demand less the rivals' capacity. If positive, the firm keeps it at any price."""
        return self.demand - self.capacity + self.queues[firm].server.rate

    def _loads(self, cost: Fraction) -> tuple[Sums, list[Ball]]:
        u = ball(cost)
        pairs = [q.load(u - price) for q, price in zip(self.queues, self.prices, strict=True)]
        return Sums([flow for flow, _ in pairs]), [idle for _, idle in pairs]

    def _sums(self, low: Fraction, high: Fraction) -> tuple[Sums, Sums, Sums]:
        """The terms of a lower bound on T, and of upper bounds on T and Q, between two costs."""
        least, most, cubes = [], [], []
        u, v, zero = ball(low), ball(high), arb(0)
        idles = self.loads(low)[1], self.loads(high)[1]
        for queue, price, large, small in zip(self.queues, self.prices, *idles, strict=True):
            least.append(small * small / queue.k if price <= u else zero)
            most.append(zero if price >= v else large * large / queue.k)
            cubes.append(most[-1] * large / queue.k)
        return Sums(least), Sums(most), Sums(cubes)

    def _scatter(self, low: Fraction, reference: int) -> tuple[Sums, Sums, Sums]:
        """From this cost on: the capacity that is surely in use, and upper bounds on s and on
        s*(w - w')^2, where w = s/k and w' belongs to a firm that surely has customers.

        As 1/w is u - price + k/rate, the difference of two w is their product times a constant.
        """
        u, idles = ball(low), self.loads(low)[1]
        pairs = list(zip(self.queues, self.prices, strict=True))
        offsets = [price - queue.k / queue.rate for queue, price in pairs]
        base, squares = idles[reference] / self.queues[reference].k, []
        for queue, idle, offset in zip(self.queues, idles, offsets, strict=True):
            gap = base * idle / queue.k * (offset - offsets[reference])
            squares.append(idle * gap * gap)
        used = [queue.rate if price <= u else arb(0) for queue, price in pairs]
        return Sums(used), Sums(idles), Sums(squares)

    def _receipts(self, cost: Fraction) -> Sums:
        """Bounds on u*s from this cost on: it is monotone in u, and tends to k."""
        u, idles = ball(cost), self.loads(cost)[1]
        return Sums(
            [
                queue.k.max(u.max(price) * idle)
                for queue, price, idle in zip(self.queues, self.prices, idles, strict=True)
            ]
        )


@dataclass(frozen=True)
class Offer:
    """A firm's price and profit at one full cost."""

    price: Ball
    profit: Ball


class Deviations:
    """The prices open to one firm, whose rivals can carry the whole demand."""

    def __init__(self, market: Market, firm: int) -> None:
        self.market, self.firm, self.queue = market, firm, market.queues[firm]
        self.demand = ball(market.demand)

    def flow(self, cost: Fraction) -> Ball:
        return (self.demand - self.market.loads(cost)[0].without(self.firm)).max(0)

    def offer(self, cost: Fraction) -> Offer:
        """A flow that the firm may be unable to carry counts as no offer."""
        flow = self.flow(cost)
        if not flow < self.queue.rate:
            return Offer(arb(0), arb(0))
        price = ball(cost) - self.queue.wait(flow)
        return Offer(price, price * flow)

    def better(self, cost: Ball, profit: Ball, stationary: bool) -> Offer | None:
        """An offer that surely beats the profit earned at this cost, or None if surely none does.

        No finite search separates the profit from its neighbours. So None needs the profit to be
        `stationary`, concave around the cost, and bounded strictly lower everywhere else.
        """
        centre = middle(cost)
        spans: list[Span] = [(Fraction(0), centre), (centre, None)]
        for halvings in range(1, ctx.prec // 3):
            low, high = (centre * (1 + Fraction(side, 2**halvings)) for side in (-1, 1))
            if stationary and ball(low) < cost < ball(high) and self._concave(low, high):
                spans = [(Fraction(0), low), (high, None)]
                break
            if any(self.offer(end).profit > profit for end in (low, high)):
                spans = [(Fraction(0), low), (low, high), (high, None)]
                break
        found, polish = None, _POLISH
        for best, ceiling in self._narrowing(spans):
            if ceiling < profit:
                return None
            if best.profit > profit:
                found, polish = best, polish - 1
                if not polish or ceiling - best.profit < (best.profit - profit) / 100:
                    break
        if found is None:
            raise Imprecise
        return found

    def best(self, cost: Ball, bits: int) -> Offer:
        """An offer whose profit is within a factor 1 + 2^-bits of the supremum."""
        for best, ceiling in self._narrowing([(Fraction(0), middle(cost)), (middle(cost), None)]):
            if ceiling <= best.profit * (1 + arb(2) ** -bits):
                return best
        raise Imprecise

    def _narrowing(self, spans: Sequence[Span]) -> Iterator[tuple[Offer, Ball]]:
        """Ever better offers, each with a bound on the profit over all the spans."""
        heap: list[tuple[Ball, int, Span]] = []
        order, best = count(), Offer(arb(0), arb(0))
        for _ in range(_PIECES // 2):
            for low, high in spans:
                offer = self.offer(low)
                best = offer if offer.profit.lower() > best.profit.lower() else best
                ceiling = self._tail(low) if high is None else self._ceiling(low, high)
                if not ceiling.is_finite():
                    return
                heapq.heappush(heap, ((-ceiling).lower(), next(order), (low, high)))
            bound, _, (low, high) = heapq.heappop(heap)
            yield best, -bound
            if high is not None and (high - low) * 2 ** (ctx.prec - 16) < high:
                return
            cut = 2 * low if high is None else (low + high) / 2
            spans = [(low, cut), (cut, high)]

    def _tail(self, low: Fraction) -> Ball:
        """From `low` on the profit is at most u*x, which is u*captive + the sum of u*s."""
        if self.flow(low).is_zero():
            return arb(0)
        captive = ball(self.market.captive(self.firm) * low)
        return (captive + self.market.receipts(low).without(self.firm)).max(0)

    def _ceiling(self, low: Fraction, high: Fraction) -> Ball:
        """The flow falls as the cost grows, and the price rises; the slope tightens that bound."""
        queue, most, least = self.queue, self.flow(low), self.flow(high)
        if least >= queue.rate:
            return arb(0)
        wait = queue.wait(least) if least < queue.rate else 0
        ceiling = most.min(queue.rate) * (ball(high) - wait).max(0)
        if not most < queue.rate:
            return ceiling
        # A concave profit lies below its tangents, so the slopes at the two ends are enough.
        near, far = (high, low) if self._concave(low, high) else (low, high)
        large = self.market.sums(near, high)[1].without(self.firm)
        small = self.market.sums(low, far)[0].without(self.firm)
        if large > 0 and least > 0:
            steepest = ball(high) - least / large - queue.marginal_wait(least)
            ceiling = ceiling.min(self.offer(high).profit + steepest.max(0) * (most - least))
        if small > 0:
            flattest = ball(low) - most / small - queue.marginal_wait(most)
            ceiling = ceiling.min(self.offer(low).profit - flattest.min(0) * (most - least))
        return ceiling.max(0)

    def _concave(self, low: Fraction, high: Fraction) -> bool:
        """Whether x*Q - T^2 < T^3 * (x*W)''/2 throughout."""
        market, queue, firm = self.market, self.queue, self.firm
        small, large, cubes = (sums.without(firm) for sums in market.sums(low, high))
        idle = queue.rate - self.flow(high)
        if not (small > 0 and idle > 0):
            return False
        own, scale = queue.k * queue.rate / (idle * idle * idle), small * small * small
        if self.flow(low) * cubes < scale * (1 / large + own):
            return True
        # x*Q and T^2 nearly cancel if the rivals are nearly alike. But x is the demand less the
        # capacity in use, plus the sum S of the s; and S*Q - T^2 is S^2 times the variance of w.
        reference = market.by_size[market.by_size[0] == firm]
        if not market.prices[reference] <= ball(low):
            return False
        used, idles, squares = (sums.without(firm) for sums in market.scatter(low, reference))
        excess = self.demand - used
        first = excess.max(0) * cubes + excess.min(0) * small * small / idles
        return bool(first + idles * squares < scale * own)
