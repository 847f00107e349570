"""Exact points that meet a statement's assumptions."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from derive.check.goal import unfolded
from derive.check.meaning.translate import translated
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.polynomial import TooLarge
from derive.check.replay import admits
from derive.core.functions import And, conjuncts, defined
from derive.core.statement import Point, Statement
from derive.core.term import Term, symbol
from derive.search.algebra.polynomials import Problem, point_of
from derive.search.base.budget import Budget
from derive.search.base.shapes import special


def admitted(statement: Statement, point: Point | None) -> bool:
    with suppress(Undecided, TooLarge):
        return point is not None and admits(statement, point)
    return False


def claimless(statement: Statement, conditions: Iterable[Term] = ()) -> Statement:
    """Without the claim, the many statements of a paper that share assumptions share points."""
    every = And(*(defined(symbol(name)) for name in statement.symbols))
    assumed = conjuncts(And(*statement.assumptions, *conditions))
    return Statement(every, tuple(assumed), statement.integers)


def region(statement: Statement) -> Problem:
    """The assumptions as polynomial facts, over all of the statement's symbols."""

    assumptions = unfolded(statement).assumptions
    return translated(statement.symbols, statement.integers, Problem, assumptions)


def _proposals(statement: Statement, budget: Budget, tries: int) -> Iterator[Point | None]:
    with suppress(TooLarge):
        problem = region(statement)
        if problem.facts.impossible:
            return
        first = islice(problem.search.more_models(budget), 0, 9, 4)
        yield from (point_of(model, statement.symbols) for model in first)
        problem.work(budget, budget.units * 0.6)
        if problem.proof:
            return
        yield point_of(problem.model, statement.symbols)
        for model in islice(problem.search.more_models(budget), tries):
            yield point_of(model, statement.symbols)
    goal = unfolded(statement)
    if (special(goal) or goal.integers) and tries > 10:
        from derive.search.points.screening import Screen, faces

        screen = Screen(goal, next(faces(goal)), budget)
        for row in screen.feasible(tries):
            yield from (screen.exact(row, tolerance) for tolerance in (0.1, 1e-9))


def points(statement: Statement, budget: Budget, tries: int = 40) -> Iterator[Point]:
    """The simplest first, then others at many scales and near the boundaries."""
    seen: list[Point] = []
    with budget.limited(min(budget.units, 30_000 + 1500 * tries)) as part:
        for point in _proposals(statement, part, tries):
            if point is not None and point not in seen:
                seen.append(point)
                part.spend(100)
                if admitted(statement, point):
                    yield point


@lru_cache(maxsize=256)
def first_points(statement: Statement) -> tuple[Point, ...]:
    """Up to three points that take next to no search."""
    found: list[Point] = []
    with Budget(float("inf")).limited(2_500) as budget:
        found.extend(islice(points(statement, budget, 6), 3))
    return tuple(found)


def sample_points(statement: Statement, count: int) -> list[Point]:
    """Up to `count` points, always the same ones."""
    return list(islice(points(statement, Budget(float("inf")), 6 * count + 10), count))
