"""The value equations as formulas, for given costs and actions."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

import sympy

from derive import And, Eq, Implies, Min, Piecewise, Term, holds
from derive.papers.inqueue.model import i, j, k, nu, paper, rho, x
from derive.papers.inqueue.rules import Fork, Game, Leave, Place, Rest, Stage, Turn, Wait

Cost = Term | int
ROUND, REST = Turn(x, i, j, k), Rest(i, j, k)
# The cases of Definition 3, each with a point that lies in it.
CONDITIONS: dict[str, tuple[Stage, Term, dict[str, int]]] = {
    "9": (ROUND, x < i, {"x": 1, "i": 2}),
    "10": (ROUND, Eq(x, i), {"x": 1, "i": 1}),
    "11": (ROUND, (i < x) & (x <= i + j), {"x": 2, "i": 1, "j": 1}),
    "end": (ROUND, Eq(x, i + j + 1), {"x": 2, "i": 1, "j": 0}),
    "12a": (REST, k > 0, {"k": 1}),
    "12b": (REST, Eq(k, 0) & (i > 1), {"k": 0, "i": 2}),
    "12c": (REST, Eq(k, 0) & Eq(i, 1), {"k": 0, "i": 1}),
}


def step(game: Game, stage: Stage, point: dict[str, int]) -> Any:
    """The equation of a symbolic stage, in the case of the definition that holds at a point."""
    return game.equation(stage, lambda t: t if isinstance(t, bool) else holds(t, point))


def simplified(term: Cost) -> Term:
    return Min(sympy.expand(term))


def label(position: Place) -> str:
    return "".join(map(str, position))


def sigma(*position: Any) -> Term:
    return paper.read(f"sigma_{label(position)}")


def unknown(*position: Any) -> Term:
    return paper.read(f"W_{label(position)}")


def among(strategy: Container[Any]) -> Callable[..., bool]:
    return lambda *position: position in strategy


@dataclass(frozen=True)
class Profile:
    """Actions and costs. Without `turn`, a round at numbered positions is played out."""

    game: Game
    buys: Callable[..., Term | bool]
    rest: Callable[..., Cost] = unknown
    turn: Callable[..., Cost] | None = None
    traffic: Cost = rho

    def cost(self, stage: Stage) -> Cost:
        if isinstance(stage, Leave):
            return simplified(stage.services) + nu if stage.pays else stage.services
        if isinstance(stage, Rest):
            return self.rest(*stage)
        if self.turn is None:
            return self.right_side(self.game.equation(stage))
        return self.turn(*stage)

    def right_side(self, step: Fork | Wait | Stage) -> Cost:
        if isinstance(step, Wait):
            rates = [(after, rate) for after, rate in step.rates(self.traffic) if rate != 0]
            parts = (self.cost(after) if r == 1 else r * self.cost(after) for after, r in rates)
            flow = Min(sum((part for part in parts if part != 0), 1))
            return flow if (total := sum(rate for _, rate in rates)) == 1 else flow / total
        if not isinstance(step, Fork):
            return self.cost(step)
        if isinstance(buys := self.buys(*step.position), bool):
            return self.cost(step.buy if buys else step.stay)
        return Piecewise((self.cost(step.buy), buys), (self.cost(step.stay), True))

    def equation(self, stage: Stage, **point: int) -> Term:
        return Eq(self.cost(stage), self.right_side(step(self.game, stage, point)))

    def conditions(self, numbers: str) -> Term:
        """Some of (9) to (12c), at any position."""
        cases = map(CONDITIONS.__getitem__, numbers.split())
        return And(*(Implies(case, self.equation(stage, **point)) for stage, case, point in cases))

    def options(self, *position: Any) -> tuple[Term, Term]:
        """The costs of staying and of buying, when customers are asked one at a time."""
        fork = step(self.game, self.game.asked(*position), {"i": 1})
        return Min(self.cost(fork.stay)), Min(self.cost(fork.buy))

    def reply(self, *position: Any) -> Term:
        """Condition (13): the action is a best reply. It allows either action at a tie."""
        buys, (stay, buy) = self.buys(*position), self.options(*position)
        if isinstance(buys, bool):
            return stay >= buy if buys else stay <= buy
        return Implies(buys, stay >= buy) & Implies(~buys, stay <= buy)
