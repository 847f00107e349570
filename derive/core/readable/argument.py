"""The one form in which a step of algebra is told: an identity, and the facts that it takes.

To the checker an argument is a `lemma` like any other, whose claim is
`identities and true and facts`. The `true` parts the two, and tells it from an author's lemma.
"""

from __future__ import annotations

from dataclasses import dataclass

from derive.core.operators import COMPARISONS, TURNED
from derive.core.readable.appearance import shown
from derive.core.term import TRUE, ZERO, Term, number


@dataclass(frozen=True)
class Argument:
    """What the `identities` are depends on the claim that is argued:

        an inequality    its gap = a form that shows its sign; none, if the gap shows it as written
        an equation      a side = the value of both; or its gap = multiples of the facts' gaps
        an equivalence   one gap = a multiplier * the other; or each side <-> the same comparison

    The `facts` are the equations that the identities need, and the signs of brackets.
    """

    identities: tuple[Term, ...]
    facts: tuple[Term, ...] = ()

    @property
    def claim(self) -> Term:
        return Term("and", (*self.identities, TRUE, *self.facts))

    @staticmethod
    def of(claim: Term) -> Argument | None:
        if claim.op != "and" or TRUE not in claim.args:
            return None
        place = claim.args.index(TRUE)
        return Argument(claim.args[:place], claim.args[place + 1 :])


def gap_of(comparison: Term) -> tuple[Term, str]:
    """The larger side less the smaller, and how the comparison relates that to 0."""
    (left, right), relation = comparison.args, comparison.op
    if right is not ZERO and (left is ZERO or relation in ("<", "<=")):
        left, right, relation = right, left, TURNED[relation]
    return left if right is ZERO else Term("+", (left, -right)), relation


def bracketing(equation: Term) -> Term | None:
    """`k <= x < k + 1`, for `floor(x) = k`."""
    if equation.op != "=":
        return None
    whole, value = map(shown, equation.args)
    if whole.op != "floor" or value.op != "num":
        return None
    return (value <= whole.args[0]) & (whole.args[0] < number(value.value + 1))


def is_sign_of_letter(formula: Term) -> bool:
    """Such as `mu > 0`, which a proof uses without a word."""
    sides = formula.args if formula.op in COMPARISONS and formula.op != "=" else ()
    return ZERO in sides and any(side.op == "sym" for side in sides)


def is_mirrored(first: Term, second: Term) -> bool:
    """Equivalences between comparisons, which differ only in that `<` and `>` are swapped."""
    return first.op == second.op == "<->" and all(
        {a.op, b.op} == {"<", ">"} and a.args == b.args
        for a, b in zip(first.args, second.args, strict=True)
    )
