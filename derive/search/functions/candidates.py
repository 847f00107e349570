"""Which bodies are worth trying for a goal's functions, and in what order."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, count, islice, product, zip_longest

from derive.check.functions.bodies import with_bodies
from derive.check.replay import ELUSIVE
from derive.core.functions import And, constant, defined
from derive.core.statement import Point, Statement
from derive.core.term import Term, fresh, number, rewrite, substitute, symbol
from derive.core.unknowns import CALLS, calls, functions, has, name_of
from derive.search.base.numbers import signed_sum
from derive.search.base.shapes import subterms
from derive.search.functions.grounding import Grounding
from derive.search.functions.library import Unknown
from derive.search.functions.matching import Universal, normal, universals
from derive.search.methods.prover import Prover
from derive.search.points.points import points

Explore = Callable[[Statement], Point | None]  # a counterexample, or else any point
_MOVES = [(a, Fraction(b)) for b in (1, -1, "1/2", "-1/2") for a in (0, 1, -1)]
_SAMPLES = 300


@dataclass(frozen=True)
class Candidate:
    """Bodies, and values for some symbols. `conditions` are on the bodies' parameters."""

    values: Mapping[str, Term]
    conditions: tuple[Term, ...] = field(default=())


def candidates(
    prover: Prover, goal: Statement, given: Point, explore: Explore
) -> Iterator[Candidate]:
    """`given` are bodies and numbers that are to be kept."""
    taken = frozenset(goal.symbols)
    found = {name_of(call): call for call in calls(goal.claim, *goal.assumptions)}
    unknowns = [
        Unknown(name, len(call.args), call.op == "entry", taken)
        for name, call in sorted(found.items())
        if name not in given
    ]
    if not unknowns:
        yield Candidate(given)
        yield from (Candidate({**point, **given}) for point in _varied(prover, goal))
        return

    def polynomials(degree: int) -> Candidate:
        return Candidate({f.name: f.polynomial(degree) for f in unknowns})

    first = [polynomials(1), polynomials(2), polynomials(0)]
    if any(f.is_sequence for f in unknowns):
        first.insert(1, Candidate({f.name: f.geometric() for f in unknowns}))
        first.append(Candidate({f.name: f.geometric(1) for f in unknowns}))
    rest = zip_longest(_shaped(goal, unknowns, given), _fitted(prover, goal, unknowns, explore))
    mixed = filter(None, chain.from_iterable(rest))
    for each in chain(first, islice(mixed, 3), [polynomials(3)], mixed):
        yield replace(each, values={**each.values, **given})


def _varied(prover: Prover, goal: Statement) -> Iterator[Point]:
    """Points of several sizes and signs, for assumptions that only a proof can show to hold."""
    plain = tuple(a for a in goal.assumptions if not has(ELUSIVE, a))
    every = And(*(defined(symbol(name)) for name in goal.symbols))
    if has(("limit", "integral"), *goal.assumptions):
        for point in list(islice(points(Statement(every, plain, goal.integers), prover.budget), 9)):
            yield from (point, {name: normal(-value) for name, value in point.items()})


def _shaped(goal: Statement, unknowns: list[Unknown], given: Point) -> Iterator[Candidate]:
    """Bodies from the library that pass the quantified assumptions in floating point."""
    closed = [u for u in universals(goal) if u.formula in goal.assumptions and not u.formula.free]
    lists = [
        list(islice(_fitting(f, [u for u in closed if functions(u.formula) == [f.name]]), 24))
        for f in unknowns
    ]
    places = sorted(islice(product(*(range(len(own)) for own in lists)), 5_000), key=sum)
    for place in places:
        chosen = [own[k] for own, k in zip(lists, place, strict=True)]
        plain = {f.name: fixed for f, (fixed, _) in zip(unknowns, chosen, strict=True)}
        if not _pass(closed, {**plain, **given}):
            continue
        loose = {name: value for _, free in chosen for name, value in free.values.items()}
        if any(len(functions(u.formula)) > 1 or u.conclusion.op == "=" for u in closed):
            yield Candidate(plain)
        else:
            yield Candidate(loose, tuple(c for _, free in chosen for c in free.conditions))


def _fitting(f: Unknown, own: list[Universal]) -> Iterator[tuple[Term, Candidate]]:
    """Each shape, moved so that it fits; and the same, with the freedom that it seems to have."""
    for shape in dict.fromkeys(f.shapes()):

        def moved(a: Fraction | int, b: Fraction, shape: Term = shape) -> Term:
            return f.given(signed_sum([*[(a, list[Term]())] * bool(a), (b, [shape])]))

        def fits(a: Fraction | int, b: Fraction) -> bool:
            return _pass(own, {f.name: moved(a, b)})

        for sign in (1, -1):
            for a, b in islice(((a, b) for a, b in _MOVES if b * sign > 0 and fits(a, b)), 1):
                level, scale = f.parameter(0), f.parameter(1)
                down, up = fits(a - 50, b), fits(a + 50, b)
                less, more = fits(a, b / 50), fits(a, b * 50)
                conditions = [level >= a] * (not down) + [level <= a] * (not up)
                conditions.append(sign * scale > 0 if less else sign * scale >= abs(b))
                conditions += [sign * scale <= abs(b)] * (not more)
                free = {f.name: f.given(level + scale * shape)}
                yield moved(a, b), Candidate(free, tuple(conditions))


def _pass(general: list[Universal], bodies: Mapping[str, Term]) -> bool:
    import numpy as np

    from derive.search.points.floats import Floats

    random = np.random.default_rng(0)
    for u in general:
        columns = random.normal(size=(len(u.names), _SAMPLES)) * np.geomspace(0.1, 8, _SAMPLES)
        columns[:, ::2] = np.abs(columns[:, ::2])
        columns[:, ::5] = np.round(columns[:, ::5])
        point = {
            x: np.round(column) if whole else column
            for x, whole, column in zip(u.variables, u.whole, columns, strict=True)
        }
        if (Floats(point, _SAMPLES)(with_bodies(u.matrix, bodies)) < 0).any():
            return False
    return True


def _fitted(
    prover: Prover, goal: Statement, unknowns: list[Unknown], explore: Explore
) -> Iterator[Candidate]:
    """Take each call for a number, find values that break the claim, and join them up."""
    grounding = Grounding(prover, goal)
    ground = grounding.script(grounding.likely()).goal
    formulas = [f for f in (ground.claim, *ground.assumptions) if not has(("forall",), f)]
    if has(("forall",), ground.claim):
        return
    arguments: dict[str, Term] = {}
    for k in count():
        call = next((t for t in subterms(*formulas) if t.op in CALLS), None)
        if call is None:
            break
        arguments[name := fresh(f"v_{k}", set(goal.symbols))] = call
        formulas = [rewrite(formula, call, symbol(name)) for formula in formulas]
    point = (
        None
        if has(CALLS, *formulas)
        else explore(Statement(formulas[0], tuple(formulas[1:]), goal.integers))
    )
    if point is None:
        return
    tables: dict[str, dict[tuple[Fraction, ...], Fraction]] = {f.name: {} for f in unknowns}
    for name, call in arguments.items():
        *at, value = (constant(substitute(t, point)) for t in (*call.args, symbol(name)))
        if call.op != "partial" and value is not None and None not in at:
            tables.get(call.value, {})[tuple(a or Fraction(0) for a in at)] = value
    numbers = {name: point.get(name, number(1)) for name in goal.symbols}
    sizes = {f.name: sum(name_of(c) == f.name for c in arguments.values()) for f in unknowns}
    options = {f.name: list(f.through(tables[f.name])) for f in unknowns}
    for k in range(max(map(len, options.values()))):
        yield Candidate({name: own[k % len(own)] for name, own in options.items()} | numbers)
    yield Candidate(
        {f.name: f.polynomial(min(sizes[f.name], 7) // f.count + 1) for f in unknowns} | numbers
    )
