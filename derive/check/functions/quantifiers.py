"""Rules on formulas that hold for all values, and on calls with equal arguments."""

from dataclasses import replace

from derive.check.axioms import entails
from derive.check.goal import assuming, expression, formula, new_symbol, subgoal, unknown
from derive.check.meaning.calculus import finite
from derive.check.meaning.series import is_integer
from derive.core.errors import Rejected
from derive.core.functions import Eq, defined
from derive.core.proof import Fix, Instances, StrongInduction
from derive.core.statement import Statement
from derive.core.term import Term, fresh, substitute, symbol
from derive.core.unknowns import CALLS, INTEGER, REAL, is_whole, quantified


def fix(goal: Statement, step: Fix) -> list[Statement]:
    """A new symbol stands for a value at which a `forall` fails, if there is any."""
    every = formula(step.formula)
    if every.op != "forall":
        raise Rejected("only a `forall` has a variable to fix")
    if step.variable not in goal.symbols:
        goal = replace(goal, integers=goal.integers - {step.variable})
    x = new_symbol(goal, step.variable, every)
    there = substitute(every.args[0], {every.args[1].value: x})
    integer = x.value if every.value == INTEGER else None
    if every is goal.claim:
        return [subgoal(goal, there, integer=integer)]
    return [subgoal(goal, goal.claim, entails(there, every), integer=integer)]


def instances(goal: Statement, step: Instances) -> list[Statement]:
    """Assume instances of formulas, and that calls with equal arguments are equal."""
    taken = (instance(goal, formula(f), list(map(expression, at))) for f, at in step.taken)
    equal = (congruence(expression(a), expression(b)) for a, b in step.equal)
    return [assuming(goal, *taken, *equal)]


def instance(goal: Statement, general: Term, values: list[Term]) -> Term:
    """What a formula gives at values of its variables, the outermost first. Whatever is not known
    to hold, the formula itself included, stays as a condition.
    """
    premises = [general]
    for value in values:
        while general.op in ("->", "entails"):
            *conditions, general = general.args
            premises += conditions
        if general.op != "forall" or not finite(value):
            raise Rejected("an instance needs a `forall`, and a finite value for its variable")
        premises.append(defined(value))
        if general.value == INTEGER and not is_whole(value, goal.integers):
            premises.append(is_integer(value))
        general = substitute(general.args[0], {general.args[1].value: value})
    left = unknown(goal, premises)
    return entails(*left, general) if left else general


def congruence(a: Term, b: Term) -> Term:
    if a.op not in CALLS or a.value != b.value or b.op != a.op or not finite(a - b):
        raise Rejected("only two calls of one function are equal by their arguments")
    equal = (Eq(u, v) for u, v in zip(a.args, b.args, strict=True) if u is not v)
    return entails(defined(a), *equal, Eq(a, b))


def strong_induction(goal: Statement, step: StrongInduction) -> list[Statement]:
    """The goal may be assumed below an integer, at all values of some other symbols."""
    n, base = symbol(step.variable), expression(step.base)
    moving = [n.value, *step.varying]
    if n.value not in goal.integers or len(set(moving)) < len(moving) or base.free & set(moving):
        raise Rejected(f"induction needs an integer, with a base that is fixed: {step.variable}")
    m = symbol(fresh(n.value, base.free.union(goal.symbols, moving)))
    about = [a for a in goal.assumptions if not a.free.isdisjoint(moving)]
    earlier = (substitute(t, {n.value: m}) for t in (*about, goal.claim))
    ranges = [(name, INTEGER if name in goal.integers else REAL) for name in step.varying]
    hypothesis = quantified([(m.value, INTEGER), *ranges], entails(base <= m, m < n, *earlier))
    return [subgoal(goal, is_integer(base) & (n >= base)), assuming(goal, hypothesis)]
