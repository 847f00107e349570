"""A direct argument for a comparison: the factored difference, and the sign of each factor.

The certificate argues from a supposed counterexample. Its steps are replayed here on the
hypotheses alone, and the argument is told only if the signs then follow by the checker's rules.
"""

from dataclasses import dataclass, field, replace

from derive.check.meaning.translate import Translation
from derive.check.polynomials.formula import (
    SIGNS,
    ZERO,
    Formula,
    Sign,
    flipped,
    polynomials,
)
from derive.check.polynomials.polynomial import Ratio
from derive.core.functions import Eq
from derive.core.term import COMPARISONS, Term, number
from derive.report import formulas
from derive.report.prose import Display, Item, Prose, merged, say
from derive.report.words.factors import Factors, NotTold
from derive.report.words.frame import Frame
from derive.report.words.grouping import weight
from derive.report.words.notation import Notation
from derive.report.words.outline import length
from derive.report.words.polynomials import Speller

MOST_BRANCHES = 4
Branch = tuple[Formula, Ratio, Frame]


@dataclass
class Direct:
    """`start` is the frame of the hypotheses. A factored form is displayed only once."""

    translation: Translation
    start: Frame
    displayed: set[Term] = field(default_factory=set)

    def argue(self, claim: Term, frame: Frame, line: int | None = None) -> Prose:
        """Why the claim holds in this frame. `line` is a variable whose roots may be isolated."""
        op, args = claim.op, claim.args
        if op == "not" and args[0].op in COMPARISONS:
            op, args = formulas.opposite(args[0]).op, args[0].args
        if op == "not" and args[0].op == "and":
            op, args = "or", tuple(~part for part in args[0].args)
        if op in COMPARISONS:
            return self._comparison(op, args[0], args[1], frame, line)
        if op == "and" and len(args) <= 4:
            return [piece for part in args for piece in self.argue(part, frame, line)]
        for part in args if op == "or" else ():
            holds = self.translation.holds(part, True, hopeful=False)
            if frame.facts.simplified(frame.moved(holds)) is True:
                shown = frame.speller.notation.folded(part)
                return say("In fact {}. {}", shown, self.argue(part, frame, line))
        raise NotTold

    def opening(self, claim: Term) -> Prose:
        """The factored difference, to stand before the steps that find its sign."""
        if claim.op not in COMPARISONS or claim.op == "=":
            return []
        gap, shown, _ = gap_of(claim, self.start.speller.notation)
        values = [value for _, value in self.translation.cases(gap) if value is not None]
        if len(values) != 1 or values[0].constant is not None:
            return []
        form = self._form(shown, values[0], Factors.known(values[0], self.start))
        return form if length(form) > 12 else []

    def equivalence(self, first: Term, second: Term) -> Prose:
        facts, speller = self.start.facts, self.start.speller
        forms = {facts.simplified(self.translation.holds(c, True, False)) for c in (first, second)}
        if len(forms) > 1 or not isinstance(common := forms.pop(), Sign):
            raise NotTold
        return say(
            "Cleared of the factors whose signs the hypotheses fix, each side says that {}{}. ",
            speller.formula(common, self.start.letters),
            speller.glossary(),
        )

    def _branches(self, term: Term, frame: Frame) -> list[Branch]:
        """The values that a term can take here, each with its condition assumed."""
        cases = self.translation.cases(term)
        known = [(where, value) for where, value in cases if value is not None]
        if len(known) == 1:
            return [(True, known[0][1], frame)]
        found = []
        for where, value in known:
            moved = frame.moved(where)
            facts = frame.facts.copy().assume(moved)
            if not facts.impossible:
                new = {p: say("in this branch") for p in polynomials(moved)}
                sources = {**new, **frame.sources}
                found.append((where, value, replace(frame, facts=facts, sources=sources)))
        if not found:
            raise NotTold
        return found

    def _comparison(
        self, op: str, left: Term, right: Term, frame: Frame, line: int | None
    ) -> Prose:
        gap, shown, wanted = gap_of(Term(op, (left, right)), self.start.speller.notation)
        branches = self._branches(gap, frame)
        branching = any(t.operator.branching for t in gap.walk())
        if all(value.top.is_zero() for _, value, _ in branches) and wanted & ZERO:
            return self._identity(left, right, branching, len(branches))
        if len(branches) > (12 if op == "=" else MOST_BRANCHES):
            raise NotTold
        signs = [Factors.found(value, self.start, inner, line) for _, value, inner in branches]
        if any(found.sign & ~wanted or not found.sign for found in signs):
            raise NotTold
        if len(branches) == 1:
            prose = self._signed(shown, branches[0][1], signs[0])
            return _in_its_branch(prose) if branching else prose
        if all(found.sign == ZERO for found in signs) and not frame.changes:
            return say(f"The two sides agree in each of the {len(branches)} branches. ")
        items: Prose = []
        for place, ((where, value, _), found) in enumerate(zip(branches, signs, strict=True)):
            condition = frame.speller.formula(where, self.start.letters)
            lead = say("{}{}. ", condition, frame.speller.glossary())
            self.displayed.clear()
            items.append(Item(f"Branch {place + 1}:", lead + self._signed(shown, value, found)))
        return items

    def _identity(self, left: Term, right: Term, branching: bool, branches: int) -> Prose:
        sums = any(t.op == "sum" for side in (left, right) for t in side.walk())
        lead = "With the sums in closed form, and over" if sums else "Over"
        lead += " a common denominator,"
        if branches > 1:
            return say(f"{lead} the two sides are the same in each of the {branches} branches. ")
        lead = "In the branch that applies," if branching else lead
        values = [value for _, value in self.translation.cases(right) if value is not None]
        if len(values) != 1:
            return say(f"{lead} the two sides are the same. ")
        if values[0].constant is not None:
            return say(lead + " both sides reduce to {}. ", number(values[0].constant))
        written = self.start.speller.notation.folded(right)
        named = any(t.op in ("name", "diff", "sum") for t in formulas.visible(written))
        if not named and formulas.size(written) > 3:
            return say(f"{lead} the left side reduces to the right. ")
        if weight(values[0].top) + weight(values[0].bottom) < 400:
            own = Speller(self.start.speller.notation)
            common = own.factored(values[0], self.start.letters, self.start.facts.sign)
            if restates(written, common):
                return say(f"{lead} the left side reduces to the right. ")
            if formulas.size(common) <= 45 and not own.glossary():
                return say(lead + " both sides reduce to {}. ", common)
        return say(f"{lead} the two sides are the same. ")

    def _signed(self, gap: Term, value: Ratio, factors: Factors) -> Prose:
        if value.constant is not None:
            subject = gap if formulas.size(gap) < 12 else "the difference of the sides"
            return say("Here {} is {}. ", subject, number(value.constant))
        if factors.sign == ZERO:
            return factors.vanishing()
        opened = any(
            t.op in ("diff", "sum") or (t.op == "name" and t not in self.start.letters)
            for t in formulas.visible(gap)
        )
        if not opened and (why := factors.source()):
            cleared = "Up to positive factors, this" if len(factors.powers) > 1 else "This"
            return say(cleared + " holds {}. ", why)
        form = self._form(gap, value, factors)
        why = factors.explained("This" if form else "The expression")
        repeated = form[:1] == ["Consider "] and merged(why)[:2] == ["Now ", form[1]]
        return why if repeated and len(merged(form)) == 3 else form + why

    def _form(self, gap: Term, value: Ratio, factors: Factors) -> Prose:
        if gap in self.displayed:
            return []
        self.displayed.add(gap)
        speller = self.start.speller
        form = speller.factored(value, self.start.letters, factors.signs.__getitem__)
        glossary = speller.glossary()
        if restates(gap, form):
            return say("Consider {}{}. ", form, glossary)
        if formulas.size(gap) > 30:
            subject = "The difference of the two sides" if gap.op == "+" else "The expression"
            return say(subject + " equals {}{}. ", Display(form), glossary)
        equation = Eq(gap, form)
        return say(
            "We have {}{}. ",
            equation if formulas.size(equation) < 10 else Display(equation),
            glossary,
        )


def gap_of(claim: Term, notation: Notation) -> tuple[Term, Term, int]:
    """The larger side less the smaller, the same in the author's names, and its signs."""
    (left, right), wanted, zero, folded = claim.args, SIGNS[claim.op], number(0), notation.folded
    if right is not zero and (left is zero or claim.op in ("<", "<=")):
        left, right, wanted = right, left, flipped(wanted)
    if right is zero:
        return left, folded(left), wanted
    return Term("+", (left, -right)), Term("+", (folded(left), -folded(right))), wanted


def restates(gap: Term, form: Term) -> bool:
    """Whether the factored form is the gap as it was written, up to order."""

    def makeup(term: Term) -> set[object]:
        found = formulas.visible(term)
        return {t if t.op in ("sym", "name", "num") else t.op for t in found if t.op != "neg"}

    alike = formulas.shown(gap).op == form.op and makeup(gap) == makeup(form)
    return alike and abs(formulas.size(gap) - formulas.size(form)) <= 1


def _in_its_branch(prose: Prose) -> Prose:
    first, *rest = merged(prose)
    text = (
        str(first)
        .removeprefix("Here ")
        .removeprefix("Now ")
        .removeprefix("Over a common denominator, ")
    )
    return [f"In the branch that applies, {text[:1].lower()}{text[1:]}", *rest]
