"""A term, as y grows, written with terms that tend to zero and with its order of growth."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from derive.check.axioms import exp_taylor
from derive.check.meaning.series import closed_form, polynomial
from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.polynomial import Poly, Raw
from derive.core.errors import DeriveError
from derive.core.functions import Eq, constant, exp, log, product, total
from derive.core.proof import Bounds, Vanishing
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, ONE, ZERO, Term, fresh, number, rewrite, symbol
from derive.search.base.shapes import (
    generic,
    grouped,
    normal_form,
    plain_assumptions,
    polynomial_term,
    ratio_term,
    subterms,
)

Order = dict[Term, Fraction]  # powers of y, log y, decaying terms and vanishing terms


class Unclear(DeriveError):
    """No term is seen to dominate, at this degree of the Taylor series."""


@dataclass(frozen=True)
class Leading:
    """`coefficient * order * unit`, where `unit` tends to 1."""

    coefficient: Term
    order: Order
    unit: Term


class Expansion:
    """`expand` gives a rational function of placeholders: `root` is y^(1/q), `log` is log y.

    With `whole`, `root` stands for floor(y) instead.
    """

    def __init__(
        self,
        goal: Statement,
        y: Term,
        holds: Callable[[Term], bool],
        degree: int,
        q: int,
        whole: bool,
    ) -> None:
        self.goal, self.y, self.holds = goal, y, holds
        self.degree, self.q, self.whole = degree, q, whole
        self._taken = {*goal.symbols, *goal.integers, y.value}
        self.root, self.log = self._new("Y"), self._new("L")
        self.decays: dict[Term, tuple[Term, Term | None]] = {}  # base and exponent, or a power of y
        self.vanishing: dict[tuple[str, tuple[Term, ...]], Term] = {}
        self.margins: dict[Term, None] = {}
        self._done: dict[Term, Term] = {}

    def bounds(self, lower: Term, upper: Term) -> Bounds:
        small = (Vanishing(e.value, kind, args) for (kind, args), e in self.vanishing.items())
        return Bounds(tuple(small), tuple(self.margins), lower, upper)

    def _new(self, stem: str) -> Term:
        self._taken.add(name := fresh(stem, self._taken))
        return symbol(name)

    def _small(self, kind: str, *arguments: Term) -> Term:
        if (kind, arguments) not in self.vanishing:
            self.vanishing[kind, arguments] = self._new("epsilon")
        return self.vanishing[kind, arguments]

    def sign(self, term: Term) -> int:
        for sign, formula in ((1, term > 0), (-1, term < 0), (0, Eq(term, 0))):
            if self.holds(formula):
                return sign
        raise Unclear

    def expand(self, term: Term) -> Term:
        if self.y.value not in term.free:
            return term
        if term not in self._done:
            self._done[term] = self._expand(term)
        return self._done[term]

    def _expand(self, term: Term) -> Term:
        op, args = term.op, term.args
        if op in ("sym", "floor") and self.whole:
            if term is not Term("floor", (self.y,)):
                raise Unclear
            return self.root
        if op == "sym":
            return self.root**self.q
        if op in ("+", "*", "neg"):
            return Term(op, tuple(map(self.expand, args)))
        if op == "/":
            return self.expand(args[0]) / self._nonzero(self.expand(args[1]))
        if op in ("^", "sqrt"):
            return self._power(args[0], args[1] if op == "^" else number(Fraction(1, 2)))
        if op == "exp":
            found = self._geometric(exp(1), args[0])
            return self._exp(self.expand(args[0])) if found is None else found
        if op == "log":
            return self._log(self.expand(args[0]))
        if op in ("floor", "ceil"):
            u = args[0] if op == "floor" else -args[0]
            lead = self.leading(self.expand(u))
            if lead.order and self.smallness(lead.order) is not None:
                self.margins[1 - self.finite(lead) ** 2] = None
                floor = number(min(self.sign(lead.coefficient), 0))
                return floor if op == "floor" else -floor
            floor = self.expand(u) - self.expand(self.y) * self._small("fraction", u)
            return floor if op == "floor" else -floor
        if op in ("abs", "min", "max"):
            best, *others = map(self.expand, (args[0], -args[0]) if op == "abs" else args)
            for other in others:
                best = best if (self._eventual(best - other) < 0) == (op == "min") else other
            return best
        if op in ("if", "guard"):
            return self.expand(args[1] if self._truth(args[0]) or op == "guard" else args[2])
        inner = args[0] if op == "soft" else closed_form(term) if op == "sum" else None
        if inner is None:
            raise Unclear
        return self.expand(inner)

    def _truth(self, formula: Term) -> bool:
        op, args = formula.op, formula.args
        if self.y.value not in formula.free:
            if self.holds(formula) or self.holds(~formula):
                return self.holds(formula)
            raise Unclear
        if op == "=" and args[0].op == "floor" and args[0].args[0] is args[1]:
            return True
        if op in COMPARISONS:
            sign = self._eventual(self.expand(args[0] - args[1]))
            return sign in formula.operator.signs
        if op == "defined":
            self.expand(args[0])
            return True
        if op not in ("and", "or", "not"):
            raise Unclear
        return (
            not self._truth(args[0])
            if op == "not"
            else (all if op == "and" else any)(map(self._truth, args))
        )

    def _eventual(self, expanded: Term) -> int:
        return self.sign(self.leading(expanded).coefficient)

    def _nonzero(self, expanded: Term) -> Term:
        self.leading(expanded)
        return expanded

    def _power(self, base: Term, exponent: Term) -> Term:
        fixed = constant(exponent)
        if fixed is not None and fixed.denominator == 1:
            return (
                self.expand(base) if fixed >= 0 else self._nonzero(self.expand(base))
            ) ** exponent
        found = None if self.y.value in base.free else self._geometric(base, exponent)
        if found is not None:
            return found
        return self._exp(self.expand(exponent) * self._log(self.expand(base)))

    def _geometric(self, base: Term, exponent: Term) -> Term | None:
        """A power whose exponent is linear in y, or in a rounded linear function of y."""
        rounded = [t for t in subterms(exponent) if t.operator.rounds and self.y.value in t.free]
        counter, z = (rounded or [self.y])[0], self.root
        exponent = rewrite(exponent, counter, z) if rounded else exponent.subs({self.y: z})
        line = polynomial(normal_form(self.goal, exponent), z.value)
        if rounded and counter.args[0] is not self.y:
            counter = Term(counter.op, (normal_form(self.goal, counter.args[0]),))
        inner = polynomial(counter.args[0] if rounded else counter, self.y.value)
        if not line or not inner or len(line) != 2 or len(inner) != 2:
            return None
        if any(self.y.value in t.free for t in line):
            return None
        return base ** line[0] * self._decay(base ** line[1], counter, self.sign(inner[1]))

    def _decay(self, ratio: Term, counter: Term | None, direction: int = 1) -> Term:
        """`ratio^counter`, or `y^ratio` without a counter, by a placeholder that tends to zero."""
        growth = self.sign(ratio if counter is None else abs(ratio) - 1) * direction
        if growth == 0:
            if counter is not None and self.sign(ratio) < 0:
                raise Unclear
            return ONE
        if growth > 0:
            ratio = -ratio if counter is None else 1 / ratio
        alike = (
            name
            for name, (known, same) in self.decays.items()
            if same is counter and self.holds(Eq(known, ratio))
        )
        if (placeholder := next(alike, None)) is None:
            self.decays[placeholder := self._new("T")] = (ratio, counter)
        return placeholder if growth < 0 else 1 / placeholder

    def _log(self, expanded: Term) -> Term:
        lead = self.leading(expanded)
        parts = [] if lead.coefficient is ONE else [log(lead.coefficient)]
        for placeholder, k in lead.order.items():
            ratio, counter = self.decays.get(placeholder, (ONE, None))
            if placeholder not in (self.root, *self.decays) or (self.whole and counter is None):
                raise Unclear
            if placeholder is self.root:
                parts.append(k / self.q * self.log)
            else:
                parts.append(
                    k * (ratio * self.log if counter is None else log(ratio) * self.expand(counter))
                )
        if lead.unit is not ONE:
            w = expanded / (lead.coefficient * _monomial(lead.order)) - 1
            series = total(-((-w) ** k) / k for k in range(1, self.degree + 1))
            parts.append(series + self._remainder("log", w))
        return total(parts)

    def _exp(self, expanded: Term) -> Term:
        factors = []
        while True:
            lead = self.leading(expanded)
            if lead.coefficient is ZERO or self.smallness(lead.order) is not None:
                break
            c = lead.coefficient
            if not lead.order:
                factors.append(exp(c))
            elif lead.order == {self.log: 1} and (k := constant(c * self.q)) and k.denominator == 1:
                factors.append(self.root ** int(k))
            elif lead.order == {self.log: 1}:
                factors.append(self._decay(c, None))
            elif lead.order == {self.root: self.q}:
                factors.append(
                    self._decay(exp(c), Term("floor", (self.y,)) if self.whole else self.y)
                )
            else:
                raise Unclear
            expanded -= c * _monomial(lead.order)
        if lead.coefficient is ZERO:
            return product(factors)
        series = exp_taylor(expanded, self.degree) if self.degree else ONE
        return product([*factors, series + self._remainder("exp", expanded)])

    def _remainder(self, kind: str, w: Term) -> Term:
        small = self._small(f"{kind} remainder", self.finite(self.leading(w)), number(self.degree))
        return small * w**self.degree if self.degree else small

    def polynomial(self, expanded: Term) -> tuple[Term, Term] | None:
        """For a polynomial in 1/y, its limit and itself, with no coefficient assumed non-zero."""
        if (
            self.whole
            or self.q != 1
            or expanded.free.difference(self.goal.symbols) != self.root.free
        ):
            return None
        line = polynomial(
            normal_form(self.goal, expanded.subs({self.root: 1 / self.root})), self.root.value
        )
        if line is None:
            return None
        small = self._small("power", ONE, ZERO)
        return normal_form(self.goal, line[0]), total(c * small**k for k, c in enumerate(line))

    def finite(self, lead: Leading) -> Term:
        """A quantity that has a limit, by vanishing terms alone."""
        small = self.smallness(lead.order) if lead.order else ONE
        if small is None:
            raise Unclear
        return product((lead.coefficient, small, lead.unit))

    def smallness(self, order: Order) -> Term | None:
        """The same order as a product of vanishing terms, if it tends to zero."""
        k, m = order.get(self.root, Fraction(0)) / self.q, order.get(self.log, Fraction(0))
        decays = {t: n for t, n in order.items() if t in self.decays}
        others = {t: n for t, n in order.items() if t in self.vanishing.values()}
        if any(n < 0 for n in others.values()):
            return None
        factors = [t if n == 1 else t ** int(n) for t, n in others.items()]
        if self.whole and k:
            self.margins[1 - self._small("fraction", self.y)] = None
            factors.append((1 - self._small("fraction", self.y)) ** int(k))
        counters = dict.fromkeys(self.decays[t][1] for t in decays)
        for counter in sorted(counters, key=lambda c: c is None):
            own = [
                (self.decays[t][0], int(n))
                for t, n in decays.items()
                if self.decays[t][1] is counter
            ]
            if counter is None:
                c = -k - total(n * ratio for ratio, n in own)
                if not self.holds(c > 0):
                    return None
                factors.append(self._small("power", c, number(m) if m else ZERO))
            else:
                ratio = product(r if n == 1 else r**n for r, n in own)
                if any(n < 0 for _, n in own) and not self.holds(abs(ratio) < 1):
                    return None
                if m:
                    factors.append(self._small("power", ONE, number(m)))
                factors.append(self._small("decay", number(k + bool(m)), ratio, counter))
            k = m = Fraction(0)
        if k > 0 or (k == 0 and m > 0) or not (decays or others or k or m):
            return None
        if m:
            factors.append(self._small("power", number(-k), number(m)))
        elif k:
            factors.append(
                self._small("power", number(Fraction(1, self.q)), ZERO) ** int(-k * self.q)
            )
        return product(factors)

    def leading(self, expanded: Term) -> Leading:
        """Factor out what dominates. The rest becomes margins, which keep its sign eventually."""
        placeholders = [self.root, self.log, *self.decays, *self.vanishing.values()]
        symbols = sorted(expanded.free.union(self.goal.symbols))

        def work(translation: Translation) -> Leading:
            value = generic(translation, expanded)
            if value is None:
                raise Unclear
            if value.top.is_zero():
                return Leading(ZERO, {}, ONE)
            present = [p for p in placeholders if p.value in expanded.free]
            coefficient, order, units = [], dict[Term, Fraction](), []
            for raw, side in ((value.top, 1), (value.bottom, -1)):
                content, factors = Poly(raw).factors
                coefficient.append(number(Fraction(content) ** side))
                for factor, times in factors:
                    c, own, unit = self._dominant(translation, factor.raw, present)
                    coefficient.append(c ** (side * times))
                    units += (
                        []
                        if unit is ONE
                        else [unit ** (side * times) if side * times != 1 else unit]
                    )
                    for p, k in own.items():
                        order[p] = order.get(p, Fraction(0)) + k * side * times
            whole = generic(translation, product(coefficient))
            if whole is None:
                raise Unclear
            return Leading(
                ratio_term(translation, whole),
                {p: k for p, k in order.items() if k},
                product(units),
            )

        return translated(symbols, self.goal.integers, work, plain_assumptions(self.goal))

    def _dominant(
        self, translation: Translation, raw: Raw, present: list[Term]
    ) -> tuple[Term, Order, Term]:
        groups = grouped(raw, [translation.ring.place(p.value) for p in present])
        terms = {key: polynomial_term(translation, c) for key, c in groups.items()}

        def rest(top: tuple[int, ...]) -> Iterator[Term]:
            for key in (key for key in terms if key != top):
                order = {
                    p: Fraction(a - b) for p, a, b in zip(present, key, top, strict=True) if a != b
                }
                small = self.smallness(order)
                if small is None:
                    return
                yield terms[key] / terms[top] * small

        for top in terms:
            saved = dict(self.vanishing), dict(self.margins)
            parts = list(rest(top))
            own = {p: Fraction(k) for p, k in zip(present, top, strict=True) if k}
            if len(parts) == len(terms) - 1:
                if parts:
                    self.margins[total([1, *parts])] = None
                return terms[top], own, total([1, *parts])
            self.vanishing, self.margins = saved
        raise Unclear


def _monomial(order: Order) -> Term:
    return product(placeholder ** int(k) for placeholder, k in order.items())
