"""The value equations as formulas, with symbols for the actions and for the unknown costs."""

from __future__ import annotations

import operator
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

import sympy

from derive import And, Eq, Implies, Min, Piecewise, Term, parse
from derive.papers.inqueue.rules import (
    Equation,
    Fork,
    Game,
    Holds,
    Index,
    Leave,
    Place,
    Position,
    Rest,
    Stage,
    Strategy,
    Wait,
)

rho, nu, x, i, j, k, n, X = map(parse, ("rho", "nu", "x", "i", "j", "k", "n", "X"))
_OPPOSITE = {"<": operator.ge, "<=": operator.gt, ">": operator.le}
_symbol = cache(parse)
Cost = Term | int
Result = TypeVar("Result")


def label(position: Place) -> str:
    return "".join(map(str, position))


def sigma(position: Place) -> Term:
    """1 if the customer at this position buys, 0 if she stays."""
    return _symbol(f"sigma_{label(position)}")


def simplified(index: Index) -> Index:
    return Min(sympy.expand(index)) if isinstance(index, Term) else index


def collected(stage: Any) -> Any:
    return stage._make(map(simplified, stage))


def waiting(wait: Wait, cost: Callable[[Stage], Cost], traffic: Cost = rho) -> Cost:
    """The cost at rest, from the costs after the next event."""
    parts = [(cost(after), rate) for after, rate in wait.rates(traffic) if not _is(rate, 0)]
    flow = sum((c if _is(rate, 1) else rate * c for c, rate in parts if not _is(c, 0)), 1)
    return Min(flow) / sum(rate for _, rate in parts) if parts[1:] else flow


def every_case(compute: Callable[[Holds], Result]) -> Iterator[tuple[Term, Result]]:
    """The result for each way of answering the comparisons that it asks about."""
    pending: list[list[bool]] = [[]]
    while pending:
        answers, conditions = pending.pop(), list[Term]()

        def holds(
            test: bool | Term, answers: list[bool] = answers, met: list[Term] = conditions
        ) -> bool:
            if isinstance(test, bool):
                return test
            if len(met) == len(answers):
                pending.append([*answers, False])
                answers.append(True)
            met.append(test if answers[len(met)] else _OPPOSITE[test.op](*test.args))
            return answers[len(met) - 1]

        result = compute(holds)
        yield _joined(conditions), result


def _joined(conditions: list[Term]) -> Term:
    """With x >= i and x <= i as x = i, and x >= i and x > i as x > i."""
    kept: list[Term] = []
    for condition in conditions:
        if kept and kept[-1].op == ">=" and kept[-1].args == condition.args:
            kept[-1] = {"<=": Eq(*condition.args), ">": condition}[condition.op]
        else:
            kept.append(condition)
    return And(*kept)


def _is(value: object, number: int) -> bool:
    return isinstance(value, int) and value == number


@dataclass(frozen=True)
class System:
    """A game's equations at numbered positions, for a strategy or for symbolic actions.

    An action is a symbol at the `free` positions. A cost at rest that has no given value is a
    symbol W, and the cost at a stage that is `cut` off from what follows it is a symbol V.
    """

    game: Game
    strategy: Strategy = ()
    values: Mapping[Stage, Cost] = field(default_factory=dict)
    free: Container[Position] = ()
    cut: tuple[Stage, ...] = ()

    def cost(self, stage: Stage) -> Cost:
        if isinstance(stage, Leave):
            return stage.cost(nu)
        if stage in self.values:
            return self.values[stage]
        if isinstance(stage, Rest) or stage in self.cut:
            letter = "W" if isinstance(stage, Rest) else "V"
            return _symbol(f"{letter}_{label((stage.i, stage.j, stage.k))}")
        return self._right_side(stage)

    def equation(self, stage: Stage) -> Term:
        return Eq(self.cost(stage), self._right_side(stage))

    def action(self, position: Position) -> Term:
        return Eq(sigma(position), 0) | Eq(sigma(position), 1)

    def options(self, position: Position) -> tuple[Term, Term]:
        """The costs of staying and of buying, when customers are asked one at a time."""
        fork = self.game.equation(self.game.asked(*position))
        assert isinstance(fork, Fork)
        return Min(self.cost(fork.stay)), Min(self.cost(fork.buy))

    def reply(self, position: Position) -> Term:
        """Condition (13): the action is a best reply. It allows either action at a tie."""
        stay, buy = self.options(position)
        if position not in self.free:
            return stay >= buy if position in self.strategy else stay <= buy
        s = sigma(position)
        return (Eq(s, 1) & (stay >= buy)) | (Eq(s, 0) & (stay <= buy))

    def _right_side(self, stage: Stage) -> Cost:
        step = self.game.equation(stage)
        if isinstance(step, Wait):
            return waiting(step, self.cost)
        if not isinstance(step, Fork):
            return self.cost(step)
        if step.position not in self.free:
            return self.cost(step.buy if step.position in self.strategy else step.stay)
        s = sigma(step.position)
        return s * self.cost(step.buy) + (1 - s) * self.cost(step.stay)


@dataclass(frozen=True)
class Profile:
    """A strategy and its costs in closed form, to be put into the equations at any position."""

    game: Game
    buys: Callable[..., Term]
    rest: Callable[..., Cost]
    turn: Callable[..., Cost]
    traffic: Cost = rho

    def cost(self, stage: Stage) -> Cost:
        if isinstance(stage, Leave):
            return stage.cost(nu)
        return self.rest(*stage) if isinstance(stage, Rest) else self.turn(*stage)

    def equations(self, stage: Stage, some: slice = slice(None)) -> list[Term]:
        """One for each case of the definition."""
        cases = list(every_case(lambda holds: self.game.equation(stage, holds)))[some]
        return [Implies(case, Eq(self.cost(stage), self._right_side(step))) for case, step in cases]

    def reply(self, fork: Fork) -> Term:
        """Her action is a best reply, either action being allowed at a tie."""
        buys, stay, buy = self.buys(*fork.position), self.cost(fork.stay), self.cost(fork.buy)
        return Implies(buys, stay >= buy) & Implies(~buys, stay <= buy)

    def _right_side(self, step: Equation) -> Cost:
        if isinstance(step, Wait):
            return waiting(step, self.cost, self.traffic)
        if not isinstance(step, Fork):
            return self.cost(step)
        bought = self.cost(step.buy), self.buys(*map(simplified, step.position))
        return Piecewise(bought, (self.cost(step.stay), True))
