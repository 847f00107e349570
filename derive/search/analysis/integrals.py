"""Evaluating integrals and limits, one rewriting step at a time."""

from contextlib import suppress
from functools import partial
from typing import Literal
from weakref import WeakKeyDictionary

from derive.check.goal import assuming
from derive.check.integration import Rewriting, rewriting
from derive.check.meaning.calculus import INFINITIES, UNDEFINED
from derive.check.meaning.unfolding import unfold
from derive.check.replay import subgoals
from derive.core.errors import DeriveError, Rejected
from derive.core.functions import Eq, Ne, defined
from derive.core.proof import (
    Antiderivative,
    Apart,
    Cases,
    Cut,
    Expand,
    Keep,
    Proof,
    Tabulated,
    Void,
)
from derive.core.statement import Statement
from derive.core.term import INFINITY, ZERO, Term, rewrite, substitute, symbol
from derive.core.unknowns import has
from derive.search.analysis.asking import holds
from derive.search.analysis.asymptotics import (
    UNSIGNED,
    body_in,
    eventually,
    expansion,
    separation,
    variable_for,
)
from derive.search.analysis.pieces import Range
from derive.search.analysis.primitives import Integration, is_error_function
from derive.search.base.shapes import new_name, solved, subterms
from derive.search.methods.prover import Attempt, Prover, postponed
from derive.search.methods.structure import hidden
from derive.search.sums.terms import collapsed, opaque

Evaluating = Rewriting | Expand | Apart
MOST_STEPS = 40  # for one term
_STEPS: WeakKeyDictionary[Prover, dict[object, Evaluating | None]] = WeakKeyDictionary()


def integrals(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    if not has(["integral"], goal.claim, *goal.assumptions):
        return None
    found = evaluated(prover, goal, prover.at_depth(depth))
    if found is None:
        return _by_order(prover, goal, depth) or _by_sign(prover, goal, depth)
    return found


def expansions(prover: Prover, goal: Statement, depth: int) -> Proof | bool | None:
    if not has(["limit"], goal.claim, *goal.assumptions):
        return None
    found = evaluated(prover, goal, prover.at_depth(depth))
    return _by_sign(prover, goal, depth) if found is None else found


def evaluated(prover: Prover, goal: Statement, rest: Attempt) -> Proof | Literal[False] | None:
    """Rewrite the first integral or limit that can be. That loses nothing, so it decides."""

    def side(term: Term, sub: Statement) -> Proof | None:
        kept = tuple(k for k, a in enumerate(sub.assumptions) if term not in subterms(a))
        if len(kept) < len(sub.assumptions):  # or it would be evaluated there again
            return prover.apply(sub, Keep(kept), partial(side, term))
        if (counter := _counter(sub.claim)) is not None:
            name = new_name("n", sub)
            return hidden(prover, sub, name, counter, prover.quickly, prover.prove)
        found = evaluated(prover, sub, partial(side, term))
        return prover.prove(sub, 0) if found is None else found or None

    for term in subterms(goal.claim, *goal.assumptions):
        if step := next_step(prover, goal, term):
            sides = [partial(side, term)] * (len(subgoals(goal, step, prover.trust)) - 1)
            if proof := prover.apply(goal, step, *sides, postponed):
                known = [partial(_given, part) for part in proof.then[:-1]]
                return prover.apply(goal, step, *known, rest) or False
    return None


def _given(proof: Proof, goal: Statement) -> Proof:
    return proof


def _by_order(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Take cases on the order of the ends of a range."""
    for term in subterms(goal.claim):
        if term.op == "integral" and not is_error_function(term):
            a, b = term.args[2:]
            cases = (a < b, Eq(a, b), a > b)
            if not any(holds(prover, goal, case) for case in cases):
                return prover.apply(goal, Cases(cases), prover.at_depth(0), prover.at_depth(depth))
    return None


def _by_sign(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Take cases on a constant that decides how a function grows."""
    for c in list(UNSIGNED.get(prover, ())) if depth else ():
        if c.free and c.free.issubset(goal.symbols):
            name = min(c.free)
            place = solved(Eq(c, 0), name)
            cases = (c > 0, c < 0, Eq(c, 0) if place is None else Eq(symbol(name), place))
            if not any(case in goal.assumptions or holds(prover, goal, case) for case in cases):
                step, attempts = Cases(cases), (prover.at_depth(0), prover.at_depth(depth - 1))
                return prover.guess(partial(prover.apply, goal, step, *attempts))
    return None


def closed(prover: Prover, goal: Statement, term: Term) -> Term:
    """The term with the values that the steps would give. Nothing is proved."""
    stuck: set[Term] = set()
    for _ in range(MOST_STEPS):
        for part in (t for t in subterms(term) if t not in stuck):
            if step := next_step(prover, goal, part):
                term = unfold(rewrite(term, part, _outcome(goal, step)))
                break
            stuck.add(part)
        else:
            break
    return term


def _outcome(goal: Statement, step: Evaluating) -> Term:
    if isinstance(step, Expand | Apart):
        return step.value if isinstance(step, Expand) else UNDEFINED
    return rewriting(goal, step)[1]


def next_step(prover: Prover, goal: Statement, term: Term) -> Evaluating | None:
    if term.op not in ("integral", "limit"):
        return None
    known = _STEPS.setdefault(prover, {})
    key = term, goal.assumptions, goal.integers, tuple(goal.symbols)
    if key not in known:
        known[key] = _found_step(prover, goal, term)
    return known[key]


def _found_step(prover: Prover, goal: Statement, term: Term) -> Evaluating | None:
    prover.budget.spend(100)
    with suppress(DeriveError):
        if term.op == "integral":
            return _integral_step(prover, goal, term)
        if has(["integral"], term):
            return _limit_of_integral(prover, goal, term)
        if _counter(term.args[0]) is not None:
            return _limit_of_sum(prover, goal, term)
        return expansion(prover, goal, term) or separation(prover, goal, term)
    return None


def _limit_of_integral(prover: Prover, goal: Statement, term: Term) -> Expand | None:
    """Evaluate the integrals, under conditions that hold near the point."""
    t, point = variable_for(goal, term), term.args[2]
    body = body_in(term, t)
    guesses = [t > 0, t < 0, t > 1] if point in INFINITIES else [Ne(t, point), t > point, t < point]
    guesses += [u.args[2] < u.args[3] for u in body.walk() if u.op == "integral"]
    moved = (u for u in body.walk() if u.op == "+" and u.args[0].op == "sym" and u.args[1:] == (t,))
    guesses += [substitute(a, {u.args[0].value: u}) for u in moved for a in goal.assumptions]
    varying = (g for g in dict.fromkeys(map(unfold, guesses)) if t.value in g.free)
    nearby = tuple(g for g in varying if eventually(prover, goal, term, g))
    return expansion(prover, goal, term, closed(prover, assuming(goal, *nearby), body), nearby)


def _counter(term: Term) -> Term | None:
    """The `floor(t)` that counts the terms of a sum, as in a limit through the integers."""
    parts = subterms(*(whole.args[3] for whole in opaque(term)))
    return next((u for u in parts if u.op == "floor" and u.args[0].op == "sym"), None)


def _limit_of_sum(prover: Prover, goal: Statement, term: Term) -> Expand | None:
    """Put closed forms for the sums and the products."""
    body, nearby = body_in(term, variable_for(goal, term)), []
    for whole in opaque(body):
        if whole.args[3] is not INFINITY:
            body = rewrite(body, whole, collapsed(goal, whole, prover.budget))
            nearby.append(whole.args[2] <= whole.args[3])
    return expansion(prover, goal, term, body, tuple(nearby))


def _integral_step(prover: Prover, goal: Statement, term: Term) -> Rewriting | None:
    if is_error_function(term) and term.args[3] is not ZERO:
        return None
    with suppress(Rejected):
        if holds(prover, goal, rewriting(goal, Tabulated(term))[0][0].claim):
            return Tabulated(term)
    t, (a, b) = variable_for(goal, term), term.args[2:]
    if a not in INFINITIES and holds(prover, goal, Eq(a, b)):
        return Antiderivative(term, t.value, ZERO, (True, True), (), ZERO, upward=True)
    if not holds(prover, goal, a <= b) and holds(prover, goal, b <= a):
        return Cut(term, (), downward=True)
    span = Range(prover, goal, t, a, b)
    f = span.resolved(closed(prover, span.region, body_in(term, t)))
    if (place := span.cut(f)) is not None:
        return Cut(term, (place,), downward=False) if span.upward else None
    if not span.throughout(defined(f)) and span.throughout(~defined(f)):
        return Void(term, t.value)
    ways = Integration(span, term, f, partial(closed, prover, goal))
    return next(filter(None, ways.steps()), None)
