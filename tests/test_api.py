import doctest
import inspect
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import derive
from derive import Eq, InputError, Paper, hints
from derive.check.evidence import check_file

MANUAL = Path(__file__).parents[1] / "docs" / "api.md"


def python(code, **options):
    done = subprocess.run([sys.executable, *code], capture_output=True, text=True, **options)
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def toll():
    paper = Paper("toll", title="Tolls <b>*at*</b> the rate $mu$")
    x, mu, R, C = paper.positive("x mu R C")
    paper.assume(x < mu, C < R * mu)  # noqa: SIM300
    W = paper.define("W", derive.BirthDeath(arrival=x, service=mu).mean_sojourn, "Sojourn time")
    best = paper.define("x^*", derive.maximize(x * (R - C * W), over=x), "Best joining rate")
    paper.claim("eq-3", Eq(best, mu - derive.sqrt(C * mu / R)))
    paper.claim("proposition-1", derive.diff(best, R) > 0, "A larger $R$ admits more customers")
    paper.claim("slip", abs(best) > 1)
    return paper


@pytest.fixture(scope="module")
def results(toll):
    return derive.verify(toll)


def test_every_public_name_exists_and_is_documented():
    manual = MANUAL.read_text(encoding="utf-8")
    for name in derive.__all__:
        assert getattr(derive, name) is not None
        assert re.search(rf"[`(, ]{name}[`(]", manual), name
    assert dir(derive) == sorted(derive.__all__) == sorted([*derive._HOMES, "hints"])


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = re.sub("(?m)^```.*$", "", MANUAL.read_text(encoding="utf-8"))
    test = doctest.DocTestParser().get_doctest(text, {}, "api.md", str(MANUAL), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.failed == 0
    assert outcome.attempted > 20


def test_importing_the_package_loads_nothing_else():
    code = "import sys, derive; print([m for m in sys.modules if m.startswith('derive.')])"
    assert python(["-c", code]) == "[]\n"


def test_a_simple_proof_loads_no_sympy_numpy_or_z3():
    code = (
        "import sys; sys.modules.update(sympy=None, numpy=None, z3=None)\n"
        "import derive; print(derive.prove('1/(mu - x) > 1/mu', assume='0 < x < mu'))"
    )
    assert python(["-c", code]) == "proved (certificate)\n"


def test_a_function_is_not_hidden_by_the_subpackage_of_the_same_name():
    import derive.run.run
    import derive.search.base.hints as imported
    from derive.search.base.hints import use

    assert inspect.isfunction(derive.prove) and inspect.isfunction(derive.verify)
    assert imported is hints is derive.search.base.hints
    assert use is hints.use


def test_only_a_proved_result_is_true():
    assert derive.prove("x^2 >= 0")
    assert not derive.prove("x^2 > 0")
    assert not derive.prove("x = 1", assume=["x > 2", "x < 1"])


def test_a_witness_is_exact():
    assert derive.prove("2*x != 1").witness == {"x": Fraction(1, 2)}
    assert derive.holds("x^2 = 2", derive.prove("x^2 != 2").witness)
    assert derive.prove("x = x").witness is None


@pytest.mark.parametrize("integer", ["n m", "n,m", ["n", derive.parse("m")]])
def test_integers_are_named_in_any_usual_way(integer):
    assert derive.prove("n < m -> n + 1 <= m", integer=integer)


def test_a_sympy_symbol_keeps_its_assumptions():
    n = sympy.Symbol("n", positive=True, integer=True)
    assert derive.prove(sympy.Ge(n**2, n, evaluate=False))


def test_a_point_that_a_sympy_symbol_excludes_refutes_nothing():
    n, x = sympy.Symbol("n", positive=True, even=True), sympy.Symbol("x", positive=True)
    with pytest.raises(InputError, match="fails at n = 1, but"):
        derive.prove(sympy.Ge(n, 2, evaluate=False))
    assert derive.prove(sympy.Ne(x**2, 2)).verdict == "refuted"


def test_a_limit_is_taken_from_the_side_that_is_assumed():
    assert derive.prove("limit(abs(x)/x, x, 0) = 1", assume="x > 0")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"statement": "x + 1"}, "expected a formula"),
        ({"statement": True}, "Eq"),
        ({"statement": "x > 0", "by": "induction"}, "takes hints"),
        ({"statement": "x > 0", "by": hints.use("lemma")}, "only a paper"),
        ({"statement": "x > 0", "witness": [1]}, "expected a dict"),
    ],
)
def test_a_bad_argument_is_an_input_error(arguments, cause):
    with pytest.raises(InputError, match=cause):
        derive.prove(**arguments)


def test_holds_when_gives_the_exact_condition():
    condition = derive.holds_when("rho/(1 - rho) < 3", "rho", assume="0 < rho < 1")
    around = [Fraction(3, 4) + Fraction(k, 10**9) for k in (-1, 0, 1)]
    assert [derive.holds(condition, rho=rho) for rho in around] == [True, False, False]
    with pytest.raises(InputError, match="`mu` does not occur"):
        derive.holds_when("rho < 1", "mu")


def test_a_paper_is_verified_from_python(results):
    assert results["eq-3"] and results["proposition-1"]
    assert results.unexpected == ["slip"]
    assert not results


def test_one_saved_claim_brings_the_evidence_that_it_rests_on(results, tmp_path):
    results["eq-3"].save(tmp_path / "one.json")
    ids = [entry.id for entry in check_file(tmp_path / "one.json").entries]
    assert ids[-1] == "eq-3"
    assert "x-star-optimal" in ids and "slip" not in ids


def test_papers_derivations_and_results_render_in_jupyter(toll, results):
    assert r"$$W = \frac{1}{\mu - x}$$" in toll.derivation("W")._repr_markdown_()
    assert "Little" in toll.derivation("x^*")._repr_markdown_()
    assert results["eq-3"]._repr_markdown_().startswith("**proved (certificate)**\n\n$$x^{*} =")
    assert toll.claims["eq-3"]._repr_markdown_().startswith("**eq-3**\n\n$$x^{*} =")
    assert "never closed" in repr(derive.Paper("other").claim("a", "(1 > 0"))
    for page in (toll._repr_markdown_(), results._repr_markdown_()):
        assert r"the rate $\mu$" in page
        assert "<b>" not in page and "*at*" not in page
        rows = [line for line in page.splitlines() if line.startswith("|")]
        assert len({row.count("|") for row in rows}) == 1


def test_claims_run_under_pytest_one_test_each(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from derive import Paper\npaper = Paper('mine')\nx = paper.positive('x')\n"
        "paper.claim('right', x + 1/x >= 2)\npaper.claim('wrong', x > 1)\n"
        "paper.claim('known', x > 2, expect='refuted')\n"
    )
    test = tmp_path / "test_mine.py"
    test.write_text("from derive import claim_tests\ntest_claim = claim_tests('mine.py')\n")
    output = python(["-m", "pytest", "-q", "-p", "no:cacheprovider", test], cwd=tmp_path.parent)
    assert "1 failed, 2 passed" in output
    assert "test_claim[wrong]" in output
    assert "expected proved or checked, found refuted at x =" in output


def test_an_appendix_is_written_only_for_a_whole_paper(toll, results):
    assert r"\begin{document}" in results.appendix()
    assert r"\begin{document}" not in results.appendix(fragment=True)
    with pytest.raises(InputError, match="all of the paper's claims"):
        derive.verify(toll, "W-mass").appendix()
