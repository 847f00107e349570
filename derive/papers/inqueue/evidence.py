"""Finite evidence, from the equations of a finite buffer and without any closed form."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from derive import Term, value
from derive.papers.inqueue.rules import Game, Sequential, Simultaneous
from derive.papers.inqueue.search import equilibria, exact_play, ranked

Cases = Iterator[tuple[str, bool]]
TRAFFIC = tuple(map(Fraction, ("1/10", "1/2", "9/10")))
PRICES = tuple(Fraction(n, 2) for n in (1, 2, 3, 4, 5, 6, 7, 9))
GRID = "eight prices from 0.5 to 4.5, with $K <= 4$ at $rho$ = 0.1, 0.5, 0.9 and $K = 5$ at 0.5"


@cache
def prohibitive_prices() -> list[tuple[str, bool]]:
    """The conjecture on the simultaneous rule."""
    grid = *product((2, 3, 4), TRAFFIC, PRICES), *product([5], TRAFFIC[1:2], PRICES)
    return [
        (f"K = {size}, rho = {rho}, nu = {nu}", not ranked(Simultaneous(size), rho, nu, "buy"))
        for size, rho, nu in grid
        if nu <= size - 1
    ]


def lines_fall() -> Cases:
    def longest(game: Game, rho: Fraction, nu: Fraction) -> int:
        plays = (exact_play(game, s, rho, nu) for s in equilibria(game, rho, nu, "buy"))
        return max(move.after[0] for play in plays for move in play.moves())

    for size, nu in product((4, 6), map(Fraction, ("3/2", "5/2", "7/2"))):
        lengths = [longest(Sequential(size), Fraction(n, 10), nu) for n in (1, 3, 5, 7, 9)]
        yield f"K = {size}, nu = {nu}", lengths == sorted(lengths, reverse=True)


@dataclass(frozen=True)
class XStrategy:
    """Definition 4. Off the path, everyone buys while the ordinary line is longer than X."""

    size: int

    def __contains__(self, position: Any) -> bool:
        place, behind, _ = position
        return place >= self.size and place + behind > self.size


def either_side(price: Term, traffic: str, test: Callable[..., list[bool]]) -> Cases:
    """The tests pass just below a price and fail just above it."""
    for rho, side in product(map(Fraction, traffic.split()), (-1, 1)):
        nu = value(price, rho=rho) + Fraction(side, 10**5)
        yield f"rho = {rho}, side {side}", set(test(rho, nu)) == {side < 0}


def one_strategy_holds(*point: Fraction) -> list[bool]:
    play = exact_play(Sequential(10), XStrategy(1), *point)
    return [all(play.is_best_reply(position, "any") for position in Sequential(8).choices())]


def head_deviates(*point: Fraction) -> list[bool]:
    game = Sequential(120)  # so long that she hardly notices it
    return [exact_play(game, XStrategy(X), *point).gain((1, X - 1, 0)) > 0 for X in (2, 5)]
