"""Definition 1 and the three criteria without a buffer limit, as formulas about any strategy."""

from collections.abc import Callable

from derive import And, Eq, Implies, Min, Piecewise, Term
from derive.papers.inqueue.model import N, i, k, nu, rho

Function = Callable[..., Term]


class Together:
    """`c` is the cost of the i-th of N, and `B` counts the buyers among the first i."""

    def __init__(self, c: Function, B: Function, named: Function = lambda _, term, *__: term):
        here, ahead, cost = (i, N, k), B(i - 1, N, k), c(i, N, k)
        self.m = m = named("m", B(N, N, k), "The number of buyers", (N, k))
        self.Y = Y = named("Y", B(i, N, k) > ahead, "She buys", here)
        self.P = P = named("c_buy", k + ahead + 1 + nu, "Her cost if she buys", here)
        deviates, stays = c(i - ahead, N - m + 1, k + m - 1), c(i - B(i, N, k), N - m, k + m)
        moved = Piecewise((deviates, Y), (stays, True))
        self.S = S = named("c_stay", moved, "Her cost if she stays, at the position (2)", here)
        served = Piecewise((c(i, N, k - 1), k >= 1), (c(i - 1, N - 1, k), i >= 2), (0, True))
        self.A = A = named("c_next", served, "Her cost after a service, with (4)", here)
        waiting = (1 + A + rho * c(i, N + 1, k)) / (1 + rho)
        self.T = T = named("c_wait", waiting, "Her cost if she waits for the next event", here)
        self.counted = And(Eq(B(0, N, k), 0), ahead <= B(i, N, k), B(i, N, k) <= ahead + 1)
        self.chooses = And(Eq(cost, Min(P, S)), Implies(Y, P <= S), Implies(~Y, S <= P))
        self.waits = Implies(Eq(m, 0), Eq(cost, T))
        self.definition = And(self.counted, self.chooses, self.waits)
        self.indifferent_buy = Implies(~Y, cost < P)
        self.content = Implies(Y & Eq(m, 1), P <= T)
        self.criteria = (
            c(i + 1, N + 1, k) >= cost,
            c(i, N + 1, k) >= cost,
            Implies(i >= 2, c(i - 1, N - 1, k + 1) >= cost),
        )
