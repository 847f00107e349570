"""The search for a contradiction in polynomial facts, or for a point that meets them.

Moves that lose nothing are free and the others have a cost. The tree is searched with a growing
allowance, and is kept, so that a later search goes on where an earlier one stopped.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, cycle
from random import Random

from derive.check.polynomials import algebra
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import POS, ZERO, Formula, Sign, Some, leaves
from derive.check.polynomials.polynomial import TooLarge
from derive.core.errors import Rejected
from derive.core.proof import (
    HOLE,
    Chart,
    Combine,
    Forget,
    Proof,
    Reduce,
    Signs,
    Solve,
    Solver,
    Split,
)
from derive.search.algebra import charts, positivity
from derive.search.algebra.linear import by_sums
from derive.search.algebra.models import Model, Sampler, before
from derive.search.algebra.multiples import by_multiples
from derive.search.base.budget import Budget
from derive.search.base.plans import CLASH, Planner, all_polynomials, constraints, filled, size

MAX_DEPTH = 70
MAX_ALLOWANCE = 24
Path = tuple[tuple[Proof, Facts], ...]
Plans = Callable[[], Iterator[Proof]]


@dataclass
class Move:
    """`plans` are computed only when the move can be afforded; each further one costs more."""

    cost: int
    plans: Plans
    branches: list[Branching] | None = None


@dataclass
class Branching:
    """A plan, and once it has been followed a node for each of its holes."""

    plan: Proof
    children: list[tuple[Node, Path]] | None = None
    dead: bool = False


@dataclass
class Node:
    facts: Facts
    depth: int = 0
    proof: Proof | None = None
    model: Model | None = None
    samples: int = 0
    tried: int = -1
    moves: list[Move] | None = field(default=None, repr=False)
    source: tuple[Node, Path] | None = field(default=None, repr=False)  # of the model


class Search:
    def __init__(self, facts: Facts, style: charts.Style = charts.Style.CLEANEST) -> None:
        self.root, self.style = Node(facts), style
        self.budget = Budget(0)

    def run(self, budget: Budget) -> None:
        """Go on until the root has a proof or a model, or the budget is spent."""
        self.budget = budget
        facts = self.root.facts
        branching = self.style == charts.Style.CLEANEST and facts.pending and not facts.impossible
        if branching and self._sample(self.root, 1):
            return
        for allowance in range(self.root.tried + 1, MAX_ALLOWANCE):
            if self._visit(self.root, allowance):
                return

    def more_models(self, budget: Budget) -> Iterator[Model | None]:
        """Attempts without end, where the first model was found and on the way there."""
        stops: list[tuple[Node, Path]] = [(self.root, ())]
        while (source := stops[-1][0].source) and source[0].model and stops[-1][0].model:
            stops.append((source[0], stops[-1][1] + source[1]))
        samplers = [(Sampler(node.facts, whole=True), path) for node, path in (stops[0], stops[-1])]
        random = Random(1)
        for spread in chain((None, 0, 0), cycle((1, 3, 0, 6))):
            for sampler, path in samplers:
                try:
                    model = sampler.sample(random, spread, budget)
                except Undecided:
                    model = None
                budget.spend(20 * len(path))
                yield model and lifted(model, path)

    def _visit(self, node: Node, allowance: int) -> bool:
        """Whether the node is settled, either way."""
        if node.facts.impossible:
            node.proof = CLASH
        if node.proof or node.model or node.tried >= allowance or node.depth > MAX_DEPTH:
            return bool(node.proof or node.model)
        self.budget.spend(3)
        if node.moves is None:
            self.budget.spend(60 + 2 * size(node.facts))
            node.moves = self._moves(node.facts)
        for move in node.moves:
            if move.cost > 0 and self._sample(node, allowance):
                return True
            if move.cost <= allowance and move.branches is None:
                move.branches = [Branching(plan) for plan in move.plans()]
            for place, branching in enumerate(move.branches or ()):
                left = allowance - move.cost - (place > 0) - place // 2
                if left >= 0 and not branching.dead and self._follow(node, branching, left):
                    return True
        node.tried = allowance
        return self._sample(node, allowance)

    def _sample(self, node: Node, allowance: int) -> bool:
        wanted = min(2 + 2 * allowance, 12)
        sampler = Sampler(node.facts) if node.samples < wanted else None
        while sampler is not None and node.samples < wanted and node.model is None:
            spread = (None, 0, 1, 3, 0, 6)[
                node.samples if node.samples < 6 else 1 + node.samples % 5
            ]
            with suppress(Undecided):
                node.model = sampler.sample(Random(node.samples), spread, self.budget)
                node.source = None
            node.samples += 1
        return node.model is not None

    def _follow(self, node: Node, branching: Branching, allowance: int) -> bool:
        if branching.children is None:
            children: list[tuple[Node, Path]] = []
            try:
                branching.plan = self._expand(node, node.facts, branching.plan, (), children)
            except (Rejected, TooLarge, Undecided):
                branching.dead = True
                return False
            branching.children = children
        for place, (child, path) in enumerate(branching.children):
            fresh = child.proof is None
            if not self._visit(child, allowance):
                return any(self._lift(node, branching, *o) for o in branching.children[place + 1 :])
            if child.proof is None:
                return self._lift(node, branching, child, path)
            later = place + 1 < len(branching.children)
            if fresh and later and isinstance(path[-1][0], Split):
                # A proof that never used the split also serves the other branch.
                node.proof = replayed(node.facts, child.proof, self.budget)
                if node.proof:
                    return True
        node.proof = filled(
            branching.plan, (child.proof or HOLE for child, _ in branching.children)
        )
        return True

    def _lift(self, node: Node, branching: Branching, child: Node, path: Path) -> bool:
        """Carry a child's model back; if that fails, the plan has forgotten too much."""
        if child.proof is None and child.model is None:
            self._visit(child, 0)
        if child.model is None:
            return False
        branching.dead = True
        node.model, node.source = lifted(child.model, path), (child, path)
        return node.model is not None

    def _expand(
        self, node: Node, facts: Facts, plan: Proof, path: Path, found: list[tuple[Node, Path]]
    ) -> Proof:
        """Follow a plan, cut it short at any contradiction, and collect its holes."""
        if facts.impossible:
            return CLASH
        if plan is HOLE:
            if _state(facts) == _state(node.facts):
                raise Rejected("the move changes nothing")
            found.append((Node(facts, node.depth + 1), path))
            return plan
        pairs = zip(_apply(facts, plan, self.budget), plan.then, strict=True)
        then = [self._expand(node, f, p, (*path, (plan, facts)), found) for f, p in pairs]
        return plan.followed_by(then)

    def _moves(self, facts: Facts) -> list[Move]:
        def only(*plans: Callable[[], Proof]) -> Plans:
            return lambda: (plan() for plan in plans)

        def paid(method: Callable[..., Iterator[Proof]], *arguments: int) -> Plans:
            return lambda: method(facts, self.budget, *arguments)

        if self.style == charts.Style.LOGIC:
            total, unmet = by_sums(facts, self.budget)
            if total is not None and replayed(facts, filled(total, iter([CLASH])), self.budget):
                return [Move(0, partial(iter, [total]))]
            if unmet:
                return [Move(0, partial(_splits, facts, _fewest_ways(unmet)))]
        if tidy := charts.tidying(facts):
            return [Move(0, partial(iter, [tidy]))]
        for plan in positivity.by_side(facts, integers=True):
            return [Move(0, partial(iter, [plan]))]
        ranked = charts.linear_moves(facts, self.style)
        linear, known = [plan for _, plan in ranked[:7]], constraints(facts)
        kind = ranked[0][0][0] if ranked else None
        sums = [
            Move(1, lambda: filter(None, by_sums(facts, self.budget)[:1])),
            Move(3, paid(by_multiples, 1)),
        ]
        bounds = charts.eliminations(facts) if self.style != charts.Style.EQUATIONS else []
        sums.append(Move(1, only(*(plan for _, plan in bounds[:2]))))
        lines = Move(0, partial(positivity.lines, facts))
        if bounds and bounds[0][0] <= 1 and not (ranked and ranked[0][0][:2] == (charts.CLEAN, 0)):
            return [Move(0, only(bounds[0][1])), Move(1, only(*linear)), *sums[:2]]
        if kind is not None and kind < charts.BRANCHES and (len(known) > 1 or facts.pending):
            others = [
                Move(2, only(*linear[1:])),
                Move(3, partial(_splits, facts, facts.pending[-1:])),
            ]
            return [Move(0, only(linear[0])), *sums, *others, Move(2, lines.plans)]
        if facts.pending:
            return [
                Move(0, partial(_splits, facts, facts.pending[-1:])),
                *sums,
                Move(2, only(*linear)),
            ]
        for plan in (*positivity.by_face(facts), *charts.reductions(facts)):
            return [lines, Move(0, partial(iter, [plan])), Move(2, only(*linear))]
        if kind is not None and kind < charts.BRANCHES:
            return [Move(0, only(linear[0])), Move(2, only(*linear[1:]))]
        if not linear and (scale := charts.rescaling(facts)):
            return [lines, Move(0, partial(iter, [scale]))]
        return [
            lines,
            Move(1, paid(positivity.by_polya)),
            *sums[:1],
            Move(1, partial(positivity.by_discriminant, facts)),
            Move(1, paid(positivity.by_coefficients)),
            Move(1, only(*linear)),
            Move(1, partial(positivity.by_side, facts)),
            Move(1, partial(positivity.by_quadrant, facts)),
            Move(1 if len(known) == 1 and not linear else 2, paid(positivity.by_order)),
            *sums[1:],
            Move(5, paid(by_multiples, 2)),
        ]


def _fewest_ways(formulas: list[Formula]) -> list[Formula]:
    return [min(reversed(formulas), key=lambda f: len(f.parts) if isinstance(f, Some) else 2)]


def _splits(facts: Facts, formulas: list[Formula]) -> Iterator[Proof]:
    """A split that settles part of a formula. The last open one tends to be the claim's."""
    for formula in formulas:
        options = formula.parts if isinstance(formula, Some) else (formula,)
        leaf: Sign = next(leaves(options[0]))
        poly = min((p for p, _ in leaf.factors), key=lambda p: len(p.raw))
        plan = Planner(facts.ring)
        if len(leaf.factors) == 1 and leaf.factors[0][1] == 1:
            decided = facts.sign(poly) == leaf.signs  # only `!= 0` is known
            yield plan.split(poly.raw, POS if decided else leaf.signs)
        elif dict(leaf.factors)[poly] == 2:
            yield plan.split(poly.raw, ZERO)
        else:
            yield plan.by_sign(poly.raw, facts.sign(poly))


def _state(facts: Facts) -> object:
    return facts.variables, facts.signs, facts.pending


def _apply(facts: Facts, step: Proof, budget: Budget) -> list[Facts]:
    results = algebra.subgoals(facts, step)
    heavy = isinstance(step, Solve | Chart | Reduce)
    budget.spend(40 + sum(size(f) * (4 if heavy else 1) for f in results) + 300 * (not results))
    return results


def lifted(model: Model, path: Path) -> Model | None:
    found: Model | None = model
    try:
        for step, facts in reversed(path):
            found = found and before(step, facts, found)
    except Undecided:
        return None
    return found


def replayed(facts: Facts, proof: Proof, budget: Budget) -> Proof | None:
    """The proof, cut short where it can be, if it also refutes these facts."""
    if facts.impossible:
        return CLASH
    if isinstance(proof, Signs | Solver):
        return None
    try:
        results = _apply(facts, proof, budget)
    except (Rejected, TooLarge, Undecided):
        return None
    then = []
    for result, child in zip(results, proof.then, strict=True):
        if (done := replayed(result, child, budget)) is None:
            return None
        then.append(done)
    return proof.followed_by(then)


def pruned(facts: Facts, proof: Proof, budget: Budget) -> Proof:
    """The proof without the changes of variable that it does not need."""
    while isinstance(proof, Chart | Solve | Combine | Forget | Reduce):
        longest = max(all_polynomials(facts), key=lambda poly: len(poly.raw), default=None)
        if (
            longest
            and not isinstance(proof, Combine)
            and facts.ring.place(proof.variable) in longest.variables
        ):
            break
        if (shorter := replayed(facts, proof.then[0], budget)) is None:
            break
        proof = shorter
    if not proof.then:
        return proof
    pairs = zip(_apply(facts, proof, budget), proof.then, strict=True)
    return proof.followed_by([pruned(f, p, budget) for f, p in pairs])
