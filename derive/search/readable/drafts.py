"""Other proofs of a goal that algebra has settled, the most readable first."""

from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from derive.check.polynomials.atoms import RingFull
from derive.check.polynomials.formula import ANY, SIGNS, All, Formula, every, polynomials
from derive.core.errors import DeriveError
from derive.core.operators import COMPARISONS
from derive.core.proof import (
    Cases,
    Combine,
    Forget,
    Keep,
    Lemma,
    Line,
    Parts,
    Proof,
    Signs,
    Split,
    has,
    steps,
)
from derive.core.readable.appearance import opposite, positively, size
from derive.core.readable.argument import Argument, bracketing, gap_of
from derive.core.statement import Statement
from derive.core.term import FALSE, Term
from derive.search.base.budget import Budget
from derive.search.readable import arguments
from derive.search.readable.links import links
from derive.search.readable.setting import Setting
from derive.search.readable.settling import (
    AT_ONCE,
    WORK,
    Settler,
    Unsettled,
    following,
    is_accepted,
    pruned,
    settled,
)
from derive.search.readable.summands import Splitter

MOST_BRANCHES, MOST_SPLITS, MOST_PARTS = 5, 2, 4
Draft = Callable[[], Proof]  # raises `Unsettled` if it comes to nothing
_DEAD_END = (Unsettled, RingFull, DeriveError)


@dataclass(frozen=True)
class Drafter:
    """`written` has the terms that the author wrote out."""

    budget: Budget
    written: Container[Term]
    in_branch: bool = False

    def best(self, goal: Statement, found: Proof | None, twin: Term | None = None) -> Proof | None:
        """The first draft that the checker accepts. `twin` is a claim that mirrors this one."""
        with suppress(*_DEAD_END):
            for draft in self._drafts(Setting(goal), found, twin):
                self.budget.spend(300)
                with suppress(*_DEAD_END):
                    if is_accepted(goal, proof := draft()):
                        return proof
        return None

    def _drafts(self, setting: Setting, found: Proof | None, twin: Term | None) -> Iterator[Draft]:
        goal, claim = setting.goal, positively(setting.goal.claim)
        by = Settler(setting, self.budget, found).proof_by
        if claim is FALSE:
            clashing = [a for a in reversed(goal.assumptions) if positively(a).op in COMPARISONS]
            yield from (partial(self._denying, a, goal) for a in clashing[:5] if size(a) < 60)
        elif setting.facts.impossible:
            yield partial(self._through, FALSE, goal, True)
        elif claim.op == "<->" and all(side.op in COMPARISONS for side in claim.args):
            first = claim if twin is None else twin
            proposed = arguments.for_equivalence(first, setting, twin is not None)
            yield from (partial(by, argument) for argument in proposed)
        elif claim.op == "and" and len(claim.args) <= MOST_PARTS:
            yield lambda: Parts(then=tuple(map(self._told, following(goal, Parts()))))
        elif claim.op == "or":
            holding = (p for p in claim.args if _is_known(p, setting))
            yield from (partial(self._through, part, goal, True) for part in holding)
            yield from [partial(self._through, FALSE, goal)] * (found is not None)
        elif found is not None and (bounds := bracketing(claim)) is not None:
            yield partial(self._through, bounds, goal)
        elif claim.op == "=":
            in_cases = found is None or has(found, Split, Combine, Line)
            proposed = arguments.for_equation(claim, setting, in_cases)
            for argument in proposed:
                yield from [partial(by, argument)] * (self.in_branch or found is None)
                yield partial(by, argument, opening=True)
            yield from [partial(self._by_branches, setting, found)] * in_cases
        elif claim.op in COMPARISONS:
            yield from self._for_inequality(claim, setting, found)

    def _for_inequality(
        self, claim: Term, setting: Setting, found: Proof | None
    ) -> Iterator[Draft]:
        by = Settler(setting, self.budget, found).proof_by
        tried = set[Argument]()

        def new(proposed: Iterator[Argument]) -> Iterator[Draft]:
            for argument in proposed:
                if argument not in tried:
                    tried.add(argument)
                    yield partial(by, argument)

        moves = found.then[0] if found else Signs()
        yield from new(arguments.for_inequality(claim, setting, moves, self.written))
        yield partial(self._by_branches, setting, found)
        yield partial(self._by_split, setting, moves)
        if found is not None:
            yield from (partial(self._through, link, setting.goal) for link in links(setting.goal))
        yield from new(arguments.for_key_factors(claim, setting))
        for argument in arguments.opening(claim, setting) if found else ():
            yield partial(by, argument, opening=True)

    def _told(self, goal: Statement) -> Proof:
        return self.best(goal, None) or settled(goal, self.budget)

    def _through(self, claim: Term, goal: Statement, direct: bool = False) -> Proof:
        """By way of a formula from which the goal follows: at once, if it is `direct`."""
        stated, rest = following(goal, Lemma(claim))
        if (proof := self.best(stated, None)) is None and not direct:
            raise Unsettled
        ending = AT_ONCE if direct else pruned(rest, settled(rest, self.budget), self.budget)
        return Lemma(claim, then=(proof or settled(stated, self.budget), ending))

    def _denying(self, assumption: Term, goal: Statement) -> Proof:
        """The other hypotheses show that this one fails."""
        others = Keep(tuple(k for k, a in enumerate(goal.assumptions) if a is not assumption))
        denial = opposite(positively(assumption))
        (alone,) = following(replace(goal, claim=denial), others)
        void = Setting(alone).facts.impossible
        if void or (proof := self.best(alone, None)) is None:
            raise Unsettled
        return Lemma(denial, then=(others.followed_by([proof]), AT_ONCE))

    def _by_branches(self, setting: Setting, found: Proof | None) -> Proof:
        """A case for each branch of `if`, `min`, `max` and `abs`."""
        branches = setting.branches(gap_of(positively(setting.goal.claim))[0])
        if self.in_branch or not 1 < len(branches) <= 3 * MOST_BRANCHES:
            raise Unsettled
        step = Cases(tuple(_condition(where, setting) for where, _ in branches))
        pairs = zip(step.conditions, following(setting.goal, step)[1:], strict=True)
        step = Cases(tuple(condition for condition, case in pairs if not self._is_void(case)))
        if not 0 < len(step.conditions) <= MOST_BRANCHES:
            raise Unsettled
        cover, *cases = following(setting.goal, step)
        again = found and Settler(setting, self.budget, found).again()
        proofs = [settled(cover, self.budget, work=3 * WORK)]
        for case in cases:
            proof = replace(self, in_branch=True).best(case, again) or again
            proofs.append(proof or settled(case, self.budget))
        if all(proof is again for proof in proofs[1:]):
            raise Unsettled
        return step.followed_by(proofs)

    def _is_void(self, case: Statement) -> bool:
        with suppress(Unsettled):
            settled(replace(case, claim=FALSE), self.budget, work=WORK // 2)
            return True
        return False

    def _by_split(self, setting: Setting, moves: Proof) -> Proof:
        """The two cases with which the found proof begins."""
        while isinstance(moves, Forget):
            moves = moves.then[0]
        splits = sum(isinstance(step, Split) for step in steps(moves))
        if not isinstance(moves, Split) or splits > MOST_SPLITS:
            raise Unsettled
        raw, signs = setting.facts.ring.read(moves.polynomial), SIGNS[moves.sign]
        halves = (s & setting.facts.possible(raw) or s for s in (signs, ANY ^ signs))
        step = Cases(tuple(setting.speller.comparison(raw, half) for half in halves))
        cover, *cases = following(setting.goal, step)
        proofs = [settled(cover, self.budget)]
        for case, rest in zip(cases, moves.then, strict=True):
            if (proof := self.best(case, AT_ONCE.followed_by([rest]))) is None:
                raise Unsettled
            proofs.append(proof)
        return step.followed_by(proofs)


def _is_known(formula: Term, setting: Setting) -> bool:
    return setting.facts.simplified(setting.translation.holds(formula, True, False)) is True


def _condition(where: Formula, setting: Setting) -> Term:
    """A branch's conditions, without those that the shorter ones settle."""

    def length(formula: Formula) -> int:
        return sum(len(poly.raw) for poly in polynomials(formula))

    facts, kept = setting.facts.copy(), []
    for part in sorted(where.parts if isinstance(where, All) else [where], key=length):
        kept.append(Splitter(facts).simplified(part))
        facts.assume(part)
    return setting.speller.formula(every(kept))
