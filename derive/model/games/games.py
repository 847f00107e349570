"""Price competition among congested firms, in symbols.

    game = PriceGame([Firm(p, x, lambda z: a*z), Firm(q, y, lambda z: b*z)], demand=1)
    game.equilibrium           # the customers' split, corners included
    game.reply(0).prices[p]    # the first-order price, (a + b)*x
    game.no_gain(0, r, (u, v)) # the price r, with the flows u and v that it brings, earns no more

Each firm earns price times flow, and each customer buys where price plus delay is least.
`derive.model.pricing` solves the same game at given numbers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import mpmath
import sympy
from mpmath import mpf

from derive.convert.sympy_bridge import to_sympy
from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import (
    And,
    Eq,
    Implies,
    Max,
    Min,
    Piecewise,
    conjuncts,
    diff,
    guard,
    root,
    total,
)
from derive.core.term import TRUE, ZERO, Term, TermLike, as_term, fresh, symbol
from derive.model.base.algebra import Evaluate, intact
from derive.model.base.factoring import factors, tidy
from derive.model.base.solution import Solution
from derive.model.games.replies import Facility, Reply
from derive.search.base import hints


@dataclass(frozen=True)
class Firm:
    """`price` and `flow` are symbols. `delay` maps a flow to the cost of waiting; it must rise,
    and grow without bound as the flow nears the `capacity`, if there is one.
    """

    price: Term
    flow: Term
    delay: Callable[[Term], TermLike]
    capacity: Term | None = None

    def carries(self, flow: Term) -> Term:
        return TRUE if self.capacity is None else flow < self.capacity


class PriceGame:
    """Firms are numbered from 0, in the order given. Two with rational delays have flows in closed
    form, as roots of polynomials.
    """

    def __init__(self, firms: Sequence[Firm], demand: TermLike) -> None:
        self.firms, self.demand = tuple(firms), as_term(demand)
        self.prices, self.flows = [f.price for f in firms], [f.flow for f in firms]
        names = [*self.prices, *self.flows]
        if len(firms) < 2:
            raise InputError(f"competition needs at least two firms, not {len(firms)}")
        if any(getattr(x, "op", "") != "sym" for x in names) or len(set(names)) < len(names):
            raise InputError(f"each price and flow needs a symbol of its own, unlike {names}")
        self.facilities = [Facility(firm.delay, firm.flow) for firm in firms]
        self.costs = [c + f.wait for c, f in zip(self.prices, self.facilities, strict=True)]
        self.profits = [firm.price * firm.flow for firm in firms]
        self.stable = And(*(firm.carries(firm.flow) for firm in firms))
        self.served = Eq(total(self.flows), self.demand)
        self._taken = self.demand.free.union(self.stable.free, *(t.free for t in self.costs))
        self._y = symbol(fresh("y", self._taken))
        sizes = [firm.capacity for firm in firms if firm.capacity is not None]
        self.viable = self.demand < total(sizes) if len(sizes) == len(firms) else TRUE

    @property
    def balance(self) -> Term:
        """All full costs are equal: the customers' equilibrium if every firm has customers."""
        return And(*(Eq(self.costs[0], cost) for cost in self.costs[1:]))

    @property
    def equilibrium(self) -> Term:
        """The flows are feasible, and no customer gains by changing firm."""
        return And(self.served, *(x >= 0 for x in self.flows), self.stable, self.content)

    @property
    def content(self) -> Term:
        """A firm has customers only if no other costs less."""
        pairs = permutations(range(len(self.firms)), 2)
        return And(*(Implies(self.flows[i] > 0, self.costs[i] <= self.costs[j]) for i, j in pairs))

    def reply(self, firm: int, multipliers: Sequence[Term] = ()) -> Reply:
        """The firm's Lagrangian: a multiplier for each rival, and a last one for the demand."""
        own, rivals = self._firm(firm), [j for j in range(len(self.firms)) if j != firm]
        names = [*(f"k_{j + 1}" for j in rivals), "gamma"]
        multipliers = multipliers or [symbol(fresh(name, self._taken)) for name in names]
        if len(set(multipliers)) != len(names):
            raise InputError(f"{len(self.firms)} firms need as many multipliers, not {multipliers}")
        gaps = [self.costs[firm] - self.prices[j] - self.facilities[j].wait for j in rivals]
        gaps.append(total(self.flows) - self.demand)

        def route(evaluate: Evaluate) -> mpf:
            """The flow over the rate at which a rise in price loses it, by differences."""
            slopes = [facility.measured_slope(evaluate) for facility in self.facilities]
            return evaluate(own.flow) * (slopes[firm] + 1 / sum(1 / slopes[j] for j in rivals))

        return Reply(
            self.profits[firm],
            dict(zip(multipliers, gaps, strict=True)),
            {own.price: route},
            [(x,) for x in self.flows],
            self.facilities,
            self.stable,
        )

    def no_gain(self, firm: int, price: Term, flows: Sequence[Term]) -> Term:
        """If the firm alone moves to `price`, and `flows` are then an equilibrium of the
        customers, it earns no more. As a claim in new symbols this is the global test.
        """
        moved = {self._firm(firm).price: price, **dict(zip(self.flows, flows, strict=True))}
        return Implies(self.equilibrium.subs(moved), price * flows[firm] <= self.profits[firm])

    def _firm(self, firm: int) -> Firm:
        if firm not in range(len(self.firms)):
            raise InputError(f"a firm is one of 0 to {len(self.firms) - 1}, not {firm}")
        return self.firms[firm]

    @property
    def _pair(self) -> tuple[Firm, Firm]:
        if len(self.firms) != 2:
            raise InputError(f"a flow has a closed form for two firms, not {len(self.firms)}")
        return self.firms[0], self.firms[1]

    @property
    def _low(self) -> Term:
        size = self._pair[1].capacity
        return ZERO if size is None else Max(0, self.demand - size)

    @property
    def _high(self) -> Term:
        size = self._pair[0].capacity
        return self.demand if size is None else Min(self.demand, size)

    def settled_at(self, flow: Term) -> Term:
        """The customers are in equilibrium when the first firm has this flow."""
        feasible = And(flow >= 0, flow <= self.demand)
        return And(feasible, self._at(And(self.stable, self.content), flow))

    @cached_property
    def split(self) -> Term:
        """The first firm's flow at any two prices. It is 0 or all the demand at a corner."""
        (first, second), y, demand = self._pair, self._y, self.demand
        flow, by = self._flow(self._cleared(first.price - second.price))
        step = Step(
            f"Unless one firm takes all the customers, the first firm's flow ${y}$ solves",
            self._at(self.balance, y),
        )

        def route(evaluate: Evaluate) -> mpf:
            own, rival = (facility.measured(evaluate) for facility in self.facilities)
            lead, size = evaluate(first.price - second.price), evaluate(demand)
            ends = evaluate(self._low), evaluate(self._high)
            return _bisected(lambda x: lead + own(x) - rival(size - x), *ends)

        return Solution(
            y,
            self.settled_at(y),
            intact(guard(self.viable, flow)),
            only=self._unique(),
            steps=step,
            route=route,
            assume=self.viable,
            everywhere=True,
            name="equilibrium",
            text="At this flow no customer gains by changing firm.",
            by=by,
        ).term

    def _flow(self, polynomial: Term) -> tuple[Term, tuple[hints.Hint, ...]]:
        """The flow, and hints for showing that it is an equilibrium."""
        (first, second), y, demand = self._pair, self._y, self.demand
        powers = sympy.Poly(to_sympy(polynomial), to_sympy(y)).all_coeffs()
        if len(powers) == 2:
            return Max(0, Min(demand, tidy(-powers[1] / powers[0]))), ()
        if len(powers) != 3 or first.capacity is None or second.capacity is None:
            none = And(second.carries(demand), self._at(self.costs[0] >= self.costs[1], ZERO))
            every = And(first.carries(demand), self._at(self.costs[0] <= self.costs[1], demand))
            inside = root(polynomial, y, self._low, self._high)
            return Piecewise((0, none), (demand, every), (inside, True)), ()
        # A quadratic has one root between the two poles, even where a flow is negative.
        low, high = demand - second.capacity, first.capacity
        inside, z = root(polynomial, y, low, high), symbol(fresh("z", self._taken))
        by = (
            hints.lemma(And(Eq(polynomial.subs({y: inside}), 0), low < inside, inside < high)),
            hints.hide(**{z.value: inside}),
            hints.cases(z <= 0, And(z > 0, z < demand), z >= demand),
        )
        return Max(0, Min(demand, inside)), by

    def _unique(self) -> Obligation:
        """At a larger flow the first firm is dearer and the second cheaper."""
        y, other = self._y, symbol(fresh(f"{self._y}_prime", self._taken))
        waits = [self._at(f.wait, flow) for f in self.facilities for flow in (y, other)]
        names = [fresh(f"w_{n}", self._taken) for n in range(1, 5)]
        rising = And(waits[0] < waits[1], waits[3] < waits[2])
        cheaper = self.costs[0] <= self.costs[1], self.costs[1] <= self.costs[0]
        clash = [
            hints.lemma(rising),
            hints.hide(**dict(zip(names, waits, strict=True))),
            hints.keep(rising, self._at(cheaper[0], other), self._at(cheaper[1], y)),
        ]
        return Obligation(
            "unique",
            y >= other,
            "Of two equilibria of the customers neither is the smaller, so there is only one.",
            (self.settled_at(y), self.settled_at(other)),
            by=(hints.cases((y < other, clash)),),
        )

    def stationary_flow(self, low: TermLike, high: TermLike, where: Term = TRUE) -> Term:
        """The first firm's flow, between two bounds, at which both first-order prices balance.

        The term is defined `where` a condition holds, and there the root must be shown to exist.
        """
        y, (low, high) = self._y, map(as_term, (low, high))
        prices = [self.reply(i).solution[c] for i, c in enumerate(self.prices)]
        costs = [c + f.wait for c, f in zip(prices, self.facilities, strict=True)]
        flow = guard(where, root(self._cleared(prices[0] - prices[1]), y, low, high))
        step = Step(
            f"With both first-order prices in the balance equation, the first firm's flow ${y}$ "
            "solves",
            self._at(Eq(*costs), y),
        )

        def route(evaluate: Evaluate) -> mpf:
            own, rival = (facility.measured(evaluate) for facility in self.facilities)
            size = evaluate(self.demand)

            def gap(x: mpf) -> mpf:
                slopes = mpmath.diff(own, x) + mpmath.diff(rival, size - x)
                return (2 * x - size) * slopes + own(x) - rival(size - x)

            return _bisected(gap, evaluate(Max(low, self._low)), evaluate(Min(high, self._high)))

        inside = And(low < y, y < high, y > 0, y < self.demand, self._at(self.stable, y))
        gap = self._at(costs[0] - costs[1], y)
        rises = Obligation(
            "unique",
            diff(gap, y) > 0,
            "The gap in full cost rises through each of its zeros, so it has only one.",
            (*conjuncts(where), *conjuncts(inside), Eq(gap, 0)),
            by=(hints.cases(2 * y < self.demand),),
        )
        return Solution(
            y,
            self._at(Eq(*costs), y),
            flow,
            inside,
            only=rises,
            steps=step,
            route=route,
            assume=conjuncts(where),
            everywhere=True,
            name="balanced",
            text="The root exists, gives both firms customers, and makes the full costs equal.",
        ).term

    def _at(self, term: Term, flow: Term) -> Term:
        demand, (first, second) = self.demand, self._pair
        rest = demand if flow is ZERO else ZERO if flow is demand else demand - flow
        return term.subs({first.flow: flow, second.flow: rest})

    def _cleared(self, lead: Term) -> Term:
        """The gap in full cost when the first price leads by this much, without denominators."""
        parts = lead, self.facilities[0].wait, -self.facilities[1].wait
        exprs = [to_sympy(self._at(part, self._y)) for part in parts]
        if not sympy.Add(*exprs).is_rational_function(to_sympy(self._y)):
            raise InputError(
                f"a flow has a closed form only for rational delays, unlike {parts[1:]}"
            )
        powers = [(f, n) for f, n in factors(sympy.Add(*exprs))[1] if n < 0]
        scale = sympy.Mul(*(f**-n for f, n in powers))
        return total(tidy(expr * scale) for expr in exprs)


def _bisected(rising: Callable[[mpf], mpf], low: mpf, high: mpf) -> mpf:
    """Where a function turns positive, or the end that is nearest to that. Ends are not tried."""
    start = low
    for _ in range(4 * mpmath.mp.prec):
        middle = (low + high) / 2
        if high - low < mpmath.sqrt(mpmath.eps) * abs(middle):
            return middle
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return start
