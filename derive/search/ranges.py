"""What a statement leaves unsaid about its quantifiers, functions and sequences."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from derive.check.meaning.unfolding import unfold
from derive.core import limits
from derive.core.errors import InputError
from derive.core.functions import And, Implies, conjuncts
from derive.core.statement import Statement
from derive.core.term import TRUE, Term, fresh, substitute, symbol
from derive.core.text import derivative_name
from derive.core.unknowns import (
    CALLS,
    INTEGER,
    LIKE,
    REAL,
    calls,
    has,
    is_whole,
    name_of,
    prefix,
    quantified,
    smooth_at,
)


def completed(statement: Statement) -> Statement:
    """Each quantifier gets its range, and a function that is differentiated is assumed smooth.

    Raises `InputError` if a function or a sequence is misused.
    """
    if not has((*CALLS, "forall"), statement.claim, *statement.assumptions):
        return statement
    claim, *assumptions = formulas = [
        ranged(f, statement.integers, {}) for f in (statement.claim, *statement.assumptions)
    ]
    _check_names(statement, calls(*formulas))
    for formula in formulas:
        _check_indices(unfold(formula), statement.integers)
    assumptions += smoothness(formulas, assumptions, _everywhere)
    return replace(statement, claim=claim, assumptions=tuple(assumptions))


def ranged(formula: Term, integers: frozenset[str], signs: Mapping[str, Term]) -> Term:
    """A quantified variable is an integer if it is declared one or is an index, and it keeps the
    sign that it is declared with.
    """
    done: dict[Term, Term] = {}

    def visit(term: Term) -> Term:
        if not has(("forall",), term):
            return term
        if term not in done:
            same = Term(term.op, tuple(map(visit, term.args)), term.value)
            done[term] = settled(same) if term.op == "forall" else same
        return done[term]

    def settled(term: Term) -> Term:
        if not term.value.startswith(LIKE):
            return term
        (body, x), name = term.args, term.value.removeprefix(LIKE)
        indices = (i for call in calls(body) if call.op == "entry" for i in call.args)
        indexes = any(not is_whole(i, i.free - x.free) and is_whole(i, i.free) for i in indices)
        if name in signs:
            body = restricted(body, substitute(signs[name], {name: x}))
        return Term("forall", (body, x), INTEGER if name in integers or indexes else REAL)

    return visit(formula)


def restricted(formula: Term, condition: Term) -> Term:
    """`condition -> formula`, with the condition moved in beside the formula's own."""
    variables, inside = prefix(formula)
    if condition is TRUE or not condition.free.isdisjoint(dict(variables)):
        return formula if condition is TRUE else Implies(condition, formula)
    given, conclusion = inside.args if inside.op == "->" else (TRUE, inside)
    both = And(*dict.fromkeys((*conjuncts(condition), *conjuncts(given))))
    return quantified(variables, Implies(both, conclusion))


def smoothness(
    formulas: list[Term], assumptions: list[Term], assumed: Callable[[Term], Term | None]
) -> list[Term]:
    """An assumption for each function that is differentiated, unless there is one already."""
    stated = (prefix(a)[1] for a in conjuncts(And(*assumptions)) if a.op == "forall")
    said = (s.args[1] if s.op == "->" else s for s in stated)
    known = {name_of(s.args[0]) for s in said if s.op == "defined" and s.args[0].op == "partial"}
    found = {name_of(c): c for c in calls(*map(unfold, formulas)) if c.op == "partial"}
    new = (assumed(found[name]) for name in sorted(found.keys() - known))
    return [formula for formula in new if formula is not None]


def _everywhere(call: Term) -> Term:
    name, count = name_of(call), len(call.args)
    stems = ["t"] if count == 1 else [f"t_{k + 1}" for k in range(count)]
    names = [fresh(stem, {name}) for stem in stems]
    formal = Term("call", tuple(map(symbol, names)), name)
    return quantified([(x, REAL) for x in names], smooth_at(formal))


def _check_names(statement: Statement, found: list[Term]) -> None:
    counts: dict[str, int] = {}
    for call in found:
        name, count = name_of(call), len(call.args)
        if not 0 < count <= limits.ARGUMENTS:
            raise InputError(f"`{name}` needs 1 to {limits.ARGUMENTS} arguments, not {count}")
        if counts.setdefault(name, count) != count:
            raise InputError(
                f"`{name}` has {counts[name]} arguments in one place, {count} in another"
            )
        if name in statement.symbols:
            raise InputError(f"`{name}` is both a symbol and a function")
    for call in found:
        if call.op == "partial" and (printed := derivative_name(call)) in counts:
            raise InputError(f"`{printed}` is both a function and a derivative: rename it")


def _check_indices(term: Term, integers: frozenset[str]) -> None:
    if not has(("entry",), term):
        return
    for index in term.args if term.op == "entry" else ():
        if not is_whole(index, integers):
            raise InputError(
                f"the index of `{term}` may not be an integer: declare its symbols integers, "
                "or use floor"
            )
    counts = term.op in ("sum", "product") or (term.op == "forall" and term.value == INTEGER)
    inside = integers | term.bound if counts else integers - term.bound
    for place, arg in enumerate(term.args):
        _check_indices(arg, integers if place else inside)
