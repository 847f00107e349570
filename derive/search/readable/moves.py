"""A sum of signed products, read off the moves of a proof that has been found.

That proof argues from a supposed counterexample. Its changes of variable and its identities are
followed here on the hypotheses alone, and what they show is put back into the original letters.
"""

import math
from collections.abc import Sequence
from functools import reduce

from derive.check.polynomials import algebra
from derive.check.polynomials.facts import Facts
from derive.check.polynomials.formula import NEG, ZERO, added
from derive.check.polynomials.polynomial import Poly, Ratio, Raw, composed, power
from derive.core.errors import Rejected
from derive.core.proof import Chart, Combine, Forget, Proof, Solve
from derive.search.readable.summands import STRICT, Splitter, Summands, is_open

MOST_TERMS = 120


def from_moves(factor: Poly, proof: Proof, splitter: Splitter) -> Summands | None:
    """Summands of one sign, whichever that is, that add up to the factor."""
    facts, ring = splitter.facts, splitter.facts.ring
    image, equations = splitter.whole(factor), list[Poly]()
    back = [ring.variable(place) for place in range(len(ring.names))]
    while isinstance(proof, Chart | Solve | Combine | Forget) and not facts.impossible:
        step, proof, summands = proof, proof.then[0], []
        if isinstance(step, Forget):
            continue
        try:
            (after,) = algebra.subgoals(facts, step)
        except Rejected:  # the move needs the counterexample
            continue
        if isinstance(step, Combine):
            products = [_at(raw, back) for raw in _products(step, facts)]
            summands = _divided(products, factor, splitter)
        else:
            place, value = ring.place(step.variable), _old_variable(step, facts)
            if isinstance(step, Chart):
                back[place] = (
                    _at(ring.read(step.top), back) * _at(ring.read(step.bottom), back) ** -1
                )
            elif place in Poly(image.top).variables:
                factors = Poly(_at(ring.read(step.polynomial), back).top).factors[1]
                equations += [f for f, _ in factors if splitter.facts.sign(f) == ZERO]
            image = _put(image.top, place, value) * _put(image.bottom, place, value) ** -1
            summands = _expanded(image, after, back)
        if summands and not is_open(signs := reduce(added, map(splitter.signs, summands))):
            return Summands(tuple(summands), signs, tuple(equations))
        facts = after
    return None


def _expanded(image: Ratio, facts: Facts, back: list[Ratio]) -> list[Ratio]:
    """The terms in the new variables, if they have one sign. A square is not multiplied out."""
    if image.top.is_zero() or len(image.top) > 4 * MOST_TERMS:
        return []
    factors = Poly(image.top).factors[1]
    square = math.prod((f.raw ** (k - k % 2) for f, k in factors), start=facts.ring.one)
    rest = image.top / square
    if len(rest) > MOST_TERMS or is_open(facts.reading(Poly(rest))):
        return []
    common = _at(square, back) * _at(image.bottom, back) ** -1
    return [_at(facts.ring.context.term(c, powers), back) * common for powers, c in rest.terms()]


def _products(step: Combine, facts: Facts) -> list[Raw]:
    """The products that are not negative. If `total = supposed + others` is at most zero, then
    `-supposed = others - total`, so the total is among them when it takes in the counterexample.
    """
    read = facts.ring.read
    raws = [math.prod((read(t) ** k for t, k in p), start=facts.ring.one) for p in step.products]
    kept = [raw for raw in raws if not facts.possible(raw) & NEG]
    rest = [] if len(kept) == len(raws) else [-sum(raws)]
    return [raw for raw in kept + rest if not raw.is_zero()]


def _divided(products: list[Ratio], factor: Poly, splitter: Splitter) -> list[Ratio]:
    """The products, scaled to add up to the factor. Empty unless the scale is a signed monomial."""
    if not products:
        return []
    scale = reduce(Ratio.__add__, products) * splitter.whole(factor) ** -1
    plain = len(scale.top) == 1 and splitter.signs(scale) in STRICT
    return [p * scale**-1 for p in products] if plain else []


def _old_variable(step: Chart | Solve, facts: Facts) -> Ratio:
    ring = facts.ring
    place = ring.place(step.variable)
    if isinstance(step, Solve):
        raw = ring.read(step.polynomial)
        return Ratio.reduced(-raw.subs({place: 0}), raw.derivative(place))
    top, bottom, new = ring.read(step.top), ring.read(step.bottom), ring.context.gen(place)
    return Ratio.reduced(
        bottom.subs({place: 0}) * new - top.subs({place: 0}),
        top.derivative(place) - bottom.derivative(place) * new,
    )


def _put(raw: Raw, place: int, value: Ratio) -> Ratio:
    degree = max(0, int(raw.degrees()[place]))
    return Ratio.reduced(composed(raw, place, value.top, value.bottom), power(value.bottom, degree))


def _at(raw: Raw, values: Sequence[Ratio]) -> Ratio:
    one = raw**0
    result = Ratio(raw * 0, one)
    for powers, c in raw.terms():
        factors = (value ** int(k) for value, k in zip(values, powers, strict=True) if k)
        result += reduce(Ratio.__mul__, factors, Ratio(one * c, one))
    return result
