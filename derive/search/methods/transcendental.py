"""Polynomial reasoning, helped by enclosures of constants and by instances of the axioms."""

from dataclasses import dataclass, replace
from fractions import Fraction

from flint import ctx

from derive.check.goal import assuming
from derive.check.meaning.evaluate import Evaluation
from derive.check.meaning.translate import Translation, translated
from derive.check.meaning.values import ball
from derive.check.polynomials.algebraic import Undecided
from derive.check.polynomials.formula import NEG, POS
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import And, defined, log, total
from derive.core.operators import INEQUALITIES
from derive.core.proof import Axioms, Instance, Lemma, Proof
from derive.core.statement import Statement
from derive.core.term import INFINITY, ONE, ZERO, Term, apply, number, substitute
from derive.search.analysis import circular
from derive.search.base import shapes
from derive.search.base.numbers import midpoint, simplest
from derive.search.base.shapes import is_opaque_sum, is_transcendental, special
from derive.search.methods import instances
from derive.search.methods.prover import Prover, postponed

LIKELY = 6  # groups of instances that are tried before any guess
DIGITS = 45  # of an enclosure, until fewer are seen to be enough


@dataclass(frozen=True)
class Trial:
    chosen: tuple[instances.Choice, ...]
    constants: tuple[Term, ...]
    share: float
    digits: int = DIGITS
    solver: bool = False

    def run(self, prover: Prover, goal: Statement) -> Proof | None:
        def close(sub: Statement) -> Proof | None:
            return (
                prover.algebra(sub, self.share) if self.solver else prover.relaxed(sub, self.share)
            )

        def instantiate(sub: Statement) -> Proof | None:
            step = Axioms(tuple(Instance(*choice) for choice in dict.fromkeys(self.chosen)))
            return prover.apply(sub, step, close) if self.chosen else close(sub)

        if not self.constants:
            return instantiate(goal)
        step = Lemma(And(*(_enclosure(t, self.digits) for t in self.constants)))
        return prover.apply(goal, step, prover.at_depth(0), instantiate)

    def simplest(self, prover: Prover, goal: Statement, proof: Proof) -> Proof:
        """The proof again, with fewer digits and without what it does not need."""
        best = replace(self, share=min(self.share, 0.1))
        weaker = [replace(best, constants=()), *(replace(best, digits=d) for d in (2, 5, 12))]
        for trial in weaker if self.constants else ():
            if shorter := trial.run(prover, goal):
                best, proof = trial, shorter
                break
        for instance in self.chosen[::-1] if 1 < len(self.chosen) <= 6 else ():
            trial = replace(best, chosen=tuple(i for i in best.chosen if i != instance))
            if shorter := trial.run(prover, goal):
                best, proof = trial, shorter
        return proof


def likely_axioms(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    trials = _trials(prover, goal)[:LIKELY]
    if trials and prover.effort.solver != 0 and (trials[0].chosen or trials[0].constants):
        trials.append(replace(trials[0], share=0.3, solver=True))
    return _first(prover, goal, trials)


def other_axioms(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    if not prover.effort.depth:
        return None
    last = None if depth or prover.effort.depth > 1 else 2 * LIKELY
    return prover.guess(lambda: _first(prover, goal, _trials(prover, goal)[LIKELY:last]))


def _first(prover: Prover, goal: Statement, trials: list[Trial]) -> Proof | None:
    for trial in trials:
        if proof := trial.run(prover, goal):
            return proof if trial.solver else trial.simplest(prover, goal, proof)
    return None


def _trials(prover: Prover, goal: Statement) -> list[Trial]:
    terms = special(goal)
    if not terms or any(t.op == "limit" for t in terms):
        return []
    sums = [t for t in terms if is_opaque_sum(t) and t.args[3] is not INFINITY]
    ends: list[instances.Choice] = [("last term", (t,)) for t in sums[:4]]
    lasts = [substitute(t.args[0], {t.args[1].value: t.args[3]}) for t in sums[:4]]
    opened = assuming(goal, *map(defined, lasts))  # only to show the powers that the sums hide
    plain = not any(map(is_transcendental, special(opened)))
    found = instances.Arguments() if plain else instances.arguments(opened)
    orders, groups = instances.orders(prover, goal, found), list(instances.bounds(found))
    groups = [*circular.groups(prover, goal), *groups]
    alone = groups if len(orders) > 4 else []
    closed = tuple(instances.constants(goal))
    choices = [*alone[:LIKELY], *(orders + group for group in groups), *alone[LIKELY:]]
    return [
        Trial((*ends, *orders), closed, 0.4),
        *(Trial((*ends, *c), closed, 0.15) for c in choices),
    ]


def _enclosure(term: Term, digits: int) -> Term:
    digits = min(digits, 15) if term.op == "integral" else digits
    with ctx.workprec(128 if term.op == "integral" else 64 + 4 * digits):
        try:
            value = ball(Evaluation({}).value(term))
        except Undecided:
            return And()
        if not 1e-300 < abs(value) < 1e300 or value.rel_accuracy_bits() < 4 * digits:
            return And()
        middle = midpoint(value)
    margin = abs(middle) / 10**digits
    low, high = (simplest(*sorted((middle + s * margin / 4, middle + s * margin))) for s in (-1, 1))
    return (low < term) & (term < high)


def logarithms(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    """Compare two products of powers by their logarithms."""
    if goal.claim.op not in INEQUALITIES or not prover.effort.depth:
        return None
    if not any(t.op in ("exp", "^") and is_transcendental(t) for t in shapes.subterms(goal.claim)):
        return None

    def work(translation: Translation) -> tuple[Term, Term, Term] | None:
        value = shapes.generic(translation, shapes.gap(goal.claim))
        return None if value is None or value.top.is_zero() else _binomial(translation, value)

    found = translated(goal.symbols, goal.integers, work, shapes.plain_assumptions(goal))
    if found is None:
        return None
    exponent, level, difference = found
    claim = apply(">" if goal.claim.op in ("<", ">") else ">=", difference, 0)
    rest = Trial((("exp increases", (exponent, level)),), (), 0.3)
    step = Lemma(claim)
    if not prover.apply(goal, step, postponed, lambda sub: rest.run(prover, sub)):
        return None
    attempts = prover.at_depth(depth), lambda sub: rest.run(prover, sub)
    return prover.guess(lambda: prover.apply(goal, step, *attempts))


def _binomial(translation: Translation, value: Ratio) -> tuple[Term, Term, Term] | None:
    """For a value with the sign of a*exp(u) - b: u, log(b/a), and their difference."""
    facts, ring = translation.facts, translation.ring
    for factor, _ in Poly(value.top).factors[1]:
        rest = facts.possible(value.top / factor.raw * value.bottom)
        places = shapes.atom_places(translation, factor.raw, "exp")
        groups = shapes.grouped(factor.raw * (-1 if rest & NEG else 1), places)
        if len(groups) == 2 and not (rest & NEG and rest & POS):
            (first, a), (second, b) = sorted(groups.items(), key=lambda g: -facts.possible(g[1]))
            if facts.possible(a) == POS and facts.possible(b) == NEG:
                u = ring.number(0)
                for v, j, k in zip(places, first, second, strict=True):
                    u += ring.number(j - k) * translation.atoms.atoms[v].arguments[0]
                exponent, ratio = shapes.ratio_term(translation, u), Ratio.reduced(-b, a)
                size = Fraction(int(ratio.top.content()), int(ratio.bottom.content()))
                varying = shapes.ratio_term(translation, ratio * ring.number(1 / size))
                level = total(log(part) for part in (number(size), varying) if part is not ONE)
                return exponent, level, exponent if level is ZERO else exponent - level
    return None
