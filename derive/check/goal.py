"""Goals are statements whose terms are unfolded. These are the ways rules build new ones."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from derive.check.meaning.calculus import finite
from derive.check.meaning.unfolding import marked, to_prove, unfold
from derive.core import notation
from derive.core.errors import Rejected
from derive.core.functions import conjuncts
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, Term, rewrite, substitute, symbol


def unfolded(statement: Statement) -> Statement:
    parts = [part for assumption in statement.assumptions for part in _assumed(assumption)]
    return Statement(to_prove(statement.claim), tuple(dict.fromkeys(parts)), statement.integers)


@lru_cache(maxsize=1 << 13)
def _assumed(assumption: Term) -> list[Term]:
    return conjuncts(unfold(marked(assumption)))


def subgoal(goal: Statement, claim: Term, *more: Term, integer: str | None = None) -> Statement:
    """Another claim under the same assumptions and some more."""
    integers = goal.integers | {integer} if integer else goal.integers
    return unfolded(Statement(claim, goal.assumptions + more, integers))


def assuming(goal: Statement, *more: Term) -> Statement:
    return subgoal(goal, goal.claim, *more)


def at(goal: Statement, values: Mapping[str, Term]) -> Statement:
    claim, *assumptions = (substitute(t, values) for t in (goal.claim, *goal.assumptions))
    return unfolded(Statement(claim, tuple(assumptions), goal.integers))


def rewritten(goal: Statement, old: Term, new: Term) -> Statement:
    claim, *assumptions = (rewrite(t, old, new) for t in (goal.claim, *goal.assumptions))
    return unfolded(Statement(claim, tuple(assumptions), goal.integers))


def unknown(goal: Statement, formulas: Iterable[Term]) -> list[Term]:
    """Those formulas that are neither assumed, nor say that a plainly defined term is defined."""
    rest = [f for f in formulas if f not in goal.assumptions]
    if all(f.op != "defined" for f in rest):
        return rest
    occurring = set[Term]().union(*map(_valued, goal.assumptions))
    return [f for f in rest if f.op != "defined" or not _is_plain(f.args[0], occurring)]


@lru_cache(maxsize=1024)
def _valued(assumption: Term) -> set[Term]:
    """The terms that have a value wherever an assumption holds."""
    stack = list(assumption.args if assumption.op in (*COMPARISONS, "defined") else ())
    found = set[Term]()
    while stack:
        if (term := stack.pop()) not in found:
            found.add(term)
            stack += term.args[1:] if term.op == "guard" else term.args * term.operator.strict
    return found


def _is_plain(whole: Term, occurring: set[Term]) -> bool:
    stack, seen = [whole], set[Term]()
    while stack:
        if (term := stack.pop()) in seen or (term in occurring and finite(term)):
            continue
        if not term.operator.total:
            return False
        seen.add(term)
        stack += term.args
    return True


def formula(term: Term) -> Term:
    """A step's argument, unfolded."""
    return _sorted(term, True)


def expression(term: Term) -> Term:
    return _sorted(term, False)


def _sorted(term: Term, is_formula: bool) -> Term:
    if (plain := unfold(term)).is_formula != is_formula:
        kind = "a formula" if is_formula else "an expression"
        raise Rejected(f"expected {kind}: {notation.write(term)[:40]!r}")
    return plain


def new_symbol(goal: Statement, name: str, *terms: Term) -> Term:
    """A symbol that occurs neither in the goal nor in these terms."""
    taken = goal.integers.union(goal.symbols, *(term.free for term in terms))
    if not name.isidentifier() or name in taken:
        raise Rejected(f"{name[:40]!r} is not a new symbol")
    return symbol(name)
