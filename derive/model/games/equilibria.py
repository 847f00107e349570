"""Sets of equilibria: joining rates, thresholds, and the symmetric equilibria of a game."""

from collections.abc import Callable
from typing import overload

from derive.core.errors import InputError, brief
from derive.core.term import Term, TermLike
from derive.model.base.algebra import as_context, expression, read_all
from derive.model.base.interval import Over, read_span
from derive.model.base.timed import timed
from derive.model.games.crowd import joining_rates
from derive.model.games.joining import joining_span
from derive.model.games.nash import Game
from derive.model.games.sets import Equilibria, PendingSet
from derive.model.games.thresholds import Thresholds
from derive.search.base.hints import Hints, as_hints
from derive.search.context import Context

Name = Term | str | None


@overload
def equilibria(
    payoff: TermLike | str, over: Over, *, sees: Name = ..., against: Name = ..., by: Hints = ...
) -> PendingSet: ...
@overload
def equilibria(
    payoff: TermLike,
    over: Over,
    *,
    context: Context,
    sees: Name = ...,
    against: Name = ...,
    by: Hints = ...,
) -> Equilibria: ...
def equilibria(
    payoff: TermLike | str,
    over: Over,
    *,
    sees: Name = None,
    against: Name = None,
    by: Hints = (),
    context: Context | None = None,
) -> PendingSet | Equilibria:
    """Every symmetric equilibrium. Give the result to `paper.define`, or pass `context`.

    Alone, `payoff` is what a joiner gains when the others join with the probability `over=q`, or
    at the rate `over=(x, 0, most)`. With `sees=n`, it is what one gains who finds `n`, when the
    others join if `n <= over`. With `against=y`, it is the payoff of a player who chooses `over`
    when a like rival chooses `y`. `by` has hints for the obligation about the payoff's shape.
    """
    if sees is not None and against is not None:
        raise InputError("`sees` is for customers and `against` for two players: give one of them")
    steer = as_hints(by)

    def make(known: Context, reader: Callable[[str], Term]) -> Equilibria:
        with timed("the equilibria"):
            term = expression(read_all(payoff, reader), "the payoff")
            span = read_span(read_all(over, reader))
            other = read_all(against if sees is None else sees, reader)
            if other is None:
                return joining_rates(term, joining_span(read_all(over, reader)), known, steer)
            if not isinstance(other, Term) or other.op != "sym" or other is span[0]:
                option = "against" if sees is None else "sees"
                raise InputError(
                    f"`{option}` is a symbol other than `{span[0]}`, not {brief(other)}"
                )
            if sees is None:
                return Game(term, span, other, known).equilibria(steer)
            return Thresholds(term, span, other, known, steer)

    if context is None:
        return PendingSet(make)
    return make(as_context(context), lambda text: expression(text, "an argument"))
