"""Integrals that have no closed form: that they exist, and their signs and bounds."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from derive.check.meaning.calculus import INFINITIES, UNDEFINED, derivative
from derive.core.errors import DeriveError
from derive.core.functions import Integral, exp, product
from derive.core.operators import COMPARISONS
from derive.core.proof import Axioms, Cut, Instance, Integrable, Pointwise, Proof, Share
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, ZERO, Term, rewrite, substitute, symbol
from derive.core.unknowns import has
from derive.search.analysis.asking import holds, tidied
from derive.search.analysis.asymptotics import body_in, variable_for
from derive.search.analysis.integrals import closed
from derive.search.analysis.primitives import gamma_power
from derive.search.base.shapes import gap, new_name, subterms
from derive.search.methods.prover import Attempt, Prover, postponed


def existence(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Show that each integral of the claim is defined."""
    if not has(["integral"], goal.claim):
        return None
    assumed = set(subterms(*(a for a in goal.assumptions if a.op in (*COMPARISONS, "defined"))))
    for term in subterms(goal.claim):
        if term.op == "integral" and term not in assumed:
            t, plain = variable_for(goal, term), prover.at_depth(0)
            if (shape := gamma_power(term)) is not None:
                return _by_gamma(prover, goal, term, shape, prover.at_depth(depth))
            weights = _weights(prover, goal, term, t) if depth else ()
            for bounds in chain([()], ((w,) for w in weights if w is not ONE)):
                step = Integrable(term, t.value, bounds)
                if prover.apply(goal, step, plain, plain, postponed):
                    return prover.apply(goal, step, plain, plain, prover.at_depth(depth))
    return None


def _by_gamma(prover: Prover, goal: Statement, term: Term, s: Term, rest: Attempt) -> Proof | None:
    shapes = dict.fromkeys(gamma_power(t) for t in subterms(goal.claim) if t.op == "integral")
    pairs = [(a, b) for a in shapes for b in shapes if a is not None and b is not None]
    instances = [Instance("Gamma", (a, b)) for a, b in pairs]
    if not holds(prover, goal, s > -1) or any(a.op == "entails" for a in goal.assumptions):
        return None
    return prover.apply(goal, Axioms(tuple(instances)), rest)


def _weights(prover: Prover, goal: Statement, term: Term, t: Term) -> Iterator[Term]:
    """Functions with a known integral over the range, which may bound the integrand."""
    f, (a, b) = body_in(term, t), term.args[2:]
    top, bottom = f.args if f.op == "/" else (f, ONE)
    factors = [*(top.args if top.op == "*" else [top]), 1 / bottom]
    varying = [
        u for u in factors if t.value in u.free and u is not f and u.op not in ("sin", "cos")
    ]
    fixed = product(u for u in factors if t.value not in u.free and u is not 1 / ONE)
    decaying = [exp(-t), 1 / t**2] if b is INFINITY else []
    for weight in dict.fromkeys([ONE, *varying, *decaying]):
        size = closed(prover, goal, Integral(weight, (t, a, b)))
        if all(part is not UNDEFINED and part.op != "integral" for part in size.walk()):
            yield (
                ONE
                if weight is ONE
                else product([fixed if holds(prover, goal, fixed > 0) else ONE, weight])
            )


def comparison(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Compare the integrands, with a constant spread over the range by a weight."""
    if not depth or not has(["integral"], goal.claim) or goal.claim.op not in COMPARISONS:
        return None
    if not (terms := [t for t in subterms(goal.claim) if t.op == "integral"]):
        return None
    for step in _cuts(prover, goal, terms):
        return prover.apply(goal, step, prover.at_depth(0), prover.at_depth(depth))
    t, (a, b) = symbol(new_name("t", goal)), terms[0].args[2:]
    inner, plain = prover.at_depth(depth - 1), prover.at_depth(0)

    def signed(ways: list[tuple[Share, ...]], strict: bool, sub: Statement) -> Proof | None:
        rest = partial(signed, ways[1:], strict) if ways[1:] else plain
        return prover.apply(sub, Pointwise(t.value, a, b, ways[0], strict), inner, rest)

    for shares in _combinations(prover, goal, terms, t):
        opposite = tuple(Share(tidied(goal, -s.factor), s.function) for s in shares)
        for ways in [[shares, opposite]] if goal.claim.op == "=" else [[shares], [opposite]]:
            for strict in dict.fromkeys((goal.claim.op in ("<", ">", "!="), False)):
                if proof := prover.guess(partial(signed, ways, strict, goal), 0.5):
                    return proof
    return None


def _cuts(prover: Prover, goal: Statement, terms: list[Term]) -> Iterator[Cut]:
    """Cut a range where another one ends."""
    ends = dict.fromkeys(e for term in terms for e in term.args[2:] if e not in INFINITIES)
    for term in terms:
        a, b = term.args[2:]
        for end in ends:
            within = (a <= end) & (end <= b)
            if end not in (a, b) and holds(prover, goal, within):
                yield Cut(term, (end,), downward=False)


def _combinations(
    prover: Prover, goal: Statement, terms: list[Term], t: Term
) -> Iterator[tuple[Share, ...]]:
    """The claim's gap as the integral of one function, if it is linear; then one integral."""
    whole, names, (a, b) = gap(goal.claim), [], terms[0].args[2:]
    for term in (term for term in terms if term.args[2:] == terms[0].args[2:]):
        names.append((new_name("w", goal, whole), term))
        whole = rewrite(whole, term, symbol(names[-1][0]))
    with suppress(DeriveError):
        factors = [tidied(goal, derivative(whole, name)) for name, _ in names]
        left = tidied(goal, substitute(whole, {name: ZERO for name, _ in names}))
        shares = tuple(
            Share(c, body_in(term, t)) for c, (_, term) in zip(factors, names, strict=True)
        )
        if all(c.free.issubset(goal.symbols) for c in factors):
            for weight in _weights(prover, goal, terms[0], t) if left is not ZERO else ():
                size = closed(prover, goal, Integral(weight, (t, a, b)))
                yield (*shares, Share(tidied(goal, left / size), weight))
            yield shares
    yield (Share(ONE, body_in(terms[0], t)),)
