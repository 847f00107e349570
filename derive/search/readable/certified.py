"""A sum of signed products, read off the moves of a proof that has been found.

The moves are followed on the hypotheses alone. They make a factor a polynomial whose terms have
one sign, or take known products away from it; in the original letters, those are its summands.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, reduce

from derive.check.polynomials.formula import ANY, ZERO, Sign, added, multiplied, sign_of
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.proof import Combine, Proof, Solve
from derive.search.readable.moves import Stage, products_of, stages
from derive.search.readable.products import Product, gathered
from derive.search.readable.summands import Splitter, is_open

MOST_TERMS = 260
WHOLE = 12  # terms of a factor that may be a known one in the original letters


@dataclass(frozen=True)
class Sum:
    """Products that add up to a factor wherever the `equations` hold."""

    products: tuple[Product, ...]
    signs: int
    equations: tuple[Poly, ...] = ()
    facts: tuple[Sign, ...] = ()  # the signs that it takes, and that are not yet known


@dataclass(frozen=True)
class _Rest:
    """What is left of the factor, in the present variables, once a part has been taken away."""

    value: Ratio
    taken: tuple[Product, ...] = ()
    equations: tuple[Poly, ...] = ()


def from_moves(factor: Poly, moves: Proof, splitter: Splitter) -> Sum | None:
    """Summands of one sign, whichever that is."""
    reader, rests = _Reader(factor, splitter), [_Rest(factor.whole)]
    for stage in stages(splitter.facts.copy(), moves):
        if stage.facts.impossible:
            break
        rests = reader.moved(rests, stage)
        for rest in rests:
            if found := reader.finished(rest):
                return found
    return reader.divided(rests[-1]) if reader.stage.changes else None


class _Reader:
    def __init__(self, factor: Poly, splitter: Splitter) -> None:
        self.factor, self.splitter, self.stage = factor, splitter, Stage.first(splitter.facts)
        self._sums: dict[Poly, list[Product]] = {}  # the factors that a move has added up

    def moved(self, rests: list[_Rest], stage: Stage) -> list[_Rest]:
        before, self.stage = self.stage, stage
        if isinstance(stage.step, Combine):
            return [*self._combined(rests, stage.step, before), *rests][:6]
        if stage.changes is before.changes:
            return rests
        solved = self._equation(stage.step, before) if isinstance(stage.step, Solve) else ()
        place = stage.changes[-1][0]
        return [
            _Rest(
                stage.image(rest.value, len(before.changes)),
                rest.taken,
                rest.equations + solved * any(place in p.variables for p in rest.value.key),
            )
            for rest in rests
        ]

    def finished(self, rest: _Rest) -> Sum | None:
        if is_open(self._signs(rest.value)) or (last := self._summands(rest.value)) is None:
            return None
        return self._sum(replace(rest, taken=(*rest.taken, *last)))

    def divided(self, rest: _Rest) -> Sum | None:
        """The moves ended with a hypothesis that is not at hand. Division may do the rest."""
        splitter = Splitter(self.stage.facts)
        doubtful = [
            (f, k) for f, k in Product.of(rest.value).factors if is_open(splitter.facts.sign(f))
        ]
        if [k for _, k in doubtful] != [1]:
            return None
        split = splitter.either(factor := doubtful[0][0])
        summands = split.summands if split and not split.equations else ()
        parts = [self._summands(s * rest.value * factor.whole**-1) for s in summands]
        if not parts or None in parts:
            return None
        return self._sum(replace(rest, taken=tuple(p for part in parts for p in part or ())))

    def _sum(self, rest: _Rest) -> Sum | None:
        products = rest.taken
        if not products or any(self.factor in product.powers for product in products):
            return None
        sign = cache(lambda factor: ANY if factor is self.factor else self._sign(factor))
        if is_open(signs := reduce(added, (product.signs(sign) for product in products))):
            return None
        products = tuple(gathered(products, sign))
        factors = dict.fromkeys(f for product in products for f in product.powers)
        new = (f for f in factors if sign(f) != ANY and is_open(self.splitter.facts.sign(f)))
        return Sum(products, signs, rest.equations, tuple(sign_of(f.raw, sign(f)) for f in new))

    def _equation(self, step: Solve, before: Stage) -> tuple[Poly, ...]:
        """As the hypotheses have it, if they do."""
        known, raw = self.splitter.facts, before.facts.ring.read(step.polynomial)
        factors = [f for f, _ in Poly(raw).factors[1] if before.facts.sign(f) == ZERO]
        for poly in (*known.signs, *known.ring.polys):
            if known.sign(poly) == ZERO:
                image = before.image(poly.whole).top
                if not image.is_zero() and any((image % f.raw).is_zero() for f in factors):
                    return (poly,)
        pulled = (f for factor in factors for f in Product.of(before.original(factor.raw)).powers)
        return tuple(f for f in pulled if before.facts.possible(self._image(f, before).top) == ZERO)

    def _combined(self, rests: list[_Rest], step: Combine, before: Stage) -> list[_Rest]:
        """Products of unknown sign stand for the counterexample. The others are taken away."""
        raws = [raw for raw in products_of(step, before.facts) if not raw.is_zero()]
        known = [raw for raw in raws if not is_open(before.facts.possible(raw))]
        total, ratio = sum(raws, before.facts.ring.one * 0), self._ratio
        if len(known) == len(raws):
            self._record(total, known)
            return []
        supposed, found = total - sum(known), []
        for rest in () if supposed.is_zero() else rests:
            scale = rest.value * ratio(supposed) ** -1
            if not rest.value.top.is_zero() and not is_open(self._signs(scale)):
                parts = [self._summands(-scale * ratio(raw)) for raw in known]
                if None not in parts:
                    taken = (*rest.taken, *(product for part in parts for product in part or ()))
                    found.append(replace(rest, value=scale * ratio(total), taken=taken))
        return found

    def _record(self, total: Raw, raws: list[Raw]) -> None:
        whole = Product.of(self.stage.original(total)) if not total.is_zero() else Product()
        new = [f for f in whole.powers if not self._is_known(f)]
        if len(new) == 1 and whole.powers[new[0]] == 1:
            parts = [self._summands(self._ratio(raw)) for raw in raws]
            if None not in parts:
                scale = whole.without(new[0]) ** -1
                self._sums[new[0]] = [scale * product for part in parts for product in part or ()]

    def _summands(self, value: Ratio) -> list[Product] | None:
        """In the original letters. A factor whose sign is news there is multiplied out."""
        if value.top.is_zero():
            return []
        present = Product.of(value)
        found = [Product(present.scale)]
        for factor, k in present.factors:
            readable = k > 0 and k % 2 and not is_open(self.stage.facts.reading(factor))
            if readable and len(factor.raw) > WHOLE:
                whole = None
            else:
                whole = Product.of(self.stage.original(factor.raw))
            if whole and (not readable or all(map(self._is_known, whole.powers))):
                parts = self._opened(whole**k)
            else:
                parts = self._terms(factor, k)
            if len(found) * len(parts) > MOST_TERMS:
                return None
            found = [product * part for product in found for part in parts]
        return found

    def _terms(self, factor: Poly, k: int) -> list[Product]:
        if len(factor.raw) > MOST_TERMS:
            return [Product()] * len(factor.raw)
        letters = {v: Product.of(self.stage.letters[v]) for v in factor.variables}
        square = Product.of(self.stage.original(factor.raw)) ** (k - 1) if k > 1 else Product()
        return [
            math.prod(
                (x ** int(powers[v]) for v, x in letters.items() if powers[v]),
                start=square * Product(Fraction(int(c))),
            )
            for powers, c in factor.raw.terms()
        ]

    def _opened(self, product: Product) -> list[Product]:
        for factor, k in product.factors:
            if k == 1 and factor in self._sums:
                return [product.without(factor) * summand for summand in self._sums[factor]]
        return [product]

    def _is_known(self, factor: Poly) -> bool:
        return factor is not self.factor and not is_open(self.splitter.sign(factor))

    def _sign(self, factor: Poly) -> int:
        own = self.splitter.sign(factor)
        return (self._signs(self._image(factor, self.stage)) if is_open(own) else own) or ANY

    def _signs(self, value: Ratio) -> int:
        facts = self.stage.facts
        top, bottom = map(facts.possible, value.key)
        return multiplied(top, bottom & ~ZERO)

    def _image(self, poly: Poly, stage: Stage) -> Ratio:
        return stage.image(poly.whole)

    def _ratio(self, raw: Raw) -> Ratio:
        return Ratio(raw, self.stage.facts.ring.one)
