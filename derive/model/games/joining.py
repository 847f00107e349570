"""The symmetric equilibrium of customers who choose between joining a queue and balking."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from mpmath import mpf

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Implies, Ne, defined, diff, guard
from derive.core.term import ONE, ZERO, Term, TermLike, symbol
from derive.core.unknowns import has_calls
from derive.model.base.algebra import (
    Evaluate,
    Pending,
    expression,
    has_text,
    proves,
    read_all,
)
from derive.model.base.factoring import factors
from derive.model.base.inputs import integral
from derive.model.base.interval import Interval, Over, Span, failure, feasible, read_span
from derive.model.base.samples import STEERING, counterexample, described
from derive.model.base.solution import Solution
from derive.model.base.symbolic import Algebra, derivative, factored, guards, spelled
from derive.model.roots import search
from derive.model.roots.crossing import Unsolved, crossing, essential, readable, value_at
from derive.model.roots.implicit import Descent, has_power, is_mixed, is_opaque
from derive.model.roots.pieces import first_kink
from derive.model.roots.radical import rationalised
from derive.model.roots.sides import Sides
from derive.search.context import Context

_RESTS = "At the equilibrium nobody gains by joining more or less often."


def joining_equilibrium(utility: TermLike | str, over: Over) -> Pending:
    """The probability `over=q` with which everyone joins, if joining is worth `utility` and
    balking 0. For a joining rate write `over=(x, 0, potential_rate)`.

    The utility must fall as more join. Nobody joins if it is never positive, and everyone if it
    is never negative; an unstable queue is not worth joining. Give the result to `paper.define`.
    """
    problem = _Joining(utility, over)
    return problem if has_text((utility, over)) else problem.read(symbol)


def joining_span(over: object) -> Span:
    span = read_span(over if isinstance(over, tuple | list) else (over, ZERO, ONE))
    if span[1] is None:
        raise InputError("a joining rate needs a lower bound, as in over=(x, 0, oo)")
    return span


def break_even(utility: TermLike, price: Term) -> Term:
    """The price at which a utility that is linear in it is 0, so that customers are indifferent."""
    term = expression(utility, "the utility")
    price, algebra = read_span(price)[0], Algebra(price)
    formula, unknown = algebra.expr(term), algebra.expr(price)
    slope = factored(derivative(formula, unknown))
    if slope == 0 or slope.has(unknown):
        raise InputError(f"the utility `{term}` is not linear in `{price}`")
    free, unit = term.subs({price: 0}), term.subs({price: 1})
    felt = (Ne(algebra.term(factor), 0) for factor, power in factors(slope)[1] if power > 0)
    given = (*(c for c in guards(term) if price.value not in c.free), *felt)
    value = guard(And(*given), algebra.tidy(-formula.subs(unknown, 0) / slope))
    step = Step(f"Customers are indifferent at the ${price}$ that solves", Eq(term, 0))

    def route(evaluate: Evaluate) -> mpf:
        return evaluate(free) / (evaluate(free) - evaluate(unit))

    text = "At this price the utility is 0."
    found = Solution(
        price,
        Eq(term, 0),
        value,
        steps=step,
        route=route,
        assume=given,
        name="indifferent",
        text=text,
    )
    return found.carried(value, route)


@dataclass(frozen=True, repr=False)
class _Joining(Pending):
    utility: object
    over: object

    def read(self, reader: Callable[[str], Term]) -> Pending:
        utility = expression(read_all(self.utility, reader), "the utility")
        return _Joining(utility, joining_span(read_all(self.over, reader)))

    def resolve(self, context: Context) -> Term:
        utility, span = expression(self.utility, "the utility"), joining_span(self.over)
        interval = feasible(utility, span, context)
        q = interval.x
        if q.value not in utility.free:
            raise InputError(f"the utility `{utility}` does not depend on `{q}`")
        ends = [end for end in interval.ends if end.closed or end.value in span[1:]]
        if (plain := rationalised(utility, interval, ends)) is not None:
            solved = _Joining(plain.f, plain.span).resolve(plain.context)
            route = search.route(utility, interval, search.indifference)
            return plain.carried(interval.guarded(plain.point(solved), [utility]), solved, route)
        if proves(interval.inside, diff(utility, q) > 0):
            raise InputError(f"the utility rises with `{q}`, so there may be several equilibria")
        formula, unknown = interval.algebra.expr(utility), interval.algebra.expr(q)
        hard = is_opaque(spelled(utility, q), q) or is_mixed(formula, unknown)
        if not hard and not has_power(formula, unknown):
            with suppress(Unsolved):
                return _solved(utility, interval, span)
        return _implicit(utility, interval, span)


def _implicit(utility: Term, interval: Interval, span: Span) -> Term:
    if first_kink(spelled(utility, interval.x), interval.x.free) is not None:
        raise InputError(f"the utility `{utility}` has branches: give it to `equilibria`")
    route = search.route(utility, interval, search.indifference)
    descent = Descent(utility, utility, 0, interval, span).uncapped()
    q, interval = interval.x, descent.interval
    if not descent.is_opaque:
        flaw = counterexample(interval.inside, diff(descent.shown, q) < 0, screen=STEERING)
        if flaw is not None:
            place = described(flaw, q)
            raise InputError(f"there may be several equilibria: the utility rises at {place}")
    # An unknown function might jump at an end.
    inside = (*interval.conditions, *interval.holds(q, strictly=not has_calls(utility)))
    text = "The utility falls as more join, so there is no other equilibrium."
    lead = f"Let the others join at the level ${q}$, where {interval}. They are indifferent where"
    return descent.solved(
        Obligation("unique", diff(utility, q) < 0, text, inside),
        [Step(lead, Eq(descent.shown, 0))],
        "equilibrium",
        _RESTS,
        None if descent.is_opaque else route,
    )


def _solved(utility: Term, interval: Interval, span: Span) -> Term:
    q, y = interval.x, interval.rival
    gain = essential(interval.algebra.expr(utility), interval, "the utility")
    unknown, low = interval.algebra.expr(q), interval.edge(-1)
    if low and not low.closed and gain.is_polynomial(unknown):
        first = interval.algebra.term(value_at(gain, low, -1, interval))
        if counterexample(interval.context, first >= 0) is not None:
            raise InputError(
                f"nobody may join, but the utility has no value at {q} = {low.value}: give it to "
                "`equilibria`, which takes its limit there"
            )
    found = crossing(gain, interval, "the equilibrium")
    slope = interval.algebra.term(derivative(gain, unknown))
    point = found.point
    # Nobody is pushed past a closed end; before an open one, the queue itself gives way.
    could_fall, could_rise = (
        And(*(end.admits(q, strictly=True) for end in interval.side(side))) for side in (-1, 1)
    )
    stays = And(Implies(could_fall, utility >= 0), Implies(could_rise, utility <= 0))
    rests = And(*interval.holds(q), stays)
    other = utility.subs({q: y})
    moves = And(Implies(y < point, other > 0), Implies(y > point, other < 0))
    if not (gain.is_polynomial(unknown) and proves(interval.inside, slope < 0)):
        right = And(*rests.subs({q: point}).args, moves)
        if place := failure(right, utility, interval, defined(point)):
            raise InputError(
                f"there may be several equilibria, or none: the candidate fails against "
                f"{place}. The utility must fall as `{q}` rises"
            )
    given, sides = interval.conditions, Sides(gain, found, interval, utility)
    text = "Below the equilibrium joining pays and above it balking does, so it is unique."
    rivals = (*given, *interval.holds(y))
    unique = Obligation("unique", moves, text, rivals, by=sides.against_rival())
    text = f"Let the others join at the level ${q}$, where {interval}."
    steps = [Step(f"{text} The utility of joining has the sign of", readable(gain, interval))]
    if found.interior is not None and found.interior.op != "root":
        steps.append(Step("Customers are indifferent at", Eq(q, found.interior)))
    if point is not found.interior:
        text = "Nobody joins if joining never pays, and everyone joins if it always does."
        steps.append(Step(text))
    inputs = (utility, *(t for t in span if t is not None))
    solution = Solution(
        q,
        rests,
        point,
        only=unique,
        lemmas=interval.owed,
        inputs=inputs,
        steps=steps,
        assume=given,
        everywhere=True,
        name="equilibrium",
        text=_RESTS,
        by=sides.at_point(),
    )
    value = integral(interval.guarded(point, inputs), (*inputs, *given), interval.context.integers)
    return solution.carried(value, search.route(utility, interval, search.indifference))
