"""Rules on statements. Each returns subgoals, and the goal holds if all of those do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import assert_never

from derive.check import analysis, integration, summation
from derive.check.asymptotics import limits
from derive.check.axioms import entails, instance
from derive.check.functions import quantifiers, slopes
from derive.check.goal import (
    assuming,
    at,
    expression,
    formula,
    new_symbol,
    rewritten,
    subgoal,
    unfolded,
    unknown,
)
from derive.check.meaning.evaluate import meets
from derive.check.meaning.series import is_integer
from derive.check.meaning.translate import counterexample
from derive.check.meaning.unfolding import to_prove
from derive.check.polynomials.facts import Facts
from derive.core.errors import Rejected
from derive.core.functions import And, Eq, Implies, conjuncts, defined
from derive.core.proof import (
    Algebra,
    Antiderivative,
    Apart,
    Axioms,
    Cases,
    Compare,
    Crossing,
    Cut,
    Evaluate,
    Expand,
    Factors,
    Fails,
    Fix,
    Given,
    Induction,
    Instances,
    Integrable,
    Interval,
    Keep,
    Lemma,
    Let,
    MeanValue,
    Monotone,
    Near,
    OnStatement,
    Parts,
    Pointwise,
    Proof,
    Put,
    RatioTest,
    Root,
    Slope,
    Squeeze,
    StrongInduction,
    Substitution,
    Suppose,
    Tabulated,
    Termwise,
    Use,
    Void,
)
from derive.core.statement import Statement
from derive.core.term import INFINITY, Term, apply, substitute, symbol


def subgoals(
    goal: Statement, step: Proof, theorems: Mapping[str, Statement]
) -> Sequence[Statement | Facts]:
    if not isinstance(step, OnStatement):
        raise Rejected(f"`{type(step).__name__.lower()}` is not a rule on statements")
    match step:
        case Given():
            return given(goal, step)
        case Evaluate():
            return evaluate(goal, step)
        case Parts():
            return parts(goal, step)
        case Suppose():
            return suppose(goal, step)
        case Cases():
            return cases(goal, step)
        case Lemma():
            return lemma(goal, step)
        case Use():
            return use(goal, step, theorems)
        case Keep():
            return keep(goal, step)
        case Put():
            return put(goal, step)
        case Let():
            return let(goal, step)
        case Axioms():
            return axioms(goal, step)
        case Induction():
            return induction(goal, step)
        case Termwise():
            return termwise(goal, step)
        case Compare():
            return summation.compare(goal, step)
        case Factors():
            return summation.factors(goal, step)
        case RatioTest():
            return summation.ratio_test(goal, step)
        case Monotone():
            return analysis.monotone(goal, step)
        case Squeeze():
            return analysis.squeeze(goal, step)
        case Expand():
            return limits.expand(goal, step)
        case Apart():
            return limits.apart(goal, step)
        case Fails():
            return [goal]
        case Antiderivative() | Cut() | Substitution() | Tabulated() | Void():
            return integration.rewrite_integral(goal, step)
        case Integrable():
            return integration.integrable(goal, step)
        case Pointwise():
            return integration.pointwise(goal, step)
        case Interval():
            return analysis.interval(goal, step)
        case Fix():
            return quantifiers.fix(goal, step)
        case Instances():
            return quantifiers.instances(goal, step)
        case StrongInduction():
            return quantifiers.strong_induction(goal, step)
        case MeanValue():
            return slopes.mean_value(goal, step)
        case Slope():
            return slopes.slope(goal, step)
        case Near():
            return slopes.near(goal, step)
        case Root():
            return slopes.root(goal, step)
        case Crossing():
            return slopes.crossing(goal, step)
        case Algebra():
            return [counterexample(goal).facts]
        case _:
            assert_never(step)


def given(goal: Statement, step: Given) -> list[Statement]:
    """The claim is among the assumptions."""
    if unknown(goal, conjuncts(goal.claim)):
        raise Rejected("the claim is not an assumption")
    return []


def evaluate(goal: Statement, step: Evaluate) -> list[Statement]:
    """A claim without symbols is true."""
    if goal.claim.free or not meets(goal.claim, {}):
        raise Rejected("the claim does not evaluate to true")
    return []


def parts(goal: Statement, step: Parts) -> list[Statement]:
    """Each part of an `and`, or each direction of a `<->`."""
    op, args = goal.claim.op, goal.claim.args
    if op not in ("and", "<->"):
        raise Rejected("the claim has no parts")
    claims = conjuncts(goal.claim) if op == "and" else [Implies(*args), Implies(*args[::-1])]
    return [subgoal(goal, claim) for claim in claims]


def suppose(goal: Statement, step: Suppose) -> list[Statement]:
    """The condition of an implication is defined, and gives the conclusion."""
    if goal.claim.op != "->":
        raise Rejected("the claim is not an implication")
    condition, conclusion = goal.claim.args
    return [subgoal(goal, condition | ~condition), subgoal(goal, conclusion, condition)]


def cases(goal: Statement, step: Cases) -> list[Statement]:
    """One of some conditions holds, and each gives the claim."""
    conditions = list(map(formula, step.conditions))
    none = entails(*(~entails(condition) for condition in conditions), Term("false"))
    return [subgoal(goal, none), *(assuming(goal, condition) for condition in conditions)]


def lemma(goal: Statement, step: Lemma) -> list[Statement]:
    """Prove a formula, then assume it."""
    claim = formula(step.claim)
    return [subgoal(goal, claim), assuming(goal, claim)]


def keep(goal: Statement, step: Keep) -> list[Statement]:
    """Forget all assumptions but some."""
    return [replace(goal, assumptions=tuple(goal.assumptions[k] for k in step.assumptions))]


def put(goal: Statement, step: Put) -> list[Statement]:
    """Put a symbol's value for it, by an assumption that is an equation."""
    x, value = symbol(step.variable), expression(step.value)
    if Eq(x, value) not in goal.assumptions and Eq(value, x) not in goal.assumptions:
        raise Rejected(f"no assumption gives this value of {step.variable}")
    known = [is_integer(x)] if x.value in goal.integers else []
    return [at(assuming(goal, *known), {x.value: value})]


def let(goal: Statement, step: Let) -> list[Statement]:
    """Give a defined term a new name."""
    value = expression(step.value)
    x = new_symbol(goal, step.variable, value)
    renamed = rewritten(goal, value, x)
    integer = x.value if value.operator.rounds or value.op == "first" else None
    named = subgoal(renamed, renamed.claim, Eq(x, value), integer=integer)
    return [subgoal(goal, defined(value)), named]


def axioms(goal: Statement, step: Axioms) -> list[Statement]:
    """Assume instances of the axioms."""
    found = (instance(name, list(map(expression, terms))) for name, terms in step.instances)
    return [assuming(goal, *found)]


def induction(goal: Statement, step: Induction) -> list[Statement]:
    """Induction on an integer symbol, upward from a base."""
    n, base = symbol(step.variable), expression(step.base)
    if n.value not in goal.integers or n.value in base.free:
        raise Rejected(f"induction needs an integer, with a base free of it: {step.variable}")
    about = [a for a in goal.assumptions if n.value in a.free]
    return [
        subgoal(goal, is_integer(base) & (n >= base)),
        assuming(at(goal, {n.value: base}), is_integer(base)),
        assuming(at(goal, {n.value: n + 1}), n >= base, entails(*about, goal.claim)),
    ]


def termwise(goal: Statement, step: Termwise) -> list[Statement]:
    """A finite sum of terms that are > 0 (or >= 0) is so too, if it has a term."""
    term = expression(step.sum)
    if term.op != "sum" or term.args[3] is INFINITY:
        raise Rejected("only a finite sum has a sign term by term")
    body, index, low, high = term.args
    i, relation = new_symbol(goal, step.variable, term), ">" if step.strict else ">="
    each = apply(relation, substitute(body, {index.value: i}), 0)
    filled = [low <= high] if step.strict else []
    whole = entails(is_integer(low), is_integer(high), *filled, apply(relation, term, 0))
    return [subgoal(goal, each, low <= i, i <= high, integer=i.value), assuming(goal, whole)]


def use(goal: Statement, step: Use, theorems: Mapping[str, Statement]) -> list[Statement]:
    """Assume an instance of a theorem: after proving its premises, or else conditionally."""
    if step.theorem not in theorems:
        raise Rejected(f"{step.theorem[:60]!r} is used but has not been proved")
    theorem = theorems[step.theorem]
    theorem = unfolded(replace(theorem, assumptions=tuple(map(to_prove, theorem.assumptions))))
    values = {name: expression(term) for name, term in step.values.items()}
    whole = [is_integer(symbol(name)) for name in theorem.symbols if name in theorem.integers]
    theorem = at(assuming(theorem, *whole), values)
    premises = unknown(goal, [*map(defined, values.values()), *theorem.assumptions])
    if step.conditional:
        return [assuming(goal, entails(*premises, theorem.claim))]
    return [subgoal(goal, And(*premises)), assuming(goal, theorem.claim)]
