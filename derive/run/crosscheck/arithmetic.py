"""Operations on the cross-check's numbers, with a note of each comparison that they take."""

from __future__ import annotations

from dataclasses import dataclass, field

from flint import fmpq
from mpmath import mp

from derive.run.crosscheck import intervals, jets, tails
from derive.run.crosscheck.intervals import (
    ONE,
    ZERO,
    Imprecise,
    Interval,
    Kink,
    Real,
    Undefined,
    Unknown,
    fitted,
)
from derive.run.crosscheck.jets import Jet, Number, Value


@dataclass
class Tally:
    """What an evaluation had to take on trust."""

    bits: int = 0  # numbers that cannot be told apart, and share this many, are taken as equal
    tied: bool = False  # that has happened
    estimated: bool = False  # a limit or a long sum was extrapolated
    steps: int = 0
    branches: list[int] = field(default_factory=list)  # the outcome of each comparison


class Arithmetic:
    trace: Tally

    def order(self, left: Value, right: Value) -> int:
        """The sign of `left - right`. A tie between functions may be a kink, so it is unknown."""
        if isinstance(left, float) or isinstance(right, float):
            a, b = (x if isinstance(x, float) else 0 for x in (left, right))
            found = (a > b) - (a < b)
        else:
            found = self._real_order(jets.base(left), jets.base(right))
        if found == 0 and (isinstance(left, Jet) or isinstance(right, Jet)):
            raise Kink("there may be no derivative here")
        self.trace.branches.append(found)
        return found

    def _real_order(self, a: Real, b: Real) -> int:
        if not isinstance(a, Interval) and not isinstance(b, Interval):
            return 0 if a == b else -1 if a < b else 1
        if (found := intervals.sign(a - b)) is not None:
            return found
        both = intervals.sign(a) and intervals.sign(b)
        if intervals.size(a - b) > mp.ldexp(intervals.size(a) if both else 1, -self.trace.bits):
            raise Imprecise("two numbers are too close to compare")
        self.trace.tied = True
        return 0

    def _sign(self, x: Number) -> int:
        return self.order(jets.base(x), ZERO)

    def _operation(self, op: str, u: Number, *others: Number) -> Number:
        if op in ("+", "*"):
            for other in others:
                u = fitted(u + other if op == "+" else u * other)
            return u
        if op == "/":
            if self._sign(others[0]) == 0:
                raise Undefined("division by zero")
            return u * jets.inverse(others[0])
        if op in ("^", "sqrt"):
            return self._power(u, others[0] if others else fmpq(1, 2))
        if op == "exp":
            return jets.exp(u)
        if op == "log":
            if self._sign(u) <= 0:
                raise Undefined("logarithm of a number that is not positive")
            return jets.log(u)
        if op in ("cos", "sin"):
            return jets.turn(u)[op == "sin"]
        if op in ("atan", "acos"):
            return jets.atan(u) if op == "atan" else self._acos(u)
        if op in ("factorial", "binomial"):
            return self._counted(u, *others)
        if op in ("floor", "ceil"):
            return self._floor(u) if op == "floor" else -self._floor(-u)
        if op not in ("min", "max", "abs"):
            raise Unknown(f"no rule gives the value of `{op}`")
        for other in others if op != "abs" else [-u]:
            u = u if (self.order(u, other) < 0) == (op == "min") else other
        return u

    def _acos(self, x: Number) -> Number:
        above, below = self.order(x, -ONE), self.order(x, ONE)
        if above < 0 or below > 0:
            raise Undefined("arc cosine of a number larger than 1 in size")
        if not above or not below:
            return ZERO if above else intervals.pi()
        return 2 * jets.atan(jets.power((ONE - x) * jets.inverse(ONE + x), fmpq(1, 2)))

    def _floor(self, x: Number) -> fmpq:
        plain = jets.base(x)
        if not isinstance(plain, Interval):
            whole = int(plain.floor())
        elif intervals.size(plain) < mp.ldexp(1, mp.prec - self.trace.bits):
            whole = int(mp.floor(intervals.bounds(plain)[1]))
            if self.order(plain, fmpq(whole - 1)) <= 0:
                raise Imprecise("a number is too close to an integer to round")
        else:
            raise Imprecise("a number is too large to round")
        self.order(x, fmpq(whole))
        self.trace.branches.append(whole)
        return fmpq(whole)

    def _whole(self, x: Real) -> int | None:
        if isinstance(x, Interval):
            floor = self._floor(x)
            return None if self.order(x, floor) else int(floor)
        return int(x.p) if x.q == 1 else None

    def _power(self, base: Number, exponent: Number) -> Number:
        if not isinstance(exponent, (Interval, Jet)) and exponent.q == 1:
            if exponent < 0 and self._sign(base) == 0:
                raise Undefined("division by zero")
            return jets.whole_power(base, int(exponent.p))
        side = self._sign(base)
        if side > 0:
            return jets.power(base, exponent)
        if isinstance(base, Jet) or isinstance(exponent, Jet):
            raise Kink("there may be no derivative here")
        if side == 0:
            if self._sign(exponent) < 0:
                raise Undefined("division by zero")
            return ZERO if self._sign(exponent) else ONE
        whole = self._whole(exponent)
        if whole is None:
            raise Undefined("root of a negative number")
        return jets.whole_power(base, whole)

    def _counted(self, *numbers: Number) -> Number:
        """A factorial, or with two numbers a binomial coefficient."""
        if any(isinstance(x, Jet) for x in numbers):
            raise Unknown("a factorial has no derivative")
        n, *lower = (self._whole(jets.base(x)) for x in numbers)
        if n is None or n < 0 or None in lower:
            raise Undefined("a factorial is of a natural number")
        if (k := next(iter(lower), None)) is None:
            return tails.factorial(n)
        self.trace.branches.append(int(0 <= k <= n))
        return tails.binomial(n, k) if 0 <= k <= n else ZERO
