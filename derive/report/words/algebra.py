"""The algebraic part of a certificate: directly if that can be done, or by contradiction."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.atoms import RingFull
from derive.check.polynomials.formula import ANY, NEG, SIGNS, All, Sign, negation, polynomials
from derive.check.polynomials.polynomial import Poly, TooLarge
from derive.core.errors import Rejected
from derive.core.functions import Eq
from derive.core.proof import (
    Chart,
    Combine,
    Forget,
    Line,
    Proof,
    Reduce,
    Signs,
    Solve,
    Solver,
    Split,
    steps,
)
from derive.core.statement import Statement
from derive.core.term import COMPARISONS, FALSE, Term, symbol
from derive.report import formulas
from derive.report.prose import Item, Prose, listed, say, terms
from derive.report.words import indirect
from derive.report.words.direct import Direct
from derive.report.words.elementary import Elementary
from derive.report.words.factors import NotTold
from derive.report.words.frame import Frame
from derive.report.words.notation import Notation
from derive.report.words.outline import ENDINGS, bulk, length, outline
from derive.report.words.polynomials import Speller, meaning
from derive.report.words.routine import ASSUMED

MOST_CASES = 3  # a larger tree of cases is summarised
ROOMY = 600  # the room from which an argument may have cases, or more than a few moves
FEW_MOVES, MOST_MOVES = 4, 9  # substitutions and identities that a reader can follow
LONGEST_INDIRECT = 280  # the length of an argument by contradiction that is told in full
Ending = Callable[[Frame, Proof], Prose]
_ATOMIC = ("root", "floor", "sum", "sqrt", "exp", "log", "^")
_LETTERS = {"root": "rqw", "floor": "mkj", "zero": "zy", "log": "Lyz"}


def is_followable(claim: Term, proof: Proof, room: int) -> bool:
    """Whether the certificate's own moves are few enough to be told."""
    rules = [type(step) for step in steps(proof) if not isinstance(step, Forget)]
    cases, roomy = sum(rule in ENDINGS for rule in rules), room >= ROOMY
    return (
        cases <= (MOST_CASES if roomy and claim.op != "=" else 1)
        and len(rules) - cases <= (MOST_MOVES if roomy else FEW_MOVES)
        and bulk(proof) <= 3 * room
    )


class Algebra:
    """One `algebra` step. `origins` says where the hypotheses that were added came from."""

    def __init__(
        self, goal: Statement, proof: Proof, notation: Notation, origins: Mapping[Term, Prose]
    ) -> None:
        self.goal, self.proof, self.notation, self.origins = goal, proof, notation, origins
        self.rules = [type(step) for step in steps(proof)]
        self.translation = translated(goal.symbols, goal.integers, self._claim, goal.assumptions)
        self.facts = self.translation.facts.copy()
        self.atoms = dict(self.translation.atoms.atoms)
        self.written = self._written()
        self.sources = self._sources()

    def _claim(self, translation: Translation) -> Translation:
        """The checker's translation, short of supposing that the claim fails."""
        if not translation.facts.impossible:
            translation.holds(self.goal.claim, True, hopeful=False)
        return translation

    def _written(self) -> dict[int, Term]:
        """The atoms that are parts of the goal, as the author wrote them."""
        found: dict[int, Term] = {}
        goal = (self.goal.claim, *self.goal.assumptions) if self.atoms else ()
        for term in (t for formula in goal for t in formula.walk() if t.op in _ATOMIC):
            if (
                term.op == "^"
                and term.args[1].op == "num"
                or not term.free <= set(self.goal.symbols)
            ):
                continue
            with suppress(RingFull, TooLarge):
                values = [v for _, v in self.translation.cases(term) if v is not None]
                for place in self.atoms:
                    if len(values) == 1 and values[0].key == self.facts.ring.variable(place).key:
                        found.setdefault(place, self.notation.folded(term))
        return found

    def _sources(self) -> dict[Poly, Prose]:
        """The hypothesis that each polynomial comes from: at best one that alone gives its sign."""
        sources: dict[Poly, Prose] = {}
        exact: dict[Poly, Prose] = {}
        for assumption in () if self.facts.impossible else self.goal.assumptions:
            formula = self.translation.holds(assumption, True, True)
            why = self.origins.get(assumption, say("by the above"))
            for poly in polynomials(formula):
                sources.setdefault(poly, why)
            for part in formula.parts if isinstance(formula, All) else [formula]:
                for poly, power in part.factors if isinstance(part, Sign) else ():
                    if part == Sign(((poly, power),), self.facts.sign(poly)):
                        exact.setdefault(poly, why)
        return sources | exact

    def tell(self, room: int, alone: bool) -> Prose:
        """The first account that is valid and no longer than `room`, or else an outline.

        Only a step that stands `alone`, with no other steps or parts, is argued by contradiction.
        """
        attempts, claim = [(self._at_once, room), (self._elementary, room)], self.goal.claim
        if is_followable(claim, self.proof, room):
            attempts += [(self._directly, room)] if claim.op in (*COMPARISONS, "not", "or") else []
            moves = len(self.rules) - self.rules.count(Forget)
            short = moves <= 7 if alone else moves == 2 and Combine in self.rules
            attempts += [(self._indirectly, LONGEST_INDIRECT)] if short else []
        for attempt, longest in attempts:
            start, named = self._start(attempt in (self._directly, self._indirectly))
            with suppress(NotTold, Rejected, RingFull, TooLarge):
                if length(prose := attempt(start)) <= longest:
                    return self._introduced(prose, named)
        start, named = self._start(False)
        opening = Prose()
        if room >= ROOMY and not start.facts.impossible:
            opening = Direct(self.translation, start).opening(self.goal.claim)
        if not opening or length(opening) > LONGEST_INDIRECT:
            return outline(self.proof, self.notation)
        return self._introduced(
            opening + outline(self.proof, self.notation, "The claim then"), named
        )

    def equivalence(self, room: int, all_signs: bool = False) -> Prose:
        """Two comparisons that come down to the same one. Empty if they do not.

        With `all_signs`, the account shows that the two differences always have the same sign.
        """
        ways: list[type[Direct | Elementary]] = [Elementary] if all_signs else [Direct, Elementary]
        for way in () if self.facts.impossible else ways:
            start, named = self._start(False)
            with suppress(NotTold, Rejected, RingFull, TooLarge):
                prose = way(self.translation, start).equivalence(*self.goal.claim.args)
                if length(prose) <= room:
                    return self._introduced(prose, named)
        return []

    def _start(self, stepping: bool) -> tuple[Frame, dict[Term, Term]]:
        """The frame of the hypotheses, and what each new letter for an atom stands for."""
        speller, facts = Speller(self.notation), self.facts
        meanings = [self.notation.aliases.get(name, symbol(name)) for name in facts.ring.names]
        letters, named = list(meanings), {}
        substituting = stepping and not {Chart, Solve, Reduce}.isdisjoint(self.rules)
        for place, atom in self.atoms.items():
            term = (
                formulas.shown(self.written[place])
                if place in self.written
                else meaning(atom, meanings, facts.possible)
            )
            meanings[place] = letters[place] = term
            plain = term.op in ("name", "sqrt", "abs") and formulas.size(term) <= 2
            if term in self.notation.atoms:
                letters[place] = self.notation.atoms[term]
            elif not plain and (substituting or formulas.size(term) > 9):
                letters[place] = speller.letter(_LETTERS.get(atom.kind, "yzw"))
                named[letters[place]] = term
        sources = dict(self.sources)
        for poly in facts.signs:
            if poly.variables and (last := poly.variables[-1]) in self.atoms:
                sources.setdefault(
                    poly, say("by the hypotheses and the meaning of {}", letters[last])
                )
        added = any(self.origins.get(a) != [ASSUMED] for a in self.goal.assumptions)
        basis = say("by the facts above" if added else "by the hypotheses")
        return Frame(facts, tuple(letters), speller, sources, basis), named

    def _introduced(self, prose: Prose, named: dict[Term, Term]) -> Prose:
        used = frozenset().union(*(term.free for term in terms(prose)))
        named = {letter: term for letter, term in named.items() if letter.value in used}
        self.notation.atoms |= {term: letter for letter, term in named.items()}
        self.notation.taken |= {letter.value for letter in named}
        equations = [Eq(letter, term) for letter, term in named.items()]
        return say("Write {}. {}", listed(equations), prose) if equations else prose

    def _at_once(self, start: Frame) -> Prose:
        if start.facts.impossible:
            why = indirect.clash(start) if self.goal.claim is FALSE else []
            return say("Then the hypotheses cannot all hold. ") + why
        prose = Direct(self.translation, start).argue(self.goal.claim, start)
        if Solver in self.rules:
            return prose + say("That every term is defined rests on the solver z3. ")
        return prose

    def _elementary(self, start: Frame) -> Prose:
        if start.facts.impossible or Solver in self.rules:
            raise NotTold
        return Elementary(self.translation, start).argue(self.goal.claim)

    def _directly(self, start: Frame) -> Prose:
        direct = Direct(self.translation, start)

        def ending(frame: Frame, step: Proof) -> Prose:
            if frame.facts.impossible:
                return frame.substitutions() + indirect.clash(frame)
            if isinstance(step, Solver):
                raise NotTold
            line = frame.facts.ring.place(step.variable) if isinstance(step, Line) else None
            return direct.argue(self.goal.claim, frame, line)

        if self.rules == [Signs] or self.goal.claim is FALSE:
            raise NotTold
        branching = Split in self.rules or Combine in self.rules
        opening = direct.opening(self.goal.claim) if branching else []
        return opening + _walk(start, self.proof, ending, direct=True)

    def _indirectly(self, start: Frame) -> Prose:
        holds = self.translation.holds(self.goal.claim, True, hopeful=False)
        if holds is True or (self.rules == [Signs] and self.goal.claim.op == "or"):
            return say("This follows at once from the signs that the hypotheses give. ")
        facts, lead = start.facts.copy().assume(negation(holds)), Prose()
        if self.goal.claim is not FALSE:
            lead = Direct(self.translation, start).opening(self.goal.claim)
            lead += indirect.supposition(start, facts)
        signed = (*polynomials(holds), *start.sources)
        new = [p for p in signed if facts.sign(p) != start.facts.sign(p)]
        sources = {**start.sources, **{p: say("if the claim fails") for p in new}}
        frame = replace(start, facts=facts, sources=sources)
        return lead + _walk(frame, self.proof, indirect.contradiction, direct=False)


def _walk(frame: Frame, step: Proof, ending: Ending, direct: bool, case: str = "") -> Prose:
    """Follow the steps, telling identities and cases as they come."""
    prose: Prose = []
    while type(step) not in ENDINGS and not frame.facts.impossible:
        if isinstance(step, Combine) and direct:
            step = _turned(frame, step)
        following = frame.after(step)
        if isinstance(step, Combine) and direct and frame.is_plain_sum(step):
            frame = replace(following[0], sources=frame.sources, told=frame.told)
            step = step.then[0]
            continue
        if isinstance(step, Split | Combine):
            prose += frame.substitutions()
        if isinstance(step, Combine):
            prose += frame.identity(step)
        if isinstance(step, Split):
            for place, (lead, inner, rest) in enumerate(_cases(frame, following, step)):
                label = f"{case}{'.' * bool(case)}{place + 1}"
                body = _walk(inner, rest, ending, direct, label)
                prose.append(Item(f"Case {label}:", lead + body))
            return prose
        frame, step = following[0], step.then[0]
    return prose + ending(frame, step)


def _cases(frame: Frame, frames: list[Frame], step: Split) -> list[tuple[Prose, Frame, Proof]]:
    """Each case's condition, and where it goes on. `x = 0` is not then solved for `x` aloud."""
    raw, signs = frame.facts.ring.read(step.polynomial), SIGNS[step.sign]
    found = []
    for allowed, inner, rest in zip((signs, ANY ^ signs), frames, step.then, strict=True):
        allowed = allowed & frame.facts.possible(raw) or allowed
        condition = frame.speller.comparison(raw, allowed, frame.letters)
        if isinstance(rest, Solve) and not inner.facts.impossible:
            solved = inner.after(rest)[0]
            change = solved.changes[-1]
            if change.value.constant is not None and condition.args[0] is change.old:
                inner, rest = replace(solved, told=len(solved.changes)), rest.then[0]
        found.append((say("{}{}. ", condition, frame.speller.glossary()), inner, rest))
    return found


def _turned(frame: Frame, step: Combine) -> Combine:
    """An identity that takes in the negated claim, rearranged to give the claim's own sign.

    If `total = supposed + others` is at most zero, then `-supposed = others - total`.
    """
    values = frame.products(step)
    kept = [p for p, (_, signs) in zip(step.products, values, strict=True) if not signs & NEG]
    if len(kept) == len(values) or frame.sum_is_signed(step):
        return step
    total = sum(value for value, _ in values)
    rest = [] if total == 0 else [((frame.facts.ring.write(-total), 1),)]
    turned = Combine((*kept, *rest), then=(Signs(),))
    if not turned.products or not frame.sum_is_signed(turned):
        raise NotTold
    return turned
