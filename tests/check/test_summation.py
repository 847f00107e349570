"""The rules and axioms on sums and products, and the values of series."""

import itertools
from contextlib import suppress
from fractions import Fraction

import mpmath
import pytest
from flint import ctx

from derive import parse
from derive.check.axioms import instance
from derive.check.goal import unfolded
from derive.check.known_series import SERIES
from derive.check.meaning.evaluate import Evaluation, meets
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import Undefined, ball
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, subgoals
from derive.core.errors import Rejected
from derive.core.proof import Compare, Estimate, Factors, RatioTest
from derive.core.statement import Statement
from derive.core.term import ZERO, number
from derive.run.crosscheck import numeric

GOAL = unfolded(Statement(parse("x + n > 0"), (parse("n >= 0"),), frozenset("n")))


def value(text):
    with ctx.workprec(128):
        return ball(Evaluation({}).value(unfold(parse(text))))


VALUES = {
    "sum(1/k^2, (k, 1, oo))": lambda: mpmath.pi**2 / 6,
    "sum((-1)^k/(2*k + 1), (k, 0, oo))": lambda: mpmath.pi / 4,
    "sum((-30)^k/k!, (k, 0, oo))": lambda: mpmath.exp(-30),
    "sum(1/(k - 41/2)^2, (k, 0, oo))": lambda: mpmath.zeta(2, -20.5),
    "sum(binomial(2*k, k)/4^k/(k + 1), (k, 0, oo))": lambda: 2,
    "sum(binomial(30, k), (k, 0, oo))": lambda: 2**30,
    "sum(product(6/(8 + j), (j, 1, k)), (k, 0, oo))": lambda: mpmath.hyp1f1(1, 9, 6),
    "sum(1/k! + 1/3^k, (k, 0, oo))": lambda: mpmath.e + 1.5,
    "sum(3/(2*k + 1)^(11/10), (k, 0, oo))": lambda: 3 * (1 - 2**-1.1) * mpmath.zeta(1.1),
}


@pytest.mark.parametrize("text", VALUES)
def test_a_series_is_enclosed_closely(text):
    found, wanted = value(text), float(VALUES[text]())
    assert float(found.mid()) == pytest.approx(wanted, rel=1e-10)
    assert float(found.rad()) < 1e-8 * abs(wanted)


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/k, (k, 1, oo))",
        "sum(1/sqrt(k), (k, 1, oo))",
        "sum((-1)^k*k/(k + 1), (k, 0, oo))",
        "sum(binomial(2*k, k)/4^k, (k, 0, oo))",
        "sum(k!/1000^k, (k, 0, oo))",
        "sum(1/(k - 700)^2, (k, 0, oo))",
        "sum(1/(20 - k)!, (k, 0, oo))",
        "factorial(1/2) + 1",
        "binomial(-1, 0)",
    ],
)
def test_a_divergent_series_or_one_with_an_undefined_term_has_no_value(text):
    with pytest.raises(Undefined):
        value(text)


@pytest.mark.parametrize(
    "text",
    [
        "sum(1/(k - 10^6)^2, (k, 0, oo))",
        "sum(if(k < 10^6, 1/k!, 1), (k, 0, oo))",
        "sum(1/k - 1/sqrt(k^2 + 1), (k, 1, oo))",
    ],
)
def test_nothing_is_concluded_from_terms_that_change_far_out_or_from_divergent_parts(text):
    with pytest.raises(Undecided):
        value(text)


GRID = [number(Fraction(v)) for v in ("-3/2", "-1", "-1/3", "0", "1/2", "1", "2", "3")]


@pytest.mark.parametrize("name", SERIES)
def test_each_known_series_agrees_with_mpmath_where_its_conditions_hold(name):
    tried = 0
    for arguments in itertools.product(GRID, repeat=SERIES[name].__code__.co_argcount):
        *conditions, fact = SERIES[name](*arguments).args
        if all(meets(condition, {}) for condition in conditions) and tried < 12:
            for part in fact.args if fact.op == "and" else (fact,):
                with suppress(numeric.Unknown):  # for a series that is slow to converge
                    u, v = (float(numeric.evaluate(side, {})) for side in part.args)
                    assert u == pytest.approx(v, abs=1e-9) if part.op == "=" else u < v
                    tried += 1
    assert tried


@pytest.mark.parametrize("text", ["sum(1/(i + 1/2), (i, a, b))", "product(i - 1, (i, a, b))"])
def test_a_range_splits_and_loses_its_last_term_truly_at_all_ends(text):
    whole = parse(text)
    for a, b, m in itertools.product(GRID[1:], repeat=3):
        for fact in (instance("split", [whole, parse("m")]), instance("last term", [whole])):
            assert meets(fact, {"a": a, "b": b, "m": m})


def fails_somewhere(step):
    """Whether a subgoal other than the last is false at a small point, so has no proof."""
    for side in subgoals(GOAL, step, Trust())[:-1]:
        for values in itertools.product(map(number, (0, 1, 2, 3)), repeat=len(side.symbols)):
            point = dict(zip(side.symbols, values, strict=True))
            if all(meets(a, point) for a in side.assumptions) and not meets(side.claim, point):
                return True
    return False


def ratio(series, top, bottom, variable="i"):
    return RatioTest(parse(series), variable, parse(top), parse(bottom))


def compare(series, *estimates, variable="i"):
    return Compare(parse(series), variable, estimates)


def estimate(relation, rest="0", *multiples, power=1):
    pairs = tuple((parse(c), parse(other)) for c, other in multiples)
    return Estimate(relation, pairs, parse(rest), power)


@pytest.mark.parametrize(
    "step",
    [
        ratio("sum(1/k^2, (k, 1, oo))", "i^2", "(i + 1)^2"),
        ratio("sum((-1)^k/k, (k, 1, oo))", "-i", "i + 1"),
        compare("sum(1/(k*(k + 1)), (k, 1, oo))", estimate("=", "1/i", power=2)),
        compare("sum(k*k!, (k, 0, n))", estimate("=", "-i!")),
        Factors(parse("product(k, (k, 1, n))"), "i", ">"),
    ],
)
def test_a_right_use_leaves_true_subgoals(step):
    assert not fails_somewhere(step)


WRONG = {
    "the harmonic series": ratio("sum(1/k, (k, 1, oo))", "i", "i + 1"),
    "signs that alternate without decay": ratio("sum((-1)^k, (k, 0, oo))", "-i - 1", "i + 1"),
    "a ratio of 0/0": ratio("sum(2^k, (k, 0, oo))", "0*i", "0*i"),
    "a false ratio": ratio("sum(2^k, (k, 0, oo))", "1", "2"),
    "a recurrence through a pole": ratio("sum(1/(k - 2)^2, (k, 0, oo))", "(i - 2)^2", "(i - 1)^2"),
    "a rest that does not vanish": compare(
        "sum(1/(k*(k + 1)), (k, 1, oo))", estimate("=", "1 + 1/i", power=2)
    ),
    "a rest that oscillates": compare("sum(2*(-1)^k, (k, 0, oo))", estimate("=", "(-1)^i")),
    "a rest with a pole in the range": compare(
        "sum(1/((k - 2)*(k - 1)), (k, 0, n))", estimate("=", "1/(i - 2)")
    ),
    "a range that runs backwards": compare("sum(1/k!, (k, 3, n))", estimate("<=", "-i")),
    "a conditionally convergent series as two divergent ones": compare(
        "sum(1/(2*k - 1) - 1/(2*k), (k, 1, oo))",
        estimate(
            "=", "0", ("1", "sum(1/(2*k - 1), (k, 1, oo))"), ("-1", "sum(1/(2*k), (k, 1, oo))")
        ),
    ),
    "sums of different lengths": compare(
        "sum(1/k!, (k, 0, n))", estimate("=", "0", ("1", "sum(1/k!, (k, 0, n + 1))"))
    ),
    "a product through a zero": Factors(parse("product(k - 2, (k, 1, n))"), "i", "!="),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_use_leaves_a_false_subgoal(name):
    assert fails_somewhere(WRONG[name])


MALFORMED = {
    "a captured symbol of the goal": compare("sum(1/k!, (k, 0, n))", variable="x"),
    "a captured symbol of the sum": ratio("sum(i^k/k!, (k, 0, oo))", "i", "i + 1"),
    "a multiple that varies": compare(
        "sum(k/k!, (k, 0, n))", estimate("=", "0", ("i", "sum(1/k!, (k, 0, n))"))
    ),
    "a series bounded on one side": compare("sum(1/k, (k, 1, oo))", estimate(">=")),
    "a series with no estimate": compare("sum(1/k, (k, 1, oo))"),
    "a strict estimate": compare("sum(1/k, (k, 1, n))", estimate(">")),
    "a rest to the power 0": compare("sum(1/k^2, (k, 1, oo))", estimate("=", "1", power=0)),
    "a series against a finite sum": compare(
        "sum(1/k, (k, 1, oo))", estimate("=", "0", ("1", "sum(1/k, (k, 1, n))"))
    ),
    "an unbounded ratio": ratio("sum(k!, (k, 0, oo))", "i + 1", "1"),
    "a ratio that is no polynomial": ratio("sum(1/k, (k, 1, oo))", "1/(i + 1)", "1/i"),
    "negative factors": Factors(parse("product(-k, (k, 1, n))"), "i", "<"),
    "a sum as a product": Factors(parse("sum(1/k, (k, 1, n))"), "i", ">"),
    "a product as a sum": Compare(parse("product(k, (k, 1, n))"), "i", (Estimate("=", (), ZERO),)),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_step_is_rejected(name):
    with pytest.raises(Rejected):
        subgoals(GOAL, MALFORMED[name], Trust())
