"""Quantities that depend on the number of customers and change at thresholds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from derive.check.meaning.series import is_integer, parts
from derive.check.meaning.unfolding import unfold
from derive.convert.sympy_bridge import to_sympy
from derive.core.errors import InputError
from derive.core.functions import constant
from derive.core.term import FALSE, INFINITY, TRUE, ZERO, Term, TermLike, number
from derive.model.base.algebra import expression
from derive.model.base.factoring import factors
from derive.model.base.symbolic import Algebra, guards
from derive.model.chains.states import AnyCount, Count, Misplaced, Tests

# A rate or a reward: a value, a function of the state, or a dict from first states to either.
Piece = TermLike | Callable[[Any], TermLike]
Varying = Piece | Mapping[Any, Piece]

MAX_STATES = 200  # that are written out one by one


@dataclass(frozen=True)
class Schedule:
    """`values[k]` holds from state `starts[k]` up to the next start, and the last for ever."""

    starts: tuple[Term, ...]
    values: tuple[Term, ...]

    @classmethod
    def read(cls, given: object, what: str, last: Term, state: Term | None = None) -> Schedule:
        """A value, a function of the state, or a dict from first states to either.

        A function is written out state by state, at most up to `last`. With `state` it is kept
        as a formula in that symbol if it is a polynomial times powers, which can be summed.
        """
        table = given if isinstance(given, Mapping) else {0: given}
        starts = [state_number(key, f"a state in {what}") for key in table]
        for start in starts:
            if starts.count(start) > 1:
                raise InputError(f"{what} is given twice for state {start}")
            if beyond(start, last):
                raise InputError(f"{what} from state {start} on has no effect: {last} is the last")
        pairs = list(zip(starts, table.values(), strict=True))
        if all(start.op == "num" for start in starts):
            pairs.sort(key=lambda pair: pair[0].value)
        if not pairs or pairs[0][0] is not ZERO:
            raise InputError(f"{what} must begin at state 0, as in {{0: first, n: second}}")
        end = number(last.value + 1) if last.op == "num" else INFINITY
        stops = [*(start for start, _ in pairs[1:]), end]
        found = [
            entry
            for (start, value), stop in zip(pairs, stops, strict=True)
            for entry in _entries(value, start, stop, last, what, state)
        ]
        return cls(tuple(s for s, _ in found), tuple(v for _, v in found))

    def conditions(self, algebra: Algebra) -> list[Term]:
        """The thresholds are integers, in the order in which they were given."""
        found = [is_integer(start) for start in self.starts if not _whole(unfold(start))]
        found += [at_most(algebra, a, b) for a, b in pairwise(self.starts)]
        if FALSE in found:
            raise InputError(f"the states {', '.join(map(str, self.starts))} are out of order")
        return [condition for condition in dict.fromkeys(found) if condition is not TRUE]

    def ahead(self) -> Schedule:
        """The value in the next state."""
        starts = (number(s.value - 1) if s.op == "num" else s - 1 for s in self.starts)
        return Schedule(tuple(starts), self.values)


def beyond(state: Term, last: Term) -> bool:
    """Whether the state lies past the last by their forms alone, as 5 past 3 or K + 1 past K."""
    if last is INFINITY:
        return False
    gap = to_sympy(state - last)
    return bool(gap.is_Rational and gap > 0)


def at_most(algebra: Algebra, a: Term, b: Term) -> Term:
    """a <= b for integers. It is written strictly if they depend on real parameters, as a floor
    does, because a derivative is unknown where a condition holds with equality.
    """
    gap = algebra.expr(b) - algebra.expr(a)
    rounded = any(t.operator.rounds for end in (a, b) for t in end.walk())
    return algebra.sign(gap + 1, ">") if rounded else algebra.sign(gap, ">=")


def _whole(term: Term) -> bool:
    """An integer by its form alone."""
    if term.op in ("+", "*", "neg", "min", "max"):
        return all(map(_whole, term.args))
    return term.operator.rounds or (term.op == "num" and term.value.denominator == 1)


def state_number(value: object, what: str) -> Term:
    term = expression(value, what)
    fixed = constant(term)
    if fixed is not None and (fixed < 0 or fixed.denominator != 1):
        raise InputError(f"{what} is a whole number of customers, not {term}")
    return term if fixed is None else number(fixed)


def _entries(
    value: object, start: Term, stop: Term, last: Term, what: str, state: Term | None
) -> list[tuple[Term, Term]]:
    if isinstance(value, Term) or not callable(value):
        return [(start, expression(value, what))]
    if state is not None and (formula := _summable(value, state, last, what)) is not None:
        return [(start, formula)]
    if start.op != "num" or stop.op != "num":
        kind = "a polynomial times powers" if state is not None else "constant"
        raise InputError(
            f"{what} must be {kind} from some state on, as in {{0: function, 3: value}}, "
            "unless the capacity is a number"
        )
    if stop.value - start.value > MAX_STATES + 1:
        raise InputError(f"{what} varies over more than {MAX_STATES} states")
    states = range(int(start.value), max(int(stop.value), int(start.value) + 1))
    return [(number(n), expression(value(Count(n, last)), f"{what} in state {n}")) for n in states]


def _summable(function: Callable[..., object], state: Term, last: Term, what: str) -> Term | None:
    """The function as one formula, if it can be summed and is right in every state."""
    tests = Tests()
    try:
        formula = expression(function(AnyCount(state, last, tests)), what)
    except Misplaced:
        raise
    except (ValueError, TypeError, LookupError, AttributeError):  # it needs a number
        return None
    if tests.unknown or parts(formula, state.value) is None:
        return None
    for n in {0, *(n for n in tests.states if n >= 0)}:
        own, general = expression(function(Count(n, last)), what), formula.subs({state: n})
        if factors(to_sympy(own - general))[0] != 0 or set(guards(own)) != set(guards(general)):
            return None
    return formula


def stretches(
    schedules: Sequence[Schedule], gate: Schedule, before: Callable[[Term, Term], bool]
) -> Iterator[tuple[Term, Term, list[Term]]]:
    """The runs of states `start <= n < stop`, perhaps empty, on which no schedule changes.

    `before(a, b)` answers whether a <= b. The last run is endless, or else it is the single
    state in which the `gate`, one of the schedules, has become 0.
    """
    places, start = [0] * len(schedules), ZERO
    while True:
        heads = [
            (s.starts[place + 1], k)
            for k, (s, place) in enumerate(zip(schedules, places, strict=True))
            if place + 1 < len(s.starts)
        ]
        values = [s.values[place] for s, place in zip(schedules, places, strict=True)]
        if values[schedules.index(gate)] is ZERO:
            due = [k for state, k in heads if before(state, start)]
            if not due:
                yield start, start + 1, values
                return
            places[due[0]] += 1
            continue
        if not heads:
            yield start, INFINITY, values
            return
        stop, changing = heads[0]
        for state, k in heads[1:]:
            # A number is tried first, so that `0 <= n` is asked and never `n <= 0`.
            if before(state, stop) if state.op == "num" else not before(stop, state):
                stop, changing = state, k
        if stop is not start and before(start, stop):
            yield start, stop, values
            start = stop
        places[changing] += 1
