"""A birth-death chain in discrete time, from what can happen in one slot."""

from functools import cached_property
from typing import Any

from derive.core.errors import InputError
from derive.core.functions import constant, total
from derive.core.term import ZERO, Term
from derive.model.base.algebra import proves
from derive.model.chains.birth_death import BirthDeath
from derive.model.chains.schedule import Schedule
from derive.search.context import Context


class Slotted(BirthDeath):
    """Made by `BirthDeath.slotted`. The state is the number of customers between two slots."""

    _OPENING = (
        "In one slot the queue grows if a customer arrives and none leaves, and shrinks if one "
        "leaves and none arrives. In the long run the two moves balance."
    )
    _VALID = "The probabilities of an arrival and of a departure lie between 0 and 1."

    def __init__(self, arrival: Any, service: Any, early: bool, **options: Any) -> None:
        if options.get("servers", 1) != 1:
            raise InputError("with several servers, a queue in slots is not a birth-death chain")
        super().__init__(arrival, service, **options)
        self._early = early
        for rate in self._rates:
            if (constant(rate) or 0) > 1:
                raise InputError(f"a probability cannot exceed 1, as {rate} does")

    @cached_property
    def _schedules(self) -> list[Schedule]:
        now = [self._arrival, self._gate, self._service, self._busy]
        return [*now, *(schedule.ahead() for schedule in now)]

    @cached_property
    def _conditions(self) -> tuple[Term, ...]:
        """Without those that follow from the others because the rates are probabilities."""
        kept, valid = list(super()._conditions), tuple(map(self._valid, self._rates))
        for condition in [c for c in kept if c not in self._ordered]:
            if proves(Context((*valid, *(c for c in kept if c is not condition))), condition):
                kept.remove(condition)
        return tuple(kept)

    def _moves(self, *values: Any) -> tuple[Any, Any]:
        arrives, leaves, arrives_next, leaves_next = (
            values[k] * values[k + 1] for k in (0, 2, 4, 6)
        )
        stays = 1 - (leaves_next if self._early else leaves)
        return arrives * stays, leaves_next * (1 - arrives_next)

    def _paid(self, reward: Schedule, rates: list[Term], value: Term) -> Term:
        """An early arrival who finds the server busy waits in that very slot."""
        if self._early and reward is self._waiting and rates[3] is not ZERO:
            return total((value, self._entering(rates)))
        return super()._paid(reward, rates, value)

    def _valid(self, rate: Term) -> Term:
        return (rate >= 0) & (rate <= 1)
