"""The checker's polynomials as terms: in the author's letters, factored, and named if long."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Iterable, Sequence
from fractions import Fraction

from derive.check.polynomials.atoms import Atom
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    RELATIONS,
    ZERO,
    All,
    Formula,
    Sign,
    flipped,
)
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.functions import And, Eq, Or, Sum, exp, floor, log, product, root, sqrt, total
from derive.core.term import FALSE, INFINITY, ONE, TRUE, Term, apply, number, symbol
from derive.report.prose import Display, Prose, counted, listed, say
from derive.report.words.grouping import grouped, grouped_weight, weight
from derive.report.words.notation import Notation

Letters = Sequence[Term]  # what each variable of the ring is called
NAMED, DESCRIBED = 36, 120  # the weights past which a polynomial is named, and not printed
FACTORED = 3000  # terms of the longest polynomial that is factored for display


def expanded(raw: Raw, letters: Letters, new: Container[str] = ()) -> Term:
    """Positive terms lead: `mu - lambda`, never `-lambda + mu`. The `new` letters come last."""
    order = sorted(
        range(len(letters)), key=lambda k: (letters[k].value in new and letters[k].value) or ""
    )
    found = sorted(raw.terms(), key=lambda term: [-term[0][k] for k in order])
    if len(found) <= 6:
        found.sort(key=lambda term: term[1] < 0)
    elif found[0][1] < 0:
        found.insert(0, found.pop(next((k for k, (_, c) in enumerate(found) if c > 0), 0)))
    monomials = []
    for powers, c in found:
        factors = [raised_term(letters[k], int(powers[k])) for k in order if powers[k]]
        monomial = product([number(abs(int(c))), *factors])
        monomials.append(monomial if c > 0 else -monomial)
    return total(monomials)


def raised_term(base: Term, exponent: int) -> Term:
    """A power, in which a square root is squared away."""
    if exponent % 2 == 0 and base.op == "sqrt":
        return raised_term(base.args[0], exponent // 2)
    return base if exponent == 1 else base**exponent


def factors_of(value: Ratio) -> tuple[Fraction, list[tuple[Poly, int]]]:
    """A constant, and factors with their powers, which are negative in the denominator."""
    constant, found = Fraction(1), []
    for raw, side in ((value.top, 1), (value.bottom, -1)):
        content, factors = Poly(raw).factors if len(raw) <= FACTORED else (1, [(Poly(raw), 1)])
        constant *= Fraction(content) ** side
        found += [(factor, side * power) for factor, power in factors]
    return constant, sorted(found, key=lambda pair: (len(pair[0].raw), pair[0].variables))


def is_flipped(factor: Poly, signs: int) -> bool:
    """Whether a factor with these signs is shown negated, so that it reads as positive."""
    return len(factor.raw) > 1 and bool(signs & NEG) and not signs & POS


class Speller:
    """Writes polynomials for one argument. `glossary` explains the names it has given."""

    BRIEF = NAMED  # the weight past which a polynomial that is only looked at is described

    def __init__(self, notation: Notation) -> None:
        self.notation, self.used = notation, set[str]()
        self._names: dict[tuple[tuple[Term, ...], Poly], Term] = {}
        self._variables: set[str] = set()
        self._unexplained: list[Prose] = []

    def letter(self, choices: str) -> Term:
        return self.notation.letter(choices, self.used)

    def variable(self, earlier: Iterable[Term | None]) -> Term:
        """A letter for a new variable. Separate cases may use the same one."""
        taken = (self.used - self._variables) | {term.value for term in earlier if term is not None}
        letter = self.notation.letter("stuvwz", taken)
        self.used.add(letter.value)
        self._variables.add(letter.value)
        return letter

    def polynomial(self, raw: Raw, letters: Letters, longest: int | None = None) -> Term:
        """The polynomial or its name. One of more than the `longest` weight is only described."""
        poly = Poly(raw)
        groups = grouped(poly)
        size = grouped_weight(groups) if groups else weight(raw)
        if size <= NAMED:
            return self._written(raw, groups, letters)
        own = tuple(letters[i] for i in poly.variables)
        if (own, -poly) in self._names:
            return -self._names[own, -poly]
        if (own, poly) not in self._names:
            name = self._names[own, poly] = self.letter("PQSTUV")
            if size <= (longest or DESCRIBED):
                place = len(self._unexplained)  # before the names that it uses itself
                equation = Eq(name, self._written(raw, groups, letters))
                self._unexplained.insert(place, [Display(equation)])
            else:
                self._unexplained.append(say("{} is {}", name, described(poly, letters)))
        return self._names[own, poly]

    def _written(self, raw: Raw, groups: list[Poly], letters: Letters) -> Term:
        if not groups:
            return expanded(raw, letters, self.used)
        terms = [self.factored(Ratio(g.raw, raw**0), letters, lambda _: ANY) for g in groups]
        return total(sorted(terms, key=lambda term: term.op == "neg"))

    def _leaning(self, factor: Poly, signs: int, letters: Letters) -> int:
        """The signs, or if they are mixed the sign at a typical point. It only turns a factor."""
        if not (signs & NEG and signs & POS) or len(factor.raw) > 200:
            return signs
        found = {i: self.notation.typical(letters[i]) for i in factor.variables}
        point = {i: value for i, value in found.items() if value is not None}
        if len(point) < len(found):
            return signs
        value = sum(
            int(c) * math.prod(x ** int(powers[i]) for i, x in point.items())
            for powers, c in factor.raw.terms()
        )
        return POS if value > 0 else NEG if value else signs

    def glossary(self) -> Prose:
        """`, where P = ...` for the names given since the last call."""
        entries, self._unexplained = self._unexplained, []
        return [", where ", *listed(entries)] if entries else []

    def factored(
        self,
        value: Ratio,
        letters: Letters,
        signs: Callable[[Poly], int],
        longest: int | None = None,
    ) -> Term:
        if value.top.is_zero():
            return number(0)
        constant, factors = factors_of(value)
        leanings = [self._leaning(factor, signs(factor), letters) for factor, _ in factors]
        flips = [is_flipped(factor, s) for (factor, _), s in zip(factors, leanings, strict=True)]
        constant *= (-1) ** sum(p % 2 for (_, p), flip in zip(factors, flips, strict=True) if flip)
        for place, (factor, power) in enumerate(factors):
            mixed = leanings[place] & NEG and leanings[place] & POS and min(factor.raw.coeffs()) < 0
            if constant < 0 and power % 2 and mixed:
                constant, flips[place] = -constant, True
        above, below = [number(abs(constant.numerator))], [number(constant.denominator)]
        for (factor, power), flip in zip(factors, flips, strict=True):
            base = self.polynomial(-factor.raw if flip else factor.raw, letters, longest)
            (above if power > 0 else below).append(raised_term(base, abs(power)))
        term = product(above) if product(below) is ONE else product(above) / product(below)
        return term if constant > 0 else -term

    def comparison(self, raw: Raw, signs: int, letters: Letters) -> Term:
        """`lambda < mu` if it is short, and `P < 0` if not."""
        if raw.is_constant() or len(raw) > 4 or weight(raw) > NAMED:
            return apply(RELATIONS[signs], self.polynomial(raw, letters), 0)
        left = raw.context().from_dict({powers: c for powers, c in raw.terms() if c > 0})
        right = left - raw
        if left.is_constant():
            left, right, signs = right, left, flipped(signs)
        return apply(RELATIONS[signs], expanded(left, letters), expanded(right, letters))

    def formula(self, formula: Formula, letters: Letters) -> Term:
        if isinstance(formula, bool):
            return TRUE if formula else FALSE
        if not isinstance(formula, Sign):
            parts = [self.formula(part, letters) for part in formula.parts]
            return And(*parts) if isinstance(formula, All) else Or(*parts)
        if formula.signs not in RELATIONS:
            return TRUE if formula.signs else FALSE
        constants = [(p, k) for p, k in formula.factors if not p.variables and not p.raw.is_zero()]
        if 0 < len(constants) < len(formula.factors):
            turns = sum(k for p, k in constants if p.raw.leading_coefficient() < 0) % 2
            kept = tuple(factor for factor in formula.factors if factor not in constants)
            formula = Sign(kept, flipped(formula.signs) if turns else formula.signs)
        if len(formula.factors) == 1 and formula.factors[0][1] == 1:
            return self.comparison(formula.factors[0][0].raw, formula.signs, letters)
        bases = [raised_term(self.polynomial(p.raw, letters), k) for p, k in formula.factors]
        return apply(RELATIONS[formula.signs], product(bases), 0)


def described(poly: Poly, letters: Letters) -> Prose:
    signs = {c > 0 for c in poly.raw.coeffs()}
    which = "" if len(signs) > 1 else ", all positive" if True in signs else ", all negative"
    degree, length = int(poly.raw.total_degree()), counted(len(poly.raw), "coefficient")
    variables = listed(letters[i] for i in poly.variables)
    return say(f"a polynomial of degree {degree} in {{}} with {length}{which}", variables)


def meaning(atom: Atom, meanings: Letters, possible: Callable[[Raw], int]) -> Term:
    """What a spare variable stands for, given what the earlier variables stand for."""

    def plain(value: Ratio) -> Term:
        top = expanded(value.top, meanings)
        return top if value.bottom.is_one() else top / expanded(value.bottom, meanings)

    first = atom.arguments[0]
    if atom.kind in ("root", "log"):
        signs = possible(first.top)
        size = plain(first if signs & POS or signs == ZERO else -first)
        size = abs(size) if signs & POS and signs & NEG else size
        if atom.kind == "log":
            return log(size)
        order = int(str(atom.detail))
        return size if order == 1 else sqrt(size) if order == 2 else size ** Fraction(1, order)
    arguments = [plain(argument) for argument in atom.arguments]
    if atom.kind == "exp":
        return _exponential(arguments[0])
    if atom.kind == "floor":
        return floor(arguments[0])
    if atom.kind == "parity":
        return number(-1) ** arguments[0]
    if atom.kind == "zero":
        low, high, *coefficients = arguments
        taken = frozenset().union(*(argument.free for argument in arguments))
        y = symbol(next(name for name in ("y", "z", "xi", "y_0") if name not in taken))
        powers = [
            product([c, raised_term(y, k) if k else ONE])
            for k, c in enumerate(coefficients)
            if c is not number(0)
        ]
        return root(total(reversed(powers)), y, low, high)
    assert isinstance(atom.detail, tuple)
    body, index = atom.detail
    series = Sum(body, (index, arguments[0], arguments[1] if arguments[1:] else INFINITY))
    return series if atom.kind == "sum" else apply("if", apply("defined", series), 1, 0)


def _exponential(argument: Term) -> Term:
    """exp(n*log(b)) is b^n."""
    top, bottom = argument.args if argument.op == "/" else (argument, ONE)
    factors = list(top.args) if top.op == "*" else [top]
    logs = [factor for factor in factors if factor.op == "log"]
    if len(logs) != 1:
        return exp(argument)
    exponent = product(factor for factor in factors if factor is not logs[0])
    return logs[0].args[0] ** (exponent if bottom is ONE else exponent / bottom)
