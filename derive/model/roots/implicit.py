"""A zero with no closed form: of unknown functions or integrals, or of x mixed with log(x)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy.solvers.solvers import unrad

from derive.core.derivation import Obligation, Route, Step, derived
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, Min, Or, Piecewise, defined, diff, limit, root
from derive.core.term import FALSE, ZERO, Term, substitute
from derive.core.unknowns import CALLS, has_calls
from derive.model.base.algebra import shortened
from derive.model.base.factoring import factors
from derive.model.base.inputs import as_assumed, carrying
from derive.model.base.interval import End, Interval, Span
from derive.model.base.limited import Limited
from derive.model.base.samples import STEERING, counterexample
from derive.model.base.simplify import integrated
from derive.model.base.solution import Solution
from derive.model.base.symbolic import derivative, factored, spelled
from derive.model.roots.crossing import Unsolved, solved
from derive.model.roots.ends import ends_below, is_singular, limiting
from derive.search.base import hints

_CAPPED = "Where that point lies past an upper bound, the bound takes its place."


def is_opaque(formula: Term, x: Term) -> bool:
    """Whether `x` occurs in an unknown function, an integral or a sum."""
    inside = (t for t in formula.walk() if x.value in t.free)
    return any(t.op in (*CALLS, "integral", "sum") for t in inside)


def is_mixed(expr: sympy.Expr, x: sympy.Expr) -> bool:
    """A factor holds `x` both in a function and outside it, so that its zero has no closed form.

    With radicals alone, it has one if clearing them leaves a quadratic or a pure power.
    """
    for factor in (factor for factor, power in factors(expr)[1] if power > 0):
        if (inner := _hidden(factor, x)) and factor.xreplace(inner).has(x):
            radicals = all(t.is_Pow and t.exp.is_Rational for t in inner)
            if not radicals or not _clears(factor, x):
                return True
    return False


def has_power(expr: sympy.Expr, x: sympy.Expr) -> bool:
    """Whether `x` is raised to a symbol."""
    return any(t.base.has(x) and t.exp.free_symbols for t in expr.atoms(sympy.Pow))


def _hidden(expr: sympy.Expr, x: sympy.Expr) -> dict[sympy.Expr, sympy.Expr]:
    """A new symbol for each function of `x` that is not rational."""
    parts = (t for t in expr.atoms(sympy.Function, sympy.Pow) if t.has(x))
    return {t: sympy.Dummy() for t in parts if not (t.is_Pow and t.exp.is_Integer)}


def _clears(radical: sympy.Expr, x: sympy.Expr) -> bool:
    try:
        cleared, change = unrad(radical, x) or (radical, [])
    except NotImplementedError:
        return False
    polys = (sympy.Poly(f, change[0] if change else x) for f, _ in factors(cleared)[1])
    return all(poly.degree() <= 2 or poly.length() == 2 for poly in polys)


def zero_between(f: Term, x: Term, low: Term | None, high: Term | None) -> Term:
    """The least zero. A `root` has finite ends, so an endless range is the image of one."""
    if low is not None and high is not None:
        return root(f, x, low, high)
    if low is not None:
        stretched, ends = x / (1 - x) if low is ZERO else low + x / (1 - x), (0, 1)
    elif high is not None:
        stretched, ends = high + x / (1 + x), (-1, 0)
    else:
        stretched, ends = x / (1 - x**2), (-1, 1)
    return substitute(stretched, {x.value: root(f.subs({x: stretched}), x, *ends)})


def located(value: Term, *facts: Obligation) -> Term:
    """A value with a root, whose `facts` spare each claim the proof that the root exists."""
    return derived(value, Limited(facts=facts))


@dataclass(frozen=True)
class Descent:
    """Where `g` passes from positive to negative, or else the end that it pushes towards.

    `g` is `f`, or its derivative if the `order` is 1. Of what is opaque nothing may be known at
    an end, so there only a bound in the `span` can be a corner.
    """

    f: Term
    g: Term
    order: int
    interval: Interval
    span: Span
    caps: tuple[Term, ...] = ()  # upper bounds that are left out of the interval

    def uncapped(self) -> Descent:
        """If `g` goes on falling to a negative limit at an open end, a bound only cuts it off."""
        interval, uppers = self.interval, self.interval.side(1)
        walls = [end for end in uppers if not end.closed]
        caps = tuple(value for value, _ in self.corners if End(value, 1, True) in uppers)
        if self._formula is None or len(walls) != 1 or not caps or len(caps) < len(uppers) - 1:
            return self
        wide = replace(interval, ends=(*interval.side(-1), *walls))
        if not ends_below(self._formula, walls[0], wide):
            return self
        rises = counterexample(wide.inside, diff(self.g, wide.x) < 0, screen=STEERING) is not None
        return self if rises else replace(self, interval=wide, caps=caps)

    @cached_property
    def _formula(self) -> sympy.Expr | None:
        """`g` without integrals, if it can be written so."""
        algebra = self.interval.algebra
        if has_calls(self.f):
            return None
        x = algebra.expr(self.interval.x)
        found = derivative(algebra.expr(self.f), x, self.order)
        if found.has(sympy.Integral):
            found = derivative(
                algebra.expr(integrated(self.f, self.interval.inside)), x, self.order
            )
        return None if found.has(sympy.Integral, sympy.Sum) else _separated(found, x)

    @property
    def is_opaque(self) -> bool:
        return self._formula is None

    @cached_property
    def shown(self) -> Term:
        return self.g if self._formula is None else self.interval.algebra.term(self._formula)

    @cached_property
    def corners(self) -> list[tuple[Term, Term]]:
        """Each end at which the point can lie, with the condition that it does."""
        found = ((end.value, self._rests(end)) for end in self.interval.ends if end.closed)
        return [(value, rests) for value, rests in found if rests is not FALSE]

    def _rests(self, end: End) -> Term:
        interval, algebra = self.interval, self.interval.algebra
        if self._formula is not None:
            there = algebra.tidy(limiting(self._formula, end.value, end.side, interval))
        elif end.value in self.span[1:]:
            there = self.g.subs({interval.x: end.value})
        else:
            return FALSE
        others = (o.admits(end.value) for o in interval.side(end.side) if o is not end)
        return shortened(And(*others, there >= 0 if end.side > 0 else there <= 0), interval.context)

    @cached_property
    def point(self) -> Term:
        return Piecewise(*self.corners, (self._zero, True))

    @property
    def _zero(self) -> Term:
        """With its powers gathered, the equation may have a closed form after all."""
        interval = self.interval
        if self._formula is not None:
            x, gathered = interval.algebra.expr(interval.x), sympy.powsimp(self._formula)
            if has_power(gathered, x) and not gathered.xreplace(_hidden(gathered, x)).has(x):
                with suppress(Unsolved):
                    return solved(gathered, interval)
        low, high = (end.value if end else None for end in map(interval.edge, (-1, 1)))
        return zero_between(self.shown, interval.x, low, high)

    def solved(
        self, only: Obligation, steps: Sequence[Step], name: str, text: str, route: Route | None
    ) -> Term:
        """The point, with an obligation `name` that it exists and meets its condition."""
        self._refuse_jumps()
        interval, x = self.interval, self.interval.x
        taken = [value for value, _ in self.corners]
        at_ends = (self._pushes(end) for end in interval.ends if end.value in taken)
        solution = Solution(
            x,
            Or(*at_ends, And(*interval.holds(x, strictly=True), Eq(self.shown, 0))),
            self.point,
            only=only,
            lemmas=[*interval.owed, *self._same()],
            inputs=[self.f],
            steps=[*steps, *[Step(_CAPPED)] * bool(self.caps)],
            assume=interval.conditions,
            everywhere=True,
            name=name,
            text=text,
            by=hints.lemma(defined(self.point)),
        )
        # What is assumed of unknown functions cannot be evaluated, so it is no guard.
        general, point = has_calls(self.f), Min(*self.caps, self.point)
        if general:
            value = carrying(point, [self.f], [x], And(*interval.holds(x)))
        else:
            value = interval.guarded(point, [self.f, *self.caps])
        value = solution.carried(located(value, solution.solves), route)
        names = (self.f.free | interval.symbols) - x.free
        return as_assumed(value, solution.solves, names) if general else value

    def _refuse_jumps(self) -> None:
        """A derivative says nothing of the value at an end that the function jumps to."""
        x = self.interval.x
        for part in spelled(self.f, x).walk() if any(e.closed for e in self.interval.ends) else ():
            jumps = part.op == "if" or part.operator.rounds
            if jumps and x.value in part.args[0].free:
                raise InputError(
                    f"`{brief(part, 50)}` may jump as `{x}` varies, which is not covered where "
                    "the result has no closed form: treat each branch apart"
                )

    def _pushes(self, end: End) -> Term:
        """That the point is at an end, towards which `g` points there, or in the limit."""
        x, algebra = self.interval.x, self.interval.algebra
        there = self.shown.subs({x: end.value})
        at = algebra.expr(x), algebra.expr(end.value)
        if self._formula is not None and is_singular(self._formula.subs(*at)):
            there = limit(self.shown, x, end.value, "-" if end.side > 0 else "+")
        others = (o.admits(x) for o in self.interval.side(end.side) if o is not end)
        return And(Eq(x, end.value), *others, there >= 0 if end.side > 0 else there <= 0)

    def _same(self) -> Iterator[Obligation]:
        interval = self.interval
        if self.shown is not self.g:
            given = (*interval.conditions, *interval.holds(interval.x, strictly=True))
            name, what = ("slope", "derivative") if self.order else ("gain", "gain")
            yield Obligation(name, Eq(self.g, self.shown), f"This is the {what}.", given)


def _separated(g: sympy.Expr, x: sympy.Expr) -> sympy.Expr:
    """As a sum in which `x` occurs seldom, and all poles share one fraction."""
    whole = (sympy.expand_mul(part, deep=False) for part in sympy.Add.make_args(g))
    parts = sympy.Add.make_args(sympy.Add(*whole))
    rational = [part for part in parts if part.has(x) and part.is_rational_function(x)]
    return sympy.Add(
        *(part for part in parts if part not in rational), factored(sympy.Add(*rational))
    )
