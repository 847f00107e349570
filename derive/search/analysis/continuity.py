"""Limits at a point by continuity, with each quotient 0/0 resolved by its derivatives."""

from math import factorial

from derive.check.analysis import vanishing
from derive.check.goal import subgoal
from derive.check.meaning.calculus import INFINITIES, derivative
from derive.check.meaning.unfolding import unfold
from derive.core.functions import constant, defined, exp, log
from derive.core.proof import Bounds, Squeeze, Vanishing
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term, number, substitute, symbol
from derive.core.unknowns import has
from derive.search.base.shapes import NoTerm, is_transcendental, new_name, normal_form, subterms
from derive.search.methods.prover import Prover

ORDERS = (1, 2, 3)


def by_continuity(prover: Prover, goal: Statement, term: Term, y: Term) -> Squeeze | None:
    body, x, point = term.args
    if point in INFINITIES:
        return None
    sides = []
    for side in [term.value] if term.value else [1, -1]:
        approach = Approach(prover, goal, term, y)
        near = substitute(body, {x.value: point + side * approach.step})
        try:
            bound = approach.regular(near)
        except NoTerm:
            return None
        small = (Vanishing(e.value, kind, args) for e, (kind, args) in approach.small.items())
        sides.append(Bounds(tuple(small), tuple(approach.margins), bound, bound))
    value = substitute(bound, {e.value: ZERO for e in approach.small})
    plain = len(approach.small) == 1
    value = unfold(substitute(body, {x.value: point})) if plain else normal_form(goal, value)
    return Squeeze(term, value, y.value, tuple(sides), reached=0)


class Approach:
    """Writes a function of a small `step` as a continuous function of vanishing terms."""

    def __init__(self, prover: Prover, goal: Statement, limit: Term, y: Term) -> None:
        self.prover, self.goal, self.limit, self.y = prover, goal, limit, y
        self.small: dict[Term, tuple[str, tuple[Term, ...]]] = {}
        self.margins: dict[Term, None] = {}
        self.step = self._named("power", ONE, ZERO)

    def regular(self, term: Term) -> Term:
        if self._holds(defined(self._at_zero(term))):
            self._stays_defined(term)
            return term
        op, args = term.op, term.args
        if op == "sym" or not term.operator.strict or self.step.value not in term.free:
            raise NoTerm
        if op == "/" and self._holds(Term("=", (self._at_zero(args[1]), ZERO))):
            return self._quotient(*args)
        if op == "^" and args[1].op == "/" and self.step.value in args[1].free:
            return exp(self.regular(log(args[0]) * args[1].args[0] / args[1].args[1]))
        found = Term(op, tuple(map(self.regular, args)), term.value)
        self._stays_defined(found)
        return found

    def _quotient(self, f: Term, g: Term) -> Term:
        """f/g, whose denominator is eventually not zero because g/step^order has a limit."""
        self._stays_defined(f + g)
        t = symbol(new_name("t", self.goal, self.limit, self.y))
        f, g = (substitute(part, {self.step.value: t}) for part in (f, g))
        top, bottom = f, g
        for order in ORDERS:
            top, bottom = derivative(top, t.value), derivative(bottom, t.value)
            if self._holds(vanishing("quotient", self.y, [f, g, t, number(order)])[1]):
                size = substitute(bottom, {t.value: ZERO}) / factorial(order)
                rest = self._named("quotient", g, t**order, t, number(order))
                self.margins[(self._tidy(size) + rest) ** 2] = None
                value = self._tidy(substitute(top / bottom, {t.value: ZERO}))
                return value + self._named("quotient", f, g, t, number(order))
        raise NoTerm

    def _stays_defined(self, term: Term) -> None:
        for t in subterms(term):
            if any(e.value in t.free for e in self.small):
                if t.op == "/":
                    self.margins[t.args[1] ** 2] = None
                elif t.op in ("sqrt", "log") or root_order(t) > 1 or _is_real_power(t):
                    self.margins[t.args[0]] = None

    def _named(self, kind: str, *arguments: Term) -> Term:
        name = symbol(new_name("epsilon", self.goal, self.limit, *self.small))
        self.small[name] = (kind, arguments)
        return name

    def _at_zero(self, term: Term) -> Term:
        return unfold(substitute(term, {self.step.value: ZERO}))

    def _holds(self, formula: Term) -> bool:
        attempt = self.prover.at_depth(0) if has(["integral"], formula) else self.prover.quickly
        return attempt(subgoal(self.goal, formula)) is not None

    def _tidy(self, term: Term) -> Term:
        return normal_form(self.goal, term)


def _is_real_power(term: Term) -> bool:
    return term.op == "^" and is_transcendental(term)


def root_order(term: Term) -> int:
    exponent = constant(term.args[1]) if term.op == "^" else None
    return exponent.denominator if exponent is not None and exponent.denominator <= 12 else 1
