"""From a statement to a finding that the checker has confirmed."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from flint import ctx

from derive.check.format_1 import as_saved
from derive.check.goal import unfolded
from derive.check.meaning.evaluate import Evaluation
from derive.check.meaning.unfolding import INDEXED, unfold
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import (
    ELUSIVE,
    Trust,
    confirm,
    contradiction,
    failure_at,
    negation_at,
    replay,
)
from derive.core.errors import DeriveError, InternalError, Rejected
from derive.core.functions import Eq
from derive.core.proof import Fails, Proof, Solver, has
from derive.core.statement import Finding, Point, Proposal, Statement, Verdict
from derive.core.term import FALSE, INFINITY, ONE, Term, symbol
from derive.core.unknowns import CALLS
from derive.core.unknowns import has as has_operator
from derive.search.advice import advice
from derive.search.algebra.polynomials import point_of
from derive.search.analysis.contacts import contacts
from derive.search.base.budget import Budget, Exhausted, OutOfTime
from derive.search.base.hints import Hint, all_hints
from derive.search.base.shapes import is_evasive, is_opaque_sum, special
from derive.search.functions.inquiry import GeneralInquiry
from derive.search.methods.guided import Guide
from derive.search.methods.prover import Effort, Prover
from derive.search.points import witnesses
from derive.search.points.points import admitted, claimless, first_points, points, region
from derive.search.recall.recall import Recall
from derive.search.tactics import TACTICS

MANY = 14  # symbols, past which z3 finds points sooner than our own search
ROUNDS = (
    Effort(30_000, 150_000, oracle=10_000),
    Effort(70_000, 400_000, depth=1, guess=60_000, solver=30_000, oracle=20_000),
    Effort(100_000, 600_000, depth=2, guess=160_000, solver=300_000, oracle=60_000),
    Effort(250_000, 1_500_000, depth=3, guess=500_000, solver=1_500_000, oracle=200_000),
    Effort(250_000, math.inf, depth=0, solver=None),
    Effort(5_000_000, math.inf, depth=3, guess=3_000_000),
)
GLANCE = (Effort(3_000, 6_000, solver=10_000, oracle=3_000),)  # at one choice of bodies


def decide(
    statement: Statement,
    hints: tuple[Hint, ...] = (),
    theorems: Mapping[str, Statement] | None = None,
    witness: Point | None = None,
    seconds: float = 10,
) -> Finding:
    """Proved, refuted or vacuous, or else open with a note on what was tried, and perhaps with a
    point at which the search got stuck.

    A proof that uses a theorem is labelled by its own steps alone.
    """
    theorems = {} if theorems is None else theorems
    inquiry = Inquiry(statement, hints, theorems, Budget(math.inf, time.monotonic() + seconds))
    proposal = None
    with suppress(OutOfTime):
        proposal = (inquiry.run_general if _is_general(statement) else inquiry.run)(witness or {})
    if proposal is None:
        unmet = inquiry.proof is not None
        note = advice(inquiry.goal, inquiry.prover.remarks, unmet)
        return Finding(Verdict.OPEN, point=inquiry.doubtful, note=note)
    try:
        proof, support = (p and as_saved(p) for p in (proposal.proof, proposal.support))
        saved = replace(proposal, proof=proof, support=support)
        # z3 has just answered these very queries; `derive check` asks it again.
        return confirm(statement, saved, Trust(theorems, lambda query: True))
    except Rejected as error:
        raise InternalError(f"the checker rejects what the prover found: {error}") from None


def _is_general(statement: Statement) -> bool:
    """A point needs bodies for its functions, or a proof that it meets the assumptions."""
    if has_operator((*CALLS, "forall"), statement.claim, *statement.assumptions):
        return True
    return has_operator(ELUSIVE, *statement.assumptions) and not first_points(claimless(statement))


def _may_diverge(term: Term) -> bool:
    return term.op == "sum" and term.args[3] is INFINITY and is_opaque_sum(term)


def follows(statement: Statement) -> bool:
    if witnesses.plainly_fails(goal := unfolded(statement)):
        return False
    prover = Prover(TACTICS, {})
    prover.effort, prover.budget = Effort(8_000, 30_000), Budget(30_000)
    with suppress(Exhausted, Rejected):
        return bool((proof := prover.prove(goal)) and replay(goal, proof, Trust()))
    return False


def _explore(prover: Prover, statement: Statement) -> Point | None:
    """At a glance, a counterexample, or else any point that meets the assumptions."""
    inquiry = Inquiry(statement, (), {}, prover.budget)
    found = inquiry.run({}, GLANCE)
    if found:
        return None if found.verdict == Verdict.VACUOUS else found.point
    return inquiry.inside[0] if inquiry.inside else _solved(statement, prover.budget, 100_000, 1)


def _solved(
    statement: Statement, budget: Budget, effort: int | None, seconds: float
) -> Point | None:
    """A point that meets the assumptions, by z3."""
    with suppress(DeriveError):
        problem = region(statement)
        problem.ask(budget, "default", effort, seconds)
        point = point_of(problem.model, statement.symbols)
        return point if admitted(statement, point) else None
    return None


class Inquiry:
    """Looks for a proof and for a counterexample in turn, harder in each round."""

    def __init__(
        self,
        statement: Statement,
        hints: tuple[Hint, ...],
        theorems: Mapping[str, Statement],
        budget: Budget,
    ) -> None:
        self.statement, self.goal, self.budget = statement, unfolded(statement), budget
        self.prover = Prover(TACTICS, theorems)
        self.hints = hints
        steered = (term for hint in all_hints(hints) for term in hint.terms)
        recall = Recall(self.prover, (statement.claim, *statement.assumptions, *steered))
        self.guide = Guide(self.prover, recall)
        self.proof: Proof | None = None
        self.inside: list[Point] = []
        self.doubtful: Point = {}
        self._replayed: set[object] = set()
        self._small = sum(1 for _ in self.goal.claim.walk()) < 80 or not self.goal.claim.free
        self._has_limit = any(t.op == "limit" for t in self.goal.claim.walk())
        self._evasive = any(map(is_evasive, self.goal.claim.walk()))

    def run_general(self, witness: Point) -> Proposal | None:
        """For a statement with unknown functions or quantifiers, which no point alone settles."""

        scale = 1 + sum(1 for _ in all_hints(self.hints)) / 4
        argue = self.guide.following(self.hints)
        general = GeneralInquiry(self.statement, self.prover, argue, _explore, self.budget, scale)
        try:
            return general.run(witness, ROUNDS)
        finally:
            self.proof = general.proof

    def run(self, witness: Point, rounds: Sequence[Effort] = ROUNDS) -> Proposal | None:
        opening = [partial(self._suggested, witness)] * bool(witness) + [self._glance]
        for place, effort in enumerate(rounds):
            self.prover.effort, self.prover.remarks = effort, {}
            stages = [self._argue, self._suspects, self._inhabit, self._conclude]
            screening = place - bool(self.hints)  # an author's hints get a second round first
            stages += [partial(self._screen, screening == 1)] * (screening in (0, 1))
            for stage in opening + stages if place == 0 else stages:
                total = effort.total * (1 + sum(1 for _ in all_hints(self.hints)) / 4)
                self.prover.budget = self.budget.part(total)
                with suppress(Exhausted, DeriveError):  # the latter for a term past a limit
                    if proposal := stage():
                        return proposal
        return None

    def _glance(self) -> Proposal | None:
        """Most false claims fail almost everywhere, and a point or two shows it."""
        if len(self.statement.symbols) > MANY and not self.hints and not special(self.goal):
            if problem := self.prover.problem(self.goal):
                problem.consult(self.prover.budget, 200_000, "default", "nlsat")
                self.prover.suspect(self.goal)
            if proposal := self._suspects():
                return proposal
        self.inside += first_points(claimless(self.statement))
        if any(t.op in ("limit", "integral") for t in self.goal.claim.walk()):
            return None
        return self._refuting(self.inside, exactly=False)

    def _suggested(self, witness: Point) -> Proposal | None:
        """Values given for some symbols, completed to a counterexample."""
        given = {k: v for k, v in witness.items() if k in self.statement.symbols}
        if proposal := self._refuting([given], simplify=False):
            return proposal
        if admitted(self.statement, self._completed(given)):
            self.inside = [self._completed(given)]
        if len(given) == len(self.statement.symbols):
            return None
        pinned = (*self.goal.assumptions, *(Eq(symbol(k), v) for k, v in given.items()))
        narrow = Statement(self.goal.claim, pinned, self.goal.integers)
        completed = (dict(point) | given for point in islice(points(narrow, self.prover.budget), 6))
        if proposal := self._refuting(completed, simplify=False):
            return proposal
        self.prover.prove(narrow)
        suspects, self.prover.suspects = self.prover.suspects, []
        return self._refuting([dict(point) | given for point in suspects], simplify=False)

    def _argue(self) -> None:
        self.proof = self.proof or self.guide.following(self.hints)(self.goal)
        if self.hints and self.prover.effort.depth > 1:
            self.proof = self.proof or self.prover.prove(self.goal)

    def _suspects(self) -> Proposal | None:
        suspects, self.prover.suspects = self.prover.suspects, []
        if self.proof:
            return None
        if not self.doubtful and any(t.op == "soft" for t in self.goal.claim.walk()):
            inside = (p for p in map(self._completed, suspects[:3]) if admitted(self.statement, p))
            self.doubtful = next(inside, {})
        return self._refuting(suspects[:20])

    def _inhabit(self) -> Proposal | None:
        """Find a point that meets the assumptions, or prove that there is none."""
        statement, prover, effort = self.statement, self.prover, self.prover.effort
        if not self.inside and effort.depth < 2:
            wanted = 1 if self.proof else 8
            self.inside = list(
                islice(points(statement, prover.budget, 20 + 100 * effort.depth), wanted)
            )
        if self.inside:
            return None
        if proof := prover.prove(contradiction(statement)):
            return Proposal(Verdict.VACUOUS, proof)
        suspects, prover.suspects = prover.suspects, []
        self.inside = [p for p in map(self._completed, suspects) if admitted(statement, p)]
        if not self.inside and effort.solver != 0:
            point = _solved(statement, prover.budget, effort.solver, self.budget.seconds / 3)
            self.inside = [point] if point else []
        return None

    def _conclude(self) -> Proposal | None:
        if self.proof and self.inside:
            return Proposal(Verdict.PROVED, self.proof, self.inside[0])
        return None if self.proof else self._refuting(self.inside, exactly=self._small)

    def _screen(self, thorough: bool) -> Proposal | None:
        if self.proof or self.goal.claim is FALSE:
            return None
        candidates = witnesses.screened(self.goal, self.inside, self.prover.budget, thorough)
        if not thorough and any(map(_may_diverge, self.goal.claim.walk())):  # which floats miss
            candidates = chain(candidates, islice(points(self.statement, self.prover.budget), 12))
        if thorough and self._small:
            candidates = chain(contacts(self.goal, self.inside, self.prover.budget), candidates)
        return self._refuting(candidates, exactly=self._small and thorough)

    def _completed(self, point: Point) -> Point:
        return {name: point.get(name, ONE) for name in self.statement.symbols}

    def _refuting(
        self, candidates: Iterable[Point], simplify: bool = True, exactly: bool = True
    ) -> Proposal | None:
        for point in map(self._completed, candidates):
            # With no symbols there is no other point, so a disproof gets each round's effort.
            if (key := (exactly, *(point.values() or [self.prover.effort]))) in self._replayed:
                continue
            self._replayed.add(key)
            self.prover.budget.spend(200)
            if witnesses.breaks(self.statement, point, exactly):
                point = self._simplest(point) if simplify else point
                return Proposal(Verdict.REFUTED, point=point)
            if (exactly or self._has_limit) and (proof := self._disproof(point)):
                return Proposal(Verdict.REFUTED, proof, point)
        return None

    def _disproof(self, point: Point) -> Proof | None:
        """A proof that the claim is false, or else undefined, where it cannot be evaluated."""
        if not self._evasive or not admitted(self.statement, point):
            return None
        if not self._has_limit:
            bits = 128 if has_operator(("integral", *INDEXED), self.goal.claim) else 2048
            with suppress(Undecided), ctx.workprec(bits):
                Evaluation({k: unfold(t) for k, t in point.items()}).meets(self.goal.claim)
                return None
        proof = self.prover.prove(negation_at(self.statement, point), 0)
        proof = proof or self.prover.apply(
            failure_at(self.statement, point), Fails(), self.prover.at_depth(0)
        )
        return None if proof is None or has(proof, Solver) else proof

    def _simplest(self, point: Point) -> Point:
        with suppress(OutOfTime, Exhausted, DeriveError):
            point = witnesses.simplified(self.statement, point, self.budget)
            if witnesses.height(point) > 3 * len(point) and len(point) <= MANY:
                budget = self.budget.part(12_000)
                others = list(islice(witnesses.screened(self.goal, [], budget, False), 6))
                if (problem := self.prover.problem(self.goal)) and not special(self.goal):
                    with budget.limited(5_000) as part:
                        for model in islice(problem.search.more_models(part), 40):
                            others += filter(None, [point_of(model, self.goal.symbols)])
                for other in sorted(map(self._completed, others), key=witnesses.height):
                    simpler = witnesses.height(other) < witnesses.height(point)
                    if simpler and witnesses.breaks(self.statement, other):
                        return witnesses.simplified(self.statement, other, self.budget)
        return point
