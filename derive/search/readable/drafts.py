"""Other proofs of a goal that algebra has settled, the most readable first."""

from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from itertools import chain, islice

from derive.check.polynomials.atoms import RingFull
from derive.core.errors import DeriveError
from derive.core.functions import And, conjuncts, defined
from derive.core.operators import COMPARISONS, INEQUALITIES
from derive.core.proof import (
    Algebra,
    Cases,
    Chart,
    Combine,
    Given,
    Keep,
    Lemma,
    Line,
    Parts,
    Proof,
    Split,
    Suppose,
    has,
    steps,
)
from derive.core.readable.appearance import denial, opposite, positively, size
from derive.core.readable.argument import bracketing
from derive.core.readable.routine import is_at_once, is_evident, is_linear, is_plain
from derive.core.statement import Statement
from derive.core.term import FALSE, Term, apply
from derive.search.base.budget import Budget
from derive.search.base.plans import CLASH
from derive.search.readable import arguments, plans
from derive.search.readable.moves import Moves
from derive.search.readable.setting import Setting
from derive.search.readable.settling import (
    SHORT,
    WORK,
    Involved,
    Settler,
    Unsettled,
    contradicted,
    following,
    pruned,
    settled,
    sign_of_bracket,
)

MOST_BRANCHES, MOST_SPLITS, MOST_PARTS, MOST_CULPRITS, DEEPEST = 6, 8, 4, 3, 7
Draft = Callable[[], Proof]  # raises `Unsettled` if it comes to nothing
_DEAD_END = (Unsettled, RingFull, DeriveError)


class Stage(Enum):
    """Direct arguments come early, and the drafts that cut a goal up come late."""

    EARLY, LATE, BOTH = range(3)


@dataclass(frozen=True)
class Drafter:
    """The drafts for one goal. `written` has the terms that the author wrote out, and `found` is
    a proof of the goal, if one is at hand. `ways` are the drafts that this goal lies in.
    """

    setting: Setting
    found: Proof | None
    budget: Budget
    written: Container[Term]
    stage: Stage = Stage.BOTH
    ways: tuple[str, ...] = ()
    denied: Term | None = None  # a claim that was supposed to fail, and needs no second try

    @property
    def goal(self) -> Statement:
        return self.setting.goal

    @property
    def moves(self) -> Proof:
        return self.found.then[0] if isinstance(self.found, Algebra) else CLASH

    @property
    def settler(self) -> Settler:
        return Settler(self.setting, self.budget, self.found)

    def best(self, twin: Term | None = None) -> Proof | None:
        """The first draft that is proved. `twin` is a claim that mirrors this one."""
        needed: list[Term] = []  # the facts for which an argument would have to wait
        waiting: Iterator[Draft] = (
            partial(self._through, fact, "fact") for fact in islice(needed, 2)
        )
        with suppress(*_DEAD_END):
            for draft in chain(self._drafts(twin), waiting if self.ways.count("fact") < 2 else ()):
                self.budget.spend(300)
                try:
                    return draft()
                except Involved as error:
                    needed.append(error.fact)
                except _DEAD_END:
                    continue
        return None

    def _drafts(self, twin: Term | None) -> Iterator[Draft]:
        claim = positively(self.goal.claim)
        if claim is not FALSE and self.setting.facts.impossible:
            yield partial(self._through, FALSE)
        elif self.stage != Stage.LATE:
            yield from self._direct(claim, twin)
        if self.stage != Stage.EARLY and isinstance(self.found, Algebra):
            yield from self._indirect(claim) if len(self.ways) < DEEPEST else ()

    def _direct(self, claim: Term, twin: Term | None) -> Iterator[Draft]:
        by, found = self.settler.proof_by, self.found
        if claim is FALSE and not self.moves.then and "culprit" not in self.ways:
            given = [a for a in reversed(self.goal.assumptions) if positively(a).op in COMPARISONS]
            yield from (partial(self._against, positively(a)) for a in given[:5] if size(a) < 60)
        elif claim.op == "<->" and all(side.op in COMPARISONS for side in claim.args):
            first = claim if twin is None else twin
            proposed = arguments.for_equivalence(first, self.setting, twin is not None)
            yield from (partial(by, argument) for argument in proposed)
        elif claim.op == "or":
            holding = (part for part in claim.args if self.setting.knows(part))
            yield from (partial(self._through, part) for part in holding)
        elif found is not None and (bounds := bracketing(claim)) is not None:
            yield partial(self._through, bounds)
        elif claim.op == "=":
            always = found is None or has(found, Split, Combine, Line) or "branch" in self.ways
            for argument in arguments.for_equation(claim, self.setting, always):
                yield partial(by, argument, opening=found is not None)
        elif claim.op in COMPARISONS:
            source = None if "step" in self.ways else plans.multiple_of(claim, self.setting)
            if source is not None:
                yield partial(self._through, Term("<->", (source, claim)))
            if is_linear(claim) and self.found is not None and is_at_once(self.found):
                return  # its gap would only say it again
            proposed = arguments.for_inequality(claim, self.setting, self.moves, self.written)
            yield from (partial(by, argument) for argument in proposed)

    def _indirect(self, claim: Term) -> Iterator[Draft]:
        """The goal is cut up, and each piece gets its share of the found proof's moves."""
        plain = self._is_plain(self.goal, Algebra(then=(self.moves,)), "".join(self.ways[-1:]))
        if not plain and {"sign", "signs"}.isdisjoint(self.ways) and (signs := self._signs()):
            yield partial(self._after, signs)
            return
        if claim.op in ("<->", "->") or (claim.op == "and" and len(claim.args) <= MOST_PARTS):
            yield self._by_parts
            return
        if "branch" not in self.ways and not (plain and claim.op == "="):
            yield partial(self._by_branches, claim)
        if plain:
            return
        if claim.op in INEQUALITIES and self.setting.is_promised(claim):
            yield from self._by_key_factors(claim)
        splits = [step for step in steps(self.moves) if isinstance(step, Split)]
        splitting = [self._by_split] * (0 < len(splits) <= MOST_SPLITS)
        early = not splits or not plans.is_for_chart(splits[0])
        yield from splitting * early
        if claim.op == "=":
            yield partial(self._through, And(*(apply(op, *claim.args) for op in ("<=", ">="))))
        if claim is FALSE and self.ways.count("culprit") < 3:
            culprits = []
            with suppress(*_DEAD_END):
                culprits = plans.culprits(self.setting, self.moves)
            others = [culprit for culprit in culprits if opposite(culprit) is not self.denied]
            yield from (partial(self._against, culprit) for culprit in others[:MOST_CULPRITS])
        elif "denial" not in self.ways:
            yield self._by_denial
        yield from splitting * (not early)
        if "hypotheses" not in self.ways:
            yield partial(self._by_branches, And(*self.goal.assumptions), "hypotheses")
        if claim.op in INEQUALITIES and "fact" not in self.ways and len(self.ways) < 4:
            proposed = arguments.by_long_division(claim, self.setting)
            yield from (partial(self.settler.proof_by, argument) for argument in proposed)
        if claim.op in INEQUALITIES and {"culprit", "fact"}.isdisjoint(self.ways):
            yield from self._by_key_factors(claim)

    def _told(self, goal: Statement, way: str, moves: Proof | None = None) -> Proof:
        """A proof of a smaller goal in which every step can be told."""
        if all(part in goal.assumptions for part in conjuncts(goal.claim)):
            return Given()
        setting = Setting(goal).forgetting(goal.claim) if way == "culprit" else Setting(goal)
        own = Moves(moves or self.moves, self.setting.atoms).among(setting.atoms)
        if way == "culprit" and goal.claim is not FALSE and setting.facts.impossible:
            raise Unsettled
        found = settled(goal, self.budget, work=4 * WORK, moves=own)
        evident = is_evident(goal, found) or (way in ("split", "signs") and is_plain(goal, found))
        evident = (
            evident and goal.claim.op != "<->" and not (way == "culprit" and has(found, Chart))
        )
        if not evident or goal.claim is FALSE:
            denied = self.goal.claim if way == "denial" else self.denied
            ways = (*self.ways, way)
            inner = Drafter(setting, found, self.budget, self.written, Stage.BOTH, ways, denied)
            if draft := inner.best():
                return draft
            if not self._is_plain(goal, found, way):
                raise Unsettled
        return pruned(goal, found, self.budget)

    def _is_plain(self, goal: Statement, found: Proof, way: str) -> bool:
        """What a contradiction turns on is not plain if it takes a change of variable."""
        return is_plain(goal, found) and not (way == "culprit" and has(found, Chart))

    def _signs(self) -> dict[Term, Proof]:
        proofs = {}
        for sign in plans.unsaid(self.setting):
            goal, short = replace(self.goal, claim=sign), self.setting.speller.length(sign) <= SHORT
            with suppress(Unsettled):
                proof = sign_of_bracket(goal, self.budget) if short else None
                evident = proof is not None and is_evident(goal, proof)
                proofs[sign] = proof if proof and evident else self._told(goal, "sign", CLASH)
        return proofs

    def _after(self, signs: dict[Term, Proof]) -> Proof:
        """With these signs known, the hypotheses need no cases on them."""
        lemma, proofs = Lemma(And(*signs)), tuple(signs.values())
        rest = self._told(following(self.goal, lemma)[1], "signs")
        return lemma.followed_by([Parts(then=proofs) if proofs[1:] else proofs[0], rest])

    def _unseen(self, goal: Statement) -> Proof:
        """That some terms are defined, or that cases leave nothing out."""
        with suppress(Unsettled):
            return settled(goal, self.budget, moves=self.moves)
        return settled(goal, self.budget, work=3 * WORK)

    def _through(self, claim: Term, way: str = "step") -> Proof:
        stated, rest = following(self.goal, Lemma(claim))
        ending = self._told(rest, way) if way == "fact" else self._unseen(rest)
        return Lemma(claim, then=(self._told(stated, way), ending))

    def _by_key_factors(self, claim: Term) -> Iterator[Draft]:
        proposed = arguments.for_key_factors(claim, self.setting, has(self.moves, Line))
        return (partial(self.settler.proof_by, argument) for argument in proposed)

    def _by_parts(self) -> Proof:
        if self.goal.claim.op != "->":
            return Parts(then=tuple(self._told(g, "part") for g in following(self.goal, Parts())))
        premise, rest = following(self.goal, Suppose())
        return Suppose(then=(self._unseen(premise), self._told(rest, "part")))

    def _against(self, culprit: Term) -> Proof:
        """The other hypotheses show that this comparison fails."""
        given, claim = self.goal.assumptions, opposite(culprit)
        others = Keep(tuple(k for k, a in enumerate(given) if positively(a) is not culprit))
        assumed = len(others.assumptions) < len(given)
        stated, rest = following(self.goal, Lemma(claim))
        (alone,) = following(stated, others)
        valued = And(*map(defined, culprit.args))
        said = all(part in given for part in conjuncts(valued))
        if assumed and not said and not Setting(alone).knows(valued):
            return self._given(valued, culprit)
        if not assumed and self.setting.knows(culprit):
            return self._given(culprit, culprit)
        proof = others.followed_by([self._told(alone, "culprit")])
        ending = (
            contradicted(rest, culprit, self.budget) if assumed else self._told(rest, "culprit")
        )
        return Lemma(claim, then=(proof, ending))

    def _given(self, known: Term, culprit: Term) -> Proof:
        """Against a comparison, once something that the hypotheses hold has been said outright."""
        stated, rest = following(self.goal, Lemma(known))
        if rest.assumptions == self.goal.assumptions:
            raise Unsettled
        proof, setting = self._unseen(stated), Setting(rest)
        moves = Moves(self.moves, self.setting.atoms).among(setting.atoms)
        inner = replace(self, setting=setting, found=Algebra(then=(moves,)))
        return Lemma(known, then=(proof, inner._against(culprit)))

    def _by_denial(self) -> Proof:
        step = Cases((self.goal.claim, denial(self.goal.claim)))
        cover, holding, failing = following(self.goal, step)
        absurd, rest = following(failing, Lemma(FALSE))
        clash = Lemma(FALSE, then=(self._told(absurd, "denial"), settled(rest, self.budget)))
        return step.followed_by([self._unseen(cover), self._told(holding, "denial"), clash])

    def _by_branches(self, formula: Term, way: str = "branch") -> Proof:
        """A case for each branch of `if`, `min`, `max` and `abs`."""
        paths = list(islice(plans.branches(formula, self.setting), 3 * MOST_BRANCHES + 1))
        if not 1 < len(paths) <= 3 * MOST_BRANCHES:
            raise Unsettled
        paths = [path for path in paths if not self._is_void(path)]
        if not 0 < len(paths) <= MOST_BRANCHES:
            raise Unsettled
        step = Cases(tuple(And(*path) for path in paths))
        cover, *cases = following(self.goal, step)
        proofs = [self._told(case, way) for case in cases]
        return step.followed_by([self._unseen(cover), *proofs])

    def _is_void(self, conditions: tuple[Term, ...]) -> bool:
        case = following(self.goal, Lemma(And(*conditions)))[1]
        with suppress(Unsettled):
            settled(replace(case, claim=FALSE), self.budget, work=WORK // 2)
            return True
        return False

    def _by_split(self) -> Proof:
        """The two cases with which the found proof begins, or the one that can occur."""
        if (split := plans.first_split(self.setting, self.moves)) is None:
            raise Unsettled
        conditions, moves = (split[0], opposite(split[0])), split[1:]
        for condition, other, own in zip(conditions, conditions[::-1], moves, strict=True):
            if self._is_void((other,)):
                stated, rest = following(self.goal, Lemma(condition))
                return Lemma(
                    condition, then=(self._told(stated, "split"), self._told(rest, "split", own))
                )
        cover, *cases = following(self.goal, Cases(conditions))
        proofs = [self._told(case, "split", own) for case, own in zip(cases, moves, strict=True)]
        return Cases(conditions, then=(self._unseen(cover), *proofs))
