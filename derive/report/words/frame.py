"""A place in an algebraic proof: the facts there, and the substitutions that led to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce

from derive.check.polynomials import algebra
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import (
    ANY,
    NEG,
    POS,
    RELATIONS,
    ZERO,
    Formula,
    Sign,
    added,
    flipped,
    multiplied,
    raised,
    sign_of,
)
from derive.check.polynomials.polynomial import Poly, Ratio, Raw, coefficients, composed, power
from derive.core.functions import Eq, product, total
from derive.core.proof import (
    Chart,
    Combine,
    Proof,
    Reduce,
    Solve,
    Split,
)
from derive.core.term import Term, apply
from derive.report.formulas import group
from derive.report.prose import Display, Piece, Prose, listed, say
from derive.report.words.grouping import weight
from derive.report.words.polynomials import NAMED, Speller, is_flipped, raised_term

WORDS = {
    POS: "positive",
    NEG: "negative",
    ZERO: "zero",
    POS | ZERO: "nonnegative",
    NEG | ZERO: "nonpositive",
    POS | NEG: "not zero",
}


@dataclass(frozen=True)
class Change:
    """The letter `old` becomes `value`. A change of variable has a `new` letter in its place.

    With a `degree` above 1 it is that power of the letter that becomes `value`.
    """

    variable: int
    old: Term
    value: Ratio
    new: Term | None
    letters: tuple[Term, ...]
    degree: int
    source: Prose  # why the equation holds, if one was solved

    def applied(self, raw: Raw) -> Ratio:
        place, top, bottom = self.variable, self.value.top, self.value.bottom
        if self.degree == 1:
            return Ratio(
                composed(raw, place, top, bottom), power(bottom, max(0, int(raw.degrees()[place])))
            )
        x, scale = raw.context().gen(place), bottom**0
        while (highest := int(raw.degrees()[place])) >= self.degree:
            lead = coefficients(raw, place)[-1] * x ** (highest - self.degree)
            raw, scale = (raw - lead * x**self.degree) * bottom + lead * top, scale * bottom
        return Ratio(raw, scale)


@dataclass(frozen=True)
class Frame:
    """`sources` says why a polynomial has its sign, and `basis` is the reason for any other.

    The first `told` changes have been told.
    """

    facts: Facts
    letters: tuple[Term, ...]
    speller: Speller
    sources: Mapping[Poly, Prose]
    basis: Prose
    changes: tuple[Change, ...] = ()
    told: int = 0

    def after(self, step: Proof) -> list[Frame]:
        """The frames that a step leads to. The checker's own rule gives their facts."""
        found = algebra.subgoals(self.facts, step)
        if isinstance(step, Chart | Solve | Reduce):
            return [self._changed(step, found[0])]
        if not isinstance(step, Split | Combine):
            return [replace(self, facts=found[0])]
        why = say("in this case" if isinstance(step, Split) else "by this identity")
        if isinstance(step, Split):
            subject = self.facts.ring.read(step.polynomial)
        else:
            subject = sum(value for value, _ in self.products(step))
        factors = [] if subject.is_zero() else [f for f, _ in Poly(subject).factors[1]]
        frames = []
        for facts in found:
            new = {f: why for f in (*factors, *self.sources) if facts.sign(f) != self.facts.sign(f)}
            sources = {**self.sources, **new}
            frames.append(replace(self, facts=facts, sources=sources, told=len(self.changes)))
        return frames

    def _changed(self, step: Chart | Solve | Reduce, facts: Facts) -> Frame:
        ring = self.facts.ring
        place, letters, new = ring.place(step.variable), self.letters, None
        degree, source = 1, self.basis
        if not isinstance(step, Chart):
            raw = ring.read(step.polynomial)
            degree, lead = int(raw.degrees()[place]), coefficients(raw, place)[-1]
            source = self.sources.get(Poly(raw)) or self.sources.get(Poly(-raw), source)
            value = Ratio.reduced(lead * ring.context.gen(place) ** degree - raw, lead)
        else:
            top, bottom, x = ring.read(step.top), ring.read(step.bottom), ring.variable(place)
            value = Ratio.reduced(
                bottom.subs({place: 0}) * x.top - top.subs({place: 0}),
                top.derivative(place) - bottom.derivative(place) * x.top,
            )
            new = self.speller.variable(c.new for c in self.changes)
            letters = (*letters[:place], new, *letters[place + 1 :])
        change = Change(place, self.letters[place], value, new, letters, degree, source)
        sources = {p: why for p, why in self.sources.items() if place not in p.variables}
        for poly, why in self.sources.items():
            if place in poly.variables and poly in self.facts.signs and len(poly.raw) < 100:
                image = change.applied(poly.raw).top
                for factor, _ in () if image.is_zero() else Poly(image).factors[1]:
                    if factor not in self.facts.signs:
                        sources.setdefault(factor, why)
        return replace(
            self, facts=facts, letters=letters, sources=sources, changes=(*self.changes, change)
        )

    def image(self, raw: Raw) -> Ratio:
        """A polynomial in the original variables, after the substitutions."""
        result = Ratio(raw, self.facts.ring.one)
        for change in self.changes:
            if any(r.degrees()[change.variable] > 0 for r in (result.top, result.bottom)):
                result = change.applied(result.top) * change.applied(result.bottom) ** -1
        return result

    def moved(self, formula: Formula) -> Formula:
        """A formula in the original variables, after the substitutions."""
        if isinstance(formula, bool) or not self.changes:
            return formula
        if not isinstance(formula, Sign):
            return type(formula)(tuple(map(self.moved, formula.parts)))
        images = [(sign_of(self.image(p.raw), ANY), k) for p, k in formula.factors]
        return Sign(tuple((p, k) for image, k in images for p, _ in image.factors), formula.signs)

    def signs(self, value: Ratio) -> int:
        bottom = self.facts.possible(value.bottom) & ~ZERO
        return multiplied(self.facts.possible(value.top), bottom)

    def factored(self, value: Ratio, longest: int | None = None) -> Term:
        return self.speller.factored(value, self.letters, self.facts.sign, longest)

    def substitutions(self, about: frozenset[object] | None = None) -> Prose:
        """The changes not yet told, or those of them that bear on some letters."""
        equations: list[Prose] = []
        ranges, charts = [], False
        for place, change in enumerate(self.changes):
            if about is not None and change.old not in about:
                continue
            if about is not None:
                used = Poly(change.value.top).variables + Poly(change.value.bottom).variables
                about = about.union(change.letters[i] for i in used)
            if place < self.told:
                continue
            equations += self._substitution(change)
            signs = self.facts.variables[change.variable]
            gone = any(c.old is change.new and c.degree == 1 for c in self.changes[place + 1 :])
            charts = charts or change.new is not None
            if change.new is not None and not gone and signs in RELATIONS:
                ranges.append(apply(RELATIONS[signs], change.new, 0))
        if not equations:
            return []
        lead = "We can write, in turn," if len(equations) > 1 else "We can write"
        lead = lead if charts else "The equations give"
        given = say(", with {}", listed(ranges)) if ranges else []
        return say(lead + " {}{}{}. ", listed(equations), given, self.speller.glossary())

    def _substitution(self, change: Change) -> list[Prose]:
        """The equation for a change, or where it comes from if it is long."""
        old, size = raised_term(change.old, change.degree), weight(change.value.top)
        if change.new is None and size > NAMED:
            return [say("{} as solved from the equation that holds {}", old, change.source)]
        if change.new is not None and size > 1.5 * NAMED:
            return [say("{} in terms of the slack {} of its bound", old, change.new)]
        value = self.speller.factored(change.value, change.letters, lambda _: ANY)
        return [] if value is old else [[Eq(old, value)]]

    def products(self, step: Combine) -> list[tuple[Raw, int]]:
        """The products of a `combine` step, each with the signs that it can have here."""
        found = []
        for factors in step.products:
            value, signs = self.facts.ring.one, POS
            for text, exponent in factors:
                raw = self.facts.ring.read(text)
                value *= raw**exponent
                signs = multiplied(signs, raised(self.facts.possible(raw), exponent))
            found.append((value, signs))
        return found

    def sum_is_signed(self, step: Combine) -> bool:
        signs = reduce(added, (signs for _, signs in self.products(step)), ZERO)
        return not (signs & NEG and signs & POS)

    def is_plain_sum(self, step: Combine) -> bool:
        """Whether a `combine` step only adds up a few short hypotheses, as any reader would."""
        values = [value for value, _ in self.products(step)]
        squares = any(k == 2 for factors in step.products for _, k in factors)
        return not squares and len(values) <= 3 and weight(sum(values)) <= 12

    def identity(self, step: Combine) -> Prose:
        """A `combine` step: a sum of products whose signs are known."""
        ring, values = self.facts.ring, self.products(step)
        products = [[(ring.read(text), k) for text, k in factors] for factors in step.products]
        if len(products) > 8:
            text = f"One sign follows from a sum of {len(products)} products, given in {{}}. "
            return say(text, self.speller.notation.certificate)
        left = self.factored(Ratio(sum(value for value, _ in values), ring.one))
        right = total(group(t) if t.op == "+" else t for t in map(self._product, products))
        prose = say(
            "We have the identity {}{}. ", Display(Eq(left, right)), self.speller.glossary()
        )
        bases = [Poly(raw) for raws in products for raw, k in raws if k == 1 and len(raw) > 1]
        known = self.reasons(
            [f for b in bases if self.facts.reading(b) == ANY for f, _ in b.factors[1]]
        )
        word = WORDS.get(reduce(added, (signs for _, signs in values), ZERO), "of one sign")
        return prose + say(
            f"Its right side is {word}{{}}. ",
            say(", since {}", known) if known else " term by term",
        )

    def _product(self, raws: list[tuple[Raw, int]]) -> Term:
        negative, factors = False, []
        for raw, exponent in sorted(raws, key=lambda pair: (len(pair[0]), pair[0].total_degree())):
            base = self.factored(Ratio(raw, raw**0))
            if base.op == "neg":
                base, negative = base.args[0], negative != (exponent == 1)
            if not (raw * raw).is_one():
                factors.append(raised_term(base, exponent))
        return -product(factors) if negative else product(factors)

    def reasons(self, factors: list[Poly], rest: bool = False) -> Prose:
        """Why these have their signs. Positive letters need no word; unknown signs get none.

        With `rest`, these are all the factors, so the plainly positive ones need not be listed.
        """
        groups: dict[tuple[Piece, ...], list[Term]] = {}
        evident = False
        for factor in dict.fromkeys(factors):
            reading = self.facts.reading(factor)
            signs = self.facts.sign(factor) or reading
            if signs == ANY or not factor.variables or (len(factor.raw) == 1 and signs == POS):
                continue
            why = self.sources.get(factor, self.basis)
            vanishing = any(self.facts.variables[v] == ZERO for v in factor.variables)
            if signs == reading and not factor.is_variable and not vanishing:
                why = say("term by term")
                if rest and signs == POS:
                    evident = True
                    continue
            raw = factor.raw
            if is_flipped(factor, signs):
                raw, signs = -raw, flipped(signs)
            fact = apply(RELATIONS[signs], self.speller.polynomial(raw, self.letters), 0)
            groups.setdefault(tuple(why), []).append(fact)
        clauses = [say("{} {}", listed(facts), list(why)) for why, facts in groups.items()]
        if evident:
            clauses.append(say(f"each {'other ' * bool(groups)}factor is positive term by term"))
        return listed(clauses, ", and ") + self.speller.glossary() if clauses else []
