"""A chain with numbers for its rates, solved by a route that has no closed form in it.

The chain is cut off at a level, which is doubled until the result stands still. States are taken
out one by one from the top, without a subtraction (Grassmann, Taksar and Heyman, 1985).
"""

from collections.abc import Callable, Sequence
from functools import cache

import mpmath
from mpmath import mpf

from derive.core.term import Term, number, substitute
from derive.model.base.algebra import Evaluate
from derive.model.chains.levels.reading.moves import OUT, Move, Phase
from derive.model.chains.levels.solving.graph import reached

MAX_LEVELS = 800
_FIRST = 16  # levels above the thresholds
Node = tuple[int | None, Phase]
Earned = Callable[[Node], tuple[mpf, mpf]]  # two rewards, of which the ratio is wanted


class Numbers:
    def __init__(self, moves: Sequence[Move], n: Term, evaluate: Evaluate) -> None:
        self._moves, self._n, self._evaluate = moves, n, cache(evaluate)
        self.rates = cache(self._rates)

    def value(self, term: Term, level: int | None) -> mpf:
        if self._n.value in term.free:
            term = substitute(term, {self._n.value: number(level or 0)})
        return self._evaluate(term)

    def whole(self, term: Term) -> int:
        return int(mpmath.nint(self._evaluate(term)))

    def _rates(self, node: Node) -> list[tuple[Node, mpf]]:
        level, found = node[0], list[tuple[Node, mpf]]()
        for move in (move for move in self._moves if move.source == node[1]):
            if rate := self.value(move.rate, level):
                if move.step is not None and level is not None:
                    found.append(((level + move.step, move.target), rate))
                else:
                    fixed = None if move.level is None else self.whole(move.level)
                    found.append(((fixed, move.target), rate))
        return found

    def lowest(self, top: int) -> list[Node]:
        """Where the chain starts, if no start is given."""
        phases = list(dict.fromkeys(move.source for move in self._moves))
        starts: list[Node] = [(None, phase) for phase in phases if phase.place is None]
        levels = ([(k, p) for p in phases if p.place is not None] for k in range(top))
        moving = ([node for node in nodes if self.rates(node)] for nodes in levels)
        return starts + next(filter(None, moving), [])

    def limit(
        self, starts: list[Node], earned: Earned, thresholds: int, passage: bool
    ) -> mpf | None:
        """The ratio of the two mean rewards, or the first alone for a `passage`."""
        found, more, earned = None, _FIRST, cache(earned)
        while thresholds + more <= MAX_LEVELS:
            last, found = found, self.cut_off(starts, earned, thresholds + more, passage)
            if found is None:
                return None
            # The error falls geometrically, so doubling the levels squares it.
            if last is not None and abs(found - last) <= abs(found) * mpmath.eps**0.3:
                return found
            more *= 2
        return None

    def cut_off(
        self, starts: Sequence[Node], earned: Earned, top: int, passage: bool = False
    ) -> mpf | None:
        @cache
        def moves(node: Node) -> list[tuple[Node, mpf]]:
            return [((k and min(k, top), phase), rate) for (k, phase), rate in self.rates(node)]

        nodes = reached(starts, lambda node: (t for t, _ in moves(node) if (t[0] or 0) >= 0))
        out: dict[Node, dict[Node, mpf]] = {node: {} for node in nodes}
        into: dict[Node, dict[Node, None]] = {node: {} for node in nodes}
        for node in nodes:
            for target, rate in moves(node):
                if rate < 0 or target not in nodes:
                    return None
                out[node][target] = out[node].get(target, 0) + rate
                into[target][node] = None
        shares: list[tuple[Node, Node, mpf]] = []
        order = sorted(nodes, key=lambda node: (passage and node in starts, -(node[0] or 0)))
        for node in (node for node in order if node != OUT or not passage):
            out[node].pop(node, None)
            leaving = mpmath.fsum(out[node].values())
            if not leaving or (passage and node in starts):
                first, second = _gathered(node, shares, earned)
                return (first / leaving if leaving else None) if passage else first / second
            for source in (s for s in into[node] if s != node and node in out.get(s, ())):
                share = out[source].pop(node) / leaving
                shares.append((source, node, share))
                for target, rate in out[node].items():
                    out[source][target] = out[source].get(target, 0) + share * rate
                    into[target][source] = None
            del out[node]
        return None


def _gathered(last: Node, shares: list[tuple[Node, Node, mpf]], earned: Earned) -> list[mpf]:
    """The rewards for a unit of time in the last state, from the time that it brings in others."""
    times = {last: mpf(1)}
    for source, node, share in reversed(shares):
        if source in times:
            times[node] = times.get(node, 0) + times[source] * share
    return [mpmath.fsum(time * earned(node)[k] for node, time in times.items()) for k in (0, 1)]
