"""A counterexample: the point, and both sides there, or the part that has no value."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise, starmap

from derive.check.meaning.evaluate import decided
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import Undefined
from derive.check.polynomials.algebraic import Undecided
from derive.core.errors import DeriveError
from derive.core.functions import And, Eq, constant
from derive.core.statement import Point
from derive.core.term import COMPARISONS, Term, substitute, symbol
from derive.core.unknowns import opened
from derive.report import formulas
from derive.report.numbers import amount, separating, value_at
from derive.report.prose import Prose, listed, say
from derive.report.words.notation import Notation

_SHORT = 25  # the size of a side that is repeated rather than called left or right


def point_of(point: Point, order: Iterable[str] = (), calls: Sequence[Term] = ()) -> Prose:
    """Among many symbols, those with the same value share an equation."""
    every = dict.fromkeys([*(name for name in order if name in point), *sorted(point)])
    names = [name for name in every if point[name].op != "body"]
    bodies = [_defining(name, point[name], calls) for name in every if name not in names]
    rows: dict[object, list[Term]] = {}
    for name in names:
        rows.setdefault(point[name] if len(names) > 8 else name, [point[name]]).insert(
            -1, symbol(name)
        )
    numbers = (
        And(*starmap(Eq, pairwise(row)))
        if len(row) <= 5
        else say("each of {} equal to {}", listed(row[:-1], ", "), row[-1])
        for row in rows.values()
    )
    return listed([*bodies, *numbers])


def _defining(name: str, body: Term, calls: Iterable[Term]) -> Term:
    variables, value = opened(body)
    op = "entry" if any(c.op == "entry" and c.value == name for c in calls) else "call"
    return Eq(Term(op, tuple(map(symbol, variables)), name), value)


def _measured(side: Term) -> Term:
    """The quantity in `abs(quantity - number)`, or else the side itself."""
    gap = formulas.shown(side.args[0]) if side.op == "abs" else side
    near = gap is not side and gap.op == "+" and len(gap.args) == 2
    return gap.args[0] if near and constant(gap.args[1]) is not None else side


def values_in(claim: Term) -> Prose:
    """`: W is 3/2 and L is about 1.41`, for a few short sides that are not plain numbers."""
    sides = (
        s for t in formulas.visible(claim) if t.op in COMPARISONS and t.op != "=" for s in t.args
    )
    wanted = [side for side in dict.fromkeys(map(_measured, sides)) if constant(side) is None]
    short = [side for side in wanted if formulas.size(side) <= _SHORT or len(wanted) == 1]
    values = {}
    for side in short[: 6 if len(wanted) <= 6 else 3]:
        with suppress(DeriveError, OverflowError):
            values[side] = value_at(side, {})
    digits = max((separating(a, b) for (a, _), (b, _) in pairwise(values.values())), default=6)
    clauses = [
        say(
            "{} is {}",
            side if formulas.size(side) <= _SHORT else "the expression",
            amount(*value, digits),
        )
        for side, value in values.items()
    ]
    lead = ": " if len(values) == len(wanted) else ". For instance, "
    return [lead, *listed(clauses)] if clauses else []


def failure(claim: Term, point: Point, notation: Notation, in_sight: bool) -> Prose:
    """What goes wrong at the point, as a clause. Empty if evaluation alone cannot tell.

    If the claim is not `in_sight` of the reader, a short one is repeated.
    """
    try:
        _truth(claim, point)
        return _why(claim, point, in_sight or formulas.size(claim) > _SHORT)
    except Undefined as error:
        part = notation.folded(error.term)
        if part.is_formula:
            return say("the claim is undefined, because the condition {} fails", part)
        if formulas.size(part) > 80:
            return say("the claim is undefined ({})", error.cause)
        return say("the term {} is undefined ({})", part, error.cause)
    except (Undecided, OverflowError):
        return []


def _truth(formula: Term, point: Point) -> bool:
    return _decided(unfold(formula), tuple(point.items()))


@lru_cache(maxsize=256)
def _decided(formula: Term, point: tuple[tuple[str, Term], ...]) -> bool:
    return decided(dict(point), lambda evaluation: evaluation.truth(formula))


def _why(formula: Term, point: Point, whole: bool) -> Prose:
    """The comparisons that give a defined formula its truth value."""
    formula = formulas.shown(formula)
    op, args, truth = formula.op, formula.args, _truth(formula, point)
    if op in COMPARISONS:
        return _sides(formula, point, truth, whole)
    if op == "name":
        values = dict(zip(formula.value.parameters, args[1:], strict=True))
        if truth:
            return say("{} holds", formula)
        return say("{} fails, as {}", formula, _why(substitute(args[0], values), point, False))
    if op == "->":
        return _why(args[1] if _truth(args[0], point) else args[0], point, False)
    if op in ("and", "or") and truth == (op == "or"):
        return _why(next(a for a in args if _truth(a, point) == truth), point, False)
    if op == "<->" and not truth:
        true, false = args if _truth(args[0], point) else args[::-1]
        side = "left" if true is args[0] else "right"
        holding = say("the condition {}", true)
        if formulas.size(true) > _SHORT:
            holding = say(f"the {side} side of the equivalence")
        return say("{} holds, but {}", holding, _why(false, point, False))
    if op in ("and", "or", "not") and len(args) <= 4:
        return listed((_why(a, point, False) for a in args), "; and ", "; ")
    subject = formula if formulas.size(formula) < 2 * _SHORT else "the condition"
    return say("{} " + ("holds" if truth else "fails"), subject)


def _sides(comparison: Term, point: Point, truth: bool, whole: bool) -> Prose:
    (a, a_exact), (b, b_exact) = (value_at(side, point) for side in comparison.args)
    digits = separating(a, b)
    left, right = amount(a, a_exact, digits), amount(b, b_exact, digits)
    verb = "holds" if truth else "fails"
    quantity = _measured(comparison.args[0])
    if quantity is not comparison.args[0] and formulas.size(comparison) <= 3 * _SHORT:
        value = amount(*value_at(quantity, point))
        return say(f"the value of {{}} is {{}}, so {{}} {verb}", quantity, value, comparison)
    if whole:
        return say("the left side is {} and the right side is {}", left, right)
    noun = "equation" if comparison.op == "=" else "inequality"
    if all(side.op in ("sym", "num") for side in comparison.args):
        return say(f"the {noun} {{}} {verb}", comparison)
    if formulas.size(comparison) > 3 * _SHORT:
        return say(f"one comparison {verb}, with left side {{}} and right side {{}}", left, right)
    text = f"the {noun} {{}} {verb}, with left side {{}} and right side {{}}"
    return say(text, comparison, left, right)
