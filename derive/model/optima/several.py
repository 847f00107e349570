"""The maximum of a function with branches or several peaks, or of several variables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np
from mpmath import mpf

from derive.check.meaning.unfolding import unfold
from derive.core.derivation import Route
from derive.core.errors import InputError
from derive.core.functions import And, conjuncts, defined, total
from derive.core.operators import STRICTER, WEAKER
from derive.core.term import Term, fresh, number, symbol
from derive.model.base.algebra import Evaluate, linked
from derive.model.base.inputs import restricted
from derive.model.base.interval import Interval, Span, unbroken
from derive.model.base.limited import untied
from derive.model.base.symbolic import guards, spelled
from derive.model.optima.contest import Contest
from derive.model.roots import search
from derive.model.roots.pieces import first_kink
from derive.search.base.hints import Hint
from derive.search.context import Context
from derive.search.points.floats import Floats

_SWARM, _ROUNDS = 400, 30


@dataclass(frozen=True)
class Best:
    """The maximiser's coordinates and the objective's value there, each with its derivation."""

    point: dict[Term, Term]
    value: Term


def among_candidates(f: Term, interval: Interval, by: Sequence[Hint]) -> Best:
    """In one variable."""
    x, y, given = (
        interval.x,
        interval.rival,
        Context(interval.conditions, interval.context.integers),
    )
    # A condition inside a branch, such as stability, bounds that branch alone.
    branched = first_kink(spelled(f, x), x.free) is not None
    inside = (*interval.holds(y), *[defined(f.subs({x: y}))] * branched)
    contest = Contest(f, (x,), interval.holds(x), given, (y,), inside)
    scan = search.route(f, interval, search.maximiser, contest.point[0])

    def route(evaluate: Evaluate) -> mpf | None:
        """The scan ignores such conditions, so it cannot tell if it ends where one fails."""
        if (found := scan(evaluate)) is not None and branched:
            evaluate(f.subs({x: number(Fraction(float(found)))}))
        return found

    return _best(contest, contest.solution(interval.owed, by).carried, [route])


def in_several(f: Term, spans: Sequence[Span], context: Context, by: Sequence[Hint]) -> Best:
    """A strict assumption on a variable admits its end, if the objective is defined there."""
    xs = tuple(span[0] for span in spans)
    names = total(xs).free
    if whole := sorted(names & context.integers):
        raise InputError(f"`{whole[0]}` is an integer: maximise over it alone, inside or outside")
    bounds = [x >= low for x, low, _ in spans if low is not None]
    bounds += [x <= high for x, _, high in spans if high is not None]
    assumed, own = conjuncts(And(*context.assumptions)), guards(f)
    closed = (Term(WEAKER.get(c.op, c.op), c.args, c.value) for c in assumed)
    allowed = tuple(c for c in dict.fromkeys((*bounds, *closed, *own)) if c.free & names)
    fixed = tuple(c for c in dict.fromkeys((*assumed, *own)) if not c.free & names)
    given = Context(linked(fixed, f.free.union(*(c.free for c in allowed))), context.integers)
    taken = f.free.union(context.integers, *(c.free for c in (*assumed, *allowed)))
    rivals = tuple(symbol(fresh(f"{x}_prime", taken)) for x in xs)
    moved = dict(zip(xs, rivals, strict=True))
    inside = (*conjuncts(And(*allowed, defined(f)).subs(moved)),)
    contest = Contest(f, xs, allowed, given, rivals, inside)
    strictly = (Term(STRICTER[c.op], c.args) for c in bounds)
    owed = unbroken(f, xs, (*assumed, *strictly), context.integers)
    return _best(
        contest, contest.solution(owed, by).carried, [partial(_climbed, contest, x) for x in xs]
    )


def _best(
    contest: Contest, carry: Callable[[Term, Route | None], Term], routes: Sequence[Route | None]
) -> Best:
    f, given = contest.f, And(*contest.context.assumptions)
    point, allowed = dict(zip(contest.xs, contest.point, strict=True)), And(*contest.allowed)

    def derived(term: Term) -> Term:
        return restricted(term, given, [f], contest.xs, allowed, contest.context.integers)

    worse = ~defined(f) | (f < contest.value)
    coordinates = (untied(derived(t), point, allowed, worse) for t in contest.point)
    return Best(
        dict(zip(contest.xs, map(carry, coordinates, routes), strict=True)),
        carry(derived(contest.value), partial(_climbed, contest, f)),
    )


def _climbed(contest: Contest, wanted: Term, evaluate: Evaluate) -> mpf:
    """A term at the maximiser, or at a better point if a random search finds one."""
    f, allowed = unfold(contest.f), unfold(And(*contest.allowed))
    names = [x.value for x in contest.xs]
    fixed = {name: float(evaluate(symbol(name))) for name in (f.free | allowed.free) - {*names}}
    start = np.array([float(evaluate(t)) for t in contest.point])
    own = evaluate(contest.at(contest.f, contest.point))
    random, best, top = np.random.default_rng(0), np.where(start == 0, 1, start), -np.inf
    for width in np.geomspace(3, 0.01, _ROUNDS):
        rows = best * np.exp(width * random.normal(size=(_SWARM, len(names))))
        columns = {name: np.full(_SWARM, value) for name, value in fixed.items()}
        floats = Floats(columns | dict(zip(names, rows.T, strict=True)), _SWARM)
        heights = np.where(floats(allowed) > 1e-6, np.nan_to_num(floats(f), nan=-np.inf), -np.inf)
        if heights.max() > top:
            best, top = rows[heights.argmax()], heights.max()
    # Floating point may have flattered the point, so it is evaluated again.
    found = [number(Fraction(t)) for t in best]
    better = top > own and evaluate(contest.at(contest.f, found)) > own
    return evaluate(contest.at(wanted, found if better else contest.point))
