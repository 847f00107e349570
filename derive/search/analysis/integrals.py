"""Evaluating integrals and limits, one rewriting step at a time."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Literal
from weakref import WeakKeyDictionary

from derive.check.goal import assuming
from derive.check.integration import Rewriting, rewriting
from derive.check.meaning.calculus import INFINITIES, UNDEFINED, continuous, derivative, unfold
from derive.check.meaning.series import polynomial
from derive.check.replay import subgoals
from derive.core.errors import DeriveError, Rejected
from derive.core.functions import (
    Eq,
    Integral,
    Ne,
    constant,
    defined,
    exp,
    limit,
    log,
    product,
    sqrt,
    total,
)
from derive.core.proof import (
    Antiderivative,
    Apart,
    Cases,
    Cut,
    Expand,
    Keep,
    Proof,
    Share,
    Substitution,
    Tabulated,
    Void,
)
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, ZERO, Term, rewrite, substitute, symbol
from derive.core.unknowns import has
from derive.search.analysis import algebra_system
from derive.search.analysis.asking import holds, tidied
from derive.search.analysis.asymptotics import (
    UNSIGNED,
    body_in,
    eventually,
    expansion,
    separation,
    variable_for,
)
from derive.search.analysis.exponentials import Exponentials, Monomial, OtherKind
from derive.search.analysis.pieces import Range
from derive.search.base.shapes import new_name, solved, subterms
from derive.search.methods.prover import Attempt, Prover, postponed
from derive.search.methods.structure import hidden
from derive.search.sums.terms import collapsed, opaque

Evaluating = Rewriting | Expand | Apart
MOST_STEPS = 40  # for one term
MOST_GUESSES = 10  # at an antiderivative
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
        if term.op == "integral" and not _is_error_function(term):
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


def _is_error_function(term: Term) -> bool:
    f, x, a, b = term.args
    return f is exp(-(x**2)) and a is ZERO and b not in INFINITIES and b.op != "neg"


def gamma_power(term: Term) -> Term | None:
    """The power in Euler's integral."""
    f, u, a, b = term.args
    power = f.args[0].args[-1] if f.op == "*" and f.args[0].op == "^" else None
    euler = power is not None and (f, a, b) == (u**power * exp(-u), ZERO, INFINITY)
    return power if euler else None


def _integral_step(prover: Prover, goal: Statement, term: Term) -> Rewriting | None:
    if _is_error_function(term) and term.args[3] is not ZERO:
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
    return next(filter(None, _Integration(span, term, f).steps()), None)


class _Integration:
    """Ways to integrate a function `f` that has one formula throughout its range."""

    def __init__(self, span: Range, term: Term, f: Term) -> None:
        self.span, self.term, self.f = span, term, f
        self.prover, self.goal, self.t = span.prover, span.goal, span.t
        self.u = symbol(new_name("u", span.region, term, f))
        self.sums = Exponentials(span.region, span.t)

    def steps(self) -> Iterator[Rewriting | None]:
        for f in dict.fromkeys((self.f, self.sums.tidy(self.f))):
            with suppress(OtherKind):
                primitive, left = self.sums.by_parts(self.sums.monomials(f))
                if primitive is not ZERO or len(left) != 1:
                    yield self._by(primitive, tuple(self.sums.shares(left)))
                else:
                    yield self._by_chain_rule()
                    yield self._useful(self._standardised(left[0]))
                return
        yield self._by_chain_rule()
        yield self._beta()
        yield from (self._useful(self._substituted(*way)) for way in self._unwrappings())
        yield self._from_sympy()
        yield self._bounded()

    def _useful(self, step: Rewriting | None) -> Rewriting | None:
        """A substitution must lead to a value, or to the integrals of Gauss and Euler."""
        if isinstance(step, Substitution):
            value = closed(self.prover, self.goal, rewriting(self.goal, step)[1])
            left = (t for t in subterms(value) if t.op == "integral")
            if not all(_is_error_function(t) or gamma_power(t) is not None for t in left):
                return None
        return step

    def _by(self, primitive: Term, shares: tuple[Share, ...] = ()) -> Antiderivative | None:
        span, t, ends, attained = self.span, self.t, [], []
        primitive = span.resolved(unfold(primitive)) if span.upward else unfold(primitive)
        for end, side in ((span.a, "+"), (span.b, "-")):
            value = substitute(primitive, {t.value: end})
            attained.append(end not in INFINITIES and self._reaches(primitive, value))
            if not attained[-1]:
                way = limit(primitive, t, end, "" if end in INFINITIES else side)
                value = closed(self.prover, self.goal, way)
            ends.append(value)
        if not all(attained) and not span.outside(span.a < span.b):
            return None
        rest = (s.factor * Integral(s.function, (t, span.a, span.b)) for s in shares)
        value = closed(self.prover, self.goal, total(rest))
        if UNDEFINED in set(value.walk()):
            return None
        if any(end in INFINITIES or end is UNDEFINED for end in ends):
            value = UNDEFINED
        elif any(end.op == "limit" for end in ends):
            return None
        else:
            value = tidied(self.goal, total([ends[1], -ends[0], value]))
        return Antiderivative(
            self.term, t.value, primitive, (attained[0], attained[1]), shares, value, span.upward
        )

    def _reaches(self, primitive: Term, value: Term) -> bool:
        with suppress(Rejected):
            return continuous(primitive, self.t.free) is primitive and self.span.outside(
                defined(value)
            )
        return False

    def _by_chain_rule(self) -> Antiderivative | None:
        """The integrand is a multiple of the derivative of exp, log or a power of a part of it."""
        t, guesses = self.t.value, []
        for part in (u for u in subterms(self.f) if t in u.free and u.args):
            u, v = part.args[0], part.args[-1]
            if part.op == "exp":
                guesses += [part, *map(exp, u.args if u.op == "+" else ())]
            elif part.op == "sqrt" or (part.op == "^" and t not in v.free):
                power = ONE / 2 if part.op == "sqrt" else v
                guesses += [u ** self.sums.tidy(1 + side * power) for side in (1, -1)]
            elif part.op == "/" and t in v.free:
                guesses.append(log(abs(v)))
        for guess in map(self.span.resolved, guesses[:MOST_GUESSES]):
            slope = _inner_forms(self.sums, derivative(guess, t))
            if t not in (factor := self.sums.tidy(self.f / slope)).free:
                return self._by(product([factor, guess]))
        return None

    def _from_sympy(self) -> Antiderivative | None:
        if any(t.operator.binds or t.operator.rounds for t in self.f.walk()):
            return None
        if any(len(t.args) > 3 and _degree(t, self.t) > 2 for t in self._divisors()):
            return None  # its roots would take long to find, and could not be written
        positive = frozenset(s for s in sorted(self.f.free) if self.span.throughout(symbol(s) > 0))
        found = algebra_system.antiderivative(self.f, self.t, positive, self.prover.budget.deadline)
        return None if found is None else self._by(found)

    def _divisors(self) -> list[Term]:
        below = (t.args[1] for t in subterms(self.sums.tidy(self.f)) if t.op == "/")
        return [t for t in subterms(*below) if t.op == "+"]

    def _standardised(self, m: Monomial) -> Rewriting | None:
        """One monomial, as a multiple of the integral of Gauss or of Euler."""
        t, u, tidy = self.t, self.u, self.sums.tidy
        line = [tidy(c) for c in polynomial(m.exponent, t.value) or ()]
        if len(line) == 3 and m.power is ZERO and self.span.outside(line[2] < 0):
            centre, width = tidy(-line[1] / (2 * line[2])), tidy(1 / sqrt(-line[2]))
            height = exp(substitute(m.exponent, {t.value: centre}))
            if centre is not ZERO:  # a step of its own keeps radicals out of the long exponent
                share = Share(tidy(m.factor * height), exp(tidy(line[2] * u**2)))
                return self._substituted(centre + u, t - centre, share=share)
            share = Share(tidy(m.factor * width), exp(-(u**2)))
            return self._substituted(width * u, t / width, share=share)
        inner = self.sums.monomials(m.exponent)
        if len(inner) != 1 or inner[0].exponent is not ZERO:
            return self._from_sympy() if len(line) < 3 else None
        rate, k = -inner[0].factor, inner[0].power
        if not self.span.outside((rate > 0) & Ne(k, 0)) or not self.span.throughout(t > 0):
            return None
        if constant(tidy((m.power + 1) / k)) == ONE.value / 2 and k is not tidy(2 * ONE):
            return self._substituted(u ** tidy(2 / k), t ** tidy(k / 2))
        shape = tidy((m.power + 1) / k - 1)
        share = Share(tidy(m.factor / (k * rate ** (shape + 1))), u**shape * exp(-u))
        if substitute(share.function, {u.value: t}) is body_in(self.term, t):
            return None
        path = tidy(u / rate) if k is ONE else tidy(u / rate) ** tidy(1 / k)
        return self._substituted(path, rate * t**k, share=share)

    def _beta(self) -> Rewriting | None:
        """Powers of the distances from the two ends, with exponents that hold a symbol."""
        t, u, a, b = self.t, self.u, self.span.a, self.span.b
        powers = [p for p in subterms(self.f) if p.op == "^" and t.value in p.args[0].free]
        if a is not ZERO or b is not ONE or not any(p.args[1].free for p in powers):
            return None
        slope = derivative(self.f, t.value) / self.f * t * (1 - t)
        m, n = (substitute(self.sums.tidy(slope), {t.value: end}) for end in (a, b))
        kernel = t ** self.sums.tidy(m) * (1 - t) ** self.sums.tidy(-n)
        factor = self.sums.tidy(self.f / kernel)
        if t.value in factor.free or kernel is body_in(self.term, t):
            return None
        return self._substituted(u, t, share=Share(factor, substitute(kernel, {t.value: u})))

    def _unwrappings(self) -> Iterator[tuple[Term, Term]]:
        """Paths with their inverses, which make a logarithm or a linear term the variable."""
        t, u = self.t, self.u
        for part in subterms(self.f):
            inner = part.args[-1] if part.op == "/" else part.args[0] if part.args else t
            line = polynomial(inner, t.value) if part.op in ("log", "^", "sqrt", "/") else None
            if line and len(line) == 2 and (part.op == "log" or inner is not t):
                back = self.sums.tidy(((exp(u) if part.op == "log" else u) - line[0]) / line[1])
                if part.op == "log" or self.span.throughout(inner > 0):
                    yield back, log(inner) if part.op == "log" else inner

    def _bounded(self) -> Rewriting | None:
        """A rational function of numbers, on a bounded range, where quadrature can take it."""
        a, b, u = self.span.a, self.span.b, self.u
        if self.term.free or not all(t.operator.rational for t in self.f.walk()):
            return None
        if a in INFINITIES and b in INFINITIES:
            return Cut(self.term, (ZERO,), downward=False)
        if a not in INFINITIES and b not in INFINITIES:
            return None
        path, ends = (
            (a + u / (1 - u), (ZERO, ONE)) if b in INFINITIES else (b + 1 - 1 / u, (ZERO, ONE))
        )
        moved = substitute(self.f, {self.t.value: path}) * derivative(path, u.value)
        return Substitution(self.term, u.value, path, *ends, Share(ONE, tidied(self.goal, moved)))

    def _substituted(
        self, path: Term, inverse: Term, share: Share | None = None
    ) -> Substitution | None:
        """Without a `share`, only if the new integrand is a sum of monomials."""
        span, t, u, ends = self.span, self.t, self.u, []
        if not span.outside(span.a < span.b):
            return None
        for end, side in ((span.a, "+"), (span.b, "-")):
            way = limit(inverse, t, end, "" if end in INFINITIES else side)
            ends.append(closed(self.prover, self.goal, way))
        if not span.outside(ends[0] < ends[1]):  # the new variable must rise with the old
            path, ends = substitute(path, {u.value: -u}), [_negated(self.goal, end) for end in ends]
            if share or not span.outside(ends[0] < ends[1]):
                return None
        if share is None:
            sums = Exponentials(Range(self.prover, self.goal, u, *ends).region, u)
            moved = substitute(self.f, {t.value: path}) * derivative(path, u.value)
            try:
                share = Share(ONE, sums.written(sums.monomials(_inner_forms(sums, moved))))
            except OtherKind:
                return None
        return Substitution(self.term, u.value, path, ends[0], ends[1], share)


def _degree(term: Term, t: Term) -> int:
    return len(polynomial(term, t.value) or ()) - 1


def _negated(goal: Statement, end: Term) -> Term:
    return INFINITY if end is -INFINITY else tidied(goal, -end)


def _inner_forms(sums: Exponentials, term: Term) -> Term:
    """Without the conditions that a derivative carries."""
    if term.op in ("guard", "soft") and sums.t.value in term.free:
        return _inner_forms(sums, term.args[-1])
    return Term(term.op, tuple(_inner_forms(sums, arg) for arg in term.args), term.value)
