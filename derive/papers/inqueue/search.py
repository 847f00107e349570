"""All pure equilibria of a finite buffer: branch on actions, prune by bounds, confirm exactly."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from flint import fmpq

from derive import InputError
from derive.papers.inqueue.bounds import Bounds
from derive.papers.inqueue.rules import Game, Position, Sequential, Strategy
from derive.papers.inqueue.values import Play

Buyers = frozenset[Position]
STEPS = 20_000_000  # of work on bounds in one search


def exact_play(game: Game, strategy: Strategy, rho: Fraction, nu: Fraction) -> Play:
    return Play(game, strategy, *(fmpq(x.numerator, x.denominator) for x in (rho, nu)))


def dominant(game: Game, nu: Fraction) -> dict[Position, bool]:
    """When customers are asked one at a time, whoever has more than nu ahead of her buys.

    Staying costs her at least k + min(i, 1 + nu) whatever anyone does, and more than
    k + 1 + nu because the next k + 1 events may all be services.
    """
    if not isinstance(game, Sequential):
        return {}
    return {position: True for position in game.choices() if position[0] - 1 > nu}


def equilibria(
    game: Game,
    rho: Fraction,
    nu: Fraction,
    ties: str = "any",
    progress: Callable[[float], None] = lambda fraction: None,
) -> Iterator[Buyers]:
    """Each equilibrium once."""
    stack = [(Bounds(game, rho, nu, dominant(game, nu)), 1.0)]
    done, steps = 0.0, 0

    def spend(more: int) -> None:
        nonlocal steps
        steps += more
        if steps > STEPS:
            raise InputError(
                f"the search at K = {game.buffer} passed its limit of {STEPS:,} steps: "
                "it grows quickly with nu, so lower K or nu"
            )
        progress(done)

    while stack:
        bounds, share = stack.pop()
        if bounds.tighten(spend):
            if undecided := bounds.unsure.difference(bounds.actions):
                position = min(undecided, key=lambda p: (sum(p), -p[0], p[2]))
                stack += [(bounds.branch(position, buys), share / 2) for buys in (True, False)]
                continue
            strategy = frozenset(p for p in game.choices() if bounds.actions[p])
            play = exact_play(game, strategy, rho, nu)
            if all(play.is_best_reply(position, ties) for position in bounds.unsure):
                yield strategy
        done += share
        progress(done)


def ranked(game: Game, rho: Fraction, nu: Fraction, *options: Any) -> dict[Buyers, Fraction]:
    """The equilibria with their revenues, the fewest purchases first."""
    strategies = equilibria(game, rho, nu, *options)
    earned = {s: exact_play(game, s, rho, nu).revenue() for s in strategies}
    found = {s: Fraction(int(revenue.p), int(revenue.q)) for s, revenue in earned.items()}
    return {s: found[s] for s in sorted(found, key=lambda s: (found[s], len(s), sorted(s)))}
