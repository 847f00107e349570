"""The value of a term at a point: in rationals, in Arb balls, or in algebraic numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from typing import TypeAlias, TypeVar

from flint import arb, ctx, fmpq, fmpq_poly, fmpz

from derive.check.functions.bodies import with_bodies
from derive.check.functions.zeros import Curve, Number, is_steep, least_zero
from derive.check.meaning.calculus import INDEXED, INFINITIES, NESTED_TERMS, unfold
from derive.check.meaning.quadrature import MOST_BITS, quadrature
from derive.check.meaning.series import closed_form, moments, polynomial, summand_parts
from derive.check.meaning.tails import power_law, recurrence
from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.algebraic import Algebraic, Undecided, order, real_roots
from derive.check.polynomials.angles import Angles
from derive.check.polynomials.formula import NEG, POS, SIGNS, ZERO
from derive.check.polynomials.polynomial import TooLarge
from derive.core import limits
from derive.core.errors import DeriveError
from derive.core.functions import Implies, Ne, defined
from derive.core.operators import COMPARISONS
from derive.core.statement import Point
from derive.core.term import INFINITY, Term, number, substitute, symbol
from derive.core.unknowns import CALLS, has_calls

Value: TypeAlias = fmpq | arb | Algebraic  # an Algebraic is irrational
Result = TypeVar("Result")
EXACT_BITS = 2_000_000  # a larger rational power becomes a ball


class Undefined(DeriveError):
    """The term certainly has no value; `term` is the part at fault."""

    def __init__(self, cause: str, term: Term) -> None:
        super().__init__(cause, term)
        self.cause, self.term = cause, term

    def __str__(self) -> str:
        return self.cause


class TooLong(Undecided):
    """A sum has too many terms, or an integral no bound: no higher precision would mend it."""


def ball(value: Value) -> arb:
    return value.ball() if isinstance(value, Algebraic) else arb(value)


def sign(value: Value) -> int:
    if isinstance(value, Algebraic):
        return order(value, Algebraic.of(fmpq(0)))
    if value > 0 or value < 0 or value == 0:
        return int(value > 0) - int(value < 0)
    raise Undecided("a number is too close to zero to tell its sign")


def _binary(
    a: Value, b: Value, exact: Callable[..., Algebraic], plain: Callable[..., Value]
) -> Value:
    if isinstance(a, arb) or isinstance(b, arb):
        return plain(ball(a), ball(b))
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return plain(a, b)
    return exact(Algebraic.of(a), Algebraic.of(b)).plain


def add(a: Value, b: Value) -> Value:
    return _binary(a, b, Algebraic.plus, lambda x, y: x + y)


def multiply(a: Value, b: Value) -> Value:
    return _binary(a, b, Algebraic.times, lambda x, y: x * y)


def _times(a: Value, b: Value) -> Value:
    """For a long product, which goes on in balls once its exact value is long too."""
    long = isinstance(a, fmpq) and a.height_bits() > EXACT_BITS // 10
    return multiply(ball(a) if long else a, b)


def subtract(a: Value, b: Value) -> Value:
    return add(a, multiply(b, fmpq(-1)))


def _integer_power(base: Value, exponent: int) -> Value:
    if isinstance(base, Algebraic) and abs(exponent) <= 1000:
        if exponent < 0:
            return _integer_power(base.inverse(), -exponent)
        if exponent < 2:
            return base if exponent else fmpq(1)
        half = _integer_power(base, exponent // 2)
        return multiply(multiply(half, half), base if exponent % 2 else fmpq(1))
    if isinstance(base, fmpq):
        if base in (0, 1, -1):
            return base ** (0 if exponent == 0 else 2 - exponent % 2)
        if base.height_bits() * abs(exponent) <= EXACT_BITS:
            return base**exponent
    return ball(base) ** exponent if exponent else fmpq(1)


class Evaluation:
    """Values of unfolded terms at the current Arb precision. With `exact`, radicals and roots
    are algebraic numbers, which is slower but can recognise an equality. A sum may have `room`
    terms, which it shares out among them for the sums inside.
    """

    def __init__(
        self, point: Mapping[str, Term | Value], exact: bool = False, room: int = NESTED_TERMS
    ) -> None:
        self.point, self.exact, self.room = point, exact, room
        self._values: dict[Term, Value] = {}

    def truth(self, formula: Term) -> bool:
        op, args = formula.op, formula.args
        if op in COMPARISONS:
            return bool(SIGNS[op] & (NEG, ZERO, POS)[self._order(*args) + 1])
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
        if op == "defined":
            try:
                self.value(args[0])
            except Undefined:
                return False
            return True
        if op == "near":
            return self._near(*args)
        if op == "forall":
            return self._steep(formula)
        if op in ("true", "false"):
            return op == "true"
        raise Undecided(f"no rule gives the truth of `{op}`")

    def meets(self, formula: Term) -> bool:
        """The formula is defined and true."""
        try:
            return self.truth(formula)
        except Undefined:
            return False

    def _order(self, left: Term, right: Term) -> int:
        try:
            first = self.value(left)
        except Undecided:
            self.value(right)  # if this side is undefined, the other does not matter
            raise
        gap = subtract(first, self.value(right))
        try:
            return sign(gap)
        except Undecided:
            if left is right or (self.exact and self._cancels(left - right)):
                return 0
            raise

    def _cancels(self, gap: Term) -> bool:
        """A defined term is zero by normal form, such as exp(2) - exp(1)^2."""
        values = {k: v for k, v in self.point.items() if isinstance(v, Term)}
        if not gap.free.issubset(values):
            return False

        def vanishes(translation: Translation) -> bool:
            cases, angles = translation.cases(closed), Angles(translation.atoms)
            return all(v is not None and angles.reduced(v).top.is_zero() for _, v in cases)

        try:
            closed = unfold(substitute(gap, values))
            return translated([], frozenset(), vanishes)
        except TooLarge:
            return False

    def value(self, term: Term) -> Value:
        if term not in self._values:
            value = self._compute(term)
            if isinstance(value, arb) and not value.is_finite():
                raise Undecided("a ball has grown without bound")
            self._values[term] = fmpq(0) if isinstance(value, arb) and value.is_zero() else value
        return self._values[term]

    def _compute(self, term: Term) -> Value:
        op, args = term.op, term.args
        if op == "num":
            return fmpq(term.value.numerator, term.value.denominator)
        if op == "sym":
            given = self.point[term.value]
            return Evaluation({}, self.exact).value(given) if isinstance(given, Term) else given
        if op in CALLS or (term.operator.binds and has_calls(term)):
            return self.value(with_bodies(term, self.point))
        if op == "if":
            return self.value(args[1] if self.truth(args[0]) else args[2])
        if op == "guard":
            if not self.truth(args[0]):
                raise Undefined("a condition of the formula fails", args[0])
            return self.value(args[1])
        if op == "soft":
            try:
                return self.value(args[0])
            except Undefined as error:
                raise Undecided(f"no formula for the value here: {error}") from None
        if op in INDEXED:
            return self._sum(term)
        if op == "root":
            return self._root(term)
        if op == "first":
            return self._first(term)
        if op == "pi":
            return arb.pi()
        if op == "integral":
            return self._integral(term)
        if op in ("limit", "oo"):
            raise Undecided("a limit is not a number to compute")
        if not (term.operator.strict and args):  # so an undefined argument would prove nothing
            raise Undecided(f"no rule gives the value of `{op}`")
        return self._operation(term, *map(self.value, args))

    def _operation(self, term: Term, u: Value, *others: Value) -> Value:
        op = term.op
        if op in ("+", "*"):
            return reduce(add if op == "+" else multiply, others, u)
        if op == "neg":
            return multiply(u, fmpq(-1))
        if op == "/":
            if self._order(term.args[1], number(0)) == 0:
                raise Undefined("division by zero", term)
            return multiply(u, _integer_power(others[0], -1))
        if op in ("^", "sqrt"):
            return self._power(term, u, others[0] if others else fmpq(1, 2))
        if op == "exp":
            return fmpq(1) if u == 0 else ball(u).exp()
        if op == "log":
            if self._order(term.args[0], number(0)) <= 0:
                raise Undefined("logarithm of a number that is not positive", term)
            return ball(u).log()
        if op in ("sin", "cos", "atan"):
            return fmpq(int(op == "cos")) if u == 0 else getattr(ball(u), op)()
        if op == "acos":
            if (edge := self._order(abs(term.args[0]), number(1))) > 0:
                raise Undefined("arc cosine of a number larger than 1 in size", term)
            return ball(u).acos() if edge else arb.pi() * int(sign(u) < 0)
        if op == "factorial":
            if (n := self._integer(term.args[0], "the number in a factorial", term)) < 0:
                raise Undefined("factorial of a negative number", term)
            return fmpq(fmpz.fac_ui(n)) if n <= 2 * limits.SUM_TERMS else arb(n + 1).gamma()
        if op in ("floor", "ceil"):
            rounded = getattr(u if isinstance(u, fmpq) else ball(u), op)()
            whole = rounded if isinstance(u, fmpq) else _unique_integer(rounded)
            return fmpq(whole)
        if op not in ("min", "max", "abs"):
            raise Undecided(f"no rule gives the value of `{op}`")
        for other in others if op != "abs" else [multiply(u, fmpq(-1))]:
            try:
                u = u if (sign(subtract(u, other)) < 0) == (op == "min") else other
            except Undecided:
                u = ball(u).min(ball(other)) if op == "min" else ball(u).max(ball(other))
        return u

    def _power(self, term: Term, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, fmpq) and exponent.q == 1 and (exponent >= 0 or sign(base)):
            return _integer_power(base, int(exponent.p))
        if sign(base) == 0:
            if sign(exponent) < 0:
                raise Undefined("division by zero", term)
            return fmpq(0 if sign(exponent) else 1)
        if sign(base) < 0:
            if isinstance(exponent, arb) and exponent.contains_integer():
                raise Undecided("an exponent may be an integer")
            raise Undefined("root of a negative number", term)
        if isinstance(exponent, fmpq) and exponent.q <= 64 and not isinstance(base, arb):
            degree = int(exponent.q)
            if isinstance(base, fmpq):
                root = fmpq(base.p.root(degree), base.q.root(degree))
                if root**degree == base:
                    return _integer_power(root, int(exponent.p))
            if self.exact:
                return _integer_power(Algebraic.of(base).root(degree).plain, int(exponent.p))
        return base if base == 1 else (ball(base).log() * ball(exponent)).exp()

    def _integer(
        self, term: Term, what: str = "a bound of a sum", whole: Term | None = None
    ) -> int:
        value = self.value(term)
        if isinstance(value, arb) and value.contains_integer():
            raise Undecided(f"{what} may be an integer")
        if not isinstance(value, fmpq) or value.q != 1:
            raise Undefined(f"{what} is not an integer", term if whole is None else whole)
        return int(value.p)

    def _sum(self, term: Term) -> Value:
        body, index, low, high = term.args
        first, summed = self._integer(low, f"a bound of a {term.op}"), term.op == "sum"
        if high is INFINITY and summed:
            with suppress(Undecided):  # a first term that is undefined settles it
                Evaluation({**self.point, index.value: fmpq(first)}, self.exact, 1).value(body)
            return self._series(term)
        last = self._integer(high, f"a bound of a {term.op}")
        count = last - first + 1
        closed = closed_form(term) if summed and count > min(201, self.room) else None
        if closed is not None:
            return self.value(closed)
        if count > limits.SUM_TERMS:
            raise TooLong(f"a {term.op} has more than {limits.SUM_TERMS} terms")
        if count > self.room:
            raise TooLong(f"nested sums have more than {NESTED_TERMS} terms")
        points = ({**self.point, index.value: fmpq(i)} for i in range(first, last + 1))
        terms = (Evaluation(p, self.exact, self.room // count).value(body) for p in points)
        return reduce(add, terms, fmpq(0)) if summed else reduce(_times, terms, fmpq(1))

    def _series(self, term: Term) -> Value:
        found = summand_parts(term)
        if found is None:
            return self._recurrent(term)
        groups: list[tuple[Term, int, Value]] = []
        for (ratio, k), c in found.items():
            value = self.value(Term("soft", (c,)))
            self.value(Term("soft", (ratio,)))
            twins = [g for g in groups if g[1] == k and self._order(g[0], ratio) == 0]
            groups = [g for g in groups if g not in twins]
            groups.append((ratio, k, reduce(add, (g[2] for g in twins), value)))
        result = fmpq(0)
        for ratio, k, value in groups:
            if self._order(abs(ratio), number(1)) < 0:
                result = add(result, multiply(value, self.value(moments(ratio, k)[k])))
            elif sign(value):
                raise Undefined("the series diverges", term)
        return result

    def _recurrent(self, term: Term) -> Value:
        """Some first terms, and then a tail in which each is a rational multiple of the last."""
        body, index, low, _ = term.args
        first, values = self._integer(low), {}
        for name in body.free - index.free:
            if not isinstance(value := self.value(symbol(name)), fmpq):
                raise Undecided("a series has an irrational parameter")
            values[name] = number(Fraction(int(value.p), int(value.q)))
        closed = unfold(substitute(body, values))
        for start in (max(first, 0) + lead for lead in (8, 64, 512, 4096)):
            lead = Evaluation({index.value: fmpq(start)}, self.exact).value(closed)
            if law := recurrence(closed, index, start):
                head = self.value(Term("sum", (closed, index, low, number(start - 1))))
                if lead == 0 or law.converges:
                    return head if lead == 0 else add(head, multiply(lead, law.tail()))
                sign(lead)  # it must surely not be 0
                raise Undefined("the series diverges", term)
        if (power := power_law(closed, index.value)) is not None:
            return self._zeta(term, closed, *power)
        if body.op != "+":
            raise Undecided("the terms of a series have no rational ratio")
        parts = (Term("soft", (Term("sum", (part, *term.args[1:])),)) for part in body.args)
        return reduce(add, map(self.value, parts))

    def _integral(self, term: Term) -> Value:
        if ctx.prec > MOST_BITS:
            raise TooLong(f"quadrature stops at {MOST_BITS} bits")
        if any(end in INFINITIES for end in term.args[2:]):
            raise TooLong("quadrature needs a bounded range")
        found = (
            quadrature(term, lambda part: ball(self.value(part)))
            if term.free
            else _number(term, ctx.prec)
        )
        if not found.is_finite():
            raise TooLong("an integrand may be unbounded or undefined")
        return found

    def _zeta(self, term: Term, body: Term, line: Term, exponent: Term) -> Value:
        """Hurwitz's function gives the sum of a power of a rising line."""
        here, later = (
            Evaluation({term.args[1].value: fmpq(self._integer(term.args[2]) + k)}) for k in (0, 1)
        )
        start, s = here.value(line), multiply(here.value(exponent), fmpq(-1))
        slope, lead = subtract(later.value(line), start), here.value(body)
        if min(sign(start), sign(slope)) <= 0 or not sign(lead):
            raise Undecided("the terms of a series have no rational ratio")
        if sign(subtract(s, fmpq(1))) <= 0:
            raise Undefined("the series diverges", term)
        a = ball(start) / ball(slope)
        return ball(lead) * a ** ball(s) * ball(s).zeta(a)

    def _first(self, term: Term) -> Value:
        condition, n, low = term.args
        start, count = self._integer(Term("ceil", (low,))), min(limits.SUM_TERMS, self.room)
        for k in range(start, start + count):
            room = max(self.room // (k - start + 2), 1)
            if Evaluation({**self.point, n.value: fmpq(k)}, self.exact, room).meets(condition):
                return fmpq(k)
        raise TooLong(f"none of the first {count} integers meets the condition")

    def _root(self, term: Term) -> Value:
        terms = polynomial(term.args[0], term.args[1].value)
        values = [self.value(t) for t in (*term.args[2:], *(terms or ()))]
        if not terms or not all(isinstance(c, fmpq) for c in values[2:]):
            return self._zero(term)
        low, high, poly = *values[:2], fmpq_poly(values[2:]).numer()
        for root in real_roots(poly) if not poly.is_zero() else ():
            if sign(subtract(root.plain, low)) > 0 and sign(subtract(high, root.plain)) > 0:
                return root.plain if self.exact or root.degree == 1 else root.ball()
        raise Undefined("no least root lies in the interval", term)

    def _zero(self, term: Term) -> Value:
        body, y, low, high = term.args
        ends = (_plain(self.value(end)) for end in (low, high))
        if self._order(low, high) >= 0:
            raise Undefined("no root lies in the interval", term)
        try:
            found = least_zero(self._curve(y), body, *ends)
        except Undecided as error:  # most likely a pole or a double root, and no rounding
            raise TooLong(str(error)) if ctx.prec > 256 else error from None
        if found is None:
            raise Undefined("no root lies in the interval", term)
        return found

    def _curve(self, variable: Term) -> Curve:
        spare = iter(range(10 * limits.ROOT_PIECES + ctx.prec))

        def value(term: Term, at: Number) -> Number | None:
            if next(spare, None) is None:
                raise TooLong("a root takes too many evaluations")
            point = {**self.point, variable.value: at}
            with suppress(Undefined):
                return _plain(Evaluation(point, room=self.room).value(term))
            return None

        return Curve(variable.value, value)

    def _near(self, formula: Term, x: Term, centre: Term) -> bool:
        """It can be shown to hold, on a small ball, but never to fail."""
        around = ball(self.value(centre)) + arb(0, arb(2) ** -(ctx.prec // 2))
        if not Evaluation({**self.point, x.value: around}, room=self.room).meets(formula):
            raise Undecided("a root may have no derivative here")
        return True

    def _steep(self, formula: Term) -> bool:
        """Only the `forall` in a root's derivative is evaluated: that a slope is never 0."""
        y, given = formula.args[1], with_bodies(formula.args[0], self.point)
        parts = [part for side in given.args for part in side.args] if given.op == "->" else []
        if [part.op for part in parts] == ["<", "<=", "!=", "defined"]:
            low, high, slope, body = (
                parts[0].args[0],
                parts[1].args[1],
                *(p.args[0] for p in parts[2:]),
            )
            shape = Implies((low < y) & (y <= high), Ne(slope, 0) & defined(body))
            if given is shape and y.value not in low.free | high.free:
                start, last = _plain(self.value(low)), ball(self.value(high))
                stop = (last + abs(last - start) * arb(2) ** -40).upper()
                if start < stop and is_steep(self._curve(y), body, slope, start, stop):
                    return True
        raise Undecided("a formula about all values needs a proof")


def _plain(value: Value) -> Number:
    return value.ball() if isinstance(value, Algebraic) else value


@lru_cache(maxsize=256)
def _number(integral: Term, precision: int) -> arb:
    """An integral without symbols. The search meets it again in each subgoal."""
    evaluation = Evaluation({})
    return quadrature(integral, lambda part: ball(evaluation.value(part)))


def _unique_integer(rounded: arb) -> fmpz:
    whole = rounded.unique_fmpz() if abs(rounded) < arb(2) ** EXACT_BITS else None
    if whole is None:
        raise Undecided("a number is too close to an integer to round")
    return whole


def attempts(bits: int = 128) -> Iterator[tuple[int, bool]]:
    """Precisions to try in turn, each with whether to use algebraic numbers."""
    yield from ((bits, False), (4 * bits, False), (4 * bits, True), (64 * bits, False))


def decided(point: Point, question: Callable[[Evaluation], Result], bits: int = 128) -> Result:
    """The answer to a question about a point, with as much effort as it takes."""
    values = {name: unfold(term) for name, term in point.items()}
    for precision, exact in attempts(bits):
        try:
            with ctx.workprec(precision):
                return question(Evaluation(values, exact))
        except TooLong:
            raise
        except Undecided as error:
            last = error
    raise last


def meets(formula: Term, point: Point) -> bool:
    """The formula is defined and true at the point. Raises `Undecided` if it cannot tell."""
    return decided(point, lambda evaluation: evaluation.meets(unfold(formula)))
