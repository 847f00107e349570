"""What a strategy costs and earns, in any field: exact numbers, or functions of rho and nu."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from flint import fmpq

from derive.papers.inqueue.rules import (
    Equation,
    Fork,
    Game,
    Leave,
    Position,
    Rest,
    Stage,
    Strategy,
    Wait,
)

State = tuple[int, int]  # the numbers of ordinary and of priority customers
TIES = ("any", "buy", "stay")
EMPTY = (0, 0)


class Scalar(Protocol):
    """A member of a field that holds the integers."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __radd__(self, other: int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __rsub__(self, other: int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __rmul__(self, other: int, /) -> Self: ...
    def __truediv__(self, other: Self | int, /) -> Self: ...
    def __rtruediv__(self, other: int, /) -> Self: ...
    def __pow__(self, exponent: int, /) -> Self: ...


F = TypeVar("F", bound=Scalar)
Unknown = TypeVar("Unknown", bound=Hashable)
Row = tuple[F, list[tuple[Unknown, F]]]  # a constant, and (unknown, weight) pairs


class Move(NamedTuple):
    """An arrival or a service, and the places in the line of those who then buy."""

    before: State
    after: State
    arrival: bool
    buyers: tuple[int, ...]

    def rate(self, rho: F) -> F | int:
        return rho if self.arrival else 1


def solve_rows(
    wanted: Iterable[Unknown], row: Callable[[Unknown], Row[F, Unknown]], known: dict[Unknown, F]
) -> None:
    """Add to `known` the solution of `unknown = constant + sum of weight * unknown`.

    The equations are those of a chain that is absorbed, so no pivot vanishes. Unknowns are
    eliminated after those they refer to, which keeps the rows short.
    """
    rows: dict[Unknown, tuple[F, dict[Unknown, F]]] = {}
    order: dict[Unknown, int] = {}
    stack = [(unknown, False) for unknown in wanted]
    while stack:
        unknown, expanded = stack.pop()
        if expanded:
            rows[unknown] = _eliminated(unknown, rows, order)
            order[unknown] = len(order)
        elif unknown not in rows and unknown not in known:
            constant, pairs = row(unknown)
            weights: dict[Unknown, F] = {}
            for other, weight in pairs:
                if other in known:
                    constant += weight * known[other]
                else:
                    weights[other] = weights.get(other, 0) + weight
            rows[unknown] = constant, weights
            stack += [(unknown, True), *((other, False) for other in weights)]
    for unknown in reversed(order):
        constant, weights = rows[unknown]
        known[unknown] = sum((w * known[other] for other, w in weights.items()), constant)


def _eliminated(
    unknown: Unknown, rows: dict[Unknown, tuple[F, dict[Unknown, F]]], order: dict[Unknown, int]
) -> tuple[F, dict[Unknown, F]]:
    """A row in terms of the unknowns that are still to be eliminated."""
    constant, weights = rows[unknown]
    while earlier := [other for other in weights if other in order]:
        first = min(earlier, key=order.__getitem__)
        factor, (shift, others) = weights.pop(first), rows[first]
        constant += factor * shift
        for other, weight in others.items():
            weights[other] = weights.get(other, 0) + factor * weight
    if unknown not in weights:
        return constant, weights
    pivot = 1 - weights.pop(unknown)
    return constant / pivot, {other: weight / pivot for other, weight in weights.items()}


class Play(Generic[F]):
    """Everyone follows one strategy in a finite buffer."""

    def __init__(self, game: Game, strategy: Strategy, rho: F, nu: F) -> None:
        self.game, self.strategy, self.rho, self.nu = game, strategy, rho, nu
        self.one = rho**0
        self.solved: dict[Rest, F] = {}  # the costs at rest that have been needed
        self._ends: dict[Stage, Rest | Leave] = {}

    def cost(self, stage: Stage) -> F:
        end = self._end(stage)
        if isinstance(end, Leave):
            return self.one * end.cost(self.nu)
        if end not in self.solved:
            solve_rows([end], self._row, self.solved)
        return self.solved[end]

    def choice(self, position: Position) -> Fork:
        """Her own, once the others' choices have led to it."""
        step: Equation = self.game.asked(*position)
        while not (isinstance(step, Fork) and step.own):
            assert not isinstance(step, Wait)
            step = self._taken(step) if isinstance(step, Fork) else self.game.equation(step)
        return step

    def gain(self, position: Position) -> F:
        """What the customer at a position saves by buying."""
        choice = self.choice(position)
        return self.cost(choice.stay) - self.cost(choice.buy)

    def is_best_reply(self: Play[fmpq], position: Position, ties: str) -> bool:
        gain, buys = self.gain(position), position in self.strategy
        return ties in ("any", "buy" if buys else "stay") if gain == 0 else buys == (gain > 0)

    def moves(self) -> list[Move]:
        """The transitions between the resting states that are reached from the empty system."""
        found, states = [], [EMPTY]
        for state in states:
            for arrival in [False] * (state != EMPTY) + [True] * (sum(state) < self.game.buffer):
                ordinary, k = state
                if arrival:
                    ordinary += 1
                else:
                    ordinary, k = (ordinary, k - 1) if k else (ordinary - 1, 0)
                buyers = self.game.buyers(self.strategy, ordinary, k, arrival)
                after = ordinary - len(buyers), k + len(buyers)
                found.append(Move(state, after, arrival, tuple(sorted(buyers))))
                if after not in states:
                    states.append(after)
        return found

    def stationary_weights(self) -> dict[State, F]:
        """The stationary law of the resting states, in proportion to that of the empty system."""
        entering: dict[State, list[Move]] = defaultdict(list)
        leaving: dict[State, F] = defaultdict(lambda: 0 * self.one)
        for move in self.moves():
            entering[move.after].append(move)
            leaving[move.before] += move.rate(self.rho) * self.one

        def balance(state: State) -> Row[F, State]:
            return 0 * self.one, [
                (m.before, m.rate(self.rho) / leaving[state]) for m in entering[state]
            ]

        weights = {EMPTY: self.one}
        solve_rows(leaving, balance, weights)
        return weights

    def revenue(self) -> F:
        """Per unit time, in units of C."""
        weights = self.stationary_weights()
        sales = sum(weights[m.before] * m.rate(self.rho) * len(m.buyers) for m in self.moves())
        return self.nu * sales / sum(weights.values())

    def _taken(self, fork: Fork) -> Stage:
        return fork.buy if fork.position in self.strategy else fork.stay

    def _end(self, stage: Stage) -> Rest | Leave:
        """Where she is once everyone has decided."""
        passed = []
        while not isinstance(stage, (Rest, Leave)):
            passed.append(stage)
            step = self._ends.get(stage) or self.game.equation(stage)
            assert not isinstance(step, Wait)  # only at rest does she wait
            stage = self._taken(step) if isinstance(step, Fork) else step
        self._ends.update(dict.fromkeys(passed, stage))
        return stage

    def _row(self, stage: Rest) -> Row[F, Rest]:
        rates = self.game.waiting(stage).rates(self.rho)
        mean = self.one / sum(rate for _, rate in rates)
        time, pairs = mean, []
        for after, rate in rates:
            end, chance = self._end(after), rate * mean
            if isinstance(end, Leave):
                time = time + chance * end.cost(self.nu)
            else:
                pairs.append((end, chance))
        return time, pairs
