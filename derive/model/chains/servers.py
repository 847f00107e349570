"""A queue with a symbolic or endless number of servers, or with customers who give up."""

from collections.abc import Mapping

from derive.core.derivation import Obligation
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Max, Min, Piecewise, guard
from derive.core.term import INFINITY, ONE, ZERO, Term, TermLike, as_term, symbol
from derive.model.base.algebra import built_on, expression
from derive.model.base.factoring import factors
from derive.model.base.limited import doubted
from derive.model.base.solution import surely
from derive.model.base.symbolic import Algebra, factored, inherited
from derive.model.chains.markov import MarkovChain
from derive.model.chains.schedule import state_number

PRESENT = symbol("n_present")  # no author would take this name


def _times(given: object, factor: Term, what: str) -> object:
    """A rate as `BirthDeath` takes it, times a term in the number present."""
    if isinstance(given, Mapping):
        if 0 not in given and ZERO not in given:
            raise InputError(f"{what} must begin at state 0, as in {{0: first, n: second}}")
        return {start: _times(value, factor, what) for start, value in given.items()}
    if callable(given) and not isinstance(given, Term):
        return lambda state: factor * given(state)
    return expression(given, what) * factor


class Servers:
    """The rates of `BirthDeath`, as a chain with a level."""

    def __init__(
        self,
        arrival: object,
        service: object,
        servers: TermLike,
        capacity: TermLike | None,
        abandonment: TermLike,
    ) -> None:
        n, count = PRESENT, expression(servers, "`servers`")
        busy, self.waiting = n, ZERO
        if count is not INFINITY:
            count = state_number(count, "`servers`")
            busy, self.waiting = Min(n, count), Max(n - count, 0)
        last = None if capacity is None else state_number(capacity, "the capacity")
        room = ONE if last is None else Piecewise((1, n < last), (0, True))
        self.entering = _times(arrival, room, "the arrival rate")
        rates = {(n, n + 1): self.entering, (n, n - 1): _times(service, busy, "the service rate")}
        if (patience := expression(abandonment, "`abandonment`")) is not ZERO:
            rates[n + 1, n] = patience * self.waiting.subs({n: n + 1})
        self.chain = MarkovChain(rates, level=n)
        self._arrival = arrival
        tables = [r if isinstance(r, Mapping) else {0: r} for r in (arrival, service, patience)]
        self.thresholds = [
            count,
            ZERO if last is None else last,
            *(as_term(k) for table in tables for k in table),
        ]
        self.rates = [v for table in tables for v in table.values() if isinstance(v, Term)]

    def per_customer(self, mean: Term, throughput: Term) -> Term:
        """By Little's law. Where nobody enters, the quotient has no value, but its limit may."""
        entry = self._arrival if isinstance(self._arrival, Term) else throughput
        doubt = "nobody enters there, and the limit is not derived"
        return doubted(_quotient(mean, throughput), ~surely(Eq(entry, 0)), doubt)

    def mean(self, reward: object, low: Term = ZERO, high: Term = INFINITY) -> Term:
        inside = PRESENT >= low if high is INFINITY else (PRESENT >= low) & (PRESENT <= high)
        counted = _times(reward, Piecewise((1, inside), (0, True)), "the function")
        return self.chain.expectation({PRESENT: counted})


def _quotient(mean: Term, throughput: Term) -> Term:
    """With the rate of entry cancelled, if it can be: near 0/0, no root could be enclosed."""
    algebra = Algebra()
    above, below = algebra.expr(mean), algebra.expr(throughput)
    if not below.is_Symbol or (below, 1) not in factors(above)[1]:
        return mean / throughput
    value = algebra.tidy(factored(above / below))
    given = inherited(mean, throughput)
    owed = Obligation("little", Eq(value * throughput, mean), "Little's law holds.", given)
    return built_on(guard(And(*given), value), (), (), (owed,), None)
