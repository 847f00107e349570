"""An integral over a bounded range as a ball, by Arb's quadrature with its rigorous error bound."""

from collections.abc import Callable
from functools import cache, reduce
from operator import add, mul

from flint import acb, arb, ctx

from derive.check.polynomials.algebraic import Undecided
from derive.core.functions import constant
from derive.core.operators import INEQUALITIES
from derive.core.term import Term

PILOT_BITS = 32  # enough to show quickly that an integrand has no bound
GUARD_BITS = 56  # of the working precision, at which the quadrature does not aim
MOST_BITS = 1_200
MOST_POINTS = 10_000  # at which one integrand is evaluated
NO_BOUND = acb(arb.nan(), arb.nan())


class Integrand:
    """A term on a complex box. Each sign that its definition needs is that of a real part
    throughout the box, so that it is analytic there and is the real function on the real line.
    Unless `analytic`, the box is real, and it may hold a kink or a jump.
    """

    def __init__(self, x: Term, box: acb, analytic: bool, outer: Callable[[Term], arb]) -> None:
        self.x, self.analytic, self.outer = x, analytic, outer
        self._values = {x: box}

    def __call__(self, term: Term) -> acb:
        if term not in self._values:
            value = self._compute(term) if self.x.value in term.free else acb(self.outer(term))
            if not value.is_finite():
                raise Undecided("a ball has grown without bound")
            self._values[term] = value
        return self._values[term]

    def _compute(self, term: Term) -> acb:
        op, args = term.op, term.args
        if op == "if" and args[0].op in INEQUALITIES:
            gap = self(args[0].args[0]) - self(args[0].args[1])
            return self._chosen(gap if 1 in args[0].operator.signs else -gap, *args[1:])
        if op in ("min", "max", "abs"):
            rest = -args[0] if op == "abs" else Term(op, args[1:]) if len(args) > 2 else args[-1]
            gap = self(args[0]) - self(rest)
            return self._chosen(-gap if op == "min" else gap, args[0], rest)
        if not term.operator.strict:
            raise Undecided(f"quadrature has no rule for `{op}`")
        u, *others = map(self, args)
        if op in ("+", "*"):
            return reduce(add if op == "+" else mul, others, u)
        if op in ("neg", "/"):
            return u / others[0] if others else -u
        if op == "^" and (times := constant(args[1])) is not None and times.denominator == 1:
            return u ** int(times)
        if op in ("exp", "sin", "cos") or (op == "atan" and abs(u.imag) < 1):
            return getattr(u, op)()
        if op == "^" and u.real > 0:
            return (u.log() * others[0]).exp()
        if (op in ("log", "sqrt") and u.real > 0) or (op == "acos" and abs(u.real) < 1):
            return getattr(u, op)()
        if term.operator.rounds:
            steady = u.real.floor().is_exact() and not u.real.contains_integer()
            if steady or not self.analytic:
                return acb(getattr(u.real, op)())
        raise Undecided(f"`{op}` may be undefined or not analytic")

    def _chosen(self, gap: acb, above: Term, below: Term) -> acb:
        if gap.real > 0 or gap.real < 0:
            return self(above if gap.real > 0 else below)
        if self.analytic:
            raise Undecided("a branch changes")
        return acb(self(above).real.union(self(below).real))


def quadrature(term: Term, outer: Callable[[Term], arb]) -> arb:
    """`outer` gives the values of the terms that do not vary."""
    body, x, *ends = term.args
    if any(t.operator.binds and x.value in t.free for t in body.walk()):
        raise Undecided("quadrature does not look inside a sum or an integral")
    (low, high), precision = map(outer, ends), ctx.prec

    def along(share: acb, analytic: bool) -> acb:
        try:
            return Integrand(x, low + share * (high - low), analytic, known)(body)
        except Undecided:
            return NO_BOUND

    @cache
    def known(part: Term) -> arb:
        with ctx.workprec(precision):
            return outer(
                Term("soft", (part,))
            )  # one that is undefined may lie in a branch not taken

    with ctx.workprec(PILOT_BITS):
        found = acb.integral(along, 0, 1, abs_tol=arb(2) ** 999, eval_limit=MOST_POINTS // 4)
    if found.is_finite():
        aim, effort = arb(2) ** (GUARD_BITS - precision), min(20 * precision, MOST_POINTS)
        found = acb.integral(
            along, 0, 1, rel_tol=aim, abs_tol=aim, eval_limit=effort, use_heap=True
        )
    return found.real * (high - low)
