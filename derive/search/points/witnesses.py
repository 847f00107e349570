"""Counterexamples: found by screening, replayed exactly, and made as simple as they can be."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from flint import arb, ctx

from derive.check.meaning.calculus import is_implicit
from derive.check.meaning.evaluate import Evaluation, meets
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import Undefined, ball
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.polynomial import TooLarge
from derive.core.errors import DeriveError, written
from derive.core.functions import conjuncts, constant
from derive.core.notation import write
from derive.core.statement import Point, Statement
from derive.core.term import COMPARISONS, Term, number, substitute
from derive.core.unknowns import CALLS, has
from derive.search.base.budget import Budget
from derive.search.base.numbers import midpoint, nearby
from derive.search.base.shapes import gap, is_opaque_sum, special
from derive.search.points.points import admitted

LONG = 200
_SLOW = (*CALLS, "sum", "product", "first", "integral", "limit", "forall", "near")
PLAIN = [Fraction(*pair) for pair in ((1, 1), (2, 1), (1, 2), (0, 1), (3, 1), (1, 4), (4, 1))]


def breaks(statement: Statement, point: Point, exactly: bool = True) -> bool:
    """Unless `exactly`, a point is passed over if ball arithmetic does not soon show it to fail."""
    with suppress(Undecided, TooLarge):
        if _plainly_holds(statement, point, exactly):
            return False
        return admitted(statement, point) and not meets(statement.claim, point)
    return False


def _plainly_holds(statement: Statement, point: Point, exactly: bool) -> bool:
    """With many terms, exact fractions grow long, so balls are tried first even if `exactly`."""
    whole = (t.value for k, t in point.items() if k in statement.integers and t.op == "num")
    long = any(abs(n) > LONG for n in whole)
    if exactly and not long:
        return False
    with suppress(*([Undecided] if exactly or long else [])), ctx.workprec(400):
        values: dict[str, Term | arb] = {k: unfold(t) for k, t in point.items()}
        for k, t in values.items():
            if long and t.op == "num" and t.value.denominator > 1:
                values[k] = ball(Evaluation({}).value(t))
        return Evaluation(values).meets(unfold(statement.claim))
    return False


def plainly_fails(goal: Statement) -> bool:
    """Whether an unfolded goal is false at one of a few hundred fixed points."""
    if not goal.symbols or has(_SLOW, goal.claim, *goal.assumptions):
        return False
    from derive.search.points.glimpse import glimpsed

    for exact in map(Evaluation, islice(glimpsed(goal), 2)):
        with suppress(Undecided, DeriveError), ctx.workprec(128):
            if not exact.meets(goal.claim) and all(map(exact.meets, goal.assumptions)):
                return True
    return False


def screened(
    goal: Statement, seeds: list[Point], budget: Budget, thorough: bool, descents: int = 45
) -> Iterator[Point]:
    """Points at which floating point suggests that an unfolded goal fails."""
    from derive.search.points.screening import Screen, faces

    for place, face in enumerate(islice(faces(goal), 14 if thorough else 1)):
        screen = Screen(goal, face, budget, seed=place + thorough)
        count, rounds = (600, 4) if place else (20_000, 70) if thorough else (3000, descents)
        slow = any(map(is_implicit, special(goal)))  # to evaluate, most of all at extreme points
        looping = not thorough and has(("first",), goal.claim, *goal.assumptions)
        count, rounds = (count // 10, rounds // 8 + 1) if slow or looping else (count, rounds)
        if any(map(is_opaque_sum, special(goal))):
            count, rounds = count // 10, rounds // 8 + 1
            yield from screen.long_sums() if thorough and not place else ()
        if place and not screen.tied:
            continue
        for row, near_miss in islice(screen.suspects(seeds, count, rounds), 8 if place else 40):
            if slow and near_miss:
                continue
            for tolerance in (1e-2, 1e-6, 1e-13):
                yield screen.exact(row, tolerance)
            if near_miss:
                start = screen.exact(row, 1e-7)
                for values in polished(
                    goal, {n: start[n] for n in screen.names}, screen.tied, budget
                ):
                    yield screen.point(values)


def polished(
    goal: Statement, start: dict[str, Term], tied: dict[str, Term], budget: Budget
) -> Iterator[dict[str, Term]]:
    """Newton's method on one coordinate at a time, for a claim that fails by very little."""
    real = [name for name in start if name not in goal.integers]
    parts = [c for c in conjuncts(goal.claim) if c.op in COMPARISONS][:2]
    for part in parts:
        slack = unfold(substitute(gap(part), tied))
        values = {name: Fraction(term.value) for name, term in start.items()}

        def height(name: str, x: Fraction, slack: Term = slack, values: dict = values) -> Fraction:
            budget.spend(60)
            point = {k: number(v) for k, v in (values | {name: x}).items()}
            with ctx.workprec(1200):
                return midpoint(ball(Evaluation(point).value(slack)))

        for name in (real * 2)[:8]:
            with suppress(Undecided, Undefined, ZeroDivisionError):
                x = values[name]
                for digits in (12, 24, 48, 60):
                    h = (abs(x) or 1) / Fraction(10**digits)
                    low, middle, high = (height(name, x + k * h) for k in (-1, 0, 1))
                    step = h * (high - low) / (2 * (high - 2 * middle + low))
                    if abs(step) > (abs(x) or 1) / 10:
                        break
                    x = nearby(x - step, 10.0**-digits)
                if height(name, x) < height(name, values[name]):
                    values[name] = x
                    yield {k: number(v) for k, v in values.items()}


def simplified(statement: Statement, point: Point, budget: Budget) -> Point:
    """A counterexample with smaller numbers, changed one coordinate at a time."""
    best = {k: t if (c := constant(t)) is None else number(c) for k, t in point.items()}
    size = sum(1 for _ in unfold(statement.claim).walk())
    trials = 0
    for name in list(best) * 2:
        for value in _simpler(best[name], name in statement.integers):
            trials += 1
            if trials * (size + 20 * len(best)) > 60_000:
                return best
            budget.spend(0)
            if breaks(statement, changed := best | {name: number(value)}, exactly=size < 60):
                best = changed
                break
    return best


def height(point: Point) -> float:
    return sum(_height(t.value) if t.op == "num" else 10 + len(write(t)) for t in point.values())


def _height(value: Fraction) -> float:
    return (abs(value.numerator) + value.denominator + (value <= 0)).bit_length()


def _simpler(term: Term, integer: bool) -> list[Fraction]:
    if term.op == "num":
        value, limit = term.value, _height(term.value)
    else:
        with ctx.workprec(200):
            value, limit = midpoint(ball(Evaluation({}).value(unfold(term)))), 150
    tolerances = (0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-13, 1e-18, 1e-25, 1e-35)
    rounded = [nearby(value, tolerance) for tolerance in tolerances]
    if abs(value) > 20:
        digits = len(written(int(abs(value))))
        rounded = [round(value, 1 - digits + k) for k in (0, 1)] + rounded
    options = [x for x in dict.fromkeys(PLAIN + rounded) if _height(x) < limit]
    return [x for x in options if x.denominator == 1 or not integer]
