"""A network of queues, given by its edges and routes, and two firms that price trips on it.

Each firm has a queue of its own on every edge. A trip runs along part of a route. A passenger
makes the whole trip with one firm, and pays its price for the trip and its wait on every edge.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from mpmath import mpf

from derive.core.derivation import Route
from derive.core.errors import InputError
from derive.core.functions import And, Eq, total
from derive.core.term import Term, TermLike, as_term, fresh, symbol
from derive.model.base.algebra import Evaluate
from derive.model.games.replies import Facility, Reply

Stops = tuple[Hashable, ...]  # an edge, a route or a trip
MAX_STOPS = 200  # on one route


def label(stops: Stops) -> str:
    return "-".join(map(str, stops))


class Network:
    """Edges are directed pairs of stops. A route lists its stops in order."""

    def __init__(self, edges: Iterable[Stops], routes: Iterable[Stops]) -> None:
        self.edges, self.routes = tuple(map(tuple, edges)), tuple(map(tuple, routes))
        for edge in self.edges:
            if len(edge) != 2 or edge[0] == edge[1]:
                raise InputError(f"an edge joins two different stops, unlike {label(edge)}")
            if self.edges.count(edge) > 1:
                raise InputError(f"the edge {label(edge)} is given twice")
        for route in self.routes:
            if not 2 <= len(route) <= MAX_STOPS or len(set(route)) < len(route):
                raise InputError(
                    f"a route has 2 to {MAX_STOPS} different stops, unlike {label(route)[:60]}"
                )
            if missing := [edge for edge in pairwise(route) if edge not in self.edges]:
                raise InputError(f"the route {label(route)} needs the edge {label(missing[0])}")

    def path(self, trip: Stops) -> tuple[Stops, ...]:
        """The edges of a trip, named by its two ends and by stops between them if need be."""
        paths = set()
        for route in self.routes:
            places = [route.index(stop) for stop in trip if stop in route]
            if len(places) == len(trip) > 1 and all(a < b for a, b in pairwise(places)):
                paths.add(route[places[0] : places[-1] + 1])
        if not paths:
            raise InputError(f"no route serves the trip {label(trip)}")
        if tuple(trip) in paths and len(trip) > 2:
            paths = {tuple(trip)}
        if len(paths) > 1:
            ways = " or ".join(sorted(map(label, paths))[:2])
            raise InputError(f"the trip {label(trip)} can go {ways}: name a stop between its ends")
        return tuple(pairwise(paths.pop()))

    def users(self, trips: Iterable[Stops]) -> dict[Stops, list[Stops]]:
        """The trips on each edge that has any."""
        paths: dict[tuple[Stops, ...], Stops] = {}
        for trip in trips:
            if (path := self.path(trip)) in paths:
                raise InputError(f"{label(paths[path])} and {label(trip)} are the same trip")
            paths[path] = trip
        found = {e: [trip for path, trip in paths.items() if e in path] for e in self.edges}
        return {edge: users for edge, users in found.items() if users}


@dataclass(frozen=True)
class Carrier:
    """A firm's symbols for each trip, and its delay function and capacity on each edge."""

    prices: Mapping[Stops, Term]
    flows: Mapping[Stops, Term]
    delays: Mapping[Stops, Callable[[Term], Term]]
    capacities: Mapping[Stops, Term] | None = None


class NetworkGame:
    """Two carriers, numbered 0 and 1, and the demand for each trip."""

    def __init__(
        self, network: Network, first: Carrier, second: Carrier, demand: Mapping[Stops, TermLike]
    ) -> None:
        self.network, self.carriers = network, (first, second)
        self.demand = {trip: as_term(size) for trip, size in demand.items()}
        self.users = network.users(self.demand)
        for carrier in self.carriers:
            missing = [t for t in self.demand if t not in carrier.prices or t not in carrier.flows]
            missing += [edge for edge in self.users if edge not in carrier.delays]
            if missing:
                raise InputError(f"a carrier lacks a symbol or a delay for {label(missing[0])}")
        self.facilities = [
            {e: Facility(c.delays[e], self.load(e, c.flows)) for e in self.users}
            for c in self.carriers
        ]
        self.profits = [total(c.flows[t] * c.prices[t] for t in demand) for c in self.carriers]
        self.stable = And(
            *(
                facility.load < carrier.capacities[edge]
                for carrier, own in zip(self.carriers, self.facilities, strict=True)
                for edge, facility in own.items()
                if edge in (carrier.capacities or ()) and carrier.capacities
            )
        )

    def load(self, edge: Stops, flows: Mapping[Stops, Term]) -> Term:
        return total(flows[trip] for trip in self.users[edge])

    def cost(self, firm: int, trip: Stops) -> Term:
        waits = (self.facilities[firm][edge].wait for edge in self.network.path(trip))
        return total((self.carriers[firm].prices[trip], *waits))

    @property
    def balance(self) -> Term:
        """Every trip costs the same with both firms."""
        return And(*(Eq(self.cost(0, trip), self.cost(1, trip)) for trip in self.demand))

    @property
    def served(self) -> Term:
        first, second = (carrier.flows for carrier in self.carriers)
        return And(*(Eq(first[trip] + second[trip], size) for trip, size in self.demand.items()))

    def regret(self, firm: int, trip: Stops) -> Term:
        """What the firm's passengers on a trip pay, in all, above its rival's full cost."""
        flow = self.carriers[firm].flows[trip]
        return flow * (self.cost(firm, trip) - self.cost(1 - firm, trip))

    @property
    def content(self) -> Term:
        """A firm has passengers on a trip only if it is no dearer."""
        return And(*(self.regret(firm, trip) <= 0 for trip in self.demand for firm in (0, 1)))

    @property
    def equilibrium(self) -> Term:
        """The flows are feasible, and no passenger gains by changing firm."""
        signs = (carrier.flows[trip] >= 0 for carrier in self.carriers for trip in self.demand)
        return And(self.served, *signs, self.stable, self.content)

    def reply(self, firm: int, multipliers: Sequence[Term] = ()) -> Reply:
        """The firm's Lagrangian, with a multiplier a trip. What it gains, its rival loses."""
        if firm not in (0, 1):
            raise InputError(f"a firm is 0 or 1, not {firm}")
        own, rival, trips = self.carriers[firm], self.carriers[1 - firm], list(self.demand)
        names = (fresh(f"k_{n + 1}", self.equilibrium.free) for n in range(len(trips)))
        multipliers = multipliers or list(map(symbol, names))
        if len(set(multipliers)) != len(trips):
            raise InputError(f"{len(trips)} trips need as many multipliers, not {multipliers}")
        gaps = (self.cost(firm, trip) - self.cost(1 - firm, trip) for trip in trips)
        return Reply(
            self.profits[firm],
            dict(zip(multipliers, gaps, strict=True)),
            {own.prices[trip]: self._toll(firm, trip) for trip in trips},
            [(own.flows[trip], rival.flows[trip]) for trip in trips],
            [facility for own in self.facilities for facility in own.values()],
            self.stable,
        )

    def _toll(self, firm: int, trip: Stops) -> Route:
        """What one more passenger on the trip costs the firm in prices, by differences."""

        def route(evaluate: Evaluate) -> mpf:
            return sum(
                evaluate(self.facilities[firm][edge].load) * own[edge].measured_slope(evaluate)
                for edge in self.network.path(trip)
                for own in self.facilities
            )

        return route
