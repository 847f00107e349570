"""Every strategy of a small buffer, solved for symbolic rho and nu. The indifferent buy.

Strategies are split by one action after another. A class is closed as soon as two best-reply
conditions that all its members share seem to clash at sample values of rho; a single strategy
that is never closed is a kind of equilibrium. The samples only propose: that the conditions do
clash, and that a kind's region is as stated, is for the engine to prove.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import product

from flint import fmpq

from derive import And, Eq, Not, Term
from derive.papers.inqueue.formulas import System, nu, rho
from derive.papers.inqueue.ratios import NU, RHO, Ratio
from derive.papers.inqueue.rules import Game, Position, Stage
from derive.papers.inqueue.search import Buyers
from derive.papers.inqueue.values import Play

Actions = dict[Position, bool]
_SAMPLES = fmpq(1, 2), fmpq(1, 10), fmpq(10)
_ANY_PRICE = 10**9


class _Undecided(Exception):
    pass


@dataclass(frozen=True)
class _Class:
    """The strategies that share some actions. Asking for any other action is an error."""

    actions: Actions

    def __contains__(self, position: object) -> bool:
        if position not in self.actions:
            raise _Undecided
        return self.actions[position]


@dataclass(frozen=True)
class Reply:
    """An action is a best reply: `nu <= price` for a buyer, `nu > price` for one who stays.

    A gain is affine in nu and does not rise with it. `price` is None if it does not move.
    """

    position: Position
    buys: bool
    play: Play[Ratio]
    stay: Ratio
    buy: Ratio
    price: Ratio | None
    sampled: tuple[fmpq, ...]

    def formula(self, ties: str = "buy") -> Term:
        stay, buy = self.stay.term(), self.buy.term()
        return stay >= buy if self.buys else stay < buy if ties == "buy" else stay <= buy


def _reply(play: Play[Ratio], position: Position) -> Reply:
    stay, buy = play.options(position)
    return Reply(position, position in play.strategy, play, stay, buy, *_break_even(stay - buy))


@cache
def _break_even(gain: Ratio) -> tuple[Ratio | None, tuple[fmpq, ...]]:
    constant, slope = gain.affine()
    price = None if slope.top.is_zero() else 0 - constant / slope
    unmoved = (_ANY_PRICE if constant.at(sample) >= 0 else 0 for sample in _SAMPLES)
    return price, tuple(map(price.at, _SAMPLES) if price else unmoved)


@dataclass(frozen=True)
class Kind:
    """A strategy, with the best-reply condition of every position."""

    buyers: Buyers
    play: Play[Ratio]
    replies: tuple[Reply, ...]

    def conditions(self, ties: str = "buy") -> Term:
        return And(*(reply.formula(ties) for reply in self.replies))

    @property
    def bounds(self) -> tuple[Term | None, Term | None]:
        """The prices between which it is an equilibrium, with None for no bound."""
        return self._tightest(max, buys=False), self._tightest(min, buys=True)

    @property
    def low(self) -> Term:
        low, _ = self.bounds
        assert low is not None, "this kind is an equilibrium at the lowest prices"
        return low

    @property
    def high(self) -> Term:
        _, high = self.bounds
        assert high is not None, "this kind is an equilibrium at the highest prices"
        return high

    def _tightest(self, choose: Callable[..., Reply], buys: bool) -> Term | None:
        side = [r for r in self.replies if r.buys == buys and r.price and r.sampled[0] > 0]
        price = choose(side, key=lambda reply: reply.sampled[0]).price if side else None
        return None if price is None else price.term()

    @property
    def region(self) -> Term:
        low, high = self.bounds
        if low is None or high is None:
            return nu > self.low if high is None else nu <= high
        return (low < nu) & (nu <= high)

    @property
    def revenue(self) -> Term:
        return self.play.revenue().term()

    def cost(self, stage: Stage) -> Term:
        return self.play.cost(stage).term()

    def balance(self) -> list[Term]:
        """The balance equations and the revenue, with the stationary law put in."""
        law = {state: weight.term() for state, weight in self.play.stationary_weights().items()}
        flows = [
            (m, rho * law[m.before] if m.arrival else law[m.before]) for m in self.play.moves()
        ]
        balanced = [
            Eq(sum(f for m, f in flows if m.before == s), sum(f for m, f in flows if m.after == s))
            for s in law
        ]
        sales = sum(flow for move, flow in flows for _ in move.buyers)
        return [*balanced, Eq(self.revenue, nu * sales / sum(law.values()))] if self.buyers else []


def solved(game: Game, buyers: Buyers) -> Kind:
    play = Play(game, buyers, RHO, NU)
    return Kind(buyers, play, tuple(_reply(play, position) for position in game.choices()))


@dataclass(frozen=True)
class Census:
    """`kinds` go from the fewest purchases to the most; `closed` classes hold all the rest."""

    game: Game
    kinds: tuple[Kind, ...]
    closed: tuple[tuple[Actions, tuple[Reply, ...]], ...]

    def no_other(self) -> Term:
        clashes = (Not(And(*(reply.formula() for reply in pair))) for _, pair in self.closed)
        return And(*dict.fromkeys(clashes))

    def identities(self) -> Term:
        """The equations behind all these conditions, with their solutions put in."""
        plays = [reply.play for _, clash in self.closed for reply in clash]
        found = [equation for kind in self.kinds for equation in kind.balance()]
        for play in dict.fromkeys([*plays, *(kind.play for kind in self.kinds)]):
            values: dict[Stage, Term] = {stage: cost.term() for stage, cost in play.solved.items()}
            found += map(System(self.game, play.strategy, values).equation, values)
        return And(*dict.fromkeys(e for e in found if e.args[0] is not e.args[1]))


@cache
def census(game: Game) -> Census:
    order = sorted(game.choices(), key=lambda p: (-p[0] - p[1], -p[0], p[2]))
    kinds, closed, used = [], [], set()
    stack: list[tuple[Actions, dict[Position, Reply]]] = [({}, {})]
    while stack:
        actions, replies = stack.pop()
        play, replies = Play(game, _Class(actions), RHO, NU), dict(replies)
        for position in [p for p in actions if p not in replies]:
            with suppress(_Undecided):
                replies[position] = _reply(play, position)
        if clashes := list(_clashes([replies[p] for p in order if p in replies])):
            # A clash that has closed another class keeps the statement short.
            clash = next((c for c in clashes if _key(c) in used), clashes[0])
            used.add(_key(clash))
            closed.append((actions, clash))
        elif len(actions) == len(order):
            kinds.append(solved(game, frozenset(p for p in actions if actions[p])))
        else:
            stack += [(actions | {order[len(actions)]: a}, replies) for a in (True, False)]
    kinds.sort(key=lambda kind: (kind.play.revenue().at(_SAMPLES[0]), len(kind.buyers)))
    return Census(game, tuple(kinds), tuple(closed))


def _clashes(replies: list[Reply]) -> Iterator[tuple[Reply, ...]]:
    buying, staying = ([r for r in replies if r.buys == side] for side in (True, False))
    yield from ((high,) for high in buying if max(high.sampled) <= 0)
    yield from ((low,) for low in staying if min(low.sampled) == _ANY_PRICE)
    for low, high in product(staying, buying):
        if all(a >= b for a, b in zip(low.sampled, high.sampled, strict=True)):
            yield low, high


def _key(clash: tuple[Reply, ...]) -> tuple[tuple[fmpq, ...], ...]:
    return tuple(reply.sampled for reply in clash)
