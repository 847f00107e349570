"""The sign of a quotient from the signs of its factors, and the reason for each."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from derive.check.polynomials import algebra
from derive.check.polynomials.formula import (
    NEG,
    POS,
    ZERO,
    added,
    flipped,
    multiplied,
    raised,
    sign_of,
)
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.errors import Rejected
from derive.core.functions import Eq
from derive.core.proof import Line
from derive.core.term import Term
from derive.report.prose import Display, Prose, listed, say
from derive.report.words.frame import WORDS, Frame
from derive.report.words.grouping import grouped, weight
from derive.report.words.polynomials import NAMED, described, expanded, factors_of, is_flipped


class NotTold(Exception):
    """This way of telling does not reach the claim, so another must be tried."""


@dataclass(frozen=True)
class Factors:
    """The `late` factors show their signs only in `frame`, after steps of the certificate.

    Those that are `isolated` needed the real roots of a polynomial in one variable.
    """

    constant: Fraction
    powers: dict[Poly, int]
    signs: dict[Poly, int]
    start: Frame
    frame: Frame
    late: tuple[Poly, ...] = ()
    isolated: tuple[Poly, ...] = ()

    @staticmethod
    def known(value: Ratio, start: Frame) -> Factors:
        constant, factors = (Fraction(0), []) if value.top.is_zero() else factors_of(value)
        signs = {factor: start.facts.sign(factor) for factor, _ in factors}
        return Factors(constant, dict(factors), signs, start, start)

    @staticmethod
    def found(value: Ratio, start: Frame, frame: Frame, line: int | None) -> Factors:
        early = Factors.known(value, start)
        signs, isolated = dict(early.signs), []
        for factor in (f for f in signs if signs[f] not in (POS, NEG, ZERO)):
            image = frame.image(factor.raw)
            signs[factor] &= frame.signs(image)
            if line is not None and signs[factor] & ~(possible := _on_line(image, line, frame)):
                signs[factor] &= possible
                isolated.append(factor)
        late = tuple(f for f in signs if signs[f] != early.signs[f])
        return Factors(early.constant, early.powers, signs, start, frame, late, tuple(isolated))

    @property
    def sign(self) -> int:
        """A denominator is not zero: the certificate shows that the claim is defined."""
        result = POS if self.constant > 0 else NEG if self.constant else ZERO
        for factor, power in self.powers.items():
            signs = self.signs[factor] if power > 0 else self.signs[factor] & ~ZERO
            result = multiplied(result, raised(signs, abs(power)))
        return result

    def source(self) -> Prose:
        """The hypothesis that gives the sign, if only one factor needs a reason."""
        open_ = [f for f in self.powers if not (f.is_variable and self.start.facts.sign(f) == POS)]
        if len(open_) != 1 or self.powers[factor := open_[0]] != 1:
            return []
        if factor in self.late and not (factor.is_variable or self._is_evident(factor)):
            return []
        if factor in self.late and self.frame.changes:
            raise NotTold  # the substitutions prove the claim itself, and would not show how
        if self.start.facts.reading(factor) == self.signs[factor] and not factor.is_variable:
            return []
        return self.start.sources.get(factor, self.start.basis)

    def vanishing(self) -> Prose:
        """Why the difference of the sides of an equation is zero."""
        zeros = [factor for factor, signs in self.signs.items() if signs == ZERO]
        factor = min(zeros, key=lambda f: f in self.late)
        frame = self.frame if factor in self.late else self.start
        image, prose = frame.image(factor.raw), frame.substitutions(self._letters([factor]))
        lead = "Then" if prose else "Over a common denominator,"
        if image.top.is_zero():
            return prose + say(f"{lead} the two sides are the same. ")
        equations = [f for f, _ in factors_of(image)[1] if frame.facts.sign(f) == ZERO]
        if not equations:
            return prose + say(f"{lead} the difference of the sides vanishes at every point left. ")
        why = frame.sources.get(equations[0], self.start.basis)
        multiple = say(f"a polynomial of {len(equations[0].raw):,} terms")
        if weight(equations[0].raw) <= 25:
            multiple = [frame.speller.polynomial(equations[0].raw, frame.letters)]
        text = " the difference of the sides is a multiple of {}, which vanishes {}. "
        return prose + say(lead + text, multiple, why)

    def explained(self, subject: str) -> Prose:
        """Why each factor has its sign, and the sign that results."""
        late = [factor for factor in self.late if not self._is_evident(factor)]
        sums = {factor: parts for factor in late if (parts := self._summands(factor))}
        late = [factor for factor in late if factor not in sums]
        known = [factor for factor in self.signs if factor not in late and factor not in sums]
        known += [part for parts in sums.values() for part in parts]
        reasons = self._knowing(known).reasons(known, rest=not late and not sums)
        word = WORDS[self.sign]
        squares = word != "not zero" and any(s & NEG and s & POS for s in self.signs.values())
        if not late and not sums:
            causes = [reasons] * bool(reasons) + [say("a square is never negative")] * squares
            return say(
                f"{subject} is {word}{', since ' * bool(causes)}{{}}. ", listed(causes, ", and ")
            )
        prose = say("Here {}. ", reasons) if reasons else []
        for factor in sums:
            raw, sign = self._turned(factor)
            name = self.start.speller.polynomial(raw, self.start.letters)
            text = f"So {{}}{{}} is {WORDS[sign]}, summand by summand. "
            prose += say(text, name, self.start.speller.glossary())
        prose += self.frame.substitutions(self._letters(late)) if late else []
        prose += [piece for factor in late for piece in self._late(factor)]
        last = (late or list(sums))[-1]
        alone = len(late) + len(sums) == 1 and not reasons and not squares
        if alone and self._turned(last)[1] == self.sign:
            return prose
        return prose + say(
            f"{'As a square is never negative,' if squares else 'Hence'} the expression is {word}. "
        )

    def _is_evident(self, factor: Poly) -> bool:
        """A factor such as `1 - p*q`, whose sign a reader sees from the hypotheses."""
        short = len(factor.raw) <= 2 or (len(factor.raw) == 3 and factor.raw.total_degree() == 1)
        symbols = all(self.start.letters[i].op in ("sym", "name") for i in factor.variables)
        return short and symbols and max(factor.degrees) == 1 and factor not in self.frame.sources

    def _sign_of(self, factor: Poly) -> int:
        signs = self.start.facts.sign(factor)
        if factor in self.signs or signs in (POS, NEG):
            return self.signs.get(factor, signs)
        return signs & self.frame.signs(self.frame.image(factor.raw))

    def _knowing(self, factors: list[Poly]) -> Frame:
        """The frame of the hypotheses, with the signs that these factors are found to have."""
        facts, sources = self.start.facts.copy(), dict(self.start.sources)
        for factor in factors:
            if (signs := self._sign_of(factor)) != self.start.facts.sign(factor):
                facts.signs[factor] = signs
                sources[factor] = self.start.basis
        return replace(self.start, facts=facts, sources=sources)

    def _summands(self, factor: Poly) -> list[Poly]:
        """If the factor is shown as a sum of products with its sign, the factors of those."""
        total, found = ZERO, []
        for summand in grouped(factor):
            content, parts = summand.factors
            signs = POS if content > 0 else NEG
            for part, power in parts:
                own = self._sign_of(part) if self._is_evident(part) else self.start.facts.sign(part)
                signs = multiplied(signs, raised(own, power))
                found += [part] if self._sign_of(part) == own else []
            total = added(total, signs)
        return found if total == self.signs[factor] else []

    def _turned(self, factor: Poly) -> tuple[Raw, int]:
        signs = self.signs[factor]
        return (-factor.raw, flipped(signs)) if is_flipped(factor, signs) else (factor.raw, signs)

    def _letters(self, factors: list[Poly]) -> frozenset[object]:
        return frozenset(self.start.letters[i] for f in factors for i in f.variables)

    def _image(self, before: Term, image: Ratio) -> Prose:
        """What a factor becomes after the substitutions, up to the words `which is`."""
        frame, speller = self.frame, self.frame.speller
        whole = image.bottom.is_one() and weight(image.top) > NAMED
        irreducible = whole and [power for _, power in factors_of(image)[1]] == [1]
        if irreducible and weight(image.top) > speller.BRIEF:
            description = described(Poly(image.top), frame.letters)
            return say("Then {}{} becomes {}. This is", before, speller.glossary(), description)
        if irreducible:
            after = expanded(image.top, frame.letters, speller.used)
        else:
            after = frame.factored(image, speller.BRIEF)
        glossary = speller.glossary()
        ending = ". This is" if glossary else ", which is"
        return say("Then {}{}{}", Display(Eq(before, after)), glossary, ending)

    def _late(self, factor: Poly) -> Prose:
        frame, speller = self.frame, self.frame.speller
        raw, sign = self._turned(factor)
        image, before = frame.image(raw), speller.polynomial(raw, self.start.letters)
        changed = any(change.variable in factor.variables for change in frame.changes)
        zeros = {v: 0 for v, signs in enumerate(frame.facts.variables) if signs == ZERO}
        top, bottom = image.top.subs(zeros), image.bottom.subs(zeros)
        if (top != image.top or bottom != image.bottom) and not bottom.is_zero():
            image, changed = Ratio.reduced(top, bottom), True
        if changed:
            prose = self._image(before, image)
        else:
            prose = say("Now {}{} is", before, speller.glossary())
        parts = [] if image.top.is_zero() else [part for part, _ in factors_of(image)[1]]
        if factor in self.isolated:
            why = say(", as isolating its real roots shows")
        elif all(frame.facts.reading(part) == frame.facts.sign(part) for part in parts):
            why = say(" term by term" if any(len(part.raw) > 1 for part in parts) else "")
        elif len(parts) == 1:
            why = say(" {}", frame.sources.get(parts[0], self.start.basis))
        else:
            why = say(", since {}", because) if (because := frame.reasons(parts, rest=True)) else []
        return prose + say(f" {WORDS[sign]}{{}}. ", why)


def _on_line(value: Ratio, variable: int, frame: Frame) -> int:
    """The signs of a value, where isolating roots in one variable rules some out."""
    signs = 0
    for sign in (NEG, ZERO, POS):
        facts = frame.facts.copy().assume(sign_of(value, sign))
        try:
            if not facts.impossible:
                algebra.line(facts, Line(facts.ring.names[variable]))
        except Rejected:
            signs |= sign
    return signs
