"""Factored forms of rational functions, on FLINT: SymPy's own take many times as long."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy
from flint import fmpz_mpoly, fmpz_mpoly_ctx
from sympy import Expr

from derive.check.polynomials.polynomial import Poly, coefficients
from derive.convert.sympy_bridge import from_sympy
from derive.core.errors import written
from derive.core.operators import OPERATORS, TURNED
from derive.core.term import FALSE, TRUE, Term, apply

MAX_GROUPED = 60  # terms of a polynomial that is searched for a shorter form

# A coefficient times powers of sums, each a list of the same kind; an int stands for a variable.
Product = tuple[int, list[tuple["int | list[Product]", int]]]
Powers = list[tuple[fmpz_mpoly, int]]
SignOf = Callable[[Expr], int]  # 1 or -1 for a factor that is known to have that sign, or else 0


@lru_cache(maxsize=4096)
def factors(expr: Expr) -> tuple[Expr, tuple[tuple[Expr, int], ...]]:
    """A rational number, and irreducible polynomials with their powers, whose product is `expr`.

    A radical or a function counts as one more variable. Dividing by zero gives `(nan, ())`.
    """
    content, powers, atoms = _factored(expr)
    return content, tuple((_expression(_expanded(f), atoms), n) for f, n in powers)


def tidy(expr: Expr) -> Term:
    """The expression as a term: factored, and with each long factor grouped to be short."""
    content, powers, atoms = _factored(expr)
    grouping = _Grouping(atoms)
    content, powers = grouping.oriented(content, powers)
    product = sympy.Mul(*(_expression(grouping.sum(f)[1], atoms) ** n for f, n in powers))
    return from_sympy(scaled(content, product))


def degree(polynomial: Expr, x: Expr) -> int:
    """In one of its symbols. That of 0 is 0."""
    _, powers, atoms = _factored(polynomial)
    return sum(int(f.degrees()[atoms.index(x)]) * n for f, n in powers) if x in atoms else 0


def scaled(content: Expr, product: Expr) -> Expr:
    """A number times an expression, without multiplying a bracket out as SymPy would."""
    if product.is_Add and abs(content) != 1:
        return sympy.Mul(content, product, evaluate=False)
    return content * product


def square_part(expr: Expr, sign_of: SignOf = lambda factor: 1) -> tuple[Expr, Expr]:
    """`outside` and `inside` with `expr = outside^2 * inside`.

    A factor comes out times its sign, and one whose sign is not known stays inside.
    """
    content, powers = factors(expr)
    outside, surd = sympy.sqrt(abs(content)).as_coeff_Mul()
    inside = sympy.sign(content) * surd**2
    for factor, power in powers:
        half = int(power / 2)
        sign = sign_of(factor) if half else 0
        outside *= (sign * factor) ** half if sign else 1
        inside *= factor ** (power - 2 * half if sign else power)
    return outside, inside


def unsettled(expr: Expr, sign_of: SignOf) -> tuple[Expr, list[tuple[Expr, int]]]:
    """The factors whose signs are not known, with their powers, after the sign of all the rest."""
    content, powers = factors(expr)
    signs = [sign_of(factor) for factor, _ in powers]
    pairs = list(zip(signs, powers, strict=True))
    known = sympy.Mul(sympy.sign(content), *(sign ** abs(n) for sign, (_, n) in pairs if sign))
    return known, [pair for sign, pair in pairs if not sign]


def comparison(expr: Expr, relation: str, sign_of: SignOf) -> Term:
    """`expr` compared with 0, without the factors whose sign is known."""
    sign, powers = unsettled(expr, sign_of)
    if sign is sympy.nan:
        return FALSE
    if not powers:
        return decided(sign, relation)
    rest = sympy.Mul(*(f ** ((2 - n % 2) * (1 if n > 0 else -1)) for f, n in powers))
    relation = relation if sign > 0 else TURNED[relation]
    below = -sympy.Add(*(p for p in rest.args if rest.is_Add and p.could_extract_minus_sign()))
    sides = tidy(rest + below), tidy(below)
    if below != 0 and relation.startswith(">"):
        return apply(TURNED[relation], *sides[::-1])
    return apply(relation, *sides)


def decided(number: Expr, relation: str) -> Term:
    """A rational number compared with 0."""
    return TRUE if (number.p > 0) - (number.p < 0) in OPERATORS[relation].signs else FALSE


def irreducible(poly: fmpz_mpoly) -> tuple[int, Powers]:
    """The constant and the irreducible factors of a polynomial, however long its coefficients."""
    content, powers = Poly(poly).factors
    return content, [(factor.raw, power) for factor, power in powers]


@lru_cache(maxsize=4096)
def _factored(expr: Expr) -> tuple[Expr, Powers, list[Expr]]:
    atoms = sorted(_atoms(expr), key=sympy.default_sort_key)
    ring = fmpz_mpoly_ctx.get(("x", len(atoms) + 1), "lex")
    one = ring.constant(1)
    done = {atom: (ring.gen(k), one) for k, atom in enumerate(atoms)}

    def ratio(e: Expr) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        if e in done:
            return done[e]
        if e.is_Rational:
            return one * e.p, one * e.q
        top, bottom = ratio(e.args[0])
        if e.is_Pow:
            top, bottom = (top, bottom) if e.exp > 0 else (bottom, top)
            top, bottom = top ** abs(int(e.exp)), bottom ** abs(int(e.exp))
        for p, q in () if e.is_Pow else map(ratio, e.args[1:]):
            top, bottom = top * q + p * bottom if e.is_Add else top * p, bottom * q
        if bottom.is_zero():
            raise ZeroDivisionError
        common = top.gcd(bottom)
        return done.setdefault(e, (top / common, bottom / common))

    if sympy.zoo in atoms or sympy.nan in atoms:
        return sympy.nan, [], atoms
    try:
        (p, above), (q, below) = map(irreducible, ratio(expr))
    except ZeroDivisionError:
        return sympy.nan, [], atoms
    powers = [(f, int(n)) for f, n in above] + [(f, -int(n)) for f, n in below]
    return sympy.Rational(int(p), int(q)), powers, atoms


def _atoms(expr: Expr) -> set[Expr]:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return set().union(*map(_atoms, expr.args))
    return set() if expr.is_Rational else {expr}


def _expanded(poly: fmpz_mpoly) -> list[Product]:
    return [(int(c), [(k, int(n)) for k, n in enumerate(m) if n]) for m, c in poly.terms()]


def _expression(parts: Sequence[Product], atoms: Sequence[Expr]) -> Expr:
    def base(part: int | list[Product]) -> Expr:
        return atoms[part] if isinstance(part, int) else _expression(part, atoms)

    return sympy.Add(*(sympy.Mul(c, *(base(f) ** n for f, n in powers)) for c, powers in parts))


class _Grouping:
    """The form with the fewest symbols, among those that collect one variable at a time."""

    def __init__(self, atoms: Sequence[Expr]) -> None:
        self._best: dict[str, tuple[int, list[Product]]] = {}
        self._typical = [*(16 if written(atom).startswith("mu") else 1 for atom in atoms), 0]

    def oriented(self, content: Expr, powers: Powers) -> tuple[Expr, Powers]:
        """The same product, with each factor positive when service is fast. It is for looks."""
        signs = [-1 if f(*self._typical) < 0 else 1 for f, _ in powers]
        pairs = list(zip(signs, powers, strict=True))
        flips = sum(n for sign, (_, n) in pairs if sign < 0)
        return -content if flips % 2 else content, [(f * sign, n) for sign, (f, n) in pairs]

    def sum(self, poly: fmpz_mpoly) -> tuple[int, list[Product]]:
        key = str(poly)
        if key not in self._best:
            flat = _expanded(poly)
            options = [(sum(len(powers) + (abs(c) != 1) or 1 for c, powers in flat), flat)]
            if 2 < len(flat) <= MAX_GROUPED:
                options += [self._collected(poly, k) for k, n in enumerate(poly.degrees()) if n > 0]
            self._best[key] = min(options, key=lambda option: option[0])
        return self._best[key]

    def _collected(self, poly: fmpz_mpoly, variable: int) -> tuple[int, list[Product]]:
        cost, parts = 0, list[Product]()
        for degree, coefficient in enumerate(coefficients(poly, variable)):
            if not coefficient.is_zero():
                content, powers = self.oriented(*irreducible(coefficient))
                inner = [(self.sum(f), int(n)) for f, n in powers]
                cost += sum(size for (size, _), _ in inner) + (degree > 0) + (abs(content) != 1)
                cost += not powers and not degree
                parts.append((int(content), [(variable, degree), *((f, n) for (_, f), n in inner)]))
        return cost, parts
