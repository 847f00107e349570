"""Where a range of integration must be cut: at kinks, jumps and poles."""

import math
from collections.abc import Iterator

from derive.check.goal import assuming
from derive.check.integration import inside
from derive.check.meaning.calculus import INFINITIES, is_natural
from derive.core.functions import Max, Min, Ne, constant, defined
from derive.core.operators import COMPARISONS
from derive.core.statement import Statement
from derive.core.term import Term, number, rewrite, substitute
from derive.search.analysis.asking import crossings, holds
from derive.search.base.shapes import subterms
from derive.search.methods.prover import Prover


class Range:
    """The variable `t` strictly between two ends, which are in order if `upward`."""

    def __init__(self, prover: Prover, goal: Statement, t: Term, a: Term, b: Term) -> None:
        self.prover, self.goal, self.t, self.a, self.b = prover, goal, t, a, b
        self.upward = self.outside(a <= b)
        ends = (a, b) if self.upward else (Min(a, b), Max(a, b))
        self.region = assuming(goal, *inside(t, *ends))

    def outside(self, formula: Term) -> bool:
        return holds(self.prover, self.goal, formula)

    def throughout(self, formula: Term) -> bool:
        return holds(self.prover, self.region, formula)

    def resolved(self, f: Term) -> Term:
        """The function, with each choice made that is the same throughout."""
        for part in subterms(f):
            if self.t.value in part.free and (chosen := self._chosen(part)) is not None:
                return self.resolved(rewrite(f, part, chosen))
        return f

    def _chosen(self, part: Term) -> Term | None:
        op, args = part.op, part.args
        if op in ("abs", "min", "max"):
            options = (args[0], -args[0]) if op == "abs" else args
            for best in options:
                gaps = (u - best if op == "min" else best - u for u in options if u is not best)
                if all(self.throughout(gap >= 0) for gap in gaps):
                    return best
        elif op in ("if", "guard"):
            branches = zip((args[0], ~args[0]), args[1:], strict=False)
            return next((branch for when, branch in branches if self.throughout(when)), None)
        elif op == "soft":
            return args[0]
        elif part.operator.rounds and (k := self._least(args[0])) is not None:
            steady = self.throughout((k < args[0]) & (args[0] < k + 1))
            return number(k + (op == "ceil")) if steady else None
        return None

    def _least(self, u: Term) -> int | None:
        """The floor of the smaller end value of a monotone term."""
        ends = [constant(substitute(u, {self.t.value: end})) for end in (self.a, self.b)]
        known = [value for value in ends if value is not None]
        return math.floor(min(known)) if len(known) == 2 else None

    def cut(self, f: Term) -> Term | None:
        """A place in the closed range at which a resolved function may change or be undefined."""
        for gap in dict.fromkeys(self._gaps(f)):
            if self.t.value in gap.free and not self.throughout(Ne(gap, 0)):
                for place in crossings(self.region, gap, self.t):
                    if self.outside(defined(place)) and not self.throughout(Ne(self.t, place)):
                        return self._clamped(place)
        return None

    def _gaps(self, f: Term) -> Iterator[Term]:
        for part in subterms(f):
            op, args = part.op, part.args
            if op in ("abs", "log", "sqrt") or (op == "^" and not is_natural(args[1])):
                yield args[0]
            elif op == "/":
                yield args[1]
            elif op in (*COMPARISONS, "min", "max"):
                yield from (u - v for k, u in enumerate(args) for v in args[:k])
            elif part.operator.rounds and (k := self._least(args[0])) is not None:
                yield args[0] - (k + 1)

    def _clamped(self, place: Term) -> Term:
        if self.a not in INFINITIES and not self.outside(self.a <= place):
            place = Max(place, self.a)
        if self.b not in INFINITIES and not self.outside(place <= self.b):
            place = Min(place, self.b)
        return place
