"""Steps that link a function's values with its derivatives, at the arguments in a goal."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice, product

from derive.check.meaning.calculus import derivative
from derive.core.functions import And, conjuncts, partial
from derive.core.operators import COMPARISONS, INEQUALITIES
from derive.core.proof import MeanValue, Slope
from derive.core.statement import Statement
from derive.core.term import ZERO, Term, substitute, symbol
from derive.core.unknowns import CALLS, has, name_of, places_of
from derive.search.base.shapes import gap, new_name, normal_form, solved, subterms
from derive.search.functions.matching import Universal, normal, present, universals
from derive.search.methods.prover import Prover

T = symbol("@0")  # the variable of a step, until it is taken and gets a name
Chord = tuple[Term, Term, Term]  # a function of T, and two points
MOST_STEPS = 10


def mean_value(goal: Statement, chord: Chord) -> MeanValue:
    name = new_name("xi", goal, *chord)
    return MeanValue(substitute(chord[0], {T.value: symbol(name)}), name, *chord[1:])


def slope(goal: Statement, chord: Chord) -> Slope:
    name = new_name("t", goal, *chord)
    return Slope(substitute(chord[0], {T.value: symbol(name)}), name, *chord[1:])


def _known_slopes(goal: Statement) -> list[Term]:
    """The derivatives of which something is assumed at all points."""
    general = (u for u in universals(goal) if not u.is_smoothness)
    return [call for u in general for call in u.patterns if call.op == "partial"]


def _moved(call: Term, place: int, value: Term) -> Term:
    return Term(call.op, (*call.args[:place], value, *call.args[place + 1 :]), call.value)


def chords(goal: Statement) -> list[Chord]:
    """Between two calls of one function, one argument at a time, if its slope can be bounded."""
    known, ground = _known_slopes(goal), present(goal.claim, *goal.assumptions)

    def is_bounded(call: Term) -> bool:
        own = Counter(places_of(call))
        return any(name_of(k) == name_of(call) and own <= Counter(places_of(k)) for k in known)

    found: list[Chord] = []
    for first, last in combinations(ground, 2) if known else ():
        if first.op == last.op != "entry" and first.value == last.value:
            for place, (a, b) in enumerate(zip(first.args, last.args, strict=False)):
                if a is not b and is_bounded(partial(first, place)):
                    found.append((_moved(first, place, T), a, b))
                first = _moved(first, place, b)
    points = dict.fromkeys(arg for call in ground for arg in call.args)
    for u in universals(goal):  # a hypothesis on the derivative of a whole term
        for whole in filter(_is_derivative, subterms(u.conclusion)) if len(u.names) == 1 else ():
            f = u.at(whole.args[0].args[0], [T])
            found += [(f, a, b) for a, b in combinations(points, 2)]
    return list(dict.fromkeys(found))


def spans(prover: Prover, goal: Statement, chord: Chord, others: list[Chord]) -> bool:
    """Another point is known to lie between its ends, so that two shorter chords say more."""
    f, a, b = chord
    plain = tuple(c for c in goal.assumptions if not has((*CALLS, "forall"), c))
    points = dict.fromkeys(c for g, *ends in others if g is f for c in ends if c not in (a, b))
    claims = (((a < c) & (c < b)) | ((b < c) & (c < a)) for c in points)
    return any(prover.quickly(Statement(claim, plain, goal.integers)) for claim in claims)


def _is_derivative(term: Term) -> bool:
    """It is what `diff` unfolds to."""
    return term.op == "guard" and term.args[0].op == "defined" and term.args[1].op == "soft"


def anchored(goal: Statement) -> Iterator[Chord]:
    """The claim's own gap, as one of its symbols moves to another argument of the same function."""
    if goal.claim.op not in COMPARISONS or not _known_slopes(goal):
        return
    ground, found = present(goal.claim, *goal.assumptions), dict[Chord, None]()
    for own, other in product(present(goal.claim), ground):
        for x, a in zip(own.args, other.args, strict=False):
            if name_of(own) == name_of(other) and x.op == "sym" and x.value not in a.free:
                found[substitute(gap(goal.claim), {x.value: T}), x, a] = None
    yield from islice(found, 4)


def deeper(chord: Chord, step: MeanValue) -> Chord:
    """The slope of the same function, from the mean value's point to the anchor."""
    return derivative(chord[0], T.value), symbol(step.variable), chord[2]


def tangents(goal: Statement) -> list[Chord]:
    """An inequality that holds along a way, and is tight where it starts, bounds a slope there.

    So come the signs of the derivatives of monotone and convex functions, and first-order
    conditions.
    """
    ground = present(goal.claim, *goal.assumptions)
    starts = dict.fromkeys(a for call in ground if call.op == "partial" for a in call.args)
    points = [*dict.fromkeys(arg for call in ground for arg in call.args)][:4]
    found: list[Chord] = []
    for u, a in product(universals(goal), starts):
        plain = not any(u.whole) and not has(("partial",), u.conclusion) and len(u.names) <= 3
        if plain and u.conclusion.op in INEQUALITIES:
            found += _tight(u, a, [b for b in points if b is not a])
    return list(dict.fromkeys(found))


def _tight(general: Universal, a: Term, others: list[Term]) -> Iterator[Chord]:
    """Of three variables the middle one moves; the gap is divided by the way, for its sign."""
    count, whole = len(general.names), gap(general.conclusion)
    if count == 3:
        ways = [(general.at(whole, [a, T, b]) / (b - a), b) for b in others]
    else:
        ways = []
        for values in [[T]] if count == 1 else [[a, T], [T, a]]:
            parts = conjuncts(general.at(And(*general.conditions), values))
            ends = [end for part in parts if (end := solved(part, T.value)) is not None]
            targets = (normal(a + 1), normal(a - 1), *(b for b in ends if b is not a))
            ways += [(general.at(whole, values), b) for b in targets]
    for f, b in ways:
        if normal_form(Statement(general.formula), substitute(f, {T.value: a})) is ZERO:
            yield f, a, b


def curvatures(goal: Statement) -> list[Chord]:
    """A first derivative that can be shown to rise or fall gives the second its sign."""
    found: list[Chord] = []
    for call in [] if _known_slopes(goal) else present(goal.claim):
        if places_of(call) == [0, 0] and len(call.args) == 1:
            (a,), first = call.args, partial(Term("call", (T,), name_of(call)), 0)
            found += [(f, a, normal(a + 1)) for f in (first, -first)]
            found += [(f, a, normal(a - 1)) for f in (first, -first)]
    return found
