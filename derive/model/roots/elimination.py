"""Real solutions of equations with parameters, by eliminating one unknown at a time.

A candidate is a proposal: whoever uses it must have the engine confirm it. A solution that exists
only where the parameters meet an equation of their own may be missed, and so is a continuum.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import sympy
from sympy import Expr

from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.functions import Ne, root, sqrt, total
from derive.core.term import ONE, Term
from derive.model.base.algebra import proves
from derive.model.base.factoring import degree, factors, square_part, tidy
from derive.model.base.symbolic import derivative
from derive.model.roots.cubic import isolate
from derive.search.context import Context

Interval = tuple[Term | None, Term | None]
Condition = tuple[Expr, str]  # a SymPy expression, and how it compares with 0


@dataclass(frozen=True)
class Candidate:
    """The `rational` values may hold the `algebraic` unknowns, which are set in their order.

    The solution is real and defined where the `conditions` hold.
    """

    rational: Mapping[Expr, Expr]
    algebraic: tuple[tuple[Term, Term], ...] = ()
    conditions: tuple[Condition, ...] = ()

    def reduced(self, expr: Expr) -> Expr:
        """A SymPy expression in the algebraic unknowns alone."""
        return expr.xreplace(self.rational)

    def completed(self, term: Term) -> Term:
        for unknown, value in self.algebraic:
            term = term.subs({unknown: value})
        return term

    def value(self, expr: Expr) -> Term:
        return self.completed(tidy(self.reduced(expr)))


@dataclass(frozen=True)
class Elimination:
    """`context` says where the unknowns lie, and a root with no closed form is sought in its
    unknown's interval. With `implicit`, a quadratic's root is kept as a root too. An equation in
    the `known` symbols alone is taken to hold.
    """

    context: Context
    intervals: Mapping[Expr, Interval]
    implicit: bool = False
    known: tuple[Expr, ...] = ()
    every: bool = False  # each root in turn, and not just one at which the sign changes

    def essential(self, equation: Expr, unknowns: Sequence[Expr]) -> list[Expr]:
        """The factors that hold an unknown, less some that are shown not to vanish."""
        top = [f for f, power in factors(equation)[1] if power > 0 and f.has(*unknowns)]
        kept: list[Expr] = []
        for place, factor in enumerate(sorted(top, key=lambda f: len(f.args)), 1):
            only = place == len(top) and not kept
            if only or not proves(self.context, Ne(from_sympy(factor), 0)):
                kept.append(factor)
        return kept

    def solve(self, equations: Sequence[Expr], unknowns: Sequence[Expr]) -> Iterator[Candidate]:
        equations = [e for e in equations if not self._settled(e, unknowns)]
        if not equations or not unknowns:
            if not equations and not unknowns:
                yield Candidate({})
            return
        first, *rest = sorted(equations, key=lambda e: _difficulty(e, unknowns))
        for factor in self.essential(first, unknowns):
            yield from self._branch(factor, rest, unknowns)

    def _settled(self, equation: Expr, unknowns: Sequence[Expr]) -> bool:
        content, powers = factors(equation)
        top = [f for f, power in powers if power > 0]
        given = any(f.has(*self.known) for f in top) and not any(f.has(*unknowns) for f in top)
        return content == 0 or given

    def _branch(
        self, factor: Expr, rest: list[Expr], unknowns: Sequence[Expr]
    ) -> Iterator[Candidate]:
        present = [x for x in unknowns if factor.has(x)]
        linear = [x for x in present if _degree(factor, x) == 1]
        if linear:
            x = min(linear, key=lambda x: sympy.count_ops(derivative(factor, x)))
            yield from self._linear(factor, x, rest, [y for y in unknowns if y != x])
        elif len(present) == 1:
            x = present[0]
            for value, conditions in self._roots(factor, x):
                for inner in self.solve(rest, [y for y in unknowns if y != x]):
                    named = (*inner.algebraic, (from_sympy(x), value))
                    yield Candidate(inner.rational, named, conditions + inner.conditions)
        elif (lower := self._lowered(factor, rest, present)) is not None:
            yield from self.solve(lower, unknowns)
        else:
            yield from self._fallback([factor, *rest], unknowns)

    def _lowered(self, factor: Expr, rest: list[Expr], present: list[Expr]) -> list[Expr] | None:
        """The same equations, with one replaced by its remainder on division by this one."""
        for (place, other), x in product(enumerate(rest), present):
            top = sympy.Mul(*self.essential(other, present))
            own, its = _degree(factor, x), _degree(top, x)
            if own and its and own <= its:
                lead = from_sympy(sympy.Poly(factor, x).LC())
                if proves(self.context, Ne(lead, 0)):
                    return [factor, *rest[:place], sympy.prem(top, factor, x), *rest[place + 1 :]]
        return None

    def _linear(
        self, factor: Expr, x: Expr, rest: list[Expr], others: list[Expr]
    ) -> Iterator[Candidate]:
        slope, constant = derivative(factor, x), factor.xreplace({x: sympy.S.Zero})
        for inner in self.solve([e.xreplace({x: -constant / slope}) for e in rest], others):
            if factors(inner.reduced(slope))[0] != 0:
                values = {**inner.rational, x: inner.reduced(-constant / slope)}
                steep = (inner.reduced(slope), "!=")
                yield Candidate(values, inner.algebraic, (*inner.conditions, steep))
        if slope.has(*others):
            yield from self.solve([slope, constant, *rest], [x, *others])

    def _roots(self, factor: Expr, x: Expr) -> Iterator[tuple[Term, tuple[Condition, ...]]]:
        """Each real root of an equation in one unknown, with the conditions for it to exist."""
        highest, y = _degree(factor, x), from_sympy(x)
        low, high = self.intervals.get(x, (None, None))
        bounded = low is not None and high is not None
        if highest is None:
            yield from ((s[x], ()) for s in _closed_forms([factor], [x]))
        elif highest == 2 and not (self.implicit and bounded):
            yield from self._quadratic(*sympy.Poly(factor, x).all_coeffs())
        elif all(c.is_Rational for c in sympy.Poly(factor, x).coeffs()):
            yield from ((found, ()) for found in isolate(from_sympy(factor), y))
        else:
            leading, *lower = sympy.Poly(factor, x).all_coeffs()
            sizes = (abs(tidy(c / leading)) for c in lower if c != 0)
            reach = total((ONE, *sizes))  # Cauchy's bound
            ends = (-reach if low is None else low, reach if high is None else high)
            polynomial, (start, stop) = in_powers(factor, x), ends
            if self.every:
                for _ in lower:
                    yield (start := root(polynomial, y, start, stop)), ()
                return
            change = sympy.Mul(*(factor.xreplace({x: to_sympy(end)}) for end in ends))
            yield root(polynomial, y, start, stop), ((change, "<"),)

    def _quadratic(self, a: Expr, b: Expr, c: Expr) -> Iterator[tuple[Term, tuple[Condition, ...]]]:
        """Squares are taken out of the radical: their sign only swaps the two roots.

        Where the leading coefficient vanishes, the root is that of the linear equation.
        """
        outside, inside = square_part((b**2 - 4 * a * c) / (4 * a**2))
        conditions = (a, "!="), (inside, ">=")
        radical = sqrt(tidy(inside)) if outside == 1 else tidy(outside) * sqrt(tidy(inside))
        yield (-radical if b == 0 else tidy(-b / (2 * a)) - radical), conditions
        yield (radical if b == 0 else tidy(-b / (2 * a)) + radical), conditions
        if b != 0 and not proves(self.context, Ne(from_sympy(a), 0)):
            yield tidy(-c / b), ((a, "="), (b, "!="))

    def _fallback(self, equations: list[Expr], unknowns: Sequence[Expr]) -> Iterator[Candidate]:
        for found in _closed_forms(equations, unknowns):
            yield Candidate({}, tuple((from_sympy(x), found[x]) for x in unknowns))


def in_powers(polynomial: Expr, x: Expr) -> Term:
    """A polynomial in falling powers of `x`, each coefficient factored."""
    y, whole = from_sympy(x), None
    for (power,), coefficient in sympy.Poly(polynomial, x).terms():
        parts = sympy.Add.make_args(coefficient)
        negative = 2 * sum(p.could_extract_minus_sign() for p in parts) > len(parts)
        size = -coefficient if negative else coefficient
        monomial = y**power if power > 1 else y
        part = tidy(size) if not power else monomial if size == 1 else tidy(size) * monomial
        part = -part if negative else part
        whole = part if whole is None else whole + part
    return whole if whole is not None else tidy(polynomial)


def _degree(factor: Expr, x: Expr) -> int | None:
    return degree(factor, x) if factor.is_polynomial(x) else None


def _difficulty(equation: Expr, unknowns: Sequence[Expr]) -> tuple[int, int, int]:
    """Equations that are linear in some unknown come first, then those with few unknowns."""
    parts = [f for f, power in factors(equation)[1] if power > 0 and f.has(*unknowns)]
    hard = sum(all(_degree(f, x) != 1 for x in unknowns) for f in parts)
    held = sum(any(f.has(x) for f in parts) for x in unknowns)
    return hard, held, sum(len(f.args) for f in parts)


def _closed_forms(equations: list[Expr], unknowns: Sequence[Expr]) -> Iterator[dict[Expr, Term]]:
    """SymPy's isolated solutions, where the statement language can say them."""
    powers = (power for equation in equations for power in equation.atoms(sympy.Pow))
    # SymPy's check is slow, and it is radicals and systems that bring false solutions.
    doubt = len(equations) > 1 or any(not power.exp.is_Integer for power in powers)
    try:
        solutions = sympy.solve(equations, list(unknowns), dict=True, check=doubt)
    except NotImplementedError:
        return
    for found in solutions:
        if set(found) == set(unknowns) and not any(v.has(*unknowns) for v in found.values()):
            try:
                yield {x: from_sympy(found[x]) for x in unknowns}
            except ValueError:
                continue
