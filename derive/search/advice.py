"""What to tell the author of a claim that stays open."""

from collections.abc import Iterable

from derive.core.statement import Statement
from derive.search.base.shapes import is_opaque_sum, special, subterms


def advice(goal: Statement, remarks: Iterable[str], unmet: bool) -> str:
    """`unmet`: there is a proof, but no point is known to meet the assumptions."""
    if unmet:
        return (
            "the claim follows from the assumptions, but no point that meets them was found; "
            "give one as `witness`, or solve an equation among them for one symbol"
        )
    tried = "charts, multiples of the assumptions, z3 and a search for a counterexample"
    return "; ".join([f"tried {tried}", *list(remarks)[:2], _suggestion(goal)])


def _suggestion(goal: Statement) -> str:
    terms = special(goal)
    if any(t.op == "limit" for t in terms):
        return "bounds with known limits (hints.squeeze) or a case split on a parameter may help"
    if any(is_opaque_sum(t) or (t.op == "^" and t.args[1].free & goal.integers) for t in terms):
        return "a stronger claim that an induction carries (hints.lemma, hints.induction) may help"
    if terms:
        return "a monotone function (hints.monotone) or a tangent bound (hints.axiom) may help"
    if any(t.operator.rounds or t.operator.branching for t in subterms(goal.claim)):
        return "a case split (hints.cases) or a name for the rounded term (hints.let) may help"
    return "an intermediate inequality (hints.lemma) or fewer symbols (hints.let) may help"
