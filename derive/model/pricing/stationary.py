"""Prices at which every firm's profit is stationary, enclosed in balls.

Write s for a server's idle capacity and g = s^2/k for the flow that it gains when its wait grows
by one unit. A firm with flow x whose rivals' g add up to T is stationary at the price
x*(1/g + 1/T). Adding the wait, each firm's full cost is

    (k/mu) * r * (1 + (1 + r) * (1 + g/T)),    r = x/s,

and all of these must be equal. Two nested searches in brackets come near such a point, whatever
the load, and an interval Newton step proves that one lies in the balls. Both take time linear
in the number of firms. This says nothing about equilibrium: see `deviations`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from derive.model.pricing.balls import Ball, Imprecise, ball, crossing
from derive.model.pricing.servers import Queue, State

_NEWTON_STEPS = 40


def stationary_point(queues: Sequence[Queue], demand: Fraction) -> State:
    """Raises `Imprecise` if no point is confirmed at the working precision."""
    first = max(range(len(queues)), key=lambda i: queues[i].server.rate)
    bits = 6
    while (bits := 2 * bits) < ctx.prec // 2:
        system = _System(queues[first], [*queues[:first], *queues[first + 1 :]], ball(demand))
        try:
            with ctx.workprec(2 * bits + 64):
                rough = system.search(bits)
        except Imprecise:
            continue
        if (found := system.confirmed(rough)) is not None:
            found.insert(first + 1, found.pop(1))
            return _point(queues, found[1:])
        odds = [*rough[2 : first + 2], rough[1], *rough[first + 2 :]]
        first = max(range(len(queues)), key=lambda i: _gain(queues[i], odds[i]).mid())
    raise Imprecise


def _gain(queue: Queue, odds: Ball) -> Ball:
    idle = queue.rate / (1 + odds)
    return idle * idle / queue.k


def _flow(queue: Queue, odds: Ball) -> Ball:
    return queue.rate * odds / (1 + odds)


def _cost(queue: Queue, odds: Ball, markup: Ball) -> Ball:
    return queue.k / queue.rate * odds * (1 + (1 + odds) * markup)


def _point(queues: Sequence[Queue], odds: list[Ball]) -> State:
    flows, gains = list(map(_flow, queues, odds)), list(map(_gain, queues, odds))
    total = sum(gains)
    prices = [x * (1 / g + 1 / (total - g)) for x, g in zip(flows, gains, strict=True)]
    wait = queues[0].k * odds[0] / queues[0].rate
    return State(prices, flows, prices[0] + wait, stationary=True)


@dataclass(frozen=True)
class _System:
    """The unknowns are the first firm's T, its odds r, and the odds of the others.

    A firm that has more than half of all the g must come first: only for the others is the
    cost sure to rise with the odds.
    """

    first: Queue
    others: Sequence[Queue]
    demand: Ball

    def search(self, bits: int) -> list[Ball]:
        queues = [self.first, *self.others]
        spare = sum(q.rate for q in queues) - self.demand
        odds = [self.demand / spare] * len(queues)

        def excess_flow(own: Ball, rivals: Ball) -> Ball:
            gain = _gain(self.first, own)
            cost, total = _cost(self.first, own, 1 + gain / rivals), gain + rivals
            # At a solution no g passes this cap; elsewhere it keeps each search monotone.
            cap = rivals.min(total / 2)
            odds[:] = [own, *(_odds_at(q, cost, total, cap, bits + 16) for q in self.others)]
            return sum(map(_flow, queues, odds)) - self.demand

        def excess_gain(rivals: Ball) -> Ball:
            excess_flow(crossing(lambda own: excess_flow(own, rivals), odds[0], bits + 8), rivals)
            return (rivals / sum(map(_gain, self.others, odds[1:]))).log()

        rivals = crossing(excess_gain, sum(map(_gain, self.others, odds[1:])), bits)
        excess_gain(rivals)
        return [rivals, *odds]

    def confirmed(self, point: list[Ball]) -> list[Ball] | None:
        """Balls around a solution near the point: Newton's step from them lands inside them."""
        size = arb(2) ** (-ctx.prec // 2)
        for _ in range(_NEWTON_STEPS):
            last, point = point, [value.mid() for value in self._newton(point, point)]
            if not all(0 < new < 4 * old for new, old in zip(point, last, strict=True)):
                return None
            if all(abs(new - old) < size * old for new, old in zip(point, last, strict=True)):
                box = [value * arb(1, size) for value in point]
                image = self._newton(point, box)
                inside = all(a.contains_interior(b) for a, b in zip(box, image, strict=True))
                return image if inside else None
        return None

    def _newton(self, point: list[Ball], box: list[Ball]) -> list[Ball]:
        """The point less J^-1 F, with F at the point and J enclosed over the box.

        J is diagonal but for two rows and two columns. Each other firm's step is
        a + b*dr + c*dT in the first firm's steps, which leaves two equations for those.
        """
        first, (rivals, own, *odds), (t, r, *ranges) = self.first, point, box
        total = _gain(first, own) + rivals
        cost = _cost(first, own, total / rivals)
        g = _gain(first, r)
        g_r = -2 * g / (1 + r)
        cost_r = _slope(first, r, 1 + g / t) + _weight(first, r) * g_r / t
        cost_t = -_weight(first, r) * g / (t * t)

        flow_row = [_flow(first, own) - self.demand, first.rate / ((1 + r) * (1 + r)), arb(0)]
        gain_row = [-rivals, arb(0), arb(-1)]
        steps = []
        for queue, at, z in zip(self.others, odds, ranges, strict=True):
            h = _gain(queue, z)
            rest, h_z = g + t - h, -2 * h / (1 + z)
            lever = _weight(queue, z) / (rest * rest)
            diagonal = _slope(queue, z, (g + t) / rest) + lever * (g + t) * h_z
            miss = cost - _cost(queue, at, total / (total - _gain(queue, at)))
            step = [v / diagonal for v in (miss, cost_r + lever * h * g_r, cost_t + lever * h)]
            steps.append(step)
            flow_row[0] += _flow(queue, at)
            gain_row[0] += _gain(queue, at)
            for place, part in enumerate(step):
                flow_row[place] += queue.rate / ((1 + z) * (1 + z)) * part
                gain_row[place] += h_z * part

        (f0, f1, f2), (g0, g1, g2) = flow_row, gain_row
        determinant = f1 * g2 - f2 * g1
        dr, dt = (f2 * g0 - f0 * g2) / determinant, (f0 * g1 - f1 * g0) / determinant
        moves = [dt, dr, *(a + b * dr + c * dt for a, b, c in steps)]
        return [value + move for value, move in zip(point, moves, strict=True)]


def _slope(queue: Queue, odds: Ball, markup: Ball) -> Ball:
    """The derivative of the cost in the odds, at a fixed markup."""
    return queue.k / queue.rate * (1 + (1 + 2 * odds) * markup)


def _weight(queue: Queue, odds: Ball) -> Ball:
    """The derivative of the cost in the markup."""
    return queue.k / queue.rate * odds * (1 + odds)


def _odds_at(queue: Queue, cost: Ball, total: Ball, cap: Ball, bits: int) -> Ball:
    def excess(odds: Ball) -> Ball:
        return _cost(queue, odds, total / (total - _gain(queue, odds).min(cap))) - cost

    scaled = cost * queue.rate / queue.k
    return crossing(excess, scaled / (1 + (1 + scaled).sqrt()), bits)
