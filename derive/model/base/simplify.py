"""An expression in lowest terms, written with the definitions that the author prefers."""

from collections.abc import Mapping
from functools import partial

from mpmath import mpf

from derive.check.meaning.calculus import UNDEFINED
from derive.check.meaning.unfolding import unfold
from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, guard
from derive.core.statement import Statement
from derive.core.term import TRUE, Term, TermLike, rewrite, symbol, symbol_of
from derive.core.unknowns import has_calls
from derive.model.base.algebra import Evaluate, as_context, built_on, expression, proves
from derive.model.base.inputs import as_assumed
from derive.model.base.numeric import function_of, has_integral
from derive.model.base.symbolic import Algebra, derivative, factored, guards, opened
from derive.search.context import Context


def simplify(term: TermLike, *names: Term, context: Context | None = None, **by: Term) -> Term:
    """The same quantity as one factored fraction, in which these `names` stand for their values.

    `p=eta` removes the symbol `p` by the definition `eta`, which must be linear in it. Other
    definitions are written out, and integrals are worked out under the assumptions of `context`.
    The identity is an obligation.
    """
    original, algebra = expression(term, "what is simplified"), Algebra()
    wanted = [_definition(name) for name in (*names, *by.values())]
    inner = (part for name in wanted for part in name.walk() if part.op == "name")
    kept = {unfold(name): name for name in inner if name.value.name}
    plain = unfold(integrated(original, as_context(context).assuming(*guards(original))))
    formula = algebra.expr(_named(plain, kept))
    for own, name in by.items():
        x, equation = algebra.expr(symbol(symbol_of(own))), algebra.expr(opened(name) - name)
        if (slope := derivative(equation, x)) == 0 or slope.has(x):
            raise InputError(f"`{name}` is not linear in `{own}`, so it cannot stand in for it")
        formula = formula.subs(x, -equation.subs(x, 0) / slope)
    value = algebra.tidy(factored(formula))
    given = tuple(c for c in guards(original) if c.op != "defined" and not proves(Context(), c))
    same = Obligation("identity", Eq(original, value), "The two forms are equal.", given)
    step = Step("Over a common denominator,", Eq(original, value))
    route = partial(_directly, original)
    found = built_on(guard(And(*given), value), (original,), (step,), (same,), route)
    return as_assumed(found, same, original.free) if has_integral(original) else found


def integrated(term: Term, context: Context) -> Term:
    """The term with its integrals worked out where they can be. This is only a proposal."""
    if not has_integral(term):
        return term
    from derive.search.values import candidate

    given = Statement(TRUE, tuple(map(unfold, context.assumptions)), context.integers)
    plain = unfold(term)
    for part in [t for t in plain.walk() if t.op == "integral"]:
        if UNDEFINED not in set((found := candidate(part, given)).walk()):
            plain = rewrite(plain, part, found)
    return plain


def _directly(term: Term, evaluate: Evaluate) -> mpf:
    quick = has_integral(term) and not has_calls(term)
    return function_of(term, (), evaluate)() if quick else evaluate(term)


def _definition(name: object) -> Term:
    if not isinstance(name, Term) or name.op != "name" or not name.value.name:
        raise InputError(f"`simplify` writes with names from paper.define, not {brief(name, 60)}")
    return name


def _named(term: Term, names: Mapping[Term, Term]) -> Term:
    if term in names or not term.args or term.operator.binds:
        return names.get(term, term)
    return Term(term.op, tuple(_named(arg, names) for arg in term.args), term.value)
