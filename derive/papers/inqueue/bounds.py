"""Bounds on every cost that hold in all equilibria which extend a partial strategy.

Bounds are integers in units of 2^-bits, rounded outward, so no rounding can lose an equilibrium.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from derive.papers.inqueue.rules import (
    Equation,
    Fork,
    Game,
    Leave,
    Place,
    Position,
    Rest,
    Stage,
    Wait,
)

KNOWN, WAIT, OTHER, OWN = range(4)
GUARD_BITS = 48
PATIENCE = 7  # a bound is passed on when it gains more than 2^-PATIENCE of its interval


class Bounds:
    """`actions[n]` is True, False or None for `positions[n]`: buy, stay or not yet known."""

    def __init__(
        self, game: Game, rho: Fraction, nu: Fraction, forced: Mapping[Position, bool]
    ) -> None:
        self.game = game
        self.forced: dict[Place, bool] = dict(forced.items())
        self.positions = sorted(set(game.choices()).difference(forced), key=_branching_order)
        self.actions: list[bool | None] = [None] * len(self.positions)
        # Costs can differ by as little as the chance of K services, or K arrivals, in a row.
        rarest = math.ceil((1 + rho) / min(rho, Fraction(1))).bit_length()
        self.unit = 1 << (GUARD_BITS + game.buffer * rarest + nu.denominator.bit_length())
        self._compile(rho, nu)

    def _compile(self, rho: Fraction, nu: Fraction) -> None:
        """Number the stages so that a sweep mostly meets each after those it depends on."""
        starts = [self._skip(self.game.asked(*position)) for position in self.positions]
        equations: dict[Stage, Any] = {}
        children: dict[Stage, list[Stage]] = {}
        stack = list(starts)
        while stack:
            if (stage := stack.pop()) not in equations:
                step = equations[stage] = self.game.equation(stage)
                children[stage] = [self._skip(after) for after in _following(step)]
                stack += children[stage]
        stages = sorted(equations, key=_sweep_order)
        index = {stage: n for n, stage in enumerate(stages)}
        place = {position: n for n, position in enumerate(self.positions)}
        self.starts = [index[stage] for stage in starts]
        self.nodes: list[tuple[Any, ...]] = []
        self.parents: list[list[int]] = [[] for _ in stages]
        self.forks: list[list[int]] = [[] for _ in self.positions]
        self.low, self.high = [], []
        # Nobody waits longer than a full system takes to empty.
        size = self.game.buffer
        most = math.ceil((nu + size * sum(rho**n for n in range(size))) * self.unit)
        self.dearest = math.ceil((nu + size) * self.unit)  # of buying
        price = math.floor(nu * self.unit), math.ceil(nu * self.unit)
        for n, stage in enumerate(stages):
            step, after = equations[stage], [index[child] for child in children[stage]]
            for child in after:
                self.parents[child].append(n)
            low, high = 0, most
            if isinstance(step, Leave):
                low, high = (step.services * self.unit + step.pays * p for p in price)
                self.nodes.append((KNOWN, n, n, None))
            elif isinstance(step, Wait):
                self.nodes.append((WAIT, after[0], after[-1], self._weights(step, rho)))
            else:
                self.nodes.append((OWN if step.own else OTHER, *after, place[step.position]))
                self.forks[place[step.position]].append(n)
            self.low.append(low)
            self.high.append(high)
        self.stale = bytearray(kind != KNOWN for kind, *_ in self.nodes)

    def _weights(self, wait: Wait, rho: Fraction) -> tuple[int, ...]:
        """The terms of a wait's equation in whole numbers: time, service, arrival, total."""
        served, arrived, *_ = (*(int(rate * rho.denominator) for _, rate in wait.rates(rho)), 0)
        return self.unit * rho.denominator, served, arrived, served + arrived

    def _skip(self, stage: Stage) -> Stage:
        """The first stage from here at which something is left open."""
        while not isinstance(stage, (Rest, Leave)):
            step: Any = self.game.equation(stage)
            if isinstance(step, Fork):
                if step.position not in self.forced:
                    break
                step = step.buy if self.forced[step.position] else step.stay
            stage = step
        return stage

    def branch(self, place: int, buys: bool) -> Bounds:
        twin = copy.copy(self)
        twin.actions, twin.stale = list(self.actions), bytearray(self.stale)
        twin.low, twin.high = list(self.low), list(self.high)
        twin._decide(place, buys)
        return twin

    def _decide(self, place: int, buys: bool) -> None:
        self.actions[place] = buys
        for node in self.forks[place]:
            self.stale[node] = 1

    def tighten(self, spend: Callable[[int], None]) -> bool:
        """Decide what the bounds decide. False if no equilibrium extends the strategy."""
        spend(len(self.nodes))
        while 1 in self.stale:
            spend(self.stale.count(1))
            for place in self._sweep():
                best = self._best(self.starts[place])
                if best is not None and self.actions[place] is None:
                    self._decide(place, best)
                elif best is not None and best != self.actions[place]:
                    return False
            if None not in self.actions:
                break
        return True

    def _best(self, node: int) -> bool | None:
        """The action that is strictly better whatever the undecided others do, if there is one."""
        kind, buy, stay, place = self.nodes[node]
        if kind == OWN:
            if self.low[stay] > self.high[buy]:
                return True
            return False if self.high[stay] < self.low[buy] else None
        if (action := self.actions[place]) is not None:
            return self._best(buy if action else stay)
        best = self._best(buy)
        return best if best is not None and best == self._best(stay) else None

    def _sweep(self) -> set[int]:
        """Update each stale stage once. Returns the positions whose own choice was met."""
        low, high, stale, actions, nodes = self.low, self.high, self.stale, self.actions, self.nodes
        met = set()
        n = stale.find(1)
        while n >= 0:
            stale[n] = 0
            kind, a, b, detail = nodes[n]
            if kind == WAIT:
                time, served, arrived, common = detail
                lower = (time + served * low[a] + arrived * low[b]) // common
                upper = -(-(time + served * high[a] + arrived * high[b]) // common)
            else:
                if (action := actions[detail]) is None:
                    lower = low[a] if low[a] < low[b] else low[b]
                    upper = high[a] if high[a] > high[b] else high[b]
                else:
                    lower, upper = (low[a], high[a]) if action else (low[b], high[b])
                if kind == OWN:
                    upper = high[a] if high[a] < high[b] else high[b]
                    met.add(detail)
            lower = lower if lower > low[n] else low[n]
            upper = upper if upper < high[n] else high[n]
            width = high[n] - low[n]
            # In overload an upper bound stays huge, while the lower one alone settles a choice.
            rising = low[n] < self.dearest and lower - low[n] > self.unit >> PATIENCE
            if width > 0 and (rising or width - (upper - lower) > width >> PATIENCE):
                low[n], high[n] = lower, upper
                for parent in self.parents[n]:
                    stale[parent] = 1
            n = stale.find(1, n + 1)
        return met


def _following(step: Equation) -> list[Stage]:
    if isinstance(step, Wait):
        return [step.served] if step.arrived is None else [step.served, step.arrived]
    return [step.buy, step.stay] if isinstance(step, Fork) else []


def _sweep_order(stage: Any) -> tuple[int, ...]:
    if isinstance(stage, Leave):
        return (0,)
    i, j, k = stage.i, stage.j, stage.k
    return (i, i + j + k, 0) if isinstance(stage, Rest) else (i, i + j + k, 1, j, -stage.x)


def _branching_order(position: Position) -> tuple[int, ...]:
    i, j, k = position
    return i + j + k, -i, k
