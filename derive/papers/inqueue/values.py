"""What a strategy costs and earns, in any field: exact numbers, or functions of rho and nu."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

from derive.papers.inqueue.rules import Fork, Game, Leave, Position, Rest, Stage, Strategy

State = tuple[int, int]  # the numbers of ordinary and of priority customers
TIES = ("any", "buy", "stay")
EMPTY = (0, 0)
Scalar = Any  # an fmpq or a RationalFunction
Unknown = TypeVar("Unknown", bound=Hashable)
Row = tuple[Scalar, dict[Any, Scalar]]  # a constant, and the weight of each unknown


class Move(NamedTuple):
    """An arrival or a service, and the places in the line of those who then buy."""

    before: State
    after: State
    arrival: bool
    buyers: tuple[int, ...]

    def rate(self, rho: Scalar) -> Scalar:
        return rho if self.arrival else 1


def solve_rows(
    wanted: Iterable[Unknown], row: Callable[[Unknown], Row], known: dict[Unknown, Scalar]
) -> None:
    """Add to `known` the solution of `unknown = constant + sum of weight * unknown`.

    The equations are those of a chain that is absorbed, so no pivot vanishes. Unknowns are
    eliminated after those they refer to, which keeps the rows short.
    """
    rows: dict[Unknown, Row] = {}
    order: dict[Unknown, int] = {}
    stack = [(unknown, False) for unknown in wanted]
    while stack:
        unknown, expanded = stack.pop()
        if expanded:
            rows[unknown] = _eliminated(unknown, rows, order)
            order[unknown] = len(order)
        elif unknown not in rows and unknown not in known:
            constant, weights = row(unknown)
            for other in known.keys() & weights.keys():
                constant += weights.pop(other) * known[other]
            rows[unknown] = constant, weights
            stack += [(unknown, True), *((other, False) for other in weights)]
    for unknown in reversed(order):
        constant, weights = rows[unknown]
        known[unknown] = sum((w * known[other] for other, w in weights.items()), constant)


def _eliminated(unknown: Unknown, rows: dict[Unknown, Row], order: dict[Unknown, int]) -> Row:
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


class Play:
    """Everyone follows one strategy in a finite buffer."""

    def __init__(self, game: Game, strategy: Strategy, rho: Scalar, nu: Scalar) -> None:
        self.game, self.strategy, self.rho, self.nu = game, strategy, rho, nu
        self.one = rho**0
        self.solved: dict[Rest, Scalar] = {}  # the costs at rest that have been needed

    def cost(self, stage: Stage) -> Scalar:
        end = self._end(stage)
        if isinstance(end, Leave):
            return self.one * end.cost(self.nu)
        if end not in self.solved:
            solve_rows([end], self._row, self.solved)
        return self.solved[end]

    def choice(self, position: Position) -> Fork:
        """Her own, once the others' choices have led to it."""
        step: Fork | Stage = self.game.asked(*position)
        while not (isinstance(step, Fork) and step.own):
            step = self._next(step)
        return step

    def gain(self, position: Position) -> Scalar:
        """What the customer at a position saves by buying."""
        choice = self.choice(position)
        return self.cost(choice.stay) - self.cost(choice.buy)

    def is_best_reply(self, position: Position, ties: str) -> bool:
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

    def stationary_weights(self) -> dict[State, Scalar]:
        """The stationary law of the resting states, in proportion to that of the empty system."""
        entering: dict[State, Counter[State]] = defaultdict(Counter)
        leaving: dict[State, Scalar] = defaultdict(lambda: 0 * self.one)
        for move in self.moves():
            entering[move.after][move.before] += move.rate(self.rho)
            leaving[move.before] += move.rate(self.rho)

        def balance(state: State) -> Row:
            return 0 * self.one, {s: rate / leaving[state] for s, rate in entering[state].items()}

        weights = {EMPTY: self.one}
        solve_rows(leaving, balance, weights)
        return weights

    def revenue(self) -> Scalar:
        """Per unit time, in units of C."""
        weights = self.stationary_weights()
        sales = sum(weights[m.before] * m.rate(self.rho) * len(m.buyers) for m in self.moves())
        return self.nu * sales / sum(weights.values())

    def _next(self, step: Fork | Stage) -> Any:
        if isinstance(step, Fork):
            return step.buy if step.position in self.strategy else step.stay
        return self.game.equation(step)

    def _end(self, stage: Fork | Stage) -> Rest | Leave:
        """Where she is once everyone has decided."""
        while not isinstance(stage, (Rest, Leave)):
            stage = self._next(stage)
        return stage

    def _row(self, stage: Rest) -> Row:
        rates = self.game.waiting(stage).rates(self.rho)
        mean = self.one / sum(rate for _, rate in rates)
        time, weights = mean, {}
        for after, rate in rates:
            end, chance = self._end(after), rate * mean
            if isinstance(end, Leave):
                time = time + chance * end.cost(self.nu)
            else:
                weights[end] = chance
        return time, weights
