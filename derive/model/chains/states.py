"""The states that an author's function is called with.

Python finds `k == n` false for any symbol `n`, and `k == 250` false for a symbolic `k`, without
complaint. These stand-ins notice every such test, so that no branch is lost.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field, fields, is_dataclass
from difflib import get_close_matches
from numbers import Real
from typing import NoReturn

from sympy import Expr

from derive.convert.sympy_bridge import to_sympy
from derive.core.errors import InputError, brief
from derive.core.functions import constant
from derive.core.term import Term, as_term, number


class Misplaced(InputError):
    """A test of the state that no state can pass."""


def _tested(other: object, last: Term | None) -> object:
    """What a state is compared with. With `last`, the states are the whole numbers up to it."""
    if isinstance(other, Term | Expr):
        if (fixed := constant(term := as_term(other))) is None:
            raise Misplaced(
                f"Python cannot tell whether the state is `{term}`: give the cases as a dict"
            )
        other = fixed
    if last is None or not isinstance(other, Real):
        return other
    if other % 1 or (last.op == "num" and other > last.value):
        raise Misplaced(f"the test for state {other} has no effect: there is no such state")
    return other


class Count(int):
    """A whole number in a state, or with `last` the number of customers in a queue."""

    last: Term | None
    __hash__ = int.__hash__

    def __new__(cls, count: int, last: Term | None = None) -> Count:
        state = super().__new__(cls, count)
        state.last = last
        return state

    def __eq__(self, other: object) -> bool:
        return int(self) == _tested(other, self.last)

    def __ne__(self, other: object) -> bool:
        return not self == other


class _Name(str):
    """A state that is a word, among these `states`."""

    states: Collection[Hashable]
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Term) or (isinstance(other, str) and str(other) not in self.states):
            raise no_state(other, self.states)
        return str(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other


def no_state(wrong: object, states: Collection[Hashable]) -> Misplaced:
    close = get_close_matches(repr(wrong), list(map(repr, states)), 1, 0.7)
    advice = f"; did you mean {close[0]}?" if close and isinstance(wrong, str) else ""
    return Misplaced(f"{brief(wrong)} is not a state of the chain{advice}")


def fixed(given: object) -> Hashable:
    """The state with a plain number for a term. A symbol would be one label, not a range."""
    if isinstance(given, Term | Expr):
        if (known := constant(term := as_term(given))) is None:
            raise InputError(
                f"the state `{term}` is not a name or a number: list each state of a "
                "MarkovChain, or name its `level=`, or use BirthDeath for a queue of any length"
            )
        return int(known) if known.denominator == 1 else known
    if type(given) is tuple or type(given) is frozenset:
        return type(given)(map(fixed, given))
    if is_dataclass(given):
        parts = [getattr(given, field.name) for field in fields(given)]
    else:
        parts = list(given) if isinstance(given, tuple) else []
    for part in parts:
        fixed(part)
    return given


def watched(state: Hashable, states: Collection[Hashable] = ()) -> Hashable:
    """A state of a Markov chain, which refuses to be compared with a symbol or a misspelt name."""
    if type(state) is tuple:
        return tuple(map(watched, state))
    if type(state) is str and states:
        name = _Name(state)
        name.states = states
        return name
    if type(state) is not int:
        return state
    whole = [other for other in states if type(other) is int]
    return Count(state, number(max(whole)) if whole and len(whole) == len(states) else None)


@dataclass
class Tests:
    """What a function asked about a symbolic state: whether it is one of some `states`, or
    something `unknown` that leaves its formula in doubt.
    """

    states: list[int] = field(default_factory=list)
    unknown: bool = False


def _arithmetic(operation: Callable[..., Term], reflected: bool = False) -> Callable[..., AnyCount]:
    def method(self: AnyCount, *others: object) -> AnyCount:
        terms = [self._term_, *map(as_term, others)]
        return AnyCount(operation(*terms[:: -1 if reflected else 1]), self.last, self.tests)

    return method


class AnyCount:
    """A symbolic number of customers, or arithmetic on one. `as_term` reads its `_term_`."""

    __array_ufunc__ = None

    def __init__(self, term: Term, last: Term, tests: Tests) -> None:
        self._term_, self.last, self.tests = term, last, tests

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, True)
    __pow__, __rpow__ = _arithmetic(operator.pow), _arithmetic(operator.pow, True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, True)
    __neg__, __pos__ = _arithmetic(operator.neg), _arithmetic(operator.pos)

    def __eq__(self, other: object) -> bool:
        state = _tested(other, self.last) if self._term_.op == "sym" else None
        if isinstance(state, Real):
            self.tests.states.append(math.floor(float(state)))
        else:
            self.tests.unknown = True
        return False

    def _refuse(self, *operands: object) -> NoReturn:
        self.tests.unknown = True
        raise TypeError("the state is symbolic")

    __hash__ = __bool__ = __repr__ = __index__ = __mod__ = __floordiv__ = __abs__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = _refuse

    def _sympy_(self) -> Expr:
        return to_sympy(self._term_)
