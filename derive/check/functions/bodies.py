"""Putting a witness's bodies for unknown functions.

An unknown function is total, so a body is read as 0 wherever it is undefined.
"""

from collections.abc import Mapping
from functools import lru_cache

from derive.check.meaning.calculus import derivative, finite, is_natural
from derive.check.meaning.unfolding import mark, unfold
from derive.check.polynomials.algebraic import Undecided
from derive.core.functions import And, constant, defined, guard, soft
from derive.core.term import FALSE, ZERO, Term, substitute, symbol
from derive.core.unknowns import CALLS, has, name_of, opened, places_of

_ENTIRE = ("num", "sym", "+", "*", "neg", "exp", "sin", "cos")
# Where one of these has first derivatives by the rules, it has derivatives of every order nearby.
_ANALYTIC = (*_ENTIRE, "/", "^", "sqrt", "log", "atan", "acos", "pi")
_PIECEWISE = ("abs", "min", "max", "floor", "ceil", "if", "guard")


def with_bodies(term: Term, point: Mapping[str, object]) -> Term:
    """An unfolded term without calls. Raises `Undecided` if a function has no fitting body."""
    done: dict[Term, Term] = {}

    def visit(t: Term) -> Term:
        if not has(CALLS, t):
            return t
        if t not in done:
            same = Term(t.op, tuple(map(visit, t.args)), t.value)
            done[t] = _applied(same, point.get(name_of(t))) if t.op in CALLS else same
        return done[t]

    return unfold(visit(term))


def _applied(call: Term, body: object) -> Term:
    variables, value = opened(body) if isinstance(body, Term) else ([], ZERO)
    if not 0 < len(set(variables)) == len(variables) == len(call.args):
        raise Undecided(f"`{name_of(call)}` needs a body with {len(call.args)} arguments")
    value = unfold(value)
    if has(CALLS, value) or not finite(value):
        raise Undecided(f"the body of `{name_of(call)}` holds a limit or an unknown function")
    value = _derived(value, Term(call.op, tuple(map(symbol, variables)), call.value))
    strict = And(*(defined(arg) for arg in call.args if not _is_entire(arg)))
    return guard(strict, substitute(value, dict(zip(variables, call.args, strict=True))))


@lru_cache(maxsize=256)
def _derived(value: Term, call: Term) -> Term:
    """A derivative is unknown wherever the body is not seen to be smooth."""
    variables, places = [x.value for x in call.args], places_of(call)
    slope = value
    for place in places:
        slope = derivative(slope, variables[place])
    if _is_entire(value):
        return slope
    if not places:
        return Term("if", (defined(value), value, ZERO))
    smooth = And(defined(value), *(defined(derivative(value, x)) for x in variables))
    rough = any(t.op not in (*_ANALYTIC, *_PIECEWISE) and not t.is_formula for t in value.walk())
    return soft(guard(And(mark(call), FALSE if rough else smooth), slope))


def _is_entire(term: Term) -> bool:
    """It is defined and smooth everywhere."""
    if term.op in ("^", "/"):
        plain = is_natural(term.args[1]) if term.op == "^" else bool(constant(term.args[1]))
        return plain and _is_entire(term.args[0])
    return term.op in _ENTIRE and all(map(_is_entire, term.args))
