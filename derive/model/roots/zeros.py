"""Every zero of a function inside an interval, in rising order, with the way that it crosses.

A polynomial of degree one or two is solved. Any other function is cut where it turns, and has one
implicit root on each piece whose ends differ in sign. That there is no other then follows from
the signs of its derivatives, which become obligations.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy
from sympy import Expr

from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError
from derive.core.functions import And, Eq, Iff, Implies, Ne, conjuncts, diff, root
from derive.core.term import FALSE, TRUE, ZERO, Term
from derive.model.base.algebra import implies, proves, shortened, sign_in
from derive.model.base.factoring import degree, unsettled
from derive.model.base.interval import Interval
from derive.model.base.regime import Regime
from derive.model.base.symbolic import derivative
from derive.model.roots.crossing import essential, quadratic_root, reach, readable
from derive.model.roots.ends import limiting
from derive.model.roots.implicit import zero_between

_MONOTONE = (
    "The derivatives have these signs. So the function is strictly monotone between its turning "
    "points, with a zero there just when its ends differ in sign, and with no other."
)


@dataclass(frozen=True)
class Zero:
    """Where it `exists` it lies inside the interval, and the function `falls` through it or not."""

    value: Term
    exists: Term
    falls: Term


@dataclass(frozen=True)
class _Piece:
    """Between these ends, the function `h` strictly rises (`direction` 1) or falls (-1)."""

    h: Expr
    low: Term | None
    high: Term | None
    direction: int

    def holds(self, x: Term) -> Term:
        above = TRUE if self.low is None else x > self.low
        return above if self.high is None else And(above, x < self.high)


class Zeros:
    """The `zeros` of `f` in one regime. It has the sign of `g`, and `owed` confirms that.

    If the zeros are `implicit`, those obligations also say why there are no others.
    """

    def __init__(self, f: Expr, interval: Interval, regime: Regime) -> None:
        self._bounds, self._algebra, self._regime = interval, interval.algebra, regime
        self._x = x = interval.algebra.expr(interval.x)
        self._facts: list[Term] = []  # of every point inside the interval
        self._turns: list[Term] = []  # that each turning point is one
        self.steps: list[Step] = []
        self.draws: dict[Term | None, Term] = {}  # that just inside an end, it points to that end
        self.g = g = self._proper(essential(f, self._interval, "the payoff", touching=True))
        self.implicit = g.has(x) and not (g.is_polynomial(x) and degree(g, x) <= 2)
        if self.implicit:
            self._settle_ends()
            self.zeros = self._implicit(f, g)
        else:
            self._facts.append(same_sign(*map(self._algebra.term, (f, g))))
            solved = map(self._inside, self._solved(g) if g.has(x) else ())
            self.zeros = [zero for zero in solved if zero.exists is not FALSE]
        self._given = tuple(regime.given)

    @property
    def inside(self) -> Term:
        return And(*self._given, *self._bounds.holds(self._bounds.x, strictly=True))

    @property
    def owed(self) -> Iterator[Obligation]:
        if (facts := And(*self._facts)) is not TRUE:
            yield Obligation(
                "shape" if self.implicit else "sign",
                implies(self.inside, facts),
                _MONOTONE if self.implicit else "The factors that were dropped are positive.",
            )
        if self._turns:
            turns = implies(And(*self._given), And(*self._turns))
            yield Obligation("turns", turns, "The function turns at these points.")

    @property
    def _interval(self) -> Interval:
        return self._bounds.assuming(*self._regime.given)

    def _proper(self, g: Expr) -> Expr:
        """A polynomial of low degree, without the leading terms that vanish."""
        while g.is_polynomial(self._x) and 0 <= (poly := sympy.Poly(g, self._x)).degree() <= 2:
            if self._regime.sign(poly.LC()):
                break
            g = _lowered(poly)
        return g

    def _solved(self, g: Expr) -> list[Zero]:
        poly = sympy.Poly(g, self._x)
        lead = self._regime.sign(poly.LC())
        falls = TRUE if lead < 0 else FALSE
        if poly.degree() == 1:
            return [Zero(self._algebra.tidy(-poly.TC() / poly.LC()), TRUE, falls)]
        real, apart = (
            self._regime.compared(poly.discriminant(), relation) for relation in (">=", ">")
        )
        first, second = (quadratic_root(poly, slope, self._interval) for slope in (-lead, lead))
        return [Zero(first, real, apart if lead > 0 else FALSE), Zero(second, apart, falls)]

    def _inside(self, zero: Zero) -> Zero:
        where = And(*conjuncts(zero.exists), *self._interval.holds(zero.value, strictly=True))
        return replace(zero, exists=shortened(where, self._interval.context))

    def _settle_ends(self) -> None:
        """Decide which bound binds on each side."""
        kept = []
        for side in (-1, 1):
            ends = sorted(self._interval.side(side), key=lambda end: end.closed)
            for end in ends[1:]:
                if self._regime.holds(ends[0].admits(end.value, strictly=True)):
                    ends[0] = end
            kept += ends[:1]
        self._bounds = replace(self._bounds, ends=tuple(kept))

    def _implicit(self, f: Expr, g: Expr) -> list[Zero]:
        pieces, zeros = self._pieces(f, g), []
        # Clearing fractions would repeat the variable, and make a root harder to enclose.
        solved = g if g.is_polynomial(self._x) else f
        for piece in pieces:
            if piece is not pieces[0] and piece.low is not None:
                zeros.append(Zero(piece.low, self._at(g, piece, -1, "="), FALSE))
            if (crosses := self._crosses(g, piece)) is not FALSE:
                falls = TRUE if piece.direction < 0 else FALSE
                zeros.append(Zero(self._root(solved, piece), crosses, falls))
        start, end = pieces[0], pieces[-1]
        self.draws[start.low] = self._at(g, start, -1, "<" if start.direction > 0 else "<=")
        self.draws[end.high] = self._at(g, end, 1, ">" if end.direction > 0 else ">=")
        course = ", then ".join("rises" if piece.direction > 0 else "falls" for piece in pieces)
        text = f"If ${And(*given)}$, it" if (given := self._regime.given) else "It"
        self.steps.append(Step(f"{text} has the sign of a function that {course}."))
        turns = (piece.low for piece in pieces[1:] if piece.low is not None)
        self.steps += [Step("That function turns at", Eq(self._interval.x, t)) for t in turns]
        return zeros

    def _pieces(self, f: Expr, g: Expr) -> list[_Piece]:
        """Those on which one of two functions of the same sign is monotone."""
        x, term = self._x, self._algebra.term
        low, high = (end.value if end else None for end in map(self._interval.edge, (-1, 1)))
        self._facts.append(same_sign(term(f), term(g)))
        for h in (f, g):
            if direction := self._throughout(derivative(h, x)):
                slope = diff(term(h), self._interval.x)
                self._facts.append(slope > 0 if direction > 0 else slope < 0)
                return [_Piece(h, low, high, direction)]
        bent = next((h for h in (f, g) if self._throughout(derivative(h, x, 2))), None)
        if bent is None and not g.is_polynomial(x):
            raise InputError(
                f"the zeros of `{str(term(g))[:60]}` cannot be told apart. Covered are rational "
                f"functions of `{self._interval.x}`, and others that are shown to be monotone, "
                "convex or concave"
            )
        h = g if bent is None else bent
        slope, sign = (
            diff(term(h), self._interval.x),
            essential(derivative(h, x), self._interval, "it"),
        )
        self._facts.append(Eq(slope, term(derivative(h, x))))
        if not sign.has(x):
            self._facts.append(same_sign(slope, term(sign)))
            return [_Piece(h, low, high, self._regime.sign(sign))]
        bends = self._pieces(derivative(h, x), sign)
        falling = self._regime.holds(
            self._at(sign, bends[0], -1, "<" if bends[0].direction > 0 else "<=")
        )
        turns = [self._root(sign, p) for p in bends if self._regime.holds(self._crosses(sign, p))]
        for turn in turns:
            there = readable(sign, self._interval).subs({self._interval.x: turn})
            self._turns += [*self._interval.holds(turn, strictly=True), Eq(there, 0)]
        cuts = enumerate(pairwise([low, *turns, high]))
        return [_Piece(h, a, b, (-1) ** (place + falling)) for place, (a, b) in cuts]

    def _throughout(self, f: Expr) -> int:
        """The sign of a function, if it is shown to have one inside the interval."""
        inside = self._interval.inside
        sign, unknown = unsettled(f, self._algebra.signs(inside))
        if unknown:
            return sign_in(inside, self._algebra.term(f)) if len(unknown) > 1 else 0
        return int(sign)

    def _at(self, g: Expr, piece: _Piece, side: int, relation: str) -> Term:
        """How `g` compares with 0 at an end of a piece, or just inside one that is left out."""
        x, end, point = self._x, self._interval.edge(side), piece.high if side > 0 else piece.low
        if point is not None and (end is None or point is not end.value):
            there = readable(g, self._interval).subs({self._interval.x: point})
            return Term(relation, (there, ZERO))
        if not g.is_polynomial(x) and not (end and end.closed):
            g = piece.h  # a factor that was dropped may vanish there
        value = limiting(g, point, side, self._interval)
        if (
            g.has(x)
            and g.is_polynomial(x)
            and not (end and end.closed)
            and not self._regime.sign(value)
        ):
            g = -side * derivative(g, x) if end else _lowered(sympy.Poly(g, x))
            return self._at(g, piece, side, relation)
        return self._regime.compared(value, relation)

    def _crosses(self, g: Expr, piece: _Piece) -> Term:
        starts, ends = ("<", ">")[:: piece.direction]
        signs = self._at(g, piece, -1, starts), self._at(g, piece, 1, ends)
        crosses, x = FALSE if FALSE in signs else And(*signs), self._interval.x
        edges = map(self._interval.edge, (-1, 1))
        if not g.is_polynomial(self._x) and not all(end and end.closed for end in edges):
            # A limit is SymPy's word, and may be wrong for special parameters.
            between = piece.holds(x)
            if not proves(self._regime.context, crosses):
                self._facts.append(Implies(And(~crosses, between), Ne(self._algebra.term(g), 0)))
        return crosses

    def _root(self, g: Expr, piece: _Piece) -> Term:
        x, low, high = self._interval.x, piece.low, piece.high
        if not g.is_polynomial(self._x):
            return zero_between(self._algebra.term(g), x, low, high)
        if low is None or high is None:
            far = reach(sympy.Poly(g, self._x), self._interval)
            low, high = -far if low is None else low, far if high is None else high
        return root(readable(g, self._interval), x, low, high)


def same_sign(f: Term, g: Term) -> Term:
    return TRUE if f is g else Iff(f > 0, g > 0) & Iff(f < 0, g < 0)


def _lowered(poly: sympy.Poly) -> Expr:
    return sympy.expand(poly.as_expr() - poly.LC() * poly.gen ** poly.degree())
