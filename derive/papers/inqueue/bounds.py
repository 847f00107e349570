"""Bounds on a customer's costs, under every strategy that extends a partial one.

`low` is below her cost if she follows the strategy, and `high` is above her least cost. These agree
in an equilibrium, so the bounds rule actions out. They also confirm them: if each stay is optimal,
then at the purchase that she regrets most, staying and following the strategy would be better too.
Bounds are integers in units of 2^-bits, rounded outward.
"""

from __future__ import annotations

import copy
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from derive.papers.inqueue.rules import Fork, Game, Leave, Place, Position, Rest, Stage, Wait

GUARD_BITS = 48
PATIENCE = 7  # a bound is passed on when it gains more than 2^-PATIENCE of its interval
SETTLED = 20  # positions, before it is worth shortening the links


class Bounds:
    """Stages are numbered. `links` gives the two that follow each one that still matters.

    `actions` has those that are forced, guessed or shown, and `unsure` the positions at which
    the bounds have not shown one action to be strictly better.
    """

    def __init__(
        self, game: Game, rho: Fraction, nu: Fraction, forced: Mapping[Position, bool]
    ) -> None:
        self.actions: dict[Place, bool] = dict(forced.items())
        self.unsure = set(game.choices()).difference(forced)
        steps = _reached(game, self.unsure, self.actions)
        stages = sorted(steps, key=_sweep_order)
        index = {stage: n for n, stage in enumerate(stages)}
        self.steps = [steps[stage][0] for stage in stages]
        self.links = {index[s]: [index[t] for t in steps[s][1]] for s in stages if steps[s][1]}
        self.starts = {p: index[_skip(game, game.asked(*p), self.actions)] for p in self.unsure}
        # Costs can differ by as little as the chance of K services, or K arrivals, in a row.
        size, rarest = game.buffer, math.ceil((1 + rho) / min(rho, Fraction(1))).bit_length()
        self.unit = unit = 1 << (GUARD_BITS + size * rarest + nu.denominator.bit_length())
        self.dearest = math.ceil((nu + size) * unit)  # of buying
        # Nobody waits longer than a full system takes to empty.
        most = math.ceil((nu + size * sum(rho**n for n in range(size))) * unit)
        self.low, self.high = [0] * len(stages), [most] * len(stages)
        self.weights: dict[int, tuple[int, ...]] = {}
        for n, step in enumerate(self.steps):
            if isinstance(step, Leave):
                cost = step.cost(nu) * unit
                self.low[n], self.high[n] = math.floor(cost), math.ceil(cost)
            elif isinstance(step, Wait):
                served, arrived, *_ = *(int(r * rho.denominator) for _, r in step.rates(rho)), 0
                self.weights[n] = unit * rho.denominator, served, arrived, served + arrived
        self.stale = bytearray(n in self.links for n in range(len(stages)))
        self._shorten()

    def _shorten(self) -> None:
        """Pass over the forks that are decided, and drop what no unsure position leads to."""
        links = {}

        def end(n: int) -> int:
            while isinstance(fork := self.steps[n], Fork) and fork.position in self.actions:
                if fork.own and fork.position in self.unsure:
                    break
                n = self.links[n][not self.actions[fork.position]]
            return n

        self.starts = {position: end(self.starts[position]) for position in self.unsure}
        self.parents: dict[int, list[int]] = defaultdict(list)
        self.forks: dict[Place, list[int]] = defaultdict(list)
        stack = list(self.starts.values())
        while stack:
            if (n := stack.pop()) in self.links and n not in links:
                links[n] = after = [end(child) for child in self.links[n]]
                stack += after
                self.stale[n] |= after != self.links[n]
                for child in after:
                    self.parents[child].append(n)
                if isinstance(fork := self.steps[n], Fork):
                    self.forks[fork.position].append(n)
        self.links = links

    def branch(self, position: Position, buys: bool) -> Bounds:
        twin = copy.copy(self)
        twin.actions, twin.stale = dict(self.actions), bytearray(self.stale)
        twin.low, twin.high, twin.unsure = list(self.low), list(self.high), set(self.unsure)
        twin._decide(position, buys)
        return twin

    def _decide(self, position: Position, buys: bool) -> None:
        self.actions[position] = buys
        for n in self.forks[position]:
            self.stale[n] = 1

    def tighten(self, spend: Callable[[int], None]) -> bool:
        """Decide what the bounds decide. False if no equilibrium extends the strategy."""
        spend(len(self.links))
        while self.unsure and 1 in self.stale:
            spend(self.stale.count(1))
            met = self._sweep()
            for position in met & self.unsure if 1 in self.stale else list(self.unsure):
                if (best := self._best(self.starts[position])) is not None:
                    if self.actions.get(position, best) != best:
                        return False
                    self._decide(position, best)
                    self.unsure.remove(position)
            if len(self.starts) - len(self.unsure) > SETTLED + len(self.unsure) // 4:
                self._shorten()
        return True

    def _best(self, n: int) -> bool | None:
        """The action that is strictly better whatever the undecided others do, if there is one."""
        fork, (buy, stay) = self.steps[n], self.links[n]
        if fork.own:
            if self.low[stay] > self.high[buy]:
                return True
            return False if self.high[stay] < self.low[buy] else None
        if (action := self.actions.get(fork.position)) is not None:
            return self._best(buy if action else stay)
        best = self._best(buy)
        return best if best is not None and best == self._best(stay) else None

    def _sweep(self) -> set[Position]:
        """Update each stale stage once. Returns the positions whose own choice was met."""
        low, high, stale, links, weights = self.low, self.high, self.stale, self.links, self.weights
        n, met = -1, set()
        while (n := stale.find(1, n + 1)) >= 0:
            stale[n] = 0
            if n not in links:
                continue
            a, b = links[n]
            if n in weights:
                time, served, arrived, total = weights[n]
                lower = (time + served * low[a] + arrived * low[b]) // total
                upper = -(-(time + served * high[a] + arrived * high[b]) // total)
            else:
                fork = self.steps[n]
                if (action := self.actions.get(fork.position)) is None:
                    lower = low[a] if low[a] < low[b] else low[b]
                    upper = high[a] if high[a] > high[b] else high[b]
                else:
                    lower, upper = (low[a], high[a]) if action else (low[b], high[b])
                if fork.own:
                    upper = high[a] if high[a] < high[b] else high[b]
                    met.add(fork.position)
            width = high[n] - low[n]
            # In overload an upper bound stays huge, while the lower one alone settles a choice.
            rising = low[n] < self.dearest and lower - low[n] > self.unit >> PATIENCE
            if rising or width - (upper - lower) > width >> PATIENCE:
                low[n], high[n] = lower, upper
                for parent in self.parents[n]:
                    stale[parent] = 1
        return met


def _reached(
    game: Game, asked: set[Position], forced: Mapping[Place, bool]
) -> dict[Stage, tuple[Any, list[Stage]]]:
    """Each stage's equation, and the stages that follow it."""
    found: dict[Stage, tuple[Any, list[Stage]]] = {}
    stack = [_skip(game, game.asked(*position), forced) for position in asked]
    while stack:
        if (stage := stack.pop()) not in found:
            step, after = game.equation(stage), []
            if isinstance(step, Wait):
                after = [step.served, step.arrived or step.served]
            elif isinstance(step, Fork):
                after = [step.buy, step.stay]
            found[stage] = step, [_skip(game, following, forced) for following in after]
            stack += found[stage][1]
    return found


def _skip(game: Game, stage: Stage, forced: Mapping[Place, bool]) -> Stage:
    """The first stage from here at which something is left open."""
    while not isinstance(stage, (Rest, Leave)):
        step: Any = game.equation(stage)
        if isinstance(step, Fork):
            if step.position not in forced:
                break
            step = step.buy if forced[step.position] else step.stay
        stage = step
    return stage


def _sweep_order(stage: Any) -> tuple[int, ...]:
    """A sweep mostly meets each stage after those that it depends on."""
    if isinstance(stage, Leave):
        return (0,)
    i, j, k = stage.i, stage.j, stage.k
    return (i, i + j + k, 0) if isinstance(stage, Rest) else (i, i + j + k, 1, j, -stage.x)
