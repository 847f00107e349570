"""The results of a chain with a level, each with its conditions, steps, obligations and route."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, partial

from mpmath import mpf

from derive.check.meaning.series import is_integer
from derive.check.polynomials.polynomial import TooLarge
from derive.core.derivation import Obligation, Step
from derive.core.errors import InputError, brief
from derive.core.functions import And, Eq, Implies, Or, Piecewise, conjuncts, defined, guard
from derive.core.term import ONE, TRUE, ZERO, Term, substitute
from derive.model.base.algebra import Evaluate, built_on, by_cases, confined, joined
from derive.model.base.inputs import depending, domains
from derive.model.base.limited import doubted
from derive.model.base.symbolic import inherited
from derive.model.base.timed import timed
from derive.model.chains.exact.field import TooHard, Uncovered
from derive.model.chains.levels.cases import Cases
from derive.model.chains.levels.questions import Mean, Passage, Question, Slack
from derive.model.chains.levels.reading.moves import NO_LEVEL, OUT, Phase, Reader, Reward
from derive.model.chains.levels.reading.stepwise import Veil
from derive.model.chains.levels.route import Node, Numbers
from derive.model.chains.levels.solving.space import Model
from derive.model.chains.levels.words import Words, drift
from derive.search.context import Context

_WRITTEN = 24  # a level up to this one is asked for by itself, and a higher one through a formula
Hide = Callable[[Reward], Reward]


class LevelChain:
    """With no `level`, the chain is finite."""

    def __init__(self, rates: Mapping[tuple[object, object], object], level: Term | None) -> None:
        self._n = NO_LEVEL if level is None else level
        self._veil, self._guards = Veil(self._n), list[Term]()
        self._reader = Reader(rates, self._veil)
        hide = partial(self._veil.hidden, holds=_constant_test, guards=self._guards)
        moves = tuple(
            move.mapped(hide, lambda level: self._veil.level(level).term())
            for move in self._reader.moves
        )
        self._model = Model(self._veil, moves)
        self._inputs = [t for m in self._reader.moves for t in (m.rate, m.level) if t is not None]
        self._obligation = cache(Obligation)  # so that results share what they have in common
        self._step = cache(Step)

    @cached_property
    def stable(self) -> Term:
        self._begin()
        cases = self._cases(Slack(OUT.phase in self._reader.phases))
        stability, shown = cases.general.answer.stability, self._veil.shown
        condition = stability.condition if cases.uniform else cases.term > 0
        formula = shown(And(*dict.fromkeys((*cases.required, condition))))
        # A case with a fault, such as a chain that never moves, need not be an unstable one.
        solved = (Implies(where, ~stability.condition) for where in cases.unsolved)
        decisive = And(stability.decisive, self._whole(cases), *solved)
        formula = self._confined(And(*self._guards, formula), shown(decisive))
        owed = self._joined(cases, (o for case in cases.cases for o in case.obligations()))
        return built_on(formula, self._inputs, self._steps(drift(stability)), owed, None)

    def mean(self, reward: object, event: object, given: bool) -> Term:
        """The mean of a reward over an event, or with `given` on that condition."""
        self._begin()
        states, level = self._event(event)
        each = level is not None and not self._is_fixed(level)
        if level is not None and not each:
            states = dict.fromkeys(states, Piecewise((1, Eq(self._n, level)), (0, True)))
        earned = self._reader.reward(
            reward, [p for p in self._visited if states.get(p, ZERO) is not ZERO]
        )

        def route(numbers: Numbers, top: int) -> mpf | None:
            at = numbers.whole(level) if level is not None and each else None

            def pair(node: Node) -> tuple[mpf, mpf]:
                inside = at in (None, node[0]) and numbers.value(states.get(node[1], ZERO), node[0])
                paid = numbers.value(earned[node[1]], node[0]) if inside else mpf(0)
                return paid, mpf(bool(inside) or not given)

            return numbers.limit(numbers.lowest(top + 1), pair, max(top, at or 0), passage=False)

        text = "The conditional mean is" if given else "Summing over the law gives"
        asked = level if each else None
        return self._result(
            lambda hide: Mean(hide(earned), hide(states), given, each),
            [*earned.values(), *states.values()],
            asked,
            text,
            route,
        )

    def passage(self, start: object, reward: object) -> Term:
        self._begin()
        if OUT.phase not in self._reader.phases:
            raise InputError('a passage ends in the state "out", and the chain has no move to it')
        phase, level = self._reader.state(start)
        if phase == OUT.phase:
            return ZERO
        earned = self._reader.reward(reward, [p for p in self._reader.phases if p != OUT.phase])
        each = level is not None and not self._is_fixed(level)
        fixed = None if level is None or each else self._veil.level(level).term()
        self._reader.ordered += [] if level is None or each else [(ZERO, level)]

        def route(numbers: Numbers, top: int) -> mpf | None:
            at = None if level is None else numbers.whole(level)

            def pair(node: Node) -> tuple[mpf, mpf]:
                return numbers.value(earned[node[1]], node[0]), mpf(1)

            return numbers.limit([(at, phase)], pair, max(top, at or 0), passage=True)

        return self._result(
            lambda hide: Passage(hide(earned), phase, fixed, each),
            list(earned.values()),
            level if each else None,
            "",
            route,
        )

    def _begin(self) -> None:
        self._reader.ordered = list(self._reader.required)

    @cached_property
    def _visited(self) -> list[Phase]:
        """The phases that have any probability."""
        spaces = (case.answer.stability.space for case in self._cases(Slack(False)).cases)
        return list(dict.fromkeys(state.phase for space in spaces for state in space.live))

    def _is_fixed(self, level: Term) -> bool:
        """Whether a level is a small number, or lies at one of the chain's thresholds."""
        if self._n.value in level.free:
            return False
        own = self._veil.level(level)
        if own.anchor is ZERO:
            return own.offset <= _WRITTEN
        return any(cut.anchor is own.anchor for cut in self._model.cuts())

    def _event(self, given: object) -> tuple[Reward, Term | None]:
        """Terms that are not 0 in its states, and the one level that it is confined to."""
        reader = self._reader
        levelled = [phase for phase in reader.phases if phase.place is not None]
        if given is None:
            return dict.fromkeys(reader.phases, ONE), None
        if isinstance(given, Term) and given.is_formula:
            for phase in (
                p for p in self._visited if p.place is None and self._n.free <= given.free
            ):
                raise InputError(
                    f"the state {brief(phase.label)} has no level, so it cannot be tested for "
                    f"`{brief(given)}`: list the states, as in [{self._n}] or [{self._n} + 2]"
                )
            return reader.reward(Piecewise((1, given), (0, True)), self._visited), None
        if isinstance(given, list | set):
            return reader.reward(dict.fromkeys(given, 1), reader.phases), None
        if callable(given) and not isinstance(given, Term):
            tests = reader.reward(given, self._visited)
            for test in (t for t in tests.values() if not _is_indicator(t)):
                raise InputError(f"an event's function gives True or False, not `{brief(test)}`")
            return tests, None
        if isinstance(given, str) and (named := [p for p in levelled if given in p.words]):
            return dict.fromkeys((*named, Phase(given)), ONE), None
        phase, level = reader.split(given)
        if level is not None and not isinstance(given, tuple):
            return dict.fromkeys(levelled, ONE), level
        return {reader.state(given)[0]: ONE}, level

    def _cases(self, question: Question) -> Cases:
        ordered = [(a, b) for a, b in self._reader.ordered if a is not b]
        levels = [tuple(self._veil.level(end).term() for end in pair) for pair in ordered]
        try:
            with timed("a result of the chain"):
                return Cases(self._model, question, [(a, b) for a, b in dict.fromkeys(levels)])
        except TooLarge as error:
            raise TooHard(f"the chain is too large to solve: {error}") from None

    def _confined(self, value: Term, domain: Term) -> Term:
        """A rate that has cancelled is kept, so that setting it to 0 is seen."""
        return confined(depending(value, domain.free - self._n.free), domain)

    def _whole(self, cases: Cases) -> Term:
        shown = (self._veil.shown(anchor) for anchor in cases.anchors)
        return And(*(is_integer(anchor) for anchor in shown if not anchor.operator.rounds))

    def _steps(self, steps: Iterable[Step]) -> list[Step]:
        return [self._step(step.text, step.formula) for step in steps]

    def _joined(self, cases: Cases, owed: Iterable[Obligation]) -> Iterator[Obligation]:
        """One obligation of each name, for all the cases. The paper may rule some of them out."""
        groups: dict[tuple[str, str], dict[Term, dict[Term, None]]] = {}
        for one in (one for one in owed if one.claim is not TRUE):
            given = And(*dict.fromkeys(conjuncts(And(*one.assume))))
            parts = groups.setdefault((one.name, one.text), {}).setdefault(given, {})
            parts.update(dict.fromkeys(conjuncts(one.claim)))
        for (name, text), group in groups.items():
            claims = ((given, And(*parts)) for given, parts in group.items())
            claim = self._veil.shown(And(*(c if g is TRUE else Implies(g, c) for g, c in claims)))
            assume = (*conjuncts(self._whole(cases)), *inherited(*self._hidden(claim)))
            yield self._obligation(name, claim, text, assume, self._n.free)

    def _hidden(self, term: Term) -> list[Term]:
        return [t for t in self._veil.meanings() if t in set(term.walk())]

    def _result(
        self,
        ask: Callable[[Hide], Question],
        inputs: list[Term],
        level: Term | None,
        text: str,
        route: Callable[[Numbers, int], mpf | None],
    ) -> Term:
        """A reward that has a test of the parameters gives a result for each outcome."""

        def compute(holds: Callable[[Term], bool]) -> Term:
            guards = list(self._guards)
            question = ask(lambda r: {p: self._veil.hidden(t, holds, guards) for p, t in r.items()})
            return self._derived(question, guards, inputs, level, text, route)

        return joined(by_cases(compute, Context()))

    def _derived(
        self,
        question: Question,
        guards: list[Term],
        inputs: list[Term],
        level: Term | None,
        text: str,
        route: Callable[[Numbers, int], mpf | None],
    ) -> Term:
        cases, n, shown = self._cases(question), self._n, self._veil.shown
        answer = cases.general.answer
        stability, system = answer.stability, answer.system
        assert system is not None
        inputs = [*self._inputs, *inputs, *([] if level is None else [level])]
        formula = shown(cases.term)
        formula = formula if level is None else substitute(formula, {n.value: level})
        hidden = [t for given in inputs for t in self._hidden(given)]
        tests = (*inherited(*hidden), *guards, *map(shown, cases.required))
        value = guard(And(*dict.fromkeys(tests)), formula)
        unstable = shown(stability.unstable) if question.needs_stability else Or()
        doubt = "the chain may still have a value there"
        value = doubted(value, Or(defined(value), unstable), doubt, unstable)
        linked = Implies(stability.condition, stability.connected)
        linked = stability.connected if stability.condition is TRUE else linked
        domain = [shown(stability.valid), shown(linked), self._whole(cases)]
        domain += [own for c in domains(inputs) for own in self._veil.at_first_levels(c)]
        domain += [level >= 0, is_integer(level)] if level is not None and level.free else []
        value = self._confined(value, And(*dict.fromkeys(conjuncts(And(*domain)))))
        steps = Words(system).steps(
            text, cases.term if level is None else substitute(cases.term, {n.value: level})
        )
        owed = self._joined(cases, cases.obligations(And(stability.valid, stability.connected)))
        thresholds = [shown(cut.term()) for cut in (*self._model.cuts(), *question.cuts())]
        moves = self._reader.moves

        def routed(evaluate: Evaluate) -> mpf | None:
            numbers = Numbers(moves, n, evaluate)
            return route(numbers, max([0, *map(numbers.whole, thresholds)]))

        return built_on(value, inputs, self._steps(steps), owed, routed)


def _is_indicator(term: Term) -> bool:
    return all(map(_is_indicator, term.args[1:])) if term.op == "if" else term in (ZERO, ONE)


def _constant_test(test: Term) -> bool:
    raise Uncovered(
        f"a rate that varies with the level cannot also turn on the test `{brief(test, 50)}`: "
        "make a chain for each outcome"
    )
