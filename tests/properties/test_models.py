"""No verdict on a derived quantity contradicts brute force. `open` contradicts nothing."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from derive import And, Eq, InputError, Ne, Paper, defined, prove, verify

from .models import MODELS

SEEDS = 3
VALUES = [Fraction(text) for text in ("1/4", "1/2", "1", "1", "3/2", "2", "3", "4")]
GRID = list(product(VALUES, VALUES, range(5)))
STANDING = {
    "nothing": lambda a, b: None,
    "a < b": lambda a, b: a < b,
    "a > 1": lambda a, b: a > 1,
    "b <= 1": lambda a, b: b <= 1,
}
TRUE = {"proved", "checked", "open"}
FALSE = {"refuted", "checked", "open"}
EMPTY = {"vacuous", "open"}
SECONDS = 1


def solved(model, point):
    """Bounds that hold the quantity strictly, or None if the model has no such quantity."""
    found = model.solve(*map(float, point))
    if found is None:
        return None
    low, high = (Fraction(round(value * 10**4), 10**4) for value in (min(found), max(found)))
    return low - Fraction(1, 1000), high + Fraction(1, 1000)


def cases(term, symbols, point, bounds):
    """Each way to speak of the quantity at a point: a claim, assumptions and the right verdicts."""
    a, here = symbols[0], list(map(Eq, symbols, point))
    fixed = term.subs(dict(zip(symbols, point, strict=True)))
    if bounds is None:
        yield "exists", defined(term), here, FALSE
        yield "exists-set", defined(fixed), [], FALSE
        yield "assumed", Ne(a, point[0]), [*here, term > -1000], EMPTY
        return
    low, high = bounds
    yield "inside", And(low < term, term < high), here, TRUE
    yield "outside", (term <= low) | (term >= high), here, FALSE
    yield "inside-set", And(low < fixed, fixed < high), [], TRUE
    yield "outside-set", (fixed <= low) | (fixed >= high), [], FALSE
    yield "lacking", ~defined(term), here, FALSE
    yield "assumed", Ne(a, point[0]), [*here, term < high], FALSE
    yield "assumed-set", a < 0, [a > 0, fixed < high], FALSE
    yield "assumed-wrongly", Eq(a, point[0]), [*here, term > high], EMPTY


def declared(rng, kind):
    """The first model that the toolkit accepts, defined in a paper."""
    refusals = []
    while len(refusals) < 10:
        paper, model, standing = Paper("random"), kind(rng), rng.choice(list(STANDING))
        (a, b), n = paper.positive("a b"), paper.integer("n", least=0)
        if standing != "nothing":
            paper.assume(STANDING[standing](a, b))
        try:
            term = paper.define("T", model.build(paper, a, b, n))
        except InputError as refusal:
            refusals.append(f"{model.about}: {refusal}")
        else:
            return model, paper, term, (a, b, n), standing
    pytest.fail("\n".join(refusals))


@pytest.mark.parametrize("kind", MODELS)
def test_no_verdict_at_a_point_contradicts_brute_force(kind, rng, record_property):
    model, paper, term, symbols, standing = declared(rng, kind)
    point = rng.choice(GRID)
    found = list(cases(term, symbols, point, solved(model, point)))
    for id, claim, assumptions, _ in found:
        paper.claim(id, claim, assume=assumptions, alone=True)
    results = verify(paper, jobs=1, timeout=SECONDS)
    verdicts = [(id, results[id], right) for id, _, _, right in found]
    id, claim, assumptions, right = rng.choice(found)
    verdicts.append((f"prove {id}", prove(claim, assumptions, timeout=SECONDS), right))
    record_property("verdicts", [str(result.verdict) for _, result, _ in verdicts])
    wrong = [f"{id}: {result!r}" for id, result, right in verdicts if result.verdict not in right]
    assert not wrong, f"{model.about}; assuming {standing}; at {list(map(str, point))}: {wrong}"


@pytest.mark.parametrize("kind", MODELS)
def test_no_verdict_on_all_parameters_contradicts_brute_force(kind, rng, record_property):
    model, paper, term, _, standing = declared(rng, kind)
    level = rng.choice([Fraction(0), Fraction(1, 2), Fraction(1), Fraction(4)])
    sign = rng.choice([1, -1])
    paper.claim("bound", sign * term <= sign * level)
    result = verify(paper, jobs=1, timeout=SECONDS)["bound"]
    record_property("verdicts", [str(result.verdict)])
    about = f"{model.about}; assuming {standing}; {sign}*T <= {sign * level}: {result!r}"

    def margins(point):
        return [sign * (level - end) for end in solved(model, point) or ()]

    if result.verdict == "proved":
        allowed = [point for point in GRID if STANDING[standing](*point[:2]) is not False]
        for point in rng.sample(allowed, 8):
            assert max(margins(point), default=-1) >= 0, f"{about}, fails at {point}"
    if result.verdict == "refuted":
        point = [result.witness.get(name, Fraction(1)) for name in "abn"]
        if all(isinstance(v, Fraction) and v.denominator <= 16 and v <= 4 for v in point):
            assert min(margins(point), default=-1) < 0, about
    assert result.verdict != "vacuous", about


@pytest.mark.parametrize("kind", MODELS)
def test_a_true_claim_on_each_kind_of_model_is_proved(kind):
    """Or the two tests above could pass on `open` alone."""

    def is_proved(rng):
        model, paper, term, symbols, _ = declared(rng, kind)
        point = (Fraction(3, 2), Fraction(2), 1)
        id, claim, assumptions, _ = next(cases(term, symbols, point, solved(model, point)))
        paper.claim(id, claim, assume=assumptions)
        return verify(paper, jobs=1)[id].verdict == "proved"

    assert any(is_proved(Random(seed)) for seed in range(10))
