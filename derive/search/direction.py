"""A limit under an assumption such as `x > 0` is taken from the side that is allowed."""

from dataclasses import replace
from functools import cache

from derive.check.meaning.calculus import INFINITIES
from derive.core.functions import And, conjuncts, floor
from derive.core.statement import Statement
from derive.core.term import Term
from derive.core.unknowns import has
from derive.search.context import Context
from derive.search.ranges import completed


def directed(statement: Statement) -> Statement:
    """The statement with a side on each limit whose variable is assumed to lie on that side.

    A limit at infinity in a variable that is declared an integer runs through the integers.
    What it leaves unsaid of quantifiers and functions is `completed` first.
    """
    statement = completed(statement)
    if not has(("limit",), statement.claim, *statement.assumptions):
        return statement
    assumed = conjuncts(And(*statement.assumptions))
    context = Context(tuple(assumed), statement.integers)

    @cache
    def visit(term: Term, bound: frozenset[str] = frozenset()) -> Term:
        """What is assumed of a symbol says nothing of its namesake that is `bound` here."""
        if not has(("limit",), term):
            return term
        args = (visit(a, bound if k else bound | term.bound) for k, a in enumerate(term.args))
        same = Term(term.op, tuple(args), term.value)
        return sided(same, bound) if term.op == "limit" else same

    def sided(term: Term, bound: frozenset[str]) -> Term:
        body, x, point = term.args
        if point in INFINITIES:
            if x.value not in statement.integers:
                return term
            return Term("limit", (body.subs({x: floor(x)}), x, point), term.value)
        if (
            term.value
            or point.free & (bound | x.free)
            or all(x.value not in a.free for a in assumed)
        ):
            return term
        side = 1 if context.proves(x >= point) else -1 if context.proves(x <= point) else 0
        return Term("limit", term.args, side)

    claim, *assumptions = map(visit, (statement.claim, *statement.assumptions))
    return replace(statement, claim=claim, assumptions=tuple(assumptions))
