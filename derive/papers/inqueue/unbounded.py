"""The costs of the X-strategies in the unbounded queue, solved from the value equations."""

from collections.abc import Callable
from typing import Any

from derive import MarkovChain, Piecewise, Term, holds
from derive.papers.inqueue.formulas import X, collected, i, j, k, n, nu, rho, x
from derive.papers.inqueue.rules import Rest, Sequential, Stage, Turn

GAME = Sequential()


def step(stage: Stage, **indices: int) -> Any:
    """The equation of a stage, in the case of the definition that holds at these indices."""
    return GAME.equation(stage, lambda t: t if isinstance(t, bool) else holds(t, indices))


def repeated(start: Turn, after: Turn, times: Term) -> Turn:
    """Where the move from `start` to `after` leads when it is made so many times."""
    return collected(Turn(*(a + times * (b - a) for a, b in zip(start, after, strict=True))))


OWN_TURN = step(Turn(i, i, j, k), i=1, j=1)


def rest_cost() -> Term:
    """Under the 1-strategy an arrival makes everyone who was waiting buy, each in her turn.

    The level of the chain is the number of services that she needs, i + k.
    """
    (_, service), (start, arrival) = step(Rest(i, j, n - i), i=1, n=2).rates(rho)
    own = repeated(start, step(start, i=2).buy, i - start.x)
    bought = collected(step(own, j=0).buy).cost(nu)
    chain = MarkovChain({(n + 1, n): service, (n, "out"): arrival}, level=n)
    return chain.passage(i + k, Piecewise((1 + arrival * bought, n >= 1), (0, True)))


def head_cost() -> Term:
    """For X >= 2, each arrival to a full line puts one more priority customer before its head."""
    (_, service), (_, arrival) = step(Rest(1, X - 1, n), n=1).rates(rho)
    moves = {(n + 1, n): service, (0, "out"): service, (n, n + 1): arrival}
    return MarkovChain(moves, level=n).passage(k)


def overtaken(start: Turn) -> Rest:
    """Where a round ends for her if all who are still to be asked buy."""
    after = step(Turn(x, i, j, k), x=2, i=1, j=1).buy._replace(x=start.x)
    return step(repeated(start, after, i + j + 1 - start.x), x=2, i=1)


def round_cost(rest: Callable[..., Term]) -> Term:
    """The cost before the x-th is asked, if all buy but a lone ordinary customer."""
    start = Turn(x, i, j, k)
    own = repeated(start, step(start, x=1, i=2).buy, i - x)
    choice = step(own, x=1)
    return Piecewise(
        (rest(*overtaken(start)), x > i),
        (collected(choice.buy).cost(nu), own.i + own.j >= 2),
        (rest(*collected(step(choice.stay, x=1, j=0))), True),
    )
