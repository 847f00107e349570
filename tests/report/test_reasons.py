"""Each kind of step gets its reason, and none is left to "sign analysis"."""

import pytest

import derive
from derive.core.term import symbol

SHARES = ("0 < r < 1", "0 < t <= 1", "0 <= f < 1", "0 <= p < q <= 1")
VALUE = "(1 - (1 - (1 - {0})*r)*f)/((1 - (1 - {0})*r)*(1 - r + {0}*r*(1 - t)))"
KINDS = {
    "a converse": ("x < y", "0 < x", "0 < y", "x^3 + x/(1 + x) < y^3 + y/(1 + y)"),
    "a root's equation": (
        "y > 0",
        "y < m",
        "a*(m - y)^2 = 2*y*(m - y)^2 + c*m^2",
        "a > c > 0",
        "m > 0",
    ),
    "a long certificate": (f"{VALUE.format('p')} > {VALUE.format('q')}", *SHARES),
    "many denominators": (
        "(a - b)/((1 - a*t + a^2*t)*(1 - b*t + b^2*t)*(2 - a*b - t*a)*(2 - a*b - t*b)) > 0",
        *("0 < b < a < 1", "0 < t < 1"),
    ),
    "implications": (
        "r > c*z^2",
        *("z < e -> r = g", "z >= e -> r = h", "z < e -> g > c*z^2", "h > c*z^2 <-> l > 0"),
        "l > 0",
    ),
    "a disjunction": ("x*y < 1 or x + y >= 2", "x > 0", "y > 0"),
    "a negation": ("not (w*(1 + r) = 1 + r*v and v <= w and w >= 1 + n)", "r > 0", "n > 0"),
    "a branch in a hypothesis": (
        "x < 1",
        "0 < x",
        "0 < b",
        "if(b <= 1, x^2 + b, x^3*b) < min(b, 1)",
    ),
    "a sign in two steps": ("min(s, 1/(m - x)) <= s + 1/m", "0 < x < m - p", "p > 0", "s > 0"),
    "a geometric sum": (
        "sum(r^k, (k, 0, floor(n))) < sum(r^k, (k, 0, floor(n) + 1))",
        "r > 0",
        "n > 0",
    ),
    "many parts": (" and ".join(f"x/(x + {k}) < 1 + x^{k}" for k in range(1, 16)), "x > 0"),
}


def told(claim, *assumptions):
    result = derive.prove(claim, assumptions)
    assert result.verdict == "proved"
    return " ".join(result.explain().split())


@pytest.mark.parametrize("kind", KINDS)
def test_no_step_is_left_to_sign_analysis(kind):
    assert "sign analysis" not in told(*KINDS[kind])


def test_a_converse_is_told_by_the_hypothesis_that_would_fail():
    text = told(*KINDS["a root's equation"])
    assert "Suppose instead that y <= 0" in text and "a contradiction" in text


def test_a_claim_that_is_a_factor_of_a_hypothesis_is_given_its_multiplier():
    assert "The multiplier is positive" in told(*KINDS["a converse"])


def test_a_sum_too_long_to_print_is_described_by_its_letters():
    text = told("(m - x)^2*(1 + x + y + m)^6 > (m - x)^3*y", "0 < x < m", "y > 0")
    assert "a polynomial of degree" in text and "all positive" in text


def test_a_long_list_of_plain_parts_is_told_by_one_of_them():
    text = told(*KINDS["many parts"])
    assert text.count("which is positive") == 1 and "settle 14 more parts" in text


def test_a_letter_may_share_its_name_with_the_variable_of_a_root():
    paper = derive.Paper("hidden")
    a = paper.positive("a")
    y = symbol("y")
    inner = derive.root(y**3 + y - a, y, 0, a)
    by = derive.hints.hide(y=a / (1 + a), z=inner + a)
    paper.claim("sum", a / (1 + a) * (inner + a) > 0, by=by)
    assert "Proof." in derive.verify(paper).explain("sum")


def test_an_instance_is_cited_by_its_name_without_the_ranges():
    paper = derive.Paper("steps")
    n = paper.integer("n", least=0)
    f = paper.function("f", of=n)
    rising = paper.define("Rising", derive.ForAll(n, f(n + 1) >= f(n)))
    paper.claim("two", f(n + 2) >= f(n), assume=rising)
    outcome = derive.verify(paper)
    assert "By Rising at n + 1, f(n + 2) >= f(n + 1)." in " ".join(outcome.explain("two").split())
