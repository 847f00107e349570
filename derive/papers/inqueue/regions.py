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
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

from derive import And, Eq, Min, RationalFunction, Term, value
from derive.papers.inqueue.formulas import Profile, among
from derive.papers.inqueue.model import nu, rho
from derive.papers.inqueue.rules import Game, Position, Rest
from derive.papers.inqueue.search import Buyers
from derive.papers.inqueue.values import Play

RHO, NU = RationalFunction.of(rho, nu)
_SAMPLES = Fraction(1, 2), Fraction(1, 10), Fraction(10)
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
    gain: RationalFunction

    def formula(self, ties: str = "buy") -> Term:
        price = _break_even(self.gain)
        paid, worth = (Min(0), self.gain.term) if price is None else (nu, price.term)
        return paid <= worth if self.buys else paid > worth if ties == "buy" else paid >= worth

    def identity(self) -> Term:
        """The gain, from the costs at rest."""
        costs, choice = solved(self.play), self.play.choice(self.position)
        gain = costs.cost(choice.stay) - costs.cost(choice.buy)
        if (price := _break_even(self.gain)) is None:
            return Eq(gain, self.gain.term)
        chance = _chance(self.gain).term
        return Eq(gain, chance * (price.term - nu)) & (chance > 0)

    def costs(self) -> tuple[Term, Term]:
        """Of staying and of buying."""
        choice = self.play.choice(self.position)
        return self.play.cost(choice.stay).term, self.play.cost(choice.buy).term

    @property
    def prices(self) -> tuple[Any, ...]:
        return _sampled(self.gain)


def solved(play: Play) -> Profile:
    return Profile(play.game, among(play.strategy), lambda *at: play.solved[Rest(*at)].term)


@cache
def _chance(gain: RationalFunction) -> RationalFunction:
    """That she never pays if she stays."""
    return gain.subs(nu=0) - gain.subs(nu=1)


@cache
def _break_even(gain: RationalFunction) -> RationalFunction | None:
    return None if _chance(gain) == 0 else gain.subs(nu=0) / _chance(gain)


@cache
def _sampled(gain: RationalFunction) -> tuple[Any, ...]:
    """The most that she would pay, at each sample."""
    saved: list[Any] = [gain.subs(rho=sample, nu=0).constant for sample in _SAMPLES]
    chances = (_chance(gain).subs(rho=sample).constant for sample in _SAMPLES)
    return tuple(s / p if p else _ANY_PRICE * (s >= 0) for s, p in zip(saved, chances, strict=True))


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
        self.revenue = self.play.revenue().term

    def conditions(self, ties: str = "buy") -> Term:
        return And(*dict.fromkeys(reply.formula(ties) for reply in self.replies))

    def balance(self) -> list[Term]:
        """The balance equations and the revenue, with the stationary law put in."""
        law = {state: weight.term for state, weight in self.play.stationary_weights().items()}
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
    kinds.sort(key=lambda kind: (value(kind.revenue, rho=_SAMPLES[0], nu=1), len(kind.buyers)))
    return kinds, closed


def _clashes(replies: list[Reply]) -> Iterator[tuple[Reply, ...]]:
    buying, staying = ([r for r in replies if r.buys == side] for side in (True, False))
    yield from ((high,) for high in buying if max(high.prices) <= 0)
    yield from ((low,) for low in staying if min(low.prices) == _ANY_PRICE)
    for low, high in product(staying, buying):
        if all(a >= b for a, b in zip(low.prices, high.prices, strict=True)):
            yield low, high
