"""A Markov chain, given by named transition rates."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

from derive.core.errors import InputError, brief
from derive.core.term import Term
from derive.model.chains.finite import FiniteChain
from derive.model.chains.levels.chain import LevelChain


class MarkovChain:
    """`rates` maps a pair of states, from and to, to its rate. A state is a name, a number or a
    tuple of them. With `level=n`, one part of a state may be `n + j`, for every `n >= 0`.

    For a finite chain in discrete time give the transition probabilities: the stationary law
    obeys the same equations. Results are exact, and undefined where the chain is unstable.

    >>> MarkovChain({("up", "down"): 0.1, ("down", "up"): 0.3}).probability("up")
    3/4
    >>> from derive import parse
    >>> n = parse("n")
    >>> MarkovChain({(n, n + 2): 1, (n + 1, n): 3}, level=n).expectation(n)
    3
    """

    def __init__(self, rates: Mapping[tuple[Any, Any], object], level: Term | None = None) -> None:
        if not isinstance(rates, Mapping) or not rates:
            raise InputError('a chain is a dict of rates, as in {("up", "down"): rate, ...}')
        for pair in rates:
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"a transition is a pair of states, not {brief(pair)}")
        if level is not None and not (isinstance(level, Term) and level.op == "sym"):
            raise InputError(f"`level` is a symbol, not {brief(level)}")
        self._rates = dict(rates)
        self._finite = FiniteChain(rates) if level is None else None
        if level is not None:
            self._levels = LevelChain(rates, level)

    @cached_property
    def _levels(self) -> LevelChain:
        return LevelChain(self._rates, None)

    @property
    def states(self) -> tuple[Hashable, ...]:
        """Of a finite chain, in the order in which they were given."""
        if self._finite is None:
            raise InputError("a chain with a level has no list of states")
        return self._finite.states

    @property
    def stable(self) -> Term:
        """From every state the chain comes back, or if it has "out" ends, in a finite mean time."""
        return self._levels.stable

    def probability(self, state: object) -> Term:
        """The stationary probability of a state, or of any event that `given` takes."""
        if self._finite is not None and isinstance(state, Hashable) and not callable(state):
            return self._finite.probability(state)
        if self._finite is not None and isinstance(state, Term):
            return self._finite.probability(state)
        return self._levels.mean(1, state, given=False)

    def expectation(self, reward: object, given: object = None) -> Term:
        """The stationary mean of a function of the state, or of a dict in which others earn 0.
        With a level it may be a term in the level. With the rate of an event as the reward, this
        is how often the event happens.

        `given` is a state, a list of states, a level, the name of a phase, or a test of the level.
        """
        if self._finite is not None and given is None:
            return self._finite.expectation(reward)
        return self._levels.mean(reward, given, given is not None)

    def passage(self, start: object, reward: object = 1) -> Term:
        """The mean reward that is earned from a state on, until the state "out" is reached.

        `reward` is a rate per unit of time, given as for `expectation`; 1 gives the mean time.
        """
        return self._levels.passage(start, reward)
