"""Rules on integrals. Most rewrite one, as a term that is defined just where it is."""

from collections.abc import Iterable
from itertools import pairwise

from derive.check.axioms import entails
from derive.check.goal import assuming, expression, new_symbol, rewritten, subgoal
from derive.check.meaning.calculus import INFINITIES, UNDEFINED, continuous, derivative, finite
from derive.check.meaning.series import is_integer
from derive.core.errors import Rejected
from derive.core.functions import (
    And,
    Eq,
    Integral,
    Max,
    Min,
    Ne,
    defined,
    exp,
    factorial,
    limit,
    pi,
    product,
    sqrt,
    total,
)
from derive.core.proof import (
    Antiderivative,
    Cut,
    Integrable,
    Pointwise,
    Share,
    Substitution,
    Tabulated,
    Void,
)
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, ZERO, Term, apply, substitute

Rewriting = Antiderivative | Cut | Substitution | Tabulated | Void
Rewritten = tuple[list[Statement], Term]  # what must be shown, and the new term


def rewrite_integral(goal: Statement, step: Rewriting) -> list[Statement]:
    sides, new = rewriting(goal, step)
    return [*sides, rewritten(goal, expression(step.integral), new)]


def rewriting(goal: Statement, step: Rewriting) -> Rewritten:
    term = _integral(step.integral)
    match step:
        case Antiderivative():
            return _antiderivative(goal, term, step)
        case Cut():
            return _cut(goal, term, step)
        case Substitution():
            return _substitution(goal, term, step)
        case Tabulated():
            condition, value = _tabulated(*term.args)
            return [subgoal(goal, condition)], value
        case Void():
            t, f = _integrand(goal, term, step.variable)
            a, b = term.args[2:]
            return [subgoal(goal, a < b), subgoal(goal, ~defined(f), *inside(t, a, b))], UNDEFINED


def inside(t: Term, a: Term, b: Term, closed: Iterable[bool] = (False, False)) -> list[Term]:
    """t lies in the range from a up to b."""
    if a is INFINITY or b is -INFINITY:
        raise Rejected("a range runs downward")
    links = zip(((a, t), (t, b)), (a, b), closed, strict=True)
    return [
        apply("<=" if weak else "<", *pair) for pair, end, weak in links if end not in INFINITIES
    ]


def _integral(term: Term) -> Term:
    term = expression(term)
    if term.op != "integral":
        raise Rejected("the rule needs an integral")
    _ends(*term.args[2:])
    return term


def _ends(*ends: Term) -> list[Term]:
    found = list(map(expression, ends))
    if not all(end in INFINITIES or finite(end) for end in found):
        raise Rejected("an end of a range may be infinite")
    return found


def _integrand(goal: Statement, term: Term, name: str, *constants: Term) -> tuple[Term, Term]:
    t = new_symbol(goal, name, term, *constants)
    return t, expression(substitute(term.args[0], {term.args[1].value: t}))


def _shares(shares: Iterable[Share], t: Term, a: Term, b: Term) -> tuple[list[Term], list[Term]]:
    """Each constant times its function, and times the integral of that."""
    pairs = [(expression(share.factor), expression(share.function)) for share in shares]
    if any(t.value in c.free or not finite(c) for c, _ in pairs):
        raise Rejected("a constant factor varies, or may be infinite")
    return list(map(product, pairs)), [product((c, Integral(g, (t, a, b)))) for c, g in pairs]


def _antiderivative(goal: Statement, term: Term, step: Antiderivative) -> Rewritten:
    """The integrand is a derivative throughout the open range, plus multiples of other functions.

    At an end that is `attained` the antiderivative is continuous; at another its limit is taken.
    """
    primitive, value, (a, b) = expression(step.primitive), expression(step.value), term.args[2:]
    t, f = _integrand(goal, term, step.variable, value)
    functions, integrals = _shares(step.shares, t, a, b)
    if not finite(value) or not finite(primitive):
        raise Rejected("an antiderivative or its value may be infinite")
    ends = []
    for end, side, attained in zip((a, b), "+-", step.attained, strict=True):
        if attained and end in INFINITIES:
            raise Rejected("an infinite end is not attained")
        at_end = substitute(primitive, {t.value: end}) if attained else None
        ends.append(_limit(primitive, t, end, side) if at_end is None else at_end)
    if not step.upward and not all(step.attained):
        raise Rejected("a limit at an end needs the ends in order")
    low, high = (a, b) if step.upward else (Min(a, b), Max(a, b))
    order = a < b if not all(step.attained) else a <= b if step.upward else defined(a + b)
    slope = total([derivative(primitive, t.value), *functions])
    smooth = defined(continuous(primitive, t.free)) if any(step.attained) else And()
    outcome = Eq(total([ends[1], -ends[0], *integrals]), value)
    if value is UNDEFINED:
        bounded = And(*((-INFINITY < end) & (end < INFINITY) for end in ends))
        outcome = And(*map(defined, integrals), ~entails(bounded))
    return [
        subgoal(goal, order),
        subgoal(goal, smooth, *inside(t, low, high, step.attained)),
        subgoal(goal, defined(primitive) & Eq(slope, f), *inside(t, low, high)),
        subgoal(goal, outcome),
    ], value


def _limit(f: Term, t: Term, end: Term, side: str) -> Term:
    return limit(f, t, end, "" if end in INFINITIES else side)


def _cut(goal: Statement, term: Term, step: Cut) -> Rewritten:
    """The sum over the pieces of the range, each taken upward."""
    f, x, a, b = term.args
    points = list(map(expression, step.points))
    if not all(map(finite, points)):
        raise Rejected("a range is cut at what may be infinite")
    pieces = list(pairwise([b, *points, a] if step.downward else [a, *points, b]))
    whole = total(Integral(f, (x, *piece)) for piece in pieces)
    return [subgoal(goal, And(*(p <= q for p, q in pieces)))], -whole if step.downward else whole


def _substitution(goal: Statement, term: Term, step: Substitution) -> Rewritten:
    """The old variable is a strictly monotone function of the new, and runs from end to end."""
    path, (low, high) = expression(step.path), _ends(step.low, step.high)
    u = new_symbol(goal, step.variable, term, low, high)
    (function,), (integral,) = _shares([step.share], u, low, high)
    slope, moved = derivative(path, u.value), substitute(term.args[0], {term.args[1].value: path})
    reaches = map(Eq, (_limit(path, u, low, "+"), _limit(path, u, high, "-")), term.args[2:])
    same = And(defined(path), Ne(slope, 0), Eq(moved * slope, function))
    return [
        subgoal(goal, And(low < high, Ne(step.share.factor, 0), *reaches)),
        subgoal(goal, same, *inside(u, low, high)),
    ], integral


def _tabulated(f: Term, u: Term, a: Term, b: Term) -> tuple[Term, Term]:
    """The integrals of Gauss and Euler, each with the condition for its value."""

    def from_zero(end: Term) -> Term:
        if end.op == "neg":
            return -from_zero(end.args[0])
        return (
            sqrt(pi()) / 2 if end is INFINITY else end if end is ZERO else Integral(f, (u, 0, end))
        )

    if f is exp(-(u**2)) and not (a is b and a in INFINITIES):
        return And(), from_zero(b) - from_zero(a)
    powers = [part.args[1] for part in f.args if part.op == "^"]
    whole = And(*((n >= 0) & is_integer(n) for n in powers))
    if a is ZERO and all(u.value not in n.free for n in powers):
        if len(powers) == 1 and b is INFINITY and f is u ** powers[0] * exp(-u):
            return whole, factorial(powers[0])
        if len(powers) == 2 and b is ONE and f is u ** powers[0] * (1 - u) ** powers[1]:
            return whole, product(map(factorial, powers)) / factorial(total([*powers, 1]))
    raise Rejected("the integral is not in the table")


def integrable(goal: Statement, step: Integrable) -> list[Statement]:
    """A continuous function has an integral over a closed and bounded range, and over an open one
    if its size is at most that of a function that has.
    """
    term = _integral(step.integral)
    (t, f), (a, b) = _integrand(goal, term, step.variable), term.args[2:]
    if not finite(f):
        raise Rejected("the integrand may be infinite")
    smooth = defined(continuous(f, t.free))
    if step.bounds:
        (bound,) = map(expression, step.bounds)
        ends = (a <= b) & defined(Integral(bound, (t, a, b)))
        within = subgoal(goal, And(smooth, -bound <= f, f <= bound), *inside(t, a, b))
    elif a in INFINITIES or b in INFINITIES:
        raise Rejected("an infinite range needs a bound")
    else:
        ends = defined(a + b)
        within = subgoal(goal, smooth, *inside(t, Min(a, b), Max(a, b), (True, True)))
    return [subgoal(goal, ends), within, assuming(goal, defined(term))]


def pointwise(goal: Statement, step: Pointwise) -> list[Statement]:
    """A combination of integrals over one range has the sign of that of their integrands."""
    a, b = _ends(step.low, step.high)
    t = new_symbol(goal, step.variable, a, b)
    functions, integrals = map(total, _shares(step.shares, t, a, b))
    relation, order = (">", a < b) if step.strict else (">=", a <= b)
    signed = entails(order, defined(integrals), apply(relation, integrals, 0))
    each = subgoal(goal, apply(relation, functions, 0), *inside(t, a, b))
    return [each, assuming(goal, signed)]
