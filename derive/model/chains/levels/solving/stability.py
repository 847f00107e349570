"""When the chain comes back from every state in a finite mean time."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import islice

from derive.check.meaning.evaluate import meets
from derive.check.polynomials.polynomial import Ratio
from derive.core.derivation import Obligation
from derive.core.errors import DeriveError, InputError
from derive.core.functions import And, Eq, Implies, Ne, Or, product, total
from derive.core.statement import Point
from derive.core.term import TRUE, Term, number, substitute, symbol
from derive.model.base.algebra import proves
from derive.model.chains.exact.field import over
from derive.model.chains.exact.linear import CONSTANT, Form, combined, eliminated
from derive.model.chains.exact.writing import plain, short
from derive.model.chains.levels.reading.moves import OUT, Phase, State
from derive.model.chains.levels.reading.stepwise import Level
from derive.model.chains.levels.solving.graph import closed_classes, least_sets
from derive.model.chains.levels.solving.products import growth, varies
from derive.model.chains.levels.solving.space import Edge, Space, between
from derive.search.context import Context

_TRIES, _SAMPLES = 300, 3
_DOUBT = 15  # tries, after which it pays to ask whether there is any point


def samples(condition: Term, fixed: Point, names: frozenset[str] = frozenset()) -> Iterator[Point]:
    """Points with positive values at which a condition holds, the same on every run."""
    chance, free = random.Random(0), sorted((condition.free | names).difference(fixed))
    positive = Context(tuple(symbol(name) > 0 for name in free))
    for attempt in range(_TRIES if free else 1):
        if attempt == _DOUBT and proves(positive, ~substitute(condition, fixed)):
            return
        scales = (Fraction(3) ** round(chance.gauss(0, 0.5 + attempt / 50)) for _ in free)
        values = [number(scale * chance.randint(100, 999) / 1009) for scale in scales]
        point = dict(zip(free, values, strict=True)) | dict(fixed)
        with suppress(DeriveError):
            if meets(condition, point):
                yield point


class Stability:
    """Far up, the phase settles in a closed class, or the chain jumps to a fixed state. In each
    class the level must fall faster than it rises: `drifts` has those two mean rates.
    """

    def __init__(self, space: Space) -> None:
        self.space, self.field = space, space.field
        self._far = Level(space.layout.anchors[-1], 0, far=True)
        self._phases = space.phases_above(self._far.anchor)
        self._rates = self._first_rates()
        self._names = frozenset().union(*(m.rate.free for m in space.model.moves)) - space.n.free
        self._any = self._possible()
        self.drifts: list[tuple[Ratio, Ratio]] = []
        self._settled: list[Term] = []  # what the drifts rest on
        self._exact: list[Term] = []  # where the chain is unstable unless they are negative
        self._varying = varies(space, self._far, self._phases)
        self._classes = [] if self._varying else self._closed(None)
        for phases in self._classes:
            self._drift(phases)
        far = (edge for phase in self._phases for edge in space.edges(State(self._far, phase)))
        if self._varying and any((edge.move.step or 0) > 0 for edge in far):
            self._ratio_test()
        pairs = [[short(self.field, x) for x in pair] for pair in self.drifts]
        self.condition = And(*dict.fromkeys(up < down for up, down in pairs if (up < down).free))
        stable = And(*(up < down for up, down in pairs), self.positive)
        self.samples = list(islice(samples(stable, space.instance(), self._names), _SAMPLES))
        if not self.samples:
            needed = space.model.veil.shown(And(*(up < down for up, down in pairs)))
            raise InputError(f"the chain is never stable with positive rates: it needs `{needed}`")

    @cached_property
    def positive(self) -> Term:
        return And(*dict.fromkeys(rate > 0 for rates in self._rates.values() for rate in rates))

    @cached_property
    def valid(self) -> Term:
        return And(*dict.fromkeys(rate >= 0 for rates in self._rates.values() for rate in rates))

    @cached_property
    def connected(self) -> Term:
        """Enough rates are positive for the chain to keep its shape."""
        return self._suffice(self._enough)

    @cached_property
    def decisive(self) -> Term:
        """Where `condition` is both necessary and sufficient."""
        return And(self.valid, *self._exact, _implies(self.condition, self.connected))

    @cached_property
    def unstable(self) -> Term:
        """Where the chain is sure to have no law: it keeps coming far up, and drifts off."""
        if self.condition is TRUE:
            return Or()
        plain = self._varying or OUT in self._leads
        rising = self.positive if plain else And(self.valid, self._suffice(self._rises))
        return And(rising, *self._exact, ~self.condition)

    def obligations(self) -> Iterator[Obligation]:
        yield Obligation("rates", And(self.valid, *self._signs(">=")), "No rate is negative.")
        text = (
            "Far up, the phase has this law, so the level has this mean drift. The chain is "
            "stable exactly when the drift is downward."
        )
        yield Obligation("drift", And(*self._settled), text, (self.valid,))

    def linked(self) -> Term:
        """`connected`, and a rate that it needs is positive at every level."""
        return And(self.connected, *self._signs(">"))

    def _signs(self, relation: str) -> Iterator[Term]:
        space, n, spans = self.space, self.space.n, list[tuple[State, Term]]()
        for (first, last), (_, stop) in zip(
            space.layout.clusters(), space.layout.gaps(), strict=True
        ):
            states = (State(level, p) for level in between(first, last) for p in space.phases)
            spans += [(state, TRUE) for state in states if state in space.live]
            inside = And(n >= last.term(), TRUE if stop is None else n < stop.term())
            far = Level(last.anchor, 0, far=True)
            spans += [(State(far, phase), inside) for phase in space.phases_above(last.anchor)]
        needed = self.connected.args if self.connected.op == "and" else (self.connected,)
        for state, inside in spans:
            for edge in (e for e in space.edges(state) if n.value in e.formula.free):
                rate = self._unscaled(edge.rate)
                if rate.free and (relation == ">=" or self._test(edge.formula) in needed):
                    nonzero = Ne(n, 0) if relation == ">" and inside is not TRUE else TRUE
                    yield _implies(And(inside, nonzero), Term(relation, (rate, number(0))))

    def _unscaled(self, rate: Ratio) -> Term:
        scale = abs(self.field.factors(rate)[0])
        return short(self.field, rate * self.field.number(1 / scale))

    def _first_rates(self) -> dict[Term, list[Term]]:
        """For each formula of a rate, its values in the first two states that have it, and in the
        last below a numeric threshold."""
        found: dict[Term, list[Ratio]] = {}
        key, top = self.space.layout.key, self.space.layout.clusters()[0][1]
        for state in self.space.live:
            for edge in self.space.edges(state):
                own = found.setdefault(edge.formula, [])
                if len(own) < 1 + (self.space.n.value in edge.formula.free):
                    own.append(edge.rate)
                elif len(own) > 1 and state.level and key(state.level) < key(top):
                    own[2:] = [edge.rate]
        return {
            f: [self._unscaled(x) for x in own if x.constant is None] for f, own in found.items()
        }

    def _test(self, formula: Term) -> Term:
        return And(*(rate > 0 for rate in self._rates.get(formula, ())[:1]))

    def _possible(self) -> Point:
        """A point at which every rate is positive."""
        space, tests = self.space, dict[Term, tuple[State, Edge]]()
        for state in (*space.live, *(State(self._far, phase) for phase in self._phases)):
            for edge in space.edges(state):
                rate = substitute(plain(self.field, edge.rate), {space.n.value: number(10**40)})
                tests.setdefault(rate > 0, (state, edge))
        for point in samples(And(*tests), space.instance(), self._names):
            return point
        alone = (t for t in tests if next(samples(t, space.instance()), None) is None)
        state, edge = tests[next(alone, list(tests)[-1])]
        raise InputError(
            f"the rate `{space.shown(edge.rate)}` from {space.describe(state)} can be negative, "
            "whatever the symbols are: end it at a threshold, or write Max(0, ...)"
        )

    def _closed(self, positive: set[Term] | None) -> list[list[Phase]]:
        graph: dict[Phase, list[Phase]] = {OUT.phase: []}
        for phase in self._phases:
            graph[phase] = [
                OUT.phase if edge.move.step is None else edge.target.phase
                for edge in self.space.edges(State(self._far, phase))
                if positive is None or self._test(edge.formula) in positive
            ]
        return [phases for phases in closed_classes(graph) if OUT.phase not in phases]

    def _suffice(self, enough: Callable[[set[Term]], bool]) -> Term:
        """That the positive rates are `enough`."""
        tests = [test for test in dict.fromkeys(map(self._test, self._rates)) if test is not TRUE]
        needed, choices = least_sets(tests, lambda positive: enough({TRUE, *positive}))
        return And(*needed, Or(*(And(*more) for more in choices)))

    def _ends(self, positive: set[Term]) -> list[list[State]]:
        """The closed classes, if only these rates are positive."""
        space = self.space
        graph = {
            state: [t for t, e in space.after(state) if self._test(e.formula) in positive]
            for state in space.live
        }
        graph |= {t: [] for targets in graph.values() for t in targets if t == OUT}
        inside = {state: [t for t in targets if t in graph] for state, targets in graph.items()}
        return closed_classes(inside)

    def _rises(self, positive: set[Term]) -> bool:
        if not self._enough(positive) or self._closed(positive) != self._classes:
            return False
        top = self.space.levels[-self.space.step :]
        reached = {state.phase for state in self._ends(positive)[0] if state.level in top}
        return all(not reached.isdisjoint(phases) for phases in self._classes)

    def _enough(self, positive: set[Term]) -> bool:
        ends = self._ends(positive)
        if len(ends) > 1 or (OUT in self._leads and ends != [[OUT]]):
            return False
        return self._varying or len(self._closed(positive)) == len(self._classes)

    @cached_property
    def _leads(self) -> set[State]:
        return {edge.target for state in self.space.live for edge in self.space.edges(state)}

    def _drift(self, phases: list[Phase]) -> None:
        field = self.field
        edges = [(p, edge) for p in phases for edge in self.space.edges(State(self._far, p))]
        flows: dict[Phase, list[tuple[Ratio, Form]]] = {phase: [] for phase in phases}
        for phase, edge in (pair for pair in edges if pair[0] != pair[1].target.phase):
            flows[phase].append((-edge.rate, {phase: field.one}))
            flows[edge.target.phase].append((edge.rate, {phase: field.one}))
        balance = [combined(field, parts) for parts in flows.values()]
        first: Form = {phases[0]: field.one, CONSTANT: -field.one}
        law = eliminated(field, [first, *balance], phases).values
        scale = field.common_divisor(law[phase][CONSTANT] for phase in phases)
        scale = scale if field.at(scale, self._any) > 0 else -scale
        weights = {phase: law[phase][CONSTANT] * scale for phase in phases}
        moved = [(edge.move.step or 0, weights[phase] * edge.rate) for phase, edge in edges]
        up = field.sum(field.number(step) * flow for step, flow in moved if step > 0)
        down = field.sum(field.number(-step) * flow for step, flow in moved if step < 0)
        self.drifts.append((up, down))
        if len(phases) > 1:
            terms = {phase: plain(field, weight) for phase, weight in weights.items()}
            for form in balance:
                parts = (product((plain(field, form[p]), terms[p])) for p in phases if p in form)
                self._settled.append(Eq(total(parts), 0))
            self._settled += [weight >= 0 for weight in terms.values()]
            self._exact.append(total(terms.values()) > 0)

    def _ratio_test(self) -> None:
        """The limit of the ratio of successive levels is below 1. At 1, Gauss's test decides."""
        field, n = self.field, self.space.n
        ratio = growth(self.space, self._far, self._phases).ratio
        up, down = (field.polynomial(field.whole(raw), n) for raw in (ratio.top, ratio.bottom))
        if len(up) > len(down):
            raise InputError("the chain is never stable: far up, it rises faster than it falls")
        # A rate that is 0 at one high level would cut the chain off there.
        above = n > self.space.layout.clusters()[-1][1].term()
        for phase in self._phases:
            for edge in (
                e for e in self.space.edges(State(self._far, phase)) if n.value in e.formula.free
            ):
                positive = self._unscaled(edge.rate) > 0
                self._settled.append(Implies(And(above, self._test(edge.formula)), positive))
        sign = field.number(1 if field.at(down[-1], self._any) > 0 else -1)
        top = up[-1] if len(up) == len(down) else field.zero
        self.drifts.append((top * sign, down[-1] * sign))
        rising, falling = (short(field, x) for x in self.drifts[-1])
        if len(up) == len(down) > 1:
            slow = short(field, over(down[-2] - up[-2], down[-1])) <= 1
            self._exact.append(And(falling > 0, Or(Ne(rising, falling), slow)))
        else:
            self._exact.append(Ne(rising, falling))


def _implies(condition: Term, conclusion: Term) -> Term:
    return conclusion if TRUE in (condition, conclusion) else Implies(condition, conclusion)
