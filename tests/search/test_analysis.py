"""Integrals, the circular functions and limits with cancellation, from a claim to its words."""

import mpmath
import pytest

from derive import InputError, Verdict, prove, value
from derive.check.replay import Trust, checked
from derive.check.versions import lowest_format
from derive.report.words.outline import Outline
from derive.report.words.proof import FULL, tell
from derive.run.crosscheck import numeric
from derive.syntax import parse

NORMAL = "exp(-(x - m)^2/(2*s^2))/(s*sqrt(2*pi()))"
TRUE = [
    ("integral((x - 1/r)^2*r*exp(-r*x), (x, 0, oo)) = 1/r^2", "r > 0"),
    (f"integral(x^2*{NORMAL}, (x, -oo, oo)) = m^2 + s^2", "s > 0"),
    ("integral(exp(-(log(x) - m)^2/(2*s^2)), (x, 0, oo)) = s*sqrt(2*pi())*exp(m + s^2/2)", "s > 0"),
    ("integral(k/l*(x/l)^(k - 1)*exp(-(x/l)^k), (x, 0, oo)) = 1", "k > 0", "l > 0"),
    ("integral(x*a*k^a/x^(a + 1), (x, k, oo)) = a*k/(a - 1)", "a > 1", "k > 0"),
    ("integral(x^n*exp(-x/w), (x, 0, oo)) = factorial(n)*w^(n + 1)", "n >= 0", "w > 0"),
    ("integral(x^n*(1 - x)^2, (x, 0, 1)) = 2/((n + 1)*(n + 2)*(n + 3))", "n >= 0"),
    ("integral(x^k*exp(-x), (x, 0, oo)) = k*integral(x^(k - 1)*exp(-x), (x, 0, oo))", "k > 0"),
    ("integral(x, (x, a, b)) = (b^2 - a^2)/2",),
    ("integral(log(x), (x, 0, 1)) = -1",),
    ("integral(1/(1 + x^2), (x, -oo, oo)) = pi()",),
    ("integral(integral(x*y, (y, 0, x)), (x, 0, a)) = a^4/8", "a > 0"),
    ("integral(max(u - t, 0)/v, (u, 0, v)) = (v - t)^2/(2*v)", "0 < t < v"),
    ("integral(max(u - t, 0)*exp(-u/v)/v, (u, 0, oo)) = v*exp(-t/v)", "t >= 0", "v > 0"),
    ("diff(integral(exp(-t^2), (t, 0, x)), x) = exp(-x^2)",),
    ("diff(integral(exp(-x*t), (t, 0, oo)), x) = -1/x^2", "x > 0"),
    ("integral(exp(-t^2), (t, 0, x)) <= x", "x >= 0"),
    ("integral(exp(-x)/(1 + x), (x, 0, oo)) < 1",),
    ("integral(exp(-x^2), (x, 1, oo)) < 0.14",),
    ("integral(exp(-x - exp(-x)), (x, -oo, oo)) = 1",),
    ("integral(a*b*x^(a - 1)*(1 - x^a)^(b - 1), (x, 0, 1)) = 1", "a > 0", "b > 0"),
    ("c = r", "integral(c*exp(-r*x), (x, 0, oo)) = 1", "r > 0"),
    ("p < -1", "defined(integral(x^p, (x, 1, oo)))"),
    (
        "sqrt(4*a + 5) + sqrt(4*b + 5) + sqrt(4*c + 5) <= 9",
        "a > 0",
        "b > 0",
        "c > 0",
        "a + b + c = 3",
    ),
    ("cos(x) = 1 - 2*sin(x/2)^2",),
    ("sin(x) < x", "x > 0"),
    ("atan(x) + atan(1/x) = pi()/2", "x > 0"),
    ("acos(1/2) = pi()/3 and sin(n*pi()) = 0",),
    ("4*cos((2*pi() + acos(k))/3)^3 - 3*cos((2*pi() + acos(k))/3) = k", "-1 <= k <= 1"),
    ("limit(exp(x)*(exp(1/x - exp(-x)) - exp(1/x)), x, oo) = -1",),
    ("limit(exp(exp(x))/exp(exp(x - exp(-exp(exp(x))))), x, oo) = 1",),
    ("limit((sin(x) - x + x^3/6)/x^5, x, 0) = 1/120",),
    ("limit(log(x)/(log(x) + sin(x)), x, oo) = 1",),
    ("limit(product((k^3 - 1)/(k^3 + 1), (k, 2, n)), n, oo) = 2/3",),
    ("limit(x*integral(exp(-t^2), (t, 0, x))/(1 - exp(-x^2)), x, 0) = 1",),
    ("limit(factorial(n)^(1/n)/n, n, oo) = exp(-1)",),
]
FALSE = [
    ("integral(1/x^2, (x, -1, 1)) = -2",),
    ("integral(x/(1 + x^2), (x, -oo, oo)) = 0",),
    ("integral(cos(x), (x, 0, oo)) <= 1",),
    ("integral(sqrt(x), (x, -1, 1)) >= 0",),
    ("integral(exp(-r*x), (x, 0, oo)) = 1/r", "r != 0"),
    ("a > 1", "defined(integral(exp(-a*x), (x, 0, oo)))"),
    ("limit(sum(1/(k*(k + 1)), (k, 1, n)), n, oo) = 2",),
    ("limit(x/abs(x), x, 0) = 1",),
    ("limit(1/x, x, 0) = oo",),
    ("limit(sin(1/x), x, 0) = 0",),
    ("diff(abs(x), x) >= -1",),
    ("diff(sqrt(x), x) >= 0", "x >= 0"),
    ("log(x) < x/exp(1)", "x > 0"),
    ("sin(x) < 1",),
]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [*((c, Verdict.PROVED) for c in TRUE), *((c, Verdict.REFUTED) for c in FALSE)],
    ids=[claim[0] for claim in TRUE + FALSE],
)
def test_a_claim_is_decided_and_its_proof_is_told(claim, verdict, decided, statement):
    found = decided(*claim, integer="n")
    assert found.verdict == verdict
    tree = checked(statement(*claim, integer="n"), found.proposal, Trust())
    if tree is not None and any(word in claim[0] for word in ("integral", "limit")):
        assert not isinstance(tell(tree, FULL), Outline)


def test_a_limit_that_the_first_release_found_is_still_saved_in_its_format(decided):
    assert lowest_format(decided("limit((exp(x) - 1)/x, x, 0) = 1").proof) == 1


def test_a_proved_integral_is_cross_checked_and_explained():
    found = prove(f"integral(x*{NORMAL}, (x, -oo, oo)) = m", "s > 0", timeout=120)
    assert found.verdict == Verdict.PROVED
    assert "Gauss" in found.explain() and "Cross-checked" in found.explain()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integral(exp(-a*x^2), (x, 1, oo))", lambda: mpmath.erfc(2) * mpmath.sqrt(mpmath.pi) / 4),
        ("integral(exp(sin(a*x)), (x, 0, pi()/2))", lambda: mpmath.besseli(0, 1) * mpmath.pi / 2),
        ("integral(abs(x - 1)/a, (x, 3, 0))", lambda: -5 / 8),
        ("integral(integral(x*y, (y, 0, x)), (x, 0, a))", lambda: 32),
        ("integral(1/sqrt(a*x), (x, 0, 1))", lambda: 1),
        ("limit(sin(a*x)/x, x, 0)", lambda: 4),
    ],
)
def test_both_evaluators_give_the_value(text, expected):
    assert float(value(text, a=4)) == pytest.approx(float(expected()), rel=1e-13)
    assert numeric.evaluate(parse(text), {"a": 4}) == pytest.approx(expected(), rel=1e-13)


@pytest.mark.parametrize("text", ["integral(1/x, (x, -1, 1))", "integral(1/x, (x, 1, oo))"])
def test_an_integral_that_diverges_has_no_value(text):
    with pytest.raises(InputError, match="does not converge"):
        value(text)
    with pytest.raises(InputError):
        numeric.evaluate(parse(text))
