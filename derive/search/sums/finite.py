"""Facts about finite sums and products: their signs, and how they are related."""

from derive.check.goal import subgoal
from derive.core.functions import constant
from derive.core.proof import Compare, Estimate, Factors, Termwise
from derive.core.term import ZERO, Term
from derive.search.base.shapes import new_name, normal_form
from derive.search.sums.script import Script
from derive.search.sums.terms import Summand

MAX_GAP = 6  # terms that are split off a sum, to match another


def signed(script: Script, whole: Term) -> bool:
    """Assume the strongest sign that all the terms have, or just that they are defined."""
    i = new_name(whole.args[1].value, script.goal, whole)
    if whole.op == "product":
        steps = [Factors(whole, i, sign) for sign in (">", ">=", "!=", "")]
        return any(script.take(step, script.apart) for step in steps)
    signs = (script.take(Termwise(whole, i, strict), script.apart) for strict in (True, False))
    return any(signs) or script.take(Compare(whole, i, ()), script.apart)


def excess(script: Script, first: Term, second: Term) -> int | None:
    """How many more terms the first has, if that is a small constant."""
    gap = first.args[3] - first.args[2] - (second.args[3] - second.args[2])
    found = constant(normal_form(script.goal, gap))
    return int(found) if found in range(-MAX_GAP, MAX_GAP + 1) and found is not None else None


def shortened(script: Script, whole: Term, count: int) -> Term:
    """It without its last terms, which are split off by the axiom."""
    for _ in range(count):
        script.cite("last term", whole)
        whole = Term(whole.op, (*whole.args[:3], normal_form(script.goal, whole.args[3] - 1)))
    return whole


def levelled(script: Script, wholes: list[Term]) -> list[list[Term]]:
    """Groups of sums or products, each cut to the length of its shortest member."""
    groups, left = [], list(wholes)
    while left:
        gaps = {t: excess(script, t, left[0]) for t in left if t.op == left[0].op}
        known = {t: gap for t, gap in gaps.items() if gap is not None} or {left[0]: 0}
        least, rising = min(known.values()), sorted(known, key=known.__getitem__)
        longest = {(t.args[0], t.args[2]): t for t in rising}  # of each term and start
        groups.append([shortened(script, t, known[t] - least) for t in longest.values()])
        left = [t for t in left if t not in known]
    return groups


def related(script: Script, series: Term, others: list[Term]) -> bool:
    """Assume a closed form of a sum, or one with others of its length: Gosper's or Zeilberger's."""
    summand = Summand(script.goal, series, *others)
    if summand.related(others, script.prover.budget) is None:
        return False
    # The rest often has a pole just past the end, where a binomial coefficient is 0.
    filled = script.prover.quickly(subgoal(script.goal, series.args[2] <= series.args[3]))
    counted = any(t.op == "if" for t in summand.term.walk())
    cuts = (1, 0) if counted else (0, 1)
    return any(script.tries(_compared, series, others, cut) for cut in (cuts if filled else (0,)))


def _compared(script: Script, series: Term, others: list[Term], cut: int) -> bool:
    series, *others = (shortened(script, t, cut) for t in (series, *others))
    summand = Summand(script.goal, series, *others)
    estimate = summand.related(others, script.prover.budget)
    if estimate is None:
        return False
    for _, other in estimate.multiples:
        script.take(Compare(other, summand.name, ()), script.apart)
    return script.take(Compare(series, summand.name, (estimate,)), script.apart)


def lone(script: Script, series: Term, others: list[Term]) -> bool:
    """Assume that a sum with a power of 0 in it is its first term, or its last."""
    if not any(t.op == "^" and constant(t.args[0]) == 0 for t in series.args[0].walk()):
        return False
    body, index, low, high = series.args
    script.cite("split", series, low)
    rests = Term("sum", (body, index, low + 1, high)), shortened(script, series, 1)
    i, nothing = new_name(index.value, script.goal, series), Estimate("=", (), ZERO)
    return any(script.take(Compare(rest, i, (nothing,)), script.apart) for rest in rests)
