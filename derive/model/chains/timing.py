"""How arrivals and services move a birth-death chain, in continuous time or in slots.

Both are given four schedules: the arrival rate, the gate (0 in a full queue and otherwise 1), the
service rate and the number of busy servers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from mpmath import mpf
from sympy import Expr

from derive.core.term import ZERO, Term
from derive.model.base.algebra import proves
from derive.model.chains.schedule import Schedule
from derive.search.context import Context


class Continuous:
    opening = "In the long run, the flow from each state to the next equals the flow back."
    validity = "No rate is negative."

    def schedules(self, *now: Schedule) -> list[Schedule]:
        """Those whose values `moves` takes."""
        arrival, gate, service, busy = now
        return [arrival, gate, service.ahead(), busy.ahead()]

    def moves(self, *values: Expr | mpf) -> tuple[Expr | mpf, Expr | mpf]:
        """The rate up from a state, and the rate back down to it."""
        arrival, gate, service, busy = values
        return arrival * gate, service * busy

    def valid(self, rate: Term) -> Term:
        return rate >= 0

    def waits_at_once(self, values: Sequence[Term]) -> bool:
        """Whether an arrival waits before the state counts it."""
        return False

    def needed(self, stability: list[Term], rates: Sequence[Term]) -> list[Term]:
        """The conditions of stability that are worth stating."""
        return stability


@dataclass(frozen=True)
class Slots:
    """The state is the number of customers between two slots."""

    early: bool

    opening = (
        "In one slot the queue grows if a customer arrives and none leaves, and shrinks if one "
        "leaves and none arrives. In the long run the two moves balance."
    )
    validity = "The probabilities of an arrival and of a departure lie between 0 and 1."

    def schedules(self, *now: Schedule) -> list[Schedule]:
        return [*now, *(schedule.ahead() for schedule in now)]

    def moves(self, *values: Expr | mpf) -> tuple[Expr | mpf, Expr | mpf]:
        arrives, leaves, arrives_next, leaves_next = (
            values[k] * values[k + 1] for k in (0, 2, 4, 6)
        )
        stays = 1 - (leaves_next if self.early else leaves)
        return arrives * stays, leaves_next * (1 - arrives_next)

    def valid(self, rate: Term) -> Term:
        return (rate >= 0) & (rate <= 1)

    def waits_at_once(self, values: Sequence[Term]) -> bool:
        """An early arrival who finds the server busy waits in that very slot."""
        return self.early and values[3] is not ZERO

    def needed(self, stability: list[Term], rates: Sequence[Term]) -> list[Term]:
        """Without those that follow from the others because the rates are probabilities."""
        kept, valid = list(stability), tuple(map(self.valid, rates))
        for condition in stability:
            if proves(Context((*valid, *(c for c in kept if c is not condition))), condition):
                kept.remove(condition)
        return kept
