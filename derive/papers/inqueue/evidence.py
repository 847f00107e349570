"""Finite evidence, from the equations of a finite buffer and without any closed form."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from mpmath import mp, mpf

from derive import Term, value
from derive.papers.inqueue.rules import Game, Position, Sequential, Simultaneous
from derive.papers.inqueue.search import equilibria, exact_play, revenue
from derive.papers.inqueue.values import Play

Cases = Iterator[tuple[str, bool]]
TRAFFIC = tuple(map(Fraction, ("1/10", "1/2", "9/10")))
PRICES = tuple(Fraction(n, 2) for n in (1, 2, 3, 4, 5, 6, 7, 9))
GRID = "eight prices from 0.5 to 4.5, with $K <= 4$ at $rho$ = 0.1, 0.5, 0.9 and $K = 5$ at 0.5"


@cache
def plays(game: Game, rho: Fraction, nu: Fraction, ties: str = "buy") -> list[Play]:
    """All equilibria, the fewest purchases first. The search assumes nothing that is checked."""
    found = equilibria(game, rho, nu, ties, shortcut=False)
    ranked = sorted(found, key=lambda s: (revenue(game, s, rho, nu), len(s), sorted(s)))
    return [exact_play(game, strategy, rho, nu) for strategy in ranked]


def every_equilibrium(rule: type[Game], test: Callable[[Play], bool]) -> Cases:
    for size, rho, nu in (
        *product((2, 3, 4), TRAFFIC, PRICES),
        *product([5], TRAFFIC[1:2], PRICES),
    ):
        yield f"K = {size}, rho = {rho}, nu = {nu}", all(map(test, plays(rule(size), rho, nu)))


def prohibitive_prices() -> Cases:
    """The conjecture on the simultaneous rule."""
    return every_equilibrium(Simultaneous, lambda play: play.nu > play.game.buffer - 1)


def longest_line(play: Play) -> int:
    return max(move.after[0] for move in play.moves())


def short_lines() -> Cases:
    """Corollary 4."""
    return every_equilibrium(Sequential, lambda play: longest_line(play) < play.nu + 1)


def lines_fall() -> Cases:
    traffic = [Fraction(n, 10) for n in (1, 3, 5, 7, 9)]
    for size, nu in product((4, 6), map(Fraction, ("3/2", "5/2", "7/2"))):
        lengths = [max(map(longest_line, plays(Sequential(size), rho, nu))) for rho in traffic]
        yield f"K = {size}, nu = {nu}", lengths == sorted(lengths, reverse=True)


def selected(rho: Fraction, nu: Fraction) -> frozenset[Position]:
    """The equilibrium of Tables 1 and 2: K = 3, the indifferent stay, and fewest purchases."""
    play = plays(Sequential(3), rho, nu, "stay")[0]
    return frozenset(p for p in play.game.choices() if p in play.strategy)


def least_revenue(game: Game, numbers: tuple[mpf, mpf]) -> mpf | None:
    """By the search, at a traffic and a price that are plainly rational."""
    rho, nu = (Fraction(mp.nstr(x, mp.dps)).limit_denominator(10**8) for x in numbers)
    if not (rho and nu and all(map(mp.almosteq, numbers, map(mp.convert, (rho, nu))))):
        return None
    return mp.convert(min(revenue(game, s, rho, nu) for s in equilibria(game, rho, nu, "buy")))


@dataclass(frozen=True)
class XStrategy:
    """Definition 4. Off the path, everyone buys while the ordinary line is longer than X."""

    size: int

    def __contains__(self, position: Any) -> bool:
        place, behind, _ = position
        return place >= self.size and place + behind > self.size


def either_side(price: Term, traffic: str, test: Callable[[mpf, mpf], list[bool]]) -> Cases:
    """The tests pass just below a price and fail just above it."""
    for rho, side in product(map(Fraction, traffic.split()), (-1, 1)):
        nu = mp.convert(value(price, rho=rho)) + side * mpf(10) ** -(mp.dps // 2)
        yield f"rho = {rho}, side {side}", set(test(mp.convert(rho), nu)) == {side < 0}


def one_strategy_holds(rho: mpf, nu: mpf) -> list[bool]:
    play = Play(Sequential(10), XStrategy(1), rho, nu)
    return [all(play.is_best_reply(position, "any") for position in Sequential(8).choices())]


def head_deviates(rho: mpf, nu: mpf) -> list[bool]:
    """The buffer is so long that she does not notice it, at the present precision."""
    game = Sequential(8 + int(mp.dps / -mp.log10(rho)))
    return [Play(game, XStrategy(X), rho, nu).gain((1, X - 1, 0)) > 0 for X in (2, 5)]
