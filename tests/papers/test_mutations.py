"""A printed formula with a changed sign, coefficient or exponent does not stay proved.

The old certificate must not fit the changed claim, and the prover must find no new one. Both are
asked directly, so that the cross-check cannot cover for them. A change may leave a claim true (a
factor of zero, a bound that gets weaker). That is accepted only if mpmath finds the changed claim
true at every sample point, and the next place in the formula is then tried.
"""

import random
from dataclasses import replace

import pytest

from derive.check.replay import Trust, confirm
from derive.core.derivation import derivations
from derive.core.errors import Rejected
from derive.core.term import COMPARISONS, Term, rewrite
from derive.papers import BUNDLED
from derive.run.crosscheck.crosscheck import Truth, trial
from derive.run.crosscheck.sampling import sample, thorough_sample
from derive.run.pool import Pool
from derive.search.decide import decide

KINDS = ("sign", "coefficient", "exponent")
SECONDS = 2


def changes(term, kind):
    """The term with one change of this kind, in each place where it has one to offer."""
    op, args = term.op, term.args
    if kind == "sign" and op == "neg":
        yield args[0]
    if kind == "sign" and op == "+" and args[-1].op != "neg":
        yield Term("+", (*args[:-1], -args[-1]))
    if kind == "coefficient" and op == "num":
        yield Term("num", (), term.value + 1)
    if kind == "exponent" and op in ("^", "sqrt"):
        yield args[0] ** (args[1] + 1) if op == "^" else args[0]
    if op == "name" and any(derivations(term)):
        return
    for k, arg in enumerate(args[:1] if op == "^" else args):
        for changed in changes(arg, kind):
            yield Term(op, (*args[:k], changed, *args[k + 1 :]), term.value)


def blunt_changes(term, kind):
    """For a formula such as `a*b`, which shows no sign, coefficient or exponent."""
    if not term.is_formula:
        yield {"sign": -term, "coefficient": 2 * term, "exponent": term**2}[kind]
    elif term.op != "defined":
        for k, arg in enumerate(term.args):
            if arg.is_formula or term.op in COMPARISONS:
                for changed in blunt_changes(arg, kind):
                    yield Term(term.op, (*term.args[:k], changed, *term.args[k + 1 :]), term.value)


def mutants(claim, kind):
    formula, printed = claim.statement.claim, claim.printed
    fine = list(changes(printed, kind))
    random.Random(claim.id).shuffle(fine)
    for changed in [*fine[:6], *blunt_changes(printed, kind)]:
        if formula.op in ("=", "<->") and formula.args[1] is printed:
            mutant = Term(formula.op, (formula.args[0], changed))
        else:
            mutant = rewrite(formula, printed, changed)
        assert mutant is not formula
        yield replace(claim.statement, claim=mutant)


def still_true(statement):
    found = {trial(statement.claim, point, 50).truth for point in thorough_sample(statement, 40)}
    return Truth.HOLDS in found and Truth.FAILS not in found


def certificate_fits(mutant, finding, theorems):
    point = {name: finding.point[name] for name in mutant.symbols}
    try:
        confirm(mutant, replace(finding.proposal, point=point), Trust(theorems, lambda query: True))
    except Rejected:
        return False
    return True


def fate(result, kind, theorems):
    for mutant in mutants(result.claim, kind):
        if not certificate_fits(mutant, result.finding, theorems):
            start = next(iter(sample(result.claim.statement, 8, result.finding.point)), None)
            verdict = decide(mutant, result.claim.hints, theorems, start, SECONDS).verdict
            if verdict != "proved":
                return str(verdict)
        if not still_true(mutant):
            return f"wrongly proved: {mutant.claim}"
    return "immune"


@pytest.mark.parametrize("name", BUNDLED)
def test_no_changed_formula_stays_proved(verified, name):
    outcome = verified(name)
    claims, theorems = outcome.paper.claims, outcome.theorems
    verdicts = {id: result.verdict for id, result in outcome.results.items()}
    printed = [id for id in theorems if claims[id].printed is not None]

    def work(task):
        id, kind = task
        used = outcome.paper.theorems(claims[id], verdicts)
        yield fate(outcome.results[id], kind, used)

    with Pool(work, timeout=120) as pool:
        for id in printed:
            for kind in KINDS:
                pool.submit((id, kind))
        fates = {o.task: o.reports[0] if o.reports else repr(o.error) for o in pool.outcomes()}

    assert printed
    harmless = ("refuted", "open", "immune")
    assert {task: end for task, end in fates.items() if end not in harmless} == {}
    assert [id for id in printed if all(fates[id, kind] == "immune" for kind in KINDS)] == []
    assert sum(end == "refuted" for end in fates.values()) >= 0.8 * len(fates), fates
