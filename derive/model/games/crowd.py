"""All the rates at which customers may join, whether they avoid the crowd or follow it."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy

from derive.core.derivation import Obligation, Route, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Or, defined, guard
from derive.core.term import TRUE, ZERO, Term, substitute
from derive.model.base.algebra import Case, built_on, implies, proves
from derive.model.base.factoring import factors
from derive.model.base.interval import End, Interval, Span, feasible
from derive.model.base.regime import Regime, regimes
from derive.model.base.samples import STEERING, counterexample
from derive.model.base.solution import Solution
from derive.model.base.symbolic import derivative, spelled
from derive.model.games import scan
from derive.model.games.course import Course, Courses, listed
from derive.model.games.joining import joining_equilibrium
from derive.model.games.sets import Finite, Member
from derive.model.roots.crossing import essential
from derive.model.roots.ends import ends_below, near
from derive.model.roots.implicit import is_opaque
from derive.model.roots.pieces import Stretch, first_kink, stretches, values
from derive.model.roots.radical import Rationalised, rationalised
from derive.search.base import hints
from derive.search.base.hints import Hint
from derive.search.context import Context


def joining_rates(gain: Term, span: Span, context: Context, by: Sequence[Hint]) -> Finite:
    """The zeros of the gain, the lower end if nobody gains there, and the upper if nobody loses."""
    interval = feasible(gain, span, context)
    x, formula = interval.x, spelled(gain, interval.x)
    if x.value not in gain.free:
        raise InputError(f"the payoff `{gain}` does not depend on `{x}`")
    # A bound that was given counts even if the payoff has only a limit there.
    ends = [end for end in interval.ends if end.closed or end.value in span[1:]]
    if (plain := rationalised(gain, interval, ends)) is not None:
        return _taken_back(joining_rates(plain.f, plain.span, plain.context, by), plain, gain, ends)
    if (single := _falling(gain, span, context, interval, ends)) is not None:
        return single

    def course(regime: Regime) -> Course:
        parts = list(stretches(formula, interval, regime))
        return Course(parts, regime, ends, partial(_rests, gain, ends, parts, regime))

    courses = Courses(regimes(course, interval.context, interval.algebra), interval)
    t, implicit = interval.rival, [chart for chart in courses.charts if chart.implicit]
    lemmas = [o for chart in courses.charts if not chart.implicit for o in chart.owed]
    solution = Solution(
        t,
        And(courses.finite, _meets(gain, t, ends, courses)),
        listed(courses.members),
        lemmas=[*interval.owed, *courses.owed((*_branches(gain, courses), *lemmas), t)],
        only=courses.owed((o for chart in implicit for o in chart.owed), t, by),
        covered=substitute(Or(*(chart.inside for chart in implicit)), {x.value: t}),
        steps=(
            Step(f"Let the others join at the level ${x}$. One who joins then gains", gain),
            *courses.steps,
            Step(
                "The equilibria are the zeros, the lower end if joining does not pay there, and "
                "the upper end if balking does not. Where the gain falls through 0, one is stable."
            ),
        ),
        assume=interval.conditions,
        everywhere=True,
        by=_existence(courses),
        name="equilibria",
        text="At each of these levels, nobody gains by joining more or less often.",
    )
    listing = scan.joining(gain, interval, ends, courses.members)
    return Finite(x, courses.members, courses.carry(solution, gain), listing)


def _taken_back(found: Finite, plain: Rationalised, gain: Term, ends: list[End]) -> Finite:
    """A set that was found in another variable."""

    def member(m: Member) -> Member:
        return Member(plain.point(m.value), plain.formula(m.where), plain.formula(m.stable))

    def carry(term: Term, route: Route | None) -> Term:
        return plain.carried(term, found.count, route)

    cases: list[Case[Sequence[Member]]] = [
        (tuple(map(plain.formula, given)), [*map(member, own)]) for given, own in found.cases
    ]
    return Finite(plain.interval.x, cases, carry, scan.joining(gain, plain.interval, ends, cases))


def _falling(
    gain: Term, span: Span, context: Context, interval: Interval, ends: list[End]
) -> Finite | None:
    """A gain that falls has one equilibrium, which is stable, and a shorter formula."""
    low, formula = interval.side(-1), spelled(gain, interval.x)
    if not (opaque := is_opaque(formula, interval.x)):
        if len(low) != 1 or not low[0].closed or any(not end.closed for end in ends):
            return None
        if first_kink(formula, interval.x.free) is not None or not _falls(gain, interval):
            return None
    point = joining_equilibrium(gain, span).resolve(context)

    def carry(term: Term, route: Route | None) -> Term:
        if not term.free:  # a count, which a root supports by having a value
            term = guard(defined(point), term) if opaque else interval.guarded(term, ())
        return built_on(term, [point], (), (), route)

    cases = [((), [Member(point, TRUE, TRUE)])]
    return Finite(interval.x, cases, carry, scan.joining(gain, interval, ends, cases))


def _falls(gain: Term, interval: Interval) -> bool:
    """It is seen to fall, and to be negative before an end that is left out."""
    algebra, x = interval.algebra, interval.algebra.expr(interval.x)
    f, walls = algebra.expr(gain), [end for end in interval.side(1) if not end.closed]
    slope = algebra.term(derivative(f, x)) < 0
    if not interval.side(1):
        return False
    if f.is_rational_function(x):
        return proves(interval.inside, slope) and all(_order(f, end, interval) < 0 for end in walls)
    return counterexample(interval.inside, slope, screen=STEERING) is None and all(
        ends_below(f, end, interval) for end in walls
    )


def _order(f: sympy.Expr, end: End, interval: Interval) -> int:
    """That of the zero at an end, or less than 0 at a pole."""
    x, there = interval.algebra.expr(interval.x), interval.algebra.expr(end.value)
    return sum(n for factor, n in factors(f)[1] if factors(factor.subs(x, there))[0] == 0)


def _rests(
    gain: Term,
    ends: list[End],
    parts: list[Stretch],
    regime: Regime,
    point: Term,
    sides: Sequence[int],
) -> Term:
    relation = "=" if len(sides) > 1 else "<=" if sides[0] > 0 else ">="
    interval = parts[0 if sides[0] > 0 else -1].interval.assuming(*regime.given)
    algebra, end = interval.algebra, next((end for end in ends if end.value is point), None)
    if end is None or end.closed:
        there = spelled(gain, interval.x).subs({interval.x: point})
        if len(parts) > 1 or any(t.operator.branching for t in values(there)):
            return Term(relation, (gain.subs({interval.x: point}), ZERO))
        walls = (other.admits(point) for other in interval.ends if not other.closed)
        return algebra.compared(algebra.expr(there), interval.context.assuming(*walls), relation)
    f = algebra.expr(parts[0 if sides[0] > 0 else -1].formula)
    if not f.is_rational_function(algebra.expr(interval.x)):
        return near(f, point, end.side, relation, interval, 0)
    if (order := _order(f, end, interval)) > 0:
        return TRUE
    return near(essential(f, interval, "the payoff"), point, end.side, relation, interval, -order)


def _meets(gain: Term, t: Term, ends: list[End], courses: Courses) -> Term:
    """At an end that the payoff only approaches, the sign of its limit is the course's word."""
    interval = courses.interval
    there = gain.subs({interval.x: t})
    options = [And(*interval.holds(t, strictly=True), Eq(there, 0))]
    for end in ends:
        if end.closed:
            options.append(
                And(
                    Eq(t, end.value), *interval.holds(t), there >= 0 if end.side > 0 else there <= 0
                )
            )
        else:
            held = ((given, m) for given, own in courses.members for m in own)
            wheres = (And(*given, m.where) for given, m in held if m.value is end.value)
            options.append(And(Eq(t, end.value), Or(*wheres)))
    return Or(*options)


def _existence(courses: Courses) -> list[Hint]:
    """The root of what is no polynomial is best shown to exist first, in each regime."""
    x = courses.interval.algebra.expr(courses.interval.x)
    if all(chart.g.is_polynomial(x) for chart in courses.charts):
        return []
    cases = []
    for given, members in courses.members:
        roots = (m for m in members if m.value.op == "root")
        cases.append(
            (And(*given), [hints.lemma(implies(m.where, defined(m.value))) for m in roots])
        )
    return [hints.cases(*cases)] if len(cases) > 1 else cases[0][1]


def _branches(gain: Term, courses: Courses) -> Iterator[Obligation]:
    x = courses.interval.x
    for given, course in courses.cases:
        for stretch in course.stretches:
            chosen = given if stretch.formula is not spelled(gain, x) else ()
            inside = And(*chosen, *stretch.interval.holds(x, strictly=True))
            plain = courses.interval.algebra.term(courses.interval.algebra.expr(stretch.formula))
            yield Obligation("gain", implies(inside, Eq(gain, plain)), "The gain has this formula.")
