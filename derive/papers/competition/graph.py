"""The graph of Section 4: a trunk that forks, with half the service rate on each branch."""

from collections.abc import Hashable
from fractions import Fraction

Stops = tuple[Hashable, ...]  # an edge, a route or a trip
EDGES: dict[Stops, Fraction] = {(1, 2): Fraction(1), (2, 3): Fraction(1, 2), (2, 4): Fraction(1, 2)}
ROUTES = ((1, 2, 3), (1, 2, 4))
TRIPS = ((1, 2), (2, 3), (2, 4), (1, 3), (1, 4))
