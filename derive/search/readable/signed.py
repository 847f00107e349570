"""A factored form in which the factors of unknown sign are written as sums that show it."""

from collections.abc import Callable
from dataclasses import dataclass

from derive.check.polynomials.formula import NEG, POS, ZERO, flipped, sign_of
from derive.check.polynomials.polynomial import Poly, Ratio
from derive.core.functions import Ne, Or, product, total
from derive.core.term import ONE, Term
from derive.search.readable.setting import Setting
from derive.search.readable.spelling import factors_of, raised_term
from derive.search.readable.summands import Splitter, Summands, is_open

MOST_SUMMANDS, MOST_DOUBTFUL = 5, 3
Fallback = Callable[[Poly], Summands | None]


@dataclass(frozen=True)
class Signed:
    """A value as a `form` that shows its sign, given the `facts`."""

    form: Term
    facts: tuple[Term, ...]


def factored(value: Ratio, wanted: int, setting: Setting, splitter: Splitter) -> Signed | None:
    """The factored form, if the known signs of its factors are enough."""
    if splitter.signs(value, learn=False) & ~wanted:
        return None
    return _signed(value, [], setting, splitter, [])


def as_sums(
    value: Ratio, wanted: int, setting: Setting, splitter: Splitter, fallback: Fallback
) -> Signed | None:
    """The factored form, with each factor of unknown sign written as a sum."""
    doubtful = _doubtful(value, wanted, splitter)
    if len(doubtful) > 1 or any(k < 0 for _, k in doubtful):
        splitter.signs(value)
        doubtful = _doubtful(value, wanted, splitter)
    if len(doubtful) > MOST_DOUBTFUL:
        return None
    rest, sums, remarks = value, list[tuple[Summands, int]](), list[Term]()
    for factor, k in doubtful:
        rest *= splitter.whole(factor) ** -k
    signs = splitter.signs(rest)
    for factor, k in doubtful:
        if len(doubtful) == 1 and k % 2 and not is_open(wanted):
            turned = bool(signs & NEG) != bool(wanted & NEG)
            found = splitter.positive(-factor if turned else factor, not wanted & ZERO)
            found = found.negated() if found and turned else found
        else:
            found = splitter.either(factor)
        if found is None or len(found.summands) > MOST_SUMMANDS:
            found = fallback(factor)
        if found is None or not found.summands:
            return None
        if found.signs & NEG:
            found = found.negated()
            rest, signs = (-rest, flipped(signs)) if k % 2 else (rest, signs)
        signs |= found.signs & ZERO if k > 0 else 0
        if not wanted & ZERO and all(splitter.signs(s) & ZERO for s in found.summands):
            spelt = (setting.speller.factored(s, splitter.facts.sign) for s in found.summands)
            remarks.append(Or(*(Ne(summand, 0) for summand in spelt)))
        sums.append((found, k))
    return None if signs & ~wanted else _signed(rest, sums, setting, splitter, remarks)


def by_key_factors(value: Ratio, wanted: int, setting: Setting) -> Signed | None:
    """The factored form, with each factor's sign guessed from sample points and left to prove."""
    splitter = Splitter(setting.facts)
    splitter.signs(value)
    doubtful = _doubtful(value, wanted, splitter)
    if len(doubtful) > MOST_DOUBTFUL:
        return None
    for factor, k in doubtful:
        signs = NEG if splitter.samples.is_negative(factor) else POS
        splitter.facts.assume(sign_of(factor.raw, signs | (wanted & ZERO if k > 0 else 0)))
    return None if splitter.facts.impossible else factored(value, wanted, setting, splitter)


def _signed(
    rest: Ratio,
    sums: list[tuple[Summands, int]],
    setting: Setting,
    splitter: Splitter,
    remarks: list[Term],
) -> Signed:
    parts = [*(summand for found, _ in sums for summand in found.summands), rest]
    factors = (f for part in parts if not part.top.is_zero() for f, _ in factors_of(part)[1])
    equations = setting.equations(e for found, _ in sums for e in found.equations)
    facts = (*equations, *setting.signs(factors, splitter.facts), *remarks)
    return Signed(_form(rest, sums, setting, splitter), facts)


def _form(
    rest: Ratio, sums: list[tuple[Summands, int]], setting: Setting, splitter: Splitter
) -> Term:
    def spelt(value: Ratio) -> Term:
        return setting.speller.factored(value, splitter.facts.sign)

    for found, k in sums:
        rest *= found.summands[0] ** k if len(found.summands) == 1 else rest**0
    long = [(total(map(spelt, s.summands)), k) for s, k in sums if len(s.summands) > 1]
    outer = spelt(rest)
    negative = outer.op == "neg"
    outer = outer.args[0] if negative else outer
    top, bottom = outer.args if outer.op == "/" else (outer, ONE)
    top = product([top, *(raised_term(term, k) for term, k in long if k > 0)])
    bottom = product([bottom, *(raised_term(term, -k) for term, k in long if k < 0)])
    form = top if bottom is ONE else top / bottom
    return -form if negative else form


def _doubtful(value: Ratio, wanted: int, splitter: Splitter) -> list[tuple[Poly, int]]:
    """The factors, with their powers, whose known signs are not enough."""
    found = ((f, k, splitter.facts.sign(f)) for f, k in factors_of(value)[1])
    return [(f, k) for f, k, s in found if (k % 2 and is_open(s)) or (k > 0 and s & ZERO & ~wanted)]
