"""Arguments in one identity, for steps whose certificates take many substitutions and cases.

They start from the checker's facts for the step, and are told only if every sign follows from
those facts by the checker's rules.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from derive.check.meaning.translate import Translation
from derive.check.polynomials.formula import (
    NEG,
    POS,
    ZERO,
    All,
    Formula,
    every,
    flipped,
    polynomials,
)
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import Eq, product
from derive.core.proof import Solve
from derive.core.term import COMPARISONS, TRUE, Term
from derive.report import formulas
from derive.report.prose import Display, Item, Prose, capitalised, listed, say
from derive.report.words.direct import gap_of, restates
from derive.report.words.factors import NotTold
from derive.report.words.frame import WORDS, Frame
from derive.report.words.polynomials import factors_of
from derive.report.words.signed import given, reasons_for, signed, stated
from derive.report.words.summands import STRICT, Splitter, is_open
from derive.report.words.written import BRACKET, Brackets

MOST_BRANCHES, MOST_COMBINATIONS = 5, 40
Branch = tuple[Formula, Ratio, Frame]


class Elementary:
    def __init__(self, translation: Translation, start: Frame) -> None:
        self.translation, self.start, self.speller = translation, start, start.speller
        self.frame = _in_radicals(start)

    def argue(self, claim: Term) -> Prose:
        if claim.op == "not" and claim.args[0].op in COMPARISONS:
            claim = formulas.opposite(claim.args[0])
        if claim.op not in COMPARISONS or self.frame.facts.impossible:
            raise NotTold
        gap, shown, wanted = gap_of(claim, self.speller.notation)
        if gap in claim.args and (prose := self._as_written(gap, shown, wanted)):
            return prose
        cases = [(where, v) for where, v in self.translation.cases(gap) if v is not None]
        if len(cases) > MOST_COMBINATIONS:
            raise NotTold
        live = [(w, self._image(v), self._where(w) if cases[1:] else self.frame) for w, v in cases]
        live = [case for case in live if not case[2].facts.impossible]
        if len(live) > 2 * MOST_BRANCHES:
            raise NotTold
        if wanted == ZERO:
            return self._equation(claim, live, len(cases) > 1)
        told = []
        for where, value, frame in live:
            splitter = Splitter(frame.facts)
            if body := self._inequality(shown, value, wanted, frame, splitter):
                told.append(say("{}{}", self._condition(where) if live[1:] else [], body))
            elif not live[1:] or not _is_empty(frame.moved(where), splitter):
                raise NotTold
        if not 0 < len(told) <= MOST_BRANCHES:
            raise NotTold
        if len(told) == 1:
            return say("Only one branch can apply. " * bool(cases[1:])) + told[0]
        return [Item(f"Branch {k}:", body) for k, body in enumerate(told, 1)]

    def _as_written(self, gap: Term, shown: Term, wanted: int) -> Prose:
        """A sum of products that shows its sign, with nothing hidden under a name."""

        def value(term: Term) -> Ratio | None:
            with suppress(NotTold):
                return self._value(term)
            return None

        if is_open(wanted) or wanted == ZERO or gap.op not in ("+", "*", "/"):
            return []
        if any(term.op in ("name", "diff") for term in formulas.visible(shown)):
            return []
        brackets = Brackets(Splitter(self.frame.facts), value, [])
        signs = brackets.sign(gap)
        if formulas.size(gap) <= BRACKET or signs & ~wanted or signs not in WORDS:
            return []
        reasons = replace(self.frame, facts=brackets.splitter.facts).reasons(brackets.factors)
        since = say(", since {}", reasons) if reasons else []
        return say(f"As it stands, this is {WORDS[signs]} term by term{{}}. ", since)

    def _equation(self, claim: Term, branches: list[Branch], branching: bool) -> Prose:
        """The value that the sides share in each branch, and the equations that it takes."""
        values: list[Term] = []
        used, boundary = list[Poly](), False
        for where, gap, frame in branches:
            splitter = Splitter(frame.facts)
            found = next((e for rest, e in _reductions(gap, splitter) if rest.top.is_zero()), None)
            if found is None:
                if not branching or not _is_empty(frame.moved(where), splitter):
                    raise NotTold
            elif branches[1:] and _is_boundary(frame.moved(where), found):
                boundary = True
            else:
                used += found
                values += [self._common(claim, frame)] if branching else []
        lead, values = given(used, self.frame), list(dict.fromkeys(values))
        if not branching:
            lead = lead or say("over a common denominator, ")
            return capitalised(lead + say("the two sides are the same. "))
        if not 0 < len(values) <= MOST_BRANCHES:
            raise NotTold
        text = "branch by branch, both sides reduce to {}{}. "
        if len(values) == 1:
            text = "in the branch that applies, both sides reduce to {}{}. "
        prose = capitalised(lead + say(text, listed(values, " or "), self.speller.glossary()))
        return prose + say("They also agree on the boundary of a branch. " * boundary)

    def _common(self, equation: Term, frame: Frame) -> Term:
        """The value in this branch of either side."""
        for side in reversed(equation.args):
            known = [(frame.moved(w), v) for w, v in self.translation.cases(side) if v is not None]
            for where, value in known:
                if frame.facts.simplified(where) is True or len(known) == 1:
                    return frame.factored(self._image(value))
        raise NotTold

    def _condition(self, where: Formula) -> Prose:
        """A branch's conditions, without those that the earlier ones settle."""
        facts, kept = self.frame.facts.copy(), []
        moved = self.frame.moved(where)
        for part in sorted(moved.parts if isinstance(moved, All) else [moved], key=_terms):
            kept.append(Splitter(facts).simplified(part))
            facts.assume(part)
        condition = self.speller.formula(every(kept), self.frame.letters)
        return [] if condition is TRUE else say("{}{}. ", condition, self.speller.glossary())

    def equivalence(self, first: Term, second: Term) -> Prose:
        """One difference is the other times something positive."""
        (one, left, signs), (other, right, same) = (
            gap_of(side, self.speller.notation) for side in (first, second)
        )
        if same not in (signs, flipped(signs)) or self.frame.facts.impossible:
            raise NotTold
        splitter, values = Splitter(self.frame.facts), [self._value(one), self._value(other)]
        if same != signs:
            values[1], right = -values[1], _negated(right)
        if any(value.top.is_zero() for value in values):
            raise NotTold
        for ratio, equations in _reductions(values[0] * values[1] ** -1, splitter):
            if ratio.top.is_zero() or len(ratio.top) + len(ratio.bottom) > 150:
                continue
            doubtful = [k for f, k in factors_of(ratio)[1] if splitter.sign(f) not in STRICT]
            if len(doubtful) > 3:
                continue
            turned = max(doubtful) < 0 if doubtful else ratio.top.is_constant()
            ratio, whole, factor = (ratio**-1, right, left) if turned else (ratio, left, right)
            if (found := signed(ratio, POS, self.frame, splitter)) and found.defined:
                factor = formulas.group(factor) if factor.op in ("+", "neg") else factor
                equation = Eq(whole, product([found.form, factor]))
                prose = stated(equation, equations + found.equations, self.frame, found.glossary)
                since = reasons_for(found, self.frame, splitter)
                why = say("The multiplier is positive{}. ", since) if found.form.free else []
                return prose + why
        raise NotTold

    def _value(self, term: Term) -> Ratio:
        values = [value for _, value in self.translation.cases(term) if value is not None]
        if len(values) != 1:
            raise NotTold
        return self._image(values[0])

    def _image(self, value: Ratio) -> Ratio:
        return self.frame.image(value.top) * self.frame.image(value.bottom) ** -1

    def _where(self, condition: Formula) -> Frame:
        moved = self.frame.moved(condition)
        facts = self.frame.facts.copy().assume(moved)
        new = (p for p in facts.signs if p not in self.frame.facts.signs)
        sources = {**self.frame.sources, **{p: say("in this branch") for p in new}}
        return replace(self.frame, facts=facts, sources=sources, basis=say("by the facts above"))

    def _inequality(
        self, gap: Term, value: Ratio, wanted: int, frame: Frame, splitter: Splitter
    ) -> Prose:
        if value.top.is_zero():
            return say("Here the two sides are the same. ") if wanted & ZERO else []
        found = signed(value, wanted, frame, splitter)
        if found is None:
            return []
        word, since = WORDS[found.signs], reasons_for(found, frame, splitter)
        if not found.equations and restates(gap, found.form):
            if len(found.factors) == 1 and found.factors[0] in frame.sources:
                return say("This holds {}. ", frame.sources[found.factors[0]])
            return say(f"Now {{}}{{}} is {word}{{}}. ", found.form, found.glossary, since)
        if formulas.size(gap) > 30:
            subject = "the difference of the two sides" if gap.op == "+" else "the expression"
            lead = given(found.equations, frame)
            prose = say(
                f"{{}}{subject} equals {{}}{{}}. ", lead, Display(found.form), found.glossary
            )
        else:
            prose = stated(Eq(gap, found.form), found.equations, frame, found.glossary)
        return capitalised(prose) + say(f"This is {word}{{}}. ", since)


def _negated(gap: Term) -> Term:
    if gap.op == "+" and len(gap.args) == 2 and gap.args[1].op == "neg":
        return Term("+", (gap.args[1].args[0], -gap.args[0]))
    return -gap


def _terms(formula: Formula) -> int:
    return sum(len(poly.raw) for poly in polynomials(formula))


def _in_radicals(frame: Frame) -> Frame:
    """The frame with each letter under a square root replaced by the square of that root."""
    ring = frame.facts.ring
    for place, letter in enumerate(frame.letters):
        if letter.op == "sqrt" and letter.args[0] in frame.letters and not frame.facts.impossible:
            v = frame.letters.index(letter.args[0])
            raw = ring.context.gen(v) - ring.context.gen(place) ** 2
            if frame.facts.possible(raw) == ZERO:
                frame = frame.after(Solve(ring.names[v], ring.write(raw)))[0]
    return frame


def _reductions(value: Ratio, splitter: Splitter) -> Iterator[tuple[Ratio, list[Poly]]]:
    """The value as it is, and after a few of the equations have been used."""
    found: list[tuple[Ratio, list[Poly]]] = [(value, [])]
    yield found[0]
    for current, used in found:
        for equation, rest in splitter.by_equations(current) if len(used) < 3 else ():
            if equation not in used and len(found) < 25 and len(rest.top) < 300:
                found.append((rest, [*used, equation]))
                yield found[-1]


def _is_boundary(condition: Formula, equations: list[Poly]) -> bool:
    """Whether a branch's own conditions force one of these equations."""
    return any(f in equations for poly in polynomials(condition) for f, _ in poly.factors[1])


def _is_empty(condition: Formula, splitter: Splitter) -> bool:
    """Whether one of the conditions that have been assumed is shown to fail."""
    facts = splitter.facts
    if facts.impossible:
        return True
    if splitter.samples.points:
        return False
    for poly in polynomials(condition):
        for factor, _ in poly.factors[1]:
            signs = facts.signs.get(factor, 0)
            if signs and signs != ZERO and not is_open(signs):
                splitter.left = 30
                opposite = factor if signs & NEG else -factor
                if splitter.positive(opposite, bool(signs & ZERO)):
                    return True
    return facts.impossible
