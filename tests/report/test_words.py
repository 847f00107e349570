"""What is told must be true, so the equations in it are checked with SymPy."""

import math

import pytest
import sympy

from derive import Paper, verify
from derive.check.replay import Trust
from derive.convert.sympy_bridge import to_sympy
from derive.core.statement import Finding, Statement, Verdict
from derive.paper.claim import Claim
from derive.report import terminal
from derive.report.documents.show import explain
from derive.report.prose import Display, terms
from derive.report.words.account import Account
from derive.run.results import Result
from derive.search.base import hints
from derive.search.decide import decide
from derive.search.readable import summands
from derive.search.readable.redraft import readable
from derive.syntax import parse


def result_of(claim, *assumptions, integers=(), by=()):
    statement = Statement(parse(claim), tuple(map(parse, assumptions)), frozenset(integers))
    claim = Claim("claim", statement=statement, hints=tuple(hint.read(parse) for hint in by))
    found = decide(statement, claim.hints, seconds=60)
    return Result(claim, readable(statement, found, Trust(), claim.written, math.inf))


def told(*arguments, **options):
    return " ".join(explain(result_of(*arguments, **options)).split())


def test_a_sign_is_argued_from_the_factored_form_in_the_papers_order():
    text = told("diff(lambda/(mu*(mu - lambda)), lambda) > 0", "0 < lambda < mu")
    assert "= 1/(mu - lambda)^2" in text
    assert "mu - lambda > 0 by assumption" in text
    assert "fail" not in text


def test_a_change_of_variable_is_told_as_a_sum_of_products_of_the_hypotheses(monkeypatch):
    monkeypatch.setattr(summands, "EFFORT", 0)
    text = told("s^3 - t^3 + s*t - t^2 + s - t/2 > t^2*(s - t)", "0 < t < s")
    assert "*(s - t)" in text and "s - t > 0 by assumption" in text


@pytest.mark.parametrize(
    "claim, assumptions",
    [
        ("x^2 + y^2 >= x*y", ()),
        ("rho^3 - 3*rho + 2 > 0", ("0 < rho < 1",)),
        ("mu^3 + mu > lambda^2*mu + lambda/2", ("0 < lambda < mu",)),
        ("1/(1 - rho) > 1 + rho/2 + rho^2", ("0 < rho < 1",)),
        ("a/(b + c) < (a + 1)/c", ("a > 0", "b > 0", "c > 0")),
        ("x^2 + y^2 + z^2 >= x*y + y*z + z*x", ()),
        ("x*y + 1 > x + y - 1/3", ("x > 1", "y > 1")),
        ("diff(x/(1 + x^2), x) < 1/2", ("x > 1",)),
    ],
)
@pytest.mark.parametrize("effort", [0, summands.EFFORT])
def test_every_displayed_equation_is_an_identity(claim, assumptions, effort, monkeypatch):
    monkeypatch.setattr(summands, "EFFORT", effort)
    result = result_of(claim, *assumptions)
    assert result.verdict == Verdict.PROVED
    prose = Account().evidence(result)
    displays = [t for t in terms(prose) if t.op == "="]
    assert displays
    for equation in displays:
        gap = to_sympy(parse(terminal.formula(equation.args[0] - equation.args[1]))).doit()
        assert sympy.cancel(gap) == 0, equation


def test_a_completed_square_is_told_as_an_identity_without_contradiction():
    text = told("x^2 + y^2 >= x*y")
    assert "We have" in text and "nonnegative" in text and "fail" not in text


def test_spare_variables_are_shown_as_what_they_stand_for():
    power = told("n*rho^n*(1 - rho) < 1", "0 < rho < 1", "n >= 1", integers=["n"])
    radical = told("mu - sqrt(C*mu/R) > 0", "C > 0", "mu > 0", "R > 0", "R*mu > C")
    assert "rho^n" in power and "sqrt(C)" in radical
    assert "@" not in power + radical


def test_a_huge_polynomial_is_described_and_not_printed():
    text = told("(a + b + c + d)^9 > a^9", "a > 0", "b > 0", "c > 0", "d > 0")
    assert "a polynomial of degree 6 in a, b, c and d with 84 coefficients, all positive" in text
    assert len(text) < 700


def test_hinted_steps_and_cases_are_labelled():
    by = (hints.lemma("x^2 >= 0"), hints.cases("x > 0"))
    text = told("max(x, 0) + x^2 + 1 > x", by=by)
    assert "Step 1: x^2 >= 0" in text and "Case 1: x > 0" in text and "Case 2:" in text


def test_induction_shows_its_base_and_its_step():
    text = told("2^n >= n + 1", "n >= 1", integers=["n"], by=(hints.induction("n", "1"),))
    assert "By induction on n" in text and "Base: n = 1" in text and "from n to n + 1" in text


def test_a_refutation_gives_both_sides_at_the_point():
    result = result_of("x^2 + y^2 >= 3*x*y")
    x, y = (result.finding.point[name].value for name in "xy")
    sides = f"left side is {x * x + y * y} and the right side is {3 * x * y}"
    assert sides in " ".join(explain(result).split())


def test_close_sides_get_enough_digits_to_differ():
    text = told("sqrt(2) < 1.414213562")
    assert "about 1.4142135623" in text


def test_a_refutation_names_the_part_that_is_undefined():
    text = told("(1 - rho^2)/(1 - rho) = 1 + rho", "rho > 0")
    assert "rho = 1" in text and "(1 - rho^2)/(1 - rho) is undefined (division by zero)" in text


def test_contradictory_hypotheses_are_not_told_as_a_proof():
    text = told("x = 5", "x > 1", "x < 0")
    assert text.startswith("Contradiction.") and "No point meets the hypotheses" in text


def test_a_long_part_that_recurs_is_named_once():
    part = "(a^2 + b^2 + 3*a*b + 1)/(a + b + 7)"
    result = result_of(f"{part} > 0 and {part} + 1 > 1/2", "a > 0", "b > 0")
    shown = [p.term for p in Account().statement(result) if isinstance(p, Display)]
    assert [str(term) for term in shown] == ["X > 0 and X + 1 > 1/2", f"X = {part}"]


def test_a_linear_step_takes_one_sentence_and_a_nonlinear_one_is_argued():
    by = (hints.lemma("x < z"), hints.lemma("x^3 < z^3"))
    text = told("x^3 + x < z^3 + z", "0 < x", "x < y", "y < z", by=by)
    assert "we have x < z. Step 1: x^3 < z^3" in text
    assert "z^3 - x^3 = (z - x)*(x^2 + x*z + z^2)" in text


def test_steps_are_numbered_through_the_cases():
    branch = (hints.lemma("x^2 >= 0"),)
    text = told("x^2 + max(x, 0) + 1 > x", by=(hints.cases(("x > 0", branch), ("x <= 0", branch)),))
    assert text.count("Step 1:") == text.count("Step 2:") == 1


def test_a_distance_from_a_printed_number_shows_the_true_value():
    assert "sqrt(2) is about 1.41421" in told("abs(sqrt(2) - 1.5) < 0.01")


def test_no_names_are_defined_for_a_formula_that_is_too_long_to_print():
    part = "(a^2 + b^2 + 3*a*b + 1)/(a + b + 7)"
    claim = parse(" + ".join(f"a^{k}*b^{k}*{part}" for k in range(2, 200)) + " > 0")
    result = Result(Claim("claim", statement=Statement(claim)), Finding(Verdict.OPEN))
    assert terminal.one_line(Account().statement(result)) == terminal.TOO_LONG + "."


def test_a_quotient_of_vanishing_terms_is_told_by_lhopitals_rule():
    text = told("limit((c^(1 - g) - 1)/(1 - g), g, 1) = log(c)", "c > 0")
    assert "l'Hôpital's rule" in text and "epsilon" not in text


def test_a_fact_that_comes_from_denying_the_claim_is_not_called_an_assumption():
    text = told("-log(rho) >= 2*(1 - rho)/(1 + rho)", "0 < rho <= 1")
    assert "= 0 by assumption" not in text


@pytest.mark.parametrize(
    "claim, assumptions",
    [
        ("t*a + (1 - t)*b <= 1", ("0 <= t <= 1", "0 <= a <= 1", "0 <= b <= 1")),
        ("(1 - x)/(mu - x) < (1 - y)/(mu - y)", ("0 < x < y < mu < 1",)),
        ("R*(mu - x)^2 < C*(1 - x)^2", ("0 < x < mu < 1", "R > 0", "R*mu^2 <= C")),
        ("t*(1 - a) + (1 - t)*(b - a*b) > 0", ("0 < t < 1", "0 < a < 1", "b > 0")),
    ],
)
def test_a_sum_of_products_of_hypotheses_is_a_true_identity(claim, assumptions):
    prose = Account().evidence(result_of(claim, *assumptions))
    text = terminal.write(prose, 200)
    assert "sign analysis" not in text and "We can write" not in text
    for equation in (t for t in terms(prose) if t.op == "="):
        gap = parse(terminal.formula(equation.args[0] - equation.args[1]))
        assert sympy.cancel(to_sympy(gap)) == 0, equation


def test_every_sign_that_is_cited_follows_from_the_hypotheses():
    assumptions = ("0 < x < mu < 1", "R > 0", "R*mu^2 <= C")
    prose = Account().evidence(result_of("R*(mu - x)^2 < C*(1 - x)^2", *assumptions))
    cited = [t for t in terms(prose) if t.op in ("<", "<=", ">", ">=")]
    assert cited
    for sign in cited:
        assert result_of(terminal.formula(sign), *assumptions).verdict == Verdict.PROVED


def test_an_equivalence_is_told_by_the_positive_multiplier():
    text = told(
        "(y > 0 <-> a > b) and (y < 0 <-> a < b)", "y = (a - b)*(1 - r*b)", "0 < r < 1", "0 < b < 1"
    )
    assert "multiplier is positive" in text and "both equivalences" in text


def test_an_equation_with_branches_gives_the_value_in_each():
    text = told("min(1, max(0, x/c)) = if(x <= 0, 0, if(x >= c, 1, x/c))", "c > 0")
    assert "sign analysis" not in text and "branch" in text


def test_a_sign_is_credited_to_the_hypothesis_that_gives_it():
    text = told("c*(1 - t)*(c + t) > 0", "t > 0", "t^3 + t < 1", "c > 0", by=[hints.lemma("t < 1")])
    assert "we have t < 1" in text and "1 - t > 0 as above" in text


def test_an_equation_is_shown_as_a_multiple_of_the_one_that_is_known():
    result = result_of("a/(1 + x^2) = x^3 + 2", "a = (1 + x^2)*(x^3 + 2)")
    prose = Account().evidence(result)
    assert "The last factor is 0 by assumption" in terminal.write(prose, 200)
    (equation,) = (t for t in terms(prose) if t.op == "=")
    assert sympy.cancel(to_sympy(parse(terminal.formula(equation.args[0] - equation.args[1])))) == 0


def test_a_linear_step_names_the_hypotheses_that_it_takes_and_no_others():
    text = told("x^3 < z^3", "0 < x", "x < y", "y < z", "w^2 < x + 7", by=[hints.lemma("x < z")])
    assert "From x < y and y < z we have x < z." in text


def test_a_case_that_the_declarations_exclude_is_left_out():
    text = told("mu^3 + mu > mu/2", "mu > 0", by=[hints.cases("mu > 0", "mu < 0")])
    assert "mu < 0" not in text and "Case" not in text


def test_a_case_that_is_the_claim_is_left_out():
    text = told("x > y", "x^3 > y^3", by=[hints.cases("x < y", "x = y", "x > y")])
    assert "Suppose that the claim fails" in text and "Case 3" not in text


def test_a_floor_is_found_between_its_bounds():
    text = told("floor(R/C) = 0", "0 < R < C")
    assert "R/C < 1" in text and "sign analysis" not in text


def test_branches_with_radicals_each_get_their_identity():
    rate = "min(x, mu - sqrt(C*mu/R))"
    given = ("0 < x < mu", "R > 0", "C > 0", "4*C <= R*mu")
    text = told(f"{rate}*(R - C/(mu - {rate})) > x*C/mu", *given)
    assert "Case 2" in text and "sign analysis" not in text


def test_a_root_is_compared_by_the_ends_of_its_interval():
    text = told("root(x^3 + a*x - a*(m - b), x, 0, m - b) < m", "a > 0", "0 < b < m")
    assert "sign analysis" not in text


def test_a_cited_result_is_told_by_the_part_of_it_that_is_taken():
    paper = Paper("cited")
    paper.positive("x y")
    paper.lemma("bounds", "x/(1 + x) < 1 and x^2/(1 + x^2) < 1")
    paper.claim("sum", "y/(1 + y) < 2 + y^2", by=hints.use("bounds", x="y"))
    assert "By bounds, y/(1 + y) < 1" in " ".join(verify(paper).explain("sum").split())


def test_a_case_that_denies_the_premise_is_left_out():
    text = told("x > 1 and y > 1 -> x*y > 1", by=[hints.cases("x > 1 and y > 1")])
    assert "Case" not in text


def test_a_step_with_an_unknown_function_gets_its_identity():
    paper = Paper("unknown")
    x = paper.positive("x")
    f = paper.function("f", of=x)
    paper.claim("square", f(x) ** 2 + x**2 >= 2 * x * f(x))
    assert "(x - f(x))^2" in verify(paper).explain("square")
