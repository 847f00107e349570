"""Each method on a claim from the textbooks, and each way in which a claim can be false."""

from fractions import Fraction
from math import factorial

import pytest

from derive.core.errors import InputError
from derive.core.proof import Solver, steps
from derive.core.statement import Evidence, Verdict
from derive.search.algebra.solver import unsatisfiable
from derive.search.base import hints
from derive.search.base.numbers import simplest
from derive.search.conditions import holds_when

ERLANG_B = f"a^40/{factorial(40)}/({' + '.join(f'a^{i}/{factorial(i)}' for i in range(41))})"
MANY = " + ".join(f"x{i}" for i in range(20))


@pytest.mark.parametrize(
    ("rule", "claim", "assume", "integer"),
    [
        ("chart", "R*mu^2 > C*x", "0 < x < mu; R*mu > C > 0", ""),
        ("chart", "(1 - p)^2 + p^2 > 2*p^2*(1 - p)^2", "0 < p < 1", ""),
        ("solve", "sqrt(a + b) < sqrt(a) + sqrt(b)", "a > 0; b > 0", ""),
        ("combine", "u^2*a + 2*u*v*b + v^2*c >= 0", "a > 0; a*c >= b^2", ""),
        ("line", "x^6 - 3*x + 3 > 0", "", ""),
        ("split", "floor(x) + floor(x + 1/2) = floor(2*x)", "", ""),
        ("signs", "diff(sum(i*r^i, (i, 0, 200))/sum(r^i, (i, 0, 200)), r) > 0", "r > 0", ""),
        ("signs", f"diff({ERLANG_B}, a) > 0", "a > 0", ""),
        ("axioms", "(n*(1 - r) - r*(1 - r^n))/(1 - r)^2 >= n", "r > 0; r != 1; n >= 1", "n"),
        ("induction", "2^n >= n^2", "n >= 4", "n"),
        ("induction", "sum(1/i, (i, 1, n)) > log(n + 1)", "n >= 1", "n"),
        ("termwise", "sum(1/(i + x), (i, 1, n)) > 0", "n >= 1; x > 0", "n"),
        ("axioms", "1 - exp(-a) > a/(1 + a)", "a > 0", ""),
        ("monotone", "log(1 + x) <= x - x^2/2 + x^3/3", "x > -1", ""),
        ("interval", "exp(x)*log(2 + x) - x^3 - exp(x^2)/9 > 1/2", "0 <= x <= 1", ""),
        ("induction", "sum(r^i/i, (i, 1, n)) <= r/(1 - r)", "0 < r < 1; n >= 1", "n"),
        ("axioms", "(1 + r/(n + 1))^(n + 1) > (1 + r/n)^n", "r > 0; n >= 1", "n"),
        ("cases", "exp(x) <= 1 + x + x^2", "x <= 1.79", ""),
        ("put", "s > 2*r - 1", "0 < r < 1; 0 < s < 1; s = exp((s - 1)/r)", ""),
        ("squeeze", "limit((a - sqrt(a^2 - s))/s, s, 0) = 1/(2*a)", "a > 0", ""),
        ("squeeze", "limit(((a^r + 1)/2)^(1/r), r, 0) = sqrt(a)", "a > 0", ""),
        ("signs", f"({MANY})^2 = ({MANY})*({MANY})", "", ""),
        ("squeeze", "limit(n*r^n, n, oo) = 0", "0 < r < 1", "n"),
        ("squeeze", "limit((exp(x) - 1 - x)/x^2, x, 0) = 1/2", "", ""),
        ("squeeze", "limit(1/(mu - x), x, mu) = oo", "0 < x < mu", ""),
        ("squeeze", "limit(C*r^floor(R/C), C, 0) = 0", "0 < r < 1; R > 0; C > 0", ""),
    ],
    ids=lambda value: value[:40],
)
def test_a_true_claim_gets_a_certificate(decided, rule, claim, assume, integer):
    finding = decided(claim, *filter(None, assume.split(";")), integer=integer)
    assert (finding.verdict, finding.evidence) == (Verdict.PROVED, Evidence.CERTIFICATE)
    assert rule in {type(step).__name__.lower() for step in steps(finding.proof)}


@pytest.mark.parametrize(
    ("claim", "assume", "witness"),
    [
        ("x/x = 1", "", {"x": "0"}),
        ("x^2 > 0", "x >= 0", {"x": "0"}),
        ("(x - 7/3)^2 > 0", "", {"x": "7/3"}),
        ("1/(x^2 - 2)^2 > 0", "x > 0", {"x": "sqrt(2)"}),
        ("exp(x) != 2", "", {"x": "log(2)"}),
        ("p*exp(-p) <= 0.367879441171442321595523770161", "p > 0", {"p": "1"}),
        ("sum((1 - r)*r^i, (i, 0, oo)) = 1", "0 < r <= 1", {"r": "1"}),
        ("limit(r^x, x, oo) = 0", "0 < r <= 1", {"r": "1"}),
        ("limit(x, x, 0) = -oo", "", {}),
    ],
)
def test_the_only_counterexample_is_found(decided, claim, assume, witness):
    finding = decided(claim, *filter(None, [assume]))
    assert finding.verdict == Verdict.REFUTED
    assert {name: str(value) for name, value in finding.point.items()} == witness


def test_a_claim_false_by_very_little_at_an_irrational_point_is_refuted(decided):
    finding = decided("x*exp(-x^2) <= 0.428881942480353398240094820639", "x > 0")
    assert finding.verdict == Verdict.REFUTED
    assert abs(finding.point["x"].value ** 2 - Fraction(1, 2)) < 1e-14


def test_a_witness_with_a_large_exponent_is_replayed(decided):
    finding = decided("n*(1 - r)*r^n <= 0.3678", "0 < r < 1", "n >= 1", integer="n")
    n, r = int(finding.point["n"].value), finding.point["r"].value
    assert n * (1 - r) * r**n > Fraction("0.3678")


def test_contradictory_assumptions_prove_nothing(decided):
    assert decided("x > 0", "x^2 + y^2 < 2*x*y").verdict == Verdict.VACUOUS
    assert decided("x > 0", "0 < n < 1", integer="n").verdict == Verdict.VACUOUS


def test_the_solver_is_labelled_and_its_query_can_be_run_again(decided):
    finding = decided("n*(n + 1)/2 = floor(n*(n + 1)/2)", integer="n")
    (query,) = (step.query for step in steps(finding.proof) if isinstance(step, Solver))
    assert finding.evidence == Evidence.SOLVER
    assert unsatisfiable(query)
    assert not unsatisfiable("(declare-const v0 Real)(assert (> v0 0.0))")


def test_an_open_claim_says_what_may_help(decided):
    finding = decided("sum(1/i^2, (i, 1, n)) < 1.645", "n >= 1", integer="n", seconds=0.3)
    assert finding.verdict == Verdict.OPEN
    assert "induction" in finding.note


def test_a_stronger_lemma_carries_an_induction(decided):
    lemma = hints.lemma("sum(1/i^2, (i, 1, n)) <= 2 - 1/n", by=hints.induction("n", 1))
    finding = decided("sum(1/i^2, (i, 1, n)) < 2", "n >= 1", integer="n", by=[lemma])
    assert finding.verdict == Verdict.PROVED


@pytest.mark.parametrize(
    "hint",
    [
        hints.lemma("x > 1"),
        hints.cases("x > 1", "x > 2"),
        hints.keep("x > 1"),
        hints.hide(w="x - 1"),
        hints.hide(),
        hints.let("w", "1/(x - 1)"),
        hints.induction("x", 2),
        hints.monotone("x^2", "x", 1, "x"),
        hints.use("t"),
        hints.axiom("exp tangent", "x", 0),
    ],
    ids=lambda hint: hint.kind,
)
def test_no_hint_proves_a_false_claim(decided, statement, hint):
    theorems = {"t": statement("x^2 > 1", "x > 1")}
    finding = decided("x^2 != 1", "x > 0", by=[hint], theorems=theorems)
    assert (finding.verdict, str(finding.point["x"])) == (Verdict.REFUTED, "1")


@pytest.mark.parametrize(
    ("claim", "assume", "name", "condition"),
    [
        ("mu - sqrt(C*mu/R) > 0", ["mu > 0", "C > 0", "R > 0"], "R", "R > C/mu"),
        ("x/x = 1", [], "x", "x != 0"),
        ("x^2 < 2", [], "x", "-sqrt(2) < x < sqrt(2)"),
    ],
)
def test_the_exact_condition_is_found(statement, claim, assume, name, condition):
    assert str(holds_when(statement(claim, *assume), name, seconds=60)) == condition


def test_the_simplest_fraction_has_the_least_denominator():
    ends = sorted({Fraction(a, b) for a in range(-7, 8) for b in range(1, 8)})
    for low, high in zip(ends, ends[3:], strict=False):
        inside = (Fraction(a, b) for b in range(1, 20) for a in range(-8 * b, 8 * b))
        least = next(x for x in inside if low < x < high)
        assert low < simplest(low, high) < high
        assert simplest(low, high).denominator == least.denominator


@pytest.mark.parametrize(
    ("hint", "cause"),
    [
        (hints.lemma("x + 1"), "hints.lemma takes a formula"),
        (hints.cases("x > 0", "x"), "hints.cases takes a formula"),
        (hints.lemma("x > 0", by=hints.keep("x")), "hints.keep takes a formula"),
        (hints.let("w", "x > 0"), "hints.let takes an expression"),
        (hints.monotone("x > 0", "x", 0, 1, strict=False), "hints.monotone takes an expression"),
    ],
)
def test_a_hint_of_the_wrong_sort_is_an_error_and_is_not_passed_over(decided, hint, cause):
    with pytest.raises(InputError, match=cause):
        decided("x + 1 > x", by=[hint])
