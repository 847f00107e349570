"""Atoms for pi and the circular functions.

An angle is split into its monomials by the addition formulas, so that most identities hold by
normal form and `sin^2 + cos^2 = 1`.
"""

from fractions import Fraction

from derive.check.polynomials.atoms import MAX_ORDER, Atoms
from derive.check.polynomials.formula import NEG, POS, ZERO, Formula, every, sign_of, some
from derive.check.polynomials.polynomial import Ratio, TooLarge

Turn = tuple[Ratio, Ratio]  # the cosine and the sine of an angle
HALF = Fraction(1, 2)
MAX_ANGLES = 8
# The square of the cosine of pi/d.
_SQUARES = {2: Fraction(0), 3: Fraction(1, 4), 4: HALF, 6: Fraction(3, 4)}


class Angles:
    def __init__(self, atoms: Atoms) -> None:
        self.atoms, self.number = atoms, atoms.ring.number

    def pi(self) -> Ratio:
        value = self.atoms.atom("pi", self.number(1))
        self.atoms.facts.assume(self._between(self.number(3), value, self.number(4), POS))
        return value

    def atan(self, u: Ratio) -> Ratio:
        if u.constant in (-1, 0, 1):
            return u * self.pi() * self.number(Fraction(1, 4)) if u.constant else u
        if u.top.leading_coefficient() < 0:
            return -self.atan(-u)
        value, right = self.atoms.atom("atan", u), self.pi() * self.number(HALF)
        alike = (every((sign_of(u, s), sign_of(value, s))) for s in (NEG, ZERO, POS))
        self.atoms.facts.assume(
            self._between(-right, value, right, POS), some((sign_of(u.bottom, ZERO), *alike))
        )
        return value

    def acos(self, u: Ratio) -> Ratio:
        """Where u lies between -1 and 1."""
        if u.constant in (-1, 0, 1):
            return (self.number(1) - u) * self.pi() * self.number(HALF)
        value = self.atoms.atom("acos", u)
        self.atoms.facts.assume(self._between(self.number(0), value, self.pi(), POS | ZERO))
        return value

    def turn(self, u: Ratio) -> Turn:
        result = self.number(1), self.number(0)
        for c, monomial in self.atoms.monomials(u):
            inner = self.atoms.atom_of(monomial)
            if inner and inner.kind == "pi":
                c = (c + 1) % 2 - 1
            if max(abs(c.numerator), c.denominator) > 2 * MAX_ORDER:
                own = _power(self._atomic(monomial * self.number(abs(c))), 1 if c > 0 else -1)
            else:
                own = _power(self._part(monomial, c.denominator), c.numerator)
            result = _times(result, own)
        return result

    def reduced(self, value: Ratio) -> Ratio:
        """The same number, without squares of sines if that is shorter."""
        top = value.top
        for atom in list(self.atoms.atoms.values()):
            if atom.kind == "sin":
                c, s = (self.atoms.atom(kind, *atom.arguments).top for kind in ("cos", "sin"))
                top = top % (s * s + c * c - 1)
        return Ratio.reduced(top, value.bottom) if len(top) < len(value.top) else value

    def _part(self, angle: Ratio, parts: int) -> Turn:
        """Of `angle/parts`."""
        inner = self.atoms.atom_of(angle)
        if inner and inner.kind == "pi" and parts in _SQUARES:
            square = self.number(_SQUARES[parts])
            return self._root(square), self._root(self.number(1) - square)
        known = self._known(angle)
        if known and parts == 1:
            return known[0]
        own = self._atomic(angle * self.number(Fraction(1, parts)))
        if known:
            self.atoms.facts.assume(some((known[1], _equal(_power(own, parts), known[0]))))
        return own

    def _known(self, angle: Ratio) -> tuple[Turn, Formula] | None:
        """For a whole multiple of pi or an inverse function: its turn, and where it has none."""
        one, inner = self.number(1), self.atoms.atom_of(angle)
        if inner and inner.kind in ("atan", "acos"):
            (u,) = inner.arguments
            undefined = sign_of(u.bottom, ZERO)
            if inner.kind == "acos":
                outside = sign_of(one - u * u, NEG)
                return (u, self._root(one - u * u)), some((undefined, outside))
            cosine = self._root(one + u * u) ** -1
            return (cosine, u * cosine), undefined
        if any(atom.kind == "pi" for atom in self.atoms.atoms.values()):
            times = angle * self.pi() ** -1
            if self.atoms.is_integer(times):
                return (self.atoms.parity(times), self.number(0)), False
        return None

    def _atomic(self, angle: Ratio) -> Turn:
        """A new pair is tied to those of the angles that are rational multiples of its own."""
        atoms, earlier = self.atoms, list(self.atoms.atoms.values())
        s, c = (atoms.atom(kind, angle) for kind in ("sin", "cos"))
        if len(atoms.atoms) > len(earlier):
            if sum(atom.kind == "sin" for atom in earlier) >= MAX_ANGLES:
                raise TooLarge(f"a term has more than {MAX_ANGLES} angles")
            one = self.number(1)
            atoms.facts.assume(sign_of(s * s + c * c - one, ZERO))
            for other in (atom.arguments[0] for atom in earlier if atom.kind == "sin"):
                k = (other * angle**-1).constant
                if k and max(abs(k.numerator), k.denominator) <= MAX_ORDER:
                    theirs = _power(self._atomic(other), k.denominator)
                    atoms.facts.assume(_equal(_power((c, s), k.numerator), theirs))
        return c, s

    def _root(self, square: Ratio) -> Ratio:
        return self.atoms.magnitude(square, HALF)

    def _between(self, low: Ratio, value: Ratio, high: Ratio, signs: int) -> Formula:
        return every((sign_of(value - low, signs), sign_of(high - value, signs)))


def _times(a: Turn, b: Turn) -> Turn:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def _power(turn: Turn, times: int) -> Turn:
    """Of a whole multiple of the angle."""
    result = turn[0] ** 0, turn[1] - turn[1]
    for _ in range(abs(times)):
        result = _times(result, turn)
    return result if times > 0 else (result[0], -result[1])


def _equal(a: Turn, b: Turn) -> Formula:
    return every(sign_of(x - y, ZERO) for x, y in zip(a, b, strict=True))
