"""The steps that the appendix prints: the equations, and their solution."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from derive.core.derivation import Step
from derive.core.functions import And, Eq, conjuncts
from derive.core.term import TRUE, ZERO, Term, rewrite, substitute, symbol
from derive.model.base.algebra import unused
from derive.model.chains.exact.linear import CONSTANT, Form
from derive.model.chains.exact.spectrum import Z
from derive.model.chains.exact.writing import short
from derive.model.chains.levels.cases import separated
from derive.model.chains.levels.reading.moves import Phase, State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.stability import Stability
from derive.model.chains.levels.solving.stationary import Law, Mass
from derive.model.chains.levels.solving.stretches import Series, Span, Stretch
from derive.model.chains.levels.solving.system import System

_SHOWN = 10  # equations or values in one display


def drift(stability: Stability) -> Iterator[Step]:
    if stability.condition is not TRUE and any(up.constant != 0 for up, _ in stability.drifts):
        text = "The chain is stable exactly when, far up, its level falls faster than it rises:"
        yield Step(text, stability.space.model.veil.shown(stability.condition))


class Words:
    def __init__(self, system: System) -> None:
        self.system, self.field, self.n = system, system.field, system.n
        self.veil = system.space.model.veil
        rates = (self.veil.shown(move.rate) for move in system.space.model.moves)
        parts = [part for rate in rates for part in rate.walk()]
        taken = {
            t.value if t.op == "sym" else t.value.name for t in parts if t.op in ("sym", "name")
        }
        self._z = unused("z w y", taken)
        self._letter = system.letter if system.letter == "pi" else unused("T V W", taken).value
        self._roots: dict[Term, Term] = {}
        for place in self.field.relations:
            named = unused("r s", taken | {name.value for name in self._roots.values()})
            self._roots[self.field.meanings[place]] = named

    def steps(self, text: str, formula: Term) -> Iterator[Step]:
        yield from self._equations()
        yield from drift(self.system.stability)
        for meaning, name in self._roots.items():
            words = "The characteristic equation of the levels has the root"
            yield Step(words, Eq(name, self.veil.shown(meaning)))
        yield from self._solution()
        if text:
            yield Step(text, self._shown(formula))

    def _shown(self, term: Term) -> Term:
        for meaning, name in self._roots.items():
            term = rewrite(term, meaning, name)
        return self.veil.shown(substitute(term, {Z.value: self._z}))

    def _name(self, key: Hashable) -> Term:
        if isinstance(key, Mass):
            span = key.stretch.span
            return span.summed(self._name(State(span.far, key.phase)), self.n)
        level, phase = key if isinstance(key, State) else (None, key)
        assert isinstance(phase, Phase)
        words = phase.words
        if not all(word.isascii() and word.isalnum() for word in words):
            words = [str(self.system.space.phases.index(phase) + 1)]
        if level is not None:
            words = [*words[: phase.place], self._level(level), *words[phase.place :]]
        return symbol("_".join((self._letter if isinstance(key, State) else "G", *words)))

    def _level(self, level: Level) -> str:
        if level.anchor is ZERO and not level.far:
            return str(level.offset)
        anchor = str(self.n if level.far else self.veil.shown(level.anchor))
        anchor = anchor if anchor.isidentifier() else f"m{self.system.space.layout.key(level)[0]}"
        sign = "plus" if level.offset > 0 else "minus"
        return f"{anchor}_{sign}_{abs(level.offset)}" if level.offset else anchor

    def _display(self, equations: list[tuple[Hashable, Form]]) -> Term:
        shown = []
        for own, form in [pair for pair in equations if pair[1]][:_SHOWN]:
            names = {key: self._name(key) for key in form if key is not CONSTANT}
            shown.append(self.system.sides(own, form, names, short))
        return self._shown(And(*shown))

    def _follows(self, level: Level, stretch: Stretch) -> bool:
        """Whether the stretch's equations hold at this level too."""
        system, field = self.system, self.field
        if level.anchor is ZERO and level.offset < 0:
            return False
        for phase in (phase for phase in system.space.phases if phase.place is not None):
            own, general = (system.equation(State(at, phase)) for at in (level, stretch.span.far))
            for key, c in general.items():
                if isinstance(key, State) and key.level is not None and key.level.far:
                    key = State(level + key.level.offset, key.phase)
                there = field.read(substitute(short(field, c), {self.n.value: level.term()}))
                if not field.is_zero(own.pop(key, field.zero) - there):
                    return False
            if own:
                return False
        return True

    def _range(self, stretch: Stretch) -> Span:
        """The widest on which its equations hold."""
        step, (start, stop) = self.system.space.step, (stretch.span.start, stretch.span.stop)
        first, last = start + step, stop and stop + -step
        while first.offset > start.offset - 2 * step - 1 and self._follows(first + -1, stretch):
            first += -1
        while last and stop and last.offset < stop.offset and self._follows(last, stretch):
            last += 1
        return Span(first, last)

    def _equations(self) -> Iterator[Step]:
        system, key = self.system, self.system.space.layout.key
        text = (
            "In the long run, the flow out of each state equals the flow into it."
            if isinstance(system, Law)
            else f"Let ${self._letter}$ be the mean reward from a state on. Look at the first step."
        )
        if (apart := And(*separated(system.space.layout, system.margin))) is not TRUE:
            text += f" Take ${self._shown(apart)}$; the other cases go the same way."
        ranges = {stretch: self._range(stretch) for stretch in system.stretches if stretch.phases}
        alone = [
            (state, form)
            for state in system.written(system.space.step)
            if (form := system.equation(state))
            and not any(
                state.level
                and key(span.start) <= key(state.level)
                and not (span.stop and key(span.stop) <= key(state.level))
                for span in ranges.values()
            )
        ]
        if alone:
            more = f" The first of these {len(alone)} equations are" * (len(alone) > _SHOWN)
            yield Step(text + more, self._display(list(alone)))
            text = ""
        for stretch, span in ranges.items():
            states = (State(span.far, phase) for phase in stretch.phases)
            equations = self._display([(state, system.equation(state)) for state in states])
            yield Step(f"{text} For ${self._between(span)}$,".strip(), equations)
            text = ""

    def _between(self, span: Span) -> str:
        tests = conjuncts(self._shown(span.holds(self.n)))
        start = tests[0].args[1]
        return str(tests[0]) if span.stop is None else f"{start} <= {tests[1]}"

    def _values(self, pairs: list[tuple[Hashable, Form]]) -> Term:
        known = self.system.stretches[0].known
        shown = (Eq(self._name(key), short(self.field, known(form))) for key, form in pairs)
        return self._shown(And(*shown))

    def _solution(self) -> Iterator[Step]:
        system = self.system
        lead = (
            "Up to a factor, the solution is"
            if isinstance(system, Law)
            else "The minimal solution is"
        )
        states = [state for state in system.written() if system.is_live(state)][:_SHOWN]
        if states:
            yield Step(lead, self._values([(s, {CONSTANT: system.value(s)}) for s in states]))
            lead = "and"
        for stretch in (stretch for stretch in system.stretches if stretch.phases):
            if isinstance(stretch, Series):
                yield self._series(stretch, lead)
            else:
                far = (State(stretch.span.far, phase) for phase in stretch.phases)
                values = self._values([(state, {CONSTANT: system.value(state)}) for state in far])
                yield Step(f"{lead}, for ${self._between(stretch.span)}$,", values)
            lead = "and"

    def _series(self, tail: Series, lead: str) -> Step:
        power = self._shown(self._z ** (self.n - tail.span.start.term()))
        text = (
            f"{lead}, where $G$ is the sum of $pi_{self.n}*{power}$ in a phase, over "
            f"${self._between(tail.span)}$, and has no pole in the unit disc,"
        )
        return Step(text, self._values(list(tail.parts.items())))
