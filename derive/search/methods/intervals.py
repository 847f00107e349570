"""Subdividing a box until ball arithmetic settles every piece."""

from fractions import Fraction

from derive.check.analysis import Box, halves, settles
from derive.check.goal import subgoal
from derive.core.functions import Eq, constant
from derive.core.operators import INEQUALITIES
from derive.core.proof import Cases, Interval, Proof
from derive.core.statement import Statement
from derive.core.term import Term, number, symbol
from derive.search.base.shapes import bounds, gap, is_transcendental, subterms
from derive.search.methods.prover import Prover

MAX_SYMBOLS = 3
MAX_HALVINGS = 22  # for each symbol
GUESSES = tuple(map(Fraction, (0, 1, 10, 1000)))


def _end(prover: Prover, goal: Statement, name: str, side: int) -> Fraction | None:
    """A number that bounds a symbol from below (side 1) or above (-1)."""
    stated = [c for c in map(constant, bounds(goal, name)) if c is not None]
    options = sorted({*stated, *GUESSES}, key=lambda c: -side * c)
    holding = (c for c in options if prover.quickly(subgoal(goal, side * (symbol(name) - c) >= 0)))
    return next(holding, None)


def _applies(goal: Statement, depth: int) -> bool:
    terms = subterms(goal.claim)
    suitable = any(map(is_transcendental, terms)) and all(
        t.op == "root" or not t.operator.binds for t in terms
    )
    return bool(depth) and suitable and 0 < len(goal.claim.free) <= MAX_SYMBOLS


def subdivision(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    if not _applies(goal, depth):
        return None
    box: Box = {}
    for name in sorted(goal.claim.free):
        low, high = (_end(prover, goal, name, side) for side in (1, -1))
        if low is None or high is None:
            return None
        box[name] = (low, high)
    names, stack = sorted(box), [(box, 0)]
    pieces: list[str] = []
    cost = 4 * len(subterms(goal.claim, *goal.assumptions))
    while stack:
        piece, level = stack.pop()
        prover.budget.spend(cost)
        if level > MAX_HALVINGS * len(names) or cost * len(pieces) > 2 * prover.effort.work:
            return None
        if settles(goal, piece):
            pieces.append(".")
        else:
            pieces.append(str(level % len(names)))
            stack += [(half, level + 1) for half in halves(piece, names[level % len(names)])][::-1]
    ends = {name: (number(a), number(b)) for name, (a, b) in box.items()}
    return prover.apply(goal, Interval(ends, "".join(pieces)), prover.at_depth(0))


def at_contact(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """In one symbol: cut the range at 0 or 1, if the two sides of the claim touch there."""
    if not _in_one_symbol(prover, goal, depth) or goal.claim.op not in INEQUALITIES:
        return None
    (x,) = map(symbol, goal.claim.free)
    for point in (0, 1):
        outside = any(prover.quickly(subgoal(goal, side)) for side in (x <= point, x >= point))
        if not outside and prover.quickly(subgoal(goal, Eq(gap(goal.claim).subs({x: point}), 0))):
            step = Cases((x <= point, x >= point))
            return prover.apply(goal, step, prover.algebra, prover.at_depth(depth))
    return None


def _in_one_symbol(prover: Prover, goal: Statement, depth: int) -> bool:
    outermost = depth >= max(2, prover.effort.depth)
    return outermost and _applies(goal, depth) and len(goal.claim.free) == 1


def middle_and_ends(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """In one symbol: subdivision on a middle stretch, and other methods at its two ends."""
    if not _in_one_symbol(prover, goal, depth):
        return None
    (x,) = map(symbol, goal.claim.free)
    low, high = (_end(prover, goal, x.value, side) for side in (1, -1))
    if low is None:
        return None

    def settled(conditions: list[Term]) -> Term | None:
        goals = ((c, subgoal(goal, goal.claim, c)) for c in conditions)
        return next((c for c, sub in goals if prover.prove(sub, 1)), None)

    width = 1 if high is None else high - low
    near = settled([x < low + width / k for k in (Fraction(2), Fraction(10), Fraction(100))])
    starts = (
        [low + k for k in (2, 10, 100)] if high is None else [high - width / k for k in (4, 50)]
    )
    far = None if near is None else settled([x > start for start in starts])
    if near is None or far is None:
        return None
    middle = (near.args[1] <= x) & (x <= far.args[1])
    return prover.apply(goal, Cases((near, middle, far)), prover.algebra, prover.at_depth(1))
