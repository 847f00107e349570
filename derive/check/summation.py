"""Rules on sums and products over an index: comparing term by term, signs, and the ratio test."""

from derive.check.goal import assuming, expression, new_symbol, subgoal
from derive.check.meaning.calculus import finite
from derive.check.meaning.series import is_integer, polynomial
from derive.core.errors import Rejected
from derive.core.functions import And, Eq, Ne, Or, Sum, defined, product, total
from derive.core.proof import Compare, Estimate, Factors, RatioTest
from derive.core.statement import Statement
from derive.core.term import INFINITY, ZERO, Term, apply, substitute

MAX_POWER = 64


def _ranging(term: Term, op: str) -> Term:
    found = expression(term)
    if found.op != op or not finite(found):
        raise Rejected(f"expected a {op} over an index, with no limit in it")
    return found


def term_at(series: Term, place: Term) -> Term:
    return substitute(series.args[0], {series.args[1].value: place})


def _for_each(goal: Statement, series: Term, i: Term, claim: Term) -> Statement:
    low, high = series.args[2:]
    return subgoal(goal, claim, low <= i, *[i <= high] * (high is not INFINITY), integer=i.value)


def _ends(series: Term) -> list[Term]:
    return [is_integer(end) for end in series.args[2 : 4 - (series.args[3] is INFINITY)]]


def compare(goal: Statement, step: Compare) -> list[Statement]:
    """A sum compares with an estimate as its terms do. A series that lies term by term between
    two convergent ones converges.
    """
    series = _ranging(step.sum, "sum")
    relations = {estimate.relation for estimate in step.estimates}
    if not relations <= {"<=", "=", ">="}:
        raise Rejected("a sum is compared by `<=`, `=` or `>=`")
    if series.args[3] is INFINITY and "=" not in relations and len(relations) < 2:
        raise Rejected("a series needs an estimate on each side")
    fixed = [expression(t) for e in step.estimates for pair in e.multiples for t in pair]
    i = new_symbol(goal, step.variable, series, *fixed)
    needs, each, known = _ends(series), [], [defined(series)]
    for estimate in step.estimates:
        conditions, term, whole = _estimated(series, i, estimate)
        needs += [*conditions, defined(whole)]
        each.append(apply(estimate.relation, term_at(series, i), term))
        known.append(apply(estimate.relation, series, whole))
    termwise = And(*each) if each else defined(term_at(series, i))
    return [
        subgoal(goal, And(*needs)),
        _for_each(goal, series, i, termwise),
        assuming(goal, *known),
    ]


def _estimated(series: Term, i: Term, estimate: Estimate) -> tuple[list[Term], Term, Term]:
    """What an estimate needs, its term at the place `i` of the series, and its sum."""
    low, high = series.args[2:]
    needs = [] if high is INFINITY else [high >= low - 1]
    terms, sums = [], []
    for factor, written in estimate.multiples:
        c, other = expression(factor), _ranging(written, "sum")
        start, end = other.args[2:]
        if (end is INFINITY) != (high is INFINITY) or not finite(c):
            raise Rejected("only sums of one length are compared")
        needs += [] if high is INFINITY else [Eq(end - start, high - low)]
        terms.append(product((c, term_at(other, i if start is low else i + start - low))))
        sums.append(product((c, other)))
    if (rest := expression(estimate.rest)) is not ZERO:
        if not finite(rest) or not 1 <= estimate.power <= MAX_POWER:
            raise Rejected(f"a rest is finite, and its power is 1 to {MAX_POWER}")
        terms += [rest, -substitute(rest, {i.value: i + 1})]
        sums.append(substitute(rest, {i.value: low}))
        if high is INFINITY:  # the terms of a convergent series tend to 0
            needs.append(defined(Sum(rest**estimate.power, (i, low, high))))
        else:
            sums.append(-substitute(rest, {i.value: high + 1}))
    return needs, total(terms), total(sums)


def factors(goal: Statement, step: Factors) -> list[Statement]:
    """A product of factors that are all > 0, >= 0, != 0 or just defined is so too."""
    whole = _ranging(step.product, "product")
    if step.sign not in (">", ">=", "!=", ""):
        raise Rejected(f"a product need not keep the sign {step.sign[:10]!r}")
    i = new_symbol(goal, step.variable, whole)
    each, known = (
        apply(step.sign, t, 0) if step.sign else defined(t) for t in (term_at(whole, i), whole)
    )
    return [
        subgoal(goal, And(*_ends(whole))),
        _for_each(goal, whole, i, each),
        assuming(goal, known),
    ]


def ratio_test(goal: Statement, step: RatioTest) -> list[Statement]:
    """A series converges if the ratio of its terms is a quotient of polynomials that tends to
    less than 1 in size; or is 1 - s/i + ... with s > 1 (Gauss), or -1 + s/i + ... with s > 0.
    """
    series = _ranging(step.sum, "sum")
    i, top, bottom = (
        new_symbol(goal, step.variable, series),
        *map(expression, (step.top, step.bottom)),
    )
    p, q = polynomial(top, i.value), polynomial(bottom, i.value)
    if (
        series.args[3] is not INFINITY
        or not p
        or not q
        or len(p) > len(q)
        or not finite(top + bottom)
    ):
        raise Rejected("the ratio test is for a series, and a bounded quotient of polynomials")
    p = [*p, *[ZERO] * (len(q) - len(p))]
    (p1, p0), (q1, q0) = [ZERO, *p][-2:], [ZERO, *q][-2:]
    shrinks = Or(
        p0**2 < q0**2, Eq(p0, q0) & ((q1 - p1) / q0 > 1), Eq(p0, -q0) & ((q1 + p1) / q0 > 0)
    )
    needs = And(*_ends(series), *map(defined, dict.fromkeys(p + q)), Ne(q0, 0), shrinks)
    recurs = Eq(bottom * term_at(series, i + 1), top * term_at(series, i))
    return [
        subgoal(goal, needs),
        _for_each(goal, series, i, recurs),
        assuming(goal, defined(series)),
    ]
