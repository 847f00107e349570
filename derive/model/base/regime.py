"""A derivation that splits on the parameters wherever their signs decide what comes next."""

from collections.abc import Callable

from sympy import Expr

from derive.core.term import Term
from derive.model.base.algebra import Case, Result, by_cases, opposite, proves
from derive.model.base.symbolic import Algebra
from derive.search.context import Context


class Regime:
    """Answers questions about the parameters. `given` has the answers that were not implied."""

    def __init__(self, context: Context, algebra: Algebra, split: Callable[[Term], bool]) -> None:
        self.context, self._algebra, self._split = context, algebra, split
        self.given: list[Term] = []

    def holds(self, condition: Term) -> bool:
        for answer in (condition, opposite(condition)):
            if proves(self.context, answer):
                return answer is condition
        truth = self._split(condition)
        self.given.append(condition if truth else opposite(condition))
        self.context = self.context.assuming(self.given[-1])
        return truth

    def compared(self, expr: Expr, relation: str) -> Term:
        """An expression against 0, without its factors of known sign."""
        return self._algebra.compared(expr, self.context, relation)

    def sign(self, expr: Expr) -> int:
        if self.holds(self.compared(expr, ">")):
            return 1
        return -1 if self.holds(self.compared(expr, "<")) else 0


def regimes(
    compute: Callable[[Regime], Result], context: Context, algebra: Algebra
) -> list[Case[Result]]:
    """The result in each regime, with the conditions that set the regime apart."""
    return by_cases(lambda split: compute(Regime(context, algebra, split)), context)
