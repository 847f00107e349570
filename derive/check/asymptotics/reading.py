"""An unfolded term as a germ: a function of `y` that is defined from some point on."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import floor

from derive.check.asymptotics.expansions import Series
from derive.check.asymptotics.germs import Germs, Nowhere, Unclear
from derive.check.meaning.calculus import finite
from derive.check.meaning.series import closed_form
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import constant, pi, sin, sqrt
from derive.core.operators import COMPARISONS
from derive.core.term import Term, fresh, number, symbol

HALF = Fraction(1, 2)


class Reading:
    """With `whole`, terms hold `y` only as `floor(y)`, which is then the germs' variable.

    What oscillates is read as a constant that holds the sine or cosine of a new symbol, a phase.
    A sign that holds at every phase does so uniformly, since a period is compact.
    """

    def __init__(
        self, y: Term, whole: bool, taken: set[str], holds: Callable[[Term], bool], length: int
    ) -> None:
        self.y, self.whole, self.taken = y, whole, taken
        self.germs = Germs(holds, length)
        self.number = self.germs.number
        self.constants: dict[Term, None] = {}  # the caller must show that they are defined
        self.phases: dict[object, str] = {}
        self._done = {Term("floor", (y,)) if whole else y: self.germs.variable}

    def germ(self, term: Term) -> Ratio:
        if term not in self._done:
            varies = self.y.value in term.free
            if not varies:
                self.constants[term] = None
            self._done[term] = self._varying(term) if varies else self._constant(term)
        return self._done[term]

    def truth(self, formula: Term) -> bool:
        """From some point on."""
        op, args = formula.op, formula.args
        if self.y.value not in formula.free:
            for truth, question in ((True, formula), (False, ~formula)):
                if self.germs.holds(question):
                    return truth
        elif op in COMPARISONS:
            return (
                self.germs.sign(self.germ(args[0]) - self.germ(args[1])) in formula.operator.signs
            )
        elif op in ("and", "or"):
            return (all if op == "and" else any)(map(self.truth, args))
        elif op == "not":
            return not self.truth(args[0])
        elif op == "defined":
            try:
                self.germ(args[0])
            except Nowhere:
                return False
            return True
        raise Unclear("a condition does not settle")

    def _constant(self, term: Term) -> Ratio:
        op, args = term.op, term.args
        if not finite(term):
            raise Unclear("a constant may be infinite")
        if op == "num":
            return self.number(term.value)
        if op in ("+", "*", "neg"):
            return _arithmetic(op, list(map(self._constant, args)))
        if op == "/" and not (divisor := self._constant(args[1])).top.is_zero():
            return self._constant(args[0]) * divisor**-1
        if op == "^" and (times := constant(args[1])) in range(1, 13):
            return self._constant(args[0]) ** int(times or 0)
        return self.germs.constant(term)

    def _varying(self, term: Term) -> Ratio:
        op, args, germs = term.op, term.args, self.germs
        if op == "if":
            return self.germ(args[1] if self.truth(args[0]) else args[2])
        if op == "guard":
            if not self.truth(args[0]):
                raise Nowhere("a condition of the formula fails")
            return self.germ(args[1])
        inner = args[0] if op == "soft" else closed_form(term) if op == "sum" else None
        if inner is not None:
            try:
                return self.germ(inner)
            except Nowhere:
                raise Unclear("there is no formula for the value") from None
        if not (term.operator.strict and args):
            raise Unclear(f"`{op}` has no expansion")
        u, *others = values = list(map(self.germ, args))
        if op in ("+", "*", "neg"):
            return _arithmetic(op, values)
        if op in ("min", "max", "abs"):
            for other in others if op != "abs" else [-u]:
                u = u if (germs.sign(u - other) < 0) == (op == "min") else other
            return u
        rules: dict[str, Callable[..., Ratio]] = {
            "/": lambda a, b: a * self._power(b, self.number(-1)),
            "^": self._power,
            "sqrt": lambda a: self._power(a, self.number(HALF)),
            "exp": germs.exp,
            "log": germs.log,
            "floor": self._floor,
            "ceil": lambda a: -self._floor(-a),
            "cos": lambda a: self._turn(a)[0],
            "sin": lambda a: self._turn(a)[1],
            "atan": self._atan,
            "acos": self._acos,
            "factorial": self._factorial,
        }
        if op not in rules:
            raise Unclear(f"`{op}` has no expansion")
        return rules[op](*values)

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        germs, fixed = self.germs, exponent.constant
        if fixed is not None and fixed.denominator == 1:
            if fixed < 0 and not germs.leading(base):
                raise Nowhere("division by zero")
            return base ** int(fixed)
        sign = germs.sign(base)
        if sign > 0 or (sign < 0 and fixed is not None):
            return germs.exp(exponent * germs.log(base))
        if sign == 0 and germs.sign(exponent) > 0:
            return self.number(0)
        if sign < 0 and self._is_integer(exponent):
            return self._turn(exponent * germs.constant(pi()))[0] * self._power(-base, exponent)
        raise Unclear("a power may be undefined")

    def _is_integer(self, u: Ratio) -> bool:
        """A polynomial in the variable, whose reciprocal is the first generator."""
        top, bottom = Poly(u.top), Poly(u.bottom)
        plain = u.bottom.coeffs() == [1] and {*top.variables, *bottom.variables} <= {0}
        return plain and top.degrees[0] <= bottom.degrees[0] and (self.whole or u.bottom.is_one())

    def _phase(self, key: object) -> Term:
        name = fresh("theta", self.taken.union(self.phases.values()))
        return symbol(self.phases.setdefault(key, name))

    def _floor(self, u: Ratio) -> Ratio:
        germs = self.germs
        if (fixed := u.constant) is not None:
            return self.number(floor(fixed))
        large = germs.split(u, level)[0] if (level := germs.level(u)) else u
        if not large.top.is_zero() and self._is_integer(large):
            return large + self._floor(u - large)
        if (near := constant(germs.limit(u))) is not None:
            below = near.denominator == 1 and germs.sign(u - self.number(near)) < 0
            return self.number(floor(near) - below)
        return u - germs.constant((1 + sin(self._phase(("floor", u.key)))) / 2)

    def _turn(self, u: Ratio) -> tuple[Ratio, Ratio]:
        """The cosine and the sine."""
        germs = self.germs
        if (level := germs.level(u)) is None:
            return germs.at_constant("cos", u), germs.at_constant("sin", u)
        large, middle, rest = germs.split(u, level)
        c, s = self._turn(middle)
        parts = [[germs.near_zero(f, u - large - middle, level, rest) for f in ("cos", "sin")]]
        if not self._is_integer(large * (self.number(2) * germs.constant(pi())) ** -1):
            phase = self._phase(large.key)
            parts.append([germs.constant(Term(f, (phase,))) for f in ("cos", "sin")])
        for d, t in parts:
            c, s = c * d - s * t, s * d + c * t
        return c, s

    def _atan(self, u: Ratio) -> Ratio:
        germs = self.germs
        if (level := germs.level(u)) is None:
            return germs.at_constant("atan", u)
        large, middle, _ = germs.split(u, level)
        if sign := germs.sign(large):
            return self.number(sign * HALF) * germs.constant(pi()) - self._atan(u**-1)
        small = (u - middle) * (self.number(1) + u * middle) ** -1
        rest = germs.near_zero("atan", small, level, germs.split(small, level)[2])
        return self._atan(middle) + rest

    def _acos(self, u: Ratio) -> Ratio:
        one = self.number(1)
        tangent = u * (one + self._power(one - u * u, self.number(HALF))) ** -1
        return self.number(HALF) * self.germs.constant(pi()) - self.number(2) * self._atan(tangent)

    def _factorial(self, n: Ratio) -> Ratio:
        """Stirling's series, whose next term has the power -3."""
        germs, level = self.germs, self.germs.level(n)
        if level is None or not self._is_integer(n) or germs.sign(n) < 0:
            raise Unclear("a factorial does not grow")
        first = germs.expand((self.number(12) * n) ** -1, level)
        beyond = Series((), germs.series.power(first, 3).least)
        rest = germs.expanding(
            ("factorial", n.key), level, lambda: germs.series.total([first, beyond])
        )
        size = germs.exp((n + self.number(HALF)) * germs.log(n) - n) * germs.exp(rest)
        return size * germs.constant(sqrt(number(2) * pi()))


def _arithmetic(op: str, values: list[Ratio]) -> Ratio:
    return (
        -values[0] if op == "neg" else reduce(Ratio.__add__ if op == "+" else Ratio.__mul__, values)
    )
