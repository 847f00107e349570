"""Definition 1 and the three criteria without a buffer limit, as formulas about any strategy.

A customer is the i-th of N ordinary ones, so the paper's j is N - i.
"""

from collections.abc import Callable
from dataclasses import dataclass

from derive import And, Eq, Implies, Piecewise, Term, parse
from derive.papers.inqueue.formulas import i, k, nu, rho

N = parse("N")


@dataclass(frozen=True)
class Together:
    """Functions of (i, N, k): her cost, whether she buys, and how many of the first i do."""

    cost: Callable[..., Term]
    buys: Callable[..., Term]
    count: Callable[..., Term]

    @property
    def paying(self) -> Term:
        return k + self.count(i - 1, N, k) + 1 + nu

    @property
    def staying(self) -> Term:
        """The cost at the position (2)."""
        ahead = self.count(i - 1, N, k)
        others = ahead + self.count(N, N, k) - self.count(i, N, k)
        return self.cost(i - ahead, N - others, k + others)

    def drift(self, now: Term) -> Term:
        """It has the sign of the cost of waiting for the next event, less `now`: (3) and (4)."""
        served = Piecewise(
            (self.cost(i, N, k - 1), k >= 1), (self.cost(i - 1, N - 1, k), i >= 2), (0, True)
        )
        return 1 + served - now + rho * (self.cost(i, N + 1, k) - now)

    def counted(self) -> Term:
        one = Piecewise((1, self.buys(i, N, k)), (0, True))
        before = self.count(i - 1, N, k)
        return Eq(self.count(0, N, k), 0) & Eq(self.count(i, N, k), before + one)

    def chooses(self) -> Term:
        """Conditions (1) and (5), as printed."""
        cost, buys = self.cost(i, N, k), self.buys(i, N, k)
        return And(
            Implies(buys, Eq(cost, self.paying) & (cost <= self.staying)),
            Implies(~buys, Eq(cost, self.staying) & (cost <= self.paying)),
        )

    def waits(self) -> Term:
        """Conditions (3a), (3b) and (4)."""
        return Implies(Eq(self.count(N, N, k), 0), Eq(self.drift(self.cost(i, N, k)), 0))

    def definition(self) -> list[Term]:
        return [self.counted(), self.chooses(), self.waits()]

    def criteria(self) -> list[Term]:
        cost = self.cost(i, N, k)
        return [
            self.cost(i + 1, N + 1, k) >= cost,
            self.cost(i, N + 1, k) >= cost,
            Implies(i >= 2, self.cost(i - 1, N - 1, k + 1) >= cost),
        ]

    def indifferent_buy(self) -> Term:
        return Implies(~self.buys(i, N, k), self.cost(i, N, k) < self.paying)

    def lone_buyer_content(self) -> Term:
        """She would gain nothing by waiting for the next event."""
        alone = self.buys(i, N, k) & Eq(self.count(N, N, k), 1)
        return Implies(alone, self.drift(self.paying) >= 0)
