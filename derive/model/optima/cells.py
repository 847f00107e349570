"""Where a function with branches can be largest: on some face of a cell in which it is smooth."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy
from sympy import Expr

from derive.core.errors import InputError
from derive.core.functions import Max, Min, defined, total
from derive.core.operators import INEQUALITIES, WEAKER
from derive.core.term import FALSE, ONE, TRUE, Term, substitute
from derive.core.unknowns import has
from derive.model.base.factoring import factors
from derive.model.base.interval import bound
from derive.model.base.regime import regimes
from derive.model.base.symbolic import Algebra, derivative, factored, guards, spelled
from derive.model.roots.elimination import Elimination
from derive.model.roots.pieces import settled, values
from derive.search.context import Context


@dataclass(frozen=True)
class Cell:
    """Where the conditions of its `region` hold, the function is this smooth `formula`."""

    formula: Term
    region: tuple[Term, ...]


@dataclass(frozen=True)
class Candidate:
    """`where` it is a point of its cell, the function has this `value` there."""

    point: tuple[Term, ...]
    where: tuple[Term, ...]
    value: Term
    active: tuple[Term, ...]  # the conditions that it meets with equality


def refuse_jumps(formula: Term, names: frozenset[str]) -> None:
    for part in (t for t in values(formula) if t.free & names):
        if part.operator.binds or not part.operator.continuous:
            name = min(part.free & names)
            raise InputError(f"`{name}` occurs inside `{part.op}`, which cannot be maximised")


def cells(f: Term, xs: Sequence[Term], allowed: Sequence[Term], context: Context) -> list[Cell]:
    names = total(xs).free
    for x in xs:
        f = spelled(f, x)
    refuse_jumps(f, names)
    found = regimes(lambda regime: settled(f, regime, names), context.assuming(*allowed), Algebra())
    return [
        Cell(
            formula,
            (
                *given,
                *(c for c in guards(formula) if c not in (*allowed, *given, *context.assumptions)),
            ),
        )
        for given, formula in found
    ]


def candidates(
    cell: Cell, xs: Sequence[Term], allowed: Sequence[Term], context: Context, every: bool
) -> Iterator[Candidate]:
    """The stationary points on each face. A flat face is represented by its own boundary.

    A polynomial of high degree gives the root at which it changes sign, or else `every` root.
    """
    algebra = Algebra(total(xs))
    unknowns, f = list(map(algebra.expr, xs)), algebra.expr(cell.formula)
    conditions = (*allowed, *cell.region)
    moving = [c for c in conditions if c.free & total(xs).free]
    gaps = {c: algebra.expr(c.args[0] - c.args[1]) for c in moving if c.op in ("<=", ">=", "=")}
    ranges = {algebra.expr(x): _range(x, xs, moving, context) for x in xs}
    elimination = Elimination(context, ranges, every=every)
    for size in range(len(xs), -1, -1):
        for active in combinations(gaps, size):
            equations = _stationary(f, [gaps[c] for c in active], unknowns)
            for found in elimination.solve(equations, unknowns):
                if factors(value := found.reduced(f))[0] is sympy.nan or value.has(sympy.zoo):
                    continue
                point = tuple(algebra.unveiled(found.value(x)) for x in unknowns)
                exists = (
                    algebra.unveiled(found.completed(Algebra().sign(e, relation)))
                    for e, relation in found.conditions
                )
                there = {x.value: t for x, t in zip(xs, point, strict=True)}
                inside = (substitute(c, there) for c in conditions if c not in active)
                valued = (defined(t) for t in point if has(("log", *["root"] * every), t))
                where = tuple(c for c in (*exists, *valued, *inside) if c is not TRUE)
                if FALSE not in where:
                    plain = algebra.unveiled(found.value(value))
                    # As it is written, exp(0) gives the prover a point for a tangent.
                    height = plain if f.is_rational_function() else substitute(cell.formula, there)
                    yield Candidate(point, where, height, active)


def levels(f: Term, xs: Sequence[Term], allowed: Sequence[Term]) -> Iterator[Candidate]:
    """A point of each face `x = number` on which `f` is constant, with 1 for the other variables.

    Such a face has no corner to stand for it if `f` has no value there.
    """
    algebra = Algebra(total(xs))
    for face in (c for c in allowed if c.op in WEAKER.values() and c.args[0] in xs):
        x, end = face.args
        if not end.free:
            height = factored(algebra.expr(f).subs(algebra.expr(x), algebra.expr(end)))
            if not height.has(sympy.nan, *map(algebra.expr, xs)):
                there = {y.value: end if y is x else ONE for y in xs}
                where = tuple(substitute(c, there) for c in allowed if c is not face)
                yield Candidate(tuple(there.values()), where, algebra.tidy(height), (face,))


def _stationary(f: Expr, gaps: list[Expr], unknowns: list[Expr]) -> list[Expr]:
    """On the face, the gradient lies in the span of the gaps' gradients."""
    slopes = sympy.Matrix([[derivative(g, x) for x in unknowns] for g in (f, *gaps)])
    columns = combinations(range(len(unknowns)), len(gaps) + 1)
    return [*gaps, *(slopes[:, list(chosen)].det(method="berkowitz") for chosen in columns)]


def _range(
    x: Term, xs: Sequence[Term], conditions: Sequence[Term], context: Context
) -> tuple[Term | None, Term | None]:
    """The bounds on one variable alone, between which an implicit root is sought."""
    own = (c for c in conditions if c.free & total(xs).free == x.free and c.op in INEQUALITIES)
    found = [end for c in own if (end := bound(c, x, Algebra(x), context))]
    lows, highs = ([*dict.fromkeys(v for v, s in found if s == side)] for side in (-1, 1))
    return Max(*lows) if lows else None, Min(*highs) if highs else None
