"""Formulas about the signs of polynomials, with negation pushed to the leaves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.operators import COMPARISONS, OPERATORS

# A set of signs is a bit mask.
NEG, ZERO, POS = 1, 2, 4
ANY = NEG | ZERO | POS
SIGNS = {op: sum((NEG, ZERO, POS)[s + 1] for s in OPERATORS[op].signs) for op in COMPARISONS}
RELATIONS = {mask: relation for relation, mask in SIGNS.items()}


@cache
def flipped(signs: int) -> int:
    return (signs & ZERO) | (POS if signs & NEG else 0) | (NEG if signs & POS else 0)


@cache
def multiplied(a: int, b: int) -> int:
    return (b if a & POS else 0) | (flipped(b) if a & NEG else 0) | (a & ZERO)


@cache
def raised(signs: int, power: int) -> int:
    """The signs of a positive power."""
    return signs if power % 2 else (signs & ZERO) | (POS if signs & (NEG | POS) else 0)


@cache
def added(a: int, b: int) -> int:
    if ZERO in (a, b):
        return b if a == ZERO else a
    both = a | b
    return ANY if both & NEG and both & POS else (both & ~ZERO) | (a & b & ZERO)


class Sign(NamedTuple):
    """The product of the factors, each to its positive power, has one of the signs."""

    factors: tuple[tuple[Poly, int], ...]
    signs: int


class _Joined:
    __slots__ = ("_hash", "parts")

    def __init__(self, parts: tuple[Formula, ...]) -> None:
        self.parts, self._hash = parts, hash(parts)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._hash == other._hash and self.parts == other.parts


class All(_Joined):
    """Every part holds."""

    __slots__ = ()


class Some(_Joined):
    """At least one part holds."""

    __slots__ = ()


Formula = bool | Sign | All | Some


def sign_of(value: Ratio | Raw, signs: int) -> Sign:
    """For a ratio this means what it says only where the denominator is not zero."""
    polys = value.key if isinstance(value, Ratio) else (Poly(value),)
    return Sign(tuple([(poly, 1) for poly in polys if not poly.raw.is_one()]), signs)


def every(parts: Iterable[Formula]) -> Formula:
    return _joined(All, parts, True)


def some(parts: Iterable[Formula]) -> Formula:
    return _joined(Some, parts, False)


def _joined(kind: type[All] | type[Some], parts: Iterable[Formula], neutral: bool) -> Formula:
    """Flatten, and merge conditions on the same product."""
    kept: dict[object, Formula] = {}
    absorbing = 0 if neutral else ANY
    for part in parts:
        if part is neutral:
            continue
        for piece in part.parts if type(part) is kind else (part,):
            if type(piece) is Sign:
                if type(earlier := kept.get(piece.factors)) is Sign:
                    signs = piece.signs & earlier.signs if neutral else piece.signs | earlier.signs
                    piece = Sign(piece.factors, signs)
                if piece.signs == absorbing:
                    return not neutral
                kept[piece.factors] = piece
            elif type(piece) is not bool:
                kept[piece] = piece
            elif piece != neutral:
                return piece
    return kind(tuple(kept.values())) if len(kept) > 1 else kept.popitem()[1] if kept else neutral


def negation(formula: Formula) -> Formula:
    if isinstance(formula, bool):
        return not formula
    if isinstance(formula, Sign):
        return Sign(formula.factors, ANY ^ formula.signs)
    return (some if isinstance(formula, All) else every)(map(negation, formula.parts))


def leaves(formula: Formula) -> Iterator[Sign]:
    if isinstance(formula, Sign):
        yield formula
    elif not isinstance(formula, bool):
        for part in formula.parts:
            yield from leaves(part)


def mapped(formula: Formula, image: Callable[[Sign], Sign]) -> Formula:
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Sign):
        return image(formula)
    return type(formula)(tuple(mapped(part, image) for part in formula.parts))


def polynomials(formula: Formula) -> Iterator[Poly]:
    return (poly for leaf in leaves(formula) for poly, _ in leaf.factors)


def satisfied(formula: Formula, sign: Callable[[Poly], int]) -> bool:
    """Whether the formula holds, given the one sign that each polynomial has."""
    if isinstance(formula, bool):
        return formula
    if not isinstance(formula, Sign):
        join = all if isinstance(formula, All) else any
        return join(satisfied(part, sign) for part in formula.parts)
    product = POS
    for poly, power in formula.factors:
        product = multiplied(product, raised(sign(poly), power))
    return bool(product & formula.signs)
