"""The X-strategies of the unbounded queue: their costs, and the deviations that bind."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import Any

import sympy
from mpmath import mpf

from derive import Piecewise, Term, holds, value
from derive.papers.inqueue.formulas import X, as_term, collected, i, j, k, nu, rho, waiting, x
from derive.papers.inqueue.rules import Holds, Position, Rest, Sequential, Stage, Turn

GAME = Sequential()


def like(**indices: int) -> Holds:
    """Selects the case of a definition that holds at the given indices."""
    return lambda test: test if isinstance(test, bool) else holds(test, indices)


def step(stage: Stage, **indices: int) -> Any:
    return GAME.equation(stage, like(**indices))


def repeated(start: Turn, after: Turn, times: Term) -> Turn:
    """Where the move from `start` to `after` leads when it is made so many times."""
    return collected(Turn(*(a + times * (b - a) for a, b in zip(start, after, strict=True))))


OWN_TURN = step(Turn(i, i, j, k), i=1, j=1)


def round_cost(rest: Callable[..., Term]) -> Term:
    """The cost before the x-th is asked, if all buy but a lone ordinary customer."""
    start = Turn(x, i, j, k)
    own = repeated(start, step(start, x=1, i=2).buy, i - x)
    choice = step(own, x=1)
    end = repeated(start, step(start, x=2, i=1, j=1).buy, i + j + 1 - x)
    stays = collected(step(choice.stay, x=1, j=0))
    return Piecewise(
        (rest(*step(end, x=2, i=1)), x > i),
        (collected(choice.buy).cost(nu), own.i + own.j >= 2),
        (rest(*stays), True),
    )


def cost_after_arrival() -> Term:
    """Under the 1-strategy an arrival makes everyone who was waiting buy, each in her turn."""
    start = step(Rest(i, j, k), i=1, k=1).arrived
    own = repeated(start, step(start, i=2).buy, i - start.x)
    return collected(step(own, j=0).buy).cost(nu)


def rest_after_arrival() -> Rest:
    """Under an X-strategy with X >= 2, where an arrival leaves the head of a full line."""
    start = step(Rest(1, X - 1, k), k=1).arrived
    second = step(start).stay
    asked = repeated(second, step(collected(second), X=3).stay, X - 2)
    newcomer = collected(step(asked, X=3).buy)
    return collected(step(collected(step(newcomer, X=3).stay), X=3))


def rest_cost(stage: Rest, arrived: Term | Rest) -> Term:
    """Solve a wait whose cost depends on m = i + k alone, given what an arrival leads to.

    The solution is affine plus geometric in m, vanishes at m = 0, and grows at most linearly.
    """
    a, b, z, m = sympy.symbols("a b z m", real=True)
    w, wait = sympy.Function("w"), step(stage, i=1, k=1)
    count = sympy.expand(stage.i + stage.k)

    def cost(after: Any) -> sympy.Expr:
        after = after if after is wait.served else arrived
        found = (
            sympy.expand(after) if isinstance(after, Term) else w(sympy.expand(after.i + after.k))
        )
        return found.subs(sympy.expand(k), sympy.expand(k) + m - count)

    residual = w(m) - waiting(wait, cost, sympy.expand(rho))
    affine = sympy.numer(sympy.together(residual.replace(w, lambda n: a * n + b)))
    fitted = next(iter(sympy.linsolve(sympy.Poly(affine, m).coeffs(), a, b)))
    slope, shift = (sympy.factor(found.subs(b, 0)) for found in fitted)
    free = residual.replace(w, lambda n: z ** (n - m + 1)) - residual.replace(w, lambda n: 0)
    roots = sympy.roots(sympy.numer(sympy.together(free)), z)
    ratio = min(map(as_term, roots), key=lambda root: value(root, rho="1/2"))
    linear = as_term(slope * count) if slope != 1 else as_term(count)
    return (
        linear + as_term(shift) * (1 - as_term(sympy.factor(1 / ratio)) ** -as_term(count))
        if shift != 0
        else linear
    )


def buying_gain(rest: Callable[..., Term | int]) -> Term:
    """If she stays under the 1-strategy, all those behind her buy."""
    start = OWN_TURN.stay
    end = repeated(start, step(Turn(x, i, j, k), x=2, i=1, j=1).buy._replace(x=start.x), j)
    gain = sympy.expand(rest(*step(end, i=1)) - OWN_TURN.buy.cost(nu))
    return as_term(sympy.powsimp(gain))


def tightest(gain: Term) -> Position:
    """The buyer of the 1-strategy who is the first to lose as the price rises, at a sample."""

    def price(position: Position) -> mpf:
        point = dict(zip("ijk", position, strict=True), rho="1/2")
        free, paid = (value(gain, point, nu=n) for n in (0, 1))
        return free / (free - paid)

    return min((p for p in product(range(1, 4), range(3), range(3)) if p[0] + p[1] > 1), key=price)


def break_even(gain: Term) -> Term:
    """The greatest traffic at which a gain vanishes."""
    unguarded = sympy.expand(gain).replace(sympy.Piecewise, lambda first, *_: first[0])
    roots = sympy.roots(sympy.numer(sympy.together(unguarded)), sympy.expand(rho))
    return max(map(as_term, roots), key=lambda root: value(root, nu=4))
