from fractions import Fraction as F

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derive import Eq, InputError, Paper, holds, solve_for, value, verify
from derive.core.derivation import derivations
from derive.core.term import symbol
from derive.model.roots.cubic import closed_form, isolate
from derive.run.crosscheck.numeric import evaluate

x = symbol("x")


def test_three_real_roots_come_out_real_and_in_order():
    roots = isolate(x**3 - 3 * x + 1, x)
    with mpmath.workdps(60):
        expected = [2 * mpmath.cos(k * mpmath.pi / 9) for k in (8, 4, 2)]
        for found, numeric, right in zip(roots, closed_form(1, 0, -3, 1), expected, strict=True):
            assert abs(value(found, digits=55) - right) < 1e-52
            assert isinstance(numeric, mpmath.mpf) and abs(numeric - right) < 1e-58
    assert str(roots[1]).endswith("x, 0, 1)")


def test_rational_and_repeated_roots_are_exact_and_listed_once():
    assert list(map(value, isolate((2 * x - 1) ** 2 * (x + 3), x))) == [-3, F(1, 2)]
    assert closed_form(4, 8, -11, 3) == [-3, 0.5]
    assert closed_form(1, -6, 12, -8) == [2]
    assert isolate(x**2 + 1, x) == []


def test_roots_thirty_digits_apart_are_told_apart():
    gap = F(2, 10**60)
    low, high, far = isolate(((x - 1) ** 2 - gap) * (x - 5), x)
    assert holds((low < 1) & (high > 1) & Eq((high - 1) ** 2, gap) & Eq(far, 5))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 9), *[st.integers(-9, 9)] * 3, st.sampled_from([1, 10**12]))
def test_the_closed_form_has_every_digit_of_the_isolated_roots(a, b, c, d, scale):
    exact = isolate(a * x**3 + b * scale * x**2 + c * x + d, x)
    with mpmath.workdps(40):
        for numeric, term in zip(closed_form(a, b * scale, c, d), exact, strict=True):
            right = mpmath.convert(value(term, digits=45))
            assert abs(numeric - right) <= 1e-38 * abs(right)


def test_a_root_with_a_parameter_is_proved_to_be_alone():
    paper = Paper("cubic")
    t, y = paper.positive("t x")
    root = paper.define("r", solve_for(Eq(y**3 + t * y - 1, 0), y, (0, 1)))
    paper.claim("bound", root < 1 / t)
    results = verify(paper, jobs=1)
    assert {id: results[id].verdict for id in paper.claims} == dict.fromkeys(
        ("r-solves", "r-unique", "bound"), "proved"
    )
    (route,) = filter(None, (d.route for d in derivations(root)))
    assert route(lambda term: evaluate(term, {t: F(7, 4)})) == pytest.approx(0.5, abs=1e-14)


def test_an_interval_with_three_roots_is_refuted():
    paper = Paper("cubic")
    y, t = paper.real("x t")
    paper.define("r", solve_for(Eq(y**3 - 3 * y + t, 0), y, (-2, 2)))
    assert verify(paper, jobs=1)["r-unique"].verdict != "proved"


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: isolate(1 / x, x), "not a polynomial"),
        (lambda: isolate(x**3 + symbol("t"), x), "rational coefficients"),
        (lambda: closed_form(0, 1, 1, 1), "leading coefficient"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
