"""Sparse linear systems over a field of rational functions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from derive.check.polynomials.polynomial import Ratio
from derive.core.errors import InternalError
from derive.model.chains.exact.field import Field, limit_size, over, size

Form = dict[Hashable, Ratio]  # a sum of unknowns, each with its coefficient
CONSTANT = None  # the key of a form's constant term


def combined(field: Field, parts: Iterable[tuple[Ratio, Mapping[Hashable, Ratio]]]) -> Form:
    """A sum of multiples of forms, without its zeros."""
    found: Form = {}
    for times, form in parts:
        for key, c in form.items():
            found[key] = found[key] + times * c if key in found else times * c
            limit_size(size(found[key]))
    return {key: c for key, c in found.items() if not field.is_zero(c)}


def replaced(field: Field, form: Form, values: Mapping[Hashable, Form]) -> Form:
    return combined(field, ((c, values.get(key, {key: field.one})) for key, c in form.items()))


def known(field: Field, form: Form) -> Ratio:
    """The value of a form that has been solved."""
    if any(key is not CONSTANT for key in form):
        raise InternalError("an unknown is left in the solution of a chain")
    return field.simplest(form.get(CONSTANT, field.zero))


@dataclass(frozen=True)
class Elimination:
    """`values` are in terms of the `free` unknowns and of any others. They meet the equations if
    those that are `left` hold. The `determinant` is right up to its sign.
    """

    values: dict[Hashable, Form]
    free: list[Hashable]
    left: list[Form]
    determinant: Ratio


def eliminated(
    field: Field, equations: Iterable[Form], unknowns: Sequence[Hashable]
) -> Elimination:
    """Solve `equation = 0` for the unknowns in turn, each by the shortest equation that has it."""
    left, steps, free, pivots = [e for e in equations if e], [], [], []
    for unknown in unknowns:
        holding = [e for e in left if unknown in e]
        if not holding:
            free.append(unknown)
            continue
        chosen = min(holding, key=lambda e: (len(e), sum(map(size, e.values()))))
        pivots.append(pivot := chosen[unknown])
        value = {key: -over(c, pivot) for key, c in chosen.items() if key != unknown}
        steps.append((unknown, value))
        changed = (replaced(field, e, {unknown: value}) for e in holding if e is not chosen)
        left = [*(e for e in left if unknown not in e), *filter(None, changed)]
    values: dict[Hashable, Form] = {}
    for unknown, value in reversed(steps):
        values[unknown] = replaced(field, value, values)
    return Elimination(values, free, left, field.product(pivots))
