"""Birth-death chains with symbolic rates, in continuous time or in slots."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial

from mpmath import mpf
from sympy import Expr

from derive.check.meaning.series import is_integer, parts
from derive.core.derivation import Obligation, Route, Step, derived
from derive.core.errors import InputError, brief
from derive.core.functions import (
    And,
    Eq,
    Implies,
    Not,
    Or,
    constant,
    defined,
    guard,
    product,
    total,
)
from derive.core.term import FALSE, INFINITY, ONE, TRUE, ZERO, Term, TermLike, number, symbol
from derive.model.base.algebra import (
    Case,
    Evaluate,
    Result,
    as_context,
    built_on,
    by_cases,
    existing,
    expression,
    joined,
    unused,
)
from derive.model.base.limited import Limited, doubted
from derive.model.base.symbolic import Algebra, factored, inherited
from derive.model.chains.arguments import between, refuse_as_rate, refuse_unreached
from derive.model.chains.balance import STATE, Law
from derive.model.chains.geometric import Holds
from derive.model.chains.schedule import (
    MAX_STATES,
    Schedule,
    Varying,
    at_most,
    state_number,
    stretches,
)
from derive.model.chains.servers import PRESENT, Servers
from derive.model.chains.timing import Continuous, Slots
from derive.model.chains.truncation import Unsolvable, stationary_mean
from derive.search.base import hints
from derive.search.context import Context

_LONG = 300  # states
_NOTHING = Schedule((ZERO,), (ZERO,))
_PRESENT = Schedule((ZERO,), (STATE,))


class BirthDeath:
    """The number of customers in a queue, with its stationary law and its means.

    A rate is a term, a function of the state, or a dict from the first state in which a rate
    applies to that rate: `{0: lam, n: (1 - p) * lam}`, where `n` may be symbolic. `service` is
    the rate of one of the `servers`. Arrivals that find `capacity` customers are lost. Each
    customer who waits gives up at the rate `abandonment`.

    Results are undefined where the chain is unstable. They have a branch for each special case,
    such as a load of exactly 1 in a finite queue, that `context=paper.context` does not rule out.

    >>> lam, mu = symbol("lambda"), symbol("mu")
    >>> BirthDeath(arrival=lam, service=mu).mean_sojourn
    1/(mu - lambda)
    """

    def __init__(
        self,
        arrival: Varying,
        service: Varying,
        *,
        servers: int | Term = 1,
        capacity: TermLike | None = None,
        abandonment: TermLike = 0,
        context: Context | None = None,
    ) -> None:
        counted = type(servers) is int and 1 <= servers <= MAX_STATES
        if not counted and not (isinstance(servers, Term) and constant(servers) is None):
            raise InputError(
                f"`servers` is a number from 1 to {MAX_STATES}, a symbol or oo, "
                f"not {brief(servers)}"
            )
        self._many: Servers | None = None
        if isinstance(servers, Term) or expression(abandonment, "`abandonment`") is not ZERO:
            self._many = Servers(arrival, service, servers, capacity, abandonment)
            self._rates, self._thresholds = self._many.rates, self._many.thresholds
            return

        last = INFINITY if capacity is None else state_number(capacity, "the capacity")
        self._arrival = Schedule.read(arrival, "the arrival rate", last)
        if isinstance(arrival, Mapping):
            refuse_unreached(arrival, last)
        if last is INFINITY and self._arrival.values[-1] is ZERO:
            last = self._arrival.starts[-1]
        self._service = Schedule.read(service, "the service rate", last)
        self._last, self._context = last, as_context(context)
        gate = ((ZERO,), (ONE,)) if last is INFINITY else ((ZERO, last), (ONE, ZERO))
        self._gate = Schedule(*gate)
        busy = tuple(map(number, range(servers + 1)))
        self._busy = Schedule(busy, busy)
        self._waiting = Schedule((ZERO, busy[-1]), (ZERO, STATE - busy[-1]))
        self._algebra = Algebra(STATE)
        self._timing: Continuous | Slots = Continuous()
        given = (self._arrival, self._service, self._gate)
        self._inputs = [t for s in given for t in (*s.starts, *s.values)]
        self._ordered = tuple(dict.fromkeys(c for s in given for c in s.conditions(self._algebra)))
        self._rates = list(dict.fromkeys((*self._arrival.values, *self._service.values)))
        self._thresholds = [*self._arrival.starts, *self._service.starts, last]
        for rate in self._rates:
            if (constant(rate) or 0) < 0:
                raise InputError(f"a rate cannot be negative, as {rate} is")

    @staticmethod
    def slotted(
        arrival: Varying,
        service: Varying,
        *,
        early: bool = False,
        servers: int = 1,
        capacity: TermLike | None = None,
        context: Context | None = None,
    ) -> BirthDeath:
        """A single server in discrete time; `arrival` and `service` are probabilities in a slot.

        A customer can leave in the slot after arriving, at the soonest (late arrival with
        delayed access), or with `early` in the same slot. Time is counted in slots.
        """
        if servers != 1:
            raise InputError("with several servers, a queue in slots is not a birth-death chain")
        queue = BirthDeath(arrival, service, capacity=capacity, context=context)
        queue._timing = Slots(early)
        for rate in queue._rates:
            if (constant(rate) or 0) > 1:
                raise InputError(f"a probability cannot exceed 1, as {rate} does")
        return queue

    def probability(self, state: TermLike) -> Term:
        """The stationary probability of a state, which may be symbolic.

        A symbolic state must be a whole number. As a condition of the result, that would keep
        it from being summed over, so each claim that uses the result answers for it.
        """
        n = state_number(state, "the state")
        refuse_as_rate(n, self._rates, self._thresholds)
        if self._many:
            return self._many.chain.probability(n)
        reward = Schedule((ZERO, n, n + 1), (ZERO, ONE, ZERO))
        cases = self._solved(lambda law: law.probability(n), _NOTHING, *self._conditions)
        value = self._guarded(joined(cases), *inherited(n))
        if n.free:
            value = derived(value, Limited(domain=(n >= 0) & is_integer(n)))
        return built_on(value, self._inputs, self._steps, self._obligations, self._route(reward))

    def expectation(
        self, function: Varying, low: TermLike = 0, high: TermLike | None = None
    ) -> Term:
        """The sum of `function(n) * probability(n)` over `low <= n <= high`.

        `function` is given as a rate is. Over an endless or symbolic range it must be a
        polynomial in the state, or such polynomials times powers like `z**n`.
        """
        first = state_number(low, "`low`")
        last = INFINITY if high is None else expression(high, "`high`")
        if first is last:
            refuse_as_rate(first, self._rates, self._thresholds)
        if self._many:
            return self._many.mean(function, first, last)
        reward = Schedule.read(
            between(function, first, last, self._last, self._algebra),
            "the function",
            self._last,
            STATE,
        )
        return self._mean(reward, "sum", "Summing over the stationary law gives")

    @cached_property
    def mean_number(self) -> Term:
        """The mean number of customers in the system."""
        if self._many:
            return self._many.mean(PRESENT)
        return self._mean(_PRESENT, "mean", "The mean number in the system is")

    @cached_property
    def mean_queue(self) -> Term:
        """The mean number of customers who wait for a server."""
        if self._many:
            return self._many.mean(self._many.waiting)
        return self._mean(self._waiting, "queue", "The mean number who wait is")

    @cached_property
    def throughput(self) -> Term:
        """The rate at which customers enter, and so leave."""
        if self._many:
            return self._many.mean(self._many.entering)
        return self._mean(self._arrival, "throughput", "Customers enter at the rate")

    @cached_property
    def mean_sojourn(self) -> Term:
        """The mean time in the system of a customer who enters; its limit if nobody does."""
        if self._many:
            return self._many.per_customer(self.mean_number, self.throughput)
        return self._little(self.mean_number, _PRESENT, "time in the system")

    @cached_property
    def mean_wait(self) -> Term:
        """The mean time before service of a customer who enters."""
        if self._many:
            return self._many.per_customer(self.mean_queue, self.throughput)
        return self._little(self.mean_queue, self._waiting, "wait")

    @property
    def stable(self) -> Term:
        """The condition under which the results are defined."""
        return self._many.chain.stable if self._many else And(*self._conditions)

    @cached_property
    def _schedules(self) -> list[Schedule]:
        return self._timing.schedules(self._arrival, self._gate, self._service, self._busy)

    def _paid(self, reward: Schedule, rates: list[Term], value: Term) -> Term:
        """A reward in the states where it has this `value`, and the schedules these `rates`."""
        if reward is self._waiting and self._timing.waits_at_once(rates):
            return total((value, self._entering(rates)))
        return self._entering(rates) if reward is self._arrival else value

    def _entering(self, rates: list[Term]) -> Term:
        return ZERO if rates[1] is ZERO else rates[0]

    def _solved(
        self, use: Callable[[Law], Result], reward: Schedule, *granted: Term
    ) -> list[Case[Result]]:
        """A result from the law, for each order of the thresholds and each special load."""
        algebra, schedules = self._algebra, [*self._schedules, reward]

        def runs(holds: Holds) -> Iterator[tuple[Term, Term, Expr, Expr, Term, Term]]:
            found = stretches(schedules, self._gate, lambda a, b: holds(at_most(algebra, a, b)))
            for start, stop, (*rates, paid) in found:
                entering, paid = self._entering(rates), self._paid(reward, rates, paid)
                yield start, stop, *self._timing.moves(*map(algebra.expr, rates)), entering, paid

        whole = {s.value for schedule in schedules for s in schedule.starts if s.op == "sym"}
        context = Context(self._context.assumptions, self._context.integers | whole)
        given = (*self._ordered, *reward.conditions(algebra), *granted)
        return by_cases(lambda holds: use(Law(algebra, runs(holds), holds)), context, given)

    def _guarded(self, value: Term, *conditions: Term) -> Term:
        """Where a rate is 0, or outside the context, a law may exist that the formula misses."""
        value = guard(And(*inherited(*self._inputs), *self._conditions, *conditions), value)
        lawless = Or(Not(And(*self._ordered)), self._unstable) | defined(value)
        value = doubted(value, lawless, "the queue may still have a law", self._unstable)
        return existing(value, "no queue has such a rate", self._valid)

    @cached_property
    def _valid(self) -> Term:
        return And(*(self._timing.valid(rate) for rate in self._rates if constant(rate) is None))

    @cached_property
    def _unstable(self) -> Term:
        cases = self._solved(Law.unstable, _NOTHING)
        return Or(*(And(*given, unstable) for given, unstable in cases))

    def _index(self, *others: Term) -> Term:
        """A letter for the state that no other name begins with."""
        parts = [part for term in (*self._inputs, *others) for part in term.walk()]
        names = {part.value for part in parts if part.op == "sym"}
        names |= {part.value.name for part in parts if part.op == "name"}
        return unused("n i k j m", names | {name.split("_")[0] for name in names})

    @cached_property
    def _conditions(self) -> tuple[Term, ...]:
        cases = self._solved(Law.stability, _NOTHING)
        shared = [c for c in cases[0][1] if all(c in own for _, own in cases)]
        rest = [(given, [c for c in own if c not in shared]) for given, own in cases]
        special = [Implies(And(*given), And(*own)) for given, own in rest if own]
        return (*self._ordered, *self._timing.needed([*shared, *special], self._rates))

    def _owed(self, name: str, text: str, cases: list[Case[Term]], *more: Term) -> Obligation:
        claim = And(*(Implies(And(*given), formula) for given, formula in cases))
        if len(cases) == 1:
            claim, more = cases[0][1], (*more, *cases[0][0])
        # A long sum is written out, which is far quicker in one symbol than in a quotient.
        sums = (t for t in claim.walk() if t.op == "sum" and (constant(t.args[3]) or 0) > _LONG)
        ratios = dict.fromkeys(t.args[0] for s in sums for t in s.walk() if t.op == "^")
        named = (hints.let(f"ratio{k}x", r) for k, r in enumerate(ratios) if r.op == "/")
        return Obligation(name, claim, text, (*self._conditions, *more), by=tuple(named))

    @cached_property
    def _obligations(self) -> tuple[Obligation, ...]:
        n = self._index()

        def summed(law: Law) -> Term:
            return Eq(law.series(n, ONE), self._algebra.tidy(law.sum(ONE)))

        balanced = self._solved(lambda law: law.balanced(n), _NOTHING)
        mass = self._solved(summed, _NOTHING, *self._conditions)
        text = "The law satisfies the balance equations."
        found = (
            self._owed("rates", self._timing.validity, [((), self._valid)]),
            replace(self._owed("balance", text, balanced), integers=n.free),
            self._owed("mass", "The series for $1/pi_0$ has this sum.", mass),
        )
        return tuple(obligation for obligation in found if obligation.claim is not TRUE)

    @cached_property
    def _steps(self) -> tuple[Step, ...]:
        n, cases = self._index(), self._solved(lambda law: law, _NOTHING)
        (given, law), opening = cases[0], self._timing.opening
        if len(cases) > 1:
            opening += f" Take the case ${And(*given)}$; the others go the same way."
        text, tail = f"Each $pi_{n}$ is thus a multiple of $pi_0$", law.runs[-1]
        if tail.stop is None and tail.ratio.free_symbols:
            text += f", and the tail is geometric. It converges when ${law.stability()[-1]}$"
        empty = self._solved(lambda law: law.probability(ZERO), _NOTHING, *self._conditions)
        last = Step(f"{text}. The probabilities sum to 1, so", Eq(symbol("pi_0"), joined(empty)))
        return (*law.equations(n, opening), last)

    def _mean(self, reward: Schedule, name: str, text: str) -> Term:
        algebra, n = self._algebra, self._index(*reward.starts, *reward.values)
        conditions = [c for c in reward.conditions(algebra) if c not in self._conditions]

        def compute(law: Law) -> tuple[Term, Term, Term]:
            conditions.extend(c for c in law.convergence() if c not in conditions)
            mass = law.sum(ONE)
            value = algebra.tidy(law.sum() / mass)
            series = law.series(n)
            summed = Eq(series / algebra.tidy(mass), value)
            if (constant(self._last) or 0) > _LONG:  # a divisor of that degree is slow to sign
                summed = Eq(series, algebra.tidy(law.sum()))
            return value, summed, symbol("pi_0") * series

        cases = self._solved(compute, reward, *self._conditions)
        value = joined([(given, value) for given, (value, _, _) in cases])
        sums = [(given, formula) for given, (_, formula, _) in cases]
        owed = self._owed(name, "The sum over the states has this closed form.", sums, *conditions)
        series = cases[0][1][2]
        summands = (item for v in reward.values for item in (parts(v, STATE.value) or {}).items())
        constants = [term for (base, _), size in summands for term in (base, size)]
        shown = Eq(series, value) if len(cases) == 1 and len(str(series)) < 120 else value
        return built_on(
            self._guarded(value, *inherited(*reward.starts, *constants), *conditions),
            (*self._inputs, *reward.starts, *reward.values),
            (*self._steps, Step(text, shown)),
            (*self._obligations, owed),
            self._route(reward),
        )

    def _little(self, mean: Term, reward: Schedule, what: str) -> Term:
        algebra, rate = self._algebra, self.throughput

        def compute(law: Law) -> Term:
            entering = law.entering()
            if entering == 0:
                return guard(FALSE, ZERO)
            return algebra.tidy(factored(law.sum() / entering))

        value = joined(self._solved(compute, reward, *self._conditions))
        law = Eq(product((value, rate)), mean)
        owed = self._owed("little", "Little's law holds.", [((), law)], rate > 0)
        step = Step(f"By Little's law, the mean {what} is the mean number over that rate,", value)
        above, below = self._route(reward), self._route(self._arrival)

        def route(evaluate: Evaluate) -> mpf | None:
            entering = below(evaluate)
            return above(evaluate) / entering if entering else None

        return built_on(self._guarded(value), (mean, rate), (step,), (owed,), route)

    def _route(self, reward: Schedule) -> Route:
        pay = partial(self._paid, reward)

        def route(evaluate: Evaluate) -> mpf | None:
            try:
                return stationary_mean(
                    self._schedules, self._timing.moves, reward, pay, STATE, evaluate
                )
            except Unsolvable:
                return None

        return route
