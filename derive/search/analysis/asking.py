"""Questions that steer a method: what holds under a goal's assumptions, and where a term is 0."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import ctx

from derive.check.goal import subgoal
from derive.check.meaning.calculus import INFINITIES, UNDEFINED
from derive.check.meaning.evaluate import Evaluation
from derive.check.meaning.series import polynomial
from derive.check.meaning.translate import Translation, translated
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.polynomial import Poly
from derive.core.errors import DeriveError
from derive.core.functions import constant, pi, product, sqrt
from derive.core.statement import Statement
from derive.core.term import ZERO, Term, number, rewrite, substitute, symbol
from derive.core.unknowns import has
from derive.search.base import shapes
from derive.search.base.solving import zeros
from derive.search.methods import transcendental
from derive.search.methods.prover import Prover
from derive.search.points.points import claimless, first_points
from derive.search.points.witnesses import breaks

ANGLES = tuple(Fraction(k, 12) for k in sorted(range(-48, 49), key=abs) if k % 2 == 0 or k % 3 == 0)


def holds(prover: Prover, goal: Statement, formula: Term) -> bool:
    """Only the assumptions that polynomial facts can use are kept, so that this stays quick."""
    kept = (a for a in goal.assumptions if not has(("integral", "limit"), a))
    question = subgoal(Statement(goal.claim, tuple(kept), goal.integers), formula)
    if not question.claim.free:
        with suppress(Undecided), ctx.workprec(128):
            return Evaluation({}).meets(question.claim)
    hard = (t for t in shapes.subterms(question.claim) if shapes.is_transcendental(t) and t.args)
    proof = prover.quickly(question)
    if proof is None and list(hard):
        if any(breaks(question, point, False) for point in first_points(claimless(question))):
            return False
        proof = transcendental.likely_axioms(prover, question, 0)
    return proof is not None


def tidied(goal: Statement, term: Term) -> Term:
    """The normal form, with each integral, sum and product as it stands."""
    if term in INFINITIES or term is UNDEFINED:
        return term
    names: dict[str, Term] = {}
    for part in reversed(shapes.subterms(term := unfold(term))):
        if part.operator.binds:
            name = shapes.new_name("w", goal, term, *map(symbol, names))
            names[name], term = part, rewrite(term, part, symbol(name))
    if not any(t.operator.branching for t in term.walk()):  # the normal form has one case only
        with suppress(DeriveError):
            term = shapes.normal_form(goal, term)
            if (lower := _without_squared_roots(term)) is not term:
                term = shapes.normal_form(goal, lower)
            term = _with_powers(term)
    return substitute(term, names)


def _without_squared_roots(term: Term) -> Term:
    args = tuple(map(_without_squared_roots, term.args))
    if term.op == "^" and args[0].op == "sqrt" and (k := constant(args[1])) in range(2, 99):
        halves, odd = divmod(int(k or 0), 2)
        return product([args[0].args[0] ** halves, *[args[0]] * odd])
    return Term(term.op, args, term.value)


def _with_powers(term: Term) -> Term:
    """`b^k` for the `exp(k*log(b))` of a normal form."""
    args = tuple(map(_with_powers, term.args))
    if term.op == "exp" and args[0].op == "*":
        logs = [u for u in args[0].args if u.op == "log"]
        if len(logs) == 1:
            return logs[0].args[0] ** product(u for u in args[0].args if u is not logs[0])
    return Term(term.op, args, term.value)


def crossings(goal: Statement, term: Term, x: Term) -> Iterator[Term]:
    """Values of x at which the term may vanish."""

    def work(translation: Translation) -> list[Term]:
        value, found = shapes.generic(translation, term), []
        if value is None or value.top.is_zero():
            return []
        for factor, _ in Poly(value.top).factors[1]:
            line = polynomial(shapes.polynomial_term(translation, factor.raw), x.value)
            if line and len(line) == 2:
                found.append(-line[0] / line[1])
            elif line and len(line) == 3:
                c, b, a = line
                found += [(side * sqrt(b * b - 4 * a * c) - b) / (2 * a) for side in (-1, 1)]
        return [*found, *zeros(translation, term, x.value)]

    symbols = sorted(term.free.union(goal.symbols))
    with suppress(DeriveError):
        found = translated(symbols, goal.integers, work, shapes.plain_assumptions(goal))
        yield from dict.fromkeys(tidied(goal, place) for place in found)
    for angle in dict.fromkeys(t.args[0] for t in term.walk() if t.op in ("sin", "cos")):
        if (line := polynomial(angle, x.value)) and len(line) == 2:
            for share in ANGLES:
                place = tidied(goal, (number(share) * pi() - line[0]) / line[1])
                if tidied(goal, substitute(term, {x.value: place})) is ZERO:
                    yield place
