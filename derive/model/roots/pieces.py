"""A term with branches, cut into the stretches of an interval on which it has one formula."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from derive.core.errors import InputError
from derive.core.functions import And
from derive.core.term import COMPARISONS, ZERO, Term, rewrite, substitute
from derive.model.base.algebra import opposite, proves
from derive.model.base.interval import End, Interval
from derive.model.base.regime import Regime
from derive.model.roots.zeros import Zeros


@dataclass(frozen=True)
class Stretch:
    """The term is this `formula` strictly inside the `interval`."""

    formula: Term
    interval: Interval


def stretches(
    term: Term,
    interval: Interval,
    regime: Regime,
    along: Callable[[Term], Term] = lambda term: term,
    varying: frozenset[str] = frozenset(),
) -> Iterator[Stretch]:
    """In rising order. Each condition is read `along` a path, on which other symbols may be
    `varying` with the interval's variable. The term must be `spelled` in all of those.
    """
    x = interval.x
    if (kink := first_kink(term, varying | x.free)) is None:
        yield Stretch(term, interval)
        return
    condition, chosen, other = choice(kink)
    condition = along(condition)
    for test in (t for t in condition.walk() if t.op in COMPARISONS and x.value in t.free):
        gap = Zeros(interval.algebra.expr(test.args[0] - test.args[1]), interval, regime)
        if gap.g == 0 and varying:
            raise InputError("the payoff changes its formula where the players agree: not covered")
        if seam := next((z for z in gap.zeros if regime.holds(z.exists)), None):
            for side in (1, -1):
                part = cut(interval, seam.value, side)
                yield from stretches(term, part, regime, along, varying)
            return
    inside = interval.assuming(*regime.given).inside
    holds = proves(inside, condition) or (
        not proves(inside, opposite(condition))
        and regime.holds(substitute(condition, {x.value: _middle(interval)}))
    )
    yield from stretches(
        rewrite(term, kink, chosen if holds else other), interval, regime, along, varying
    )


def settled(term: Term, regime: Regime, names: frozenset[str] | None = None) -> Term:
    """A term with the branches that it takes in a regime: all, or those that hold some names."""

    def holds(formula: Term) -> bool:
        if formula.op in ("and", "or"):
            return (all if formula.op == "and" else any)(map(holds, formula.args))
        if formula.op in ("not", "->"):
            return not holds(formula.args[0]) or any(map(holds, formula.args[1:]))
        if formula.op in COMPARISONS:
            formula = Term(formula.op, tuple(settled(side, regime, names) for side in formula.args))
        return regime.holds(formula)

    while (kink := first_kink(term, names)) is not None:
        condition, chosen, other = choice(kink)
        term = rewrite(term, kink, chosen if holds(condition) else other)
    return term


def first_kink(term: Term, names: frozenset[str] | None) -> Term | None:
    kinks = (t for t in values(term) if t.operator.branching)
    return next((t for t in kinks if names is None or t.free & names), None)


def cut(interval: Interval, point: Term, side: int) -> Interval:
    """The part that has a point of the interval as its end on one side."""
    ends = sorted((*interval.side(-side), End(point, side, True)), key=lambda end: end.side)
    return replace(interval, ends=tuple(ends), spare=())


def values(term: Term) -> Iterator[Term]:
    """The subterms that make up a value, outermost first, without the guards' conditions."""
    yield term
    for arg in () if term.op == "name" else term.args[term.op in ("guard", "if") :]:
        yield from values(arg)


def choice(kink: Term) -> tuple[Term, Term, Term]:
    """A condition, and what the term is where that holds and where it fails."""
    first, *rest = kink.args
    if kink.op == "if":
        return first, rest[0], rest[1]
    if kink.op == "abs":
        return first >= 0, first, -first
    wins = And(*(first <= other if kink.op == "min" else first >= other for other in rest))
    return wins, first, Term(kink.op, tuple(rest)) if rest[1:] else rest[0]


def _middle(interval: Interval) -> Term:
    low, high = interval.edge(-1), interval.edge(1)
    if low and high:
        return (low.value + high.value) / 2
    return low.value + 1 if low else high.value - 1 if high else ZERO
