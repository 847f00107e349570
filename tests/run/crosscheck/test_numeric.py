from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from derive import InputError, Sum, diff, limit, oo, parse, root, value
from derive.core.term import Label, Term, symbol
from derive.run.crosscheck.numeric import Undefined, Unknown, evaluate

x, y, i = map(symbol, "xyi")
HEAVY = 1 - Fraction(1, 10**9)


def agrees(found, expected, digits=48):
    return abs(found - expected) <= abs(expected) * mp.mpf(10) ** -digits


@pytest.fixture(autouse=True)
def fifty_digits():
    with mp.workdps(50):
        yield


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("(exp(x) - 1 - x)/x^2", Fraction(1, 10**60), lambda: mp.mpf(1) / 2),
        ("sqrt(x + 1) - sqrt(x)", 10**100, lambda: mp.mpf(10) ** -50 / 2),
        ("floor(0.3/0.1) + ceil(x)", Fraction(-1, 2), lambda: 3),
        ("floor(sqrt(x)^2)", 2, lambda: 2),
        ("floor(1 - exp(-x))", 400, lambda: 0),
        ("sqrt(x)^2 - x", 2, lambda: 0),
        ("x^0 + x^x", 0, lambda: 2),
        ("(-2)^x", 3, lambda: -8),
        ("(1 + 1/x)^x", 10**70, lambda: +mp.e),
        ("min(x, 3, 1/2) + max(x, 1) + abs(1 - x)", 2, lambda: 3.5),
        ("diff(x^x, x)", 2, lambda: 4 * (mp.log(2) + 1)),
        ("diff(1/(1 - x), x, 20)", Fraction(1, 2), lambda: mp.factorial(20) * 2**21),
        (
            "diff(sqrt(1 + x^2)*log(x), x, 3)",
            2,
            lambda: mp.diff(lambda t: mp.hypot(1, t) * mp.log(t), 2, 3),
        ),
        ("diff(x^3, x, 2)", 0, lambda: 0),
        ("diff(max(x^2, 1) + floor(x), x)", Fraction(3, 2), lambda: 3),
        ("sum(i^2, (i, 1, x))", 10, lambda: 385),
        ("sum(i, (i, 3, x))", 1, lambda: 0),
        ("sum((1 - x)*x^i, (i, 0, oo))", HEAVY, lambda: 1),
        ("sum(i*(1 - x)*x^i, (i, 0, oo))", HEAVY, lambda: 10**9 - 1),
        ("sum(i^2*x^i + 1/3^i, (i, 0, oo))", Fraction(1, 2), lambda: 7.5),
        (
            "sum(i*sqrt(x)^i, (i, 0, oo))",
            Fraction(1, 2),
            lambda: mp.sqrt(0.5) / (1 - mp.sqrt(0.5)) ** 2,
        ),
        ("sum(max(i - 40, 0)*x^i, (i, 0, oo))", Fraction(1, 2), lambda: mp.mpf(2) ** -39),
        ("sum(x^i, (i, 0, oo))", 0, lambda: 1),
        ("diff(sum(x^i, (i, 0, oo)), x)", Fraction(1, 2), lambda: 4),
        ("sum(x^i, (i, 0, 50000*x - 1))", 2, lambda: mp.mpf(2) ** 100000),
        ("limit((exp(y) - 1)/y, y, 0)*x", 3, lambda: 3),
        ("limit((sqrt(x + y) - sqrt(x))/y, y, 0)", 2, lambda: 1 / mp.sqrt(8)),
        ("limit((1 + x/y)^y, y, oo)", 2, lambda: mp.exp(2)),
        ("limit(y*x^y, y, oo)", HEAVY, lambda: 0),
        ("limit(min(1, 1e300*y^2), y, x)", 0, lambda: 0),
    ],
)
def test_a_value_is_right_to_the_precision(text, at, expected):
    found = evaluate(parse(text), {"x": at})
    with mp.workdps(80):
        assert agrees(found, expected())


@pytest.mark.parametrize(
    "text",
    ["x/x", "log(x)", "sqrt(x - 1)", "x^(-1)", "(x - 1)^(1/3)", "diff(1/x, x)", "0*(1/x)"]
    + ["sum((x + 1)^i, (i, 0, oo))", "sum(i, (i, 0, x + 1/2))", "limit(1/y, y, x)"],
)
def test_an_undefined_term_has_no_value(text):
    with pytest.raises(Undefined):
        evaluate(parse(text), {"x": 0})


@pytest.mark.parametrize(
    "text",
    ["diff(abs(x), x)", "diff(sqrt(x), x)", "diff(floor(x), x)", "sum(1/(i + x), (i, 1, oo))"]
    + ["limit(1/log(y), y, oo)", "limit(y - floor(y), y, oo)"],
)
def test_a_kink_or_slow_convergence_is_unknown_and_never_guessed(text):
    with pytest.raises(Unknown):
        evaluate(parse(text), {"x": 0})


def test_a_series_that_is_not_geometric_is_accelerated():
    with mp.workdps(20):
        assert agrees(evaluate(parse("sum(1/i^2, (i, 1, oo))")), mp.pi**2 / 6, 18)
        assert agrees(evaluate(parse("sum(0.9^i/i, (i, 1, oo))")), mp.log(10), 18)


def test_a_one_sided_limit_may_be_infinite():
    assert evaluate(limit(1 / (1 - x), x, 1, "-")) == mp.inf
    assert evaluate(limit(1 / (1 - x), x, 1, "+") < -(10**9)) is True


def test_connectives_guard_from_left_to_right():
    assert evaluate(parse("x != 0 -> x/x = 1"), {"x": 0}) is True
    assert evaluate(parse("x > 0 and log(x) < 1"), {"x": 0}) is False


def test_a_root_is_the_least_one_strictly_inside_its_interval():
    assert agrees(evaluate(root(y**3 - 3 * y + 1, y, -1, 2)), 2 * mp.cos(4 * mp.pi / 9))
    assert evaluate(root((y - 1) * (y - 2) * (y - 3), y, 1, 9)) == 2
    assert agrees(evaluate(root((y**2 - 2) ** 2, y, 0, 9)), mp.sqrt(2))
    with pytest.raises(Undefined):
        evaluate(root(y**2 + 1, y, -9, 9))


def test_a_root_has_the_derivatives_of_the_function_that_it_defines():
    third = diff(root(y**2 - x, y, 0, 10), x, 3)
    assert agrees(evaluate(third, {x: 2}), 3 / (32 * mp.sqrt(2)))


def test_a_derivative_is_taken_before_its_variables_are_set():
    mixed = diff(diff(x**2 * y**3, x), y)
    assert evaluate(mixed.subs(y=x), {x: 2}) == 48
    assert evaluate(diff(mixed.subs(y=x), x), {x: 2}) == 72


def test_an_argument_that_a_definition_does_not_need_may_be_undefined():
    f = Term("name", (x + 1, y), Label("f", ("y",), 1))
    assert evaluate(f(1 / x), {x: 0}) == 1


def test_a_thousand_digits_work():
    with mp.workdps(1000):
        found = evaluate(Sum(i * root(y**2 - x, y, 0, 1) ** i, (i, 0, oo)), {x: mp.mpf(0.5)})
        assert agrees(found, 4 + 3 * mp.sqrt(2), 998)


def test_a_missing_value_is_named():
    with pytest.raises(InputError, match="`y` needs a value"):
        evaluate(x + y, {x: 1})


texts = st.recursive(
    st.sampled_from(["x", "x", "1", "2", "(1/3)"]),
    lambda t: (
        st.builds("({} {} {})".format, t, st.sampled_from("+-*/"), t)
        | st.builds("{}({})".format, st.sampled_from(["sqrt", "log", "abs", "floor", "ceil"]), t)
        | st.builds("diff({}, x)".format, t)
        | st.builds("({})^{}".format, t, st.sampled_from(["2", "x", "(-1)", "(2/3)"]))
    ),
    max_leaves=8,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(texts, st.fractions(-3, 3, max_denominator=4))
def test_mpmath_and_the_checker_agree_on_random_terms(text, at):
    def outcome(function):
        try:
            return mp.convert(function(parse(text), {"x": at}))
        except InputError as error:
            return (
                "undefined"
                if isinstance(error, Undefined) or "is undefined" in str(error)
                else None
            )

    ours, theirs = outcome(evaluate), outcome(value)
    if ours is not None and theirs is not None:
        assert ours == theirs or agrees(ours, theirs, 29)
