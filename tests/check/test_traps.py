"""Arguments that look valid step by step, and would prove something false."""

import pytest

from derive.check.goal import unfolded
from derive.check.replay import Trust, replay, subgoals
from derive.core.errors import Rejected
from derive.core.proof import Algebra, Given, Let, Monotone, Signs, Suppose, Use
from derive.core.statement import Statement
from derive.core.term import INFINITY, ZERO
from derive.syntax import parse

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
