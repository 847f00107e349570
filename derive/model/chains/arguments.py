"""How the rates, states and ranges given to a birth-death chain bear on one another."""

from collections.abc import Iterable, Mapping

from derive.core.errors import InputError
from derive.core.term import INFINITY, ONE, TRUE, ZERO, Term, TermLike
from derive.model.base.symbolic import Algebra, opened
from derive.model.chains.schedule import Varying, at_most, beyond, state_number


def between(function: Varying, first: Term, last: Term, capacity: Term, algebra: Algebra) -> object:
    """The function from the first state to the last, and 0 elsewhere."""
    if first is ZERO and last is INFINITY:
        return function
    if isinstance(function, Mapping):
        raise InputError("with a dict, say in it where the function is 0, not by `low` or `high`")
    table = {ZERO: 0, first: function}
    if last is not INFINITY:
        stop = algebra.term(algebra.expr(last + ONE))
        if at_most(algebra, stop, first) is TRUE:
            return 0
        table |= {} if beyond(stop, capacity) else {stop: 0}
    return 0 if beyond(first, capacity) else table


def refuse_as_rate(state: Term, rates: Iterable[Term], thresholds: Iterable[Term]) -> None:
    """A symbol in a rate is a constant. Unless it is a threshold, it was meant as the state."""
    asked = _counted(state).difference(*(t.free for t in thresholds))
    for rate in rates:
        for name in sorted(asked & rate.free):
            raise InputError(
                f"`{name}` is a constant in the rate `{rate}`, so it cannot be the state too: "
                f"give a rate that varies as a function, `lambda {name}: ...`, "
                "or ask for the state by another symbol"
            )


def _counted(state: Term) -> frozenset[str]:
    """The symbols that a state counts with: all but those that are rounded."""
    if state.op == "name":
        return _counted(opened(state))
    if state.operator.rounds:
        return frozenset()
    parts = state.args[state.op in ("if", "guard") :]
    return frozenset().union(*map(_counted, parts)) if parts else state.free


def refuse_unreached(arrival: Mapping[TermLike, object], last: Term) -> None:
    """Nobody enters a full queue, and nobody gets past a state in which nobody arrives."""
    rates = {state_number(key, "a state"): rate for key, rate in arrival.items()}
    closed = [k for k, rate in rates.items() if rate is ZERO or rate == 0]
    for start in rates:
        shut = start is last or any(beyond(start, earlier) for earlier in closed)
        if shut and start not in closed and start is not ZERO:
            raise InputError(f"the arrival rate from state {start} on has no effect: nobody enters")
