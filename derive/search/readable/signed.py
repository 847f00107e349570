"""A factored form in which the factors of unknown sign are written as sums that show it."""

from contextlib import suppress
from dataclasses import dataclass

from derive.check.polynomials.formula import NEG, POS, ZERO, flipped, sign_of
from derive.check.polynomials.polynomial import Poly, Ratio, TooLarge
from derive.core.errors import Rejected
from derive.core.functions import Ne, Or, product, total
from derive.core.proof import Proof
from derive.core.term import ONE, Term, number
from derive.search.readable import summands
from derive.search.readable.certified import Sum, from_moves
from derive.search.readable.products import Product, common_factor, gathered
from derive.search.readable.setting import Setting
from derive.search.readable.spelling import raised_term
from derive.search.readable.summands import Splitter, is_open

FEW_SUMMANDS, MANY_SUMMANDS, MOST_DOUBTFUL, MOST_KEYS = 2, 4, 8, 3


@dataclass(frozen=True)
class Signed:
    """A value as a `form` that shows its sign, given the `facts`."""

    form: Term
    facts: tuple[Term, ...]


def factored(value: Ratio, wanted: int, setting: Setting, splitter: Splitter) -> Signed | None:
    """The factored form, if the known signs of its factors are enough."""
    if splitter.signs(value, learn=False) & ~wanted:
        return None
    return _signed(Product.of(value), [], setting, splitter, [])


def as_sums(
    value: Ratio, wanted: int, setting: Setting, splitter: Splitter, moves: Proof | None = None
) -> Signed | None:
    """The factored form, with each factor of unknown sign written as a sum: by the `moves` of the
    found proof or by division, whichever gives the shorter.
    """
    rest = Product.of(value)
    doubtful = _doubtful(rest, wanted, splitter)
    if len(doubtful) > 1 or any(k < 0 for _, k in doubtful):
        splitter.signs(value)
        doubtful = _doubtful(rest, wanted, splitter)
    if len(doubtful) > MOST_DOUBTFUL:
        return None
    sums, remarks = list[tuple[Sum, int]](), list[Term]()
    for factor, _ in doubtful:
        rest = rest.without(factor)
    signs = rest.signs(splitter.sign)
    for factor, k in doubtful:
        last = factor is doubtful[-1][0] and k % 2 and not is_open(wanted)
        goal = (flipped(wanted) if signs & NEG else wanted) if last else None
        if (found := _as_sum(factor, goal, splitter, moves)) is None:
            return None
        if not found.products:
            return Signed(number(0), tuple(setting.equations(found.equations)))
        if found.signs & NEG:
            found = Sum(tuple(-p for p in found.products), flipped(found.signs), found.equations)
            rest, signs = (-rest, flipped(signs)) if k % 2 else (rest, signs)
        sign = splitter.facts.sign
        if not wanted & ZERO and all(p.signs(sign) & ZERO for p in found.products):
            remarks.append(_not_all_zero(found, setting, splitter))
        sums.append((found, k))
    return None if signs & ~wanted else _signed(rest, sums, setting, splitter, remarks)


def _not_all_zero(found: Sum, setting: Setting, splitter: Splitter) -> Term:
    """That one of the summands is not zero, said by the factors that could vanish."""
    sign = splitter.facts.sign
    weak = [[f for f, _ in product.factors if sign(f) & ZERO] for product in found.products]
    least = (own for own in weak if not any(set(other) < set(own) for other in weak))
    spelt = (setting.speller.product(Product(powers=dict.fromkeys(own, 1)), sign) for own in least)
    return Or(*(Ne(term, 0) for term in dict.fromkeys(spelt)))


def _as_sum(
    factor: Poly, wanted: int | None, splitter: Splitter, moves: Proof | None
) -> Sum | None:
    found: list[Sum] = []
    if moves and moves.then:
        with suppress(TooLarge, Rejected):
            found += filter(None, [from_moves(factor, moves, splitter)])
    if found and len(found[0].products) <= FEW_SUMMANDS and not found[0].facts:
        return found[0]
    splitter.left += summands.EFFORT * 3 * bool(found and len(found[0].products) > MANY_SUMMANDS)
    if wanted is None:
        split = splitter.either(factor)
    else:
        split = splitter.positive(-factor if wanted & NEG else factor, not wanted & ZERO)
        split = split.negated() if split and wanted & NEG else split
    if split:
        products = gathered(list(map(Product.of, split.summands)), splitter.facts.sign)
        found.insert(0, Sum(tuple(products), split.signs, split.equations))
    best = min(found, key=lambda own: (bool(own.facts), len(own.products)), default=None)
    splitter.facts.assume(*(best.facts if best else ()))
    return best


def by_key_factors(value: Ratio, wanted: int, setting: Setting) -> Signed | None:
    """The factored form, with each factor's sign guessed from sample points and left to prove."""
    splitter = Splitter(setting.facts)
    splitter.signs(value)
    doubtful = _doubtful(Product.of(value), wanted, splitter)
    if len(doubtful) > MOST_KEYS:
        return None
    for factor, k in doubtful:
        signs = NEG if splitter.samples.is_negative(factor) else POS
        splitter.facts.assume(sign_of(factor.raw, signs | (wanted & ZERO if k > 0 else 0)))
    return None if splitter.facts.impossible else factored(value, wanted, setting, splitter)


def _signed(
    rest: Product,
    sums: list[tuple[Sum, int]],
    setting: Setting,
    splitter: Splitter,
    remarks: list[Term],
) -> Signed:
    """What the summands of a sum have in common is taken out."""
    sign, long = splitter.facts.sign, list[tuple[list[Product], int]]()
    for found, k in sums:
        common = common_factor(found.products) if found.products[1:] else found.products[0]
        common = -common if common.signs(sign) & NEG and not common.signs(sign) & POS else common
        rest *= common**k
        long += [([p * common**-1 for p in found.products], k)] * bool(found.products[1:])
    parts = [*(summand for own, _ in long for summand in own), rest]
    factors = (factor for part in parts for factor, _ in part.factors)
    equations = setting.equations(e for found, _ in sums for e in found.equations)
    facts = (*equations, *setting.signs(factors, splitter.facts), *remarks)
    if not rest.scale:
        return Signed(number(0), facts)
    outer = setting.speller.product(rest, sign)
    negative = outer.op == "neg"
    outer = outer.args[0] if negative else outer
    top, bottom = outer.args if outer.op == "/" else (outer, ONE)
    spelt = [(total(setting.speller.product(p, sign) for p in own), k) for own, k in long]
    top = product([top, *(raised_term(term, k) for term, k in spelt if k > 0)])
    bottom = product([bottom, *(raised_term(term, -k) for term, k in spelt if k < 0)])
    form = top if bottom is ONE else top / bottom
    return Signed(-form if negative else form, facts)


def _doubtful(value: Product, wanted: int, splitter: Splitter) -> list[tuple[Poly, int]]:
    """The factors, with their powers, whose known signs are not enough."""
    found = ((f, k, splitter.facts.sign(f)) for f, k in value.factors)
    return [(f, k) for f, k, s in found if (k % 2 and is_open(s)) or (k > 0 and s & ZERO & ~wanted)]
