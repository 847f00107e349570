"""Rational functions as terms, with their powers gathered as in `(lambda/mu)^k`."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from derive.check.polynomials.polynomial import Ratio, Raw
from derive.convert.sympy_bridge import to_sympy
from derive.core.functions import product, total
from derive.core.term import ONE, ZERO, Term, apply, number, substitute, symbol
from derive.model.base.factoring import tidy
from derive.model.chains.exact.field import Field, places

Exponents = dict[int, int]  # of the variables that are powers


def plain(field: Field, x: Ratio) -> Term:
    """Factored, and otherwise expanded: quick to write and to check."""
    return _written(field, x, grouped=False)


def short(field: Field, x: Ratio) -> Term:
    """Grouped to be read."""
    return _written(field, x, grouped=True)


def _written(field: Field, x: Ratio, grouped: bool) -> Term:
    if (key := (str(x.top), str(x.bottom), grouped)) not in field.written:
        writer = _Writer(field)
        term = writer.term(x)
        field.written[key] = writer.shown(_grouped(term) if grouped else term)
    return field.written[key]


@lru_cache(maxsize=4096)
def _grouped(term: Term) -> Term:
    return tidy(to_sympy(term))


def compared(field: Field, raw: Raw, relation: str) -> Term:
    """`raw` against 0, with the negative terms moved across."""
    below = raw.context().from_dict({m: -c for m, c in raw.terms() if c < 0})
    return apply(relation, *(short(field, field.whole(side)) for side in (raw + below, below)))


class _Writer:
    """Whatever is not a symbol travels as one, until it is `shown`."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._names: dict[Term, Term] = {}

    def shown(self, term: Term) -> Term:
        return substitute(term, {name.value: meaning for meaning, name in self._names.items()})

    def term(self, x: Ratio) -> Term:
        if x.top.is_zero():
            return ZERO
        content, factors = self.field.factors(x)
        above, below, outside = list[Term](), list[Term](), Exponents()
        sums = [(f, k) for f, k in factors if len(f) > 1 and any(map(self._exponents, f.monoms()))]
        alone = [(self._exponents(f.monoms()[0]), k) for f, k in factors if len(f) == 1]
        for factor, times in factors:
            units = {tuple(self._exponents(m).items()): None for m in factor.monoms()}
            unit = max(map(dict, units), key=self._typical) if len(units) > 1 else dict(*units)
            if sums == [(factor, 1)] and times == 1:  # each of its terms takes the powers outside
                unit = {place: -own * k for powers, k in alone for place, own in powers.items()}

            for place, k in unit.items():
                outside[place] = outside.get(place, 0) + k * times
            if (written := self._polynomial(factor, unit)) is not ONE:
                (above if times > 0 else below).append(_raised(written, abs(times)))
        top = product((abs(content.numerator), *above, *self._powers(outside)))
        bottom = product((content.denominator, *below))
        value = top if bottom is ONE else top / bottom
        return value if content > 0 else -value

    def _name(self, meaning: Term) -> Term:
        if meaning.op == "sym":
            return meaning
        return self._names.setdefault(meaning, symbol(f"written{len(self._names)}x"))

    def _exponents(self, monomial: tuple[int, ...]) -> Exponents:
        return {place: int(monomial[place]) for place in self.field.powers if monomial[place]}

    def _polynomial(self, raw: Raw, unit: Exponents) -> Term:
        field, parts = self.field, []
        ordinary = [place for place in places(raw) if place not in field.powers]
        for monomial, c in raw.terms():
            own = self._exponents(monomial)
            powers = self._powers({k: own.get(k, 0) - unit.get(k, 0) for k in own | unit})
            rest = (_raised(self._name(field.meanings[k]), int(monomial[k])) for k in ordinary)
            part = product((abs(int(c)), *rest, *powers))
            parts.append(part if c > 0 else -part)
        return total(parts)

    def _bases(self, exponents: Exponents) -> dict[Term, Ratio]:
        bases: dict[Term, Ratio] = {}
        for place, times in exponents.items():
            base, exponent = self.field.powers[place]
            bases[exponent] = bases.get(exponent, self.field.one) * base**times
        return {exponent: base for exponent, base in bases.items() if base.constant != 1}

    def _powers(self, exponents: Exponents) -> Iterable[Term]:
        pairs = list(self._bases(exponents).items())
        if len(pairs) == 2 and (pairs[0][1] * pairs[1][1]).constant == 1:
            (later, base), (earlier, _) = pairs[::-1]
            pairs = [(later - earlier, base)]
        return [self._name(short(self.field, base) ** exponent) for exponent, base in pairs]

    def _typical(self, exponents: Exponents) -> Fraction:
        """The size of a power's base when service is fast. It is for looks."""
        names = [m.value for m in self.field.meanings if m.op == "sym"]
        point = {name: number(17 if name.startswith("mu") else 1) for name in names}
        size = Fraction(1)
        for place, times in exponents.items():
            base = abs(self.field.at(self.field.powers[place][0], point))
            size *= (base or Fraction(1, 2)) ** times
        return size


def _raised(base: Term, times: int) -> Term:
    return ONE if times == 0 else base if times == 1 else base**times
