"""A finite Markov chain, given by named transition rates."""

from collections.abc import Hashable, Mapping
from functools import cached_property

from mpmath import mpf
from sympy import Add, Expr, Mul

from derive.check.polynomials.polynomial import Ratio
from derive.convert.sympy_bridge import from_sympy, to_sympy
from derive.core.derivation import Obligation, Route, Step
from derive.core.errors import InputError, brief, written
from derive.core.functions import And, Eq, Ne, constant, guard, product, total
from derive.core.term import TRUE, ZERO, Term, symbol
from derive.model.base.algebra import Evaluate, built_on, confined, expression
from derive.model.base.factoring import factors, scaled
from derive.model.base.limited import doubted
from derive.model.base.symbolic import Algebra, inherited
from derive.model.base.timed import timed
from derive.model.chains.exact.field import Field
from derive.model.chains.exact.linear import Form, combined, eliminated
from derive.model.chains.exact.writing import plain
from derive.model.chains.levels.reading.moves import NO_LEVEL, Move, Phase
from derive.model.chains.levels.route import Numbers
from derive.model.chains.states import fixed, no_state, watched

MAX_STATES = 100
_SHOWN = 8  # states whose balance equations are displayed


class FiniteChain:
    """Results are exact, and undefined where the law is not unique."""

    def __init__(self, rates: Mapping[tuple[Hashable, Hashable], object]) -> None:
        self._rates: dict[tuple[Hashable, Hashable], Term] = {}
        pairs: list[tuple[Hashable, Hashable]] = []
        for given, value in rates.items():
            pairs.append(pair := (fixed(given[0]), fixed(given[1])))
            if pair in self._rates:
                raise InputError(f"the rate of {written(pair)} is given twice")
            rate = expression(value, f"the rate of {written(pair)}")
            if (constant(rate) or 0) < 0:
                raise InputError(f"the rate of {written(pair)} cannot be negative, as {rate} is")
            if pair[0] != pair[1] and rate is not ZERO:
                self._rates[pair] = rate
        self.states = tuple(dict.fromkeys(state for pair in pairs for state in pair))
        if len(self.states) > MAX_STATES:
            raise InputError(f"a chain has at most {MAX_STATES} states, not {len(self.states)}")
        self._signs = And(
            *dict.fromkeys(rate >= 0 for rate in self._rates.values() if constant(rate) is None)
        )
        self._algebra = Algebra()
        self._field = Field(8 + sum(1 + len(rate.free) for rate in {*self._rates.values()}))
        with timed("the chain's law"):
            self._weights, self._unique = self._solve()

    def probability(self, state: Hashable) -> Term:
        """The stationary probability of a state."""
        return self._mean(self._rewards({state: 1}), shown=False)

    def expectation(self, reward: object) -> Term:
        """The stationary mean of a function of the state, or of a dict in which others earn 0.

        With the rate of an event as the reward, this is how often the event happens.
        """
        return self._mean(self._rewards(reward), shown=True)

    def _rewards(self, reward: object) -> list[Term]:
        if isinstance(reward, Mapping):
            table = {fixed(state): value for state, value in reward.items()}
            for state in table:
                if state not in self.states:
                    raise no_state(state, self.states)
            values = [table.get(state, 0) for state in self.states]
        elif callable(reward) and not isinstance(reward, Term):
            values = [reward(watched(state, self.states)) for state in self.states]
        else:
            raise InputError(f"a reward is a dict or a function, not {brief(reward)}")
        return [expression(int(v) if isinstance(v, bool) else v, "a reward") for v in values]

    def _solve(self) -> tuple[list[Expr], list[Term]]:
        """The law up to a factor, and the conditions under which the determinant is not 0."""
        field, states = self._field, self.states
        flows: dict[Hashable, list[tuple[Ratio, Form]]] = {state: [] for state in states}
        for (source, target), rate in self._rates.items():
            flows[source].append((-self._read(rate), {source: field.one}))
            flows[target].append((self._read(rate), {source: field.one}))
        keys = {state: place for place, state in enumerate(states)}
        balance = (combined(field, parts) for parts in flows.values())
        rows: list[Form] = [{keys[state]: c for state, c in form.items()} for form in balance]
        solved = eliminated(field, rows, range(len(states))[::-1])
        if len(solved.free) != 1:
            raise InputError("the chain has several closed classes, so no unique stationary law")
        forms = (solved.values.get(place, {place: field.one}) for place in keys.values())
        weights = [form.get(solved.free[0], field.zero) for form in forms]
        mass = field.sum(weights)
        cleared = field.product(field.common_divisor(row.values()) for row in rows[:-1])
        determinant = factors(self._expr(solved.determinant * mass * cleared))[1]
        unique = [Ne(self._algebra.term(base), 0) for base, _ in determinant]
        scale = field.common_divisor(weights)
        return [self._expr(weight * scale) for weight in weights], unique

    def _read(self, term: Term) -> Ratio:
        return self._field.read(from_sympy(self._algebra.expr(term)))

    def _expr(self, x: Ratio) -> Expr:
        return to_sympy(plain(self._field, x))

    @cached_property
    def _mass(self) -> tuple[Expr, tuple[tuple[Expr, int], ...]]:
        return factors(Add(*self._weights))

    def _share(self, weight: Expr) -> Expr:
        """In lowest terms. The mass, which is long, is factored once."""
        (top, above), (bottom, below) = factors(weight), self._mass
        return scaled(top / bottom, Mul(*(f**k for f, k in above), *(f**-k for f, k in below)))

    @cached_property
    def _law(self) -> list[Term]:
        return [self._algebra.term(self._share(weight)) for weight in self._weights]

    def _balance(self, law: list[Term]) -> list[Term]:
        share, equations = dict(zip(self.states, law, strict=True)), []
        for state in self.states:
            leaving = total(rate for (a, _), rate in self._rates.items() if a == state)
            flows = (product((r, share[a])) for (a, b), r in self._rates.items() if b == state)
            equations.append(Eq(product((leaving, share[state])), total(flows)))
        return equations

    @cached_property
    def _names(self) -> list[Term]:
        """pi_up for the state "up", pi_1_0 for (1, 0), and numbers if a state is no word."""
        parts = [s if isinstance(s, tuple) else (s,) for s in self.states]
        words = ["_".join(map(written, part)) for part in parts]
        worded = all(w.isascii() and w.isalnum() for part in parts for w in map(written, part))
        distinct = worded and len(set(words)) == len(words)
        return [symbol(f"pi_{word if distinct else k}") for k, word in enumerate(words, 1)]

    @cached_property
    def _steps(self) -> tuple[Step, ...]:
        text = "In the long run, the flow out of each state equals the flow into it."
        if len(self.states) > _SHOWN:
            return (Step(f"{text} These {len(self.states)} linear equations are solved exactly."),)
        solved = map(Eq, self._names, self._law)
        return (
            Step(text, And(*self._balance(self._names))),
            Step("The solution that sums to 1 is", And(*solved)),
        )

    @cached_property
    def _obligations(self) -> tuple[Obligation, ...]:
        law, unique = self._law, tuple(self._unique)
        solves = And(*self._balance(law), Eq(total(law), 1))
        text = "The law satisfies the balance equations and sums to 1."
        valid = Obligation("rates", self._signs, "No rate is negative.", unique)
        return (
            *([] if self._signs is TRUE else [valid]),
            Obligation("balance", solves, text, unique),
        )

    def _mean(self, rewards: list[Term], shown: bool) -> Term:
        algebra = self._algebra
        paid = [k for k, reward in enumerate(rewards) if reward is not ZERO]
        earned = (algebra.expr(rewards[k]) * self._weights[k] for k in paid)
        value = algebra.term(self._share(Add(*earned)))
        steps, obligations = self._steps, self._obligations
        if shown:
            named = total(product((rewards[k], self._names[k])) for k in paid)
            short = len(self.states) <= _SHOWN
            steps += (Step("The mean under this law is", Eq(named, value) if short else value),)
            summed = total(product((rewards[k], self._law[k])) for k in paid)
            text = "The sum over the states has this closed form."
            obligations += (Obligation("sum", Eq(summed, value), text, tuple(self._unique)),)
        inputs = (*self._rates.values(), *rewards)
        value = guard(And(*inherited(*inputs), *self._unique), value)
        value = doubted(value, And(*self._unique), "the chain has no unique law there")
        value = confined(value, self._signs, *self._unique)
        return built_on(value, inputs, steps, obligations, self._route(rewards))

    def _route(self, rewards: list[Term]) -> Route:
        moves = [Move(Phase(a), Phase(b), rate) for (a, b), rate in self._rates.items()]
        earned = dict(zip(map(Phase, self.states), rewards, strict=True))

        def route(evaluate: Evaluate) -> mpf | None:
            numbers, starts = Numbers(moves, NO_LEVEL, evaluate), [(None, p) for p in earned]
            return numbers.cut_off(starts, lambda node: (evaluate(earned[node[1]]), mpf(1)), 0)

        return route
