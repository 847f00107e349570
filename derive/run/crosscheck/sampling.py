"""Where a statement is evaluated: inside its assumptions, and close to each of their edges."""

import random
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import cycle, islice

from flint import fmpq
from mpmath import mp

from derive.check.functions.bodies import with_bodies
from derive.check.meaning.unfolding import unfold
from derive.check.replay import unevaluated
from derive.core.functions import Eq, Ne, Or, constant
from derive.core.operators import INEQUALITIES
from derive.core.statement import Point, Statement
from derive.core.term import Term, number, substitute, symbol
from derive.run.crosscheck.intervals import Undefined, Unknown
from derive.run.crosscheck.scope import Scope
from derive.search.points.points import admitted, claimless, sample_points

Case = tuple[tuple[Term, ...], Term]
Values = frozenset[tuple[str, Term]]
SLACKS = (Fraction(1, 10**3), Fraction(1, 10**9), Fraction(0), Fraction(1, 10**6))
STRIDES = tuple(map(Fraction, ("1/7", "1/3", "3/5", "5/3", "5/2", "7", "-1/2")))
SHUFFLES = (Fraction(9, 10), Fraction(11, 10))


def sample(statement: Statement, count: int, start: Point | None = None) -> list[Point]:
    """Up to `count` exact points that meet the assumptions, and an implication's conditions.

    Walking from a known point is much cheaper than the prover's search, though less thorough.
    """
    claim, conditions = statement.claim, []
    while claim.op == "->":
        conditions.append(claim.args[0])
        claim = claim.args[1]
    return _sample(claimless(statement, conditions), count, tuple(sorted((start or {}).items())))


def around(statement: Statement, count: int, start: Point) -> list[Point]:
    """A sample that keeps the bodies of a known point, and the symbols of its support."""
    plain, owed = unevaluated(statement, start)
    if owed is None and all(value.op != "body" for value in start.values()):
        return sample(statement, count, start)
    proved = (a for a in statement.assumptions if a not in plain.assumptions)
    fixed = {name: start[name] for a in proved for name in a.free}
    claim, *assumptions = (
        with_bodies(unfold(substitute(formula, fixed)), start)
        for formula in (statement.claim, *plain.assumptions)
    )
    special = Statement(claim, tuple(assumptions), statement.integers)
    moving = {name: start[name] for name in special.symbols}
    return [{**start, **point} for point in sample(special, count, moving)]


def cases(claim: Term, conditions: tuple[Term, ...] = ()) -> list[Case]:
    """The claim as conclusions, each with the conditions under which it must hold."""
    op, args = claim.op, claim.args
    if op == "and":
        return [case for part in args for case in cases(part, conditions)]
    if op == "->":
        return cases(args[1], (*conditions, args[0]))
    if op == "<->":
        return [((*conditions, args[0]), args[1]), ((*conditions, args[1]), args[0])]
    if op == "or" and (unequal := next((a for a in args if a.op == "!="), None)) is not None:
        others = Or(*(a for a in args if a is not unequal))
        return cases(others, (*conditions, Eq(*unequal.args)))
    if op == "not" and args[0].op == "=":
        return [(conditions, Ne(*args[0].args))]
    return [(conditions, claim)]


def thorough_sample(statement: Statement, count: int) -> Iterator[Point]:
    """Points for each of a claim's cases. Both sides of `a = b <-> c = d` fail almost anywhere."""
    groups = list(dict.fromkeys(conditions for conditions, _ in cases(statement.claim)))
    for conditions in groups:
        yield from _sample(claimless(statement, conditions), max(count // len(groups), 8), ())


@lru_cache(maxsize=256)
def _sample(region: Statement, count: int, start: tuple[tuple[str, Term], ...]) -> list[Point]:
    if not region.symbols:
        return [{}] if admitted(region, {}) else []
    wanted = count - count // 2
    if not start:
        inside = sample_points(region, wanted)[::-1]
    else:
        known: list[Point] = [dict(start)] if _within(region, dict(start), None) else []
        inside = _walk(region, known or sample_points(region, 1), wanted)[::-1]
    edges = islice(_near_edges(region, inside, count), count // 2)
    return list(distinct([*inside[:1], *edges, *inside[1:]]))


def _walk(region: Statement, path: list[Point], steps: int) -> list[Point]:
    """The first step moves every value, the others a few: by a long stride, or else a short."""
    rng = random.Random(0)
    for step in range(steps if path else 0):
        point, names = path[-1], region.symbols
        for name in rng.sample(names, min(3, len(names))) if step else names:
            factors = rng.choice(STRIDES), rng.choice(SHUFFLES)
            moves = (_scaled(region, point, name, factor) for factor in factors)
            point = next((p for p in moves if _within(region, p, point)), point)
        path.append(point)
    return list(distinct(path))[-steps:]


def _scaled(region: Statement, start: Point, name: str, factor: Fraction) -> Point:
    """One value multiplied, and another adjusted for each equation that this would break."""
    x = constant(start[name])
    if x is None:
        return start
    if name in region.integers:
        moved = x + (1 if factor > 1 else -1) * (1 + (factor > 2))
    else:
        moved = x * factor if x else factor - 1
    point: Point = {**start, name: number(moved)}
    changed = {name}
    for equation in region.assumptions:
        if equation.op == "=" and not changed.isdisjoint(equation.free):
            for other in sorted(equation.free - changed - region.integers):
                if solved := _moved(point, other, equation, Fraction(0)):
                    point = solved
                    changed.add(other)
                    break
    return point


def _near_edges(region: Statement, inside: list[Point], count: int) -> Iterator[Point]:
    """Conditions such as `lambda < mu` come after the signs, and are approached first."""
    edges = [c for c in region.assumptions[::-1] if c.op in INEQUALITIES]
    for start, edge, slack in islice(zip(cycle(inside), cycle(edges), cycle(SLACKS)), count):
        slack = slack or (slack if "=" in edge.op else SLACKS[1])
        moves = (_moved(start, name, edge, slack) for name in sorted(edge.free - region.integers))
        yield from islice((p for p in moves if p and _within(region, p, start)), 1)


def _moved(start: Point, name: str, relation: Term, slack: Fraction) -> Point | None:
    """One value moved to within a relative `slack` of where two sides, if linear in it, meet."""
    gap = relation.args[0] - relation.args[1]
    x, here = _exactly(symbol(name), start), _exactly(gap, start)
    if x is None or here is None:
        return None
    step = (x or Fraction(1)) / 1000
    there = _exactly(gap, {**start, name: number(x + step)})
    if there is None or there == here:
        return None
    distance = here * step / (there - here)
    edge = x - distance
    left = slack * min(abs(distance), abs(edge or distance))
    return {**start, name: number(edge + left if distance > 0 else edge - left)}


def _exactly(term: Term, point: Point) -> Fraction | None:
    return _value(term, _own(term, point))


@lru_cache(maxsize=4096)
def _value(term: Term, point: Values) -> Fraction | None:
    with suppress(Undefined, Unknown), mp.workprec(256):
        if isinstance(found := Scope.at(dict(point), 64).value(term), fmpq):
            return Fraction(int(found.p), int(found.q))
    return None


def _own(term: Term, point: Point) -> Values:
    """All that a term's value depends on."""
    return frozenset([pair for pair in point.items() if pair[0] in term.free])


def _within(region: Statement, point: Point, before: Point | None) -> bool:
    """The point certainly meets the assumptions, as the point `before` it did."""
    changed = {name for name in point if before is None or point[name] is not before[name]}
    touched = (a for a in region.assumptions if before is None or not changed.isdisjoint(a.free))
    found = set()
    for assumption in touched:
        found.add(_meets(assumption, _own(assumption, point)))
        if False in found:
            return False
    return None not in found or admitted(region, point)


@lru_cache(maxsize=4096)
def _meets(assumption: Term, point: Values) -> bool | None:
    """None if it seems to hold, but that rests on a tie or an estimate."""
    scope = Scope.at(dict(point), 64)
    with suppress(Unknown), mp.workprec(128):
        if scope.meets(assumption):
            return None if scope.trace.tied or scope.trace.estimated else True
    return False


def distinct(points: Iterable[Point]) -> Iterator[Point]:
    seen = set()
    for point in points:
        if (key := frozenset(point.items())) not in seen:
            seen.add(key)
            yield point
