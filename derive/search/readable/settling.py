"""From an argument to a proof: each formula in it is proved, and then the claim from those."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce
from itertools import islice, product, takewhile

from derive.check.meaning.translate import Translation, counterexample
from derive.check.polynomials import algebra
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import ZERO, added, leaves
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.check.replay import Trust, replay, subgoals
from derive.core.errors import DeriveError
from derive.core.functions import conjuncts
from derive.core.operators import COMPARISONS, INEQUALITIES
from derive.core.proof import (
    Algebra,
    Combine,
    Given,
    Keep,
    Lemma,
    Line,
    Parts,
    Proof,
    Signs,
    Solve,
    Solver,
    Split,
    has,
    steps,
)
from derive.core.readable import appearance
from derive.core.readable.argument import Argument, gap_of, is_sign_of_letter
from derive.core.readable.routine import is_involved, is_routine
from derive.core.statement import Statement
from derive.core.term import TRUE, Term
from derive.search.algebra.polynomials import Problem
from derive.search.base.budget import Budget
from derive.search.base.plans import CLASH, size
from derive.search.readable.moves import retraced
from derive.search.readable.products import Product
from derive.search.readable.setting import Setting
from derive.search.readable.summands import is_open

AT_ONCE = Algebra(then=(Signs(),))
WORK = 4_000  # units of search for one formula
PRUNING = 6_000  # and for finding the hypotheses that its proof takes
MOST_SIGNS = 5_000  # in the undecided conditions of a formula that is worth a try
FORKS = 3  # with more, the branches multiply once a hypothesis that chose among them is dropped
EVIDENT = 14  # the size of a sign that a reader can be left to see from the hypotheses
MOST_WEAK = 4  # factors whose vanishing is taken case by case
SHORT = 9  # the size of a hypothesis that clears a denominator without a word


class Unsettled(Exception):
    """A formula of a draft was not proved, so the draft is dropped."""


class Involved(Unsettled):
    """An argument takes a fact that needs an argument of its own."""

    def __init__(self, fact: Term) -> None:
        self.fact = fact


@contextmanager
def apart(whole: Budget, units: float) -> Iterator[Budget]:
    """Work that ends when its units are spent. One costly move does not cost the whole more."""
    with Budget(math.inf, whole.deadline).limited(units) as part:
        yield part
    whole.spend(units - max(part.units, 0))


def following(goal: Statement, step: Proof, trust: Trust | None = None) -> list[Statement]:
    return [g for g in subgoals(goal, step, trust or Trust()) if isinstance(g, Statement)]


@dataclass(frozen=True)
class Settler:
    """`found` is a proof of the setting's goal, if one is at hand."""

    setting: Setting
    budget: Budget
    found: Proof | None

    def proof_by(self, argument: Argument, opening: bool = False) -> Proof:
        """If the argument is only an `opening`, the found proof ends it."""
        lemma = Lemma(argument.claim)
        stated, rest = following(self.setting.goal, lemma)
        try:
            sides = self._sides(stated, argument, work=0)
        except Unsettled:
            sides = self._after_short_signs(stated, argument)
        ending = self.again() if opening else _concluded(rest, argument, self.budget)
        return lemma.followed_by([sides, ending])

    def again(self) -> Proof:
        """The found proof, for the goal with more hypotheses."""
        if self.found is None:
            raise Unsettled
        return Keep(tuple(range(len(self.setting.goal.assumptions))), then=(self.found,))

    @property
    def _moves(self) -> Proof | None:
        return self.found.then[0] if isinstance(self.found, Algebra) else None

    def _sides(self, goal: Statement, argument: Argument, work: int) -> Proof:
        proofs = (
            (self._cited if part.claim in argument.facts else self._identity)(part, work)
            for part in following(goal, Parts())
        )
        return Parts(then=tuple(proofs))

    def _after_short_signs(self, goal: Statement, argument: Argument) -> Proof:
        """Signs such as `1 - x > 0` come first: the rest may need them, if only to be defined."""
        proofs: dict[Term, Proof] = {}
        for sign in self.setting.short_signs(argument.claim):
            with suppress(Unsettled):
                proofs[sign] = sign_of_bracket(replace(goal, claim=sign), self.budget)
        if not proofs:
            return self._sides(goal, argument, WORK)
        lemma = Lemma(Term("and", (TRUE, *proofs)))
        sides = self._sides(following(goal, lemma)[1], argument, WORK)
        return lemma.followed_by([Parts(then=tuple(proofs.values())), sides])

    def _identity(self, goal: Statement, work: int) -> Proof:
        """That its terms are defined can be the hard part. The found proof has shown that."""
        sums = _sums(goal.claim.args[1:])
        with suppress(Unsettled):
            effort = work // 4 if self.found else work
            return settled(goal, self.budget, sums, effort, self._moves if work else None)
        if not work:
            raise Unsettled
        known = Lemma(self.setting.goal.claim)
        return known.followed_by([self.again(), settled(following(goal, known)[1], self.budget)])

    def _cited(self, goal: Statement, work: int) -> Proof:
        """A fact from one hypothesis if that will do, kept first so that the words can cite it."""
        if goal.claim in goal.assumptions:
            return Given()
        places = self.setting.sources(goal.claim) if goal.claim.op in COMPARISONS else []
        others = (a for k, a in enumerate(goal.assumptions) if k not in places)
        short = list(filter(_is_short, others))
        for more, place in product(([], short), places[:3]):
            with suppress(Unsettled):
                return _from_only([goal.assumptions[place], *more], goal, self.budget)
        proof = settled(goal, self.budget, work=work, moves=self._moves if work else None)
        if not is_involved(proof) and len(list(steps(proof))) <= 4:
            return proof
        long = self.setting.speller.length(goal.claim) > EVIDENT and goal.claim.op != "="
        if long and not has(proof, Line) and not is_routine(goal, proof):
            raise Involved(goal.claim)
        return pruned(goal, proof, self.budget)


def settled(
    goal: Statement,
    budget: Budget,
    sums: Iterable[Term] = (),
    work: int = WORK,
    moves: Proof | None = None,
) -> Proof:
    """By the signs of these sums' summands, by the equations, by the moves that proved a like
    goal, or by a short search.
    """
    translation = counterexample(goal)
    facts, made = translation.facts, list[Proof]()
    if any(islice((True for f in facts.pending for _ in leaves(f)), MOST_SIGNS, None)):
        raise Unsettled  # too few hypotheses to choose among the branches
    budget.spend(60 + min(size(facts), WORK) / 4)
    sums = [term for term in sums if term.free.issubset(goal.symbols)]  # none under a binder
    if sums and (added_up := _by_sums(sums, translation, facts, MOST_WEAK)):
        return Algebra(then=(added_up,))
    for term in sums:
        if not facts.impossible and (step := _adding(term.args, translation, facts)):
            made.append(step)
            (facts,) = algebra.subgoals(facts, step)
    if moves and not facts.impossible and (retrace := retraced(translation.facts, moves, budget)):
        return Algebra(then=(retrace,))
    while not facts.impossible and (squared := _squaring(facts)):
        budget.spend(size(facts) / 4)
        made.append(squared)
        (facts,) = algebra.subgoals(facts, squared)
    proof: Proof | None = Signs() if facts.impossible else None
    if proof is None and work:
        with apart(budget, work) as part:
            proof = _by_equations(facts, part, 2)
    if proof is None and work:
        with apart(budget, 2 * work) as part:
            (problem := Problem(translation, facts)).work(part, work)
            proof = problem.proof
    if proof is None:
        raise Unsettled
    for earlier in reversed(made):
        proof = earlier.followed_by([proof])
    return Algebra(then=(proof,))


def pruned(goal: Statement, proof: Proof, budget: Budget, sparing: bool = False) -> Proof:
    """The same proof from fewer hypotheses, so that the words can name them. Blocks of them are
    dropped, and halved if that fails. With `sparing`, the short inequalities stay.
    """
    if isinstance(proof, Given) or goal.claim.op == "defined" or has(proof, Solver, Keep):
        return proof
    given = goal.assumptions
    if len({t for f in (goal.claim, *given) for t in f.walk() if t.operator.branching}) > FORKS:
        return proof
    kept = tuple(range(len(given)))
    doubtful = [k for k in kept if given[k].op != "defined" and not is_sign_of_letter(given[k])]
    blocks = [[k for k in doubtful if not (sparing and _is_short(given[k]))]]
    with budget.limited(PRUNING) as part:
        while blocks:
            block = blocks.pop()
            fewer = tuple(k for k in kept if k not in block)
            part.spend(60 + sum(map(appearance.size, (goal.claim, *(given[k] for k in fewer)))) / 4)
            smaller = replace(goal, assumptions=tuple(given[k] for k in fewer))
            if block and (again := _again(smaller, proof, part)):
                kept, proof = fewer, again
            elif half := len(block) // 2:
                blocks += [block[half:], block[:half]]
    return Keep(kept, then=(proof,)) if len(kept) < len(given) else proof


def _is_short(hypothesis: Term) -> bool:
    return hypothesis.op in INEQUALITIES and appearance.size(hypothesis) <= SHORT


def _again(goal: Statement, proof: Proof, budget: Budget) -> Proof | None:
    with suppress(DeriveError):
        if isinstance(proof, Algebra):
            moves = retraced(counterexample(goal).facts, proof.then[0], budget)
            return moves and proof.followed_by([moves])
        replay(goal, proof, Trust())
        return proof
    return None


def _sums(terms: Iterable[Term]) -> list[Term]:
    return [part for term in terms for part in term.walk() if part.op == "+"]


def _concluded(goal: Statement, argument: Argument, budget: Budget) -> Proof:
    """The claim, given the argument. A multiplier is first shown to be positive."""
    forms = [identity.args[1] for identity in argument.identities if identity.op == "="]
    if not forms and goal.claim.op in COMPARISONS:
        forms = [gap_of(goal.claim)[0]]
    if goal.claim.op == "<->" and forms:
        positive = Lemma(forms[0].args[0] > 0)
        side, rest = following(goal, positive)
        proofs = (_ending(own, argument, forms, budget) for own in (side, rest))
        return positive.followed_by(proofs)
    return _ending(goal, argument, forms, budget)


def _ending(goal: Statement, argument: Argument, forms: list[Term], budget: Budget) -> Proof:
    """From the argument alone if that will do. Else the hypotheses may help."""
    gaps = [Term("+", (gap, -form)) for gap, form in (i.args for i in argument.identities)]
    sums = _sums(forms)[::-1] + gaps * (goal.claim.op in INEQUALITIES)
    with suppress(Unsettled):
        return _from_only(conjuncts(argument.claim), goal, budget, sums, WORK)
    if goal.claim.op != "<->":
        return settled(goal, budget, sums)
    return Parts(then=tuple(settled(way, budget, sums) for way in following(goal, Parts())))


def sign_of_bracket(goal: Statement, budget: Budget) -> Proof:
    """From the short inequalities alone, if they will do."""
    short = list(filter(_is_short, goal.assumptions))
    with suppress(Unsettled):
        return _from_only(short, goal, budget, work=WORK // 2)
    return settled(goal, budget)


def contradicted(goal: Statement, comparison: Term, budget: Budget) -> Proof:
    """The hypotheses have both a comparison and its opposite."""
    pair = (comparison, appearance.opposite(comparison))
    both = [a for a in goal.assumptions if appearance.positively(a) in pair]
    with suppress(Unsettled):
        return settled(goal, budget, work=0)
    return _from_only(both, goal, budget, work=WORK)


def _from_only(
    facts: Sequence[Term], goal: Statement, budget: Budget, sums: Iterable[Term] = (), work: int = 0
) -> Proof:
    """With no other hypotheses than the signs of letters."""
    letters = goal.claim.free.union(*(fact.free for fact in facts))
    signs = (a for a in goal.assumptions if is_sign_of_letter(a) and a.free <= letters)
    kept = tuple(a for a in dict.fromkeys((*facts, *signs)) if a in goal.assumptions)
    proof = settled(replace(goal, assumptions=kept), budget, sums, work)
    return Keep(tuple(map(goal.assumptions.index, kept)), then=(proof,))


def _squaring(facts: Facts) -> Solve | None:
    """The step that puts the square of its root for a letter."""
    for equation in (p for p, signs in facts.signs.items() if signs == ZERO and len(p.raw) == 2):
        for v, slope, rest in equation.linear_parts:
            if not slope.variables and [rest.degrees[w] for w in rest.variables] == [2]:
                return Solve(facts.ring.names[v], facts.ring.write(equation.raw))
    return None


def _by_equations(facts: Facts, budget: Budget, depth: int) -> Proof | None:
    """A clash once a few of the shortest equations have been solved."""
    known = (*zip(facts.ring.polys, facts.variables, strict=True), *facts.signs.items())
    equations = sorted((p for p, signs in known if signs == ZERO), key=lambda p: len(p.raw))
    for equation in equations[:3] if depth else ():
        for v, slope, _ in equation.linear_parts:
            if not facts.possible(slope.raw) & ZERO:
                budget.spend(size(facts))
                step = Solve(facts.ring.names[v], facts.ring.write(equation.raw))
                (after,) = algebra.subgoals(facts, step)
                if rest := Signs() if after.impossible else _by_equations(after, budget, depth - 1):
                    return step.followed_by([rest])
    return None


def _by_sums(sums: list[Term], translation: Translation, facts: Facts, depth: int) -> Proof | None:
    """A clash once each sum has the sign of its summands, in cases by the factors that may be 0."""
    after, made = facts, list[Combine]()
    for term in sums:
        if not after.impossible and (step := _adding(term.args, translation, after)):
            made.append(step)
            (after,) = algebra.subgoals(after, step)
    if after.impossible:
        return reduce(lambda rest, step: step.followed_by([rest]), reversed(made), CLASH)
    for step in made if depth else ():
        signs = [{t: facts.possible(facts.ring.read(t)) for t, _ in p} for p in step.products]
        weak = [
            [text for text in own if own[text] & ZERO] for own in signs if ZERO not in own.values()
        ]
        if weak and all(weak):
            split = Split(min(weak, key=len)[0], "!=")
            halves = (
                _by_sums(sums, translation, h, depth - 1) for h in algebra.subgoals(facts, split)
            )
            proofs = list(takewhile(bool, halves))
            return split.followed_by(filter(None, proofs)) if proofs[1:] else None
    return None


def _adding(summands: Sequence[Term], translation: Translation, facts: Facts) -> Combine | None:
    """The step that gives a sum the sign of its summands, if that is new."""
    products = [_factors(term, translation) for term in summands]
    if any(value is None for product in products for value in product):
        return None
    rows = [[value for value in product if value is not None] for product in products]
    raws = [[value.top for value in row] for row in rows]
    if not all(value.bottom.is_one() for row in rows for value in row):
        values = [reduce(Ratio.__mul__, row) for row in rows]
        common = reduce(lambda a, b: a * (b / a.gcd(b)), (value.bottom for value in values))
        raws = [[value.top * (common / value.bottom)] for value in values]
    counts = [Counter(map(Poly, row)) for row in raws if not any(raw.is_zero() for raw in row)]
    sign = cache(lambda poly: facts.possible(poly.raw))
    each = (Product(Fraction(1), count).signs(sign) for count in counts)
    if len(counts) < 2 or is_open(signs := reduce(added, each)):
        return None
    if not facts.possible(sum(math.prod(row) for row in raws)) & ~signs:
        return None
    write = cache(lambda poly: facts.ring.write(poly.raw))
    return Combine(
        tuple(
            tuple((write(f), k) for f, n in count.items() for k in [2] * (n // 2) + [1] * (n % 2))
            for count in counts
        )
    )


def _factors(term: Term, translation: Translation) -> list[Ratio | None]:
    """The value of each factor, as often as it occurs; None for one that has branches."""
    if term.op == "*":
        return [value for factor in term.args for value in _factors(factor, translation)]
    if term.op == "^" and term.args[1].op == "num" and term.args[1].value in range(1, 100):
        return _factors(term.args[0], translation) * int(term.args[1].value)
    if term.op == "neg":
        return [translation.ring.number(-1), *_factors(term.args[0], translation)]
    values = [value for _, value in translation.cases(term) if value is not None]
    return [values[0] if len(values) == 1 else None]
