"""Finite sums of unknown sequences, whose terms have no ratio to go by."""

from derive.check.summation import term_at
from derive.core.functions import Eq, Ne, Piecewise
from derive.core.proof import Cases, Compare, Estimate, Proof, Put
from derive.core.statement import Statement
from derive.core.term import FALSE, ZERO, Term, rewrite
from derive.search.base.shapes import subterms
from derive.search.methods.prover import Attempt
from derive.search.sums.script import Script
from derive.search.sums.terms import Forms, Summand


def _fully(script: Script) -> Attempt:
    """The terms have passed a test, so they deserve more effort than the script gives a guess."""
    return Script(script.prover, script.goal).apart


def proportional(script: Script, series: Term, other: Term) -> bool:
    """Assume that a sum is a multiple of another on the same range, if each term is."""
    if series.args[2:] != other.args[2:]:
        return False
    summand = Summand(script.goal, series, other)

    def quotient(forms: Forms) -> Term:
        return forms.term(forms.quotient(summand.term, term_at(other, summand.i)))

    if summand.name in (factor := summand.normally(quotient)).free:
        return False
    estimate = Estimate("=", ((factor, other),), ZERO)
    steps = Compare(other, summand.name, ()), Compare(series, summand.name, (estimate,))
    return all(script.take(step, _fully(script)) for step in steps)


def singled(script: Script, series: Term) -> bool:
    """Assume that a sum is the one term that a condition `i = j` picks, if the others are 0."""
    summand = Summand(script.goal, series)
    term, i = summand.term, summand.i
    test = next((t for t in subterms(term) if t.op == "=" and i in t.args), None)
    if test is None or summand.name in (place := test.args[test.args[0] is i]).free:
        return False
    if not summand.normally(lambda forms: forms.value(rewrite(term, test, FALSE)).top.is_zero()):
        return False
    prover, apart = script.prover, _fully(script)

    def there(goal: Statement) -> Proof | None:
        return prover.apply(goal, Put(summand.name, place), apart)

    def each(goal: Statement) -> Proof | None:
        step = Cases((Eq(i, place), Ne(i, place)))
        return prover.apply(goal, step, prover.quickly, there, apart)

    picked = summand.normally(lambda forms: forms.term(forms.value(summand.at(term, place))))
    ahead = Piecewise((picked, i <= place), (0, True))
    step = Compare(series, summand.name, (Estimate("=", (), ahead),))
    return script.take(step, apart, each)


def relate(script: Script, sums: list[Term]) -> list[Term]:
    """Assume what these two methods find, and give back the sums that they settle."""
    left: list[Term] = []
    for series in sorted(sums, key=lambda t: t.depth):
        multiples = (script.tries(proportional, series, other) for other in left)
        if not (script.tries(singled, series) or any(multiples)):
            left.append(series)
    return [series for series in sums if series not in left]
