"""Terms as written, evaluated with mpmath. Only exact fractions are FLINT's, as in the checker:
sums are added up, derivatives are carried along as jets, and roots are bracketed.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial

from flint import fmpq
from mpmath import mp, mpf

from derive.check.meaning.calculus import is_implicit
from derive.check.meaning.unfolding import unfold
from derive.core.operators import COMPARISONS
from derive.core.term import Term, TermLike, as_term, symbol
from derive.core.unknowns import CALLS, name_of, opened, places_of, prefix
from derive.run.crosscheck import functions, intervals, jets, quadrature, tails
from derive.run.crosscheck.arithmetic import Arithmetic, Tally
from derive.run.crosscheck.intervals import (
    ONE,
    ZERO,
    Imprecise,
    Kink,
    Undefined,
    Unknown,
    fitted,
)
from derive.run.crosscheck.jets import Jet, Number, Value
from derive.run.crosscheck.roots import least_root

DEGREE = 256  # of a polynomial whose root is taken
NARROW = 8  # bits in the numbers of an integral, past which a peak may lie between the nodes
_HOLDS = {"<": (-1,), "<=": (-1, 0), "=": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


@dataclass
class Trace(Tally):
    derived: list[tuple[Term, Scope]] = field(default_factory=list)  # those with a route


class Scope(Arithmetic):
    """Values of symbols, computed on demand, and of the terms that depend on them."""

    def __init__(
        self, given: Mapping[str, Callable[[], Value]], outer: Scope | None = None, jets: int = 0
    ) -> None:
        self.given, self.outer = given, outer
        self.trace: Trace = outer.trace if outer else Trace()
        self.level: int = (outer.level if outer else 0) + jets
        self.bodies: Mapping[str, Term] = outer.bodies if outer else {}
        self._values: dict[tuple[Term, int], Value] = {}
        self._products: dict[tuple[Term, Term, int, int], list[Number]] = {}

    @staticmethod
    def at(point: Mapping[str, TermLike], bits: int) -> Scope:
        empty = Scope({})
        empty.trace.bits = bits
        empty.bodies = {k: v for k, v in point.items() if isinstance(v, Term) and v.op == "body"}
        return Scope({name: partial(empty._number, v) for name, v in point.items()}, empty)

    def _number(self, value: TermLike) -> Value:
        if isinstance(value, mp.mpf):
            return intervals.exactly(value) if mp.isfinite(value) else float(value)
        return self.value(as_term(value))

    def names(self) -> frozenset[str]:
        return frozenset(self.given).union(self.outer.names() if self.outer else ())

    def plain(self) -> Scope:
        """The same values without their derivatives."""
        if self.outer is None:
            return self
        given = {name: partial(_plain, value) for name, value in self.given.items()}
        return Scope(given, self.outer.plain())

    def _with(self, variable: Term, value: Value, jets: int = 0) -> Scope:
        return Scope({variable.value: lambda: value}, self, jets)

    def _inside(self, term: Term) -> Scope:
        """The scope of a definition's body."""
        pairs = zip(term.value.parameters, term.args[1:], strict=True)
        given = {k: partial(self.value, v) for k, v in pairs if v.op != "sym" or v.value != k}
        return Scope(given, self) if given else self

    def meets(self, formula: Term) -> bool:
        try:
            return self.truth(formula)
        except Undefined:
            return False

    def truth(self, formula: Term) -> bool:
        op, args = formula.op, formula.args
        if op in COMPARISONS:
            return self.order(self.value(args[0]), self.value(args[1])) in _HOLDS[op]
        if op in ("and", "or"):
            return (all if op == "and" else any)(map(self.truth, args))
        if op == "not":
            return not self.truth(args[0])
        if op == "->":
            return not self.truth(args[0]) or self.truth(args[1])
        if op == "<->":
            return self.truth(args[0]) == self.truth(args[1])
        if op == "entails":
            return not all(map(self.meets, args[:-1])) or self.meets(args[-1])
        if op == "name":
            return self._inside(formula).truth(args[0])
        if op == "defined":
            try:
                self.value(args[0])
            except Undefined:
                return False
            return True
        if op == "forall":
            return self._forall(formula)
        if op in ("true", "false"):
            return op == "true"
        raise Unknown(f"no rule gives the truth of `{op}`")

    def _forall(self, formula: Term) -> bool:
        """Samples can show that it fails. That it holds is taken on trust, as a tie is."""
        variables, inside = prefix(formula)
        for values in functions.samples(variables):
            given = {name: partial(fmpq, value) for name, value in values.items()}
            with suppress(Unknown):
                if not Scope(given, self).meets(inside):
                    return False
        self.trace.tied = True
        return True

    def value(self, term: Term) -> Value:
        if term.op == "num":
            return _exact(term)
        key = term, mp.prec  # a limit works at a higher precision
        found = self._values.get(key)
        if found is None:
            self.trace.steps += 1
            if self.outer is not None and term.free.isdisjoint(self.given):
                found = self.outer.value(term)
            else:
                found = fitted(self._compute(term))
            self._values[key] = found
        return found

    def _compute(self, term: Term) -> Value:
        op, args = term.op, term.args
        if op in ("+", "*", "/", "^"):  # most terms are these
            return self._operation(op, *map(self._finite, args))
        if op == "sym":
            if term.value not in self.given:
                raise Unknown(f"`{term.value}` has no value")
            return self.given[term.value]()
        if op == "name":
            inside = self._inside(term)
            found = inside.value(args[0])
            if term.value.source is not None and term.value.source.route is not None:
                self.trace.derived.append((term, inside))
            return found
        if op in CALLS:
            return self._call(term)
        if op == "oo":
            return math.inf
        if op == "pi":
            return intervals.pi()
        if op == "neg":
            return -self.value(args[0])
        if op == "if":
            return self.value(args[1] if self.truth(args[0]) else args[2])
        if op == "guard":
            if not self.truth(args[0]):
                raise Undefined("a condition of the formula fails")
            return self.value(args[1])
        if op == "soft":
            try:
                return self.value(args[0])
            except Undefined as error:
                raise Unknown(f"no formula for the value here: {error}") from None
        if op in ("diff", "sum", "product", "limit", "root", "integral", "first"):
            return getattr(self, f"_{op}")(term)
        strict = term.operator.strict or op == "binomial"
        if not (strict and args):  # so an undefined argument would show nothing
            raise Unknown(f"no rule gives the value of `{op}`")
        return self._operation(op, *map(self._finite, args))

    def _call(self, term: Term) -> Number:
        """A body is 0 where it is undefined, and nothing is known there of its derivatives."""
        variables, value = opened(self.bodies.get(name_of(term), term))
        if not variables or len(variables) != len(term.args):
            raise Unknown(f"`{name_of(term)}` has no body")
        scope = self
        for name, at in zip(variables, list(map(self._finite, term.args)), strict=True):
            scope = scope._with(symbol(name), at)
        for place in places_of(term):
            value = Term("diff", (value, symbol(variables[place])))
        try:
            return scope._finite(value)
        except Undefined:
            if term.op == "partial" or jets.level_of(
                max(map(self._finite, term.args), key=jets.level_of)
            ):
                raise Kink("there may be no derivative here") from None
            return ZERO

    def _finite(self, term: Term) -> Number:
        found = self.value(term)
        if isinstance(found, float):
            raise Unknown("arithmetic on an infinite value")
        return found

    def _diff(self, term: Term) -> Number:
        body, x, order = *term.args, 1
        while body.op == "diff" and body.args[1] is x:
            body, order = body.args[0], order + 1
        if x.value not in body.free:
            self._finite(body)
            return ZERO
        level = self.level + 1
        try:
            found = self._with(x, Jet(level, order, [self._finite(x), ONE]), 1)._finite(body)
        except Unknown:
            self.value(body)  # where the function is undefined, so is its derivative
            raise
        parts = jets.coefficients(found, level)
        return parts[order] * math.factorial(order) if order < len(parts) else ZERO

    def _bound(self, term: Term) -> int:
        found = self._finite(term)
        if isinstance(found, Jet):
            raise Unknown("a sum has no derivative in its bounds")
        whole = self._whole(found)
        if whole is None:
            raise Undefined("a bound of a sum is not an integer")
        return whole

    def _product(self, term: Term) -> Number:
        body, index, low, high = term.args
        first, last = self._bound(low), self._bound(high)
        if last - first >= tails.DIRECT_TERMS:
            raise Unknown("a product has too many factors")
        # In a series of products, each goes on from the one before.
        home, needed = self, body.free - index.free
        while home.outer is not None and needed.isdisjoint(home.given):
            home = home.outer
        running = home._products.setdefault((body, index, first, mp.prec), [ONE])
        for i in range(first + len(running) - 1, last + 1):
            running.append(fitted(running[-1] * self._with(index, fmpq(i))._finite(body)))
        return running[max(last - first + 1, 0)]

    def _sum(self, term: Term) -> Number:
        body, index, low, high = term.args
        first = self._bound(low)
        last = None if self.value(high) == math.inf else self._bound(high)
        if last is not None and last - first < tails.DIRECT_TERMS:
            result: Number = ZERO
            for i in range(first, last + 1):
                result = fitted(result + self._with(index, fmpq(i))._finite(body))
            return result

        def summand(i: int) -> tuple[Number, list[int]]:
            scope = self._with(index, fmpq(i))
            # The first pass computes what is free of the index, which the second then recalls.
            scope._finite(body)
            scope._values.clear()
            start = len(self.trace.branches)
            return scope._finite(body), self.trace.branches[start:]

        self.trace.estimated = True
        if last is None:
            return tails.series(summand, first, self._scale(term))
        return tails.long_sum(summand, first, last)

    def _first(self, term: Term) -> Number:
        condition, n, low = term.args
        start = -int(self._floor(-self._finite(low)))
        for k in range(start, start + tails.DIRECT_TERMS):
            if self._with(n, fmpq(k)).meets(condition):
                return fmpq(k)
        raise Unknown("the least such integer is far out, if there is one")

    def _integral(self, term: Term) -> Number:
        body, x, *ends = term.args
        a, b = map(self.value, ends)
        self.trace.estimated = True
        self.trace.tied |= self._scale(term) > NARROW
        branches, bits = self.trace.branches, self.trace.bits
        last = self.trace.steps + quadrature.STEPS_PER_BIT * bits
        # The error of an integral inside must not hide that this one has converged.
        self.trace.bits += 16 * any(t.op == "integral" for t in body.walk())

        def integrand(share: mpf) -> tuple[Number, list[int]]:
            if self.trace.steps > last:
                raise Unknown("an integral takes too many evaluations")
            place, stretch = quadrature.placed(a, b, intervals.between(share, share))
            self.trace.branches = own = list[int]()
            return self._with(x, place)._finite(body) * stretch, own

        try:
            with mp.workprec(max(mp.prec, 3 * self.trace.bits)):
                with suppress(Undefined):  # this computes what does not vary, to be recalled
                    integrand(mp.euler)
                empty = ends[0] is ends[1] or a == b
                return ZERO if empty else quadrature.integral(integrand, bits)
        finally:
            self.trace.branches, self.trace.bits = branches, bits

    def _limit(self, term: Term) -> Value:
        body, x, point = term.args
        self.trace.estimated = True
        centre = self.value(point)
        far = isinstance(centre, float)
        side = (1 if centre == math.inf else -1) if far else term.value

        def near(step: fmpq) -> Value:
            return self._with(x, 1 / step if far else self._finite(point) + step).value(body)

        return tails.limit(near, side, self._scale(term))

    def _scale(self, term: Term) -> int:
        """The size in bits of the numbers in a limit or a series: it must be followed past them."""
        body, x = term.args[:2]
        parts = list(body.walk())
        varying = [t for t in parts if x.value in t.free and not _is_polynomial_power(t)]
        changes = any(t.operator.branching or t.operator.rounds or t.op == "guard" for t in varying)
        if changes and any(t.op in ("log", "^") for t in varying):
            self.trace.tied |= term.op == "limit"  # a slow function may change branch out of sight
        inner = (
            u for t in varying if t.op in ("exp", "log", "^") for a in t.args for u in a.walk()
        )
        if any(u.op == "log" and x.value in u.free for u in inner):
            self.trace.tied |= term.op == "limit"  # and a tower may turn out of sight
        scale = 0
        for part in parts:
            if part.free <= term.free - x.free and not part.is_formula:
                with suppress(Undefined, Unknown):
                    scale = max(scale, intervals.scale(jets.base(self._finite(part))))
        if scale > 8 * mp.prec:
            raise Imprecise("a limit holds numbers beyond the precision")
        return scale

    def _root(self, term: Term) -> Number:
        body, y, low, high = term.args
        ends = [jets.base(self._finite(end)) for end in (low, high)]
        level = self.level + 1
        if is_implicit(unfold(term)):  # the checker only chooses the method
            plain, self.trace.estimated = self.plain(), True

            def tangent(x: Number) -> list[Number]:
                there = self._with(y, Jet(level, 1, [x, ONE]), 1)._finite(body)
                return jets.coefficients(there, level)

            return functions.monotone_root(
                lambda x: jets.base(plain._with(y, x)._finite(body)), tangent, *ends
            )
        try:
            found = self._with(y, Jet(level, DEGREE, [ZERO, ONE]), 1)._finite(body)
        except Undefined as error:
            raise Unknown(f"a root needs a polynomial: {error}") from None
        coefficients = jets.coefficients(found, level)
        if len(coefficients) > DEGREE:
            raise Unknown(f"a root needs a polynomial of degree below {DEGREE}")
        return least_root(coefficients, ends[0], ends[1], self.order)


@lru_cache(maxsize=1024)
def _exact(number: Term) -> fmpq:
    return fmpq(*number.value.as_integer_ratio())


def _plain(value: Callable[[], Value]) -> Value:
    found = value()
    return found if isinstance(found, float) else jets.base(found)


def _is_polynomial_power(term: Term) -> bool:
    return term.op == "^" and term.args[1].op == "num" and term.args[1].value.denominator == 1
