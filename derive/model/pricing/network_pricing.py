"""Price competition on a network, at given numbers.

Each edge is a market of its own, whose demand is the sum over the trips that use it, and a trip's
first-order price is the sum of its edges' prices. Against such prices a firm earns at most the sum
of what it could earn on each edge alone, provided its rivals act as one: there is one, or all
are alike. So prices that are an equilibrium on every edge are one on the network.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from flint import arb, arb_mat, ctx, fmpz_mat

from derive.core.errors import InputError
from derive.core.term import TermLike
from derive.model.base.algebra import exact
from derive.model.games.network import Network, Stops, label
from derive.model.pricing.balls import Ball, Imprecise, ball, bits_for, middle, rounded
from derive.model.pricing.market import Number, Outcome, compete
from derive.model.pricing.servers import Server

_GUARD_DIGITS = 20
_FITTING_ROUNDS = 2000


@dataclass(frozen=True)
class Surcharge:
    """The firm at place `firm` adds `amount` to every trip on an edge that its rivals cannot
    serve alone. However passengers respond, it then earns more than `least_profit`.
    """

    firm: int
    edge: Stops
    amount: Fraction
    least_profit: Fraction


@dataclass(frozen=True)
class NetworkOutcome:
    """One number a firm for each trip or edge. The model fixes the `loads` of the edges, but not
    always the `flows` of the trips: these are one way to make up the loads.
    """

    prices: dict[Stops, tuple[Number, ...]]
    flows: dict[Stops, tuple[Number, ...]]
    loads: dict[Stops, tuple[Number, ...]]
    profits: tuple[Number, ...]
    nash: bool | None
    reason: str
    deviation: Surcharge | None = None


def compete_on(
    network: Network,
    servers: Mapping[Stops, Sequence[Server]],
    demand: Mapping[Stops, TermLike],
    digits: int = 30,
) -> NetworkOutcome:
    """The first-order prices of firms that each have one of the `servers` of every edge."""
    sizes = {trip: exact(size, "a demand") for trip, size in demand.items()}
    for trip, size in sizes.items():
        if size <= 0:
            raise InputError(f"the trip {label(trip)} needs demand > 0, not {size}")
    users = network.users(sizes)
    counts = {len(servers.get(edge, ())) for edge in users}
    if len(counts) != 1:
        raise InputError("a network needs a trip, and a server of every firm on each edge in use")
    firms, alike = range(counts.pop()), all(len(set(servers[edge])) == 1 for edge in users)
    markets = {e: (tuple(servers[e]), sum(sizes[t] for t in trips)) for e, trips in users.items()}
    precision = digits + _GUARD_DIGITS
    solved = cache(lambda own, load: compete(own, load, digits=precision))
    edges: dict[Stops, Outcome] = {}
    for edge, market in markets.items():
        try:
            edges[edge] = solved(*market)
        except InputError as error:
            raise InputError(f"on the edge {label(edge)}, {error}") from None

    def enclosed(value: Number) -> Ball | Fraction:
        return value if alike else ball(value) * arb(1, arb(10) ** -precision)

    def reported(values: Sequence[Ball | Fraction]) -> tuple[Number, ...]:
        return tuple(rounded(value, digits) for value in values)

    with ctx.workprec(bits_for(precision) + 64):
        loads = {edge: list(map(enclosed, found.flows)) for edge, found in edges.items()}
        prices = {
            trip: [sum(enclosed(edges[e].prices[i]) for e in network.path(trip)) for i in firms]
            for trip in sizes
        }
        profits = [sum(enclosed(found.profits[i]) for found in edges.values()) for i in firms]
        try:
            if alike:
                flows = {trip: [size / len(firms)] * len(firms) for trip, size in sizes.items()}
            else:
                distinct = {(markets[e], tuple(users[e])): e for e in users}.values()
                flows = _trip_flows({e: users[e] for e in distinct}, sizes, loads)
            columns = [{k: reported(v) for k, v in c.items()} for c in (prices, flows, loads)]
        except Imprecise:
            raise InputError(
                "unequal firms are solved edge by edge, which needs the edges' first-order loads "
                "to be independent and made up of positive flows on the trips; these are not"
            ) from None
        verdict = _verdict(markets, edges, list(map(ball, profits)), alike or len(firms) == 2)
        return NetworkOutcome(columns[0], columns[1], columns[2], reported(profits), *verdict)


def _verdict(
    markets: Mapping[Stops, tuple[Sequence[Server], Fraction | int]],
    edges: Mapping[Stops, Outcome],
    profits: list[Ball],
    as_one: bool,
) -> tuple[bool | None, str, Surcharge | None]:
    for edge, (servers, load) in markets.items():
        rates = [server.rate for server in servers]
        firm = rates.index(max(rates))
        if (captive := load - sum(rates) + rates[firm]) > 0:
            amount = Fraction(math.floor(middle(profits[firm].upper()) / captive) + 1)
            reason = (
                f"the rivals of firm {firm + 1} cannot carry the load of the edge {label(edge)}, "
                "so its profit has no bound"
            )
            return False, reason, Surcharge(firm, edge, amount, amount * captive)
    if as_one and all(outcome.nash for outcome in edges.values()):
        return True, "the prices are an equilibrium on every edge", None
    return None, "no global test is known for three or more unequal firms on a network", None


def _trip_flows(
    users: Mapping[Stops, list[Stops]],
    demand: Mapping[Stops, Fraction],
    loads: Mapping[Stops, list[Ball]],
) -> dict[Stops, list[Ball]]:
    """Positive flows with these loads: a fit in floats, then the least change that is exact."""
    shares = _fitted(users, demand, loads)
    incidence = fmpz_mat([[int(trip in trips) for trip in demand] for trips in users.values()])
    if incidence.rank() < len(users):
        raise Imprecise
    start = arb_mat(
        [
            [ball(size) * s / sum(map(arb, shares[t])) for s in shares[t]]
            for t, size in demand.items()
        ]
    )
    matrix = arb_mat(incidence)
    misfit = arb_mat([loads[edge] for edge in users]) - matrix * start
    inverse = arb_mat((incidence * incidence.transpose()).inv())
    flows = start + matrix.transpose() * inverse * misfit
    if not all(flow > 0 for flow in flows.entries()):
        raise Imprecise
    return dict(zip(demand, flows.tolist(), strict=True))


def _fitted(
    users: Mapping[Stops, list[Stops]],
    demand: Mapping[Stops, Fraction],
    loads: Mapping[Stops, list[Ball]],
) -> dict[Stops, list[float]]:
    """Each firm's share of each trip, by iterative proportional fitting."""
    scale = max(demand.values())
    sizes = {trip: float(size / scale) for trip, size in demand.items()}
    wanted = {edge: [float(load / ball(scale)) for load in loads[edge]] for edge in users}
    shares = {trip: [1.0] * len(wanted[edge]) for edge in users for trip in users[edge]}
    for _ in range(_FITTING_ROUNDS):
        worst = 0.0
        for edge, trips in users.items():
            ratios = [
                load / max(sum(sizes[t] * shares[t][i] for t in trips), 1e-150)
                for i, load in enumerate(wanted[edge])
            ]
            worst = max(worst, *(abs(ratio - 1) for ratio in ratios))
            for trip in trips:
                scaled = [share * ratio for share, ratio in zip(shares[trip], ratios, strict=True)]
                shares[trip] = [share / (sum(scaled) or 1) for share in scaled]
        if worst < 1e-9:
            break
    return shares
