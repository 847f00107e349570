"""Wrong uses of the rules on integrals and limits are rejected, and their axioms hold."""

from fractions import Fraction

import mpmath
import pytest

from derive.check import axioms
from derive.check.goal import unfolded
from derive.check.meaning.calculus import UNDEFINED
from derive.check.meaning.evaluate import decided, meets
from derive.check.meaning.unfolding import unfold
from derive.check.meaning.values import ball
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, subgoals
from derive.core.errors import DeriveError
from derive.core.proof import (
    Antiderivative,
    Apart,
    Cut,
    Expand,
    Integrable,
    Path,
    Pointwise,
    Share,
    Substitution,
    Tabulated,
    Void,
)
from derive.core.statement import Statement, Verdict
from derive.core.term import INFINITY, ONE, ZERO, Term, number
from derive.run.crosscheck import numeric
from derive.search.decide import decide
from derive.syntax import parse


def P(text):
    return {"oo": INFINITY, "-oo": -INFINITY}[text] if text in ("oo", "-oo") else parse(text)


def by(integral, primitive, value, attained=(True, True), shares=(), variable="t", upward=True):
    value = UNDEFINED if value is None else P(value)
    return Antiderivative(P(integral), variable, P(primitive), attained, shares, value, upward)


def expand(limit, value, function, *facts, nearby=(), length=4):
    nearby, facts = tuple(map(P, nearby)), tuple(map(P, facts))
    return Expand(P(limit), P(value), "t", P(function), nearby, length, facts)


def goals(step, assume=()):
    goal = unfolded(Statement(P("a = a + 1"), tuple(map(P, assume))))
    return subgoals(goal, step, Trust())


OPEN, TO_INFINITY = (False, False), (True, False)
GAUSS = "integral(exp(-x^2), (x, 0, oo))"
WAVE = P("integral(sin(x)/x, (x, 1, oo))")
LEAVE_A_FALSE_CONDITION = {
    "a pole inside the range": by("integral(1/x^2, (x, -1, 1))", "-1/t", "-2"),
    "a pole between two limits": by("integral(1/x^2, (x, -1, 1))", "-1/t", "-2", OPEN),
    "a principal value": by("integral(1/x, (x, -1, 1))", "log(abs(t))", "0"),
    "a jump": by("integral(-1/(1 + x^2), (x, -1, 1))", "atan(1/t)", "pi()/2", OPEN),
    "a wrong derivative": by("integral(x, (x, 0, 1))", "t^2", "1"),
    "a wrong value": by("integral(x, (x, 0, 1))", "t^2/2", "1"),
    "an oscillating tail": by("integral(cos(x), (x, 0, oo))", "sin(t)", "0", TO_INFINITY),
    "a convergent tail": by("integral(1/x^2, (x, 1, oo))", "-1/t", None, TO_INFINITY),
    "ends out of order": by("integral(abs(x), (x, 0, -1))", "t^2/2", "1/2"),
    "shares that diverge": by(
        "integral(0, (x, 1, oo))",
        "0",
        "0",
        TO_INFINITY,
        (Share(ONE, P("1/t")), Share(-ONE, P("1/t"))),
    ),
    "a cut outside the range": Cut(P("integral(sqrt(x), (x, 0, 1))"), (P("-1"),), False),
    "a path that turns": Substitution(
        P("integral(1, (x, 1, 4))"), "u", P("u^2"), P("-1"), P("2"), Share(ONE, P("2*u"))
    ),
    "a path with other ends": Substitution(
        P("integral(1, (x, 0, 1))"), "u", P("2*u"), ZERO, ONE, Share(ONE, P("2"))
    ),
    "a power that is not whole": Tabulated(P("integral(x^(1/2)*exp(-x), (x, 0, oo))")),
    "an integrand that has values": Void(P("integral(sqrt(x), (x, -1, 1))"), "t"),
    "a pole at an end": Integrable(P("integral(1/x, (x, 0, 1))"), "t", ()),
    "a bound that diverges": Integrable(WAVE, "t", (P("1/t"),)),
    "a bound on one side only": Integrable(P("integral(-1, (x, 1, oo))"), "t", (P("1/t^2"),)),
    "an integrand of both signs": Pointwise("t", P("-2"), ONE, (Share(ONE, P("t")),), False),
    "a false fact": expand("limit(exp(a*x), x, oo)", "0", "exp(a*t)", "a != 0", "a < 0"),
    "another function": expand("limit(x, x, 1)", "2", "2*t"),
    "equal limits on two paths": Apart(
        P("limit(abs(x), x, 0)"), "y", (Path(1, P("y"), ZERO), Path(-1, P("y"), ZERO))
    ),
    "a path that stays away": Apart(
        P("limit(1/x, x, oo)"), "y", (Path(1, P("y"), ZERO), Path(1, ONE, ONE))
    ),
}


@pytest.mark.parametrize("step", LEAVE_A_FALSE_CONDITION.values(), ids=LEAVE_A_FALSE_CONDITION)
def test_a_wrong_step_leaves_a_condition_that_is_refuted(step):
    assert any(decide(side, seconds=20).verdict == Verdict.REFUTED for side in goals(step)[:-1])


def test_a_divergent_tail_leaves_a_condition_that_cannot_be_proved():
    step = by("integral(1/x, (x, 1, oo))", "log(t)", "0", TO_INFINITY)
    verdicts = [decide(side, seconds=20).verdict for side in goals(step)[:-1]]
    assert [verdict == Verdict.PROVED for verdict in verdicts] == [True, True, True, False]


MALFORMED = {
    "a captured variable": by("integral(a, (x, 0, 1))", "a^2/2", "1/2", variable="a"),
    "a value that holds the variable": by("integral(1, (x, 0, 1))", "t", "t"),
    "a factor that varies": by("integral(x, (x, 0, 1))", "0", "1", shares=(Share(P("t"), ONE),)),
    "a jump at an end": by("integral(0, (x, 0, 1))", "floor(t)", "1"),
    "an infinite end that is attained": by(GAUSS, "t", "1"),
    "a limit at an end with no order": by("integral(1, (x, 0, a))", "t", "a", OPEN, upward=False),
    "an infinite value": by("integral(1, (x, 0, oo))", "t", "oo", TO_INFINITY),
    "a range that runs down": by("integral(0, (x, oo, 0))", "0", "0", OPEN),
    "a cut at infinity": Cut(P(GAUSS), (INFINITY,), False),
    "a power that varies": Tabulated(P("integral(x^x*exp(-x), (x, 0, oo))")),
    "part of Euler's range": Tabulated(P("integral(x^2*exp(-x), (x, 1, oo))")),
    "a growing Gaussian": Tabulated(P("integral(exp(x^2), (x, 0, oo))")),
    "an infinite range with no bound": Integrable(WAVE, "t", ()),
    "a sign that is not given": expand("limit(exp(-a*x), x, oo)", "0", "exp(-a*t)"),
    "too few terms": expand("limit(x, x, 0)", "0", "(sin(t) - t + t^3/6)/t^5", length=2),
    "an oscillation": expand("limit(sin(x), x, oo)", "0", "sin(t)"),
    "one side of two": expand("limit(1/x, x, 0)", "oo", "1/t"),
    "a side with no values": expand("limit(log(x), x, 0-)", "-oo", "log(t)"),
    "a condition that fails nearby": expand("limit(x, x, 1)", "0", "0*t", nearby=("t = 0",)),
    "a path from the other side": Apart(
        P("limit(x/abs(x), x, 0+)"), "y", (Path(1, P("y"), ONE), Path(-1, P("y"), -ONE))
    ),
}


@pytest.mark.parametrize("step", MALFORMED.values(), ids=MALFORMED)
def test_a_step_of_the_wrong_form_is_rejected(step):
    with pytest.raises(DeriveError):
        goals(step)


@pytest.mark.parametrize("function", ["exp", "log", "sin", "cos", "atan"])
def test_a_taylor_remainder_has_the_sign_of_its_first_term(function):
    for text in ("-20", "-3/2", "-1/9", "0", "1/9", "1", "3/2", "7", "20"):
        for degree in range(2, 9):
            term = Term(function, (number(Fraction(text)),))
            assert meets(axioms.instance("Taylor", [term, number(degree)]), {})


@pytest.mark.parametrize("power", ["-2", "-1/4", "1/3", "2"])
def test_the_gamma_axiom_agrees_with_quadrature(power):
    r = P(power)
    with mpmath.workdps(8):
        assert numeric.evaluate(axioms.instance("Gamma", [r, r + 1])) is True


def quadrature(text):
    return decided({}, lambda at: ball(at.value(unfold(P(text)))))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integral(x^x, (x, 1, 2))", lambda: mpmath.quad(lambda x: x**x, [1, 2])),
        ("integral(exp(-x^2), (x, 1, 0))", lambda: -mpmath.sqrt(mpmath.pi) * mpmath.erf(1) / 2),
        ("integral(abs(x - 1/3), (x, 0, 1))", lambda: 5 / 18),
        ("integral(if(x < 1/3, 1, x) + floor(3*x), (x, 0, 1))", lambda: 16 / 9),
        ("integral(atan(9*x) + acos(x/2), (x, -1, 1))", lambda: mpmath.pi),
    ],
)
def test_quadrature_encloses_the_integral(text, expected):
    found = quadrature(text)
    assert float(found.rad()) < 1e-9
    assert float(found) == pytest.approx(float(expected()), abs=1e-9)


@pytest.mark.parametrize("f", ["1/x", "1/(x - 1/3)^2", "sqrt(x)", "0*log(x)", "acos(2*x)", "x^x"])
def test_quadrature_gives_no_value_across_a_pole_or_a_gap(f):
    with pytest.raises(Undecided):
        quadrature(f"integral({f}, (x, -1, 1))")
