"""Every strategy of a small buffer, solved for symbolic rho and nu. The indifferent buy.

Strategies are split by one action after another. A class is closed as soon as two best-reply
conditions that all its members share seem to clash at sample values of rho; a single strategy
that is never closed is a kind of equilibrium. The samples only propose: that the conditions do
clash, and that a kind's region is as stated, is for the engine to prove.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import product

from flint import fmpq

from derive import And, Eq, Min, Term
from derive.papers.inqueue.formulas import Profile, among
from derive.papers.inqueue.model import nu, rho
from derive.papers.inqueue.ratios import NU, RHO, Ratio, term
from derive.papers.inqueue.rules import Game, Position, Rest
from derive.papers.inqueue.search import Buyers
from derive.papers.inqueue.values import Play

_SAMPLES = fmpq(1, 2), fmpq(1, 10), fmpq(10)
_ANY_PRICE = 10**9


class Class(dict[Position, bool]):
    """The actions that some strategies share. Asking for any other is a KeyError."""

    def __contains__(self, position: object) -> bool:
        return self[position]  # type: ignore[index]


@dataclass(frozen=True)
class Reply:
    """An action is a best reply. The gain from buying is affine in nu, and does not rise."""

    position: Position
    buys: bool
    play: Play
    gain: Ratio

    def formula(self, ties: str = "buy") -> Term:
        price = _break_even(self.gain)
        paid, worth = (Min(0), term(self.gain)) if price is None else (nu, term(price))
        return paid <= worth if self.buys else paid > worth if ties == "buy" else paid >= worth

    def identity(self) -> Term:
        """The gain, from the costs at rest."""
        costs, choice = solved(self.play), self.play.choice(self.position)
        gain = costs.cost(choice.stay) - costs.cost(choice.buy)
        if (price := _break_even(self.gain)) is None:
            return Eq(gain, term(self.gain))
        chance = term(0 - self.gain.affine()[1])  # that she never pays if she stays
        return Eq(gain, chance * (term(price) - nu)) & (chance > 0)

    @property
    def prices(self) -> tuple[fmpq, ...]:
        return _sampled(self.gain)


def solved(play: Play) -> Profile:
    return Profile(play.game, among(play.strategy), lambda *at: term(play.solved[Rest(*at)]))


@cache
def _break_even(gain: Ratio) -> Ratio | None:
    constant, slope = gain.affine()
    return None if slope.top.is_zero() else 0 - constant / slope


@cache
def _sampled(gain: Ratio) -> tuple[fmpq, ...]:
    """The most that she would pay, at each sample."""
    if (price := _break_even(gain)) is None:
        return tuple(_ANY_PRICE if gain.at(sample) >= 0 else 0 for sample in _SAMPLES)
    return tuple(map(price.at, _SAMPLES))


class Kind:
    """A strategy. It is an equilibrium at prices above any in `low`, and up to any in `high`."""

    def __init__(self, game: Game, buyers: Buyers) -> None:
        self.buyers, self.play = buyers, Play(game, buyers, RHO, NU)
        self.replies = [Reply(p, p in buyers, self.play, self.play.gain(p)) for p in game.choices()]
        ranked = sorted(self.replies, key=lambda reply: reply.prices)
        ranked = [reply for reply in ranked if 0 < reply.prices[0] < _ANY_PRICE]
        ends = [r for r in ranked if not r.buys][-1:], [r for r in ranked if r.buys][:1]
        self.low, self.high = ([reply.formula().args[1] for reply in end] for end in ends)
        self.binding = [reply for end in ends for reply in end]
        self.region = And(*(nu > low for low in self.low), *(nu <= high for high in self.high))
        self.revenue = term(self.play.revenue())

    def conditions(self, ties: str = "buy") -> Term:
        return And(*dict.fromkeys(reply.formula(ties) for reply in self.replies))

    def balance(self) -> list[Term]:
        """The balance equations and the revenue, with the stationary law put in."""
        law = {state: term(weight) for state, weight in self.play.stationary_weights().items()}
        flows = [(move, move.rate(rho) * law[move.before]) for move in self.play.moves()]
        balanced = [
            Eq(sum(f for m, f in flows if m.before == s), sum(f for m, f in flows if m.after == s))
            for s in law
        ]
        sales = sum(flow for move, flow in flows for _ in move.buyers)
        return [*balanced, Eq(self.revenue, nu * sales / sum(law.values()))] if self.buyers else []


def census(game: Game) -> tuple[list[Kind], list[tuple[Class, tuple[Reply, ...]]]]:
    """The kinds, from the fewest purchases to the most, and the classes that hold all the rest."""
    order = sorted(game.choices(), key=lambda p: (-p[0] - p[1], -p[0], p[2]))
    kinds, closed, used = [], [], set()
    stack: list[tuple[Class, dict[Position, Reply]]] = [(Class(), {})]
    while stack:
        actions, replies = stack.pop()
        play, replies = Play(game, actions, RHO, NU), dict(replies)
        for position in [p for p in actions if p not in replies]:
            with suppress(KeyError):
                replies[position] = Reply(position, actions[position], play, play.gain(position))
        if clashes := list(_clashes([replies[p] for p in order if p in replies])):
            # A clash that has closed another class keeps the statement short.
            clash = next((c for c in clashes if tuple(r.prices for r in c) in used), clashes[0])
            used.add(tuple(reply.prices for reply in clash))
            closed.append((actions, clash))
        elif len(actions) == len(order):
            kinds.append(Kind(game, frozenset(p for p in actions if actions[p])))
        else:
            stack += [(Class(actions | {order[len(actions)]: a}), replies) for a in (True, False)]
    kinds.sort(key=lambda kind: (kind.play.revenue().at(_SAMPLES[0]), len(kind.buyers)))
    return kinds, closed


def _clashes(replies: list[Reply]) -> Iterator[tuple[Reply, ...]]:
    buying, staying = ([r for r in replies if r.buys == side] for side in (True, False))
    yield from ((high,) for high in buying if max(high.prices) <= 0)
    yield from ((low,) for low in staying if min(low.prices) == _ANY_PRICE)
    for low, high in product(staying, buying):
        if all(a >= b for a, b in zip(low.prices, high.prices, strict=True)):
            yield low, high
