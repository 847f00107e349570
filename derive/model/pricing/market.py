"""One market: its first-order prices, the customers' split, and the test of equilibrium."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeAlias, TypeVar

import mpmath
from flint import ctx
from mpmath import mpf

from derive.core.errors import InputError
from derive.core.term import TermLike
from derive.model.base.algebra import exact
from derive.model.pricing.balls import Ball, Imprecise, ball, bits_for, middle, rounded
from derive.model.pricing.deviations import Deviations, Market, Offer
from derive.model.pricing.servers import Queue, Server, State, cutoff, flows_at, full_cost
from derive.model.pricing.stationary import stationary_point

MAX_FIRMS = 10_000
MAX_SPREAD = 100  # powers of ten between the largest and the smallest rate in play
_PATIENCE = 3  # undecided firms after which no more are tried
Number: TypeAlias = Fraction | mpf  # the latter is right to the digits asked for
Result = TypeVar("Result")


@dataclass(frozen=True)
class Deviation:
    """The firm at place `firm`, from 0, gains by charging `price` while its rivals stand still."""

    firm: int
    price: Fraction
    flow: Number
    profit: Number
    gain: Number


@dataclass(frozen=True)
class Outcome:
    """`cost` is price plus wait, the same for every customer. `reason` explains `nash`."""

    prices: tuple[Number, ...]
    flows: tuple[Number, ...]
    profits: tuple[Number, ...]
    cost: Number
    nash: bool | None
    reason: str
    deviation: Deviation | None = None


def compete(
    servers: Sequence[Server],
    demand: TermLike,
    prices: Sequence[TermLike] | None = None,
    digits: int = 30,
) -> Outcome:
    """The outcome at the given prices, or else at prices that meet the first-order conditions."""
    game = _Game(servers, demand, prices)
    if prices is None:
        game.require_stationary_point()
    undecided = None
    for bits in game.precisions(digits):
        try:
            with ctx.workprec(bits):
                outcome = game.outcome(digits)
        except Imprecise:
            continue
        if outcome.nash is not None or undecided is not None:
            return outcome
        undecided = outcome
    if undecided is None:
        raise InputError("no prices that meet the first-order conditions could be confirmed")
    return undecided


def split(
    servers: Sequence[Server], demand: TermLike, prices: Sequence[TermLike], digits: int = 30
) -> tuple[Number, ...]:
    """The customers' equilibrium flows. A firm that is too dear gets exactly 0."""
    game = _Game(servers, demand, prices)
    return game.precisely(digits, lambda: tuple(rounded(x, digits) for x in game.state().flows))


def best_response(
    servers: Sequence[Server],
    demand: TermLike,
    prices: Sequence[TermLike],
    firm: int,
    digits: int = 30,
) -> tuple[Number, Number]:
    """A price whose profit is, to the digits, the most that the firm can earn; and that profit.

    Both are infinite if the rivals cannot carry the demand. If they just can, the profit may
    only approach its bound, and the price is then huge. The firm's own price is ignored.
    """
    game = _Game(servers, demand, prices)
    if firm not in range(len(servers)):
        raise InputError(f"a firm is one of 0 to {len(servers) - 1}, not {firm}")

    def search() -> tuple[Number, Number]:
        state = game.state()
        market = game.market(state.prices)
        if market.captive(firm) > 0:
            return mpmath.inf, mpmath.inf
        # A smooth peak fixes its place to half the digits of its height.
        offer = Deviations(market, firm).best(ball(state.cost), 2 * bits_for(digits))
        return rounded(offer.price, digits), rounded(offer.profit, digits)

    return game.precisely(2 * digits, search)


class _Game:
    def __init__(
        self, servers: Sequence[Server], demand: TermLike, prices: Sequence[TermLike] | None
    ):
        self.servers, self.demand = list(servers), exact(demand, "the demand")
        self.prices = None if prices is None else [exact(price, "a price") for price in prices]
        self.rates = [server.rate for server in self.servers]
        self.capacity = sum(self.rates, Fraction(0))
        if not 2 <= len(servers) <= MAX_FIRMS:
            raise InputError(f"competition needs 2 to {MAX_FIRMS} firms, not {len(servers)}")
        if self.demand <= 0:
            raise InputError(f"the model needs demand > 0, but the demand is {shown(self.demand)}")
        if self.demand >= self.capacity:
            raise InputError(
                "stable queues need demand < total capacity, but the demand is "
                f"{shown(self.demand)} and the capacity {shown(self.capacity)}"
            )
        if self.prices is not None and len(self.prices) != len(servers):
            raise InputError(f"{len(servers)} firms need as many prices, not {len(self.prices)}")
        if self.prices is not None and min(self.prices) < 0:
            raise InputError(f"a price must be >= 0, not {shown(min(self.prices))}")
        self.room = 2 * (self.capacity - max(self.rates)) - self.demand
        sizes = [*self.rates, self.demand, self.capacity - self.demand]
        sizes += [self.room] if self.prices is None and self.room > 0 else []
        sizes += [1 / price for price in self.prices or () if price]
        self.spread = math.ceil(max(sizes) / min(sizes)).bit_length()
        if max(sizes) > 10**MAX_SPREAD * min(sizes):
            raise InputError(
                "rates, demand, spare capacity and reciprocal prices must lie within a factor "
                f"10^{MAX_SPREAD} of each other"
            )

    def require_stationary_point(self) -> None:
        """At a stationary point each firm's flow is less than its rivals' capacity.

        In the terms of `stationary`, let t be the firm's share of all the g. Its flow is at most
        u*t*T, each rival's is at least (u - W)*t*g, and a rival's W*g is less than its s.
        """
        if self.room <= 0:
            raise InputError(
                "no prices meet the first-order conditions, so there is no equilibrium: they need "
                "demand < 2 * (the capacity of the largest firm's rivals), but the demand is "
                f"{shown(self.demand)} and that capacity {shown(self.capacity - max(self.rates))}"
            )

    def precisions(self, digits: int) -> list[int]:
        return [(bits_for(digits) + 96 + 4 * self.spread) << doublings for doublings in range(4)]

    def precisely(self, digits: int, work: Callable[[], Result]) -> Result:
        for bits in self.precisions(digits):
            try:
                with ctx.workprec(bits):
                    return work()
            except Imprecise:
                continue
        raise InputError(f"the result could not be confirmed to {digits} digits")

    def market(self, prices: Sequence[Ball]) -> Market:
        return Market(list(map(Queue, self.servers)), self.demand, list(map(ball, prices)))

    def state(self) -> State:
        count, queues = len(self.servers), list(map(Queue, self.servers))
        if len(set(self.servers)) == 1 and len(set(self.prices or ())) < 2:
            server, flow = self.servers[0], self.demand / count
            idle = server.rate - flow
            stationary = server.variability * self.demand / ((count - 1) * idle**2)
            price = stationary if self.prices is None else self.prices[0]
            wait = server.variability * flow / (server.rate * idle)
            return State([price] * count, [flow] * count, price + wait, price == stationary)
        if self.prices is None:
            return stationary_point(queues, self.demand)
        prices = list(map(ball, self.prices))
        cost = full_cost(queues, self.demand, prices)
        dear = cutoff(self.servers, self.demand, self.prices)
        flows = [
            flow if dear is None or price < dear else Fraction(0)
            for flow, price in zip(flows_at(queues, prices, cost), self.prices, strict=True)
        ]
        return State(self.prices, flows, cost, stationary=False)

    def outcome(self, digits: int) -> Outcome:
        state = self.state()
        exact = isinstance(state.cost, Fraction)
        profits = [
            price * flow if exact else ball(price) * ball(flow)
            for price, flow in zip(state.prices, state.flows, strict=True)
        ]
        columns = (state.prices, state.flows, profits)
        prices, flows, earned = (tuple(rounded(v, digits) for v in part) for part in columns)
        verdict = self._verdict(state, list(map(ball, profits)), digits)
        return Outcome(prices, flows, earned, rounded(state.cost, digits), *verdict)

    def _verdict(
        self, state: State, profits: list[Ball], digits: int
    ) -> tuple[bool | None, str, Deviation | None]:
        market = self.market(state.prices)
        firms = market.by_size
        if (captive := market.captive(largest := firms[0])) > 0:
            price = _decimal(2 * middle(profits[largest]) / captive, 2)
            deviation = self._deviation(market, largest, Fraction(price or 1), profits, digits)
            reason = f"the rivals of firm {largest + 1} cannot carry the demand"
            return False, f"{reason}, so its profit has no bound", deviation
        # Rivals that are alike act as one server, against which the profit is concave.
        if state.stationary and (len(firms) == 2 or isinstance(state.cost, Fraction)):
            return True, "every firm's profit is stationary, and concave in its flow", None
        undecided = []
        for firm in firms:
            try:
                search = Deviations(market, firm)
                if offer := search.better(ball(state.cost), profits[firm], state.stationary):
                    deviation = self._rounded_offer(market, firm, offer, profits, digits)
                    return False, f"firm {firm + 1} earns more at another price", deviation
            except Imprecise:
                undecided.append(firm)
                if len(undecided) == _PATIENCE:
                    break
        if undecided:
            return None, f"no bound and no better price was found for firm {undecided[0] + 1}", None
        return True, "ball arithmetic bounds every firm's profit over all its prices", None

    def _rounded_offer(
        self, market: Market, firm: int, offer: Offer, profits: list[Ball], digits: int
    ) -> Deviation:
        """A price of few digits that keeps most of the offer's gain."""
        length = 2
        while length < ctx.prec:
            price = Fraction(_decimal(middle(offer.price), length))
            if 10 * (offer.profit - self._sales(market, firm, price) * ball(price)) < (
                offer.profit - profits[firm]
            ):
                return self._deviation(market, firm, price, profits, digits)
            length += 1 + length // 8
        raise Imprecise

    def _sales(self, market: Market, firm: int, price: Fraction) -> Ball:
        prices = [*market.prices[:firm], ball(price), *market.prices[firm + 1 :]]
        cost = full_cost(market.queues, self.demand, prices)
        return market.queues[firm].load(cost - prices[firm])[0]

    def _deviation(
        self, market: Market, firm: int, price: Fraction, profits: list[Ball], digits: int
    ) -> Deviation:
        """The customers' split at the new price is solved afresh, and must confirm the gain."""
        flow = self._sales(market, firm, price)
        profit = flow * ball(price)
        if not profit > profits[firm]:
            raise Imprecise
        figures = (rounded(value, digits) for value in (flow, profit, profit - profits[firm]))
        return Deviation(firm, price, *figures)


def _decimal(value: Fraction, digits: int) -> Decimal:
    return Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator))


def shown(value: Fraction) -> str:
    """A number for a message."""
    decimal = _decimal(value, 30)
    return f"{decimal:f}" if abs(decimal.adjusted()) < 15 else f"{decimal.normalize():e}"
