"""Facts about infinite series: convergence, closed forms, and bounds on the tail."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from derive.check.axioms import in_pairs
from derive.check.goal import subgoal, unknown
from derive.check.known_series import SERIES
from derive.check.meaning.evaluate import meets
from derive.check.meaning.tails import power_law
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.check.summation import term_at
from derive.core.functions import Sum, constant, defined, sqrt
from derive.core.proof import Compare, Estimate, Induction, Proof, RatioTest
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, ZERO, Term, number, rewrite
from derive.search.base.shapes import normal_form, subterms
from derive.search.sums.script import Script
from derive.search.sums.terms import Forms, Irregular, Summand, factors

MAX_PERIOD = 12  # the denominator of a pole
Known = tuple[str, *tuple[Term, ...]]  # an axiom about a series, and its arguments


def starting(series: Term, low: Term) -> Term:
    return Term("sum", (*series.args[:2], low, INFINITY))


def converges(script: Script, series: Term) -> bool:
    if not unknown(script.goal, [defined(series)]):
        return True
    return any(
        script.tries(method, series) for method in (_by_ratio, _by_power, _by_parts, _by_domination)
    )


def _by_ratio(script: Script, series: Term) -> bool:
    summand = Summand(script.goal, series)
    return script.take(RatioTest(series, summand.name, *summand.ratio(summand.term)), script.apart)


def _by_power(script: Script, series: Term) -> bool:
    """It is a multiple of the sum of (k + a)^-p, on which there are bounds."""
    summand = Summand(script.goal, series)
    if (law := power_law(summand.term, summand.name)) is None:
        return False
    start, later = (summand.at(law[0], summand.low + k) for k in (0, 1))
    a, p = (normal_form(script.goal, t) for t in (start / (later - start), -law[1]))
    known = _cited(script, ("power tail", a, p))
    factor = summand.at(summand.term, summand.low) * a**p
    return _compared(script, summand, Estimate("=", ((factor, known),), ZERO))


def _by_domination(script: Script, series: Term) -> bool:
    """Its terms are not negative, and grow if a divisor keeps only one of its own terms."""
    body, index, *ends = series.args
    divisors = [t.args[1] for t in factors(body) if t.op == "/" and t.args[1].op == "+"]
    for divisor in divisors[:1]:
        for part in divisor.args:
            larger = Term("sum", (rewrite(body, divisor, part), index, *ends))
            above = Estimate("<=", ((ONE, larger),), ZERO)
            if _compared(script, Summand(script.goal, series), Estimate(">=", (), ZERO), above):
                return True
    return False


def _by_parts(
    script: Script, series: Term, method: Callable[[Script, Term], bool] = converges
) -> bool:
    """A series of sums is the sum of their series."""
    body, *span = series.args
    if body.op != "+":
        return False
    parts = [Term("sum", (part, *span)) for part in body.args]
    for part in parts:
        script.tries(method, part)
    estimate = Estimate("=", tuple((ONE, part) for part in parts), ZERO)
    return _compared(script, Summand(script.goal, series), estimate)


def _compared(script: Script, summand: Summand, *estimates: Estimate) -> bool:
    powers = (1,) if all(e.rest is ZERO for e in estimates) else (1, 2, 8)
    for power in powers:
        step = Compare(
            summand.series, summand.name, tuple(replace(e, power=power) for e in estimates)
        )
        if script.take(step, script.apart):
            return True
    return False


def related(script: Script, series: Term, others: list[Term]) -> bool:
    """Assume that a series telescopes, perhaps with multiples of others that converge."""
    summand = Summand(script.goal, series, *others)
    estimate = summand.related(others, script.prover.budget)
    return estimate is not None and _compared(script, summand, estimate)


def summed(script: Script, series: Term) -> bool:
    """Assume a closed form of a series."""
    return (
        script.tries(related, series, [])
        or script.tries(_by_core, series)
        or script.tries(_by_fractions, series)
        or script.tries(_in_pairs, series)
        or script.tries(_by_differences, series)
        or script.tries(partial(_by_parts, method=summed), series)
    )


def _cited(script: Script, known: Known) -> Term:
    """Assume an axiom, and give the series that it is about."""
    script.cite(*known)
    parts = unfold(SERIES[known[0]](*known[1:])).walk()
    series = next(t for t in parts if t.op == "sum" and t.args[3] is INFINITY)
    if not script.prover.quickly(subgoal(script.goal, defined(series))):
        raise Irregular(f"the conditions of `{known[0]}` are not met")
    return series


def _standard(summand: Summand, forms: Forms) -> tuple[Term, Known] | None:
    """Where the core must start to have the ratio of a known series, and that series."""
    top, bottom = forms.expanded(forms.step(summand.core))
    if len(bottom) != 2 or len(top) > 2:
        return None
    x, start = top[0] * bottom[0] ** -1, Ratio(forms.one, forms.one) - bottom[1] * bottom[0] ** -1
    if len(top) == 1:
        return forms.term(start), ("exponential series", forms.term(x))
    r = start + top[1] * top[0] ** -1
    return forms.term(start), ("binomial series", forms.term(x), forms.term(r))


def _by_core(script: Script, series: Term) -> bool:
    """The core is an exponential or a binomial series, and the rest telescopes."""
    summand = Summand(script.goal, series)
    if (found := summand.normally(partial(_standard, summand))) is None:
        return False
    start, known = found
    standard, skipped = _cited(script, known), normal_form(script.goal, summand.low - start)
    if skipped.free:  # the series is a tail of the known one
        script.cite("split", standard, skipped - 1)
        standard, start = starting(standard, skipped), summand.low
    core, factor = Sum(summand.core, (summand.i, start, INFINITY)), summand.at(summand.core, start)
    factor = factor / term_at(standard, skipped) if skipped.free else factor
    multiple = Estimate("=", ((factor, standard),), ZERO)

    def inductively(goal: Statement) -> Proof | None:
        step = Induction(summand.name, start)
        return script.prover.quickly(goal) or script.prover.apply(goal, step, script.apart)

    if not script.take(Compare(core, summand.name, (multiple,)), script.apart, inductively):
        return False
    return core is series or related(script, series, [core])


def _fractions(summand: Summand, forms: Forms) -> list[Known]:
    """The known series that the partial fractions of a term may need."""
    top, bottom = forms.expanded(forms.step(summand.term))
    if len(top) != len(bottom):
        return []
    if (x := forms.term(top[0] * bottom[0] ** -1)) is not ONE:
        return [("logarithmic series", x)]
    found: list[Known] = []
    for factor, times in Poly(forms.value(summand.term).bottom).factors[1]:
        if factor.variables == (forms.place,) and factor.level is not None:
            shift, period = -int(factor.level[1].p), int(factor.level[1].q)
            if 1 < period <= MAX_PERIOD:
                found.append(("digamma", number(shift % period), number(period)))
            elif times > 1:
                found.append(("inverse squares",))
    return list(dict.fromkeys(found))


def _in_pairs(script: Script, series: Term) -> bool:
    """The terms alternate, and each with the next makes a rational function."""
    summand = Summand(script.goal, series)
    if summand.normally(partial(_fractions, summand)) != [("logarithmic series", number(-1))]:
        return False
    script.cite("pairs", series)
    return converges(script, series) and summed(script, in_pairs(series))


def _by_differences(script: Script, series: Term) -> bool:
    """A term with radicals is the difference of one of its own parts, or of the reciprocal."""
    summand = Summand(script.goal, series)
    parts = [t for t in subterms(summand.term) if summand.name in t.free]
    if series.free or not any(t.op == "sqrt" for t in parts):
        return False
    for part in (*parts, sqrt(summand.i)):
        for rest in (part, 1 / part):
            gap = summand.term - rest + summand.at(rest, summand.i + 1)
            if meets(abs(gap) * 10**20 < 1, {summand.name: summand.low + 7}):
                return _compared(script, summand, Estimate("=", (), rest))
    return False


def _by_fractions(script: Script, series: Term) -> bool:
    summand = Summand(script.goal, series)
    cited = [_cited(script, known) for known in summand.normally(partial(_fractions, summand))]
    return series in cited or (bool(cited) and related(script, series, cited))


def positive(script: Script, series: Term) -> bool:
    """Assume that a convergent series is at least its first two terms, if no term is negative."""
    summand = Summand(script.goal, series)
    each = subgoal(script.goal, summand.term >= 0, summand.i >= summand.low, integer=summand.name)
    if not script.apart(each):
        return False
    middle = normal_form(script.goal, summand.low + 1)
    script.cite("split", series, middle)
    head = Term("sum", (*series.args[:3], middle))
    for end in (middle, middle - 1, middle - 2) if unfold(head).op == "sum" else ():
        script.cite("last term", Term("sum", (*series.args[:3], end)))
    tail = starting(series, normal_form(script.goal, middle + 1))
    itself = Estimate("=", ((ONE, tail),), ZERO)
    return _compared(script, Summand(script.goal, tail), itself, Estimate(">=", (), ZERO))


def bounded(script: Script, series: Term) -> bool:
    """Assume geometric bounds on a convergent series, from its first ratio and its last."""
    summand = Summand(script.goal, series)

    def ratios(forms: Forms) -> list[Term]:
        step = forms.step(summand.term)
        top, bottom = forms.expanded(step)
        last = [forms.term(top[0] * bottom[0] ** -1)] if len(top) == len(bottom) else []
        return [summand.at(forms.term(step), summand.low), *last]

    itself, found = Estimate("=", ((ONE, series),), ZERO), False
    for q in summand.normally(ratios):
        for relation in ("<=", ">=") if constant(q) != 1 else ():
            estimate = Estimate(relation, (), summand.term / (1 - q))
            found |= script.take(Compare(series, summand.name, (itself, estimate)), script.apart)
    return found


def completed(script: Script, partial_sum: Term) -> bool:
    """Assume that a finite sum of positive terms falls short of its series, which is known."""
    if partial_sum.op != "sum":
        return False
    whole, high = starting(partial_sum, partial_sum.args[2]), partial_sum.args[3]
    if not summed(script, whole):
        return False
    script.cite("split", whole, high)
    return positive(script, starting(whole, high + 1))
