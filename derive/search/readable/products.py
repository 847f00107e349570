"""Polynomials as products and sums of products, such as `R*(mu - x)^2 - C*(1 - x)^2`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from derive.check.polynomials.formula import NEG, POS, ZERO, multiplied, raised
from derive.check.polynomials.polynomial import Poly, Ratio, Raw

LONGEST = 150  # terms of a polynomial that is still worth grouping
RELATED = 6  # and of a factor that may add up with another to a third
FACTORED = 3000  # and of one that is factored for display


@dataclass(frozen=True)
class Product:
    """A constant times irreducible factors. Those of the denominator have negative powers."""

    scale: Fraction = Fraction(1)
    powers: Mapping[Poly, int] = field(default_factory=dict)

    @staticmethod
    @lru_cache(maxsize=1024)
    def of(value: Ratio) -> Product:
        scale, powers = Fraction(1), dict[Poly, int]()
        for poly, side in zip(value.key, (1, -1), strict=True):
            if not poly.raw.is_one():
                content, found = poly.factors if len(poly.raw) <= FACTORED else (1, [(poly, 1)])
                scale *= Fraction(content) ** side
                powers.update((factor, side * k) for factor, k in found)
        return Product(scale, powers)

    @property
    def factors(self) -> list[tuple[Poly, int]]:
        """The shortest first."""
        return sorted(self.powers.items(), key=lambda pair: (len(pair[0].raw), pair[0].variables))

    def __mul__(self, other: Product) -> Product:
        both = {**self.powers, **{f: k + self.powers.get(f, 0) for f, k in other.powers.items()}}
        return Product(self.scale * other.scale, {f: k for f, k in both.items() if k})

    def __pow__(self, exponent: int) -> Product:
        return Product(self.scale**exponent, {f: k * exponent for f, k in self.powers.items()})

    def __neg__(self) -> Product:
        return Product(-self.scale, self.powers)

    def without(self, factor: Poly) -> Product:
        return Product(self.scale, {f: k for f, k in self.powers.items() if f is not factor})

    def signs(self, sign: Callable[[Poly], int]) -> int:
        """The denominator is known not to vanish."""
        signs = POS if self.scale > 0 else NEG if self.scale else ZERO
        for factor, k in self.powers.items():
            signs = multiplied(signs, raised(sign(factor), abs(k)) & ~(ZERO * (k < 0)))
        return signs


_Sums = dict[frozenset[tuple[Poly, int]], Product]  # summands, by their factors


def common_factor(products: Sequence[Product]) -> Product:
    """What leaves each of them a polynomial, with nothing more in common."""
    top = math.gcd(*(product.scale.numerator for product in products))
    bottom = math.lcm(*(product.scale.denominator for product in products))
    factors = dict.fromkeys(factor for product in products for factor in product.powers)
    least = {f: min(product.powers.get(f, 0) for product in products) for f in factors}
    return Product(Fraction(top, bottom), {f: k for f, k in least.items() if k})


def gathered(products: Sequence[Product], sign: Callable[[Poly], int]) -> list[Product]:
    """A sum of products of one sign, made shorter by such relations as `t + (1 - t) = 1`."""
    sums: _Sums = {}
    for product in products:
        _add(sums, product)
    short = dict.fromkeys(f for p in products for f in p.powers if len(f.raw) <= RELATED)
    signed = [
        (f, 1 if sign(f) & POS else -1) for f in short if not (sign(f) & POS and sign(f) & NEG)
    ]
    relations = []
    for (f, s), (g, t) in combinations(signed, 2):
        raw = s * f.raw + t * g.raw
        if 0 < len(raw) < len(f.raw) + len(g.raw):
            whole = Product.of(Ratio(raw, raw**0))
            if not whole.signs(sign) & NEG:
                first = Product(Fraction(s), {f: -1})
                relations.append((first * Product(Fraction(t), {g: 1}), first * whole))
    for partner, whole in relations * 2:
        sums = min(sums, _merged(sums, partner, whole), key=len)
    return list(sums.values())


def _merged(sums: _Sums, partner: Product, whole: Product) -> _Sums:
    """Wherever `p` and a multiple of `p*partner` are summands, they give up `p*whole`."""
    sums, waiting = dict(sums), list(sums)
    while waiting:
        if (product := sums.get(waiting.pop())) is None:
            continue
        wanted = product * partner
        if (other := sums.get(_key(wanted))) is None or other.scale / wanted.scale < 0:
            continue
        share = Product(min(Fraction(1), other.scale / wanted.scale))
        for change in (-share * product, -share * wanted, share * product * whole):
            _add(sums, change)
        waiting.append(_key(product * whole))
    return sums


def _key(product: Product) -> frozenset[tuple[Poly, int]]:
    return frozenset(product.powers.items())


def _add(sums: _Sums, product: Product) -> None:
    old = sums.pop(key := _key(product), Product(Fraction(0)))
    if scale := old.scale + product.scale:
        sums[key] = Product(scale, product.powers)


def weight(raw: Raw) -> int:
    """Roughly the number of printed symbols."""
    if len(raw) > 2 * LONGEST:
        return 10 * len(raw)
    return sum(1 + c.bit_length() // 4 + sum(map(bool, powers)) for powers, c in raw.terms())


def grouped_weight(groups: list[Poly]) -> int:
    return sum(1 + sum(weight(factor.raw) for factor, _ in group.factors[1]) for group in groups)


@lru_cache(maxsize=1024)
def grouped(poly: Poly) -> list[Poly]:
    """Summands that are much shorter once factored, one for each of some letters in which the
    polynomial is linear, and the rest. Empty if there are none such.
    """
    raw = poly.raw
    if not 5 <= len(raw) <= LONGEST or len({c > 0 for c in raw.coeffs()}) == 1:
        return []
    linear = [v for v in poly.variables if poly.degrees[v] == 1]
    options = []
    for first in linear[:4]:
        chosen = [first]
        for v in linear:
            if all(v != w and raw.derivative(v).derivative(w).is_zero() for w in chosen):
                chosen.append(v)
        groups = [raw.context().gen(v) * raw.derivative(v) for v in sorted(chosen)]
        found = [Poly(group) for group in (*groups, raw - sum(groups)) if not group.is_zero()]
        if found not in options:
            options.append(found)
    best = min(options, key=grouped_weight, default=[])
    return best if best and grouped_weight(best) < 0.88 * weight(raw) else []
