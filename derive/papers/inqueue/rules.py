"""The value equations of the three games, written once for numbers and for symbols.

Units make mu = C = 1, and a cost is minus the paper's value V. A customer at position
(i, j, k) is i-th in the ordinary line, with j behind her and k priority customers present.
An equation says how her cost at one stage follows from her cost at others. Indices may be
terms: `holds` then answers each comparison, and so selects one case of the definition.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from derive import Term

Index = int | Term
Position = tuple[int, int, int]
Place = tuple[Index, Index, Index]  # a position that may be symbolic
Strategy = Container[Position]  # the positions that buy
Holds = Callable[[bool | Term], bool]
Rate = TypeVar("Rate")


class Rest(NamedTuple):
    """Nobody is deciding: she waits for the next service or arrival."""

    i: Index
    j: Index
    k: Index


class Turn(NamedTuple):
    """The x-th ordinary customer is about to be asked."""

    x: Index
    i: Index
    j: Index
    k: Index


class Poll(NamedTuple):
    """All decide at once. Of the others before the x-th, `ahead` and `behind` her buy."""

    x: Index
    i: Index
    j: Index
    k: Index
    ahead: Index = 0
    behind: Index = 0


class Leave(NamedTuple):
    """Her remaining cost is known: so many service times, and the price if she pays."""

    services: Index
    pays: bool

    def cost(self, nu: Any) -> Any:
        return self.services + nu if self.pays else self.services


Stage = Rest | Turn | Poll | Leave


@dataclass(frozen=True, slots=True)
class Fork:
    """The customer at `position` buys or stays; `own` if she is the one whose cost this is."""

    position: Place
    buy: Stage  # the stages that follow
    stay: Stage
    own: bool = False


@dataclass(frozen=True, slots=True)
class Wait:
    """The stages after a service and after an arrival; a full system admits none."""

    served: Stage
    arrived: Stage | None

    def rates(self, rho: Rate) -> list[tuple[Stage, Rate | int]]:
        """Her cost times the total rate is 1, plus each rate times the cost that follows."""
        return [(self.served, 1), *([] if self.arrived is None else [(self.arrived, rho)])]


Equation = Fork | Wait | Stage
SERVED = Leave(0, False)


@dataclass(frozen=True)
class Game(ABC):
    """`buffer` is the most customers that the system holds, or None for no limit."""

    buffer: Any = None

    def equation(self, stage: Stage, holds: Holds = bool) -> Equation:
        if isinstance(stage, Leave):
            return stage
        if isinstance(stage, Rest):
            return self.waiting(stage, holds)
        return self.deciding(stage, holds)

    def waiting(self, stage: Rest, holds: Holds = bool) -> Wait:
        """Conditions (3a), (3b) and (4), or (12a) to (12c)."""
        i, j, k = stage
        if holds(k > 0):
            served = self.after(i, j, k - 1, arrival=False)
        else:
            served = self.after(i - 1, j, 0, arrival=False) if holds(i > 1) else SERVED
        room = self.buffer is None or holds(i + j + k < self.buffer)
        return Wait(served, self.after(i, j + 1, k, arrival=True) if room else None)

    def positions(self) -> list[Position]:
        """Every position in a finite buffer."""
        size = self.buffer
        return [
            (i, j, k)
            for i in range(1, size + 1)
            for j in range(size - i + 1)
            for k in range(size - i - j + 1)
        ]

    def choices(self) -> list[Position]:
        """The positions at which a customer is asked."""
        return self.positions()

    @abstractmethod
    def deciding(self, stage: Any, holds: Holds) -> Equation: ...

    @abstractmethod
    def asked(self, i: Index, j: Index, k: Index) -> Stage:
        """The stage from which others' choices alone lead to her own."""

    def after(self, i: Index, j: Index, k: Index, arrival: bool) -> Stage:
        """The stage to which an arrival or a service leads."""
        return self.asked(i, j, k)

    @abstractmethod
    def buyers(self, strategy: Strategy, ordinary: int, k: int, arrival: bool) -> list[int]:
        """The places of those who buy once an arrival, or a service, has led to this state."""


class Sequential(Game):
    """Definition 3: each arrival starts a round, in which the line is asked from its head."""

    def deciding(self, stage: Turn, holds: Holds) -> Equation:
        x, i, j, k = stage
        asked, onward = (x, i + j - x, k), Turn(x + 1, i, j, k)
        if holds(x < i):  # (9)
            return Fork(asked, Turn(x, i - 1, j, k + 1), onward)
        if holds(x <= i):  # (10)
            return Fork((i, j, k), Leave(k + 1, True), onward, own=True)
        if holds(x <= i + j):  # (11)
            return Fork(asked, Turn(x, i, j - 1, k + 1), onward)
        return Rest(i, j, k)

    def first(self, ordinary: Rate) -> Rate | int:
        """The place at which a round starts."""
        return 1

    def asked(self, i: Index, j: Index, k: Index) -> Stage:
        return Turn(i, i, j, k)

    def after(self, i: Index, j: Index, k: Index, arrival: bool) -> Stage:
        return Turn(self.first(i + j), i, j, k) if arrival else Rest(i, j, k)

    def buyers(self, strategy: Strategy, ordinary: int, k: int, arrival: bool) -> list[int]:
        found: list[int] = []
        for place in range(self.first(ordinary), ordinary + 1) if arrival else ():
            if (place - len(found), ordinary - place, k + len(found)) in strategy:
                found.append(place)
        return found


class Arrival(Sequential):
    """Purchase upon arrival: the round asks the newcomer and nobody else."""

    def first(self, ordinary: Rate) -> Rate | int:
        return ordinary

    def choices(self) -> list[Position]:
        return [(i, j, k) for i, j, k in self.positions() if j == 0]


class Simultaneous(Game):
    """Definition 1. A customer who stays while nobody else buys waits for the next event."""

    def deciding(self, stage: Poll, holds: Holds) -> Equation:
        x, i, j, k, ahead, behind = stage
        if holds(x > i + j):
            return self.choice(i, j, k, ahead, behind, holds)
        asked, onward = (x, i + j - x, k), stage._replace(x=x + 1)
        if holds(x < i):
            return Fork(asked, onward._replace(ahead=ahead + 1), onward)
        if holds(x > i):
            return Fork(asked, onward._replace(behind=behind + 1), onward)
        return onward

    def choice(
        self, i: Index, j: Index, k: Index, ahead: Index, behind: Index, holds: Holds
    ) -> Fork:
        """Conditions (1) and (2), given how many others buy ahead of her and behind her."""
        moved = Poll(1, i - ahead, j - behind, k + ahead + behind)
        stay = moved if holds(ahead + behind > 0) else Rest(i, j, k)
        return Fork((i, j, k), Leave(k + 1 + ahead, True), stay, own=True)

    def asked(self, i: Index, j: Index, k: Index) -> Stage:
        return Poll(1, i, j, k)

    def buyers(self, strategy: Strategy, ordinary: int, k: int, arrival: bool) -> list[int]:
        line = list(range(1, ordinary + 1))
        found: list[int] = []
        while now := [
            place
            for i, place in enumerate(line, 1)
            if (i, len(line) - i, k + len(found)) in strategy
        ]:
            found, line = found + now, [place for place in line if place not in now]
        return found


RULES = {rule.__name__.lower(): rule for rule in (Sequential, Simultaneous, Arrival)}
