"""One term from the answers in all cases: each order of the thresholds, thresholds that lie close
together, and loads at which a formula has a pole.

A special case pins a symbol, and is solved as a chain of its own. It gets a branch only if the
formulas so far fail on it at a sample point; an obligation says that they hold on it everywhere.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, permutations

from flint import arb

from derive.check.meaning.evaluate import decided
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import Undefined, ball
from derive.check.polynomials.polynomial import Ratio, Raw, coefficients
from derive.core.derivation import Obligation
from derive.core.errors import DeriveError, InputError
from derive.core.functions import And, Eq, Implies, Ne, Piecewise, conjuncts, defined, guard
from derive.core.statement import Point
from derive.core.term import TRUE, ZERO, Term, number, substitute, symbol
from derive.model.base.algebra import opposite, proves
from derive.model.base.factoring import irreducible
from derive.model.chains.exact.field import TooHard, places
from derive.model.chains.exact.spectrum import Z
from derive.model.chains.exact.writing import compared, plain, short
from derive.model.chains.levels.questions import Answer, Question, Spot
from derive.model.chains.levels.reading.stepwise import UNDEFINED, Level
from derive.model.chains.levels.solving.space import Layout, Model
from derive.model.chains.levels.solving.stability import samples
from derive.model.chains.levels.solving.stretches import Span
from derive.search.context import Context

MAX_THRESHOLDS, MAX_CASES = 3, 400
Pins = Mapping[str, Term]
Ordered = Sequence[tuple[Term, Term]]


def apart(layout: Layout, margin: int) -> list[tuple[Term, Term, int]]:
    """Neighbouring anchors, and the least difference that keeps their cuts a margin apart."""
    gaps = [(start, stop) for start, stop in layout.gaps() if stop is not None]
    return [(a.anchor, b.anchor, max(0, a.offset - b.offset + margin)) for a, b in gaps]


def separated(layout: Layout, margin: int) -> list[Term]:
    return [b >= Level(a, least).term() for a, b, least in apart(layout, margin)]


@dataclass(frozen=True)
class Case:
    """The `pins` stand for the `equations`, and the other thresholds lie apart as in `layout`."""

    pins: Pins
    equations: tuple[Term, ...]
    layout: Layout
    answer: Answer

    @property
    def margin(self) -> int:
        system = self.answer.system
        return 2 * self.answer.stability.space.step if system is None else system.margin

    @cached_property
    def poles(self) -> list[Raw]:
        field, n = self.answer.stability.field, self.answer.stability.space.n
        return [pole for pole in self._poles(self.answer.parts) if not field.depends(pole, n)]

    def _poles(self, parts: list[Ratio]) -> list[Raw]:
        field = self.answer.stability.field
        return [
            pole
            for pole in field.poles(parts)
            if not field.depends(pole, Z)
            and (len(pole) > 1 or field.meanings[places(pole)[0]].op not in ("factorial", "exp"))
        ]

    @cached_property
    def possible(self) -> list[Term]:
        """That what is given can happen, where the formula does not show it."""
        field, n = self.answer.stability.field, self.answer.stability.space.n
        runs: dict[Term, list[Span | None]] = {}
        for span, part in self.answer.lost:
            for pole in (pole for pole in self._poles([part]) if pole not in self.poles):
                own = runs.setdefault(compared(field, pole, "!="), [])
                if span and own and own[-1] and own[-1].stop == span.start:
                    own[-1] = Span(own[-1].start, span.stop)
                else:
                    own.append(span)
        return [
            Implies(span.holds(n), test) if span else test
            for test, spans in runs.items()
            for span in spans
        ]

    def nonzero(self, poles: list[Raw]) -> list[Term]:
        field = self.answer.stability.field
        roots = (test for place in field.relations for test in _real(field.meanings[place]))
        return [*roots, *(compared(field, pole, "!=") for pole in poles)]

    @cached_property
    def needs(self) -> list[Term]:
        """All but the poles."""
        pinned = (defined(v) for v in self.pins.values() if any(t.op == "/" for t in v.walk()))
        stable = conjuncts(self.answer.stability.condition) if self.answer.system else []
        return list(dict.fromkeys((*pinned, *stable, *self.answer.conditions)))

    @cached_property
    def guards(self) -> list[Term]:
        """Without what follows from the rest, or from the value being defined."""
        stability, values = self.answer.stability, [spot.value for spot in self.answer.spots]
        divisors = {t.args[1] for t in values[0].walk() if t.op == "/"} if len(values) == 1 else ()
        own = [stability.field.read(d).top for d in divisors if d in values[0].args]
        left = [pole for pole in self.poles if not any((d % pole).is_zero() for d in own)]
        known = Context(tuple(conjuncts(And(stability.valid, stability.connected, *self.needs))))
        tests = (*self.nonzero(left), *self.possible)
        return self.needs + [test for test in tests if not proves(known, test)]

    def point(self, names: frozenset[str]) -> Point | None:
        stability, fixed, value = self.answer.stability, dict[str, Term](), 0
        for _, anchor, least in apart(self.layout, self.margin):
            fixed[anchor.value] = number(value := value + least + 3)
        condition = And(stability.positive, stability.condition, *self.needs)
        return next(samples(condition, fixed, names - stability.space.n.free), None)

    def agrees(self, term: Term, spots: Sequence[Spot]) -> bool:
        """Whether a term has the values of these spots, at one point."""
        n, term = self.answer.stability.space.n, substitute(term, self.pins)
        if (point := self.point(term.free.union(*(spot.value.free for spot in spots)))) is None:
            return False
        with suppress(DeriveError):
            for span, value in spots:
                level = span.start + (0 if span.single else 1) if span else Level(ZERO, 0)
                at = {**point, n.value: substitute(level.term(), point)}
                a, b = _number(term, at), _number(value, at)
                if not (a is b if a is None or b is None else a.overlaps(b)):
                    return False
            return True
        return False

    @cached_property
    def value(self) -> Term:
        """A formula for a range also serves the single levels next to it, if it can."""
        spots = list(self.answer.spots)
        for order in (range(len(spots)), range(len(spots) - 1, -1, -1)):
            formula: Term | None = None
            for place in order:
                span, value = spot = spots[place]
                if span is None or not span.single:
                    formula = value
                elif formula is not None and (formula is value or self.agrees(formula, [spot])):
                    spots[place] = Spot(span, formula)
                else:
                    formula = None
        n, pairs = self.answer.stability.space.n, list(pairwise(spots))
        ends = [(a.value, b.span.start) for a, b in pairs if a.value is not b.value and b.span]
        pieces = [(value, n <= (stop + -1).term()) for value, stop in ends]
        if spots[-1].value is not UNDEFINED or not pieces:
            pieces.append((spots[-1].value, TRUE))
        if pieces[0][0] is UNDEFINED and len(pieces) > 1:
            return guard(n >= ends[0][1].term(), Piecewise(*pieces[1:]))
        return Piecewise(*pieces)

    @cached_property
    def degenerate(self) -> list[tuple[str, Term, Term]]:
        """A symbol, its value and an equation, for each pole that positive symbols may reach."""
        field, found = self.answer.stability.field, []
        for pole in self.poles:
            for place, relation in field.relations.items():
                pole = pole.resultant(relation, f"x{place}") if place in places(pole) else pole
            for factor, _ in irreducible(pole)[1]:
                meanings = {k: field.meanings[k] for k in places(factor)}
                if any(m.op != "sym" or k in field.powers for k, m in meanings.items()):
                    continue
                free = (k for k, m in meanings.items() if m not in self.layout.anchors)
                lines = {k: coefficients(factor, k) for k in free if factor.degrees()[k] == 1}
                if lines and len({c > 0 for c in factor.coeffs()}) == 2:
                    k = min(
                        lines,
                        key=lambda k: (
                            len(lines[k][1]),
                            lines[k][1].total_degree(),
                            meanings[k].value,
                        ),
                    )
                    value = plain(field, Ratio.reduced(-lines[k][0], lines[k][1]))
                    found.append((meanings[k].value, value, compared(field, factor, "=")))
        return found

    def obligations(self) -> Iterator[Obligation]:
        answer, system = self.answer, self.answer.system
        if system is not None:
            own = replace(self, answer=replace(answer, parts=system.poles))
            where = (*self.equations, *separated(system.space.layout, self.margin))
            for owed in system.obligations(*own.nonzero(own.poles)):
                yield replace(owed, assume=(*where, *owed.assume))
        where = (*self.equations, *separated(self.layout, self.margin))
        given = (answer.stability.valid, *self.needs, *self.nonzero(self.poles)) if system else ()
        for owed in answer.obligations:
            owed = replace(owed, assume=(*where, *given, *owed.assume))
            yield owed if system is None else system.lettered(owed)

    def covered(self, term: Term, valid: Term, others: list[Term]) -> Iterator[Obligation]:
        """Where the whole result has a value in this case, it is the one that was derived."""
        n, field = self.answer.stability.space.n, self.answer.stability.field
        term = substitute(term, self.pins)
        for part in [t for t in term.walk() if t.op == "product"]:  # so that equal ones look alike
            body = short(field, field.read(part.args[0]))
            term = _replaced(term, part, Term("product", (body, *part.args[1:])))
        where = (
            *map(opposite, others),
            *self.equations,
            *separated(self.layout, self.margin),
            substitute(valid, self.pins),
        )
        text = "The formula covers each special case, and its denominators do not vanish."
        for span, value in self.answer.spots:
            level = {n.value: span.start.term()} if span and span.single else {}
            there, possible = substitute(term, level), (substitute(c, level) for c in self.possible)
            needed = [*self.needs, *self.nonzero(self.poles), *possible]
            inside = [span.holds(n)] if span and not span.single else []
            stated = conjuncts(there.args[0]) if there.op == "guard" else []
            same = value is (there.args[1] if stated else there)
            claim = And(*(c for c in needed if c not in stated), TRUE if same else Eq(there, value))
            claim = ~defined(there) if value is UNDEFINED else claim
            if claim is not TRUE:
                lacking = () if value is UNDEFINED else (defined(there),)
                yield Obligation("cases", claim, text, (*where, *inside, *lacking))


def _real(root: Term) -> list[Term]:
    """That a root has a value. For a quadratic's, most of it is often implied."""
    if root.op != "/":
        return [defined(root)]
    radicands = (part.args[0] >= 0 for part in root.args[0].walk() if part.op == "sqrt")
    return [Ne(root.args[1], 0), *radicands]


def _replaced(term: Term, old: Term, new: Term) -> Term:
    args = tuple(_replaced(arg, old, new) for arg in term.args if term is not old)
    return new if term is old else Term(term.op, args, term.value)


def _number(term: Term, point: Point) -> arb | None:
    try:
        return decided(point, lambda evaluation: ball(evaluation.value(unfold(term))))
    except Undefined:
        return None


class Cases:
    """`required` holds where the chain makes sense, and `term` is the answer there."""

    def __init__(self, model: Model, question: Question, ordered: Ordered) -> None:
        self._model, self._question, self._ordered = model, question, ordered
        layout = self._layouts({})[0]
        self.anchors = layout.anchors[1:]
        if len(self.anchors) > MAX_THRESHOLDS:
            raise TooHard(
                f"a chain and a question have at most {MAX_THRESHOLDS} symbolic thresholds"
            )
        tests = (Level.of(a).term() <= Level.of(b).term() for a, b in ordered)
        self.required = [test for test in tests if test.free and test.args[0] is not ZERO]
        self.cases: list[Case] = []
        self.unsolved: list[Term] = []  # the cases that have a fault
        self._explore()
        for anchor in self.anchors:
            least = self._least(anchor, layout, {})
            while Ne(anchor, least) in self.required:
                self.required.remove(Ne(anchor, least))
                least += 1
            self.required.append(anchor >= least)

        self.general = self.cases[0]
        self._branches = [(TRUE, self.general)]
        for case in self.cases[1:]:
            if not case.agrees(self.term, case.answer.spots):
                order = (a <= b for a, b in pairwise(case.layout.anchors[1:]))
                self._branches.insert(0, (And(*case.equations, *order), case))

    @property
    def term(self) -> Term:
        common = [c for c in self.general.guards if all(c in b.guards for _, b in self._branches)]
        pieces = [
            (guard(And(*(c for c in case.guards if c not in common)), case.value), condition)
            for condition, case in self._branches
        ]
        return guard(And(*common), Piecewise(*pieces))

    @property
    def uniform(self) -> bool:
        """One formula serves all cases."""
        return len(self._branches) == 1

    def obligations(self, valid: Term) -> Iterator[Obligation]:
        for case in self.cases:
            yield from case.obligations()
            found = [c.pins for c in self.cases]
            others = [e for k, v, e in case.degenerate if self._more(case.pins, k, v) in found]
            yield from case.covered(self.term, valid, others)

    def _layouts(self, pins: Pins) -> list[Layout]:
        cuts = self._model.pinned(pins).cuts() + self._question.pinned(pins).cuts()
        anchors = dict.fromkeys(cut.anchor for cut in cuts if cut.anchor is not ZERO)
        return [
            Layout.of(order, cuts) for order in permutations(list(anchors)[: MAX_THRESHOLDS + 1])
        ]

    def _pairs(self, pins: Pins) -> list[tuple[Level, ...]]:
        return [tuple(Level.of(substitute(end, pins)) for end in pair) for pair in self._ordered]

    def _least(self, anchor: Term, layout: Layout, pins: Pins) -> int:
        """Lower than this, a level that the author named is negative, or all its cuts are."""
        named = (
            a.offset - b.offset
            for a, b in self._pairs(pins)
            if (a.anchor, b.anchor) == (ZERO, anchor)
        )
        return max([*named, -layout.extents[layout.anchors.index(anchor)][1]])

    def _explore(self) -> None:
        waiting: list[tuple[Pins, tuple[Term, ...]]] = [({}, ())]
        seen: set[frozenset[tuple[str, Term]]] = set()
        for pins, equations in waiting:
            faults: list[InputError] = []
            for layout in self._layouts(pins):
                margin, special = 2 * max(1, *(abs(m.step or 0) for m in self._model.moves)), []
                if (case := self._case(pins, equations, layout, faults)) is not None:
                    self.cases.append(case)
                    margin, special = case.margin, list(case.degenerate)
                for a, b, least in apart(layout, margin):
                    values = range(self._least(b, layout, pins) if a is ZERO else 0, least)
                    special += [
                        (b.value, v, Eq(b, v)) for v in (Level(a, k).term() for k in values)
                    ]
                for name, value, equation in special:
                    more = self._more(pins, name, value)
                    if (key := frozenset(more.items())) not in seen:
                        seen.add(key)
                        waiting.append((more, (*equations, equation)))
            if not self.cases:
                raise faults[0] if faults else InputError("the chain's thresholds are out of order")
            if len(waiting) > MAX_CASES:
                raise TooHard(
                    f"the chain splits into more than {MAX_CASES} cases: use fewer thresholds"
                )

    def _more(self, pins: Pins, name: str, value: Term) -> Pins:
        more = {k: substitute(v, {name: value}) for k, v in pins.items()} | {name: value}
        return {k: Level.of(v).term() if symbol(k) in self.anchors else v for k, v in more.items()}

    def _case(
        self, pins: Pins, equations: tuple[Term, ...], layout: Layout, faults: list[InputError]
    ) -> Case | None:
        positive = And(*(v > 0 for name, v in pins.items() if symbol(name) not in self.anchors))
        if next(samples(positive, {}), None) is None:
            return None
        pairs = [(a, b) for a, b in self._pairs(pins) if {a.anchor, b.anchor} <= {*layout.anchors}]
        if any(layout.key(a) > layout.key(b) for a, b in pairs):
            return None
        try:
            answer = self._question.pinned(pins).answer(self._model.pinned(pins), layout)
        except TooHard:
            raise
        except (InputError, ZeroDivisionError) as fault:
            faults.append(
                fault if isinstance(fault, InputError) else InputError("the model divides by zero")
            )
            if all(symbol(name) in self.anchors for name in pins):
                margin = 2 * max(1, *(abs(m.step or 0) for m in self._model.moves))
                where = And(*equations, *separated(layout, margin))
                self.required.append(opposite(where))
                self.unsolved.append(where)
            return None
        return Case(pins, equations, layout, answer)
