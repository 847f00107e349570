"""Terms that change their formula at thresholds of the level."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy
from sympy import Expr

from derive.check.meaning.unfolding import unfold
from derive.core.errors import brief
from derive.core.functions import And, Piecewise, ceil, conjuncts, constant, floor, guard, total
from derive.core.operators import TURNED
from derive.core.term import COMPARISONS, FALSE, TRUE, ZERO, Term, number, substitute, symbol
from derive.model.base.algebra import proves
from derive.model.base.limited import Limited
from derive.model.base.symbolic import Algebra, derivative, opened
from derive.model.chains.exact.field import Uncovered
from derive.search.context import Context

UNDEFINED = guard(FALSE, ZERO)


@dataclass(frozen=True)
class Level:
    """`anchor + offset`, where the anchor is 0 or a symbolic threshold.

    A level that is `far` stands for any of those well above its anchor and below the next one.
    """

    anchor: Term
    offset: int
    far: bool = False

    @staticmethod
    def of(term: Term) -> Level:
        if term.op == "sym":
            return Level(term, 0)
        if (fixed := constant(term)) is not None:
            return Level(ZERO, int(fixed))
        if term.op == "neg":
            return Level(ZERO, -Level.of(term.args[0]).offset)
        parts = list(map(Level.of, term.args))
        return Level(total(part.anchor for part in parts), sum(part.offset for part in parts))

    def __add__(self, step: int) -> Level:
        return replace(self, offset=self.offset + step)

    def term(self, n: Term = ZERO) -> Term:
        """With `n` for a far level."""
        base = n if self.far else self.anchor
        if base is ZERO:
            return number(self.offset)
        return base - -self.offset if self.offset < 0 else total((base, self.offset))


def cuts(term: Term) -> Iterator[Level]:
    """The levels at which a veiled term may change its formula."""
    return (Level.of(t.args[1]) for t in term.walk() if t.op == ">=")


def branch(term: Term, reached: Callable[[Level], bool]) -> Term:
    """The formula of a veiled term at a level that has `reached` some cuts and not others."""

    def holds(test: Term) -> bool:
        if test.op in ("and", "or"):
            return (all if test.op == "and" else any)(map(holds, test.args))
        if test.op == "not":
            return not holds(test.args[0])
        return reached(Level.of(test.args[1])) if test.args else test is TRUE

    def visit(t: Term) -> Term:
        if t.op == "if":
            return visit(t.args[1 if holds(t.args[0]) else 2])
        args = tuple(map(visit, t.args))
        return UNDEFINED if UNDEFINED in args else Term(t.op, args, t.value)

    return visit(term)


class Veil:
    """Puts a symbol for whatever is constant in the level `n` and is not a rational function.

    In a veiled term, every test of the level has the form `n >= threshold + number`.
    """

    def __init__(self, n: Term) -> None:
        self.n, self._algebra = n, Algebra(n)
        self._symbols: dict[Term, Term] = {}
        self._any_level = Context((n >= 0,), n.free)

    def shown(self, term: Term) -> Term:
        return substitute(term, {name.value: meaning for meaning, name in self._symbols.items()})

    def meanings(self) -> list[Term]:
        return list(self._symbols)

    def level(self, term: Term) -> Level:
        """A whole number that does not depend on `n`."""
        return self._level(self._algebra.expr(term), floor)

    def offset(self, term: Term) -> int | None:
        """`j`, if the term is `n + j`."""
        gap = sympy.expand(self._algebra.expr(term - self.n))
        return int(gap) if gap.is_Integer else None

    def hidden(self, term: Term, holds: Callable[[Term], bool], guards: list[Term]) -> Term:
        """`holds` settles the tests that are not of the level, and `guards` gets its guards."""

        def visit(t: Term) -> Term:
            op, args, varies = t.op, t.args, self.n.value in t.free
            if op == "name" and (varies or not t.value.name):
                return chosen(self._levels_of(t), opened(t), None)
            if op == "guard":
                own = [c for c in conjuncts(args[0]) if self.n.value in c.free]
                guards.extend(c for c in conjuncts(args[0]) if c not in own)
                return chosen(And(*own), args[1], None)
            power = constant(args[1] if op == "^" else ZERO)
            whole = power is not None and power.denominator == 1 and abs(power) <= 12
            if not args or (t.operator.rational and (whole or self.n.value in args[-1].free)):
                return Term(op, tuple(map(visit, args)), t.value)
            if not varies:
                return self._symbol(t)
            if op in ("soft", "diff"):
                return visit(args[0] if op == "soft" else unfold(t))
            if op == "abs":
                return chosen(args[0] >= 0, args[0], -args[0])
            if op in ("min", "max"):
                a, b = args[0], Term(op, args[1:]) if len(args) > 2 else args[1]
                return chosen(a >= b, *((a, b) if op == "max" else (b, a)))
            if op == "if":
                return chosen(*args)
            raise Uncovered(
                f"`{brief(t, 50)}` is not covered in a chain: use rational functions of "
                f"`{self.n}`, powers such as `z**{self.n}`, Min, Max and Piecewise"
            )

        def chosen(condition: Term, yes: Term, no: Term | None) -> Term:
            test = tested(condition)
            first = visit(yes) if test is not FALSE else UNDEFINED
            second = visit(no) if test is not TRUE and no is not None else UNDEFINED
            return second if test is FALSE else Piecewise((first, test), (second, True))

        def tested(t: Term) -> Term:
            if self.n.value not in t.free:
                return t if t in (TRUE, FALSE) else TRUE if holds(t) else FALSE
            if t.op == "name":
                return tested(opened(t))
            if t.op in ("and", "or", "not"):
                return Term(t.op, tuple(map(tested, t.args)))
            return self._test(t)

        return visit(term)

    def at_first_levels(self, condition: Term) -> list[Term]:
        """What is left of a derived term's domain, beside the levels that `hidden` keeps to."""
        if self.n.value not in condition.free:
            return [condition]
        if self._is_least_level(condition) or proves(self._any_level, condition):
            return []
        there = (substitute(condition, {self.n.value: number(level)}) for level in (0, 1))
        return [~Term("entails", (~own,)) for own in there]

    def _is_least_level(self, condition: Term) -> bool:
        """Whether it says that a state such as `n - k` is not negative, as `n + k` never is."""
        if condition.op != ">=" or condition.args[1] is not ZERO:
            return False
        line, signs = self._line(condition.args[0]), (symbol(s) >= 0 for s in condition.free)
        shifted = line is not None and line[0].is_Rational
        return shifted and not proves(Context(tuple(signs)), condition)

    def _levels_of(self, name: Term) -> Term:
        """Those at which a derived term is used within its domain."""
        if not isinstance(source := name.value.source, Limited):
            return TRUE
        values = dict(zip(name.value.parameters, name.args[1:], strict=True))
        return And(*filter(self._is_least_level, conjuncts(substitute(source.domain, values))))

    def vanishing(self, rate: Term) -> Term:
        """The same rate, with a test for the level at which a factor like `M - n` is 0."""
        if self.n.value not in rate.free or rate.op not in ("+", "*", "/", "if"):
            return rate
        if rate.op == "+" and (line := self._line(rate)) is not None:
            slope, zero = line
            if slope.could_extract_minus_sign() and _is_whole(zero):
                return Piecewise((0, Term("=", (self.n, self._algebra.term(zero)))), (rate, True))
        return Term(rate.op, tuple(map(self.vanishing, rate.args)))

    def _symbol(self, term: Term) -> Term:
        if term.op == "sym":
            return term
        return self._symbols.setdefault(term, symbol(f"hidden{len(self._symbols)}x"))

    def _line(self, term: Term) -> tuple[Expr, Expr] | None:
        """The slope of a term that is linear in the level, and the level at which it is 0."""
        if any(t.op in ("if", "min", "max", "abs") and self.n.value in t.free for t in term.walk()):
            return None
        expr, n = sympy.expand(self._algebra.expr(term)), self._algebra.expr(self.n)
        slope = derivative(expr, n)
        return None if slope == 0 or slope.has(n) else (slope, sympy.expand(n - expr / slope))

    def _level(self, expr: Expr, rounded: Callable[[Term], Term]) -> Level:
        offset, rest = sympy.expand(expr).as_coeff_Add()
        if rest == 0:
            return Level(ZERO, int((sympy.floor if rounded is floor else sympy.ceiling)(offset)))
        if not _is_whole(expr):
            return Level(self._symbol(rounded(self._algebra.term(expr))), 0)
        return Level(self._symbol(self._algebra.term(rest)), int(offset))

    def _test(self, test: Term) -> Term:
        line = self._line(test.args[0] - test.args[1]) if test.op in COMPARISONS else None
        if line is None or not line[0].is_Rational:
            raise Uncovered(
                f"the test `{brief(test, 50)}` is not covered: compare `{self.n}` itself with a "
                f"threshold, as in Min({self.n}, c)*mu or {self.n} <= k"
            )
        op = test.op if line[0] > 0 else TURNED[test.op]
        reached = self.n >= self._level(line[1], ceil).term()
        past = self.n >= (self._level(line[1], floor) + 1).term()
        forms = {">=": reached, "<": ~reached, ">": past, "<=": ~past}
        return (forms | {"=": reached & ~past, "!=": ~reached | past})[op]


def _is_whole(expr: Expr) -> bool:
    """Whether it is a whole number if its symbols are."""
    parts = sympy.Add.make_args(sympy.expand(expr))
    return bool(expr.is_polynomial()) and all(p.as_coeff_Mul()[0].is_Integer for p in parts)
