"""Parallel M/G/1 servers at given rates, and how a stream of customers splits among them.

Each customer goes where price plus mean wait in queue is least. So there is one full cost, met
at every server that has customers, and a server whose price alone is higher has none.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx, fmpq

from derive.core.errors import InputError
from derive.model.base.algebra import exact
from derive.model.pricing.balls import Ball, Imprecise, ball, crossing


@dataclass(frozen=True)
class Server:
    """The mean wait at a flow x is `variability * x / (rate * (rate - x))`.

    `variability` is (1 + cv^2)/2 of the service time: 1 if exponential, 1/2 if constant.
    """

    rate: Fraction
    variability: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        for name in ("rate", "variability"):
            object.__setattr__(
                self, name, value := exact(getattr(self, name), f"a server's {name}")
            )
            if value <= 0:
                raise InputError(f"a server needs {name} > 0, not {value}")


@dataclass(frozen=True)
class State:
    """Balls or fractions. `stationary` is set only if every first-order condition surely holds."""

    prices: Sequence[Ball]
    flows: Sequence[Ball]
    cost: Ball
    stationary: bool


class Queue:
    """A server's formulas, in balls at the working precision."""

    def __init__(self, server: Server) -> None:
        self.server, self.rate, self.k = server, ball(server.rate), ball(server.variability)

    def wait(self, flow: Ball) -> Ball:
        return self.k * flow / (self.rate * (self.rate - flow))

    def marginal_wait(self, flow: Ball) -> Ball:
        """The derivative of flow times wait."""
        idle = self.rate - flow
        return self.wait(flow) + self.k * flow / (idle * idle)

    def load(self, wait: Ball) -> tuple[Ball, Ball]:
        """The flow and the idle capacity at which the wait is as given, or 0 if that is less."""
        odds = wait.max(0) * self.rate / self.k
        idle = self.rate / (1 + odds)
        return odds * idle, idle


def flows_at(queues: Sequence[Queue], prices: Sequence[Ball], cost: Ball) -> list[Ball]:
    return [queue.load(cost - price)[0] for queue, price in zip(queues, prices, strict=True)]


def full_cost(queues: Sequence[Queue], demand: Fraction, prices: Sequence[Ball]) -> Ball:
    """A ball that holds the customers' full cost. The total flow rises with it, so it is unique."""
    wanted = ball(demand)

    def excess(cost: Ball) -> Ball:
        return sum(flows_at(queues, prices, cost)) - wanted

    cost = crossing(excess, prices[0] + 1 / queues[0].rate, ctx.prec - 8)
    for bits in range(ctx.prec - 12, 8, -16):
        low, high = (cost * (1 + side * arb(2) ** -bits) for side in (-1, 1))
        if excess(low.mid()) < 0 < excess(high.mid()):
            return low.union(high)
    raise Imprecise


def cutoff(
    servers: Sequence[Server], demand: Fraction, prices: Sequence[Fraction]
) -> Fraction | None:
    """The least of the prices that draws no customer, found exactly; None if all draw some."""

    def exact(value: Fraction) -> fmpq:
        return fmpq(value.numerator, value.denominator)

    def served_by_cheaper(level: Fraction) -> bool:
        total = fmpq(0)
        for server, price in zip(servers, prices, strict=True):
            odds = max(level - price, Fraction(0)) * server.rate / server.variability
            total += exact(server.rate * odds / (1 + odds))
        return bool(total >= exact(demand))

    levels = sorted(set(prices))
    place = bisect_left(levels, True, key=served_by_cheaper)
    return levels[place] if place < len(levels) else None
