"""Prices, flows and the equilibrium test at given values, in one market or on a graph."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from derive import Input, InputError, Network, Request, Solver, value
from derive.model.pricing import MAX_FIRMS, Server, compete, compete_on
from derive.papers.competition.graph import EDGES, ROUTES, Stops


def run(request: Request) -> Mapping[str, object]:
    values = request.values
    if "demand" in values:
        if clashing := [name for name in ("lambda", "prices") if name in values]:
            raise InputError(f"{clashing[0]} is for a single market, and demand for a graph")
        return _graph(values, request.digits)
    if "edges" in values or "routes" in values:
        raise InputError("a graph needs the demand of its trips, as in demand=1-2:1,1-3:3")
    if "lambda" not in values:
        raise InputError("missing a value for lambda, or for demand if the game is on a graph")
    return _market(values, request.digits)


def _rates(values: Mapping[str, Any], usual: int) -> list[Fraction]:
    """One rate a firm. A single rate is shared by `firms` firms, or else by the usual number."""
    rates = list(values["mu"])
    if min(rates) <= 0:
        raise InputError(f"the model needs mu > 0, but one firm has mu = {_shown(min(rates))}")
    count = values.get("firms", usual if len(rates) == 1 else len(rates))
    if not 2 <= count <= MAX_FIRMS:
        raise InputError(
            f"the model needs 2 to {MAX_FIRMS} firms, not {count}: "
            "give a rate for each, as in mu=8,6,5, or a common one, as in mu=8 firms=3"
        )
    if len(rates) not in (1, count):
        raise InputError(f"firms = {count}, but mu has {len(rates)} rates")
    return rates * (count // len(rates))


def _market(values: Mapping[str, Any], digits: int) -> Mapping[str, object]:
    demand, rates = values["lambda"], _rates(values, 1)
    if demand <= 0:
        raise InputError(f"the model needs lambda > 0, but lambda = {_shown(demand)}")
    if demand >= sum(rates):
        raise InputError(
            f"the model needs lambda < sum(mu), but lambda = {_shown(demand)} and "
            f"sum(mu) = {_shown(sum(rates, Fraction(0)))}"
        )
    rivals = sum(rates) - max(rates)
    if "prices" not in values and demand >= 2 * rivals:
        raise InputError(
            "there is no equilibrium, and no prices meet the first-order conditions: they need "
            f"lambda < 2*(sum(mu) - max(mu)), but lambda = {_shown(demand)} and the bound is "
            f"{_shown(2 * rivals)}"
        )
    outcome = compete(list(map(Server, rates)), demand, values.get("prices"), digits)
    results = {
        "prices": list(outcome.prices),
        "flows": list(outcome.flows),
        "profits": list(outcome.profits),
        "full_cost": outcome.cost,
        "nash": outcome.nash,
        "reason": outcome.reason,
    }
    if (move := outcome.deviation) is not None:
        results["deviation"] = {**vars(move), "firm": move.firm + 1}
    return results


def _graph(values: Mapping[str, Any], digits: int) -> Mapping[str, object]:
    rates, demand = _rates(values, 2), _entries("demand", values["demand"], None)
    edges: dict[Stops, Fraction]
    if "routes" in values:
        routes = [_stops("routes", text) for text in values["routes"].split(",")]
        edges = {edge: Fraction(1) for route in routes for edge in pairwise(route)}
        if "edges" in values:
            edges = _entries("edges", values["edges"], Fraction(1))
    elif "edges" in values:
        raise InputError("edges need routes, as in routes=1-2-3,1-2-4")
    else:
        routes = [tuple(map(str, route)) for route in ROUTES]
        edges = {tuple(map(str, edge)): share for edge, share in EDGES.items()}
    servers = {edge: [Server(share * rate) for rate in rates] for edge, share in edges.items()}
    outcome = compete_on(Network(edges, routes), servers, demand, digits)
    tables = {"prices": outcome.prices, "flows": outcome.flows, "loads": outcome.loads}
    results: dict[str, object] = {
        name: {_label(stops): list(row) for stops, row in table.items()}
        for name, table in tables.items()
    }
    results |= {"profits": list(outcome.profits), "nash": outcome.nash, "reason": outcome.reason}
    if (move := outcome.deviation) is not None:
        results["deviation"] = {
            "firm": move.firm + 1,
            "edge": _label(move.edge),
            "surcharge": move.amount,
            "least_profit": move.least_profit,
        }
    return results


def _shown(number: Fraction) -> str:
    return f"{Decimal(number.numerator) / number.denominator:g}"


def _label(stops: Stops) -> str:
    return "-".join(map(str, stops))


def _stops(name: str, text: str) -> Stops:
    if not re.fullmatch(r"\w+(-\w+)+", text.strip()):
        raise InputError(f"{name}: expected stops such as 1-2 or 1-2-3, found {text[:40]!r}")
    return tuple(text.strip().split("-"))


def _entries(name: str, text: str, default: Fraction | None) -> dict[Stops, Fraction]:
    """`1-2:1,2-3:1/2`, with positive numbers."""
    entries: dict[Stops, Fraction] = {}
    for entry in text.split(","):
        key, colon, number = entry.partition(":")
        stops = _stops(name, key)
        try:
            size = value(number) if colon else default
        except InputError:
            size = None
        if not isinstance(size, Fraction) or size <= 0:
            raise InputError(
                f"{name}: expected a positive number, as in {_label(stops)[:40]}:1/2, "
                f"found {entry[:40]!r}"
            )
        if stops in entries:
            raise InputError(f"{name}: {_label(stops)[:40]} is given twice")
        entries[stops] = size
    return entries


solver = Solver(
    (
        Input("lambda", "arrival rate of a single market", optional=True),
        Input("mu", "service rate of each firm", "numbers"),
        Input("firms", "how many firms share a single mu", "integer", optional=True),
        Input("prices", "to test these prices instead", "numbers", optional=True),
        Input("demand", "trips on a graph, as 1-2:1,1-3:3", "text", optional=True),
        Input("routes", "as 1-2-3,1-2-4; else the paper's graph", "text", optional=True),
        Input("edges", "with their shares of mu, as 1-2:1,2-3:1/2", "text", optional=True),
    ),
    run,
)
