"""Bodies to try for unknown functions. Their parameters are symbols, to be solved for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, product

from derive.core.functions import And, Eq, Max, Min, Piecewise, exp, floor, log, sqrt, total
from derive.core.functions import product as multiplied
from derive.core.term import ONE, ZERO, Term, fresh, number, symbol
from derive.core.unknowns import body, opened
from derive.search.base.numbers import signed_sum

Table = Mapping[tuple[Fraction, ...], Fraction]  # a function's values at some arguments


@dataclass(frozen=True)
class Unknown:
    """A function of a statement. `taken` are the names that its parameters must avoid."""

    name: str
    count: int
    is_sequence: bool
    taken: frozenset[str]

    @property
    def variables(self) -> list[Term]:
        stems = "nmk" if self.is_sequence else "t" if self.count == 1 else "uvw"
        names = stems if self.count <= len(stems) else [f"t_{k + 1}" for k in range(self.count)]
        return [symbol(name) for name in names[: self.count]]

    def given(self, value: Term) -> Term:
        return body([x.value for x in self.variables], value)

    def parameter(self, place: int) -> Term:
        return symbol(fresh(f"{self.name}_c{place}", self.taken))

    def polynomial(self, degree: int) -> Term:
        powers = (combinations_with_replacement(self.variables, k) for k in range(degree + 1))
        monomials = [
            [x if factors.count(x) == 1 else x ** factors.count(x) for x in dict.fromkeys(factors)]
            for group in powers
            for factors in group
        ]
        terms = (multiplied([self.parameter(k), *m]) for k, m in enumerate(monomials))
        return self.given(total(terms))

    def geometric(self, degree: int = 0) -> Term:
        """For a sequence, with a polynomial added. Any other function gets a line."""
        if not self.is_sequence:
            return self.polynomial(1)
        scale, *ratios = (self.parameter(100 + k) for k in range(self.count + 1))
        powers = (ratio**x for ratio, x in zip(ratios, self.variables, strict=True))
        return self.given(opened(self.polynomial(degree))[1] + multiplied([scale, *powers]))

    def shapes(self) -> Iterator[Term]:
        """Values in the function's variables, the simplest first."""
        xs = self.variables
        if self.count == 1:
            yield from _curves(xs[0], self.is_sequence)
            return
        signs = list(product((1, -1), repeat=self.count)) if self.count < 4 else [[1] * self.count]
        for place in range(len(_curves(xs[0], self.is_sequence))):
            for way in signs:
                pairs = list(zip(way, xs, strict=True))
                line = signed_sum([(sign, [x]) for sign, x in pairs])
                parts = [(sign, _curves(x, self.is_sequence)[place]) for sign, x in pairs]
                yield _curves(line, self.is_sequence)[place]
                yield signed_sum([(sign, [part]) for sign, part in parts])
                yield multiplied(part if sign > 0 else 1 / part for sign, part in parts)
        yield from (Min(*xs), Max(*xs), multiplied(x ** Fraction(1, 2 * self.count) for x in xs))

    def through(self, table: Table) -> Iterator[Term]:
        """Bodies with these values: for one argument a broken line, level or not at its ends."""
        rows = sorted(table.items())
        if self.count == 1 and len(rows) > 1:
            (t,), knots = self.variables, [(x, value) for (x,), value in rows]
            slopes = [(v - u) / (b - a) for (a, u), (b, v) in pairwise(knots)]
            for first, last in ((slopes[0], slopes[-1]), (Fraction(0), Fraction(0))):
                x, value = knots[0]
                bends = zip(knots, pairwise([first, *slopes, last]), strict=True)
                hinges = [(b - a, [Max(_shifted(t, x), 0)]) for (x, _), (a, b) in bends]
                line = [(first, [t]), (value - first * x, [])]
                yield self.given(signed_sum([part for part in (*line, *hinges) if part[0]]))
        pieces = [
            (number(value), And(*(Eq(x, a) for x, a in zip(self.variables, at, strict=True))))
            for at, value in rows[1:]
            if value != rows[0][1]
        ]
        yield self.given(Piecewise(*pieces, (number(rows[0][1]) if rows else ZERO, True)))


def _shifted(t: Term, x: Fraction) -> Term:
    return signed_sum([(1, [t]), *[(-x, list[Term]())] * bool(x)])


def _curves(t: Term, whole: bool) -> Sequence[Term]:
    common = [t, t**2, abs(t), Max(t, 0), t**3, 1 / (1 + t**2), t / (1 + abs(t))]
    if whole:
        return [*common, 2**t, 2**-t, (-ONE) ** t, 1 / (1 + abs(t)), floor(t / 2)]
    smooth = [exp(t), exp(-t), sqrt(t), 1 / t, t / (1 + t), log(t), log(1 + t), sqrt(1 + t**2)]
    bounded = [t / sqrt(1 + t**2), 1 / (1 + exp(-t)), t**4]
    return [*common, *smooth, *bounded, floor(t), Piecewise((1, t > 0), (0, True))]
