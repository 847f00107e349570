"""The value of a term at a point: in rationals, in Arb balls, or in algebraic numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial, reduce
from itertools import repeat
from typing import TypeVar

from flint import arb, ctx, fmpq, fmpz

from derive.check.functions.bodies import with_bodies
from derive.check.meaning import roots, sums
from derive.check.meaning.calculus import INFINITIES
from derive.check.meaning.quadrature import MOST_BITS, quadrature
from derive.check.meaning.translate import Translation, translated
from derive.check.meaning.unfolding import INDEXED, NESTED_TERMS, unfold
from derive.check.meaning.values import (
    TooLong,
    Undefined,
    Value,
    add,
    ball,
    extreme,
    integer_power,
    multiply,
    negated,
    power,
    rounded,
    sign,
    subtract,
)
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.angles import Angles
from derive.check.polynomials.polynomial import TooLarge
from derive.core import limits
from derive.core.operators import COMPARISONS
from derive.core.statement import Point
from derive.core.term import ONE, ZERO, Term, substitute
from derive.core.unknowns import CALLS, has_calls

Result = TypeVar("Result")
_MANY_STEPS = f"a root takes more than {limits.ROOT_STEPS} operations"


class Evaluation:
    """Values of unfolded terms at the current Arb precision. With `exact`, radicals and roots
    are algebraic numbers, which is slower but can recognise an equality. A sum may have `room`
    terms, which it shares out among them for the sums inside. A root has some `steps`, which it
    shares with those inside.
    """

    def __init__(
        self,
        point: Mapping[str, Term | Value],
        exact: bool = False,
        room: int = NESTED_TERMS,
        steps: Iterator[bool] | None = None,
    ) -> None:
        self.point, self.exact, self.room, self.steps = point, exact, room, steps
        self._values: dict[Term, Value] = {}
        self._faults: dict[Term, tuple[str, Term]] = {}
        self._outer: tuple[str, Evaluation] | None = None

    def at(self, x: Term, value: Value, room: int | None = None) -> Evaluation:
        """For the body of a binder. What does not hold `x` is computed here, once."""
        inner = Evaluation(
            {**self.point, x.value: value}, self.exact, room or self.room, self.steps
        )
        inner._outer = x.value, self
        return inner

    def _counted(self, search: Callable[..., Result], *terms: Term) -> Result:
        """A search by subdivision, which needs no algebraic numbers."""
        steps = self.steps or repeat(True, limits.ROOT_STEPS)
        try:
            return search(Evaluation(self.point, False, self.room, steps), *terms)
        except Undecided:
            if next(steps, False):
                raise
            raise TooLong(_MANY_STEPS) from None

    def truth(self, formula: Term) -> bool:
        op, args = formula.op, formula.args
        if op in COMPARISONS:
            return self.order(*args) in formula.operator.signs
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
            return self._counted(roots.holds_near, *args)
        if op == "forall":
            return self._counted(roots.holds_throughout, with_bodies(args[0], self.point), args[1])
        if op in ("true", "false"):
            return op == "true"
        raise Undecided(f"no rule gives the truth of `{op}`")

    def meets(self, formula: Term) -> bool:
        """The formula is defined and true."""
        try:
            return self.truth(formula)
        except Undefined:
            return False

    def order(self, left: Term, right: Term) -> int:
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
        if self._outer and self._outer[0] not in term.free:
            return self._outer[1].value(term)
        if term not in self._values:
            if term in self._faults:
                raise Undefined(*self._faults[term])
            if self.steps and not next(self.steps, False):
                raise TooLong(_MANY_STEPS)
            try:
                value = self._compute(term)
            except Undefined as error:
                self._faults[term] = error.cause, error.term
                raise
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
            return sums.indexed(self, term)
        if op == "root":
            found = roots.polynomial_root(self, term)
            return self._counted(roots.any_root, term) if found is None else found
        if op == "first":
            return roots.least_integer(self, term)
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
            return negated(u)
        if op == "/":
            if self.order(term.args[1], ZERO) == 0:
                raise Undefined("division by zero", term)
            return multiply(u, integer_power(others[0], -1))
        if op in ("^", "sqrt"):
            return power(term, u, others[0] if others else fmpq(1, 2), self.exact)
        if op == "exp":
            return fmpq(1) if u == 0 else ball(u).exp()
        if op == "log":
            if self.order(term.args[0], ZERO) <= 0:
                raise Undefined("logarithm of a number that is not positive", term)
            return ball(u).log()
        if op in ("sin", "cos", "atan"):
            return fmpq(int(op == "cos")) if u == 0 else getattr(ball(u), op)()
        if op == "acos":
            if (edge := self.order(abs(term.args[0]), ONE)) > 0:
                raise Undefined("arc cosine of a number larger than 1 in size", term)
            return ball(u).acos() if edge else arb.pi() * int(sign(u) < 0)
        if op == "factorial":
            if (n := self.integer(term.args[0], "the number in a factorial", term)) < 0:
                raise Undefined("factorial of a negative number", term)
            return fmpq(fmpz.fac_ui(n)) if n <= 2 * limits.SUM_TERMS else arb(n + 1).gamma()
        if op in ("floor", "ceil"):
            return rounded(op, u)
        if op == "abs":
            return extreme("max", u, negated(u))
        if op in ("min", "max"):
            return reduce(partial(extreme, op), others, u)
        raise Undecided(f"no rule gives the value of `{op}`")

    def integer(self, term: Term, what: str, whole: Term | None = None) -> int:
        value = self.value(term)
        if isinstance(value, arb) and value.contains_integer():
            raise Undecided(f"{what} may be an integer")
        if not isinstance(value, fmpq) or value.q != 1:
            raise Undefined(f"{what} is not an integer", term if whole is None else whole)
        return int(value.p)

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


@lru_cache(maxsize=256)
def _number(integral: Term, precision: int) -> arb:
    """An integral without symbols. The search meets it again in each subgoal."""
    evaluation = Evaluation({})
    return quadrature(integral, lambda part: ball(evaluation.value(part)))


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
