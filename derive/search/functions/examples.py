"""Functions and numbers that meet a statement's assumptions, and perhaps break its claim."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, pairwise, product

from derive.check.functions.bodies import with_bodies
from derive.check.goal import unfolded
from derive.check.meaning.calculus import derivative
from derive.check.meaning.evaluate import meets
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import ELUSIVE, admits, negation_at, unevaluated
from derive.core.errors import DeriveError
from derive.core.functions import conjuncts, constant
from derive.core.proof import Instances, Parts, Proof, Solver, Suppose, Taken
from derive.core.proof import has as has_step
from derive.core.statement import Point, Proposal, Statement, Verdict
from derive.core.term import ONE, TRUE, Term, fresh, number, substitute, symbol
from derive.core.unknowns import functions, has, opened
from derive.search.base.budget import Budget
from derive.search.functions.candidates import Candidate, Explore, candidates
from derive.search.functions.matching import Universal, normal, present, universal
from derive.search.functions.slopes import T, mean_value
from derive.search.functions.tactic import fixing
from derive.search.methods.prover import Prover
from derive.search.sums.script import Script

SAMPLES = tuple(map(number, (0, 1, 2, -1, 3, 10, -10)))
MOST_SAMPLES = 9  # of one quantified assumption
RETRIES = 3  # each with the values at which the last bodies broke an assumption


@dataclass(frozen=True)
class Example:
    """`support` proves the assumptions that cannot be evaluated at the point."""

    point: Point
    support: Proof | None


class Examples:
    """Tries one candidate after another. `inside` is the first that met the assumptions."""

    def __init__(self, statement: Statement, prover: Prover, explore: Explore, given: Point):
        self.statement, self.prover, self.explore = statement, prover, explore
        self.goal = unfolded(statement)
        self.names = functions(statement.claim, *statement.assumptions)
        self.given = {k: v for k, v in given.items() if k in (*self.names, *statement.symbols)}
        self.inside: Example | None = None
        self.tried = 0
        self._candidates = (
            candidate
            for given in ((self.given, {}) if self.given else ({},))
            for candidate in candidates(prover, self._opened(self.goal.claim)[0], given, explore)
        )

    def search(self, count: int, budget: Budget, refuting: bool) -> Proposal | None:
        """A refutation, until so many have been tried. If not `refuting`, any example will do."""
        while self.tried < count and (refuting or not self.inside):
            self.prover.budget = budget  # to be stopped here would end the candidates for good
            candidate = None
            with suppress(DeriveError):
                candidate = next(self._candidates, None)
            if candidate is None:
                break
            self.tried += 1
            if found := self._limited(candidate, budget, refuting):
                return found
        return None

    def again(self, budget: Budget, refuting: bool) -> Proposal | None:
        """The author's own bodies, at the present effort."""
        whole = all(name in self.given for name in self.names) and self.given
        return self._limited(Candidate(self.given), budget, refuting) if whole else None

    def _limited(self, candidate: Candidate, budget: Budget, refuting: bool) -> Proposal | None:
        claim = self.goal.claim if refuting else TRUE
        units = self.prover.effort.total * (4 if candidate.values is self.given else 1 / 4)
        with suppress(DeriveError), budget.limited(units) as self.prover.budget:
            for part in conjuncts(claim) if has(("forall",), claim) else [claim]:
                if found := self._tried(candidate, part):
                    return found
        return None

    def _opened(self, claim: Term) -> tuple[Statement, list[Term]]:
        """The goal with new symbols for the variables of a claim about all values."""
        general, taken = universal(claim), set(self.goal.symbols)
        if not general.names:
            return replace(self.goal, claim=claim), []
        symbols = []
        for name in general.names:
            taken.add(name := fresh(name, taken | self.goal.integers))
            symbols.append(symbol(name))
        whole = {x.value for x, own in zip(symbols, general.whole, strict=True) if own}
        matrix = general.at(general.matrix, symbols)
        return Statement(matrix, self.goal.assumptions, self.goal.integers | whole), symbols

    def _tried(self, candidate: Candidate, claim: Term) -> Proposal | None:
        goal, fixed = self._opened(claim)
        numbers = {k: v for k, v in candidate.values.items() if k not in self.names}
        bodies = {name: candidate.values[name] for name in self.names}
        general = [universal(a) for a in goal.assumptions if has(("forall",), a)]
        plain = [a for a in goal.assumptions if not has(ELUSIVE, a)]
        settled = bool(candidate.conditions) or not any(b.free for b in bodies.values())
        sampled = [u for u in general if u.names and (u.formula.free or not settled)]
        arguments = [a for call in present(goal.claim, *plain) for a in call.args]
        samples = [t for u in sampled for t in _samples(u, arguments)]
        for _ in range(RETRIES):
            formulas = (goal.claim, *plain, *candidate.conditions, *samples)
            first, *others = (unfold(substitute(with_bodies(f, bodies), numbers)) for f in formulas)
            assumed = (part for other in others for part in conjuncts(other))
            found = self.explore(Statement(first, tuple(dict.fromkeys(assumed)), goal.integers))
            if found is None:
                return None
            values = {**numbers, **found}
            point = {name: values.get(name, ONE) for name in self.statement.symbols}
            point |= {name: _closed(body, values) for name, body in bodies.items()}
            at = [values.get(x.value, ONE) for x in fixed]
            there = substitute(goal.claim, {x.value: v for x, v in zip(fixed, at, strict=True)})
            holds = _holds(there, point)
            if holds and self.inside:
                return None
            self.prover.suspects = []
            if example := self._example(point):
                self.inside = self.inside or example
                return None if holds else self._refutation(example, claim, at)
            if not (more := _breaking(general, self.prover.suspects, samples)):
                return None
            samples += more
        return None

    def _example(self, point: Point) -> Example | None:
        rest, owed = unevaluated(self.statement, point)
        if not admits(rest, point):
            return None
        if owed is None:
            return Example(point, None)
        curves = [opened(point[name]) for name in self.names]
        lines = [substitute(unfold(value), {xs[0]: T}) for xs, value in curves if len(xs) == 1]
        proof = _supported(self.prover, owed, lines)
        return Example(point, proof) if proof else None

    def _refutation(self, example: Example, claim: Term, at: list[Term]) -> Proposal | None:
        point, support = example.point, example.support
        if support and has_step(support, Solver):
            return None
        with suppress(Undecided):
            if not meets(self.statement.claim, point):
                return Proposal(Verdict.REFUTED, None, point, support)
        if not has(ELUSIVE, self.statement.claim):
            return None
        script = Script(self.prover, negation_at(self.statement, point))
        if at:
            place = conjuncts(self.goal.claim).index(claim)
            there = conjuncts(script.goal.claim.args[0])[place]
            script.take(Instances((Taken(there, tuple(at)),), ()))
        proof = script.ending(self.prover.prove(script.goal, 0))
        if proof is None or has_step(proof, Solver):
            return None
        return Proposal(Verdict.REFUTED, proof, point, support)


def _holds(claim: Term, point: Point) -> bool:
    with suppress(Undecided):
        return meets(claim, point)
    return False


def _samples(general: Universal, arguments: list[Term]) -> list[Term]:
    """Instances at a few numbers; one variable is also tried at the goal's own arguments."""
    count = len(general.names)
    numbers = SAMPLES[
        : 5 if general.whole == (True,) else max(3, round(MOST_SAMPLES ** (1 / count)))
    ]
    chosen = list(islice(product(numbers, repeat=count), 3 * MOST_SAMPLES))
    if general.whole == (False,):
        chosen += [(normal(a + k),) for a in dict.fromkeys(arguments) for k in (0, 1, -1)]
    return [general.at(general.matrix, values) for values in chosen]


def _breaking(general: list[Universal], suspects: list[Point], samples: list[Term]) -> list[Term]:
    """New instances, at the points where a proof of the assumptions got stuck."""
    found = (
        u.at(u.matrix, [point[name] for name in u.names])
        for point in suspects[:3]
        for u in general
        if u.names and all(name in point for name in u.names)
    )
    return [term for term in dict.fromkeys(found) if term not in samples]


def _closed(body: Term, values: Point) -> Term:
    """A body with its parameters set, and without the zeros and ones that this leaves."""
    return _tidied(substitute(body, {name: values.get(name, ONE) for name in body.free}))


def _tidied(term: Term) -> Term:
    if term.op == "body":
        return Term("body", (_tidied(term.args[0]), term.args[1]))
    if term.op == "*" and constant(term.args[0]) is not None and len(term.args) > 2:
        term = Term("*", (term.args[0], Term("*", term.args[1:])))
    return normal(Term("+", tuple(map(_tidied, term.args)))) if term.op == "+" else term


def _supported(prover: Prover, goal: Statement, curves: list[Term]) -> Proof | None:
    """A body's order or curvature is often best shown by its derivatives."""

    def attempt(sub: Statement) -> Proof | None:
        op = sub.claim.op
        if op in ("forall", "and", "->") and (op != "and" or has(("forall",), sub.claim)):
            step = (
                fixing(sub, sub.claim) if op == "forall" else Parts() if op == "and" else Suppose()
            )
            return prover.apply(sub, step, *[prover.prove] * (op == "->"), attempt)
        before = len(prover.suspects)
        proof = prover.prove(sub, 0)
        if proof or len(prover.suspects) > before and not has(("exp", "log"), sub.claim):
            return proof
        by_slopes = (_by_slopes(prover, sub, curve) for curve in curves)
        return next(filter(None, by_slopes), None) or prover.prove(sub)

    return attempt(goal)


def _by_slopes(prover: Prover, goal: Statement, curve: Term) -> Proof | None:
    script, points = Script(prover, goal), list(map(symbol, goal.symbols))
    if not 1 < len(points) <= 3:
        return None
    while points[1:]:
        steps = []
        for a, b in pairwise(points):
            steps.append(mean_value(script.goal, (curve, a, b)))
            if not script.take(steps[-1], prover.at_depth(0)):
                return None
        points, curve = [symbol(s.variable) for s in steps], derivative(curve, T.value)
    return script.ending(prover.prove(script.goal, 0))
