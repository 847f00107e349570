"""A derivative's sign plus an end value: the function rises as it leaves an anchor."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from derive.check.meaning.calculus import derivative
from derive.check.meaning.translate import Translation, translated
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.polynomial import Poly, Ratio, Raw
from derive.core.errors import DeriveError
from derive.core.functions import Eq
from derive.core.operators import INEQUALITIES
from derive.core.proof import Cases, Lemma, Monotone, Proof, Put
from derive.core.statement import Statement
from derive.core.term import ONE, ZERO, Term, substitute, symbol
from derive.search.base.shapes import (
    atom_places,
    bounds,
    depends,
    gap,
    generic,
    grouped,
    is_transcendental,
    new_name,
    normal_form,
    plain_assumptions,
    ratio_term,
    subterms,
)
from derive.search.base.solving import zeros
from derive.search.methods.prover import Attempt, Prover


def monotone(prover: Prover, goal: Statement, depth: int) -> Proof | None:
    if not depth or goal.claim.op not in INEQUALITIES:
        return None
    terms = subterms(goal.claim)
    names = frozenset().union(*(t.free for t in terms if is_transcendental(t)))
    if not names or any(t.op in ("limit", "root") for t in terms):
        return None
    found = sorted(_promising(prover, goal, sorted(names)), key=lambda c: _difficulty(goal, *c))
    for f, x, anchor in found[: 2 * prover.effort.depth]:
        if proof := prover.guess(partial(_from_anchor, prover, goal, f, x, anchor, depth)):
            return proof
    return None if found else _on_each_side(prover, goal, names, depth)


def _on_each_side(
    prover: Prover, goal: Statement, names: frozenset[str], depth: int
) -> Proof | None:
    """A point that is left out is often where a numerator and its divisor change sign."""
    for a, b in (f.args for f in goal.assumptions if f.op == "!=" and f.free <= names):
        if (a < b) not in goal.assumptions and (a > b) not in goal.assumptions:
            step, rest = Cases((a < b, a > b)), lambda sub: monotone(prover, sub, depth)
            return prover.guess(partial(prover.apply, goal, step, prover.quickly, rest))
    return None


def _difficulty(goal: Statement, f: Term, x: Term, anchor: Term) -> int:
    """A slope that is algebraic, and a simple anchor, make the shortest proofs."""
    slope = derivative(f, x.value, right=True)
    with suppress(DeriveError):
        slope = normal_form(goal, slope)
    factors = slope.args[0] if slope.op == "/" else slope
    sums = [t for t in subterms(factors) if t.op == "+"]
    hard = [t for t in subterms(*sums) if is_transcendental(t) and x.value in t.free]
    binomial = all(len(t.args) == 2 for t in sums)  # its sign is that of one comparison
    return (5 if binomial else 20) * len(hard) + 3 * len(subterms(anchor)) + len(subterms(f))


def _from_anchor(
    prover: Prover, goal: Statement, f: Term, x: Term, anchor: Term, depth: int
) -> Proof | None:
    t, inner = symbol(new_name("t", goal, f)), prover.at_depth(depth - 1)
    moving, start = substitute(f, {x.value: t}), substitute(f, {x.value: anchor})

    def finish(sub: Statement) -> Proof | None:
        lemmas = Lemma(start > 0), Lemma(start >= 0)
        proofs = (prover.apply(sub, step, inner, prover.at_depth(0)) for step in lemmas)
        return prover.algebra(sub, 0.2, solver=False) or next(filter(None, proofs), None)

    def away(g: Term, low: Term, high: Term) -> Attempt:
        options = (True, False) if goal.claim.op in ("<", ">") else (False,)

        def attempt(sub: Statement) -> Proof | None:
            sides = prover.at_depth(0), inner, finish
            proofs = (
                prover.apply(sub, Monotone(g, t.value, low, high, s), *sides) for s in options
            )
            return prover.quickly(sub) or next(filter(None, proofs), None)

        return attempt

    def there(sub: Statement) -> Proof | None:
        return prover.quickly(sub) or prover.apply(sub, Put(x.value, anchor), inner)

    step = Cases((x > anchor, x < anchor, Eq(x, anchor)))
    above, below = away(moving, anchor, x), away(-moving, x, anchor)
    return prover.apply(goal, step, prover.at_depth(0), above, below, there)


def _promising(
    prover: Prover, goal: Statement, names: list[str]
) -> Iterator[tuple[Term, Term, Term]]:
    """Functions, variables and anchors that pass a test in floating point."""
    import numpy as np

    from derive.search.points.floats import Array, Floats
    from derive.search.points.screening import Screen, faces

    screen = Screen(goal, next(faces(goal)), prover.budget)
    rows = screen.feasible(120)
    tame = (np.abs(np.log(np.abs(rows) + (rows == 0))) < 5).all(axis=1)
    sample = screen.floats(rows[tame] if tame.sum() > 10 else rows)
    if not sample.count or (sample(goal.claim) < -1e-7).any():
        return

    def never_negative(values: Array, scale: Array | float) -> bool:
        known = np.isfinite(values)
        return bool(known.mean() > 0.7 and not (values < -1e-7 * (1 + np.abs(scale)))[known].any())

    def at(x: str, place: Array) -> Floats:
        return Floats({**sample.points, x: place}, sample.count)

    for name in names:
        for f, flats in _functions(goal, name):
            f = f if never_negative(sample(f), 0) else -f
            finite = np.isfinite(sample(gap(goal.claim)))
            if not never_negative(sample(f), 0) or np.isnan(sample(f))[finite].mean() > 0.01:
                continue
            slope, here = derivative(f, name, right=True), sample.points[name]
            others = [symbol(other) for other in goal.symbols if other != name]
            for anchor in dict.fromkeys([*flats, *bounds(goal, name), ZERO, ONE, *others]):
                prover.budget.spend(150)
                there = sample(unfold(anchor))
                with np.errstate(all="ignore"):
                    places = (there + part * (here - there) for part in (0.02, 0.3, 0.7, 0.98))
                    slopes = (np.sign(here - there) * at(name, place)(slope) for place in places)
                    good = never_negative(at(name, there)(f), sample(f))
                    good = good and all(never_negative(s, 0) for s in slopes)
                if good:
                    yield f, symbol(name), unfold(anchor)


def _functions(goal: Statement, x: str) -> list[tuple[Term, list[Term]]]:
    """Functions with the sign of the claim's gap, each with the zeros of its derivative."""

    def work(translation: Translation) -> list[tuple[Term, list[Term]]]:
        whole = gap(goal.claim)
        value, found = generic(translation, whole), []
        if (
            value is not None
            and not value.top.is_zero()
            and all(t.op != "sum" for t in whole.walk())
        ):
            for factor, _ in Poly(value.top).factors[1]:
                found += [ratio_term(translation, f) for f in _isolated(translation, factor.raw, x)]
        functions = dict.fromkeys([*found[:1], whole, *found[1:4]])
        return [(f, list(zeros(translation, derivative(f, x), x))) for f in functions]

    return translated(goal.symbols, goal.integers, work, plain_assumptions(goal))


def _varying(translation: Translation, raw: Raw, kind: str, x: str) -> list[int]:
    return [v for v in atom_places(translation, raw, kind) if depends(translation, [v], x)]


def _isolated(translation: Translation, raw: Raw, x: str) -> Iterator[Ratio]:
    """Divide by a logarithm's coefficient or by an exponential, so that a derivative loses it."""
    logs, exps = (_varying(translation, raw, kind, x) for kind in ("log", "exp"))
    for v in logs:
        if raw.degrees()[v] == 1:
            yield Ratio.reduced(raw, raw.derivative(v))
    if logs or exps:
        yield Ratio(raw, translation.ring.one)
    for key, coefficient in grouped(raw, exps).items() if exps else ():
        for v, k in zip(exps, key, strict=True):
            coefficient *= translation.ring.context.gen(v) ** k
        yield Ratio.reduced(raw, coefficient)
