"""A finite Markov chain, given by named transition rates."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields, is_dataclass
from functools import cached_property
from typing import Any

import mpmath
import sympy
from mpmath import mpf
from sympy import Expr
from sympy.polys.matrices import DomainMatrix

from derive.core.derivation import Obligation, Route, Step
from derive.core.errors import InputError, brief, written
from derive.core.functions import And, Eq, Ne, constant, guard, product, total
from derive.core.term import ONE, TRUE, ZERO, Term, TermLike, as_term, symbol
from derive.model.base.algebra import Evaluate, built_on, confined, expression
from derive.model.base.factoring import factors
from derive.model.base.limited import doubted
from derive.model.base.symbolic import Algebra, factored, inherited
from derive.model.chains.states import no_state, watched

MAX_STATES = 100
_SHOWN = 8  # states whose balance equations are displayed


class MarkovChain:
    """`rates` maps a pair of states, from and to, to its rate. A state is a name, a number or a
    tuple of them.

    For a chain in discrete time give the transition probabilities: the stationary law obeys the
    same equations. Results are exact, and undefined where the law is not unique.

    >>> MarkovChain({("up", "down"): 0.1, ("down", "up"): 0.3}).probability("up")
    3/4
    """

    def __init__(self, rates: Mapping[tuple[Any, Any], TermLike]) -> None:
        if not isinstance(rates, Mapping) or not rates:
            raise InputError('a chain is a dict of rates, as in {("up", "down"): rate, ...}')
        self._rates: dict[tuple[Hashable, Hashable], Term] = {}
        pairs: list[tuple[Hashable, Hashable]] = []
        for given, value in rates.items():
            if not isinstance(given, tuple) or len(given) != 2:
                raise InputError(f"a transition is a pair of states, not {brief(given)}")
            pairs.append(pair := (_state(given[0]), _state(given[1])))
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
        self._law, self._unique = self._solve()

    def probability(self, state: Hashable) -> Term:
        """The stationary probability of a state."""
        return self._mean(self._rewards({state: 1}), shown=False)

    def expectation(self, reward: Mapping[Any, TermLike] | Callable[[Any], TermLike]) -> Term:
        """The stationary mean of a function of the state, or of a dict in which others earn 0.

        With the rate of an event as the reward, this is how often the event happens.
        """
        return self._mean(self._rewards(reward), shown=True)

    def _rewards(self, reward: object) -> list[Term]:
        if isinstance(reward, Mapping):
            table = {_state(state): value for state, value in reward.items()}
            for state in table:
                if state not in self.states:
                    raise no_state(state, self.states)
            values = [table.get(state, 0) for state in self.states]
        elif callable(reward) and not isinstance(reward, Term):
            values = [reward(watched(state, self.states)) for state in self.states]
        else:
            raise InputError(f"a reward is a dict or a function, not {brief(reward)}")
        return [expression(int(v) if isinstance(v, bool) else v, "a reward") for v in values]

    def _system(self, value: Callable[[Term], Expr | mpf]) -> list[list[Expr | mpf]]:
        """The balance equations, the last of them replaced by the sum of the probabilities."""
        size, place = len(self.states), {state: k for k, state in enumerate(self.states)}
        rows = [[value(ZERO)] * size for _ in range(size)]
        for (source, target), rate in self._rates.items():
            rows[place[target]][place[source]] += value(rate)
            rows[place[source]][place[source]] -= value(rate)
        return [*rows[:-1], [value(ONE)] * size]

    def _solve(self) -> tuple[list[Expr], list[Term]]:
        """The law, and the conditions under which the system's determinant is not 0."""
        size, rows = len(self.states), self._system(self._algebra.expr)
        augmented = [[*row, sympy.Integer(k == size - 1)] for k, row in enumerate(rows)]
        matrix = DomainMatrix.from_list_sympy(size, size + 1, augmented)
        if matrix.domain.is_FractionField:
            matrix = matrix.clear_denoms_rowwise(convert=True)[1]
        to_sympy = matrix.domain.to_sympy
        determinant = to_sympy(matrix[:, :size].det())
        if determinant == 0:
            raise InputError("the chain has several closed classes, so no unique stationary law")
        weights, divisor = matrix[:, :size].solve_den(matrix[:, size:])
        law = [factored(weight / to_sympy(divisor)) for weight in weights.to_Matrix()]
        return law, [Ne(self._algebra.term(base), 0) for base, _ in factors(determinant)[1]]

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
        plain = all(w.isascii() and w.isalnum() for part in parts for w in map(written, part))
        distinct = plain and len(set(words)) == len(words)
        return [symbol(f"pi_{word if distinct else k}") for k, word in enumerate(words, 1)]

    @cached_property
    def _steps(self) -> tuple[Step, ...]:
        text = "In the long run, the flow out of each state equals the flow into it."
        if len(self.states) > _SHOWN:
            return (Step(f"{text} These {len(self.states)} linear equations are solved exactly."),)
        solved = map(Eq, self._names, map(self._algebra.term, self._law))
        return (
            Step(text, And(*self._balance(self._names))),
            Step("The solution that sums to 1 is", And(*solved)),
        )

    @cached_property
    def _obligations(self) -> tuple[Obligation, ...]:
        law, unique = list(map(self._algebra.term, self._law)), tuple(self._unique)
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
        value = algebra.term(factored(sum(algebra.expr(rewards[k]) * self._law[k] for k in paid)))
        steps, obligations = self._steps, self._obligations
        if shown:
            named = total(product((rewards[k], self._names[k])) for k in paid)
            short = len(self.states) <= _SHOWN
            steps += (Step("The mean under this law is", Eq(named, value) if short else value),)
            summed = total(product((rewards[k], algebra.term(self._law[k]))) for k in paid)
            text = "The sum over the states has this closed form."
            obligations += (Obligation("sum", Eq(summed, value), text, tuple(self._unique)),)
        inputs = (*self._rates.values(), *rewards)
        value = guard(And(*inherited(*inputs), *self._unique), value)
        value = doubted(value, And(*self._unique), "the chain has no unique law there")
        value = confined(value, self._signs, *self._unique)
        return built_on(value, inputs, steps, obligations, self._route(rewards))

    def _route(self, rewards: list[Term]) -> Route:
        def route(evaluate: Evaluate) -> mpf | None:
            values = {term: evaluate(term) for term in (ZERO, ONE, *self._rates.values(), *rewards)}
            # Rates far apart in size make the system ill-conditioned.
            with mpmath.workprec(2 * mpmath.mp.prec):
                right = [0] * (len(self.states) - 1) + [1]
                try:
                    law = mpmath.lu_solve(mpmath.matrix(self._system(values.__getitem__)), right)
                except (ZeroDivisionError, TypeError):  # mpmath's ways to say singular
                    return None
                return mpmath.fdot(law, [values[reward] for reward in rewards])

        return route


def _state(given: Hashable) -> Hashable:
    """The state with a plain number for a term. A symbol would be one label, not a range."""
    if isinstance(given, Term | Expr):
        if (fixed := constant(term := as_term(given))) is None:
            raise InputError(
                f"the state `{term}` is not a name or a number: list each state of a "
                "MarkovChain, or use BirthDeath for a queue of any length"
            )
        return int(fixed) if fixed.denominator == 1 else fixed
    if type(given) is tuple or type(given) is frozenset:
        return type(given)(map(_state, given))
    if is_dataclass(given):
        parts = [getattr(given, field.name) for field in fields(given)]
    else:
        parts = list(given) if isinstance(given, tuple) else []
    for part in parts:
        _state(part)
    return given
