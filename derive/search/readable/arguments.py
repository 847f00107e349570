"""Candidate arguments for a comparison or an equivalence, the most readable first."""

from collections.abc import Container, Iterator
from itertools import pairwise

from derive.check.polynomials.formula import POS, SIGNS, Sign
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import Eq, total
from derive.core.operators import TURNED
from derive.core.proof import Proof
from derive.core.readable.appearance import has_branches, restates, size
from derive.core.readable.argument import Argument, gap_of
from derive.core.term import ZERO, Term
from derive.search.readable.products import Product, weight
from derive.search.readable.setting import Setting
from derive.search.readable.signed import Signed, as_sums, by_key_factors, factored
from derive.search.readable.summands import STRICT, Splitter, is_open
from derive.search.readable.written import BRACKET, Brackets

COMMON = 60  # the size of the longest value to which both sides of an equation are reduced
SUBSTITUTED = 7  # the size of an equation that a reader puts in unaided
MOST_DOUBTFUL = 3  # factors of unknown sign in a multiplier
LONGEST = 400  # terms of a quotient that is still written into a proof


def for_inequality(
    claim: Term, setting: Setting, moves: Proof, written: Container[Term]
) -> Iterator[Argument]:
    """`written` has the terms that the author wrote out, with nothing hidden under a name."""
    gap, relation = gap_of(claim)
    wanted, value = SIGNS[relation], setting.value(gap)
    if value is None or _terms(value) > LONGEST:
        return
    if plain := factored(value, wanted, setting, Splitter(setting.facts)):
        yield from _stating(gap, plain)
        return
    radical = setting.in_radicals()
    if radical.facts.impossible or value.top.is_zero():
        return
    if gap in written and gap in claim.args and size(gap) > BRACKET and not is_open(wanted):
        brackets = Brackets(Splitter(radical.facts), radical.value, [])
        if not brackets.sign(gap) & ~wanted:
            yield Argument((), tuple(radical.signs(brackets.factors, brackets.splitter.facts)))
    for own in dict.fromkeys((radical, setting)):
        if (value := own.value(gap)) is not None:
            found = as_sums(
                value, wanted, own, Splitter(own.facts), moves if own is setting else None
            )
            yield from _stating(gap, found)


def by_long_division(claim: Term, setting: Setting) -> Iterator[Argument]:
    """With more effort than a step usually gets."""
    (gap, relation), setting = gap_of(claim), setting.in_radicals()
    value = None if setting.facts.impossible else setting.value(gap)
    if value is not None and not value.top.is_zero() and _terms(value) <= LONGEST:
        splitter = Splitter(setting.facts, efforts=6)
        yield from _stating(gap, as_sums(value, SIGNS[relation], setting, splitter))


def for_key_factors(claim: Term, setting: Setting, by_roots: bool) -> Iterator[Argument]:
    """The factored gap, and the signs of its factors however hard those are to show."""
    gap, relation = gap_of(claim)
    value = setting.value(gap)
    if value is None or value.constant is not None or _terms(value) > LONGEST:
        return
    factors = Product.of(value).factors
    if factors[1:] or by_roots:
        yield from _stating(gap, by_key_factors(value, SIGNS[relation], setting))


def for_equation(claim: Term, setting: Setting, always: bool) -> Iterator[Argument]:
    """The gap as multiples of known equations; or the value that the sides share, and the short
    equations that it takes. Unless it is wanted `always`, a value that only repeats the right side
    is left out.
    """
    left, right = map(setting.value, claim.args)
    if left is None or right is None or _terms(left) + _terms(right) > LONGEST:
        return
    splitter = Splitter(setting.facts)
    multiples = _multiples(left - right, splitter)
    if multiples is None:
        return
    used, gap = [equation for equation, _ in multiples], gap_of(claim)[0]
    if any(setting.speller.length(e) > SUBSTITUTED for e in setting.equations(used)):
        yield from _vanishing(claim, multiples, setting)
    right = next((v for v, e in _reductions(right, splitter) if e == used), right)
    identities: tuple[Term, ...] = ()
    if weight(right.top) + weight(right.bottom) < 400:
        common = setting.speller.factored(right, setting.facts.sign)
        telling = always or has_branches(claim) or not restates(claim.args[1], common)
        if telling and setting.speller.length(common) <= (4 * COMMON if always else COMMON):
            identities = (Eq(claim.args[1], common),)
    equations = [e for e in setting.equations(used) if setting.speller.length(e) <= COMMON]
    if identities or equations:
        yield Argument(identities, tuple(equations))
    elif always and not setting.equations(used):
        yield Argument((Eq(gap, ZERO),))


def _multiples(value: Ratio, splitter: Splitter) -> list[tuple[Poly, Ratio]] | None:
    """Equations, each with a multiple of it, such that those add up to the value."""
    if value.top.is_zero():
        return []
    for factor, _ in Product.of(value).factors:
        if splitter.facts.sign(factor) == SIGNS["="]:
            return [(factor, value)]
    seen: dict[tuple[Poly, ...], Ratio] = {}
    for rest, used in _reductions(value, splitter):
        seen.setdefault(tuple(used), rest)
        if rest.top.is_zero():
            values = [*(seen[tuple(used[:k])] for k in range(len(used))), rest]
            return [(e, a - b) for e, (a, b) in zip(used, pairwise(values), strict=True)]
    return None


def _vanishing(
    claim: Term, multiples: list[tuple[Poly, Ratio]], setting: Setting
) -> Iterator[Argument]:
    """Each equation is as a hypothesis has it, if one does."""
    summands, equations = [], []
    for poly, multiple in multiples:
        for spelt in setting.equations([poly]):
            equation = next(iter(setting.stating(poly)), spelt)
            gap = gap_of(equation)[0]
            if (value := setting.value(gap)) is None or value.top.is_zero():
                return
            factor = setting.speller.factored(multiple * value**-1, setting.facts.sign)
            if setting.speller.length(factor) > 2 * COMMON:
                return
            summands.append(Term("*", (factor, gap)))
            equations.append(equation)
    if claim not in equations:
        yield Argument((Eq(gap_of(claim)[0], total(summands)),), tuple(equations))


def for_equivalence(claim: Term, setting: Setting, mirrored: bool) -> Iterator[Argument]:
    """Two comparisons come down to the same one, or one gap is a positive multiple of the other.

    A claim that is `mirrored` by another takes the multiple, which serves for both.
    """
    forms = (setting.translation.holds(side, True, False) for side in claim.args)
    first, second = map(setting.facts.simplified, forms)
    if not mirrored and first == second and isinstance(first, Sign):
        common = setting.speller.formula(first)
        yield Argument(tuple(Term("<->", (side, common)) for side in claim.args))
    (one, relation), (other, same) = map(gap_of, claim.args)
    if same != relation and same != TURNED[relation]:
        return
    other, setting = other if same == relation else _negated(other), setting.in_radicals()
    above, below = setting.value(one), setting.value(other)
    if not above or not below or above.top.is_zero() or below.top.is_zero():
        return
    splitter = Splitter(setting.facts, efforts=4)
    for ratio, used in () if setting.facts.impossible else _reductions(above * below**-1, splitter):
        if ratio.top.is_zero() or _terms(ratio) > 150:
            continue
        doubtful = [k for f, k in Product.of(ratio).factors if splitter.sign(f) not in STRICT]
        if len(doubtful) > MOST_DOUBTFUL:
            continue
        turned = max(doubtful) < 0 if doubtful else ratio.top.is_constant()
        ratio, whole, factor = (ratio**-1, other, one) if turned else (ratio, one, other)
        if found := as_sums(ratio, POS, setting, splitter):
            facts = (*setting.equations(used), *found.facts)
            yield Argument((Eq(whole, Term("*", (found.form, factor))),), facts)


def _stating(gap: Term, found: Signed | None) -> Iterator[Argument]:
    if found is not None:
        yield Argument((Eq(gap, found.form),), found.facts)


def _terms(value: Ratio) -> int:
    return len(value.top) + len(value.bottom)


def _negated(gap: Term) -> Term:
    if gap.op == "+" and len(gap.args) == 2 and gap.args[1].op == "neg":
        return Term("+", (gap.args[1].args[0], -gap.args[0]))
    return -gap


def _reductions(value: Ratio, splitter: Splitter) -> Iterator[tuple[Ratio, list[Poly]]]:
    """The value as it is, and after a few of the equations have been used."""
    found: list[tuple[Ratio, list[Poly]]] = [(value, [])]
    yield found[0]
    for current, used in found:
        for equation, rest in splitter.by_equations(current) if len(used) < 3 else ():
            if equation not in used and len(found) < 25 and len(rest.top) < 300:
                found.append((rest, [*used, equation]))
                yield found[-1]
