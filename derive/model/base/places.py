"""Where each derived term stands in a statement."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from derive.check.meaning.calculus import INFINITIES
from derive.core.functions import Eq, Not, defined
from derive.core.term import INFINITY, Term, fresh, substitute, symbol
from derive.core.unknowns import INTEGER

Values = tuple[tuple[str, Term], ...]
Wanted = Callable[[object], bool]
_NEAR = Fraction(1, 10**6)  # any neighbourhood of a limit's point would do


class Place(NamedTuple):
    """Where a subterm stands: the symbols that are set, and the conditions that lead to it."""

    values: Values = ()
    path: tuple[tuple[Term, Values], ...] = ()  # read only when it is needed
    bound: frozenset[str] = frozenset()  # the variables of the binders around it
    indices: frozenset[str] = frozenset()  # those that are integers
    asked: bool | None = False  # is being undefined an answer here? None inside a derivation

    def read(self, term: Term) -> Term:
        return substitute(term, dict(self.values)) if self.values and term.free else term

    def setting(self, values: Mapping[str, Term]) -> "Place":
        return Place(tuple({**dict(self.values), **values}.items()), *self[1:]) if values else self

    def under(self, *conditions: Term) -> "Place":
        return Place(self.values, (*self.path, *[(c, self.values) for c in conditions]), *self[2:])

    def reached(self, formula: Term) -> list[Term]:
        """The conditions under which the statement depends on a formula about the subterm."""
        path = [substitute(condition, dict(values)) for condition, values in self.path]
        given = (v for name, v in self.values if name in formula.free and v.args)
        return [*path, *map(defined, given)]


def exists(term: Term) -> Term:
    """A formula that holds just where an expression or a formula is defined."""
    return term | ~term if term.is_formula else defined(term)


def uses(
    terms: Iterable[Term],
    wanted: Wanted,
    taken: frozenset[str] = frozenset(),
    skipping: Collection[str] = (),
) -> list[tuple[Term, Place]]:
    """Each term with a wanted derivation, at each place. Bound variables get names not `taken`.

    What stands inside one of the operators in `skipping` is left out.
    """
    seen: dict[tuple[Term, Place], None] = {}
    waiting = [(term, Place()) for term in terms]
    taken = taken.union(*(term.free for term, _ in waiting))
    while waiting:
        if holds_one((visit := waiting.pop())[0], wanted) and visit not in seen:
            seen[visit] = None
            waiting += () if visit[0].op in skipping else _parts(*visit, taken)
    return [
        (term, place) for term, place in seen if term.op == "name" and wanted(term.value.source)
    ]


@lru_cache(maxsize=1 << 16)
def holds_one(term: Term, wanted: Wanted) -> bool:
    own = term.op == "name" and wanted(term.value.source)
    return own or any(holds_one(arg, wanted) for arg in term.args)


def _parts(term: Term, place: Place, taken: frozenset[str]) -> Iterator[tuple[Term, Place]]:
    op, args = term.op, term.args
    if op == "name":
        values = zip(term.value.parameters, map(place.read, args[1:]), strict=True)
        inside = place.setting(dict(values))
        own = term.value.source is not None and not place.asked
        yield args[0], inside._replace(asked=None) if own else inside
        yield from ((arg, place) for arg in args[1:])
    elif term.operator.binds:
        yield args[0], _inside(term, place, taken)
        yield from ((arg, place) for arg in args[2:])
    elif op in ("if", "->"):
        places = (place, place.under(args[0]), place.under(Not(args[0])))
        yield from zip(args, places, strict=False)
    elif op in ("defined", "entails") and place.asked is not None:
        yield from ((arg, place._replace(asked=True)) for arg in args)
    elif op in ("and", "or"):
        for arg in args:
            yield arg, place
            place = place.under(arg if op == "and" else Not(arg))
    else:
        yield from ((arg, place) for arg in args)


def _inside(binder: Term, place: Place, taken: frozenset[str]) -> Place:
    """The place of a binder's body. With no case here, its variable may take any value."""
    _, old, *ends = binder.args
    name = fresh(old.value, taken | place.bound | binder.free | {old.value})
    x, place = symbol(name), place._replace(bound=place.bound | {name})
    if binder.op in ("sum", "product"):
        place = place.under(x >= ends[0], *(x <= end for end in ends[1:] if end is not INFINITY))
        place = place._replace(indices=place.indices | {name})
    elif binder.op == "forall" and binder.value == INTEGER:
        place = place._replace(indices=place.indices | {name})
    elif binder.op == "integral":
        a, b = ends
        place = place.under(((a < x) & (x < b)) | ((b < x) & (x < a)))
    elif binder.op == "first":
        place = place.under(x >= ends[0])._replace(indices=place.indices | {name})
    elif binder.op == "root":
        place = place.under(x > ends[0], x < ends[1])
    elif binder.op == "limit" and ends[0] in INFINITIES:
        place = place.under(INFINITIES[ends[0]] * x > 1 / _NEAR)
    elif binder.op == "limit":
        start = ends[0]
        gap = binder.value * (x - start) if binder.value else abs(x - start)
        place = place.under(gap > 0, gap < _NEAR, Eq(start, 0) | (gap < _NEAR * abs(start)))
    return place.setting({old.value: x})
