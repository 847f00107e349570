"""A few points that meet the facts. They rule out hopeless tries, and prove nothing."""

from contextlib import suppress
from functools import lru_cache
from random import Random

from derive.check.polynomials.algebraic import Algebraic, Undecided
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.polynomial import Poly
from derive.search.algebra.models import Sampler
from derive.search.base.budget import Budget, Exhausted

TRIES, WANTED, WORK = 3, 2, 1_000
SLACK = 1e-7  # the share of a value's terms that rounding may account for


class Samples:
    def __init__(self, facts: Facts) -> None:
        self.points: list[list[float]] = []
        sampler, budget = Sampler(facts), Budget(WORK)
        with suppress(Exhausted, Undecided, OverflowError):
            for seed in range(TRIES):
                if len(self.points) < WANTED and (
                    model := sampler.sample(Random(seed), 0.3, budget)
                ):
                    values = (model[v] for v in range(len(facts.variables)))
                    self.points.append(
                        [float(x.ball().mid() if isinstance(x, Algebraic) else x) for x in values]
                    )

    def is_negative(self, poly: Poly) -> bool:
        """Whether the polynomial is clearly negative at one of the points."""
        with suppress(OverflowError):
            return any(v < -SLACK * size for v, size in (_value(poly, x) for x in self.points))
        return False

    def allow(self, poly: Poly, variable: int, a: Poly, b: Poly) -> bool:
        """Whether its value where `a*variable + b = 0` may lie between 0 and its own value."""
        with suppress(OverflowError, ZeroDivisionError):
            for point in self.points:
                moved = list(point)
                moved[variable] = -_value(b, point)[0] / _value(a, point)[0]
                (here, size), (there, other) = _value(poly, point), _value(poly, moved)
                if min(there, here - there) < -SLACK * (size + other):
                    return False
        return True


@lru_cache(maxsize=1024)
def _terms(poly: Poly) -> list[tuple[float, list[tuple[int, int]]]]:
    found = poly.raw.terms()
    return [(float(c), [(v, int(k[v])) for v in poly.variables if k[v]]) for k, c in found]


def _value(poly: Poly, point: list[float]) -> tuple[float, float]:
    """The value, and the sum of the sizes of its terms."""
    value = size = 0.0
    for term, powers in _terms(poly):
        for v, k in powers:
            term *= point[v] ** k
        value, size = value + term, size + abs(term)
    return value, size
