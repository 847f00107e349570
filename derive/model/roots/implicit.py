"""A zero with no closed form: of unknown functions or integrals, or of x mixed with log(x)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy

from derive.core.derivation import Obligation, Route, Step, derived
from derive.core.functions import And, Eq, Or, Piecewise, defined, root
from derive.core.term import FALSE, ZERO, Term, substitute
from derive.core.unknowns import CALLS, has_calls
from derive.model.base.algebra import shortened
from derive.model.base.factoring import factors
from derive.model.base.inputs import carrying
from derive.model.base.interval import End, Interval, Span
from derive.model.base.limited import Limited
from derive.model.base.simplify import integrated
from derive.model.base.solution import Solution
from derive.model.base.symbolic import factored
from derive.search.base import hints


def is_opaque(formula: Term, x: Term) -> bool:
    """Whether `x` occurs in an unknown function, an integral or a sum."""
    inside = (t for t in formula.walk() if x.value in t.free)
    return any(t.op in (*CALLS, "integral", "sum") for t in inside)


def is_mixed(expr: sympy.Expr, x: sympy.Expr) -> bool:
    """A factor holds `x` both in a function and outside it, so that its zero has no closed form."""
    for factor, power in factors(expr)[1]:
        inner = [t for t in factor.atoms(sympy.Function, sympy.Pow) if _is_function(t, x)]
        if power > 0 and inner and factor.xreplace({t: sympy.Dummy() for t in inner}).has(x):
            return True
    return False


def _is_function(part: sympy.Expr, x: sympy.Expr) -> bool:
    return bool(part.has(x) and not (part.is_Pow and part.exp.is_Rational))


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


def located(value: Term, *facts: Obligation, contextual: bool = False) -> Term:
    """A value with a root, whose `facts` spare each claim the proof that the root exists."""
    return derived(value, Limited(contextual=contextual, facts=facts))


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

    @cached_property
    def _formula(self) -> sympy.Expr | None:
        """`g` without integrals, if it can be written so."""
        algebra = self.interval.algebra
        if has_calls(self.f):
            return None
        x = algebra.expr(self.interval.x)
        found = algebra.expr(self.f).diff(x, self.order)
        if found.has(sympy.Integral):
            found = algebra.expr(integrated(self.f, self.interval.inside)).diff(x, self.order)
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
            there = algebra.tidy(self._formula.subs(*map(algebra.expr, (interval.x, end.value))))
        elif end.value in self.span[1:]:
            there = self.g.subs({interval.x: end.value})
        else:
            return FALSE
        others = (o.admits(end.value) for o in interval.side(end.side) if o is not end)
        return shortened(And(*others, there >= 0 if end.side > 0 else there <= 0), interval.context)

    @cached_property
    def point(self) -> Term:
        low, high = (end.value if end else None for end in map(self.interval.edge, (-1, 1)))
        zero = zero_between(self.shown, self.interval.x, low, high)
        return Piecewise(*self.corners, (zero, True))

    def solved(
        self, only: Obligation, steps: Sequence[Step], name: str, text: str, route: Route
    ) -> Term:
        """The point, with an obligation `name` that it exists and meets its condition."""
        interval, x = self.interval, self.interval.x
        at_ends = (And(Eq(x, value), holds) for value, holds in self.corners)
        solution = Solution(
            x,
            Or(*at_ends, And(*interval.holds(x, strictly=True), Eq(self.shown, 0))),
            self.point,
            only=only,
            lemmas=[*interval.owed, *self._same()],
            inputs=[self.f],
            steps=steps,
            assume=interval.conditions,
            everywhere=True,
            name=name,
            text=text,
            by=hints.lemma(defined(self.point)),
        )
        # What is assumed of unknown functions cannot be evaluated, so it is no guard.
        general = has_calls(self.f)
        if general:
            value = carrying(self.point, [self.f], [x], And(*interval.holds(x)))
        else:
            value = interval.guarded(self.point, [self.f])
        met = solution.obligations[-2]
        return solution.carried(located(value, met, contextual=general), route)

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
