"""A change of variable that takes an irrational ratio out of a chain's formulas.

A geometric law whose ratio solves a quadratic brings in `sqrt(P)`, with P of degree 1 or 2 in a
rate x. Euler's substitution, `u = sqrt(P) + a*x` less its value at the lower end, makes both x and
the root rational in u. A ratio of a higher degree serves as u itself, if x is a polynomial in it.
A problem is solved in u, and its answer is taken back.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from sympy import Expr

from derive.check.meaning.unfolding import unfold
from derive.core.derivation import Obligation, Route, Step
from derive.core.functions import And, Eq, Implies, conjuncts, diff, guard, root
from derive.core.term import ONE, TRUE, ZERO, Term, rewrite, substitute, symbol
from derive.model.base.algebra import built_on, proves, shortened, unused
from derive.model.base.factoring import degree, square_part
from derive.model.base.inputs import carrying, domains, limited, within
from derive.model.base.interval import End, Interval, Span
from derive.model.base.symbolic import derivative, factored, spelled
from derive.model.roots.crossing import reach
from derive.model.roots.pieces import first_kink, values
from derive.search.base import hints
from derive.search.context import Context

ROOTS = ("sqrt", "root")


@dataclass(frozen=True)
class Rationalised:
    """The problem in `u`, which rises with x from 0. An end at which u is irrational is a new
    symbol, and `ends` has what it stands for, in u and in x.
    """

    f: Term
    span: Span
    context: Context
    x_of: Expr
    ends: dict[Term, tuple[Term, Term]]
    interval: Interval

    def formula(self, term: Term) -> Term:
        """A term in the new symbols for the ends, in the parameters."""
        return substitute(unfold(term), {end.value: u for end, (u, _) in self.ends.items()})

    def point(self, u: Term) -> Term:
        """The x that belongs to a feasible u."""
        u, algebra = unfold(u), self.interval.algebra
        if u in self.ends:
            return self.ends[u][1]
        if u.op == "guard":
            return guard(self._unassumed(conjuncts(u.args[0])), self.point(u.args[1]))
        if u.op in ("if", "min"):
            parts = (self.formula(a) if a.is_formula else self.point(a) for a in u.args)
            return Term(u.op, tuple(parts))
        there = self.x_of.subs(algebra.expr(self.span[0]), algebra.expr(u))
        return self.formula(algebra.tidy(factored(there)))

    def carried(self, value: Term, solved: Term, route: Route | None) -> Term:
        """A term in the parameters, which answers for what was `solved` in u."""
        own = (c for c in domains([solved]) if self.span[0].value not in c.free)
        valid = And(*self.interval.conditions, self._unassumed(own))
        solved = substitute(solved, {end.value: u for end, (u, _) in self.ends.items()})
        value = carrying(value, [solved], self.span[:1], TRUE)
        names = solved.free | self.interval.symbols
        value = within(value, valid, names, self.interval.context.integers)
        return built_on(value, [solved], (), (), route)

    def _unassumed(self, conditions: Iterable[Term]) -> Term:
        assumed = set(map(unfold, self.context.assumptions))
        return self.formula(
            And(*(c for c in dict.fromkeys(conditions) if unfold(c) not in assumed))
        )


class _Chart(NamedTuple):
    """x and the root in terms of u, and the u of an end."""

    x: Expr
    root: Expr
    at: Callable[[Term], Term]


def rationalised(f: Term, interval: Interval, closed: Collection[End]) -> Rationalised | None:
    """None unless `f` is rational but for one such root. The `closed` ends count as included."""
    algebra, x, formula = interval.algebra, interval.x, spelled(f, interval.x)
    roots = {t for t in values(formula) if t.op in ROOTS and x.value in t.free}
    derived = any(t.op in ROOTS for _, own, _ in limited([f]) for t in own.walk())
    lows, highs = interval.side(-1), interval.side(1)
    branched = first_kink(formula, x.free) is not None
    if len(roots) != 1 or not derived or branched or len(lows) != 1:
        return None
    taken = f.free.union(*(c.free for c in (*interval.conditions, *interval.holds(x))))
    u, ratio = unused("u v w", taken | interval.context.integers), roots.pop()
    wide = all(proves(interval.context, lows[0].value < end.value) for end in highs)
    if not wide or sum(end in closed for end in highs) > 1:
        return None
    if (chart := (_euler if ratio.op == "sqrt" else _itself)(ratio, u, interval)) is None:
        return None
    rootless = rewrite(formula, ratio, algebra.term(chart.root))
    rational = algebra.expr(rootless).subs(algebra.expr(x), chart.x)
    if not rational.is_rational_function(algebra.expr(u)):
        return None
    there, F = algebra.term(chart.x), algebra.tidy(factored(rational))
    tops = {end: chart.at(end.value) for end in highs}
    ends = {
        symbol(f"{u}_{place}"): (top, end.value)
        for place, (end, top) in enumerate(tops.items(), 1)
        if any(t.op in ROOTS for t in top.walk())
    }
    named = {top: new for new, (top, _) in ends.items()}
    bounds = {lows[0]: ZERO} | {end: named.get(top, top) for end, top in tops.items()}
    walls = (End(at, end.side, False).admits(u) for end, at in bounds.items() if end not in closed)
    # A parameter that is an end, such as a service rate, is written with its new symbol too.
    moved = {e.value: there.subs({u: new}) for new, (_, e) in ends.items() if e.op == "sym"}
    moved = {name: value for name, value in moved.items() if name not in ratio.free}
    steps = (
        Step(f"To be rid of the root, write ${x}$ with ${u} >= 0$ as", there),
        Step("Then the term is", F),
    )
    same = Eq(f.subs({x: there}), F), Eq(ratio.subs({x: there}), algebra.term(chart.root))
    owed = (*interval.owed, *_owed(u, there, same, tops, interval))
    inner = built_on(substitute(guard(And(*walls), F), moved), [f], steps, owed, None)
    known = Context(tuple(new > 0 for new in ends), interval.context.integers)
    assumed = [shortened(substitute(c, moved), known) for c in interval.conditions]
    context = known.assuming(*(c for c in assumed if c is not TRUE), u > 0)
    cap = next((bounds[end] for end in highs if end in closed), None)
    return Rationalised(inner, (u, ZERO, cap), context, chart.x, ends, interval)


def _euler(radical: Term, u: Term, interval: Interval) -> _Chart | None:
    algebra = interval.algebra
    x, t, P, low = map(algebra.expr, (interval.x, u, radical.args[0], interval.side(-1)[0].value))
    if not P.is_polynomial(x) or degree(P, x) > 2:
        return None
    slope, start = (_exact_root(e, interval) for e in (derivative(P, x, 2) / 2, P.subs(x, low)))
    if slope is None or not start:
        return None
    pace = factored(derivative(P, x).subs(x, low) + 2 * slope * start)
    if not proves(interval.context, algebra.term(pace) > 0):
        return None
    rise = factored(t * (t + 2 * start) / (pace + 2 * slope * t))

    def at(end: Term) -> Term:
        there = substitute(radical, {interval.x.value: end})
        size = _exact_root(algebra.expr(there.args[0]), interval) or algebra.expr(there)
        return algebra.tidy(size + slope * (algebra.expr(end) - low) - start)

    return _Chart(low + rise, factored(t + start - slope * rise), at)


def _itself(ratio: Term, u: Term, interval: Interval) -> _Chart | None:
    """For an implicit root whose equation gives x as a rising polynomial in it."""
    algebra = interval.algebra
    x, t, P = map(algebra.expr, (interval.x, u, ratio.args[0].subs({ratio.args[1]: u})))
    if not P.is_polynomial(x, t) or derivative(P, x).has(x, t):
        return None
    rate = factored(x - P / derivative(P, x))
    rises = proves(interval.context.assuming(u > 0), algebra.term(derivative(rate, t)) > 0)
    if not rises or factored(rate.subs(t, 0) - algebra.expr(interval.side(-1)[0].value)) != 0:
        return None

    def at(end: Term) -> Term:
        gap = sympy.Poly(rate - algebra.expr(end), t)
        if factored(gap.eval(1)) == 0:  # where the chain stops being stable
            return ONE
        return root(algebra.tidy(gap.as_expr()), u, 0, reach(gap, interval))

    return _Chart(rate, t, at)


def _owed(
    u: Term, x: Term, same: tuple[Term, Term], tops: dict[End, Term], interval: Interval
) -> Iterator[Obligation]:
    given, low = interval.conditions, interval.side(-1)[0].value
    met = (And(top > 0, Eq(x.subs({u: top}), end.value)) for end, top in tops.items())
    rises = And(Eq(x.subs({u: ZERO}), low), *met, Implies(u > 0, diff(x, u) > 0))
    text = f"As ${u}$ rises from 0, ${interval.x}$ runs through its range."
    yield Obligation("variable", rises, text, given)
    inside, by = (*given, u > 0, *interval.holds(x, strictly=True)), (hints.lemma(same[1]),)
    yield Obligation("rational", same[0], f"In ${u}$ the term has this formula.", inside, by=by)


def _exact_root(expr: Expr, interval: Interval) -> Expr | None:
    if factored(expr) == 0:
        return sympy.S.Zero
    outside, inside = square_part(expr, interval.algebra.signs(interval.context))
    return outside if inside == 1 else None
