"""The exact condition on one symbol under which a claim holds."""

import time
from contextlib import suppress
from itertools import permutations, product

from flint import fmpz_poly

from derive.check.goal import unfolded
from derive.check.meaning.evaluate import meets
from derive.check.meaning.translate import Translation, translated
from derive.check.polynomials.algebraic import Undecided, real_roots
from derive.check.polynomials.formula import polynomials
from derive.check.polynomials.polynomial import Poly, Ratio, coefficients
from derive.core.errors import DeriveError
from derive.core.functions import And, Iff, Or, sqrt
from derive.core.operators import INEQUALITIES
from derive.core.statement import Point, Statement, Verdict
from derive.core.term import FALSE, TRUE, Term, apply, symbol
from derive.search.base.numbers import exact_term
from derive.search.base.shapes import depends, inside, ratio_term
from derive.search.base.solving import zero
from derive.search.decide import decide
from derive.search.points.points import sample_points

MAX_THRESHOLDS = 5
MAX_PROOFS = 6
_RELATIONS = (*INEQUALITIES, "!=", "=")


def holds_when(statement: Statement, name: str, seconds: float = 5) -> Term | None:
    """A condition that is proved equivalent to the claim under the assumptions, or None.

    Where the claim is undefined it counts as failing.
    """
    true = apply("entails", statement.claim)
    with suppress(DeriveError):
        observed = _observations(statement, true)
        deadline, tried = time.monotonic() + seconds, 0
        for condition in _candidates(unfolded(statement), name):
            if tried == MAX_PROOFS or time.monotonic() > deadline:
                break
            if all(_agrees(condition, point, truth) for point, truth in observed):
                claim = Statement(Iff(true, condition), statement.assumptions, statement.integers)
                finding = decide(claim, seconds=(deadline - time.monotonic()) / 2)
                if finding.verdict == Verdict.PROVED:
                    return condition
                if finding.verdict == Verdict.REFUTED:
                    observed.append((finding.point, meets(true, finding.point)))
                tried += 1
    return None


def _observations(statement: Statement, true: Term) -> list[tuple[Point, bool]]:
    found = []
    for point in sample_points(statement, 12):
        with suppress(Undecided):
            found.append((point, meets(true, point)))
    return found


def _agrees(condition: Term, point: Point, truth: bool) -> bool:
    with suppress(Undecided):
        return meets(condition, point) == truth
    return True


def _candidates(goal: Statement, name: str) -> list[Term]:
    """Half-lines and points at the thresholds, then stretches between two of them."""
    x, thresholds = symbol(name), _thresholds(goal, name)[:MAX_THRESHOLDS]
    found = [TRUE, FALSE] + [apply(op, x, t) for t in thresholds for op in _RELATIONS]
    for a, b in permutations(thresholds, 2):
        for first, second in product(("<", "<="), repeat=2):
            found.append(And(apply(first, a, x), apply(second, x, b)))
            found.append(Or(apply(first, x, a), apply(second, b, x)))
        found += [And(apply(op, x, a), apply("!=", x, b)) for op in _RELATIONS[:5]]
    return found


def _thresholds(goal: Statement, name: str) -> list[Term]:
    """The values of the symbol at which a factor of the claim, or of a denominator, vanishes."""

    def work(translation: Translation) -> list[Term]:
        formula = translation.holds(goal.claim, True, hopeful=False)
        polys = [_rationalised(translation, poly) for poly in polynomials(formula)]
        factors = (f for poly in polys if poly.variables for f, _ in poly.factors[1])
        found = [t for f in dict.fromkeys(factors) for t in _roots(translation, f, name)]
        return list(dict.fromkeys(found))

    return translated(goal.symbols, goal.integers, work, goal.assumptions)


def _rationalised(translation: Translation, poly: Poly) -> Poly:
    """A polynomial without radicals that vanishes wherever this one does."""
    raw, gen = poly.raw, translation.ring.context.gen
    for v, atom in reversed(translation.atoms.atoms.items()):
        if atom.kind == "root" and isinstance(atom.detail, int) and raw.degrees()[v] > 0:
            raw = raw.resultant(gen(v) ** atom.detail - inside(translation, v).top, v)
    return Poly(raw)


def _roots(translation: Translation, poly: Poly, name: str) -> list[Term]:
    v, one = translation.ring.place(name), translation.ring.one
    if poly.variables == (v,):
        numbers = [c.leading_coefficient() for c in coefficients(poly.raw, v)]
        return [exact_term(root.plain) for root in real_roots(fmpz_poly(numbers))]
    found = []
    with suppress(DeriveError):
        if (value := zero(translation, poly.raw, name)) is not None:
            found.append(ratio_term(translation, value))
        elif poly.degrees[v] == 2 and not depends(translation, set(poly.variables) - {v}, name):
            c, b, a = (Ratio(raw, one) for raw in coefficients(poly.raw, v))
            two = translation.ring.number(2)
            middle = ratio_term(translation, -b * (two * a) ** -1)
            spread = sqrt(ratio_term(translation, (b * (two * a) ** -1) ** 2 - c * a**-1))
            found += [middle - spread, middle + spread]
    return found
