"""What to tell the author of a claim that stays open."""

from collections.abc import Iterable

from derive.check.meaning.calculus import is_implicit
from derive.core.statement import Statement
from derive.core.unknowns import has, has_calls
from derive.search.base.shapes import is_opaque_sum, special, subterms


def advice(goal: Statement, remarks: Iterable[str], unmet: bool) -> str:
    """`unmet`: there is a proof, but no point is known to meet the assumptions."""
    if unmet and has_calls(goal.claim, *goal.assumptions):
        return (
            "the claim follows from the assumptions, but no functions that meet them were found; "
            "give each a body as `witness`"
        )
    if unmet:
        return (
            "the claim follows from the assumptions, but no point that meets them was found; "
            "give one as `witness`, or solve an equation among them for one symbol"
        )
    tried = "charts, multiples of the assumptions, z3 and a search for a counterexample"
    return "; ".join([f"tried {tried}", *list(remarks)[:2], _suggestion(goal)])


def _suggestion(goal: Statement) -> str:
    terms = special(goal)
    if has(("forall",), goal.claim, *goal.assumptions):
        return "an instance (hints.instance), an induction or bodies as `witness` may help"
    if any(map(is_implicit, terms)):
        return "assumptions on the sign of a root's term at two points may show that it exists"
    if any(t.op == "limit" for t in terms):
        return "bounds with known limits (hints.squeeze) or a case split on a parameter may help"
    if any(is_opaque_sum(t) or (t.op == "^" and t.args[1].free & goal.integers) for t in terms):
        return "a stronger claim that an induction carries (hints.lemma, hints.induction) may help"
    if terms:
        return "a monotone function (hints.monotone) or a tangent bound (hints.axiom) may help"
    if any(t.operator.rounds or t.operator.branching for t in subterms(goal.claim)):
        return "a case split (hints.cases) or a name for the rounded term (hints.let) may help"
    return "an intermediate inequality (hints.lemma) or fewer symbols (hints.let) may help"
