"""The hypotheses of a goal as polynomial facts, with the way back from polynomials to terms."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator
from contextlib import suppress

from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials import algebra
from derive.check.polynomials.atoms import RingFull
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ANY, POS, ZERO, All, Formula, Sign, polynomials
from derive.check.polynomials.polynomial import Poly, Ratio, Ring, TooLarge, composed
from derive.check.polynomials.rational import rational
from derive.core.functions import conjuncts
from derive.core.operators import COMPARISONS
from derive.core.proof import Solve
from derive.core.readable.appearance import opposite, shown
from derive.core.statement import Statement
from derive.core.term import Term, symbol
from derive.search.readable.products import Product
from derive.search.readable.spelling import Speller, meaning
from derive.search.readable.summands import Splitter, is_open, is_short

MOST_COMBINATIONS = 40  # of the branches of a term


class Setting:
    """The checker's translation of a goal, short of supposing that the claim fails."""

    def __init__(self, goal: Statement) -> None:
        self.goal = goal
        self.translation = translated(goal.symbols, goal.integers, self._claim, goal.assumptions)
        self.facts = self.translation.facts.copy()
        self.speller = Speller(self._letters(), self.facts)
        self._roots: dict[int, int] = {}  # a variable, and the one whose square it has become

    def _claim(self, translation: Translation) -> Translation:
        if not translation.facts.impossible:
            translation.holds(self.goal.claim, True, hopeful=False)
        return translation

    def _letters(self) -> list[Term]:
        """What each variable stands for. An atom is as the author wrote it, where that is known."""
        atoms, ring = dict(self.translation.atoms.atoms), self.facts.ring
        formulas = (self.goal.claim, *self.goal.assumptions) if atoms else ()
        symbols, written = set(self.goal.symbols), dict[Poly, Term]()
        for term in dict.fromkeys(t for formula in formulas for t in formula.walk()):
            if _may_be_atom(term) and term.free <= symbols:
                with suppress(RingFull, TooLarge):
                    values = [v for _, v in self.translation.cases(term) if v is not None]
                    if len(values) == 1 and values[0].bottom.is_one():
                        written.setdefault(Poly(values[0].top), shown(term))
        letters = list(map(symbol, ring.names))
        for place, atom in atoms.items():
            own = written.get(ring.polys[place])
            letters[place] = meaning(atom, letters, self.facts.possible) if own is None else own
        return letters

    @property
    def atoms(self) -> dict[str, Term]:
        names, letters = self.facts.ring.names, self.speller.letters
        return {names[place]: letters[place] for place in self.translation.atoms.atoms}

    def knows(self, formula: Term) -> bool:
        return self.facts.simplified(self.translation.holds(formula, True, False)) is True

    def is_promised(self, claim: Term) -> bool:
        """Whether a hypothesis with conditions speaks of the factor that a comparison needs."""
        value = self.value(claim.args[0] - claim.args[1])
        factors = Product.of(value).powers if value and value.constant is None else {}
        doubtful = {factor for factor in factors if is_open(self.facts.sign(factor))}
        spoken = {poly for formula in self.facts.pending for poly in polynomials(formula)}
        return len(factors) > 1 and doubtful <= spoken

    def forgetting(self, claim: Term) -> Setting:
        """Without what is known against a comparison, so that an argument for it can be sought."""
        value = self.value(claim.args[0] - claim.args[1]) if claim.op in COMPARISONS else None
        if value is not None and self.knows(opposite(claim)):
            longest = [factor for factor, k in Product.of(value).factors if k > 0][-1:]
            kept = (f for f in self.facts.formulas() if list(polynomials(f)) != longest)
            self.facts = self.facts.replaced(list(kept), self.facts.integers)
        return self

    def in_radicals(self) -> Setting:
        """The setting with each letter under a square root replaced by the square of that root."""
        twin, letters, ring = copy.copy(self), self.speller.letters, self.facts.ring
        for place, letter in enumerate(letters):
            if letter.op == "sqrt" and letter.args[0] in letters and not twin.facts.impossible:
                v = letters.index(letter.args[0])
                raw = ring.context.gen(v) - ring.context.gen(place) ** 2
                if twin.facts.possible(raw) == ZERO:
                    (twin.facts,) = algebra.subgoals(
                        twin.facts, Solve(ring.names[v], ring.write(raw))
                    )
                    twin._roots = {**twin._roots, v: place}
        return twin if twin._roots else self

    def branches(self, term: Term) -> list[tuple[Formula, Ratio]]:
        """The values that a term can take here, each with its condition."""
        known = [(where, v) for where, v in self.translation.cases(term) if v is not None]
        if len(known) > MOST_COMBINATIONS:
            raise TooLarge("a term has too many branches to be told")
        if not known[1:]:
            return known
        splitter = Splitter(self.translation.facts)
        simple = [(splitter.simplified(where), value) for where, value in known]
        return [(w, v) for w, v in simple if not splitter.facts.copy().assume(w).impossible]

    def value(self, term: Term) -> Ratio | None:
        """None where a term has branches."""
        values = {value.key: value for _, value in self.branches(term)}
        if len(values) != 1:
            return None
        ((top, bottom),), ring = ((v.top, v.bottom) for v in values.values()), self.facts.ring
        for v, root in self._roots.items():
            square = ring.context.gen(root) ** 2
            top, bottom = (composed(raw, v, square, ring.one) for raw in (top, bottom))
        return Ratio.reduced(top, bottom)

    def signs(self, factors: Iterable[Poly], facts: Facts) -> list[Term]:
        """The known signs of these, but for those that a reader sees from the letters."""
        found = []
        for factor in dict.fromkeys(factors):
            signs = facts.sign(factor)
            plain = signs == (POS if factor.is_variable else facts.reading(factor))
            plain = plain and all(facts.variables[v] != ZERO for v in factor.variables)
            if signs not in (0, ANY) and not plain:
                found.append(self.speller.sign(factor, signs))
        return found

    def short_signs(self, formula: Term) -> list[Term]:
        """The signs that follow at a glance, of the short factors in a formula's conditions."""
        splitter, facts = Splitter(self.facts), self.facts
        for part in (*conjuncts(formula), self.goal.claim):
            conditions = self.translation.holds(part, True, hopeful=False)
            for factor, _ in (f for poly in polynomials(conditions) for f in poly.factors[1]):
                splitter.sign(factor)
        new = (p for p in splitter.facts.signs if splitter.facts.sign(p) != facts.sign(p))
        return self.signs(filter(is_short, new), splitter.facts)

    def equations(self, polys: Iterable[Poly]) -> list[Term]:
        """But for those that only say what a square root is."""
        found = (self.speller.comparison(poly.raw, ZERO) for poly in dict.fromkeys(polys))
        return [equation for equation in found if not _is_trivial(equation)]

    def stating(self, poly: Poly) -> Iterator[Term]:
        """The assumed equations whose difference has this factor."""
        for equation in (a for a in self.goal.assumptions if a.op == "="):
            value = self.value(equation.args[0] - equation.args[1])
            if value and any(factor == poly for factor, _ in Poly(value.top).factors[1]):
                yield equation

    def sources(self, fact: Term) -> list[int]:
        """The places of the hypotheses that may give a comparison, the likeliest first."""
        values = self.translation.cases(fact.args[0] - fact.args[1])
        wanted = {f for _, v in values if v is not None for f, _ in Poly(v.top).factors[1]}
        exact, others = list[int](), list[int]()
        for place, assumption in enumerate(self.goal.assumptions):
            formula = self.translation.holds(assumption, True, True)
            if not wanted.isdisjoint(polynomials(formula)):
                parts = formula.parts if isinstance(formula, All) else [formula]
                alone = any(isinstance(p, Sign) and p.factors[0][0] in wanted for p in parts)
                (exact if alone else others).append(place)
        return exact + others


def _is_trivial(equation: Term) -> bool:
    """Once a square root is squared away, the sides are one polynomial."""
    names = sorted(equation.free)
    value = rational(Ring(names or ["x"], 0), equation.args[0] - equation.args[1])
    return equation.args[0] is equation.args[1] or (value is not None and value[0].top.is_zero())


def _may_be_atom(term: Term) -> bool:
    if term.op == "^":
        return term.args[1].op != "num"
    return term.op in ("root", "floor", "sum", "sqrt", "exp", "log")
