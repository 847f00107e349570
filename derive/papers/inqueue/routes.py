"""The same quantities without their closed forms: from the equations of a finite buffer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from derive import Term, value
from derive.papers.inqueue.formulas import i, j, k, nu, rho
from derive.papers.inqueue.rules import Game, Rest, Sequential
from derive.papers.inqueue.search import equilibria, revenue
from derive.papers.inqueue.values import Play

Evaluate = Callable[[Term], mpf]
LONGEST = 2000  # buffer that is solved in place of the unbounded queue


@dataclass(frozen=True)
class XStrategy:
    """Definition 4. Off the path, everyone buys while the ordinary line is longer than X."""

    size: int

    def __contains__(self, position: Any) -> bool:
        place, behind, _ = position
        return place >= self.size and place + behind > self.size


def unbounded_play(size: int, present: int, traffic: mpf, price: mpf) -> Play[mpf] | None:
    """A buffer so long that the head of the line does not notice it, at the present precision."""
    if size > 1 and traffic >= 1:
        return None
    buffer = present + 2 + (0 if size == 1 else int(mp.dps / -mp.log10(traffic)) + 1)
    return Play(Sequential(buffer), XStrategy(size), traffic, price) if buffer < LONGEST else None


def rest_route(at: Evaluate) -> mpf | None:
    position = [int(at(index)) for index in (i, j, k)]
    play = unbounded_play(1, sum(position), at(rho), at(nu))
    return play.cost(Rest(*position)) if play and 0 < position[0] <= sum(position) < 60 else None


def head_route(at: Evaluate) -> mpf | None:
    play = unbounded_play(2, int(at(k)) + 2, at(rho), mp.one)
    return play.cost(Rest(1, 1, int(at(k)))) if play and at(k) >= 0 else None


def least_revenue(game: Game, at: Evaluate) -> mpf | None:
    """By the search, at a point whose coordinates are plainly rational."""
    point = []
    for number in (at(rho), at(nu)):
        point.append(Fraction(mp.nstr(number, mp.dps)).limit_denominator(10**8))
        if not point[-1] or not mp.almosteq(number, mp.convert(point[-1])):
            return None
    found = equilibria(game, point[0], point[1], "buy")
    return mp.convert(min(revenue(game, strategy, *point) for strategy in found))


def both_sides(boundary: Term, prices: str) -> Iterator[tuple[mpf, mpf, bool]]:
    """Traffic just below and just above a boundary, each with its price and its side."""
    for price in map(Fraction, prices.split()):
        for side in (-1, 1):
            edge = mp.convert(value(boundary, nu=price, digits=mp.dps))
            yield edge + side * mp.mpf(10) ** -(mp.dps // 2), mp.convert(price), side > 0


def one_strategy_holds(traffic: mpf, price: mpf) -> bool:
    """Nobody gains by deviating, at any position with up to eight customers present."""
    play = Play(Sequential(10), XStrategy(1), traffic, price)
    return all(play.is_best_reply(position, "any") for position in Sequential(8).choices())


def head_deviates(size: int, traffic: mpf, price: mpf) -> bool:
    play = unbounded_play(size, size, traffic, price)
    assert play is not None
    return bool(play.gain((1, size - 1, 0)) > 0)
