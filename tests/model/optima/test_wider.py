"""Maxima over integers, over several variables and over a reply, against brute force."""

import random
from fractions import Fraction as F

import numpy as np
import pytest

from derive import (
    BirthDeath,
    Eq,
    InputError,
    Paper,
    diff,
    equilibria,
    first,
    floor,
    holds,
    maximize,
    prove,
    value,
    verify,
)
from derive.search.context import Deferred


def unproved(paper):
    return {id: r.note for id, r in verify(paper, timeout=60).items() if r.verdict != "proved"}


def largest_best(f, low, high):
    return max(range(low, high + 1), key=lambda n: (f(n), n))


OBJECTIVES = {
    "a falling line": lambda n, a: a * n - n * n,
    "a lot size": lambda n, a: -a / n - n,
    "a power": lambda n, a: -a * 8 / 2**n - n,
}


@pytest.mark.parametrize("kind", OBJECTIVES)
def test_the_integer_maximum_is_the_largest_of_those_that_tie(kind):
    paper = Paper("whole")
    n, a = paper.integer("n", least=1), paper.positive("a")
    best = paper.define("best", maximize(OBJECTIVES[kind](n, a), over=n))
    capped = paper.define("capped", maximize(OBJECTIVES[kind](n, a), over=(n, 2, 4)))
    for at in (F(k, 2) for k in range(1, 45)):
        brute = [
            largest_best(lambda k, at=at: OBJECTIVES[kind](F(k), at), *e) for e in ((1, 60), (2, 4))
        ]
        assert [value(best, a=at), value(capped, a=at)] == brute
    assert not unproved(paper)


def test_a_bounded_integer_may_have_several_peaks_and_an_unbounded_one_may_not():
    paper = Paper("peaks")
    (n, m), a = paper.integer("n m", least=0), paper.positive("a")
    best = paper.define("best", maximize((n - a) ** 2, over=(n, 0, m)))
    assert [value(best, a=at, m=6) for at in (1, 3, 4)] == [6, 6, 0]
    assert not unproved(paper)
    with pytest.raises(InputError, match="rises again after it has fallen, at n = "):
        paper.define("none", maximize((n - a) ** 2, over=n))


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("first(n^2 > x, n, 0) <= floor(x) + 1", "proved"),
        ("first(n > x, n, 0) = floor(x) + 1", "proved"),
        ("first(n > x, n, 0) <= floor(x)", "refuted"),
        ("first(n > x, n, 0) > x + 1/2", "refuted"),
        ("defined(first(n < -x, n, 0))", "open"),
    ],
)
def test_the_least_integer_meets_its_condition_and_may_not_exist(claim, verdict):
    assert prove(claim, "x > 0", timeout=2 if verdict == "open" else 30).verdict == verdict


def test_the_least_integer_passes_over_points_where_its_condition_is_undefined():
    n = Paper("first").integer("n")
    assert value(first(1 / (n - 1) > 0, n, F(-1, 2))) == 2
    assert holds(Eq(first(n > 2.5, n, 0), floor(3.5)))


def test_two_variables_meet_their_bounds_one_at_a_time():
    paper = Paper("two")
    (x, y), (a, b) = paper.nonnegative("x y"), paper.positive("a b")
    found = maximize(a * x + b * y - x**2 - y**2 - x * y, over=[x, (y, 0, 1)])
    parts = [paper.define(name, part) for name, part in (("u", found[x]), ("v", found[y]))]
    top = paper.define("top", found.value)
    xs, ys = np.meshgrid(np.linspace(0, 3, 601), np.linspace(0, 1, 201))
    rng = random.Random(0)
    for _ in range(20):
        at = {"a": F(rng.randint(1, 40), 10), "b": F(rng.randint(1, 40), 10)}
        grid = float(at["a"]) * xs + float(at["b"]) * ys - xs**2 - ys**2 - xs * ys
        brute = [xs.flat[grid.argmax()], ys.flat[grid.argmax()], grid.max()]
        assert [float(value(t, at)) for t in (*parts, top)] == pytest.approx(brute, abs=6e-3)
    assert not unproved(paper)
    with pytest.raises(InputError, match=r"best\[x\] or best\[y\]"):
        paper.define("both", found)


def test_a_leader_sets_the_toll_against_the_customers_reply():
    paper = Paper("leader")
    (x, p), lam = paper.nonnegative("x p"), paper.positive("lambda")
    gain = 9 - p - BirthDeath(x, 1).mean_sojourn
    flow = equilibria(gain, over=(x, 0, lam), context=paper.context).points[0]
    toll = paper.define("toll", maximize(p * flow, over=p))
    # The best flow is 2/3 if that many come, and the toll leaves them nothing.
    assert [value(toll, {lam: at}) for at in (0.5, 0.9, 2)] == [7, 6, 6]
    assert not unproved(paper)


def test_a_saddle_is_not_taken_for_a_maximum():
    paper = Paper("saddle")
    x, y = paper.real("x y")
    with pytest.raises(InputError, match="no maximum over `x`, `y`"):
        paper.define("u", maximize(x * y - x, over=[x, y])[x])


def test_the_best_flow_for_unknown_functions_is_a_root_that_can_be_differentiated():
    paper = Paper("unknown")
    x, C, a, b, m = paper.positive("x C a b m")
    V = paper.function("V", of=x, assume="diff(V, x, 2) < 0")
    net = V - C * x
    paper.assume(x < m, a < b, b < m, diff(net, x).subs(x=a) > 0, diff(net, x).subs(x=b) < 0)
    best = paper.define("best", maximize(net, over=x))
    paper.claim("cost", diff(best, C) < 0)
    assert not unproved(paper)
    assert float(value(best, V="4*sqrt(x)", C=1, m=9)) == pytest.approx(4)


def test_a_derivation_is_stopped_at_its_time_limit(monkeypatch):
    class Endless(Deferred):
        def resolve(self, context):
            while True:
                pass

    monkeypatch.setenv("DERIVE_DERIVING", "0.05")
    with pytest.raises(InputError, match="deriving `slow` was stopped after 0.05 s"):
        Paper("slow").define("slow", Endless())
