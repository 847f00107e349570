"""Arguments that look valid step by step, and would prove something false."""

import pytest

from derive.check.axioms import instance
from derive.check.functions.bodies import with_bodies
from derive.check.goal import unfolded
from derive.check.meaning.calculus import UNKNOWN, derivative
from derive.check.meaning.evaluate import meets
from derive.check.meaning.unfolding import unfold
from derive.check.polynomials.algebraic import Undecided
from derive.check.replay import Trust, replay, subgoals
from derive.core.errors import Rejected
from derive.core.functions import defined, first
from derive.core.proof import Algebra, Given, Let, Monotone, Put, Signs, Suppose, Use
from derive.core.statement import Statement, Verdict
from derive.core.term import INFINITY, TRUE, ZERO
from derive.core.unknowns import body
from derive.search.decide import decide
from derive.search.direction import directed
from derive.syntax import declared, parse

GIVEN = Given()
CLASH = Algebra(then=(Signs(),))
INFINITE = "limit(x, x, oo)"
SERIES = "sum(1/(x + 2*y + i)^2, (i, 1, oo))"
CONE = "at(diff(sqrt(x*x + y*z + y*z), {}), x=a, y=a, z=a)"  # at a = 0, a kink in x alone


def goal(claim, *assume):
    return unfolded(Statement(parse(claim), tuple(map(parse, assume)), frozenset("n")))


def term(text):
    return INFINITY if text == "oo" else parse(text)


def test_an_infinite_limit_cannot_be_named_as_a_number():
    proof = Let("w", term(INFINITE), then=(GIVEN, CLASH))
    with pytest.raises(Rejected, match="not an assumption"):
        replay(goal("0 = 1", f"{INFINITE} = oo"), proof, Trust())


@pytest.mark.parametrize("value", ["oo", INFINITE])
def test_a_theorem_about_numbers_does_not_apply_to_infinity(value):
    step = Use("t", {"u": term(value)}, conditional=False)
    trust = Trust({"t": goal(f"u < {INFINITE}")})
    premises, _ = subgoals(goal("0 = 1", f"{INFINITE} = oo"), step, trust)
    with pytest.raises(Rejected, match="not an assumption"):
        replay(premises, GIVEN, trust)


@pytest.mark.parametrize("end", ["oo", INFINITE])
def test_a_monotone_function_has_no_value_at_infinity(end):
    step = Monotone(term(f"guard(t < {INFINITE}, t)"), "t", ZERO, term(end), strict=True)
    with pytest.raises(Rejected, match="may be infinite"):
        subgoals(goal("0 = 1"), step, Trust())


@pytest.mark.parametrize(
    ("claim", "assumption"),
    [
        (f"z = 0 or diff({SERIES}, y) = -1", f"z = 0 or diff({SERIES}, x) = -1"),
        (f"defined({CONE.format('x')})", f"defined({CONE.format('y')})"),
    ],
)
def test_two_derivatives_without_a_formula_are_not_the_same(claim, assumption):
    with pytest.raises(Rejected):
        replay(goal(claim, assumption), GIVEN, Trust())


def test_nor_are_two_sums_of_them():
    first, second = (f"sum(diff({SERIES}, {v})/k, (k, 1, n))" for v in "xy")
    with pytest.raises(Rejected):
        replay(goal(f"defined({first}) -> {first} = {second}"), CLASH, Trust())


def test_nor_are_two_whose_definedness_a_claim_speaks_of():
    """A sum of one term would let a proof split on whether the derivative is defined."""
    implication = goal(f"defined({CONE.format('y')}) -> defined({CONE.format('x')})")
    _, conclusion = subgoals(implication, Suppose(), Trust())
    with pytest.raises(Rejected):
        replay(conclusion, GIVEN, Trust())


@pytest.mark.parametrize(
    "whole",
    [
        f"integral(x^3*exp(-x^2*t), (t, 0, {INFINITE}))",  # it is x
        f"sum(x^3/(1 + x^2)^k, (k, 0, {INFINITE}))",  # it is x + x^3
    ],
)
def test_a_derivative_does_not_pass_under_a_range_that_a_limit_makes_infinite(whole):
    found = decide(Statement(parse(f"at(diff({whole}, x), x=0) = 0")), seconds=0.5)
    assert found.verdict != Verdict.PROVED


def test_an_integral_may_jump_where_both_its_ends_meet_at_a_pole():
    step = Monotone(term("-integral(1/s, (s, t, 2*t))"), "t", ZERO, term("1"), strict=False)
    unbroken, *_ = subgoals(goal("log(2) <= 0"), step, Trust())
    assert not meets(unbroken.claim, {"t": ZERO})


def test_a_root_has_no_formula_for_its_slope_from_two_partial_derivatives_alone():
    """The integral has both at the origin, but the slope of the root is not their quotient."""
    cone = "integral(if(x = 0, 0, x*y^2/(x^2 + y^2))*t/t, (t, 0, 1))"
    assert derivative(unfold(term(f"root(y - x + {cone}/9, y, -1, 1)")), "x") is UNKNOWN


def test_two_bodies_with_no_formula_for_a_derivative_are_not_alike():
    smooth, kinked = (body("t", term(f"root(y - {u}, y, t - 9, t^2 + 9)")) for u in ("t", "abs(t)"))
    slopes = (parse(text, declared("fg")) for text in ("f'(0)", "g'(0)"))
    one, other = (with_bodies(slope, {"f": smooth, "g": kinked}) for slope in slopes)
    assert one is not other


def test_there_is_no_least_integer_above_minus_infinity():
    with pytest.raises(Rejected):
        instance("none before", [first(TRUE, term("n"), -INFINITY), ZERO])


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        ("sum(binomial(k, 20), (k, 0, oo)) = 0", []),
        ("sum((k - 8)*(k - 64)*k!, (k, 8, oo)) = 0", []),
        ("p[n] = 1", ["p[0] = 1", "n >= 0", "forall(k, (k - 2)*p[k + 1] = (k - 2)*p[k])"]),
    ],
)
def test_a_recurrence_says_nothing_past_a_zero(claim, assume):
    formula, *assumptions = (parse(text, declared("", "p")) for text in (claim, *assume))
    statement = directed(Statement(formula, tuple(assumptions), frozenset("n")))
    assert decide(statement, seconds=0.5).verdict != Verdict.PROVED


def test_a_limit_in_an_assumption_runs_through_the_integers_too():
    limits = [parse("limit(sin(pi()*n), n, oo) = 0")]
    statement = directed(Statement(parse("x > 0"), tuple(limits), frozenset("n")))
    assert decide(statement, seconds=0.5).verdict != Verdict.VACUOUS


def test_the_first_release_s_proof_about_a_root_with_a_symbolic_exponent_replays():
    statement = goal("diff(root(y^n - x, y, 0, 10), x) > 0", "n = 2", "1 < x < 4")
    assert replay(statement, Put("n", term("2"), then=(CLASH,)), Trust())


def test_but_that_rule_is_only_for_whole_powers():
    """With n = -1 a smaller root enters as soon as x leaves 0."""
    slope = unfold(term("diff(root(y - 1 + x*y^n, y, -1, 2), x)"))
    with pytest.raises(Undecided):
        meets(defined(slope), {"x": ZERO, "n": term("-1")})
