"""Where to branch when an integer has a fractional value in a model."""

from collections.abc import Iterator
from itertools import combinations

from flint import fmpq, fmpz_mat

from derive.check.meaning.translate import Translation
from derive.check.meaning.values import Value
from derive.check.polynomials.polynomial import Ratio, Raw
from derive.search.algebra.models import Model, value_at
from derive.search.base.plans import all_polynomials


def cuts(translation: Translation, model: Model) -> Iterator[Raw]:
    """Integer polynomials whose value lies strictly between 0 and 1, the bounded ones first."""
    facts, gen = translation.facts, translation.ring.context.gen
    used = {v for poly in all_polynomials(facts) for v in poly.variables}
    values = {v: _near(model[v]) for v in sorted(used & facts.integers)}
    if all(value.q == 1 for value in values.values()):
        return
    differences = [
        gen(v) - gen(w) for v, w in combinations(values, 2) if abs(values[v] - values[w]) < 2
    ]
    for raw in (*_relations(translation, list(values)), *differences, *map(gen, values)):
        if (value := _near(value_at(raw, values))).q != 1:
            yield raw - value.floor()


def _relations(translation: Translation, places: list[int]) -> Iterator[Raw]:
    """Combinations that would be constant if nothing were rounded."""
    ring, atoms = translation.ring, translation.atoms.atoms
    unrounded = [atoms[v].arguments[0] if v in atoms else ring.variable(v) for v in places]
    unrounded.append(ring.number(1))
    common = ring.number(1)
    for value in unrounded:
        common *= Ratio((value * common).bottom, ring.one)
    columns = [(value * common).top.to_dict() for value in unrounded]
    monomials = dict.fromkeys(powers for column in columns for powers in column)
    basis, count = fmpz_mat([[c.get(m, 0) for c in columns] for m in monomials]).nullspace()
    for k in range(count):
        terms = (basis[row, k] * ring.context.gen(v) for row, v in enumerate(places))
        yield sum(terms, ring.one * 0).primitive()[1]


def _near(value: Value) -> fmpq:
    """The value if it is rational, or else a fraction beside it."""
    if isinstance(value, fmpq):
        return value
    return fmpq(value.ball().mid().floor().unique_fmpz()) + fmpq(1, 2)
