"""A set of equilibria that varies with the parameters."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import NoReturn

from derive.core.derivation import Route
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, Or, Piecewise, conjuncts, guard, total
from derive.core.operators import WEAKER
from derive.core.term import FALSE, ONE, TRUE, ZERO, Term, TermLike, number
from derive.model.base.algebra import Case, Evaluate, expression, joined
from derive.search.context import Context

Carry = Callable[[Term, Route | None], Term]  # attaches the set's derivation to a term
Listing = Callable[[Evaluate, bool], "list[object] | None"]  # by numbers: all, or the stable ones


class Equilibria(ABC):
    """`count` is the number of equilibria, `points[i]` is the one at a place in rising order
    (undefined if there are fewer), and `stable` is the set of the stable ones.
    """

    variable: Term

    @property
    @abstractmethod
    def count(self) -> Term: ...

    @property
    @abstractmethod
    def stable(self) -> Equilibria: ...

    @abstractmethod
    def has(self, point: TermLike) -> Term:
        """The formula that a point is in the set."""

    @abstractmethod
    def _point(self, place: int) -> Term: ...

    def listed(self, count: int, evaluate: Callable[[Term], Fraction]) -> list[Fraction]:
        """The `count` points at some values of the parameters."""
        return [evaluate(self.points[place]) for place in range(count)]

    @property
    def points(self) -> Points:
        return Points(self._point)

    def __repr__(self) -> str:
        return f"<the equilibria {self.variable} with {self.has(self.variable)}>"


@dataclass(frozen=True)
class Points:
    """Indexed from 0 at the least, or from -1 at the greatest."""

    _at: Callable[[int], Term]

    def __getitem__(self, place: int) -> Term:
        if type(place) is not int:
            raise InputError(f"a place among the points is a whole number, not {brief(place)}")
        return self._at(place)

    def __iter__(self) -> NoReturn:
        raise InputError("the number of points depends on the parameters: take `points[0]`")


@dataclass(frozen=True)
class PendingSet:
    """What `equilibria` returns without a context. `make` reads text with the function given."""

    make: Callable[[Context, Callable[[str], Term]], Equilibria]

    def _refuse(self) -> NoReturn:
        raise InputError(
            "equilibria depend on the assumptions: give the set to paper.define first, "
            "or pass context=paper.context"
        )

    count = points = stable = has = property(_refuse)


@dataclass(frozen=True)
class Member:
    """A candidate, which is in the set `where` a condition holds."""

    value: Term
    where: Term
    stable: Term


@dataclass(frozen=True, repr=False)
class Finite(Equilibria):
    """In each case, the members that are present differ, and stand in rising order."""

    variable: Term
    cases: Sequence[Case[Sequence[Member]]]
    carry: Carry
    listing: Listing
    only_stable: bool = False

    @cached_property
    def count(self) -> Term:
        def counted(members: Sequence[Member]) -> Term:
            sure = sum(m.where is TRUE for m in members)
            others = (
                Piecewise((ONE, m.where), (ZERO, True)) for m in members if m.where is not TRUE
            )
            return total((number(sure), *others))

        return self._carried(counted, len)

    @cached_property
    def stable(self) -> Equilibria:
        def kept(members: Sequence[Member]) -> list[Member]:
            return [
                Member(m.value, _both(m.where, m.stable), TRUE)
                for m in members
                if m.stable is not FALSE
            ]

        cases = [(given, kept(members)) for given, members in self.cases]
        return replace(self, cases=cases, only_stable=True)

    def has(self, point: TermLike) -> Term:
        t = expression(point, "the point")
        cases = (
            And(*given, Or(*(And(*conjuncts(m.where), Eq(t, m.value)) for m in members)))
            for given, members in self.cases
        )
        return self.carry(Or(*cases), None)

    def _point(self, place: int) -> Term:
        def found(members: Sequence[Member]) -> Term:
            term = _nth(members, place) if place >= 0 else _nth(members[::-1], ~place)
            return guard(FALSE, ZERO) if term is None else term

        return self._carried(found, partial(pick, place))

    def _carried(
        self, term: Callable[[Sequence[Member]], Term], take: Callable[[list[object]], object]
    ) -> Term:
        def route(evaluate: Evaluate) -> object:
            points = self.listing(evaluate, self.only_stable)
            return None if points is None else take(points)

        return self.carry(joined([(given, term(own)) for given, own in self.cases]), route)


def _both(first: Term, second: Term) -> Term:
    """A conjunction, in which a strict inequality of the second takes the place of its weak form.

    The place matters: a condition may be undefined where an earlier one fails.
    """
    strict = {Term(WEAKER[c.op], c.args): c for c in conjuncts(second) if c.op in WEAKER}
    return And(*dict.fromkeys(strict.get(c, c) for c in conjuncts(And(first, second))))


def pick(place: int, points: Sequence[object]) -> object:
    return points[place] if -len(points) <= place < len(points) else None


def _nth(members: Sequence[Member], place: int) -> Term | None:
    """The member at a place among those that are present."""
    if place >= len(members):
        return None
    first, *rest = members
    present = _nth(rest, place - 1) if place else first.value
    absent = None if first.where is TRUE else _nth(rest, place)
    if present is None:
        return None if absent is None else guard(~first.where, absent)
    if absent is None:
        return guard(first.where, present)
    return Piecewise((present, first.where), (absent, True))
